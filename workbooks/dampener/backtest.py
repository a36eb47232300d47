"""The Backtest sheet, its charts, and the one-day test on a user's daily curves."""

from xlsolv.layout import (
    AMBER,
    GREY,
    NAVY,
    RED,
    TEAL,
    WHOLE,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    decimals,
    percent,
)
from xlsolv.rates.robust import RECORD

from .forecasts import Forecasts
from .inputs import Inputs
from .model import Model
from .monthly import RATE, month_text
from .period import rows_and_years
from .robust import Robust
from .scores import SUMMARY, Score, Scores

ROBUST_RECORD = f"The robust dampener is our own model, and not regulation. {RECORD} It is untested beyond 20 years."
SCORE_NOTE = (
    "The width is the mean distance from the down stress to the up stress. A very wide stress is never breached, so "
    "the score adds to the width 200 times the total size of breaches per forecast; lower is better."
)
_COLOURS = {"dampener": AMBER, "robust": TEAL, "rules_2015": GREY, "rules_2027": RED}
_P_VALUE = decimals(3)


def lay_out_backtest(
    book: Book, inputs: Inputs, model: Model, robust: Robust, forecasts: Forecasts, scores: Scores
) -> None:
    charts = _charts(book, inputs, robust, forecasts)
    purpose = "How often the rate a year later fell outside each stress."
    sheet = book.sheet("Backtest", purpose, columns=10, label_width=134, width=70, report=True)
    sheet.sentence(
        f'"The "&{inputs.backtest_maturity}&"-year rate, at every month-end of the curves. A 99.5% stress should be '
        'breached in 0.5% of forecasts on each side."'
    )
    sheet.sentence(inputs.curves_line)
    sheet.sentence(model.line)
    until = month_text(inputs.sample_end)
    sheet.heading("In sample")
    sheet.sentence(f'"Forecasts made up to "&{until}&"."')
    _table(sheet, forecasts, scores.in_sample)
    sheet.heading("Out of sample")
    hindsight = "The robust dampener and the 2027 rules were set with hindsight on euro rates of these years."
    sheet.sentence(f'"Forecasts made after "&{until}&". {hindsight}"')
    _table(sheet, forecasts, scores.out_of_sample)
    sheet.text(
        f"{SCORE_NOTE} One-year forecasts made monthly overlap, so one bad year counts up to twelve times. Kupiec's "
        "test therefore uses non-overlapping years only, and with so few a high p-value is weak evidence. The "
        "refitted model is fitted each January to earlier curves only, and needs five years of them; the robust one "
        f"needs three. {ROBUST_RECORD}",
        small=True,
    )
    if inputs.daily:
        _one_day(sheet, inputs, model, inputs.daily)
    sheet.heading("Each stress, and the rate's change over the next year", new_page=True)
    for chart in charts:
        sheet.charts(chart, rows=21)


def _table(sheet: Sheet, forecasts: Forecasts, score: Score) -> None:
    table = sheet.table("Stress", [each.label for each in forecasts.methods.values()])
    table.formula("Forecasts", score.forecasts.i, fmt=WHOLE)
    for j, side in enumerate(("Down", "Up")):
        table.formula(f"{side}\nbreaches", score.breaches[j].i, fmt=WHOLE)
        table.formula("Hit ratio", score.hit_ratios[j].i, fmt=percent())
        p_value = table.formula("Kupiec p", score.p_values[j], fmt=_P_VALUE)
        sheet.highlight(p_value, f"AND(ISNUMBER({p_value.i}),{p_value.i}<0.05)")
    table.formula("Width", score.width.i, fmt=RATE)
    table.formula("Score", score.score.i, fmt=RATE)
    flagged = table.formula("Down above rate", score.above.i, fmt=WHOLE)
    sheet.highlight(flagged, f"{flagged.i}>0")


def _charts(book: Book, inputs: Inputs, robust: Robust, forecasts: Forecasts) -> list[Chart]:
    purpose = "The forecasts whose outcome is known, for the charts. Spare rows repeat the last of them."
    sheet = book.sheet("Tested months", purpose, columns=12, label_width=60, width=92)
    known = f'MAX(COUNTIF({inputs.dates},"<="&EOMONTH({inputs.latest_date},-12)),1)'
    last = sheet.formula("Last row", known, fmt=WHOLE)
    table = sheet.table("", len(inputs.dates))
    months = rows_and_years(table, inputs, 1, last)
    robust_months = rows_and_years(table, inputs, robust.first_row, last, ", robust")

    def series(heading: str, column: Ref, name: str, colour: str, own: tuple[Ref, Ref]) -> Series:
        return Series(table.formula(heading, f"INDEX({column},{own[0].i})", fmt=RATE), name, own[1], "line", colour)

    actual, charts = series("Change in a year", forecasts.changes, "Actual change", NAVY, months), []
    for j, side in enumerate(("down", "up")):
        lines = [actual]
        for key, colour in _COLOURS.items():
            method, own = forecasts.methods[key], robust_months if key == "robust" else months
            lines.append(series(f"{method.label}, {side}", method.shifts[j], method.label, colour, own))
        charts.append(Chart("scatter", f"The {side} stresses", months[1], lines, Axis(fmt="0"), Axis(fmt=percent(0))))
    return charts


def _one_day(sheet: Sheet, inputs: Inputs, model: Model, daily: Ref) -> None:
    sheet.heading("One day ahead: the up stress of a five-year bond, as in the paper's Tables 3 and 4")
    calls = [f'IR_BACKTEST({stress},5,{daily},"","","day")' for stress in (inputs.rules, model.table)]
    table = sheet.table("Stress", ["Standard shock", "Paper's dampener"])
    formats = {"Forecasts": WHOLE, "Breaches": WHOLE, "Hit ratio": RATE, "Kupiec p": _P_VALUE, "Clustering p": _P_VALUE}
    for heading, fmt in formats.items():
        names = [f"{key}_daily_{heading.lower().replace(' ', '_')}" for key in ("standard", "dampener")]
        table.formula(heading, [f"INDEX({call},{SUMMARY.index(heading) + 1},3)" for call in calls], fmt=fmt, each=names)
    table.fixed("Paper's hit ratio", [0.0177, 0.0063], fmt=RATE)
