"""The Results sheet: capital under each copula, compared with simpler methods and with the data."""

from xlsolv.layout import NAVY, TEAL, TEXT, WHOLE, Axis, Book, Chart, Ref, Row, Series, Sheet, decimals

from .backtest import MODELS, Backtest
from .fits import MEAN, TITLES, TVAR, TVAR_CAPITAL, TVAR_FORMULA, VAR, VAR_CAPITAL, VAR_FORMULA, VAR_STAND_ALONE, Fit
from .inputs import Inputs
from .margins import Margins
from .summary import Summary

# A model this far behind in AIC has next to no support in the data.
_CLEARLY_WORSE = 10


def lay_out_results(
    book: Book,
    inputs: Inputs,
    summary: Summary,
    margins: Margins,
    fits: dict[str, Fit],
    reports: dict[str, Ref],
    test: Backtest,
) -> None:
    fmt = inputs.fmt
    sheet = book.sheet(
        "Results",
        "The VaR and TVaR of the total loss of one observation. Capital is each of them minus the mean.",
        title="Capital under each copula",
        columns=8,
        label_width=190,
        width=80,
    )
    sheet.tiles(
        ("VaR capital, best copula", _of_best(reports, test, VAR_CAPITAL, 1), fmt),
        ("By the square-root rule", _of_best(reports, test, VAR_FORMULA, 1), fmt),
        ("Observed in the data", summary.var_capital, fmt),
    )
    _findings(sheet, inputs, margins, test)
    _comparison(sheet, inputs, summary, fits, reports, test)
    capital, tail_capital = _by_risk(book, sheet, inputs, reports, test)
    sheet.text(f"Losses: {inputs.source}", small=True)
    for label, ref in (
        ("VaR capital, best copula", capital),
        ("TVaR capital, best copula", tail_capital),
        ("VaR capital, normal approximation", summary.standard_var),
        ("VaR capital, the data's own", summary.var_capital),
    ):
        book.headline(label, ref, places=inputs.places)


def _of_best(reports: dict[str, Ref], test: Backtest, row: int, column: int) -> str:
    return f"CHOOSE({test.place},{','.join(str(reports[family][row, column]) for family in TITLES)})"


def _findings(sheet: Sheet, inputs: Inputs, margins: Margins, test: Backtest) -> None:
    sheet.sentence(
        f'IF({inputs.unit}="","","Amounts in "&{inputs.unit}&". ")&"The level is "&FIXED(100*{inputs.level},2)&"%. '
        f'The best copula by AIC is: "&{test.best}&"."'
    )
    verdict = f"INDEX({test.verdicts},{test.place})"
    sheet.sentence(
        f'"Totals above its VaR: "&INDEX({test.above},{test.place})&", where "&FIXED({test.expected},1)&'
        f'" would be expected, so "&IF({verdict}="untested",'
        f'"there are too few observations to judge its tail.","its tail is "&{verdict}&".")',
        name="tail_verdict",
    )
    poor = f"SUMPRODUCT(--({margins.aic_gaps}>{_CLEARLY_WORSE}))"
    advice = sheet.sentence(
        f'IF({poor}=0,"No other family of margin fits clearly better.","Another family of margin fits clearly better '
        f'for "&{poor}&" of the risks: see Margins, and choose on Inputs.")',
        name="margin_verdict",
    )
    sheet.highlight(Ref(advice.sheet, advice.top, 0, 1, sheet.columns), f'LEFT({advice[0]},7)="Another"')


def _comparison(
    sheet: Sheet, inputs: Inputs, summary: Summary, fits: dict[str, Fit], reports: dict[str, Ref], test: Backtest
) -> None:
    table = sheet.table("Model", [*MODELS, Row("The data", total=True), "Square-root rule"])
    mean, by_var, by_tvar = (_of_best(reports, test, row, 1) for row in (MEAN, VAR_FORMULA, TVAR_FORMULA))
    lowest = f"MIN({','.join(str(fit.aic) for fit in fits.values())})"
    gaps = [f"{fit.aic}-{lowest}" for fit in fits.values()]
    table.formula("AIC above the best", [*gaps, *[None] * 4], fmt=decimals(1))

    def column(heading: str, place: tuple[int, int], *others: str | Ref | None, name: str = "") -> Ref:
        simulated = [report[place] for report in reports.values()]
        return table.formula(heading, [*simulated, *others], fmt=inputs.fmt, name=name)

    var = column("VaR", (VAR, 1), test.var[-1], summary.var, f"{mean}+{by_var}")
    tvar = column("TVaR", (TVAR, 1), f"{summary.mean}+{summary.standard_tvar}", summary.tvar, f"{mean}+{by_tvar}")
    column("VaR capital", (VAR_CAPITAL, 1), summary.standard_var, summary.var_capital, by_var, name="var_capitals")
    column("Simulation error", (VAR_CAPITAL, 2), None, None, None)
    column(
        "TVaR capital",
        (TVAR_CAPITAL, 1),
        summary.standard_tvar,
        f"{summary.tvar}-{summary.mean}",
        by_tvar,
        name="tvar_capitals",
    )
    table.formula("Totals above VaR", [*[test.above.i] * len(MODELS), None, None], fmt=WHOLE)
    tails = table.formula("Tail", [*[test.verdicts.i] * len(MODELS), None, None], fmt=TEXT)
    sheet.highlight(tails, f'LEFT({tails.i},3)="too"')
    sheet.text(
        "The normal approximation ignores skewness, so it can be lower than under independence. The square-root rule "
        "aggregates the fitted stand-alone capitals with the correlations of the best copula.",
        small=True,
    )
    short = decimals(max(inputs.places - 1, 0))
    series = [Series(var, colour=NAVY), Series(tvar, colour=TEAL)]
    labels = short if 0 < inputs.places < 4 else None  # longer figures would run into each other
    sheet.charts(
        Chart("column", "VaR and TVaR of the total", table.labels, series, y_axis=Axis(fmt=short), labels=labels),
        rows=20,
    )


def _by_risk(book: Book, sheet: Sheet, inputs: Inputs, reports: dict[str, Ref], test: Backtest) -> tuple[Ref, Ref]:
    """Returns the VaR capital and the TVaR capital."""
    sheet.heading("Capital by risk, under the best copula")
    table = sheet.table("Risk", inputs.risks, total="Total")
    totals = []
    for heading, row, name in (
        ("Stand-alone VaR capital", VAR_STAND_ALONE, "stand_alone_capital"),
        ("Part of VaR capital", VAR_CAPITAL, "var_capital"),
        ("Part of TVaR capital", TVAR_CAPITAL, "tvar_capital"),
    ):
        parts = table.formula(
            heading, [_of_best(reports, test, row, 3 + k) for k in range(len(inputs.risks))], fmt=inputs.fmt
        )
        totals.append(table.total(parts, _of_best(reports, test, row, 1), name=name))
        book.checks.holds(
            f"{heading}: the risks add up to the total", f"ABS(SUM({parts})-{totals[-1]})<=1E-9*ABS({totals[-1]})"
        )
    return totals[1], totals[2]
