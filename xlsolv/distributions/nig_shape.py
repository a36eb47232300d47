"""The NIG distribution in the one variable where both tails can be integrated without cancellation.

Put x = mu + delta sinh(angle + tilt), with tanh(tilt) = beta / alpha and zeta = delta sqrt(alpha² - beta²). The
angle's density is a slowly varying factor times exp(-w²/2), where w = 2 sqrt(zeta) sinh(angle / 2).
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..checks import Floats
from ..lazy import special

# exp(-41²/2) is far below the smallest float.
_LAST_W = 41.0
# No panel is wider than this in the angle or in w.
_STEP = 0.05
_BLOCK = 16_384


@dataclass(frozen=True)
class _Table:
    edges: Floats
    log_below: Floats
    log_above: Floats


@dataclass(frozen=True)
class Shape:
    """A NIG without its location and scale."""

    zeta: float
    tilt: float

    def log_density(self, angle: Floats) -> Floats:
        steepness = self.zeta * math.cosh(self.tilt)
        bessel = special.k1e(steepness * np.cosh(angle + self.tilt))
        log_density: Floats = np.log(steepness / math.pi * bessel) - 2 * self.zeta * np.sinh(angle / 2) ** 2
        return log_density

    def log_odds(self, angle: Floats) -> Floats:
        """log(P(below) / P(above)), by quadrature from the table's next edge towards the nearer tail."""
        table = self._table
        flat = np.clip(np.ravel(angle), table.edges[0], table.edges[-1])
        log_odds = np.empty_like(flat)
        for start in range(0, len(flat), _BLOCK):
            block = flat[start : start + _BLOCK]
            left = np.searchsorted(table.edges[1:-1], block)
            is_low = table.log_below[left] < table.log_above[left]
            edge = table.edges[np.where(is_low, left, left + 1)]
            beyond = np.where(is_low, table.log_below[left], table.log_above[left + 1])
            tail = np.logaddexp(beyond, self._log_mass(edge, block))
            log_odds[start : start + _BLOCK] = np.where(is_low, 1, -1) * (tail - np.log1p(-np.exp(tail)))
        return log_odds.reshape(np.shape(angle))

    def angle(self, log_odds: Floats) -> Floats:
        """The inverse of `log_odds`."""
        knots, coefficients = self._inverse
        log_odds = np.clip(log_odds, knots[0], knots[-1])
        piece = np.searchsorted(knots[1:-1], log_odds)
        offset = log_odds - knots[piece]
        angle: Floats = coefficients[0][piece]
        for coefficient in coefficients[1:]:
            angle *= offset
            angle += coefficient[piece]
        return angle

    def _log_mass(self, one_end: Floats, other_end: Floats) -> Floats:
        nodes, weights = _gauss_legendre()
        half = (other_end - one_end) / 2
        logs = self.log_density(one_end + half + np.multiply.outer(nodes, half))
        with np.errstate(divide="ignore"):  # an empty panel has no mass
            log_mass: Floats = logs[0] + np.log(weights @ np.exp(logs - logs[0]) * np.abs(half))
        return log_mass

    @cached_property
    def _table(self) -> _Table:
        reach = 2 * math.sqrt(self.zeta)
        fine = np.linspace(0, 2 * math.asinh(_LAST_W / reach), 1000)
        length = fine + reach * np.sinh(fine / 2)
        upper = np.interp(np.linspace(0, length[-1], math.ceil(length[-1] / _STEP)), length, fine)
        edges = np.concatenate([-upper[:0:-1], upper])
        masses = self._log_mass(edges[:-1], edges[1:])
        below, above = np.logaddexp.accumulate(masses), np.logaddexp.accumulate(masses[::-1])[::-1]
        return _Table(edges[1:-1], below[:-1], above[1:])

    @cached_property
    def _inverse(self) -> tuple[Floats, list[Floats]]:
        """Quintic Hermite pieces of the angle against the log-odds, highest power first."""
        table = self._table
        edges, knots = table.edges, table.log_below - table.log_above
        log_density = self.log_density(edges)
        lower, upper = np.exp(log_density - table.log_below), np.exp(log_density - table.log_above)
        argument = self.zeta * math.cosh(self.tilt) * np.cosh(edges + self.tilt)
        decay = bessel_elasticity(argument, special.k1e(argument)) * np.tanh(edges + self.tilt)
        slope = 1 / (lower + upper)
        bend = -(decay - self.zeta * np.sinh(edges) + upper - lower) * slope**2
        width = np.diff(knots)
        value_gap = (np.diff(edges) / width - slope[:-1]) / width - bend[:-1] / 2
        slope_gap = np.diff(slope) / width - bend[:-1]
        bend_gap = np.diff(bend) / 2
        return knots, [
            (6 * value_gap - 3 * slope_gap + bend_gap) / width**3,
            (7 * slope_gap - 15 * value_gap - 2 * bend_gap) / width**2,
            (10 * value_gap - 4 * slope_gap + bend_gap) / width,
            bend[:-1] / 2,
            slope[:-1],
            edges[:-1],
        ]


def bessel_elasticity(argument: Floats, k1e: Floats) -> Floats:
    """The derivative of log k1e by the logarithm of its argument."""
    # For a large argument the exact form cancels, and the series does not.
    large = np.maximum(argument, 1e5)
    return np.where(argument > 1e5, -0.5 - 0.375 / large, argument * (1 - special.k0e(argument) / k1e) - 1)


@cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(7)
