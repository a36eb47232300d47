"""The slides' table of two linear approximations: for the firm on Inputs, and from the slides' own figures."""

from dataclasses import dataclass

from xlsolv.layout import Book, Ref, Sheet

from .event import DRIVER, Event
from .inputs import Inputs
from .workings import Workings

PRINTED_INTERCEPT = 27
PRINTED_TANGENT = (-13, 6, 3, -10, 13)
_WHERE = '"Two Linear Approximations"'


@dataclass(frozen=True)
class Approximations:
    """A row for each figure, and in it the stress tests' line and then the tangent."""

    at_event: Ref
    percentile: Ref
    capital: Ref


def lay_out_approximations(
    book: Book, inputs: Inputs, signed: Workings, event: Event, *, has_slides: bool
) -> Approximations | None:
    """The slides' table, for the slides' firm."""
    sheet = book.sheet("Approximations", "Two linear approximations of net assets, and the capital of each.", width=104)
    sheet.heading("The firm on Inputs")
    sheet.text(
        "One line runs through the base case and the stress results. The other is tangent to net assets at the least "
        "solvent likely event, and so is the more accurate where it matters."
        + ("" if inputs.net_assets else " Net assets are counted from the base case.")
    )
    base = inputs.net_assets or "0"
    table = sheet.table("Line", ["Intercept Y(0)", *(inputs.risks[k] for k in range(len(inputs.risks)))])
    stress_line = [base, *(inputs.stresses[k] for k in range(len(inputs.risks)))]
    first = table.formula("Stress tests", stress_line, fmt=inputs.fmt)
    slopes = [event.tangent[k] for k in range(len(inputs.risks))]
    second = table.formula("Tangent at the event", [f"{base}+{event.intercept}", *slopes], fmt=inputs.fmt)
    own = _compare(sheet, inputs, first.through(second), event.drivers)
    book.checks.agree("The stress tests' line gives the signed capital", own.capital[0], signed.capital, relative=1e-7)
    book.checks.agree("The tangent gives the capital at the event", own.capital[1], event.capital, relative=1e-7)
    if not has_slides:
        return None

    sheet.heading("The slides' table")
    sheet.text(
        "The slides print their tangent in whole numbers, but not the function itself. The rest of their "
        "table follows from that tangent, d, whose own event is −r d / √(d'rd)."
    )
    table = sheet.table("Line", ["Intercept Y(0)", *(inputs.risks[k] for k in range(len(inputs.risks)))])
    first = table.formula("Stress tests", stress_line, fmt=inputs.fmt)
    second = table.fixed("Printed tangent", [PRINTED_INTERCEPT, *PRINTED_TANGENT], fmt=inputs.fmt)
    d, r = second[1:], inputs.correlations
    size = f"SQRT(SUMPRODUCT(MMULT({r},{d}),{d}))"
    drivers = table.formula(
        "Its event", [None, *(f"-SUMPRODUCT({r[:, k]},{d})/{size}" for k in range(len(d)))], fmt=DRIVER
    )
    return _compare(sheet, inputs, first.through(second), drivers[1:])


def compare_approximations(book: Book, inputs: Inputs, printed: Approximations, *, is_papers: bool) -> None:
    book.name("capital_printed_tangent", printed.capital[1])
    if is_papers:
        book.headline("Capital from the slides' tangent at the event", printed.capital[1], 21, places=inputs.places)
    given = [inputs.stresses, inputs.correlations, *filter(None, [inputs.net_assets])]
    for label, ours, figure in (
        ("Net assets at the event, by the stress tests", printed.at_event[0], 3.85),
        ("Net assets at the event, by the tangent", printed.at_event[1], 7),
        ("The 0.5% point of the tangent", printed.percentile[1], 7),
        ("Capital by the tangent", printed.capital[1], 21),
    ):
        book.checks.printed(label, ours, figure, where=_WHERE, depends_on=given)
    book.checks.printed(
        "The tangent itself: its intercept and slopes",
        None,
        PRINTED_INTERCEPT,
        where=_WHERE,
        not_reproducible="The net-asset function is not printed. The interactions on Inputs were chosen to round to "
        "this tangent, so their agreement with it is not evidence. The slides' charts have not been compared.",
        depends_on=given,
    )


def _compare(sheet: Sheet, inputs: Inputs, lines: Ref, drivers: Ref) -> Approximations:
    """`lines` has the intercept and then the slopes, in a column for each of the two."""
    intercepts, slopes, r = lines[0], lines[1:].column_j, inputs.correlations
    table = sheet.table("Result", ["Net assets at the event, Y(LE)", "The line's own 0.5% point", "Required capital"])
    results = table.reserve(lines.header, fmt=inputs.fmt)
    table.fill(results[0], f"{intercepts.j}+SUMPRODUCT({slopes},{drivers})")
    table.fill(results[1], f"{intercepts.j}-SQRT(MAX(SUMPRODUCT(MMULT({r},{slopes}),{slopes}),0))")
    table.fill(results[2], f"{intercepts[0]}-{results[1].j}")
    return Approximations(results[0], results[1], results[2])
