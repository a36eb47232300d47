"""The nearest correlation matrix, by the Newton method of Qi and Sun on the dual problem.

The nearest X is the positive part of A + Y, where the multipliers Y are zero except on the diagonal and the locked
entries. Newton's method finds the Y at which X has A's values there.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, finite, within_limit
from ..errors import DomainError, FitError, InputError, warn
from ..inputs.correlation import TOLERANCE, Correlation, as_correlation
from ..inputs.risks import text_labels
from .newton import DualPoint, line_search, ridge_for

MAX_LOCKED_RISKS = 300

Mask: TypeAlias = NDArray[np.bool_]

_NEWTON_STEPS = 200
_GRADIENT_STEPS = 200
# The result's eigenvalues are no further below zero than this, which must stay well inside TOLERANCE.
_RESIDUAL = 1e-10


@dataclass(frozen=True)
class Locks:
    """Marks of 1 and 0, with the names beside and above them where there are any."""

    marks: Floats
    row_names: tuple[str, ...] | None = None
    column_names: tuple[str, ...] | None = None


def nearest_correlation(corr: Any, locked: Any = None) -> Floats:
    """The valid correlation matrix with the least sum of squared differences from `corr`, in its order.

    `locked` is a matrix of booleans; an entry that is marked on either side of the diagonal keeps its value.
    A matrix that needs no repair is returned unchanged. A repaired one is singular.

    >>> nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]])[0].round(5).tolist()
    [1.0, 0.76069, 0.1573]
    """
    correlation = as_correlation(corr)
    if correlation.is_common:
        raise InputError("corr is one number, which has no size; give the whole matrix.")
    matrix = correlation.values
    fixed = np.eye(len(matrix), dtype=bool)
    if locked is not None:
        fixed |= _locked_entries(locked, correlation)
    nearest = repaired(matrix, fixed, correlation.names)
    if (nearest != matrix).any():
        i, j, pair = largest_change(matrix, nearest, correlation.names)
        warn(f"corr was repaired. The largest change is for {pair}: from {matrix[i, j]:.5g} to {nearest[i, j]:.5g}.")
    return nearest


def largest_change(before: Floats, after: Floats, names: tuple[str, ...] | None) -> tuple[int, int, str]:
    """The row and the column of the largest change, and those two risks in words."""
    # Rounded, so that among equal changes the first is named on every machine.
    i, j = divmod(int(np.triu(np.abs(after - before)).round(10).argmax()), len(before))
    return i, j, f"{names[i]} and {names[j]}" if names else f"risks {i + 1} and {j + 1}"


def _locked_entries(locked: Any, correlation: Correlation) -> Mask:
    if isinstance(locked, Locks):
        marks, rows, columns = locked.marks, locked.row_names, locked.column_names
    else:
        marks = finite(locked, "locked")
        rows, columns = map(text_labels, locked.axes) if hasattr(locked, "columns") else (None, None)
    size = len(correlation.values)
    if not np.isin(marks, (0, 1)).all():
        raise InputError("locked must hold 1 (true) for an entry to keep, and 0 (false) for the others.")
    named = rows or columns
    if named and correlation.names and marks.shape == (len(rows or named), len(columns or named)):
        places = [correlation.positions(names or named, "locked") for names in (rows, columns)]
        mask = np.zeros((size, size), dtype=bool)
        mask[np.ix_(*places)] = marks
    elif marks.shape == (size, size):
        mask = marks.astype(bool)
    else:
        raise InputError(f"locked is {' by '.join(map(str, marks.shape or (1, 1)))}, but corr is {size} by {size}.")
    return mask | mask.T


def repaired(matrix: Floats, fixed: Mask | None = None, names: tuple[str, ...] | None = None) -> Floats:
    """The positive semi-definite matrix nearest to a symmetric one, keeping the diagonal and `fixed` entries."""
    dual = _Dual(matrix, np.eye(len(matrix), dtype=bool) if fixed is None else fixed, names)
    point = dual.at(np.zeros(len(dual.goals)))
    if dual.face is None and point.eigenvalues[0] >= -TOLERANCE:
        return matrix.copy()
    # A common shift of the diagonal keeps the eigenvectors, so the one that gives X its trace costs nothing.
    shift = np.min((len(matrix) - np.cumsum(point.eigenvalues[::-1])) / np.arange(1, len(point.eigenvalues) + 1))
    multipliers = shift * dual.on_diagonal
    point = dual.from_spectrum(multipliers, point.eigenvalues + shift, point.vectors)
    for _ in range(_NEWTON_STEPS):
        if point.error < _RESIDUAL:
            return dual.solution(point)
        # By weak duality, this is no more than half the squared distance to any matrix that meets the locks.
        if np.sum(matrix**2) / 2 - point.value > np.sum((1 + np.abs(matrix)) ** 2) / 2:
            raise DomainError("No correlation matrix has all the locked entries; unlock some of them.")
        step = dual.newton_step(point, np.abs(multipliers).max())
        rounding = 1e-15 * len(matrix) * (abs(point.value) + np.abs(multipliers).sum())
        multipliers, point = line_search(dual.at, multipliers, point, step, rounding)
    raise FitError("The locked entries make a valid correlation matrix impossible, or nearly so; unlock some of them.")


@dataclass(frozen=True)
class _Point(DualPoint):
    """With the size of the gradient, and the factor of the positive part of A + Y."""

    error: float
    factor: Floats


class _Dual:
    """A multiplier for each fixed entry and one for its mirror, so that plain dot products are those of matrices."""

    def __init__(self, matrix: Floats, fixed: Mask, names: tuple[str, ...] | None) -> None:
        self.matrix, self.fixed, self.goals = matrix, fixed, matrix[fixed]
        self.is_diagonal = len(self.goals) == len(matrix)
        self.on_diagonal = np.eye(len(matrix), dtype=bool)[fixed]
        self.face = None
        if not self.is_diagonal:
            within_limit(len(matrix), MAX_LOCKED_RISKS, "With locked entries, corr", "risks")
            self.face = _face(matrix, fixed, names)

    def at(self, multipliers: Floats) -> _Point:
        shifted = self.matrix.copy()
        shifted[self.fixed] += multipliers
        if self.face is None:
            eigenvalues, vectors = np.linalg.eigh(shifted)
        else:
            eigenvalues, vectors = np.linalg.eigh(self.face.T @ shifted @ self.face)
            vectors = self.face @ vectors
        return self.from_spectrum(multipliers, eigenvalues, vectors)

    def from_spectrum(self, multipliers: Floats, eigenvalues: Floats, vectors: Floats) -> _Point:
        first = np.searchsorted(eigenvalues, 0, side="right")
        kept = eigenvalues[first:]
        factor = vectors[:, first:] * np.sqrt(kept)
        residual = self._fixed_entries(factor, factor) - self.goals
        value = float(kept @ kept / 2 - self.goals @ multipliers)
        return _Point(value, residual, eigenvalues, vectors, float(np.linalg.norm(residual)), factor)

    def solution(self, point: _Point) -> Floats:
        product = point.factor @ point.factor.T
        nearest: Floats = np.clip((product + product.T) / 2, -1.0, 1.0)
        nearest[self.fixed] = self.goals
        return nearest

    def _fixed_entries(self, left: Floats, right: Floats) -> Floats:
        """The fixed entries of the symmetric part of left right'."""
        if self.is_diagonal:
            return np.asarray(np.vecdot(left, right))
        product = left @ right.T
        return np.asarray((product + product.T)[self.fixed] / 2)

    def newton_step(self, point: _Point, largest_multiplier: float) -> Floats:
        """Conjugate gradients on the generalised Hessian, which is applied but never formed."""
        vectors, first = point.vectors, len(point.eigenvalues) - point.factor.shape[1]
        kept, kept_vectors = point.eigenvalues[first:], np.ascontiguousarray(vectors[:, first:])
        # Divided differences of max(., 0), for the kept columns only; the mixed ones count for their mirrors too.
        slopes = np.ones((len(point.eigenvalues), len(kept)))
        slopes[:first] = 2 * kept / (kept - point.eigenvalues[:first, None])
        ridge = ridge_for(point.error, largest_multiplier)
        spread = np.zeros_like(self.matrix)

        def hessian_times(direction: Floats) -> Floats:
            if self.is_diagonal:
                moved = direction[:, None] * kept_vectors
            else:
                spread[self.fixed] = direction
                moved = spread @ kept_vectors
            return self._fixed_entries(vectors @ (slopes * (vectors.T @ moved)), kept_vectors) + ridge * direction

        scales = self._fixed_entries(vectors**2 @ slopes, kept_vectors**2)
        scales = np.maximum(np.where(self.on_diagonal, scales, scales / 2), 1e-8)
        step, remainder = np.zeros(len(self.goals)), -point.residual
        direction = remainder / scales
        alignment = remainder @ direction
        enough = max(min(0.01, point.error) * point.error, _RESIDUAL / 10) ** 2
        for _ in range(_GRADIENT_STEPS):
            pushed = hessian_times(direction)
            if (curvature := direction @ pushed) <= 0:
                break
            step += alignment / curvature * direction
            remainder = remainder - alignment / curvature * pushed
            if remainder @ remainder <= enough:
                break
            scaled = remainder / scales
            previous, alignment = alignment, remainder @ scaled
            direction = scaled + alignment / previous * direction
        return step


