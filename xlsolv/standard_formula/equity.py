"""Equity risk, Articles 168 to 172."""

from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..checks import number, positive
from ..errors import DomainError
from ..inputs.records import Vocabulary, read_records
from ..rules import market
from .breakdown import Breakdown
from .editions import edition_of

TYPES = Vocabulary(market.EQUITY_SHOCKS, {"1": "type 1", "2": "type 2"}, endings=(" equity", " equities"))
TREATMENTS = Vocabulary(("standard", "strategic", "long-term", "duration-based"))


def equity_risk(holdings: Any, rules: Any, adjustment: float) -> Breakdown:
    """The capital for equity risk, with the loss on each type. Columns: value, type, [treatment].

    >>> round(equity_risk({"value": [100], "type": ["type 1"]}, "2015", 0.02).total, 6)
    41.0
    """
    edition, adjustment = edition_of(rules), number(adjustment, "adjustment")
    corridor = market.ADJUSTMENT_CORRIDOR[edition]
    if abs(adjustment) > corridor + 1e-12:
        raise DomainError(
            f"adjustment is {adjustment:g}, but the {edition} rules keep it within ±{corridor:.0%} (Article 172); "
            "give a decimal, such as 0.025 for 2.5%."
        )
    table = read_records(holdings, "holdings", ("value", "type"), ("treatment",))
    types = table.words("type", TYPES)
    standard = np.array([shock + share * adjustment for shock, share in market.EQUITY_SHOCKS.values()])
    is_standard = table.words("treatment", TREATMENTS).are("standard")
    shocks = np.where(is_standard, standard[types.codes], market.REDUCED_EQUITY_SHOCK)
    losses = types.sums(table.amounts("value") * shocks)
    return Breakdown.of(types.names, losses, aggregate([losses[0], losses[1:].sum()], market.EQUITY_CORRELATION))


def symmetric_adjustment(current: float, average: float, rules: Any) -> Breakdown:
    """The symmetric adjustment, from the equity index and its average over the last 36 months."""
    corridor = market.ADJUSTMENT_CORRIDOR[edition_of(rules)]
    current, average = (number(positive(*level), level[1]) for level in ((current, "current"), (average, "average")))
    raw = market.ADJUSTMENT_SHARE * ((current - average) / average - market.ADJUSTMENT_EXPECTED_RETURN)
    return Breakdown({"before the corridor": raw, "adjustment": min(max(raw, -corridor), corridor)})
