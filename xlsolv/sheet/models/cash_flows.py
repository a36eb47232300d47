"""Tables of cash flows, and of spreads by date."""

import datetime
from typing import Any

from ...errors import InputError
from ...inputs import one_cell
from ...inputs.tables import read_table
from ...rates import CashFlows
from ...rates.solvency import NO_SPREAD_RISK, spread_shock

_CASH_FLOW_COLUMNS = ("time", "amount", "spread", "rating", "name")


def _rating(cell: Any, place: str) -> float:
    return spread_shock(cell.strip() if one_cell.is_label(cell) else one_cell.number(cell, place), place)


def read_cash_flows(value: Any, name: str) -> CashFlows:
    """Time, amount, spread and rating: under a header in any order, or without one in this order."""
    table = read_table(value, name, has_header=None)
    width = len(table.rows[0])
    if table.header:
        table.refuse_other_columns(_CASH_FLOW_COLUMNS)
        time, amount = table.require("time"), table.require("amount")
        spread, rating = table.find("spread"), table.find("rating")
    elif 2 <= width <= 4:
        time, amount, spread, rating = 0, 1, 2 if width > 2 else None, 3 if width > 3 else None
    else:
        raise InputError(f"{name} needs a cash flow a row: time and amount, then spread and rating if any.")
    return CashFlows.of(
        table.column(time, one_cell.maturity),
        table.column(amount, one_cell.number),
        0.0 if spread is None else table.column(spread, one_cell.number),
        NO_SPREAD_RISK if rating is None else table.column(rating, _rating),
        name,
    )


def read_spreads(value: Any, name: str) -> tuple[list[datetime.date], list[float]]:
    """Two columns: dates and spreads."""
    table = read_table(value, name, has_header=None)
    if len(table.rows[0]) != 2:
        raise InputError(f"{name} must have two columns: dates, and spreads as decimals.")
    return table.column(0, one_cell.date), table.column(1, one_cell.number)