def _face(matrix: Floats, fixed: Mask, names: tuple[str, ...] | None) -> Floats | None:
    """A basis of the space in which every solution lies, or None for the whole space.

    A wholly locked block that is singular, such as a pair at 1, binds the solution to its null vectors. Unless
    they are taken out, the multipliers grow without end.
    """
    blocks = {tuple(pair) for pair in np.argwhere(np.triu(fixed & (np.abs(matrix) >= 1 - 1e-14), 1))}
    for risk, row in enumerate(fixed):
        block, candidates = [risk], row.copy()
        candidates[risk] = False
        while candidates.any():
            block.append(int(candidates.argmax()))
            candidates &= fixed[block[-1]]
            candidates[block[-1]] = False
        blocks.add(tuple(sorted(block)))
    spanned = np.zeros_like(matrix)
    for members in sorted(blocks):
        entries = np.ix_(members, members)
        eigenvalues, vectors = np.linalg.eigh(matrix[entries])
        if eigenvalues[0] < -TOLERANCE:
            risks = ", ".join(names[member] if names else str(member + 1) for member in members)
            raise DomainError(f"The locked correlations among risks {risks} are impossible together; unlock one.")
        null = vectors[:, eigenvalues < _RESIDUAL / 10]
        spanned[entries] += null @ null.T
    if not spanned.any():
        return None
    weights, basis = np.linalg.eigh(spanned)
    if weights[0] > 1e-10:
        raise DomainError("No correlation matrix has all the locked entries; unlock some of them.")
    return basis[:, weights <= 1e-10]
