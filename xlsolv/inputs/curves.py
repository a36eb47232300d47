"""Rates and their maturities: annually compounded decimals, whose last axis runs over the maturities."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..checks import Floats, finite, positive, within_limit
from ..errors import DomainError, InputError, NotFoundError, warn
from . import one_cell
from .risks import Risks

MAX_MATURITY = 150.0
MAX_MATURITIES = 2_000


def decimal_rates(rates: Any, name: str = "rates") -> Floats:
    """Rates as decimals. Above 50% or below -10% they are taken to be in per cent, and refused."""
    values = finite(rates, name)
    in_percent = (values > 0.5) | (values < -0.1)
    if in_percent.any():
        rate = values.flat[in_percent.argmax()]
        raise DomainError(
            f"{name} holds {rate:g}, so it seems to be in per cent; give decimals ({rate / 100:g} for {rate:g}%)."
        )
    if (values > 0.2).any():
        warn(f"{name} holds {values.max():g}, which is read as {values.max():.0%}. Is it in per cent?")
    return values


def in_years(maturities: Any, name: str = "maturities", *, or_zero: bool = False) -> Floats:
    """Maturities within the limit, which also catches months, days and dates given for years."""
    years = positive(maturities, name, or_zero=or_zero)
    if not years.size:
        raise InputError(f"{name} is empty; give at least one maturity.")
    if years.max() > MAX_MATURITY:
        raise DomainError(f"{name} holds {years.max():g}; give years, up to {MAX_MATURITY:g}.")
    return years


def rates_and_years(rates: Any, maturities: Any, name: str = "rates") -> tuple[Floats, Floats]:
    """One curve, or a curve a row, with its maturities in the order given."""
    values, years = np.atleast_1d(decimal_rates(rates, name)), in_years(maturities).ravel()
    if values.shape[-1] != len(years):
        raise InputError(f"{name} has {values.shape[-1]} values and maturities has {len(years)}; give as many of both.")
    return values, years


def sorted_curve(rates: Any, maturities: Any, name: str = "rates") -> tuple[Floats, Floats]:
    """As `rates_and_years`, with distinct maturities in rising order."""
    values, years = rates_and_years(rates, maturities, name)
    within_limit(len(years), MAX_MATURITIES, "maturities", "values")
    order = years.argsort()
    repeated = years[order][1:][np.diff(years[order]) < 1e-9]
    if repeated.size:
        raise InputError(f"maturities has {repeated[0]:g} twice; keep one.")
    return values[..., order], years[order]


def tenor(years: float) -> str:
    """A maturity as a heading: "3M", "10Y" or "0.1Y"."""
    months = round(years * 12)
    return f"{months}M" if months % 12 and abs(years * 12 - months) < 1e-9 else f"{years:.12g}Y"


def maturities_of(rates: Risks, maturities: Risks, name: str = "rates") -> Floats:
    """The maturity of each rate: by its label where the labels are tenors, else by position."""
    if not any(map(_is_tenor, rates.names or ())) or rates.count != maturities.count:
        return maturities.values
    years = np.array([one_cell.maturity(label, f"A label of {name}") for label in rates.names or ()])
    for label_year, year in zip(np.sort(years), np.sort(maturities.values), strict=True):
        # A month may be typed as 0.0833.
        if abs(label_year - year) > 1e-3:
            raise NotFoundError(
                f"The labels of {name} are not the maturities: in rising order they have {label_year:g} years where "
                f"maturities has {year:g}. Make them agree, or leave the labels out."
            )
    return np.sort(maturities.values)[years.argsort().argsort()]


def _is_tenor(label: str) -> bool:
    with suppress(InputError):
        one_cell.maturity(label, "")
        return True
    return False
