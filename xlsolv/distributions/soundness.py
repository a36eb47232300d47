"""What it means when a margin's fit has no clear maximum inside its family.

At the *edge* of a family, the fit is close to another proper distribution, as a t with a huge df is to the normal.
Its quantiles can be used, with a warning. A *degenerate* fit gains likelihood without end by piling probability on
one observed value. Its tail is arbitrary, so it is refused.
"""

from ..errors import FitError, for_caller, warn
from .margin import Margin, WithZeros
from .nig_likelihood import is_degenerate
from .parametric import Burr, NormalInverseGaussian, Pareto, ShiftedLogNormal, StudentT

# A t fit without a maximum has a df either far above this, or below 1.
_LOW_DF = 2.0
_HIGH_SKEW = 10.0


def limit_of(margin: Margin) -> str | None:
    """The distribution that a fit without a clear maximum tends to, or None if the fit is degenerate."""
    match margin:
        case WithZeros():
            return limit_of(margin.body)
        case ShiftedLogNormal():
            return None
        case StudentT():
            return "a normal distribution" if margin.df > _LOW_DF else None
        case Pareto():
            return "an exponential distribution" if margin.alpha > 1 else None
        case Burr() if margin.alpha > 1:
            return "a Weibull distribution"
        case Burr():
            return "a Pareto distribution that starts at the smallest loss, whose tail may be much too heavy"
        case NormalInverseGaussian():
            return None if is_degenerate(*margin.shape) else "a normal or a shifted inverse Gaussian distribution"
    return "a limit of the family"


def flag_stored(margin: Margin, subject: str) -> None:
    """As `flag_unsound`, for a row of a fit's table that has no standard errors. A user may have typed over it."""
    body = margin.body if isinstance(margin, WithZeros) else margin
    is_skewed = isinstance(body, ShiftedLogNormal) and abs(body.skew) > _HIGH_SKEW
    if is_skewed or isinstance(body, (StudentT, Pareto, Burr, NormalInverseGaussian)):
        flag_unsound(margin, subject, " If you chose these parameters yourself, clear the table's log_likelihood.")


def flag_unsound(margin: Margin, subject: str, remedy: str = "") -> None:
    """Refuse a degenerate fit, and warn of one at the edge of its family. `subject` names the fit."""
    limit = limit_of(margin)
    if limit is None:
        raise FitError(
            f'{subject} is degenerate: the "{margin.family}" likelihood has no clear maximum, so the tail is '
            "arbitrary. Tied or rounded amounts, a minimum claim or too few losses cause this. Choose another "
            f"family{for_caller('; MARGIN_RANK compares those that can be fitted', '')}.{remedy}"
        )
    warn(
        f'{subject} is at or near a limit of the family "{margin.family}", and has no standard errors. It is close to '
        f"{limit}. Its parameters mean little; prefer a family "
        f"{for_caller('that MARGIN_RANK ranks', 'whose fit is not at_boundary')}."
    )
