"""Slopes, curvature and stress results on a sheet, and the marks that lock a correlation."""

from typing import Any

import numpy as np

from ...aggregation.repair import Locks
from ...aggregation.response import MAX_STRESSES, Curvature, Response, as_response
from ...checks import Floats, within_limit
from ...errors import InputError
from ...inputs import one_cell
from ...inputs.cells import Grid, as_grid, is_blank, line_of
from ...inputs.columns import without_remarks, without_total_row
from ...inputs.names import listed, name_key
from ...inputs.ranges import Vector, read_vector
from ...inputs.risks import Risks
from ...inputs.squares import read_square
from ...inputs.tables import read_table
from ...inputs.words import is_remark_heading, is_scenario_caption, is_total

_RESULT_HEADINGS = ("change", "loss", "net assets", "own funds")


def read_slopes(value: Any, name: str) -> Vector | Response:
    """A row or a column of slopes, or the table that `response_table` makes."""
    grid = as_grid(value, name)
    header = next((row for row in grid if len(row) > 2 and name_key(str(row[1])) == "slope"), [])
    if not any(not is_blank(cell) and not is_remark_heading(cell) for cell in header[2:]):
        return read_vector(grid, name, blank=0.0)
    table = without_remarks(read_table(grid, name))
    names, numbers = tuple(table.column(0, one_cell.text)), table.numbers(left=1)
    return as_response(Risks(numbers[:, 0], names), Curvature(numbers[:, 1:], names, table.names(left=2)))


def response_table(response: Response) -> Grid:
    """One driver per row: its name, its slope, and its row of the curvature."""
    names = driver_names(response.names, len(response.slopes))
    rows = zip(names, response.slopes, response.curvature, strict=True)
    return [["risk", "slope", *names], *([name, slope, *row] for name, slope, row in rows)]


def driver_names(names: tuple[str, ...] | None, count: int) -> tuple[str, ...]:
    """The names, or "driver 1" and so on."""
    return names or tuple(f"driver {position + 1}" for position in range(count))


def read_curvature(value: Any, name: str) -> Curvature:
    """A square range or one triangle, with or without names."""
    square = read_square(value, name)
    return Curvature(square.values, square.row_names, square.column_names)


def read_order(value: Any, name: str) -> str | list[str] | list[float]:
    """One word, or a row or a column of names or of positions."""
    cells = line_of(value, name, "names or positions")
    if not one_cell.is_label(cells[0][0]):
        return [one_cell.number(*cell) for cell in cells]
    words = [one_cell.text(*cell) for cell in cells]
    return words if len(words) > 1 else words[0]


def read_stresses(value: Any, name: str) -> tuple[Risks, Floats]:
    """The shocks and the change in net assets, from a table with one stress per row."""
    table = without_remarks(read_table(value, name))
    within_limit(len(table.rows), MAX_STRESSES, name, "rows")
    found = {heading: column for heading in _RESULT_HEADINGS if (column := table.find(heading)) is not None}
    if len(found) != 1:
        raise InputError(f"{name} needs a header with the drivers' names and just one of {listed(_RESULT_HEADINGS)}.")
    [(heading, result_column)] = found.items()
    captions = [j for j, cell in enumerate(table.header) if _labels_the_rows(cell)]
    table = without_total_row(table, captions)
    drivers = {j: driver for j, driver in enumerate(table.names()) if j not in (result_column, *captions)}
    for driver in filter(is_total, drivers.values()):
        raise InputError(f'{name} has a column headed "{driver}", which is not a driver; leave it out.')
    if not drivers:
        raise InputError(f"{name} has no column for a driver; add one for each, holding the size of its shock.")
    shocks = np.array([table.column(j, one_cell.number) for j in drivers]).T
    results = np.array(table.column(result_column, one_cell.number))

    bases = set(results[~shocks.any(axis=1)])
    if heading in ("change", "loss"):
        if bases - {0}:
            raise InputError(f'{name} has a {heading} in a row with no shock; head a column of levels "net assets".')
        changes = results if heading == "change" else -results
    elif len(bases) == 1:
        changes = results - bases.pop()
    else:
        raise InputError(f"{name} gives {heading}, so it needs one base case: a row in which every shock is 0.")
    return Risks(shocks, tuple(drivers.values())), changes


def _labels_the_rows(heading: Any) -> bool:
    return is_scenario_caption(heading) or name_key(str(heading)) in ("name", "stress")


def read_locks(value: Any, name: str) -> Locks:
    """A square of TRUE or 1 for locked entries and of FALSE, 0 or blanks for the rest, with or without names."""
    grid = as_grid(value, name)
    square = read_square([[_mark(cell) for cell in row] for row in grid], name)
    return Locks(square.values, square.row_names, square.column_names)


def _mark(cell: Any) -> Any:
    if isinstance(cell, str) and cell.strip().upper() in ("TRUE", "FALSE"):
        return float(cell.strip().upper() == "TRUE")
    return 0.0 if is_blank(cell) else float(cell) if isinstance(cell, (bool, np.bool_)) else cell
