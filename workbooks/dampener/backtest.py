"""The Backtest sheet, and the one-day test on a user's daily curves."""

from xlsolv.inputs.curves import tenor
from xlsolv.layout import (
    AMBER,
    DATE,
    GREY,
    NAVY,
    RED,
    TEAL,
    WHOLE,
    Axis,
    Book,
    Chart,
    Day,
    Ref,
    Series,
    Sheet,
    decimals,
    percent,
)

from .companies import ABOVE
from .forecasts import Forecasts, Method
from .inputs import RATE, RATE_RULE, Inputs
from .market import DAILY_MATURITIES, Market
from .model import Model

_COLOURS = {"dampener": AMBER, "refitted": TEAL, "rules_2015": GREY, "rules_2027": RED}
# Rows of IR_BACKTEST's summary.
_FORECASTS, _BREACHES, _HIT_RATIO, _KUPIEC, _INDEPENDENCE = 2, 3, 4, 7, 8
_P_VALUE = decimals(3)


def lay_out_backtest(book: Book, market: Market, inputs: Inputs, model: Model, forecasts: Forecasts) -> Ref:
    """Returns the dampener's down hit ratio out of sample, which is empty text if there is no such sample."""
    daily = _lay_out_days(book, market)
    sheet = book.sheet(
        "Backtest",
        "How often the rate a year later fell outside each stress.",
        columns=8,
        label_width=130,
        width=82,
        report=True,
    )
    sheet.sentence(
        f'"The "&{inputs.backtest_maturity}&"-year rate, at every month-end of the history; the dampener is the """&'
        f'{inputs.model}&""" model. A 99.5% stress should be breached 0.5% of the time."'
    )
    sheet.heading("In sample: forecasts up to the date on Inputs")
    _sample(book, sheet, inputs, forecasts, "in")
    sheet.heading("Out of sample: later forecasts")
    hit_ratio = _sample(book, sheet, inputs, forecasts, "out")
    refit = (
        "The refitted dampener is never in sample, and it depends heavily on how far back the history reaches."
        if forecasts.refitted
        else "There is no refitted dampener, as it needs five mean-reverting years before its first forecast."
    )
    sheet.text(
        "Monthly forecasts of a year overlap, so one bad year counts up to twelve times. Kupiec's test is therefore "
        f"made on separate years only, and with so few a high p-value is weak evidence. {refit} The 2027 rules were "
        "calibrated with hindsight on many of these years. The Forecasts sheet marks each date on which a down "
        "stress lies above the current rate.",
        small=True,
    )
    _charts(sheet, market, forecasts)
    if daily:
        _one_day(sheet, inputs, model, daily)
    return hit_ratio


def _sample(book: Book, sheet: Sheet, inputs: Inputs, forecasts: Forecasts, sample: str) -> Ref:
    methods = forecasts.methods
    within = f'{forecasts.dates},"{"<=" if sample == "in" else ">"}"&{inputs.sample_end}'
    period = f'"",{inputs.sample_end}' if sample == "in" else f"{inputs.sample_end}+1"
    calls = [f"IR_BACKTEST({each.stress},{inputs.backtest_maturity},{inputs.history},{period})" for each in methods]
    table = sheet.table("Stress", [each.label for each in methods])

    def counted(heading: str, columns: list[Ref], criterion: str) -> Ref:
        names = [f"{each.key}_{heading.lower().replace(' ', '_')}_{sample}" for each in methods]
        pairs = zip(methods, columns, strict=True)
        formulas = [_count(each, f"{within},{column},{criterion}") for each, column in pairs]
        return table.formula(heading, formulas, fmt=WHOLE, each=names)

    tested = counted("Forecasts", [each.breaches[0] for each in methods], '">=0"')
    ratios = []
    for j, side in enumerate(("Down", "Up")):
        breaches = counted(f"{side} breaches", [each.breaches[j] for each in methods], "1")
        ratios.append(table.formula("Hit ratio", f'IF({tested.i}=0,"",{breaches.i}/{tested.i})', fmt=percent()))
        p_values = [f'IF({tested.i}=0,"",INDEX({call},{_KUPIEC},{j + 2}))' for call in calls]
        p_value = table.formula("Kupiec p", p_values, fmt=_P_VALUE)
        sheet.highlight(p_value, f"AND(ISNUMBER({p_value.i}),{p_value.i}<0.05)")
        same = [
            f"IF({tested[k]}=0,TRUE,INDEX({call},{_BREACHES},{j + 2})={breaches[k]})" for k, call in enumerate(calls)
        ]
        label = f"{side} breaches {'in' if sample == 'in' else 'out of'} sample: formulas and IR_BACKTEST"
        book.checks.holds(label, f"AND({','.join(same)})")
    above = [_count(each, f'{within},{each.breaches[0]},">=0",{each.wrong_side},"{ABOVE}"') for each in methods]
    flagged = table.formula(
        "Down above rate", above, fmt=WHOLE, each=[f"{each.key}_above_{sample}" for each in methods]
    )
    sheet.highlight(flagged, f"{flagged.i}>0")
    return ratios[0][0]


