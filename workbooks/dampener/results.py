"""The Results sheets: the paper's companies and the comparison of methods, and the own company."""

from collections.abc import Sequence
from dataclasses import replace

from xlsolv.layout import AMBER, NAVY, TEAL, WHOLE, Axis, Book, Chart, Ref, Series, Sheet, percent
from xlsolv.rates.robust import LONGEST_TESTED

from .backtest import ROBUST_RECORD, SCORE_NOTE
from .companies import METHODS
from .forecasts import Forecasts
from .inputs import COMPANIES, Inputs
from .model import Model
from .monthly import RATE, month_text
from .own_company import LATEST, OwnCompany
from .period import STATISTICS, VOLATILITY, Paths
from .robust import Robust
from .scores import Scores

_COLOURS = (NAVY, AMBER, TEAL)
_NAMES = ("Standard shock", "Paper's dampener", "Robust dampener")


def lay_out_results(book: Book, inputs: Inputs, model: Model, robust: Robust, paths: Paths, scores: Scores) -> Sheet:
    """The top of Results. `chart_paths` and `compare_methods` fill in the rest."""
    sheet = book.sheet(
        "Results",
        "Solvency ratios and capital under the standard shock and two dampeners.",
        title="The interest rate dampener",
        columns=11,
        label_width=140,
        width=70,
    )
    sheet.heading("Volatility of the solvency ratio of the paper's two companies, in percentage points")
    sheet.tiles(
        *(
            (f"{company}, {method.lower()}", path.statistics[VOLATILITY], percent(0))
            for company, own in zip(COMPANIES, paths.by_company, strict=True)
            for method, path in zip(METHODS.values(), own, strict=True)
        )
    )
    start = month_text(robust.first_date)
    later = f'IF(N({robust.first_date})>first_date," The robust dampener starts in "&{start}&".","")'
    missing = '" The robust dampener needs 36 consecutive month-ends."'
    sheet.sentence(
        f'"Month-ends from "&{month_text("first_date")}&" to "&{month_text("last_date")}&". The standard shock is """&'
        f'{inputs.rules}&"""."&IF({robust.is_available},{later},{missing})'
    )
    sheet.sentence(inputs.curves_line)
    sheet.sentence(model.line)
    _cautions(sheet, inputs, model, paths, scores.out_of_sample.hit_ratios[0][0])
    return sheet


def _cautions(sheet: Sheet, inputs: Inputs, model: Model, paths: Paths, hit_ratio: Ref) -> None:
    sample = f'IF({model.may_be_in_sample},"No test if your model was fitted to these months: ","Out of sample, ")'
    breached = sheet.sentence(
        f'IF({hit_ratio}="","There are no forecasts out of sample to test.",{sample}&"the "&'
        f'{inputs.backtest_maturity}&"-year rate fell below the dampener\'s down stress in "&'
        f'FIXED(100*{hit_ratio},1)&"% of months"&'
        f'IF({model.may_be_in_sample},".",", against a target of 0.5%. See Backtest."))'
    )
    wrong = f"MAX({paths.wrong_side})"
    above = sheet.sentence(
        f'IF({wrong}=0,"In this period its down stress never lies above the current rate.","Warning: in "&{wrong}&'
        f'" of "&{paths.months}&" months its down stress lies above the current rate, and so allows for no fall.")'
    )
    for line, opening in ((breached, "Out of sample"), (breached, "No test"), (above, "Warning")):
        sheet.highlight(replace(line, width=sheet.columns), f'LEFT({line},{len(opening)})="{opening}"')


