"""Logarithms that keep their digits in both tails, and a table in place of a slow function."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Floats
from ..lazy import special

# Below exp(-36), 1 + x is 1 and log(1 + x) is x.
_NEGLIGIBLE = -36.0
_LOG_HALF = -0.6931471805599453
LOG_ROOT_TWO_PI = 0.9189385332046727


def log1mexp(x: Any) -> Floats:
    """log(1 - exp(x)) for x <= 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(x > _LOG_HALF, np.log(-np.expm1(x)), np.log1p(-np.exp(x))))


def log_hazard(log_probability: Any) -> Floats:
    """log(-log(1 - p)) from log p."""
    with np.errstate(divide="ignore"):
        return np.where(log_probability < _NEGLIGIBLE, log_probability, np.log(-log1mexp(log_probability)))


def from_log_hazard(hazard: Any) -> Floats:
    """The inverse of `log_hazard`."""
    return np.where(hazard < _NEGLIGIBLE, hazard, log1mexp(-np.exp(np.minimum(hazard, 700))))


def log_expm1(x: Any) -> Floats:
    """log(exp(x) - 1) for x >= 0."""
    result: Floats = x + log1mexp(-x)
    return result


def log_add(first: Any, second: Any) -> Floats:
    """log(exp(first) + exp(second)). Unlike `np.logaddexp`, these steps use the processor's vector instructions."""
    larger = np.maximum(first, second)
    with np.errstate(invalid="ignore"):  # two infinities differ by NaN, which fmax replaces
        return np.asarray(larger + np.log1p(np.exp(np.fmax(np.minimum(first, second) - larger, -np.inf))))


def log_sum(logs: Floats, axis: int = -1) -> Floats:
    """log(sum(exp(logs))), several times as fast as scipy's on small arrays."""
    largest = logs.max(axis=axis, keepdims=True)
    largest[~np.isfinite(largest)] = 0.0
    with np.errstate(divide="ignore"):
        total: Floats = np.log(np.exp(logs - largest).sum(axis=axis)) + largest.squeeze(axis)
    return total


def score_of(below: Any, above: Any) -> Floats:
    """The normal score with these probabilities on either side, from the smaller, which has the digits."""
    score = special.ndtri(np.minimum(below, above))
    return np.asarray(np.where(below < above, score, -score))


class Tabulated:
    """A smooth function by linear interpolation from `low` to `high`, and by itself outside.

    Each cell is checked at its middle. One that is out by over `tolerance` times (|value| + `unit`) is not used.
    """

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        low: float,
        high: float,
        cells: int,
        unit: float = 1.0,
        tolerance: float = 1e-6,
    ) -> None:
        points = np.linspace(low, high, 2 * cells + 1)
        values = function(points)
        edges, middles = values[::2], values[1::2]
        self._function, self._rate = function, cells / (high - low)
        self._offset = 1 - low * self._rate
        with np.errstate(invalid="ignore"):  # the function may be infinite at an end
            steps = np.diff(edges)
            is_close = np.abs(edges[:-1] + steps / 2 - middles) <= tolerance * (np.abs(middles) + unit)
            intercepts = edges[:-1] - steps * np.arange(1, cells + 1)
        # NaN marks what the function must do itself: a poor cell, and one more cell at either end.
        self._intercepts = np.pad(np.where(is_close, intercepts, np.nan), 1, constant_values=np.nan)
        self._steps = np.pad(steps, 1)

    def __call__(self, x: Floats) -> Floats:
        values = x * self._rate
        values += self._offset
        with np.errstate(invalid="ignore"):  # a huge x casts to an end of the integers, and so of the table
            cells = values.astype(np.intp)
            looked_up = self._steps.take(cells, mode="clip")
            values *= looked_up
        values += self._intercepts.take(cells, mode="clip", out=looked_up)
        missing = np.flatnonzero(np.isnan(values))
        if len(missing):
            values.put(missing, self._function(x.take(missing)))
        return values
