"""A stylised savings fund with profit sharing and dynamic lapses, for nested simulation.

The model is ours. Its default parameters were picked to show the paper's effect; they are not a market calibration.
"""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..checks import Floats, number, whole_number
from ..distributions.nig import NIG
from ..errors import DomainError, InputError
from ..frames import Tabular
from ..inputs.risks import Risks
from ..lazy import pandas
from ..sampling.seeds import DEFAULT_SEED, scenario_stream
from .capital import MIN_SCENARIOS
from .factors import MAX_SCENARIOS, as_factors, in_order_of
from .savings_fund import Fund, FundRules
from .savings_market import Market, Paths, risk_neutral_paths

FACTORS = ("S", "ZC")
MAX_INNER_PATHS = 1_000_000
MAX_SEED = 2**32 - 1

# Paths are drawn in sets of this many, and projected in blocks small enough for the processor's cache.
_SET = 4000
_BLOCK = 13_000

_SHARE, _AMOUNT = (0.0, 1.0), (-1e15, 1e15)
_RANGES: dict[str, tuple[float, float]] = {
    "rate": (-0.1, 0.5),
    "mean_reversion": (0, 5),
    "rate_volatility": (0, 0.1),
    "correlation": (-1, 1),
    "equity_drift": (-1, 1),
    "equity_skewness": (-100, 100),
    "equity_excess_kurtosis": (0, 1e4),
    "bond_maturity": (2, 100),
    "reserve": (1e-9, 1e15),
    "equity_gains": _AMOUNT,
    "bond_gains": _AMOUNT,
    "equity_release_years": (1, 100),
    "bond_release_years": (1, 100),
    "guaranteed_rate": (-1, 1),
    "lapse_ramp": (1e-6, 1),
    "horizon": (2, 100),
    "inner_paths": (2, MAX_INNER_PATHS),
    "seed": (0, MAX_SEED),
}


@dataclass(frozen=True)
class BalanceSheet(Tabular):
    """Market-consistent values, with the standard errors of the simulation.

    `leakage` is (liabilities + equity) / assets - 1: a sound projection neither makes nor loses money.
    """

    assets: float
    liabilities: float
    equity: float
    equity_error: float
    leakage: float
    leakage_error: float


