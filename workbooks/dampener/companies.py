"""The month-by-month workings: the factors, and each of the paper's companies under the three methods."""

from dataclasses import dataclass

from xlsolv.layout import Book, Ref, percent
from xlsolv.rates.nelson_siegel import PAPER_MATURITIES

from .inputs import COMPANIES, KEYS, Inputs
from .market import MATURITIES
from .model import FACTORS, Model
from .monthly import RATE, Monthly
from .robust import Robust

METHODS = {"standard": "Standard", "dampened": "Dampener", "robust": "Robust"}
_LEGS = ("assets", "liabilities")


@dataclass(frozen=True)
class Factors:
    """Three columns each: today's factors, and their means a year later."""

    today: Ref
    expected: Ref

    def drift(self, loadings: Ref) -> str:
        """The expected change of the rate with these loadings."""
        return f"SUMPRODUCT({self.expected.row_i}-{self.today.row_i},{loadings})"


@dataclass(frozen=True)
class Company:
    """`scrs` and `ratios` have a column for each of METHODS. `spreads` is as IR_SOLVENCY takes it."""

    spreads: Ref
    own_funds: Ref
    scrs: list[Ref]
    ratios: list[Ref]
    wrong_side: Ref


def lay_out_factors(book: Book, inputs: Inputs, model: Model) -> Factors:
    monthly = Monthly(book, inputs.dates, "Factors", "Level, slope and curvature, and their mean a year later.", 9)
    anchors = [inputs.rates[:, MATURITIES.index(years)] for years in PAPER_MATURITIES]
    solved = "+".join(f"{rate.i}*{model.inverse[k, :].j}" for k, rate in enumerate(anchors))
    today = monthly.step(FACTORS, solved, percent(3), "eq. 6", "factors")
    expected = monthly.step(
        [f"Expected {factor.lower()}" for factor in FACTORS],
        f"{model.means.j}+({today.ij}-{model.means.j})*{model.kept.j}",
        percent(3),
        "eq. 16, 18 and 20",
    )
    return Factors(today, expected)


@dataclass(frozen=True)
class _Balance:
    """A company's terms, and its columns that do not depend on the method."""

    key: str
    net: Ref
    spread: Ref
    spread_scr: Ref
    own_funds: Ref

    def capital(self, monthly: Monthly, stressed: list[tuple[Ref, Ref]], rho: Ref, method: str) -> tuple[Ref, Ref]:
        """Adds the steps from each leg's down and up rates to the SCR and the solvency ratio."""
        losses = []
        for j, (side, note) in enumerate((("down", "eq. 42"), ("up", "eq. 35"))):
            assets = monthly.step(f"Assets, {side}", _assets(self.key, stressed[0][j], self.spread), note="eq. 33")
            owed = monthly.step(f"Liabilities, {side}", _liabilities(self.key, stressed[1][j]), note="eq. 34")
            losses.append(monthly.step(f"Loss, {side}", f"{self.net.i}-({assets.i}-{owed.i})", note=note).i)
        interest, spread = monthly.step("Interest rate SCR", f"MAX({losses[0]},{losses[1]},0)").i, self.spread_scr.i
        correlation = monthly.step("Correlation", f"IF({losses[0]}>MAX({losses[1]},0),{rho},0)").i
        total = f"SQRT({interest}^2+{spread}^2+2*{correlation}*{interest}*{spread})"
        scr = monthly.step("SCR", total, note="eq. 38", name=f"{self.key}_{method}_scrs")
        ratio = f"{self.own_funds.i}/{scr.i}"
        return scr, monthly.step("Solvency ratio", ratio, percent(0), "eq. 39", f"{self.key}_{method}_ratios")


def _assets(key: str, rate: Ref, spread: Ref) -> str:
    return f"{key}_asset_amount/(1+{rate.i}+{key}_asset_spread+{spread.i})^{key}_asset_maturity"


def _liabilities(key: str, rate: Ref) -> str:
    return f"{key}_liability_amount/(1+{rate.i})^{key}_liability_maturity"


def lay_out_company(book: Book, inputs: Inputs, model: Model, factors: Factors, robust: Robust, k: int) -> Company:
    name, key, shocks, legs = COMPANIES[k], KEYS[k], model.shocks, (2 * k, 2 * k + 1)
    purpose = f"The {name.lower()} company's balance sheet, and its SCR under the standard shock."
    monthly = Monthly(book, inputs.dates, name, purpose, 24)
    spread = monthly.step("Extra spread", f"N({inputs.extra_spreads.i})", RATE)
    spreads = book.name(f"{key}_spreads", monthly.dates.through(spread))
    rates = [
        monthly.step(f"Rate of {word}", f"INDEX({inputs.rates.row_i},1,{shocks.places[leg]})", RATE)
        for word, leg in zip(_LEGS, legs, strict=True)
    ]
    assets = monthly.step("Assets", _assets(key, rates[0], spread), note="eq. 33")
    liabilities = monthly.step("Liabilities", _liabilities(key, rates[1]), note="eq. 34")
    net = monthly.step("Net assets", f"{assets.i}-{liabilities.i}")
    own_funds = monthly.table.reserve("Own funds", note="eq. 40, 41", name=f"{key}_own_funds")
    charge = f"{assets.i}*MIN({key}_asset_maturity*{shocks.spread_shocks[k]},1)"
    balance = _Balance(key, net, spread, monthly.step("Spread SCR", charge, note="eq. 37"), own_funds)
    by_leg = list(zip(legs, rates, _LEGS, strict=True))

    shocked = [shocks.terms.shocked(monthly, leg, rate, word) for leg, rate, word in by_leg]
    results = [balance.capital(monthly, shocked, shocks.correlations[0], "standard")]
    opening = f"{inputs.opening_ratio}*INDEX({results[0][0]},{inputs.first_row})"
    monthly.table.fill(own_funds, monthly.guarded(f"{opening}+{net.i}-INDEX({net},{inputs.first_row})"))

    purpose = f"The {name.lower()} company's SCR under the paper's dampener, whose change is added to the curve."
    monthly = Monthly(book, inputs.dates, f"{name} dampened", purpose, 17)
    dampened = []
    for leg, rate, word in by_leg:
        mean = monthly.step(f"Mean rate, {word}", f"{rate.i}+{factors.drift(model.loadings[leg, :])}", RATE, "eq. 25")
        down = monthly.step(f"Down rate, {word}", f"{mean.i}-{model.widths[leg]}", RATE, "eq. 27")
        dampened.append((down, monthly.step(f"Up rate, {word}", f"{mean.i}+{model.widths[leg]}", RATE, "eq. 26")))
    results.append(balance.capital(monthly, dampened, shocks.correlations[1], "dampened"))
    wrong = f"OR({dampened[0][0].i}>{rates[0].i},{dampened[1][0].i}>{rates[1].i})"
    wrong_side = monthly.flag("Down above rate", wrong)

    purpose = f"The {name.lower()} company's SCR at the stressed rates of the Robust sheet."
    monthly = Monthly(book, inputs.dates, f"{name} robust", purpose, 10, applies=str(robust.applies.i))
    stressed = [(robust.down[leg], robust.up[leg]) for leg in legs]
    results.append(balance.capital(monthly, stressed, shocks.correlations[1], "robust"))
    return Company(spreads, own_funds, [scr for scr, _ in results], [ratio for _, ratio in results], wrong_side)
