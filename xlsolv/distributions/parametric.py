"""The parametric margins. Burr and Pareto follow Klugman, Panjer and Willmot, "Loss Models"."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..checks import Floats, number, positive
from ..lazy import special
from .margin import Margin
from .nig import NIG
from .numerics import LOG_ROOT_TWO_PI, log1mexp, log_add, log_expm1, score_of
from .shifted_lognormal import loss_at_score, shape_from_skew, variation_from_skew
from .student import gamma_from_score, score_from_t, t_from_score, t_log_density


@dataclass(frozen=True, repr=False)
class Parametric(Margin):
    """A margin whose fields are its parameters. Those not listed in `signed` must be above zero."""

    signed: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            if isinstance(value, float) and 0 < value < math.inf:  # a fit makes thousands of margins
                object.__setattr__(self, name, float(value))
                continue
            object.__setattr__(self, name, number(value, name))
            if name not in self.signed:
                positive(value, name)

    @classmethod
    def names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls))

    @property
    def parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.names()}


class Positive(Parametric):
    """A margin of losses above zero."""

    def score(self, x: Floats) -> Floats:
        return _where_positive(x, self._score)

    def log_density(self, x: Floats) -> Floats:
        return _where_positive(x, self._log_density)

    def stop_loss(self, retention: float) -> float:
        mean = self.moments()[0]
        if retention <= 0 or math.isinf(mean):
            return mean - retention
        chance = special.ndtr(-self._score(np.array(retention)))
        return max(float(mean * self._share_above(retention) - retention * chance), 0.0)

    @abstractmethod
    def _score(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _log_density(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _share_above(self, x: float) -> float:
        """The share of the mean that comes from losses above `x`."""


def _where_positive(x: Floats, function: Callable[[Floats], Floats]) -> Floats:
    if np.all(x > 0):
        return np.asarray(function(x))
    return np.where(x > 0, function(np.where(x > 0, x, 1.0)), -np.inf)


@dataclass(frozen=True, repr=False)
class Normal(Parametric):
    """Mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float
    family = "normal"
    signed = ("mu",)

    def at_score(self, scores: Floats) -> Floats:
        return self.mu + self.sigma * scores

    def score(self, x: Floats) -> Floats:
        return (x - self.mu) / self.sigma

    def log_density(self, x: Floats) -> Floats:
        return -(self.score(x) ** 2) / 2 - LOG_ROOT_TWO_PI - math.log(self.sigma)

    def moments(self) -> tuple[float, float]:
        return self.mu, self.sigma


@dataclass(frozen=True, repr=False)
class StudentT(Parametric):
    """`mu` plus `sigma` times a t variable. `sigma` is the scale, which is less than the standard deviation."""

    mu: float
    sigma: float
    df: float
    family = "t"
    signed = ("mu",)
    is_slow = True

    def at_score(self, scores: Floats) -> Floats:
        return self.mu + self.sigma * t_from_score(scores, self.df)

    def score(self, x: Floats) -> Floats:
        return score_from_t((x - self.mu) / self.sigma, self.df)

    def log_density(self, x: Floats) -> Floats:
        return t_log_density(((x - self.mu) / self.sigma) ** 2, self.df) - math.log(self.sigma)

    def moments(self) -> tuple[float, float]:
        sd = self.sigma * math.sqrt(self.df / (self.df - 2)) if self.df > 2 else math.inf
        return self.mu if self.df > 1 else math.inf, sd

    def stop_loss(self, retention: float) -> float:
        if self.df <= 1:
            return math.inf
        t = np.array((retention - self.mu) / self.sigma)
        partial_mean = (self.df + t * t) / (self.df - 1) * np.exp(t_log_density(t * t, self.df))
        return self.sigma * float(partial_mean - t * special.stdtr(self.df, -t))


