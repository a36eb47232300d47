"""The standard formula from the modules to the solvency ratios."""

from typing import Any

from xlsolv import standard_formula as core
from xlsolv.inputs.cells import Grid
from xlsolv.sheet import Arg, Example, labels, read, sheet_function

from . import topics
from .exposure_arguments import RULES, Detail, detail, shown, table


@sheet_function(
    table(
        "volumes",
        'business, earned, earned_prior, provisions, [expenses]. Business: "life" (with SLT health, without '
        'unit-linked), "unit-linked" or "non-life" (with NSLT health).',
    ),
    RULES,
    Arg("bscr", read.number, "The Basic Solvency Capital Requirement."),
    detail('"premiums" or "provisions"'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example(
        [[["business", "earned", "earned_prior", "provisions"], ["non-life", 500, 480, 900]], "2015", 200], 27
    ),
)
def SF_OPERATIONAL(volumes: Any, rules: Any, bscr: float, detail: Detail = False) -> float | Grid:
    """The capital for operational risk (Article 204). You supply earned premiums and provisions gross of reinsurance
    and without the risk margin, and last year's unit-linked expenses without acquisition costs."""
    return shown(core.operational_risk(volumes, rules, bscr), detail)


@sheet_function(
    table(
        "items",
        'item, amount, [net]. Items: the five modules, "intangible assets" (their value), "operational", '
        '"discretionary benefits" and "add-on". Net is a module after discretionary benefits react.',
    ),
    RULES,
    Arg("tax_rate", read.number, "The tax rate, as a decimal. Without it, deferred taxes absorb no loss."),
    Arg(
        "tax_limit",
        read.number,
        "Net deferred tax liabilities plus the tax on future profits that you can justify. Required with tax_rate.",
    ),
    detail('"BSCR", "LAC TP", "LAC DT" and others'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["item", "amount"], ["market", 100], ["operational", 20]], "2015", 0.25, 50], 90),
)
def SF_SCR(
    items: Any, rules: Any, tax_rate: float | None = None, tax_limit: float | None = None, detail: Detail = False
) -> float | Grid:
    """The SCR, after the loss-absorbing capacities of technical provisions and deferred taxes (Articles 203 to 207).
    You supply the net modules, justify the tax limit, and allow for ring-fenced funds.

    An item that is left out is zero. Both loss-absorbing capacities are negative, as in template S.25.01.
    """
    return shown(core.solvency_capital(items, rules, tax_rate, tax_limit), detail)


@sheet_function(
    table(
        "projection",
        "year, scr, rate. Years run 0, 1, 2 and so on. The rate of year t is the basic spot rate for t + 1 years, "
        "without the volatility adjustment.",
    ),
    RULES,
    detail('"year 0", "year 1" and so on'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["year", "scr", "rate"], [0, 102, 0.02], [1, 50, 0]], "2015"], 9),
)
def SF_RISK_MARGIN(projection: Any, rules: Any, detail: Detail = False) -> float | Grid:
    """The risk margin (Articles 37 to 39). You project the SCR of the reference undertaking, which has no interest
    rate risk and no loss-absorbing capacity of deferred taxes.

    The cost of capital is 6%. Under the 2027 rules it is 4.75%, and year t has the weight max(0.96^t, 0.5).
    """
    return shown(core.risk_margin(projection, rules), detail)


@sheet_function(
    table(
        "volumes",
        'line, provisions, [premiums], [alpha], [beta]. Line: a segment as in SF_PREMIUM_RESERVE, or "guaranteed", '
        '"discretionary", "unit-linked", "other life" or "capital at risk".',
    ),
    RULES,
    Arg("scr", read.number, "The SCR, including any capital add-on."),
    Arg("floor", read.number, "The absolute floor of Article 129 of the Directive, in the unit of the table."),
    detail('"linear", "combined" and others'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["line", "provisions", "premiums"], ["other motor", 300, 100]], "2015", 100, 4], 30),
)
def SF_MCR(volumes: Any, rules: Any, scr: float, floor: float, detail: Detail = False) -> float | Grid:
    """The Minimum Capital Requirement (Articles 248 to 253). You supply provisions without the risk margin and last
    year's written premiums, both net of reinsurance. A composite's notional MCRs are not calculated.

    `alpha` and `beta` replace the factors of Annex XIX, and are required for each segment under the 2027 rules.
    """
    return shown(core.minimum_capital(volumes, rules, scr, floor), detail)


@sheet_function(
    table(
        "funds",
        'tier, amount. Tier: "tier 1" (unrestricted), "restricted tier 1", "tier 2", "tier 3", "ancillary tier 2" or '
        '"ancillary tier 3".',
    ),
    RULES,
    Arg("capital", read.number, "The amount of the requirement."),
    Arg("requirement", read.text, '"SCR" (default) or "MCR".'),
    detail('a tier, or "ratio"'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["tier", "amount"], ["tier 1", 120], ["tier 2", 70]], "2015", 100], 170),
)
def SF_OWN_FUNDS(
    funds: Any, rules: Any, capital: float, requirement: str = "SCR", detail: Detail = False
) -> float | Grid:
    """The own funds that are eligible to cover the SCR or the MCR (Article 82). You classify the items into tiers,
    after deducting foreseeable dividends and participations.

    Restricted tier 1 above its limit counts as tier 2. As in template S.23.01, the lines "tier 2" and "tier 3" include
    the eligible ancillary funds.
    """
    return shown(core.eligible_own_funds(funds, rules, capital, requirement), detail)
