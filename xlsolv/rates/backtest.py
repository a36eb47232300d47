"""How often the rate a day or a year later fell outside its stress: section 3.2."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import DEFAULT_LEVEL, Floats, number
from ..errors import DomainError, InputError, NotFoundError, warn
from ..frames import Tabular, date_index
from ..inputs.curves import in_years
from ..inputs.days import Dates, Rows
from ..inputs.history import CurveHistory
from ..inputs.names import choice
from .coverage import conditional_coverage_test, independence_test, kupiec_test
from .days import TRADING_DAY, day_pairs, year_pairs
from .extrapolation import Extrapolation, as_extrapolation
from .robust import ROBUST, linear_rates
from .stresses import Stress, history_for, history_shifts, named_stress, observed_history, refuse_shorter_than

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
class SideResult(Tabular):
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

    _shown = ("shift", "var", "breached", "wrong_side", "kupiec_p", "independence_p", "conditional_coverage_p")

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

    def _row_labels(self) -> Any:
        return date_index(self.dates)


@dataclass(frozen=True)
class Backtest(Tabular):
    """The rate on each forecast's date, the rate at its horizon, and both sides' results."""

    dates: Dates
    rates: Floats
    outcomes: Floats
    down: SideResult
    up: SideResult

    _shown = ("rates", "outcomes", "down", "up", "mean_width", "interval_score")

    @property
    def mean_width(self) -> float:
        """The mean distance from the down stress to the up stress. A very wide stress is never breached."""
        return float(np.mean(self.up.shift - self.down.shift))

    @property
    def interval_score(self) -> float:
        """The mean width plus 200 times the total size of breaches per forecast. Lower is better.

        It is the interval score of a 99% interval, which the true quantiles minimise on average.
        """
        change = self.outcomes - self.rates
        overshoot = np.maximum(self.down.shift - change, 0) + np.maximum(change - self.up.shift, 0)
        return self.mean_width + float(overshoot.mean()) / (1 - DEFAULT_LEVEL)

    def _row_labels(self) -> Any:
        return date_index(self.dates)


def backtest_stress(
    stress: Stress,
    maturity: float,
    history: Any = None,
    *,
    horizon: str = "year",
    start_date: Any = None,
    end_date: Any = None,
    ufr: Extrapolation | float | None = None,
) -> Backtest:
    """Test the forecasts made from `start_date` to `end_date`; their outcomes may lie later.

    Over a day the dampener gives its own exact quantile, and the rules' shocks scale by the root of 1/250.
    Where the history has blanks, a forecast counts only if its maturity lies within those quoted on both dates.
    """
    curves, extrapolation = history_for(stress, history), as_extrapolation(ufr)
    years = in_years(number(in_years(maturity, "maturity"), "maturity")).reshape(1)
    refuse_shorter_than(curves, years)
    is_daily = choice(horizon, HORIZONS, "horizon") == "day"
    is_robust = named_stress(stress) == ROBUST
    if is_robust and is_daily:
        raise InputError(f'horizon is "day", but the model "{ROBUST}" gives a one-year stress only; use "year".')
    if is_robust and years[0] > curves.maturities[-1]:
        raise DomainError(f"{curves.name} ends at {curves.maturities[-1]:g} years, so it has no rate at {years[0]:g}.")
    starts, ends = (day_pairs if is_daily else year_pairs)(curves.dates)
    asked = np.intersect1d(starts, curves.rows_between(start_date, end_date))
    if not asked.size:
        remedy = "give daily curves" if is_daily else "give a longer history or an earlier start_date"
        later = "on the next trading day" if is_daily else "a year later"
        raise NotFoundError(f"No curve of {curves.name} in this period has another {later}; {remedy}.")
    asked = _where_quoted(curves, asked, ends[np.searchsorted(starts, asked)], years[0])
    rows, shifts = history_shifts(curves, asked, years, stress, extrapolation, TRADING_DAY if is_daily else 1.0)
    dates, outcome_rows = curves.dates[rows], ends[np.searchsorted(starts, rows)]
    rates, outcomes = (
        (linear_rates(curves, at, years) if is_robust else observed_history(curves, at, years, extrapolation))[:, 0]
        for at in (rows, outcome_rows)
    )
    series = _separate_series(rows, outcome_rows)

    def side(shift: Floats, sign: int) -> SideResult:
        var = sign * 100 * ((1 + rates) ** -years - (1 + rates + shift) ** -years)
        return SideResult(dates, shift, var, sign * (outcomes - rates - shift) > _ROUNDING, sign * shift < 0, series)

    return Backtest(dates, rates, outcomes, side(shifts.down[:, 0], -1), side(shifts.up[:, 0], 1))


def _where_quoted(history: CurveHistory, rows: Rows, outcome_rows: Rows, maturity: float) -> Rows:
    quoted, years = ~np.isnan(history.rates), history.maturities
    shorter, longer = quoted[:, years <= maturity], quoted[:, years >= min(maturity, years[-1])]
    is_inside = np.asarray(shorter.any(axis=1) & longer.any(axis=1))
    kept = rows[is_inside[rows] & is_inside[outcome_rows]]
    if not kept.size:
        raise NotFoundError(f"{history.name} has no rate at {maturity:g} years in this period; choose other dates.")
    if len(kept) < len(rows):
        warn(f"{len(rows) - len(kept):,} forecasts are left out, as {history.name} lacks their {maturity:g}-year rate.")
    return kept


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
