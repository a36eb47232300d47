"""The Scores sheet: each method's breaches, width and interval score, by formula and by IR_BACKTEST."""

from collections.abc import Callable
from dataclasses import dataclass

from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.layout import DATE, GENERAL, WHOLE, Book, Ref, Sheet, decimals, percent

from .forecasts import Forecasts, Method
from .inputs import Inputs
from .monthly import RATE, or_else
from .period import close

SUMMARY = (
    "Side",
    "Forecasts",
    "Breaches",
    "Hit ratio",
    "Wrong side",
    "Separate periods",
    "Kupiec p",
    "Clustering p",
    "Conditional coverage p",
    "Mean wait",
    "Mean width",
    "Interval score",
)
_FORMATS = (GENERAL, WHOLE, WHOLE, percent(), WHOLE, WHOLE, *[decimals(3)] * 3, decimals(1), RATE, RATE)
_SIDES = ("Down", "Up")


@dataclass(frozen=True)
class Score:
    """Columns with one row per method, in pairs for down and up. `p_values` has a cell per side and method."""

    forecasts: Ref
    breaches: list[Ref]
    hit_ratios: list[Ref]
    p_values: list[list[Ref]]
    above: Ref
    width: Ref
    score: Ref


@dataclass(frozen=True)
class Scores:
    """`common` covers the forecasts from `common_start` on, when every method has begun."""

    in_sample: Score
    out_of_sample: Score
    common: Score
    common_start: Ref


def lay_out_scores(book: Book, inputs: Inputs, forecasts: Forecasts) -> Scores:
    purpose = "The forecasts counted and scored: in sample, out of sample, and in the months that all methods share."
    sheet = book.sheet("Scores", purpose, columns=13, label_width=160, width=84)
    methods, dates = list(forecasts.methods.values()), forecasts.dates
    sheet.heading("The first stress of each method")
    firsts = sheet.table("Method", [each.label for each in methods]).formula(
        "Date",
        [
            f'IF(ISERROR(SUM({own})),NA(),IF(COUNT({own})=0,"",INDEX({dates},MATCH(TRUE,ISNUMBER({own}),0))))'
            for own in (each.shifts[0] for each in methods)
        ],
        fmt=DATE,
        array=True,
    )
    start = sheet.formula("All have begun on", f"MAX({firsts})", fmt=DATE, name="common_start")
    miss = sheet.table("Each side", ["Target share of breaches"]).fixed(
        "Value", [round(1 - DEFAULT_LEVEL, 12)], fmt=RATE
    )
    end = inputs.sample_end
    windows = (
        ("In sample", "in", "<=", end, f'"",{end}'),
        ("Out of sample", "out", ">", end, f"{end}+1"),
        ("In the shared months", "common", ">=", start, str(start)),
    )
    inside, outside, common = (_score(book, sheet, inputs, forecasts, miss, *window) for window in windows)
    return Scores(inside, outside, common, start)


def _score(
    book: Book,
    sheet: Sheet,
    inputs: Inputs,
    forecasts: Forecasts,
    miss: Ref,
    title: str,
    key: str,
    comparison: str,
    bound: Ref,
    period: str,
) -> Score:
    methods, changes = list(forecasts.methods.values()), forecasts.changes
    within = f'{forecasts.dates},"{comparison}"&{bound}'
    sheet.heading(f"{title}, by formula")
    table = sheet.table("Method", [each.label for each in methods])

    def column(heading: str, formula: Callable[[Method], str], fmt: str = WHOLE, name: str = "") -> Ref:
        # COUNTIFS and SUMIFS alone would pass over stresses or a date in error, and report no breaches.
        formulas = [
            f"IF(ISERROR(SUM({bound},{each.shifts[0]},{each.shifts[1]})),NA(),{formula(each)})" for each in methods
        ]
        return table.formula(
            heading, formulas, fmt=fmt, each=[f"{each.key}_{name}_{key}" for each in methods] * bool(name)
        )

    def tested(each: Method) -> str:
        return f'{within},{each.breaches[0]},">=0"'

    def per_forecast(heading: str, formula: str, fmt: str, name: str = "") -> Ref:
        names = [f"{each.key}_{name}_{key}" for each in methods] * bool(name)
        return table.formula(heading, f'IF({count.i}=0,"",{formula})', fmt=fmt, each=names)

    def side(j: int, word: str) -> tuple[Ref, Ref, Ref, Ref]:
        def breached(each: Method) -> str:
            return f"{within},{each.breaches[j]},1"

        hits = column(f"{word} breaches", lambda each: f"COUNTIFS({breached(each)})", name=f"{word.lower()}_breaches")
        ratio = per_forecast("Hit ratio", f"{hits.i}/{count.i}", percent())
        shifts = column("Sum of shifts", lambda each: f"SUMIFS({each.shifts[j]},{tested(each)})", RATE)
        over = column(
            "Sum of overshoots",
            lambda each: f"ABS(SUMIFS({changes},{breached(each)})-SUMIFS({each.shifts[j]},{breached(each)}))",
            RATE,
        )
        return hits, ratio, shifts, over

    count = column("Forecasts", lambda each: f"COUNTIFS({tested(each)})", name="forecasts")
    breaches, ratios, shifts, overshoots = map(list, zip(*(side(*each) for each in enumerate(_SIDES)), strict=True))
    above = column("Down above rate", lambda each: f'COUNTIFS({tested(each)},{each.shifts[0]},">0")', name="above")
    width = per_forecast("Mean width", f"({shifts[1].i}-{shifts[0].i})/{count.i}", RATE, "width")
    penalty = f"({overshoots[0].i}+{overshoots[1].i})/{count.i}/{miss}"
    score = per_forecast("Interval score", f"{width.i}+{penalty}", RATE, "score")

    sheet.heading(f"{title}, by IR_BACKTEST")
    table = sheet.table("Statistic", SUMMARY)
    p_values: list[list[Ref]] = [[], []]
    same = []
    for k, each in enumerate(methods):
        call = f"IR_BACKTEST({each.stress},{inputs.backtest_maturity},{inputs.history},{period})"
        called = [table.array(each.label, or_else(f"INDEX({call},0,{j})"), fmt=_FORMATS) for j in (2, 3)]
        for own, found in zip(p_values, called, strict=True):
            own.append(found[SUMMARY.index("Kupiec p")])
        counts = (f"{ours[k]}={found[SUMMARY.index('Breaches')]}" for ours, found in zip(breaches, called, strict=True))
        same.append(f"IF({count[k]}=0,TRUE,AND({','.join(counts)},{close(score[k], called[0][-1])}))")
    book.checks.holds(f"Breaches and scores {title.lower()}: formulas and IR_BACKTEST", f"AND({','.join(same)})")
    return Score(count, breaches, ratios, p_values, above, width, score)
