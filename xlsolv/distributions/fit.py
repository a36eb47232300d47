"""Maximum likelihood for one margin, with standard errors."""

import contextlib
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, finite, within_limit
from ..errors import CollectWarnings, DomainError, FitError, InputError, warn
from ..lazy import optimize
from .families import OF_MOMENTS, PARAMETRIC, margin_family
from .margin import Empirical, Margin, WithZeros
from .nig import NIG
from .parametric import (
    Burr,
    InverseGaussian,
    LogNormal,
    Normal,
    NormalInverseGaussian,
    Pareto,
    Positive,
    ShiftedLogNormal,
    StudentT,
)

MIN_OBSERVATIONS = 10
MAX_OBSERVATIONS = 1_000_000

# A margin as a function of steps from a first guess. Steps have no units, so neither has the search.
Chart = Callable[[Floats], Margin]
_REACH = 12.0
_SOLVED_BY_FIRST_GUESS = ("normal", "lognormal", "inverse_gaussian", "nig")


@dataclass(frozen=True)
class MarginFit:
    """A standard error is absent where the data do not pin the parameter down. An empirical margin has none."""

    margin: Margin
    standard_errors: dict[str, float]
    log_likelihood: float | None

    @property
    def aic(self) -> float | None:
        return None if self.log_likelihood is None else 2 * len(self.margin.parameters) - 2 * self.log_likelihood


def fit_margin(losses: Any, family: str = "lognormal", name: str = "data") -> MarginFit:
    """The maximum-likelihood margin of a family, with a mass at zero if `losses` has zeros."""
    family, values = margin_family(family), finite(losses, name).squeeze()
    if values.ndim > 1:
        raise InputError(f"{name} must be one row or one column of losses.")
    within_limit(values.size, MAX_OBSERVATIONS, name, "observations")
    if family == "empirical":
        return MarginFit(Empirical(values), {}, None)
    body = _checked_body(values.ravel(), family, name)
    chart, steps = _CHARTS[family](body), np.zeros(len(PARAMETRIC[family].names()))

    def cost(steps: Floats) -> float:
        try:
            with np.errstate(all="ignore"):
                total = -float(chart(steps).log_density(body).sum())
        except (ValueError, OverflowError):  # a step beyond what floating point can hold
            return math.inf
        return total if math.isfinite(total) else math.inf

    if math.isinf(cost(steps)):
        raise FitError(f'{name} cannot be fitted by a "{family}" margin; check its units, or choose another family.')
    if family not in _SOLVED_BY_FIRST_GUESS:
        steps = _minimum(cost, steps)
    margin, errors = chart(steps), _standard_errors(cost, chart, steps)
    if not errors:
        warn(
            f'{name} does not pin down the parameters of a "{family}" margin: the best fit is at or near a limit of '
            "the family, and has no standard errors. A simpler family fits as well."
        )
    if len(body) < values.size:
        p_zero = 1 - len(body) / values.size
        margin = WithZeros(margin, p_zero)
        errors["p_zero"] = math.sqrt(p_zero * (1 - p_zero) / values.size)
    return MarginFit(margin, errors, float(margin.log_density(values).sum()))


def aic_by_family(losses: Floats, name: str = "data") -> dict[str, float | None]:
    """The AIC of each parametric family; None for one that cannot be fitted, as the gamma cannot to gains."""
    _checked_body(losses, "normal", name)
    found: dict[str, float | None] = dict.fromkeys(PARAMETRIC)
    for family in PARAMETRIC:
        with CollectWarnings(), contextlib.suppress(DomainError):  # a poor family is no surprise in a comparison
            found[family] = fit_margin(losses, family, name).aic
    return found


def _checked_body(values: Floats, family: str, name: str) -> Floats:
    if issubclass(PARAMETRIC[family], Positive) and (values < 0).any():
        row = int((values < 0).argmax())
        raise DomainError(
            f'{name} is {values[row]:g} at observation {row + 1}, but a "{family}" loss cannot be negative; '
            'use "normal", "t", "shifted_lognormal", "nig" or "empirical".'
        )
    body = values[values != 0]
    if len(body) < MIN_OBSERVATIONS:
        raise DomainError(f"{name} has {len(body)} values other than zero; a fit needs at least {MIN_OBSERVATIONS}.")
    if np.ptp(body) <= 1e-9 * np.abs(body).max():
        raise DomainError(f"{name} is {body[0]:g} wherever it is not zero; a fit needs values that vary.")
    return np.asarray(body)


def _minimum(cost: Callable[[Floats], float], steps: Floats) -> Floats:
    # A simplex can stall in a valley, so it starts again from its own answer.
    for size in (0.5, 0.05):
        inward = np.where(steps > 0, -size, size)
        options = {"initial_simplex": [steps, *(steps + np.diag(inward))], "xatol": 1e-7, "fatol": np.inf}
        bounds = [(-_REACH, _REACH)] * len(steps)
        steps = optimize.minimize(cost, steps, method="Nelder-Mead", bounds=bounds, options=options).x
    return steps


def _standard_errors(cost: Callable[[Floats], float], chart: Chart, steps: Floats) -> dict[str, float]:
    """From the observed information, carried from the steps to the parameters by the delta method."""
    size = 2e-4
    moves = size * np.eye(len(steps))
    information = np.empty_like(moves)
    for (i, a), (j, b) in itertools.combinations_with_replacement(enumerate(moves), 2):
        bend = cost(steps + a + b) - cost(steps + a - b) - cost(steps - a + b) + cost(steps - a - b)
        information[i, j] = information[j, i] = bend / (4 * size * size)
    # Below this, some step could be out by a factor of twenty.
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < 0.1 or max(abs(steps)) > _REACH - 0.1:
        return {}
    ahead, behind = ([list(chart(steps + sign * move).parameters.values()) for move in moves] for sign in (1, -1))
    slopes = np.subtract(ahead, behind) / (2 * size)
    errors = np.linalg.norm(np.linalg.solve(np.linalg.cholesky(information), slopes), axis=0)
    return dict(zip(chart(steps).parameters, errors.tolist(), strict=True))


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
    best = NIG.fit(values)

    def chart(steps: Floats) -> Margin:
        zeta = best.delta * math.sqrt(best.alpha**2 - best.beta**2) * math.exp(steps[0])
        tilt = math.atanh(best.beta / best.alpha) + steps[1]
        delta = best.sd * math.exp(steps[2]) * math.sqrt(zeta) / math.cosh(tilt)
        mu = best.mean + best.sd * steps[3] - delta * math.sinh(tilt)
        return NormalInverseGaussian(zeta / delta * math.cosh(tilt), zeta / delta * math.sinh(tilt), delta, mu)

    return chart


_CHARTS: dict[str, Callable[[Floats], Chart]] = {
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
