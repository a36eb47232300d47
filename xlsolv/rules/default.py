"""The parameters of counterparty default risk."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LossGivenDefault:
    """LGD = loss × (value + mitigation × risk-mitigating effect) - collateral × F × collateral held.

    `factor` is F by edition, or None where the formula has no F.
    """

    article: str
    loss: float = 1.0
    mitigation: float = 0.0
    collateral: float = 0.0
    factor: dict[str, float] | None = None


# F is set by Article 197(7).
LOSS_GIVEN_DEFAULT = {
    "cash": LossGivenDefault("192(6)"),
    "reinsurance": LossGivenDefault("192(2)", 0.5, 0.5, 1.0, {"2015": 0.5, "2027": 0.5}),
    "encumbered reinsurance": LossGivenDefault("192(2)", 0.9, 0.5, 1.0, {"2015": 0.18, "2027": 0.9}),
    "cleared derivative": LossGivenDefault("192(3)", 0.18, 0.5, 0.5, {"2015": 0.18, "2027": 0.18}),
    "margined derivative": LossGivenDefault("192(3b)", 0.9, 0.5, 0.5, {"2015": 0.9, "2027": 0.9}),
    "derivative": LossGivenDefault("192(3c)", 0.9, 1.0, 1.0, {"2015": 0.9, "2027": 0.9}),
    "receivable": LossGivenDefault("192(6)"),
    "overdue": LossGivenDefault("192(6)"),
    "mortgage": LossGivenDefault("192(4)", collateral=0.8),
}

# Article 199: for credit quality steps 0 to 6 and then unrated; and for an unrated insurer, by its solvency ratio.
PROBABILITIES = (0.00002, 0.0001, 0.0005, 0.0024, 0.012, 0.042, 0.042, 0.042)
PROBABILITY_BY_SOLVENCY_RATIO = {
    0.75: 0.042,
    0.95: 0.012,
    1.00: 0.005,
    1.22: 0.0024,
    1.25: 0.002,
    1.50: 0.001,
    1.75: 0.0005,
    1.96: 0.0001,
}
CLEARED_PROBABILITY = 0.00002

# Article 200: up to each ratio of the standard deviation to the total LGD, its multiple. Above them, the total LGD.
TYPE_1_MULTIPLES = {0.07: 3.0, 0.20: 5.0}
# Article 202. The other kinds are of type 1.
TYPE_2_SHOCKS = {"receivable": 0.15, "overdue": 0.90, "mortgage": 0.15}
# Article 189(1).
TYPE_CORRELATION = 0.75
