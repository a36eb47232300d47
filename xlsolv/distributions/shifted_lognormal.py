"""The shifted log-normal risk of Bølviken and Guillen.

A risk is a zero-mean loss with a standard deviation and a skewness. Its shape tau is the sigma of the
underlying normal, and c = sqrt(exp(tau²) - 1) its coefficient of variation, so that skewness = c³ + 3c.
A negative skewness mirrors the distribution, and gives c and tau its sign.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Floats, finite
from ..errors import DomainError
from ..inputs.risks import side_by_side

# Past this shape the skewness overflows.
_LARGEST_SHAPE = 21.75


def variation_from_skew(skew: Any) -> Floats:
    """The root c of c³ + 3c = skew. The paper's equation 7 is the same, but loses its digits near zero."""
    variation: Floats = 2 * np.sinh(np.arcsinh(finite(skew, "skew") / 2) / 3)
    return variation


def shape_from_skew(skew: Any) -> Floats:
    """The shape tau of the log-normal with this skewness."""
    return _shape(variation_from_skew(skew))


def _shape(variation: Floats) -> Floats:
    return np.where(np.abs(variation) < 1e-8, variation, np.sign(variation) * np.sqrt(np.log1p(variation**2)))


def skew_from_shape(shape: Any) -> Floats:
    """The skewness of the log-normal with the shape tau."""
    shapes = finite(shape, "shape")
    if np.abs(shapes).max(initial=0) > _LARGEST_SHAPE:
        raise DomainError(f"shape reaches {np.abs(shapes).max():g}; above {_LARGEST_SHAPE} the skewness overflows.")
    variation = shapes * np.sqrt(_expm1_ratio(shapes**2))
    skew: Floats = variation * (variation**2 + 3)
    return skew


def loss_at_score(score: Any, sd: Any, skew: Any) -> Floats:
    """The loss sd (exp(tau e - tau²/2) - 1)/c at the standard normal score e."""
    loss: Floats = sd * standard_loss(skew)(score)
    return loss


def standard_loss(skew: Any) -> Callable[[Any], Floats]:
    """`loss_at_score` for a standard deviation of 1, as a function of the scores."""
    variation = variation_from_skew(skew)
    shape = _shape(variation)
    is_normal = np.abs(variation) < 1e-100
    shift, divisor, any_normal = shape**2 / 2, np.where(is_normal, 1.0, variation), is_normal.any()

    def loss(score: Any) -> Floats:
        skewed = np.asarray(shape * score)
        skewed -= shift
        np.expm1(skewed, out=skewed)
        skewed /= divisor
        return np.where(is_normal, score, skewed) if any_normal else skewed

    return loss


def slope_in_score(score: Any, skew: Any) -> Floats:
    """The derivative of `loss_at_score` in the score, for a standard deviation of 1."""
    variation = variation_from_skew(skew)
    shape = _shape(variation)
    slope: Floats = _ratio(shape, variation) * np.exp(shape * score - shape**2 / 2)
    return slope


def slope_in_skew(score: float, skew: Any) -> Floats:
    """The derivative of `loss_at_score` in the skewness, for a standard deviation of 1."""
    variation = variation_from_skew(skew)
    shape = _shape(variation)
    is_small = np.abs(variation) < 1e-5
    series = (score**2 - 1) / 2 + variation * (score**3 / 3 - 1.5 * score)
    growth = np.exp(shape * score - shape**2 / 2) * (score - shape) * _ratio(variation, shape) / (1 + variation**2)
    exact = (growth - loss_at_score(score, 1.0, skew)) / np.where(is_small, 1.0, variation)
    slope: Floats = np.where(is_small, series, exact) / (3 + 3 * variation**2)
    return slope


def attainable_correlation(skew_a: Any, skew_b: Any) -> tuple[Floats, Floats]:
    """The lowest and the highest Pearson correlation that two log-normal risks can have."""
    if all(hasattr(skews, "keys") for skews in (skew_a, skew_b)):  # dicts or pandas objects, matched by label
        skew_a, skew_b = side_by_side(skew_a, skew_b, "skew_a", "skew_b")
    ends = np.reshape([-1.0, 1.0], (2, *[1] * max(np.ndim(skew_a), np.ndim(skew_b))))
    lowest, highest = pearson_correlation(ends, skew_a, skew_b)
    return lowest, highest


def pearson_correlation(omega: Any, skew_a: Any, skew_b: Any) -> Floats:
    """The correlation of two log-normal risks whose normal scores have the correlation `omega`."""
    variation_a, variation_b = variation_from_skew(skew_a), variation_from_skew(skew_b)
    shape_a, shape_b = _shape(variation_a), _shape(variation_b)
    # expm1(omega tau_a tau_b)/(c_a c_b), as a product of ratios that tend to 1 at zero skewness.
    damping = _ratio(shape_a, variation_a) * _ratio(shape_b, variation_b)
    # Rounding must not take it above 1, where it would be refused as a correlation.
    rho: Floats = np.clip(omega * damping * _expm1_ratio(omega * shape_a * shape_b), -1.0, 1.0)
    return rho


def score_correlation(rho: Any, skew_a: Any, skew_b: Any) -> Floats:
    """The inverse of `pearson_correlation`. It is ±1 where `rho` is beyond the attainable range."""
    variation_a, variation_b = variation_from_skew(skew_a), variation_from_skew(skew_b)
    lowest, highest = attainable_correlation(skew_a, skew_b)
    within = np.clip(rho, lowest, highest)
    product = np.maximum(within * variation_a * variation_b, np.nextafter(-1.0, 0.0))
    damping = _ratio(_shape(variation_a), variation_a) * _ratio(_shape(variation_b), variation_b)
    omega = np.clip(within * _ratio(np.log1p(product), product) / damping, -1.0, 1.0)
    return np.where(rho >= highest, 1.0, np.where(rho <= lowest, -1.0, omega))


def score_matrix(matrix: Floats, skews: Floats) -> Floats:
    """The correlations of the normal scores of log-normal risks that have the Pearson correlations `matrix`."""
    upper = np.triu(score_correlation(matrix, skews[:, None], skews[None, :]), 1)
    return upper + upper.T + np.eye(len(matrix))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.where(bottom == 0, 1.0, top / np.where(bottom == 0, 1.0, bottom))


def _expm1_ratio(exponent: Floats) -> Floats:
    return _ratio(np.expm1(exponent), exponent)
