"""The four recursions in ordinary formulas: a sheet for a strategy, and a section for each step up the tree."""

from dataclasses import dataclass, fields

from xlsolv.layout import Book, Ref, Row, Sheet, decimals

from .company import Company
from .inputs import Inputs, suffix

METHODS = {
    "gaussian": "Gaussian",
    "standard": "Solvency II",
    "cornish-fisher": "Cornish-Fisher",
    "lognormal": "Log-normal",
}
RATIO = decimals(4)


@dataclass(frozen=True)
class Figures:
    """The cells that a node hands to the step above it."""

    sd: Ref
    skew: Ref
    variation: Ref
    shape: Ref
    lognormal: Ref
    gaussian: Ref
    standard: Ref
    cf_sd: Ref
    cf_skew: Ref
    cornish_fisher: Ref

    def row(self, i: int) -> "Figures":
        return Figures(*(getattr(self, field.name)[i] for field in fields(self)))

    def capital(self, method: str) -> Ref:
        capital: Ref = getattr(self, method.replace("-", "_"))
        return capital


@dataclass(frozen=True)
class Steps:
    """`capitals` has a column for each method, and a row for each node of the company's outline."""

    nodes: dict[int, Figures]
    capitals: dict[str, Ref]
    score: Ref


def root_a(skew: object) -> str:
    """The paper's A. Its two roots are each other's inverse, and this one loses no digits."""
    return f"(1+{skew}^2/2+SQRT({skew}^4/4+{skew}^2))^(1/3)"


def variation(skew: object, a: object) -> str:
    return f"{skew}/({a}+1/{a}+1)"


def shape(c: object) -> str:
    return f"IF(ABS({c})<0.001,{c}-{c}^3/4,SIGN({c})*SQRT(LN(1+{c}^2)))"


def multiple(c: object, tau: object, z: Ref) -> str:
    """The log-normal percentile for a standard deviation of 1."""
    return f"IF(ABS({c})<0.000001,{z}+{c}*({z}^2-1)/2,(EXP({tau}*{z}-{tau}^2/2)-1)/{c})"


def cf_multiple(skew: object, z: Ref) -> str:
    return f"({z}+{skew}*({z}^2-1)/6)"


def root_of_form(amounts: Ref, matrix: Ref) -> str:
    # MAX absorbs the rounding of a perfect hedge. Impossible correlations fail a check of their own.
    return f"SQRT(MAX(SUMPRODUCT(MMULT({matrix},{amounts}),{amounts}),0))"


def outline_rows(company: Company) -> list[Row]:
    tree = company.tree
    return [Row(tree.names[node], min(depth, 6), total=node in tree.families) for node, depth in company.outline()]


def lay_out_steps(book: Book, company: Company, inputs: Inputs, strategy: str) -> Steps:
    tree = company.tree
    widest = max(len(family.children) for family in tree.families.values())
    sheet = book.sheet(
        f"Strategy {strategy}" if strategy else "Steps",
        f"Each step up the tree by the four methods{f', under strategy {strategy}' if strategy else ''}.",
        columns=max(widest + 1, 8),
        label_width=190,
        width=102,
    )
    sheet.heading("The risks alone")
    score = sheet.formula("Normal percentile z", f"NORM.S.INV({inputs.level})", fmt=RATIO)
    leaves = _leaves(sheet, company, inputs, strategy, score)
    nodes = {leaf: leaves.row(i) for i, leaf in enumerate(tree.leaves)}
    number = 0
    for parent in company.steps():
        children = tree.families[parent].children
        if len(children) == 1:
            nodes[parent] = nodes[children[0]]
            continue
        number += 1
        sheet.heading(f"Step {number}: {tree.names[parent]}", new_page=True)
        members = {tree.names[child]: nodes[child] for child in children}
        nodes[parent] = _step(sheet, tree.names[parent], members, inputs.correlations[parent], inputs, score)

    sheet.heading("Capital of every node")
    table = sheet.table("Node", outline_rows(company))
    capitals = {
        method: table.formula(label, [nodes[node].capital(method) for node, _ in company.outline()], fmt=inputs.fmt)
        for method, label in METHODS.items()
    }
    for method, column in capitals.items():
        book.name(f"scr_{method.replace('-', '_')}{suffix(strategy)}", column[0])
    return Steps(nodes, capitals, score)


def _leaves(sheet: Sheet, company: Company, inputs: Inputs, strategy: str, z: Ref) -> Figures:
    names, size, fmt = (
        [company.tree.names[leaf] for leaf in company.tree.leaves],
        inputs.sizes[strategy].i,
        _finer(inputs),
    )

    def either(from_sd: str, from_capital: str) -> list[str]:
        return [from_capital if is_capital else from_sd for is_capital in company.by_capital]

    sheet.text(
        "The log-normal with each risk's standard deviation and skewness. Here c² = exp(τ²) − 1. Equation 7 is "
        "rearranged, since as printed it loses its digits near a skewness of zero; there, series expansions are used."
    )
    table = sheet.table("Risk", names)
    skew = table.formula("Skewness γ", inputs.skews.i, fmt=RATIO)
    a = table.formula("A", root_a(skew.i), fmt=RATIO, note="eq. 7")
    c = table.formula("c", variation(skew.i, a.i), fmt=RATIO, note="γ/(A+1/A+1)")
    tau = table.formula("Shape τ", shape(c.i), fmt=RATIO, note="eq. 7")
    per_sd = table.formula("Capital per unit of σ", multiple(c.i, tau.i, z), fmt=RATIO, note="eq. 11")
    sd = table.formula("σ", either(f"{size}", f"{size}/{per_sd.i}"), fmt=fmt)
    capital = table.formula("Log-normal capital", f"{sd.i}*{per_sd.i}", fmt=fmt, note="eq. 11")

    sheet.text(
        "The other methods. Solvency II starts from the log-normal capital."
        + (" A risk that is given by its capital keeps it under every method." if any(company.by_capital) else "")
    )
    table = sheet.table("Risk", names)
    gaussian = table.formula("Gaussian capital", either(f"{z}*{size}", f"{size}"), fmt=fmt, note="z σ")
    cf_per_sd = table.formula("Cornish-Fisher per σ", cf_multiple(skew.i, z), fmt=RATIO, note="eq. 3")
    cf_sd = table.formula("Cornish-Fisher σ", either(f"{size}", f"{size}/{cf_per_sd.i}"), fmt=fmt)
    cf_capital = table.formula("Cornish-Fisher capital", f"{cf_sd.i}*{cf_per_sd.i}", fmt=fmt, note="eq. 3")
    return Figures(sd, skew, c, tau, capital, gaussian, capital, cf_sd, skew, cf_capital)


