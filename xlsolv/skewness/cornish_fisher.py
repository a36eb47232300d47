"""Sandström's Cornish-Fisher method, as Bølviken and Guillen give it in their equations 3 and 4."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, normal_quantile, positive
from ..errors import DomainError, warn
from ..inputs.risks import as_risks, paired
from .lognormal import skewed_risks


def capital_multiple(score: float, skew: Any) -> Floats:
    """Capital per unit of standard deviation: equation 3."""
    return np.asarray(score + skew * ((score**2 - 1) / 6))


def checked_capitals(sds: Floats, skews: Floats, score: float, place: Callable[[int], str]) -> Floats:
    """Equation 3 for each risk. The capitals are the weights of equation 4, so none may be negative."""
    multiples = capital_multiple(score, skews)
    is_negative = (sds > 0) & (multiples <= 0)
    if is_negative.any():
        first = int(is_negative.argmax())
        raise DomainError(
            f"{place(first)} has a skewness of {skews[first]:g}, for which the Cornish-Fisher capital at this "
            "level is not above zero; use the log-normal method."
        )
    # The expansion is a parabola in the score; beyond its vertex it is not a percentile.
    turned = skews[(sds > 0) & (skews * score < -3)]
    if turned.size:
        warn(f"At a skewness of {turned[0]:g} the Cornish-Fisher capital falls as the level rises; it is unreliable.")
    return sds * multiples


def weighted_skew(capitals: Floats, skews: Floats) -> float:
    """The right of equation 4: the mean of the skewnesses, weighted by capital."""
    if not capitals.any():
        return 0.0
    weights = capitals / capitals.max()
    return float(skews @ (weights / weights.sum()))


def cornish_fisher_skew(sds: Any, skews: Any, level: float = DEFAULT_LEVEL) -> float:
    """The skewness that the Cornish-Fisher method gives a sum. Correlations play no part in it."""
    risks, skew_values = paired(as_risks(sds, "sds"), as_risks(skews, "skews", additive=False), "sds", "skews")
    return _skew_of_sum(positive(risks.values, "sds", or_zero=True), skew_values, normal_quantile(level))


def cornish_fisher_aggregate(sds: Any, skews: Any, corr: Any, level: float = DEFAULT_LEVEL) -> float:
    """The capital of a sum by the Cornish-Fisher method.

    >>> round(cornish_fisher_aggregate([3, 4], [0, 0], 0), 4)
    12.8791
    """
    sd_values, skew_values, matrix = skewed_risks(sds, skews, corr)
    score = normal_quantile(level)
    return root_of_form(sd_values, matrix) * float(capital_multiple(score, _skew_of_sum(sd_values, skew_values, score)))


def _skew_of_sum(sds: Floats, skews: Floats, score: float) -> float:
    return weighted_skew(checked_capitals(sds, skews, score, lambda risk: f"Risk {risk + 1}"), skews)
