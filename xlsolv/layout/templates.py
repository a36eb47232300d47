"""A template, and how it is built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from ..files.options import ReadOptions
from ..files.tables import read_table_file
from ..hosts.headless import Workbook
from ..hosts.templates import installed_template, installed_templates
from ..sheet import Table
from .book import Book
from .checks import FAIL
from .fitting import fit
from .refs import Ref
from .writer import write_book


@dataclass(frozen=True)
class DataFile:
    """The file of `xlsolv new --data`, and how the user says it is to be read."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)

    def table(self) -> Table:
        return read_table_file(self.path, self.options)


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

    def book(self, data: DataFile | None = None) -> Book:
        book = shipped = self._unfinished(data)
        watches_inputs = any(row.depends_on is None or row.depends_on for row in book.checks.comparisons)
        if data and watches_inputs and not book.checks.printed_with_data:
            shipped = self._unfinished(None)
        book.finish({each.ref.name: each for each in shipped.names.inputs})
        return book

    def build(self, data: DataFile | None = None) -> Built:
        book = self.book(data)
        workbook = self._calculated(book)
        changes = [fit(sheet.grid, partial(_value, workbook, sheet.grid.name)) for sheet in book.sheets]
        return Built(book, self._calculated(book) if any(changes) else workbook)

    def _calculated(self, book: Book) -> Workbook:
        workbook = Workbook.from_bytes(write_book(book), f"{self.name}.xlsx")
        workbook.calculate()
        return workbook

    def _unfinished(self, data: DataFile | None) -> Book:
        book = Book(self.title, self.subtitle)
        self.lay_out(book, data)
        return book


def _value(workbook: Workbook, sheet: str, row: int, column: int) -> Any:
    return workbook.value(sheet, row + 1, column + 1)


def all_templates() -> Mapping[str, Template]:
    """The `TEMPLATE` of each module and subpackage of each entry point's package, in alphabetical order."""
    return cast(Mapping[str, Template], installed_templates())


def find_template(name: str) -> Template:
    return cast(Template, installed_template(name))
