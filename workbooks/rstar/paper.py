"""Part one: the paper's printed chain, from its printed inputs."""

from dataclasses import dataclass
from typing import Any

from xlsolv.layout import WHOLE, Book, Number, Ref, Sheet, decimals, percent

from .capitals import square_root

_SOURCE = "Devineau and Loisel"
_RISKS = ["Stock", "Zero-coupon bonds"]
_AMOUNT, _SHARE = decimals(1), percent(1)
_UNIT = "EUR million"


@dataclass(frozen=True)
class Paper:
    """`chain` holds the label, our figure, the printed one and the format of each main result."""

    chain: list[tuple[str, Ref, float, str]]


class _Part:
    """Lays out the sheet, and compares each figure for as long as the sheet's inputs are the printed ones."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.sheet: Sheet = book.sheet(
            "Paper", "Part one: the paper's printed calculations.", label_width=300, columns=6
        )
        self.inputs: list[Ref] = []

    def given(self, label: str, value: float, name: str, section: str, fmt: str = _AMOUNT) -> Ref:
        unit, rule = ("correlation", Number(-1, 1)) if fmt == _SHARE else (_UNIT, Number(0))
        source = f"{_SOURCE}, {section}"
        self.inputs.append(self.sheet.input(label, value, name=name, unit=unit, source=source, rule=rule, fmt=fmt))
        return self.inputs[-1]

    def pair(self, values: list[float], name: str, section: str) -> tuple[Ref, Ref]:
        stock, bonds = (
            self.given(f"{risk}: stand-alone capital", value, f"{name}_{ending}", section)
            for risk, value, ending in zip(_RISKS, values, ("stock", "bonds"), strict=True)
        )
        return stock, bonds

    def compare(
        self, label: str, ours: Ref | str | None, printed: float, tolerance: float, section: str, fmt: str, **why: Any
    ) -> None:
        self.book.checks.printed(
            label, ours, printed, tolerance=tolerance, where=section, fmt=fmt, depends_on=self.inputs, **why
        )

    def gap(self, label: str, figure: Ref, reference: Ref, printed: float, section: str, **why: Any) -> None:
        ours = self.sheet.formula(label, f"{figure}/{reference}-1", fmt=percent(2), note=section)
        # Half the last printed digit, and as much again for the rounding of the inputs.
        self.compare(label, f"ABS({ours})", printed, 0.001, section, percent(2), **why)

    def by_function(self, label: str, ours: Ref, call: str, fmt: str = _AMOUNT) -> None:
        function = call.partition("(")[0]
        self.book.checks.agree(
            f"Paper, {label}: formulas and {function}", ours, self.sheet.formula(f"By {function}", call, fmt=fmt)
        )


def _square_root(stock: Ref, bonds: Ref, rho: Ref) -> str:
    return f"SQRT({stock}^2+{bonds}^2+2*{rho}*{stock}*{bonds})"


def _rstar(stock: Ref, bonds: Ref, total: Ref) -> str:
    return f"({total}^2-{stock}^2-{bonds}^2)/(2*{stock}*{bonds})"


def lay_out_paper(book: Book) -> Paper:
    # The printed inputs are the same with a user's data, so the sample need not be simulated to compare them.
    book.checks.printed_with_data = True
    part = _Part(book)
    sheet = part.sheet
    sheet.heading("The standard formula falls short of the nested simulation")
    assets = part.given("Assets", 360_754, "paper_assets", "§4.1", WHOLE)
    liabilities = part.given("Liabilities", 353_394, "paper_liabilities", "§4.1", WHOLE)
    part.compare(
        "Opening equity", sheet.formula("Opening equity", f"{assets}-{liabilities}", fmt=WHOLE), 7360, 0, "§4.1", WHOLE
    )
    stock, bonds = part.pair([567.0, 743.1], "paper", "§4.3.2")
    rho = part.given("Correlation of the factors", 0.219, "paper_correlation", "§4.2.1", _SHARE)
    nested = part.given("Nested capital", 1209.7, "paper_nested", "§4.2.2")
    standard = sheet.formula(
        "Standard formula",
        _square_root(stock, bonds, rho),
        fmt=_AMOUNT,
        note="§4.3.2",
        name="paper_standard",
        total=True,
    )
    part.by_function("standard formula", standard, f"SCR_AGG({stock.through(bonds)},{rho})")
    part.compare("Standard formula", standard, 1028.8, 0.3, "§4.3.2", _AMOUNT)
    part.gap("Standard formula against nested", standard, nested, 0.15, "§4.3.2")
    marginal = part.given("Bonds: marginal nested capital", 737.7, "paper_marginal_bonds", "§4.2.2")
    at_shock = part.given("Bonds: equity at the shock", 6997.2, "paper_equity_at_shock", "§4.3.1")
    at_quantile = part.given("Bonds: quantile of marginal equity", 6971.7, "paper_equity_quantile", "§4.3.1")
    part.gap("Equity at the shock against its quantile", at_shock, at_quantile, 0.004, "§4.3.1")

    two, three = _lay_out_cross_terms(part, nested, stock, marginal)

    sheet.heading("R* from 300 runs closes the gap")
    own = part.pair([555.7, 729.5], "paper_accelerated", "§5.2")
    total = part.given("Proxy capital", 1219.6, "paper_accelerated_total", "§5.2")
    rstar = sheet.formula("R*", _rstar(*own, total), fmt=percent(2), note="§5.2", name="paper_rstar", total=True)
    part.by_function("R*", rstar, f"RSTAR({own[0].through(own[1])},{total})", percent(2))
    part.compare("R*", rstar, 0.798, 0.001, "§5.2", percent(2))
    adjusted = sheet.formula(
        "Standard formula with R*",
        _square_root(stock, bonds, rstar),
        fmt=_AMOUNT,
        note="§5.2",
        name="paper_adjusted",
        total=True,
    )
    part.compare("Standard formula with R*", adjusted, 1243.3, 0.3, "§5.2", _AMOUNT)
    part.gap("Standard formula with R* against nested", adjusted, nested, 0.028, "§5.2")
    slip = "The printed 1219.6 and 1209.7 differ by 0.8%."
    part.gap("Proxy from 300 runs against nested", total, nested, 0.006, "§5.2", misprint=slip, expected=0.0082)
    widest = sheet.formula(
        "Largest gap in the stand-alone capitals",
        f"MAX(ABS({own[0]}/{stock}-1),ABS({own[1]}/{marginal}-1))",
        fmt=percent(2),
        note="§5.2: under 2%",
    )
    part.compare("Largest gap in the stand-alone capitals", widest, 0.02, 0.0005, "§5.2", percent(2))

    second = _lay_out_second_portfolio(part)
    chain = [
        ("Standard formula", standard, 1028.8, _AMOUNT),
        ("The same on the proxy's capitals", two, 1002.9, _AMOUNT),
        ("With the cross terms (misprinted)", three, 1225.4, _AMOUNT),
        ("R*", rstar, 0.798, _SHARE),
        ("Standard formula with R*", adjusted, 1243.3, _AMOUNT),
        ("R* of the second portfolio", second, -0.005, _SHARE),
    ]
    book.headline("The paper's R*", rstar, 0.798, places=1, percent=True)
    book.headline("The paper's standard formula with R*", adjusted, 1243.3, places=1)
    return Paper(chain)


def _lay_out_cross_terms(part: _Part, nested: Ref, stock: Ref, marginal_bonds: Ref) -> tuple[Ref, Ref]:
    sheet, section = part.sheet, "§4.3.3"
    sheet.heading("A proxy on all 5,000 runs explains the gap")
    table = sheet.table("Part of equity", [*_RISKS, "Cross terms"], source=f"{_SOURCE}, {section}")
    c = table.input("Capital", [555.9, 723.6, 227.6], name="paper_parts", unit=_UNIT, rule=Number(0), fmt=_AMOUNT)
    r = table.correlations(
        [[1, 0.215, 0.402], [0.215, 1, 0.325], [0.402, 0.325, 1]], name="paper_parts_corr", fmt=_SHARE
    )
    part.inputs += [c, r]
    total = part.given("Proxy capital", 1201.6, "paper_proxy", section)
    two = sheet.formula(
        "Without the cross terms",
        _square_root(c[0], c[1], r[1, 0]),
        fmt=_AMOUNT,
        note=section,
        name="paper_without_cross",
    )
    three = sheet.formula(
        "With the cross terms, C2",
        square_root(c, r),
        fmt=_AMOUNT,
        note=f"{section}, where 1125.4 is misprinted as 1225.4",
        name="paper_with_cross",
        total=True,
    )
    part.by_function("C2", three, f"SCR_AGG({c},{r})")
    sheet.formula("Cross effects", f"{three}-{two}", fmt=_AMOUNT)
    sheet.formula("Non-ellipticity", f"{total}-{three}", fmt=_AMOUNT)
    part.compare("Without the cross terms", two, 1002.9, 0.3, section, _AMOUNT)
    slip = "It should read 1125.4, which is 6.3% below 1201.6, as the text says."
    part.compare("With the cross terms, C2", three, 1225.4, 0.45, section, _AMOUNT, misprint=slip, expected=1125.4)
    part.gap("Proxy against nested", total, nested, 0.007, section)
    part.gap("Stock: proxy against marginal nested", c[0], stock, 0.02, section)
    part.gap("Bonds: proxy against marginal nested", c[1], marginal_bonds, 0.019, section)
    part.gap("Without the cross terms against proxy", two, total, 0.165, section)
    part.gap("With the cross terms against proxy", three, total, 0.063, section)
    private = "It comes from the authors' own model, as do the stand-alone and proxy capitals."
    part.compare("Nested capital", None, 1209.7, 0, "§4.2.2", _AMOUNT, not_reproducible=private)
    return two, three


def _lay_out_second_portfolio(part: _Part) -> Ref:
    sheet, section = part.sheet, "§5.3"
    sheet.heading("The second portfolio: a poor proxy, which R* cannot correct")
    own = part.pair([559.8, 149.9], "paper_second", section)
    total = part.given("Proxy capital", 578.7, "paper_second_total", section)
    nested = part.given("Nested capital", 627.2, "paper_second_nested", section)
    adjusted = part.given("Standard formula with R*", 580.0, "paper_second_adjusted", section)
    note = f"{section}. Inflation, the third factor, is given no capital."
    rstar = sheet.formula("R*", _rstar(*own, total), fmt=percent(2), note=note, name="paper_second_rstar", total=True)
    part.by_function("second R*", rstar, f"RSTAR({own[0].through(own[1])},{total})", percent(2))
    part.compare("Second portfolio: R*", rstar, -0.005, 0.001, section, percent(2))
    unprinted = "Its stand-alone capitals by the standard formula are not printed."
    part.compare(
        "Second portfolio: standard formula with R*", None, 580.0, 0, section, _AMOUNT, not_reproducible=unprinted
    )
    part.gap("Second portfolio: with R* against nested", adjusted, nested, 0.075, section)
    part.gap("Second portfolio: proxy against nested", total, nested, 0.077, section)
    return rstar
