"""The interest rate dampener: its stress, its factors and its calibration."""

import datetime
from dataclasses import replace
from typing import Any

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.errors import InputError
from xlsolv.frames import date_index, frame
from xlsolv.inputs.cells import Grid, as_grid
from xlsolv.inputs.curves import MAX_MATURITIES, MAX_RATES, tenor_index
from xlsolv.inputs.days import Dates
from xlsolv.lazy import pandas
from xlsolv.rates import (
    CurveHistory,
    DampenerModel,
    builtin_history,
    calibrate_dampener,
    choose_tau,
    dampened_stress,
    match_level_volatility,
)
from xlsolv.rates.calibration import distance_to_rules
from xlsolv.rates.dampener import CORRELATIONS, MODELS, stress_index
from xlsolv.rates.nelson_siegel import FACTORS, PAPER_TAU, curve_factors
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.rate_settings import read_tau
from xlsolv.sheet.models.rates import HEADER, model_table, read_model_or_robust

from . import topics
from .rate_arguments import END_DATE, HISTORY, HISTORY_WITH_BLANKS, MODEL, RULES_ARGUMENT, START_DATE, offers_robust
from .rate_examples import CYCLING_HISTORY, CYCLING_LEVEL_SPEED, ONE_CURVE

_SIDES = ("down", "up", "base", "mean", "down_shift", "up_shift")
_VALUATION_DATE = Arg("valuation_date", read.dates, "A date, or a column of dates.")


def _read_dates_as_laid_out(value: Any, name: str) -> Dates:
    grid = as_grid(value, name)
    return read.dates(grid, name).reshape((-1, 1) if len(grid) > 1 else (1, -1))


def _spans_a_table(valuation_date: Dates, maturity: Vector) -> bool:
    return valuation_date.size > 1 and maturity.count > 1 and (len(valuation_date) > 1) != maturity.is_column


def _per_date_and_tenor(call: labels.Call) -> Any:
    days, maturity, side = call.read["valuation_date"], call.read["maturity"], call.read.get("side")
    if _spans_a_table(days, maturity):
        return frame(
            call.result.T if maturity.is_column else call.result, date_index(days), tenor_index(maturity.values)
        )
    return frame(call.result, stress_index(days, maturity.values), [side] if side else ["down", "up"])


def _per_date(call: labels.Call) -> Any:
    header, *rows = call.rows
    return frame(rows, date_index(call.read["valuation_date"]), header)


def _with_dates(call: labels.Call) -> Any:
    """The sheet holds the two dates as text, so that they can be read in a column of numbers."""
    table = labels.table(call)
    for name in ("first_date", "last_date"):
        table.loc[name, "value"] = pandas.Timestamp(table.loc[name, "value"])
    return table


@sheet_function(
    replace(_VALUATION_DATE, reader=_read_dates_as_laid_out),
    Arg("maturity", read.maturities, 'Years, or a tenor such as "6M"; or a column of them.'),
    Arg(
        "side",
        read.option(*_SIDES),
        '"down", "up", "base", "mean", "down_shift" or "up_shift" (stressed minus base). Default: down and up.',
    ),
    Arg(
        "model",
        read_model_or_robust,
        'The paper\'s: "historical" (default; it fails after 2009), "adjusted", "published", "published_adjusted", or '
        'a table from NS_CALIBRATE. Or our own, "robust": rarely breached, but wide, and chosen with hindsight.',
    ),
    HISTORY_WITH_BLANKS,
    topic=topics.RATES,
    labels=_per_date_and_tenor,
    example=Example(["2012-05-01", 10, None, None, ONE_CURVE], [[0.012928, 0.045137]], tolerance=1e-6),
)
@offers_robust
def NS_STRESS(
    valuation_date: Dates,
    maturity: Vector,
    side: str | None = None,
    model: DampenerModel | str = "historical",
    history: CurveHistory | None = None,
) -> Floats:
    """The dampened one-year 99.5% stress of a zero rate: the stressed rates, down and up.

    It starts from the latest curve on or before the date; if that is over 35 days old the result is #N/A.
    To stress your own curve, add "down_shift" or "up_shift" to it.
    A column of dates with a row of maturities, or the reverse, gives a table for one side.

    The paper's models start from a fitted rate. When rates are low their down stress can lie above it, and after
    2009 the default was breached in 44% of months. "robust" starts from the history's own rate, which is also its
    "mean". It needs 36 consecutive month-ends, and is untested beyond 20 years.
    """
    days, dates_run_down = valuation_date.ravel(), len(valuation_date) > 1
    if _spans_a_table(valuation_date, maturity):
        if side is None:
            raise InputError(
                'valuation_date and maturity form a table, which can show only one side; give side, such as "down".'
            )
        within_limit(maturity.count, MAX_MATURITIES, "maturity", "values")
        within_limit(days.size * maturity.count, MAX_RATES, "The result", "rates")
        table = np.array([getattr(dampened_stress(days, years, model, history), side) for years in maturity.values])
        return table.T if dates_run_down else table
    stress = dampened_stress(days, maturity.values, model, history)
    return np.column_stack([getattr(stress, name) for name in ([side] if side else ["down", "up"])])


