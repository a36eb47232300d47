"""From the five modules to the SCR: Articles 87 and 203 to 207."""

from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..checks import number, positive
from ..errors import DomainError, InputError, warn
from ..inputs.records import Vocabulary, read_records
from ..rules.capital import INTANGIBLE_SHOCK
from ..rules.correlations import MATRICES
from .breakdown import Breakdown
from .editions import edition_of

_MODULES = MATRICES["BSCR"].risks
# "Intangible asset risk" is left out on purpose: in S.25.01 that is the charge, whereas the item is the value.
_SYNONYMS = {
    "operational risk": "operational",
    "future discretionary benefits": "discretionary benefits",
    "capital add-on": "add-on",
}
ITEMS = Vocabulary(
    (*_MODULES, "intangible assets", "operational", "discretionary benefits", "add-on"), _SYNONYMS, matrix="BSCR"
)


def solvency_capital(
    items: Any, rules: Any, tax_rate: float | None = None, tax_limit: float | None = None
) -> Breakdown:
    """The SCR, with the lines of template S.25.01. Columns: item, amount, [net].

    >>> solvency_capital({"market": 100, "operational": 20}, "2015", 0.25, 50).total
    90.0
    """
    edition_of(rules)
    tax_rate, tax_limit = _tax(tax_rate, tax_limit)
    table = read_records(items, "items", ("item", "amount"), ("net",), amount="amount")
    words = table.words("item", ITEMS)
    amounts, nets = table.amounts("amount"), table.amounts("net", np.nan)
    totals, net_totals = words.sums(amounts).tolist(), words.sums(np.where(np.isnan(nets), amounts, nets)).tolist()
    modules, net_modules = (dict(zip(_MODULES, own, strict=False)) for own in (totals, net_totals))
    intangibles, operational, benefits, add_on = totals[len(_MODULES) :]
    intangible_risk = INTANGIBLE_SHOCK * intangibles
    diversified = aggregate(modules, "BSCR")
    bscr, net_bscr = diversified + intangible_risk, aggregate(net_modules, "BSCR") + intangible_risk
    if net_bscr < bscr and not words.are("discretionary benefits").any():
        warn('items has net amounts but no row "discretionary benefits", so the provisions absorb no loss.')
    by_provisions = max(min(bscr - net_bscr, benefits), 0.0)
    by_taxes = min(tax_rate * (bscr - by_provisions + operational), tax_limit)
    return Breakdown(
        {
            **modules,
            "diversification": diversified - sum(modules.values()),
            "intangible asset risk": intangible_risk,
            "BSCR": bscr,
            "net BSCR": net_bscr,
            "operational": operational,
            "LAC TP": 0.0 - by_provisions,
            "LAC DT": 0.0 - by_taxes,
            "add-on": add_on,
            "SCR": bscr + operational - by_provisions - by_taxes + add_on,
        }
    )


def _tax(rate: float | None, limit: float | None) -> tuple[float, float]:
    if rate is None and limit is None:
        return 0.0, 0.0
    if rate is None or limit is None:
        raise InputError(
            f"{'tax_rate' if rate is None else 'tax_limit'} is missing. Give both tax_rate and tax_limit, which is the "
            "net deferred tax liabilities plus the tax on future profits that you can justify (Article 207)."
        )
    rate = number(rate, "tax_rate")
    if not 0 <= rate < 1:
        raise DomainError(f"tax_rate is {rate:g}; give a decimal, such as 0.25 for 25%.")
    return rate, number(positive(limit, "tax_limit", or_zero=True), "tax_limit")
