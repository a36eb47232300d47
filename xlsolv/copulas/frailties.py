"""Draws of the logs of the frailties behind Archimedean copulas. Strong dependence overflows the frailties."""

import math

import numpy as np

from ..checks import Floats
from ..distributions.numerics import log_hazard

_ROOT_HALF_PI = math.sqrt(math.pi / 2)


def log_gamma(rng: np.random.Generator, shape: float, paths: int) -> Floats:
    """A gamma variable of unit scale, as Gamma(shape + 1) U^(1/shape), which cannot underflow."""
    return np.log(rng.standard_gamma(shape + 1, paths)) - rng.standard_exponential(paths) / shape


def log_series(rng: np.random.Generator, theta: float, paths: int) -> Floats:
    """The logarithmic series with parameter 1 - exp(-theta), as Kemp's mixture of geometric variables."""
    log_wait = np.log(rng.standard_exponential(paths)) - log_hazard(-theta * (1 - rng.random(paths)))
    return np.where(log_wait > 36, log_wait, np.log1p(np.floor(np.exp(np.minimum(log_wait, 36)))))


def log_stable(rng: np.random.Generator, power: float, paths: int) -> Floats:
    """The variable with Laplace transform exp(-t^power), by Kanter's formula."""
    if power == 1:
        return np.zeros(paths)
    zolotarev = _log_zolotarev(np.pi * (1 - rng.random(paths)), power)
    log_ratio = np.log((1 - power) / rng.standard_exponential(paths))
    logs: Floats = math.log(power) + (zolotarev + (1 - power) * log_ratio) / power
    return logs


def _log_zolotarev(angle: Floats, power: float) -> Floats:
    """Zolotarev's function over its value at zero. It rises from 1 to infinity as the angle goes to π."""
    turn, rest = angle / np.pi, 1 - power
    logs: Floats = power * np.log(np.sinc(power * turn)) + rest * np.log(np.sinc(rest * turn)) - np.log(np.sinc(turn))
    return logs


def log_tilted_stable(rng: np.random.Generator, power: float, log_size: Floats) -> Floats:
    """Variables with Laplace transforms exp(-size ((1 + t)^power - 1)), one for each size."""
    if power == 1:
        return log_size
    logs = np.empty_like(log_size)
    for waiting, propose in ((log_size <= 0.5, _single_rejection), (log_size > 0.5, _double_rejection)):
        paths = np.flatnonzero(waiting)
        while len(paths):
            proposed, accepted = propose(rng, power, log_size[paths])
            logs[paths[accepted > 0]] = proposed[accepted > 0]
            paths = paths[~(accepted > 0)]
    return logs


def _single_rejection(rng: np.random.Generator, power: float, log_size: Floats) -> tuple[Floats, Floats]:
    """Proposals, and margins that are positive where they are accepted. It takes exp(size) tries."""
    proposed = log_size / power + log_stable(rng, power, len(log_size))
    return proposed, np.log(rng.standard_exponential(len(log_size))) - proposed


def _double_rejection(rng: np.random.Generator, power: float, log_size: Floats) -> tuple[Floats, Floats]:
    """As `_single_rejection`, in a bounded number of tries.

    Devroye, "Random variate generation for exponentially and polynomially tilted stable distributions" (2009),
    with his X divided by its mode so that nothing overflows.
    """
    size, count = np.exp(log_size), len(log_size)
    root = np.sqrt(size * power * (1 - power))
    angle, envelope = _propose_angle(rng, root)
    # Rejected proposals may be out of range; they come out as NaN, which is not accepted.
    with np.errstate(all="ignore"):
        zolotarev = np.exp(_log_zolotarev(angle, power))
        flat = root * np.sqrt(zolotarev)
        tail = -1 / np.expm1(-np.log1p(power / flat) / power)
        area = (1 + _ROOT_HALF_PI) * flat + tail
        slack = rng.standard_exponential(count) - np.log(np.pi * envelope / area) - size * (zolotarev - 1)

        steepness, exponent = (1 - power) * size * zolotarev, (1 - power) / power
        piece, normal, wait = rng.random(count) * area, rng.standard_normal(count), rng.standard_exponential(count)
        pieces = [piece < _ROOT_HALF_PI * flat, piece < area - tail]
        step = np.select(pieces, [-flat * np.abs(normal), flat * rng.random(count)], flat + tail * wait) / steepness
        log_ratio = -exponent * np.log1p(step)
        cost = steepness * (step + np.expm1(log_ratio) / exponent) - np.select(pieces, [normal**2 / 2, 0], wait)
        return np.log(steepness / exponent) + log_ratio, np.minimum(slack, slack - cost)


def _propose_angle(rng: np.random.Generator, root: Floats) -> tuple[Floats, Floats]:
    """Devroye's U, NaN where it is past π, and the height of its envelope."""
    count, is_peaked = len(root), root >= 1
    centre = (1 + math.sqrt(2) * (2 + _ROOT_HALF_PI) * root) / np.pi
    edge = (2 + _ROOT_HALF_PI) * root * np.exp(-((root * np.pi) ** 2) / 8) / math.sqrt(np.pi)
    centre_area = centre * np.where(is_peaked, _ROOT_HALF_PI / root, np.pi)
    in_centre = rng.random(count) * (centre_area + 2 * math.sqrt(np.pi) * edge) < centre_area
    uniform = rng.random(count)
    central = np.where(is_peaked, np.abs(rng.standard_normal(count)) / root, np.pi * uniform)
    angle = np.where(in_centre, central, np.pi * (1 - uniform**2))
    angle[angle >= np.pi] = np.nan
    return angle, centre * np.exp(-is_peaked.astype(float) * (root * angle) ** 2 / 2) + edge / np.sqrt(np.pi - angle)
