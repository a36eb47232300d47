"""What a cell can hold, and how any cell-shaped value becomes a grid of cells."""

import datetime
from collections.abc import Mapping
from enum import Enum
from itertools import compress
from typing import Any, TypeAlias

import numpy as np

from ..checks import within_limit
from ..errors import DomainError, InputError, NotFoundError, XlsolvError

MAX_ARGUMENT_CELLS = 5_000_000
SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384


class CellError(Enum):
    """A spreadsheet's error value. Hosts convert their own to these, and back."""

    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"

    def __str__(self) -> str:
        return self.value


Cell: TypeAlias = float | str | bool | datetime.date | CellError | None
Grid: TypeAlias = list[list[Any]]
ResultCell: TypeAlias = float | str | bool | CellError
Result: TypeAlias = ResultCell | list[list[ResultCell]]

ERROR_BY_TEXT = {error.value: error for error in CellError}

_BLANK_TEXTS = frozenset(["", "-", "–", "—"])


class ErrorInInput(InputError):
    """An argument holds an error value, which the result takes over."""

    def __init__(self, error: CellError, place: str) -> None:
        super().__init__(f"{place} is the error {error}; correct that cell first.")
        self.error = error


def error_value(error: XlsolvError) -> CellError:
    """The error value that stands for an exception in a cell."""
    if isinstance(error, ErrorInInput):
        # A function that returned #SPILL! or #CALC! would send the user looking in the wrong place.
        return CellError.VALUE if error.error in (CellError.SPILL, CellError.CALC) else error.error
    if isinstance(error, DomainError):
        return CellError.NUM
    return CellError.NA if isinstance(error, NotFoundError) else CellError.VALUE


def is_blank(cell: Any) -> bool:
    """True for an empty cell, empty text or a dash."""
    return cell is None or (isinstance(cell, str) and cell.strip() in _BLANK_TEXTS)


def is_omitted(value: Any) -> bool:
    """True for an argument that was left out, or is one blank cell."""
    while isinstance(value, (list, tuple)) and len(value) == 1:
        value = value[0]
    return is_blank(value)


def as_grid(value: Any, name: str) -> Grid:
    """Rows of cells from a scalar, a flat list (a row), a list of rows, an array, a dict or a pandas object."""
    if type(value) in (float, str):
        return [[value]]
    if not isinstance(value, (list, tuple)):
        value = _as_lists(value)
    if not value:
        raise InputError(f"{name} is empty; give it a value or a range.")
    if not isinstance(value[0], (list, tuple, np.ndarray)):
        value = [value]
    if len(value) == SHEET_ROWS or len(value[0]) == SHEET_COLUMNS:
        value = _up_to_last_filled(value)
    within_limit(len(value) * len(value[0]), MAX_ARGUMENT_CELLS, name, "cells")
    try:
        grid = [row if type(row) is list else _as_row(row) for row in value]
    except TypeError:
        grid = []
    if len(set(map(len, grid))) != 1 or not grid[0]:
        raise InputError(f"{name} must be a rectangle, with rows of equal length.")
    return grid


def _up_to_last_filled(rows: Any) -> Any:
    """Whole columns or rows of a sheet, cut after their last filled cell as the hosts cut them."""

    def last_filled(line: Any) -> int:
        return next((count for count in range(len(line), 0, -1) if not _is_empty(line[count - 1])), 0)

    if len(rows) == SHEET_ROWS:
        empty = [None] * len(rows[0])
        is_used = (type(row) is not list or row != empty for row in reversed(rows))
        used = compress(range(SHEET_ROWS, 0, -1), is_used)
        rows = rows[: next((count for count in used if last_filled(rows[count - 1])), 1)]
    if len(rows[0]) == SHEET_COLUMNS:
        width = max(1, *map(last_filled, rows))
        rows = [row[:width] for row in rows]
    return rows


def _is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell)


def _as_row(row: Any) -> list[Any]:
    if not isinstance(row, (list, tuple, np.ndarray)):
        raise TypeError
    return list(row)


def _as_lists(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return [list(pair) for pair in value.items()]
    if isinstance(value, np.ndarray):
        within_limit(value.size, MAX_ARGUMENT_CELLS, "An array", "cells")
        days = value.astype("datetime64[D]") if value.dtype.kind == "M" else value
        return list(np.atleast_1d(days).tolist())
    if hasattr(value, "axes"):
        return _pandas_as_lists(value)
    return value.to_list() if hasattr(value, "to_list") else [value]  # a pandas Index


def _pandas_as_lists(value: Any) -> list[Any]:
    is_labelled = value.index.dtype.kind not in "iu"
    if not hasattr(value, "columns"):
        return [[label, cell] if is_labelled else [cell] for label, cell in value.items()]
    rows = [list(row) for row in value.itertuples(index=is_labelled)]
    # Without an index to mark the corner, numbers as headings would pass for a row of data.
    if list(value.columns) == list(range(value.shape[1])) or (value.columns.dtype.kind in "iuf" and not is_labelled):
        return rows
    return [[value.index.name] * is_labelled + list(value.columns), *rows]


def line_of(value: Any, name: str, what: str) -> list[tuple[Any, str]]:
    """Each cell of one row or one column, with its place."""
    grid = as_grid(value, name)
    if len(grid) > 1 and len(grid[0]) > 1:
        raise InputError(f"{name} is {len(grid)} by {len(grid[0])}; give one row or one column of {what}.")
    return [(cell, place(name, grid, i, j)) for i, row in enumerate(grid) for j, cell in enumerate(row)]


def transposed(grid: Grid) -> Grid:
    """Rows as columns."""
    return [list(column) for column in zip(*grid, strict=True)]


def place(name: str, grid: Grid, row: int, column: int) -> str:
    """A cell of an argument, for a message. Rows and columns count from the corner of the range."""
    if len(grid) == 1:
        return name if len(grid[0]) == 1 else f"{name}, position {column + 1},"
    return f"{name}, position {row + 1}," if len(grid[0]) == 1 else f"{name}, row {row + 1}, column {column + 1},"
