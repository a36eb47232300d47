"""Each family as a function of steps from a first guess. Steps have no units, so neither has the search for a fit."""

import math
from collections.abc import Callable

import numpy as np

from ..checks import Floats
from ..errors import CollectWarnings
from .families import OF_MOMENTS
from .margin import Margin
from .nig import NIG
from .parametric import (
    Burr,
    InverseGaussian,
    LogNormal,
    Normal,
    NormalInverseGaussian,
    Pareto,
    ShiftedLogNormal,
    StudentT,
)

Chart = Callable[[Floats], Margin]
SOLVED_BY_FIRST_GUESS = ("normal", "lognormal", "inverse_gaussian", "nig")


def _location_and_scale(family: Callable[[float, float], Margin], values: Floats) -> Chart:
    mean, sd = values.mean(), values.std()
    return lambda steps: family(mean + sd * steps[0], sd * math.exp(steps[1]))


def _student(values: Floats) -> Chart:
    median = np.median(values)
    scale = np.median(np.abs(values - median)) or values.std()
    return lambda steps: StudentT(median + scale * steps[0], scale * math.exp(steps[1]), 5 * math.exp(steps[2]))


def _shifted_lognormal(values: Floats) -> Chart:
    """The first step bends the losses away from the end of their range; what is left is normal."""
    sd = values.std()
    side = 1 if np.mean(((values - values.mean()) / sd) ** 3) >= 0 else -1
    end = side * (side * values).min()

    def chart(steps: Floats) -> Margin:
        bend = side * (math.sinh(steps[0]) or 1e-12)
        straight = np.log1p(bend * (values - end) / sd) / bend
        shape = bend * straight.std() * math.exp(steps[2])
        log_mean = bend * (straight.mean() + straight.std() * steps[1]) + shape**2 / 2
        variation = math.copysign(math.sqrt(math.expm1(shape**2)), shape)
        mean = end + sd * math.expm1(log_mean) / bend
        return ShiftedLogNormal(mean, sd * math.exp(log_mean) * variation / bend, variation**3 + 3 * variation)

    return chart


def _gamma(values: Floats) -> Chart:
    mean = values.mean()
    variation = min(values.std() / mean, 2)
    return lambda steps: OF_MOMENTS["gamma"](
        mean * math.exp(variation * steps[0]), mean * variation * math.exp(steps[1])
    )


def _inverse_gaussian(values: Floats) -> Chart:
    mean = values.mean()
    shape = mean / np.mean((values / mean - 1) ** 2 * (mean / values))
    variation = math.sqrt(mean / shape)
    return lambda steps: InverseGaussian(mean * math.exp(variation * steps[0]), shape * math.exp(steps[1]))


def _burr(values: Floats) -> Chart:
    median, gamma = np.median(values), np.pi / math.sqrt(3) / np.log(values).std()
    return lambda steps: Burr(math.exp(steps[0]), gamma * math.exp(steps[1]), median * math.exp(steps[2] / gamma))


def _pareto(values: Floats) -> Chart:
    median = np.median(values)
    return lambda steps: Pareto(math.exp(steps[0]), median * math.exp(steps[0] + steps[1]))


def _nig(values: Floats) -> Chart:
    with CollectWarnings():  # the caller judges the edge, as for every family
        best = NIG.fit(values)

    def chart(steps: Floats) -> Margin:
        zeta = best.delta * math.sqrt(best.alpha**2 - best.beta**2) * math.exp(steps[0])
        tilt = math.atanh(best.beta / best.alpha) + steps[1]
        delta = best.sd * math.exp(steps[2]) * math.sqrt(zeta) / math.cosh(tilt)
        mu = best.mean + best.sd * steps[3] - delta * math.sinh(tilt)
        return NormalInverseGaussian(zeta / delta * math.cosh(tilt), zeta / delta * math.sinh(tilt), delta, mu)

    return chart


CHARTS: dict[str, Callable[[Floats], Chart]] = {
    "normal": lambda values: _location_and_scale(Normal, values),
    "lognormal": lambda values: _location_and_scale(LogNormal, np.log(values)),
    "t": _student,
    "shifted_lognormal": _shifted_lognormal,
    "gamma": _gamma,
    "inverse_gaussian": _inverse_gaussian,
    "burr": _burr,
    "pareto": _pareto,
    "nig": _nig,
}
