"""The headline figures, and the comparison of each printed figure with ours."""

from xlsolv.layout import Book, decimals, percent
from xlsolv.rates.calibration import TABLE_9_MATURITIES
from xlsolv.rates.dampener import MODELS

from .companies import METHODS
from .funnel import Funnel
from .inputs import COMPANIES
from .model import FACTORS, Model
from .period import VOLATILITY, Paths
from .printed import OPENING_SCR, STATISTICS, TABLE_9, TABLE_10
from .scores import Score

_SWAPS = "The paper used swap rates and spreads that it does not print."


def compare_with_paper(
    book: Book, model: Model, funnel: Funnel, paths: Paths, later: Score, *, is_builtin: bool
) -> None:
    ten_years = TABLE_9_MATURITIES.index(10)
    book.headline("Table 9 at 10 years, published signs", funnel.shares[ten_years, 2], 0.45, places=0, percent=True)
    _calibration(book, model)
    _tables_9_and_10(book, funnel)
    for k, (company, own) in enumerate(zip(COMPANIES, paths.by_company, strict=True)):
        where = f"Table {5 + 2 * k}"
        book.checks.printed(
            f"{company}: opening SCR", own[0].scrs[0], OPENING_SCR[k], where=where, not_reproducible=_SWAPS
        )
        for method, path, printed in zip(METHODS.values(), own, STATISTICS[k], strict=False):
            label, ours = f"{company}: volatility of the ratio, {method.lower()}", path.statistics[VOLATILITY]
            where = f"Table {6 + 2 * k}"
            book.checks.printed(label, ours, printed[-1], where=where, not_reproducible=_SWAPS, fmt=percent(0))
            book.headline(
                label + (" (paper: swaps)" if is_builtin else " (the paper's company)"),
                ours,
                printed[-1] if is_builtin else None,
                places=0,
                percent=True,
            )
    for key, label, row in (
        ("dampener", "Paper's dampener: down breaches out of sample (target 0.5%)", 0),
        ("robust", "Robust dampener, chosen with hindsight: the same", 2),
    ):
        hit_ratio = book.name(f"{key}_down_hit_ratio_out", later.hit_ratios[0][row])
        book.headline(label, hit_ratio, places=1, percent=True)


def _calibration(book: Book, model: Model) -> None:
    paper = MODELS["historical"]
    # The tolerances are what the four printed digits of each regression allow.
    rows = (
        ("speed", paper.speeds, (0.013,) * 3, decimals(4)),
        ("mean", paper.means, (0.0013, 0.001, 0.00002), percent(3)),
        ("volatility", paper.volatilities, (0.00001,) * 3, percent(3)),
    )
    for j, (name, printed, tolerances, fmt) in enumerate(rows):
        for i, factor in enumerate(FACTORS):
            is_misprint = (factor, name) == ("Curvature", "volatility")
            book.checks.printed(
                f"{factor} {name}, from its regression",
                model.regressions[i, j],
                printed[i],
                tolerance=tolerances[i],
                where="Section 2.3",
                misprint="The residual variance must be 1.515E-06, ten times that printed." * is_misprint,
                expected=0.00618 if is_misprint else None,
                fmt=fmt,
                depends_on=[],
            )


def _tables_9_and_10(book: Book, funnel: Funnel) -> None:
    def compare(label: str, years: int, column: int, reason: str = "", expected: float | None = None) -> None:
        row, table = TABLE_9_MATURITIES.index(years), column % 2
        book.checks.printed(
            f"Stress at {years} years, {label}" if years > 1 else f"Stress at 1 year, {label}",
            funnel.shares[row, column],
            (TABLE_9, TABLE_10)[table][row] / 100,
            tolerance=0.005,
            where=f"Table {9 + table}",
            not_reproducible=reason,
            expected=expected,
            fmt=percent(),
            depends_on=[],
        )

    near_miss = "Close, but not equal. It matches with Table 14's sign for the correlation of slope and curvature."
    compare("published signs", 1, 2, near_miss, 0.914)
    for years in TABLE_9_MATURITIES[1:]:
        compare("published signs", years, 2)
    compare("coherent signs", 10, 0, "It needs opposite signs of the slope in the mean and the variance.", 0.373)
    compare("adjusted, published signs", 10, 3, "It needs a level volatility near 0.54%, not 0.503%.", 0.330)
    repeated = "The printed figure repeats Table 9; its neighbours are 27% and 25%."
    compare("adjusted, published signs", 25, 3, repeated, 0.244)
