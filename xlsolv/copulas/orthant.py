"""The probability that correlated normal or t variables all lie below their limits, with its gradient.

One variable is exact. Two take a fixed quadrature, accurate to about nine digits. More take Genz's separation of
variables on fixed Sobol points. Each is a smooth function of its inputs, as an optimiser needs.
"""

import math
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np

from ..checks import Floats
from ..distributions.numerics import LOG_ROOT_TWO_PI, Tabulated
from ..distributions.student import t_log_density, t_probability, t_scale
from ..lazy import special
from ..sampling.chunks import map_chunks
from ..sampling.seeds import random_stream
from ..sampling.sobol import sobol_points

_TINY = 1e-300
_BLOCK_VALUES = 2**17
_LOWEST_BOUND = -36.0


@dataclass(frozen=True)
class Orthants:
    """For each row a log probability, and its derivatives by the row's limits and by the inverse of its matrix."""

    logs: Floats
    by_limits: Floats
    by_inverse: Floats


def orthants(limits: Floats, matrices: Floats, df: float, points: int, *, with_slopes: bool = True) -> Orthants:
    """Each row of `limits` has its own scale matrix. `points` is a power of two, and sets the accuracy.

    Without `with_slopes` the derivatives may be left at zero.
    """
    rows, count = limits.shape
    if count <= 2:
        return _in_closed_form(limits, matrices, df, fine=False)
    found = Orthants(np.empty(rows), np.zeros_like(limits), np.zeros_like(matrices))
    lower, step = _cholesky(matrices), max(1, _BLOCK_VALUES // (points * count))

    def integrate(chunk: int) -> None:
        block = slice(chunk * step, (chunk + 1) * step)
        # Each row has its own shift of the points, so that errors cancel in a sum over rows.
        uniforms = sobol_points(random_stream(0, block.start), count, points, len(limits[block]))
        integral = _Separation(limits[block], lower[block], uniforms, _shrink(uniforms, df))
        found.logs[block] = integral.logs()
        if with_slopes:
            found.by_limits[block], found.by_inverse[block] = integral.slopes()

    map_chunks(integrate, -(-rows // step))
    return found


def probabilities_below(limits: Floats, matrix: Floats, df: float, points: int) -> Floats:
    """The probability for each row of `limits`, which may be +inf. It does not depend on the other rows."""

    @cache
    def sample(count: int) -> tuple[Floats, Floats]:
        uniforms = sobol_points(random_stream(0, 0), count, points)
        return uniforms, _shrink(uniforms, df)

    def probability(row: int) -> float:
        # The integral is most accurate with the tightest limit first.
        order = np.argsort(limits[row], kind="stable")[: np.count_nonzero(limits[row] < np.inf)]
        own_limits, own_matrix = limits[row, order][None], matrix[np.ix_(order, order)][None]
        if len(order) > 2:
            return float(_Separation(own_limits, _cholesky(own_matrix), *sample(len(order))).probabilities()[0])
        return math.exp(_in_closed_form(own_limits, own_matrix, df, fine=True).logs[0]) if len(order) else 1.0

    # Two risks take microseconds each, and threads would only wait for one another.
    return np.array(map_chunks(probability, len(limits), None if len(matrix) > 2 else 1))


def _in_closed_form(limits: Floats, matrices: Floats, df: float, *, fine: bool) -> Orthants:
    count = limits.shape[1]
    sds = np.sqrt(np.einsum("rii->ri", matrices))
    standard = limits / sds
    slopes = np.exp(t_log_density(standard**2, df))
    by_matrix = np.zeros_like(matrices)
    if count == 1:
        probability = np.maximum(t_probability(standard[:, 0], df), _TINY)
        stretch = slopes * standard
    else:
        rho = np.clip(matrices[:, 0, 1] / sds.prod(axis=1), -1 + 1e-16, 1 - 1e-16)
        probability = np.maximum(_bivariate(standard, rho, df, fine=fine), _TINY)
        spread = np.sqrt(1 - rho**2)[:, None]
        given = (standard[:, ::-1] - rho[:, None] * standard) / spread
        by_rho = _kernel(standard[:, 0] ** 2 + given[:, 0] ** 2, df) / (2 * np.pi * spread[:, 0])
        slopes *= t_probability(given * np.sqrt((1 + 1 / df) / (1 + standard**2 / df)), df + 1)
        by_matrix[:, 0, 1] = by_matrix[:, 1, 0] = by_rho / (2 * sds.prod(axis=1))
        stretch = slopes * standard + (by_rho * rho)[:, None]
    by_matrix[:, range(count), range(count)] = -stretch / (2 * sds**2)
    by_inverse = -matrices @ by_matrix @ matrices / probability[:, None, None]
    return Orthants(np.log(probability), slopes / sds / probability[:, None], by_inverse)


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


def _shrink(uniforms: Floats, df: float) -> Floats:
    """The factor on the limits at each point, which makes a t probability of a normal one."""
    if math.isinf(df):
        return np.ones((1, 1))
    return 1 / t_scale(df, 2**9, np.inf)(_normal_tables()[1](np.sqrt(uniforms[:, 0])))


@cache
def _normal_tables() -> tuple[Tabulated, Tabulated]:
    """The normal distribution function, and its inverse at the square of a number: each to a millionth or better."""
    return (
        Tabulated(special.ndtr, -6, 9, 2**15, unit=0.0),
        Tabulated(lambda roots: special.ndtri(roots * roots), 0, 1, 2**14, tolerance=3e-7),
    )


class _Separation:
    """Genz's integrand: each variable in turn is drawn below its limit, given those before it."""

    def __init__(self, limits: Floats, lower: Floats, uniforms: Floats, shrink: Floats) -> None:
        (rows, count), (normal, inverse) = limits.shape, _normal_tables()
        self.lower, self.uniforms, self.shrink = lower, uniforms, shrink
        self.bounds: list[Floats] = []
        self.chances: list[Floats] = []
        # The first of the `terms` is the t's factor, and the others are the draws. A bound is linear in them.
        self.terms = np.empty((count, rows, uniforms.shape[2]))
        self.terms[0] = shrink
        loadings = np.concatenate([limits[:, :, None], -lower], axis=2) / np.einsum("rii->ri", lower)[:, :, None]
        for j in range(count):
            if j:
                bound = (loadings[:, j, None, : j + 1] @ self.terms[: j + 1].swapaxes(0, 1))[:, 0]
            else:
                bound = loadings[:, 0, :1] * self.terms[0]
            if bound.min() < _LOWEST_BOUND:
                np.maximum(bound, _LOWEST_BOUND, out=bound)
            self.bounds.append(bound)
            self.chances.append(normal(bound))
            if j + 1 < count:
                roots = uniforms[:, j + 1] * self.chances[j]
                self.terms[j + 1] = inverse(np.sqrt(roots, out=roots))

    def probabilities(self) -> Floats:
        return np.asarray(reduce(np.multiply, self.chances).mean(axis=1))

    def logs(self) -> Floats:
        """The logs of `probabilities`, also where those underflow."""
        weights, log_unit = reduce(np.multiply, self.chances), np.zeros(1)
        if weights.max(axis=1).min() < 1e-250:
            log_weights = np.log(self.chances).sum(axis=0)
            log_unit = log_weights.max(axis=1)
            weights = np.exp(log_weights - log_unit[:, None])
        total = weights.sum(axis=1)
        self.shares = weights / total[:, None]
        return np.asarray(np.log(total / weights.shape[1]) + log_unit)

    def slopes(self) -> tuple[Floats, Floats]:
        """After `logs`, the same steps backwards give its exact derivatives by the limits and the inverse matrix."""
        count, lower = len(self.bounds), self.lower
        by_centre = np.empty_like(self.terms)
        shares, on_diagonal = self.shares * math.exp(-LOG_ROOT_TWO_PI), np.empty(lower.shape[:2])
        for j in reversed(range(count)):
            exponent = np.square(self.bounds[j])
            exponent *= -0.5
            by_bound = np.exp(exponent, out=by_centre[j])
            by_bound /= self.chances[j]
            by_bound *= shares
            if j + 1 < count:
                exponent += 0.5 * np.square(self.terms[j + 1])
                through_draw = np.exp(exponent, out=exponent)
                through_draw *= self.uniforms[:, j + 1]
                through_draw *= np.einsum("rk,krp->rp", lower[:, j + 1 :, j], by_centre[j + 1 :])
                by_bound += through_draw
            by_bound *= -1 / lower[:, j, j, None]
            on_diagonal[:, j] = np.einsum("rp,rp->r", by_bound, self.bounds[j])
        by_terms = by_centre.swapaxes(0, 1) @ self.terms.transpose(1, 2, 0)
        by_lower = np.tril(np.roll(by_terms, -1, axis=2), -1) + np.eye(count) * on_diagonal[:, None, :]
        inner = (lower.mT @ by_lower) * (np.tri(count) - np.eye(count) / 2)
        return -by_terms[:, :, 0], -lower @ (inner + inner.mT) @ lower.mT / 2


def _cholesky(matrices: Floats) -> Floats:
    try:
        return np.linalg.cholesky(matrices).astype(float)
    except np.linalg.LinAlgError:  # singular, which is valid
        return np.linalg.cholesky(matrices + 2e-9 * np.eye(matrices.shape[-1])).astype(float)