@dataclass(frozen=True, repr=False)
class LogNormal(Positive):
    """The log of the loss is normal with mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float
    family = "lognormal"
    signed = ("mu",)

    def at_score(self, scores: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * scores)

    def _score(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _log_density(self, x: Floats) -> Floats:
        return -(self._score(x) ** 2) / 2 - LOG_ROOT_TWO_PI - np.log(self.sigma * x)

    def moments(self) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            mean = np.exp(self.mu + self.sigma * self.sigma / 2)
            return float(mean), float(mean * np.sqrt(np.expm1(self.sigma * self.sigma)))

    def _share_above(self, x: float) -> float:
        return float(special.ndtr(self.sigma - self._score(np.array(x))))


@dataclass(frozen=True, repr=False)
class ShiftedLogNormal(Parametric):
    """The log-normal with this mean, standard deviation and skewness. A negative skewness mirrors it."""

    mean: float
    sd: float
    skew: float
    family = "shifted_lognormal"
    signed = ("mean", "skew")

    def at_score(self, scores: Floats) -> Floats:
        return self.mean + loss_at_score(scores, self.sd, self.skew)

    def score(self, x: Floats) -> Floats:
        standard, variation = (x - self.mean) / self.sd, variation_from_skew(self.skew)
        if abs(variation) < 1e-100:
            return standard
        shape = shape_from_skew(self.skew)
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum(variation * standard, -1)) / shape + shape / 2

    def log_density(self, x: Floats) -> Floats:
        scores, shape, variation = self.score(x), shape_from_skew(self.skew), variation_from_skew(self.skew)
        log_slope = math.log(self.sd * (shape / variation if variation else 1))
        return -((scores + shape) ** 2) / 2 + shape**2 - LOG_ROOT_TWO_PI - log_slope

    def moments(self) -> tuple[float, float]:
        return self.mean, self.sd


@dataclass(frozen=True, repr=False)
class Gamma(Positive):
    """The mean is `shape` times `scale`."""

    shape: float
    scale: float
    family = "gamma"
    is_slow = True

    def at_score(self, scores: Floats) -> Floats:
        return self.scale * gamma_from_score(np.asarray(scores), self.shape)

    def _score(self, x: Floats) -> Floats:
        return score_of(special.gammainc(self.shape, x / self.scale), special.gammaincc(self.shape, x / self.scale))

    def _log_density(self, x: Floats) -> Floats:
        return self.shape * np.log(x / self.scale) - x / self.scale - np.log(x) - math.lgamma(self.shape)

    def moments(self) -> tuple[float, float]:
        return self.shape * self.scale, math.sqrt(self.shape) * self.scale

    def _share_above(self, x: float) -> float:
        return float(special.gammaincc(self.shape + 1, x / self.scale))


@dataclass(frozen=True, repr=False)
class InverseGaussian(Positive):
    """The variance is `mean` cubed over `shape`, which is often written λ."""

    mean: float
    shape: float
    family = "inverse_gaussian"
    is_slow = True

    def _parts(self, x: Floats) -> tuple[Floats, Floats]:
        """a and log b, where the distribution function is Φ(a) + b."""
        root = np.sqrt(self.shape / x)
        near = root * (x / self.mean - 1)
        return near, np.log(special.erfcx(root * (x / self.mean + 1) / math.sqrt(2)) / 2) - near**2 / 2

    def _score(self, x: Floats) -> Floats:
        near, log_extra = self._parts(x)
        log_below, log_rest = np.logaddexp(special.log_ndtr(near), log_extra), special.log_ndtr(-near)
        log_above = log_rest + log1mexp(np.minimum(log_extra - log_rest, 0))
        score = special.ndtri_exp(np.minimum(log_below, log_above))
        return np.asarray(np.where(log_below < log_above, score, -score))

    def at_score(self, scores: Floats) -> Floats:
        # Φ(a) <= F <= 2 Φ(a) brackets a, and x rises with a.
        bounds = special.ndtri_exp(special.log_ndtr(scores) - math.log(2)), scores
        low, high = (2 * np.arcsinh(bound * math.sqrt(self.mean / self.shape) / 2) for bound in bounds)
        for _ in range(12):
            middle = (low + high) / 2
            is_short = self._score(self.mean * np.exp(middle)) < scores
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        x = self.mean * np.exp((low + high) / 2)
        for _ in range(3):  # Newton's method on log x, each step of which doubles the digits
            found = self._score(x)
            x = x * np.exp((scores - found) * np.exp(-(found**2) / 2 - LOG_ROOT_TWO_PI - self._log_density(x)) / x)
        return np.asarray(x)

    def _log_density(self, x: Floats) -> Floats:
        exponent = self.shape / x * (x / self.mean - 1) ** 2
        return np.asarray((math.log(self.shape) - 3 * np.log(x) - exponent) / 2 - LOG_ROOT_TWO_PI)

    def moments(self) -> tuple[float, float]:
        return self.mean, self.mean * math.sqrt(self.mean / self.shape)

    def _share_above(self, x: float) -> float:
        near, log_extra = self._parts(np.array(x))
        return float(special.ndtr(-near) + np.exp(log_extra))


class _BurrForm(Positive):
    """The chance of exceeding x is (1 + (x/scale)^gamma)^-alpha. Moments exist below the order alpha gamma."""

    alpha: float
    gamma: float
    scale: float

    def at_score(self, scores: Floats) -> Floats:
        return self.scale * np.exp(log_expm1(-special.log_ndtr(-scores) / self.alpha) / self.gamma)

    def _log_odds(self, x: Floats) -> Floats:
        return self.gamma * np.log(x / self.scale)

    def _score(self, x: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(-self.alpha * np.logaddexp(0, self._log_odds(x))))

    def _log_density(self, x: Floats) -> Floats:
        log_odds = self._log_odds(x)
        return np.log(self.alpha * self.gamma / x) + log_odds - (self.alpha + 1) * log_add(0, log_odds)

    def _log_moment(self, order: int) -> float:
        ratio = order / self.gamma
        return math.log(self.alpha) + special.betaln(1 + ratio, self.alpha - ratio) if ratio < self.alpha else math.inf

    def moments(self) -> tuple[float, float]:
        first, second = self._log_moment(1), self._log_moment(2)
        with np.errstate(over="ignore"):
            mean = self.scale * float(np.exp(first))
            return mean, second if math.isinf(second) else mean * float(np.sqrt(np.expm1(max(second - 2 * first, 0))))

    def _share_above(self, x: float) -> float:
        log_odds, first, second = self._log_odds(np.array(x)), self.alpha - 1 / self.gamma, 1 + 1 / self.gamma
        if log_odds < 0:
            return float(special.betaincc(second, first, special.expit(log_odds)))
        return float(special.betainc(first, second, special.expit(-log_odds)))


@dataclass(frozen=True, repr=False)
class Burr(_BurrForm):
    """Burr's type XII: `scipy.stats.burr12(c=gamma, d=alpha, scale=scale)`."""

    alpha: float
    gamma: float
    scale: float
    family = "burr"


