"""The savings model's fund, year by year: book income, profit sharing, lapses and the shareholders' result."""

from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from .savings_market import Paths


@dataclass(frozen=True, kw_only=True)
class FundRules:
    reserve: float = 94.0
    equity_gains: float = 2.0
    bond_gains: float = 4.0
    equity_share: float = 0.15
    bond_share: float = 0.80
    equity_release_years: float = 5.0
    bond_release_years: float = 6.0
    profit_share: float = 0.9
    fee: float = 0.007
    guaranteed_rate: float = 0.0
    expenses: float = 0.003
    base_lapse: float = 0.05
    dynamic_lapse: float = 0.25
    lapse_threshold: float = 0.01
    lapse_ramp: float = 0.03


@dataclass
class Fund:
    """The reserve and the unrealised gains, with one scenario per row and one path per column."""

    rules: FundRules
    reserve: Floats
    equity_gains: Floats
    bond_gains: Floats

    @classmethod
    def opening(cls, rules: FundRules, shape: tuple[int, ...] = (1, 1)) -> "Fund":
        return cls(rules, *(np.full(shape, amount) for amount in (rules.reserve, rules.equity_gains, rules.bond_gains)))

    @property
    def assets(self) -> Floats:
        return self.reserve + self.equity_gains + self.bond_gains

    def live_a_year(
        self, cash_growth: Floats, equity_excess: Floats, bond_excess: Floats, competitor_growth: Floats
    ) -> tuple[Floats, Floats]:
        """Move on a year. Returns the shareholders' result, and the benefits and expenses paid."""
        rules, reserve, assets = self.rules, self.reserve, self.assets
        at_cash_rate = assets * cash_growth
        self.equity_gains += at_cash_rate * (rules.equity_share * equity_excess)
        self.bond_gains += at_cash_rate * (rules.bond_share * bond_excess)
        income = at_cash_rate - assets
        for gains, years in (
            (self.equity_gains, rules.equity_release_years),
            (self.bond_gains, rules.bond_release_years),
        ):
            released = gains * (1 / years)
            income += released
            gains -= released

        # A fund that has all lapsed credits nothing; the floor only keeps 0 / 0 away.
        credited = (rules.profit_share * income / (reserve + 1e-200) - rules.fee).clip(rules.guaranteed_rate, np.inf)
        shortfall = competitor_growth - credited - (1 + rules.lapse_threshold)
        lapse = (shortfall * (rules.dynamic_lapse / rules.lapse_ramp)).clip(0, rules.dynamic_lapse) + rules.base_lapse
        interest, expenses = credited * reserve, rules.expenses * reserve
        reserve += interest
        benefits = lapse * reserve
        reserve -= benefits

        # Assets sold to pay lapses realise their share of any net loss.
        net_gains = self.equity_gains + self.bond_gains
        sold = lapse * (net_gains < 0)
        kept = 1 - sold
        self.equity_gains *= kept
        self.bond_gains *= kept
        return income - interest - expenses + sold * net_gains, benefits + expenses

    def run_off(self, paths: Paths, state: Floats, *, with_outgo: bool = False) -> tuple[Floats, Floats]:
        """The discounted results and, if asked for, the discounted outgo, from a column of states of rates."""
        shape = len(state), paths.cash_growth.shape[1]
        amounts = self.reserve, self.equity_gains, self.bond_gains
        fund = Fund(self.rules, *(np.broadcast_to(amount, shape).copy() for amount in amounts))
        results, outgo, discount = np.zeros(shape), np.zeros(shape), np.ones(shape)
        cash_shifts, competitor_shifts = np.exp(state * paths.cash_slope), np.exp(state * paths.competitor_slope)
        for year in range(len(paths.cash_growth)):
            cash = cash_shifts[:, year, None] * paths.cash_growth[year]
            competitor = competitor_shifts[:, year, None] * paths.competitor_growth[year]
            result, paid = fund.live_a_year(cash, paths.equity_excess[year], paths.bond_excess[year], competitor)
            discount /= cash
            results += discount * result
            if with_outgo:
                outgo += discount * paid
        net_gains = fund.equity_gains + fund.bond_gains
        bonus = self.rules.profit_share * np.maximum(net_gains, 0)
        return results + discount * (net_gains - bonus), outgo + discount * (fund.reserve + bonus)
