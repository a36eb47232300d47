"""Risk factors, nested capital and the accelerator."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlsolv.aggregation import Correlation
from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.errors import InputError, warn
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.rows import Rows, beside, read_rows
from xlsolv.nested import (
    check_settled,
    equity_factor,
    factor_norms,
    nested_capital,
    stand_alone_capital,
    zero_coupon_factor,
)
from xlsolv.nested.accelerator import BATCH, running_order
from xlsolv.nested.factors import MAX_SCENARIOS, as_factors, factor_names
from xlsolv.sheet import Arg, Example, labels, read, sheet_function

from . import topics
from .nested_arguments import BASE, EQUITY, QUANTILE_LEVEL, SCENARIOS

_COUNT = read.integer(1, MAX_SCENARIOS)
_EXTRACTORS = {"equity": equity_factor, "zero_coupon": zero_coupon_factor}


def _per_ranked_scenario(call: labels.Call) -> Any:
    """The scenarios count from 1, so their numbers must not replace a DataFrame's own index."""
    table, factors = labels.table(call), call.read["factors"]
    own = labels.row_labels(call, len(factors.values), "factors")
    return table if own is None or factors.has_gaps else table.reset_index().set_axis(own[table.index - 1])


@sheet_function(
    Arg(
        "prices",
        read_rows,
        "Prices at year one, one scenario per row: one column for an equity index, or one per maturity for zero-coupon "
        "bonds. Leave out a header of numbers.",
    ),
    Arg("kind", read.option(*_EXTRACTORS), '"equity" or "zero_coupon".'),
    topic=topics.INTERNAL_MODELS,
    labels=labels.per_row("prices"),
    example=Example([[[0.5, 0.2], [0.6, 0.4], [0.72, 0.8]], "zero_coupon"], [[-1], [0], [1]]),
    costly=True,
)
def NESTED_FACTOR(prices: Rows, kind: str) -> Grid:
    """The standardised risk factor of each real-world scenario, from its prices.

    "equity" standardises the log-return by the moments of its maximum-likelihood NIG. "zero_coupon" averages the
    standardised log-returns over the maturities and rescales to unit variance; it is low where rates rose. Opening
    prices cancel out, so none are needed.
    """
    factor = _EXTRACTORS[kind](prices.values)
    return prices.in_place(factor) if len(prices.values) > 1 else [factor.tolist()]


@sheet_function(
    replace(EQUITY, help="Year-one equity (own funds) in each scenario that was run."),
    BASE,
    QUANTILE_LEVEL,
    Arg("scenarios", _COUNT, "The number of all scenarios, where only those of largest norm were run."),
    Arg("confidence", read.level, "The confidence of the interval. Default 0.95."),
    topic=topics.INTERNAL_MODELS,
    labels=labels.named_rows,
    example=Example(
        [[list(range(1, 41))], 100, None, 5000], [["capital", 75], ["lower", 64], ["upper", 84], ["quantile", 25]]
    ),
)
def NESTED_CAPITAL(
    equity: Rows, base: float, level: float = DEFAULT_LEVEL, scenarios: int | None = None, confidence: float = 0.95
) -> Grid:
    """The capital of a nested simulation, base minus the 0.5% order statistic of equity, with its confidence interval.

    The quantile is the 25th smallest of 5,000 values, without interpolation. The interval holds for any
    distribution, and covers the sampling of the real-world scenarios only. A bound is left empty where the
    scenarios are too few. On a marginal run this gives the marginal capital.
    """
    blanks = equity.offsets[-1] + 1 - len(equity.offsets)
    if blanks and scenarios is None:
        remedy = "If they are scenarios that were not run, give the number of all scenarios"
        if blanks > 1 + len(equity.offsets) / 100:
            raise InputError(f"equity has {blanks:,} blanks between its values. {remedy}; otherwise delete them.")
        warn(f"The blanks in equity are skipped. {remedy}.")
    found = nested_capital(equity.values, base, level, scenarios=scenarios, confidence=confidence)
    rows = "capital", "lower", "upper", "quantile", "rank", "lower_rank", "upper_rank", "coverage"
    return [[name, getattr(found, name)] for name in rows]


