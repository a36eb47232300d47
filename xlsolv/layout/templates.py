"""A template, and how it is built."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, cast

from ..errors import CollectWarnings, FileError, InputError, warn
from ..files.options import ReadOptions
from ..files.tables import read_table_file
from ..hosts.headless import Workbook
from ..hosts.templates import installed_template, installed_templates
from ..sheet import Table
from .book import Book
from .checks import FAIL
from .fitting import fit
from .grid import Input
from .old_cells import is_from_template
from .refs import Ref
from .saved import Saved
from .writer import write_book

_MOST_WARNINGS = 10


@dataclass(frozen=True)
class DataFile:
    """The file of `xlsolv new --data`, and how the user says it is to be read."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)

    def table(self) -> Table:
        return read_table_file(self.path, self.options)

    def is_from_template(self) -> bool:
        """With --sheet, the user means a table on one of its sheets."""
        return self.options.sheet is None and is_from_template(self.path)


@dataclass(frozen=True)
class Built:
    """A template's layout, and the calculated workbook."""

    book: Book
    workbook: Workbook

    def values(self, ref: Ref) -> list[Any]:
        """The values of `ref`, row by row."""
        return [_value(self.workbook, ref.sheet, row, column) for row, column in ref.cells()]

    def check_rows(self) -> list[tuple[str, Any]]:
        """The label and the status of each check."""
        return [
            row
            for status in self.book.statuses
            for row in zip(self.values(replace(status, left=0)), self.values(status), strict=True)
        ]

    def failed_checks(self) -> list[str]:
        return [label for label, status in self.check_rows() if status == FAIL or not isinstance(status, str)]


@dataclass(frozen=True)
class Template:
    """`lay_out` fills the book: with the template's own example, or from the file. `data_help` describes that."""

    name: str
    title: str
    subtitle: str
    lay_out: Callable[[Book, DataFile | None], None]
    data_help: str

    def book(self, data: DataFile | None = None, *, blank: bool = False) -> Book:
        """`data` is a table, or a workbook that was made from this template. A `blank` book has no examples."""
        return self._finished(data, blank, ())

    def build(self, data: DataFile | None = None, *, blank: bool = False) -> Built:
        book = self.book(data, blank=blank)
        workbook = self._calculated(book)
        # On the template's own example, the functions' warnings are for its author to explain.
        warnings = workbook.warnings[:_MOST_WARNINGS] if data and not book.explains_function_warnings else []
        changes = [fit(sheet.grid, partial(_value, workbook, sheet.grid.name)) for sheet in book.sheets]
        if warnings:
            fitted, book = book, self._finished(data, blank, warnings)
            for sheet, model in zip(book.sheets[1:-1], fitted.sheets[1:-1], strict=True):
                sheet.grid.widths, sheet.grid.heights = model.grid.widths, model.grid.heights
            book.sheets[-1].grid.widths = fitted.sheets[-1].grid.widths
        return Built(book, self._calculated(book) if warnings or any(changes) else workbook)

    def _calculated(self, book: Book) -> Workbook:
        workbook = Workbook.from_bytes(write_book(book), f"{self.name}.xlsx")
        workbook.calculate()
        return workbook

    def _finished(self, data: DataFile | None, is_blank: bool, warnings: Sequence[str]) -> Book:
        if data and is_blank:
            raise InputError("A blank workbook holds no data; leave out --blank or --data.")
        saved = self._saved(data.path) if data and data.is_from_template() else None
        book = Book(self.title, self.subtitle, template_name=self.name, saved=saved, is_blank=is_blank)
        with CollectWarnings(for_sheet=True) as messages:
            self.lay_out(book, None if saved else data)
        messages += saved.losses() if saved else []
        for message in messages:
            warn(message)
        own = [message.replace(str(data.path), data.path.name) if data else message for message in messages]
        book.warnings = list(dict.fromkeys([*(saved.earlier_warnings() if saved else []), *own]))

        shipped = inputs = {each.ref.name: each for each in book.names.inputs}
        watches_inputs = any(row.depends_on is None or row.depends_on for row in book.checks.comparisons)
        if (data or is_blank) and (watches_inputs or any(each.is_example for each in inputs.values())):
            shipped = self._shipped_inputs
        book.finish(shipped, warnings=warnings)
        return book

    @cached_property
    def _shipped_inputs(self) -> dict[str, Input]:
        book = Book(self.title, self.subtitle)
        with CollectWarnings(for_sheet=True):
            self.lay_out(book, None)
        return {each.ref.name: each for each in book.names.inputs}

    def _saved(self, path: Path) -> Saved:
        saved = Saved(path, {name: each.values for name, each in self._shipped_inputs.items()})
        others = [each.name for each in all_templates().values() if each.title == saved.title != self.title]
        if others:
            raise FileError(f"{path} was made from the template {others[0]}; run xlsolv new {others[0]} --data on it.")
        if not any(name in saved for name in self._shipped_inputs):
            raise FileError(f"{path} has none of the inputs of {self.name}. To read a table in it, give --sheet.")
        return saved


def _value(workbook: Workbook, sheet: str, row: int, column: int) -> Any:
    return workbook.value(sheet, row + 1, column + 1)


def all_templates() -> Mapping[str, Template]:
    """The `TEMPLATE` of each module and subpackage of each entry point's package, in alphabetical order."""
    return cast(Mapping[str, Template], installed_templates())


def find_template(name: str) -> Template:
    return cast(Template, installed_template(name))
