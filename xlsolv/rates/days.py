"""The time that passes between observations."""

import numpy as np

from ..checks import Floats
from ..inputs.days import Dates, Rows

TRADING_DAY = 1 / 250
DAYS_A_YEAR = 365.25
# Christmas can close a market for three weekdays running.
_LONGEST_CLOSURE = 3
_MONTH_SLACK_DAYS = 6
_ANNIVERSARY_SLACK_DAYS = 7


def steps_between(days: Dates) -> Floats:
    """The years from each rising date to the next.

    Trading days are 1/250 apart, as in the paper, whatever the weekends and holidays; a longer gap counts its
    weekdays. Monthly dates are whole twelfths apart. Any others count calendar days.
    """
    gaps = np.diff(days).astype(float)
    if gaps.size and np.is_busday(days).mean() > 0.95:
        weekdays = np.busday_count(days[:-1], days[1:])
        if np.median(weekdays) == 1:
            return np.where(weekdays <= _LONGEST_CLOSURE + 1, 1, weekdays) * TRADING_DAY
    months = np.round(gaps * 12 / DAYS_A_YEAR)
    if (months > 0).all() and (np.abs(gaps - months * DAYS_A_YEAR / 12) <= _MONTH_SLACK_DAYS).all():
        return np.asarray(months / 12)
    return np.asarray(gaps / DAYS_A_YEAR)


def year_pairs(days: Dates) -> tuple[Rows, Rows]:
    """The rows that have a row within a week of their anniversary, and the nearest such row for each."""
    months = days.astype("datetime64[M]")
    anniversaries = (months + np.timedelta64(12, "M")).astype("datetime64[D]") + (days - months.astype("datetime64[D]"))
    after = np.minimum(np.searchsorted(days, anniversaries), len(days) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(anniversaries - days[before] <= days[after] - anniversaries, before, after)
    found = np.flatnonzero(np.abs((days[nearest] - anniversaries).astype(int)) <= _ANNIVERSARY_SLACK_DAYS)
    return found, nearest[found]


def day_pairs(days: Dates) -> tuple[Rows, Rows]:
    """The rows that are followed by the next trading day, and those next rows."""
    found = np.flatnonzero(steps_between(days) <= TRADING_DAY)
    return found, found + 1
