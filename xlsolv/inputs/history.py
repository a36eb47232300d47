"""Yield curves through time, and the table that holds them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..errors import InputError, NotFoundError
from ..frames import Tabular, date_index, frame
from . import one_cell
from .cells import is_blank
from .columns import without_remarks
from .curves import MAX_MATURITIES, decimal_rates, in_years, maturities_of, tenor, tenor_index
from .days import Dates, Rows, as_dates, date_labels, date_order, one_day
from .tables import read_table

MAX_CURVE_AGE_DAYS = 35
MAX_CURVES = 50_000
_LAST_WEEK = 7
# The days from one month-end to the next, if each may be up to a week early.
_SHORTEST_MONTH, _LONGEST_MONTH = 28 - _LAST_WEEK, 31 + _LAST_WEEK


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
class CurveHistory(Tabular):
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
        if hasattr(rates, "columns") and values.shape == (days.size, years.size):
            years, labelled = maturities_of(rates, maturities, name), date_labels(rates.T)
            if labelled is not None and not np.array_equal(np.sort(labelled), np.sort(days)):
                raise NotFoundError(f"The rates of {name} are labelled with other dates than those given.")
            days = days if labelled is None else labelled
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
        rows = last_rows_of_months(self.dates)
        return self.select(rows[_days_left_in_month(self.dates[rows]) <= _LAST_WEEK])

    def select(self, rows: Rows) -> "CurveHistory":
        """The curves in some rows."""
        return CurveHistory(self.dates[rows], self.maturities, self.rates[rows], self.name)

    def to_frame(self) -> Any:
        """One curve per date, and one column per tenor."""
        return frame(self.rates, date_index(self.dates), tenor_index(self.maturities))


@dataclass(frozen=True, eq=False)
class _HistoryWithBlanks(CurveHistory):
    """`place` names the user's cell of a row and a column of `rates`."""

    place: Callable[[int, int], str] = field(kw_only=True)


def last_rows_of_months(days: Dates) -> Rows:
    """The last row of each month, for rising dates."""
    months = days.astype("datetime64[M]")
    return np.flatnonzero(np.append(months[1:] != months[:-1], True))


def _days_left_in_month(days: Dates) -> Rows:
    next_months = days.astype("datetime64[M]") + np.timedelta64(1, "M")
    return np.asarray((next_months.astype("datetime64[D]") - days).astype(np.intp) - 1)


def refuse_missing_months(history: CurveHistory, last_row: int, user: str) -> None:
    """Each month before that of `last_row` must have its month-end, or a curve a month after the one before."""
    days = history.dates[last_rows_of_months(history.dates[: last_row + 1])]
    months = days.astype("datetime64[M]")
    missing = np.setdiff1d(np.arange(months[0], months[-1], np.timedelta64(1, "M")), months)
    if not missing.size:
        steps = np.diff(days[:-1]).astype(int)
        uneven = np.flatnonzero((steps < _SHORTEST_MONTH) | (steps > _LONGEST_MONTH))
        missing = np.unique(months[uneven + (steps[uneven] < _SHORTEST_MONTH)])
    if missing.size:
        which = f"{missing.size} months, from {missing[0]} to {missing[-1]}" if missing.size > 1 else missing[0]
        raise NotFoundError(
            f"{history.name} has no month-end curve for {which}, and {user} needs every month. "
            f"Fill the gap, or start the history after {missing[-1]}."
        )


def complete_parts(history: CurveHistory, rows: Rows) -> Iterator[tuple[Rows, CurveHistory]]:
    """The curves in `rows`, grouped by the maturities they quote: each group's places in `rows`, and curves."""
    quoted = ~np.isnan(history.rates[rows])
    if quoted.all():
        yield np.arange(len(rows)), history.select(rows)
        return
    patterns, groups = np.unique(quoted, axis=0, return_inverse=True)
    for group, columns in enumerate(patterns):
        places = np.flatnonzero(groups == group)
        part = history.select(rows[places])
        yield places, replace(part, maturities=part.maturities[columns], rates=part.rates[:, columns])


def refuse_blanks(history: CurveHistory, *, late_starts: bool = False) -> None:
    """With `late_starts`, a maturity may be blank until the first date on which it is quoted."""
    blank = np.isnan(history.rates)
    if late_starts:
        blank &= ~np.logical_and.accumulate(blank)
    if blank.any():
        row, column = np.argwhere(blank)[0]
        place = history.place(row, column) if isinstance(history, _HistoryWithBlanks) else history.name
        raise InputError(
            f"{place} is blank; enter the {tenor(history.maturities[column])} rate of {history.dates[row]}, or leave "
            "out that date or that maturity."
        )


def as_history(value: Any, name: str = "history", *, blanks: bool = False) -> CurveHistory:
    """A CurveHistory, or a table or DataFrame with a header of maturities and a date and its rates in each row.

    With `blanks`, a date may lack some of its rates, which are then NaN.
    """
    if isinstance(value, CurveHistory):
        if not blanks:
            refuse_blanks(value)
        return value
    curves = without_remarks(read_table(value, name))
    corner = curves.header[0]
    if not (corner is None or isinstance(corner, str)) or str(corner).strip()[:1].isdigit():
        raise InputError(f'{name} must start with a header row, such as "date", "3M", "10Y", "30Y".')
    years, days = curves.headings(one_cell.maturity, left=1), curves.column(0, one_cell.date)
    try:
        rates = curves.numbers(left=1)
    except InputError:
        unquoted = np.array([[is_blank(cell) for cell in row[1:]] for row in curves.rows])
        if not blanks or unquoted.all(axis=1).any():
            raise
        filled = [[row[0], *(0.0 if is_blank(cell) else cell for cell in row[1:])] for row in curves.rows]
        history = CurveHistory.of(days, years, replace(curves, rows=filled).numbers(left=1), name)
        rows, columns = np.argsort(np.array(days)), np.argsort(years)
        rates = np.where(unquoted[np.ix_(rows, columns)], np.nan, history.rates)
        return _HistoryWithBlanks(
            history.dates, history.maturities, rates, name, place=lambda i, j: curves.place(rows[i], columns[j] + 1)
        )
    return CurveHistory.of(days, years, rates, name)
