"""The same tree through SCR_TREE, and its simulations: a sheet of pairs, and one of functions for each strategy."""

from dataclasses import dataclass
from itertools import combinations

from xlsolv.layout import TEXT, Book, Ref, Sheet, decimals, percent

from .company import Company
from .inputs import Inputs, suffix
from .steps import METHODS, RATIO, Steps


@dataclass(frozen=True)
class Functions:
    """The bodies of the functions' tables. The last two belong to the paper's company alone."""

    trees: dict[str, Ref]
    simulated: Ref
    warnings: Ref
    clayton: Ref | None
    with_misprinted_skewness: Ref | None


def lay_out_pairs(book: Book, company: Company, inputs: Inputs) -> Ref:
    tree = company.tree
    sheet = book.sheet("Pairs", "The correlations as SCR_TREE takes them.", columns=4, label_width=200, width=160)
    rows = [
        (tree.names[first], tree.names[second], matrix[j, i])
        for parent, matrix in inputs.correlations.items()
        for (i, first), (j, second) in combinations(enumerate(tree.families[parent].children), 2)
    ]
    table = sheet.table("first", [first for first, _, _ in rows])
    table.fixed("second", [second for _, second, _ in rows], fmt=TEXT)
    table.formula("correlation", [f'IF({cell}=1,"max",{cell})' for _, _, cell in rows])
    for parent, matrix in inputs.correlations.items():
        if matrix.height > 2:
            book.checks.holds(
                f"The correlations within {tree.names[parent]} are possible together",
                f"INDEX(CORR_CHECK({matrix}),5,2)>-1E-9",
                note="If not, the capital has no meaning. Correct them, or repair them with CORR_NEAREST.",
            )
    return book.name("pairs", table.whole)


def lay_out_functions(
    book: Book, company: Company, inputs: Inputs, strategy: str, pairs: Ref, steps: Steps
) -> Functions:
    under, fmt = f" under {strategy}" if strategy else "", inputs.fmt
    sheet = book.sheet(
        f"Functions {strategy}".strip(),
        f"The tree by SCR_TREE, and by simulation{under}.",
        label_width=190,
        width=102,
    )
    sheet.heading("The nodes")
    nodes = book.name(f"nodes{suffix(strategy)}", _nodes(sheet, company, inputs, strategy, {}))
    height, trees = nodes.height, {}
    for method, label in METHODS.items():
        sheet.heading(f"{label}, by SCR_TREE")
        formula = f'SCR_TREE({nodes},{pairs},"{method}",{inputs.level})'
        trees[method] = sheet.array(formula, height, 6, fmt=[TEXT, fmt, RATIO, fmt, fmt, percent()])[1:]
        book.checks.agree(
            f"{label} capital{under}: formulas and SCR_TREE", steps.capitals[method][0], trees[method][0, 3]
        )
        book.checks.agree(
            f"{label}{under}: the same at the lower nodes", steps.capitals[method][1:], trees[method][1:, 3]
        )
    why = f'XLSOLV_WHY("SCR_TREE",{nodes},{pairs},"lognormal",{inputs.level})'
    warnings = sheet.formula("Warnings, by XLSOLV_WHY", why, fmt=TEXT)

    sheet.heading("Bottom-up simulation, by SCR_TREE_SIM")
    sheet.text(
        "The risks are simulated together as log-normals. Two in different modules have the modules' correlation, "
        "times that of each with its own module. The percentages are each method's error."
    )
    formats = [TEXT, fmt, decimals(inputs.places + 1), *[percent()] * 4, RATIO]
    simulated = sheet.array(f"SCR_TREE_SIM({nodes},{pairs},{inputs.simulation})", height, 8, fmt=formats)[1:]
    sheet.grid.heights[simulated.top - 1] = 54
    book.name(f"scr_simulated{suffix(strategy)}", simulated[0, 1])
    book.checks.holds(
        f"The simulation{under} has the stated correlations",
        f"MAX({simulated[:, 7]})<0.01",
        note='If not, log-normal risks with these skewnesses cannot have them all: see the column "correlation gap".',
    )

    misprinted = None
    if strategy == "A":
        sheet.heading("With the skewness of Bonds as Table 1 prints it", new_page=True)
        as_printed = _nodes(
            sheet, company, inputs, strategy, {"Bonds": sheet.table("Risk", ["Bonds"]).fixed("Skewness", [0.05])}
        )
        formula = f'INDEX(SCR_TREE({as_printed},{pairs},"standard",{inputs.level}),2,4)'
        misprinted = sheet.formula("Solvency II capital", formula, fmt=fmt)

    clayton = None
    if inputs.paper:
        sheet.heading("The BSCR under Clayton dependence, by LOGN_CLAYTON")
        sheet.text("Appendix B, with 1 − U in place of U, so that large losses occur together.")
        arguments = f"{inputs.sizes[strategy][:7]},{inputs.skews[:7]},{inputs.paper.thetas},{inputs.simulation}"
        clayton = sheet.array(f"LOGN_CLAYTON({arguments})", 12, 3, fmt=[TEXT, decimals(3), decimals(3)])[1:]
    return Functions(trees, simulated, warnings, clayton, misprinted)


def _nodes(sheet: Sheet, company: Company, inputs: Inputs, strategy: str, other_skews: dict[str, Ref]) -> Ref:
    tree, order = company.tree, [node for node, _ in company.outline()]
    row_of = {leaf: row for row, leaf in enumerate(tree.leaves)}
    table = sheet.table("name", [tree.names[node] for node in order])
    table.fixed("parent", [tree.nodes[node].parent for node in order], fmt=TEXT)
    for heading, is_capital in (("sd", False), ("capital", True)):
        given = {leaf for leaf, row in row_of.items() if company.by_capital[row] == is_capital}
        if given:
            cells = [inputs.sizes[strategy][row_of[node]] if node in given else None for node in order]
            table.formula(heading, cells, fmt=inputs.fmt)
    skews = {leaf: other_skews.get(tree.names[leaf], inputs.skews[row]) for leaf, row in row_of.items()}
    table.formula("skew", [skews.get(node) for node in order], fmt=decimals(2))
    return table.whole
