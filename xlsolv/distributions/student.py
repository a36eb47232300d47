"""Student's t distribution, to and from normal scores."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..checks import Floats
from ..lazy import special
from .numerics import LOG_ROOT_TWO_PI, Tabulated


def t_from_score(scores: Floats, df: float) -> Floats:
    """The t quantile with the probability of each normal score. Infinite `df` is the normal itself."""
    if math.isinf(df):
        return scores
    tails = special.ndtr(-np.abs(scores))
    return np.copysign(np.where(tails == 0, np.inf, special.stdtrit(df, tails)), scores)


def score_from_t(values: Floats, df: float) -> Floats:
    """The inverse of `t_from_score`."""
    scores: Floats = np.copysign(special.ndtri(special.stdtr(df, -np.abs(values))), values)
    return scores


def t_probability(values: Floats, df: float) -> Floats:
    """The distribution function."""
    probabilities: Floats = special.ndtr(values) if math.isinf(df) else special.stdtr(df, values)
    return probabilities


def t_log_density(squares: Floats, df: float, dimension: int = 1) -> Floats:
    """The log density of uncorrelated standard t variables, given the sum of their squares."""
    if math.isinf(df):
        return -squares / 2 - dimension * LOG_ROOT_TWO_PI
    constant = math.lgamma((df + dimension) / 2) - math.lgamma(df / 2) - dimension / 2 * math.log(df * math.pi)
    return constant - (df + dimension) / 2 * np.log1p(squares / df)


def gamma_from_score(scores: Floats, shape: float) -> Floats:
    """The quantile of a gamma variable of unit scale at each normal score."""
    tails, is_low = special.ndtr(-np.abs(scores)), scores < 0
    values = np.empty(np.shape(scores))
    values[is_low] = special.gammaincinv(shape, tails[is_low])
    values[~is_low] = special.gammainccinv(shape, tails[~is_low])
    return values


@lru_cache(maxsize=64)
def t_scale(df: float, cells: int = 2**12, tolerance: float = 1e-6) -> Callable[[Floats], Floats]:
    """sqrt(df/χ²), which makes a t variable of a normal one, as a rising function of a normal score."""
    logs = Tabulated(lambda z: -np.log(gamma_from_score(-z, df / 2) * 2 / df) / 2, -5, 7, cells, tolerance=tolerance)
    return lambda scores: np.exp(logs(scores))
