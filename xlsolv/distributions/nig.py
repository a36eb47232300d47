"""The normal inverse Gaussian distribution."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..checks import Floats, finite, number, positive, within_limit
from ..errors import DomainError
from ..frames import Tabular
from ..lazy import special
from .nig_likelihood import maximise_likelihood
from .nig_shape import Shape
from .samples import one_risk

MIN_OBSERVATIONS = 10
MAX_OBSERVATIONS = 1_000_000

_ZETA_RANGE = (1e-12, 1e12)


@dataclass(frozen=True)
class NIG(Tabular):
    """Tail decay `alpha`, asymmetry `beta` (|beta| < alpha), scale `delta` (above zero) and location `mu`.

    With gamma = sqrt(alpha² - beta²) and s = sqrt(delta² + (x - mu)²), the density is
    alpha delta K1(alpha s) exp(delta gamma + beta (x - mu)) / (pi s). It is
    `scipy.stats.norminvgauss(a=alpha * delta, b=beta * delta, loc=mu, scale=delta)`.
    Probabilities keep their relative accuracy down to 1e-300 in both tails.

    >>> round(float(NIG.from_moments(0, 1, -0.5, 0.7).ppf(0.005)), 4)
    -3.1244
    """

    alpha: float
    beta: float
    delta: float
    mu: float

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, number(getattr(self, field.name), field.name))
        positive(self.alpha, "alpha")
        positive(self.delta, "delta")
        if abs(self.beta) >= self.alpha:
            raise DomainError(f"beta is {self.beta:g}; it must lie strictly between -alpha and alpha ({self.alpha:g}).")
        if not _ZETA_RANGE[0] <= self._zeta <= _ZETA_RANGE[1]:
            raise DomainError(
                f"delta times sqrt(alpha² - beta²) is {self._zeta:g}; it must be from 1e-12 (almost Cauchy) to "
                "1e12 (almost normal). Check the order and the units of the parameters."
            )

    @classmethod
    def from_moments(cls, mean: float, variance: float, skewness: float, excess_kurtosis: float) -> "NIG":
        """The one NIG with these moments. It exists exactly when 3 excess_kurtosis > 5 skewness²."""
        mean, skewness = number(mean, "mean"), number(skewness, "skewness")
        variance = float(positive(number(variance, "variance"), "variance"))
        excess_kurtosis = number(excess_kurtosis, "excess_kurtosis")
        shape = _shape_of_moments(skewness, excess_kurtosis)
        if shape is None:
            raise DomainError(
                f"No NIG distribution has skewness {skewness:.4g} and excess kurtosis {excess_kurtosis:.4g}: the "
                f"excess kurtosis must be above 5/3 of the skewness squared, {5 / 3 * skewness * skewness:.4g}. "
                "Use a normal or an empirical margin."
            )
        return cls._of(mean, math.sqrt(variance), shape)

    @classmethod
    def fit_moments(cls, data: Any) -> "NIG":
        """The NIG with the first four moments of `data`, each with divisor n."""
        return cls.from_moments(*sample_moments(_sample(data)))

    @classmethod
    def fit(cls, data: Any) -> "NIG":
        """The maximum-likelihood NIG. It warns where the best fit is a limit of the family, such as the normal."""
        values = _sample(data)
        start = _shape_of_moments(*sample_moments(values)[2:])
        return cls._of(*maximise_likelihood(values, start))

    @classmethod
    def _of(cls, mean: float, sd: float, shape: Shape) -> "NIG":
        delta = sd * math.sqrt(shape.zeta) / math.cosh(shape.tilt)
        gamma = shape.zeta / delta
        sinh = math.sinh(shape.tilt)
        return cls(gamma * math.cosh(shape.tilt), gamma * sinh, delta, mean - delta * sinh)

    @property
    def mean(self) -> float:
        return self.mu + self.delta * (self.beta / self._gamma)

    @property
    def sd(self) -> float:
        return self.delta * (self.alpha / self._gamma) / math.sqrt(self._zeta)

    @property
    def variance(self) -> float:
        return self.sd * self.sd

    @property
    def skewness(self) -> float:
        return 3 * (self.beta / self.alpha) / math.sqrt(self._zeta)

    @property
    def excess_kurtosis(self) -> float:
        return 3 * (1 + 4 * (self.beta / self.alpha) ** 2) / self._zeta

    def pdf(self, x: Any) -> Floats:
        """The density."""
        return np.exp(self.logpdf(x))

    def logpdf(self, x: Any) -> Floats:
        """The logarithm of the density, which stays finite where the density underflows."""
        angle = self._angle(x)
        return self._shape.log_density(angle) - np.log(np.cosh(angle + self._shape.tilt)) - math.log(self.delta)

    def cdf(self, x: Any) -> Floats:
        """The probability of `x` or less."""
        return _probability(self._shape.log_odds(self._angle(x)))

    def sf(self, x: Any) -> Floats:
        """The probability of more than `x`, accurate where 1 - cdf would be zero."""
        return _probability(-self._shape.log_odds(self._angle(x)))

    def ppf(self, p: Any) -> Floats:
        """The value with probability `p` below it. `p` lies strictly between 0 and 1."""
        return self._at_log_odds(_log_odds(p))

    def isf(self, p: Any) -> Floats:
        """The value with probability `p` above it."""
        return self._at_log_odds(-_log_odds(p))

    def from_normal(self, scores: Any) -> Floats:
        """The values with the same probabilities as these standard normal scores, as a Gaussian copula needs."""
        scores = finite(scores, "scores")
        return self._at_log_odds(special.log_ndtr(scores) - special.log_ndtr(-scores))

    @property
    def _gamma(self) -> float:
        return math.sqrt(self.alpha - self.beta) * math.sqrt(self.alpha + self.beta)

    @property
    def _zeta(self) -> float:
        return self.delta * self._gamma

    @cached_property
    def _shape(self) -> Shape:
        return Shape(self._zeta, math.asinh(self.beta / self._gamma))

    def _angle(self, x: Any) -> Floats:
        with np.errstate(over="ignore"):
            standard = np.clip((finite(x, "x") - self.mu) / self.delta, -1e250, 1e250)
        angle: Floats = np.arcsinh(standard) - self._shape.tilt
        return angle

    def _at_log_odds(self, log_odds: Floats) -> Floats:
        return self.mu + self.delta * np.sinh(self._shape.angle(log_odds) + self._shape.tilt)


def sample_moments(values: Floats) -> tuple[float, float, float, float]:
    """Mean, variance, skewness and excess kurtosis, each with divisor n."""
    mean, sd = float(values.mean()), float(values.std())
    standard = (values - mean) / sd
    squares = standard * standard
    return mean, sd * sd, float(np.mean(squares * standard)), float(np.mean(squares * squares)) - 3


def _shape_of_moments(skewness: float, excess_kurtosis: float) -> Shape | None:
    if 3 * excess_kurtosis <= 5 * skewness * skewness:
        return None
    zeta = 9 / (3 * excess_kurtosis - 4 * skewness * skewness)
    ratio = skewness * math.sqrt(zeta) / 3
    return Shape(zeta, math.atanh(ratio)) if abs(ratio) < 1 and zeta > 0 else None


def _sample(data: Any) -> Floats:
    values = one_risk(data, "data")
    within_limit(values.size, MAX_OBSERVATIONS, "data", "observations")
    if values.size < MIN_OBSERVATIONS:
        raise DomainError(f"data has {values.size} observations; a NIG fit needs at least {MIN_OBSERVATIONS}.")
    if values.min() == values.max():
        raise DomainError(f"data is {values[0]:g} throughout; a fit needs values that vary.")
    return values


def _log_odds(p: Any) -> Floats:
    p = finite(p, "p")
    wrong = (p <= 0) | (p >= 1)
    if wrong.any():
        first = int(wrong.argmax())
        where = f" at position {first + 1}" if p.size > 1 else ""
        raise DomainError(f"p is {p.flat[first]:g}{where}; give a decimal strictly between 0 and 1, such as 0.005.")
    log_odds: Floats = np.log(p) - np.log1p(-p)
    return log_odds


def _probability(log_odds: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -log_odds))
