"""What every margin offers, and the two that are not a formula: a sample's own, and a mass at zero."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, confidence_level, finite, number
from ..errors import DomainError, InputError
from ..frames import Tabular, figures_frame
from ..lazy import special
from ..sampling.quantiles import upper_rank
from .numerics import LOG_ROOT_TWO_PI, Tabulated


class Margin(Tabular, ABC):
    """The distribution of one risk's loss. Make one with `make_margin`."""

    family: ClassVar[str]
    # Whether `at_score` is a search, which a simulation should replace by a table.
    is_slow: ClassVar[bool] = False

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value:.6g}' for name, value in self.parameters.items())})"

    @abstractmethod
    def at_score(self, scores: Floats) -> Floats:
        """The quantiles with the probabilities of these normal scores."""

    @abstractmethod
    def score(self, x: Floats) -> Floats:
        """The normal scores of the distribution function at `x`."""

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """The log of the density, or of the probability at an atom."""

    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation. Either is infinite where it does not exist."""

    @property
    def parameters(self) -> dict[str, float]:
        """The arguments of `make_margin`."""
        return {}

    def cdf(self, x: Any) -> Floats:
        """The probability of `x` or less."""
        return np.asarray(special.ndtr(self.score(finite(x, "x"))))

    def density(self, x: Any) -> Floats:
        """The density, or the probability at an atom."""
        return np.exp(self.log_density(finite(x, "x")))

    def quantile(self, p: Any) -> Floats:
        """The least value with probability `p` at or below it: the value at risk."""
        return self.at_score(special.ndtri(probabilities(p)))

    def tail_value_at_risk(self, level: float = DEFAULT_LEVEL) -> float:
        """The mean of the quantiles above `level`; infinite for a margin with no mean."""
        var = float(self.quantile(confidence_level(level)))
        return var + self.stop_loss(var) / (1 - level)

    def stop_loss(self, retention: float) -> float:
        """The mean of max(X - retention, 0). This quadrature suits tails no heavier than a log-normal's."""
        start = max(float(self.score(np.array(retention))), -12.0)
        if start > 36:
            return 0.0
        nodes, weights = _legendre()
        span = min(max(start, 0) + 14, 37) - start
        scores = start + span * nodes
        return span * float(
            weights @ ((self.at_score(scores) - retention) * np.exp(-(scores**2) / 2 - LOG_ROOT_TWO_PI))
        )

    @cached_property
    def simulate(self) -> Callable[[Floats], Floats]:
        """`at_score` for many draws at once, to a millionth of the margin's size."""
        if not self.is_slow:
            return self.at_score
        lower, upper = self.at_score(np.array([-2.5, 2.5]))
        return Tabulated(self.at_score, -5, 7, 2**13, unit=(upper - lower) / 2)

    def to_frame(self) -> Any:
        """The parameters, then the mean and the standard deviation of the loss."""
        mean, sd = self.moments()
        table = figures_frame(self.parameters | {"loss_mean": mean, "loss_sd": sd})
        table.attrs["family"] = self.family
        return table


@cache
def _legendre() -> tuple[Floats, Floats]:
    nodes, weights = special.roots_legendre(128)
    return (nodes + 1) / 2, weights / 2


def probabilities(p: Any, name: str = "p") -> Floats:
    """`p` as an array of numbers strictly between 0 and 1."""
    values = finite(p, name)
    for wrong in values[(values <= 0) | (values >= 1)]:
        confidence_level(wrong, name)
    return values


