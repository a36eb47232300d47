"""Interpolating zero curves, whose last axis runs over the maturities."""

import numpy as np

from ..checks import Floats


def linear(values: Floats, knots: Floats, targets: Floats) -> Floats:
    """Linear interpolation along the last axis, flat outside the rising `knots`."""
    position = np.interp(targets, knots, np.arange(len(knots)))
    left = position.astype(int)
    right = np.minimum(left + 1, len(knots) - 1)
    between: Floats = values[..., left] + (position - left) * (values[..., right] - values[..., left])
    return between


def log_growth(rates: Floats, maturities: Floats, targets: Floats) -> Floats:
    """Minus the log of the discount factor at `targets`, with constant forwards between maturities."""
    return linear(np.insert(maturities * np.log1p(rates), 0, 0, axis=-1), np.insert(maturities, 0, 0), targets)
