"""The maximum of a Clayton, Gumbel or Frank likelihood, with its standard error."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..checks import Floats
from ..errors import FitError
from ..lazy import optimize
from .archimedean import Archimedean
from .base import Reflected
from .families import make_copula, parameter_from_tau, theta_range
from .observations import Observations

_STRONGEST_TAU = 0.999


def _archimedean_likelihood(family: str, observations: Observations) -> Callable[[float], float]:
    """The sum of the logs of the copula's derivatives by the observed values, as a function of theta."""
    # Rows of zeros only are both the most common and, under a survival copula, the most costly.
    rows = np.hstack([observations.scores, observations.censored, observations.capped])
    _, distinct, counts = np.unique(rows, axis=0, return_index=True, return_counts=True)
    scores = observations.scores[distinct]
    censored, capped = observations.censored[distinct], observations.capped[distinct]

    @cache
    def at_theta(theta: float) -> float:
        copula = make_copula(family, theta, len(observations.names))
        flipped = np.zeros(copula.dimension, dtype=bool)
        if isinstance(copula, Reflected):
            flipped, copula = copula.flipped, copula.base
        if not isinstance(copula, Archimedean):
            return observations.log_chance_of_censored
        below, above = np.where(flipped, capped, censored), np.where(flipped, censored, capped)
        return float((copula.log_likelihood(np.where(flipped, -scores, scores), below, above) * counts).sum())

    return at_theta


def _downhill(cost: Callable[[float], float], grid: Floats, place: int) -> int:
    """The position in `grid` at which a walk from `place` stops descending."""
    for step in (1, -1):
        while 0 <= place + step < len(grid) and cost(grid[place + step]) < cost(grid[place]):
            place += step
    return place


def fit_theta(family: str, observations: Observations) -> tuple[float, float | None, float]:
    """Theta, its standard error and the log-likelihood. The search runs over Kendall's tau, which is bounded."""
    lowest = theta_range(family, len(observations.names))[0]
    at_theta = _archimedean_likelihood(family, observations)

    def cost(tau: float) -> float:
        return -at_theta(float(parameter_from_tau(family, tau)))

    grid = np.array([0, 0.02, 0.1, 0.25, 0.5, 0.75, _STRONGEST_TAU])
    if lowest < 0:
        grid = np.concatenate([-grid[:0:-1], grid])
    place = _downhill(cost, grid, int(grid.searchsorted(0.25)))
    if place == 0 and lowest >= 0 and cost(1e-6) >= cost(0):
        return lowest, None, at_theta(lowest)
    around = grid[max(place - 1, 0) : place + 2]
    if len(around) == 3 and cost(around[1]) < min(cost(around[0]), cost(around[2])):
        best = optimize.minimize_scalar(cost, bracket=tuple(around), method="brent", options={"xtol": 1e-4})
    else:
        best = optimize.minimize_scalar(cost, bounds=around[[0, -1]], method="bounded", options={"xatol": 1e-9})
    # Where two risks never have a loss together, the likelihood levels off towards perfect negative dependence.
    if abs(best.x) > 0.5 and cost(math.copysign(_STRONGEST_TAU, best.x)) < best.fun + 1e-3:
        raise FitError(
            f'data is too close to perfect dependence for a "{family}" copula; look for repeated columns, or for '
            "columns that never have a loss together."
        )
    theta = float(parameter_from_tau(family, best.x))
    step = 1e-4 * max(1, abs(theta))
    centre = max(theta, lowest + step)
    behind, middle, ahead = (at_theta(centre + side * step) for side in (-1, 0, 1))
    slope, bend = (ahead - behind) / (2 * step), (ahead - 2 * middle + behind) / step**2
    if not bend < 0:
        raise FitError(f'The "{family}" fit did not converge: the likelihood has no clear maximum. Check data.')
    # So near the top, rounding would steer the search. One step of Newton's method ends it the same way everywhere.
    move = -slope / bend
    if abs(move) < 10 * step and centre + move > lowest:
        return centre + move, 1 / math.sqrt(-bend), middle + slope * move / 2
    return theta, 1 / math.sqrt(-bend), -best.fun
