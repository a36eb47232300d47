"""The model tables of NS_CALIBRATE and OU_FIT. Users store these, so a row's name and meaning never change.

A table has one parameter per row: its name, its value, and columns that are not read. Rows are found by name.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import InputError
from ...inputs import one_cell
from ...inputs.cells import Grid, as_grid
from ...inputs.names import choice, listed, name_key
from ...inputs.tables import read_table
from ...rates import DampenerModel, OrnsteinUhlenbeck
from ...rates.dampener import CORRELATIONS, DAMPENER, as_model, model_or_robust, parameters_of
from ...rates.nelson_siegel import FACTORS
from ...rates.ornstein_uhlenbeck import PROCESS
from .. import read

HEADER = ("parameter", "value", "standard_error")
# These tell where a model came from, and no result depends on them.
_NOTES = ("first_date", "last_date", "observations", "step", "half_life", "matched_rules", "distance_to_rules")


def is_one_cell(value: Any, name: str) -> bool:
    grid = as_grid(value, name)
    return len(grid) == 1 and len(grid[0]) == 1


def named_rows(value: Any, name: str) -> list[tuple[Any, Any, str]]:
    """Each row's first two cells and its place, with or without the header."""
    table = read_table(value, name, has_header=False)
    if len(table.rows[0]) < 2:
        raise InputError(f"{name} must be a table with names in its first column and values in its second.")
    rows = [
        (row[0], row[1], f"{name}, row {number},") for row, number in zip(table.rows, table.row_numbers, strict=True)
    ]
    return rows[1:] if isinstance(rows[0][1], str) and name_key(rows[0][1]) == "value" else rows


def _parameters(value: Any, name: str, required: Sequence[str]) -> dict[str, float]:
    found: dict[str, float] = {}
    for label, cell, place in named_rows(value, name):
        word = one_cell.text(label, place)
        if name_key(word) not in map(name_key, _NOTES):
            parameter = choice(word, required, place)
            if parameter in found:
                raise InputError(f'{name} has "{parameter}" twice; keep one.')
            found[parameter] = one_cell.number(cell, f"The {parameter} of {name}")
    missing = [parameter for parameter in required if parameter not in found]
    if missing:
        raise InputError(f"{name} lacks {listed(missing, 'and')}; select the whole table.")
    return found


def read_process(value: Any, name: str) -> OrnsteinUhlenbeck:
    """A table from OU_FIT."""
    return OrnsteinUhlenbeck(**_parameters(value, name, PROCESS))


def read_model(value: Any, name: str) -> DampenerModel:
    """A named model, or a table from NS_CALIBRATE."""
    if is_one_cell(value, name):
        return as_model(read.text(value, name))
    given = _parameters(value, name, DAMPENER)
    speeds, means, volatilities, correlations = (
        (given[first], given[second], given[third])
        for first, second, third in (*([f"{factor}_{kind}" for factor in FACTORS] for kind in PROCESS), CORRELATIONS)
    )
    return DampenerModel(speeds, means, volatilities, correlations, given["tau"])


def read_model_or_robust(value: Any, name: str) -> DampenerModel | str:
    """As `read_model`, or the word "robust"."""
    return model_or_robust(read.text(value, name)) if is_one_cell(value, name) else read_model(value, name)


def model_table(
    model: DampenerModel, standard_errors: Sequence[float] = (), notes: Mapping[str, Any] | None = None
) -> Grid:
    """`standard_errors` are those of the nine parameters of the processes, in the table's order."""
    errors = dict(enumerate(standard_errors, 1))
    rows = [[name, value, errors.get(i)] for i, (name, value) in enumerate(parameters_of(model).items())]
    return [list(HEADER), *rows, *map(list, (notes or {}).items())]
