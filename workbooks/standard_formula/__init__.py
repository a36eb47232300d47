"""The standard formula, from sub-modules to the SCR, laid out like template S.25.01."""

from xlsolv.layout import Book, DataFile, Template, places_for

from .bridge import Period, lay_out_bridge
from .figures import EXAMPLE
from .inputs import lay_out_inputs, lay_out_prior_inputs
from .matrices import Correlations
from .movement import lay_out_movement
from .old_workbook import saved_data
from .published import compare_with_file, compare_with_report
from .reading import read_data
from .results import lay_out_results, subtitle
from .sensitivities import lay_out_moves, lay_out_sensitivities
from .undertakings import lay_out_all_rows, lay_out_row_inputs, lay_out_row_workings
from .workings import lay_out_prior_workings, lay_out_workings


def lay_out(book: Book, file: DataFile | None) -> None:
    data = read_data(file) if file else saved_data(book.saved) if book.saved else EXAMPLE
    _lay_out_about(book)
    if file:
        book.about.text(f"The inputs were first filled from {file.path.name}.")
    places = places_for(data.current.amounts.values())
    inputs = lay_out_inputs(book, data.current, places)
    prior_sheet, prior_inputs = lay_out_prior_inputs(book, data.prior, places)
    rows = lay_out_row_inputs(book, data.rows) if data.rows else None

    correlations = Correlations(book)
    workings = lay_out_workings(book, inputs, correlations)
    now, prior = (
        Period(inputs, workings),
        Period(prior_inputs, lay_out_prior_workings(book, prior_inputs, correlations)),
    )
    bridge = lay_out_bridge(book, prior, now)
    moves = lay_out_moves(book, inputs, workings)
    book.headline("BSCR", workings.bscr, data.current.reported.get("bscr"), places=places)
    book.headline("SCR", workings.scr, data.current.reported.get("scr"), places=places)
    if file is None:
        compare_with_report(book, workings)
    else:
        compare_with_file(book, inputs, workings, data.current)
        if data.prior:
            compare_with_file(book, prior_inputs, prior.workings, data.prior, " (prior period)")
            book.headline("Prior SCR", prior.workings.scr, data.prior.reported.get("scr"), places=places)

    row_results = rows and lay_out_row_workings(book, rows, correlations)

    charts = book.sheet(
        "Chart data", "The titles and the figures of the charts.", columns=11, label_width=220, width=104
    )
    caption = subtitle(charts, inputs.cells)
    lay_out_results(book, charts, caption, prior, now, bridge)
    for sheet in (prior_sheet, lay_out_movement(book, charts, caption, prior, now, bridge)):
        sheet.print_while(bridge.has_prior)
    lay_out_sensitivities(book, caption, inputs, workings, moves)
    if rows and row_results:
        lay_out_all_rows(book, rows, row_results, workings.scr)


def _lay_out_about(book: Book) -> None:
    book.about.heading("What this workbook does")
    book.about.text(
        "It takes the capital requirement of each sub-module, aggregates them to the five risk modules and then to "
        "the Basic Solvency Capital Requirement (BSCR), and adds operational risk and the adjustments to reach the "
        "SCR. It also allocates the BSCR to the sub-modules, by Euler's rule. Where only a module's total is "
        "known, type it in place of the sub-modules."
    )
    book.about.text(
        "If the sheet Prior period is filled, Movement explains the change in the SCR and in the solvency ratio. "
        "Sensitivities shows how far own funds can fall, and which amounts move the SCR most."
    )
    book.about.text(
        "The sub-modules, operational risk and the loss-absorbing capacities are inputs: they are not calculated "
        "here. Choosing the 2027 rules changes one correlation, that of interest rate and spread risk when the down "
        "shock applies; the sub-modules must be stressed under the same rules. Ring-fenced funds and matching "
        "adjustment portfolios enter only through their adjustment, R0120."
    )
    book.about.heading("Sources")
    book.about.text(
        "Directive 2009/138/EC, Article 103 and Annex IV; Delegated Regulation (EU) 2015/35; and Delegated Regulation "
        "(EU) 2026/269, which applies from 30 January 2027. Row codes are those of template S.25.01."
    )


TEMPLATE = Template(
    "standard_formula",
    "Standard formula SCR",
    "From sub-modules to the Solvency Capital Requirement, with its allocation, movement and sensitivities.",
    lay_out,
    data_help='One row per item, such as "equity", "life lapse", "market" or "R0130", with one column of amounts per '
    "period; or one column per item and one row per undertaking.",
)
