"""What is wrong with a correlation matrix, and how far it is from a valid one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, finite, within_limit
from ..errors import DomainError, InputError, for_caller
from ..frames import Tabular
from ..inputs.correlation import (
    MAX_RISKS,
    TOLERANCE,
    Correlation,
    as_correlation,
    builtin_correlation,
    checked_correlation,
)
from ..inputs.risks import text_labels
from .repair import largest_change, repaired


@dataclass(frozen=True)
class Diagnosis(Tabular):
    """The eigenvalues are those of the symmetric part. The last three fields describe the nearest valid matrix.

    They are None for a matrix with a typing error: asymmetry, a diagonal other than 1, or an entry beyond ±1.
    """

    valid: bool
    verdict: str
    risks: int
    rank: int
    smallest_eigenvalue: float
    distance: float | None = None
    largest_change: float | None = None
    largest_change_at: str | None = None


def check_correlation(corr: Any) -> Diagnosis:
    """Diagnose a square matrix or a built-in name. Its faults are reported, not raised.

    >>> check_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]]).valid
    False
    """
    if isinstance(corr, str):
        corr = builtin_correlation(corr)
    if isinstance(corr, Correlation):
        return diagnose(corr.values, corr.names, None)
    rows, columns = map(text_labels, corr.axes) if hasattr(corr, "columns") else (None, None)
    return diagnose(finite(corr, "corr"), rows, columns)


def diagnose(values: Floats, row_names: tuple[str, ...] | None, column_names: tuple[str, ...] | None) -> Diagnosis:
    """As `check_correlation`, from finite numbers and their headers."""
    if values.ndim == 0:
        raise InputError("corr is one number, which has no size; give the whole matrix.")
    try:
        correlation = as_correlation(checked_correlation(values, "corr", row_names, column_names))
    except DomainError as fault:
        within_limit(len(values), MAX_RISKS, "corr", "risks")
        if row_names and column_names:
            values = values[Correlation(values, row_names).positions(column_names, "corr")]
        return Diagnosis(False, str(fault), *_spectrum(values / 2 + values.T / 2))
    matrix = correlation.values
    risks, rank, smallest = _spectrum(matrix)
    if smallest >= -TOLERANCE:
        singular = " It is singular: some risks are exact combinations of others." if rank < risks else ""
        return Diagnosis(True, f"A true correlation matrix.{singular}", risks, rank, smallest, 0.0, 0.0)
    nearest = repaired(matrix)
    i, j, pair = largest_change(matrix, nearest, correlation.names)
    remedy = for_caller("CORR_NEAREST", "nearest_correlation")
    verdict = f"No risks can have all these correlations: an eigenvalue is negative. Repair it with {remedy}."
    changes = nearest - matrix
    return Diagnosis(False, verdict, risks, rank, smallest, float(np.linalg.norm(changes)), float(changes[i, j]), pair)


def _spectrum(matrix: Floats) -> tuple[int, int, float]:
    eigenvalues = np.linalg.eigvalsh(matrix)
    return len(matrix), int(np.sum(np.abs(eigenvalues) > TOLERANCE)), float(eigenvalues[0])