@dataclass(frozen=True, repr=False)
class Pareto(_BurrForm):
    """The Pareto that starts at zero, also called type II or Lomax: a Burr with gamma 1."""

    alpha: float
    scale: float
    family = "pareto"
    gamma = 1.0


@dataclass(frozen=True, repr=False)
class NormalInverseGaussian(Parametric):
    """The parameters are those of NIG_DIST."""

    alpha: float
    beta: float
    delta: float
    mu: float
    family = "nig"
    signed = ("beta", "mu")
    is_slow = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self.moments()  # NIG makes the checks that join the parameters

    @property
    def shape(self) -> tuple[float, float]:
        """Zeta, from 0 for the Cauchy to infinity for the normal; and the tilt, which is 0 for symmetry."""
        gamma = math.sqrt(self.alpha - self.beta) * math.sqrt(self.alpha + self.beta)
        return self.delta * gamma, math.asinh(self.beta / gamma)

    @cached_property
    def _nig(self) -> NIG:
        return NIG(self.alpha, self.beta, self.delta, self.mu)

    def at_score(self, scores: Floats) -> Floats:
        return self._nig.from_normal(scores)

    def score(self, x: Floats) -> Floats:
        return score_of(self._nig.cdf(x), self._nig.sf(x))

    def log_density(self, x: Floats) -> Floats:
        return self._nig.logpdf(x)

    def moments(self) -> tuple[float, float]:
        return self._nig.mean, self._nig.sd
