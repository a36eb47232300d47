"""The Backtest sheet: how often the data exceed each model's VaR, and which copula is the best."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Book, Ref, decimals, percent

from .fits import TITLES, VAR
from .inputs import Inputs
from .summary import Summary

MODELS = (*TITLES.values(), "Comonotonic", "Normal approximation")


@dataclass(frozen=True)
class Backtest:
    """`var`, `above` and `verdicts` have a row for each of MODELS. `place` is the row of the best copula."""

    var: Ref
    above: Ref
    verdicts: Ref
    expected: Ref
    place: Ref
    best: Ref


def lay_out_backtest(book: Book, inputs: Inputs, summary: Summary, best: Ref, reports: dict[str, Ref]) -> Backtest:
    level, count = inputs.level, summary.count
    sheet = book.sheet("Backtest", "How often the data exceed each model's VaR.", label_width=200, width=110)
    sheet.heading("Totals above the VaR")
    sheet.text("If a VaR is correct, the number of totals above it is binomial. A probability below 2.5% rejects it.")
    table = sheet.table("Model", MODELS)
    keys = table.fixed("Family", [*reports, ""], fmt=TEXT)
    simulated = [report[VAR, 1] for report in reports.values()]
    var = table.formula("VaR", [*simulated, f"{summary.mean}+{summary.standard_var}"], fmt=inputs.fmt)
    above = table.formula("Totals above", f"SUMPRODUCT(ISNUMBER({inputs.totals})*({inputs.totals}>{var.i}))", fmt=WHOLE)
    many = table.formula("P(this or more)", f"BINOM.DIST({count}-{above.i},{count},{level},TRUE)", fmt=percent(2))
    few = table.formula("P(this or fewer)", f"BINOM.DIST({above.i},{count},1-{level},TRUE)", fmt=percent(2))
    # With under five expected, hardly any VaR could be rejected.
    unrejected = f'IF({count}*(1-{level})<5-1E-9,"untested","plausible")'
    verdict = f'IF({many.i}<0.025,"too light",IF({few.i}<0.025,"too heavy",{unrejected}))'
    verdicts = table.formula("Tail", verdict, fmt=TEXT)
    expected = sheet.formula("Expected above a correct VaR", f"{count}*(1-{level})", fmt=decimals(1))
    place = sheet.formula("Row of the best copula", f"MATCH({best},{keys},0)", fmt=WHOLE)
    title = sheet.formula("Best copula by AIC", f"INDEX({table.labels},{place})", fmt=TEXT, name="best_copula")
    return Backtest(var, above, verdicts, expected, place, title)
