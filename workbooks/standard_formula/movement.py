"""The Movement sheet: waterfalls from the prior period's SCR and ratio to this period's, down to sub-module."""

from dataclasses import dataclass, replace

from xlsolv.layout import TEXT, Book, Chart, Ref, Row, Sheet, Step, percent, waterfall

from .bridge import Bridge, Period
from .inputs import POINTS, change_format
from .ranking import largest
from .results import divisor
from .structure import ITEMS, MARKET, MODULES, OTHERS, OWN_FUNDS, RESULTS

_LARGEST_SHOWN = 7
_GROUPS = {"Operational": ("operational",), "Loss absorbency": ("lac_tp", "lac_dt"), "Other": OTHERS}


@dataclass(frozen=True)
class _Line:
    """A row of the table. Without stand-alone capitals, `prior` and `now` are None."""

    row: Row
    prior: str | Ref | None
    now: str | Ref | None
    effect: str | Ref


def lay_out_movement(book: Book, charts: Sheet, caption: Ref, prior: Period, now: Period, bridge: Bridge) -> Sheet:
    before, after, inputs = prior.workings, now.workings, now.inputs
    first, last = bridge.names
    charts.heading("Movement")
    sheet = book.sheet(
        "Movement",
        "From the prior period's SCR and solvency ratio to this period's.",
        title="Movement since the prior period",
        subtitle=caption,
        columns=5,
        label_width=300,
        width=104,
        report=True,
    )
    change = f'IF({bridge.has_prior},{after.scr}-{before.scr},"n/a")'
    points = f'IF({bridge.has_ratios},100*({after.ratio}-{before.ratio}),"n/a")'
    sheet.tiles(
        ("Change in the SCR", change, change_format(inputs.places)),
        ("Prior solvency ratio", before.ratio, percent(0)),
        ("Change in the ratio, in points", points, POINTS),
    )
    names = (prior.inputs.cells["undertaking"], inputs.cells["undertaking"])
    note = sheet.sentence(
        f'IF(NOT({bridge.has_prior}),"To fill this page, enter the prior figures on the sheet Prior '
        f'period.",IF(NOT({bridge.has_ratios}),"The movement of the ratio needs the own funds of both '
        f'periods.",IF(AND({names[0]}<>"",{names[1]}<>"",{names[0]}<>{names[1]}),"Note: the prior period belongs to '
        f'"&{names[0]},"")))'
    )
    sheet.highlight(replace(note, width=sheet.columns), f'{note}<>""')

    gate = f"{bridge.has_prior}*"
    effects = {module.short_label: str(bridge.modules[k]) for k, module in enumerate(MODULES)}
    for label, keys in _GROUPS.items():
        effects[label] = f"{gate}({'+'.join(f'{after.lines[key]}-{before.lines[key]}' for key in keys)})"
    scale, title = divisor(charts, f"MAX({before.scr},{after.scr})", "The SCR, by module")

    def scr_chart(title: Ref, steps: list[Step]) -> Chart:
        levels = [Step(first, f"{gate}{before.scr}", True), *steps, Step(last, f"{gate}{after.scr}", True)]
        scaled = [replace(step, amount=f"({step.amount})/{scale}") for step in levels]
        return waterfall(charts, title, scaled, places=inputs.places, cut=True)

    sheet.charts(scr_chart(title, [Step(label, effect) for label, effect in effects.items()]), rows=13)
    _, title = divisor(charts, f"MAX({before.scr},{after.scr})", "The SCR, by the largest sub-modules")
    sheet.charts(scr_chart(title, _largest_steps(charts, bridge, f"{gate}({after.scr}-{before.scr})", now)), rows=13)
    funds = f"{bridge.ratio_per_funds}*(N({after.lines[OWN_FUNDS]})-N({before.lines[OWN_FUNDS]}))"
    steps = [
        Step(first, f"100*{bridge.has_ratios}*N({before.ratio})", True),
        Step("Own funds", f"100*{funds}"),
        *(Step(label, f"100*{bridge.ratio_per_scr}*{effect}") for label, effect in effects.items()),
        Step(last, f"100*{bridge.has_ratios}*N({after.ratio})", True),
    ]
    sheet.charts(waterfall(charts, "The solvency ratio, in per cent", steps, places=1, cut=True), rows=13)
    sheet.text("The first and the last bar of each chart are shortened, so that the steps can be seen.", small=True)
    _lay_out_table(sheet, prior, now, bridge, funds)
    return sheet


