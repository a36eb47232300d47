"""The change in the square-root total, split among the risks along a straight line (the Aumann-Shapley rule)."""

import math
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError, for_caller
from ..inputs.risks import Risks, as_risks, paired
from .square_root import capitals_and_matrix, root_of_form

_SERIES_BELOW = 1e-3
_ROUNDING = 1e-9


def bridge(before: Any, after: Any, corr: Any, mode: str = "absolute") -> Floats:
    """Each risk's change times its average marginal capital between the two, in the order of `before`.

    The parts add up to the change in `aggregate`. Where `mode` drops signs, the line joins the absolute values.

    >>> bridge([3, 4], [6, 8], 0).round(12).tolist()
    [1.8, 3.2]
    """
    risks, later = paired(as_risks(before, "before"), as_risks(after, "after"), "before", "after")
    both = Risks(np.array([risks.values, later]), risks.names)
    (start, end), matrix = capitals_and_matrix(both, corr, mode, scenarios=True, name="before")
    totals = root_of_form(start, matrix) + root_of_form(end, matrix)
    if totals == 0:
        return np.zeros(len(start))
    # In units of the two totals' sum, the integral of Rc / sqrt(c'Rc) along the line has this closed form.
    middle, move = (start / totals + end / totals) / 2, (end - start) / totals
    at_middle, of_move = matrix @ middle, matrix @ move
    length = float(move @ of_move)
    if length > 1 + _ROUNDING:
        raise DomainError(
            "corr gives a negative variance between before and after, so it is not a valid correlation matrix. "
            f"Correct it, or repair it with {for_caller('CORR_NEAREST', 'nearest_correlation')}."
        )
    marginals = 2 * (at_middle + _bend(length) * (length * at_middle - (move @ at_middle) * of_move))
    parts: Floats = (end - start) * marginals + 0.0  # adding zero turns -0.0 into 0.0
    return parts


def _bend(x: float) -> float:
    """(atanh(sqrt x) / sqrt x - 1) / x. At 1 the line meets a total of zero, and what this multiplies vanishes."""
    if abs(x) < _SERIES_BELOW:
        return sum(x**power / (2 * power + 3) for power in range(6))
    root = math.sqrt(abs(x))
    angle = math.atanh(min(root, math.nextafter(1, 0))) if x > 0 else math.atan(root)
    return (angle / root - 1) / x
