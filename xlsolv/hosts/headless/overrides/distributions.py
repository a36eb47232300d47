"""Distributions. The engine's gamma fails for large shapes, its far tails are zero, and it keeps fractions of a
degree of freedom, which Excel drops."""

import math
from bisect import bisect_left
from typing import Any

from ....lazy import special
from .declaring import flag, number, override, require, whole


def _degrees(value: Any) -> int:
    require(whole(value) >= 1)
    return whole(value)


def _positive(value: Any) -> float:
    require(number(value) > 0)
    return number(value)


def _not_negative(value: Any) -> float:
    require(number(value) >= 0)
    return number(value)


def _probability(value: Any) -> float:
    require(0 <= number(value) <= 1)
    return number(value)


@override("T.DIST")
def t_distribution(x: Any, degrees: Any, cumulative: Any) -> float:
    x, n = number(x), _degrees(degrees)
    if flag(cumulative):
        return float(special.stdtr(n, x))
    return math.exp(-special.betaln(n / 2, 0.5) - (n + 1) / 2 * math.log1p(x * x / n)) / math.sqrt(n)


@override("T.DIST.RT")
def t_right_tail(x: Any, degrees: Any) -> float:
    return t_distribution(-number(x), degrees, True)


@override("T.DIST.2T")
def t_tails(x: Any, degrees: Any, tails: Any = 2.0) -> float:
    require(whole(tails) in (1, 2))
    return whole(tails) * t_right_tail(_not_negative(x), degrees)


@override("T.INV")
def t_quantile(probability: Any, degrees: Any) -> float:
    probability, n = number(probability), _degrees(degrees)
    require(0 < probability < 1)
    return 0.0 if probability == 0.5 else float(special.stdtrit(n, probability))


@override("T.INV.2T")
def t_two_tailed_quantile(probability: Any, degrees: Any) -> float:
    return abs(t_quantile(_probability(probability) / 2, degrees))


@override("GAMMA.DIST")
def gamma_distribution(x: Any, shape: Any, scale: Any, cumulative: Any) -> float:
    shape, scale = _positive(shape), _positive(scale)
    x = _not_negative(x) / scale
    if flag(cumulative):
        return float(special.gammainc(shape, x))
    return float(math.exp(special.xlogy(shape - 1, x) - x - math.lgamma(shape)) / scale)


@override("GAMMA.INV")
def gamma_quantile(probability: Any, shape: Any, scale: Any) -> float:
    return float(special.gammaincinv(_positive(shape), _probability(probability))) * _positive(scale)


@override("CHISQ.DIST")
def chi_squared_distribution(x: Any, degrees: Any, cumulative: Any) -> float:
    return gamma_distribution(x, _degrees(degrees) / 2, 2.0, cumulative)


@override("CHISQ.DIST.RT")
def chi_squared_right_tail(x: Any, degrees: Any) -> float:
    return float(special.chdtrc(_degrees(degrees), _not_negative(x)))


@override("CHISQ.INV")
def chi_squared_quantile(probability: Any, degrees: Any) -> float:
    return gamma_quantile(probability, _degrees(degrees) / 2, 2.0)


@override("CHISQ.INV.RT")
def chi_squared_right_quantile(probability: Any, degrees: Any) -> float:
    return float(special.chdtri(_degrees(degrees), _probability(probability)))


@override("F.DIST")
def f_distribution(x: Any, numerator: Any, denominator: Any, cumulative: Any) -> float:
    x, m, n = _not_negative(x), _degrees(numerator), _degrees(denominator)
    if flag(cumulative):
        return float(special.fdtr(m, n, x))
    kernel = special.xlogy(m / 2 - 1, m * x / n) - (m + n) / 2 * math.log1p(m * x / n)
    return math.exp(kernel - special.betaln(m / 2, n / 2)) * m / n


@override("F.DIST.RT")
def f_right_tail(x: Any, numerator: Any, denominator: Any) -> float:
    return float(special.fdtrc(_degrees(numerator), _degrees(denominator), _not_negative(x)))


@override("F.INV")
def f_quantile(probability: Any, numerator: Any, denominator: Any) -> float:
    return float(special.fdtri(_degrees(numerator), _degrees(denominator), _probability(probability)))


@override("F.INV.RT")
def f_right_quantile(probability: Any, numerator: Any, denominator: Any) -> float:
    require(number(probability) > 0)
    return 1 / f_quantile(probability, denominator, numerator)


@override("BINOM.DIST")
def binomial_distribution(successes: Any, trials: Any, probability: Any, cumulative: Any) -> float:
    k, n, p = whole(successes), whole(trials), _probability(probability)
    require(0 <= k <= n < 2**53)
    if flag(cumulative):
        return float(special.betaincc(k + 1, n - k, p)) if k < n else 1.0
    ways = -math.log(n + 1) - special.betaln(n - k + 1, k + 1)
    return math.exp(ways + special.xlogy(k, p) + special.xlog1py(n - k, -p))


@override("BINOM.INV")
def binomial_quantile(trials: Any, probability: Any, level: Any) -> float:
    outcomes, level = range(int(_not_negative(trials)) + 1), number(level)
    require(0 < number(probability) < 1 and 0 < level < 1)
    return float(bisect_left(outcomes, level, key=lambda k: binomial_distribution(float(k), trials, probability, True)))


@override("GAMMA")
def gamma(x: Any) -> float:
    return math.gamma(number(x))


@override("POISSON.DIST")
def poisson_distribution(events: Any, mean: Any, cumulative: Any) -> float:
    k, mean = int(_not_negative(events)), _not_negative(mean)
    if flag(cumulative):
        return float(special.pdtr(k, mean))
    return math.exp(special.xlogy(k, mean) - mean - math.lgamma(k + 1))
