"""The interest rate dampener, the paper's and our own: from month-end curves to solvency ratios and a backtest."""

from xlsolv.layout import Book, DataFile, Template

from .backtest import ROBUST_RECORD, lay_out_backtest
from .companies import lay_out_company, lay_out_factors
from .comparison import compare_with_paper
from .flows import EXAMPLE, NO_FLOWS, read_flows
from .forecasts import lay_out_forecasts
from .funnel import lay_out_funnel
from .inputs import COMPANIES, lay_out_inputs
from .market import Market, builtin_market, read_market, saved_market
from .model import lay_out_model
from .own_company import lay_out_own_company
from .own_workings import lay_out_own_workings
from .paper import lay_out_paper
from .period import lay_out_period
from .printed import PAPER
from .results import chart_paths, compare_methods, lay_out_own_results, lay_out_results
from .robust import lay_out_robust
from .scores import lay_out_scores
from .steadiness import lay_out_steadiness


def lay_out(book: Book, data: DataFile | None) -> None:
    flows = read_flows(data) if data else EXAMPLE
    market = saved_market(book.saved) if book.saved else read_market(data) if data and not flows else builtin_market()
    book.explains_function_warnings = True
    _introduce(book, market)
    inputs = lay_out_inputs(book, market, flows or NO_FLOWS)
    model = lay_out_model(book, inputs)
    funnel = lay_out_funnel(book, model)
    factors = lay_out_factors(book, inputs, model)
    robust = lay_out_robust(book, inputs, model.shocks)
    companies = [lay_out_company(book, inputs, model, factors, robust, k) for k in range(len(COMPANIES))]
    paths = lay_out_period(book, inputs, model, robust, companies)
    own = lay_out_own_company(book, inputs, model, robust, companies[0].spreads)
    lay_out_own_workings(book, inputs, model, own)
    forecasts = lay_out_forecasts(book, inputs, model, factors, robust)
    scores = lay_out_scores(book, inputs, forecasts)
    steadiness = lay_out_steadiness(book, inputs, companies, own, forecasts, scores.common_start)
    lay_out_paper(book, funnel, paths)
    lay_out_backtest(book, inputs, model, robust, forecasts, scores)
    results = lay_out_results(book, inputs, model, robust, paths, scores)
    chart_paths(results, paths)
    compare_methods(results, inputs, forecasts, scores, steadiness)
    lay_out_own_results(book, inputs, model, own)
    compare_with_paper(book, model, funnel, paths, scores.out_of_sample, is_builtin=market.is_builtin)
    if data and flows:
        for method, latest in zip(("standard shock", "paper's dampener", "robust dampener"), own.latest, strict=True):
            book.headline(f"Own company: latest solvency ratio, {method}", latest[-1], places=0, percent=True)


def _introduce(book: Book, market: Market) -> None:
    about = book.about
    about.heading("What this workbook does")
    about.text(
        "The standard formula's interest rate shock grows with the rate, so capital tends to rise just as own funds "
        "fall. A dampener is a 99.5% stress that is meant to avoid this. The workbook follows the paper's non-life and "
        "life companies, and your own cash flows, through each month-end under the standard shock and two dampeners."
    )
    about.text(
        "The paper's dampener lets rates revert to a long-run curve. It stabilises the solvency ratio in the paper's "
        "period. But it expects long rates to return to about 5%, and on euro government curves after 2009 its down "
        "stress was breached in 44% of months. It is a proposal, and not regulation."
    )
    about.text(f"{ROBUST_RECORD} Read the Backtest sheet before you rely on either.")
    about.heading("Sources")
    about.text(f"{PAPER}, 2014. Notes above the columns give its equation numbers.")
    about.text(" ".join([f"Curves: {market.source}.", *market.remarks]))
    about.text("The 2027 shocks match an EIOPA workbook, but have not been compared with the legal text.")


TEMPLATE = Template(
    "dampener",
    "The interest rate dampener",
    "Solvency ratios under the standard shock and under two dampeners, with a backtest.",
    lay_out,
    data_help="Daily or monthly zero curves from 1 year or less to 20 or more, as xlsolv curves writes them, or one "
    "export of the ECB. Or your company's cash flows, under the headings time, assets and liabilities (or side, time "
    "and amount), with spread and rating optional.",
)
