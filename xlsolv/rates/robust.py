"""Our own dampener. It has no long-run mean, and treats each maturity alone. With r the rate at each month-end:

    average    = the mean of the last 36 rates, this one included
    scale      = 10% + max(average, 0)
    volatility = sqrt(12 * mean((change of r / the month before's scale)^2)), over all months so far
    width      = 2.5758 * max(volatility, least volatility) * scale
    lean       = 0.75 * (r - average), within half the width either way
    down       = min(r, max(r - width - lean, the floor of the 2027 rules))
    up         = r + max(width, 3%)

The constants were chosen with hindsight on German, euro and US rates. They are part of the model's definition.
"""

from dataclasses import dataclass

import numpy as np

from ..checks import Floats, within_limit
from ..errors import NotFoundError, warn
from ..inputs.curves import MAX_RATES
from ..inputs.days import Rows
from ..inputs.history import CurveHistory, complete_parts, last_rows_of_months, refuse_missing_months
from ..rules.interest import FLOOR_2027, Points
from .curve import linear
from .shocks import table_at

ROBUST = "robust"
MONTHS = 36
BASE_SCALE = 0.10
QUANTILE = 2.5758
LEAST_VOLATILITY: Points = ((2, 9), (10, 6.5))
LEAN = 0.75
LARGEST_LEAN = 0.5
LEAST_RISE = 0.03
LONGEST_TESTED = 20
_NAME = f'the model "{ROBUST}"'

RECORD = (
    "On German, euro and US history its stresses were breached in 39 of 4,487 forecasts, against 1,334 for the "
    "paper's model and 113 for the 2027 rules. In a typical period there, it more than halves the volatility of the "
    "non-life company's solvency ratio under the 2015 rules. It does not halve the life company's, it is much wider "
    "than the 2027 rules on the euro since 2009, and its constants were chosen with hindsight."
)


@dataclass(frozen=True)
class RobustSteps:
    """The model's figures, with one row per date and one column per maturity."""

    rate: Floats
    average: Floats
    volatility: Floats
    down: Floats
    up: Floats


def rows_with_stress(history: CurveHistory, rows: Rows) -> Rows:
    """Those of the rising `rows` that come after the first 35 months, of which there must be some."""
    refuse_missing_months(history, rows[-1], _NAME)
    _require_enough_months(history, rows[-1])
    return rows[_months_before(history, rows) >= MONTHS - 1]


def robust_steps(history: CurveHistory, rows: Rows, years: Floats) -> RobustSteps:
    """The stress of the curve in each of `rows`, which stands for its month. No later curve is used."""
    refuse_missing_months(history, rows.max(), _NAME)
    _require_enough_months(history, rows.min())
    month = _months_before(history, rows)
    month_ends = last_rows_of_months(history.dates)[: month.max()]
    within_limit(max(len(rows), len(month_ends)) * len(years), MAX_RATES, "The job", "rates (dates times maturities)")
    past, rate = linear_rates(history, month_ends, years), linear_rates(history, rows, years)
    _warn_of_limits(history, np.union1d(month_ends, rows), years)

    # sums[m] and squares[m - 1] cover the months before month m, counted from 0.
    sums = np.insert(past.cumsum(axis=0), 0, 0, axis=0)
    counts = np.arange(1, len(past) + 1)
    starts = np.maximum(counts - MONTHS, 0)
    past_scale = _scale((sums[counts] - sums[starts]) / (counts - starts)[:, None])
    squares = np.insert(np.square(np.diff(past, axis=0) / past_scale[:-1]).cumsum(axis=0), 0, 0, axis=0)

    average = (sums[month] - sums[month - MONTHS + 1] + rate) / MONTHS
    latest = np.square((rate - past[month - 1]) / past_scale[month - 1])
    volatility = np.sqrt(12 * (squares[month - 1] + latest) / month[:, None])
    width = QUANTILE * np.maximum(volatility, table_at(LEAST_VOLATILITY, years)) * _scale(average)
    lean = np.clip(LEAN * (rate - average), -LARGEST_LEAN * width, LARGEST_LEAN * width)
    down = np.minimum(rate, np.maximum(rate - width - lean, table_at(FLOOR_2027, years)))
    return RobustSteps(rate, average, volatility, down, rate + np.maximum(width, LEAST_RISE))


def linear_rates(history: CurveHistory, rows: Rows, years: Floats) -> Floats:
    """Rates that are linear between the maturities quoted on each date, and flat outside them."""
    rates = np.empty((len(rows), len(years)))
    for places, part in complete_parts(history, rows):
        rates[places] = linear(part.rates, part.maturities, years)
    return rates


def _scale(average: Floats) -> Floats:
    return BASE_SCALE + np.maximum(average, 0)


def _months_before(history: CurveHistory, rows: Rows) -> Rows:
    months = history.dates.astype("datetime64[M]")
    return np.asarray((months[rows] - months[0]).astype(np.intp))


def _require_enough_months(history: CurveHistory, row: int) -> None:
    first, last = history.dates[[0, row]].astype("datetime64[M]")
    held = int((last - first).astype(int)) + 1
    if held < MONTHS:
        raise NotFoundError(
            f'The model "{ROBUST}" needs {MONTHS} consecutive month-ends, but {history.name} covers only {held} up to '
            f"{history.dates[row]}. Give curves from {last - (MONTHS - 1)} on, "
            f"or a date from {first + (MONTHS - 1)} on."
        )


def _warn_of_limits(history: CurveHistory, used: Rows, years: Floats) -> None:
    if years.max() > LONGEST_TESTED:
        warn(f'The model "{ROBUST}" is untested beyond {LONGEST_TESTED} years, and a maturity here is {years.max():g}.')
    first, last = history.maturities[[0, -1]]
    if years.max() > last or ((years > 0) & (years < first)).any():
        warn(
            f"{history.name.capitalize()} covers {first:g} to {last:g} years. Outside that range the model "
            f'"{ROBUST}" uses the rate of the nearest maturity.'
        )
    blank = np.isnan(history.rates[used])
    if blank.any():
        needed = linear(np.eye(len(history.maturities)), history.maturities, years).any(axis=1)
        filled = history.dates[used][blank[:, needed].any(axis=1)]
        if filled.size:
            warn(
                f"{history.name.capitalize()} lacks a rate that is needed on {filled.size:,} of its dates, the last "
                f"being {filled[-1]}. It was taken from the other maturities on those dates."
            )
