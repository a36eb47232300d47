"""The maximum of the Gaussian or t likelihood, with standard errors."""

import math
from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..cores import one_blas_thread
from ..errors import FitError
from ..lazy import optimize
from .elliptical_likelihood import EllipticalLikelihood
from .families import MIN_DF
from .observations import Observations

# Above this, no sample can tell a t copula from the Gaussian.
MAX_FITTED_DF = 1000.0
# The fit stands if a Newton step would add less than this to the log-likelihood.
_CONVERGED = 1e-3
# A search that ends with a smaller eigenvalue than this may have been heading for a singular matrix.
_NEARLY_SINGULAR = 0.01
# A t quantile grows as exp(score² / (2 df)), and its square must not overflow.
_LARGEST_EXPONENT = 600


@dataclass(frozen=True)
class EllipticalEstimate:
    """`df_error` is None for the Gaussian, and where df is at an end of its range."""

    matrix: Floats
    matrix_errors: Floats
    df: float
    df_error: float | None
    log_likelihood: float


class _Chart:
    """Correlation matrices near a first guess, as a Cholesky factor with rows of unit length.

    The steps are scaled by the information of a Gaussian sample, so that the likelihood is nearly round in them and
    the search takes few evaluations.
    """

    def __init__(self, guess: Floats) -> None:
        self.root = np.linalg.cholesky(guess)
        self.below = np.tril_indices(len(guess), -1)

    def factor(self, steps: Floats) -> tuple[Floats, Floats]:
        """The factor, and the lengths by which its rows were divided."""
        moved = np.eye(len(self.root))
        moved[self.below] = steps
        raw = self.root @ moved
        lengths = np.linalg.norm(raw, axis=1, keepdims=True)
        return raw / lengths, lengths

    def slopes(self, factor: Floats, lengths: Floats, by_matrix: Floats) -> Floats:
        by_factor = 2 * by_matrix @ factor
        by_raw = (by_factor - factor * (by_factor * factor).sum(axis=1, keepdims=True)) / lengths
        return np.asarray((self.root.T @ by_raw)[self.below])


def fit_elliptical(
    observations: Observations, *, with_df: bool, start_df: float = 6.0, is_quick: bool = False
) -> EllipticalEstimate:
    """Search over the correlations and 1/df.

    A ranking needs only the height of the maximum. `is_quick` searches less closely, and leaves the standard errors
    at NaN unless they are needed to tell whether there is a maximum.
    """
    _require_common_rows(observations)
    likelihood = EllipticalLikelihood(observations.scores, observations.censored, observations.capped)
    lowest_df = max(MIN_DF, float(np.square(observations.scores).max()) / _LARGEST_EXPONENT)
    dfs = (lowest_df, max(start_df, lowest_df)) if with_df else None
    try:
        matrix, df, value, has_ended = _search(likelihood, observations, dfs, 1e-2 if is_quick else 1e-4)
        is_df_inside = lowest_df * (1 + 1e-9) < df < MAX_FITTED_DF * (1 - 1e-9)
        below = np.tril_indices(len(matrix), -1)
        if is_quick and has_ended and np.linalg.eigvalsh(matrix)[0] > _NEARLY_SINGULAR:
            errors = np.full(len(below[0]) + is_df_inside, np.nan)
        else:
            errors = _standard_errors(likelihood, matrix, df, is_df_inside)
    except np.linalg.LinAlgError:
        raise _no_maximum() from None
    matrix_errors = np.zeros_like(matrix)
    matrix_errors[below] = errors[: len(below[0])]
    df_error = float(errors[-1]) * df**2 if is_df_inside else None
    return EllipticalEstimate(matrix, matrix_errors + matrix_errors.T, df, df_error, value)


