"""The interest rate and spread SCR of fixed cash flows, and the solvency ratio through time: section 3.3."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, number, positive
from ..errors import CollectWarnings, DomainError, InputError, NotFoundError, warn
from ..frames import Tabular, date_index
from ..inputs.curves import decimal_rates, sorted_curve
from ..inputs.days import Dates, as_dates, date_labels, date_order, series_and_dates
from ..inputs.history import latest_rows
from .cash_flows import CashFlows, as_cash_flows
from .dampener import MODELS, DampenerModel, as_model, warn_of_papers_record, warn_of_wrong_sides
from .extrapolation import Extrapolation, as_extrapolation
from .stresses import Shifts, Stress, curve_shifts, down_correlation, history_for, history_shifts, named_stress

OPENING_RATIO = 3.0


@dataclass(frozen=True)
class Capital(Tabular):
    """Values, losses of net assets and the SCR: each a number for one curve, or an array through time."""

    assets: Floats
    liabilities: Floats
    down_loss: Floats
    up_loss: Floats
    spread_scr: Floats
    correlation: Floats

    _shown = ("assets", "liabilities", "down_loss", "up_loss", "interest_scr", "spread_scr", "correlation", "scr")

    @property
    def interest_scr(self) -> Floats:
        return np.maximum(np.maximum(self.down_loss, self.up_loss), 0)

    @property
    def scr(self) -> Floats:
        interest, spread = self.interest_scr, self.spread_scr
        return np.sqrt(interest**2 + spread**2 + 2 * self.correlation * interest * spread)


@dataclass(frozen=True)
class SolvencyPath(Tabular):
    """A company of constant maturities on each date. Its own funds move with its net assets."""

    dates: Dates
    capital: Capital
    own_funds: Floats

    @property
    def ratios(self) -> Floats:
        """Own funds over the SCR; NaN where the SCR is zero."""
        return self.own_funds / np.where(self.capital.scr > 0, self.capital.scr, np.nan)

    def to_frame(self) -> Any:
        """One date per row: the values, the SCR and its parts, the own funds and the solvency ratio."""
        table = self.capital.to_frame().assign(own_funds=self.own_funds, ratio=self.ratios)
        return table.set_axis(date_index(self.dates))


def interest_capital(
    assets: Any,
    liabilities: Any,
    rates: Any,
    maturities: Any,
    stress: Stress,
    ufr: Extrapolation | float | None = None,
) -> Capital:
    """The SCR on one curve: the worse of the two interest rate losses, aggregated with the paper's spread charge.

    `assets` and `liabilities` are CashFlows, or DataFrames with the columns time, amount, spread and rating.
    """
    assets, liabilities = as_cash_flows(assets, "assets"), as_cash_flows(liabilities, "liabilities")
    curve, times = sorted_curve(rates, maturities), np.concatenate([assets.times, liabilities.times])
    return _capital(assets, liabilities, curve_shifts(*curve, times, stress, as_extrapolation(ufr)), stress, 0.0)


def solvency_path(
    assets: Any,
    liabilities: Any,
    stress: Stress,
    history: Any = None,
    *,
    start_date: Any = None,
    end_date: Any = None,
    opening_funds: float | None = None,
    spreads: Any = None,
    ufr: Extrapolation | float | None = None,
) -> SolvencyPath:
    """The solvency ratio on each date of a history.

    Own funds open by default at three times the SCR under the paper's standard shock, whatever `stress` is,
    so that methods can be compared. `spreads` is a pair of dates and spreads, or a Series by date; they are
    added to those of the rated assets. Cash flows and `history` may be DataFrames.
    """
    assets, liabilities = as_cash_flows(assets, "assets"), as_cash_flows(liabilities, "liabilities")
    stress = named_stress(stress)
    curves, extrapolation = history_for(stress, history), as_extrapolation(ufr)
    asked, times = curves.rows_between(start_date, end_date), np.concatenate([assets.times, liabilities.times])
    rows, shifts = history_shifts(curves, asked, times, stress, extrapolation)
    dates = curves.dates[rows]
    if start_date is not None and len(rows) < len(asked):
        raise NotFoundError(f"The first date with a {stress} model is {dates[0]}; start then, or later.")
    if isinstance(stress, DampenerModel) or stress in MODELS:
        warn_of_papers_record(as_model(stress), dates)
    market_spreads = _market_spreads(spreads, dates, assets)
    capital = _capital(assets, liabilities, shifts, stress, market_spreads)
    if opening_funds is None:
        with CollectWarnings():
            standard = history_shifts(curves, rows[:1], times, "paper", extrapolation)[1]
            opening = _capital(assets, liabilities, standard, "paper", market_spreads[0])
        opening_funds = OPENING_RATIO * float(opening.scr[0])
    net_assets = capital.assets - capital.liabilities
    if (capital.scr == 0).any():
        warn(f"The SCR is zero on {(capital.scr == 0).sum()} dates, first on {dates[capital.scr == 0][0]}: no ratio.")
    return SolvencyPath(dates, capital, number(opening_funds, "opening_funds") + net_assets - net_assets[0])


def _market_spreads(spreads: Any, dates: Dates, assets: CashFlows) -> Floats:
    if spreads is None:
        return np.zeros((len(dates), 1))
    if (labelled := date_labels(spreads)) is not None:
        spreads = labelled, [value for _, value in spreads.items()]
    if not isinstance(spreads, (tuple, list)) or len(spreads) != 2:
        raise InputError("spreads must be a pair of dates and spreads, or a Series of spreads by date.")
    days, values = as_dates(spreads[0], "spreads").ravel(), decimal_rates(spreads[1], "spreads").ravel()
    if len(days) != len(values) or not len(days):
        raise InputError("spreads needs one spread for each of its dates.")
    if not assets.spread_shocks.any():
        raise InputError('spreads moves the rated assets, but there are none; give assets a "rating" column.')
    order = date_order(days, "spreads")
    rows = latest_rows(days[order], dates, "spreads", "A curve's date")
    return np.outer(values[order][rows], assets.spread_shocks > 0)


def _capital(assets: CashFlows, liabilities: CashFlows, shifts: Shifts, stress: Stress, market_spreads: Any) -> Capital:
    if liabilities.spread_shocks.any():
        raise InputError("liabilities has ratings, but spread risk is charged on assets alone; remove them.")
    held, owed = np.s_[..., : len(assets.times)], np.s_[..., len(assets.times) :]

    def present_values(rates: Floats) -> tuple[Floats, Floats]:
        growth = positive(1 + rates[held] + assets.spreads + market_spreads, "One plus a stressed rate")
        return (
            assets.amounts / growth**assets.times,
            liabilities.amounts / (1 + rates[owed] + liabilities.spreads) ** liabilities.times,
        )

    asset_values, liability_values = present_values(shifts.rates)

    def loss(shift: Floats) -> Floats:
        stressed_assets, stressed_liabilities = present_values(shifts.rates + shift)
        lost: Floats = (asset_values - stressed_assets).sum(-1) - (liability_values - stressed_liabilities).sum(-1)
        return lost

    down, up = loss(shifts.down), loss(shifts.up)
    at_risk = np.concatenate([flows.times * flows.amounts != 0 for flows in (assets, liabilities)])
    warn_of_wrong_sides((shifts.down * at_risk).max(-1), (shifts.up * at_risk).min(-1))
    if (liability_values.sum(-1) < 0).any():
        warn("liabilities has a negative value, so it counts as an asset; payments due are positive amounts.")
    # Equation 37 is linear in maturity, so a long bond of low rating would lose more than it is worth.
    spread_scr = np.maximum(asset_values @ np.minimum(assets.times * assets.spread_shocks, 1), 0)
    correlation = np.where(down > np.maximum(up, 0), down_correlation(stress), 0.0)
    return Capital(asset_values.sum(-1), liability_values.sum(-1), down, up, spread_scr, correlation)


@dataclass(frozen=True)
class RatioStatistics(Tabular):
    """The figures of Tables 6 and 8. `drawdown` is the largest fall from a peak to a later trough."""

    average: float
    minimum: float
    maximum: float
    range: float
    drawdown: float
    volatility: float

    _shown = ("average", "minimum", "maximum", "range", "drawdown", "volatility", "coefficient_of_variation")

    @property
    def coefficient_of_variation(self) -> float:
        """Volatility / average, which more capital does not lower. NaN unless the average is above zero."""
        return self.volatility / self.average if self.average > 0 else np.nan


def ratio_statistics(ratios: Any) -> RatioStatistics:
    """The statistics of solvency ratios in date order. The volatility is their sample standard deviation."""
    path, dates = series_and_dates(ratios, "ratios")
    if dates is not None:
        path = path[date_order(dates, "ratios")]
    if len(path) < 2:
        raise DomainError("ratios needs at least two values.")
    drawdown = np.max(np.maximum.accumulate(path) - path)
    return RatioStatistics(*map(float, (path.mean(), path.min(), path.max(), np.ptp(path), drawdown, path.std(ddof=1))))
