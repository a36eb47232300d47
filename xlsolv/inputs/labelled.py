"""A range that holds names and figures: which way its risks run, and which cells are headings, codes or remarks."""

import calendar
import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, warn
from . import one_cell, words
from .cells import Grid, is_blank, place, transposed
from .columns import counts_rows, holds_text
from .matching import matrices_with
from .names import name_key
from .serials import date_from_serial

# The serial numbers of the years 2000 to 2060.
_RECENT_SERIALS = 36_526, 58_806
_SAMPLE = 50
# In the corner of a table, these head the scenarios' labels, whatever those are.
_CORNERS = frozenset(["scenario", "name", "case", "company", "entity", "risk", "risks", "module", "submodule"])


def is_name(cell: Any) -> bool:
    """True for a label, but not for "n/a", which is a missing figure."""
    return one_cell.is_label(cell) and not words.is_placeholder(cell)


def _is_figure(cell: Any) -> bool:
    return type(cell) is float or not (is_blank(cell) or one_cell.is_label(cell) or isinstance(cell, datetime.date))


def is_year_or_date(cell: Any) -> bool:
    """True for a year, a date, or the serial number of a month's last day, which is how hosts pass a date."""
    if words.is_period(cell):
        return True
    if not (one_cell.is_number(cell) and _RECENT_SERIALS[0] <= cell <= _RECENT_SERIALS[1] and cell % 1 == 0):
        return False
    day = date_from_serial(float(cell), "")
    return day.day == calendar.monthrange(day.year, day.month)[1]


def are_successive_periods(cells: Sequence[Any]) -> bool:
    """True for two or more successive years, or different month-ends, which are hardly ever amounts."""
    if len(cells) < 2 or not all(map(is_year_or_date, cells)) or len(set(cells)) < len(cells):
        return False
    years = [cell for cell in cells if words.is_year(cell)]
    return not years or (len(years) == len(cells) and max(years) - min(years) < len(years))


