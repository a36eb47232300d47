"""One value per risk in a range, bare or labelled, and tables with one set of values per scenario."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import InputError, NotFoundError, warn
from . import one_cell, words
from .cells import Grid, as_grid, is_blank
from .correlation import Correlation
from .labelled import Listing, are_successive_periods, find_listing, is_name
from .matching import matrices_with
from .names import name_key
from .numbers import numbers_in, plain_numbers
from .risks import Risks, without_totals

_USUAL_CAPTIONS = frozenset(["risk", "risks", "name", "module", "submodule", "riskmodule"])


@dataclass(frozen=True)
class Vector(Risks):
    """Values from a sheet, which remember the way they ran.

    A table also has the `other_names` of its scenarios, and `is_guessed` if those might be the risks instead.
    """

    is_column: bool = False
    other_names: tuple[str, ...] | None = None
    is_guessed: bool = False
    # The integer labels of a pandas object, which may be maturities or only row numbers.
    numbering: tuple[int, ...] = field(default=(), kw_only=True)

    def shaped(self, values: Floats) -> Floats:
        """One result per value, running the same way. A line that was left out gets an empty cell."""
        gaps = [line for count, line in enumerate(self.left_out) if line - count < values.size]
        cells = values.ravel()
        for line in gaps:
            cells = np.insert(cells.astype(object), line, None)  # type: ignore[call-overload]
        return cells.reshape(-1, 1) if self.is_column else cells.reshape(1, -1)


def read_vector(
    value: Any, name: str, *, blank: float | None = None, scenarios: bool = False, additive: bool = True
) -> Vector:
    """A row or a column, bare or labelled; with `scenarios`, also a table, whose `values` have one scenario per row.

    A total must be the sum of the others, unless the values are not `additive`, as skewnesses are not.
    """
    grid = as_grid(value, name)
    height, width = len(grid), len(grid[0])
    if type(grid[0][0]) is str and height > 1 and width > 1:
        usual = (_usual_list(grid) if width == 2 else None) or _usual_table(grid)
        if usual and (scenarios or usual.values.ndim == 1):
            return usual
    elif (plain := plain_numbers(grid)) is not None:
        if height == 1 or width == 1:
            return Vector(plain.ravel(), None, height > 1)
        if scenarios:
            return _bare_table(grid, name, plain)
    if (width == 1 and height > 2) or (height == 1 and width > 2 and not any(map(words.is_code, grid[0]))):
        return _bare_line(grid, name, blank)
    listing, is_guessed = find_listing(grid, name, scenarios=scenarios)
    if listing is not None:
        vector = _labelled(listing, blank, scenarios, additive, is_guessed)
    elif height == 1 or width == 1:
        return _bare_line(grid, name, blank)
    else:
        vector = _bare_table(grid, name, numbers_in(grid, name, blank=blank))
    if vector.values.ndim == 2 and not scenarios:
        raise InputError(
            f"{name} is {height} by {width}; give one row or one column of figures, with any names beside or above it."
        )
    return vector


def read_curves(value: Any, name: str, *, several: bool = False) -> Vector:
    """Rates by maturity; with `several`, also a table of curves. The labels of a pandas object may be whole years."""
    if not hasattr(value, "axes") or value.axes[-1].dtype.kind not in "iu":
        return read_vector(value, name, scenarios=several)
    is_dated = value.index.dtype.kind == "M"
    curves, labels = read_vector(value.to_numpy() if is_dated else value, name, scenarios=several), value.axes[-1]
    return replace(curves, numbering=tuple(labels)) if curves.names is None and len(labels) == curves.count else curves


def _usual_list(grid: Grid) -> Vector | None:
    """Names beside numbers, under at most a plain heading, quickly."""
    label, heading = grid[0]
    has_heading = type(heading) is str and name_key(label) in _USUAL_CAPTIONS
    labels, figures = zip(*grid[has_heading:], strict=True)
    if {str}.issuperset(map(type, labels)) and (names := _plain_names(labels)):
        values = plain_numbers([list(figures)])
        if values is not None:
            return Vector(values[0], names, True)
    return None


def _usual_table(grid: Grid) -> Vector | None:
    """Names above numbers, beside at most a column headed "Scenario", quickly."""
    left = int(name_key(grid[0][0]) == "scenario")
    labels = tuple(grid[0][left:])
    if len(labels) < 2 or not ({str}.issuperset(map(type, labels)) and (names := _plain_names(labels))):
        return None
    values = plain_numbers([row[1:] for row in grid[1:]] if left else grid[1:])
    if values is None or (len(values) > 1 and are_successive_periods(values[:, 0].tolist())):
        return None
    return Vector(values[0], names) if len(values) == 1 else Vector(values, names, True)


@lru_cache(maxsize=256)
def _plain_names(labels: tuple[str, ...]) -> tuple[str, ...] | None:
    rules = words.mentions_total, words.is_caption, words.is_remark_heading, words.heads_figures
    is_plain = all(is_name(label) and not any(rule(label) for rule in rules) for label in labels)
    return tuple(label.strip() for label in labels) if is_plain else None


def _bare_line(grid: Grid, name: str, blank: float | None) -> Vector:
    """A row or a column without names, under any heading that is plainly one."""
    top, left = after_heading(grid, lambda cell: words.heads_figures(cell) or words.is_caption(cell))
    return Vector(numbers_in(grid, name, top, left, blank=blank).ravel(), None, len(grid) > 1)


def after_heading(grid: Grid, is_heading: Callable[[Any], bool] = words.heads_a_line) -> tuple[int, int]:
    """The row and the column where one row or one column starts, after any titles, blanks and a heading."""
    is_column, start = len(grid[0]) == 1, 0
    if not is_column and len(grid) > 1:
        return 0, 0
    for position in range(max(len(grid), len(grid[0])) - 1):
        cell = grid[position][0] if is_column else grid[0][position]
        if is_heading(cell):
            start = position + 1
        elif not is_blank(cell) and (not is_name(cell) or words.is_almost_a_number(cell) or words.is_period(cell)):
            break
    return (start, 0) if is_column else (0, start)


def _bare_table(grid: Grid, name: str, values: Floats) -> Vector:
    for line, side in ((grid[0], "row"), ([row[0] for row in grid], "column")):
        if are_successive_periods(line):
            raise InputError(f"The first {side} of {name} holds years or dates; leave it out, or add the risks' names.")
    return Vector(values, None, True, is_guessed=True)


def _labelled(listing: Listing, blank: float | None, scenarios: bool, additive: bool, is_guessed: bool) -> Vector:
    name, top = listing.name, listing.first_risk_line()
    lines = listing.risk_lines(top)
    columns = listing.figure_columns(top, lines, keep_blank=scenarios) if lines else []
    if not columns:
        raise InputError(f"{name} has only headings and names; select the figures too.")
    labels = tuple(map(listing.label, lines))
    if not additive:
        kept = [i for i, label in enumerate(labels) if not words.is_total(label)] or [0]
        lines, labels = [lines[i] for i in kept], tuple(labels[i] for i in kept)
    values = _figures(listing, lines, columns, blank)
    other_names = None
    if len(columns) > 1:
        headings = [row for row in listing.lines[:top] if all(is_name(row[j]) for j in columns)]
        other_names = tuple(headings[0][j].strip() for j in columns) if headings else None
        if scenarios and not (listing.is_across or top or 2 * sum(map(bool, map(matrices_with, labels))) > len(labels)):
            raise InputError(
                f"{name} has several figures beside each name; include the headings, to show whether the risks are in "
                "rows or columns."
            )
    # Results line up with the first named line, as they do under a heading.
    first = next(i for i in range(top, len(listing.lines)) if not is_blank(listing.lines[i][listing.name_column]))
    risks = without_totals(Risks(values[0] if len(columns) == 1 else values, labels), name)
    used = {line for position, line in enumerate(lines) if position not in risks.left_out}
    left_out = tuple(i - first for i in range(first, len(listing.lines)) if i not in used)
    is_column = listing.is_across == (len(columns) > 1)
    return Vector(risks.values, risks.names, is_column, other_names, is_guessed, left_out=left_out)


def _figures(listing: Listing, lines: list[int], columns: list[int], blank: float | None) -> Floats:
    cells = [[listing.lines[i][j] for i in lines] for j in columns]
    if (plain := plain_numbers(cells)) is not None:
        return plain
    return np.array(
        [
            [
                blank if blank is not None and is_blank(cell) else one_cell.number(cell, listing.place(i, j))
                for i, cell in zip(lines, row, strict=True)
            ]
            for j, row in zip(columns, cells, strict=True)
        ]
    )


def along_the_risks(table: Vector, corr: Correlation, name: str) -> Vector:
    """A table of scenarios, turned if `corr` names its other side. If nothing shows its direction, a warning."""
    if table.values.ndim < 2:
        return table
    if table.names is not None and all(map(words.is_case, table.names)) and not _are_in(table.names, corr):
        return Vector(table.values.T, table.other_names, not table.is_column)
    if table.names is None and table.is_guessed and (corr.is_common or len(table.values) == table.count):
        warn(
            f"{name} has no names, so each column was read as a risk and each row as a scenario; select the risks' "
            "names too."
        )
    first = table.values[:, 0]
    if corr.is_common and table.names and len(first) > 2 and (first == np.arange(1, len(first) + 1)).all():
        warn(f'"{table.names[0]}" in {name} numbers the scenarios, but was read as a risk; head it "Scenario".')
    if table.other_names is None or table.names is None:
        return replace(table, is_guessed=False)
    if corr.names is None:
        if table.is_guessed:
            side, other = ("column", "row") if table.is_column else ("row", "column")
            warn(
                f'In {name}, each {side} (such as "{table.names[0]}") was read as a risk and each {other} as a '
                f'scenario. To confirm this, write "Scenario" in the corner and put one scenario in each row.'
            )
    elif not _are_in(table.names, corr):
        turned = without_totals(Risks(table.values.T, table.other_names), name)
        if _are_in(turned.names or (), corr):
            return Vector(turned.values, turned.names, not table.is_column)
    return replace(table, other_names=None)


def _are_in(names: tuple[str, ...], corr: Correlation) -> bool:
    try:
        corr.positions(names, "capitals")
    except NotFoundError:
        return False
    return True
