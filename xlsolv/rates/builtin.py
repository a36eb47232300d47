"""The built-in history of government curves, from our month-end factors."""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from ..checks import Floats
from ..inputs.days import Dates
from ..inputs.history import CurveHistory, as_history
from .nelson_siegel import loadings

_BUILTIN_MATURITIES = (0.25, 0.5, *range(1, 31))


@cache
def builtin_factors() -> tuple[Dates, Floats]:
    """The last trading day of each month, and our level, slope and curvature on it, at tau = 2.6."""
    text = files(__package__).joinpath("month_end_factors.csv").read_text(encoding="utf-8")
    rows = [line.split(",") for line in text.splitlines() if line[:1].isdigit()]
    dates = np.array([row[0] for row in rows], dtype="datetime64[D]")
    factors = np.array([row[1:] for row in rows], dtype=float)
    dates.flags.writeable = factors.flags.writeable = False
    return dates, factors


@cache
def builtin_history() -> CurveHistory:
    """The built-in government curves: the Nelson-Siegel rates of their factors, up to 30 years."""
    dates, factors = builtin_factors()
    years = np.array(_BUILTIN_MATURITIES)
    rates = factors @ loadings(years).T
    years.flags.writeable = rates.flags.writeable = False
    return CurveHistory(dates, years, rates, "the built-in history")


def given_or_builtin(history: Any, *, blanks: bool = False) -> CurveHistory:
    """The history that the caller gave, in any form that `as_history` reads, or else the built-in one."""
    return builtin_history() if history is None else as_history(history, blanks=blanks)
