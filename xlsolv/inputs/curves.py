"""Rates and their maturities: annually compounded decimals, whose last axis runs over the maturities."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..checks import Floats, finite, positive, within_limit
from ..errors import DomainError, InputError, NotFoundError, warn
from ..lazy import pandas
from . import one_cell
from .risks import Risks
from .rows import row_index

MAX_MATURITY = 150.0
MAX_MATURITIES = 2_000
MAX_RATES = 10_000_000
LOWEST_RATE, HIGHEST_RATE = -0.1, 0.5


def decimal_rates(rates: Any, name: str = "rates") -> Floats:
    """Rates as decimals. Above 50% or below -10% they are taken to be in per cent, and refused."""
    values = finite(rates, name)
    in_percent = (values > HIGHEST_RATE) | (values < LOWEST_RATE)
    if in_percent.any():
        rate = values.flat[in_percent.argmax()]
        raise DomainError(
            f"{name} holds {rate:g}, so it seems to be in per cent; give decimals ({rate / 100:g} for {rate:g}%)."
        )
    if (values > 0.2).any():
        warn(f"{name} holds {values.max():g}, which is read as {values.max():.0%}. Is it in per cent?")
    return values


def in_years(maturities: Any, name: str = "maturities", *, or_zero: bool = False) -> Floats:
    """Years or tenors as years. The limit also catches months, days and dates that are given for years."""
    maturities = _figures(maturities)
    cells = maturities if isinstance(maturities, np.ndarray) else np.asarray(maturities, dtype=object)
    if cells.dtype.kind in "OU" and any(isinstance(cell, str) for cell in cells.flat):
        maturities = np.reshape([one_cell.maturity(cell, name) for cell in cells.flat], cells.shape)
    years = positive(maturities, name, or_zero=or_zero)
    if not years.size:
        raise InputError(f"{name} is empty; give at least one maturity.")
    if years.max() > MAX_MATURITY:
        raise DomainError(f"{name} holds {years.max():g}; give years, up to {MAX_MATURITY:g}.")
    return years


def rates_and_years(rates: Any, maturities: Any, name: str = "rates") -> tuple[Floats, Floats]:
    """One curve, or one curve per row, and the maturity of each rate."""
    row_index(rates, name)  # refuses a row of totals or averages
    values, years = np.atleast_1d(decimal_rates(_figures(rates), name)), maturities_of(rates, maturities, name)
    if values.shape[-1] != len(years):
        raise InputError(
            f"{name} has {values.shape[-1]} values and maturities has {len(years)}; give the same number of each."
        )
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


def tenor_index(years: Any) -> Any:
    """Maturities as pandas labels."""
    return pandas.Index(list(map(tenor, np.ravel(years))), name="maturity")


def maturities_of(rates: Any, maturities: Any, name: str = "rates") -> Floats:
    """The maturity of each rate: by its label where the labels are tenors, else by position."""
    years, labels = in_years(maturities).ravel(), labels_of(rates)
    if len(labels) != len(years):
        return years
    whole_numbers = all(isinstance(label, (int, np.integer)) for label in labels)
    if whole_numbers or not any(map(_is_tenor, labels)):
        # Whole numbers may be the row numbers of a DataFrame, so they count as years only if they are the maturities.
        if (order := _order(labels, labels_of(maturities))) is not None:
            return years[order]
        if not whole_numbers or sorted(labels) != sorted(years):
            return years
    labelled = np.array([one_cell.maturity(label, f"A label of {name}") for label in labels])
    for label_year, year in zip(np.sort(labelled), np.sort(years), strict=True):
        # A month may be typed as 0.0833.
        if abs(label_year - year) > 1e-3:
            raise NotFoundError(
                f"The labels of {name} are not the maturities: in rising order they have {label_year:g} years where "
                f"maturities has {year:g}. Make them agree, or leave the labels out."
            )
    return np.sort(years)[labelled.argsort().argsort()]


def labels_of(values: Any) -> list[Any]:
    """The labels of a range, a dict or a Series, or the columns of a DataFrame. Other values have none."""
    if isinstance(values, Risks):
        return list(values.names or getattr(values, "numbering", ()))
    if isinstance(values, Mapping):
        return list(values)
    return list(values.axes[-1]) if hasattr(values, "axes") else []


def aligned(name: str, times: Any, *columns: Any) -> list[Any]:
    """`times` and the columns that go with it, each put in the order of `times` if its labels say how."""
    ordered = [_figures(times)]
    for column in columns:
        labels, figures = labels_of(column), _figures(column)
        order = _order(labels_of(times), labels)
        if order is None and labels and all(isinstance(label, str) for label in labels):
            if all(map(_is_tenor, labels)):
                order = _order(in_years(times, name, or_zero=True).ravel().tolist(), in_years(labels, name).tolist())
                if order is None:
                    raise NotFoundError(f"The labels of {name} are not its times; make them agree, or leave them out.")
            elif any(isinstance(label, str) for label in labels_of(times)) and labels != labels_of(times):
                raise NotFoundError(f"The columns of {name} have different labels; make them agree.")
        ordered.append(figures if order is None else np.asarray(figures, dtype=object)[..., order])
    return ordered


def _order(wanted: list[Any], labels: list[Any]) -> list[int] | None:
    """Where each of `wanted` is in `labels`, if both hold the same labels and their order is beyond doubt."""
    places = {label: place for place, label in enumerate(labels)}
    if labels and wanted == labels:
        return list(range(len(labels)))
    is_shuffle = labels and len(places) == len(labels) == len(wanted) and set(wanted) == set(places)
    return [places[label] for label in wanted] if is_shuffle else None


def _figures(values: Any) -> Any:
    if isinstance(values, Risks):
        return values.values
    return list(values.values()) if isinstance(values, Mapping) else values


def _is_tenor(label: Any) -> bool:
    with suppress(InputError):
        one_cell.maturity(label, "")
        return True
    return False
