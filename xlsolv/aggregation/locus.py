"""The likely locus: the image of the unit ball among the drivers."""

from dataclasses import dataclass

from ..checks import Floats
from ..distributions.shifted_lognormal import loss_at_score, slope_in_score


@dataclass(frozen=True)
class Locus:
    """Without skewness, the solid ellipsoid that touches ±1 in each driver; `root` is the root of its matrix.

    A skewed driver keeps its mean of 0 and its standard deviation of 1/`score` but becomes log-normal, so that the
    locus touches that driver's own 0.5% and 99.5% points. The matrix then correlates the drivers' normal scores.
    """

    root: Floats
    skews: Floats
    score: float

    @property
    def is_skewed(self) -> bool:
        return bool(self.skews.any())

    def drivers(self, points: Floats) -> Floats:
        """The drivers at a point of the ball, or at one point per row."""
        symmetric = points @ self.root
        if not self.is_skewed:
            return symmetric
        return loss_at_score(self.score * symmetric, 1 / self.score, self.skews)

    def pull_back(self, point: Floats, gradient: Floats) -> Floats:
        """A gradient in the drivers, as one in the ball at `point`."""
        if self.is_skewed:
            gradient = gradient * slope_in_score(self.score * point @ self.root, self.skews)
        return self.root @ gradient
