"""Operational risk, Article 204."""

from typing import Any

import numpy as np

from ..checks import number, positive
from ..errors import warn
from ..inputs.records import Vocabulary, read_records
from ..rules import capital as law
from .breakdown import Breakdown
from .editions import edition_of

BUSINESS = Vocabulary((*law.OPERATIONAL_RATES, "unit-linked"), {"SLT": "life", "NSLT": "non-life"})


def operational_risk(volumes: Any, rules: Any, bscr: float) -> Breakdown:
    """The capital for operational risk, with the charges on premiums and on provisions.

    Columns: business, earned, earned_prior, provisions, [expenses]. "life" excludes unit-linked business.
    """
    edition_of(rules)
    cap = law.OPERATIONAL_CAP * number(positive(bscr, "bscr", or_zero=True), "bscr")
    columns = ("earned", "earned_prior", "provisions")
    table = read_records(volumes, "volumes", ("business", *columns), ("expenses",), amount="earned")
    business = table.words("business", BUSINESS)
    is_linked, expenses = business.are("unit-linked"), table.amounts("expenses")
    table.warn_unused(~is_linked & (expenses > 0), "expenses", "only those of unit-linked business count")
    if is_linked.any() and np.isnan(table.numbers("expenses", np.nan)[is_linked]).all():
        warn("volumes has unit-linked business but no expenses for it, so that business bears no operational risk.")
    earned, prior, provisions = (business.sums(table.numbers(column, needed=~is_linked))[:-1] for column in columns)
    premium_rates, provision_rates = np.array(list(law.OPERATIONAL_RATES.values())).T
    on_premiums = premium_rates @ (earned + np.maximum(earned - law.OPERATIONAL_GROWTH * prior, 0))
    on_provisions = provision_rates @ np.maximum(provisions, 0)
    on_expenses = law.UNIT_LINKED_EXPENSE_RATE * expenses[is_linked].sum()
    return Breakdown.of(
        ("premiums", "provisions", "cap", "unit-linked"),
        (on_premiums, on_provisions, cap, on_expenses),
        min(cap, max(on_premiums, on_provisions)) + on_expenses,
    )
