"""What a workbook holds before it is written: cells, defined names and the list of inputs."""

import datetime
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from ..sheet import all_functions
from .formulas import compiled
from .refs import MARKER, LayoutError, Pick, Ref, joined
from .rules import Rule
from .saved import Saved
from .style import CHARACTER_PIXELS, LINE_PIXELS, ROW_PIXELS, Style

Value: TypeAlias = float | str | bool | datetime.date | None
Source: TypeAlias = str | Ref | Pick
"""A formula, or a reference alone, which makes a link."""
Label: TypeAlias = str | Ref
"""Text, which is never run; or a link to the cell that holds it."""

_NAME = re.compile(r"[a-z][a-z0-9_]{1,254}")
_LIKE_A_CELL = re.compile(r"[a-z]{1,3}\d+|r\d*c?\d*|c\d*|r\d+(c\d*)?_.*|c\d+_.*|true|false")


@dataclass(frozen=True, slots=True)
class Cell:
    """A constant or a formula. The first cell of an array formula has the `array` that it fills."""

    style: Style
    value: Value = None
    formula: str = ""
    array: Ref | None = None
    link: Ref | None = None
    """For a label that repeats another cell."""


@dataclass
class InputTable:
    """The rows of a table that holds inputs. `words` are its columns of fixed text, which no formula reads."""

    labels: Ref
    is_labelled: bool
    has_spare_rows: bool
    has_total: bool
    inputs: list[Ref] = field(default_factory=list)
    words: list[Ref] = field(default_factory=list)

    @property
    def used(self) -> str:
        return f"COUNTA({','.join(str(ref.row_i) for ref in joined(self.inputs))})>0"

    @property
    def count(self) -> str:
        columns = (ref[:, j] for ref in self.inputs for j in range(ref.width))
        filled = "+".join(f'({column}<>"")' for column in columns)
        return f"SUMPRODUCT(--({filled}+0>0))"


@dataclass(frozen=True)
class Input:
    """`values` go row by row. `typed` are the parts that a user types in: all, except in a mirrored matrix."""

    ref: Ref
    label: str
    values: Sequence[Value]
    rule: Rule
    unit: str
    source: str
    typed: Sequence[Ref]
    is_example: bool = False
    table: InputTable | None = None


@dataclass
class Names:
    """The defined names of a workbook, and where its inputs take their values from."""

    refs: dict[str, Ref] = field(default_factory=dict)
    inputs: list[Input] = field(default_factory=list)
    grids: dict[str, "Grid"] = field(default_factory=dict)
    saved: Saved | None = None
    is_blank: bool = False

    def is_cleared(self, name: str, is_example: bool) -> bool:
        """An example is left out of a blank workbook, and is not added to a user's."""
        return is_example and (self.is_blank or (self.saved is not None and name not in self.saved))

    def text_at(self, ref: Ref) -> Value:
        """The constant in a cell, or in the one that it is a link to."""
        cell = self.grids[ref.sheet].cells.get((ref.top, ref.left))
        return None if cell is None else self.text_at(cell.link) if cell.link else cell.value

    def define(self, name: str, ref: Ref) -> Ref:
        """`ref` under `name`, by which formulas will refer to it. An empty name defines nothing."""
        if not name:
            return ref
        if not _NAME.fullmatch(name) or _LIKE_A_CELL.fullmatch(name):
            raise LayoutError(f'"{name}" must be in lower case with underscores, and must not look like a cell.')
        if name in self.refs or name.upper() in all_functions():
            raise LayoutError(f'"{name}" is already used by another defined name or by a function.')
        self.refs[name] = replace(ref, name=name)
        return self.refs[name]

    def define_each(self, names: Sequence[str], ref: Ref) -> None:
        if names:
            for name, (row, column) in zip(names, ref.cells(), strict=True):
                self.define(name, Ref(ref.sheet, row, column))


@dataclass
class Grid:
    """The cells of one sheet, with sizes in pixels. Columns past `widths` are as wide as the last."""

    name: str
    widths: list[int]
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    heights: dict[int, int] = field(default_factory=dict)

    def width(self, column: int) -> int:
        return self.widths[min(column, len(self.widths) - 1)]

    def height(self, row: int) -> int:
        return self.heights.get(row, ROW_PIXELS)

    def put(self, row: int, column: int, value: Any, style: Style) -> None:
        """A constant; or a link, for a reference."""
        if isinstance(value, Ref):
            self.put_formula(row, column, value, style)
            self.cells[row, column] = replace(self.cells[row, column], link=value)
            return
        value = plain(value)
        if isinstance(value, str):
            if MARKER.search(value) and "\x1f" in value:
                raise LayoutError("A label is text and cannot hold a reference; give the reference alone.")
            if style.wrap:
                self.make_room(row, column, value, style)
        self.cells[row, column] = Cell(style, value)

    def put_formula(
        self, row: int, column: int, source: Source, style: Style, at: tuple[int, int] = (0, 0), array: bool = False
    ) -> None:
        """The formula of one cell, which is `at` that row and column of its block."""
        formula = compiled(str(source), array)
        if formula.calls_addin and style.role == "body":
            style = replace(style, role="function")
        own = Ref(self.name, row, column) if array else None
        self.cells[row, column] = Cell(style, None, formula.text(self.name, *at), own)

    def put_array(self, ref: Ref, source: Source, styles: Sequence[Style]) -> None:
        """One array formula over `ref`, with a style for each cell."""
        formula = compiled(str(source), True)
        for place, style in zip(ref.cells(), styles, strict=True):
            is_ours = formula.calls_addin and style.role == "body"
            self.cells[place] = Cell(replace(style, role="function") if is_ours else style)
        first = self.cells[ref.top, ref.left]
        self.cells[ref.top, ref.left] = replace(first, formula=formula.text(self.name, 0, 0), array=ref)

    def make_room(self, row: int, column: int, text: str, style: Style) -> None:
        """Heighten `row` for wrapped text: a spreadsheet does that only when someone edits the cell."""
        pixels = self.width(column) - 9 * style.indent - 6
        count = len(lines(text, pixels / (1.06 if style.role in ("header", "total") else 1)))
        if count > 1:
            self.heights[row] = min(max(self.height(row), count * LINE_PIXELS + 4), 540)


def lines(text: str, pixels: float) -> list[str]:
    """`text` broken to fit a width."""
    width = max(int(pixels / CHARACTER_PIXELS), 4)
    return [line for paragraph in text.split("\n") for line in textwrap.wrap(paragraph, width)]


def plain(value: Any) -> Value:
    """A numpy scalar as Python's own."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[D]")
    result: Value = value.item() if isinstance(value, np.generic) else value
    return result
