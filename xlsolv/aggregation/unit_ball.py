"""Minima over the unit ball: exactly for a quadratic, and by search for any other function."""

from collections.abc import Callable

import numpy as np

from ..checks import Floats
from ..lazy import optimize

_SCREENED_POINTS = 4096
_STARTS = 24
_STARTS_APART = 0.5


def quadratic_minimum(slopes: Floats, curvature: Floats) -> tuple[Floats, bool]:
    """The global minimum of slopes·u + u'·curvature·u / 2 over |u| <= 1, and whether its mirror image ties with it.

    By the theorem of Moré and Sorensen it solves (curvature + shift I) u = -slopes, with the least shift >= 0 that
    leaves this matrix positive semi-definite and u in the ball. Among ties inside the ball it is the shortest.
    """
    scale = max(np.abs(slopes).max(), np.abs(curvature).max())
    if scale == 0:
        return np.zeros_like(slopes), False
    eigenvalues, vectors = np.linalg.eigh(curvature / scale)
    pulls = -(slopes / scale) @ vectors
    rounding = 8 * len(slopes) * np.finfo(float).eps
    eigenvalues[np.abs(eigenvalues) < rounding * np.abs(eigenvalues).max()] = 0.0
    pulls[np.abs(pulls) < rounding * np.abs(pulls).max()] = 0.0
    # Counting the shift from the lowest eigenvalue keeps its digits when it is barely above that.
    gaps = eigenvalues - min(eigenvalues[0], 0.0)
    live = pulls != 0
    point = np.zeros_like(pulls)

    # 1/|u| is concave in the shift, so Newton's steps from a shift that is too small never overshoot.
    shift = max(0.0, (np.abs(pulls) - gaps).max())
    for _ in range(200):
        point[live] = pulls[live] / (gaps[live] + shift)
        length = np.linalg.norm(point)
        if length <= 1 + 4 * np.finfo(float).eps:
            break
        shift += (length - 1) * length**2 / np.sum(point[live] ** 2 / (gaps[live] + shift))

    # The hard case: the most concave direction has no slope, and takes up the length that is left.
    is_tied = bool(shift == 0 and eigenvalues[0] < 0 and length < 1 - 1e-14)
    if is_tied:
        point[0] = np.sqrt(1 - length**2) * np.sign(vectors[np.abs(vectors[:, 0]).round(9).argmax(), 0])
    return _inside(vectors @ point), is_tied


def searched_minimum(
    values: Callable[[Floats], Floats], gradient: Callable[[Floats], Floats], guesses: Floats
) -> Floats:
    """The lowest of many local minima: from `guesses`, and from the best of a fixed scatter of points.

    `values` takes one point per row, and `gradient` one point.
    """
    count = guesses.shape[1]
    random = np.random.default_rng(0)
    scatter = random.standard_normal((_SCREENED_POINTS, count))
    scatter /= np.linalg.norm(scatter, axis=1, keepdims=True)
    scatter[::4] *= random.random((_SCREENED_POINTS // 4, 1))
    points = np.vstack([np.zeros(count), guesses, np.eye(count), -np.eye(count), scatter])
    heights = values(points)
    lowest, spread = heights.min(), np.ptp(heights)
    if spread == 0:
        return np.zeros(count)

    starts, remaining = list(guesses), points[np.argsort(heights, kind="stable")]
    best = remaining[0]
    while len(remaining) and len(starts) < len(guesses) + _STARTS:
        starts.append(remaining[0])
        remaining = remaining[np.linalg.norm(remaining - remaining[0], axis=1) > _STARTS_APART]
    ends = [
        optimize.minimize(
            lambda point: (values(_nearby(point)[None])[0] - lowest) / spread,
            start,
            jac=lambda point: gradient(_nearby(point)) / spread,
            method="SLSQP",
            constraints={"type": "ineq", "fun": lambda point: 1 - point @ point, "jac": lambda point: -2 * point},
            options={"ftol": 1e-14, "maxiter": 200},
        ).x
        for start in starts
    ]
    candidates = np.array([best, *(_inside(end) for end in ends if np.isfinite(end).all())])
    found: Floats = candidates[values(candidates).argmin()]
    return found


def _inside(point: Floats) -> Floats:
    return point / max(1.0, float(np.linalg.norm(point)))


def _nearby(point: Floats) -> Floats:
    """The search tries points outside the ball; far ones are drawn in, since the function may not exist there."""
    return point / max(1.0, float(np.linalg.norm(point)) / 1.1)
