"""Zero rates from par swap rates."""

from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError, for_caller
from ..inputs.curves import in_years, maturities_of, sorted_curve, tenor
from ..lazy import interpolate
from .curve import log_growth


def bootstrap(par_rates: Any, maturities: Any, targets: Any = None, payments_a_year: int = 1) -> Floats:
    """Annually compounded zero rates at `targets`, by default the swaps' own maturities.

    Missing par rates come from a natural cubic spline. A maturity before the first coupon is a deposit at
    simple interest. Coupons before the first swap, which must end within a year, are discounted at that swap's own
    yield. Between payment dates the forward rate is constant. `par_rates` may hold one curve per row.
    """
    rates, years = sorted_curve(par_rates, maturities, "par_rates")
    asked = maturities_of(par_rates, maturities) if targets is None else in_years(targets, "targets").ravel()
    if asked.max() > years[-1]:
        raise DomainError(
            f"targets holds {asked.max():g}, beyond the last swap at {years[-1]:g} years; "
            f"extend the zero rates with {for_caller('IR_SMITH_WILSON', 'smith_wilson')}."
        )
    if payments_a_year not in (1, 2, 4, 12):
        raise DomainError(f"payments_a_year is {payments_a_year}; give 1, 2, 4 or 12.")
    period = 1 / payments_a_year
    deposits = years < period - 1e-9
    coupon_dates, par = _par_at_coupon_dates(rates[..., ~deposits], years[~deposits], period)
    discounts, annuity = np.empty_like(par), np.zeros(par.shape[:-1])
    for payment in range(len(coupon_dates)):
        coupon = par[..., payment] * period
        discounts[..., payment] = (1 - coupon * annuity) / (1 + coupon)
        annuity = annuity + discounts[..., payment]
    if (discounts <= 0).any():
        first = coupon_dates[np.nonzero(discounts <= 0)[-1].min()]
        raise DomainError(f"par_rates imply a negative discount factor at {first:g} years; check the rates near it.")
    knots = np.concatenate([years[deposits], coupon_dates])
    discounts = np.concatenate([1 / (1 + rates[..., deposits] * years[deposits]), discounts], axis=-1)
    return np.expm1(log_growth(discounts ** (-1 / knots) - 1, knots, asked) / asked)


def _par_at_coupon_dates(rates: Floats, years: Floats, period: float) -> tuple[Floats, Floats]:
    if not years.size:
        return years, rates
    payments = np.round(years / period)
    broken = np.abs(years / period - payments) > 1e-9
    if broken.any():
        raise DomainError(
            f"maturities holds {years[broken][0]:g}; a swap must end on a coupon date, a multiple of {tenor(period)}."
        )
    if years[0] > 1 + 1e-9:
        raise DomainError(
            f"maturities lacks 1Y: its first swap is at {years[0]:g} years, so the bootstrap cannot start."
        )
    dates = np.arange(1, payments[-1] + 1) * period
    if len(dates) == len(years):
        return dates, rates
    if len(years) == 1:
        return dates, np.repeat(rates, len(dates), axis=-1)
    # Equal par rates up to the first swap are the same as discounting its coupons at its own yield.
    return dates, interpolate.CubicSpline(years, rates, axis=-1, bc_type="natural")(np.maximum(dates, years[0]))
