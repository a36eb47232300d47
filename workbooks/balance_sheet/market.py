"""The sheets of market risk, and its equity, property, spread and currency sub-modules."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Ref, Sheet
from xlsolv.rules import market as law

from .charges import Charges, lay_out_charges, lay_out_spread_table
from .classes import CLASSES, WITH_TREATMENTS
from .concentration import Concentrations, lay_out_concentration
from .interest import Interest, lay_out_interest
from .lookups import Lookups
from .model import EDITION_HEADINGS, EDITIONS, MISSING, RATE, Figure, Model, or_empty, root_of_two


@dataclass(frozen=True)
class Currencies:
    """`per_unit` is the rise in currency risk for one more unit of assets; `others` is all but the holdings."""

    codes: Ref
    per_unit: Ref
    others: Ref
    total: Figure


@dataclass(frozen=True)
class Market:
    """`figures` are by key of the sub-module. `equity_weights` are the marginal capitals of type 1 and of the rest."""

    held: Charges
    interest: Interest
    concentrations: Concentrations
    currencies: Currencies
    equity_weights: Ref
    figures: dict[str, Figure]


def lay_out_market(model: Model, lookups: Lookups) -> Market:
    book, fmt, given = model.book, model.fmt, model.given
    spread_table = lay_out_spread_table(model)
    charges = book.sheet(
        "Charges", "The equity, property or spread charge on each holding.", columns=15, label_width=220, width=80
    )
    names = book.sheet(
        "Concentration", "The rows of Holdings by single name. Exempt rows are blank.", columns=10, label_width=220
    )
    curves = book.sheet("Curves", "The shocked interest rate curves.", columns=24, label_width=210, width=72)
    losses = book.sheet("Interest", "The losses in each interest rate scenario, by year.", columns=11, label_width=70)
    trade = book.sheet("Trade", "The same steps for the lines of the trade.", columns=15, label_width=220, width=80)
    sheet = book.sheet("Market", "The sub-modules of market risk.", columns=7, label_width=250, width=100)
    for own, column in ((charges, 6), (names, 3), (trade, 6), (trade, 3)):
        own.grid.widths[column] = 130

    *corridors, correlation = model.parameters(
        "Equity risk",
        *(
            (f"Limit of the adjustment, {edition} rules", law.ADJUSTMENT_CORRIDOR[edition], "172(4)")
            for edition in EDITIONS
        ),
        ("Correlation of type 1 with the other types", law.EQUITY_CORRELATION, "168(4)"),
    )
    sheet.heading("The holdings by asset class")
    adjustments = sheet.table("", ["Symmetric adjustment"]).reserve(EDITION_HEADINGS, fmt=RATE)
    classes = sheet.table("Asset class", list(WITH_TREATMENTS))
    number = classes.fixed("Number", range(1, len(WITH_TREATMENTS) + 1), fmt=WHOLE)
    shocks = classes.formula(
        EDITION_HEADINGS,
        f"{lookups.shock.i}+{lookups.adjustment_share.i}*{adjustments.j}",
        fmt=RATE,
        note="Fall in value, except for debt",
    )
    shock = classes.formula("Chosen rules", model.chosen(shocks[:, 0].i, shocks[:, 1].i), fmt=RATE)
    for k, corridor in enumerate(corridors):
        classes.fill(adjustments[0, k], f"MAX(-{corridor},MIN({given['equity_adjustment']}+0,{corridor}))")
    classes.reserve("")

    held = lay_out_charges(model, charges, "holdings", lookups, spread_table, shock)
    trade.heading("Charges")
    traded = lay_out_charges(model, trade, "trade", lookups, spread_table, shock)
    values = given["holdings_value"]
    value = classes.formula("Value", f"SUMIF({held.asset_class},{number.i},{values})", fmt=fmt)
    later = classes.formula(
        "After the trade", f"{value.i}+SUMIF({traded.asset_class},{number.i},{given['trade_value']})", fmt=fmt
    )
    book.checks.holds("The trade sells no more of an asset class than is held", f"MIN({later})>=-1E-9*SUM({value})")
    book.checks.holds(
        "No holding is the total of the others",
        f"OR(COUNT({values})<4,ABS(2*MAX({values})-SUM({values}))>1E-6*SUM({values}))",
        note="Delete the row of totals from Holdings. If it is a real holding, split it into two rows.",
    )

    cases = [(value, shocks[:, 0]), (value, shocks[:, 1]), (later, shock)]
    figures, weights = _lay_out_equity_and_property(model, sheet, lookups, cases, correlation)
    sheet.heading("Spread risk (Articles 175 to 180)")
    old, new = (sheet.formula(heading, held.spread(k), fmt=fmt) for k, heading in enumerate(EDITION_HEADINGS))
    change = sheet.formula("Change by the trade", model.chosen(traded.spread(0), traded.spread(1)), fmt=fmt)
    chosen = model.chosen(old, new)
    model.verify(sheet, "Spread risk", chosen, f"SF_SPREAD({held.bonds},{model.rules})")
    after = f"IF(OR({chosen}={MISSING},{change}={MISSING}),{MISSING},MAX({chosen}+{change},0))"

    concentrations = lay_out_concentration(model, (names, trade, sheet), lookups, held, traded)
    currencies = _lay_out_currencies(model, sheet)
    interest = lay_out_interest(model, curves, losses, sheet, held, traded)
    figures |= {
        "market_interest_up": interest.up,
        "market_interest_down": interest.down,
        "market_spread": Figure(old, new, after),
        "market_concentration": concentrations.total,
        "market_currency": currencies.total,
    }
    return Market(held, interest, concentrations, currencies, weights, figures)


def _lay_out_equity_and_property(
    model: Model, sheet: Sheet, lookups: Lookups, cases: list[tuple[Ref, Ref]], correlation: Ref
) -> tuple[dict[str, Figure], Ref]:
    """`cases` holds the values and the shocks by asset class: under each edition, and after the trade."""
    sheet.heading("Equity and property risk (Articles 168 to 174)")
    table = sheet.table("", ["Loss on type 1 equity", "Loss on the other types", "Equity risk", "Property risk"])
    columns = []
    for heading, (values, shocks) in zip([*EDITION_HEADINGS, "After the trade"], cases, strict=True):
        own = table.reserve(heading, fmt=model.fmt)
        type_1, equity, buildings = (
            f'SUMPRODUCT(--({column}="{word}"),{values},{shocks})'
            for column, word in ((lookups.kind, "type 1"), (lookups.risk, "equity"), (lookups.risk, "property"))
        )
        table.fill(own, [type_1, f"{equity}-{own[0]}", root_of_two(own[0], own[1], correlation), buildings])
        columns.append(own)
    chosen = table.formula("Chosen rules", model.chosen(columns[0].i, columns[1].i), fmt=model.fmt)
    marginal = [f"IF({chosen[2]}=0,0,({chosen[k]}+{correlation}*{chosen[1 - k]})/{chosen[2]})" for k in (0, 1)]
    weights = table.formula("Marginal capital", [*marginal, None, None])[:2]

    values = cases[0][0]
    rows = {k: own for k, own in enumerate(WITH_TREATMENTS.values()) if own.risk == "equity"}
    holdings = sheet.table("Type", [own.kind for own in rows.values()])
    holdings.fixed("Treatment", ["standard" if k < len(CLASSES) else "strategic" for k in rows], fmt=TEXT)
    holdings.formula("Value", [values[k] for k in rows], fmt=model.fmt)
    adjustment = f"({cases[2][1][min(rows)]}-{lookups.shock[min(rows)]})"
    model.verify(sheet, "Equity risk", chosen[2], f"SF_EQUITY({holdings.whole},{model.rules},{adjustment})")
    held = sheet.table("", 1).formula("Value", values[list(CLASSES).index("property")], fmt=model.fmt)
    model.verify(sheet, "Property risk", chosen[3], f"SF_PROPERTY({held.with_header},{model.rules})")
    keys = {"market_equity": 2, "market_property": 3}
    return {key: Figure(columns[0][row], columns[1][row], columns[2][row]) for key, row in keys.items()}, weights


def _lay_out_currencies(model: Model, sheet: Sheet) -> Currencies:
    given, fmt = model.given, model.fmt
    (usual,) = model.parameters("Currency risk", ("Rise or fall of a currency", law.CURRENCY_SHOCK, "188"))
    pairs = model.law_table(
        "Pegged currencies (Regulation 2015/2017)", "Pair", ["/".join(pair) for pair in law.PEGGED_SHOCKS]
    )
    pegged = pairs.fixed("Rise or fall", list(law.PEGGED_SHOCKS.values()), fmt=RATE)
    local, typed = given["local_currency"], given["currencies_code"]

    sheet.heading("Currency risk (Article 188)")
    table = sheet.table("", len(typed))
    code = table.formula("Currency", or_empty(typed.i), fmt=TEXT)

    def if_listed(formula: str, otherwise: str = '""') -> str:
        return f'IF({code.i}="",{otherwise},{formula})'

    def amount_in(name: str) -> str:
        return f"SUMIF({given[f'{name}_currency']},{code.i},{given[f'{name}_value']})"

    assets = table.formula("Assets", if_listed(f"{amount_in('holdings')}+{given['currencies_assets'].i}"), fmt=fmt)
    liabilities = table.formula("Liabilities", if_listed(f"{given['currencies_liabilities'].i}+0"), fmt=fmt)
    peg = "+".join(f'SUMIF({pairs.labels},{a}&"/"&{b},{pegged})' for a, b in ((local, code.i), (code.i, local)))
    shock = table.formula("Rise or fall", if_listed(f"IF({code.i}={local},0,IF({peg}>0,{peg},{usual}))"), fmt=RATE)
    net = f"{assets.i}-{liabilities.i}"
    capital = table.formula("Capital", if_listed(f"{shock.i}*ABS({net})"), fmt=fmt)
    later = table.formula("After the trade", if_listed(f"{shock.i}*ABS({net}+{amount_in('trade')})"), fmt=fmt)
    per_unit = table.formula("Per unit of assets", if_listed(f"{shock.i}*SIGN({net})"), fmt=RATE)
    others = table.formula("Not from holdings", if_listed(f"{per_unit.i}*({net}-{amount_in('holdings')})"), fmt=fmt)
    total = f"SUM({capital})"
    model.verify(
        sheet, "Currency risk", total, f"SF_CURRENCY({code.header.through(liabilities)},{model.rules},{local})"
    )
    for name in ("holdings", "trade"):
        used = given[f"{name}_currency"]
        model.book.checks.holds(
            f"Each foreign currency of the {name} is listed once",
            f'SUMPRODUCT(({used}<>"")*({used}<>{local}))=SUMPRODUCT(({code}<>"")*({code}<>{local})*COUNTIF({used},{code}))',
            note="See Foreign currencies, on the sheet Counterparties.",
        )
    return Currencies(code, per_unit, others, Figure(total, total, f"SUM({later})"))
