"""The normal inverse Gaussian distribution."""

from typing import Any

from xlsolv.checks import Floats
from xlsolv.distributions.margin import Margin
from xlsolv.distributions.parametric import NormalInverseGaussian
from xlsolv.errors import InputError
from xlsolv.inputs.cells import Grid, as_grid
from xlsolv.inputs.risks import Risks
from xlsolv.nested import NIG
from xlsolv.sheet import Arg, Example, labels, read, sheet_function
from xlsolv.sheet.models.copulas import margins_of, read_losses, read_margins
from xlsolv.sheet.models.margins import NIG_ITEMS

from . import topics

_X = Arg("x", read.numbers, "A value, or a range of values.")


def _read_alpha(value: Any, name: str) -> float | Margin:
    grid = as_grid(value, name)
    if len(grid) == 1:
        return read.number(grid, name)
    margins = list(margins_of(read_margins(grid, name)).values())
    if len(margins) > 1 or not isinstance(margins[0], NormalInverseGaussian):
        raise InputError(
            f'{name} is a table, but not of one "nig" margin without a mass at zero; use MARGIN_DIST, MARGIN_INV or '
            "MARGIN_DENSITY."
        )
    return margins[0]


def _law(alpha: float | Margin, beta: float | None, delta: float | None, mu: float | None) -> NIG:
    if isinstance(alpha, Margin):
        if (beta, delta, mu) != (None, None, None):
            raise InputError("alpha is a table that holds all four parameters; leave beta, delta and mu blank.")
        return NIG(**alpha.parameters)
    if beta is None or delta is None or mu is None:
        missing = "beta" if beta is None else "delta" if delta is None else "mu"
        raise InputError(f"{missing} is missing; give alpha, beta, delta and mu, or the table of NIG_FIT as alpha.")
    return NIG(alpha, beta, delta, mu)


_PARAMETERS = (
    Arg(
        "alpha", _read_alpha, "How fast the tails decay; above zero. Or the table of NIG_FIT, for all four parameters."
    ),
    Arg("beta", read.number, "The asymmetry, strictly between -alpha and alpha. Below zero, the left tail is longer."),
    Arg("delta", read.number, "The scale; above zero."),
    Arg("mu", read.number, "The location."),
)
_METHODS = {"likelihood": NIG.fit, "moments": NIG.fit_moments}


@sheet_function(
    _X, *_PARAMETERS, topic=topics.MARGINS, labels=labels.per_cell("x"), example=Example([0.5, 2, 0, 1, 0.5], 0.5)
)
def NIG_DIST(
    x: Floats, alpha: float | Margin, beta: float | None = None, delta: float | None = None, mu: float | None = None
) -> Floats:
    """The probability that a normal inverse Gaussian variable is x or less.

    It keeps its relative accuracy down to 1E-300. For the far upper tail, where 1 - NIG_DIST rounds to zero, mirror
    the distribution: NIG_DIST(-x, alpha, -beta, delta, -mu).
    """
    return _law(alpha, beta, delta, mu).cdf(x)


@sheet_function(
    Arg("p", read.numbers, "A probability strictly between 0 and 1, or a range of them."),
    *_PARAMETERS,
    topic=topics.MARGINS,
    labels=labels.per_cell("p"),
    example=Example([0.005, 3.701678, -1.764706, 2.514421, 1.363636], -3.1244, tolerance=2e-5),
)
def NIG_INV(
    p: Floats, alpha: float | Margin, beta: float | None = None, delta: float | None = None, mu: float | None = None
) -> Floats:
    """The quantile of a normal inverse Gaussian distribution.

    The value with a tiny probability p above it is -NIG_INV(p, alpha, -beta, delta, -mu).
    """
    return _law(alpha, beta, delta, mu).ppf(p)


# At its centre a symmetric NIG with alpha = delta = 1 has the density e K1(1) / pi.
@sheet_function(
    _X,
    *_PARAMETERS,
    topic=topics.MARGINS,
    labels=labels.per_cell("x"),
    example=Example([0, 1, 0, 1, 0], 0.5208038, tolerance=1e-7),
)
def NIG_DENSITY(
    x: Floats, alpha: float | Margin, beta: float | None = None, delta: float | None = None, mu: float | None = None
) -> Floats:
    """The density of a normal inverse Gaussian distribution."""
    return _law(alpha, beta, delta, mu).pdf(x)


@sheet_function(
    Arg("data", read_losses, "At least 10 observations in a row or a column, with or without a heading."),
    Arg("method", read.option(*_METHODS), '"likelihood" (default) or "moments".'),
    # Variance 1 and excess kurtosis 2, so alpha = delta = sqrt(3/2).
    topic=topics.MARGINS,
    labels=labels.named_rows,
    example=Example(
        [[[-(5**0.5), 0, 0, 0, 0, 0, 0, 0, 0, 5**0.5]], "moments"],
        [["alpha", 1.5**0.5], ["beta", 0], ["delta", 1.5**0.5], ["mu", 0]],
    ),
    costly=True,
)
def NIG_FIT(data: Risks, method: str = "likelihood") -> Grid:
    """Fits a normal inverse Gaussian distribution: alpha, beta, delta, mu, its four moments and the log-likelihood.

    The moment fit exists only where 3 times the excess kurtosis is above 5 times the skewness squared. For data with
    lighter tails, maximum likelihood still gives a fit, near the normal, and XLSOLV_WHY says so. Give the table as
    alpha to NIG_DIST, NIG_INV or NIG_DENSITY, or as margins to any function. It can take over ten seconds: the time
    grows with the number of observations in data.
    """
    law = _METHODS[method](data)
    return [*_as_table(law), ["log_likelihood", law.logpdf(data.values).sum()]]


@sheet_function(
    Arg("mean", read.number, "The mean."),
    Arg("variance", read.number, "The variance: the standard deviation squared."),
    Arg("skewness", read.number, "The skewness."),
    Arg(
        "excess_kurtosis",
        read.number,
        "The kurtosis minus 3, as given by KURT. It must be above 5/3 of skewness squared.",
    ),
    topic=topics.MARGINS,
    labels=labels.named_rows,
    example=Example(
        [0, 1, -0.5, 0.7],
        [["alpha", 3.701678], ["beta", -1.764706], ["delta", 2.514421], ["mu", 1.363636]],
        tolerance=1e-6,
    ),
)
def NIG_FROM_MOMENTS(mean: float, variance: float, skewness: float, excess_kurtosis: float) -> Grid:
    """The normal inverse Gaussian distribution with four given moments: alpha, beta, delta, mu and those moments."""
    return _as_table(NIG.from_moments(mean, variance, skewness, excess_kurtosis))


def _as_table(law: NIG) -> Grid:
    return [[name, getattr(law, name)] for name in NIG_ITEMS]
