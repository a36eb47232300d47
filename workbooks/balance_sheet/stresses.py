"""The life and SLT health modules, from the stressed best estimates."""

from dataclasses import dataclass

from xlsolv.aggregation import builtin_correlation
from xlsolv.layout import TEXT, Ref, Sheet
from xlsolv.rules.correlations import MATRICES
from xlsolv.standard_formula.stresses import LAPSES, MATRIX_NAMES, MEDICAL, ONLY_WHERE_THEY_LOSE, STRESSES

from .model import Model, or_empty, root


@dataclass(frozen=True)
class Stressed:
    """The gross sub-modules in the order of the module's matrix, and the module gross and net."""

    parts: Ref
    gross: Ref
    net: Ref


def lay_out_stresses(model: Model, life_matrix: Ref) -> tuple[Stressed, Stressed]:
    """Life, then SLT health."""
    sheet = model.book.sheet("Stresses", "The life and SLT health modules.", columns=5, label_width=250, width=112)
    matrix = builtin_correlation("HEALTH_SLT")
    slt_matrix = model.matrix("SLT health (Article 151)", matrix.names or (), matrix.values)
    return _module(model, sheet, "life", life_matrix), _module(model, sheet, "SLT", slt_matrix)


def _module(model: Model, sheet: Sheet, module: str, matrix: Ref) -> Stressed:
    name, fmt, stresses = module.lower(), model.fmt, STRESSES[module]
    title, articles = ("Life", "136 to 143") if module == "life" else ("SLT health", "151 to 159")
    group, stress, base, stressed, stressed_net = (
        model.given[f"{name}_{key}"] for key in ("group", "stress", "base", "stressed", "stressed_net")
    )
    sheet.heading(f"{title} (Articles {articles})")
    rows = sheet.table("", len(group))
    rows.formula("Group", or_empty(group.i), fmt=TEXT)
    rows.formula("Stress", or_empty(stress.i), fmt=TEXT)
    gross = rows.formula("Gross loss", f"{stressed.i}-{base.i}", fmt=fmt)
    net = rows.formula("Net loss", f'IF({stressed_net.i}="",{gross.i},{stressed_net.i}-{base.i})', fmt=fmt)

    table = sheet.table("Stress", list(stresses))
    table.fixed(
        "Rows that count", ["those that lose" if key in ONLY_WHERE_THEY_LOSE else "all" for key in stresses], fmt=TEXT
    )
    losses, label = gross.through(net).column_j, table.labels.i
    sums = [
        f'SUMIFS({losses},{stress},{label},{gross},">0")'
        if key in ONLY_WHERE_THEY_LOSE
        else f"SUMIF({stress},{label},{losses})"
        for key in stresses
    ]
    totals = table.formula(["Gross loss", "Net loss"], [f"MAX({each},0)" for each in sums], fmt=fmt)

    def block(keys: tuple[str, ...]) -> tuple[Ref, Ref]:
        own = slice(stresses.index(keys[0]), stresses.index(keys[-1]) + 1)
        return totals[own, 0], totals[own, 1]

    def worst(by: Ref, other: Ref) -> tuple[str, str]:
        """The largest of `by`, and the largest of `other` that goes with it."""
        return f"MAX({by})", f"SUMPRODUCT(MAX(({by}=MAX({by}))*{other}))"

    risks = list(MATRICES[MATRIX_NAMES[module]].risks)
    formulas = {key: [str(totals[k, 0]), str(totals[k, 1])] for k, key in enumerate(stresses)}
    # The net loss chooses the lapse scenario.
    formulas["lapse"] = list(reversed(worst(*reversed(block(LAPSES)))))
    if module == "SLT":
        formulas["disability"] = [
            f"{a}+{b}" for a, b in zip(formulas["disability"], worst(*block(MEDICAL)), strict=True)
        ]
    modules = sheet.table("Sub-module", risks, total="Module")
    parts = [
        modules.formula(heading, [formulas[risk][k] for risk in risks], fmt=fmt)
        for k, heading in enumerate(("Gross", "Net"))
    ]
    gross_total, net_total = (modules.total(own, root(matrix, own)) for own in parts)
    call = f'SF_STRESSES({model.lists[name].whole},{model.rules},"{module}"'
    model.verify(sheet, f"{title} module", gross_total, f"{call})")
    model.verify(sheet, f"{title} module, net", net_total, f'{call},"net")')
    return Stressed(parts[0], gross_total, net_total)
