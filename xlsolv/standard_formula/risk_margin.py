"""The risk margin, Articles 37 to 39."""

from typing import Any

import numpy as np

from ..errors import DomainError, InputError
from ..inputs.curves import decimal_rates
from ..inputs.records import read_records
from ..rules.capital import COST_OF_CAPITAL, RISK_MARGIN_DECAY, RISK_MARGIN_LEAST_WEIGHT
from .breakdown import Breakdown
from .editions import edition_of


def risk_margin(projection: Any, rules: Any) -> Breakdown:
    """The risk margin, with each year's part. Columns: year, scr, rate. Year t takes the spot rate for t + 1 years."""
    edition = edition_of(rules)
    table = read_records(projection, "projection", ("year", "scr", "rate"), amount="scr")
    years, capitals, rates = table.amounts("year"), table.amounts("scr"), table.numbers("rate")
    order = np.argsort(years, kind="stable")
    misplaced = np.zeros(len(years), dtype=bool)
    misplaced[order[years[order] != np.arange(len(years))][:1]] = True
    table.refuse(misplaced, "year", "; the years must run 0, 1, 2 and so on, each once and without gaps", InputError)
    try:
        decimal_rates(rates, "The rate column of projection")
    except DomainError:
        table.refuse(np.abs(rates) == np.abs(rates).max(), "rate", "; give a decimal, such as 0.03 for 3%", DomainError)
    weights = np.maximum(RISK_MARGIN_DECAY[edition] ** years, RISK_MARGIN_LEAST_WEIGHT)
    costs = (COST_OF_CAPITAL[edition] * weights * capitals / (1 + rates) ** (years + 1))[order]
    return Breakdown.of((f"year {year}" for year in range(len(years))), costs, costs.sum())
