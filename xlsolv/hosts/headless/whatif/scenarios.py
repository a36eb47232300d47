"""Running a table of scenarios through one workbook."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....errors import DomainError, InputError, NotFoundError, XlsolvError
from ....inputs import one_cell
from ....inputs.names import name_key
from ....sheet import CellError, Table
from ..addresses import Place
from ..audit import CHECK_NAMES, checks_of
from ..model import Value
from ..parts.formats import GENERAL
from ..typed import enter
from .narrowing import NarrowedWorkbook

MAX_SCENARIOS = 100_000
MAX_OUTPUTS = 2_000
MAX_RESULT_CELLS = 2_000_000

_TITLE_HEADINGS = ("scenario", "scenarios", "name", "case", "label", "description", "id")
_ELEMENT = re.compile(r"(.+)\[\s*([0-9]{1,7})\s*(?:[,;]\s*([0-9]{1,7})\s*)?\]")
_MOST_REASONS = 3


@dataclass(frozen=True)
class Column:
    """A cell of the workbook under the user's name for it. `place` is None for a name that stands for a formula."""

    name: str
    place: Place | None


@dataclass(frozen=True)
class Result:
    """A scenario that was refused has no outputs."""

    name: str
    inputs: list[Any]
    outputs: list[Value] | None
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class WhatIf:
    """The table's columns are inputs, but for one that may name the scenarios. A blank cell keeps the base's value."""

    def __init__(self, workbook: NarrowedWorkbook, table: Table, outputs: Sequence[str] = ()) -> None:
        self.workbook, self._table = workbook, table
        self._title = next((j for j, heading in enumerate(table.header) if self._is_title(j, heading)), None)
        self._positions = [j for j in range(len(table.header)) if j != self._title]
        self._places = [self._input_cell(j) for j in self._positions]
        self.inputs = [
            Column(str(table.header[j]).strip(), at) for j, at in zip(self._positions, self._places, strict=True)
        ]
        self.outputs = self._output_columns(outputs)
        self._check_size()
        self._held = {place: workbook.constant(place) for place in self._places}
        self._known: set[str] = set()
        self.base = self._result("Base")
        self._known = {*map(str, workbook.problems), *workbook.warnings}
        workbook.narrow([str(column.place or column.name) for column in self.outputs], self._places)

    def _is_title(self, position: int, heading: Any) -> bool:
        if heading is None:
            return position == 0
        return isinstance(heading, str) and name_key(heading) in _TITLE_HEADINGS and heading not in self.workbook

    def _cells(self, name: str) -> list[Column]:
        """Each cell of a name. Those of a range are name[1], name[2], ..., or name[1,2] for row 1, column 2."""
        element = None if name in self.workbook else _ELEMENT.fullmatch(name)
        places = self.workbook.cells(element[1] if element else name)
        if not element and len(places) < 2:
            return [Column(name, places[0] if places else None)]
        top, left = places[0][1:] if places else (0, 0)
        is_vector = len({place.row for place in places}) == 1 or len({place.column for place in places}) == 1
        by_index = {
            f"{index}" if is_vector else f"{place.row - top + 1},{place.column - left + 1}": place
            for index, place in enumerate(places, 1)
        }
        if not element:
            return [Column(f"{name}[{index}]", place) for index, place in by_index.items()]
        index = ",".join(str(int(number)) for number in element.groups()[1:] if number)
        if index not in by_index:
            ends = [f"{element[1]}[{key}]" for key in by_index]
            raise NotFoundError(f"There is no {name}" + (f"; use {ends[0]} to {ends[-1]}." if ends else "."))
        return [Column(name, by_index[index])]

    def _input_cell(self, position: int) -> Place:
        where = f"{self._table.name}, column {position + 1}"
        name = one_cell.text(self._table.header[position], f"The heading of {where},")
        try:
            first, *others = self._cells(name)
            if others:
                raise InputError(
                    f"{name} has several cells; give each a column, from {first.name} to {others[-1].name}."
                )
            return self.workbook.input_cells(str(first.place or name))[0]
        except XlsolvError as error:
            hint = ' If the column names the scenarios, head it "scenario".' * (position == 0 and self._title is None)
            raise InputError(f"{where}: {error}{hint}") from None

    def _output_columns(self, asked: Sequence[str]) -> list[Column]:
        if asked:
            columns = [column for name in dict.fromkeys(asked) for column in self._cells(name.strip())]
        else:
            names = [name for name in self.workbook.outputs if name.lower() not in CHECK_NAMES]
            columns = [Column(name, cells[0]) for name in names if len(cells := self.workbook.cells(name)) == 1]
        if not columns:
            raise InputError(f"{self.workbook.name} has no named formula cell; say which cells you want with --get.")
        return columns

    def _check_size(self) -> None:
        if not self.inputs:
            raise InputError(f"{self._table.name} has no column of inputs; head each with a defined name.")
        seen: dict[Place | None, str] = {}
        for column in self.inputs:
            if column.place in seen:
                raise InputError(f'{self._table.name}: "{seen[column.place]}" and "{column.name}" are the same cell.')
            seen[column.place] = column.name
        count, width = len(self._table.rows), len(self.inputs) + 2 * len(self.outputs)
        for size, limit, unit in (
            (count, MAX_SCENARIOS, "scenarios"),
            (len(self.inputs) + len(self.outputs), MAX_OUTPUTS, "inputs and outputs"),
            (count * width, MAX_RESULT_CELLS, "cells"),
        ):
            if size > limit:
                raise DomainError(
                    f"The results would have {size:,} {unit}; the limit is {limit:,}. "
                    "Split the scenarios, or ask for fewer outputs with --get."
                )

    def _read_outputs(self) -> list[Value]:
        book = self.workbook
        values = [book.value(*column.place) if column.place else book.get(column.name) for column in self.outputs]
        for column, value in zip(self.outputs, values, strict=True):
            if isinstance(value, list):
                raise InputError(f"{column.name} stands for an array; ask for cells that show it.")
        return values

    def number_formats(self) -> list[str]:
        """Those of the inputs' cells, and then of the outputs'."""
        places = [column.place for column in (*self.inputs, *self.outputs)]
        codes = iter(self.workbook.number_formats([place for place in places if place]))
        return [next(codes) if place else GENERAL for place in places]

    def __len__(self) -> int:
        return len(self._table.rows)

    def restore(self, but: Container[Place] = ()) -> None:
        """Put the base's inputs back."""
        for place in self._places:
            if place not in but:
                self.workbook.set(str(place), self._held[place])

    def run(self, index: int) -> Result:
        row = self._table.rows[index]
        title = None if self._title is None else row[self._title]
        name = f"{title:.15g}" if type(title) is float else str(title or f"Row {self._table.row_numbers[index]}")
        cells = [row[position] for position in self._positions]
        given = zip(self.inputs, self._places, cells, strict=True)
        entries = {place: (column.name, _as_entered(cell)) for column, place, cell in given if cell is not None}
        self.restore(but=entries)
        try:
            for column_name, cell in entries.values():
                one_cell.refuse_error(cell, column_name)
            enter(self.workbook, entries, self._held)
            return self._result(name)
        except XlsolvError as error:
            return Result(name, cells, None, [str(error)])

    def _result(self, name: str) -> Result:
        """A problem that the base has too is only a warning, as long as it leaves the outputs standing."""
        book, outputs = self.workbook, self._read_outputs()
        problems = [*map(str, book.problems)]
        errors = [text for text in problems if text not in self._known]
        if not errors and any(isinstance(value, CellError) for value in outputs):
            errors = problems or ["An output is #N/A."]
        if not errors and (checks := checks_of(book)) and not checks.passed:
            errors = [checks.summary]
        warnings = [text for text in book.warnings if text not in self._known]
        warnings += [f"As in the base, {text}" for text in problems if not errors]
        inputs = [*map(book.constant, self._places)]
        return Result(name, inputs, outputs, errors[:_MOST_REASONS], warnings[:_MOST_REASONS])


def loaded(content: bytes, name: str, saved_links: bool, table: Table, outputs: Sequence[str]) -> WhatIf:
    return WhatIf(NarrowedWorkbook.from_bytes(content, name, saved_links=saved_links), table, outputs)


def _as_entered(cell: Any) -> Any:
    return cell.upper() == "TRUE" if isinstance(cell, str) and cell.upper() in ("TRUE", "FALSE") else cell
