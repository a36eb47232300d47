"""What every copula offers.

Inside, a uniform u travels as its normal score Φ⁻¹(u), which keeps its digits in both tails.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, finite, within_limit
from ..errors import DomainError, InputError
from ..frames import Tabular, frame
from ..lazy import special
from ..sampling.seeds import DEFAULT_SEED, random_stream

Flags = NDArray[np.bool_]

MAX_SAMPLE_CELLS = 100_000_000
# A reflected distribution function adds up 2 to the power of the number of risks terms for each point.
MAX_REFLECTED_TERMS = 2**22


class Copula(Tabular, ABC):
    """The dependence between `dimension` risks. Make one with `make_copula`."""

    dimension: int
    names: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        risks = ", ".join(self.names) if self.names and len(self.names) < 9 else f"{self.dimension} risks"
        family, *parameters = self.described()
        return f"<{'; '.join([f'{family} copula of {risks}', *parameters])}>"

    @abstractmethod
    def described(self) -> list[str]:
        """The family, and then any parameters, in words."""

    @abstractmethod
    def definition(self) -> Hashable:
        """A value that is equal for two copulas only if they give the same draws."""

    def cdf(self, u: Any) -> Floats:
        """The distribution function at each row of `u`."""
        points = self._points(u, edges=True)
        inside = (points > 0).all(axis=1)
        values = np.zeros(len(points))
        if inside.any():
            values[inside] = self.probability_below(special.ndtri(points[inside]))
        return np.clip(values, 0, points.min(axis=1))

    def density(self, u: Any) -> Floats:
        """The density at each row of `u`."""
        return np.exp(self.log_density(special.ndtri(self._points(u, edges=False))))

    def sample(self, rows: int, seed: int = DEFAULT_SEED) -> Floats:
        """Independent draws of uniforms, one per row."""
        within_limit(rows * self.dimension, MAX_SAMPLE_CELLS, "The sample", "values")
        uniforms: Floats = special.ndtr(self.draw_scores(random_stream(seed), rows)).T
        return uniforms

    @abstractmethod
    def draw_scores(self, rng: np.random.Generator, paths: int) -> Floats:
        """Independent draws of normal scores, with one row per risk and one column per path."""

    def draw_reaching(self, rng: np.random.Generator, paths: int, score: float) -> Floats:
        """The paths of `draw_scores` in which some risk reaches `score`."""
        scores = self.draw_scores(rng, paths)
        return scores.compress(scores.max(axis=0) >= score, axis=1)

    @abstractmethod
    def probability_below(self, scores: Floats) -> Floats:
        """The distribution function at each row of normal scores, which may be +inf."""

    @abstractmethod
    def log_density(self, scores: Floats) -> Floats:
        """The log of the copula's density at each row of normal scores."""

    @abstractmethod
    def kendall_tau(self) -> Floats:
        """Kendall's tau of each pair of risks."""

    @abstractmethod
    def tail_dependence(self) -> tuple[Floats, Floats]:
        """The lower and the upper coefficient of tail dependence of each pair of risks."""

    def _for_every_pair(self, value: float) -> Floats:
        return np.where(np.eye(self.dimension, dtype=bool), 1.0, value)

    def _points(self, u: Any, *, edges: bool) -> Floats:
        points = np.atleast_2d(finite(u, "u"))
        if points.ndim != 2 or points.shape[1] != self.dimension:
            raise InputError(f"u has {points.shape[-1]} columns but the copula has {self.dimension} risks.")
        outside = (points < 0) | (points > 1) if edges else (points <= 0) | (points >= 1)
        if outside.any():
            row, column = np.argwhere(outside)[0]
            raise DomainError(
                f"u is {points[row, column]:g} at row {row + 1}, column {column + 1}; "
                f"it must lie {'' if edges else 'strictly '}between 0 and 1."
            )
        return points

    def to_frame(self) -> Any:
        """Each pair of risks with its Kendall's tau and its tail dependence."""
        names, pairs = np.array(self.names or range(self.dimension)), np.triu_indices(self.dimension, 1)
        lower, upper = self.tail_dependence()
        columns = {"kendall_tau": self.kendall_tau()[pairs], "lower_tail": lower[pairs], "upper_tail": upper[pairs]}
        table = frame(columns, [names[side] for side in pairs], copula="; ".join(self.described()))
        return table.rename_axis(["risk", "other_risk"])


class Reflected(Copula):
    """`base` with 1 - U in place of U for the `flipped` risks. All flipped is the survival copula.

    A part may be flipped only where the base has no tail dependence between opposite corners, as with Frank.
    """

    def __init__(self, base: Copula, flipped: Flags) -> None:
        self.base, self.flipped, self.dimension = base, flipped, base.dimension
        self.signs = np.where(flipped, -1.0, 1.0)

    def described(self) -> list[str]:
        family, *parameters = self.base.described()
        if self.flipped.all():
            return [f"survival {family}", *parameters]
        return [family, *(parameter.replace("theta ", "theta -") for parameter in parameters)]

    def definition(self) -> Hashable:
        return self.base.definition(), self.flipped.tobytes()

    def draw_scores(self, rng: np.random.Generator, paths: int) -> Floats:
        scores = self.base.draw_scores(rng, paths)
        scores *= self.signs[:, None]
        return scores

    def probability_below(self, scores: Floats) -> Floats:
        columns = np.flatnonzero(self.flipped)
        terms = 2 ** len(columns)
        within_limit(terms * len(scores), MAX_REFLECTED_TERMS, "The survival copula", "terms (points times 2^risks)")
        total = np.zeros(len(scores))
        step = max(1, 2**14 // len(scores))
        for start in range(0, terms, step):
            bounded = (np.arange(start, min(start + step, terms))[:, None] >> np.arange(len(columns))) & 1
            corners = np.repeat(scores[None], len(bounded), axis=0)
            corners[:, :, columns] = np.where(bounded[:, None, :], -scores[:, columns], np.inf)
            values = self.base.cdf(special.ndtr(corners.reshape(-1, self.dimension)))
            total += (-1.0) ** bounded.sum(axis=1) @ values.reshape(len(bounded), -1)
        return total

    def log_density(self, scores: Floats) -> Floats:
        return self.base.log_density(scores * self.signs)

    def kendall_tau(self) -> Floats:
        return np.asarray(self.base.kendall_tau() * np.outer(self.signs, self.signs))

    def tail_dependence(self) -> tuple[Floats, Floats]:
        lower, upper = self.base.tail_dependence()
        both, neither = np.outer(self.flipped, self.flipped), np.outer(~self.flipped, ~self.flipped)
        return upper * both + lower * neither, lower * both + upper * neither
