"""The losses that fill the template: a simulated sample, or the risks in a user's file."""

import datetime
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.copulas import make_copula, make_margin
from xlsolv.distributions.fit import MIN_OBSERVATIONS
from xlsolv.errors import FileError, warn
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import is_blank
from xlsolv.inputs.names import index_by_name, name_key
from xlsolv.inputs.totals import total_column
from xlsolv.layout import DataFile
from xlsolv.sheet import Table
from xlsolv.simulation import simulate_losses

MAX_RISKS, MAX_ROWS = 12, 20_000

_TOTALS = frozenset(["total", "totals", "totalloss", "totallosses", "totalclaim", "grandtotal", "sum", "summe", "all"])
_LABEL_WORDS = re.compile(r"(?<![a-z])(id|no|nr|number|ref|index|year|quarter|month|day|period|date)(?![a-z])")


@dataclass(frozen=True)
class Losses:
    names: tuple[str, ...]
    values: Floats
    source: str
    left_out: tuple[str, ...] = ()

    @property
    def has_gains(self) -> bool:
        return bool((self.values < 0).any())


def simulated_sample() -> Losses:
    margins = {
        "Property": make_margin("lognormal", mu=0.5, sigma=0.8, p_zero=0.05),
        "Interruption": make_margin("lognormal", mu=0, sigma=1, p_zero=0.3),
        "Liability": make_margin("lognormal", mu=0.2, sigma=0.9, p_zero=0.5),
    }
    copula = make_copula("t", [[1, 0.6, 0.3], [0.6, 1, 0.4], [0.3, 0.4, 1]], df=4)
    source = (
        "Simulated, not real: log-normal margins; t copula with correlations 0.6, 0.3, 0.4 and 4 degrees of freedom"
    )
    return Losses(tuple(margins), simulate_losses(margins, copula, 2000).round(3), source)


def read_losses(data: DataFile) -> Losses:
    """Every column of the file is a risk, but for dates, text, identifiers and the total."""
    table = data.table()
    within_limit(len(table.rows), MAX_ROWS, table.name, "rows")
    headings = [one_cell.shown(cell) if not isinstance(cell, str) else cell.strip() for cell in table.header]
    reasons = {column: reason for column in range(len(headings)) if (reason := _why_no_risk(table, column))}
    columns = [column for column in range(len(headings)) if column not in reasons]
    values = np.array([table.column(column, one_cell.number) for column in columns]).reshape(-1, len(table.rows)).T
    if (total := total_column(values)) is not None:
        reasons[columns.pop(total)] = "the sum of the others"
        values = np.delete(values, total, axis=1)
    left_out = tuple(f'"{headings[column]}" ({reasons[column]})' for column in sorted(reasons))
    if left_out:
        warn(f"Not taken for a risk: {', '.join(left_out)}.")
    if len(columns) < 2:
        raise FileError(f"{table.name} has {len(columns)} columns of losses; a copula needs two risks or more.")
    within_limit(len(columns), MAX_RISKS, table.name, "risks")

    # A name that reads as a number would pass for a loss in the functions' range.
    names = tuple(headings[j] if one_cell.is_label(headings[j]) else f"Risk {headings[j]}" for j in columns)
    index_by_name(names, table.name)
    for name, column in zip(names, values.T, strict=True):
        if len(others := column[column != 0]) < MIN_OBSERVATIONS or not np.ptp(others):
            raise FileError(
                f'{table.name}, column "{name}", needs at least {MIN_OBSERVATIONS} losses that are neither zero nor '
                "all equal; add rows, or leave the column out."
            )
    return Losses(names, values, data.path.name, left_out)


def _why_no_risk(table: Table, column: int) -> str:
    cells: list[Any] = [row[column] for row in table.rows if not is_blank(row[column])]
    numbers = np.array([cell for cell in cells if one_cell.is_number(cell)])
    heading = str(table.header[column] or "")
    if not cells:
        return "empty"
    if 2 * sum(isinstance(cell, datetime.date) for cell in cells) > len(cells):
        return "dates"
    if name_key(heading) in _TOTALS:
        return "a total"
    is_label = _LABEL_WORDS.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()) or not heading
    # Text among numbers is a fault to report, unless no loss could be meant.
    if not numbers.size and not any(
        isinstance(cell, str) and re.fullmatch(r"\W*\d[\d.,' ]*\D{0,4}", cell) for cell in cells
    ):
        return "text"
    is_whole = (numbers % 1 == 0).all()
    is_counter = len(numbers) == len(cells) > 2 and set(np.diff(numbers)) in ({1}, {-1})
    return "a label, not an amount" if is_whole and (is_label or is_counter) else ""
