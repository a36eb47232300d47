"""Every installed template, found through the entry point group `xlsolv.templates`."""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import MappingProxyType
from typing import Any, Protocol, runtime_checkable

from ..errors import NotFoundError, XlsolvError
from ..inputs.names import listed, name_key


@runtime_checkable
class Installed(Protocol):
    """What a host needs of a `layout.Template`. The layout kit is built on the hosts, so they cannot name it."""

    name: str
    title: str
    subtitle: str

    def build(self) -> Any: ...


@cache
def installed_templates() -> Mapping[str, Installed]:
    """The `TEMPLATE` of each module and subpackage of each entry point's package, in alphabetical order."""
    found: dict[str, Installed] = {}
    for entry_point in entry_points(group="xlsolv.templates"):
        package = entry_point.load()
        names = [f"{package.__name__}.{each.name}" for each in pkgutil.iter_modules(getattr(package, "__path__", []))]
        for module in (package, *map(importlib.import_module, names)):
            template = getattr(module, "TEMPLATE", None)
            if isinstance(template, Installed) and found.setdefault(template.name, template) is not template:
                raise XlsolvError(f"{module.__name__} declares the template {template.name} a second time; rename it.")
    return MappingProxyType(dict(sorted(found.items())))


def installed_template(name: str) -> Installed:
    for template in installed_templates().values():
        if name_key(template.name) == name_key(name):
            return template
    raise NotFoundError(f'There is no template "{name}"; use {listed(installed_templates())}.')


def template_bytes(template: Installed) -> bytes:
    """The workbook as its package holds it ready built, if it does: building one can take many seconds."""
    for entry_point in entry_points(group="xlsolv.templates"):
        file = Path(entry_point.load().__file__).with_name(f"{template.name}.xlsx")
        if file.is_file():
            return file.read_bytes()
    return bytes(template.build().workbook.to_bytes())
