"""The square-root rule."""

from dataclasses import replace
from typing import Any

from xlsolv.aggregation import Correlation, aggregate, aggregate_scenarios, allocate, bridge, builtin_correlation
from xlsolv.checks import Floats
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.ranges import along_the_risks
from xlsolv.rules.correlations import MATRICES
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.results import with_headers

from . import topics
from .arguments import CAPITALS, MODE, UNBOUNDED_CORR


def _per_scenario(call: labels.Call) -> Any:
    if call.is_one_figure:
        return labels.plain(call)
    # The totals form a column if the table has one scenario per row.
    totals, across = call.values, call.result.shape[1] > 1
    return labels.series(totals, labels.row_labels(call, len(totals), "capitals", across=across))


@sheet_function(
    replace(CAPITALS, reader=read.capital_scenarios, help=f"{CAPITALS.help} Or a table of scenarios or periods."),
    UNBOUNDED_CORR,
    MODE,
    topic=topics.AGGREGATION,
    labels=_per_scenario,
    example=Example([[[18], [6], [2], [14], [13]], "QIS3_MARKET"], 35),
)
def SCR_AGG(capitals: Vector, corr: Correlation, mode: str = "absolute") -> float | Floats:
    """The square-root total of stand-alone capitals.

    Named capitals are matched to a named matrix, and an omitted risk counts as zero. Unlabelled capitals
    must come in the matrix's order. A table with one scenario per row gives a column of totals, and one with the
    risks in its rows gives a row of totals.
    """
    if capitals.values.ndim == 2:
        table = along_the_risks(capitals, corr, "capitals")
        totals = aggregate_scenarios(table, corr, mode)
        return totals[:, None] if table.is_column else totals[None, :]
    return aggregate(capitals, corr, mode)


@sheet_function(
    CAPITALS,
    UNBOUNDED_CORR,
    MODE,
    topic=topics.AGGREGATION,
    labels=labels.per_risk("capitals", "corr"),
    example=Example([[[-18, 6, 2, -14, 13]], "QIS3_MARKET", "signed"], [[12.42, 1.74, -0.22, 7.42, 3.64]]),
)
def SCR_ALLOC(capitals: Vector, corr: Correlation, mode: str = "absolute") -> Floats:
    """Each risk's Euler contribution to the square-root total.

    The contributions add up to SCR_AGG, and come in the order and direction of the capitals.
    """
    return capitals.shaped(allocate(capitals, corr, mode))


@sheet_function(
    replace(CAPITALS, name="before"),
    replace(CAPITALS, name="after", help="The capitals of the same risks at the later date, or after the change."),
    UNBOUNDED_CORR,
    MODE,
    topic=topics.AGGREGATION,
    labels=labels.per_risk("before", "after", "corr"),
    example=Example([[[3, 4]], [[6, 8]], 0], [[1.8, 3.2]]),
)
def SCR_BRIDGE(before: Vector, after: Vector, corr: Correlation, mode: str = "absolute") -> Floats:
    """Each risk's contribution to the change in the square-root total, from before to after.

    This is the risk's change times its average marginal capital along the straight line between the two sets of
    capitals. The contributions add up to the change in SCR_AGG and do not depend on an order. They come in the order
    and direction of before. Both ranges must list the same risks: enter 0 for a risk that is new or has ended.
    """
    return before.shaped(bridge(before, after, corr, mode))


@sheet_function(
    Arg("name", read.text, f"One of {', '.join(MATRICES)}."),
    topic=topics.CORRELATIONS,
    labels=labels.matrix,
    example=Example(["HEALTH"], [["", "NSLT", "SLT", "catastrophe"], ["NSLT", 1, 0.5, 0.25]]),
)
def SCR_CORR(name: str) -> Grid:
    """A built-in correlation matrix, with its risks' names above and beside it."""
    correlation = builtin_correlation(name, "name")
    return with_headers(correlation.values, correlation.names)