@sheet_function(
    _VALUATION_DATE,
    HISTORY,
    Arg("tau", read.number, "The decay parameter in years. Default 2.6."),
    topic=topics.RATES,
    labels=_per_date,
    example=Example(["2012-05-01", ONE_CURVE], [list(FACTORS), [0.028399, 0.026543, -0.024221]], tolerance=1e-6),
)
def NS_FACTORS(valuation_date: Dates, history: CurveHistory | None = None, tau: float = PAPER_TAU) -> Grid:
    """The level, slope and curvature from which NS_STRESS starts on each date, with tau and the curve's own date.

    They match the 3-month, 10-year and 30-year rates. A history without all three is fitted by least squares.
    """
    curves = history or builtin_history()
    rows = curves.rows_on(valuation_date)
    factors = curve_factors(curves.rates[rows], curves.maturities, tau).tolist()
    found = ([*row, tau, day] for row, day in zip(factors, curves.dates[rows], strict=True))
    return [[*FACTORS, "tau", "curve_date"], *found]


@sheet_function(
    HISTORY,
    START_DATE,
    END_DATE,
    Arg("tau", read_tau, 'The decay parameter in years, or "fit" for the choice of NS_TAU. Default 2.6.'),
    topic=topics.RATES,
    labels=_with_dates,
    example=Example([CYCLING_HISTORY], [list(HEADER), ["tau", 2.6], ["level_speed", CYCLING_LEVEL_SPEED]], 1e-6),
    costly=True,
)
def NS_CALIBRATE(
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    tau: float | None = PAPER_TAU,
) -> Grid:
    """The dampener fitted to a history: a table of 18 rows and 3 columns that NS_STRESS takes as its model.

    The time step comes from the dates, which may be daily, weekly, monthly or have gaps. A factor with no mean
    reversion gives #NUM!, and XLSOLV_WHY names those that cannot be distinguished from a random walk.
    """
    curves = (history or builtin_history()).between(start_date, end_date)
    fitted = calibrate_dampener(curves, tau)
    notes = {
        "first_date": str(curves.dates[0]),
        "last_date": str(curves.dates[-1]),
        "observations": len(curves.dates),
        "step": np.median(fitted.fits[0].steps),
    }
    return model_table(fitted.model, [error for fit in fitted.fits for error in fit.standard_errors], notes)


@sheet_function(
    MODEL,
    topic=topics.RATES,
    labels=labels.table,
    example=Example(["adjusted"], [list(HEADER), ["tau", 2.6], ["level_speed", 0.5104]]),
)
def NS_MODEL(model: DampenerModel = MODELS["historical"]) -> Grid:
    """The parameters of a named model, as a table of 14 rows and 3 columns that you can copy, change and use."""
    return model_table(model)


@sheet_function(
    MODEL,
    replace(RULES_ARGUMENT, help='"paper" (default), "2015", "2027", or a valuation date.'),
    topic=topics.RATES,
    labels=labels.table,
    example=Example(["historical"], [[None], [None], [None], [None], ["level_volatility", 0.0085]], 5e-5),
    costly=True,
)
def NS_ADJUST(model: DampenerModel = MODELS["historical"], rules: str = "paper") -> Grid:
    """The model with the level volatility that best matches the standard shocks: 16 rows and 3 columns.

    The match is of relative stresses on the model's long-run curve, against the mean of the up and down shocks,
    from 1 to 30 years (to 20 under the 2027 rules). The last row is the root mean square gap that remains.
    """
    matched = match_level_volatility(model, rules)
    return model_table(matched, notes={"matched_rules": rules, "distance_to_rules": distance_to_rules(matched, rules)})


@sheet_function(
    HISTORY,
    START_DATE,
    END_DATE,
    Arg("taus", read.vector, "The values of tau to try, in years. Default: 0.5 to 10 in steps of 0.1."),
    topic=topics.RATES,
    labels=labels.table,
    example=Example([CYCLING_HISTORY, None, None, [[2, 2.6]]], [["tau"], [2], [2.6, 0, 0, 0, 0, "best"]], 1e-6),
    costly=True,
)
def NS_TAU(
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    taus: Vector | None = None,
) -> Grid:
    """For each tau, the correlations of the factors' changes and their sum of squares. The lowest is marked "best"."""
    tried = choose_tau((history or builtin_history()).between(start_date, end_date), taus.values if taus else None)
    rows = np.column_stack([tried.taus, tried.correlations, tried.sums_of_squares]).tolist()
    best = tried.best
    return [["tau", *CORRELATIONS, "sum_of_squares", "choice"], *([*row, "best" * (row[0] == best)] for row in rows)]
