"""The Gaussian and t copulas, and the three that are special cases: independence and the Fréchet bounds."""

import math
from collections.abc import Hashable
from functools import cached_property, lru_cache

import numpy as np

from ..checks import Floats, within_limit
from ..distributions.numerics import Tabulated
from ..distributions.student import score_from_t, t_from_score, t_log_density, t_probability, t_scale
from ..errors import DomainError
from ..inputs.correlation import TOLERANCE, matrix_root
from ..lazy import special
from .base import Copula
from .orthant import probabilities_below

# Each value of the distribution function of three risks or more is an integral over this many points.
_CDF_POINTS = 2**15
MAX_INTEGRATED_RISKS, MAX_INTEGRATED_VALUES = 100, 20_000


class Elliptical(Copula):
    """The t copula of a correlation matrix; with infinite `df`, the Gaussian."""

    def __init__(self, matrix: Floats, df: float = math.inf) -> None:
        self.matrix, self.df, self.dimension = np.clip(matrix, -1, 1), df, len(matrix)
        self.root = matrix_root(matrix, "parameter")
        self.is_gaussian = math.isinf(df)

    def described(self) -> list[str]:
        if type(self) is not Elliptical:
            return [type(self).__name__.lower()]
        words = ["gaussian"] if self.is_gaussian else ["t", f"df {self.df:.4g}"]
        if self.dimension > 1:
            pairs = self.matrix[np.tril_indices(self.dimension, -1)]
            low, high = f"{pairs.min():.4g}", f"{pairs.max():.4g}"
            words.append(f"correlation {low}" if low == high else f"correlations from {low} to {high}")
        return words

    def definition(self) -> Hashable:
        return self.root.tobytes(), self.df

    def draw_scores(self, rng: np.random.Generator, paths: int) -> Floats:
        correlated = self.root @ rng.standard_normal((self.dimension, paths))
        if self.is_gaussian:
            return correlated
        correlated *= np.sqrt(self.df / rng.chisquare(self.df, paths))
        return _score_table(self.df)(correlated)

    @cached_property
    def loadings(self) -> Floats:
        """What turns independent normal drivers into the input of `scores_from`. The t has one more, its scale."""
        if self.is_gaussian:
            return self.root
        loadings = np.pad(self.root, (0, 1))
        loadings[-1, -1] = 1.0
        return loadings

    def scores_from(self, loaded: Floats) -> Floats:
        """Normal scores, one column per path, as a smooth function of `loadings` times the drivers."""
        if self.is_gaussian:
            return loaded
        return _score_table(self.df)(loaded[:-1] * t_scale(self.df)(loaded[-1]))

    def probability_below(self, scores: Floats) -> Floats:
        if self.dimension > 2:
            within_limit(self.dimension, MAX_INTEGRATED_RISKS, "u", "risks")
            within_limit(scores.size, MAX_INTEGRATED_VALUES, "u", "values")
        return probabilities_below(t_from_score(scores, self.df), self.matrix, self.df, _CDF_POINTS)

    def log_density(self, scores: Floats) -> Floats:
        eigenvalues, vectors = np.linalg.eigh(self.matrix)
        if eigenvalues[0] < TOLERANCE:
            raise DomainError("The copula has no density, because some of its risks are perfectly dependent.")
        values = t_from_score(scores, self.df)
        joint = t_log_density((values @ vectors) ** 2 @ (1 / eigenvalues), self.df, self.dimension)
        logs: Floats = joint - np.log(eigenvalues).sum() / 2 - t_log_density(values**2, self.df).sum(axis=1)
        return logs

    def kendall_tau(self) -> Floats:
        return 2 / np.pi * np.arcsin(self.matrix)

    def tail_dependence(self) -> tuple[Floats, Floats]:
        if self.is_gaussian:
            both = (self.matrix == 1).astype(float)
        else:
            with np.errstate(divide="ignore"):
                both = 2 * t_probability(-np.sqrt((self.df + 1) * (1 - self.matrix) / (1 + self.matrix)), self.df + 1)
        return both, both


class Independence(Elliptical):
    """C(u) = u₁ ... uₙ."""

    def __init__(self, dimension: int) -> None:
        super().__init__(np.eye(dimension))

    def probability_below(self, scores: Floats) -> Floats:
        return np.asarray(special.ndtr(scores).prod(axis=1))


class Comonotonic(Elliptical):
    """The upper Fréchet bound, C(u) = min(u)."""

    def __init__(self, dimension: int) -> None:
        super().__init__(np.ones((dimension, dimension)))

    def probability_below(self, scores: Floats) -> Floats:
        return np.asarray(special.ndtr(scores.min(axis=1)))


class Countermonotonic(Elliptical):
    """The lower Fréchet bound, C(u) = max(u₁ + u₂ - 1, 0), which is a copula for two risks only."""

    def __init__(self, dimension: int) -> None:
        if dimension != 2:
            raise DomainError(f'The "countermonotonic" copula exists for two risks only, not {dimension}.')
        super().__init__(np.array([[1.0, -1.0], [-1.0, 1.0]]))

    def probability_below(self, scores: Floats) -> Floats:
        return np.asarray(np.maximum(special.ndtr(scores.min(axis=1)) - special.ndtr(-scores.max(axis=1)), 0))


@lru_cache(maxsize=64)
def _score_table(df: float) -> Tabulated:
    edge = min(float(t_from_score(np.array(4.5), df)), 25.0)
    return Tabulated(lambda values: score_from_t(values, df), -edge, edge, 2**14)
