"""Totals among the figures that they add up."""

import numpy as np

from ..checks import Floats


def total_column(values: Floats) -> int | None:
    """The column, if any, that is the sum of two or more others, give or take rounding."""
    if values.shape[1] < 3:
        return None
    gaps = np.abs(2 * values - values.sum(axis=1, keepdims=True)).mean(axis=0)
    best = int(gaps.argmin())
    return best if gaps[best] < 0.01 * np.abs(values[:, best]).mean() else None
