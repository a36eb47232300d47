"""Plain Monte Carlo with every path kept, for the checks that want several figures from one run."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..checks import Floats, confidence_level, within_limit
from ..errors import DomainError
from .chunks import checked_paths, map_chunks
from .quantiles import smallest, upper_rank
from .seeds import random_stream

MAX_KEPT_VALUES = 50_000_000

_CHUNK_PATHS = 4096
_FEWEST_IN_TAIL = 20


@dataclass(frozen=True)
class Estimate:
    """The truth lies within 1.96 standard errors of `value` in 95% of runs."""

    value: float
    standard_error: float


def kept_paths(
    draw: Callable[[np.random.Generator, int], Floats],
    risks: int,
    rows: int,
    paths: int,
    seed: int,
    level: float,
    *,
    threads: int | None = None,
) -> Floats:
    """`rows` figures for each path, a path a column. `draw` makes those of so many paths, out of `risks` draws each."""
    paths = checked_paths(paths, risks)
    within_limit(paths * rows, MAX_KEPT_VALUES, "The simulation", f"values to keep ({rows} for each of its paths)")
    tail = min(confidence_level(level), 1 - level)
    if paths * tail < _FEWEST_IN_TAIL:
        raise DomainError(
            f"paths is {paths:,}, too few for a level of {level:g}; give {math.ceil(_FEWEST_IN_TAIL / tail):,} or more."
        )
    kept = np.empty((rows, paths))
    spans = list(pairwise([*range(0, paths, _CHUNK_PATHS), paths]))

    def fill(chunk: int) -> None:
        start, end = spans[chunk]
        kept[:, start:end] = draw(random_stream(seed, chunk), end - start)

    map_chunks(fill, len(spans), threads)
    if not np.isfinite(kept).all():
        raise DomainError("The simulated losses are too large to hold; check the inputs and their units.")
    return kept


def percentile(losses: Floats, level: float) -> Estimate:
    """The value at risk and its standard error, from the order statistics two standard errors either side."""
    step = 2 * math.sqrt(level * (1 - level) / len(losses))
    low, middle, high = (smallest(losses, int(upper_rank(level + side * step, len(losses)))) for side in (-1, 0, 1))
    return Estimate(middle, (high - low) / 4)
