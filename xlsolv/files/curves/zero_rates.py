"""From files' figures to one history of annually compounded zero rates."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks import Floats
from ...errors import FileError, XlsolvError, warn
from ...inputs.curves import MAX_MATURITIES, tenor
from ...inputs.history import MAX_CURVE_AGE_DAYS, MAX_CURVES
from ...inputs.names import listed
from ...rates import CurveHistory, bootstrap
from ...rates.nelson_siegel import svensson_rates
from ..rows import MAX_TABLE_CELLS
from .quotes import COMPOUNDINGS, SVENSSON, UNITS, Column, CurveOptions, Quotes, label, rounded_years

SVENSSON_MATURITIES = (0.25, 0.5, *range(1, 31))
_MOST_DROPPED = 0.05
_LARGEST_MOVE = 0.025


def joined_history(files: Sequence[Quotes], wanted: CurveOptions) -> CurveHistory:
    """Join the files of each curve, convert them, and splice the curves."""
    groups: dict[tuple[str, str], list[Quotes]] = {}
    for quotes in files:
        groups.setdefault((quotes.curve, quotes.units), []).append(quotes)
    curves = [_joined(group, wanted) for group in groups.values()]
    years = _common_maturities(curves, wanted)
    spliced: dict[datetime.date, Floats] = {}
    for quotes in curves:
        days, figures = _complete_rows(quotes, _columns_needed(quotes, years), wanted)
        for day, rates in zip(days, _zero_rates(quotes, days, figures, years), strict=True):
            if day in spliced and wanted.prefer is None and np.abs(rates - spliced[day]).max() > 1e-10:
                raise FileError(
                    f"{quotes.place} and an earlier file give different curves for {day}; "
                    "use --prefer first or --prefer last."
                )
            if day not in spliced or wanted.prefer == "last":
                spliced[day] = rates
    if not spliced:
        raise FileError("The files hold no curve in these dates; check --from and --to.")
    if len({quotes.curve for quotes in curves}) > 1:
        warn("Different curves were spliced; the step between them will count as a move of rates.")
    days_array = np.array(list(spliced), dtype="datetime64[D]")
    history = CurveHistory.of(days_array, years, np.round(list(spliced.values()), 10) + 0.0)
    _warn_of_gaps_and_jumps(history)
    return history


def _joined(files: list[Quotes], wanted: CurveOptions) -> Quotes:
    place = files[0].place if len(files) == 1 else f"{files[0].place} (with {len(files) - 1} more)"
    joined = replace(files[0], place=place, columns={})
    first, last = wanted.start_date or datetime.date.min, wanted.end_date or datetime.date.max
    for quotes in files:
        for column, values in quotes.columns.items():
            known = joined.columns.setdefault(column, {})
            for day, value in values.items():
                if first <= day <= last and known.setdefault(day, value) != value:
                    if wanted.prefer is None:
                        raise FileError(
                            f"{quotes.place} and an earlier file differ at {label(column)} on {day}; "
                            "use --prefer first or --prefer last."
                        )
                    known[day] = value if wanted.prefer == "last" else known[day]
    return joined


def _own_maturities(quotes: Quotes) -> list[float]:
    """None at all for a curve that is given by its parameters."""
    return sorted(column for column in quotes.columns if not isinstance(column, str))


def _common_maturities(curves: list[Quotes], wanted: CurveOptions) -> list[float]:
    if wanted.maturities:
        return sorted(set(map(rounded_years, wanted.maturities)))
    offered = [set(own) for quotes in curves if (own := _own_maturities(quotes))]
    common = set.intersection(*offered) if offered else set(SVENSSON_MATURITIES)
    if not common:
        raise FileError("The files' curves have no maturity in common.")
    if left_out := sorted(set().union(*offered) - common):
        warn(f"These maturities are left out, as not every curve has them: {listed(map(tenor, left_out), 'and')}.")
    return sorted(common)


def _columns_needed(quotes: Quotes, years: list[float]) -> Sequence[Column]:
    own = _own_maturities(quotes)
    needed: Sequence[Column] = SVENSSON if not own else own if quotes.par else years
    missing = [label(column) for column in needed if column not in quotes.columns]
    if missing:
        remedy = f"it has {listed(map(tenor, own), 'and')}" if own else "give all six parameters together"
        raise FileError(f"{quotes.place} lacks {listed(missing, 'and')}; {remedy}.")
    return needed


def _complete_rows(
    quotes: Quotes, columns: Sequence[Column], wanted: CurveOptions
) -> tuple[list[datetime.date], Floats]:
    series = [quotes.columns[column] for column in columns]
    seen = set().union(*series)
    if len(seen) > MAX_CURVES or len(columns) > MAX_MATURITIES or len(seen) * len(columns) > MAX_TABLE_CELLS:
        raise FileError(
            f"{quotes.place} has {len(seen):,} dates and {len(columns):,} maturities; the limits are "
            f"{MAX_CURVES:,}, {MAX_MATURITIES:,} and {MAX_TABLE_CELLS:,} rates. Use --from, --to or --maturities."
        )
    days = sorted(seen.intersection(*series))
    if dropped := sorted(seen.difference(days)):
        sparsest = label(min(columns, key=lambda column: len(quotes.columns[column])))
        gaps = f"{len(dropped):,} of {len(seen):,} dates lack a figure, first {dropped[0]}, most often {sparsest}"
        if not days or (len(dropped) > _MOST_DROPPED * len(seen) and not wanted.drop_incomplete):
            raise FileError(
                f"In {quotes.place}, {gaps}. Give xlsolv curves fewer --maturities, other dates with --from and "
                "--to, or --drop-incomplete."
            )
        warn(f"In {quotes.place}, {gaps}; they are left out.")
    return days, np.array([[values[day] for values in series] for day in days]).reshape(len(days), len(columns))


def _zero_rates(quotes: Quotes, days: list[datetime.date], figures: Floats, years: list[float]) -> Floats:
    own, frequency = _own_maturities(quotes), COMPOUNDINGS[quotes.compounding]
    if not days:
        return figures
    if not own and (figures[:, 4:] <= 0).any():
        raise FileError(f"{quotes.place} has a tau of zero or less on {days[np.nonzero(figures[:, 4:] <= 0)[0][0]]}.")
    with np.errstate(all="ignore"):
        rates = (figures if own else svensson_rates(figures, np.array(years))) / UNITS[quotes.units]
    absurd = ~((rates >= -0.1) & (rates <= 0.4))
    if absurd.any():
        row, column = np.argwhere(absurd)[0]
        raise FileError(
            f"{quotes.place} gives a rate of {rates[row, column] * 100:.4g}% on {days[row]}, read in "
            f"{quotes.units}; check that figure, --units and --decimal."
        )
    if not quotes.par:
        return np.expm1(frequency * np.log1p(rates / frequency) if frequency else rates)
    if not (own and frequency):
        raise FileError("--par needs a table of par rates, and the --compounding of their coupons: not continuous.")
    try:
        return bootstrap(rates, own, years, frequency)
    except XlsolvError as error:
        raise FileError(f"{quotes.place} cannot be bootstrapped: {error}") from None


def _warn_of_gaps_and_jumps(history: CurveHistory) -> None:
    days = np.diff(history.dates).astype(int)
    if days.size and days.max() > max(MAX_CURVE_AGE_DAYS, 2 * np.median(days)):
        warn(f"There is no curve from {history.dates[days.argmax()]} until {history.dates[days.argmax() + 1]}.")
    moves = np.abs(np.diff(history.rates, axis=0)) * (days <= MAX_CURVE_AGE_DAYS)[:, None]
    if moves.size and moves.max() > _LARGEST_MOVE:
        row, column = np.unravel_index(moves.argmax(), moves.shape)
        warn(
            f"The {tenor(history.maturities[column])} rate moves by {moves.max() * 100:.1f} points on "
            f"{history.dates[row + 1]}; check for a typing error or a change of units."
        )
