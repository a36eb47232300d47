"""The standard formula from exposures. Articles are those of Delegated Regulation (EU) 2015/35.

Each function takes a table: a DataFrame, a dict of columns, or rows under a header. `rules` is "2015", "2027" or a
valuation date. The result is a `Breakdown`.
"""

from .breakdown import Breakdown
from .concentration import concentration_risk
from .currency import currency_risk
from .default import default_risk
from .equity import equity_risk, symmetric_adjustment
from .health_catastrophe import health_catastrophe_risk
from .mcr import minimum_capital
from .nonlife_catastrophe import nonlife_catastrophe_risk
from .operational import operational_risk
from .own_funds import eligible_own_funds
from .premium_reserve import premium_reserve_risk
from .property import property_risk
from .risk_margin import risk_margin
from .scr import solvency_capital
from .spread import spread_risk
from .stresses import stress_risk

__all__ = [
    "Breakdown",
    "concentration_risk",
    "currency_risk",
    "default_risk",
    "eligible_own_funds",
    "equity_risk",
    "health_catastrophe_risk",
    "minimum_capital",
    "nonlife_catastrophe_risk",
    "operational_risk",
    "premium_reserve_risk",
    "property_risk",
    "risk_margin",
    "solvency_capital",
    "spread_risk",
    "stress_risk",
    "symmetric_adjustment",
]
