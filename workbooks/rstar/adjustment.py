"""Stages 2 and 3: R*, and the standard formula with it."""

from dataclasses import dataclass

from xlsolv.layout import Book, Ref, decimals, percent
from xlsolv.nested.calibration import MAX_STAND_ALONE_GAP

from .capitals import Capitals, square_root
from .inputs import Inputs
from .points import Points, Scenarios
from .regression import Regression

_CALIBRATION_ROWS = (
    "Standard formula with R*",
    "Standard formula",
    "Proxy capital",
    "R squared",
    "Tail error",
    "Fit in the tail",
    "R*",
)


@dataclass(frozen=True)
class Adjustment:
    matrix: Ref
    capital: Ref


def lay_out_adjustment(
    book: Book, inputs: Inputs, scenarios: Scenarios, points: Points, regression: Regression, capitals: Capitals
) -> Adjustment:
    sheet, c, total, names, fmt = capitals.sheet, capitals.marginal, capitals.total, inputs.names, inputs.fmt
    prior, count = inputs.prior, len(names)
    sheet.heading("Stage 2: R*", new_page=True)
    start = f"SUMPRODUCT(MMULT({prior},{c}),{c})" if prior else f"SUMSQ({c})"
    missing = sheet.formula("Squared capital to make up", f"{total}^2-{start}", fmt=fmt, note="§5.1, eq. (*)")
    weight = sheet.formula(
        "Sum of the squared cross products",
        f"SUMSQ({c})^2-SUMPRODUCT({c}^4)",
        fmt=fmt,
        note="Each entry moves in proportion to the product of its two capitals.",
    )
    table = sheet.table("R*", names)
    matrix = table.reserve(names, fmt=percent(1), name="rstar_matrix")
    move = f"{missing}*{c.i}*{c.j}/{weight}"
    table.fill(matrix, f"IF({names.i}={names.j},1,{f'{prior.ij}+' if prior else ''}{move})")
    if count == 2:
        book.headline("R* of part two", book.name("adjusted_correlation", matrix[1, 0]), places=1, percent=True)
    again = sheet.formula("The proxy's capitals with R*", square_root(c, matrix), fmt=fmt)
    book.checks.agree("R* reproduces the proxy capital", again, total)

    sheet.heading("Stage 3: the standard formula with R*")
    capital = sheet.formula(
        "Standard formula with R*",
        square_root(capitals.stand_alone, matrix),
        fmt=fmt,
        note="§5.1",
        name="adjusted_capital",
        total=True,
    )
    book.checks.holds(
        "The stand-alone capitals are near the proxy's",
        f"SUMPRODUCT(--(ABS({capitals.stand_alone}-{c})>{MAX_STAND_ALONE_GAP}*{total}))=0",
        note="R* corrects the aggregation only. Check their unit, and that equity is monotone in each risk.",
    )
    data = f"{points.factors.with_header},{points.equity},{scenarios.factors.with_header}"
    settings = f"{capitals.stand_alone},{regression.base},{regression.terms},{prior or 0},FALSE,{inputs.level}"
    shown = decimals(max(inputs.places, 3))
    call = f"RSTAR_CALIBRATE({data},{settings})"
    # Column by column, so that the rows can have labels in words.
    theirs = sheet.table("By RSTAR_CALIBRATE", [*_CALIBRATION_ROWS, *(names[k] for k in range(count))])
    columns = [theirs.array("", f"INDEX({call},0,{2 + k})", fmt=shown) for k in range(count)]
    found = columns[0].through(columns[-1])
    for label, ours, by_function in (
        ("Standard formula", capitals.standard_formula, found[1, 0]),
        ("R*", matrix, found[len(_CALIBRATION_ROWS) :, :]),
        ("Standard formula with R*", capital, found[0, 0]),
    ):
        book.checks.agree(f"{label}: formulas and RSTAR_CALIBRATE", ours, by_function, relative=1e-6)
    return Adjustment(matrix, capital)
