"""Comparisons with reported figures: one insurer's public report, or the totals in the user's file."""

from xlsolv.layout import WHOLE, Book, decimals

from .figures import Figures
from .inputs import Inputs
from .structure import MODULES, RESULTS
from .workings import Workings

_REPORT = "Groupama Assicurazioni, Solvency and Financial Condition Report 2024, S.25.01"
_NO_BEARING = ("undertaking", "unit", "period", "reporting_date", "own_funds", "sensitivity_step", "target_ratio")
_REPORTED_MODULES, _REPORTED_BSCR = (249_791, 46_156, 50_376, 48_746, 278_151), 464_808


def compare_with_report(book: Book, workings: Workings) -> None:
    """The illustration has no published answer, so the BSCR matrix is tried on a real insurer's modules."""
    sheet = workings.sheet
    sheet.heading("A test of the matrix on a published report")
    table = sheet.table("Module", [module.short_label for module in MODULES], source=_REPORT)
    c = table.fixed("EUR thousand", _REPORTED_MODULES, fmt=WHOLE)
    bscr = sheet.formula("BSCR", f"SQRT(SUMPRODUCT(MMULT({workings.modules.matrix.cells},{c}),{c}))", fmt=WHOLE)
    label = "BSCR of Groupama Assicurazioni, 2024"
    book.checks.printed(label, bscr, _REPORTED_BSCR, tolerance=2, where=_REPORT, fmt=WHOLE, depends_on=[])
    if not (book.saved or book.is_blank):
        book.headline(label, bscr, _REPORTED_BSCR, places=0)


def compare_with_file(book: Book, inputs: Inputs, workings: Workings, figures: Figures, suffix: str = "") -> None:
    book.checks.printed_with_data = True
    labels = {key: item.label for key, item in RESULTS.items()} | {m.total_key: m.label for m in MODULES}
    given = [ref for name, ref in inputs.cells.items() if name not in _NO_BEARING]
    for key, value in figures.reported.items():
        book.checks.printed(
            labels[key] + suffix,
            workings.lines[key],
            -abs(value) if key == "diversification" else value,
            tolerance=rounding(figures),
            where=f"As reported in {figures.source}. The tolerance allows for the rounding of its figures",
            fmt=decimals(inputs.places),
            depends_on=given,
        )


def rounding(figures: Figures) -> float:
    """Three units of the last decimal place in the file: what half a dozen rounded terms can add up to."""
    values = [*figures.amounts.values(), *figures.reported.values()]
    places = next((places for places in range(6) if all(round(value, places) == value for value in values)), 6)
    return max(3 * 10.0**-places, 1e-12 * max(values))
