"""A sheet, written from top to bottom: each call takes the next rows and returns a reference to its cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from ..files.palette import WARNING
from .charts import Chart
from .grid import Grid, Input, InputTable, Label, Names, Source, Value, lines, plain
from .refs import LayoutError, Ref
from .rules import Number, Rule
from .style import GENERAL, LINE_PIXELS, NUMBER, ROW_PIXELS, Style
from .table import Formats, Row, Table, value_style

SUMMARY_ROW, BANNER_ROW = 2, 3
LONG_TABLE = 40


@dataclass(frozen=True)
class PlacedChart:
    chart: Chart
    row: int
    place: int
    places: int
    height: int


class Sheet:
    """Make one with `Book.sheet`. Column A holds labels; the others are equally wide."""

    def __init__(
        self, grid: Grid, names: Names, title: Label, subtitle: Label, purpose: str, report: bool | None
    ) -> None:
        self.grid, self.names, self.purpose, self._report = grid, names, purpose, report
        names.grids[grid.name] = grid
        self.columns = len(grid.widths)
        self.placed_charts: list[PlacedChart] = []
        self.long_headers: list[int] = []
        """The header row of each table that may run over a page."""
        self.flags: list[tuple[Ref, str, dict[str, object]]] = []
        self.links: dict[tuple[int, int], str] = {}
        self.break_rows = [0]
        """The rows at which a new page may start."""
        self.forced_breaks: list[int] = []
        self.sections: list[tuple[int, Label]] = []
        """The row and the text of each heading."""
        self.print_condition: Ref | None = None
        self.printed_rows: int | None = None
        self.next_row = BANNER_ROW + 1
        self._last = "heading"
        grid.heights[0] = 36
        grid.put(0, 0, title, Style("title"))
        grid.put(1, 0, subtitle, Style("subtitle"))

    @property
    def inputs(self) -> list[Input]:
        return [each for each in self.names.inputs if each.ref.sheet == self.grid.name]

    @property
    def input_tables(self) -> list[InputTable]:
        return list({each.table.labels: each.table for each in self.inputs if each.table}.values())

    @property
    def is_report(self) -> bool:
        """By default Results, and the sheets of inputs that have no long table."""
        if self._report is not None:
            return self._report
        is_short = not self.long_headers or self.grid.name == "Inputs"
        return self.grid.name.startswith("Results") or (is_short and bool(self.inputs))

    def print_while(self, condition: Ref) -> None:
        """Have `xlsolv report` leave the sheet out unless this cell is TRUE."""
        self.print_condition = condition

    def heading(self, text: Label, *, new_page: bool = False) -> None:
        """A section heading, kept on one page with what follows it."""
        row = self._take(1, "heading")
        self.sections.append((row, text))
        if new_page:
            self.forced_breaks.append(row)
        self.grid.heights[row] = 26
        for column in range(self.columns):
            self.grid.put(row, column, None if column else text, Style("heading"))

    def text(self, text: str, *, small: bool = False) -> None:
        """A paragraph, with one row per line, as no cell is merged."""
        broken = lines(text, self.pixels() * (1.1 if small else 1))
        top = self._take(len(broken), "text")
        for row, line in enumerate(broken, top):
            self.grid.heights[row] = LINE_PIXELS + 2
            self.grid.put(row, 0, line, Style("note" if small else "text"))

    def sentence(self, formula: Source, *, name: str = "", array: bool = False) -> Ref:
        """One line of text from a formula. Show numbers with FIXED, which works in every language."""
        row = self._take(1, "sentence")
        self.grid.put_formula(row, 0, formula, Style("text"), array=array)
        return self.names.define(name, Ref(self.grid.name, row, 0))

    def input(
        self,
        label: str,
        value: Value,
        *,
        name: str,
        unit: str,
        source: str,
        rule: Rule | None = None,
        fmt: str = NUMBER,
        example: bool = False,
    ) -> Ref:
        """One input, by default any number. Long text runs on into the next cell if `unit` is empty.

        An `example` is for the user to replace.
        """
        saved = self.names.saved
        if saved and name in saved:
            value = saved.take_value(name)
        elif self.names.is_cleared(name, example):
            value = None
        ref = self.names.define(name, self._line(label, unit, source))
        self.grid.put(ref.top, ref.left, value, value_style("input", fmt, 1))
        self.names.inputs.append(Input(ref, label, [plain(value)], rule or Number(), unit, source, [ref], example))
        return ref

    def formula(
        self,
        label: Label,
        formula: Source,
        *,
        fmt: str = NUMBER,
        unit: str = "",
        note: str = "",
        name: str = "",
        total: bool = False,
        array: bool = False,
    ) -> Ref:
        """One labelled step. `note` is the place for the paper's equation number."""
        role = "total" if total else "body"
        ref = self._line(label, unit, note, role)
        self.grid.put_formula(ref.top, ref.left, formula, value_style(role, fmt, 1), array=array)
        return self.names.define(name, ref)

    def table(
        self, corner: str, rows: Sequence[Label | Row] | Ref | int, *, total: str = "", source: str = "", spare: int = 0
    ) -> Table:
        """A table with these row labels under `corner`; or with so many rows, and its first column in column A.

        The second kind may have `spare` rows more, which are empty and count when they are filled.
        """
        if spare and not isinstance(rows, int):
            raise LayoutError("Only a table that is given a count of rows can have spare rows.")
        if source:
            self.text(f"Source: {source}", small=True)
        labelled = None if isinstance(rows, int) else [rows[k] for k in range(len(rows))]
        given = rows if isinstance(rows, int) else [r if isinstance(r, Row) else Row(r) for r in labelled or []]
        count = given + spare if isinstance(given, int) else len(given)
        if count < 1:
            raise LayoutError("A table needs a row.")
        top = self._take(2 + count + bool(total), "table") + 2
        table = Table(self.grid, self.names, top, corner, given, total, source, spare)
        if count > LONG_TABLE:
            self.long_headers.append(table.labels.top - 1)
        return table

    def array(
        self, formula: Source, rows: int, columns: int, *, fmt: Formats = NUMBER, header: bool = True, name: str = ""
    ) -> Ref:
        """A function's own labelled table, from column A. `rows` counts its header; `fmt` may be one a column."""
        ref = Ref(self.grid.name, self._take(rows + 1, "table") + 1, 0, rows, columns)
        self.grid.heights[ref.top - 1] = 6
        formats = [fmt] * columns if isinstance(fmt, str) else list(fmt)
        body = [value_style("body", own, j) for j, own in enumerate(formats)]
        if isinstance(fmt, str):
            body[0] = Style("body", fmt)
        first = [Style("header", GENERAL, style.align, style.indent, wrap=True) for style in body] if header else body
        if header:
            self.grid.heights[ref.top] = 38
            if rows - 1 > LONG_TABLE:
                self.long_headers.append(ref.top)
        self.grid.put_array(ref, formula, first + body * (rows - 1))
        return self.names.define(name, ref)

    def tiles(self, *figures: tuple[Label, Source, str]) -> None:
        """Headline figures in large type, side by side: a label, a formula and a number format each."""
        top = self._take(2, "tiles")
        self.grid.heights.update({top: 28, top + 1: 46})
        edges = [0, *accumulate(self.grid.widths[: self.columns])]
        starts = [
            min(range(self.columns), key=lambda column: abs(edges[column] - edges[-1] * k / len(figures)))
            for k in range(len(figures))
        ]
        if len(set(starts)) < len(starts):
            raise LayoutError(f"{self.grid.name} has too few columns for {len(figures)} tiles.")
        for (label, source, fmt), start, end in zip(figures, starts, [*starts[1:], self.columns], strict=True):
            caption, figure = Style("tile label", align="center_across"), Style("tile", fmt, "center_across")
            for column in range(start, end):
                self.grid.put(top, column, label if column == start else None, caption)
                self.grid.put(top + 1, column, None, figure)
            self.grid.put_formula(top + 1, start, source, figure)

    def charts(self, *charts: Chart, rows: int = 14) -> None:
        """Charts side by side across the page, `rows` high."""
        top = self._take(rows, "charts")
        for k, chart in enumerate(charts):
            self.placed_charts.append(PlacedChart(chart, top, k, len(charts), rows * ROW_PIXELS - 8))

    def highlight(self, cells: Ref, condition: str) -> None:
        """Shade each of `cells` while its condition holds, which may refer to this sheet only."""
        self.flags.append((cells, condition, dict(WARNING)))

    def take_line(self) -> int:
        """The next row, to write in through `grid`."""
        return self._take(1, "line")

    def pixels(self, left: int = 0) -> int:
        """The width of the page from column `left` on."""
        return sum(self.grid.widths[left : self.columns])

    def _line(self, label: Label, unit: str, note: str, role: str = "body") -> Ref:
        notes = lines(note, max(self.pixels(3), 200) * 1.05)
        row = self._take(max(len(notes), 1), "line")
        self.grid.put(row, 0, label, Style(role, wrap=True))
        for below, (column, text) in [(0, (2, unit)), *enumerate((3, line) for line in notes)]:
            if text:
                self.grid.put(row + below, column, text, Style("note", indent=1))
        return Ref(self.grid.name, row, 1)

    def _take(self, count: int, kind: str) -> int:
        """The first of the next `count` rows, after a gap where the kind of block changes."""
        runs_on = kind == self._last and kind in ("line", "sentence")
        follows_its_caption = self._last == "heading" or (self._last, kind) == ("text", "table")
        if not runs_on and not follows_its_caption:
            self.grid.heights[self.next_row] = 18 if kind == "heading" else 8
            self.next_row += 1
        elif self._last == "heading" and kind not in ("heading", "table"):
            self.grid.heights[self.next_row] = 5
            self.next_row += 1
        if not runs_on and not follows_its_caption:
            self.break_rows.append(self.next_row)
        self._last = kind
        self.next_row += count
        return self.next_row - count