@dataclass(frozen=True, kw_only=True)
class SavingsModel(Market, FundRules):
    """Call it on a table of the factors "S" (equities) and "ZC" (bonds; low where rates rose) for year-one equity.

    Every scenario is valued on the same `inner_paths` antithetic risk-neutral paths, so equity is a smooth function
    of the factors. All parameters are keyword arguments; docs/methods/rstar.md lists them.
    """

    equity_drift: float = 0.06
    real_world_volatility: float = 0.18
    equity_skewness: float = -0.5
    equity_excess_kurtosis: float = 0.7
    horizon: int = 20
    inner_paths: int = 1000
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        for field in fields(self):
            value, (lowest, highest) = number(getattr(self, field.name), field.name), _RANGES.get(field.name, _SHARE)
            if field.type is int:
                value = whole_number(value, field.name, int(lowest), int(highest))
            elif not lowest <= value <= highest:
                raise DomainError(f"{field.name} is {value:g}; it must be from {lowest:g} to {highest:g}.")
            object.__setattr__(self, field.name, value)
        for one, other in (("equity_share", "bond_share"), ("base_lapse", "dynamic_lapse")):
            if getattr(self, one) + getattr(self, other) > 1 + 1e-12:
                raise DomainError(f"{one} and {other} add up to more than 1; lower one of them.")
        if self.reserve + self.equity_gains + self.bond_gains <= 0:
            raise DomainError("The assets, reserve + equity_gains + bond_gains, must be above zero.")
        if self.inner_paths % 2:
            raise DomainError(f"inner_paths is {self.inner_paths}; give an even number, as paths come in pairs.")
        self._equity_law()

    def scenarios(self, count: int = 5000) -> Any:
        """A DataFrame of real-world factors: NIG for "S" and normal for "ZC", joined by a Gaussian copula."""
        return pandas.DataFrame(self.draw_factors(count).values, columns=FACTORS)

    def draw_factors(self, count: int) -> Risks:
        """`scenarios`, without pandas. A longer run starts with the scenarios of a shorter one."""
        count = whole_number(count, "The number of scenarios", MIN_SCENARIOS, MAX_SCENARIOS)
        bonds, own = scenario_stream([self.seed, 0]).standard_normal((count, 2)).T
        scores = self.correlation * bonds + math.sqrt(1 - self.correlation**2) * own
        law = self._equity_law()
        return Risks(np.column_stack([law.from_normal(scores) if law else scores, bonds]), FACTORS)

    def __call__(self, factors: Any) -> Any:
        if np.ndim(factors) == 1 and not isinstance(factors, Risks):
            return float(self(factors.to_frame().T if hasattr(factors, "to_frame") else [factors])[0])
        values = self._factors(factors)
        equity = np.zeros(len(values))
        for number_of_set, size in self._sets():
            paths, rows = self._paths(1, number_of_set, size), max(1, _BLOCK // size)
            for start in range(0, len(values), rows):
                equity[start : start + rows] += self.equity_by_path(values[start : start + rows], paths).sum(axis=1)
        return equity / self.inner_paths

    def equity_by_path(self, factors: Floats, paths: Paths) -> Floats:
        """Year one's result plus the later ones discounted to it, for each scenario (a row) and path."""
        fund, state, first_result = self._first_year(factors)
        return first_result + fund.run_off(paths, state)[0]

    def balance_sheet(self, factors: Any = None) -> BalanceSheet:
        """The opening balance sheet; or, for one scenario's factors, that at year one with its result still held."""
        equity, liabilities = [], []
        for number_of_set, size in self._sets():
            fund, state, held = Fund.opening(self), np.zeros((1, 1)), np.zeros((1, 1))
            if factors is not None:
                fund, state, held = self._first_year(self._factors([factors]))
            assets = float((fund.assets + held).item())
            paths = self._paths(int(factors is not None), number_of_set, size)
            results, outgo = fund.run_off(paths, state, with_outgo=True)
            # An antithetic pair is one independent observation.
            equity.append((held + results).reshape(2, -1).mean(axis=0))
            liabilities.append(outgo.reshape(2, -1).mean(axis=0))
        own, owed = np.concatenate(equity), np.concatenate(liabilities)
        leaks, root = (own + owed) / assets - 1, math.sqrt(max(1, len(own) - 1))
        figures = owed.mean(), own.mean(), own.std() / root, leaks.mean(), leaks.std() / root
        return BalanceSheet(assets, *map(float, figures))

    def _first_year(self, factors: Floats) -> tuple[Fund, Floats, Floats]:
        """The fund, the state of rates and the shareholders' result after the real-world year."""
        stock, bonds = factors[:, :1], factors[:, 1:]
        state = -math.sqrt(self.state_variance(1)) * bonds
        cash = math.exp(self.rate)
        equity_excess = np.exp(self.equity_drift + self.real_world_volatility * stock) / cash - 1
        fund = Fund.opening(self, stock.shape)
        competitor = np.exp(self.competitor_yield(1, state))
        result, _ = fund.live_a_year(
            np.full(stock.shape, cash), equity_excess, self.bond_excess(0, 0, state), competitor
        )
        return fund, state, result

    def _factors(self, factors: Any) -> Floats:
        table = as_factors(factors, "factors")
        if table.count != len(FACTORS):
            raise InputError(f'factors has {table.count} columns; the savings model takes two, "S" and "ZC".')
        values = in_order_of(Risks(np.zeros(2), FACTORS), table, "The savings model", "factors")[1].values
        if np.abs(values).max() > 100:
            raise DomainError("factors has a value beyond ±100; give them in standard deviations.")
        return values

    def _sets(self) -> list[tuple[int, int]]:
        return [(start // _SET, min(_SET, self.inner_paths - start)) for start in range(0, self.inner_paths, _SET)]

    def _paths(self, first_year: int, number_of_set: int, size: int) -> Paths:
        return risk_neutral_paths(self, first_year, self.horizon, size, (self.seed, 1 + first_year, number_of_set))

    def _equity_law(self) -> NIG | None:
        """None stands for the normal, which is the NIG's limit."""
        if self.equity_skewness == self.equity_excess_kurtosis == 0:
            return None
        return NIG.from_moments(0, 1, self.equity_skewness, self.equity_excess_kurtosis)
