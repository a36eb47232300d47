"""Eligible own funds, Article 82."""

from typing import Any

import numpy as np

from ..checks import number, positive
from ..errors import DomainError, warn
from ..inputs.names import choice
from ..inputs.records import Groups, Records, Vocabulary, read_records
from ..inputs.totals import LABELLED
from ..rules.capital import LOWER_TIER_LIMITS, RESTRICTED_TIER_1_LIMIT
from .breakdown import Breakdown
from .editions import edition_of

TIERS = Vocabulary(
    ("tier 1", "restricted tier 1", "tier 2", "tier 3", "ancillary tier 2", "ancillary tier 3"),
    {
        "1": "tier 1",
        "2": "tier 2",
        "3": "tier 3",
        "unrestricted tier 1": "tier 1",
        "tier 1 unrestricted": "tier 1",
        "tier 1 restricted": "restricted tier 1",
    },
)


def eligible_own_funds(funds: Any, rules: Any, capital: float, requirement: str = "SCR") -> Breakdown:
    """The own funds that may cover the SCR or the MCR, with each tier's part and the ratio. Columns: tier, amount.

    As in template S.23.01, the lines "tier 2" and "tier 3" include their ancillary funds, which are counted last.
    """
    edition_of(rules)
    requirement = choice(requirement, LOWER_TIER_LIMITS, "requirement")
    capital = number(positive(capital, "capital"), "capital")
    table = read_records(funds, "funds", ("tier", "amount"), amount="amount")
    tiers, amounts = table.words("tier", TIERS), table.numbers("amount")
    advice = "; only unrestricted tier 1 may be negative"
    table.refuse((amounts < 0) & ~tiers.are("tier 1"), "amount", advice, DomainError)
    _refuse_all_of_tier_1(table, tiers)
    unrestricted, restricted, basic_2, basic_3, ancillary_2, ancillary_3 = tiers.sums(amounts).tolist()
    if requirement == "MCR":
        ancillary_2 = ancillary_3 = 0.0
    lower_share, tier_3_share = LOWER_TIER_LIMITS[requirement]

    eligible_restricted = min(
        restricted, max(unrestricted, 0) * RESTRICTED_TIER_1_LIMIT / (1 - RESTRICTED_TIER_1_LIMIT)
    )
    # The excess is tier 2, by guideline 20 of EIOPA's guidelines on the classification of own funds.
    basic_2 += restricted - eligible_restricted
    tier_2 = min(basic_2 + ancillary_2, lower_share * capital)
    tier_3 = min(basic_3 + ancillary_3, tier_3_share * capital, lower_share * capital - tier_2)
    tier_1 = unrestricted + eligible_restricted
    if tier_1 < (1 - lower_share) * capital:
        warn(f"Tier 1 is under {1 - lower_share:.0%} of the {requirement}, so Article 82 is not met.")
    total = tier_1 + tier_2 + tier_3
    eligible = (unrestricted, eligible_restricted, tier_2, tier_3, max(tier_2 - basic_2, 0), max(tier_3 - basic_3, 0))
    return Breakdown.of([*TIERS.words, "ratio"], [*eligible, total / capital], total)


def _refuse_all_of_tier_1(table: Records, tiers: Groups) -> None:
    """Reports print "Tier 1" above its unrestricted and restricted parts, so that it would count twice."""
    amounts = table.numbers("amount")
    says_unrestricted = table.converted("tier", lambda cell, _: "unrestricted" in str(cell).lower()) == 1
    is_plain = tiers.are("tier 1") & ~says_unrestricted
    parts = amounts[says_unrestricted | tiers.are("restricted tier 1")].sum()
    if amounts[says_unrestricted].any():
        problem = ", which is the sum of the unrestricted and restricted rows of tier 1; leave out this subtotal"
        table.refuse(is_plain & np.isclose(amounts, parts, rtol=LABELLED, atol=0), "amount", problem)
