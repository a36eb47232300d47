"""Calibrating the dampener: tau, the three processes, and the level volatility that matches the standard shocks."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import Floats, number, positive, within_limit
from ..errors import CollectWarnings, DomainError, FitError, warn
from ..frames import Tabular, frame
from ..inputs.history import CurveHistory, as_history
from ..lazy import optimize
from ..rules.interest import EURO_FIRST_SMOOTHING_POINT
from .dampener import CORRELATIONS, DampenerModel, as_model, stress_factors
from .days import DAYS_A_YEAR, steps_between
from .nelson_siegel import FACTORS, PAPER_TAU, curve_factors, loadings
from .ornstein_uhlenbeck import LEAST_OBSERVATIONS, ProcessFit, fit_steps
from .shocks import rules_named, shock_by_table

TABLE_9_MATURITIES = (*range(1, 11), 15, 20, 25, 30)
LEAST_YEARS_TO_REFIT = 5
MAX_TAUS = 1_000
_TAUS = np.arange(5, 101) / 10
_PAIRS = np.triu_indices(3, 1)


@dataclass(frozen=True)
class Calibration(Tabular):
    """A fitted model, the fit of each factor, and the curves that it was fitted to."""

    model: DampenerModel
    fits: tuple[ProcessFit, ...]
    history: CurveHistory

    def to_frame(self) -> Any:
        """The model's parameters, with the standard errors of those of the three processes."""
        errors = [np.nan, *(error for fit in self.fits for error in fit.standard_errors), *[np.nan] * len(CORRELATIONS)]
        table, dates = self.model.to_frame().assign(standard_error=errors), self.history.dates
        return frame(table, first_date=dates[0], last_date=dates[-1], observations=len(dates))


@dataclass(frozen=True)
class TauChoice(Tabular):
    """For each tau, the correlations of the factors' changes, in the order of `DampenerModel.correlations`."""

    taus: Floats
    correlations: Floats

    @property
    def sums_of_squares(self) -> Floats:
        return np.asarray(np.square(self.correlations).sum(axis=1))

    @property
    def best(self) -> float:
        return float(self.taus[self.sums_of_squares.argmin()])

    def to_frame(self) -> Any:
        """One tau per row: the three correlations and the sum of their squares."""
        table = np.column_stack([self.correlations, self.sums_of_squares])
        return frame(table, self.taus, [*CORRELATIONS, "sum_of_squares"], best=self.best).rename_axis("tau")


def choose_tau(history: Any, taus: Any = None) -> TauChoice:
    """The paper's Table 14, by default for 0.5 to 10 years in tenths."""
    history = as_history(history)
    tried = _TAUS if taus is None else positive(taus, "taus").ravel()
    within_limit(len(tried), MAX_TAUS, "taus", "values")
    if len(history.dates) < LEAST_OBSERVATIONS:
        raise DomainError(f"{history.name} has {len(history.dates)} curves; give at least {LEAST_OBSERVATIONS}.")
    changes = scaled_changes(history)
    choice = TauChoice(tried, np.array([_correlations(curve_factors(changes, history.maturities, t).T) for t in tried]))
    if len(tried) > 2 and choice.best in (tried.min(), tried.max()):
        warn(f"The best tau, {choice.best:g}, is at the end of those tried; a better one may lie beyond.")
    return choice


def scaled_changes(history: CurveHistory) -> Floats:
    """The changes from each curve to the next, scaled so that one across a gap weighs no more than the others."""
    return np.diff(history.rates, axis=0) / np.sqrt(steps_between(history.dates))[:, None]


def _correlations(series: Floats) -> Floats:
    if series.std(axis=1).min() <= 1e-9 * np.abs(series).max():
        raise FitError("A factor does not vary over these dates, so its correlations are undefined.")
    return np.asarray(np.corrcoef(series))[_PAIRS]


