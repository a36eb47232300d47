"""The savings model's market: Hull-White rates on a flat curve, and log-normal equities, in annual steps.

The state x of rates gives ln P(t, t + n) = -rate n - B(n) x - B(n)² y(t) / 2. Each step is taken under that year's
forward measure, so discounting at the one-year rate has no discretisation bias.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import Floats
from ..sampling.seeds import scenario_stream


@dataclass(frozen=True)
class Paths:
    """One year per row and one path per column, from a state of zero. A state x multiplies growth by exp(slope x)."""

    cash_growth: Floats
    cash_slope: Floats
    competitor_growth: Floats
    competitor_slope: Floats
    # Growth over that of cash, less 1, is the same from every state.
    equity_excess: Floats
    bond_excess: Floats


@dataclass(frozen=True, kw_only=True)
class Market:
    rate: float = 0.04
    mean_reversion: float = 0.05
    rate_volatility: float = 0.008
    equity_volatility: float = 0.15
    correlation: float = 0.22
    bond_maturity: int = 6

    def duration(self, years: float) -> float:
        """B(n)."""
        return -math.expm1(-self.mean_reversion * years) / self.mean_reversion if self.mean_reversion else years

    def state_variance(self, year: int) -> float:
        """y(t)."""
        return self.rate_volatility**2 * self.duration(2 * year) / 2

    def log_price(self, year: int, term: int, state: Any) -> Any:
        duration = self.duration(term)
        return -self.rate * term - duration * state - duration**2 * self.state_variance(year) / 2

    def competitor_yield(self, year: int, state: Any) -> Any:
        """Competitors pay the yield of the fund's bond, a year after it was bought; continuously compounded."""
        return -self.log_price(year, self.bond_maturity - 1, state) / (self.bond_maturity - 1)

    def bond_excess(self, year: int, state: Any, next_state: Any) -> Any:
        """The growth of the rolled zero-coupon bond over that of cash, less 1."""
        sold = self.log_price(year + 1, self.bond_maturity - 1, next_state)
        return np.expm1(sold - self.log_price(year, self.bond_maturity, state) + self.log_price(year, 1, state))

    def paths(self, first_year: int, normals: Floats) -> Paths:
        """The years from `first_year` on, for independent normals of shape (years, 2, paths)."""
        rates, own = normals[:, 0], normals[:, 1]
        cash, competitor, bonds = np.empty((3, *rates.shape))
        decay, state = math.exp(-self.mean_reversion), np.zeros(rates.shape[1])
        for step, shock in enumerate(math.sqrt(self.state_variance(1)) * rates):
            year = first_year + step
            next_state = decay * (state + self.duration(1) * self.state_variance(year)) - shock
            cash[step] = np.exp(-self.log_price(year, 1, state))
            competitor[step] = np.exp(self.competitor_yield(year + 1, next_state))
            bonds[step] = self.bond_excess(year, state, next_state)
            state = next_state
        scores = self.correlation * rates + math.sqrt(1 - self.correlation**2) * own
        left, term = np.exp(-self.mean_reversion * np.arange(len(rates), dtype=np.float64)), self.bond_maturity - 1
        return Paths(
            cash_growth=cash,
            cash_slope=self.duration(1) * left,
            competitor_growth=competitor,
            competitor_slope=self.duration(term) / term * decay * left,
            equity_excess=np.expm1(self.equity_volatility * scores - self.equity_volatility**2 / 2),
            bond_excess=bonds,
        )


# Kept here and not on the model, so that a task sent to a worker stays small.
@lru_cache(maxsize=8)
def risk_neutral_paths(market: Market, first_year: int, horizon: int, count: int, seed: tuple[int, ...]) -> Paths:
    """`count` paths, whose second half mirrors the first."""
    half = scenario_stream(seed).standard_normal((horizon - first_year, 2, count // 2))
    return market.paths(first_year, np.concatenate([half, -half], axis=2))
