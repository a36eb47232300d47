"""Dates as numpy days."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, finite
from ..errors import InputError
from . import one_cell
from .curves import labels_of
from .risks import Risks, as_risks
from .rows import row_index

Dates = NDArray[np.datetime64]
Rows = NDArray[np.intp]
# The days whose serial numbers in a spreadsheet are 1800 and 2200.
_YEARS_AS_SERIALS = np.datetime64("1904-12-04"), np.datetime64("1906-01-08")


def as_dates(dates: Any, name: str) -> Dates:
    """Days from dates, ISO text or numpy dates. numpy would take a number or a bare month for a day too."""
    try:
        given = np.asarray(dates)
        days = given.astype("datetime64[D]")
        whole_days = given.dtype.kind == "M" or all(str(day)[4:8:3] == "--" for day in given.flat)
    except (TypeError, ValueError, OverflowError):
        whole_days = False
    if not whole_days or np.isnat(days).any():
        raise InputError(f"{name} must hold dates, or text such as 2008-12-31.")
    if days.size and _YEARS_AS_SERIALS[0] <= days.min() and days.max() <= _YEARS_AS_SERIALS[1]:
        raise InputError(
            f"{name} holds {days.flat[0]}, which is probably a year that was read as a date; use DATE(year, month, "
            "day)."
        )
    return days


def one_day(date: Any, name: str) -> np.datetime64:
    """Exactly one date."""
    days = as_dates(date, name)
    if days.size != 1:
        raise InputError(f"{name} must be one date, not {days.size}.")
    day: np.datetime64 = days.flat[0]
    return day


def date_labels(values: Any) -> Dates | None:
    """The dates that a range or a Series is labelled with, if it is."""
    labels = labels_of(values)
    if labels and not any(map(one_cell.is_number, labels)):
        with suppress(InputError):
            return np.array([one_cell.date(label, "") for label in labels], dtype="datetime64[D]")
    return None


def series_and_dates(values: Any, name: str) -> tuple[Floats, Dates | None]:
    """A series through time without any line of totals, and the dates that it is labelled with, if it is."""
    row_index(values, name)  # refuses a row of totals or averages
    if isinstance(values, Risks) or (
        any(isinstance(label, str) for label in labels_of(values)) and np.ndim(values) < 2
    ):
        values = as_risks(values, name, additive=False)
        return values.values, date_labels(values)
    dated = values.T if hasattr(values, "columns") else values
    return finite(values, name).ravel(), date_labels(dated)


def date_order(days: Dates, name: str) -> Rows:
    """The order that sorts dates, which must be distinct."""
    order = days.argsort()
    repeated = days[order][1:][days[order][1:] == days[order][:-1]]
    if repeated.size:
        raise InputError(f"{name} has the date {repeated[0]} twice; keep one.")
    return order
