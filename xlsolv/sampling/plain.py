"""Plain Monte Carlo with every path kept, for the checks that want several figures from one run."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..checks import Floats, confidence_level, within_limit
from ..errors import DomainError
from ..frames import Tabular
from .chunks import checked_paths, map_chunks
from .quantiles import smallest, upper_rank
from .remembered import chunks_of
from .seeds import random_stream

Draw = Callable[[np.random.Generator, int], Floats]

MAX_KEPT_VALUES = 50_000_000

_CHUNK_PATHS = 4096
# Chunks are processed several at a time, so that the interpreter's share of the work is small.
_BATCH_VALUES = 2**16
_FEWEST_IN_TAIL = 20


@dataclass(frozen=True)
class Estimate(Tabular):
    """The truth lies within 1.96 standard errors of `value` in 95% of runs."""

    value: float
    standard_error: float


@dataclass(frozen=True)
class Source:
    """`draw` makes one row for each of `risks`, for a number of paths. Draws with a `key` are remembered."""

    key: Hashable
    risks: int
    draw: Draw


def normals(risks: int) -> Source:
    """Independent standard normal draws."""
    return Source("normal", risks, lambda random, paths: random.standard_normal((risks, paths)))


def kept_paths(
    draw: Draw, risks: int, rows: int, paths: int, seed: int, level: float, *, threads: int | None = None
) -> Floats:
    """`rows` figures for each path, one column per path. `draw` makes them, out of `risks` draws for each path."""
    return figures_of_paths(Source(None, risks, draw), lambda drawn: drawn, rows, paths, seed, level, threads)


def figures_of_paths(
    source: Source,
    figures: Callable[[Floats], Floats],
    rows: int,
    paths: int,
    seed: int,
    level: float,
    threads: int | None = None,
) -> Floats:
    """As `kept_paths`, in two steps, so that a later call can make other `figures` from the same draws."""
    paths = checked_paths(paths, source.risks)
    within_limit(paths * rows, MAX_KEPT_VALUES, "The simulation", f"values to keep ({rows} for each of its paths)")
    tail = min(confidence_level(level), 1 - level)
    if paths * tail < _FEWEST_IN_TAIL:
        raise DomainError(
            f"paths is {paths:,}, too few for a level of {level:g}; give {math.ceil(_FEWEST_IN_TAIL / tail):,} or more."
        )
    kept = np.empty((rows, paths))
    spans = list(pairwise([*range(0, paths, _CHUNK_PATHS), paths]))
    random_stream(seed)  # refuses a bad seed, which could equal a remembered one
    remembered = (
        None if source.key is None else chunks_of((source.key, source.risks, paths, seed), paths * source.risks)
    )

    def draws(chunk: int) -> Floats:
        if remembered is not None and chunk in remembered:
            return remembered[chunk]
        drawn = source.draw(random_stream(seed, chunk), spans[chunk][1] - spans[chunk][0])
        if remembered is not None:
            remembered[chunk] = drawn
        return drawn

    def fill(batch: int) -> None:
        chunks = range(batch * together, min((batch + 1) * together, len(spans)))
        kept[:, spans[chunks[0]][0] : spans[chunks[-1]][1]] = figures(np.hstack([draws(chunk) for chunk in chunks]))

    together = max(_BATCH_VALUES // (_CHUNK_PATHS * source.risks), 1)
    map_chunks(fill, -(-len(spans) // together), threads)
    if not np.isfinite(kept).all():
        raise DomainError("The simulated losses are too large to represent; check the inputs and their units.")
    return kept


def percentile(losses: Floats, level: float) -> Estimate:
    """The value at risk and its standard error, from the order statistics two standard errors either side."""
    step = 2 * math.sqrt(level * (1 - level) / len(losses))
    ranks = [int(upper_rank(level + side * step, len(losses))) - 1 for side in (-1, 0, 1)]
    tail = np.partition(losses, ranks[0])[ranks[0] :]
    low, middle, high = (smallest(tail, rank - ranks[0] + 1) for rank in ranks)
    return Estimate(middle, (high - low) / 4)
