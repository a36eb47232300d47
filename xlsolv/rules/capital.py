"""The parameters between the risk modules and the solvency ratios."""

# Article 203.
INTANGIBLE_SHOCK = 0.8

# Article 204: the rates on earned premiums and on provisions.
OPERATIONAL_RATES = {"life": (0.04, 0.0045), "non-life": (0.03, 0.03)}
OPERATIONAL_GROWTH = 1.2
OPERATIONAL_CAP = 0.3
UNIT_LINKED_EXPENSE_RATE = 0.25

# Articles 37 and 39. Year t has the weight max(decay ^ t, floor).
COST_OF_CAPITAL = {"2015": 0.06, "2027": 0.0475}
RISK_MARGIN_DECAY = {"2015": 1.0, "2027": 0.96}
RISK_MARGIN_LEAST_WEIGHT = 0.5

# Article 251.
MCR_LIFE_FACTORS = {
    "guaranteed": 0.037,
    "discretionary": -0.052,
    "unit-linked": 0.007,
    "other life": 0.021,
    "capital at risk": 0.0007,
}
# Article 248, as shares of the SCR.
MCR_CORRIDOR = (0.25, 0.45)

# Article 82(3), as a share of all tier 1.
RESTRICTED_TIER_1_LIMIT = 0.2
# Article 82(1) and (2), as shares of each requirement: tiers 2 and 3 together, and tier 3 alone.
LOWER_TIER_LIMITS = {"SCR": (0.5, 0.15), "MCR": (0.2, 0.0)}
