"""The polynomial proxy of equity."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.rows import Rows, beside
from xlsolv.nested import Proxy, check_proxy, fit_proxy, proxy_capitals
from xlsolv.sheet import Example, labels, sheet_function

from . import topics
from .nested_arguments import (
    BASE_OR_INTERCEPT,
    EQUITY,
    EXAMPLE_EQUITY,
    EXAMPLE_MODEL,
    EXAMPLE_POINTS,
    EXAMPLE_SCENARIOS,
    MODEL,
    POINTS,
    QUANTILE_LEVEL,
    SCENARIOS,
    TERMS,
)


@sheet_function(
    POINTS,
    EQUITY,
    TERMS,
    topic=topics.INTERNAL_MODELS,
    labels=labels.table,
    example=Example([EXAMPLE_POINTS, EXAMPLE_EQUITY, "S, ZC"], EXAMPLE_MODEL),
    costly=True,
)
def PROXY_FIT(points: Rows, equity: Rows, terms: Sequence[str] = "auto") -> Grid:
    """Fits a polynomial proxy of equity by least squares: each term with its coefficient and standard error.

    The other PROXY functions take this table as their model. "auto" starts from the linear terms and adds terms up
    to degree three while they reduce the leave-one-out error. Collinear terms and too few points are errors.
    """
    proxy = fit_proxy(points, beside(equity, points, "points"), terms)
    rows = ([term, value, proxy.standard_errors[term]] for term, value in proxy.coefficients.items())
    return [["term", "coefficient", "standard_error"], *rows]


@sheet_function(
    MODEL,
    replace(POINTS, name="factors", help=POINTS.help.replace("that the model has valued", "to value")),
    topic=topics.INTERNAL_MODELS,
    labels=labels.per_row("factors"),
    example=Example([[*EXAMPLE_MODEL, ["S*ZC^2", 0.5]], [["ZC", "S"], [-2, -1], [0, 0]]], [[87], [100]]),
)
def PROXY_VALUE(model: Proxy, factors: Rows) -> Grid:
    """The proxy's equity at each row of factors, as a column."""
    return factors.in_place(model(factors))


@sheet_function(
    MODEL,
    POINTS,
    EQUITY,
    replace(SCENARIOS, help=f"{SCENARIOS.help} Default: the points."),
    BASE_OR_INTERCEPT,
    QUANTILE_LEVEL,
    # The model loses 20 at the worst point, where the proxy loses 14.
    topic=topics.INTERNAL_MODELS,
    labels=labels.named_rows,
    example=Example(
        [EXAMPLE_MODEL, EXAMPLE_POINTS, [[80], *EXAMPLE_EQUITY[1:]], EXAMPLE_SCENARIOS, 100],
        [["tail_fit", "poor"], ["tail_error", -0.3], ["tail_rmse", 0.3], ["tail_points", 1]],
    ),
    costly=True,
)
def PROXY_CHECK(
    model: Proxy,
    points: Rows,
    equity: Rows,
    scenarios: Rows | None = None,
    base: float | None = None,
    level: float = DEFAULT_LEVEL,
) -> Grid:
    """How well a proxy fits: a verdict on the tail, the tail's errors, R squared and the Kolmogorov-Smirnov test.

    tail_error is the relative error of the proxy's capital, measured at the rank among the points that matches the
    quantile. If it is negative, the proxy understates the capital. The fit is "poor" if it is beyond ±5%, or if the
    error at the worst points is over 15% of the capital. Give scenarios whenever the points are not the whole
    real-world sample.
    """
    found = check_proxy(model, points, beside(equity, points, "points"), scenarios, base, level)
    rows = "tail_fit", "tail_error", "tail_rmse", "tail_points", "r_squared", "ks_statistic", "ks_p_value"
    return [[name, getattr(found, name)] for name in rows]


@sheet_function(
    MODEL,
    SCENARIOS,
    BASE_OR_INTERCEPT,
    QUANTILE_LEVEL,
    topic=topics.INTERNAL_MODELS,
    labels=labels.named_rows,
    example=Example([EXAMPLE_MODEL, EXAMPLE_SCENARIOS, 100], [["total", 14]]),
    costly=True,
)
def PROXY_CAPITAL(model: Proxy, scenarios: Rows, base: float | None = None, level: float = DEFAULT_LEVEL) -> Grid:
    """A proxy's total capital, the split of its gap to the standard formula, and its cross-term and marginal capitals.

    The total is standard_formula (the square-root rule on the marginal capitals) plus cross_effects plus
    non_ellipticity. with_cross_terms is the paper's C2, the square-root rule with the cross terms as one more risk.
    The marginal capitals come last, one row per factor.
    """
    found = proxy_capitals(model, scenarios, base, level)
    return [
        *([name, getattr(found, name)] for name in ("total", "standard_formula", "cross_effects", "non_ellipticity")),
        ["with_cross_terms", found.with_cross],
        ["cross_terms", found.cross],
        *map(list, zip(found.names, found.marginal, strict=True)),
    ]
