"""The ways to draw a chunk of paths. Chunks are independent, and each gives an unbiased estimate by itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import Floats, normal_quantile
from ..copulas.elliptical import Elliptical
from ..sampling.chunks import chunk_size, map_chunks
from ..sampling.seeds import random_stream
from ..sampling.sobol import sobol_normals
from .events import worst_events
from .model import Model
from .tail import Tail

# A chunk is cut into equal blocks, each drawn around one centre. Those at the origin keep every weight below 8.
_BLOCKS = 32
_UNSHIFTED_BLOCKS = 4
_ALIGNED_RISKS = 16
_MANY_RISKS = 100
_LOWEST_SHIFTED_LEVEL = 0.9
# A smaller gain means that the shifts miss much of the tail, and then standard errors are less reliable.
_LEAST_GAIN = 3
_PILOT_PATHS = (2**13, 2**18)
_MAIN, _PILOT = 0, 1


class Sampler(ABC):
    """`size` is the number of paths in a chunk. `method` is "plain", "sobol" or, with shifts as well, "importance"."""

    size: int
    method: str

    @abstractmethod
    def draw(self, chunk: int, stage: int = _MAIN) -> tuple[Floats, Floats]:
        """The losses, with one row per risk, and the weight of each path."""

    def draw_reaching(self, chunk: int, score: float) -> tuple[Floats, Floats]:
        """As `draw`, but it may leave out the paths in which no risk reaches the normal score `score`."""
        return self.draw(chunk)


@dataclass
class Plain(Sampler):
    """Independent draws, for any copula."""

    model: Model
    size: int
    seed: int
    method = "plain"

    def draw(self, chunk: int, stage: int = _MAIN) -> tuple[Floats, Floats]:
        scores = self.model.copula.draw_scores(random_stream(self.seed, stage, chunk), self.size)
        return self.model.losses(scores), np.ones(self.size)

    def draw_reaching(self, chunk: int, score: float) -> tuple[Floats, Floats]:
        if not score > 0:  # too few paths would be left out
            return self.draw(chunk)
        scores = self.model.copula.draw_reaching(random_stream(self.seed, _MAIN, chunk), self.size, score)
        return self.model.losses(scores), np.ones(scores.shape[1])


class Shifted(Sampler):
    """Scrambled Sobol points from a mixture of normals: `blocks[k]` blocks around `centres[k]`."""

    def __init__(self, model: Model, copula: Elliptical, size: int, seed: int, centres: Floats, blocks: Floats) -> None:
        self.model, self.copula, self.size, self.seed = model, copula, size, seed
        centres, blocks = centres[blocks > 0], blocks[blocks > 0]
        self.method = "importance" if len(centres) > 1 else "sobol"
        # The last rows of the map give the log of each centre's share times its density over the origin's.
        outputs = np.vstack([copula.loadings, centres])
        largest = copula.loadings[np.argsort(-model.spreads, kind="stable")[:_ALIGNED_RISKS]]
        self._map = _multiplier(outputs @ _axes_along(np.vstack([centres[blocks.argmax()], largest])), copula.root)
        self._shifts = (outputs @ np.repeat(centres, blocks.astype(int), axis=0).T)[:, :, None]
        self._shifts[-len(centres) :] += (np.log(blocks / blocks.sum()) - (centres**2).sum(axis=1) / 2)[:, None, None]

    def draw(self, chunk: int, stage: int = _MAIN) -> tuple[Floats, Floats]:
        losses, densities = self.draw_with_densities(chunk, stage)
        return losses, 1 / densities.sum(axis=0)

    def draw_with_densities(self, chunk: int, stage: int) -> tuple[Floats, Floats]:
        drivers = len(self.copula.loadings)
        outputs = self._map(sobol_normals(random_stream(self.seed, stage, chunk), drivers, self.size))
        by_block = outputs.reshape(len(outputs), self._shifts.shape[1], -1)
        by_block += self._shifts
        return self.model.losses(self.copula.scores_from(outputs[:drivers])), np.exp(outputs[drivers:])


def _multiplier(matrix: Floats, root: Floats) -> Callable[[Floats], Floats]:
    """The product of `matrix`, which is made from a copula's `root`, with an array that it may overwrite.

    Many risks seldom have a correlation for each pair, but one for all or for each group. The matrix is then a
    multiple of the identity plus one of low rank, and the product takes a fraction of the time.
    """
    if len(root) >= _MANY_RISKS:
        eigenvalues = np.linalg.eigvalsh(root)
        common = np.median(eigenvalues)
        if np.mean(np.abs(eigenvalues - common) > 1e-12) < 0.1:
            left, sizes, right = np.linalg.svd(matrix - common * np.eye(*matrix.shape), full_matrices=False)
            rank = np.count_nonzero(sizes > 1e-12)
            left, right = left[:, :rank] * sizes[:rank], right[:rank]

            def times(columns: Floats) -> Floats:
                product = left @ (right @ columns)
                columns *= common
                product[: len(columns)] += columns
                return np.asarray(product)

            return times
    return lambda columns: matrix @ columns


def _axes_along(directions: Floats) -> Floats:
    """Orthonormal columns, of which the first ones span the rows of `directions` in turn.

    Sobol points are most even along their first axes. Unlike a QR factorisation, this is stable where directions
    repeat, so rounding does not change the paths that a seed gives.
    """
    axes, done = np.eye(directions.shape[1]), 0
    for direction in directions:
        rest = direction @ axes[:, done:]
        if (length := np.linalg.norm(rest)) > 1e-3:
            mirror = rest / length
            mirror[0] += 1 if mirror[0] > -0.9 else -1
            axes[:, done:] -= np.outer(axes[:, done:] @ mirror, 2 * mirror / (mirror @ mirror))
            done += 1
    return axes


def plan(
    model: Model, level: float, paths: int, seed: int, threads: int | None, *, reduce_variance: bool
) -> tuple[Sampler, Tail]:
    """The sampler for a run, and the totals of a short pilot run, which no estimate uses."""
    risks, copula = len(model.margins), model.copula
    pilot_paths = 1 << (int(np.clip(paths // 32, *_PILOT_PATHS)).bit_length() - 1)
    pilot_size = chunk_size(pilot_paths, risks, 1)
    if not (reduce_variance and isinstance(copula, Elliptical)):
        plain = Plain(model, pilot_size, seed)
        totals = map_chunks(lambda chunk: plain.draw(chunk, _PILOT)[0].sum(axis=0), pilot_paths // pilot_size, threads)
        sampler = Plain(model, chunk_size(paths, risks, 64), seed)
        return sampler, Tail(np.concatenate(totals), np.ones(pilot_paths), pilot_paths)

    centres = np.zeros((1, len(copula.loadings)))
    if level >= _LOWEST_SHIFTED_LEVEL:
        centres = np.vstack([centres, worst_events(model, copula, normal_quantile(level))])
    even = _allot(np.append(0, np.ones(len(centres) - 1)))
    scout = Shifted(model, copula, pilot_size, seed, centres, even)

    def explore(chunk: int) -> Floats:
        losses, densities = scout.draw_with_densities(chunk, _PILOT)
        return np.vstack([losses.sum(axis=0), densities])

    explored = np.hstack(map_chunks(explore, pilot_paths // pilot_size, threads))
    pilot = Tail(explored[0], 1 / explored[1:].sum(axis=0), pilot_paths)
    blocks = _tuned(even, explored[1:, explored[0] > pilot.quantile(1 - level)])
    return Shifted(model, copula, chunk_size(paths, risks, 16), seed, centres, blocks), pilot


def _tuned(blocks: Floats, densities: Floats) -> Floats:
    """Give each centre its share of the pilot's tail; or give all to the origin, if shifts would not help."""
    weights = 1 / densities.sum(axis=0)
    tuned = _allot(densities @ weights**2)
    # The variance of the estimate of the tail's probability goes with the mean weight of a path in the tail.
    helps = weights @ (1 / ((tuned / blocks) @ densities)) < weights.sum() / _LEAST_GAIN
    return tuned if helps else _allot(np.zeros(len(blocks)))


def _allot(shares: Floats) -> Floats:
    """Whole blocks in proportion to `shares`, over and above the origin's own."""
    ends = np.cumsum(shares) / shares.sum() if shares.any() else np.ones(len(shares))
    return np.diff(_UNSHIFTED_BLOCKS + np.round(ends * (_BLOCKS - _UNSHIFTED_BLOCKS)), prepend=0)
