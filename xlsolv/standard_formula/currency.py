"""Currency risk, Article 188."""

from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..inputs import one_cell
from ..inputs.records import read_records
from ..rules.market import CURRENCY_SHOCK, PEGGED_SHOCKS
from .breakdown import Breakdown
from .editions import edition_of


def currency_risk(positions: Any, rules: Any, local: str = "EUR") -> Breakdown:
    """The capital for currency risk, with each currency's part. Columns: currency, assets, liabilities."""
    edition_of(rules)
    local = currency_code(local, "The local currency")
    table = read_records(positions, "positions", ("currency", "assets", "liabilities"), amount="assets")
    currencies = table.names("currency", currency_code)
    liabilities = table.numbers("liabilities")
    if (liabilities < 0).any() and not (liabilities > 0).any():
        warn("positions has only negative liabilities, which add to the assets; enter amounts owed as positive.")
    net = currencies.sums(table.amounts("assets") - liabilities)
    losses = np.abs(net) * [currency_shock(currency, local) for currency in currencies.names]
    return Breakdown.of(currencies.names, losses, losses.sum())


def currency_shock(currency: str, local: str) -> float:
    """The rise or fall of a currency against the local one."""
    if currency == local:
        return 0.0
    return PEGGED_SHOCKS.get((local, currency)) or PEGGED_SHOCKS.get((currency, local), CURRENCY_SHOCK)


def currency_code(cell: Any, place: str) -> str:
    """Codes only: otherwise "euro" would be charged as a currency other than "EUR"."""
    code = one_cell.text(cell, place).upper()
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise InputError(f'{place} is {one_cell.shown(cell)}; give a three-letter currency code, such as "USD".')
    return code
