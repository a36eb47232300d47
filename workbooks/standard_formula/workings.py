"""Sub-modules to modules to BSCR to SCR, and the allocation back down."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlsolv.layout import GENERAL, Book, Ref, Sheet, percent

from .inputs import Inputs
from .matrices import Correlations, Matrix, binding_shock
from .structure import ADJUSTMENTS, INTEREST, INTEREST_SHOCKS, ITEMS, MARKET, MODULES, OWN_FUNDS, PRIOR, RESULTS, Module


@dataclass(frozen=True)
class Aggregation:
    """`weighted` is the matrix times the capitals."""

    capitals: Ref
    weighted: Ref
    total: Ref
    contributions: Ref
    matrix: Matrix


@dataclass(frozen=True)
class Workings:
    """`lines` holds the lines of S.25.01 by key. `inner` and `allocated` hold the sub-modules, by module."""

    sheet: Sheet
    shock: Ref
    modules: Aggregation
    inner: dict[str, Aggregation]
    lines: dict[str, Ref]
    allocated: dict[str, Ref] = field(default_factory=dict)

    @property
    def bscr(self) -> Ref:
        return self.lines["bscr"]

    @property
    def scr(self) -> Ref:
        return self.lines["scr"]

    @property
    def ratio(self) -> Ref:
        return self.lines["solvency_ratio"]


def lay_out_workings(book: Book, inputs: Inputs, correlations: Correlations) -> Workings:
    """The sheets Modules, SCR and Allocation."""
    modules = book.sheet("Modules", "Each module from its sub-modules.", columns=5, width=112)
    scr = book.sheet("SCR", "From the modules to the BSCR and the SCR.", columns=5, label_width=300, width=112)
    workings = _Chain(book, inputs, correlations, "").lay_out(modules, scr)
    return replace(workings, allocated=_lay_out_allocation(book, inputs, workings))


def lay_out_prior_workings(book: Book, inputs: Inputs, correlations: Correlations) -> Workings:
    sheet = book.sheet("Prior SCR", "The same steps for the prior period.", columns=5, label_width=300, width=112)
    return _Chain(book, inputs, correlations, PRIOR).lay_out(sheet, sheet)


@dataclass(frozen=True)
class _Chain:
    """One period's steps. The prior period has few names, and the check of the movement covers its figures."""

    book: Book
    inputs: Inputs
    correlations: Correlations
    prefix: str

    def _name(self, key: str) -> str:
        return self.prefix + key if not self.prefix or key in ("scr", "solvency_ratio") else ""

    def _aggregate(
        self, sheet: Sheet, title: str, labels: Sequence[str], sources: Sequence[str], matrix: Matrix
    ) -> Aggregation:
        return aggregate(self.book, sheet, title, labels, sources, matrix, self.inputs.fmt, checked=not self.prefix)

    def lay_out(self, sheet: Sheet, scr_sheet: Sheet) -> Workings:
        inputs, given = self.inputs, self.inputs.cells
        sheet.text("Each module is the square root of the sum of c(i) × r(i, j) × c(j), over all pairs of sub-modules.")
        up, down = (given.get(key, "0") for key in INTEREST_SHOCKS)
        shock = sheet.formula(
            "Interest rate shock that binds",
            binding_shock(given.get("interest_shock", '"larger"'), up, down),
            fmt=GENERAL,
            name=self._name("binding_shock"),
            note="Article 165. In a tie, the down shock.",
        )
        title = f"Market risk: the matrix that {'applied in the prior period' if self.prefix else 'applies'}"
        matrices = self.correlations.fixed | {MARKET.key: self.correlations.market(title, shock, given["rules"])}
        inner, lines = {}, {}
        for module in MODULES:
            sheet.heading(f"{module.label} ({module.article})")
            typed = given.get(module.total_key)
            capitals = [
                f'IF({shock}="up",{up},{down})+0' if key == INTEREST else inputs.amount(key) for key in module.parts
            ]
            if typed:
                capitals = [f"IF(ISNUMBER({typed}),0,{capital})" for capital in capitals]
            labels = list(module.parts.values())
            inner[module.key] = self._aggregate(sheet, module.short_label, labels, capitals, matrices[module.key])
            lines[module.total_key] = sheet.formula(
                module.label,
                f'IF({typed}="",{inner[module.key].total},{typed}+0)' if typed else inner[module.key].total,
                fmt=inputs.fmt,
                name=self._name(f"scr_{module.key}"),
                note="The typed total, if there is one." if typed else "",
                total=True,
            )
        scr_sheet.heading("Basic Solvency Capital Requirement (Directive, Annex IV)")
        totals = [str(lines[module.total_key]) for module in MODULES]
        labels = [module.short_label for module in MODULES]
        outer = self._aggregate(scr_sheet, "BSCR", labels, totals, matrices["bscr"])
        return Workings(scr_sheet, shock, outer, inner, lines | self._lay_out_scr(scr_sheet, outer))

    def _lay_out_scr(self, sheet: Sheet, outer: Aggregation) -> dict[str, Ref]:
        inputs, lines = self.inputs, dict[str, Ref]()

        def line(key: str, formula: str = "") -> None:
            item = (ITEMS | RESULTS)[key]
            name, is_total = self._name(key) if formula else "", bool(formula) and key != "diversification"
            lines[key] = sheet.formula(
                item.label, formula or inputs.amount(key), fmt=inputs.fmt, name=name, note=item.code, total=is_total
            )

        line("diversification", f"{outer.total}-SUM({outer.capitals})")
        line("intangibles")
        line("bscr", f"{outer.total}+{lines['intangibles']}")
        sheet.heading("Solvency Capital Requirement (Directive, Article 103)")
        for key in ADJUSTMENTS:
            line(key)
        line("scr_before_add_on", f"{lines['bscr']}+SUM({lines[ADJUSTMENTS[0]].through(lines[ADJUSTMENTS[-1]])})")
        line("add_on")
        line("other_requirements")
        line("scr", f"{lines['scr_before_add_on']}+{lines['add_on']}+{lines['other_requirements']}")
        funds = inputs.cells.get(OWN_FUNDS, '""')
        lines[OWN_FUNDS] = sheet.formula("Eligible own funds", f'IF({funds}="","n/a",{funds})', fmt=inputs.fmt)
        lines["solvency_ratio"] = sheet.formula(
            "Solvency ratio", solvency_ratio(funds, lines["scr"]), fmt=percent(0), name=self._name("solvency_ratio")
        )
        self.book.checks.holds(
            f"The deductions do not exceed the requirement{' (prior period)' * bool(self.prefix)}",
            f"{lines['scr_before_add_on']}>=0",
            note="If they do, check the units of the loss-absorbing capacities.",
        )
        return lines


