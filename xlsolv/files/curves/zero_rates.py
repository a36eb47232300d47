"""From files' figures to one history of annually compounded zero rates."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks import Floats, within_limit
from ...errors import FileError, XlsolvError, warn
from ...inputs.curves import HIGHEST_RATE, LOWEST_RATE, MAX_MATURITIES, in_years, tenor
from ...inputs.days import as_dates
from ...inputs.history import MAX_CURVE_AGE_DAYS, MAX_CURVES
from ...inputs.names import listed
from ...rates import CurveHistory, bootstrap
from ...rates.nelson_siegel import svensson_rates
from ..rows import MAX_TABLE_CELLS
from .quotes import COMPOUNDINGS, PLAIN_TABLE, SVENSSON, UNITS, Column, CurveOptions, Quotes, label, rounded_years

SVENSSON_MATURITIES = (0.25, 0.5, *range(1, 31))
_MOST_DROPPED = 0.05
_LARGEST_MOVE = 0.025
_HIGHEST_PLAUSIBLE = 2.0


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
    days = sorted(spliced)
    within_limit(len(days), MAX_CURVES, "The history", "dates")
    within_limit(len(years), MAX_MATURITIES, "The history", "maturities")
    # Not CurveHistory.of: the units are settled by now, so a high rate does not suggest per cent.
    rates = np.round([spliced[day] for day in days], 10) + 0.0
    history = CurveHistory(as_dates(days, "The history"), in_years(years), rates)
    if rates.max() > HIGHEST_RATE:
        warn(
            f"The rates reach {rates.max():.1%}. The worksheet functions refuse a rate above {HIGHEST_RATE:.0%}, "
            "because it looks like a figure in per cent."
        )
    _warn_of_gaps_and_jumps(history)
    return history


def _joined(files: list[Quotes], wanted: CurveOptions) -> Quotes:
    place = files[0].place if len(files) == 1 else f"{files[0].place} (with {len(files) - 1} more)"
    joined = replace(files[0], place=place, columns={}, longest_published={})
    first, last = wanted.start_date or datetime.date.min, wanted.end_date or datetime.date.max
    for quotes in files:
        joined.longest_published.update(quotes.longest_published)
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
    _fill_unused_decays(joined.columns)
    return joined


def _fill_unused_decays(columns: dict[Column, dict[datetime.date, float]]) -> None:
    """A decay whose betas are zero has no effect, and publishers leave it blank or write -999.99 or 0."""
    for tau, betas in (("tau1", ("beta1", "beta2")), ("tau2", ("beta3",))):
        unused = [day for day in columns.get(betas[0], {}) if all(columns.get(b, {}).get(day) == 0 for b in betas)]
        if unused:
            columns.setdefault(tau, {}).update(dict.fromkeys(unused, 1.0))


def _own_maturities(quotes: Quotes) -> list[float]:
    """Empty for a curve that is given by its parameters."""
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
    is_plain = quotes.curve == PLAIN_TABLE
    absurd = ~((rates >= LOWEST_RATE) & (rates <= (HIGHEST_RATE if is_plain else _HIGHEST_PLAUSIBLE)))
    if absurd.any():
        row, column = np.argwhere(absurd)[0]
        at = tenor((own if quotes.par and own else years)[column])
        remedy = ", --units and --decimal" if is_plain else ", or leave it out with --from, --to or --maturities"
        raise FileError(
            f"{quotes.place} gives a rate of {rates[row, column] * 100:.4g}% at {at} "
            f"on {days[row]}, read in {quotes.units}; check that figure{remedy}."
        )
    if not own and (short := [day for day in days if quotes.longest_published.get(day, np.inf) < years[-1]]):
        warn(
            f"{quotes.place} publishes no {tenor(years[-1])} rate on {len(short):,} dates up to {short[-1]}, so the "
            "long rates on those dates are extrapolated from the parameters. Use --from or --maturities to avoid that."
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
