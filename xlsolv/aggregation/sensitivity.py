"""How the square-root total moves with each correlation."""

from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError
from .square_root import capitals_and_matrix, root_of_form


def correlation_sensitivities(capitals: Any, corr: Any, mode: str = "absolute") -> Floats:
    """c_i c_j / total: the total's derivative with respect to the correlation of a pair. The diagonal is zero.

    >>> round(float(correlation_sensitivities([3, 4], 0)[0, 1]), 12)
    2.4
    """
    values, matrix = capitals_and_matrix(capitals, corr, mode)
    if not values.any():
        return np.zeros_like(matrix)
    total = root_of_form(values, matrix)
    if total <= 1e-7 * np.abs(values).max():
        raise DomainError("The risks cancel exactly, and at a total of zero the square root has no finite derivative.")
    sensitivities = np.triu(np.outer(values, values / total), 1)
    return sensitivities + sensitivities.T + 0.0  # adding zero turns -0.0 into 0.0
