"""Non-life catastrophe risk, Articles 119 and 127 to 135. Natural catastrophe risk is given."""

import math
from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..checks import number, positive
from ..errors import DomainError, warn
from ..inputs.records import Vocabulary, read_records
from ..rules import catastrophe as law
from .breakdown import Breakdown
from .editions import edition_of, refuse_unsourced

VEHICLES = ("vehicles above", "vehicles below")
LARGEST_RISKS = ("vessel", "platform", "aviation", "fire")
LIABILITIES = tuple(f"liability {group}" for group in range(1, 6))
OTHERS = tuple(f"other {group}" for group in range(1, 6))
NP_PROPERTY = "non-proportional property"
ITEMS = Vocabulary(
    (*VEHICLES, *LARGEST_RISKS, *LIABILITIES, "credit exposure", "credit premium", NP_PROPERTY, *OTHERS),
    {"np property": NP_PROPERTY},
)


def nonlife_catastrophe_risk(exposures: Any, rules: Any, natural: float = 0.0, unit: float = 1.0) -> Breakdown:
    """The capital for non-life catastrophe risk, with each scenario's net loss.

    Columns: item, amount, [recovery], [div]. `unit` is the number of euros in one unit of the amounts.
    """
    edition = edition_of(rules)
    natural = number(positive(natural, "natural", or_zero=True), "natural")
    unit = number(positive(unit, "unit"), "unit")
    table = read_records(exposures, "exposures", ("item", "amount"), ("recovery", "div"), amount="amount")
    items, amounts, recoveries = table.words("item", ITEMS), table.amounts("amount"), table.amounts("recovery")
    remedy = 'calculate the net motor loss yourself, and combine it with the line "man-made" as an independent risk'
    refuse_unsourced(edition, "vehicles", table, items.are(*VEHICLES) & (amounts > 0), "item", remedy)
    div = table.shares("div", 1.0)
    table.refuse(items.are(NP_PROPERTY) & (div == 0), "div", "; leave it blank for no diversification", DomainError)
    table.warn_unused(~items.are(NP_PROPERTY) & (div != 1), "div", f'it applies only to "{NP_PROPERTY}"')
    for item in LARGEST_RISKS:
        if np.count_nonzero(amounts[items.are(item)]) > 1:
            warn(f'exposures has several rows for "{item}", which are added as parts of the one largest risk.')
    amount = dict(zip(items.names, items.sums(amounts).tolist(), strict=True))

    def net(loss: float, *of: str) -> float:
        return max(loss - float(recoveries[items.are(*of)].sum()), 0.0)

    liabilities = [net(f * amount[item], item) for item, f in zip(LIABILITIES, law.LIABILITY_FACTORS, strict=True)]
    defaults = np.maximum(law.CREDIT_LOSS_GIVEN_DEFAULT * amounts - recoveries, 0)[items.are("credit exposure")]
    man_made = {
        "motor": net(_motor_loss(*(amount[item] for item in VEHICLES)) / unit, *VEHICLES),
        **{item: net(amount[item], item) for item in LARGEST_RISKS},
        "liability": aggregate(liabilities, law.LIABILITY_CORRELATIONS),
        "credit default": float(np.sort(defaults)[-2:].sum()),
        "credit recession": net(law.CREDIT_RECESSION_LOSS * amount["credit premium"], "credit premium"),
    }
    first, second, *rest = (f * amount[item] for item, f in zip(OTHERS, law.OTHER_FACTORS, strict=True))
    np_property = law.NP_PROPERTY_FACTOR * float(((div + 1) / 2 * amounts)[items.are(NP_PROPERTY)].sum())
    lines = man_made | {
        "man-made": math.hypot(*man_made.values()),
        "natural": natural,
        NP_PROPERTY: net(np_property, NP_PROPERTY),
        "other": net(math.hypot(first + second, *rest), *OTHERS),
    }
    total = math.hypot(natural + lines[NP_PROPERTY], lines["man-made"], lines["other"])
    return Breakdown.of(lines, lines.values(), total)


def _motor_loss(above: float, below: float) -> float:
    """In euros. Without vehicles there is no loss, despite the minimum of Article 129."""
    if above + below == 0:
        return 0.0
    weight = law.MOTOR_WEIGHT_OF_FURTHER_VEHICLES
    vehicles = above + weight * below + (1 - weight) * min(below, law.MOTOR_VEHICLES_IN_FULL)
    return max(law.MOTOR_LEAST_LOSS, law.MOTOR_LOSS_PER_ROOT * math.sqrt(vehicles))
