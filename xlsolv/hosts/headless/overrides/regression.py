"""Least squares. The engine drops the constant when that argument is empty, and cannot drop a collinear column."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....checks import Floats
from ....sheet import CellError
from .declaring import flag, override, require
from .matrices import matrix

_COLLINEAR = 1e-13


@dataclass(frozen=True)
class _Fit:
    """`design` ends in a column of ones. A dropped column's coefficient and variance are zero."""

    design: Floats
    observed: Floats
    coefficients: Floats
    unit_variances: Floats
    rank: int


def _predictors(y: Floats, x: Any) -> Floats:
    """One observation per row."""
    if x is None:
        return np.arange(1.0, y.size + 1)[:, None]
    given = matrix(x)
    if given.shape == y.shape:
        return given.reshape(-1, 1)
    require(y.shape in ((len(given), 1), (1, given.shape[1])), CellError.REF)
    return given if y.shape[1] == 1 else given.T


def _fit(y: Floats, x: Any, has_constant: bool) -> _Fit:
    observed, predictors = y.ravel(), _predictors(y, x)
    means, level = predictors.mean(axis=0) * has_constant, observed.mean() * has_constant
    centred: Floats = predictors - means
    kept: list[int] = []
    for column in range(predictors.shape[1]):
        unexplained = np.linalg.qr(centred[:, [*kept, column]]).R[-1, -1]
        is_new = abs(unexplained) > _COLLINEAR * np.linalg.norm(predictors[:, column])
        if is_new and len(kept) + has_constant < len(observed):
            kept.append(column)
    basis, triangle = np.linalg.qr(centred[:, kept])
    inverse = np.linalg.inv(triangle)
    coefficients, variances = np.zeros((2, predictors.shape[1] + 1))
    coefficients[kept], variances[kept] = inverse @ (basis.T @ (observed - level)), (inverse**2).sum(axis=1)
    coefficients[-1] = level - means @ coefficients[:-1]
    variances[-1] = has_constant / len(observed) + ((means[kept] @ inverse) ** 2).sum()
    design = np.column_stack([predictors, np.ones(len(observed))])
    return _Fit(design, observed, coefficients, variances, len(kept))


def _logarithms(y: Any) -> Floats:
    values = matrix(y)
    require(bool((values > 0).all()))
    return np.log(values)


def _in_excel_order(values: Floats) -> list[Any]:
    return [*values[-2::-1].tolist(), float(values[-1])]


def _estimates(y: Floats, x: Any, constant: Any, statistics: Any) -> list[list[Any]]:
    has_constant = flag(constant, True)
    fit = _fit(y, x, has_constant)
    if not flag(statistics):
        return [_in_excel_order(fit.coefficients)]
    residual = np.sum((fit.observed - fit.design @ fit.coefficients) ** 2)
    total = np.sum((fit.observed - fit.observed.mean() * has_constant) ** 2)
    degrees = len(fit.observed) - fit.rank - has_constant
    variance = residual / degrees if degrees else np.float64(0)
    errors = _in_excel_order(np.sqrt(variance * fit.unit_variances))
    summary = [
        [1 - residual / total if total else 1, np.sqrt(variance)],
        [(total - residual) / fit.rank / variance, degrees],
        [total - residual, residual],
    ]
    return [
        _in_excel_order(fit.coefficients),
        errors if has_constant else [*errors[:-1], CellError.NA],
        *([*map(float, pair), *[CellError.NA] * (len(errors) - 2)] for pair in summary),
    ]


@override("LINEST")
def linear_estimates(y: Any, x: Any = None, constant: Any = None, statistics: Any = None) -> list[list[Any]]:
    return _estimates(matrix(y), x, constant, statistics)


@override("LOGEST")
def growth_estimates(y: Any, x: Any = None, constant: Any = None, statistics: Any = None) -> list[list[Any]]:
    first, *others = _estimates(_logarithms(y), x, constant, statistics)
    return [np.exp(first).tolist(), *others]


def _predicted(y: Floats, x: Any, new_x: Any, constant: Any) -> Floats:
    fit = _fit(y, x, flag(constant, True))
    slopes, level = fit.coefficients[:-1], fit.coefficients[-1]
    if new_x is None:
        return (fit.design @ fit.coefficients).reshape(y.shape)
    new, in_columns = matrix(new_x), y.shape[1] == 1
    if len(slopes) == 1:
        return np.asarray(new * slopes[0] + level)
    require(new.shape[in_columns] == len(slopes), CellError.REF)
    return np.asarray(level + (new @ slopes[:, None] if in_columns else slopes[None, :] @ new))


@override("TREND")
def trend(y: Any, x: Any = None, new_x: Any = None, constant: Any = None) -> Any:
    return _predicted(matrix(y), x, new_x, constant).tolist()


@override("GROWTH")
def growth(y: Any, x: Any = None, new_x: Any = None, constant: Any = None) -> Any:
    return np.exp(_predicted(_logarithms(y), x, new_x, constant)).tolist()