def _search(
    likelihood: EllipticalLikelihood, observations: Observations, dfs: tuple[float, float] | None, tolerance: float
) -> tuple[Floats, float, float, bool]:
    """The matrix, df, the log-likelihood, and whether the search ended within `tolerance` standard errors.

    `dfs` holds the lowest df and the one to start from; it is None for the Gaussian.
    """
    rows, size = observations.scores.shape
    chart, pairs = _Chart(_first_guess(observations)), math.comb(size, 2)
    unit = 1 / math.sqrt(rows)  # about one standard error of a step
    df_unit = unit * 2 / size

    def cost(point: Floats) -> tuple[float, Floats]:
        factor, lengths = chart.factor(point[:pairs] * unit)
        matrix, df = factor @ factor.T, 1 / (point[-1] * df_unit) if dfs else math.inf
        value, by_matrix = likelihood(matrix, df)
        slopes = chart.slopes(factor, lengths, by_matrix) * unit
        if dfs:
            by_inverse_df = (value - likelihood(matrix, 1 / (1 / df - 1e-7), with_slopes=False)[0]) / 1e-7
            slopes = np.append(slopes, by_inverse_df * df_unit)
        return -value, -slopes

    start, bounds = [0.0] * pairs, [(-1e4 / unit, 1e4 / unit)] * pairs
    if dfs:
        start.append(1 / dfs[1] / df_unit)
        bounds.append((1 / MAX_FITTED_DF / df_unit, 1 / dfs[0] / df_unit))
    options = {"ftol": 1e-13, "gtol": tolerance, "maxcor": 30, "maxiter": 1000}
    # scipy and its BLAS are loaded before the limit on threads is set.
    best = one_blas_thread()(optimize.minimize)(
        cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    factor = chart.factor(best.x[:pairs] * unit)[0]
    matrix = factor @ factor.T
    np.fill_diagonal(matrix, 1.0)
    df = round(float(1 / (best.x[-1] * df_unit)), 11) if dfs else math.inf
    return matrix, df, -float(best.fun), bool(best.success)


def _require_common_rows(observations: Observations) -> None:
    """Where two risks never have a loss together, the likelihood rises all the way to a correlation of -1."""
    losses = (~observations.censored).astype(float)
    if (apart := np.argwhere(losses.T @ losses == 0)).size:
        first, second = (observations.names[i] for i in apart[0])
        raise FitError(
            f'data has no row in which both "{first}" and "{second}" have a loss, so their correlation cannot be '
            "estimated. Add the two columns together, or leave one out."
        )


def _first_guess(observations: Observations) -> Floats:
    matrix = np.atleast_2d(np.corrcoef(observations.scores, rowvar=False))
    strength = np.abs(np.tril(matrix, -1))
    if strength.max() > 1 - 1e-9:
        second, first = (observations.names[i] for i in np.unravel_index(strength.argmax(), matrix.shape))
        raise FitError(f'data has "{first}" and "{second}" perfectly dependent; leave one of the two out.')
    return np.asarray(0.999999 * matrix + 0.000001 * np.eye(len(matrix)))


@one_blas_thread()
def _standard_errors(likelihood: EllipticalLikelihood, matrix: Floats, df: float, is_df_inside: bool) -> Floats:
    """Of the correlations below the diagonal and then, if it is inside its range, of 1/df."""
    below = np.tril_indices(len(matrix), -1)
    value, by_matrix = likelihood(matrix, df)
    step = 1e-5 * np.linalg.eigvalsh(matrix)[0]
    slopes, bends = 2 * by_matrix[below], []
    for i, j in zip(*below, strict=True):
        moved = matrix.copy()
        moved[i, j] = moved[j, i] = matrix[i, j] + step
        bends.append((2 * likelihood(moved, df)[1][below] - slopes) / step)
    hessian = np.array(bends)
    if is_df_inside:
        step = 5e-4
        (up, up_slopes), (down, down_slopes) = (likelihood(matrix, 1 / (1 / df + move)) for move in (step, -step))
        hessian = np.pad(hessian, (0, 1))
        hessian[-1, :-1] = hessian[:-1, -1] = (up_slopes - down_slopes)[below] / step
        hessian[-1, -1] = (up - 2 * value + down) / step**2
        slopes = np.append(slopes, (up - down) / (2 * step))
    root = np.linalg.inv(np.linalg.cholesky(-(hessian + hessian.T) / 2))
    if not np.sum((root @ slopes) ** 2) / 2 < _CONVERGED:
        raise _no_maximum()
    errors: Floats = np.linalg.norm(root, axis=0)
    if errors[: len(below[0])].max() > 1:  # the likelihood is flat over the whole range of a correlation
        raise _no_maximum()
    return errors


def _no_maximum() -> FitError:
    return FitError(
        "The fit did not converge: the likelihood has no clear maximum. Look in data for columns that almost "
        "determine one another, or that are seldom both non-zero, and leave one out."
    )
