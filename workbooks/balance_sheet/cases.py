"""From the sub-modules to both solvency ratios: under each edition of the rules, and after the trade."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from xlsolv.layout import TEXT, Ref, Row, Sheet, percent
from xlsolv.rules import capital as law
from xlsolv.standard_formula.own_funds import TIERS

from ..standard_formula.matrices import Correlations, binding_shock
from ..standard_formula.structure import ITEMS, MARKET, MODULES, RESULTS
from .model import EDITION_HEADINGS, MISSING, Figure, Model, root
from .stresses import Stressed
from .volumes import Volumes

Cells: TypeAlias = Mapping[str, Ref]
"""One case's cells, by the key of the line."""
RATIOS = ("solvency_ratio", "mcr_ratio")


@dataclass(frozen=True)
class Line:
    """`source` is a figure from another sheet, or makes the formula from the case's other cells."""

    label: str
    source: Figure | Callable[[Cells], str]
    article: str = ""
    total: bool = False
    needs_mcr: bool = False


@dataclass(frozen=True)
class Cases:
    labels: dict[str, str]
    old: Cells
    new: Cells
    chosen: Cells
    after_trade: Cells


def lay_out_cases(
    model: Model,
    sheet: Sheet,
    correlations: Correlations,
    parts: Mapping[str, Figure],
    life: Stressed,
    slt: Stressed,
    volumes: Volumes,
) -> Cases:
    """`parts` are the sub-modules other than those of life risk, by their keys in the template standard_formula."""
    typed = {key: label for module in MODULES for key, label in module.typed_parts.items()}
    of_module = {key: module.short_label for module in MODULES for key in module.typed_parts}
    sources = {key: Line(f"{of_module[key]}: {label}", parts[key]) for key, label in typed.items() if key in parts}
    lines = {"rules": Line("Rules", Figure("2015", "2027")), **sources}
    lines |= _scr_lines(model, correlations, life, slt, volumes) | _ratio_lines(model, volumes)

    table = sheet.table("", [Row(line.label, total=line.total) for line in lines.values()])
    formats = [percent(0) if key in RATIOS else "0" if key in ("rules", "shock") else model.fmt for key in lines]
    columns = [
        table.reserve(heading, fmt=formats) for heading in (*EDITION_HEADINGS, "Chosen rules", "After the trade")
    ]
    table.fixed("Article", [line.article or None for line in lines.values()], fmt=TEXT)
    old, new, chosen, after = ({key: column[k] for k, key in enumerate(lines)} for column in columns)

    def formula(key: str, case: Cells) -> str:
        line = lines[key]
        if isinstance(line.source, Figure):
            figure = line.source
            return str(figure.old if case is old else figure.new if case is new else figure.after_trade or chosen[key])
        first, *_, last = sources
        amounts = case[first].through(case[last])
        lacks = f"COUNT({amounts})<ROWS({amounts})"
        if line.needs_mcr:
            lacks = f"OR({lacks},{case['linear_mcr']}={MISSING})"
        return line.source(case) if case is old else f"IF({lacks},{MISSING},{line.source(case)})"

    for column, case in zip(columns, (old, new, chosen, after), strict=True):
        table.fill(
            column, [model.chosen(old[key], new[key]) if case is chosen else formula(key, case) for key in lines]
        )
    _verify(model, chosen, volumes)
    return Cases({key: line.label for key, line in lines.items()}, old, new, chosen, after)


