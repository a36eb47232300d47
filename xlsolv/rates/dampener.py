"""The dampened interest rate stress of Le Maistre and Planchet: three mean-reverting Nelson-Siegel factors."""

import datetime
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, finite, normal_quantile, positive
from ..errors import DomainError, InputError, warn
from ..frames import Tabular, date_index, figures_frame
from ..inputs.correlation import TOLERANCE, smallest_eigenvalue
from ..inputs.curves import in_years, tenor_index
from ..inputs.days import Dates, Rows, as_dates
from ..inputs.history import CurveHistory
from ..inputs.names import choice, listed
from ..lazy import pandas
from .builtin import given_or_builtin
from .nelson_siegel import FACTORS, PAPER_TAU, curve_factors, loadings
from .ornstein_uhlenbeck import PROCESS
from .robust import ROBUST, robust_steps

Triple = tuple[float, float, float]

CORRELATIONS = ("level_slope_correlation", "level_curvature_correlation", "slope_curvature_correlation")
DAMPENER = ("tau", *(f"{factor}_{name}" for factor in FACTORS for name in PROCESS), *CORRELATIONS)
END_OF_PAPERS_SAMPLE = datetime.date(2009, 5, 1)
_LARGEST_DECIMAL = 0.5
_LOOKS_LIKE_A_RATE = 0.08


@dataclass(frozen=True)
class DampenerModel(Tabular):
    """dX = speed (mean - X) dt + volatility dW for level, slope and curvature, with time in years.

    `correlations` are those of level with slope, level with curvature, and slope with curvature.
    """

    speeds: Triple
    means: Triple
    volatilities: Triple
    correlations: Triple
    tau: float = PAPER_TAU

    def __post_init__(self) -> None:
        for name in ("speeds", "means", "volatilities", "correlations"):
            if finite(getattr(self, name), f"model's {name}").shape != (3,):
                raise InputError(f"model needs three {name}.")
        positive(self.tau, "model's tau")
        for factor, speed, mean, volatility in zip(FACTORS, self.speeds, self.means, self.volatilities, strict=True):
            positive(speed, f"model's {factor}_speed")
            positive(volatility, f"model's {factor}_volatility", or_zero=True)
            for kind, value in (("mean", mean), ("volatility", volatility)):
                if abs(value) > _LARGEST_DECIMAL:
                    raise DomainError(
                        f"model's {factor}_{kind} is {value:g}, so it seems to be in per cent; give a decimal."
                    )
        if smallest_eigenvalue(self._correlation_matrix()) < -TOLERANCE:
            raise DomainError("model's three correlations are impossible together; give decimals between -1 and 1.")

    def _correlation_matrix(self) -> Floats:
        level_slope, level_curvature, slope_curvature = self.correlations
        return np.array(
            [
                [1, level_slope, level_curvature],
                [level_slope, 1, slope_curvature],
                [level_curvature, slope_curvature, 1],
            ]
        )

    def expected_factors(self, factors: Floats, horizon: float = 1.0) -> Floats:
        """The mean of the factors after `horizon` years."""
        means = np.array(self.means)
        expected: Floats = means + (factors - means) * np.exp(-np.array(self.speeds) * horizon)
        return expected

    def covariance(self, horizon: float = 1.0) -> Floats:
        """The exact covariance of the factors after `horizon` years; the paper's needs equal speeds."""
        speeds = np.add.outer(self.speeds, self.speeds)
        instantaneous = self._correlation_matrix() * np.outer(self.volatilities, self.volatilities)
        covariance: Floats = instantaneous * -np.expm1(-speeds * horizon) / speeds
        return covariance

    def to_frame(self) -> Any:
        """The thirteen parameters in one column, "value"."""
        return figures_frame(parameters_of(self))


def parameters_of(model: DampenerModel) -> dict[str, float]:
    processes = chain.from_iterable(zip(model.speeds, model.means, model.volatilities, strict=True))
    return dict(zip(DAMPENER, [model.tau, *processes, *model.correlations], strict=True))


_HISTORICAL = DampenerModel(
    speeds=(0.5104, 0.2976, 1.8596),
    means=(0.04947, 0.02269, -0.00208),
    volatilities=(0.00796, 0.00921, 0.01953),
    correlations=(0.3681, -0.0334, -0.0177),
)
_ADJUSTED = replace(_HISTORICAL, volatilities=(0.00503, 0.00921, 0.01953))
# The paper's tables take the slope with a plus in the variance, which flips its two correlations.
_MIXED_SIGNS = (-0.3681, -0.0334, 0.0177)

MODELS = {
    "historical": _HISTORICAL,
    "adjusted": _ADJUSTED,
    "published": replace(_HISTORICAL, correlations=_MIXED_SIGNS),
    "published_adjusted": replace(_ADJUSTED, correlations=_MIXED_SIGNS),
}


def as_model(model: DampenerModel | str) -> DampenerModel:
    """A three-factor model, or the one of that name."""
    chosen = model_or_robust(model)
    if isinstance(chosen, str):
        raise InputError(
            f'model is "{ROBUST}", which has no factors and no parameters to show or adjust; use {listed(MODELS)}.'
        )
    return chosen


