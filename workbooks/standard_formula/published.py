"""Comparisons with reported figures: one insurer's public report, or the totals in the user's file."""

from collections.abc import Sequence

from xlsolv.layout import TEXT, WHOLE, Book, Number, Ref, Sheet, decimals, places_for

from .figures import Figures
from .inputs import Inputs, amount_format
from .structure import ADJUSTMENTS, ITEMS, MODULES, RESULTS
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
    book.headline(label, bscr, _REPORTED_BSCR, places=0)


def compare_with_file(book: Book, inputs: Inputs, workings: Workings, figures: Figures) -> None:
    book.checks.printed_with_data = True
    labels = {key: item.label for key, item in RESULTS.items()} | {m.total_key: m.label for m in MODULES}
    given = [ref for name, ref in inputs.cells.items() if name not in _NO_BEARING]
    for key, value in figures.reported.items():
        book.checks.printed(
            labels[key],
            workings.lines[key],
            -abs(value) if key == "diversification" else value,
            tolerance=_rounding(figures),
            where=f"As reported in {figures.source}. The tolerance allows for the rounding of its figures",
            fmt=decimals(inputs.places),
            depends_on=given,
        )


def _rounding(figures: Figures) -> float:
    """Three units of the last decimal place in the file: what half a dozen rounded terms can add up to."""
    values = [*figures.amounts.values(), *figures.reported.values()]
    places = next((places for places in range(6) if all(round(value, places) == value for value in values)), 6)
    return max(3 * 10.0**-places, 1e-12 * max(values))


def lay_out_all_rows(book: Book, workings: Workings, rows: Sequence[Figures]) -> None:
    """The BSCR and the SCR of each row of a file that has module totals."""
    fmt = amount_format(places_for(value for row in rows for value in row.amounts.values()))
    sheet = book.sheet("All rows", "The BSCR and the SCR of each row of the file.", columns=12, width=100, report=True)
    names = [
        " ".join(filter(None, [row.undertaking, str(row.reporting_date or "")])) or f"Row {k}"
        for k, row in enumerate(rows, 1)
    ]
    table = sheet.table("Undertaking", names, source=rows[0].source)
    if any(row.unit for row in rows):
        table.fixed("Unit", [row.unit for row in rows], fmt=TEXT)
    c = table.input(
        [module.short_label for module in MODULES],
        [[row.amounts.get(module.total_key, 0) for module in MODULES] for row in rows],
        name="all_modules",
        unit="amounts",
        rule=Number(0),
        fmt=fmt,
    )
    columns = {}
    for key in ("intangibles", *ADJUSTMENTS, "add_on", "other_requirements"):
        if any(row.amounts.get(key) for row in rows):
            rule = Number(high=0) if ITEMS[key].is_deduction else Number(0)
            values = [row.amounts.get(key, 0) for row in rows]
            columns[key] = table.input(ITEMS[key].label, values, name=f"all_{key}", unit="amount", rule=rule, fmt=fmt)
    intangibles = f"+{columns.pop('intangibles').i}" if "intangibles" in columns else ""
    root = f"SQRT(SUMPRODUCT(MMULT({c.row_i},{workings.modules.matrix.cells}),{c.row_i}))"
    bscr = table.formula("BSCR", root + intangibles, fmt=fmt, name="all_bscr")
    by_function = table.formula("By SCR_AGG", f'SCR_AGG({c.row_i},"BSCR"){intangibles}', fmt=fmt)
    book.checks.agree("BSCR of all rows: formulas and SCR_AGG", bscr, by_function)
    scr = table.formula("SCR", "+".join(str(ref.i) for ref in (bscr, *columns.values())), fmt=fmt, name="all_scr")
    for key, ours in (("bscr", bscr), ("scr", scr)):
        if any(key in row.reported for row in rows):
            reported = table.fixed(f"Reported {key.upper()}", [row.reported.get(key) for row in rows], fmt=fmt)
            gaps = table.formula("Difference", f'IF({reported.i}="","",{ours.i}-{reported.i})', fmt=decimals(1))
            _point_out(sheet, key.upper(), gaps, max(map(_rounding, rows)))


def _point_out(sheet: Sheet, what: str, gaps: Ref, rounding: float) -> None:
    sheet.highlight(gaps, f"ABS(N({gaps.i}))>{rounding:G}")
    count = f'COUNTIF({gaps},">"&{rounding:G})+COUNTIF({gaps},"<"&-{rounding:G})'
    sheet.sentence(
        f'IF({count}=0,"Each reported {what} is reproduced to rounding.","Rows whose reported {what} is not '
        f'reproduced, and so may hold an item that the file lacks: "&({count})&".")'
    )
