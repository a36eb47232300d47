"""What the add-in's buttons ask of Python. Each loads what it needs itself, so that the server starts quickly."""

import contextlib
import tempfile
from pathlib import Path
from typing import Any

from ...sheet import find_function
from ..checking import verdict
from ..templates import installed_template, template_bytes
from . import wire
from .exposure import action

_temporary: dict[str, tempfile.TemporaryDirectory[str]] = {}


@action
def echo(text: str) -> str:
    """Tells the add-in that Python is still there."""
    return text


@action
def explain(function_name: str, values: tuple[Any, ...]) -> Any:
    """The kind of problem that a wrapper's call has just had, and what XLSOLV_WHY says of it."""
    return [[text] for text in verdict(wire.outcome(find_function(function_name), values))]


@action
def write_template(name: str) -> str:
    """The path of a temporary copy of a template."""
    template = installed_template(name)
    return _write(f"{template.name}.xlsx", template_bytes(template))


@action
def write_self_test() -> str:
    """The path of a temporary self-test workbook."""
    from .self_test import workbook_bytes

    return _write("Self-test.xlsx", workbook_bytes())


@action
def judge_self_test(cells: tuple[Any, ...], host: str) -> str:
    """The report on the values that Excel calculated."""
    from .self_test import report

    return "\n".join(report(wire.from_com(cells), host))


@action
def discard(path: str) -> bool:
    """Delete a file that this module wrote, and no other."""
    with contextlib.suppress(KeyError):
        _temporary.pop(path).cleanup()
    return True


def _write(name: str, content: bytes) -> str:
    folder = tempfile.TemporaryDirectory(prefix="xlsolv-", ignore_cleanup_errors=True)
    path = Path(folder.name, name)
    path.write_bytes(content)
    _temporary[str(path)] = folder
    return str(path)
