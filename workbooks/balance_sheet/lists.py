"""Tables of inputs, described by their columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlsolv.layout import TEXT, Book, Choice, Ref, Sheet, Table, Text
from xlsolv.layout.rules import Rule

from .example import SOURCE

Rows = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Column:
    """Without `fmt`, words or amounts, according to the rule."""

    key: str
    heading: str
    rule: Rule
    note: str = ""
    fmt: str = ""


class InputTables:
    """Writes the tables, and keeps each column in `given` under its defined name: the table's name and its key."""

    def __init__(self, book: Book, given: dict[str, Ref], fmt: str) -> None:
        self._book, self._fmt, self.given = book, fmt, given
        self.lists: dict[str, Table] = {}

    def listed(
        self, sheet: Sheet, name: str, columns: Sequence[Column], rows: Rows, spare: int, source: str = SOURCE
    ) -> None:
        """A list with spare rows. A row may stop short of the last columns."""
        table = self.start_list(sheet, name, columns, rows, spare, source)
        self.enter(table, name, columns, rows, source)

    def start_list(
        self, sheet: Sheet, name: str, columns: Sequence[Column], rows: Rows, spare: int, source: str = SOURCE
    ) -> Table:
        first, saved = f"{name}_{columns[0].key}", self._book.saved
        count = saved.height(first) if saved else len(rows)
        self.lists[name] = sheet.table("", count, spare=spare, source=self._source(first, source))
        return self.lists[name]

    def labelled(
        self,
        sheet: Sheet,
        name: str,
        corner: str,
        labels: Sequence[str],
        columns: Sequence[Column],
        rows: Mapping[str, Any],
    ) -> None:
        """A table with a fixed row for each label."""
        table = sheet.table(corner, list(labels), source=self._source(f"{name}_{columns[0].key}", SOURCE))
        self.enter(table, name, columns, [rows.get(label, ()) for label in labels])

    def enter(self, table: Table, name: str, columns: Sequence[Column], rows: Rows, source: str = SOURCE) -> None:
        blank_rows = [()] * (len(table.labels) - len(rows))
        for j, column in enumerate(columns):
            values = [row[j] if j < len(row) else None for row in (*rows, *blank_rows)]
            is_example = source == SOURCE and any(value is not None for value in values)
            self.given[f"{name}_{column.key}"] = table.input(
                column.heading,
                None if self._book.saved else values,
                name=f"{name}_{column.key}",
                unit=column.note,
                rule=column.rule,
                fmt=column.fmt or (TEXT if isinstance(column.rule, (Text, Choice)) else self._fmt),
                example=is_example,
            )

    def _source(self, name: str, source: str) -> str:
        saved = self._book.saved
        is_own = self._book.is_blank or (saved is not None and not saved.is_example(name))
        return "Your own figures" if is_own else source
