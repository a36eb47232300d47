"""The upper tail of weighted simulated totals."""

import math

import numpy as np

from ..checks import Floats
from ..errors import DomainError

# A mass that equals the tail probability apart from rounding counts as equal.
_ROUNDING = 1 + 1e-12


class Tail:
    """Totals out of `paths` paths. `beyond` is the weight of the paths above them all, which were not kept."""

    def __init__(self, totals: Floats, weights: Floats, paths: int, beyond: float = 0.0) -> None:
        refuse_overflow(totals)
        order = np.argsort(totals)[::-1]
        self.totals, self.weights, self.paths, self._beyond = totals[order], weights[order], paths, beyond
        self._masses = beyond + self.weights.cumsum()

    def quantile(self, probability: float) -> float:
        """The least total that is exceeded with at most this probability; ±inf if it is not among those kept."""
        mass = probability * self.paths * _ROUNDING
        if mass < self._beyond:
            return math.inf
        place = self._masses.searchsorted(mass, side="right")
        return float(self.totals[place]) if place < len(self.totals) else -math.inf

    def rough_error(self, probability: float) -> float:
        """A generous standard error for the estimate of a tail probability of this size, as if by plain draws."""
        count = self._masses.searchsorted(probability * self.paths) + 5
        return float(np.linalg.norm(self.weights[:count])) / self.paths


def refuse_overflow(values: Floats) -> None:
    if not np.isfinite(values).all():
        raise DomainError(
            "The simulated losses are too large to represent; check the parameters and the units of margins."
        )
