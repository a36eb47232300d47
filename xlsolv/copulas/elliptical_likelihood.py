"""The log-likelihood of a Gaussian or t copula with censored values, and its exact gradient in the correlations.

A row's term is the density of its observed values times the conditional chance that the others lie beyond their
limits. In terms of the precision matrix P, the censored block has the scale matrix C = inverse(P[Z, Z]).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ..checks import Floats, within_limit
from ..distributions.student import t_from_score, t_log_density
from .base import Flags
from .orthant import Orthants, orthants

# Rows with three zeros or more need an integral each, for every step of the search and for every correlation.
MAX_INTEGRATED_ZEROS = 20_000_000
_POINTS = 2**7
_DEGREE = 32
_SERIES_REACH = 8.0


@dataclass(frozen=True)
class _Alike:
    """Rows with the same number of censored values. Row i has those of `patterns[which[i]]`."""

    rows: Any
    patterns: Any
    which: Any
    signs: Floats | None  # -1 for a value that lies above its limit; None if there is no such value


def integrated_values(censored: Flags) -> int:
    """The number of censored values in rows that need an integral."""
    counts = censored.sum(axis=1)
    return int(counts[counts > 2].sum())


class EllipticalLikelihood:
    """Call it with a matrix and degrees of freedom, which are infinite for the Gaussian."""

    def __init__(self, scores: Floats, below: Flags, above: Flags | None = None) -> None:
        above = np.zeros_like(below) if above is None else above
        censored = below | above
        self._scores, self._observed = scores, ~censored
        counts = censored.sum(axis=1)
        within_limit(
            integrated_values(censored) * scores.shape[1] ** 2,
            MAX_INTEGRATED_ZEROS,
            "data",
            "as its (zeros in rows that have 3 or more) x columns²",
        )
        self._groups = []
        for count in np.unique(counts):
            rows = np.flatnonzero(counts == count)
            columns = np.nonzero(censored[rows])[1].reshape(len(rows), count)
            patterns, which = np.unique(columns, axis=0, return_inverse=True) if count else (columns, rows)
            signs = np.where(above[rows[:, None], columns], -1.0, 1.0) if above[rows].any() else None
            self._groups.append(_Alike(rows, patterns, which.ravel(), signs))
        self._sizes, self._size_of = np.unique(np.abs(scores).round(13), return_inverse=True)
        self._values = lru_cache(maxsize=4)(self._values_and_margins)

    def _values_and_margins(self, df: float) -> tuple[Floats, float]:
        """The t quantiles, and the log density of those that are observed."""
        values = self._scores
        if math.isfinite(df):
            # A t quantile is slow, but its log ratio to the normal score is close to a short polynomial.
            domain, far = [0, min(self._sizes[-1], _SERIES_REACH) + 0.1], self._sizes > _SERIES_REACH
            series = chebyshev.Chebyshev.interpolate(lambda z: np.log(t_from_score(z, df) / z), _DEGREE, domain)
            ratios = np.exp(series(np.minimum(self._sizes, _SERIES_REACH)))
            ratios[far] = t_from_score(self._sizes[far], df) / self._sizes[far]
            values = values * ratios[self._size_of].reshape(values.shape)
        return values, float(t_log_density(values[self._observed] ** 2, df).sum())

    def __call__(self, matrix: Floats, df: float, *, with_slopes: bool = True) -> tuple[float, Floats]:
        """The log-likelihood and, if `with_slopes`, its derivative by each entry of the matrix."""
        values, margins = self._values(df)
        precision = np.linalg.inv(matrix).astype(float)
        total = -len(values) / 2 * np.linalg.slogdet(matrix)[1] - margins
        by_precision = len(values) / 2 * matrix
        for group in self._groups:
            part, slope = _terms(values[group.rows], group, precision, df, with_slopes)
            total, by_precision = total + part, by_precision + slope
        return float(total), -precision @ (by_precision + by_precision.T) @ precision / 2


def _terms(values: Floats, group: _Alike, precision: Floats, df: float, with_slopes: bool) -> tuple[float, Floats]:
    """The terms of some rows without the determinant, and their derivative by the precision. Changes `values`."""
    count = group.patterns.shape[1]
    observed = len(precision) - count
    if count:
        columns, each = group.patterns[group.which], np.arange(len(values))[:, None]
        blocks = precision[group.patterns[:, :, None], group.patterns[:, None, :]]
        scales = np.linalg.inv(blocks)[group.which]
        limits = values[each, columns]
        values[each, columns] = 0.0
        values[each, columns] = -np.einsum("rij,rj->ri", scales, (values @ precision)[each, columns])
    # With the censored values at their conditional centres, this is the distance of the observed ones alone.
    squares = np.einsum("ri,ri->r", values @ precision, values)
    weights = np.ones(len(values)) if math.isinf(df) else (df + observed) / (df + squares)
    total = t_log_density(squares, df, observed).sum()
    if not count:
        return float(total), -(values.T * weights) @ values / 2

    gaps = (limits - values[each, columns]) * np.sqrt(weights)[:, None]
    if group.signs is None:
        chances = orthants(gaps, scales, df + observed, _POINTS, with_slopes=with_slopes)
    else:
        both = group.signs[:, :, None] * group.signs[:, None, :]
        mirrored = orthants(gaps * group.signs, scales * both, df + observed, _POINTS, with_slopes=with_slopes)
        chances = Orthants(mirrored.logs, mirrored.by_limits * group.signs, mirrored.by_inverse * both)
    total += chances.logs.sum() - np.linalg.slogdet(blocks)[1][group.which].sum() / 2
    if not with_slopes:
        return float(total), np.zeros_like(precision)
    by_squares = -weights / 2 - (chances.by_limits * gaps).sum(axis=1) / (2 * (df + squares))
    pulls = values * by_squares[:, None]
    pulls[each, columns] += np.einsum("rij,rj->ri", scales, chances.by_limits) * np.sqrt(weights)[:, None]
    by_blocks = scales / 2 - chances.by_inverse
    places = columns[:, :, None] * len(precision) + columns[:, None, :]
    scattered = np.bincount(places.ravel(), by_blocks.ravel(), precision.size).reshape(precision.shape)
    return float(total), pulls.T @ values - scattered
