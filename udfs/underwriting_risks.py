"""The standard formula's life, health and non-life underwriting risks."""

from typing import Any

from xlsolv import standard_formula as core
from xlsolv.inputs.cells import Grid
from xlsolv.sheet import Arg, Example, labels, read, sheet_function

from . import topics
from .exposure_arguments import RULES, Detail, detail, shown, table


@sheet_function(
    table(
        "volumes",
        "segment, premium_next, premium_last, reserve, [future_existing], [future_short], [future_long], [region], "
        "[np_cover], [reserve_factor], [sigma_premium], [sigma_reserve].",
    ),
    RULES,
    Arg("module", read.text, '"non-life" (default) or "NSLT". Rows of the other module are skipped.'),
    detail('"volume", "sigma" or a segment'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example(
        [[["segment", "premium_next", "premium_last", "reserve"], ["other motor", 100, 90, 0]], "2015"], 24
    ),
)
def SF_PREMIUM_RESERVE(volumes: Any, rules: Any, module: str = "non-life", detail: Detail = False) -> float | Grid:
    """The capital for non-life or NSLT health premium and reserve risk (Articles 115 to 117 and 146 to 148). You supply
    earned premiums and claims provisions by segment, all net of reinsurance.

    The segments are those of SCR_CORR("NONLIFE_SEGMENTS"), and "medical expense", "income protection", "workers
    compensation" and "non-proportional health". `future_existing` is earned on existing contracts after the next 12
    months. Of next year's new contracts, `future_short` is earned after their first 12 months on terms up to a year,
    and `future_long` after the next 12 months on longer terms. `region` is a number from Annex III. The 2027 rules
    reduce premium risk only where `np_cover` is "yes", and `reserve_factor` allows for an adverse development cover.
    A sigma of your own is taken as net of reinsurance, and rules out geographical diversification.
    """
    return shown(core.premium_reserve_risk(volumes, rules, module), detail)


@sheet_function(
    table(
        "results",
        "group, stress, base, stressed, [stressed_net]: the best estimate, net of reinsurance, before and after each "
        "stress. In stressed_net the future discretionary benefits may react.",
    ),
    RULES,
    Arg("module", read.text, '"life", "SLT", or "lapse" for the mass lapse of non-life or NSLT health business.'),
    detail('a sub-module, or "net" for the module after discretionary benefits react'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example(
        [
            [["group", "stress", "base", "stressed"], ["Term", "mortality", 50, 62], ["Annuity", "mortality", 90, 85]],
            "2015",
            "life",
        ],
        12,
    ),
)
def SF_STRESSES(results: Any, rules: Any, module: str, detail: Detail = False) -> float | Grid:
    """The capital for life, SLT health or non-life lapse risk (Articles 118, 136 to 143 and 150 to 159). Your own model
    applies the shocks and supplies the stressed best estimates; this function selects and aggregates the losses.

    The stresses are "mortality", "longevity", "disability", "expense", "revision", "lapse up", "lapse down" and "mass
    lapse"; also "catastrophe" for life, and "medical up" and "medical down" for SLT. For mortality, longevity,
    catastrophe and lapses, only the rows with a loss count. The lapse scenario with the largest net loss applies.
    """
    return shown(core.stress_risk(results, rules, module), detail)


@sheet_function(
    table(
        "exposures", "item, amount, [recovery], [div]. The recovery is from reinsurance, less reinstatement premiums."
    ),
    RULES,
    Arg("natural", read.number, "The capital for natural catastrophe risk, net of reinsurance. Default: 0."),
    Arg("unit", read.number, "Euros per unit of the table, such as 1000. It matters only for vehicles. Default: 1."),
    detail('"man-made", "other" or a scenario'),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["item", "amount", "recovery"], ["fire", 100, 70]], "2015", 40], 50),
)
def SF_NONLIFE_CAT(
    exposures: Any, rules: Any, natural: float = 0.0, unit: float = 1.0, detail: Detail = False
) -> float | Grid:
    """The capital for non-life catastrophe risk (Articles 119 and 127 to 135). You supply the natural catastrophe
    capital and the reinsurance recovery in each scenario.

    The items are "vehicles above" and "vehicles below" (counts, by a policy limit of EUR 24 million; refused under the
    2027 rules); "vessel", "platform", "aviation" and "fire" (the largest sum insured); "credit exposure" (one
    sum insured per row); and, as next year's gross premiums, "liability 1" to "liability 5" (Annex XI), "credit
    premium", "other 1" to "other 5" (Annex XII) and "non-proportional property", whose geographical diversification
    factor is `div`.
    """
    return shown(core.nonlife_catastrophe_risk(exposures, rules, natural, unit), detail)


@sheet_function(
    table(
        "exposures",
        'scenario, country, event, amount, [recovery]. Scenario: "mass accident", "concentration" or "pandemic". '
        'Country: a code such as "DE", or its name.',
    ),
    RULES,
    detail("a scenario"),
    topic=topics.STANDARD_FORMULA,
    labels=labels.named_rows,
    example=Example([[["scenario", "country", "event", "amount"], ["mass accident", "DE", "death", 1e6]], "2015"], 50),
)
def SF_HEALTH_CAT(exposures: Any, rules: Any, detail: Detail = False) -> float | Grid:
    """The capital for health catastrophe risk (Articles 160 to 163). You supply the total benefit that would be due if
    everyone exposed suffered the event, and the reinsurance recovery.

    The events of an accident are "death", "permanent disability", "temporary disability" and "medical treatment"; for
    "concentration", count the persons in the largest building. Those of a pandemic are "income", "hospital",
    "consultation" and "no care".
    """
    return shown(core.health_catastrophe_risk(exposures, rules), detail)
