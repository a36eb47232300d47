"""Risk factors: tables of them, and their extraction from the prices of real-world scenarios."""

from typing import Any

import numpy as np

from ..checks import Floats, finite, within_limit
from ..distributions.nig import NIG
from ..errors import DomainError, InputError, warn
from ..inputs.names import index_by_name, name_key
from ..inputs.risks import Risks, as_risks, paired, without_totals
from ..inputs.rows import in_row_order, row_index

MAX_SCENARIOS = 1_000_000
MAX_FACTORS = 100


def as_factors(factors: Any, name: str) -> Risks:
    """A table with one scenario per row and one factor per column, from an array, a DataFrame or a dict of columns."""
    if isinstance(factors, dict):
        columns = [as_values(column, f'{name}, "{key}",') for key, column in factors.items()]
        factors = Risks(finite(columns, name).T, tuple(map(str, factors)))
    table = without_totals(as_risks(factors, name, scenarios=True, additive=False), name, additive=False)
    if table.values.ndim != 2:
        raise InputError(f"{name} must be a table, with one scenario per row and one factor per column.")
    row_index(table, name)
    within_limit(len(table.values), MAX_SCENARIOS, name, "scenarios")
    within_limit(table.count, MAX_FACTORS, name, "factors")
    index_by_name(table.names or (), name)
    for factor in table.names or ():
        if name_key(factor) in ("scenario", "norm"):
            raise InputError(f'{name} has a column "{factor}", which is not a risk factor; leave it out.')
    return table


def factor_names(factors: Risks) -> tuple[str, ...]:
    """The factors' own names, or X1, X2 and so on."""
    return factors.names or tuple(f"X{number}" for number in range(1, factors.count + 1))


def in_order_of(first: Risks, second: Risks, first_name: str, second_name: str) -> tuple[Risks, Risks]:
    """Two tables of the same factors, with the first's order and names from either."""
    if first.count != second.count:
        raise InputError(
            f"{first_name} has {first.count} factors but {second_name} has {second.count}; give the same columns."
        )
    first, values = paired(first, second, first_name, second_name)
    return first, Risks(values, first.names, index=second.index)


def as_values(values: Any, name: str, factors: Risks | None = None, factors_name: str = "factors") -> Floats:
    """One value per scenario, and as many as `factors` has rows."""
    array, index = finite(values, name), row_index(values, name)
    if sum(length > 1 for length in array.shape) > 1 or not array.size:
        raise InputError(f"{name} must be one row or one column of numbers.")
    within_limit(array.size, MAX_SCENARIOS, name, "scenarios")
    if factors is not None and array.size != len(factors.values):
        raise InputError(
            f"{name} has {array.size:,} values but {factors_name} has {len(factors.values):,} rows; "
            "give one value per row."
        )
    return in_row_order(array.ravel(), index, factors.index if factors else None, name, factors_name)


def require_varying(factors: Risks, name: str) -> None:
    """A constant column has no correlation and no quantile."""
    for factor, column in zip(factor_names(factors), factors.values.T, strict=True):
        if np.ptp(column) <= 1e-14 * np.abs(column).max():
            raise DomainError(f'{name} has the same value in every row of "{factor}"; leave that column out.')


def warn_unless_centred(factors: Risks, name: str) -> None:
    """A stand-alone capital sets the other factors to zero, which means nothing for a price or a row number."""
    for factor, column in zip(factor_names(factors), factors.values.T, strict=True):
        if abs(column.mean()) > 0.5 * column.std():
            warn(
                f'In {name}, "{factor}" has mean {column.mean():.4g} and standard deviation {column.std():.4g}. '
                "The method treats zero as no shock: centre this factor, unless zero is its base case."
            )


def pearson(columns: Floats) -> Floats:
    """The correlations of the columns. A constant column has none."""
    centred = np.where(np.ptp(columns, axis=0) > 0, columns - columns.mean(axis=0), 0)
    lengths = np.linalg.norm(centred, axis=0)
    unit = centred / np.where(lengths > 0, lengths, 1)
    corr: Floats = np.clip(unit.T @ unit, -1, 1)
    np.fill_diagonal(corr, 1.0)
    return corr


def equity_factor(prices: Any) -> Floats:
    """The log-return of an index at year one, standardised by the moments of its maximum-likelihood NIG.

    The opening price cancels, so levels and gross returns give the same factor.
    """
    returns = _logarithms(as_values(prices, "prices")[:, None])[:, 0]
    law = NIG.fit(returns)
    return (returns - law.mean) / law.sd


def zero_coupon_factor(prices: Any) -> Floats:
    """The mean over maturities (columns) of the standardised log-returns of zero-coupon prices at year one.

    It is rescaled to unit variance, and is low where rates rose. The opening prices cancel.
    """
    table = finite(prices, "prices")
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or len(table) < 3 or not table.size:
        raise InputError("prices must have one scenario per row, at least three of them, and one maturity per column.")
    within_limit(len(table), MAX_SCENARIOS, "prices", "scenarios")
    returns = _logarithms(table)
    distance = np.abs(returns[0] - np.median(returns[1:], axis=0))
    if len(table) > 20 and (distance > 2 * np.ptp(returns[1:], axis=0)).any():
        raise InputError("The first row of prices is unlike all the others. If it holds the maturities, leave it out.")
    average = ((returns - returns.mean(axis=0)) / returns.std(axis=0, ddof=1)).mean(axis=1)
    if average.std() < 1e-8:
        raise DomainError("The maturities in prices move against each other and cancel; give each its own factor.")
    factor: Floats = average / average.std(ddof=1)
    return factor


def _logarithms(prices: Floats) -> Floats:
    if prices.min() <= 0:
        row, column = np.argwhere(prices <= 0)[0]
        raise DomainError(
            f"prices is {prices[row, column]:g} in scenario {row + 1}, column {column + 1}; give prices above zero, "
            "not rates or returns."
        )
    constant = np.ptp(prices, axis=0) == 0
    if constant.any():
        raise DomainError(f"prices has the same value in every row of column {constant.argmax() + 1}; leave it out.")
    return np.log(prices)
