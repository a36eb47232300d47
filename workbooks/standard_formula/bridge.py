"""The Bridge sheet: each risk's part of the change in the SCR since the prior period."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, Book, Ref, Sheet, Table, decimals

from .inputs import Inputs, date_text
from .structure import MARKET, MODULES, OWN_FUNDS
from .workings import Aggregation, Workings, weighted_sum

_FACTOR = decimals(4)
_BOOLEAN = '"TRUE";"TRUE";"FALSE"'


@dataclass(frozen=True)
class Period:
    inputs: Inputs
    workings: Workings


@dataclass(frozen=True)
class Bridge:
    """Effects on the SCR. That of a module is those of its `parts`, its `unsplit` and, for market risk, `matrix`."""

    has_prior: Ref
    names: tuple[Ref, Ref]
    modules: Ref
    parts: dict[str, Ref]
    unsplit: dict[str, Ref]
    matrix: Ref
    has_ratios: Ref
    ratio_per_scr: Ref
    ratio_per_funds: Ref


def lay_out_bridge(book: Book, prior: Period, now: Period) -> Bridge:
    sheet = book.sheet("Bridge", "The change in the SCR since the prior period, by risk.", columns=7, width=100)
    before, after, fmt = prior.workings, now.workings, now.inputs.fmt
    sheet.text(
        "A risk's effect is its change times its average marginal capital, along the straight line from the prior "
        "capitals to the present ones. The effects add up exactly, and do not depend on an order. Below, w is the "
        "matrix times the capitals, and T is the sum of the two aggregates."
    )
    has_prior = sheet.formula("A prior period is given", f"{before.bscr}>0", fmt=_BOOLEAN)
    names = (_period_name(sheet, prior, "Prior period"), _period_name(sheet, now, "This period"))
    sheet.heading("The modules")
    outer = _average_marginals(sheet, before.modules, after.modules, fmt)
    effects = outer.effects("Effect on the SCR", f"{has_prior}*", fmt)
    arguments = f"{before.modules.capitals.with_labels},{after.modules.capitals.with_labels}"
    by_function = outer.table.array("By SCR_BRIDGE", f'{has_prior}*SCR_BRIDGE({arguments},"BSCR")', fmt=fmt)
    book.checks.agree("Change of the modules: formulas and SCR_BRIDGE", effects, by_function, relative=1e-7)

    parts, unsplit = {}, {}
    for k, module in enumerate(MODULES):
        sheet.heading(module.label)
        typed = f"OR({prior.inputs.is_typed(module)},{now.inputs.is_typed(module)})"
        weight = sheet.formula(
            "Weight of the module",
            f"IF({typed},0,{has_prior}*{outer.marginals[k]})",
            fmt=_FACTOR,
            note="Its average marginal capital; 0 if either period has a typed total.",
        )
        unsplit[module.key] = sheet.formula("Effect that cannot be split", f"IF({typed},{effects[k]},0)", fmt=fmt)
        start, end = before.inner[module.key], after.inner[module.key]
        inner = _average_marginals(sheet, start, end, fmt)
        parts[module.key] = inner.effects("Effect on the SCR", f"{weight}*", fmt)
        if module is MARKET:
            matrix = sheet.formula(
                "Effect of the change of matrix",
                f"{weight}*({inner.start_total}-{start.total})",
                fmt=fmt,
                note="A different shock or different rules apply.",
            )

    sheet.heading("Reconciliation")
    listed = ",".join(map(str, [*parts.values(), *unsplit.values(), matrix]))
    back = sheet.formula(
        "Present aggregate minus all effects", f"{has_prior}*{after.modules.total}-SUM({listed})", fmt=fmt
    )
    earlier = sheet.formula("Prior aggregate", before.modules.total, fmt=fmt)
    book.checks.agree("The effects add up to the change since the prior period", back, earlier, relative=1e-7)
    _check_periods(book, prior.inputs.cells, now.inputs.cells, has_prior)
    return Bridge(has_prior, names, effects, parts, unsplit, matrix, *_lay_out_ratio(sheet, before, after, has_prior))


def _period_name(sheet: Sheet, period: Period, label: str) -> Ref:
    name, day = (period.inputs.cells[key] for key in ("period", "reporting_date"))
    return sheet.formula(label, f'IF({name}<>"",{name}&"",IF({day}<>"",{date_text(day)},"{label}"))', fmt=TEXT)


@dataclass(frozen=True)
class _Line:
    """The straight line between two sets of capitals. `start_total` is under the present matrix."""

    table: Table
    changes: Ref
    marginals: Ref
    start_total: Ref

    def effects(self, heading: str, times: str, fmt: str) -> Ref:
        return self.table.formula(heading, f"{times}{self.changes.i}*{self.marginals.i}", fmt=fmt)


def _average_marginals(sheet: Sheet, start: Aggregation, end: Aggregation, fmt: str) -> _Line:
    """The closed form of `xlsolv.aggregation.bridge`."""
    table = sheet.table("Risk", end.capitals.with_labels[:, 0])
    changes = table.formula("Change", f"{end.capitals.i}-{start.capitals.i}", fmt=fmt, note="d")
    weighted, total = start.weighted, start.total
    if start.matrix != end.matrix:
        weighted = table.formula("Prior w, present matrix", weighted_sum(end.matrix, start.capitals), fmt=fmt)
        total = sheet.formula(
            "Prior aggregate, present matrix", f"SQRT(SUMPRODUCT({start.capitals},{weighted}))", fmt=fmt
        )
    both = sheet.formula("Sum of the aggregates", f"IF({total}+{end.total}=0,1,{total}+{end.total})", fmt=fmt, note="T")
    middle = table.formula("Mean of w", f"({weighted.i}+{end.weighted.i})/2/{both}", fmt=_FACTOR, note="m = mean / T")
    move = table.formula("Change of w", f"({end.weighted.i}-{weighted.i})/{both}", fmt=_FACTOR, note="v = change / T")
    length = sheet.formula(
        "Squared length of the line",
        f"MIN(SUMPRODUCT({changes},{move})/{both},1-1E-14)",
        fmt=_FACTOR,
        note="L = Σ d × v / T",
    )
    slope = sheet.formula("Slope", f"SUMPRODUCT({changes},{middle})/{both}", fmt=_FACTOR, note="K = Σ d × m / T")
    root = f"SQRT({length})"
    bend = sheet.formula(
        "Curvature",
        f"IF({length}<0.001,1/3+{length}/5+{length}^2/7,(LN((1+{root})/(1-{root}))/2/{root}-1)/{length})",
        fmt=_FACTOR,
        note="b = (artanh √L / √L − 1) / L, or its series for a small L",
    )
    marginals = table.formula(
        "Average marginal capital",
        f"2*({middle.i}+{bend}*({length}*{middle.i}-{slope}*{move.i}))",
        fmt=_FACTOR,
        note="2(m + b(Lm − Kv))",
    )
    return _Line(table, changes, marginals, total)


def _lay_out_ratio(sheet: Sheet, before: Workings, after: Workings, has_prior: Ref) -> tuple[Ref, Ref, Ref]:
    sheet.heading("The solvency ratio")
    sheet.text("The change in own funds is valued at the mean of 1 / SCR, and that of 1 / SCR at the mean own funds.")
    has_ratios = sheet.formula(
        "Both periods have a ratio", f"AND({has_prior},COUNT({before.ratio},{after.ratio})=2)", fmt=_BOOLEAN
    )
    funds = f"({before.lines[OWN_FUNDS]}+{after.lines[OWN_FUNDS]})/2"
    per_scr = sheet.formula("Per unit of SCR", f"IF({has_ratios},-{funds}/{before.scr}/{after.scr},0)", fmt="0.000E+00")
    per_funds = sheet.formula(
        "Per unit of own funds", f"IF({has_ratios},(1/{before.scr}+1/{after.scr})/2,0)", fmt="0.000E+00"
    )
    return has_ratios, per_scr, per_funds


def _check_periods(book: Book, prior: dict[str, Ref], now: dict[str, Ref], has_prior: Ref) -> None:
    for key, test, label, note in (
        ("unit", "=", "Both periods have the same unit", "Convert the prior period's amounts."),
        ("reporting_date", "<", "The prior period is the earlier one", "Correct one of the reporting dates."),
    ):
        either_blank = f'{prior[key]}="",{now[key]}=""'
        book.checks.holds(label, f"OR(NOT({has_prior}),{either_blank},{prior[key]}{test}{now[key]})", note=note)
