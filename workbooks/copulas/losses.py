"""The losses that fill the template: a simulated sample, or the risks in a user's file."""

from dataclasses import dataclass, replace

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.copulas import make_copula, make_margin
from xlsolv.distributions.fit import MIN_OBSERVATIONS
from xlsolv.errors import FileError
from xlsolv.inputs import one_cell
from xlsolv.inputs.observations import observations_in
from xlsolv.layout import DataFile, Saved
from xlsolv.simulation import simulate_losses

MAX_RISKS, MAX_ROWS = 12, 20_000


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


def saved_losses(saved: Saved) -> Losses:
    """The losses of an earlier workbook, to size the new one. The kit carries the cells over as they are."""
    names = tuple(str(heading) for heading in saved.headings("losses"))
    saved.labels("margin_families")  # the same names
    within_limit(saved.height("losses"), MAX_ROWS, saved.path.name, "rows")
    within_limit(len(names), MAX_RISKS, saved.path.name, "risks")
    rows = [[cell if one_cell.is_number(cell) else 0 for cell in row] for row in saved.rows("losses")]
    return Losses(names, np.array(rows, dtype=float).reshape(-1, len(names)), saved.source("losses"))


def blank_losses() -> Losses:
    return Losses(("Risk 1", "Risk 2", "Risk 3"), np.empty((0, 3)), "Your own losses")


def read_losses(data: DataFile) -> Losses:
    """Every column of the file is a risk, except dates, text, identifiers and the total."""
    table = data.table()
    within_limit(len(table.rows), MAX_ROWS, table.name, "rows")
    # A name that reads as a number would pass for a loss in the functions' range.
    header = [
        cell if cell is None or one_cell.is_label(cell) else f"Risk {one_cell.shown(cell)}" for cell in table.header
    ]
    found = observations_in(replace(table, header=header), from_file=True)
    names, values = found.names or (), found.values
    if found.count < 2:
        raise FileError(f"{table.name} has {found.count} column of losses; a copula needs two risks or more.")
    within_limit(found.count, MAX_RISKS, table.name, "risks")
    for name, column in zip(names, values.T, strict=True):
        if len(others := column[column != 0]) < MIN_OBSERVATIONS or not np.ptp(others):
            raise FileError(
                f'{table.name}, column "{name}", needs at least {MIN_OBSERVATIONS} losses that are neither zero nor '
                "all equal; add rows, or leave the column out."
            )
    return Losses(names, values, data.path.name, found.notes)