@sheet_function(
    Arg("factor", read_rows, "The one factor that moves in a marginal run, in each of at least 200 scenarios."),
    replace(EQUITY, help="Year-one equity (own funds) in each of those scenarios."),
    BASE,
    QUANTILE_LEVEL,
    topic=topics.INTERNAL_MODELS,
    labels=labels.named_rows,
    example=Example(
        [[list(range(-100, 100))], [list(range(0, 400, 2))], 200],
        [["standard_formula", 200], ["nested", 200], ["shock", -100], ["side", "down"], ["shape", "monotone"]],
    ),
)
def NESTED_STAND_ALONE(factor: Rows, equity: Rows, base: float, level: float = DEFAULT_LEVEL) -> Grid:
    """One risk's standard-formula capital beside its marginal nested capital, and whether equity is monotone in it.

    The standard formula reads equity at the factor's quantile, on its worse side. The two capitals agree when
    the shape is "monotone", or "predominant": the scenarios beyond the shock are exactly the worst. With "neither"
    the standard formula can be wrong, as when both a rise and a fall cause losses.
    """
    found = stand_alone_capital(factor.values, beside(equity, factor, "factor"), base, level)
    return [[name, value] for name, value in vars(found).items()]


@sheet_function(
    replace(SCENARIOS, name="factors", help=SCENARIOS.help.replace("At least 200", "The")),
    Arg("top", _COUNT, "How many scenarios to list. Default: all."),
    Arg(
        "corr",
        read.corr,
        "The factors' correlations; the factors are then taken as standardised. Default: the sample's correlations.",
    ),
    topic=topics.INTERNAL_MODELS,
    labels=_per_ranked_scenario,
    example=Example(
        [[["S", "ZC"], [1, 0], [3, -4], [0, 2]], 2, 0], [["scenario", "norm", "S", "ZC"], [2, 5, 3, -4], [3, 2, 0, 2]]
    ),
)
def NESTED_RANK(factors: Rows, top: int | None = None, corr: Correlation | None = None) -> Grid:
    """The scenarios in the order in which to run them, largest norm first: number, norm and factors.

    The norm is the Mahalanobis distance from the mean, so the factors' units do not matter. The
    number counts the rows of data from 1. Run a batch at a time, until NESTED_SETTLED says that you can stop.
    """
    table = as_factors(factors, "factors")
    norms = factor_norms(table, corr)
    listing = np.column_stack([np.add(factors.offsets, 1), norms, table.values])[running_order(norms)[:top]]
    return [["scenario", "norm", *factor_names(table)], *listing.tolist()]


@sheet_function(
    replace(
        EQUITY, help="Year-one equity in the order of NESTED_RANK. Leave blank the scenarios that were not yet run."
    ),
    Arg("scenarios", _COUNT, "The number of all scenarios, run or not."),
    QUANTILE_LEVEL,
    Arg("batch", _COUNT, f"The runs in a batch. Default {BATCH}."),
    topic=topics.INTERNAL_MODELS,
    labels=labels.named_rows,
    example=Example(
        [[[5, 3, 4, 9, 8, 7]], 400, None, 3], [["status", "settled"], ["stop", 6], ["last_change", 3], ["quantile", 4]]
    ),
)
def NESTED_SETTLED(equity: Rows, scenarios: int, level: float = DEFAULT_LEVEL, batch: int = BATCH) -> Grid:
    """Whether the accelerator can stop: "settled" once a whole batch leaves the worst values unchanged, or "run more".

    It also gives the run at which this first held, the last run that changed the worst values, and the quantile so far.
    The rule is a heuristic: it can miss a loss near the centre of the distribution.
    """
    if equity.has_gaps:
        raise InputError("equity has a blank between its values; run that scenario, as it may be among the worst.")
    found = check_settled(equity.values, scenarios, level, batch)
    return [
        ["status", "settled" if found.settled else "run more"],
        *([name, getattr(found, name)] for name in ("stop", "last_change", "quantile")),
    ]
