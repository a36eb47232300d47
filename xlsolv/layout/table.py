"""A table: labelled rows, to which columns or blocks of columns are added from left to right."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .grid import Grid, Input, InputTable, Label, Names, Source, plain
from .refs import LayoutError, Pick, Ref
from .rules import Number, Rule
from .style import GENERAL, NUMBER, ROW_PIXELS, Style

Headings: TypeAlias = Label | Sequence[Label]
"""One heading makes a column; several, or a reference to several, make a block."""
Formats: TypeAlias = str | Sequence[str]
"""One number format; or one for each row of a column, or for each column of a block."""
Sources: TypeAlias = Source | Sequence[Source | None]
"""One formula for all rows; or one for each row, with None for an empty cell."""


@dataclass(frozen=True)
class Row:
    """A row label with emphasis. A `total` row is bold and shaded."""

    label: Label
    indent: int = 0
    total: bool = False


class Table:
    """Make one with `Sheet.table`. Above the header is a row for units and equation numbers."""

    def __init__(
        self,
        grid: Grid,
        names: Names,
        top: int,
        corner: str,
        rows: Sequence[Row] | int,
        total: str,
        source: str,
        spare: int = 0,
    ) -> None:
        self._grid, self._names, self._top, self._source, self._has_total = grid, names, top, source, bool(total)
        self._rows = [Row("")] * (rows + spare) if isinstance(rows, int) else rows
        self._next_column = 0
        self._formats: dict[int, str] = {}
        self.labels = Ref(grid.name, top, 0, len(self._rows))
        self._spare = spare
        self._entries = InputTable(self.labels, not isinstance(rows, int), spare > 0, bool(total))
        grid.heights[top - 2] = 6
        if not isinstance(rows, int):
            self._add(corner, "", "left")
            for i, row in enumerate(rows):
                grid.put(top + i, 0, row.label, Style(self._role(i), indent=row.indent, wrap=True))
        if total:
            grid.put(top + len(self._rows), 0, total, Style("total"))

    @property
    def whole(self) -> Ref:
        """The header and the rows of all the columns so far: what a function takes as a table."""
        return Ref(self._grid.name, self._top - 1, 0, len(self._rows) + 1, self._next_column)

    @property
    def used(self) -> str:
        """A formula that is TRUE if row i has an entry in any of the inputs so far."""
        return self._entries.used

    @property
    def count(self) -> str:
        """A formula for the number of such rows."""
        return self._entries.count

    def formula(
        self,
        heading: Headings,
        formula: Sources,
        *,
        first: Source | None = None,
        fmt: Formats = NUMBER,
        note: str = "",
        name: str = "",
        each: Sequence[str] = (),
        array: bool = False,
    ) -> Ref:
        """One formula, copied down and across. With `array`, each cell is an array formula of its own."""
        ref = self.reserve(heading, fmt=fmt, note=note, name=name, each=each)
        self.fill(ref, formula, first=first, array=array)
        return ref

    def reserve(
        self, heading: Headings, *, fmt: Formats = NUMBER, note: str = "", name: str = "", each: Sequence[str] = ()
    ) -> Ref:
        """Columns to `fill` later, for a formula that refers to its own column or to one further right."""
        ref = self._add(heading, note, "left" if fmt == TEXT else "right")
        for (row, column), style in zip(ref.cells(), self._styles(ref, fmt), strict=True):
            self._grid.put(row, column, None, style)
        self._names.define_each(each, ref)
        return self._names.define(name, ref)

    def fill(self, ref: Ref, formula: Sources, *, first: Source | None = None, array: bool = False) -> None:
        """Write reserved cells, or a slice of them. `first` replaces the formula in the first row."""
        sources: list[Source | None]
        sources = [formula] * ref.height if isinstance(formula, (str, Ref, Pick)) else list(formula)
        if len(sources) != ref.height:
            raise LayoutError(f"{ref.address()} has {ref.height} rows, but there are {len(sources)} formulas.")
        if first is not None:
            sources[0] = first
        for row, column in ref.cells():
            at = (row - ref.top, column - ref.left)
            if (source := sources[at[0]]) is not None:
                self._grid.put_formula(row, column, source, self._grid.cells[row, column].style, at, array)

    def array(
        self, heading: Headings, formula: Source, *, fmt: Formats = NUMBER, note: str = "", name: str = ""
    ) -> Ref:
        """One array formula whose result has exactly the table's rows and the headings' columns."""
        ref = self.reserve(heading, fmt=fmt, note=note, name=name)
        self._grid.put_array(ref, formula, self._styles(ref, fmt))
        return ref

    def fixed(self, heading: Headings, values: Any, *, fmt: Formats = NUMBER, note: str = "", name: str = "") -> Ref:
        """Constants that are not inputs: a paper's printed figures, a regulation's table, a counter."""
        ref = self.reserve(heading, fmt=fmt, note=note, name=name)
        role = "" if fmt == TEXT else "fixed"
        for (row, column), value, style in zip(
            ref.cells(), _flat(values, ref, self._spare), self._styles(ref, fmt, role), strict=True
        ):
            self._grid.put(row, column, value, style)
        if fmt == TEXT:
            self._entries.words.append(ref)
        return ref

    def input(
        self,
        heading: Headings,
        values: Any,
        *,
        name: str,
        unit: str,
        rule: Rule | None = None,
        fmt: Formats = NUMBER,
        each: Sequence[str] = (),
        example: bool = False,
    ) -> Ref:
        """Inputs, by default any numbers; `values` of None leaves them blank.

        `each` names the single cells too, so that a what-if can set them. An `example` is for the user to replace.
        """
        ref = self.reserve(heading, fmt=fmt, note=unit, name=name, each=each)
        self._enter(ref, heading, values, rule or Number(), unit, fmt, [ref], example)
        return ref

    def correlations(self, values: Any, *, name: str, fmt: str = NUMBER, example: bool = False) -> Ref:
        """A correlation matrix over the table's rows: inputs below the diagonal, mirrored above it."""
        ref = self.reserve(self.labels, fmt=fmt, name=name)
        below = [ref[i, :i] for i in range(1, ref.height)]
        self._enter(ref, "Correlations", values, Number(-1, 1), "correlation", fmt, below, example)
        for i in range(ref.height):
            self._grid.put(ref.top + i, ref.left + i, 1, Style("fixed", fmt, "right"))
            for j in range(i + 1, ref.width):
                self._grid.put_formula(ref.top + i, ref.left + j, ref[j, i], Style("body", fmt, "right"))
        return ref

    def total(self, ref: Ref, formula: Source | None = None, *, fmt: str = "", name: str = "") -> Ref:
        """The cells under `ref` in the table's total row: by default each column's sum."""
        if not self._has_total:
            raise LayoutError("Give the table a `total` label to make room for this row.")
        below = Ref(ref.sheet, self._top + len(self._rows), ref.left, 1, ref.width)
        for j, (row, column) in enumerate(below.cells()):
            style = Style("total", fmt or self._formats[column], "right")
            source = f"SUM({ref.column_j})" if formula is None else formula
            self._grid.put_formula(row, column, source, style, (0, j))
        return self._names.define(name, below)

    def _enter(
        self,
        ref: Ref,
        heading: Headings,
        values: Any,
        rule: Rule,
        unit: str,
        fmt: Formats,
        typed: list[Ref],
        is_example: bool,
    ) -> None:
        if not self._source:
            raise LayoutError(f"The table that holds {ref.name} needs a `source`.")
        names = self._names
        if names.saved and ref.name in names.saved:
            labels = [
                names.text_at(self.labels[i, 0]) if self._entries.is_labelled else None for i in range(ref.height)
            ]
            headings = [names.text_at(ref.header[0, j]) for j in range(ref.width)]
            flat = names.saved.take_block(ref.name, labels, headings, is_mirrored=typed != [ref])
        else:
            flat = _flat(None if names.is_cleared(ref.name, is_example) else values, ref, self._spare)
        for (row, column), value, style in zip(ref.cells(), flat, self._styles(ref, fmt, "input"), strict=True):
            self._grid.put(row, column, value, style)
        label = heading if isinstance(heading, str) else ref.name.replace("_", " ").capitalize()
        self._entries.inputs.append(ref)
        names.inputs.append(Input(ref, label, flat, rule, unit, self._source, typed, is_example, self._entries))

    def _add(self, heading: Headings, note: str, align: str) -> Ref:
        grid, left = self._grid, self._next_column
        headings = [heading] if isinstance(heading, str) else [heading[k] for k in range(len(heading))]
        indent = int(align == "left" and left > 0)
        for column, text in enumerate(headings, left):
            grid.put(self._top - 1, column, text, Style("header", GENERAL, align, indent, wrap=True))
            if isinstance(text, Ref):  # its length is not known yet
                grid.heights[self._top - 1] = max(grid.height(self._top - 1), 38)
            if self._has_total and column:
                grid.put(self._top + len(self._rows), column, None, Style("total"))
        if note:
            is_column = len(headings) == 1
            grid.heights[self._top - 2] = max(grid.height(self._top - 2), ROW_PIXELS)
            grid.put(self._top - 2, left, note, Style("note", GENERAL, align if is_column else "left", wrap=is_column))
        self._next_column += len(headings)
        return Ref(grid.name, self._top, left, len(self._rows), len(headings))

    def _role(self, i: int) -> str:
        return "total" if self._rows[i].total else "body"

    def _styles(self, ref: Ref, fmt: Formats, role: str = "") -> list[Style]:
        count = ref.height if ref.width == 1 else ref.width
        formats = [fmt] * count if isinstance(fmt, str) else list(fmt)
        if len(formats) != count:
            raise LayoutError(f"{ref.address()} needs one format, or {count}.")
        self._formats.update(zip(range(ref.left, ref.left + ref.width), formats, strict=False))
        return [
            value_style(role or self._role(i), formats[i if ref.width == 1 else j], ref.left + j)
            for i in range(ref.height)
            for j in range(ref.width)
        ]


TEXT = "text"
"""In place of a number format: words, aligned to the left."""


def value_style(role: str, fmt: str, column: int) -> Style:
    # Not Excel's text format "@", under which a formula turns into its own text when it is edited.
    return Style(role, GENERAL, "left", int(column > 0)) if fmt == TEXT else Style(role, fmt, "right")


def _flat(values: Any, ref: Ref, spare: int) -> list[Any]:
    """The values row by row. They may stop short of the spare rows."""
    if values is None:
        return [None] * len(ref)
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    heights = (ref.height, ref.height - spare)
    if not any(array.shape in ((height, ref.width), (height * ref.width,)) for height in heights):
        raise LayoutError(f"{ref.address()} is {ref.height} by {ref.width}, but the values are {array.shape}.")
    return [plain(value) for value in array.flat] + [None] * (len(ref) - array.size)
