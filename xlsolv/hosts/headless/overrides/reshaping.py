"""Filtering, sorting and stacking. The engine filters rows only, skips errors, and takes an empty argument for 0."""

from collections import Counter
from typing import Any

import numpy as np

from ....inputs.cells import Grid, transposed
from ....sheet import CellError
from ..limits import MAX_ARRAY_CELLS
from ..values import cells_of, rows_of
from .comparing import sort_key
from .declaring import flag, number, override, require, whole


def _lines(array: Any, are_rows: bool) -> Grid:
    return rows_of(array) if are_rows else transposed(rows_of(array))


def _per_row(array: Any, vector: Any) -> bool:
    """Whether the vector has a cell for each row of the array, rather than for each column."""
    rows, cells = rows_of(array), rows_of(vector)
    shape = len(cells), len(cells[0])
    require(shape in ((len(rows), 1), (1, len(rows[0]))), CellError.VALUE)
    return shape == (len(rows), 1)


@override("FILTER")
def filtered(array: Any, include: Any, if_empty: Any = None) -> Any:
    are_rows = _per_row(array, include)
    kept = [line for line, keep in zip(_lines(array, are_rows), cells_of(include), strict=True) if flag(keep)]
    return _lines(kept, are_rows) if kept else CellError.CALC if if_empty is None else if_empty


@override("UNIQUE")
def unique(array: Any, by_column: Any = None, exactly_once: Any = None) -> Any:
    are_rows = not flag(by_column)
    lines = _lines(array, are_rows)
    keys = [tuple(map(sort_key, line)) for line in lines]
    first = dict(zip(reversed(keys), reversed(lines), strict=True))
    kept = [first[key] for key, count in Counter(keys).items() if count == 1 or not flag(exactly_once)]
    return _lines(kept, are_rows) if kept else CellError.CALC


@override("SORTBY")
def sorted_by(array: Any, *criteria: Any) -> Grid:
    require(bool(criteria), CellError.VALUE)
    are_rows = _per_row(array, criteria[0])
    lines = _lines(array, are_rows)
    order = list(range(len(lines)))
    for vector, direction in reversed(list(zip(criteria[::2], (*criteria[1::2], None), strict=False))):
        require(_per_row(array, vector) == are_rows and whole(direction, 1) in (1, -1), CellError.VALUE)
        keys = cells_of(vector)
        order.sort(key=[*map(sort_key, keys)].__getitem__, reverse=whole(direction, 1) == -1)
        order.sort(key=[key is None for key in keys].__getitem__)  # blanks come last either way
    return _lines([lines[index] for index in order], are_rows)


@override("SORT")
def sorted_lines(array: Any, index: Any = None, direction: Any = None, by_column: Any = None) -> Grid:
    are_rows = not flag(by_column)
    keys = _lines(array, not are_rows)
    indexes, directions = cells_of(index), cells_of(direction)
    criteria = []
    for position, way in zip(indexes, directions * len(indexes), strict=False):
        require(1 <= whole(position, 1) <= len(keys), CellError.VALUE)
        criteria += [_lines([keys[whole(position, 1) - 1]], not are_rows), way]
    return sorted_by(array, *criteria)


@override("TAKE")
def taken(array: Any, rows: Any, columns: Any = None) -> Grid:
    grid = rows_of(array)
    height, width = whole(rows, len(grid)), whole(columns, len(grid[0]))
    require(bool(height and width), CellError.CALC)
    return [row[:width] if width > 0 else row[width:] for row in (grid[:height] if height > 0 else grid[height:])]


@override("DROP")
def dropped(array: Any, rows: Any, columns: Any = None) -> Grid:
    grid, height, width = rows_of(array), whole(rows), whole(columns)
    require(abs(height) < len(grid) and abs(width) < len(grid[0]), CellError.CALC)
    return [row[width:] if width >= 0 else row[:width] for row in (grid[height:] if height >= 0 else grid[:height])]


@override("VSTACK")
def stacked(first: Any, *others: Any) -> Grid:
    rows = [row for array in (first, *others) for row in rows_of(array)]
    width = max(map(len, rows))
    require(len(rows) * width <= MAX_ARRAY_CELLS)
    return [row + [CellError.NA] * (width - len(row)) for row in rows]


@override("HSTACK")
def side_by_side(*arrays: Any) -> Grid:
    return transposed(stacked(*(transposed(rows_of(array)) for array in arrays)))


@override("SEQUENCE")
def sequence(rows: Any, columns: Any = None, start: Any = None, step: Any = None) -> Any:
    height, width = whole(rows, 1), whole(columns, 1)
    require(height > 0 and width > 0, CellError.VALUE if min(height, width) < 0 else CellError.CALC)
    require(height * width <= MAX_ARRAY_CELLS)
    first, increase = (1.0 if value is None else number(value) for value in (start, step))
    return (first + increase * np.arange(height * width).reshape(height, width)).tolist()
