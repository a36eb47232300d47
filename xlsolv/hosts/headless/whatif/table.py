"""The results of scenarios as a table: each output beside its change from the base."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .columns import Column
from .scenarios import Result

NAMING_COLUMNS = ("scenario", "status")


@dataclass(frozen=True)
class ResultsTable:
    """Its columns depend on the base alone, so that they are the same for any scenarios.

    `is_chosen` says that the user asked for these outputs.
    """

    inputs: list[Column]
    outputs: list[Column]
    base: Result
    is_chosen: bool

    @cached_property
    def base_outputs(self) -> list[Any]:
        return self.base.outputs or []

    @cached_property
    def numeric(self) -> list[int]:
        """The outputs that have a change."""
        return [index for index, value in enumerate(self.base_outputs) if type(value) is float]

    def change(self, result: Result, index: int) -> float | None:
        value = result.outputs[index] if result.outputs else None
        return value - self.base_outputs[index] if type(value) is float else None

    @cached_property
    def headline(self) -> int | None:
        """The first number that was asked for, else the SCR."""
        return next((i for i in self.numeric if self.is_chosen or self.outputs[i].name.lower() == "scr"), None)

    @cached_property
    def order(self) -> list[int]:
        """The outputs as they are shown, with the headline first."""
        return sorted(range(len(self.outputs)), key=lambda index: index != self.headline)

    def position(self, index: int) -> int:
        """The column of an output, from 0."""
        before = self.order[: self.order.index(index)]
        return len(NAMING_COLUMNS) + len(self.inputs) + len(before) + len(set(before).intersection(self.numeric))

    @cached_property
    def header(self) -> list[str]:
        header = [*NAMING_COLUMNS, *(column.name for column in self.inputs)]
        for index in self.order:
            name = self.outputs[index].name
            header += [name, f"{name} change"] if index in self.numeric else [name]
        return [*header, "notes"]

    def row(self, result: Result) -> list[Any]:
        row = [result.name, status_of(result), *result.inputs]
        for index in self.order:
            row.append(result.outputs[index] if result.outputs else None)
            if type(self.base_outputs[index]) is float:
                row.append(self.change(result, index))
        return [*row, " ".join([*result.errors, *result.warnings]) or None]

    def rows(self, results: Iterable[Result]) -> Iterator[list[Any]]:
        """The header, the base, and a row per scenario."""
        yield self.header
        yield self.row(self.base)
        yield from map(self.row, results)


def status_of(result: Result) -> str:
    return "Refused" if result.outputs is None else "Error" if result.errors else "Warning" if result.warnings else "OK"
