"""Statistics of rates through time: mean reversion, principal components and historical VaR."""

import datetime
import math
from typing import Any

import numpy as np

from xlsolv.checks import DEFAULT_LEVEL, Floats
from xlsolv.errors import InputError
from xlsolv.frames import frame
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.curves import MAX_MATURITIES, tenor, tenor_index
from xlsolv.inputs.days import Dates
from xlsolv.rates import (
    CurveHistory,
    OrnsteinUhlenbeck,
    builtin_history,
    fit_ornstein_uhlenbeck,
    historical_var,
    principal_components,
)
from xlsolv.rates.changes import CHANGES
from xlsolv.rates.ornstein_uhlenbeck import PROCESS
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.rates import HEADER, is_one_cell, read_process

from . import topics
from .arguments import LEVEL
from .rate_arguments import END_DATE, HISTORY, START_DATE
from .rate_examples import THREE_YEAR_ENDS


def _read_dates_or_step(value: Any, name: str) -> Dates | float:
    if not is_one_cell(value, name):
        return read.dates(value, name)
    step = read.number(value, name)
    if not 0 < step <= 10:
        raise InputError(f"{name} is {step:g}; give a date for each value, or one step in years, such as 0.004.")
    return step


def _per_start_value(call: labels.Call) -> Any:
    names = call.read["start_value"].names
    return frame(call.result, names or labels.by_values(call, "start_value"), ["lower", "upper"])


def _per_tenor(call: labels.Call) -> Any:
    return frame(call.result, tenor_index(call.read["maturities"].values), ["lower", "upper"])


@sheet_function(
    Arg("observations", read.vector, "The series, in a row or a column."),
    Arg("dates", _read_dates_or_step, "Its dates, in any order; or one step in years, with the series oldest first."),
    topic=topics.RATES,
    labels=labels.table,
    example=Example(
        [[[0.03 + 0.5**year for year in range(5, 15)]], 1], [list(HEADER), ["speed", math.log(2)], ["mean", 0.03]]
    ),
)
def OU_FIT(observations: Vector, dates: Dates | float) -> Grid:
    """The exact fit of a mean-reverting (Ornstein-Uhlenbeck) process: a table of 7 rows and 3 columns.

    The process is dX = speed * (mean - X) dt + volatility dW, with time in years. Trading days count as 1/250
    of a year, months as 1/12, and gaps by their length. A series with no mean reversion gives #NUM!.
    """
    if isinstance(dates, float):
        fit = fit_ornstein_uhlenbeck(observations, step=dates)
    else:
        fit = fit_ornstein_uhlenbeck(observations, dates)
    return [
        list(HEADER),
        *([name, getattr(fit.process, name), error] for name, error in zip(PROCESS, fit.standard_errors, strict=True)),
        ["half_life", math.log(2) / fit.process.speed],
        ["observations", len(observations.values)],
        ["step", np.median(fit.steps)],
    ]


@sheet_function(
    Arg("start_value", read.vector, "Today's value, or a column of them."),
    Arg("model", read_process, "A table from OU_FIT, or names beside values: speed, mean and volatility."),
    Arg("horizon", read.number, "In years. Default 1."),
    LEVEL,
    # In the long run the standard deviation is volatility / sqrt(2 speed), here 0.01.
    topic=topics.RATES,
    labels=_per_start_value,
    example=Example(
        [0.01, [["speed", 0.5], ["mean", 0.04], ["volatility", 0.01]], 100], [[0.0142417, 0.0657583]], 1e-7
    ),
)
def OU_STRESS(
    start_value: Vector, model: OrnsteinUhlenbeck, horizon: float = 1.0, level: float = DEFAULT_LEVEL
) -> Floats:
    """The lower and the upper quantile of a mean-reverting process at a horizon: one row per starting value."""
    return np.column_stack(model.stress(start_value.values, horizon, level))


@sheet_function(
    HISTORY,
    START_DATE,
    END_DATE,
    Arg("components", read.integer(1, MAX_MATURITIES), "How many to show. Default 3."),
    # Two rates that always move together have one component.
    topic=topics.RATES,
    labels=labels.table,
    example=Example(
        [
            [
                ["date", 1, 2],
                *([f"{2020 + i}-12-31", rate, 2 * rate] for i, rate in enumerate((0.01, 0.02, 0.015, 0.03))),
            ]
        ],
        [["component", 1, 2], ["eigenvalue", 2, 0], ["cumulative_share", 1, 1], ["1Y", 0.5**0.5]],
    ),
    costly=True,
)
def IR_PCA(
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    components: int = 3,
) -> Grid:
    """The principal components of the correlations of a history's changes: eigenvalues, shares and eigenvectors.

    The built-in curves are made from three factors, so three components explain all of them.
    """
    curves = (history or builtin_history()).between(start_date, end_date)
    found = principal_components(curves)
    labels = ["component", "eigenvalue", "cumulative_share", *map(tenor, curves.maturities)]
    figures = np.vstack([np.arange(len(found.vectors)) + 1, found.eigenvalues, found.cumulative_shares, found.vectors])
    return [[label, *row] for label, row in zip(labels, figures[:, :components].tolist(), strict=True)]


@sheet_function(
    Arg("maturities", read.maturities, 'Years, or tenors such as "6M", in a row or a column.'),
    HISTORY,
    START_DATE,
    END_DATE,
    Arg("change", read.option(*CHANGES), '"relative" (default), as in the standard formula, or "absolute".'),
    LEVEL,
    # The changes are -50% and +25%, and the quantiles lie 0.5% of the way in from each.
    topic=topics.RATES,
    labels=_per_tenor,
    example=Example([10, THREE_YEAR_ENDS], [[-0.49625, 0.24625]]),
    costly=True,
)
def IR_HISTORICAL_VAR(
    maturities: Vector,
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    change: str = "relative",
    level: float = DEFAULT_LEVEL,
) -> Floats:
    """The lower and the upper quantile of a rate's overlapping one-year changes: one row per maturity.

    Both ends of each change lie within the dates. The quantiles are those of PERCENTILE.INC.
    """
    curves = (history or builtin_history()).between(start_date, end_date)
    return np.column_stack(historical_var(curves, maturities.values, level, change))
