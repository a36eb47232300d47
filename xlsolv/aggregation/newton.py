"""What the two searches for a nearest semi-definite matrix share. Both use Newton's method on a dual problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ..checks import Floats

_HALVINGS = 60


@dataclass(frozen=True)
class DualPoint:
    """The dual objective and its gradient, with the spectrum of the shifted matrix."""

    value: float
    residual: Floats
    eigenvalues: Floats
    vectors: Floats


Point = TypeVar("Point", bound=DualPoint)


def ridge_for(error: float, largest_multiplier: float) -> float:
    """What is added to the diagonal of the Hessian, which can be singular."""
    return max(1e-15, 1e-6 * min(error, 1.0) / (1 + largest_multiplier))


def line_search(
    dual: Callable[[Floats], Point], multipliers: Floats, point: Point, step: Floats, rounding: float
) -> tuple[Floats, Point]:
    """The multipliers after the first of step, step/2, ... that lowers the objective enough, and the point there."""
    for _ in range(_HALVINGS):
        trial = dual(multipliers + step)
        if trial.value <= point.value + 1e-4 * point.residual @ step + rounding:
            break
        step = step / 2
    return multipliers + step, trial
