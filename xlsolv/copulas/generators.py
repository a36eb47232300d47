"""The generators of the Clayton, Gumbel and Frank copulas, C(u) = ψ(φ(u₁) + ... + φ(uₙ)).

All of it is in logarithms, so that it holds from near independence to near comonotonicity.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from ..checks import Floats
from ..distributions.numerics import from_log_hazard, log1mexp, log_add, log_expm1, log_hazard, log_sum, score_of
from ..lazy import optimize, special
from .frailties import log_gamma, log_series, log_stable


@dataclass(frozen=True)
class Generator(ABC):
    """ψ is the Laplace transform of a frailty V, and φ its inverse."""

    theta: float
    independent_at: ClassVar[float] = 0.0

    @abstractmethod
    def log_inverse(self, scores: Floats) -> Floats:
        """log φ(u), at the normal scores of u."""

    @abstractmethod
    def log_slope(self, scores: Floats) -> Floats:
        """log |φ'(u)|."""

    @abstractmethod
    def log_derivative(self, log_t: Floats, order: int) -> Floats:
        """The log of the size of the derivative of ψ of this order, at t."""

    def score_at(self, log_t: Floats) -> Floats:
        """The normal score of ψ(t)."""
        scores: Floats = special.ndtri_exp(self.log_derivative(log_t, 0))
        return scores

    @abstractmethod
    def log_frailty(self, rng: np.random.Generator, paths: int) -> Floats:
        """Draws of log V."""

    @abstractmethod
    def tau(self) -> float:
        """Kendall's tau."""

    @staticmethod
    @abstractmethod
    def theta_from_tau(tau: float) -> float:
        """The inverse of `tau`, from 0 up to 1."""

    def tails(self) -> tuple[float, float]:
        """The lower and the upper tail dependence."""
        return 0.0, 0.0


class Clayton(Generator):
    """ψ(t) = (1 + t)^(-1/θ)."""

    def log_inverse(self, scores: Floats) -> Floats:
        return log_expm1(-self.theta * special.log_ndtr(scores))

    def log_slope(self, scores: Floats) -> Floats:
        slopes: Floats = math.log(self.theta) - (self.theta + 1) * special.log_ndtr(scores)
        return slopes

    def log_derivative(self, log_t: Floats, order: int) -> Floats:
        rising = sum(math.log(1 / self.theta + step) for step in range(order))
        return rising - (1 / self.theta + order) * log_add(0, log_t)

    def log_frailty(self, rng: np.random.Generator, paths: int) -> Floats:
        return log_gamma(rng, 1 / self.theta, paths)

    def tau(self) -> float:
        return self.theta / (self.theta + 2)

    @staticmethod
    def theta_from_tau(tau: float) -> float:
        return 2 * tau / (1 - tau)

    def tails(self) -> tuple[float, float]:
        return 2 ** (-1 / self.theta), 0.0


