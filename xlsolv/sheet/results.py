"""What a function returns, as cells that every host can show."""

import datetime
import math
import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..errors import DomainError
from ..inputs.cells import CellError, Grid, Result, ResultCell
from ..inputs.serials import serial_from_date

# Excel fails on a longer array from VBA, and on longer text inside one.
MAX_RESULT_ROWS = 65_535
MAX_RESULT_COLUMNS = 16_384
MAX_ARRAY_TEXT = 255


def as_result(value: Any) -> Result:
    """One cell, or a rectangle of rows. A flat list is a row; None and the end of a short row are empty text."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray):
        value = _array_as_result(value)
    elif isinstance(value, (list, tuple)):
        value = _rows_as_result(value if value and isinstance(value[0], (list, tuple, np.ndarray)) else [value])
    else:
        value = [[_cell(value)]]
    if len(value) > 1 or len(value[0]) > 1:
        return value  # type: ignore[no-any-return]
    if value[0][0] is CellError.NUM:
        raise DomainError("The result is too large or undefined; check the size and the units of the inputs.")
    return value[0][0]  # type: ignore[no-any-return]


def _array_as_result(array: Any) -> Grid:
    array = np.atleast_2d(array)
    _require_room(*array.shape)
    if array.dtype.kind == "f" and np.isfinite(array).all():
        return array.tolist()  # type: ignore[no-any-return]
    return _rows_as_result(array)


def _rows_as_result(rows: Any) -> Grid:
    width = max(map(len, rows))
    _require_room(len(rows), width)
    grid: Grid = []
    for row in rows:
        cells = [*map(_cell, row), *[""] * (width - len(row))]
        if any(type(cell) is str and len(cell) > MAX_ARRAY_TEXT for cell in cells):
            parts = [(textwrap.wrap(c, MAX_ARRAY_TEXT) or [""]) if type(c) is str else [c] for c in cells]
            grid.extend(map(list, zip_longest(*parts, fillvalue="")))
        else:
            grid.append(cells)
    return grid


def _require_room(height: int, width: int) -> None:
    if not height or not width:
        raise DomainError("The result is empty.")
    within_limit(height, MAX_RESULT_ROWS, "The result", "rows")
    within_limit(width, MAX_RESULT_COLUMNS, "The result", "columns")


def _cell(value: Any) -> ResultCell:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, (bool, str, CellError)):
        return value
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return serial_from_date(value)
    return float(value) if math.isfinite(value) else CellError.NUM


def with_headers(matrix: Floats, names: Sequence[str] | None) -> Grid:
    """A square matrix with its risks' names above and beside it, as `corr` takes it."""
    rows: Grid = matrix.tolist()
    return [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))] if names else rows
