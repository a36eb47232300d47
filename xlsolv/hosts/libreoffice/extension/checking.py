"""Check workbook: every call that fails or warns, listed in a new workbook.

Calc does not tell a function which cell is calling. So a hidden copy is calculated, in which each call has a number.
"""

from __future__ import annotations

import contextlib
import tempfile
from pathlib import Path
from typing import Any, Collection, Iterator, NamedTuple, Sequence  # noqa: UP035
from urllib.parse import quote

import uno

from .formulas import numbered
from .protocol import FAILS
from .workbooks import defined_names, formula_cells, set_formula

_NOT_CALLED = "An argument is an error value; correct that first."
_PROTECTED = "This array formula cannot be checked. Unprotect the sheet, and check again."
_COLUMN_WIDTHS = (4500, 2200, 4500, 2200, 20000)  # in hundredths of a millimetre
_BOLD = 150  # com.sun.star.awt.FontWeight.BOLD
_FIRST_ROW = 3


class Place(NamedTuple):
    """A cell or a defined name. `target` is what a link calls it, and is empty for a name."""

    sheet: str
    cell: str
    target: str


class Check:
    """One check of one workbook. While it is calculated, the numbered calls report to `reached` and `answered`."""

    def __init__(self, desktop: Any, functions: Collection[str]) -> None:
        self._desktop, self._functions = desktop, functions
        self._calls: list[tuple[Place, str]] = []
        self._verdicts: dict[int, tuple[str, str]] = {}
        self._unchecked: list[Place] = []

    def reached(self, number: int) -> None:
        """Calc is about to work out this call's arguments. It will not call the function if one is an error."""
        # In a branch of an array's IF, Calc comes here for each element, but makes the call only once.
        self._verdicts.setdefault(number, (FAILS, _NOT_CALLED))

    def function(self, number: int) -> str:
        return self._calls[number][1]

    def answered(self, number: int, kind: str, reason: str) -> None:
        self._verdicts[number] = kind, reason

    def run(self, workbook: Any, headings: Sequence[str]) -> str:
        """Gives the message for the user if there is nothing to list, and else empty text."""
        with self._copy_of(workbook) as copy:
            copy.enableAutomaticCalculation(False)
            self._number_calls(copy)
            copy.calculateAll()
        found = [(*self._calls[number], *self._verdicts[number]) for number in sorted(self._verdicts)]
        found += [(place, "", FAILS, _PROTECTED) for place in self._unchecked]
        rows = sorted(dict.fromkeys(row for row in found if row[2]), key=lambda row: row[2] != FAILS)
        errors = sum(row[2] == FAILS for row in rows)
        summary = (
            f"{workbook.Title}: {errors} error(s) and {len(rows) - errors} warning(s) "
            f"in {len({row[0] for row in found})} formula(s) that call xlsolv."
        )
        if not rows:
            return summary
        self._write(summary if workbook.URL else f"{summary} Save it first to get links.", headings, rows, workbook.URL)
        return ""

    @contextlib.contextmanager
    def _copy_of(self, workbook: Any) -> Iterator[Any]:
        with tempfile.TemporaryDirectory(prefix="xlsolv-") as folder:
            url = uno.systemPathToFileUrl(str(Path(folder, "copy.ods")))
            workbook.storeToURL(url, _properties(FilterName="calc8"))
            # A document that is loaded in this way runs no macros of its own, and updates no links.
            copy = self._desktop.loadComponentFromURL(url, "_blank", 0, _properties(Hidden=True))
            try:
                yield copy
            finally:
                copy.close(True)

    def _number_calls(self, copy: Any) -> None:
        for cell in formula_cells(copy, lambda formula: bool(numbered(formula, self._functions, 0)[1])):
            target = cell.AbsoluteName
            place = Place(cell.Spreadsheet.Name, target.rpartition(".")[2].replace("$", ""), target)
            if not set_formula(cell, self._numbered(cell.Formula, place)):
                self._unchecked.append(place)
        for name in defined_names(copy):
            formula = self._numbered(name.Content, Place("", name.Name, ""))
            if formula != name.Content:
                name.Content = formula

    def _numbered(self, formula: str, place: Place) -> str:
        formula, functions = numbered(formula, self._functions, len(self._calls))
        self._calls += [(place, function) for function in functions]
        return formula

    def _write(self, summary: str, headings: Sequence[str], rows: list[tuple[Place, str, str, str]], url: str) -> None:
        report = self._desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        sheet = report.Sheets.getByIndex(0)
        sheet.Name = "Check"
        sheet.getCellByPosition(0, 0).String = summary
        texts = (tuple(headings), *((place.sheet, place.cell, *rest) for place, *rest in rows))
        table = sheet.getCellRangeByPosition(0, _FIRST_ROW - 1, len(headings) - 1, _FIRST_ROW - 1 + len(rows))
        table.setDataArray(texts)
        table.IsTextWrapped = True
        sheet.getCellRangeByPosition(0, 0, len(headings) - 1, _FIRST_ROW - 1).CharWeight = _BOLD
        for column, width in enumerate(_COLUMN_WIDTHS):
            sheet.Columns.getByIndex(column).Width = width
        for row, (place, *_) in enumerate(rows, _FIRST_ROW):
            if url and place.target:
                link = report.createInstance("com.sun.star.text.TextField.URL")
                link.URL, link.Representation = f"{url}#{quote(place.target, safe='$')}", place.cell
                cell = sheet.getCellByPosition(1, row)
                cell.String = ""
                cell.insertTextContent(cell.createTextCursor(), link, False)
        report.setModified(False)


def _properties(**values: Any) -> tuple[Any, ...]:
    kind = "com.sun.star.beans.PropertyValue"
    return tuple(uno.createUnoStruct(kind, Name=name, Value=value) for name, value in values.items())
