"""The three sheets of results."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolv.layout import GREY, NAVY, TEXT, Axis, Chart, Ref, Row, Series, Sheet, Table, decimals, percent

from ..standard_formula.inputs import change_format
from ..standard_formula.results import lay_out_s2501, scr_waterfall, subtitle
from ..standard_formula.workings import Workings
from .cases import RATIOS, Cases, Cells
from .catastrophe import lacks_motor_loss
from .contributions import LARGEST, Contributions
from .model import EDITION_HEADINGS, MISSING, Model
from .premium_reserve import has_unsourced_regions

_MARKET_PARTS = ("interest", "equity", "property", "spread", "concentration", "currency")
_TO_THE_RATIO = ("bscr", "operational", "lac_tp", "lac_dt", "scr", "own_funds", "solvency_ratio")
_POINTS = '+0.0" points";-0.0" points";"–"'


def lay_out_results(model: Model, workings: Workings, cases: Cases, contributions: Contributions, trade: Sheet) -> None:
    book, fmt, chosen = model.book, model.fmt, cases.chosen
    charts = book.sheet(
        "Chart data", "The titles and the figures of the charts.", columns=11, label_width=220, width=104
    )
    caption = subtitle(charts, model.given)
    sheet = book.sheet(
        "Results",
        "S.25.01, the MCR, own funds, and what the 2027 rules change.",
        title="Solvency position",
        subtitle=caption,
        columns=3,
        label_width=300,
        width=170,
    )
    sheet.tiles(
        ("Eligible own funds", chosen["own_funds"], fmt),
        ("SCR", workings.scr, fmt),
        ("SCR ratio", workings.ratio, percent(0)),
        ("MCR ratio", chosen["mcr_ratio"], percent(0)),
    )
    sheet.charts(scr_waterfall(charts, workings.lines, model.places), rows=17)
    lay_out_s2501(sheet, workings.lines, fmt)
    _lay_out_cover(model, sheet, cases)

    sheet.heading("What the 2027 rules change")
    modules = ("market", *_MARKET_PARTS, "default", "life", "health", "non_life")
    _compare(
        model,
        sheet,
        cases,
        (*modules, *_TO_THE_RATIO, "risk_margin", "mcr", "mcr_ratio"),
        EDITION_HEADINGS,
        cases.old,
        cases.new,
    )
    _lay_out_missing(model, sheet, cases)
    purpose = "The holdings that cost most capital"
    sheet = book.sheet("Results by holding", f"{purpose}.", title=purpose, subtitle=caption, columns=5, width=112)
    sheet.grid.widths[1] = 150
    _lay_out_largest(model, sheet, contributions, workings.bscr)
    _lay_out_trade(model, trade, cases)


def _push_right(sheet: Sheet, table: Table, columns: int) -> None:
    """Empty columns, so that the next `columns` end at the edge of the page."""
    for _ in range(sheet.columns - 1 - columns):
        table.reserve("")


def _lay_out_cover(model: Model, sheet: Sheet, cases: Cases) -> None:
    chosen, fmt = cases.chosen, model.fmt
    sheet.heading("Minimum Capital Requirement", new_page=True)
    keys = ("linear_mcr", "mcr_highest", "mcr_lowest", "combined")
    table = sheet.table(
        "Item",
        [*(cases.labels[key] for key in keys), "Absolute floor", Row(cases.labels["mcr"], total=True)],
    )
    _push_right(sheet, table, 1)
    table.formula("Amount", [*(chosen[key] for key in keys), f"{model.given['mcr_floor']}+0", chosen["mcr"]], fmt=fmt)
    sheet.heading("Eligible own funds")
    rows: list[str | Row] = [
        "Unrestricted tier 1",
        "Restricted tier 1",
        "Tier 2",
        "Tier 3",
        Row("Eligible own funds", total=True),
        "Requirement",
    ]
    table = sheet.table("Tier", [*rows, Row("Ratio", total=True)])
    _push_right(sheet, table, 2)
    for heading, lines in (
        ("For the SCR", ("tier_1", "restricted", "tier_2", "tier_3", "own_funds", "scr", "solvency_ratio")),
        ("For the MCR", ("tier_1", "restricted", "mcr_tier_2", None, "mcr_own_funds", "mcr", "mcr_ratio")),
    ):
        table.formula(heading, [chosen[key] if key else None for key in lines], fmt=[*[fmt] * len(rows), percent(0)])


def _compare(
    model: Model, sheet: Sheet, cases: Cases, keys: Sequence[str], headings: Sequence[str], first: Cells, second: Cells
) -> tuple[Ref, Ref]:
    rows = [
        Row(cases.labels[key], indent=int(key in _MARKET_PARTS), total=key in ("bscr", "scr", *RATIOS)) for key in keys
    ]
    table = sheet.table("", rows)
    _push_right(sheet, table, 3)
    formats = [percent(1) if key in RATIOS else model.fmt for key in keys]
    a, b = (
        table.formula(heading, [case[key] for key in keys], fmt=formats)
        for heading, case in zip(headings, (first, second), strict=True)
    )
    changes = [
        f"IF(OR({a.i}={MISSING},{b.i}={MISSING}),{MISSING},({b.i}-{a.i}){'*100' * (key in RATIOS)})" for key in keys
    ]
    table.formula("Change", changes, fmt=[_POINTS if key in RATIOS else change_format(model.places) for key in keys])
    return a, b


def _lay_out_missing(model: Model, sheet: Sheet, cases: Cases) -> None:
    new = cases.new
    for_the_scr = {
        "stresses on securitisations (Article 178)": f"{new['market_spread']}={MISSING}",
        "losses on mortgages (Article 192)": f"{new['default_type_2']}={MISSING}",
        "the motor loss (Article 129)": lacks_motor_loss(model),
        "regions (Annex III)": has_unsourced_regions(model),
    }
    reasons = for_the_scr | {"the MCR factors (Annex XIX)": f"{new['linear_mcr']}={MISSING}"}
    listed = "&".join(f'IF({condition},"; {words}","")' for words, condition in reasons.items())
    line = sheet.sentence(
        f'SUBSTITUTE({listed},"; ","n/a: the 2027 rules need your own input for ",1)', name="missing_for_2027"
    )
    sheet.highlight(replace(line, width=sheet.columns), f'{line}<>""')
    sheet.text(
        "Own funds move by the change in the risk margin after tax, and by the other change in Inputs. The curve and "
        "the best estimates are the same under both rules. About gives the source of the 2027 interest rate shocks.",
        small=True,
    )
    model.book.checks.holds(
        "Every parameter that the SCR needs under the chosen rules is available",
        f"NOT(AND({model.rules}=2027,OR({','.join(for_the_scr.values())})))",
        note="Results names what is missing, and About says where to enter it.",
    )


def _lay_out_largest(model: Model, sheet: Sheet, contributions: Contributions, bscr: Ref) -> None:
    row, given = contributions.positions.i, model.given

    def of(column: Ref, otherwise: str = "0") -> str:
        return f"IF({row}=0,{otherwise},INDEX({column},{row}))"

    table = sheet.table("", LARGEST, total="These together")
    names = table.formula("Holding", of(given["holdings_name"], '""'), fmt=TEXT)
    table.formula("Asset class", of(given["holdings_class"], '""'), fmt=TEXT)
    value = table.formula("Value", of(given["holdings_value"]), fmt=model.fmt)
    part = table.formula("Contribution to the BSCR", of(contributions.total), fmt=model.fmt)
    share = '0.0%;-0.0%;"–"'
    per_unit = table.formula("Share of its value", f"IF({value.i}=0,0,{part.i}/{value.i})", fmt=share)
    table.total(table.formula("Share of the BSCR", f"IF({bscr}=0,0,{part.i}/{bscr})", fmt=share))
    values, parts = table.total(value), table.total(part)
    table.total(per_unit, f"IF({values}=0,0,{parts}/{values})")
    sheet.text(
        "Contributions follow Euler's rule: the value times the rise in the BSCR per unit of a small purchase. They "
        "allow for diversification, and a bond that hedges the liabilities against interest rates gets credit for it.",
        small=True,
    )
    short = decimals(model.places)
    series = [Series(part, colour=NAVY)]
    sheet.charts(
        Chart("bar", "Contribution to the BSCR", names, series, y_axis=Axis(fmt=short), labels=short, legend=False),
        rows=17,
    )


def _lay_out_trade(model: Model, sheet: Sheet, cases: Cases) -> None:
    before, after = cases.chosen, cases.after_trade
    amounts = model.given["trade_value"]
    line = sheet.sentence(
        f'IF(ABS(SUM({amounts}))>1E-9*MAX({amounts}),"The amounts do not add up to zero. Default risk on the cash that '
        'makes up the difference is not counted.","")'
    )
    sheet.highlight(replace(line, width=sheet.columns), f'{line}<>""')
    sheet.tiles(
        ("SCR ratio before", before["solvency_ratio"], percent(1)),
        ("SCR ratio after", after["solvency_ratio"], percent(1)),
    )
    sheet.heading("What it changes, under the chosen rules")
    keys = ("market", *_MARKET_PARTS, *_TO_THE_RATIO, "mcr_ratio")
    old, new = _compare(model, sheet, cases, keys, ("Before", "After"), before, after)
    parts = slice(1, 1 + len(_MARKET_PARTS))
    series = [Series(old[parts], "Before", colour=GREY), Series(new[parts], "After", colour=NAVY)]
    short = decimals(model.places)
    sheet.charts(
        Chart(
            "column",
            "Market risk by sub-module",
            replace(old[parts], left=0),
            series,
            y_axis=Axis(fmt=short),
            labels=short,
        ),
        rows=13,
    )
    model.book.name("ratio_after_trade", after["solvency_ratio"])
    model.book.name("scr_after_trade", after["scr"])