@dataclass(frozen=True)
class Listing:
    """A range seen with one risk per line. `lines` are its rows or, if `is_across`, its columns."""

    grid: Grid
    name: str
    is_across: bool
    lines: Grid
    name_column: int
    names_come_first: bool

    @classmethod
    def of(cls, grid: Grid, name: str, *, is_across: bool) -> "Listing | None":
        """None if, seen this way, the figures have no names beside them."""
        lines = transposed(grid) if is_across else grid
        figured = [line for line in lines if any(map(_is_figure, line))][:_SAMPLE]
        if not figured:
            return None
        columns = transposed(figured)
        named = [j for j, column in enumerate(columns) if 2 * sum(map(is_name, column)) > len(column)]
        with_figures = [j for j, column in enumerate(columns) if j not in named and any(map(_is_figure, column))]
        if not named or not with_figures:
            return None
        before = [j for j in named if j < with_figures[0]] or [j for j in named if j < with_figures[-1]]
        if not before and len(figured) < 2:
            return None
        best = max(before or named, key=lambda j: _merit(columns[j])) if len(named) > 1 else named[0]
        return cls(grid, name, is_across, lines, best, bool(before))

    def place(self, line: int, column: int) -> str:
        return place(self.name, self.grid, *((column, line) if self.is_across else (line, column)))

    def beside(self, line: int) -> list[Any]:
        """The filled cells of a line, without its name."""
        return [cell for j, cell in enumerate(self.lines[line]) if j != self.name_column and not is_blank(cell)]

    def names_after(self, line: int) -> list[str]:
        """The names below a line that stand beside figures or blanks, not beside text."""
        cells = ((i, self.lines[i][self.name_column]) for i in range(line + 1, len(self.lines))[:_SAMPLE])
        return [
            cell
            for i, cell in cells
            if is_name(cell) and not words.is_remark_heading(cell) and not holds_text(self.beside(i))
        ]

    def first_risk_line(self) -> int:
        """The line after any titles and headings."""
        top = 0
        for i in range(len(self.lines)):
            if self._is_heading(i):
                top = i + 1
            elif any(map(_is_figure, self.beside(i))):
                break
        return top

    def _is_heading(self, line: int) -> bool:
        # Any other text could be a risk, whose figure would be lost unseen.
        label, cells = self.lines[line][self.name_column], self.beside(line)
        figures = [cell for cell in cells if _is_figure(cell)]
        if not figures:
            are_distinct_names = len(cells) > 1 and all(map(is_name, cells)) and len(set(cells)) == len(cells)
            return (
                words.is_caption(label)
                or (is_blank(label) and not any(map(words.is_placeholder, cells)) and bool(cells))
                or any(map(words.heads_figures, cells))
                or (are_distinct_names and not any(map(words.is_almost_a_number, cells)) and not self._is_risk(label))
            )
        if all(map(is_year_or_date, figures)) and (is_blank(label) or words.is_caption(label)):
            return True
        if are_successive_periods(figures):
            return not self._is_risk(label)
        if len(figures) == 1 and words.is_recent_year(figures[0]) and words.is_case(label):
            return True
        return self._is_numbering(line, figures)

    def _is_numbering(self, line: int, figures: list[Any]) -> bool:
        """Whether a line of figures numbers the scenarios. A caption beside any other figures is an error."""
        label = self.lines[line][self.name_column]
        if self.is_across and words.is_case(label) and counts_rows(figures):
            return True
        if not words.is_caption(label) or len(self.lines) == 1:
            return False
        is_count = figures in ([1], [1, 2]) or counts_rows(figures) or (words.is_time(label) and _is_whole(figures[0]))
        if self.is_across and (is_count or (line == 0 and name_key(label) in _CORNERS)):
            return True
        raise InputError(
            f'{self.place(line, self.name_column)} is "{label}", which looks like a heading but has a figure; leave '
            "it out, or rename it if it is a risk."
        )

    @staticmethod
    def _is_risk(label: Any) -> bool:
        return isinstance(label, str) and bool(matrices_with(label))

    def risk_lines(self, top: int) -> list[int]:
        """The lines from `top` on, without blank ones, remarks, units and years."""
        kept = []
        for i in range(top, len(self.lines)):
            label = self.lines[i][self.name_column]
            if is_blank(label):
                if (cells := self.beside(i)) and not holds_text(cells):
                    kept.append(i)
            elif self._is_remark(i) or (words.is_caption(label) and self._is_heading(i)):
                warn(f'"{label}" in {self.name} is not a risk, and was left out.')
            else:
                kept.append(i)
        return kept

    def _is_remark(self, line: int) -> bool:
        # "Notes" beside figures alone may be a class of assets.
        cells = self.beside(line)
        return words.is_remark_heading(self.lines[line][self.name_column]) and not (
            cells and all(map(_is_figure, cells))
        )

    def label(self, line: int) -> str:
        """A line's name. A total may be marked in another column of text."""
        cell = self.lines[line][self.name_column]
        for other in self.lines[line][: self.name_column + 2]:
            if other is not cell and words.is_total(other) and not self._is_risk(cell) and not words.is_total(cell):
                return str(other).strip()
        if not one_cell.is_label(cell):
            one_cell.refuse_error(cell, self.place(line, self.name_column))
            raise InputError(
                f"{self.place(line, self.name_column)} is {one_cell.shown(cell)}, but the other figures have names "
                "there; name every figure, and leave out any total."
            )
        return str(cell).strip()

    def figure_columns(self, top: int, lines: Sequence[int], *, keep_blank: bool) -> list[int]:
        """The columns with the figures of `lines`. `keep_blank` keeps blank ones after the first, as scenarios."""
        width, filled, blank, text = len(self.lines[0]), [], [], []
        for j in range(width):
            headings, cells = [line[j] for line in self.lines[:top]], [self.lines[i][j] for i in lines]
            if j == self.name_column:
                continue
            if all(map(is_blank, cells)):
                blank.append(j)
            elif any(map(words.is_remark_heading, headings)) and not (self.is_across and all(map(_is_figure, cells))):
                warn(f"The remarks in {self.name} were left out.")
            elif holds_text(cells) and not any(map(words.heads_figures, headings)):
                if len(units := {name_key(cell) for cell in cells if words.is_unit(cell)}) > 1:
                    raise InputError(f"{self.name} has figures in {len(units)} different units; convert them to one.")
                text.append(j)
            elif not self._holds_numbering(j, headings, cells):
                filled.append(j)
        derived = [j for j in filled if any(words.is_derived_heading(line[j]) for line in self.lines[:top])]
        if 0 < len(derived) < len(filled) and not self.is_across:
            warn(f"The shares or changes in {self.name} were left out.")
            filled = [j for j in filled if j not in derived]
        if not filled:
            return text[-1:] or [j for j in blank if j > self.name_column][:1] or blank[:1]
        if self.names_come_first and filled[0] < self.name_column:
            raise InputError(f"{self.name} has figures on both sides of its names; select the names and one side.")
        if self.is_across:
            # A scenario keeps its place among the results, even if it is blank or faulty.
            is_table = len(filled) > 1 or filled[0] == self.name_column + 1
            between = [j for j in text if filled[0] < j < filled[-1]]
            return sorted(filled + between + [j for j in blank if keep_blank and is_table and j > self.name_column])
        dated = [j for j in blank if any(is_year_or_date(line[j]) for line in self.lines[:top])]
        return sorted({*filled, *dated, *(j for j in blank if filled[0] < j < filled[-1])})

    def _holds_numbering(self, column: int, headings: list[Any], cells: list[Any]) -> bool:
        filled = [cell for cell in cells if not is_blank(cell)]
        if not self.is_across and any(words.is_identifier(cell) and not words.is_period(cell) for cell in headings):
            return not any(map(is_year_or_date, headings)) and all(map(_is_whole, filled))
        is_numbering = counts_rows(filled) or filled == [1, 2] or all(map(is_year_or_date, filled))
        return self.names_come_first and column < self.name_column and is_numbering


