"""Tables: a header, then one record per row. Wholly blank rows are skipped."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..checks import Floats
from ..errors import InputError, XlsolvError
from . import one_cell
from .cells import Grid, as_grid, is_blank
from .names import index_by_name, listed, name_key
from .numbers import numbers_in
from .words import is_caption, is_placeholder, is_remark_heading, is_unit

T = TypeVar("T")

_MOST_TITLES = 10


@dataclass(frozen=True)
class Table:
    """`row_numbers` and `column_numbers` count from the corner of the range, so that messages name the user's cell."""

    name: str
    header: list[Any]
    rows: Grid
    row_numbers: list[int]
    column_numbers: list[int] | None = None

    def cells(self, column: int) -> list[Any]:
        """A column as it stands."""
        return [row[column] for row in self.rows]

    def has_heading(self, column: int) -> bool:
        return bool(self.header) and not is_blank(self.header[column])

    def title(self, column: int) -> str:
        """A column's heading or number, for a message."""
        return one_cell.shown(self.header[column]) if self.has_heading(column) else f"column {self._number(column)}"

    def without_columns(self, columns: Collection[int]) -> "Table":
        if not columns:
            return self
        kept = [j for j in range(len(self.header or self.rows[0])) if j not in columns]
        return replace(
            self,
            header=self.header and [self.header[j] for j in kept],
            rows=[[row[j] for j in kept] for row in self.rows],
            column_numbers=list(map(self._number, kept)),
        )

    def without_rows(self, rows: Collection[int]) -> "Table":
        kept = [i for i in range(len(self.rows)) if i not in rows]
        return replace(self, rows=[self.rows[i] for i in kept], row_numbers=[self.row_numbers[i] for i in kept])

    def _number(self, column: int) -> int:
        return self.column_numbers[column] if self.column_numbers else column + 1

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
        """A misspelt optional column must not pass for an absent one. Remarks and empty columns may stand by."""
        keys = set(map(name_key, known))
        idle = [
            j
            for j, heading in enumerate(self.header)
            if is_remark_heading(heading) or (is_blank(heading) and all(map(is_blank, self.cells(j))))
        ]
        rest = self.without_columns(idle)
        for j, heading in enumerate(rest.names()):
            if name_key(heading) not in keys:
                raise InputError(f'{self.name}, column {rest._number(j)}, is headed "{heading}"; use {listed(known)}.')

    def place(self, row: int, column: int) -> str:
        """A cell of `rows`, for a message."""
        return f"{self.name}, row {self.row_numbers[row]}, column {self._number(column)},"

    def names(self, left: int = 0) -> tuple[str, ...]:
        """The headings from column `left` on, as distinct names."""
        names = tuple(self.headings(one_cell.text, left))
        index_by_name(names, f"The header of {self.name}")
        return names

    def headings(self, read_cell: Callable[[Any, str], T], left: int = 0) -> list[T]:
        """The headings from column `left` on, each read by a rule of `one_cell`."""
        return [
            read_cell(cell, f"The heading of {self.name}, column {self._number(j)},")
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
    """A table. With `has_header` None, a first row is a header when it has names and no figures."""
    if hasattr(value, "axes"):
        value = value.astype(object).where(value.notna(), None)  # pandas holds a blank as NaN
    grid = as_grid(value, name)
    numbers = [number for number, row in enumerate(grid, 1) if not all(map(is_blank, row))]
    if has_header is not False:
        del numbers[: _titles([(number, grid[number - 1]) for number in numbers[:_MOST_TITLES]])]
    if numbers and has_header is None:
        has_header = _is_header(*(grid[number - 1] for number in numbers[:2]))
    header = grid[numbers.pop(0) - 1] if numbers and has_header else []
    if header and len(numbers) > 1 and is_one_unit(grid[numbers[0] - 1]):
        del numbers[0]
    for j, cell in enumerate(header):
        one_cell.refuse_error(cell, f"The heading of {name}, column {j + 1},")
    if not numbers:
        raise InputError(f"{name} has no rows of data; select the whole table.")
    return Table(name, header, [grid[number - 1] for number in numbers], numbers)


def _titles(numbered: list[tuple[int, list[Any]]]) -> int:
    """How many rows of one text each stand above the header, as they do in a reference to whole columns."""
    for count, (number, row) in enumerate(numbered):
        filled = [cell for cell in row if not is_blank(cell)]
        if len(row) == 1 and _is_word(row[0]):
            # In one column, only a blank row tells a title from the header.
            if count and number > numbered[count - 1][0] + 1 and not is_unit(row[0]):
                return count
        elif len(filled) > 1 or not _is_word(row[0]):
            is_header = 2 * sum(map(_is_word, filled)) > len(filled) or is_caption(row[0])
            return count if is_header and len(filled) > 1 else 0
    return 0


def is_one_unit(row: list[Any]) -> bool:
    """True for a row that gives its columns one and the same unit."""
    filled = [cell for cell in row if not is_blank(cell)]
    return all(map(is_unit, filled)) and len(set(filled)) == 1


def _is_word(cell: Any) -> bool:
    return one_cell.is_label(cell) and not is_placeholder(cell)


def _is_header(first: list[Any], second: Sequence[Any] = ()) -> bool:
    if all(map(one_cell.is_label, first)):
        return True
    # With a blank in it, a row could be a record whose figures are missing, unless it names a column of figures.
    is_words = all(is_blank(cell) or one_cell.is_label(cell) for cell in first)
    pairs = zip(first, second, strict=False)
    return is_words and any(_is_word(a) and one_cell.is_number(b) for a, b in pairs)
