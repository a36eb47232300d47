"""What-if data tables. As in Excel, each input value is put in the input cell, and the workbook is calculated."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from .addresses import Area, Place, parse_area
from .model import Formula, Value

if TYPE_CHECKING:
    from .engine import Engine


@dataclass(frozen=True)
class DataTable:
    """`row_input` takes the values above `area`, and `column_input` those on its left. A one-way table lacks one."""

    anchor: Place
    area: Area
    row_input: Place | None
    column_input: Place | None

    @classmethod
    def of(cls, anchor: Place, formula: Formula) -> Self:
        """The formula is as Excel shows it: TABLE(B1,B2). A table that has lost an input cell gets none."""
        assert formula.area
        cells = [parse_area(text) for text in formula.text.removeprefix("TABLE(").removesuffix(")").split(",")]
        is_whole = "#REF!" not in formula.text and anchor.row > 1 and anchor.column > 1
        row_input, column_input = (Place(anchor.sheet, *cell[:2]) if cell and is_whole else None for cell in cells)
        return cls(anchor, formula.area, row_input, column_input)

    @property
    def edges(self) -> list[Area]:
        """The row above the results, the column on their left, and the corner, which only a two-way table uses."""
        if not (self.row_input or self.column_input):
            return []
        top, left, bottom, right = self.area
        corner = [Area(top - 1, left - 1, top - 1, left - 1)] if self.row_input and self.column_input else []
        return [Area(top - 1, left, top - 1, right), Area(top, left - 1, bottom, left - 1), *corner]


class _LeftToExcel(Exception):
    """The message completes "This data table ..."."""


def calculate_tables(engine: "Engine", tables: list[DataTable]) -> None:
    """The engine has settled with an error in every table, so a table that reads another one shows by changing."""
    engine.end_trials()
    before = {table: _edge_values(engine, table) for table in tables}
    results = {table: _results_or_reason(engine, table) for table in tables}
    for table in tables:
        engine.show_table(table.anchor, results[table])
    engine.settle()
    for table in [table for table in tables if _edge_values(engine, table) != before[table]]:
        engine.show_table(table.anchor, "This data table reads the results of a data table; calculate it in Excel.")
    engine.settle()


def _edge_values(engine: "Engine", table: DataTable) -> list[list[Value]]:
    return [_cells(engine, table, edge) for edge in table.edges]


def _cells(engine: "Engine", table: DataTable, area: Area) -> list[Value]:
    return [cell for row in engine.values(table.anchor.sheet, area) for cell in row]


def _results_or_reason(engine: "Engine", table: DataTable) -> list[list[Value]] | str:
    results: list[list[Value]] | str
    try:
        results = [[0.0 if cell is None else cell for cell in row] for row in _results(engine, table)]
    except _LeftToExcel as reason:
        results = f"This data table {reason}."
    for place, lack in engine.end_trials().items():
        return f"For some of its input values this data table needs {place}. {lack}"
    return results


def _results(engine: "Engine", table: DataTable) -> list[list[Value]]:
    row_input, column_input = table.row_input, table.column_input
    if not table.edges:
        raise _LeftToExcel("has lost its input cell; create it again in Excel")
    if any(caveat.startswith("RAND") for caveat in engine.caveats):
        raise _LeftToExcel("needs Excel, which draws the workbook's random numbers anew for each of its cells")
    if any(place in engine.arrays.areas or place in engine.arrays.anchors for place in (row_input, column_input)):
        raise _LeftToExcel("has its input cell in an array, which calc cannot change")
    above, beside, *corner = table.edges
    tried = {place: edge for place, edge in ((row_input, above), (column_input, beside)) if place}
    values = {place: _cells(engine, table, edge) for place, edge in tried.items()}

    def trial(inputs: dict[Place, Value], formulas: Area) -> list[Value]:
        for place, value in inputs.items():
            engine.try_value(place, value)
        engine.settle()
        if any(_cells(engine, table, edge) != values[place] for place, edge in tried.items()):
            raise _LeftToExcel(
                "has input values that depend on its own input cell, so they change while it is calculated; "
                "type them in, or link them to another cell"
            )
        return _cells(engine, table, formulas)

    if row_input and column_input:
        return [
            [trial({row_input: x, column_input: y}, corner[0])[0] for x in values[row_input]]
            for y in values[column_input]
        ]
    [(place, inputs)] = values.items()
    lines = [trial({place: value}, beside if row_input else above) for value in inputs]
    return [[*row] for row in zip(*lines, strict=True)] if row_input else lines
