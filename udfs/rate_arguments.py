"""The arguments that the NS_, OU_ and IR_ functions share."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from xlsolv.inputs.history import as_history
from xlsolv.rates.robust import RECORD
from xlsolv.sheet import Arg, read
from xlsolv.sheet.models.rate_settings import read_extrapolation, read_rules, read_stress
from xlsolv.sheet.models.rates import read_model

RATES = Arg("rates", read.rates, "Zero rates in a row or a column, as annually compounded decimals.")
MATURITIES = Arg("maturities", read.maturities, 'Their maturities: years, or tenors such as "6M".')
HISTORY = Arg(
    "history",
    read.history,
    "Zero rates as decimals under a header: dates, then a column per maturity. Default: built-in month-end "
    "government curves, 1998-12 to 2026-06.",
)
# Whether a blank rate is an error depends on the stress, so the core decides.
HISTORY_WITH_BLANKS = replace(HISTORY, reader=partial(as_history, blanks=True))
START_DATE = Arg("start_date", read.date, "The first date to use. Default: the history's first.")
END_DATE = Arg("end_date", read.date, "The last date to use. Default: the history's last.")
MODEL = Arg(
    "model",
    read_model,
    '"historical" (default), "adjusted", "published", "published_adjusted", or a table from NS_CALIBRATE.',
)
RULES_ARGUMENT = Arg("rules", read_rules, '"2015", "2027", "paper", or a valuation date for the rules then in force.')
STRESS = Arg(
    "stress",
    read_stress,
    'Rules as in IR_SHOCK ("2015", "2027", "paper", a date), or a model as in NS_STRESS, "robust" included; '
    'or "refitted": the paper\'s model, fitted each January to earlier curves only.',
)
UFR = Arg(
    "ufr",
    read_extrapolation,
    "The ultimate forward rate, for the 2027 rules beyond 20 years. Or names beside values: ufr, "
    "first_smoothing_point, alpha, and maturities with their weights in the last liquid forward rate.",
)


def offers_robust(body: Callable[..., Any]) -> Callable[..., Any]:
    """End a function's notes with the robust model's record, so that it is never offered without its limits."""
    body.__doc__ = f'{inspect.getdoc(body)}\n\n"robust" is our own model, and not regulation. {RECORD}'
    return body
