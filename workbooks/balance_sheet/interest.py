"""Interest rate risk: the shocked curves of both editions, and the losses on bonds and liabilities."""

from dataclasses import dataclass

import numpy as np

from xlsolv.layout import GENERAL, WHOLE, Ref, Sheet, Table, percent
from xlsolv.rates.shocks import table_at
from xlsolv.rules.interest import FLOOR_2027, LEAST_MOVE, RULES, UFR_MOVE_2027, Points

from .charges import Charges
from .model import RATE, Figure, Model

_SCENARIOS = ["Up, 2015 rules", "Down, 2015 rules", "Up, 2027 rules", "Down, 2027 rules"]
_CURVE = percent(3)


@dataclass(frozen=True)
class Interest:
    """`falls` has the relative fall of a bond of each duration, and `on_liabilities` the rise, in each scenario."""

    rate: Ref
    falls: Ref
    on_liabilities: Ref
    up: Figure
    down: Figure


def lay_out_interest(
    model: Model, curves: Sheet, losses: Sheet, summary: Sheet, held: Charges, traded: Charges
) -> Interest:
    given, fmt = model.given, model.fmt
    typed, year = given["yearly_rate"], given["year"]
    model.book.checks.holds(
        "The curve has no gaps, and reaches the first smoothing point",
        f"AND(COUNT({typed})=SUMPRODUCT(MAX(ISNUMBER({typed})*{year})),COUNT({typed})>={given['first_smoothing_point']})",
        note="Give a spot rate for each year on Cash flows.",
    )
    rate, shocked = _lay_out_curves(model, curves)

    table = losses.table("", len(year))
    table.formula("Year", year.i, fmt=WHOLE)
    bonds, trade = (
        table.formula(
            heading,
            f"SUMIF({own.year},{year.i},{own.debt})-SUMIF({own.year},{year.i},{own.later_part})"
            f"+SUMIF({own.year},{year.i}-1,{own.later_part})",
            fmt=fmt,
            note="by duration",
        )
        for heading, own in (("Bonds and loans", held), ("The trade", traded))
    )
    # A payment after t (1 + r) years has a modified duration of t.
    falls = table.formula(
        _SCENARIOS,
        f"1-((1+{rate.i})/(1+{shocked.ij}))^({year.i}*(1+{rate.i}))",
        fmt=RATE,
        note="Fall in the value of a bond",
    )
    flows = given["yearly_liabilities"]
    value = table.formula("Value of the liabilities", f"{flows.i}/(1+{rate.i})^{year.i}", fmt=fmt)
    rises = table.formula(
        _SCENARIOS, f"{flows.i}/(1+{shocked.ij})^{year.i}-{value.i}", fmt=fmt, note="Rise in the liabilities"
    )

    summary.heading("Interest rate risk (Articles 165 to 167)")
    totals = summary.table(
        "", ["Fall in bonds and loans", "Rise in the liabilities", "Capital", "Capital after the trade"]
    )
    block = totals.reserve(_SCENARIOS, fmt=fmt)
    loss = f"{block[0].j}+{block[1].j}"
    totals.fill(
        block,
        [
            f"SUMPRODUCT({bonds},{falls.column_j})",
            f"SUM({rises.column_j})",
            f"MAX({loss},0)",
            f"MAX({loss}+SUMPRODUCT({trade},{falls.column_j}),0)",
        ],
    )
    up, down = (Figure(block[2, k], block[2, k + 2], model.chosen(block[3, k], block[3, k + 2])) for k in (0, 1))
    return Interest(rate, falls, block[1], up, down)