class Empirical(Margin):
    """Each observation with the same probability. It never goes beyond the largest."""

    family = "empirical"

    def __init__(self, values: Any) -> None:
        self.values = np.sort(finite(values, "values"), axis=None)
        if not self.values.size:
            raise InputError("values is empty; an empirical margin needs its observations.")

    def __repr__(self) -> str:
        return f"Empirical({len(self.values):,} values from {self.values[0]:.6g} to {self.values[-1]:.6g})"

    def quantile(self, p: Any) -> Floats:
        return self._at_probability(probabilities(p))

    def at_score(self, scores: Floats) -> Floats:
        return self._at_probability(special.ndtr(scores))

    def _at_probability(self, p: Floats) -> Floats:
        return np.asarray(self.values.take(upper_rank(p, len(self.values)) - 1, mode="clip"))

    def cdf(self, x: Any) -> Floats:
        return np.asarray(self.values.searchsorted(finite(x, "x"), side="right") / len(self.values))

    def score(self, x: Floats) -> Floats:
        return np.asarray(special.ndtri(self.cdf(x)))

    def log_density(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.cdf(x) - self.values.searchsorted(x) / len(self.values)))

    def moments(self) -> tuple[float, float]:
        return float(self.values.mean()), float(self.values.std())

    def stop_loss(self, retention: float) -> float:
        return float(np.maximum(self.values - retention, 0).mean())


class WithZeros(Margin):
    """Zero with probability `p_zero`, and otherwise a loss from `body`."""

    def __init__(self, body: Margin, p_zero: float) -> None:
        self.body, self.p_zero = body, number(p_zero, "p_zero")
        if not 0 <= self.p_zero < 1:
            raise DomainError(f"p_zero is {self.p_zero:g}; it must be from 0 up to, but not including, 1.")
        self.family = body.family  # type: ignore[misc]
        negative = (1 - self.p_zero) * float(body.cdf(0.0))
        self._zero_scores = special.ndtri([negative, negative + self.p_zero])

    def __repr__(self) -> str:
        return f"WithZeros({self.body!r}, p_zero={self.p_zero:.6g})"

    @property
    def parameters(self) -> dict[str, float]:
        return self.body.parameters | {"p_zero": self.p_zero}

    def at_score(self, scores: Floats) -> Floats:
        return self._mixed(scores, self.body.at_score)

    @cached_property
    def simulate(self) -> Callable[[Floats], Floats]:
        body = self.body.simulate
        return lambda scores: self._mixed(scores, body)

    def _mixed(self, scores: Floats, body: Callable[[Floats], Floats]) -> Floats:
        scores, values = np.asarray(scores), np.zeros(np.shape(scores))
        for sign, beyond in ((-1, scores > self._zero_scores[1]), (1, scores < self._zero_scores[0])):
            if len(places := np.flatnonzero(beyond)):
                tails = np.minimum(special.ndtr(sign * scores.take(places)) / (1 - self.p_zero), 1 - 1e-16)
                values.put(places, body(sign * special.ndtri(tails)))
        return values

    def score(self, x: Floats) -> Floats:
        scores, log_rest = self.body.score(x), math.log1p(-self.p_zero)
        log_zero = math.log(self.p_zero) if self.p_zero else -math.inf
        below = np.logaddexp(log_rest + special.log_ndtr(scores), np.where(x >= 0, log_zero, -np.inf))
        above = np.logaddexp(log_rest + special.log_ndtr(-scores), np.where(x < 0, log_zero, -np.inf))
        nearer = special.ndtri_exp(np.minimum(below, above))
        return np.asarray(np.where(below < above, nearer, -nearer))

    def log_density(self, x: Floats) -> Floats:
        own = float(self.body.density(0)) if isinstance(self.body, Empirical) else 0.0
        at_zero = math.log(self.p_zero + (1 - self.p_zero) * own)
        return np.where(x == 0, at_zero, math.log1p(-self.p_zero) + self.body.log_density(x))

    def moments(self) -> tuple[float, float]:
        (mean, sd), rest = self.body.moments(), 1 - self.p_zero
        return rest * mean, math.sqrt(rest) * math.hypot(sd, math.sqrt(self.p_zero) * mean)

    def stop_loss(self, retention: float) -> float:
        return (1 - self.p_zero) * self.body.stop_loss(retention) + self.p_zero * max(-retention, 0)
