"""Tables on a sheet: a header, then a record a row. Wholly blank rows are skipped."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..checks import Floats
from ..errors import InputError, XlsolvError
from . import one_cell
from .cells import Grid, as_grid, is_blank
from .names import index_by_name, listed, name_key
from .ranges import numbers_in

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    """`row_numbers` count from the top of the range, so that a message points at the user's own row."""

    name: str
    header: list[Any]
    rows: Grid
    row_numbers: list[int]

    def find(self, *headings: str) -> int | None:
        """The column under any of `headings`, whatever the case or spacing."""
        keys = set(map(name_key, headings))
        found = [j for j, cell in enumerate(self.header) if isinstance(cell, str) and name_key(cell) in keys]
        if len(found) > 1:
            raise InputError(f'{self.name} has two columns for "{headings[0]}"; keep one.')
        return found[0] if found else None

    def require(self, *headings: str) -> int:
        """The column under any of `headings`, which must be there."""
        column = self.find(*headings)
        if column is None:
            raise InputError(f'{self.name} has no column headed "{headings[0]}"; include its header row.')
        return column

    def refuse_other_columns(self, known: Sequence[str]) -> None:
        """A misspelt optional column must not pass for an absent one."""
        keys = set(map(name_key, known))
        for j, heading in enumerate(self.names()):
            if name_key(heading) not in keys:
                raise InputError(f'{self.name}, column {j + 1}, is headed "{heading}"; use {listed(known)}.')

    def place(self, row: int, column: int) -> str:
        """A cell of `rows`, for a message."""
        return f"{self.name}, row {self.row_numbers[row]}, column {column + 1},"

    def names(self, left: int = 0) -> tuple[str, ...]:
        """The headings from column `left` on, as distinct names."""
        names = tuple(self.headings(one_cell.text, left))
        index_by_name(names, f"The header of {self.name}")
        return names

    def headings(self, read_cell: Callable[[Any, str], T], left: int = 0) -> list[T]:
        """The headings from column `left` on, each read by a rule of `one_cell`."""
        return [
            read_cell(cell, f"The heading of {self.name}, column {j + 1},")
            for j, cell in enumerate(self.header[left:], left)
        ]

    def column(self, column: int, read_cell: Callable[[Any, str], T]) -> list[T]:
        """A column, each cell read by a rule of `one_cell`."""
        return [read_cell(row[column], self.place(i, column)) for i, row in enumerate(self.rows)]

    def optional_column(self, column: int | None, read_cell: Callable[[Any, str], T]) -> list[T | None]:
        """As `column`, with None for a blank cell, and for every row if the column is absent."""
        if column is None:
            return [None] * len(self.rows)
        return self.column(column, lambda cell, place: None if is_blank(cell) else read_cell(cell, place))

    def numbers(self, left: int = 0) -> Floats:
        """The numbers from column `left` on. A partly blank row is an error."""
        try:
            return numbers_in(self.rows, self.name, 0, left)
        except XlsolvError:
            # Read again for a message that counts the header and the skipped rows.
            for i, row in enumerate(self.rows):
                for j, cell in enumerate(row[left:], left):
                    one_cell.number(cell, self.place(i, j))
            raise


def read_table(value: Any, name: str, *, has_header: bool | None = True) -> Table:
    """A table. With `has_header` None, a first row is a header when it is all names."""
    numbered = [(number, row) for number, row in enumerate(as_grid(value, name), 1) if not all(map(is_blank, row))]
    if numbered and has_header is None:
        has_header = all(map(one_cell.is_label, numbered[0][1]))
    header = numbered.pop(0)[1] if numbered and has_header else []
    for j, cell in enumerate(header):
        one_cell.refuse_error(cell, f"The heading of {name}, column {j + 1},")
    if not numbered:
        raise InputError(f"{name} has no rows of data; select the whole table.")
    return Table(name, header, [row for _, row in numbered], [number for number, _ in numbered])
