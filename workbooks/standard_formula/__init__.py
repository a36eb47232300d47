"""The standard formula, from sub-modules to the SCR, laid out like template S.25.01."""

from xlsolv.layout import Book, DataFile, Template, places_for

from .figures import ILLUSTRATION
from .inputs import lay_out_inputs
from .matrices import Correlations
from .published import compare_with_file, compare_with_report, lay_out_all_rows
from .reading import read_figures
from .results import lay_out_results, subtitle
from .workings import lay_out_workings


def lay_out(book: Book, data: DataFile | None) -> None:
    rows = read_figures(data) if data else [ILLUSTRATION]
    book.about.heading("What this workbook does")
    book.about.text(
        "It takes the capital requirement of each sub-module, aggregates them to the five risk modules and then to "
        "the Basic Solvency Capital Requirement (BSCR), and adds operational risk and the adjustments to reach the "
        "SCR. It also shares the BSCR out, down to each sub-module, by Euler's rule. Where only a module's total is "
        "known, type it in place of the sub-modules."
    )
    book.about.text(
        "The sub-modules, operational risk and the loss-absorbing capacities are inputs: they are not worked out "
        "here. Choosing the 2027 rules changes one correlation, that of interest rate and spread risk when the down "
        "shock binds; the sub-modules must be stressed under the same rules. Ring-fenced funds and matching "
        "adjustment portfolios enter only through their adjustment, R0120."
    )
    book.about.heading("Sources")
    book.about.text(
        "Directive 2009/138/EC, Article 103 and Annex IV; Delegated Regulation (EU) 2015/35; and Delegated Regulation "
        "(EU) 2026/269, which applies from 30 January 2027. The matrices are taken from published transcriptions, and "
        "have not been compared with the Official Journal. Row codes are those of template S.25.01."
    )
    inputs = lay_out_inputs(book, rows[0], places_for(rows[0].amounts.values()))
    workings = lay_out_workings(book, inputs, Correlations(book))
    book.headline("BSCR", workings.bscr, rows[0].reported.get("bscr"), places=inputs.places)
    book.headline("SCR", workings.scr, rows[0].reported.get("scr"), places=inputs.places)
    if data is None:
        compare_with_report(book, workings)
    else:
        compare_with_file(book, inputs, workings, rows[0])
    if len(rows) > 1:
        lay_out_all_rows(book, workings, rows)
    charts = book.sheet(
        "Chart data", "The titles and the figures of the charts.", columns=11, label_width=200, width=104
    )
    lay_out_results(book, charts, inputs, workings, subtitle(charts, inputs.cells))


TEMPLATE = Template(
    "standard_formula",
    "Standard formula SCR",
    "From sub-modules to the Solvency Capital Requirement, with its allocation.",
    lay_out,
    data_help='A row per item, such as "equity", "life lapse", "market" or "R0130", with its amount; or a column per '
    "item and a row per undertaking.",
)
