"""The runs that part two is built on: our savings model's, or the user's."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.errors import DomainError, warn
from xlsolv.files.nested_table import NestedTable, nested_table
from xlsolv.inputs.risks import Risks
from xlsolv.layout import DataFile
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

    @property
    def is_complete(self) -> bool:
        return not np.isnan(self.table.equity).any()

    @property
    def has_nested_capital(self) -> bool:
        """Whether the runs from the largest norm down, as far as they go without a gap, have settled."""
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
    origin = (
        "simulated by our own stylised savings model, as the paper's model is not public: they are no insurer's "
        f"figures. S is the stock factor and ZC the bond factor, low where rates rose. The command xlsolv nested "
        f"--inner {_SAMPLE_PATHS} repeats the run"
    )
    return Study(table, 300, list(PAPER_TERMS), [0, 1], "Simulated by xlsolv's savings model", origin, is_sample=True)


def read_study(data: DataFile) -> Study:
    raw = data.table()
    table = nested_table(raw)
    scenarios, names = table.scenarios, factor_names(table.scenarios)
    try:
        within_limit(scenarios.count, MAX_FACTORS, raw.name, "risk factors")
        within_limit(scenarios.values.size, MAX_FACTOR_CELLS, raw.name, "values of factors")
        within_limit(len(table.points), MAX_POINTS, raw.name, 'rows of kind "point"')
    except DomainError as error:
        raise DomainError(f"{error} For a larger table, use RSTAR_CALIBRATE in a sheet of your own.") from None
    tail_rank(len(table.equity), name=raw.name)

    order = running_order(factor_norms(scenarios))
    order = order[~np.isnan(table.equity[order])]
    # The paper takes 300 points for two risks and 500 for three; a partial run was made to be used whole.
    wanted = (
        max(200 * scenarios.count - 100, len(table.equity) * 3 // 50) if len(order) == len(table.equity) else len(order)
    )
    order = order[: min(wanted, MAX_POINTS)]
    points = Risks(np.vstack([table.points, scenarios.values[order]]), names)
    equity = np.concatenate([table.point_equity, table.equity[order]])
    # Whatever the functions would refuse is refused here, in words, and not by a sheet full of errors.
    found = calibrate_rstar(points, equity, scenarios, base=table.base)
    if None in table.capitals:
        warn("A risk without a shock row gets its stand-alone capital from the proxy; type your own on Inputs.")
    terms = parse_terms(list(found.proxy.coefficients), names, "terms")[1:]
    by_size = np.argsort(-found.capitals, kind="stable").tolist()
    return Study(table, len(order), terms, by_size, data.path.name, f"those of {data.path.name}")
