"""The numbers in a rectangle of cells."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from ..checks import Floats
from . import one_cell
from .cells import Grid, is_blank, place

_PLAIN_NUMBERS = frozenset([float, int, np.float64])

CellReader = Callable[[Any, str], float]


def numbers_in(
    grid: Grid,
    name: str,
    top: int = 0,
    left: int = 0,
    *,
    blank: float | None = None,
    read_cell: CellReader = one_cell.number,
) -> Floats:
    """The numbers from row `top` and column `left` on. A blank is an error unless `blank` gives its value."""
    body = [row[left:] for row in grid[top:]] if top or left else grid
    if (plain := plain_numbers(body)) is not None:
        return plain
    return np.array(
        [
            [
                blank if blank is not None and is_blank(cell) else read_cell(cell, place(name, grid, i, j))
                for j, cell in enumerate(row, left)
            ]
            for i, row in enumerate(body, top)
        ],
        dtype=float,
    )


def plain_numbers(grid: Grid) -> Floats | None:
    """The usual case, quickly: every cell a finite number. Otherwise the slow path finds which is not."""
    cells = list(chain.from_iterable(grid))
    try:
        if cells and _PLAIN_NUMBERS.issuperset(map(type, cells)) and math.isfinite(sum(cells)):
            return np.array(cells, dtype=float).reshape(len(grid), -1)
    except OverflowError:
        pass
    return None
