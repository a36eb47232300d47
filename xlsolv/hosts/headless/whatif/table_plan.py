"""The scenarios of a user's table: which cells its headings name, and what each row puts in them."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from ....errors import InputError, XlsolvError, warn
from ....inputs import one_cell
from ....inputs.columns import without_remarks
from ....inputs.names import listed, name_key
from ....sheet import Table
from ..addresses import Place
from .columns import Column, columns_named
from .narrowing import NarrowedWorkbook
from .percentages import Percentage, as_factor, is_relative, scaled
from .plan import Entries
from .quantities import Quantity, quantities

_TITLE_HEADINGS = ("scenario", "scenarios", "name", "case", "label", "description", "id")
_UNDERTAKING_HEADINGS = ("undertaking", "entity", "company")
_HEADING = re.compile(r"(.*?)\s*([*×+]?)", re.DOTALL)
_MARKS_OF_AN_INPUT = re.compile(r"[!\[]|[*×+]$")
_MULTIPLY = "*"
_OPERATIONS = ("", "*", "+")


@dataclass(frozen=True)
class _Heading:
    position: int
    name: str
    operation: str
    places: list[Place]

    def __str__(self) -> str:
        return f"{self.name} {self.operation}".strip()


class TablePlan:
    """A blank cell keeps the base's value, unless each row is an undertaking of its own."""

    def __init__(self, workbook: NarrowedWorkbook, table: Table) -> None:
        self._workbook = workbook
        self._table = table = self._without_remarks(table)
        self._title = self._title_of(table)
        headings = [self._heading(j) for j in range(len(table.header)) if j != self._title]
        self._refuse_repeats(headings)
        self._headings = sorted(headings, key=lambda heading: _OPERATIONS.index(heading.operation))
        self.held = {place: workbook.constant(place) for heading in headings for place in heading.places}
        self._quantities = quantities(workbook, self.held)
        # The results show the value that a cell ends up with, however many columns change it.
        self._shown: dict[Place | int, list[_Heading]] = {}
        for heading in headings:
            key = heading.places[0] if len(heading.places) == 1 else heading.position
            self._shown.setdefault(key, []).append(heading)
        self.columns = [
            Column(first.name, key) if isinstance(key, Place) else Column(str(first), None)
            for key, (first, *_) in self._shown.items()
        ]
        undertaking = next((each for each in headings if name_key(each.name) in _UNDERTAKING_HEADINGS), None)
        self._undertaking = undertaking if self._title is None else None
        self._inherited = self._amounts_without_column() if self._undertaking else []
        if self._undertaking:
            self._title = self._undertaking.position
            warn(f"{table.name} has one row per undertaking, so a blank amount is zero, not the base value.")

    def _heading(self, position: int) -> _Heading:
        numbers = self._table.column_numbers
        where = f"{self._table.name}, column {numbers[position] if numbers else position + 1}"
        text = one_cell.text(self._table.header[position], f"The heading of {where},")
        name, operation = _HEADING.fullmatch(text).groups()  # type: ignore[union-attr]
        may_be_title = position == 0 and self._title is None
        try:
            columns = columns_named(self._workbook, name)
            if len(columns) > 1 and not operation:
                raise InputError(
                    f"{name} has several cells; give each a column, from {columns[0].name} to {columns[-1].name}. "
                    f'To change them all, head the column "{name} *" or "{name} +".'
                )
            places = [self._workbook.input_cells(str(column.place or name))[0] for column in columns]
        except XlsolvError as error:
            hint = ' If the column names the scenarios, head it "scenario".' * may_be_title
            raise InputError(f"{where}: {error}{hint}") from None
        return _Heading(position, name, operation.replace("×", _MULTIPLY), places)

    def _without_remarks(self, table: Table) -> Table:
        """Text under a heading that is, or is close to, a name of the workbook is an input and never a remark."""
        book, headings = self._workbook, {j: cell for j, cell in enumerate(table.header) if isinstance(cell, str)}
        names = [*map(name_key, book.inputs)]
        title = self._title_of(table)
        known = [
            heading
            for j, heading in headings.items()
            if j == title
            or _MARKS_OF_AN_INPUT.search(heading)
            or heading in book
            or get_close_matches(name_key(heading), names, 1, 0.8)
        ]
        return without_remarks(table, known, any_text=True)

    def _title_of(self, table: Table) -> int | None:
        """The column that names the scenarios."""
        for j, heading in enumerate(table.header):
            is_title = isinstance(heading, str) and name_key(heading) in _TITLE_HEADINGS
            if (heading is None and j == 0) or (is_title and heading not in self._workbook):
                return j
        return None

    def _refuse_repeats(self, headings: list[_Heading]) -> None:
        if not headings:
            raise InputError(f"{self._table.name} has no column of inputs; head each with a defined name.")
        seen: dict[tuple[str, tuple[Place, ...]], _Heading] = {}
        for heading in headings:
            earlier = seen.setdefault((heading.operation, tuple(heading.places)), heading)
            if earlier is not heading:
                raise InputError(f'{self._table.name}: "{earlier}" and "{heading}" are the same cell.')

    def _amounts_without_column(self) -> list[str]:
        book = self._workbook
        named = {cells[0]: name for name in book.inputs if len(cells := book.cells(name)) == 1}
        filled = [place for place in named if place not in self.held and type(book.constant(place)) is float]
        kinds = quantities(book, filled)
        return [named[place] for place in filled if book.constant(place) and kinds[place] is Quantity.AMOUNT]

    def __len__(self) -> int:
        return len(self._table.rows)

    def name(self, index: int) -> str:
        title = None if self._title is None else self._table.rows[index][self._title]
        return f"{title:.15g}" if type(title) is float else str(title or f"Row {self._table.row_numbers[index]}")

    def shown(self, index: int | None, *, is_refused: bool = False) -> list[Any]:
        return [
            self._workbook.constant(key) if isinstance(key, Place) and not is_refused else self._given(index, headings)
            for key, headings in self._shown.items()
        ]

    def _given(self, index: int | None, headings: list[_Heading]) -> Any:
        cells = [] if index is None else [self._table.rows[index][heading.position] for heading in headings]
        cell = next((cell for cell in cells if cell is not None), None)
        return str(cell) if isinstance(cell, Percentage) else cell

    def entries(self, index: int, not_zero: Collection[Place]) -> Entries:
        entries, row = Entries(), self._table.rows[index]
        for heading in self._headings:
            cell, first = row[heading.position], heading.places[0]
            if cell is None:
                if self._undertaking and not heading.operation and self._quantities[first] is Quantity.AMOUNT:
                    entries.cells[first] = (heading.name, None)
                continue
            one_cell.refuse_error(cell, heading.name)
            if heading.operation:
                self._change(heading, cell, entries, not_zero)
            elif not isinstance(cell, Percentage):
                is_boolean = isinstance(cell, str) and cell.upper() in ("TRUE", "FALSE")
                entries.cells[first] = (heading.name, cell.upper() == "TRUE" if is_boolean else cell)
            elif is_relative(cell, self._quantities[first], heading.name, entries.notes):
                self._apply(heading, 1 + cell.value, 0, entries, not_zero)
            else:
                entries.cells[first] = (heading.name, cell.value)
        if self._inherited and self._is_another_undertaking(row):
            entries.notes.append(f"It shares the base's {listed(self._inherited, 'and')}, which have no column.")
        return entries

    def _is_another_undertaking(self, row: list[Any]) -> bool:
        return bool(self._undertaking and row[self._undertaking.position] != self.held[self._undertaking.places[0]])

    def _change(self, heading: _Heading, cell: Any, entries: Entries, not_zero: Collection[Place]) -> None:
        if not isinstance(cell, Percentage):
            number = one_cell.number(cell, f'The cell under "{heading}"')
            factor, term = (number, 0.0) if heading.operation == _MULTIPLY else (1.0, number)
        elif heading.operation == _MULTIPLY:
            factor, term = as_factor(cell, heading.name, entries.notes), 0
        elif any(self._quantities[place] is Quantity.AMOUNT for place in heading.places):
            factor, term = 1 + cell.value, 0
        else:
            factor, term = 1, cell.value
            if self._quantities[heading.places[0]] is Quantity.UNKNOWN:
                entries.notes.append(
                    f'{cell.value:.10g} was added to {heading.name}. To scale it, use "{heading.name} *".'
                )
        self._apply(heading, factor, term, entries, not_zero)

    def _apply(
        self, heading: _Heading, factor: float, term: float, entries: Entries, not_zero: Collection[Place]
    ) -> None:
        """In a range, the blanks and the labels stay as they are."""
        name = heading.name
        for place in heading.places:
            old = entries.cells[place][1] if place in entries.cells else self.held[place]
            if type(old) is not float and len(heading.places) > 1:
                continue
            if old is None and place in not_zero:
                raise InputError(f"{name} is blank in the base, and a blank is not zero there; give the value itself.")
            if old is not None and type(old) is not float:
                raise InputError(f"{name} holds {one_cell.shown(old)}, which is not a number; give the value itself.")
            entries.cells[place] = (name, scaled(old or 0, factor, term) if old is not None or term else None)
