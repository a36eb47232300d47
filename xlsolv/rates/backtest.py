"""How often the rate a day or a year later fell outside its stress: section 3.2."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, number
from ..errors import NotFoundError
from ..inputs.curves import in_years
from ..inputs.days import Dates, Rows
from ..inputs.history import CurveHistory
from ..inputs.names import choice
from .builtin import builtin_history
from .coverage import conditional_coverage_test, independence_test, kupiec_test
from .days import TRADING_DAY, day_pairs, year_pairs
from .extrapolation import Extrapolation, as_extrapolation
from .stresses import Stress, history_shifts, observed_rates, refuse_shorter_than

HORIZONS = ("year", "day")
_MOST_SERIES = 12
_BUCKETS = 3
_ROUNDING = 1e-12

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Bucket:
    """The forecasts whose VaR lies in a range."""

    lowest: float
    highest: float
    forecasts: int
    breaches: int


@dataclass(frozen=True)
class SideResult:
    """One side of a backtest, with an entry per forecast.

    `var` is the change in price that the stress foresees for a zero-coupon bond of nominal 100. `series` holds
    runs of forecasts whose horizons do not overlap. A test is made on each, and its p-value is the lowest of
    them times their number (Bonferroni), which is valid however the runs depend on each other.
    """

    dates: Dates
    shift: Floats
    var: Floats
    breached: Flags
    wrong_side: Flags
    series: tuple[Rows, ...]

    def _p_value(self, test: Callable[[Flags], float]) -> float:
        return min(1.0, len(self.series) * min(test(self.breached[run]) for run in self.series))

    @property
    def kupiec_p(self) -> float:
        return self._p_value(lambda hits: kupiec_test(int(hits.sum()), len(hits)))

    @property
    def independence_p(self) -> float:
        return self._p_value(independence_test)

    @property
    def conditional_coverage_p(self) -> float:
        return self._p_value(conditional_coverage_test)

    @property
    def waits(self) -> Rows:
        """The number of forecasts from each breach to the next; 200 on average if all is well."""
        return np.diff(np.flatnonzero(self.breached))

    def buckets(self) -> list[Bucket]:
        """Three equally wide ranges of VaR, as in the paper's Tables 3 and 4."""
        edges = np.linspace(self.var.min(), self.var.max(), _BUCKETS + 1).tolist()
        place = np.searchsorted(edges[1:-1], self.var, side="right")
        return [
            Bucket(edges[i], edges[i + 1], int((place == i).sum()), int(self.breached[place == i].sum()))
            for i in range(_BUCKETS)
        ]


@dataclass(frozen=True)
class Backtest:
    """The rate on each forecast's date, the rate at its horizon, and both sides' results."""

    dates: Dates
    rates: Floats
    outcomes: Floats
    down: SideResult
    up: SideResult


def backtest_stress(
    stress: Stress,
    maturity: float,
    history: CurveHistory | None = None,
    *,
    horizon: str = "year",
    start_date: Any = None,
    end_date: Any = None,
    ufr: Extrapolation | float | None = None,
) -> Backtest:
    """Test the forecasts made from `start_date` to `end_date`; their outcomes may lie later.

    Over a day the dampener gives its own exact quantile, and the rules' shocks scale by the root of 1/250.
    """
    curves, extrapolation = history or builtin_history(), as_extrapolation(ufr)
    years = in_years(number(maturity, "maturity"), "maturity").reshape(1)
    refuse_shorter_than(curves, years)
    is_daily = choice(horizon, HORIZONS, "horizon") == "day"
    starts, ends = (day_pairs if is_daily else year_pairs)(curves.dates)
    asked = np.intersect1d(starts, curves.rows_between(start_date, end_date))
    if not asked.size:
        remedy = "give daily curves" if is_daily else "give a longer history or an earlier start_date"
        later = "on the next trading day" if is_daily else "a year later"
        raise NotFoundError(f"No curve of {curves.name} in this period has another {later}; {remedy}.")
    rows, shifts = history_shifts(curves, asked, years, stress, extrapolation, TRADING_DAY if is_daily else 1.0)
    dates, outcome_rows = curves.dates[rows], ends[np.searchsorted(starts, rows)]
    rates = shifts.rates[:, 0]
    outcomes = observed_rates(curves.rates[outcome_rows], curves.maturities, years, extrapolation)[:, 0]
    series = _separate_series(rows, outcome_rows)

    def side(shift: Floats, sign: int) -> SideResult:
        var = sign * 100 * ((1 + rates) ** -years - (1 + rates + shift) ** -years)
        return SideResult(dates, shift, var, sign * (outcomes - rates - shift) > _ROUNDING, sign * shift < 0, series)

    return Backtest(dates, rates, outcomes, side(shifts.down[:, 0], -1), side(shifts.up[:, 0], 1))


def _separate_series(rows: Rows, outcome_rows: Rows) -> tuple[Rows, ...]:
    """Up to twelve runs that start evenly over the first horizon. Each forecast begins once the last has ended."""
    following = np.searchsorted(rows, outcome_rows).tolist()
    series = []
    for first in np.unique(np.arange(_MOST_SERIES) * following[0] // _MOST_SERIES).tolist():
        run = [first]
        while following[run[-1]] < len(rows):
            run.append(following[run[-1]])
        series.append(np.array(run))
    return tuple(series)
