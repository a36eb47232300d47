"""R*, the correlation under which stand-alone capitals aggregate to a given total (Devineau and Loisel)."""

from typing import Any

import numpy as np

from ..aggregation.newton import DualPoint, line_search, ridge_for
from ..checks import Floats, number, positive, within_limit
from ..errors import DomainError, FitError, for_caller, warn
from ..inputs.correlation import TOLERANCE, as_correlation, smallest_eigenvalue
from ..inputs.risks import as_risks
from ..inputs.totals import UNLABELLED

MAX_PSD_RISKS = 100

_NEWTON_STEPS = 500
_RESIDUAL = 1e-11


def rstar(capitals: Any, total: float, prior: Any = None, *, psd: bool = False) -> Floats:
    """The matrix nearest to `prior` with a unit diagonal and c'Rc = total², in the order of `capitals`.

    The default prior is the identity, which gives the paper's minimum norm. Entries can exceed 1 and are never capped;
    `psd` asks for a valid correlation matrix instead.

    >>> round(float(rstar([555.7, 729.5], 1219.6)[0, 1]), 3)
    0.797
    """
    risks = as_risks(capitals, "capitals")
    total = float(positive(number(total, "total"), "total"))
    start = as_correlation(0.0 if prior is None else prior, "prior").matrix_for(risks, name="prior")
    if np.count_nonzero(risks.values) < 2:
        raise DomainError("capitals needs at least two non-zero values: one risk has no correlation.")
    if risks.count > 2 and abs(risks.values[-1] - total) <= UNLABELLED * total:
        warn("The last value of capitals equals total, but was counted as a risk; leave it out if it is the total.")
    if risks.values.min() < 0:
        function = for_caller("SCR_AGG", "aggregate")
        warn(f'capitals has negative values; their signs are dropped, as in the mode "absolute" of {function}.')
    scale = np.abs(risks.values).max()
    weights, target = np.abs(risks.values) / scale, total / scale

    gradient = np.outer(weights, weights)
    np.fill_diagonal(gradient, 0.0)
    if gradient.max() < 1e-100 or target > 1e50:
        raise DomainError("capitals and total differ too much in size; give them in the same unit.")
    matrix: Floats = start + (target**2 - weights @ start @ weights) / np.sum(gradient**2) * gradient
    smallest = smallest_eigenvalue(matrix)
    if smallest >= -TOLERANCE:
        return matrix
    if psd:
        return _nearest_true_matrix(weights, target, start, scale)
    warn(f"R* is not a valid correlation matrix: its smallest eigenvalue is {smallest:.4g}.")
    if np.abs(matrix).max() > 1 + TOLERANCE:
        warn('R* has entries beyond ±1; aggregate with it in mode "adjusted".')
    return matrix


def _nearest_true_matrix(weights: Floats, target: float, start: Floats, scale: float) -> Floats:
    within_limit(len(weights), MAX_PSD_RISKS, "With psd, capitals", "risks")
    lowest, highest = max(0.0, 2 * weights.max() - weights.sum()), weights.sum()
    slack = 1e-12 * highest
    if not lowest - slack <= target <= highest + slack:
        raise DomainError(
            f"total is {target * scale:g}, but a valid correlation matrix can only give "
            f"{lowest * scale:g} to {highest * scale:g} from these capitals; "
            f"{for_caller('set psd to FALSE', 'pass psd=False')}."
        )
    # At either end the risks move as one, or all against the largest, and there is nothing to search.
    if target >= highest - slack:
        return np.ones_like(start)
    if lowest > 0 and target <= lowest + slack:
        signs = np.where(np.arange(len(weights)) == weights.argmax(), 1.0, -1.0)
        return np.outer(signs, signs)
    length = np.linalg.norm(weights)
    vectors = np.vstack([np.eye(len(weights)), weights / length])
    matrix = _project(start, vectors, np.append(np.ones(len(weights)), (target / length) ** 2))
    deviations = np.sqrt(matrix.diagonal())
    rescaled: Floats = np.clip((matrix + matrix.T) / 2 / np.outer(deviations, deviations), -1, 1)
    np.fill_diagonal(rescaled, 1.0)
    return rescaled


def _project(start: Floats, vectors: Floats, goals: Floats) -> Floats:
    """The positive semi-definite X nearest to `start` with v'Xv = goal for each row v of `vectors`.

    Newton's method on the dual. Alternating projections give the same X, but crawl when the total is close
    to the sum of the capitals.
    """

    def dual(multipliers: Floats) -> DualPoint:
        eigenvalues, basis = np.linalg.eigh(start + (vectors.T * multipliers) @ vectors)
        kept = np.maximum(eigenvalues, 0)
        residual = (vectors @ basis) ** 2 @ kept - goals
        return DualPoint(kept @ kept / 2 - goals @ multipliers, residual, eigenvalues, basis)

    multipliers = np.zeros(len(goals))
    point = dual(multipliers)
    for _ in range(_NEWTON_STEPS):
        residual, eigenvalues, basis = point.residual, point.eigenvalues, point.vectors
        kept, error = np.maximum(eigenvalues, 0), np.abs(residual).max()
        # Rounding in the eigenvalues grows with the multipliers, and sets a floor under the residual.
        if error < max(_RESIDUAL, min(1e-8, 4e-15 * np.abs(eigenvalues).max())):
            nearest: Floats = (basis * kept) @ basis.T
            return nearest
        gaps = np.subtract.outer(eigenvalues, eigenvalues)
        slopes = np.outer(kept > 0, kept > 0).astype(float)
        np.divide(np.subtract.outer(kept, kept), gaps, out=slopes, where=gaps != 0)
        rotated = vectors @ basis
        products = np.einsum("ki,kj->kij", rotated, rotated).reshape(len(goals), -1)
        ridge = ridge_for(error, np.abs(multipliers).max())
        step = -np.linalg.solve((products * slopes.ravel()) @ products.T + ridge * np.eye(len(goals)), residual)
        rounding = 1e-14 * (1 + np.abs(multipliers).sum()) * len(goals)
        multipliers, point = line_search(dual, multipliers, point, step, rounding)
    remedy = for_caller("set psd to FALSE", "pass psd=False")
    raise FitError(f"No valid correlation matrix was found: total is too near an end of its range; {remedy}.")
