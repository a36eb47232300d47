"""A waterfall as stacked columns, which every spreadsheet can draw, with its workings in cells."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..files.palette import BLUE, NAVY, TEAL
from .charts import Axis, Chart, Series
from .formulas import quoted
from .grid import Label, Source
from .refs import Ref
from .sheet import Sheet
from .style import decimals
from .table import TEXT


@dataclass(frozen=True)
class Step:
    """A signed change or, with `total`, a level that stands on the axis."""

    label: Label
    amount: Source
    total: bool = False


def waterfall(
    workings: Sheet, title: Label, steps: Sequence[Step], *, places: int = 0, unit: str = "", cut: bool = False
) -> Chart:
    """The chart, for any sheet. Its table of eleven columns goes on `workings`. Bars may cross zero.

    `cut` shortens the totals so that small steps between them can be seen, and leaves the axis without numbers.
    """
    fmt = decimals(places)
    workings.heading(f"Chart data: {title}" if isinstance(title, str) else title)
    table = workings.table("Step", [step.label for step in steps])
    amount = table.formula("Amount", [step.amount for step in steps], fmt=fmt)
    start, end = table.reserve("From", fmt=fmt), table.reserve("To", fmt=fmt)
    table.fill(start, [end.previous if k and not step.total else "0" for k, step in enumerate(steps)])
    table.fill(end, f"{start.i}+{amount.i}")
    low, high = f"MIN({start.i},{end.i})", f"MAX({start.i},{end.i})"
    less = ""
    if cut:
        span = f"(MAX({end})-MIN({end}))"
        floor = workings.formula("The axis starts at", f"IF({span}=0,0,MAX(0,MIN({end})-0.6*{span}))", fmt=fmt)
        less = f"-{floor}"
    gaps = [f"MAX({low},0)+MIN({high},0){'' if step.total else less}" for step in steps]
    gap = table.formula("Gap to the axis", gaps, fmt=fmt)
    series = [Series(gap, look="hidden")]
    totals = [f"{amount.i}{less}" if step.total else "0" for step in steps]
    series.append(Series(table.formula("Total", totals, fmt=fmt), colour=NAVY))
    for word, sign, colour in (("Rise", ">", BLUE), ("Fall", "<", TEAL)):
        for side, clip, length in (("above", "MAX", f"{high},0)-MAX({low}"), ("below", "MIN", f"{low},0)-MIN({high}")):
            part = f"IF({amount.i}{sign}0,{clip}({length},0),0)"
            column = table.formula(f"{word} {side} zero", ["0" if s.total else part for s in steps], fmt=fmt)
            series.append(Series(column, colour=colour))
    # FIXED, unlike TEXT, means the same in every language of Excel.
    signs = ["" if step.total else f"IF({amount.i}>0,{quoted('+')},{quoted('')})&" for step in steps]
    captions = [f"{table.labels.i}&{quoted(' ')}&CHAR(10)&{sign}FIXED({amount.i},{places})" for sign in signs]
    captions = [
        f'IF({table.labels.i}="","",{text})' if isinstance(s.label, Ref) else text
        for s, text in zip(steps, captions, strict=True)
    ]
    caption = table.formula("Caption", captions, fmt=TEXT)
    return Chart("column", title, caption, series, y_axis=Axis(unit, ";;;" if cut else fmt), stacked=True, legend=False)