def _largest_steps(charts: Sheet, bridge: Bridge, change: str, now: Period) -> list[Step]:
    """The sub-modules with the largest effects, and the rest of `change` in one step."""
    effects: dict[str, Ref] = {"Market: correlations": bridge.matrix}
    for module in MODULES:
        effects |= {module.full_label(key): bridge.parts[module.key][n] for n, key in enumerate(module.parts)}
        effects[module.short_label] = bridge.unsplit[module.key]
    table, fmt = charts.table("Sub-module", list(effects)), now.inputs.fmt
    effect = table.formula("Effect on the SCR", list(effects.values()), fmt=fmt)
    top = largest(charts, table, f"ABS({effect.i})", _LARGEST_SHOWN, now.inputs.places)
    amounts = top.table.formula("Effect on the SCR", top.of(effect), fmt=fmt)
    labels = top.table.formula("Sub-module", top.of(table.labels, '""'), fmt=TEXT)
    return [
        *(Step(labels[k], amounts[k]) for k in range(_LARGEST_SHOWN)),
        Step("All other", f"{change}-SUM({amounts})"),
    ]


def _lines(prior: Period, now: Period, bridge: Bridge) -> list[_Line]:
    before, after, lines = prior.workings, now.workings, []
    for k, module in enumerate(MODULES):
        totals = (before.lines[module.total_key], after.lines[module.total_key])
        lines.append(_Line(Row(module.label, total=True), *totals, bridge.modules[k]))
        start, end = before.inner[module.key].capitals, after.inner[module.key].capitals
        lines += [
            _Line(Row(label, indent=1), start[n], end[n], bridge.parts[module.key][n])
            for n, label in enumerate(module.parts.values())
        ]
        if module is MARKET:
            lines.append(_Line(Row("Change of correlations", indent=1), None, None, bridge.matrix))
    for label, keys in (
        *((ITEMS[key].label, (key,)) for key in ("operational", "lac_tp", "lac_dt")),
        ("Other items", OTHERS),
        (RESULTS["scr"].label, ("scr",)),
    ):
        old, new = (f"({'+'.join(str(each.lines[key]) for key in keys)})" for each in (before, after))
        lines.append(_Line(Row(label, total=keys == ("scr",)), old, new, f"{bridge.has_prior}*({new}-{old})"))
    return lines


def _lay_out_table(sheet: Sheet, prior: Period, now: Period, bridge: Bridge, funds: str) -> None:
    lines, places, fmt = _lines(prior, now, bridge), now.inputs.places, now.inputs.fmt
    sheet.heading("Each risk's contribution to the change", new_page=True)
    rows = [*(line.row for line in lines), Row("Eligible own funds"), Row("Solvency ratio", total=True)]
    table = sheet.table("Risk", rows)
    formats = [*[fmt] * (len(rows) - 1), percent(1)]
    old, new = (
        table.formula(name, [*levels, period.workings.lines[OWN_FUNDS], period.workings.ratio], fmt=formats)
        for name, period, levels in (
            (bridge.names[0], prior, [line.prior for line in lines]),
            (bridge.names[1], now, [line.now for line in lines]),
        )
    )
    change = f"IF(COUNT({old.i},{new.i})=2,{bridge.has_prior}*({new.i}-{old.i}),0)"
    table.formula("Change", [*(line.now and change for line in lines), change, None], fmt=change_format(places))
    effect = table.formula(
        "Effect on\nthe SCR",
        [*(line.effect for line in lines), None, None],
        fmt=change_format(places),
        name="scr_effects",
    )
    whole = f"IF({bridge.has_ratios},100*({new.i}-{old.i}),0)"
    points = [*[f"100*{bridge.ratio_per_scr}*{effect.i}"] * len(lines), f"100*{funds}", whole]
    table.formula("Effect on the\nratio, in points", points, fmt=POINTS, name="ratio_effects")
    sheet.text(
        "An effect is the change after diversification. The effects add up exactly and do not depend on an order. A "
        "module that is typed as a total in either period is not split.",
        small=True,
    )
