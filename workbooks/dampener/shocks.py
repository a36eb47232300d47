"""The Shocks sheet: the regulatory tables, and their terms at the maturities in use."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, WHOLE, Book, Ref, Sheet, percent
from xlsolv.rates.shocks import table_at
from xlsolv.rules.interest import FLOOR_2027, LEAST_MOVE, RULES

from .flows import RATINGS
from .inputs import COMPANIES, Inputs
from .market import MATURITIES
from .monthly import RATE, Monthly

LEGS = (*(f"{company} {leg}" for company in COMPANIES for leg in ("assets", "liabilities")), "Backtest")
SHOCKS = {"paper": "Paper's shock", "2015": "2015 rules", "2027": "2027 rules"}


@dataclass(frozen=True)
class Terms:
    """One row for each company's two legs under the chosen rules, then one for the backtest under each of SHOCKS.

    `down` and `up` have three columns: the share of the rate, the amount that is added, and the least move.
    """

    down: Ref
    up: Ref
    floor: Ref

    def _move(self, terms: Ref, k: int, rate: Ref) -> str:
        return f"MAX({terms[k, 0]}*{rate.i}+{terms[k, 1]},{terms[k, 2]})"

    def fall(self, k: int, rate: Ref) -> str:
        return self._move(self.down, k, rate)

    def rise(self, k: int, rate: Ref) -> str:
        return self._move(self.up, k, rate)

    def floored(self, k: int, rate: Ref, fall: Ref) -> str:
        """Without a floor of its own, a rate stops at zero and a negative one stays."""
        return f"MAX({rate.i}-{fall.i},IF(ISNUMBER({self.floor[k]}),{self.floor[k]},MIN({rate.i},0)))"

    def shocked(self, monthly: Monthly, k: int, rate: Ref, leg: str) -> tuple[Ref, Ref]:
        """Adds the columns that lead to the down rate and the up rate."""
        fall = monthly.step(f"Fall, {leg}", self.fall(k, rate), RATE, "eq. 43")
        down = monthly.step(f"Down rate, {leg}", self.floored(k, rate, fall), RATE, "eq. 43")
        return down, monthly.step(f"Up rate, {leg}", f"{rate.i}+{self.rise(k, rate)}", RATE, "eq. 36")


@dataclass(frozen=True)
class Shocks:
    """`papers` and `floor` have a row per maturity, and `years` and `places` one for each of LEGS.

    `correlations` are those of spread risk with the down stress: under the chosen rules, and under a dampener.
    """

    maturities: Ref
    papers: Ref
    floor: Ref
    least_move: Ref
    years: Ref
    places: Ref
    terms: Terms
    correlations: tuple[Ref, Ref]
    spread_shocks: Ref
    ratings: Ref


def lay_out_shocks(book: Book, inputs: Inputs) -> Shocks:
    sheet = book.sheet("Shocks", "The standard formula's shocks.", columns=10, label_width=170, width=80)
    sheet.heading("Interest rates")
    sheet.text("; ".join(f"{name.capitalize()}: {rules.source}" for name, rules in RULES.items()) + ".", small=True)
    table = sheet.table("", len(MATURITIES))
    maturities = table.fixed("Years", list(MATURITIES), fmt=GENERAL)

    def fixed(heading: str, points: tuple[tuple[float, float], ...], fmt: str, note: str) -> Ref:
        return table.fixed(heading, table_at(points, MATURITIES).round(14), fmt=fmt, note=note)

    shares = [
        fixed(f"{name.capitalize()} {side}", points, percent(), "of the rate")
        for name in SHOCKS
        for side, points in (("down", RULES[name].relative_down), ("up", RULES[name].relative_up))
    ]
    added = fixed("2027 down", RULES["2027"].absolute_down, RATE, "added")
    added = added.through(fixed("2027 up", RULES["2027"].absolute_up, RATE, "added"))
    floor = fixed("2027 floor", FLOOR_2027, percent(3), "")
    least = sheet.table("Rule", ["Least move"]).fixed("Value", [LEAST_MOVE], fmt=RATE, note="eq. 36")

    sheet.heading("The maturities in use")
    table = sheet.table("Rate", LEGS)
    held = [flows[k, 0] for k in range(len(COMPANIES)) for flows in (inputs.assets, inputs.liabilities)]
    years = table.formula("Years", [*held, inputs.backtest_maturity], fmt=GENERAL)
    places = table.formula("Position in the curve", f"MATCH({years.i},{maturities},0)", fmt=WHOLE)
    terms = _terms(sheet, inputs, places, shares[0].through(shares[-1]), added, floor, least)

    sheet.heading("Spreads")
    sheet.text("The paper's charge, in proportion to the maturity, whichever shock is chosen.", small=True)
    ratings = sheet.table("Rating", list(RATINGS))
    losses = ratings.fixed("Loss per year", list(RATINGS.values()), fmt=RATE, note="Table 2").with_labels
    lookup = f"VLOOKUP({inputs.assets[:, 3].i},{losses},2,FALSE)"
    spread_shocks = sheet.table("Company", COMPANIES).formula("Loss per year", lookup, fmt=RATE)
    table = sheet.table("Spread with rates down", ["Paper and 2015", "2027"])
    given = table.fixed("Correlation", [RULES[name].down_correlation for name in ("paper", "2027")])
    in_use = sheet.formula("In use", f"IF({inputs.rules}=2027,{given[1]},{given[0]})")
    papers = shares[0].through(shares[1])
    return Shocks(maturities, papers, floor, least, years, places, terms, (in_use, given[0]), spread_shocks, losses)


def _terms(sheet: Sheet, inputs: Inputs, places: Ref, shares: Ref, added: Ref, floor: Ref, least: Ref) -> Terms:
    sheet.heading("The shocks at those maturities")
    sheet.text(
        "A rate moves by a share of itself plus an added amount, and by at least the minimum move. Where there is no "
        "floor, the down shock stops at zero and leaves a negative rate as it is.",
        small=True,
    )
    legs = len(LEGS) - 1
    table = sheet.table("Rate", [*LEGS[:legs], *(f"Backtest, {name}" for name in SHOCKS)])
    rules = table.formula("Rules", [*[inputs.rules] * legs, '"paper"', "2015", "2027"], fmt=GENERAL)
    place = table.formula("Position in the curve", [places[min(k, legs)] for k in range(len(rules))], fmt=WHOLE)
    first = table.formula("Column of its shares", f'IF({rules.i}="paper",1,IF({rules.i}=2015,3,5))', fmt=WHOLE)
    sides = []
    for j, (side, move) in enumerate((("Down", f'IF({rules.i}="paper",{least},0)'), ("Up", least))):
        share = table.formula(f"{side}: share", f"INDEX({shares},{place.i},{first.i}{'+1' * j})", fmt=percent())
        table.formula(f"{side}: added", f"IF({rules.i}=2027,INDEX({added[:, j]},{place.i}),0)", fmt=RATE)
        last = table.formula(f"{side}: least move", f'IF({rules.i}=2027,"none",{move})', fmt=RATE)
        sides.append(share.through(last))
    floors = table.formula("Floor", f'IF({rules.i}=2027,INDEX({floor},{place.i}),"none")', fmt=percent(3))
    return Terms(sides[0], sides[1], floors)
