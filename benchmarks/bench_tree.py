"""SCR_TREE from cells to cells. No peer aggregates a tree, so the yardstick is ten trees a tenth of the size."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xlsolv_udfs import SCR_TREE

from .timing import Measurement, best_time, duration

# One large tree may take this many times as long as the ten small ones: 1 is linear, and 10 would be quadratic.
LINEAR = 1.3


def tables(leaves: int, width: int | None, firm: int = 0) -> tuple[list, list]:
    """Families of `width`, each with a common correlation and one pair; or, with None, a leaf on every level."""
    random = np.random.default_rng(1)
    nodes = [[f"risk {i} of {firm}", None, random.uniform(0.5, 2), random.uniform(0, 3), None] for i in range(leaves)]
    pairs, waiting = [], list(range(leaves))
    while len(waiting) > 1:
        family = [waiting.pop(0) for _ in range(min(width, len(waiting)))] if width else [waiting.pop(), waiting.pop()]
        waiting.append(len(nodes))
        nodes.append([f"module {len(nodes)} of {firm}", None, None, None, 0.1])
        for child in family:
            nodes[child][1] = nodes[-1][0]
        pairs.append([nodes[family[0]][0], nodes[family[1]][0], 0.25])
    return [["name", "parent", "sd", "skew", "corr"], *nodes], pairs


def run() -> Iterator[Measurement]:
    levels = iter(np.linspace(0.99, 0.995, 100))  # a new level each call, so that none is answered from memory

    def call(trees: list[tuple[list, list]]) -> None:
        level = next(levels)
        for nodes, pairs in trees:
            SCR_TREE(nodes, pairs, "lognormal", level)

    for shape, width in (("families of 10", 10), ("families of 100", 100), ("a level for each leaf", None)):
        jobs = [tables(10_000, width)], [tables(1_000, width, firm) for firm in range(10)]
        # In turns, so that a change in the machine's load falls on both.
        large, small = np.min([[best_time(partial(call, trees), 1)[0] for trees in jobs] for _ in range(2)], axis=0)
        yield Measurement(
            f"Log-normal tree, 10,000 leaves, {shape}",
            duration(large),
            f"ten trees of 1,000 leaves {duration(small)}",
            f"{large / small:.2f}x the time",
            f"at most {LINEAR}x",
            bool(large / small <= LINEAR),
        )
