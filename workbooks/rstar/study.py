"""The runs that part two is built on: our savings model's, or the user's."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.errors import DomainError, warn
from xlsolv.files.nested_table import NestedTable, nested_table
from xlsolv.inputs import one_cell
from xlsolv.inputs.risks import Risks
from xlsolv.layout import DataFile, Saved
from xlsolv.nested import SavingsModel, calibrate_rstar, check_settled, factor_norms, simulate_nested
from xlsolv.nested.accelerator import running_order
from xlsolv.nested.capital import tail_rank
from xlsolv.nested.factors import factor_names
from xlsolv.nested.terms import PAPER_TERMS, Term, parse_terms

MAX_FACTORS = 50
MAX_FACTOR_CELLS = 200_000
MAX_POINTS = 2000

_SAMPLE_PATHS = 200
_SAMPLE_PLACES = 6
_PAPER_POINTS = 300
_SAMPLE_ORIGIN = (
    "simulated by our own stylised savings model, because the paper's model is not public. They are not the figures "
    f"of any insurer. The command xlsolv nested --inner {_SAMPLE_PATHS} repeats the run"
)
# The paper's names, which xlsolv nested writes too.
_MEANINGS = {"S": "stock prices", "ZC": "zero-coupon bond prices"}


@dataclass(frozen=True)
class Study:
    """`ranked` scenarios, those of largest norm that were run, join the table's own points in the calibration.

    `by_size` lists the factors from the largest capital down.
    """

    table: NestedTable
    ranked: int
    terms: list[Term]
    by_size: list[int]
    source: str
    origin: str
    is_sample: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return factor_names(self.table.scenarios)

    def title(self, factor: int) -> str:
        name = self.names[factor]
        return f"{name}, {_MEANINGS[name]}" if name in _MEANINGS else name

    @property
    def key(self) -> str:
        """What the short names of the factors stand for."""
        return " ".join(f"{name} is the risk factor of {_MEANINGS[name]}." for name in self.names if name in _MEANINGS)

    @property
    def is_complete(self) -> bool:
        return not np.isnan(self.table.equity).any()

    @property
    def has_nested_capital(self) -> bool:
        """Whether the runs from the largest norm down, as far as they go without a gap, have settled."""
        if self.is_complete:
            return True
        ordered = self.table.equity[running_order(factor_norms(self.table.scenarios))]
        unbroken = ordered[np.cumsum(np.isnan(ordered)) == 0]
        found = check_settled(unbroken, len(ordered)) if unbroken.size else None
        if found is None or found.quantile is None:
            return False
        return found.settled and not (ordered[len(unbroken) :] < found.quantile).any()

    @property
    def known_equity(self) -> Floats:
        return np.concatenate([self.table.equity[~np.isnan(self.table.equity)], self.table.point_equity])


@cache
def sample_study() -> Study:
    model = SavingsModel(inner_paths=_SAMPLE_PATHS)
    run = simulate_nested(model, model.draw_factors(5000), vectorized=True, chunk=500)
    table = NestedTable(
        labels=list(range(1, len(run.equity) + 1)),
        scenarios=Risks(run.factors.round(_SAMPLE_PLACES), run.names),
        equity=run.equity.round(_SAMPLE_PLACES),
        points=np.empty((0, 2)),
        point_equity=np.empty(0),
        base=round(run.base, _SAMPLE_PLACES),
        capitals=run.stand_alone.round(_SAMPLE_PLACES).tolist(),
    )
    source = "Simulated by xlsolv's savings model"
    return Study(table, _PAPER_POINTS, list(PAPER_TERMS), [0, 1], source, _SAMPLE_ORIGIN, is_sample=True)


def saved_study(saved: Saved) -> Study:
    """The runs of an earlier workbook, to size the new one. The kit carries the cells over as they are."""

    def numbers(name: str, width: int = 1) -> Floats:
        rows = [[cell if one_cell.is_number(cell) else np.nan for cell in row] for row in saved.rows(name)]
        return np.array(rows, dtype=float).reshape(-1, width)

    names = tuple(map(str, saved.headings("factors")))
    factors, equity = numbers("factors", len(names)), numbers("equity").ravel()
    is_used = ~np.isnan(factors).all(axis=1)
    if not is_used.any():
        return blank_study(names)
    saved.labels("capitals")  # the same names
    points = np.nan_to_num(numbers("point_factors", len(names)))
    table = NestedTable(
        labels=saved.labels("factors"),
        scenarios=Risks(np.nan_to_num(factors), names),
        # An empty row is not a scenario that was left unrun.
        equity=np.where(is_used, equity, np.nanmax(equity, initial=0)),
        points=points,
        point_equity=np.nan_to_num(numbers("point_equity").ravel()),
        base=None,
        capitals=[None] * len(names),
    )
    _refuse_if_too_large(table, saved.path.name)
    terms = [tuple(row) for row in np.nan_to_num(numbers("powers", len(names))).astype(int).tolist()]
    is_sample = saved.is_example("equity")
    origin = _SAMPLE_ORIGIN if is_sample else f"those of {saved.source('factors')}"
    return Study(
        table, _ranked_count(table), terms, list(range(len(names))), saved.source("factors"), origin, is_sample
    )


def blank_study(names: tuple[str, ...] = ("Factor 1", "Factor 2")) -> Study:
    nothing = np.empty((0, len(names)))
    table = NestedTable([], Risks(nothing, names), np.empty(0), nothing, np.empty(0), None, [None] * len(names))
    terms = [(*term, *[0] * (len(names) - 2)) for term in PAPER_TERMS]
    return Study(table, _PAPER_POINTS, terms, list(range(len(names))), "Your own model", "those that you enter")


def _ranked_count(table: NestedTable) -> int:
    """The paper takes 300 points for two risks and 500 for three; a partial run was made to be used whole."""
    runs = int(np.count_nonzero(~np.isnan(table.equity)))
    wanted = max(200 * table.scenarios.count - 100, runs * 3 // 50) if runs == len(table.equity) else runs
    return min(wanted, runs, MAX_POINTS)


def _refuse_if_too_large(table: NestedTable, name: str) -> None:
    try:
        within_limit(table.scenarios.count, MAX_FACTORS, name, "risk factors")
        within_limit(table.scenarios.values.size, MAX_FACTOR_CELLS, name, "values of factors")
        within_limit(len(table.points), MAX_POINTS, name, 'rows of kind "point"')
    except DomainError as error:
        raise DomainError(f"{error} For a larger table, use RSTAR_CALIBRATE in a sheet of your own.") from None


def read_study(data: DataFile) -> Study:
    raw = data.table()
    table = nested_table(raw)
    scenarios, names = table.scenarios, factor_names(table.scenarios)
    _refuse_if_too_large(table, raw.name)
    tail_rank(len(table.equity), name=raw.name)

    order = running_order(factor_norms(scenarios))
    order = order[~np.isnan(table.equity[order])][: _ranked_count(table)]
    points = Risks(np.vstack([table.points, scenarios.values[order]]), names)
    equity = np.concatenate([table.point_equity, table.equity[order]])
    # Whatever the functions would refuse is refused here, in words, and not by a sheet full of errors.
    found = calibrate_rstar(points, equity, scenarios, base=table.base)
    if None in table.capitals:
        warn("A risk without a shock row gets its stand-alone capital from the proxy; type your own on Inputs.")
    terms = parse_terms(list(found.proxy.coefficients), names, "terms")[1:]
    by_size = np.argsort(-found.capitals, kind="stable").tolist()
    return Study(table, len(order), terms, by_size, data.path.name, f"those of {data.path.name}")
