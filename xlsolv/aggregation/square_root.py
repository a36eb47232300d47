"""The square-root rule, sqrt(c'Rc), and its Euler allocation."""

import math
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError, for_caller, warn
from ..inputs.correlation import as_correlation, warn_if_indefinite
from ..inputs.names import choice
from ..inputs.ranges import Vector, along_the_risks, read_vector
from ..inputs.risks import as_risks

MODES = ("absolute", "signed", "adjusted")

# A perfect hedge gives a variance of zero give or take rounding, relative to the largest capital squared.
_ROUNDING = 1e-13


def aggregate(capitals: Any, corr: Any, mode: str = "absolute") -> float:
    """The square-root total of stand-alone capitals.

    "absolute" drops their signs, as QIS3 does; "signed" keeps them, and so allows for internal hedges;
    "adjusted" is "absolute" with entries beyond ±1 allowed. Names, where both sides have them, are matched.

    >>> aggregate([-18, 6, 2, -14, 13], "QIS3_MARKET", "signed")
    25.0
    """
    return root_of_form(*capitals_and_matrix(capitals, corr, mode))


def aggregate_scenarios(capitals: Any, corr: Any, mode: str = "absolute") -> Floats:
    """The square-root total of each row of a table of capitals; or of each column, where the rows name the risks.

    >>> aggregate_scenarios([[3, 4], [5, 12]], 0).round(6).tolist()
    [5.0, 13.0]
    """
    if hasattr(capitals, "columns") and capitals.index.dtype.kind == "O":
        capitals = read_vector(capitals, "capitals", scenarios=True)
    if isinstance(capitals, Vector):
        capitals = along_the_risks(capitals, as_correlation(corr, bounded=False), "capitals")
    values, matrix = capitals_and_matrix(capitals, corr, mode, scenarios=True)
    values = np.atleast_2d(values)
    scales = np.ldexp(0.5, np.frexp(np.abs(values).max(axis=1))[1])
    scaled = values / scales[:, None]
    variances = np.einsum("ij,ij->i", scaled @ matrix, scaled)
    if variances.min() < -_ROUNDING * len(matrix):
        raise _negative_variance(f" in scenario {variances.argmin() + 1}")
    totals: Floats = scales * np.sqrt(np.maximum(variances, 0))
    return totals


def allocate(capitals: Any, corr: Any, mode: str = "absolute") -> Floats:
    """The Euler contributions c_i (Rc)_i / total, in the order of `capitals`. They add up to the total.

    >>> allocate({"life": 400, "non-life": 300}, "BSCR").round().tolist()
    [320.0, 180.0]
    """
    values, matrix = capitals_and_matrix(capitals, corr, mode)
    total = root_of_form(values, matrix)
    if total == 0:
        return np.zeros_like(values)
    return values * (matrix @ (values / total)) + 0.0  # adding zero turns -0.0 into 0.0


def capitals_and_matrix(
    capitals: Any, corr: Any, mode: str, *, scenarios: bool = False, name: str = "capitals"
) -> tuple[Floats, Floats]:
    """The capitals as `mode` reads them, and the matrix in their order."""
    mode = choice(mode, MODES, "mode")
    risks = as_risks(capitals, name, scenarios=scenarios)
    correlation = as_correlation(corr, bounded=mode != "adjusted")
    matrix = correlation.matrix_for(risks, name)
    if not correlation.is_true:
        warn_if_indefinite(matrix)
    if mode == "signed":
        return risks.values, matrix
    sizes = np.abs(risks.values)
    if correlation.is_regulatory and sizes.tobytes() != risks.values.tobytes() and risks.values.min() < 0:
        warn(
            f"{name} has a negative value, {risks.values.min():g}, whose sign was dropped. If it is a gain, enter 0: "
            "the regulation floors each capital at zero."
        )
    return sizes, matrix


def root_of_form(values: Floats, matrix: Floats) -> float:
    """sqrt(v'Mv), free of overflow and underflow. A negative v'Mv is an error."""
    # Scaling by a power of two is exact.
    scale = math.ldexp(0.5, math.frexp(max(map(abs, values.tolist())))[1])
    scaled = values / scale
    variance = float(scaled.dot(matrix).dot(scaled))
    if variance < -_ROUNDING * len(values):
        raise _negative_variance("")
    return scale * math.sqrt(max(variance, 0.0))


def _negative_variance(where: str) -> DomainError:
    return DomainError(
        f"corr gives a negative variance{where}, so it is not a valid correlation matrix. "
        f"Correct it, or repair it with {for_caller('CORR_NEAREST', 'nearest_correlation')}."
    )
