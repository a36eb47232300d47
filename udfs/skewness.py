"""Skewed risks."""

from xlsolv.aggregation import Correlation
from xlsolv.checks import DEFAULT_LEVEL, Floats
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.skewness import (
    attainable_correlation,
    cornish_fisher_aggregate,
    cornish_fisher_skew,
    lognormal_aggregate,
    lognormal_capital,
    lognormal_sd,
    shape_from_skew,
    skew_from_shape,
    skew_update,
)

from . import topics
from .arguments import CORR, LEVEL

SDS = Arg("sds", read.vector, "The risks' standard deviations in a row or a column, with or without names.")
SKEWS = Arg("skews", read.skews, "The skewness of each risk's loss, with or without names.")
SKEW = Arg(
    "skew", read.numbers, "The skewness of the loss: one number or a range. A negative value mirrors the distribution."
)

_THREE_RISKS = [[[1, 2, 1.5]], [[0.5, 1, 1.5]], [[1, 0.5, 0.75], [0.5, 1, 0.5], [0.75, 0.5, 1]]]


@sheet_function(SDS, SKEWS, CORR, topic=topics.SKEWNESS, example=Example(_THREE_RISKS, 0.8838718106))
def LOGN_SKEW_UPDATE(sds: Vector, skews: Vector, corr: Correlation) -> float:
    """The skewness of a sum of log-normal risks.

    This is Proposition 2 of Bølviken and Guillen. It is exact, also at zero and negative skewness.
    """
    return skew_update(sds, skews, corr)


@sheet_function(
    SDS, SKEWS, CORR, LEVEL, topic=topics.SKEWNESS, example=Example(_THREE_RISKS, 13.052710, tolerance=1e-7)
)
def LOGN_AGG(sds: Vector, skews: Vector, corr: Correlation, level: float = DEFAULT_LEVEL) -> float:
    """The capital of a sum of skewed risks, by the log-normal method.

    It is the percentile of the log-normal that has the sum's standard deviation and skewness. Those two are exact;
    the capital is an approximation, and is not always on the safe side.
    """
    return lognormal_aggregate(sds, skews, corr, level)


@sheet_function(
    Arg("sd", read.numbers, "The standard deviation of the loss: one number or a range."),
    SKEW,
    LEVEL,
    topic=topics.SKEWNESS,
    labels=labels.per_cell("sd", "skew"),
    example=Example([0.05, 4.5], 0.256577, tolerance=1e-6),
)
def LOGN_SCR(sd: Floats, skew: Floats, level: float = DEFAULT_LEVEL) -> Floats:
    """The capital of a log-normal risk: its percentile minus its mean, from its standard deviation and skewness.

    At 99.5% the capital peaks at a skewness of 9.9 and falls beyond it, which XLSOLV_WHY reports.
    """
    return lognormal_capital(sd, skew, level)


@sheet_function(
    Arg("capital", read.numbers, "The percentile of the loss minus its mean: one number or a range."),
    SKEW,
    LEVEL,
    topic=topics.SKEWNESS,
    labels=labels.per_cell("capital", "skew"),
    example=Example([0.256577, 4.5], 0.05, tolerance=1e-6),
)
def LOGN_SD(capital: Floats, skew: Floats, level: float = DEFAULT_LEVEL) -> Floats:
    """The standard deviation of the log-normal risk with this capital and skewness: the inverse of LOGN_SCR."""
    return lognormal_sd(capital, skew, level)


@sheet_function(
    SKEW,
    topic=topics.SKEWNESS,
    labels=labels.per_cell("skew"),
    example=Example([[[0, 1.1, 5, -1]]], [[0, 0.3418771951, 0.9202033614, -0.314263989]]),
)
def LOGN_SHAPE(skew: Floats) -> Floats:
    """The shape of the log-normal with this skewness: the standard deviation of its logarithm, with the same sign."""
    return shape_from_skew(skew)


@sheet_function(
    Arg("shape", read.numbers, "The standard deviation of the logarithm: one number or a range."),
    topic=topics.SKEWNESS,
    labels=labels.per_cell("shape"),
    example=Example([0.9888587446], 6),
)
def LOGN_SKEW(shape: Floats) -> Floats:
    """The skewness of the log-normal with this shape: the inverse of LOGN_SHAPE."""
    return skew_from_shape(shape)


@sheet_function(
    Arg("skew_a", read.number, "The skewness of one risk."),
    Arg("skew_b", read.number, "The skewness of the other."),
    topic=topics.SKEWNESS,
    labels=labels.figures("lowest", "highest"),
    example=Example([0.15, 5], [[-0.7788, 0.8154]], tolerance=5e-5),
)
def LOGN_CORR_RANGE(skew_a: float, skew_b: float) -> list[float]:
    """The lowest and the highest correlation that two log-normal risks can have, side by side."""
    return list(map(float, attainable_correlation(skew_a, skew_b)))


@sheet_function(
    SDS,
    SKEWS,
    LEVEL,
    topic=topics.SKEWNESS,
    example=Example([[[1, 1, 0.05]], [[0.15, 6, 0.15]]], 4.492, tolerance=2e-4),
)
def CF_SKEW_UPDATE(sds: Vector, skews: Vector, level: float = DEFAULT_LEVEL) -> float:
    """The skewness that the Cornish-Fisher method gives a sum: the risks' mean skewness, weighted by capital.

    It takes no correlations, and overstates the skewness of a diversified sum. LOGN_SKEW_UPDATE is the exact one.
    """
    return cornish_fisher_skew(sds, skews, level)


@sheet_function(
    SDS,
    SKEWS,
    CORR,
    LEVEL,
    topic=topics.SKEWNESS,
    example=Example([[[1, 1, 0.05]], [[0.15, 6, 0.15]], [[1, 0.25, 0], [0.25, 1, 0], [0, 0, 1]]], 10.748, 1e-4),
)
def CF_AGG(sds: Vector, skews: Vector, corr: Correlation, level: float = DEFAULT_LEVEL) -> float:
    """The capital of a sum of skewed risks, by the Cornish-Fisher method.

    It is far too high when a risk is strongly skewed, and is here for comparison with LOGN_AGG.
    """
    return cornish_fisher_aggregate(sds, skews, corr, level)
