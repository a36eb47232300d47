"""Yield curves through time, and the table that holds them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..errors import InputError, NotFoundError
from . import one_cell
from .curves import MAX_MATURITIES, decimal_rates, in_years
from .days import Dates, Rows, as_dates, date_order, one_day
from .tables import read_table

MAX_CURVE_AGE_DAYS = 35
MAX_CURVES = 50_000


def latest_rows(known: Dates, days: Dates, name: str, asked: str = "valuation_date") -> Rows:
    """The row of the latest known date on or before each day. One over 35 days old is not found."""
    rows = np.searchsorted(known, days, side="right") - 1
    missing = (rows < 0) | (days - known[rows] > np.timedelta64(MAX_CURVE_AGE_DAYS, "D"))
    if missing.any():
        first = int(missing.argmax())
        where = f" at position {first + 1}" if days.size > 1 else ""
        raise NotFoundError(
            f"{asked} is {days.flat[first]}{where}, but {name} ({known[0]} to {known[-1]}) has no row in the "
            f"{MAX_CURVE_AGE_DAYS} days up to then; give a history that covers it."
        )
    return rows


@dataclass(frozen=True, eq=False)
class CurveHistory:
    """Annually compounded zero rates: a row per date and a column per maturity, both rising."""

    dates: Dates
    maturities: Floats
    rates: Floats
    name: str = "history"

    @classmethod
    def of(cls, dates: Any, maturities: Any, rates: Any, name: str = "history") -> "CurveHistory":
        """Check and sort a history. Maturities are in years and rates are decimals."""
        days, years = as_dates(dates, name), in_years(maturities, f"The header of {name}")
        within_limit(days.size, MAX_CURVES, name, "dates")
        within_limit(years.size, MAX_MATURITIES, name, "maturities")
        values = decimal_rates(rates, name)
        if days.ndim != 1 or years.ndim != 1 or values.shape != (len(days), len(years)) or not values.size:
            raise InputError(f"{name} needs a row of rates for each date, and a column for each maturity.")
        rows, columns = date_order(days, name), years.argsort()
        repeated = years[columns][1:][np.diff(years[columns]) < 1e-9]
        if repeated.size:
            raise InputError(f"{name} has the maturity {repeated[0]:g} twice; keep one.")
        return cls(days[rows], years[columns], values[np.ix_(rows, columns)], name)

    def rows_on(self, dates: Any) -> Rows:
        """The row of the latest curve on or before each date. One over 35 days old is not found."""
        return latest_rows(self.dates, as_dates(dates, "valuation_date"), self.name)

    def rows_between(self, start_date: Any = None, end_date: Any = None) -> Rows:
        """The rows from one date to another, both included. There must be some."""
        first = self.dates[0] if start_date is None else one_day(start_date, "start_date")
        last = self.dates[-1] if end_date is None else one_day(end_date, "end_date")
        rows = np.flatnonzero((self.dates >= first) & (self.dates <= last))
        if not rows.size:
            raise NotFoundError(
                f"{self.name} ({self.dates[0]} to {self.dates[-1]}) has no curve from {first} to {last}; "
                "change start_date or end_date."
            )
        return rows

    def between(self, start_date: Any = None, end_date: Any = None) -> "CurveHistory":
        """The curves from one date to another, both included."""
        return self.select(self.rows_between(start_date, end_date))

    def month_ends(self) -> "CurveHistory":
        """The last curve of each month, unless it is over a week short of the month's end."""
        months = self.dates.astype("datetime64[M]")
        days_left = ((months + np.timedelta64(1, "M")).astype("datetime64[D]") - self.dates).astype(int) - 1
        return self.select(np.flatnonzero(np.append(months[1:] != months[:-1], True) & (days_left <= 7)))

    def select(self, rows: Rows) -> "CurveHistory":
        """The curves in some rows."""
        return CurveHistory(self.dates[rows], self.maturities, self.rates[rows], self.name)


def as_history(value: Any, name: str = "history") -> CurveHistory:
    """A CurveHistory, or a table with a header of maturities and then a date and its rates in each row."""
    if isinstance(value, CurveHistory):
        return value
    curves = read_table(value, name)
    corner = curves.header[0]
    if not (corner is None or isinstance(corner, str)) or str(corner).strip()[:1].isdigit():
        raise InputError(f'{name} must start with a header row, such as "date", "3M", "10Y", "30Y".')
    years = curves.headings(one_cell.maturity, left=1)
    return CurveHistory.of(curves.column(0, one_cell.date), years, curves.numbers(left=1), name)
