"""The standard formula's market and counterparty default risks, from lists of exposures."""

from typing import Any

from xlsolv import standard_formula as core
from xlsolv.inputs.cells import Grid
from xlsolv.sheet import Arg, Example, labels, read, sheet_function

from . import topics
from .exposure_arguments import RULES, Detail, detail, shown, table


@sheet_function(
    table(
        "holdings",
        'value, type, [treatment]. Type: "type 1", "type 2", "infrastructure" or "infrastructure corporate". '
        'Treatment: "standard" (default), "strategic", "long-term" or "duration-based".',
    ),
    RULES,
    Arg("adjustment", read.number, "The symmetric adjustment, as a decimal: EIOPA's, or from SF_EQUITY_ADJUSTMENT."),
    detail("a type"),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["value", "type"], [100, "type 1"]], "2015", 0.02], 41),
)
def SF_EQUITY(holdings: Any, rules: Any, adjustment: float, detail: Detail = False) -> float | Grid:
    """The capital for equity risk (Articles 168 to 172). Only asset values are shocked: you classify the holdings,
    look through funds, and allow for liabilities that move with the assets.

    Type 1 is listed in the EEA or the OECD; type 2 is other equity and commodities. A treatment other than
    "standard" gives a fall of 22% without the adjustment, and the holding stays in its type.
    """
    return shown(core.equity_risk(holdings, rules, adjustment), detail)


@sheet_function(
    Arg("current", read.number, "The current level of the equity index."),
    Arg("average", read.number, "The average of its daily levels over the last 36 months."),
    RULES,
    detail('"before the corridor"'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([112, 100, "2015"], 0.02),
)
def SF_EQUITY_ADJUSTMENT(current: float, average: float, rules: Any, detail: Detail = False) -> float | Grid:
    """The symmetric adjustment of the equity shock (Article 172), within ±10%, or ±13% under the 2027 rules. You
    supply the levels of EIOPA's equity index."""
    return shown(core.symmetric_adjustment(current, average, rules), detail)


@sheet_function(
    table("holdings", "value, and one property per row."),
    RULES,
    detail('"value"'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["value"], [120], [80]], "2015"], 50),
)
def SF_PROPERTY(holdings: Any, rules: Any, detail: Detail = False) -> float | Grid:
    """The capital for property risk (Article 174): 25% of the value. Only asset values are shocked: you look through
    funds, and allow for liabilities that move with the assets."""
    return shown(core.property_risk(holdings, rules), detail)


@sheet_function(
    table("positions", 'currency, assets, liabilities. A currency is a code such as "USD", and may have several rows.'),
    RULES,
    Arg("local_currency", read.text, 'The currency of the financial statements. Default: "EUR".'),
    detail("a currency"),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["currency", "assets", "liabilities"], ["USD", 100, 20], ["GBP", 10, 50]], "2015"], 30),
)
def SF_CURRENCY(positions: Any, rules: Any, local_currency: str = "EUR", detail: Detail = False) -> float | Grid:
    """The capital for currency risk (Article 188): 25% of each net position, or less for a pegged pair. You convert
    all amounts to one currency, look through funds, and allow for hedges and for liabilities that move with the assets.
    """
    return shown(core.currency_risk(positions, rules, local_currency), detail)


@sheet_function(
    table(
        "bonds",
        "value, duration, step, [kind], [collateral], [solvency_ratio], [factor]. Duration is the modified duration. "
        'Step is 0 to 6, a rating such as "BBB+" or "Baa1", or "unrated".',
    ),
    RULES,
    detail("a kind"),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["value", "duration", "step"], [100, 7, "BBB"], [200, 4, 1]], "2015"], 24.3),
)
def SF_SPREAD(bonds: Any, rules: Any, detail: Detail = False) -> float | Grid:
    """The capital for spread risk on bonds, loans and securitisations (Articles 175 to 180). You classify the holdings,
    look through funds, and allow for credit derivatives and for liabilities that move with the assets.

    The kinds are "corporate" (default; also loans and term deposits), "covered", "EEA government" (in its own
    currency), "other government" (in its own currency), "infrastructure", "infrastructure corporate", "senior STS",
    "junior STS", "other securitisation" and "resecuritisation". For an unrated bond, `collateral` is the risk-adjusted
    collateral and `solvency_ratio` that of the insurer that issued it (1 for a compliant bank). `factor` replaces the
    stress; the 2027 rules need it for securitisations. Under those rules, leave out defaulted and forborne loans.
    """
    return shown(core.spread_risk(bonds, rules), detail)


@sheet_function(
    table(
        "exposures",
        'name, value, step, [kind]. A name is a corporate group or a building. Kind: "standard" (default), "covered", '
        '"property", "EEA government" or "other government".',
    ),
    RULES,
    Arg("assets", read.number, "The calculation base of Article 184(2). Default: the total of the table."),
    detail("a name"),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["name", "value", "step"], ["Bank", 80, "A"]], "2015", 1000], 10.5),
)
def SF_CONCENTRATION(exposures: Any, rules: Any, assets: float | None = None, detail: Detail = False) -> float | Grid:
    """The capital for market risk concentrations (Articles 182 to 187). You give one name to each corporate group,
    look through funds, and allow for liabilities that move with the assets.

    The rows of a name are added, and their average step is rounded up. Unrated is step 5; enter 3.82 for a compliant
    unrated bank. `assets` includes government bonds. It excludes unit-linked assets, exposures that the default module
    covers, deferred tax assets and intangible assets. Where a name has other exposures too, its covered bonds of step 0
    or 1 are the line "NAME (covered)".
    """
    return shown(core.concentration_risk(exposures, rules, assets), detail)


@sheet_function(
    table(
        "exposures",
        "name, kind, value, step, [mitigation], [collateral], [collateral_factor], [guarantee], [solvency_ratio], "
        '[pd]. Kinds include "cash", "reinsurance", "derivative", "receivable" and "overdue".',
    ),
    RULES,
    detail('"type 1" or "type 2"'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["name", "kind", "value", "step"], ["Brokers", "receivable", 200, "unrated"]], "2015"], 30),
)
def SF_DEFAULT(exposures: Any, rules: Any, detail: Detail = False) -> float | Grid:
    """The capital for counterparty default risk (Articles 189 to 202). You give one name to each corporate group, and
    supply the risk-mitigating effect of each contract and the risk-adjusted value of its collateral.

    The kinds of type 1 are "cash" (also any other type 1 exposure), "reinsurance", "encumbered reinsurance",
    "derivative", "margined derivative" and "cleared derivative". Those of type 2 are "receivable", "overdue" (from
    intermediaries, for over three months) and "mortgage", whose collateral is the property. `collateral_factor`
    replaces the factor F of Article 197. `solvency_ratio` is that of an unrated insurer. `pd` replaces the probability
    of default: 0.005 for a compliant unrated bank, and 0 for an exempt government. The 2027 rules refuse mortgages.
    """
    return shown(core.default_risk(exposures, rules), detail)
