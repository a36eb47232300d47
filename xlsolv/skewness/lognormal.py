"""The capital of a shifted log-normal risk, and the skewness of a sum of such risks (Bølviken and Guillen)."""

from typing import Any

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, normal_quantile, positive
from ..distributions.shifted_lognormal import (
    attainable_correlation,
    loss_at_score,
    score_matrix,
    slope_in_skew,
    variation_from_skew,
)
from ..errors import DomainError, for_caller, warn
from ..inputs.correlation import TOLERANCE, as_correlation, smallest_eigenvalue, warn_if_indefinite
from ..inputs.risks import as_risks, paired, side_by_side

# Relative to the largest risk: under the first a sum's deviation is rounding; under the second its skewness is.
_PERFECT_HEDGE = 1e-7
_CLOSE_HEDGE = 1e-4
_IMPLAUSIBLE_SKEW = 20


def lognormal_capital(sd: Any, skew: Any, level: float = DEFAULT_LEVEL) -> Floats:
    """The percentile of a zero-mean log-normal loss: the paper's equation 11.

    >>> round(float(lognormal_capital(0.05, 4.5)), 6)
    0.256577
    """
    sds, skews = side_by_side(sd, skew, "sd", "skew")
    positive(sds, "sd", or_zero=True)
    score = normal_quantile(level)
    warn_past_peak(skews[sds > 0], score)
    return loss_at_score(score, sds, skews)


def lognormal_sd(capital: Any, skew: Any, level: float = DEFAULT_LEVEL) -> Floats:
    """The standard deviation of the log-normal loss whose percentile is `capital`."""
    capitals, skews = side_by_side(capital, skew, "capital", "skew")
    positive(capitals, "capital", or_zero=True)
    multiples = lognormal_capital(1.0, skews, level)
    if (multiples <= 0).any():
        raise DomainError(
            f"With skew {skews.flat[multiples.argmin()]:g} the percentile at level {level:g} is not above the mean, "
            "so no standard deviation gives this capital; check the skewness and the level."
        )
    return capitals / multiples


def warn_past_peak(skews: Floats, score: float) -> None:
    """Say so where more skewness gives less capital: from a skewness of 9.9 on, at 99.5%."""
    largest = skews.max(initial=0.0)
    if score > 1 and largest > 0 and slope_in_skew(score, largest) <= 0:
        warn(
            f"At a skewness of {largest:.4g}, more skewness gives less capital: so much of the variance lies "
            "beyond the percentile that the capital is a poor measure of this risk."
        )


def sum_moments(sds: Floats, skews: Floats, matrix: Floats) -> tuple[float, float]:
    """The standard deviation and skewness of the sum, from checked arrays in one order.

    This is Proposition 2, rearranged so that nothing is divided by a skewness.
    """
    total_sd, largest = root_of_form(sds, matrix), sds.max()
    if total_sd <= _PERFECT_HEDGE * largest:
        return 0.0, 0.0
    weights = sds / total_sd
    tilts = weights * variation_from_skew(skews)
    if total_sd < _CLOSE_HEDGE * largest and tilts.any():
        warn("The risks almost cancel, so rounding makes the skewness of their sum unreliable; net them into one risk.")
    tilted = tilts[:, None] * matrix
    return total_sd, float(3 * tilts @ (matrix @ weights) ** 2 + np.sum((tilted @ tilted) * tilted.T))


def skewed_risks(sds: Any, skews: Any, corr: Any) -> tuple[Floats, Floats, Floats]:
    """Checked standard deviations, skewnesses and matrix, all in the order of `sds`."""
    risks, skew_values = paired(as_risks(sds, "sds"), as_risks(skews, "skews", additive=False), "sds", "skews")
    matrix = as_correlation(corr).matrix_for(risks, "sds")
    warn_if_indefinite(matrix)
    if skew_values.min() > max(_IMPLAUSIBLE_SKEW, risks.values.max()):
        warn(f"Every value of skews is above {_IMPLAUSIBLE_SKEW} and above every value of sds. Are the two swapped?")
    return positive(risks.values, "sds", or_zero=True), skew_values, matrix


def skew_update(sds: Any, skews: Any, corr: Any) -> float:
    """The skewness of a sum of log-normal risks with Pearson correlations `corr`.

    >>> round(skew_update([1, 2], [0.5, 0.5], 1), 12)
    0.5
    """
    sd_values, skew_values, matrix = skewed_risks(sds, skews, corr)
    warn_if_unattainable(sd_values, skew_values, matrix)
    return sum_moments(sd_values, skew_values, matrix)[1]


def lognormal_aggregate(sds: Any, skews: Any, corr: Any, level: float = DEFAULT_LEVEL) -> float:
    """The capital of a sum: the percentile of the log-normal with the sum's standard deviation and skewness.

    >>> round(lognormal_aggregate([1, 1], [0.15, 5], 0.25), 3)
    6.598
    """
    sd_values, skew_values, matrix = skewed_risks(sds, skews, corr)
    warn_if_unattainable(sd_values, skew_values, matrix)
    warn_of_gains(sd_values, skew_values)
    return float(lognormal_capital(*sum_moments(sd_values, skew_values, matrix), level))


def warn_of_gains(sds: Floats, skews: Floats) -> None:
    """Say so when a long tail of gains lowers the sum's skewness, though it does nothing for the tail of losses."""
    live = skews[sds > 0]
    if len(live) > 1 and live.min() < -1:
        warn(
            f"With a skewness of {live.min():g} among the risks, the log-normal method can be far too low; compare it "
            f"with {for_caller('LOGN_SIM or SCR_TREE_SIM', 'simulate_sum or simulate_tree')}."
        )


def warn_if_unattainable(sds: Floats, skews: Floats, matrix: Floats) -> None:
    """Say so when no log-normal risks can be correlated as `matrix` has them, in pairs or all together."""
    if fault := unattainable_pair(sds, skews, matrix):
        i, j, reason = fault
        warn(f"corr is {matrix[i, j]:g} between risks {i + 1} and {j + 1}, but {reason}.")
        return
    live = np.flatnonzero(sds)
    if len(live) > 2 and skews[live].any():
        scores = score_matrix(matrix[np.ix_(live, live)], skews[live])
        if smallest_eigenvalue(scores) < -TOLERANCE <= smallest_eigenvalue(matrix):
            warn("Log-normals with these skewnesses can have each of these correlations, but not all at once.")


def unattainable_pair(sds: Floats, skews: Floats, matrix: Floats) -> tuple[int, int, str] | None:
    """The first two risks that cannot have their correlation in `matrix`, and the reason."""
    lowest, highest = attainable_correlation(skews[:, None], skews[None, :])
    beyond = ((matrix < lowest - TOLERANCE) | (matrix > highest + TOLERANCE)) & np.outer(sds > 0, sds > 0)
    if not beyond.any():
        return None
    i, j = divmod(int(beyond.argmax()), len(sds))
    return i, j, f"log-normals with their skewnesses only attain {lowest[i, j]:.4f} to {highest[i, j]:.4f}"
