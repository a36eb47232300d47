"""The Paper sheet: our figures beside those that the paper prints."""

from xlsolv.layout import AMBER, GENERAL, GREY, NAVY, Axis, Book, Chart, Series, Sheet, decimals, percent

from .companies import METHODS
from .funnel import Funnel
from .inputs import COMPANIES
from .period import STATISTICS, Paths
from .printed import STATISTICS as PRINTED_STATISTICS
from .printed import TABLE_9, TABLE_10

_COLOURS = (NAVY, AMBER)
_SHOWN = ("Average", "Minimum", "Maximum", "Drawdown", "Volatility")


def lay_out_paper(book: Book, funnel: Funnel, paths: Paths) -> None:
    purpose = "The funnel of doubt, and our figures beside the paper's Tables 6, 8, 9 and 10."
    sheet = book.sheet("Paper", purpose, title="Beside the paper", columns=8, label_width=130, width=82)
    _statistics(sheet, paths)
    _funnel(sheet, funnel)


def _statistics(sheet: Sheet, paths: Paths) -> None:
    sheet.heading("The solvency ratio, beside the paper's Tables 6 and 8")
    table = sheet.table("Statistic", [*_SHOWN, "SCR against own funds"])
    formats = [*[percent(0)] * len(_SHOWN), decimals(2)]
    for company, own, printed in zip(COMPANIES, paths.by_company, PRINTED_STATISTICS, strict=True):
        for method, path, figures in zip(METHODS.values(), own, printed, strict=False):
            rows = [*(path.statistics[STATISTICS.index(name)] for name in _SHOWN), path.statistics[-1]]
            table.formula(method, rows, fmt=formats, note=company)
            table.fixed("Paper", [*figures, None], fmt=formats)
    sheet.text(
        "The paper's figures are for daily swap rates and a history of spreads from 1999 to 2012, so they differ, and "
        "they do not follow the inputs. Drawdown is the largest fall from a peak, in percentage points. The last row "
        "is a correlation: a negative one means that the SCR rises as own funds fall.",
        small=True,
    )


def _funnel(sheet: Sheet, funnel: Funnel) -> None:
    sheet.heading("The stress of the long-run curve")
    lines = [Series(funnel.curve, look="line", colour=GREY)]
    for method, sides, colour in zip(
        ("Paper's shock", "Dampener"), (funnel.standard, funnel.dampened), _COLOURS, strict=True
    ):
        lines += [
            Series(sides[1], f"{method}, up", look="line", colour=colour),
            Series(sides[0], f"{method}, down", look="dashed", colour=colour),
        ]
    axes = Axis("Maturity in years", "0", 0, 30), Axis(fmt=percent(0))
    sheet.charts(Chart("scatter", "The funnel of doubt", funnel.years, lines, *axes), rows=16)

    sheet.heading("The stress as a share of the rate, beside the paper's Tables 9 and 10")
    table = sheet.table("", len(funnel.years))
    table.formula("Years", funnel.years.i, fmt=GENERAL)
    table.formula(["Down", "Up"], funnel.shocks.ij, fmt=percent(0), note="The paper's standard shock")
    for k, (name, printed) in enumerate((("Table 9", TABLE_9), ("Table 10", TABLE_10))):
        table.formula("Coherent", funnel.shares[:, k].i, fmt=percent(), note=("Historical", "Adjusted")[k])
        table.formula("Published", funnel.shares[:, k + 2].i, fmt=percent())
        table.fixed(name, [figure / 100 for figure in printed], fmt=percent(0))
    sheet.text(
        "This table does not follow the inputs. The consistent models give the slope one sign throughout; the "
        "published ones take one sign in the mean and the other in the variance. Table 10 also needs a level "
        "volatility near 0.54% rather than its 0.503%, and its figure at 25 years repeats Table 9's.",
        small=True,
    )
