"""The nearest correlation matrix of 100 risks, beside statsmodels run just far enough to reach the same distance."""

import warnings
from collections.abc import Iterator

import numpy as np
from statsmodels.stats.correlation_tools import corr_nearest

from xlsolv.aggregation import nearest_correlation

from .timing import Measurement, best_peer_time, best_time, duration, speed_ratio

SIZE = 100
# Of the distance, which is about 20; both are then printed alike to six decimals.
AGREEMENT = 5e-7


def run() -> Iterator[Measurement]:
    upper = np.triu(np.random.default_rng(1).choice([0, 0.25, 0.5, 0.75], (SIZE, SIZE)), 1)
    matrix = upper + upper.T + np.eye(SIZE)

    def peer(iterations: int) -> np.ndarray:
        return corr_nearest(matrix, n_fact=(iterations + 0.5) / SIZE)

    with warnings.catch_warnings(action="ignore"):
        distance = np.linalg.norm(nearest_correlation(matrix) - matrix)
        needed = next(n for n in range(1, 1000) if abs(np.linalg.norm(peer(n) - matrix) - distance) < AGREEMENT)
        # In turns, so that a change in the machine's load falls on both.
        rounds = [
            (best_time(lambda: nearest_correlation(matrix))[0], best_peer_time(lambda: peer(needed), 1)[0])
            for _ in range(6)
        ]
        ours, theirs = np.min(rounds, axis=0)
        job = f"Nearest correlation matrix, {SIZE} risks, distance {distance:.6f}"
        yield speed_ratio(job, ours, f"statsmodels, stopped after {needed} iterations,", theirs, 6)

        locked = np.zeros((SIZE, SIZE), dtype=bool)
        locked[0] = True
        seconds, _ = best_time(lambda: nearest_correlation(matrix, locked), 3)
        yield Measurement("The same, with one risk's 99 correlations locked", duration(seconds))