class Gumbel(Generator):
    """ψ(t) = exp(-t^(1/θ))."""

    independent_at = 1.0

    def log_inverse(self, scores: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            logs: Floats = self.theta * np.log(-special.log_ndtr(scores))
        return logs

    def log_slope(self, scores: Floats) -> Floats:
        log_u = special.log_ndtr(scores)
        slopes: Floats = math.log(self.theta) + (self.theta - 1) * np.log(-log_u) - log_u
        return slopes

    def log_derivative(self, log_t: Floats, order: int) -> Floats:
        log_y = log_t / self.theta
        if order == 0:
            return -np.exp(log_y)
        return _log_polynomial(log_power_coefficients(1 / self.theta, order)[1:], log_y) - np.exp(log_y) - order * log_t

    def log_frailty(self, rng: np.random.Generator, paths: int) -> Floats:
        return log_stable(rng, 1 / self.theta, paths)

    def tau(self) -> float:
        return 1 - 1 / self.theta

    @staticmethod
    def theta_from_tau(tau: float) -> float:
        return 1 / (1 - tau)

    def tails(self) -> tuple[float, float]:
        return 0.0, 2 - 2 ** (1 / self.theta)


class Frank(Generator):
    """ψ(t) = -log(1 - y)/θ with y = (1 - exp(-θ)) exp(-t), for θ above zero."""

    def log_inverse(self, scores: Floats) -> Floats:
        below, above = self.theta * special.ndtr(scores), self.theta * special.ndtr(-scores)
        # φ is -log(r), and r and 1 - r each have their digits where they are small.
        log_r = np.minimum(log1mexp(-below) - log1mexp(-self.theta), 0)
        log_rest = np.minimum(log1mexp(-above) - below - log1mexp(-self.theta), 0)
        with np.errstate(divide="ignore"):
            return np.where(log_r < log_rest, np.log(-log_r), log_hazard(log_rest))

    def log_slope(self, scores: Floats) -> Floats:
        return math.log(self.theta) - log_expm1(self.theta * special.ndtr(scores))

    def log_derivative(self, log_t: Floats, order: int) -> Floats:
        hazard = log_add(log_t, log_hazard(-self.theta))
        log_y, log_rest = -np.exp(hazard), from_log_hazard(hazard)
        if order == 0:
            with np.errstate(divide="ignore"):
                return np.log(-log_rest / self.theta)
        return _log_polynomial(_log_eulerian(order - 1), log_y) - order * log_rest - math.log(self.theta)

    def score_at(self, log_t: Floats) -> Floats:
        above = np.logaddexp(0, log_expm1(self.theta) + from_log_hazard(log_t)) / self.theta
        return score_of(np.exp(self.log_derivative(log_t, 0)), above)

    def log_frailty(self, rng: np.random.Generator, paths: int) -> Floats:
        return log_series(rng, self.theta, paths)

    def tau(self) -> float:
        theta = self.theta
        if theta < 0.1:  # the closed form cancels
            return theta / 9 - theta**3 / 900 + theta**5 / 52920 - theta**7 / 2721600
        debye = math.pi**2 / 6 + theta * log1mexp(-theta) - special.spence(-math.expm1(-theta))
        return float(1 - 4 / theta + 4 * debye / theta**2)

    @staticmethod
    def theta_from_tau(tau: float) -> float:
        if tau < 1e-9:
            return 9 * tau
        return float(optimize.brentq(lambda theta: Frank(theta).tau() - tau, 8 * tau, 9 / (1 - tau), xtol=1e-300))


GENERATORS: dict[str, type[Generator]] = {"clayton": Clayton, "gumbel": Gumbel, "frank": Frank}


def _log_polynomial(log_coefficients: Floats, log_y: Floats) -> Floats:
    """log Σ aⱼ yʲ, for j from 1."""
    if len(log_coefficients) == 1:
        return np.asarray(log_coefficients[0] + log_y)
    terms = np.multiply.outer(np.arange(1.0, len(log_coefficients) + 1), log_y)
    terms += log_coefficients.reshape(-1, *[1] * np.ndim(log_y))
    return log_sum(terms, axis=0)


@lru_cache(maxsize=1024)
def log_power_coefficients(power: float, order: int) -> Floats:
    """log aⱼ for j from 0 to `order`, where |dⁿ/dtⁿ exp(-v t^power)| = exp(-v t^power) t⁻ⁿ Σ aⱼ (v t^power)ʲ."""
    logs = np.zeros(1)
    with np.errstate(divide="ignore"):
        for n in range(order):
            kept = logs + np.log(n - power * np.arange(n + 1))
            logs = np.logaddexp(np.append(kept, -np.inf), np.append(-np.inf, logs + math.log(power)))
    return logs


@lru_cache(maxsize=1024)
def _log_eulerian(degree: int) -> Floats:
    logs = np.zeros(1)
    for n in range(2, degree + 1):
        counts = np.log(np.arange(1, n))
        logs = np.logaddexp(np.append(logs + counts, -np.inf), np.append(-np.inf, logs + counts[::-1]))
    return logs
