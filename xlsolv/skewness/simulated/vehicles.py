"""Families with a mean of 0, a standard deviation of 1 and one shape for each skewness: the paper's equation 12."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...copulas import Margin, make_margin
from ...distributions.shifted_lognormal import standard_loss
from ...errors import DomainError
from ...lazy import optimize, special

VEHICLES = ("lognormal", "gamma", "inverse_gaussian", "burr")
MAX_SKEW = 100

# Burr's family has two shapes and the paper does not say which to hold. With this alpha, the member without
# skewness also has the normal's kurtosis.
BURR_ALPHA = 6.158
LEAST_BURR_SKEW = -0.75
# Under this the families differ by the square of the skewness, and the others' shapes are too large to compute with.
_NEARLY_NORMAL = 1e-3


def standardised(vehicle: str, skew: float, *, tabulated: bool = False) -> Callable[[Floats], Floats]:
    """The map from normal scores to the vehicle's losses. `tabulated` is for many draws at once."""
    if abs(skew) > MAX_SKEW:
        raise DomainError(f"A skewness of {skew:g} is beyond what a simulation can show; the limit is {MAX_SKEW}.")
    if vehicle == "lognormal" or (vehicle != "burr" and abs(skew) < _NEARLY_NORMAL):
        return standard_loss(skew)
    sign = 1.0 if vehicle == "burr" else math.copysign(1.0, skew)
    margin = _margin(vehicle, sign * skew)
    (mean, sd), at_score = margin.moments(), margin.simulate if tabulated else margin.at_score
    return lambda scores: (at_score(sign * scores) - mean) * (sign / sd)


@lru_cache(maxsize=64)
def _margin(vehicle: str, skew: float) -> Margin:
    if vehicle != "burr":
        # Their skewnesses are two and three times the coefficient of variation.
        return make_margin(vehicle, mean=1.0, sd=skew / (2 if vehicle == "gamma" else 3))
    if skew < LEAST_BURR_SKEW:
        raise DomainError(
            f"The Burr vehicle has no skewness below {LEAST_BURR_SKEW}, and the skewness is {skew:g}; use another "
            "vehicle."
        )
    power = optimize.brentq(lambda power: _burr_skew(power) - skew, 0.01, BURR_ALPHA / 3 - 1e-6, xtol=1e-14)
    return make_margin("burr", alpha=BURR_ALPHA, gamma=1 / power, scale=1.0)


def _burr_skew(power: float) -> float:
    """The skewness of the Burr whose gamma is 1/`power`."""
    orders = power * np.arange(1, 4)
    first, second, third = BURR_ALPHA * special.beta(1 + orders, BURR_ALPHA - orders)
    return float((third - 3 * first * second + 2 * first**3) / (second - first**2) ** 1.5)
