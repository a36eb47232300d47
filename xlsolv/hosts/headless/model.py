"""What a workbook holds that bears on its values."""

from dataclasses import dataclass, field
from enum import Enum
from itertools import chain
from typing import NamedTuple, TypeAlias

from ...sheet import CellError
from .addresses import Area, Position

Value: TypeAlias = float | str | bool | CellError | None


class Kind(Enum):
    PLAIN = "plain"  # one value: a range where a value is wanted is cut to the formula's own row or column
    FIXED = "fixed"  # entered with Ctrl+Shift+Enter over a range
    SPILL = "spill"  # a dynamic array
    DATA_TABLE = "data table"


class Formula(NamedTuple):
    """`area` is the range that an array filled when the file was saved."""

    text: str
    kind: Kind = Kind.PLAIN
    area: Area | None = None

    @property
    def is_one_cell(self) -> bool:
        """Whether it can never fill another cell."""
        return self.kind is not Kind.SPILL and (self.area is None or self.area.size == 1)


@dataclass(frozen=True)
class Validation:
    """A rule of Data Validation that stops a wrong entry. `formulas` are as its top left cell sees them."""

    areas: tuple[Area, ...]
    kind: str
    operator: str
    formulas: tuple[str, ...]
    message: str


@dataclass
class Sheet:
    """The saved results of formulas are left out, an array's too, so that none can pass as fresh."""

    name: str
    part: str = ""
    constants: dict[Position, Value] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    is_filtered: bool = False
    last_row: int = 0
    last_column: int = 0
    _last_rows: dict[int, int] = field(default_factory=dict)  # by column
    _has_all_last_rows: bool = False

    def extend_to(self, row: int, column: int) -> None:
        self.last_row, self.last_column = max(self.last_row, row), max(self.last_column, column)
        self._last_rows[column] = max(self._last_rows.get(column, 0), row)

    def last_row_of(self, left: int, right: int) -> int:
        """Below it, these columns are blank."""
        if not self._has_all_last_rows:
            self._has_all_last_rows = True
            for row, column in chain(self.constants, self.formulas):
                if row > self._last_rows.get(column, 0):
                    self._last_rows[column] = row
        return max((row for column, row in self._last_rows.items() if left <= column <= right), default=0)


@dataclass(frozen=True)
class ExcelTable:
    name: str
    sheet: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


@dataclass(frozen=True)
class DefinedName:
    """`sheet` is the one it is local to, or ""."""

    name: str
    sheet: str
    text: str
    hidden: bool = False


@dataclass
class Link:
    """Another file that formulas refer to as [1], [2], ..., with the values that were last read from it."""

    file: str
    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)


@dataclass
class Model:
    """The keys of sheets, names and tables are case-folded; a name's is (sheet, name)."""

    part: str
    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str, str], DefinedName] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    date1904: bool = False
    iterates: bool = False

    @property
    def spanned_cells(self) -> int:
        sheets = [*self.sheets.values(), *(sheet for link in self.links for sheet in link.sheets.values())]
        return sum(sheet.last_row * sheet.last_column for sheet in sheets)

    def find_name(self, name: str, sheet: str) -> DefinedName | None:
        """The name as a formula on that sheet sees it."""
        return self.names.get((sheet.casefold(), name.casefold())) or self.names.get(("", name.casefold()))