def model_or_robust(model: DampenerModel | str) -> DampenerModel | str:
    """As `as_model`, but the name of the robust model is returned as it is."""
    if isinstance(model, DampenerModel):
        return model
    return MODELS.get(choice(model, (*MODELS, ROBUST), "model"), ROBUST)


@dataclass(frozen=True)
class RateStress(Tabular):
    """Today's rate, its mean at the horizon, and its two stressed values.

    The paper's models start from the fitted rate. The robust model starts from the history's own, and as it expects
    no drift, its mean is that rate too.
    """

    base: Floats
    mean: Floats
    down: Floats
    up: Floats
    _asked: tuple[Dates, Floats] | None = field(default=None, compare=False)

    _shown = ("base", "mean", "down", "up", "down_shift", "up_shift")

    @property
    def down_shift(self) -> Floats:
        return self.down - self.base

    @property
    def up_shift(self) -> Floats:
        return self.up - self.base

    def _row_labels(self) -> Any:
        return self._asked and stress_index(*self._asked)


def stress_index(days: Dates, years: Floats) -> Any:
    """The date and the tenor of each stress. One of the two may be a single value."""
    days, years = np.broadcast_arrays(days.ravel(), years.ravel())
    return pandas.MultiIndex.from_arrays([date_index(days), tenor_index(years)])


def stress_factors(
    factors: Floats, maturities: Any, model: DampenerModel, level: float = DEFAULT_LEVEL, horizon: float = 1.0
) -> RateStress:
    """The stress of each maturity's rate. `factors` ends in an axis of three; the rest broadcasts."""
    weights = loadings(maturities, model.tau)
    mean = np.sum(weights * model.expected_factors(factors, horizon), axis=-1)
    variance = np.sum(weights @ model.covariance(horizon) * weights, axis=-1)
    width = normal_quantile(level) * np.sqrt(np.maximum(variance, 0))
    return RateStress(np.sum(weights * factors, axis=-1), mean, mean - width, mean + width)


def dampened_stress(
    dates: Any,
    maturities: Any,
    model: DampenerModel | str = "historical",
    history: Any = None,
) -> RateStress:
    """The one-year 99.5% stress on each date, for each maturity; one of the two may be a single value.

    `model` is one of the paper's, or "robust" for our own, whose record and limits are in the help of NS_STRESS.
    `history` is a CurveHistory or a DataFrame; without it the curves are the built-in month-end government curves.

    >>> list(dampened_stress("2008-12-31", ["1Y", "10Y"]).to_frame().loc["2008-12-31"].index)
    ['1Y', '10Y']
    """
    model, years = model_or_robust(model), in_years(maturities, "maturity")
    curves = given_or_builtin(history, blanks=model == ROBUST)
    if years.size > 1 and years.max() < _LOOKS_LIKE_A_RATE:
        warn(f"maturity is at most {years.max():g} years, which is under a month. Are these rates, not maturities?")
    days = as_dates(dates, "valuation_date")
    rows = curves.rows_on(days)
    if rows.size > 1 and years.size > 1 and rows.shape != years.shape:
        raise InputError(
            f"valuation_date has {rows.size} values and maturity has {years.size}; "
            "make one a single value, or give the same number of each."
        )
    if isinstance(model, str):
        return replace(_robust_stress(curves, rows, years), _asked=(days, years))
    stress = stress_factors(curve_factors(curves.rates[rows], curves.maturities, model.tau), years, model)
    if years.max() > curves.maturities[-1]:
        warn(f"{curves.name.capitalize()} ends at {curves.maturities[-1]:g} years; longer rates are extrapolated.")
    warn_of_wrong_sides(stress.down_shift, stress.up_shift)
    warn_of_papers_record(model, days)
    return replace(stress, _asked=(days, years))


def _robust_stress(history: CurveHistory, rows: Rows, years: Floats) -> RateStress:
    own_rows, own_years = np.unique(rows), np.unique(years)
    down, across = np.searchsorted(own_rows, rows), np.searchsorted(own_years, years)
    steps = robust_steps(history, own_rows, own_years)
    rate = steps.rate[down, across]
    return RateStress(rate, rate.copy(), steps.down[down, across], steps.up[down, across])


def warn_of_papers_record(model: DampenerModel, dates: Dates) -> None:
    """Say what became of the paper's parameters, where they are used after the period that they were fitted to."""
    if model in MODELS.values() and (dates > np.datetime64(END_OF_PAPERS_SAMPLE)).any():
        warn(
            f"The paper's parameters were fitted to rates up to {END_OF_PAPERS_SAMPLE:%Y-%m}. Since then the 10-year "
            'euro rate has fallen below the down stress of the "historical" model in 44% of months, against a target '
            f'of 0.5%. Consider the model "{ROBUST}".'
        )


def warn_of_wrong_sides(down_shift: Floats, up_shift: Floats) -> None:
    """Say where a stress moves the rate the wrong way."""
    for side, place, wrong in (("down", "above", down_shift > 0), ("up", "below", up_shift < 0)):
        if wrong.any():
            count = f" in {wrong.sum()} of {wrong.size} rows, first in row {wrong.argmax() + 1}"
            warn(
                f"The {side} stress lies {place} the current rate{count if wrong.size > 1 else ''}: the model's "
                f"pull towards its long-run mean outweighs the shock, so it allows for no move to that side."
            )