def _finer(inputs: Inputs) -> str:
    return decimals(inputs.places + 2 * (inputs.places > 1))


def _step(sheet: Sheet, name: str, members: dict[str, Figures], stated: Ref, inputs: Inputs, z: Ref) -> Figures:
    names, fmt = list(members), _finer(inputs)

    def of_members(field: str) -> list[Ref]:
        return [getattr(figures, field) for figures in members.values()]

    sheet.text(
        "Log-normal method: the parts, then their correlations ρ with each 1 replaced by the highest attainable."
    )
    parts = sheet.table("Part", names)
    sds = parts.formula("σ", of_members("sd"), fmt=fmt)
    parts.formula("Skewness γ", of_members("skew"), fmt=RATIO)
    c = parts.formula("c", of_members("variation"), fmt=RATIO)
    tau = parts.formula("Shape τ", of_members("shape"), fmt=RATIO)
    ratio = parts.formula("τ / c", f"IF({c.i}=0,1,{tau.i}/{c.i})", fmt=RATIO)
    product = f"{tau.i}*{tau.j}"
    highest = f"IF(ABS({product})<0.00001,{ratio.i}*{ratio.j}*(1+{product}/2),(EXP({product})-1)/({c.i}*{c.j}))"
    rho = sheet.table("Part", names).formula(
        names, f"IF({stated.ij}=1,{highest},{stated.ij})", fmt=RATIO, note="ρ; the highest is (exp(τi τj) − 1)/(ci cj)"
    )
    sd = sheet.formula(f"σ of {name}", root_of_form(sds, rho), fmt=fmt, total=True, note="Equation 4, left.")

    sheet.text("Equation 9, rearranged so that no term is divided by c: γ = Σ 3 d(i) u(i)² + Σ d(i) (N ρ N')(i, i).")
    terms = sheet.table("Part", names, total="Total")
    weights = terms.formula("Weight w", f"IF({sd}=0,0,{sds.i}/{sd})", fmt=RATIO, note="σ(i) / σ")
    tilts = terms.formula("d", f"{weights.i}*{c.i}", fmt=RATIO, note="w c")
    loadings = terms.formula("u", f"SUMPRODUCT(MMULT({rho.row_i},{weights}))", fmt=RATIO, note="ρ w")
    first = terms.formula("First term", f"3*{tilts.i}*{loadings.i}^2", fmt=RATIO)
    second = terms.reserve("Second term", fmt=RATIO)
    n = sheet.table("Part", names).formula(names, f"{rho.ij}*{tilts.j}", fmt=RATIO, note="N(i, j) = ρ(i, j) d(j)")
    terms.fill(second, f"{tilts.i}*SUMPRODUCT(MMULT({n.row_i},{rho}),{n.row_i})")
    total = f"{terms.total(first)}+{terms.total(second)}"
    skew = sheet.formula(f"Skewness γ of {name}", total, fmt=RATIO, total=True, note="Equation 9.")
    a = sheet.formula("A", root_a(skew), fmt=RATIO, note="Equation 7.")
    own_c = sheet.formula("c", variation(skew, a), fmt=RATIO)
    own_tau = sheet.formula("Shape τ", shape(own_c), fmt=RATIO, note="Equation 7.")
    capital = sheet.formula(
        "Log-normal capital", f"{sd}*{multiple(own_c, own_tau, z)}", fmt=fmt, total=True, note="Equation 11."
    )

    sheet.text("The other methods. Solvency II keeps a correlation of 1; the other two take ρ from above.")
    others = sheet.table("Part", names, total=name)
    gaussians = others.formula("Gaussian capital", of_members("gaussian"), fmt=fmt, note="eq. 2")
    standards = others.formula("Solvency II capital", of_members("standard"), fmt=fmt, note="eq. 2")
    cf_sds = others.formula("Cornish-Fisher σ", of_members("cf_sd"), fmt=fmt, note="eq. 4, left")
    cf_skews = others.formula("Cornish-Fisher γ", of_members("cf_skew"), fmt=RATIO, note="eq. 4, right")
    cf_capitals = others.formula("Cornish-Fisher capital", of_members("cornish_fisher"), fmt=fmt, note="eq. 3")
    cf_sd = others.total(cf_sds, root_of_form(cf_sds, rho))
    cf_skew = others.total(cf_skews, f"IF({cf_sd}=0,0,SUMPRODUCT({cf_skews},{cf_capitals})/SUM({cf_capitals}))")
    return Figures(
        sd,
        skew,
        own_c,
        own_tau,
        capital,
        others.total(gaussians, root_of_form(gaussians, rho)),
        others.total(standards, root_of_form(standards, stated)),
        cf_sd,
        cf_skew,
        others.total(cf_capitals, f"{cf_sd}*{cf_multiple(cf_skew, z)}"),
    )
