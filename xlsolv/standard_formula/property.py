"""Property risk, Article 174."""

from typing import Any

from ..inputs.records import read_records
from ..rules.market import PROPERTY_SHOCK
from .breakdown import Breakdown
from .editions import edition_of


def property_risk(holdings: Any, rules: Any) -> Breakdown:
    """The capital for property risk. Column: value."""
    edition_of(rules)
    value = float(read_records(holdings, "holdings", ("value",)).amounts("value").sum())
    return Breakdown({"value": value, "capital": PROPERTY_SHOCK * value})