def compare_methods(
    sheet: Sheet, inputs: Inputs, forecasts: Forecasts, scores: Scores, steadiness: list[list[Ref]]
) -> None:
    sheet.heading("Breaches and stability of every method")
    common = scores.common
    sheet.sentence(
        f'"All month-ends from "&{month_text(scores.common_start)}&" to "&{month_text(inputs.latest_date)}&'
        f'", whatever the period above. The stress of the "&{inputs.backtest_maturity}&"-year rate is tested."'
    )
    table = sheet.table("Method", [each.label for each in forecasts.methods.values()])
    table.formula("Forecasts", common.forecasts.i, fmt=WHOLE)
    for side, breaches in zip(("Down", "Up"), common.breaches, strict=True):
        table.formula(f"{side}\nbreaches", f'IF({common.forecasts.i}=0,"",{breaches.i})', fmt=WHOLE)
    table.formula("Width", common.width.i, fmt=RATE)
    table.formula("Score", common.score.i, fmt=RATE)
    for company, columns in zip((*COMPANIES, "Own"), steadiness, strict=True):
        for word, row in (("volatility", VOLATILITY), ("CV", len(STATISTICS) - 1)):
            table.formula(f"{company}\n{word}", [each[row] for each in columns], fmt=percent(0))
    sheet.text(
        f"About one forecast in 200 should be breached on each side. {SCORE_NOTE} Volatility is the standard deviation "
        "of the solvency ratio. More capital lowers it by itself, so compare the coefficient of variation (CV), which "
        f"divides it by the average ratio. {ROBUST_RECORD}",
        small=True,
    )


def chart_paths(sheet: Sheet, paths: Paths) -> None:
    for title, field, fmt in (("solvency ratio", "ratios", percent(0)), ("SCR in EUR million", "scrs", WHOLE)):
        charts = (
            _chart(f"{company}: {title}", [path.years for path in own], [getattr(path, field) for path in own], fmt)
            for company, own in zip(COMPANIES, paths.by_company, strict=True)
        )
        sheet.charts(*charts, rows=11)


def _chart(title: str, years: Sequence[Ref], columns: Sequence[Ref], fmt: str) -> Chart:
    lines = zip(columns, METHODS.values(), years, _COLOURS, strict=True)
    series = [Series(values, name, x, "line", colour) for values, name, x, colour in lines]
    return Chart("scatter", title, years[0], series, Axis(fmt="0"), Axis(fmt=fmt))


def lay_out_own_results(book: Book, inputs: Inputs, model: Model, own: OwnCompany) -> None:
    purpose = "The own company's interest rate and spread capital under the three methods."
    sheet = book.sheet("Results, own company", purpose, title="The own company", columns=5, label_width=220, width=126)
    sheet.print_while(own.is_given)
    sheet.heading("Solvency ratio on the latest curve")
    sheet.tiles(*((name, latest[-1], percent(0)) for name, latest in zip(_NAMES, own.latest, strict=True)))
    named = f'IF({inputs.company_name}="","Cash flows",{inputs.company_name})'
    unit = f'IF({inputs.company_unit}="",""," Amounts in "&{inputs.company_unit}&".")'
    sheet.sentence(
        f'IF({own.is_given},{named}&" at the end of "&{month_text(inputs.latest_date)}&". The standard shock is """&'
        f'{inputs.rules}&"""."&{unit},"Enter your cash flows on the sheets Assets and Liabilities.")'
    )
    sheet.sentence(inputs.curves_line)
    sheet.sentence(model.line)
    longest = f"MAX({inputs.own_assets[:, 0]},{inputs.own_liabilities[:, 0]})"
    untested = f"Warning: some cash flows are due after {LONGEST_TESTED} years, where the robust dampener is untested."
    line = sheet.sentence(f'IF({longest}>{LONGEST_TESTED},"{untested}","")')
    sheet.highlight(replace(line, width=sheet.columns), f'{line}<>""')
    table = sheet.table("Item", LATEST[1:])
    for name, latest in zip(_NAMES, own.latest, strict=True):
        table.formula(name, latest[1:].i, fmt=[*[inputs.amount_format] * 6, percent(0)])
    sheet.heading("The same cash flows on each month's curve")
    years = [own.years] * len(METHODS)
    sheet.charts(_chart("Solvency ratio", years, own.ratios, percent(0)), rows=11)
    sheet.charts(_chart("SCR", years, own.scrs, WHOLE), rows=11)
    sheet.text(
        "This SCR covers interest rate and spread risk only, and the spread charge is the paper's, not that of Article "
        f"176. Own funds are assets minus liabilities, plus the other net assets on Inputs. The paper's "
        f"dampener is often breached; see Results. {ROBUST_RECORD}",
        small=True,
    )