def _scr_lines(
    model: Model, correlations: Correlations, life: Stressed, slt: Stressed, volumes: Volumes
) -> dict[str, Line]:
    given = model.given
    intangible, cap = model.parameters(
        "From the modules to the SCR",
        ("Fall in intangible assets", law.INTANGIBLE_SHOCK, "203"),
        ("Cap on operational risk, as a share of the BSCR", law.OPERATIONAL_CAP, "204(1)"),
    )

    def same(label: str, key: str) -> Line:
        return Line(label, lambda c: str(c[key]))

    def total(matrix: str, first: str, last: str) -> Callable[[Cells], str]:
        return lambda c: root(correlations.fixed[matrix].cells, c[first].through(c[last]))

    def market(c: Cells) -> str:
        capitals = c["interest"].through(c["currency"])
        up, old, new = (
            root(own, capitals) for own in (correlations.up, correlations.down_2015, correlations.down_2027)
        )
        return f'IF({c["shock"]}="up",{up},IF({c["rules"]}=2027,{new},{old}))'

    def bscr(first: str, last: str) -> Callable[[Cells], str]:
        return lambda c: f"{total('bscr', first, last)(c)}+{c['intangibles']}"

    def before_tax(c: Cells) -> str:
        return f"{c['bscr']}+{c['operational']}+{c['lac_tp']}"

    labels = {module.key: module.label for module in MODULES} | {
        key: item.label for key, item in (ITEMS | RESULTS).items()
    }
    others = {key.removeprefix("market_"): same(label, key) for key, label in list(MARKET.parts.items())[1:]}
    return {
        "shock": Line(
            "Interest rate shock that binds",
            lambda c: binding_shock(given["interest_shock"], c["market_interest_up"], c["market_interest_down"]),
            "165",
        ),
        "interest": Line(
            "Interest rate", lambda c: f'IF({c["shock"]}="up",{c["market_interest_up"]},{c["market_interest_down"]})'
        ),
        **others,
        "market": Line(labels["market"], market, "164"),
        "default": Line(labels["default"], total("default", "default_type_1", "default_type_2"), "189"),
        "life": Line(labels["life"], Figure(life.gross, life.gross), "136"),
        "health": Line(labels["health"], total("health", "health_nslt", "health_catastrophe"), "144"),
        "non_life": Line(labels["non_life"], total("non_life", "non_life_premium_reserve", "non_life_lapse"), "114"),
        "intangibles": Line(labels["intangibles"], lambda c: f"{intangible}*{given['intangible_assets']}", "203"),
        "bscr": Line(labels["bscr"], bscr("market", "non_life"), "87", total=True),
        "net_nslt": same("Net: NSLT health", "health_nslt"),
        "net_slt": Line("Net: SLT health", Figure(slt.net, slt.net)),
        "net_catastrophe": same("Net: health catastrophe", "health_catastrophe"),
        "net_market": Line("Net: market risk", lambda c: f"{c['market']}*(1-{given['market_absorption']})"),
        "net_default": same("Net: counterparty default risk", "default"),
        "net_life": Line("Net: life underwriting risk", Figure(life.net, life.net)),
        "net_health": Line("Net: health underwriting risk", total("health", "net_nslt", "net_catastrophe")),
        "net_non_life": same("Net: non-life underwriting risk", "non_life"),
        "net_bscr": Line("Net BSCR", bscr("net_market", "net_non_life"), "206(2)", total=True),
        "operational": Line(
            labels["operational"],
            lambda c: f"MIN({cap}*{c['bscr']},{volumes.operational_charge})+{volumes.unit_linked_charge}",
            "204",
        ),
        "lac_tp": Line(
            labels["lac_tp"],
            lambda c: f"-MAX(MIN({c['bscr']}-{c['net_bscr']},{given['discretionary_benefits']}+0),0)",
            "206",
        ),
        "lac_dt": Line(
            labels["lac_dt"], lambda c: f"-MIN({given['tax_rate']}*({before_tax(c)}),{given['tax_limit']}+0)", "207"
        ),
        "scr": Line(labels["scr"], lambda c: f"{before_tax(c)}+{c['lac_dt']}+{given['add_on']}", total=True),
    }


