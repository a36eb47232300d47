"""Calls of worksheet functions written into a workbook, and their results read back once a host has calculated it."""

import datetime
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import openpyxl
import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ..inputs.cells import ERROR_BY_TEXT, Grid, as_grid
from ..sheet import CellError

# Stored as each formula's value, so that a workbook that was not recalculated cannot pass for one that was.
NOT_CALCULATED = "not calculated"
# Written as an argument with nothing between its commas. None is a blank cell.
EMPTY = object()


@dataclass(frozen=True)
class Call:
    """Each argument goes into cells of its own. The result gets a range of `shape`, in rows and columns."""

    function: str
    args: Sequence[Any]
    shape: tuple[int, int] = (1, 1)


def shape_of(result: Any) -> tuple[int, int]:
    return (len(result), max(map(len, result))) if isinstance(result, list) else (1, 1)


def calls_workbook(calls: Sequence[Call], *, date1904: bool = False) -> bytes:
    """An .xlsx with the calls one under another on the sheet Calls, and their arguments on the sheet Arguments."""
    content = io.BytesIO()
    options = {"in_memory": True, "date_1904": date1904, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(content, options) as book:
        results, arguments = book.add_worksheet("Calls"), _Arguments(book.add_worksheet("Arguments"))
        top = 0
        for call in calls:
            formula = f"={call.function}({','.join(map(arguments.add, call.args))})"
            height, width = call.shape
            if call.shape == (1, 1):
                results.write_formula(top, 0, formula, None, NOT_CALCULATED)
            else:
                results.write_array_formula(top, 0, top + height - 1, width - 1, formula, None, NOT_CALCULATED)
            top += height
    return content.getvalue()


class _Arguments:
    def __init__(self, sheet: Any) -> None:
        self._sheet, self._top = sheet, 0
        self._references: dict[str, str] = {}

    def add(self, value: Any) -> str:
        """The reference to cells that hold the value."""
        if value is EMPTY:
            return ""
        grid = as_grid(value, "argument")
        if repr(grid) not in self._references:
            self._references[repr(grid)] = f"Arguments!{self._write(grid)}"
        return self._references[repr(grid)]

    def _write(self, grid: Grid) -> str:
        top, self._top = self._top, self._top + len(grid)
        for i, row in enumerate(grid, top):
            for j, cell in enumerate(row):
                if isinstance(cell, CellError):
                    self._sheet.write_formula(i, j, f"={cell}", None, str(cell))
                elif isinstance(cell, str):
                    self._sheet.write_string(i, j, cell)
                elif isinstance(cell, (int, float, datetime.date)):
                    self._sheet.write(i, j, cell)
        return str(
            xl_rowcol_to_cell(top, 0) if shape_of(grid) == (1, 1) else xl_range(top, 0, self._top - 1, len(grid[0]) - 1)
        )


def call_results(workbook: bytes, calls: Sequence[Call]) -> list[Any]:
    """Each call's result as stored in a calculated `calls_workbook`: a cell, or rows of cells."""
    sheet = openpyxl.load_workbook(io.BytesIO(workbook), data_only=True)["Calls"]
    results, top = [], 1
    for call in calls:
        height, width = call.shape
        grid = [[_content(sheet.cell(top + i, 1 + j)) for j in range(width)] for i in range(height)]
        results.append(grid[0][0] if call.shape == (1, 1) else grid)
        top += height
    return results


def _content(cell: Any) -> Any:
    if cell.data_type == "e":
        return ERROR_BY_TEXT.get(cell.value, CellError.VALUE)
    return "" if cell.value is None else cell.value
