"""Each holding's Euler contribution to the BSCR, and the largest of them."""

from dataclasses import dataclass

from xlsolv.layout import NUMBER, TEXT, WHOLE, Ref

from ..standard_formula.structure import MARKET
from ..standard_formula.workings import Workings
from .classes import WITH_TREATMENTS
from .lookups import Lookups
from .market import Market
from .model import RATE, Model, or_empty

LARGEST = 10


@dataclass(frozen=True)
class Contributions:
    """`parts` has a column for each kind of risk, and `positions` the rows of the largest, or 0."""

    parts: Ref
    total: Ref
    positions: Ref


def lay_out_contributions(model: Model, lookups: Lookups, market: Market, workings: Workings) -> Contributions:
    book, given, fmt, held = model.book, model.given, model.fmt, market.held
    summary = book.sheet(
        "Marginals", "What one more unit of each market risk adds to the BSCR.", columns=5, label_width=300, width=104
    )
    capitals, allocated = workings.inner[MARKET.key].capitals, workings.allocated[MARKET.key]
    marginal = summary.table("Sub-module", list(MARKET.parts.values())).formula(
        "Marginal capital", f"IF({capitals.i}=0,0,{allocated.i}/{capitals.i})", fmt=NUMBER
    )
    on_rates, on_equity, on_property, on_spread, on_concentration, on_currency = (
        marginal[k] for k in range(len(marginal))
    )
    by_risk = {"spread": str(on_spread), "property": str(on_property)}
    per_class = [
        by_risk.get(own.risk, f"{on_equity}*{market.equity_weights[int(own.kind != 'type 1')]}")
        for own in WITH_TREATMENTS.values()
    ]
    weights = summary.table("Asset class", lookups.classes).formula("Per unit of charge", per_class, fmt=NUMBER)
    scenario = summary.formula(
        "Column of the interest rate scenario", f'IF({workings.shock}="up",1,2)+{model.chosen(0, 2)}', fmt=WHOLE
    )
    names = market.concentrations
    total = str(names.total.old)
    per_square = summary.formula(
        "Per unit of a name's capital, times that capital", f"IF({total}=0,0,{on_concentration}/{total})", fmt="0.0E+00"
    )
    relief = summary.formula(
        "Relief per unit of assets",
        f"{per_square}*SUMPRODUCT({names.capital},{names.factor},{names.threshold})",
        fmt=RATE,
        note="Every holding raises the thresholds of concentration risk.",
    )

    sheet = book.sheet(
        "Contributions",
        "Each holding's contribution to the BSCR, by Euler's rule.",
        columns=5,
        label_width=250,
        width=112,
    )
    value, currency, first = given["holdings_value"], given["holdings_currency"], names.names.first
    table = sheet.table("", len(value))
    table.formula("Holding", or_empty(given["holdings_name"].i), fmt=TEXT)

    def if_held(formula: str) -> str:
        return f'IF({held.asset_class.i}="","",{formula})'

    falls, year, later = market.interest.falls, held.year.i, held.later_part.i
    in_year = f"IF({year}=0,0,INDEX({falls},{year},{scenario}))"
    loss = f"({held.debt.i}-{later})*{in_year}+{later}*INDEX({falls},{year}+1,{scenario})"
    own = table.formula(
        "Equity, property or spread", if_held(f"{held.charge.i}*INDEX({weights},{held.asset_class.i})"), fmt=fmt
    )
    table.formula("Interest rate", if_held(f'IF({year}="",0,{on_rates}*({loss}))'), fmt=fmt)
    of_name = f'IF({first.i}="",0,{per_square}*INDEX({names.capital},{first.i})*INDEX({names.factor},{first.i}))'
    table.formula("Concentration", if_held(f"{value.i}*({of_name}-{relief})"), fmt=fmt)
    per_unit = f"SUMIF({market.currencies.codes},{currency.i},{market.currencies.per_unit})"
    last = table.formula("Currency", if_held(f'IF({currency.i}="",0,{value.i}*{on_currency}*{per_unit})'), fmt=fmt)
    parts = own.through(last)
    summed = table.formula("Contribution", if_held(f"SUM({parts.row_i})"), fmt=fmt)

    summary.heading("Reconciliation")
    holdings = summary.formula("Holdings", f"SUM({summed})", fmt=fmt)
    rest = (
        f"{on_rates}*INDEX({market.interest.on_liabilities},1,{scenario})+{on_currency}*SUM({market.currencies.others})"
    )
    liabilities = summary.formula("Liabilities and other positions", rest, fmt=fmt)
    both = summary.formula("Market risk's contribution to the BSCR", f"{holdings}+{liabilities}", fmt=fmt, total=True)
    book.checks.agree(
        "The contributions of the holdings and liabilities add up to market risk's",
        both,
        workings.modules.contributions[0],
    )

    summary.heading("The largest contributions")
    largest = summary.table("", LARGEST)
    rank = largest.fixed("Rank", range(1, LARGEST + 1), fmt=WHOLE)
    size = largest.formula("Contribution", f'IF({rank.i}>COUNT({summed}),"",LARGE({summed},{rank.i}))', fmt=fmt)
    position = largest.reserve("Row of Holdings", fmt=WHOLE)
    found = f"MATCH({size.i},{summed},0)"
    # Among equal contributions, search on from the one before.
    below = f"INDEX({summed},{position.previous}+1):INDEX({summed},ROWS({summed}))"
    further = f"IF({size.i}={size.previous},{position.previous}+MATCH({size.i},{below},0),{found})"
    largest.fill(position, f'IF({size.i}="",0,{further})', first=f'IF({size.i}="",0,{found})')
    return Contributions(parts, summed, position)