def _ratio_lines(model: Model, volumes: Volumes) -> dict[str, Line]:
    given, limits = model.given, law.LOWER_TIER_LIMITS
    lowest, highest, restricted_share, lower_share, tier_3_share, mcr_share = model.parameters(
        "The MCR and own funds",
        ("Minimum MCR, as a share of the SCR", law.MCR_CORRIDOR[0], "248"),
        ("Maximum MCR, as a share of the SCR", law.MCR_CORRIDOR[1], "248"),
        ("Restricted tier 1, as a share of tier 1", law.RESTRICTED_TIER_1_LIMIT, "82(3)"),
        ("Tiers 2 and 3, as a share of the SCR", limits["SCR"][0], "82(1)"),
        ("Tier 3, as a share of the SCR", limits["SCR"][1], "82(1)"),
        ("Tier 2, as a share of the MCR", limits["MCR"][0], "82(2)"),
    )
    funds, margin = given["funds_amount"], volumes.risk_margin
    unrestricted, restricted, basic_2, basic_3, ancillary_2, ancillary_3 = (funds[k] for k in range(len(TIERS.words)))
    gain = f"({margin.old}-{margin.new})*(1-{given['tax_rate']})+{given['other_change_2027']}"
    change = Figure(f"IF({given['own_funds_rules']}=2027,-({gain}),0)", f"IF({given['own_funds_rules']}=2027,0,{gain})")

    def tier_2(c: Cells) -> str:
        return f"{basic_2}+{restricted}-{c['restricted']}"

    def ratio(funds: str, requirement: str) -> Callable[[Cells], str]:
        return lambda c: f"IF({c[requirement]}>0,{c[funds]}/{c[requirement]},{MISSING})"

    return {
        "linear_mcr": Line("Linear MCR", volumes.linear_mcr, "249"),
        "mcr_lowest": Line("MCR floor", lambda c: f"{lowest}*{c['scr']}", "248"),
        "mcr_highest": Line("MCR cap", lambda c: f"{highest}*{c['scr']}", "248"),
        "combined": Line(
            "Combined MCR",
            lambda c: f"MIN(MAX({c['linear_mcr']},{c['mcr_lowest']}),{c['mcr_highest']})",
            "248",
            needs_mcr=True,
        ),
        "mcr": Line(
            "Minimum Capital Requirement", lambda c: f"MAX({c['combined']},{given['mcr_floor']}+0)", "248", True, True
        ),
        "risk_margin": Line("Risk margin", margin, "37"),
        "change": Line("Change in own funds from their own rules, after tax", change),
        "tier_1": Line("Unrestricted tier 1", lambda c: f"{unrestricted}+{c['change']}"),
        "restricted": Line(
            "Restricted tier 1",
            lambda c: f"MIN({restricted}+0,MAX({c['tier_1']},0)*{restricted_share}/(1-{restricted_share}))",
            "82(3)",
        ),
        "tier_2": Line(
            "Tier 2 for the SCR", lambda c: f"MIN({tier_2(c)}+{ancillary_2},{lower_share}*{c['scr']})", "82(1)"
        ),
        "tier_3": Line(
            "Tier 3 for the SCR",
            lambda c: f"MIN({basic_3}+{ancillary_3},{tier_3_share}*{c['scr']},{lower_share}*{c['scr']}-{c['tier_2']})",
            "82(1)",
        ),
        "own_funds": Line(
            "Eligible own funds for the SCR", lambda c: f"SUM({c['tier_1'].through(c['tier_3'])})", total=True
        ),
        "mcr_tier_2": Line(
            "Tier 2 for the MCR", lambda c: f"MIN({tier_2(c)},{mcr_share}*{c['mcr']})", "82(2)", needs_mcr=True
        ),
        "mcr_own_funds": Line(
            "Eligible own funds for the MCR",
            lambda c: f"{c['tier_1']}+{c['restricted']}+{c['mcr_tier_2']}",
            "",
            True,
            True,
        ),
        "solvency_ratio": Line("SCR ratio", ratio("own_funds", "scr"), total=True),
        "mcr_ratio": Line("MCR ratio", ratio("mcr_own_funds", "mcr"), "", True, True),
    }


def _verify(model: Model, chosen: Cells, volumes: Volumes) -> None:
    given, rules, fmt = model.given, model.rules, model.fmt
    sheet = model.book.sheet("Functions", "The last steps again, by the SF_ functions.", columns=5, width=104)
    model.verify(
        sheet,
        "Operational risk",
        chosen["operational"],
        f"SF_OPERATIONAL({volumes.operational_table},{rules},{chosen['bscr']})",
    )
    amounts = {module.key.replace("_", "-"): str(chosen[module.key]) for module in MODULES} | {
        "intangible assets": f"{given['intangible_assets']}+0",
        "operational": str(chosen["operational"]),
        "discretionary benefits": f"{given['discretionary_benefits']}+0",
        "add-on": f"{given['add_on']}+0",
    }
    items = sheet.table("Item", list(amounts))
    items.formula("Amount", list(amounts.values()), fmt=fmt)
    items.formula("Net", [*(chosen[f"net_{module.key}"] for module in MODULES), *[None] * 4], fmt=fmt)
    model.verify(
        sheet, "SCR", chosen["scr"], f"SF_SCR({items.whole},{rules},{given['tax_rate']}+0,{given['tax_limit']}+0)"
    )

    def where_positive(label: str, key: str, requirement: str, call: str) -> None:
        is_there = f"N({chosen[requirement]})>0"
        model.verify(sheet, label, f"IF({is_there},{chosen[key]},0)", f"IF({is_there},{call},0)")

    call = f"SF_MCR({volumes.mcr_table},{rules},{chosen['scr']},{given['mcr_floor']}+0"
    where_positive("Linear MCR", "linear_mcr", "mcr", f'{call},"linear")')
    where_positive("MCR", "mcr", "mcr", f"{call})")
    tiers = sheet.table("Tier", list(TIERS.words))
    tiers.formula("Amount", f"{given['funds_amount'].i}+0", first=chosen["tier_1"], fmt=fmt)
    for key, requirement in (("own_funds", "scr"), ("mcr_own_funds", "mcr")):
        call = f'SF_OWN_FUNDS({tiers.whole},{rules},{chosen[requirement]},"{requirement.upper()}")'
        where_positive(f"Own funds for the {requirement.upper()}", key, requirement, call)
