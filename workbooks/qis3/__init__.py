"""Smith and Tsanakas' example: five market stresses, aggregated as in QIS3 and with their signs."""

from dataclasses import replace

from xlsolv.layout import Book, DataFile, Template

from .approximations import compare_approximations, lay_out_approximations
from .event import lay_out_event
from .firm import OWN_INTERACTIONS, PAPER, PAPERS_FIRM, read_firm, saved_firm
from .inputs import lay_out_inputs
from .results import compare_with_paper, lay_out_results
from .sensitivity import lay_out_sensitivity
from .workings import lay_out_workings


def lay_out(book: Book, data: DataFile | None) -> None:
    firm = read_firm(data) if data else saved_firm(book.saved) if book.saved else PAPERS_FIRM
    if book.is_blank:
        firm = replace(firm, source="Your own stress tests", interaction_source=OWN_INTERACTIONS, has_slides=False)
    is_papers = firm.source == PAPERS_FIRM.source
    book.about.heading("What this workbook does")
    book.about.text(
        "The standard formula adds up stress results with a square root and a correlation matrix. QIS3, the third "
        "quantitative impact study of Solvency II, first drops their signs. That treats every pair of correlated "
        "risks as if they caused losses together, even where a rise in both is a loss on one and a gain on the other. "
        "Keeping the signs allows for these internal hedges."
    )
    book.about.text(
        "This workbook calculates both figures step by step, shows which risks the difference comes from, and "
        "allocates the capital to the risks. Both figures assume that net assets are linear in each risk driver, "
        "with no interactions, and that the drivers are elliptically distributed."
    )
    book.about.text(
        "Where risks interact, the capital is the loss at the least solvent likely event: the worst combination of "
        "the drivers among those that are as likely as a single 99.5% stress. The sheets Event, Iteration and "
        "Approximations find it, and compare it with the linear figure and a simulation."
    )
    book.about.heading("Source")
    book.about.text(f"{PAPER}, GIRO Convention, 2007. The slides have no equation numbers, so notes cite their titles.")
    inputs = lay_out_inputs(book, firm, is_example=data is None)
    absolute = lay_out_workings(book, inputs, "absolute")
    signed = lay_out_workings(book, inputs, "signed")
    lay_out_sensitivity(book, inputs, absolute, signed)
    event = lay_out_event(book, inputs)
    approximations = lay_out_approximations(book, inputs, signed, event, has_slides=firm.has_slides)
    results = lay_out_results(book, inputs, absolute, signed, event)
    compare_with_paper(book, inputs, absolute, signed, results, is_papers=is_papers)
    if approximations:
        compare_approximations(book, inputs, approximations, is_papers=is_papers)


TEMPLATE = Template(
    "qis3",
    "QIS3 aggregation and internal hedges",
    "The square-root rule with and without signs, and the least solvent likely event.",
    lay_out,
    data_help='One row per risk, with the columns "risk" and "stress" (signed); then, unless the risks are those of '
    'QIS3, one column of correlations per risk. A row "net assets" is optional.',
)