def calibrate_dampener(history: Any, tau: float | None = PAPER_TAU) -> Calibration:
    """Fit each factor's process and correlate their residuals. With `tau` None it is chosen as in the paper."""
    history = as_history(history)
    decay = choose_tau(history).best if tau is None else number(tau, "tau")
    factors, steps = curve_factors(history.rates, history.maturities, decay), steps_between(history.dates)
    fits = tuple(fit_steps(series, steps, f"the {name}") for name, series in zip(FACTORS, factors.T, strict=True))
    for name, fit in zip(FACTORS, fits, strict=True):
        if max(abs(fit.process.mean), fit.process.volatility) > 0.5:
            raise FitError(
                f"The {name} gets a mean of {fit.process.mean:.0%} and a volatility of {fit.process.volatility:.0%}, "
                "which is not realistic for a rate; try a longer period or another tau."
            )
    parameters: Any = [tuple(getattr(fit.process, name) for fit in fits) for name in ("speed", "mean", "volatility")]
    first, second, third = _correlations(np.array([fit.noise for fit in fits])).tolist()
    model = DampenerModel(parameters[0], parameters[1], parameters[2], (first, second, third), decay)
    return Calibration(model, fits, history)


def yearly_models(history: CurveHistory, last_year: int | None = None) -> dict[int, DampenerModel]:
    """For each calendar year, the model fitted to all curves before it, once those span five years.

    A year whose fit fails keeps the model of the year before.
    """
    years = history.dates.astype("datetime64[Y]").astype(int) + 1970
    models: dict[int, DampenerModel] = {}
    kept = []
    for year in range(years[0] + 1, (last_year or years[-1]) + 1):
        past = history.select(np.flatnonzero(years < year))
        # A week's grace, for a history that opens on the first trading day of a year.
        if (past.dates[-1] - past.dates[0]).astype(int) + 7 < LEAST_YEARS_TO_REFIT * DAYS_A_YEAR:
            continue
        try:
            with CollectWarnings():
                models[year] = calibrate_dampener(past).model
        except DomainError:
            if year - 1 in models:
                models[year] = models[year - 1]
                kept.append(str(year))
    if kept:
        warn(f"The refit failed for {', '.join(kept)}; the model of the year before stays in use.")
    return models


def stationary_stress(model: DampenerModel | str, maturities: Any = TABLE_9_MATURITIES) -> Floats:
    """The stress as a share of the rate when each factor is at its mean: the paper's Tables 9 and 10."""
    model = as_model(model)
    stress = stress_factors(np.array(model.means), maturities, model)
    if (stress.base <= 0).any():
        raise DomainError("model's long-run curve is not above zero, so a stress relative to it is undefined.")
    return stress.up_shift / stress.base


def distance_to_rules(model: DampenerModel | str, rules: Any = "paper") -> float:
    """The root mean square gap between `stationary_stress` and the mean of the up and down shocks.

    It is taken over the maturities of Table 9; under the 2027 rules, over those up to 20 years.
    """
    model, rules = as_model(model), rules_named(rules)
    years = np.array([t for t in TABLE_9_MATURITIES if rules != "2027" or t <= EURO_FIRST_SMOOTHING_POINT], float)
    stress, rates = stationary_stress(model, years), loadings(years, model.tau) @ model.means
    shock = (shock_by_table(rates, years, "up", rules) - shock_by_table(rates, years, "down", rules)) / (2 * rates)
    return float(np.sqrt(np.mean(np.square(stress - shock))))


def match_level_volatility(model: DampenerModel | str, rules: Any = "paper") -> DampenerModel:
    """The model with the level volatility that brings it nearest to the standard shocks: section 2.4."""
    start = as_model(model)

    def with_volatility(volatility: float) -> DampenerModel:
        return replace(start, volatilities=(float(volatility), *start.volatilities[1:]))

    def distance(volatility: float) -> float:
        return distance_to_rules(with_volatility(volatility), rules)

    # Where level and slope offset each other, no level volatility at all can come nearer still. That is not a useful
    # model.
    grid = np.geomspace(1e-4, 0.5, 80)
    distances = np.array([distance(point) for point in grid])
    dips = 1 + np.flatnonzero((distances[1:-1] < distances[:-2]) & (distances[1:-1] <= distances[2:]))
    if not dips.size:
        raise FitError("No level volatility matches the shocks: slope and curvature alone move the rates too much.")
    best = dips[distances[dips].argmin()]
    bounds = grid[best - 1], grid[best + 1]
    found = optimize.minimize_scalar(distance, bounds=bounds, method="bounded", options={"xatol": 1e-10})
    return with_volatility(found.x)
