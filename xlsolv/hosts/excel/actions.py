"""What the add-in's buttons ask of Python. Each loads what it needs itself, so that the server starts quickly."""

import contextlib
import tempfile
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from ...sheet import find_function
from ..templates import installed_template
from . import wire
from .exposure import action

_temporary: dict[str, tempfile.TemporaryDirectory[str]] = {}


@action
def echo(text: str) -> str:
    """Tells the add-in that Python is still there."""
    return text


@action
def explain(function_name: str, values: tuple[Any, ...]) -> Any:
    """What XLSOLV_WHY says of a call that a wrapper has just made."""
    return wire.outcome(find_function(function_name), values).explanation


@action
def write_template(name: str) -> str:
    """The path of a temporary copy of a template."""
    template = installed_template(name)
    file_name = f"{template.name}.xlsx"
    return _write(file_name, _shipped(file_name) or template.build().workbook.to_bytes())


@action
def write_self_test() -> str:
    """The path of a temporary self-test workbook."""
    from .self_test import workbook_bytes

    return _write("Self-test.xlsx", workbook_bytes())


@action
def judge_self_test(cells: tuple[Any, ...], host: str) -> Any:
    """The report on the values that Excel calculated."""
    from .self_test import report

    return report(wire.from_com(cells), host)


@action
def discard(path: str) -> bool:
    """Delete a file that this module wrote, and no other."""
    with contextlib.suppress(KeyError):
        _temporary.pop(path).cleanup()
    return True


def _shipped(file_name: str) -> bytes | None:
    """A template that its package holds ready built; building one can take many seconds."""
    for entry_point in entry_points(group="xlsolv.templates"):
        file = Path(entry_point.load().__file__).with_name(file_name)
        if file.is_file():
            return file.read_bytes()
    return None


def _write(name: str, content: bytes) -> str:
    folder = tempfile.TemporaryDirectory(prefix="xlsolv-", ignore_cleanup_errors=True)
    path = Path(folder.name, name)
    path.write_bytes(content)
    _temporary[str(path)] = folder
    return str(path)
