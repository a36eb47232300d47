"""The nested capital, where the runs are enough to give it, and what the accelerator saves."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, WHOLE, Book, Ref, percent
from xlsolv.nested.proxy_quality import MAX_TAIL_ERROR

from .inputs import Inputs
from .points import Scenarios

_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Nested:
    """The capital and its bounds are the text "n/a" where the runs do not give them."""

    is_known: Ref
    capital: Ref
    lower: Ref
    upper: Ref
    needed: Ref


def lay_out_nested(book: Book, inputs: Inputs, scenarios: Scenarios, base: Ref, proxy_capital: Ref) -> Nested:
    sheet, equity, norms, rank, batch = scenarios.sheet, scenarios.equity, scenarios.norms, scenarios.rank, inputs.batch
    count, fmt = scenarios.count, inputs.fmt
    sheet.heading("The accelerator")
    runs = sheet.formula("Scenarios run", f"COUNT({equity})", fmt=WHOLE)
    in_order = sheet.formula(
        "Run in descending order of norm",
        f"SUM(--({norms}>MAX(IF(ISNUMBER({equity}),-1,{norms}))))",
        fmt=WHOLE,
        note="Up to the first scenario that was not run",
        array=True,
    )
    quantile = sheet.formula(
        "Quantile of equity", f'IF({runs}<{rank},"n/a",SMALL({equity},{rank}))', fmt=fmt, note="§2.3"
    )
    least = f"MIN(IF(ISNUMBER({equity})*({equity}<={quantile}),{norms},1E+99))"
    needed = sheet.formula(
        "Runs that hold the worst values",
        f'IF({runs}<{rank},"n/a",SUM(--({norms}>={least})))',
        fmt=WHOLE,
        note="§5.2",
        name="runs_needed",
        array=True,
    )
    is_known = sheet.formula(
        "The worst values have settled",
        f"IF({runs}<{rank},FALSE,OR({runs}={count},INT({in_order}/{batch})*{batch}-{needed}>={batch}))",
        fmt=GENERAL,
        note="All were run, or a whole batch left the worst values unchanged",
        name="settled",
    )

    sheet.heading("The nested capital")
    capital = sheet.formula(
        "Nested capital",
        f'IF({is_known},{base}-{quantile},"n/a")',
        fmt=fmt,
        note="§4.2.2",
        name="nested_total",
        total=True,
    )
    miss = round((1 - _CONFIDENCE) / 2, 6)
    table = sheet.table(f"At least {_CONFIDENCE:.0%} confidence", ["Lower bound", "Upper bound"])
    binomial = f"BINOM.INV({count},1-{inputs.level},"
    ranks = table.formula("Rank", [f"{binomial}1-{miss})+1", f"{binomial}{miss})"], fmt=WHOLE)
    has_rank = f"AND({is_known},{ranks.i}>=1,{ranks.i}<={runs})"
    bounds = table.formula(
        "Capital",
        f'IF({has_rank},{base}-SMALL({equity},{ranks.i}),"n/a")',
        fmt=fmt,
        each=["nested_lower", "nested_upper"],
    )
    call = f"NESTED_CAPITAL({equity},{base},{inputs.level},{count})"
    theirs = table.formula(
        "By the function", [f'IF({has_rank},INDEX({call},{row},2),"n/a")' for row in (2, 3)], fmt=fmt
    )
    by_function = sheet.formula("Capital by NESTED_CAPITAL", f'IF({is_known},INDEX({call},1,2),"n/a")', fmt=fmt)
    gaps = "+".join(
        f"ABS(N({a})-N({b}))" for a, b in ((capital, by_function), (bounds[0], theirs[0]), (bounds[1], theirs[1]))
    )
    book.checks.holds(
        "Nested capital and its bounds: formulas and NESTED_CAPITAL",
        f"{gaps}<=1E-9*ABS(N({capital}))",
        note="The two routes must agree.",
    )
    error = sheet.formula(
        "Proxy capital against nested", f'IF({is_known},{proxy_capital}/{capital}-1,"n/a")', fmt=percent(1)
    )
    book.checks.holds(
        f"The proxy capital is within {MAX_TAIL_ERROR:.0%} of the nested capital, if that is known",
        f"ABS(N({error}))<={MAX_TAIL_ERROR}",
        note="If not, add terms or points.",
    )
    return Nested(is_known, capital, bounds[0], bounds[1], needed)
