"""Valdez' copulas: margins and dependence fitted to losses, and the capital that each family gives."""

from xlsolv.layout import Book, DataFile, Template

from .backtest import lay_out_backtest
from .fits import lay_out_fits, lay_out_simulations
from .inputs import lay_out_inputs
from .losses import MAX_RISKS, MAX_ROWS, blank_losses, read_losses, saved_losses, simulated_sample
from .margins import lay_out_margins
from .plots import lay_out_plots
from .results import lay_out_results
from .slides import SLIDES, compare_danish, compare_formula, is_danish
from .summary import lay_out_summary


def lay_out(book: Book, data: DataFile | None) -> None:
    is_sample = not (data or book.is_blank) and (book.saved is None or book.saved.is_example("losses"))
    if book.saved:
        losses = saved_losses(book.saved)
    else:
        losses = read_losses(data) if data else blank_losses() if book.is_blank else simulated_sample()
    book.about.heading("What this workbook does")
    book.about.text(
        "It fits a distribution to each risk's losses, then a copula to their dependence, and simulates "
        "the capital for their total. Eight copula families are ranked by AIC. The best of them can still be "
        "wrong, so Results compares each with the data's own VaR and TVaR, and with a normal approximation."
    )
    book.about.text(
        "The capital is for the total of one observation: one claim if the rows are claims, one year if they are "
        "years. The fits assume that the rows are independent, and that losses of every size were recorded."
    )
    book.about.heading("Source")
    book.about.text(f"{SLIDES}, São Paulo, 2009. The slides have no equation numbers, so notes cite their titles.")
    if is_sample:
        book.about.text(
            "The losses here are SIMULATED, not real. For your own, run: xlsolv new copulas --data FILE. Given the "
            "Danish fire losses of the slides, that command also compares every printed figure."
        )
    paths = 2**17 if is_sample else 2**18  # the demonstration should be quick
    inputs = lay_out_inputs(book, losses, paths, is_example=data is None)
    summary = lay_out_summary(book, inputs)
    margins = lay_out_margins(book, inputs, summary)
    fits, best = lay_out_fits(book, inputs)
    reports = lay_out_simulations(book, inputs, margins, fits)
    test = lay_out_backtest(book, inputs, summary, best, reports)
    lay_out_plots(book, inputs, summary, margins, fits)
    lay_out_results(book, inputs, summary, margins, fits, reports, test)
    compare_formula(book)
    if margins.lognormal and is_danish(losses):
        book.about.text(
            "These are the slides' Danish fire losses. The statistics and the margins match the printed ones; the "
            "printed copula estimates do not reproduce, and Checks shows both. Claims were recorded only from a total "
            "of one million kroner, which may explain the negative correlations with building losses."
        )
        compare_danish(book, inputs, summary, margins.lognormal, fits)


TEMPLATE = Template(
    "copulas",
    "Copulas and simulated capital",
    "Dependence fitted to losses, and the capital that follows from it.",
    lay_out,
    data_help=f"A column of losses for each of 2 to {MAX_RISKS} risks, and up to {MAX_ROWS:,} rows, with 0 for no "
    "loss. Columns of dates, text, identifiers and the total are left out.",
)
