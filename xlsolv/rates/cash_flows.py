"""Fixed cash flows, with the spread and the rating of each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, finite, number, within_limit
from ..errors import DomainError, InputError
from ..inputs import one_cell
from ..inputs.columns import without_total_row
from ..inputs.curves import aligned, decimal_rates, in_years
from ..inputs.names import choice, name_key
from ..inputs.tables import read_table
from ..inputs.words import is_total
from ..rules.interest import SPREAD_SHOCKS

MAX_CASH_FLOWS = 100_000
NO_SPREAD_RISK = "none"
TIME_HEADINGS = ("time", "year", "years", "term", "maturity")
_AMOUNT_HEADINGS = ("amount", "cash flow", "cash flows", "payment")
_LOSS_BY_RATING = {**SPREAD_SHOCKS, **dict.fromkeys(("CCC", "CC", "C"), SPREAD_SHOCKS["B"]), NO_SPREAD_RISK: 0.0}
_CALENDAR_YEARS = 1900, 2300


def spread_shock(rating: Any, name: str = "rating") -> float:
    """The loss per year of maturity, from a rating of the paper's Table 2 or as a decimal."""
    if isinstance(rating, str):
        return _LOSS_BY_RATING[choice(rating.rstrip("+-"), _LOSS_BY_RATING, name)]
    shock = number(rating, name)
    if not 0 <= shock < 0.5:
        raise DomainError(f'{name} is {shock:g}; give a rating such as "A", or a decimal such as 0.014.')
    return shock


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Amounts due after `times` years, each discounted at the zero rate plus its spread."""

    times: Floats
    amounts: Floats
    spreads: Floats
    spread_shocks: Floats

    @classmethod
    def of(
        cls, times: Any, amounts: Any, spreads: Any = 0.0, ratings: Any = NO_SPREAD_RISK, name: str = "cash flows"
    ) -> "CashFlows":
        """Check cash flows. `spreads` and `ratings` have one value for all, or one for each."""
        times, amounts, spreads, ratings = aligned(name, times, amounts, spreads, ratings)
        years = _years_from_now(times, f"The time column of {name}")
        within_limit(len(years), MAX_CASH_FLOWS, name, "cash flows")
        due = finite(amounts, f"The amount column of {name}").ravel()
        extra = decimal_rates(spreads, f"The spread column of {name}").ravel()
        shocks = np.array([spread_shock(rating) for rating in np.asarray(ratings, dtype=object).ravel()])
        if len(due) != len(years) or not {len(extra), len(shocks)} <= {1, len(years)}:
            raise InputError(f"{name} needs an amount for each time, and one spread and rating for all or for each.")
        return cls(years, due, np.broadcast_to(extra, years.shape), np.broadcast_to(shocks, years.shape))


def _years_from_now(times: Any, name: str) -> Floats:
    given = np.asarray(times)
    if given.size and given.dtype.kind in "iuf" and _CALENDAR_YEARS[0] <= given.max() <= _CALENDAR_YEARS[1]:
        raise InputError(
            f"{name} holds {given.max():g}, which looks like a calendar year. Give the number of years from the "
            "valuation date to each payment, such as 0.5, 1.5 and 2.5."
        )
    return in_years(times, name, or_zero=True).ravel()


def _rating(cell: Any, place: str) -> float:
    return spread_shock(cell.strip() if one_cell.is_label(cell) else one_cell.number(cell, place), place)


def as_cash_flows(value: Any, name: str) -> CashFlows:
    """CashFlows, or a table of time, amount, spread and rating: under a header in any order, or else in this order."""
    if isinstance(value, CashFlows):
        return value
    if hasattr(value, "columns") and name_key(str(value.index.name)) in TIME_HEADINGS:
        value = value.reset_index()
    table = read_table(value, name, has_header=None)
    width = len(table.rows[0])
    if table.header:
        table.refuse_other_columns((*TIME_HEADINGS, *_AMOUNT_HEADINGS, "spread", "rating", "name"))
        time, amount = table.require(*TIME_HEADINGS), table.require(*_AMOUNT_HEADINGS)
        spread, rating = table.find("spread"), table.find("rating")
    elif 2 <= width <= 4:
        time, amount, spread, rating = 0, 1, 2 if width > 2 else None, 3 if width > 3 else None
    else:
        raise InputError(f"{name} needs one cash flow per row: time and amount, then spread and rating if any.")
    # A bond may well be called "Total SE", so the names count as labels only where one is plainly a total.
    names = table.find("name")
    labels = [time, names] if names is not None and any(map(is_total, table.cells(names))) else [time]
    table = without_total_row(table, labels, adding=[amount])
    return CashFlows.of(
        table.column(time, one_cell.maturity),
        table.column(amount, one_cell.number),
        0.0 if spread is None else table.column(spread, one_cell.number),
        NO_SPREAD_RISK if rating is None else table.column(rating, _rating),
        name,
    )
