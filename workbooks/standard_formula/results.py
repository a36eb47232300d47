"""The Results sheet: S.25.01 with its waterfall, then the allocation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlsolv.layout import (
    GREY,
    NAVY,
    TEXT,
    WHOLE,
    Axis,
    Book,
    Chart,
    Ref,
    Row,
    Series,
    Sheet,
    Step,
    Table,
    decimals,
    percent,
    waterfall,
)

from .bridge import Bridge, Period
from .inputs import Inputs, date_text
from .structure import (
    ADJUSTMENTS,
    INTEREST_SHOCKS,
    ITEMS,
    MARKET,
    MODULES,
    NEW_RULES_FROM,
    OTHERS,
    OWN_FUNDS,
    RESULTS,
    Item,
)
from .workings import Workings

_SHARE = '0.0%;-0.0%;"–"'
_AFTER_THE_MODULES = (
    "diversification",
    "intangibles",
    "bscr",
    *ADJUSTMENTS,
    "scr_before_add_on",
    "add_on",
    "other_requirements",
    "scr",
)
_S2501 = {module.total_key: Item(module.label, module.code) for module in MODULES}
_S2501 |= {key: (ITEMS | RESULTS)[key] for key in _AFTER_THE_MODULES}
_RATIO_ROWS = {OWN_FUNDS: Row("Eligible own funds"), "solvency_ratio": Row("Solvency ratio", total=True)}


def lay_out_results(book: Book, charts: Sheet, caption: Ref, prior: Period, now: Period, bridge: Bridge) -> None:
    inputs, workings = now.inputs, now.workings
    lines, fmt = workings.lines, inputs.fmt
    sheet = book.sheet(
        "Results",
        "The SCR as in template S.25.01, and each risk's contribution to the BSCR.",
        title="Solvency Capital Requirement",
        subtitle=caption,
        columns=5,
        label_width=300,
        width=108,
    )
    sheet.tiles(
        ("Eligible own funds", lines[OWN_FUNDS], fmt),
        ("Solvency Capital Requirement", workings.scr, fmt),
        ("Solvency ratio", workings.ratio, percent(0)),
    )
    _lay_out_cautions(sheet, inputs, workings)
    sheet.charts(scr_waterfall(charts, lines, inputs.places), rows=17)
    bases = []
    for module in MODULES:
        detail = f'"Rates "&{workings.shock}&" shock"' if module is MARKET else '"Sub-modules"'
        bases.append(f'IF({inputs.is_typed(module)},"Typed total",IF({lines[module.total_key]}=0,"",{detail}))')
    table = lay_out_s2501(sheet, lines, fmt, bases, ratio=True)
    heading = charts.formula("Heading of the prior column", f'IF({bridge.has_prior},{bridge.names[0]},"")', fmt=TEXT)
    earlier = [f'IF({bridge.has_prior},{prior.workings.lines[key]},"")' for key in (*_S2501, *_RATIO_ROWS)]
    table.formula(heading, earlier, fmt=[*[fmt] * (len(earlier) - 1), percent(0)])
    lay_out_allocation(sheet, inputs, workings)


def subtitle(charts: Sheet, given: Mapping[str, Ref]) -> Ref:
    """The undertaking, the period, the unit and the rules, on one line."""
    shown = {key: str(given[key]) for key in ("undertaking", "period", "reporting_date", "unit") if key in given}
    shown["reporting_date"] = date_text(given["reporting_date"])
    captions = "&".join(f'IF({given[key]}="","",{words}&"  |  ")' for key, words in shown.items())
    return charts.sentence(f'{captions}&"Standard formula, "&{given["rules"]}&" rules"')


def divisor(charts: Sheet, largest: str, title: str) -> tuple[Ref, Ref]:
    """What a chart's amounts are divided by to keep its captions short, and the chart's title, which says so."""
    formula = f"IF({largest}>=1E+10,1E+6,IF({largest}>=1E+7,1000,1))"
    scale = charts.formula("Divisor", formula, fmt=WHOLE, note="Keeps the captions short.")
    return scale, charts.sentence(f'"{title}"&IF({scale}>1," (amounts divided by "&FIXED({scale},0)&")","")')


def scr_waterfall(charts: Sheet, lines: Mapping[str, Ref], places: int) -> Chart:
    """From the modules to the SCR. Its workings go on `charts`, which needs eleven columns."""
    # Ten bars leave room for the word "Diversification".
    others = "+".join(str(lines[key]) for key in OTHERS)
    steps = [
        *(Step(module.short_label, lines[module.total_key]) for module in MODULES),
        Step("Diversification", lines["diversification"]),
        Step("Operational", lines["operational"]),
        Step("Loss absorbency", f"{lines['lac_tp']}+{lines['lac_dt']}"),
        Step("Other", others),
        Step("SCR", lines["scr"], total=True),
    ]
    largest = f"({lines['bscr']}-{lines['diversification']})"
    scale, title = divisor(charts, largest, "From the risk modules to the SCR")
    return waterfall(charts, title, [replace(step, amount=f"({step.amount})/{scale}") for step in steps], places=places)


def _lay_out_cautions(sheet: Sheet, inputs: Inputs, workings: Workings) -> None:
    """Inputs that may be right, and so fail no check, but that whoever signs should see."""
    given = inputs.cells
    up, down = (f"N({given[key]})" for key in INTEREST_SHOCKS)
    day = given["reporting_date"]
    overridden = ",".join(
        f"AND(ISNUMBER({given[module.total_key]}),SUM({','.join(str(given[key]) for key in module.typed_parts)})>0)"
        for module in MODULES
    )
    # Short enough to fit on one line together. Unit-linked expenses may take operational risk above its cap.
    cautions = {
        "operational risk is over 30% of the BSCR": (f"{workings.lines['operational']}>0.3*{workings.bscr}*(1+1E-3)"),
        "a total replaces sub-modules": f"OR({overridden})",
        "the smaller rate shock is chosen": (
            f'AND({given[MARKET.total_key]}="",IF({workings.shock}="up",{up}<{down},{down}<{up}))'
        ),
        "the 2027 rules do not yet apply": (
            f"AND({given['rules']}=2027,N({day})>0,N({day})<DATE({NEW_RULES_FROM:%Y,%m,%d}))"
        ),
    }
    listed = "&".join(f'IF({condition},"; {words}","")' for words, condition in cautions.items())
    line = sheet.sentence(f'SUBSTITUTE({listed},"; ","Note: ",1)', name="cautions")
    sheet.highlight(replace(line, width=sheet.columns), f'{line}<>""')


def lay_out_s2501(
    sheet: Sheet, lines: Mapping[str, Ref], fmt: str, bases: Sequence[str] = (), *, ratio: bool = False
) -> Table:
    """`bases` holds a formula for each module, which says what it is based on. `ratio` adds own funds and the ratio."""
    extra = _RATIO_ROWS if ratio else {}
    rows = [Row(item.label, total="scr" in key) for key, item in _S2501.items()]
    sheet.heading("As in template S.25.01")
    table = sheet.table("Item", [*rows, *extra.values()])
    none = [None] * len(extra)
    table.fixed("Row", [*(item.code for item in _S2501.values()), *none], fmt=TEXT)
    if bases:
        table.formula("Based on", [*bases, *[None] * (len(rows) - len(bases)), *none], fmt=TEXT)
    shares = [f"IF({lines['scr']}=0,0,{lines[key]}/{lines['scr']})" for key in _S2501]
    table.formula("Share of the SCR", [*shares, *none], fmt=_SHARE)
    formats = [percent(0) if key == "solvency_ratio" else fmt for key in (*_S2501, *extra)]
    table.formula("Amount", [lines[key] for key in (*_S2501, *extra)], fmt=formats)
    return table


def lay_out_allocation(sheet: Sheet, inputs: Inputs, workings: Workings) -> None:
    fmt, modules = inputs.fmt, workings.modules
    rows: list[Row] = []
    alone: list[Ref] = []
    allocated: list[Ref] = []
    for k, module in enumerate(MODULES):
        rows += [Row(module.label, total=True), *(Row(label, indent=1) for label in module.parts.values())]
        alone += [modules.capitals[k], *(workings.inner[module.key].capitals[n] for n in range(len(module.parts)))]
        allocated += [modules.contributions[k], *(workings.allocated[module.key][n] for n in range(len(module.parts)))]
    intangibles = workings.lines["intangibles"]
    sheet.heading("Each risk's contribution to the BSCR", new_page=True)
    table = sheet.table("Risk", [*rows, Row(ITEMS["intangibles"].label, total=True)], total=RESULTS["bscr"].label)
    own = table.formula("Stand-alone\ncapital", [*alone, intangibles], fmt=fmt)
    part = table.formula("Contribution\nto the BSCR", [*allocated, intangibles], fmt=fmt)
    share = table.formula("Share of\nthe BSCR", f"IF({workings.bscr}=0,0,{part.i}/{workings.bscr})", fmt=_SHARE)
    table.formula("Diversification\nbenefit", f"{own.i}-{part.i}", fmt=fmt)
    table.formula("Marginal\ncapital", f"IF({own.i}=0,0,{part.i}/{own.i})", fmt='0.00;-0.00;"–"')
    total = table.total(part, f"SUM({modules.contributions})+{intangibles}")
    table.total(share, f"IF({workings.bscr}=0,0,{total}/{workings.bscr})")
    sheet.text(
        "Contributions follow Euler's rule, and add up to the BSCR. Marginal capital is the rise in the BSCR per unit "
        "of a small rise in the risk's stand-alone capital. A module typed as a total is not split.",
        small=True,
    )
    short = decimals(inputs.places)
    series = [
        Series(modules.capitals, "Stand-alone capital", colour=GREY),
        Series(modules.contributions, "Contribution to the BSCR", colour=NAVY),
    ]
    labels = modules.capitals.with_labels[:, 0]
    sheet.charts(
        Chart(
            "column",
            "The modules before and after diversification",
            labels,
            series,
            y_axis=Axis(fmt=short),
            labels=short,
        ),
        rows=16,
    )
