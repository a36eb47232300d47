"""The quantiles of a sample. Three rules are released; docs/methods/copulas.md compares them."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats

# A level times a count that is whole apart from rounding, as 0.995 times 200 is, counts as whole.
_RANK_ROUNDING = 4e-16


def smallest(values: Floats, rank: int) -> float:
    """The `rank`-th smallest value, counted from 1."""
    return float(np.partition(values, rank - 1)[rank - 1])


def upper_rank(level: Any, count: int) -> NDArray[np.intp]:
    """The rank, from 1 for the smallest, of the least value with `level` of the sample at or below it."""
    return np.asarray(np.ceil(level * count * (1 - _RANK_ROUNDING)), dtype=np.intp)


def tail_share(level: float) -> Fraction:
    """1 - `level`, without the rounding of a binary fraction."""
    return 1 - Fraction(f"{level:.13f}")


def lower_tail_rank(level: float, count: int) -> int:
    """The rank, from 1 for the worst, of the last value in the tail: 25 of 5,000 at 99.5%."""
    return math.floor(tail_share(level) * count)


def interpolated(values: Floats, levels: list[float]) -> Floats:
    """A row of quantiles of each column for each level, linear between neighbouring values."""
    return np.quantile(values, levels, axis=0)
