"""The curves that the workbook is built on: the built-in ones, or a user's."""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from xlsolv.checks import Floats
from xlsolv.errors import CollectWarnings, FileError, XlsolvError, warn
from xlsolv.files.curves import read_curves
from xlsolv.inputs.curves import tenor
from xlsolv.inputs.names import listed
from xlsolv.inputs.one_cell import is_number
from xlsolv.layout import DataFile, Saved
from xlsolv.rates import (
    CurveHistory,
    DampenerModel,
    builtin_history,
    calibrate_dampener,
    fit_nelson_siegel,
)
from xlsolv.rates.calibration import TABLE_9_MATURITIES
from xlsolv.rates.days import day_pairs, year_pairs
from xlsolv.rates.nelson_siegel import rates_between

MATURITIES = (0.25, *TABLE_9_MATURITIES)
DAILY_MATURITIES = (0.25, 5, 10, 30)
MAX_MONTHS = 1_200
_LEAST_FORECASTS = 2
_LEAST_DAYS = 100
_BUILTIN_NAME = "built-in euro government curves (Bundesbank and ECB)"
_BUILTIN_SOURCE = (
    "our own Nelson-Siegel curves, fitted to government curves of the Deutsche Bundesbank before 2004-09 and of "
    "ECB statistics (AAA) from then on"
)
EDITED = ", since edited"


@dataclass(frozen=True)
class Curves:
    """Rows of a sheet. Those of an old workbook have no values here, as the kit carries them over."""

    count: int
    dates: list[datetime.date] | None = None
    rates: Floats | None = None

    @classmethod
    def of(cls, history: CurveHistory) -> "Curves":
        return cls(len(history.dates), history.dates.tolist(), history.rates)


@dataclass(frozen=True)
class Market:
    """`name` is a short form of `source`, and `total` the sum of the month-end rates, by which an edit shows.

    `fitted` is the dampener calibrated on a user's month-ends, where that succeeds.
    """

    months: Curves
    name: str
    source: str
    total: float
    remarks: tuple[str, ...] = ()
    days: Curves | None = None
    fitted: DampenerModel | None = None

    @property
    def is_builtin(self) -> bool:
        return self.name == _BUILTIN_NAME


def builtin_market() -> Market:
    remark = (
        "They match the published rates at 3 months, 10 and 30 years, and only approximate the others. The paper used "
        "swap rates, which we do not have, so its solvency ratios cannot be reproduced exactly."
    )
    months = _at(builtin_history(), MATURITIES)
    return Market(Curves.of(months), _BUILTIN_NAME, _BUILTIN_SOURCE, float(months.rates.sum()), (remark,))


def saved_market(saved: Saved) -> Market:
    """The curves of an earlier workbook, which keep their name unless they were edited there."""
    count, days = saved.height("curve_dates"), saved.height("daily_dates")
    if not 2 <= count <= MAX_MONTHS:
        raise FileError(f"{saved.path} has {count:,} curves; the template needs 2 to {MAX_MONTHS:,}.")
    total = math.fsum(rate for row in saved.rows("curve_rates") for rate in row if is_number(rate))
    source, builtin = saved.source("curve_dates"), builtin_market()
    name, built_total = saved.value("built_curves_name"), saved.value("built_curves_total")
    if name is None:  # release 0.1.0 recorded neither
        name, built_total = (builtin.name, builtin.total) if source.startswith(builtin.source) else (source, total)
    if not (is_number(built_total) and math.isclose(total, built_total, abs_tol=1e-9)):
        name, source = (str(words).removesuffix(EDITED) + EDITED for words in (name, source))
    remarks = builtin.remarks if name == builtin.name else ()
    return Market(Curves(count), str(name), source, total, remarks, Curves(days) if days else None)


def read_market(data: DataFile) -> Market:
    history, notes = read_curves([data.path], data.options)
    years, months = history.maturities, history.month_ends()
    if len(years) < 3 or years[0] > 1 or years[-1] < 20:
        raise FileError(
            f"{data.path} has rates at {listed(map(tenor, years), 'and')}. The template needs three maturities or "
            "more, from 1 year or less to 20 or more; xlsolv curves can join several files."
        )
    if len(months.dates) > MAX_MONTHS:
        raise FileError(f"{data.path} has {len(months.dates):,} month-ends; the limit is {MAX_MONTHS:,}.")
    if len(months.dates) < 2 or len(year_pairs(months.dates)[0]) < _LEAST_FORECASTS:
        raise FileError(
            f"{data.path} has {len(months.dates)} curves in the last week of a month. The template needs at least "
            "14 consecutive month-ends, to test a one-year stress."
        )
    remarks = [note.replace(str(data.path), data.path.name) for note in notes]
    for how, missing in (
        ("interpolated", [t for t in MATURITIES if years[0] < t < years[-1] and t not in years]),
        ("extrapolated", [t for t in MATURITIES if not years[0] <= t <= years[-1]]),
    ):
        if missing:
            remarks.append(f"The rates at {listed(map(tenor, missing), 'and')} are {how} along a Nelson-Siegel curve.")
            if how == "extrapolated":
                warn(remarks[-1])
    months = _at(months, MATURITIES)
    try:
        with CollectWarnings():
            fitted = calibrate_dampener(months).model
    except XlsolvError as error:
        fitted = None
        remarks.append(f"The dampener cannot be fitted to them. {error}")
    days = Curves.of(_at(history, DAILY_MATURITIES)) if len(day_pairs(history.dates)[0]) >= _LEAST_DAYS else None
    return Market(
        Curves.of(months), data.path.name, data.path.name, float(months.rates.sum()), tuple(remarks), days, fitted
    )


def _at(history: CurveHistory, maturities: tuple[float, ...]) -> CurveHistory:
    """The history at other maturities. Outside its own, it moves on as its Nelson-Siegel fit does."""
    targets: Floats = np.array(maturities, dtype=float)
    inside = targets.clip(history.maturities[0], history.maturities[-1])
    rates = rates_between(history.rates, history.maturities, inside)
    if (inside != targets).any():
        market = history.maturities <= max(targets[-1], history.maturities[2])
        fit = fit_nelson_siegel(history.rates[:, market], history.maturities[market])
        rates += fit.rates(targets) - fit.rates(inside)
    return CurveHistory.of(history.dates, targets, rates.round(8))
