"""Value at risk and tail value at risk: of a sample, and in closed form for elliptical risks."""

import math
from typing import Any

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, confidence_level, number, positive
from ..distributions.parametric import Normal, StudentT
from ..distributions.samples import one_risk
from ..errors import DomainError, InputError, warn
from ..inputs.correlation import as_correlation, warn_if_indefinite
from ..inputs.names import choice
from ..inputs.risks import as_risks
from ..sampling.quantiles import upper_rank

MEASURES = ("VaR", "TVaR")
ELLIPTICAL_FAMILIES = ("normal", "t", "laplace")


def value_at_risk(losses: Any, level: float = DEFAULT_LEVEL) -> float:
    """The smallest loss of the sample with at least `level` of the sample at or below it.

    >>> value_at_risk(range(1, 1001))
    995.0
    """
    return _split(losses, level)[0]


def tail_value_at_risk(losses: Any, level: float = DEFAULT_LEVEL) -> float:
    """The mean of the worst 1 - `level` of the sample, as VaR + E[max(loss - VaR, 0)]/(1 - level).

    Unlike the mean of the losses beyond the VaR, this is right where several losses equal the VaR.

    >>> round(tail_value_at_risk([0, 0, 0, 10], 0.5), 12)
    5.0
    """
    var, worse, count = _split(losses, level)
    return var + float((worse - var).sum()) / (count * (1 - level))


def _split(losses: Any, level: float) -> tuple[float, Floats, int]:
    """The VaR, the losses ranked above it, and the size of the sample."""
    values, level = one_risk(losses, "losses"), confidence_level(level)
    rank = int(upper_rank(level, values.size))
    if rank == values.size:
        warn(f"losses has {values.size:,} values, too few for a level of {level:g}: the result is just the largest.")
    ordered = np.partition(values.ravel(), rank - 1)
    return float(ordered[rank - 1]), ordered[rank:], values.size


def capital_factor(
    family: str = "normal", measure: str = "VaR", level: float = DEFAULT_LEVEL, df: float | None = None
) -> float:
    """The VaR or TVaR of a normal, t or Laplace risk with mean 0 and standard deviation 1."""
    family, measure = choice(family, ELLIPTICAL_FAMILIES, "family"), choice(measure, MEASURES, "measure")
    level = confidence_level(level)
    if (df is None) == (family == "t"):
        raise InputError('Give df with the "t" family, and with no other.')
    if family == "laplace":
        depth = -math.log(2 * min(level, 1 - level))
        if measure == "VaR":
            return math.copysign(depth, level - 0.5) / math.sqrt(2)
        return (1 + depth) * min(1, level / (1 - level)) / math.sqrt(2)
    if df is not None and number(df, "df") <= 2:
        raise DomainError(f"df is {df:g}; a t risk has a standard deviation only when df is above 2.")
    unit = Normal(0, 1) if df is None else StudentT(0, math.sqrt(1 - 2 / df), df)
    return float(unit.quantile(level)) if measure == "VaR" else unit.tail_value_at_risk(level)


def elliptical_capital(
    sds: Any,
    corr: Any = None,
    family: str = "normal",
    measure: str = "VaR",
    level: float = DEFAULT_LEVEL,
    df: float | None = None,
) -> float:
    """The VaR or TVaR, minus the mean, of a sum of jointly normal, t or Laplace risks. One risk needs no `corr`.

    >>> round(elliptical_capital([2, 2], 0), 3)
    7.286
    """
    risks = as_risks(sds, "sds")
    if corr is None and risks.count > 1:
        raise InputError(f"corr is missing; {risks.count} risks need their correlations.")
    matrix = as_correlation(0 if corr is None else corr).matrix_for(risks, "sds")
    warn_if_indefinite(matrix)
    return capital_factor(family, measure, level, df) * root_of_form(
        positive(risks.values, "sds", or_zero=True), matrix
    )
