"""The Sensitivities sheet: the room above a target ratio, and a tornado of the amounts that move the SCR most."""

from dataclasses import dataclass

from xlsolv.layout import NAVY, TEAL, TEXT, Axis, Book, Chart, Ref, Row, Series, Sheet, Table, percent

from .inputs import POINTS, Inputs, change_format
from .ranking import largest
from .structure import ITEMS, MODULES, OWN_FUNDS
from .workings import Workings

_SHOWN = 10


@dataclass(frozen=True)
class Moves:
    """The change in the SCR when each amount of `table` falls, and when it rises."""

    sheet: Sheet
    table: Table
    amounts: Ref
    down: Ref
    up: Ref


def lay_out_moves(book: Book, inputs: Inputs, workings: Workings) -> Moves:
    sheet = book.sheet("Moves", "The change in the SCR when one amount moves.", columns=12, label_width=300, width=96)
    sheet.text(
        "If one capital c moves by d, an aggregate A becomes √(A² + 2 × d × w + d²), where w is the weighted sum of "
        "that risk. This is exact, and is applied to the module and then to the BSCR. Both interest rate shocks move "
        "together. A module that is typed as a total moves as a whole."
    )
    outer, step, fmt = workings.modules, inputs.cells["sensitivity_step"], inputs.fmt
    risks: dict[str, tuple[str | Ref, ...]] = {}
    for k, module in enumerate(MODULES):
        inner, total = workings.inner[module.key], outer.capitals[k]
        for n, key in enumerate(module.parts):
            risks[module.full_label(key)] = (inner.capitals[n], inner.weighted[n], total, outer.weighted[k])
        risks[module.label] = (f"{inputs.is_typed(module)}*{total}", total, total, outer.weighted[k])
    table = sheet.table("Amount", [*risks, *(item.label for item in ITEMS.values())])
    none = [None] * len(ITEMS)
    first, *others = zip(*risks.values(), strict=True)
    amounts = table.formula("Amount", [*first, *(workings.lines[key] for key in ITEMS)], fmt=fmt)
    headings = ("w within the module", "Module", "w of the module")
    within, module_total, between = (
        table.formula(heading, [*column, *none], fmt=fmt) for heading, column in zip(headings, others, strict=True)
    )
    move = table.formula("Move", f"{step}*{amounts.i}", fmt=fmt)
    changes = []
    for word, sign in (("down", "-"), ("up", "+")):
        # ABS guards against a rounding error below zero, when the only risk falls by 100%.
        moved = f"SQRT(ABS({module_total.i}^2{sign}2*{move.i}*{within.i}+{move.i}^2))-{module_total.i}"
        d = table.formula(f"Change in the module, {word}", [*[moved] * len(risks), *none], fmt=fmt)
        moved = f"SQRT(ABS({outer.total}^2+2*{d.i}*{between.i}+{d.i}^2))-{outer.total}"
        formulas = [*[moved] * len(risks), *[f"0{sign}{move.i}"] * len(ITEMS)]
        changes.append(table.formula(f"Change in the SCR, {word}", formulas, fmt=fmt, name=f"scr_changes_{word}"))
    return Moves(sheet, table, amounts, *changes)


def lay_out_sensitivities(book: Book, caption: Ref, inputs: Inputs, workings: Workings, moves: Moves) -> None:
    sheet = book.sheet(
        "Sensitivities",
        "How far own funds can fall, and the amounts that move the SCR most.",
        subtitle=caption,
        columns=5,
        label_width=300,
        width=104,
        report=True,
    )
    _lay_out_headroom(sheet, inputs, workings)

    step, fmt, signed = inputs.cells["sensitivity_step"], inputs.fmt, change_format(inputs.places)
    top = largest(moves.sheet, moves.table, f"MAX(ABS({moves.down.i}),ABS({moves.up.i}))", _SHOWN, inputs.places)
    labels = top.table.formula("Amount", top.of(moves.table.labels, '""'), fmt=TEXT)
    size = f'ROUND(100*{step},2)&"%"'
    names = [moves.sheet.formula(f"Caption, {word.lower()}", f'"{word} "&{size}', fmt=TEXT) for word in ("Down", "Up")]
    title = moves.sheet.sentence(f'"Change in the SCR when one amount moves by "&{size}')
    headings = [
        moves.sheet.formula(f"Heading {2 * k + n + 1}", f'"{what}, "&CHAR(10)&LOWER({name})', fmt=TEXT)
        for k, what in enumerate(("SCR", "Ratio in points"))
        for n, name in enumerate(names)
    ]
    sheet.heading("The amounts that move the SCR most")
    table = sheet.table("Amount", [*(labels[k] for k in range(_SHOWN)), Row("Eligible own funds", total=True)])
    funds, scr, ratio = workings.lines[OWN_FUNDS], workings.scr, workings.ratio
    table.formula("Now", [*[top.of(moves.amounts, '""')] * _SHOWN, funds], fmt=fmt)
    changes = [
        table.formula(heading, [*[top.of(column)] * _SHOWN, None], fmt=signed)
        for heading, column in zip(headings, (moves.down, moves.up), strict=False)
    ]
    for heading, change, sign in zip(headings[2:], changes, "-+", strict=True):
        moved = f"IF(AND(ISNUMBER({ratio}),{scr}+{change.i}>0),100*({funds}/({scr}+{change.i})-{ratio}),0)"
        table.formula(heading, [*[moved] * _SHOWN, f"0{sign}100*{step}*N({ratio})"], fmt=POINTS)
    series = [
        Series(change[:_SHOWN], name, colour=colour)
        for change, name, colour in zip(changes, names, (TEAL, NAVY), strict=True)
    ]
    sheet.charts(
        Chart("bar", title, labels, series, y_axis=Axis(fmt=signed.replace('"–"', "0")), stacked=True), rows=15
    )
    sheet.text(
        "Each amount moves alone: operational risk and the loss-absorbing capacities do not follow the other risks. "
        "A loss-absorbing capacity that moves up becomes more negative.",
        small=True,
    )


def _lay_out_headroom(sheet: Sheet, inputs: Inputs, workings: Workings) -> None:
    funds, scr, ratio, target = workings.lines[OWN_FUNDS], workings.scr, workings.ratio, inputs.cells["target_ratio"]

    def if_known(formula: str) -> str:
        return f'IF(ISNUMBER({ratio}),{formula},"n/a")'

    sheet.tiles(
        ("Solvency ratio", ratio, percent(0)),
        ("Target ratio", target, percent(0)),
        ("Own funds above the target", if_known(f"{funds}-{target}*{scr}"), inputs.fmt),
    )
    sheet.heading("How far own funds can fall")
    table = sheet.table("Until the ratio reaches", ["The target", "The legal requirement"])
    level = table.formula("Ratio", [target, "1"], fmt=percent(0))
    needed = table.formula("Own funds\nneeded", f"{level.i}*{scr}", fmt=inputs.fmt)
    room = table.formula("Own funds\ncan fall by", if_known(f"{funds}-{needed.i}"), fmt=inputs.fmt)
    sheet.names.define("own_funds_headroom", room[0])
    table.formula("As a share of\nown funds", f'IF(N({ratio})>0,{room.i}/{funds},"n/a")', fmt=percent(1))
    table.formula("Or the SCR\ncan rise by", if_known(f"{funds}/MAX({level.i},1)-{scr}"), fmt=inputs.fmt)
    sheet.highlight(room, f"N({room.i})<0")
    sheet.text("The SCR is held constant while own funds fall. A negative amount is a shortfall.", small=True)
