"""Running scenarios through one workbook."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

from ....errors import CollectWarnings, DomainError, InputError, XlsolvError
from ....inputs.one_cell import is_label
from ....sheet import CellError, Table
from ..addresses import Place
from ..audit import CHECK_NAMES, checks_of
from ..model import Value
from ..parts.formats import GENERAL
from ..typed import enter
from .columns import Column, columns_named
from .narrowing import NarrowedWorkbook
from .plan import Plan
from .table_plan import TablePlan
from .variation import Variation

MAX_SCENARIOS = 100_000
MAX_OUTPUTS = 2_000
MAX_RESULT_CELLS = 2_000_000

NO_EFFECT = "The changed inputs move no output."
_MOST_REASONS = 3


@dataclass(frozen=True)
class Result:
    """A scenario that was refused has no outputs."""

    name: str
    inputs: list[Any]
    outputs: list[Value] | None
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class WhatIf:
    """`source` is a table of scenarios, or the fraction by which to vary each amount. `notes` are about reading it."""

    def __init__(self, workbook: NarrowedWorkbook, source: Table | float, outputs: Sequence[str] = ()) -> None:
        self.workbook = workbook
        with CollectWarnings() as notes:
            self.plan: Plan = TablePlan(workbook, source) if isinstance(source, Table) else Variation(workbook, source)
        self.notes = list(notes)
        self.inputs, self.outputs = list(self.plan.columns), self._output_columns(outputs)
        self._check_size()
        self.labels = [self._label(column) for column in self.outputs]
        self._held, self._touched = self.plan.held, set[Place]()
        self._known: set[str] = set()
        self.base = self._result("Base", None)
        self._known = {*map(str, workbook.problems), *workbook.warnings}
        # A caption may follow an input that no figure follows.
        values = self.base.outputs or []
        self._figures = [k for k, value in enumerate(values) if type(value) is float] or range(len(values))
        workbook.narrow([str(column.place or column.name) for column in self.outputs], self._held)
        blanks = [column.place for column in self.inputs if column.place and self._held[column.place] is None]
        self._not_zero = {place for place in blanks if self._moves_an_output(place, 0.0)}

    def _output_columns(self, asked: Sequence[str]) -> list[Column]:
        book = self.workbook
        if asked:
            columns = [column for name in dict.fromkeys(asked) for column in columns_named(book, name.strip())]
        else:
            names = [name for name in book.outputs if name.lower() not in CHECK_NAMES]
            columns = [Column(name, cells[0]) for name in names if len(cells := book.cells(name)) == 1]
        if not columns:
            raise InputError(f"{book.name} has no named formula cell; say which cells you want with --get.")
        return columns

    def _label(self, output: Column) -> str:
        """The text typed straight to the left of an output, or else its name."""
        place = output.place
        beside = place and place.column > 1 and self.workbook.constant(place._replace(column=place.column - 1))
        return " ".join(beside.split()) if isinstance(beside, str) and is_label(beside) else output.name

    def _check_size(self) -> None:
        count, width = len(self.plan), len(self.inputs) + 2 * len(self.outputs)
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
                raise InputError(f"{column.name} is an array formula, not a cell; ask for cells that show it.")
        return values

    def number_formats(self) -> list[str]:
        """Those of the inputs' cells, and then of the outputs'."""
        places = [column.place for column in (*self.inputs, *self.outputs)]
        codes = iter(self.workbook.number_formats([place for place in places if place]))
        return [next(codes) if place else GENERAL for place in places]

    def __len__(self) -> int:
        return len(self.plan)

    def restore(self, but: Container[Place] = ()) -> None:
        """Put the base's inputs back."""
        for place in [place for place in self._touched if place not in but]:
            self.workbook.set(str(place), self._held[place])
            self._touched.remove(place)

    def run(self, index: int) -> Result:
        name = self.plan.name(index)
        try:
            entries = self.plan.entries(index, self._not_zero)
            self.restore(but=entries.cells)
            self._touched.update(entries.cells)
            enter(self.workbook, entries.cells, self._held)
            result = self._result(name, index, entries.notes)
        except XlsolvError as error:
            return Result(name, self.plan.shown(index, is_refused=True), None, [str(error)])
        # Under --vary that is a finding, which the chart reports, and not a sign of a mistake.
        is_idle = isinstance(self.plan, TablePlan) and self._is_as_base(result.outputs or [])
        if is_idle and any(self.workbook.constant(place) != self._held[place] for place in entries.cells):
            result.warnings.append(NO_EFFECT)
        return result

    def _is_as_base(self, outputs: list[Value]) -> bool:
        base = self.base.outputs or []
        return all(outputs[k] == base[k] for k in self._figures)

    def _moves_an_output(self, place: Place, value: Value) -> bool:
        self.workbook.set(str(place), value)
        outputs = self._read_outputs()
        self.workbook.set(str(place), self._held[place])
        return not self._is_as_base(outputs)

    def idle_inputs(self, results: Sequence[Result]) -> list[str]:
        """The inputs that move no output on their own, though the scenarios that change them do."""
        self.restore()
        moved = [each for each in results if each.outputs and not each.errors and NO_EFFECT not in each.warnings]
        idle = []
        for k, column in enumerate(self.inputs):
            values = [each.inputs[k] for each in moved if each.inputs[k] != self.base.inputs[k]]
            numbers = [value for value in values if type(value) is float]
            if column.place and numbers:
                extremes = dict.fromkeys([max(numbers), min(numbers)])
                if not any(self._moves_an_output(column.place, value) for value in extremes):
                    idle.append(column.name)
        return idle

    def _result(self, name: str, index: int | None, notes: Sequence[str] = ()) -> Result:
        """A problem that the base has too is only a warning, as long as it does not affect the outputs."""
        book, outputs = self.workbook, self._read_outputs()
        problems = [*map(str, book.problems)]
        errors = [text for text in problems if text not in self._known]
        if not errors and any(isinstance(value, CellError) for value in outputs):
            errors = problems or ["An output is #N/A."]
        if not errors and (checks := checks_of(book)) and not checks.passed:
            errors = [checks.summary]
        warnings = [text for text in book.warnings if text not in self._known]
        warnings += [f"As in the base, {text}" for text in problems if not errors]
        return Result(
            name, self.plan.shown(index), outputs, errors[:_MOST_REASONS], [*notes, *warnings[:_MOST_REASONS]]
        )


def loaded(content: bytes, name: str, saved_links: bool, source: Table | float, outputs: Sequence[str]) -> WhatIf:
    return WhatIf(NarrowedWorkbook.from_bytes(content, name, saved_links=saved_links), source, outputs)
