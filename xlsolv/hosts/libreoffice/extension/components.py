"""The objects that LibreOffice creates: one serves the Basic code, and one the function wizard."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import uno
import unohelper
from org.xlsolv import XCalls, XHelp  # type: ignore[import-not-found]

from .checking import Check
from .client import Worker, WorkerError
from .formulas import possible_gaps
from .protocol import FAILS, error_as_nan
from .workbooks import OpenWorkbooks, relink

_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
_EXPLAIN = "XLSOLV_WHY"

# Basic may create Calls again at any time; these outlive that.
_worker = Worker(_SETTINGS["worker"])
_workbooks = OpenWorkbooks(
    uno.getComponentContext().getByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
)
_checks: list[Check] = []


class Calls(unohelper.Base, XCalls):  # type: ignore[misc]
    """What the Basic code calls."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def about(self) -> str:
        return json.dumps({key: _SETTINGS[key] for key in ("version", "digest", "worker")})

    def refresh(self, workbook: Any) -> None:
        """Relink and recalculate a workbook that has just opened: Calc would show its stored values unchecked."""
        was_modified = workbook.isModified()
        try:
            relink(workbook, set(_SETTINGS["functions"]))
        finally:
            _workbooks.forget()
            workbook.calculateAll()
        if workbook.isModified() and not was_modified:
            workbook.setModified(False)

    def extent(self) -> tuple[int, int]:
        return _workbooks.used_extent()

    def evaluate(self, function: str, values: tuple[Any, ...]) -> Any:
        try:
            return _ask(function, values, is_checked=False)
        except WorkerError as error:
            return str(error) if function == _EXPLAIN else error_as_nan("#VALUE!")

    def check(self, workbook: Any) -> str:
        desktop = self._context.getByName("/singletons/com.sun.star.frame.theDesktop")
        _checks.append(Check(desktop, set(_SETTINGS["functions"])))
        try:
            return _checks[-1].run(workbook, _SETTINGS["check_headings"])
        finally:
            _checks.pop()

    def reached(self, number: int) -> None:
        _checks[-1].reached(number)

    def checked(self, values: tuple[Any, ...]) -> Any:
        """As `evaluate`, for a call whose first argument is its number in the running check."""
        number = int(values[0])
        try:
            result, kind, reason = _ask(_checks[-1].function(number), values[1:], is_checked=True)
        except WorkerError as error:
            result, kind, reason = error_as_nan("#VALUE!"), FAILS, str(error)
        _checks[-1].answered(number, kind, reason)
        return result


def _ask(function: str, values: tuple[Any, ...], *, is_checked: bool) -> Any:
    subject = str(values[0]).strip().upper() if function == _EXPLAIN and values else function
    _workbooks.begin_call()
    try:
        gaps = possible_gaps(_workbooks.call_shapes(function), values) if 0 in values else [()]
        request = function, values, gaps, _workbooks.uses_1904(), is_checked
        return _worker.ask(subject, request, costly=subject in _SETTINGS["costly"])
    finally:
        _workbooks.end_call()


class Help(unohelper.Base, XHelp):  # type: ignore[misc]
    """Calc's function wizard reads the order of the arguments from this interface. Nothing calls it."""

    def __init__(self, context: Any) -> None:
        pass


implementations = unohelper.ImplementationHelper()
implementations.addImplementation(Calls, "org.xlsolv.Calls", ("org.xlsolv.Calls",))
implementations.addImplementation(Help, "org.xlsolv.Help", ("org.xlsolv.Help",))
