"""References to cells. In an f-string a reference becomes a marker, which is given its address on writing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

MARKER = re.compile("\x02([^\x03]*)\x03")
_SEPARATOR = "\x1f"
# Called for each reference of each cell.
_letters, _quoted_sheet = cache(xl_col_to_name), cache(quote_sheetname)


class LayoutError(Exception):
    """A mistake of a template's author."""


@dataclass(frozen=True)
class Ref:
    """A rectangle of cells. Rows and columns count from zero."""

    sheet: str
    top: int
    left: int
    height: int = 1
    width: int = 1
    name: str = ""

    def __str__(self) -> str:
        return str(Pick(self))

    def __len__(self) -> int:
        return self.height * self.width

    def __getitem__(self, index: int | slice | tuple[int | slice, int | slice]) -> "Ref":
        """Items of a row or a column, rows of a block, or `[rows, columns]`."""
        if not isinstance(index, tuple):
            index = (slice(None), index) if self.height == 1 else (index, slice(None))
        (top, height), (left, width) = _span(index[0], self.height), _span(index[1], self.width)
        return Ref(self.sheet, self.top + top, self.left + left, height, width)

    def through(self, last: "Ref") -> "Ref":
        """The rectangle from this one's first cell to the last cell of `last`."""
        height, width = last.top + last.height - self.top, last.left + last.width - self.left
        if last.sheet != self.sheet or min(height, width) < 1:
            raise LayoutError(f"{last.address()} does not lie below or to the right of {self.address()}.")
        return Ref(self.sheet, self.top, self.left, height, width)

    @property
    def header(self) -> "Ref":
        """The row above."""
        return Ref(self.sheet, self.top - 1, self.left, 1, self.width)

    @property
    def with_header(self) -> "Ref":
        return self.header.through(self)

    @property
    def with_labels(self) -> "Ref":
        """With the column to the left, where a table's first block has its labels."""
        return replace(self, left=self.left - 1).through(self)

    @property
    def i(self) -> "Pick":
        """Item i of a row or a column, when row i of a block is written."""
        return Pick(self, "i")

    @property
    def j(self) -> "Pick":
        """Item j of a row or a column, when column j of a block is written."""
        return Pick(self, "j")

    @property
    def ij(self) -> "Pick":
        """The cell of this block at the place of the one being written."""
        return Pick(self, "ij")

    @property
    def row_i(self) -> "Pick":
        return Pick(self, "row_i")

    @property
    def column_j(self) -> "Pick":
        return Pick(self, "column_j")

    @property
    def so_far(self) -> "Pick":
        """A column from its top down to row i."""
        return Pick(self, "so_far")

    @property
    def previous(self) -> "Pick":
        return self.shifted(-1)

    def shifted(self, rows: int) -> "Pick":
        """As `i` for a column and `ij` for a block, but `rows` further down."""
        return Pick(self, "i" if self.width == 1 else "ij", rows)

    def cells(self) -> list[tuple[int, int]]:
        """The row and column of each cell, row by row."""
        return [(self.top + i, self.left + j) for i in range(self.height) for j in range(self.width)]

    def address(self) -> str:
        """Such as Inputs!$B$7:$B$11."""
        return Pick(replace(self, name="")).address("", 0, 0)


def joined(refs: Iterable[Ref]) -> list[Ref]:
    """The same cells in fewer rectangles: those that lie under one another are joined, then those side by side."""
    tall: list[Ref] = []
    for ref in sorted(refs, key=lambda ref: (ref.sheet, ref.left, ref.width, ref.top)):
        last = tall[-1] if tall else ref
        if (last.sheet, last.left, last.width, last.top + last.height) == (ref.sheet, ref.left, ref.width, ref.top):
            ref = tall.pop().through(ref)
        tall.append(ref)
    wide: list[Ref] = []
    for ref in sorted(tall, key=lambda ref: (ref.sheet, ref.top, ref.height, ref.left)):
        last = wide[-1] if wide else ref
        if (last.sheet, last.top, last.height, last.left + last.width) == (ref.sheet, ref.top, ref.height, ref.left):
            ref = wide.pop().through(ref)
        wide.append(ref)
    return wide


def _span(index: int | slice, size: int) -> tuple[int, int]:
    chosen = range(size)[index]
    if isinstance(chosen, int):
        return chosen, 1
    if chosen.step != 1 or not chosen:
        raise LayoutError("A slice of a reference must hold adjacent cells, and at least one.")
    return chosen.start, len(chosen)


@dataclass(frozen=True)
class Pick:
    """The part of `ref` that goes with the cell being written; by default all of it."""

    ref: Ref
    part: str = ""
    shift: int = 0

    def __post_init__(self) -> None:
        if self.part in ("i", "j", "so_far") and min(self.ref.height, self.ref.width) > 1:
            raise LayoutError(f"{self.ref.address()} is a block; use .ij, .row_i or .column_j.")

    def __str__(self) -> str:
        ref = self.ref
        fields = (ref.sheet, ref.top, ref.left, ref.height, ref.width, ref.name, self.part, self.shift)
        return f"\x02{_SEPARATOR.join(map(str, fields))}\x03"

    @classmethod
    def from_marker(cls, content: str) -> "Pick":
        sheet, top, left, height, width, name, part, shift = content.split(_SEPARATOR)
        return cls(Ref(sheet, int(top), int(left), int(height), int(width), name), part, int(shift))

    @property
    def is_range(self) -> bool:
        sizes = {"": len(self.ref), "so_far": len(self.ref), "row_i": self.ref.width, "column_j": self.ref.height}
        return sizes.get(self.part, 1) > 1

    def address(self, from_sheet: str, i: int, j: int) -> str:
        """The address in row i and column j of a block, with $ signs such that the formula copies across it."""
        ref, part = self.ref, self.part
        if ref.name and not part:
            return ref.name
        i += self.shift
        rows, columns = (0, ref.height - 1), (0, ref.width - 1)
        row_signs, column_sign = ("$", "$"), "$"
        if part == "so_far":
            rows, row_signs = (0, i), ("$", "")
        elif part == "i" and ref.width > 1:
            columns = (i, i)
        elif part == "j" and ref.height > 1:
            rows = (j, j)
        else:
            if part in ("i", "ij", "row_i"):
                rows, row_signs = (i, i), ("", "")
            if part in ("j", "ij", "column_j"):
                columns, column_sign = (j, j), ""
        if not (0 <= rows[1] < ref.height and 0 <= columns[1] < ref.width):
            raise LayoutError(f"Row {i}, column {j} falls outside {ref.address()}; for a first row, give `first`.")
        address = f"{column_sign}{_letters(ref.left + columns[0])}{row_signs[0]}{ref.top + rows[0] + 1}"
        if part == "so_far" or rows[0] != rows[1] or columns[0] != columns[1]:
            address += f":{column_sign}{_letters(ref.left + columns[1])}{row_signs[1]}{ref.top + rows[1] + 1}"
        return address if ref.sheet == from_sheet else f"{_quoted_sheet(ref.sheet)}!{address}"
