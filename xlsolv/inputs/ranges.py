"""Vectors, scenario tables and correlation matrices on a sheet, with or without labels."""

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
from .risks import Risks

# Only these captions are skipped: any other text could be a risk, whose figure would be lost unseen.
_RISK_CAPTIONS = frozenset(["risk", "risks", "name", "module", "submodule", "riskmodule"])
_SCENARIO_CAPTIONS = frozenset(["scenario", "name", "case", "company", "entity"])
_PLACEHOLDERS = frozenset(["", "na", "nan", "inf", "nil", "none", "null", "tbc", "tbd", "true", "false"])
_LARGEST_REMEMBERED = 100


@dataclass(frozen=True)
class Vector(Risks):
    """Values from a sheet, which remember the way they ran."""

    is_column: bool = False

    def shaped(self, values: Floats) -> Floats:
        """One result per value, running the same way."""
        return values.reshape(-1, 1) if self.is_column else values.reshape(1, -1)


def read_vector(value: Any, name: str, *, blank: float | None = None, scenarios: bool = False) -> Vector:
    """A row or a column, bare or labelled; with `scenarios`, also a table with a scenario a row."""
    grid = as_grid(value, name)
    height, width = len(grid), len(grid[0])
    if height == 1 and not (width == 2 and _is_risk_name(grid[0][0])):
        return Vector(numbers_in(grid, name, blank=blank)[0])
    if width == 1 and not (height == 2 and _is_risk_name(grid[0][0])):
        return Vector(numbers_in(grid, name, blank=blank)[:, 0], None, True)

    has_header = any(map(one_cell.is_label, grid[0][1:] or grid[0]))
    if width == 2 and any(one_cell.is_label(row[0]) for row in grid[has_header:]):
        top = int(has_header and _is_caption(grid[0][0], _RISK_CAPTIONS))
        while is_blank(grid[-1][0]) and is_blank(grid[-1][1]):
            grid = grid[:-1]
        names = _labels(grid, name, [(i, 0) for i in range(top, len(grid))])
        return Vector(numbers_in(grid, name, top, 1, blank=blank)[:, 0], names, True)

    left = int(has_header and width > 1 and _is_caption(grid[0][0], _SCENARIO_CAPTIONS | _RISK_CAPTIONS))
    if left and is_blank(grid[0][0]) and not all(_names_a_scenario(row[0]) for row in grid[1:]):
        left = 0  # figures under a blank heading are refused below, not dropped
    header = _labels(grid, name, [(0, j) for j in range(left, width)]) if has_header else None
    values = numbers_in(grid, name, int(has_header), left, blank=blank)
    if len(values) == 1:
        return Vector(values[0], header)
    if not scenarios:
        raise InputError(
            f"{name} is {height} by {width}; give one row or one column, with any names beside or above it."
        )
    return Vector(values, header, True)


def _is_risk_name(cell: Any) -> bool:
    # Two cells can be one named value, but "n/a" beside 100 is a missing value.
    return one_cell.is_label(cell) and name_key(cell) not in _PLACEHOLDERS


def _is_caption(cell: Any, captions: frozenset[str]) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and name_key(cell) in captions)


def _names_a_scenario(cell: Any) -> bool:
    return is_blank(cell) or one_cell.is_label(cell)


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
    grid = as_grid(value, name)
    height, width = len(grid), len(grid[0])
    top = int(height > 1 and _are_names(grid[0][1:] or grid[0]))
    left = int(width > 1 and _are_names([row[0] for row in grid[1:] or grid]))
    if height - top != width - left:
        numbers_in(grid, name, top, left, blank=np.nan)  # a bad cell is the likelier cause: name it first
        raise InputError(f"{name} has {height - top} rows and {width - left} columns of numbers; it must be square.")
    within_limit(height - top, MAX_RISKS, name, "risks")
    if top and left:
        one_cell.refuse_error(grid[0][0], place(name, grid, 0, 0))
    columns = _labels(grid, name, [(0, j) for j in range(left, width)]) if top else None
    rows = _labels(grid, name, [(i, 0) for i in range(top, height)]) if left else None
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
