"""Fitting a copula to losses, by inference for margins or on ranks, and ranking the families."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats
from ..distributions.fit import MarginFit
from ..errors import CollectWarnings, DomainError, FitError, InputError, warn
from ..inputs.correlation import Correlation
from ..lazy import optimize, special
from .archimedean import Archimedean
from .base import Copula, Reflected
from .elliptical_fit import fit_elliptical
from .families import ELLIPTICAL, FAMILIES, copula_family, make_copula, parameter_from_tau, theta_range
from .observations import Observations, observe

FITTED_FAMILIES = tuple(family for family in FAMILIES if not family.endswith("monotonic"))
_STRONGEST_TAU = 0.999


@dataclass(frozen=True)
class CopulaFit:
    """Standard errors hold the margins at their fits, and are None for a parameter at an end of its range.

    The log-likelihood includes that of any parametric margins. The AIC counts the copula's parameters alone.
    """

    family: str
    names: tuple[str, ...]
    margins: tuple[MarginFit, ...] | None
    observations: int
    log_likelihood: float
    parameter: float | Correlation | None = None
    parameter_error: float | Floats | None = None
    df: float | None = None
    df_error: float | None = None

    @property
    def copula(self) -> Copula:
        return make_copula(self.family, self.parameter, self.names, self.df)

    @property
    def parameter_count(self) -> int:
        if isinstance(self.parameter, Correlation):
            return math.comb(len(self.names), 2) + (self.df is not None)
        return int(self.parameter is not None)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        pairs = ((self.parameter, self.parameter_error), (self.df, self.df_error))
        return any(value is not None and error is None for value, error in pairs)


def fit_copula(data: Any, family: str, margins: str | Sequence[str] = "lognormal") -> CopulaFit:
    """The maximum-likelihood copula of a table with a risk a column.

    `margins` is a family for all columns, one for each, or "ranks". In a column with no negative values, a zero
    only says that the risk's uniform is at most the chance of a zero, and the likelihood treats it so.
    """
    return _fit(_fitted_family(family), observe(data, margins))


def rank_copulas(
    data: Any, margins: str | Sequence[str] = "lognormal", families: Sequence[str] = FITTED_FAMILIES
) -> tuple[list[CopulaFit], dict[str, str]]:
    """The fits in order of AIC, best first, and the reason for each family that could not be fitted."""
    chosen = dict.fromkeys(map(_fitted_family, families))
    observations, fits, failures = observe(data, margins), [], {}
    for family in chosen:
        try:
            with CollectWarnings():  # a family at its boundary is no surprise in a ranking, which marks it
                fits.append(_fit(family, observations))
        except DomainError as error:
            failures[family] = str(error)
            warn(f'The "{family}" copula is not ranked. {error}')
    # Rounded, so that families that coincide come in the same order on every machine.
    return sorted(fits, key=lambda fit: round(fit.aic, 4)), failures


def _fitted_family(word: str) -> str:
    family = copula_family(word)
    if family not in FITTED_FAMILIES:
        raise InputError(f'The "{family}" copula has no density, so it cannot be fitted; choose another.')
    return family


def _fit(family: str, observations: Observations) -> CopulaFit:
    common = family, observations.names, observations.margins, len(observations.scores)
    if family == "independence":
        return CopulaFit(*common, observations.margins_log_likelihood)
    # The chance of each zero is in its margin's likelihood already.
    offset = observations.margins_log_likelihood - _log_chance_of_zeros(observations)
    if family not in ELLIPTICAL:
        theta, error, log_likelihood = _fit_theta(family, observations)
        return CopulaFit(*common, log_likelihood + offset, theta, error)
    best = fit_elliptical(observations, with_df=family == "t")
    df = best.df if family == "t" else None
    if df is not None and best.df_error is None:
        hint = 'the "gaussian" copula fits as well' if df > 100 else "check the margins"
        warn(f"df is at the end of its range, {df:g}, and has no standard error; {hint}.")
    correlation = Correlation(best.matrix, observations.names)
    return CopulaFit(*common, best.log_likelihood + offset, correlation, best.matrix_errors, df, best.df_error)


def _log_chance_of_zeros(observations: Observations) -> float:
    return float(special.log_ndtr(observations.scores[observations.censored]).sum())


def archimedean_log_likelihood(family: str, theta: float, observations: Observations) -> float:
    """The sum of the logs of the copula's derivatives by the observed values."""
    copula = make_copula(family, theta, len(observations.names))
    flipped = np.zeros(copula.dimension, dtype=bool)
    if isinstance(copula, Reflected):
        flipped, copula = copula.flipped, copula.base
    if not isinstance(copula, Archimedean):
        return _log_chance_of_zeros(observations)
    scores, censored = np.where(flipped, -observations.scores, observations.scores), observations.censored
    return float(copula.log_likelihood(scores, censored & ~flipped, censored & flipped).sum())


def _fit_theta(family: str, observations: Observations) -> tuple[float, float | None, float]:
    """Theta, its standard error and the log-likelihood. The search runs over Kendall's tau, which is bounded."""
    lowest = theta_range(family, len(observations.names))[0]

    def at_theta(theta: float) -> float:
        return archimedean_log_likelihood(family, theta, observations)

    def cost(tau: float) -> float:
        return -at_theta(float(parameter_from_tau(family, tau)))

    grid = np.array([0, 0.02, 0.1, 0.25, 0.5, 0.75, _STRONGEST_TAU])
    if lowest < 0:
        grid = np.concatenate([-grid[:0:-1], grid])
    place = int(np.argmin([cost(tau) for tau in grid]))
    bounds = grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)]
    if place == 0 and lowest >= 0 and cost(1e-6) >= cost(0):
        warn(
            f'The best "{family}" copula is independence, at the end of its range, so theta has no standard error. '
            'The family cannot express negative dependence; "gaussian" and "t" can.'
        )
        return lowest, None, at_theta(lowest)
    best = optimize.minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-9})
    if abs(best.x) > _STRONGEST_TAU - 1e-6:
        raise FitError(f'data is too close to perfect dependence for a "{family}" copula; leave out repeated columns.')
    theta = float(parameter_from_tau(family, best.x))
    step = 1e-4 * max(1, abs(theta))
    centre = max(theta, lowest + step)
    bend = (at_theta(centre + step) - 2 * at_theta(centre) + at_theta(centre - step)) / step**2
    if not bend < 0:
        raise FitError(f'The "{family}" fit did not converge: the likelihood has no clear maximum. Check data.')
    return theta, 1 / math.sqrt(-bend), -best.fun
