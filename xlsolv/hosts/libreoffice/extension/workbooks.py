"""What the extension reads from the open workbooks, since Calc does not tell a function which cell is calling."""

from __future__ import annotations

import time
from typing import Any, Callable, Collection, Iterator  # noqa: UP035

from .formulas import CallShape, call_shapes, relinked

_IS_1904_BY_FIRST_DAY = {(1899, 12, 30): False, (1904, 1, 1): True}
_FORMULA_STARTS = ("=", "{=")
_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags.FORMULA
# Calc takes quadratic time to list scattered formulas, so it is asked for a band of rows at a time.
_BAND_ROWS = 200
# Fetching one more block takes as long as reading this many cells.
_CELLS_PER_BLOCK = 100
# No workbook opens, and nobody changes its date system, in less.
_DATE_SYSTEM_SECONDS = 0.02
# Nobody enters a formula in less.
_EDIT_SECONDS = 0.2


class OpenWorkbooks:
    """Facts about all open workbooks.

    A fact is reused only while calls follow each other faster than it can be found again. So a recalculation
    pays for it once, and an edit is never missed.
    """

    def __init__(self, documents: Any) -> None:
        self._documents = documents
        self._facts: dict[str, tuple[Any, float]] = {}
        self._last_call = 0.0

    def begin_call(self) -> None:
        pause = time.perf_counter() - self._last_call
        self._facts = {key: fact for key, fact in self._facts.items() if pause < fact[1]}

    def end_call(self) -> None:
        self._last_call = time.perf_counter()

    def forget(self) -> None:
        self._facts = {}

    def uses_1904(self) -> bool | None:
        """Whether dates count from 1904; None if the workbooks differ, or count from a day that Excel does not."""

        def find() -> bool | None:
            days = (workbook.NullDate for workbook in self._all())
            systems = {_IS_1904_BY_FIRST_DAY.get((day.Year, day.Month, day.Day)) for day in days}
            return systems.pop() if len(systems) == 1 else None

        return self._fact("date system", find, _DATE_SYSTEM_SECONDS)  # type: ignore[no-any-return]

    def used_extent(self) -> tuple[int, int]:
        """The most rows and the most columns that any sheet uses."""
        rows, columns = zip(*(_last_used(sheet) for workbook in self._all() for sheet in workbook.Sheets))  # noqa: B905
        return max(rows) + 1, max(columns) + 1

    def call_shapes(self, function: str) -> set[CallShape]:
        """The shapes of all the written calls of a function."""

        def read() -> set[str]:
            return {formula for workbook in self._all() for formula in _formulas(workbook)}

        def find() -> set[CallShape]:
            formulas = (formula for formula in self._fact("formulas", read) if function in formula.upper())
            return {shape for formula in formulas for shape in call_shapes(formula, function)}

        return self._fact(function, find)  # type: ignore[no-any-return]

    def _fact(self, key: str, find: Callable[[], Any], least_seconds: float = 0.0) -> Any:
        if key not in self._facts:
            start = time.perf_counter()
            fact = find()
            self._facts[key] = fact, min(max(least_seconds, time.perf_counter() - start), _EDIT_SECONDS)
        return self._facts[key][0]

    def _all(self) -> list[Any]:
        return [document for document in self._documents if hasattr(document, "calculateAll")]


def relink(workbook: Any, functions: Collection[str]) -> None:
    """Remove the links to Excel's add-in from the calls of these functions, in cells and defined names."""
    for cell in formula_cells(workbook, lambda formula: relinked(formula, functions) != formula):
        set_formula(cell, relinked(cell.Formula, functions))
    for name in defined_names(workbook):
        plain = relinked(name.Content, functions)
        if plain != name.Content:
            name.Content = plain


def formula_cells(workbook: Any, is_wanted: Callable[[str], bool]) -> Iterator[Any]:
    """The cells whose formulas are wanted; of an array formula, the first cell."""
    for block in _formula_blocks(workbook):
        for row, formulas in enumerate(block.getFormulaArray()):
            for column, formula in enumerate(formulas):
                if formula.startswith(_FORMULA_STARTS) and is_wanted(formula):
                    cell = block.getCellByPosition(column, row)
                    if cell.Type.value == "FORMULA" and (formula[0] == "=" or _starts_array(cell)):
                        yield cell


def set_formula(cell: Any, formula: str) -> bool:
    """False for an array formula on a protected sheet, which Calc does not let change."""
    if not formula.startswith("{"):
        cell.Formula = formula
        return True
    before = cell.Formula
    _whole_array(cell).setArrayFormula(formula[1:-1])
    return bool(cell.Formula != before)


def _whole_array(cell: Any) -> Any:
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    return cursor


def _starts_array(cell: Any) -> bool:
    array, place = _whole_array(cell).RangeAddress, cell.CellAddress
    return (array.StartRow, array.StartColumn) == (place.Row, place.Column)


def _formulas(workbook: Any) -> Iterator[str]:
    """Those of cells and of defined names."""
    for block in _formula_blocks(workbook):
        for row in block.getFormulaArray():
            yield from (text.strip("{}") for text in row if text.startswith(_FORMULA_STARTS))
    yield from (name.Content for name in defined_names(workbook))


def _formula_blocks(workbook: Any) -> Iterator[Any]:
    """Rectangles that hold every formula. Calc's search would pass over the rows that a filter hides."""
    for sheet in workbook.Sheets:
        bottom, right = _last_used(sheet)
        for top in range(0, bottom + 1, _BAND_ROWS):
            height = min(_BAND_ROWS, bottom + 1 - top)
            band = sheet.getCellRangeByPosition(0, top, right, top + height - 1)
            blocks = band.queryContentCells(_FORMULA_CELLS)
            yield from blocks if blocks.Count * _CELLS_PER_BLOCK < height * (right + 1) else [band]


def _last_used(sheet: Any) -> tuple[int, int]:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    return cursor.RangeAddress.EndRow, cursor.RangeAddress.EndColumn


def defined_names(workbook: Any) -> list[Any]:
    scopes = [workbook.NamedRanges, *(sheet.NamedRanges for sheet in workbook.Sheets)]
    return [scope.getByIndex(i) for scope in scopes for i in range(scope.Count)]
