"""The self-test: a workbook that calls every function's example, and the verdict on what Excel made of it."""

import platform
import struct
import textwrap
from dataclasses import replace
from importlib.metadata import version

from xlsxwriter.utility import xl_rowcol_to_cell

from ... import __version__
from ...inputs.cells import Grid
from ...inputs.one_cell import shown
from ...sheet import CellError, Example, all_functions
from ..call_sheet import EMPTY, NOT_CALCULATED, Call, calls_workbook, shape_of

_PACKAGES = ("xlwings", "numpy", "scipy")
_LINE_LENGTH = 110
# What no example shows: that errors cross as real error values, both ways.
_HOST_CASES = {
    "an error as a result": ("SCR_AGG", Example([[[3, 4]], 1.2], CellError.NUM)),
    "an error as an input": ("SCR_AGG", Example([[[3, CellError.NA]], 0], CellError.NA)),
}


def workbook_bytes() -> bytes:
    """The workbook, whose first sheet has the calls one under another."""
    return calls_workbook(
        [
            Call(function, [EMPTY if value is None else value for value in example.args], shape_of(example.result))
            for function, example in _cases().values()
        ]
    )


def report(cells: Grid, host: str) -> list[str]:
    """The lines for a bug report, from the values of that sheet. They hold no path and no user name."""
    faults, top = {}, 0
    for title, (_, example) in _cases().items():
        faults[title] = _fault(example, cells, top)
        top += shape_of(example.result)[0]
    failures = [f"FAIL {title}: {fault}" for title, fault in faults.items() if fault]
    passes = ", ".join(title for title, fault in faults.items() if not fault)
    summary = f"FAIL: {len(failures)} of {len(faults)} tests failed" if failures else f"All {len(faults)} tests passed"
    python = f"Python {platform.python_version()}, {8 * struct.calcsize('P')}-bit"
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    passed = textwrap.wrap(f"Passed: {passes or 'none'}.", _LINE_LENGTH)
    return [f"{summary}.", f"xlsolv {__version__}; {python}; {packages}", host, *failures, *passed]


def _cases() -> dict[str, tuple[str, Example]]:
    return {name: (name, function.example) for name, function in all_functions().items()} | _HOST_CASES


def _fault(example: Example, cells: Grid, top: int) -> str:
    for i, row in enumerate(example.result if isinstance(example.result, list) else [[example.result]], top):
        for j, expected in enumerate(row):
            got = "" if cells[i][j] is None else cells[i][j]
            if got == NOT_CALCULATED or not replace(example, result=expected).matches(got):
                return f"Calls!{xl_rowcol_to_cell(i, j)} is {shown(got)}, and should be {shown(expected)}."
    return ""