def _lay_out_curves(model: Model, sheet: Sheet) -> tuple[Ref, Ref]:
    """The curve, and the curve in each scenario."""
    given, year = model.given, model.given["year"]
    least, move = model.parameters(
        "Interest rate risk",
        ("Least rise, 2015 rules", LEAST_MOVE, "166(2)"),
        ("Move of the ultimate rate, 2027 rules", UFR_MOVE_2027, "166, 167"),
    )
    point, speed, ufr = (given[key] for key in ("first_smoothing_point", "convergence_speed", "ultimate_forward_rate"))
    sheet.heading("Extrapolation under the 2027 rules")
    settings = sheet.table("Argument of IR_SHOCK", ["ufr", "first_smoothing_point", "alpha", point]).formula(
        "Value", [f"{ufr}+0", point, speed, "1"], fmt=GENERAL
    )
    sheet.text("All the weight is on the forward rate into the first smoothing point.", small=True)
    forwards = sheet.table(
        "Continuous rate", ["Ultimate", "Growth to the first smoothing point", "Last liquid forward"]
    )
    ends = forwards.reserve(["Base", "Up", "Down"], fmt=_CURVE)

    sheet.heading("The curves")
    table = sheet.table("", len(year))
    table.formula("Year", year.i, fmt=WHOLE)
    rate, typed = table.reserve("Spot rate", fmt=_CURVE, note="flat at the end"), given["yearly_rate"]
    table.fill(rate, f'IF({typed.i}="",{rate.previous},{typed.i}+0)', first=f"{typed.i}+0")

    def law(heading: str, points: Points, note: str) -> Ref:
        return table.fixed(heading, table_at(points, np.arange(len(year)) + 1), fmt=RATE, note=note)

    old, new = RULES["2015"], RULES["2027"]
    rise, fall = law("Rise", old.relative_up, "Art. 166"), law("Fall", old.relative_down, "Art. 167")
    rise_2027, step_up = law("Rise", new.relative_up, "2027"), law("Plus", new.absolute_up, "2027")
    fall_2027, step_down = law("Fall", new.relative_down, "2027"), law("Less", new.absolute_down, "2027")
    floor = law("Floor", FLOOR_2027, "2027")
    liquid = [
        rate,
        table.formula("Up by the table", f"{rate.i}*(1+{rise_2027.i})+{step_up.i}", fmt=_CURVE),
        table.formula("Down by the table", f"{rate.i}*(1-{fall_2027.i})-{step_down.i}", fmt=_CURVE),
    ]
    table.reserve("")
    extrapolated = []
    for k, (heading, curve, sign) in enumerate(
        zip(("Base", "Up", "Down"), liquid, ("", f"+{move}", f"-{move}"), strict=True)
    ):
        ultimate, growth, last = (ends[row, k] for row in range(3))
        earlier = f"({point}-1)*LN(1+INDEX({curve},{point}-1))"
        forwards.fill(
            ends[:, k], [f"LN(1+{ufr}{sign})", f"{point}*LN(1+INDEX({curve},{point}))", f"{growth}-{earlier}"]
        )
        beyond = f"({year.i}-{point})"
        further = f"{ultimate}*{beyond}+({last}-{ultimate})*(1-EXP(-{speed}*{beyond}))/{speed}"
        formula = f"IF({year.i}<={point},{curve.i},EXP(({growth}+{further})/{year.i})-1)"
        floored = f"MAX({formula},{floor.i})" if heading == "Down" else formula
        extrapolated.append(table.formula(heading, floored, fmt=_CURVE, note="extrapolated"))
    base, up, down = extrapolated
    formulas = (
        f"{rate.i}+MAX({rise.i}*{rate.i},{least})",
        f"MIN({rate.i},{rate.i}*(1-{fall.i}))",
        f"{rate.i}+{up.i}-{base.i}",
        f"{rate.i}+{down.i}-{base.i}",
    )
    columns = [
        table.formula(heading, formula, fmt=_CURVE) for heading, formula in zip(_SCENARIOS, formulas, strict=True)
    ]
    _verify(model, table, settings, (rate, *columns[:2]), (base, up, down))
    return rate, columns[0].through(columns[-1])


def _verify(model: Model, table: Table, settings: Ref, old: tuple[Ref, ...], new: tuple[Ref, ...]) -> None:
    base, *sides = (
        table.formula(heading, model.chosen(first.i, second.i), fmt=_CURVE, note="chosen rules")
        for heading, first, second in zip(("Base", "Up", "Down"), old, new, strict=True)
    )
    table.reserve("")
    for side, ours in zip(("up", "down"), sides, strict=True):
        call = f'IR_SHOCK({base},{model.given["year"]},"{side}",{model.rules},{settings.with_labels})'
        theirs = table.array(f"{side.capitalize()} by IR_SHOCK", call, fmt=_CURVE)
        model.book.checks.agree(f"The {side} shock of the curve: formulas and IR_SHOCK", ours, theirs)