def _is_whole(cell: Any) -> bool:
    return not one_cell.is_number(cell) or cell % 1 == 0


def _merit(cells: list[Any]) -> tuple[bool, bool, int]:
    """Which of several columns of text holds the names. Of equals, the first is taken."""
    labels = [cell for cell in cells if is_name(cell)]
    are_words = not any(map(words.is_code, labels)) and not all(map(words.is_case, labels))
    return len(set(labels)) == len(labels), are_words, sum(bool(matrices_with(label)) for label in labels)


def find_listing(grid: Grid, name: str, *, scenarios: bool) -> tuple[Listing | None, bool]:
    """The range with its risks' direction settled, or None if it has no names; and whether that was a guess."""
    down, across = (Listing.of(grid, name, is_across=way) for way in (False, True))
    if down and across and down.names_come_first != across.names_come_first:
        return (down if down.names_come_first else across), False
    if not (down and across):
        return down or across or _without_figures(grid, name), False
    rows, columns = down.names_after(across.name_column), across.names_after(down.name_column)
    corner = grid[across.name_column][down.name_column]
    if len(columns) < 2:
        are_cases = scenarios and words.is_scenario_caption(corner) and all(map(words.is_case, rows))
        return (across if are_cases else down), False
    if len(rows) < 2:
        return (down if all(map(words.is_case, columns)) else across), False
    if words.is_scenario_caption(corner) and not _most(columns, words.is_case):
        return across, False
    runs_down, runs_across = (
        _most(risks, matrices_with) or _most(others, words.is_case)
        for risks, others in ((rows, columns), (columns, rows))
    )
    if runs_down != runs_across:
        return (down if runs_down else across), False
    return (down if words.is_risk_caption(corner) else across), True


def _most(labels: list[str], rule: Any) -> bool:
    return 2 * sum(bool(rule(label)) for label in labels) > len(labels)


def _without_figures(grid: Grid, name: str) -> Listing | None:
    """Names whose figures are all blank, or all faulty."""
    if any(_is_figure(cell) for row in grid for cell in row):
        return None
    if len(grid[0]) == 2 and any(is_name(row[0]) for row in grid[1:] or grid):
        return Listing(grid, name, False, grid, 0, True)
    return Listing(grid, name, True, transposed(grid), 0, True) if len(grid) > 1 and is_name(grid[0][-1]) else None