def _count(method: Method, criteria: str) -> str:
    # COUNTIFS alone would pass over stresses in error, and report no breaches.
    return f"IF(ISERROR(SUM({method.down},{method.up})),NA(),COUNTIFS({criteria}))"


def _charts(sheet: Sheet, market: Market, forecasts: Forecasts) -> None:
    def series(values: Ref, name: str, colour: str, rows: slice = forecasts.tested) -> Series:
        return Series(values[rows], name, forecasts.years[rows], "line", colour)

    days = market.months.dates[forecasts.tested].tolist()
    axes = Axis(fmt="0", low=days[0].year, high=days[-1].year + 1), Axis(fmt=percent(0))
    for side in ("down", "up"):
        lines = [series(forecasts.changes, "Actual change", NAVY)]
        for each in forecasts.methods:
            rows = forecasts.refitted if each.key == "refitted" and forecasts.refitted else forecasts.tested
            lines.append(series(getattr(each, side), each.label, _COLOURS[each.key], rows))
        title = f"The {side} stresses, and the rate's change over the next year"
        sheet.charts(Chart("scatter", title, forecasts.years[forecasts.tested], lines, *axes), rows=21)


def _lay_out_days(book: Book, market: Market) -> Ref | None:
    if market.days is None:
        return None
    sheet = book.sheet("Daily curves", "The rates of the one-day backtest.", label_width=100)
    table = sheet.table("", len(market.days.dates), source=market.source)
    dates = table.input("Date", market.days.dates.tolist(), name="daily_dates", unit="", rule=Day(), fmt=DATE)
    headings = [tenor(years) for years in DAILY_MATURITIES]
    unit = "annually compounded"
    rates = table.input(headings, market.days.rates, name="daily_rates", unit=unit, rule=RATE_RULE, fmt=RATE)
    return dates.through(rates).with_header


def _one_day(sheet: Sheet, inputs: Inputs, model: Model, daily: Ref) -> None:
    sheet.heading("One day ahead: the up stress of a five-year bond, as in Tables 3 and 4")
    calls = [f'IR_BACKTEST({stress},5,{daily},"","","day")' for stress in (inputs.rules, model.table)]
    table = sheet.table("Stress", ["Standard shock", "Dampener"])
    for heading, row, fmt in (
        ("Forecasts", _FORECASTS, WHOLE),
        ("Breaches", _BREACHES, WHOLE),
        ("Hit ratio", _HIT_RATIO, percent(2)),
        ("Kupiec p", _KUPIEC, _P_VALUE),
        ("Clustering p", _INDEPENDENCE, _P_VALUE),
    ):
        names = [f"{key}_daily_{heading.lower().replace(' ', '_')}" for key in ("standard", "dampener")]
        table.formula(heading, [f"INDEX({call},{row},3)" for call in calls], fmt=fmt, each=names)
    table.fixed("Paper's hit ratio", [0.0177, 0.0063], fmt=percent(2), note="1999 to 2012")