def solvency_ratio(funds: object, scr: object) -> str:
    return f'IF(OR({funds}="",{scr}<=0),"n/a",{funds}/{scr})'


def aggregate(
    book: Book,
    sheet: Sheet,
    title: str,
    labels: Sequence[str],
    sources: Sequence[str | Ref],
    matrix: Matrix,
    fmt: str,
    *,
    checked: bool = True,
) -> Aggregation:
    """The square-root total of `sources`. If `checked`, SCR_AGG and SCR_ALLOC stand beside it and are compared."""
    table = sheet.table("Risk", labels, total="Sum")
    c = table.formula("Capital", sources, fmt=fmt, note="c")
    weighted = table.formula("Weighted sum", weighted_sum(matrix, c), fmt=fmt, note="w = Σ r × c")
    total = sheet.formula("Aggregate", f"SQRT(SUMPRODUCT({c},{weighted}))", fmt=fmt, note="√(Σ c × w)")
    contributions = table.formula(
        "Contribution", f"IF({total}=0,0,{c.i}*{weighted.i}/{total})", fmt=fmt, note="c × w / aggregate"
    )
    table.total(c)
    table.total(contributions)
    if checked:
        # With their labels, so that the function also confirms the order of the risks.
        arguments = f"{c.with_labels},{matrix.argument}"
        allocated = table.array("By SCR_ALLOC", f"SCR_ALLOC({arguments})", fmt=fmt)
        table.total(allocated)
        by_function = sheet.formula("By SCR_AGG", f"SCR_AGG({arguments})", fmt=fmt)
        book.checks.agree(f"{title}: formulas and SCR_AGG", total, by_function)
        book.checks.agree(f"{title} contributions: formulas and SCR_ALLOC", contributions, allocated)
    return Aggregation(c, weighted, total, contributions, matrix)


def weighted_sum(matrix: Matrix, capitals: Ref) -> list[str]:
    """A formula for each row. The matrix is symmetric, so its column stands for its row and needs no TRANSPOSE."""
    return [f"SUMPRODUCT({matrix.cells[:, k]},{capitals})" for k in range(len(capitals))]


def _lay_out_allocation(book: Book, inputs: Inputs, workings: Workings) -> dict[str, Ref]:
    outer, fmt = workings.modules, inputs.fmt
    sheet = book.sheet("Allocation", "The BSCR allocated to the sub-modules.", columns=5, width=112)
    sheet.text("A sub-module takes the same share of its module's contribution to the BSCR as it has of the module.")
    allocated = {
        module.key: _allocate(sheet, module, workings.inner[module.key], outer.capitals[k], outer.contributions[k], fmt)
        for k, module in enumerate(MODULES)
    }
    sheet.heading("Reconciliation")
    unsplit = "+".join(f"{inputs.is_typed(module)}*{outer.contributions[k]}" for k, module in enumerate(MODULES))
    first = sheet.formula("Allocated to sub-modules", f"SUM({','.join(map(str, allocated.values()))})", fmt=fmt)
    sheet.formula("Modules typed as a total", unsplit, fmt=fmt)
    last = sheet.formula(ITEMS["intangibles"].label, workings.lines["intangibles"], fmt=fmt)
    summed = sheet.formula("Total", f"SUM({first.through(last)})", fmt=fmt, total=True)
    book.checks.agree("The allocation adds up to the BSCR", summed, workings.bscr)
    return allocated


def _allocate(sheet: Sheet, module: Module, inner: Aggregation, capital: Ref, contribution: Ref, fmt: str) -> Ref:
    sheet.heading(module.label)
    table = sheet.table("Sub-module", list(module.parts.values()), total="Sum")
    within = table.formula("Contribution to the module", inner.contributions.i, fmt=fmt)
    share = table.formula("Share", f"IF({capital}=0,0,{within.i}/{capital})", fmt=percent())
    allocated = table.formula(
        "Contribution to the BSCR",
        f"{share.i}*{contribution}",
        fmt=fmt,
        each=[f"allocated_{key}" for key in module.parts],
    )
    for column in (within, share, allocated):
        table.total(column)
    return allocated
