"""The proxy: least squares on the calibration points, and how well it fits."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, TEXT, WHOLE, Book, Ref, Sheet, Table, decimals, percent
from xlsolv.nested.proxy_quality import MAX_TAIL_ERROR, MAX_TAIL_RMSE

from .inputs import MAX_POWER, Inputs
from .points import Points, Scenarios

# The terms differ in size by powers of the factors' units, so a tiny coefficient needs an exponent.
_COEFFICIENT = "[>=0.0001]#,##0.00000;[<=-0.0001]-#,##0.00000;General"
_SUMS = decimals(1)


@dataclass(frozen=True)
class Regression:
    """`alone` has each factor's own coefficients, one power per row; `cross` those of the other terms, else zero.

    `model` is the call of PROXY_FIT that gives the same proxy.
    """

    sheet: Sheet
    terms: Ref
    intercept: Ref
    alone: Ref
    cross: Ref
    fitted: Ref
    base: Ref
    model: str

    def effect(self, factor: object) -> str:
        """What the terms in one factor add to equity, in column j of a block with a column per factor."""
        return "+".join(f"{self.alone[k].j}*{factor}" + (f"^{k + 1}" if k else "") for k in range(MAX_POWER))


@dataclass(frozen=True)
class Quality:
    r_squared: Ref
    tail_error: Ref
    verdict: Ref


def leave_gap(table: Table) -> None:
    """An empty column between those that feed the regression and those that follow from it.

    LibreOffice calculates neighbouring columns of formulas together, and would report a circular reference.
    """
    table.reserve("")


def raised(factor: object, power: object) -> str:
    """A factor to a power, where a spreadsheet would refuse 0^0."""
    return f"({factor}+({factor}=0)*({power}=0))^{power}"


def lay_out_regression(book: Book, inputs: Inputs, points: Points) -> Regression:
    size = len(inputs.terms) + 1
    sheet = book.sheet(
        "Proxy", "The regression of equity on the terms, and its fit.", columns=max(size, 7), width=84, label_width=200
    )
    sheet.heading("Stage 1: the coefficients")
    table = sheet.table("", size)
    typed = inputs.terms
    once = (f'IF(SUMPRODUCT(--({typed[: k + 1]}={typed[k]}))>1,"",{typed[k]})' for k in range(size - 1))
    labels = table.formula("Term", ['"intercept"', *once], fmt=TEXT, note="A repeated term counts once")
    degrees = table.formula("Degree", ["0", *(f"SUM({inputs.powers[k]})" for k in range(size - 1))], fmt="0;;")
    used = table.formula("In use", f'IF({labels.i}="",0,1)', fmt=GENERAL)

    design = points.table.reserve(labels, fmt=decimals(2), note="The terms")
    points.table.fill(design[:, 0], "1")
    for k in range(1, size):
        power = inputs.powers[k - 1]
        points.table.fill(design[:, k], f"{used[k]}*PRODUCT({raised(points.factors.row_i, power)})", array=True)

    moments = table.reserve("X'y", fmt=_SUMS)
    table.fill(moments, [f"SUMPRODUCT({design[:, k]},{points.equity})" for k in range(size)])
    sheet.text(
        "X holds the terms at the calibration points and y their equity. A spare row gets a 1 on the diagonal.",
        small=True,
    )
    # Cell by cell: as one array formula, it left MINVERSE in error after a full recalculation in LibreOffice.
    products = sheet.table("X'X", labels)
    normal = products.reserve(labels, fmt=_SUMS)
    for k in range(size):
        products.fill(normal[k, :], f"SUMPRODUCT({design[:, k]},{design.column_j})")
        products.fill(normal[k, k], f"SUMSQ({design[:, k]})+1-{used[k]}")
    coefficients = table.array(
        "Coefficient", f"MMULT(MINVERSE({normal}),{moments})", fmt=_COEFFICIENT, note="§4.3.3", name="coefficients"
    )
    model = f"PROXY_FIT({points.factors.with_header},{points.equity},{labels})"
    by_function = table.formula(
        "By PROXY_FIT", f"IF({used.i}=1,INDEX({model},1+SUM({used.so_far}),2),0)", fmt=_COEFFICIENT
    )
    book.checks.agree("Coefficients: formulas and PROXY_FIT", coefficients, by_function, relative=1e-6)
    is_cross = [f"MAX({inputs.powers[k - 1]})<{degrees[k]}" for k in range(1, size)]
    cross = table.formula(
        "If a cross term", [None, *(f"IF({test},{coefficients.i},0)" for test in is_cross)], fmt=_COEFFICIENT
    )

    leave_gap(points.table)
    fitted = points.table.formula(
        "Proxy", f"SUMPRODUCT({design.row_i}*TRANSPOSE({coefficients}))", fmt=inputs.fmt, array=True
    )
    points.table.formula("Proxy less equity", f"{fitted.i}-{points.equity.i}", fmt=inputs.fmt)

    sheet.heading("The coefficients of each factor alone")
    by_power = sheet.table("", MAX_POWER)
    power = by_power.fixed("Power", list(range(1, MAX_POWER + 1)), fmt=GENERAL)
    is_own = f"({inputs.powers.column_j}={power.i})*({degrees[1:]}={power.i})"
    alone = by_power.formula(inputs.names, f"SUMPRODUCT({is_own},{coefficients[1:]})", fmt=_COEFFICIENT)
    base = sheet.formula(
        "Base of the capitals",
        f"IF(ISNUMBER({inputs.base}),{inputs.base},{coefficients[0]})",
        fmt=inputs.fmt,
        note="§3.3: equity with all factors at zero",
    )
    return Regression(sheet, labels, coefficients[0], alone, cross[1:], fitted, base, model)


def lay_out_fit_quality(
    book: Book, inputs: Inputs, scenarios: Scenarios, points: Points, regression: Regression, quantile: Ref
) -> Quality:
    sheet, fitted, equity, base = regression.sheet, regression.fitted, points.equity, regression.base
    sheet.heading("The fit at the calibration points")
    r_squared = sheet.formula(
        "R squared", f"1-SUMXMY2({fitted},{equity})/DEVSQ({equity})", fmt=percent(2), name="r_squared"
    )
    rounding = f"1E-9*MAX(MAX({fitted}),-MIN({fitted}))"
    count = sheet.formula(
        "Points in the tail",
        f"SUMPRODUCT(--({fitted}<={quantile}+{rounding}))",
        fmt=WHOLE,
        note="Those that the proxy puts at or below its quantile",
    )
    rank = f"MAX({count},1)"
    loss = sheet.formula("The model's loss at that rank", f"{base}-SMALL({equity},{rank})", fmt=inputs.fmt)
    error = sheet.formula(
        "Tail error",
        f'IF({count}=0,"n/a",({base}-SMALL({fitted},{count}))/{loss}-1)',
        fmt=percent(1),
        name="tail_error",
        note=f"The proxy's loss against the model's; at most {MAX_TAIL_ERROR:.0%} either way",
    )
    worst = f"({equity}<=SMALL({equity},{rank}))"
    rmse = sheet.formula(
        "Typical error in the tail",
        f'IF({count}=0,"n/a",SQRT(SUMPRODUCT({worst}*({fitted}-{equity})^2)/SUMPRODUCT(--{worst}))/{loss})',
        fmt=percent(1),
        note=f"Root mean square, as a share of that loss; at most {MAX_TAIL_RMSE:.0%}",
    )
    is_good = f"AND(ABS({error})<={MAX_TAIL_ERROR},{rmse}<={MAX_TAIL_RMSE})"
    verdict = sheet.formula(
        "Fit in the tail",
        f'IF({count}=0,"untested",IF({is_good},"good","poor"))',
        fmt=GENERAL,
        name="tail_fit",
        total=True,
    )
    book.checks.holds(
        "The proxy fits the tail",
        f'{verdict}="good"',
        note="If not, R* inherits the proxy's error, as in the paper's second portfolio. Add terms or points.",
    )
    arguments = f"{points.factors.with_header},{equity},{scenarios.factors.with_header},{base},{inputs.level}"
    call = f"PROXY_CHECK({regression.model},{arguments})"
    theirs = sheet.table("By PROXY_CHECK", ["Fit in the tail", "Tail error", "R squared"])
    found = theirs.formula(
        "Result", [f"INDEX({call},{row},2)" for row in (1, 2, 5)], fmt=[GENERAL, percent(1), percent(2)]
    )
    book.checks.agree("R squared: formulas and PROXY_CHECK", r_squared, found[2], relative=1e-6)
    book.checks.holds(
        "Tail error: formulas and PROXY_CHECK",
        f"AND({verdict}={found[0]},ABS(N({error})-N({found[1]}))<1E-5)",
        note="The two routes must give the same error and verdict.",
    )
    return Quality(r_squared, error, verdict)
