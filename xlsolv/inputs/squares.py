"""Correlation matrices and other squares in a range, with or without labels."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..errors import InputError
from . import one_cell
from .cells import Grid, as_grid, is_blank, place
from .correlation import MAX_RISKS, Correlation, builtin_correlation, checked_correlation
from .names import name_key
from .numbers import numbers_in, plain_numbers

_LARGEST_REMEMBERED = 100


def _labels(grid: Grid, name: str, cells: list[tuple[int, int]]) -> tuple[str, ...]:
    labels = []
    for i, j in cells:
        if not one_cell.is_label(grid[i][j]):
            one_cell.refuse_error(grid[i][j], place(name, grid, i, j))
            raise InputError(
                f"{place(name, grid, i, j)} is {one_cell.shown(grid[i][j])}, but {_first_label(grid, cells)} "
                "in line with it is text; make them all names, or all numbers."
            )
        labels.append(grid[i][j].strip())
    return tuple(labels)


def _first_label(grid: Grid, cells: list[tuple[int, int]]) -> str:
    return next(one_cell.shown(grid[i][j]) for i, j in cells if one_cell.is_label(grid[i][j]))


@dataclass(frozen=True)
class Square:
    """A square range before any rule on its entries. Blanks are NaN."""

    values: Floats
    row_names: tuple[str, ...] | None
    column_names: tuple[str, ...] | None


def read_square(value: Any, name: str) -> Square:
    """A square range, with names above it, beside it, both or neither. A lone triangle is mirrored."""
    grid, above, before = _without_margins(as_grid(value, name))
    height, width = len(grid), len(grid[0])
    has_top = height - above > 1 and _are_names(grid[above][before + 1 :] or grid[above][before:])
    has_left = width - before > 1 and _are_names([row[before] for row in grid[above + 1 :] or grid[above:]])
    top, left = above + has_top, before + has_left
    if height - top != width - left:
        numbers_in(grid, name, top, left, blank=np.nan)  # a bad cell is the likelier cause: name it first
        raise InputError(f"{name} has {height - top} rows and {width - left} columns of numbers; it must be square.")
    within_limit(height - top, MAX_RISKS, name, "risks")
    if has_top and has_left:
        one_cell.refuse_error(grid[above][before], place(name, grid, above, before))
    columns = _labels(grid, name, [(above, j) for j in range(left, width)]) if has_top else None
    rows = _labels(grid, name, [(i, before) for i in range(top, height)]) if has_left else None
    values = numbers_in(grid, name, top, left, blank=np.nan)
    blanks = np.isnan(values)
    if blanks.any():
        lower = np.tri(len(values), k=-1, dtype=bool)
        empty = max(lower, lower.T, key=lambda triangle: blanks[triangle].sum())
        stray = blanks & ~empty if blanks[empty].all() else blanks
        if stray.any():
            i, j = np.argwhere(stray)[0]
            raise InputError(
                f"{place(name, grid, i + top, j + left)} is blank; fill the whole matrix, or the diagonal "
                "and one whole triangle."
            )
        if rows and columns and list(map(name_key, rows)) != list(map(name_key, columns)):
            raise InputError(f"{name} is a triangle, so its two headers must list the risks in the same order.")
        values = np.where(blanks, values.T, values)
    return Square(values, rows, columns)


def _without_margins(grid: Grid) -> tuple[Grid, int, int]:
    """The grid cut after its last filled row and column, and where it starts below any title.

    Without names, a blank row could be a risk whose entries are missing, so it stays.
    """
    filled = {i: js for i, row in enumerate(grid) if (js := [j for j, cell in enumerate(row) if not is_blank(cell)])}
    if not any(one_cell.is_label(grid[i][js[0]]) for i, js in filled.items()):
        return grid, 0, 0
    rows = list(filled)
    while len(rows) > 3 and len(filled[rows[0]]) == 1 and one_cell.is_label(grid[rows[0]][filled[rows[0]][0]]):
        del rows[0]
    right = max(filled[i][-1] for i in rows) + 1
    return [row[:right] for row in grid[: rows[-1] + 1]], rows[0], min(filled[i][0] for i in rows)


def _are_names(cells: list[Any]) -> bool:
    # By majority, so that one stray word among numbers is reported as such.
    return 2 * sum(map(one_cell.is_label, cells)) > len(cells)


def read_correlation(value: Any, name: str) -> Correlation:
    """A square range, one common correlation or a built-in name. Entries beyond ±1 are not refused here."""
    grid = as_grid(value, name)
    if len(grid) == 1 and len(grid[0]) == 1:
        cell = grid[0][0]
        if one_cell.is_label(cell):
            return builtin_correlation(cell, name)
        return Correlation(np.array(one_cell.number(cell, name)))
    if len(grid) == len(grid[0]) and (plain := plain_numbers(grid)) is not None:
        if len(plain) <= _LARGEST_REMEMBERED:
            return _remembered_correlation(plain.tobytes(), len(plain), name)
        return checked_correlation(plain, name, None, None)
    square = read_square(grid, name)
    return checked_correlation(square.values, name, square.row_names, square.column_names)


@lru_cache(maxsize=64)
def _remembered_correlation(entries: bytes, size: int, name: str) -> Correlation:
    """A column of formulas passes one matrix thousands of times; it is checked once, and is read-only."""
    return checked_correlation(np.frombuffer(entries).reshape(size, size), name, None, None)
