"""The probability that correlated normal or t variables all lie below their limits, with its gradient.

One variable is exact. Two take a fixed quadrature, good to about nine digits. More take Genz's separation of
variables on fixed Sobol points. Each is a smooth function of its inputs, as an optimiser needs.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..distributions.numerics import LOG_ROOT_TWO_PI, log_sum
from ..distributions.student import t_log_density, t_probability, t_scale
from ..lazy import special
from ..sampling.seeds import random_stream
from ..sampling.sobol import sobol_points

_TINY = 1e-300
_BLOCK_VALUES = 2**17


@dataclass(frozen=True)
class Orthants:
    """A log probability a row, and its derivatives by the row's limits and by its scale matrix."""

    logs: Floats
    by_limits: Floats
    by_matrix: Floats


def orthants(limits: Floats, matrices: Floats, df: float, points: int) -> Orthants:
    """Each row of `limits` has its own scale matrix. `points` is a power of two, and sets the accuracy."""
    count = limits.shape[1]
    if count > 2:
        step = max(1, _BLOCK_VALUES // (points * count))
        blocks = [
            _by_separation(limits[start : start + step], matrices[start : start + step], df, points, start)
            for start in range(0, len(limits), step)
        ]
        return Orthants(*(np.concatenate(parts) for parts in zip(*blocks, strict=True)))

    sds = np.sqrt(np.einsum("rii->ri", matrices))
    standard = limits / sds
    slopes = np.exp(t_log_density(standard**2, df))
    by_matrix = np.zeros_like(matrices)
    if count == 1:
        probability = np.maximum(t_probability(standard[:, 0], df), _TINY)
        stretch = slopes * standard
    else:
        rho = np.clip(matrices[:, 0, 1] / sds.prod(axis=1), -1 + 1e-16, 1 - 1e-16)
        probability = np.maximum(_bivariate(standard, rho, df, fine=points > 2**10), _TINY)
        spread = np.sqrt(1 - rho**2)[:, None]
        given = (standard[:, ::-1] - rho[:, None] * standard) / spread
        by_rho = _kernel(standard[:, 0] ** 2 + given[:, 0] ** 2, df) / (2 * np.pi * spread[:, 0])
        slopes *= t_probability(given * np.sqrt((1 + 1 / df) / (1 + standard**2 / df)), df + 1)
        by_matrix[:, 0, 1] = by_matrix[:, 1, 0] = by_rho / (2 * sds.prod(axis=1))
        stretch = slopes * standard + (by_rho * rho)[:, None]
    by_matrix[:, range(count), range(count)] = -stretch / (2 * sds**2)
    return Orthants(np.log(probability), slopes / sds / probability[:, None], by_matrix / probability[:, None, None])


def _kernel(squares: Floats, df: float) -> Floats:
    return np.exp(-squares / 2 if math.isinf(df) else -df / 2 * np.log1p(squares / df))


def _bivariate(limits: Floats, rho: Floats, df: float, *, fine: bool) -> Floats:
    """Plackett's integral over the correlation. From -1 up every term is positive, so small results keep digits."""
    # The tanh-sinh rule crowds its nodes at both ends, where the integrand can turn sharply.
    steps, width = np.linspace(-2.7, 2.7, 433 if fine else 55, retstep=True)
    nodes = special.expit(np.pi * np.sinh(steps))
    weights = width * np.pi * np.cosh(steps) * nodes * (1 - nodes)
    distinct, which = np.unique(rho, return_inverse=True)
    span = np.arccos(-distinct) / 2
    angles = span[:, None] * nodes
    total, gap = limits.sum(axis=1, keepdims=True), limits[:, :1] - limits[:, 1:]
    squares = total**2 * (0.25 / np.sin(angles) ** 2)[which] + gap**2 * (0.25 / np.cos(angles) ** 2)[which]
    opposed = t_probability(limits.min(axis=1), df) - t_probability(-limits.max(axis=1), df)
    probability: Floats = np.maximum(opposed, 0) + _kernel(squares, df) @ weights * span[which] / np.pi
    return probability


def _by_separation(limits: Floats, matrices: Floats, df: float, points: int, key: int) -> tuple[Floats, Floats, Floats]:
    rows, count = limits.shape
    # Each row has its own shift of the points, so that errors cancel in a sum over rows.
    uniforms = sobol_points(random_stream(0, key), count, points, rows)
    shrink = np.ones((1, 1)) if math.isinf(df) else 1 / t_scale(df, 2**9, np.inf)(special.ndtri(uniforms[:, 0]))
    lower = _cholesky(matrices)
    bounds, draws, log_chances = (np.zeros((rows, count, points)) for _ in range(3))
    for j in range(count):
        centre = (lower[:, j, None, :j] @ draws[:, :j])[:, 0]
        bounds[:, j] = np.maximum((limits[:, j, None] * shrink - centre) / lower[:, j, j, None], -36)
        chance = special.ndtr(bounds[:, j])
        log_chances[:, j] = np.log(chance)
        if j + 1 < count:
            draws[:, j] = special.ndtri(uniforms[:, j + 1] * chance)
    log_weights = log_chances.sum(axis=1)
    log_total = log_sum(log_weights)

    # The same steps backwards give the exact gradient of this estimate.
    shares = np.exp(log_weights - log_total[:, None])
    by_centre = np.zeros_like(bounds)
    for j in reversed(range(count)):
        half_square = bounds[:, j] ** 2 / 2
        by_bound = shares * np.exp(-half_square - LOG_ROOT_TWO_PI - log_chances[:, j])
        if j + 1 < count:
            by_draw = (lower[:, None, j + 1 :, j] @ by_centre[:, j + 1 :])[:, 0]
            by_bound += by_draw * uniforms[:, j + 1] * np.exp(draws[:, j] ** 2 / 2 - half_square)
        by_centre[:, j] = -by_bound / lower[:, j, j, None]
    by_lower = np.tril(by_centre @ draws.mT, -1) + np.eye(count) * (by_centre * bounds).sum(axis=2)[:, None, :]
    inner = (lower.mT @ by_lower) * (np.tri(count) - np.eye(count) / 2)
    inverse = np.linalg.inv(lower)
    by_matrix = inverse.mT @ (inner + inner.mT) @ inverse / 2
    return log_total - math.log(points), -(by_centre * shrink[:, None]).sum(axis=2), by_matrix


def _cholesky(matrices: Floats) -> Floats:
    try:
        return np.linalg.cholesky(matrices).astype(float)
    except np.linalg.LinAlgError:  # singular, which is valid
        return np.linalg.cholesky(matrices + 2e-9 * np.eye(matrices.shape[-1])).astype(float)
