"""The Inputs sheet."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Book, Number, Ref, Sheet, Text, decimals, percent, places_for
from xlsolv.sampling.plain import MAX_KEPT_VALUES
from xlsolv.skewness.simulated.clayton import GREATEST_THETA, LEAST_THETA, THETAS

from .company import TABLE_1, Company

PATHS = 1_000_000
CHART_PATHS = 500_000
# LOGN_CLAYTON keeps this many values a path.
_CLAYTON_VALUES = 10


@dataclass(frozen=True)
class PaperInputs:
    thetas: Ref
    theta_non_life: Ref
    chart_paths: Ref


@dataclass(frozen=True)
class Inputs:
    """`sizes` and `skews` have a row per leaf; `correlations` a matrix for each parent of several children."""

    skews: Ref
    sizes: dict[str, Ref]
    correlations: dict[int, Ref]
    level: Ref
    paths: Ref
    seed: Ref
    unit: Ref
    places: int
    paper: PaperInputs | None

    @property
    def fmt(self) -> str:
        return decimals(self.places)

    @property
    def simulation(self) -> str:
        """The last arguments of a simulating function."""
        return f"{self.level},{self.paths},{self.seed}"

    def model(self, strategy: str) -> list[Ref]:
        """What a strategy's closed forms depend on."""
        return [self.sizes[strategy], self.skews, self.level, *self.correlations.values()]


def suffix(strategy: str) -> str:
    """The end of a defined name that belongs to one strategy."""
    return f"_{strategy.lower()}" if strategy else ""


def lay_out_inputs(book: Book, company: Company, *, is_example: bool) -> Inputs:
    tree, words = company.tree, company.words()
    places = places_for([size for sizes in company.sizes.values() for size in sizes], 3 if company.is_papers else 4)
    widest = max(len(family.children) for family in tree.families.values())
    sheet = book.sheet("Inputs", "The risks, their correlations and the simulations' settings.", columns=max(widest, 7))
    sheet.heading("Risks")
    sheet.text("Each risk is a loss minus its mean. A positive skewness means that large losses outweigh large gains.")
    leaves = [tree.nodes[leaf] for leaf in tree.leaves]
    source = "Your own figures" if book.is_blank else company.source
    source += ", which misprints the skewness of Bonds under A as 0.05" * (source == TABLE_1)
    table = sheet.table("Risk", [leaf.name for leaf in leaves], source=source)
    each_skew = [f"skew_{words[leaf]}" for leaf in tree.leaves]
    skews = table.input(
        "Skewness γ", [leaf.skew or 0 for leaf in leaves], name="skews", unit="", each=each_skew, example=is_example
    )
    sizes = {}
    for strategy, values in company.sizes.items():
        sizes[strategy] = table.input(
            f"σ under {strategy}" if strategy else "Size",
            values,
            name=f"sds{suffix(strategy)}" if strategy else "sizes",
            unit="amount",
            rule=Number(0),
            fmt=decimals(places),
            each=[
                f"{'capital_of' if is_capital else 'sd'}_{words[leaf]}{suffix(strategy)}"
                for leaf, is_capital in zip(tree.leaves, company.by_capital, strict=True)
            ],
            example=is_example,
        )
    if not company.is_papers:
        table.fixed("Size is", ["capital" if is_capital else "sd" for is_capital in company.by_capital], fmt=TEXT)
    table.fixed("Part of", [leaf.parent for leaf in leaves], fmt=TEXT)

    sheet.heading("Settings")
    level = sheet.input(
        "Confidence level", 0.995, name="level", unit="", source="Solvency II", rule=Number(0.9, 0.9999), fmt=percent(2)
    )
    unit = sheet.input(
        "Unit of the amounts", None, name="unit", unit="", source="Optional, such as EUR million", rule=Text(), fmt=TEXT
    )
    most = MAX_KEPT_VALUES // (_CLAYTON_VALUES if company.is_papers else len(tree.families))
    paths = _paths(sheet, "Paths of each simulation", "paths", min(PATHS, most), most, "The paper uses a million")
    seed = sheet.input(
        "Seed", 1, name="seed", unit="", source="Any whole number", rule=Number(0, 2**31 - 1, whole=True), fmt="0"
    )

    sheet.heading("Correlations")
    sheet.text(
        "Type below the diagonal; the upper half follows. Risks of different skewness cannot have a correlation of 1, "
        'so here 1 stands for "max": plain addition under the standard formula, and the highest attainable under '
        "the other methods."
    )
    correlations = {}
    for parent in company.steps():
        family, node = tree.families[parent], tree.nodes[parent]
        if len(family.children) > 1:
            built_in = f"; the matrix {node.corr}" if isinstance(node.corr, str) else ""
            names = [tree.nodes[child].name for child in family.children]
            name = f"corr_{words[parent]}"
            name = company.matrix_names.get(node.name, name + "_new" * (name in company.matrix_names.values()))
            source = book.saved.source(name) if book.saved else company.source + built_in
            matrix = sheet.table(f"Within {node.name}", names, source=source)
            correlations[parent] = matrix.correlations(None if book.saved else family.matrix(), name=name)
    paper = _paper_inputs(sheet, most) if company.is_papers else None
    return Inputs(skews, sizes, correlations, level, paths, seed, unit, places, paper)


def _paths(sheet: Sheet, label: str, name: str, paths: int, most: int, source: str) -> Ref:
    rule = Number(10_000, most, whole=True)
    return sheet.input(label, paths, name=name, unit="", source=source, rule=rule, fmt=WHOLE)


def _paper_inputs(sheet: Sheet, most_paths: int) -> PaperInputs:
    sheet.heading("Clayton dependence")
    sheet.text("These take the place of the correlations. The paper fitted them to those of Table 1 under strategy A.")
    labels = [
        "θ nl: market with credit",
        "θ cr: credit with non-life",
        "θ ma: market with non-life",
        "θ 1: premium with cat",
        "θ 5: equity with market",
        "θ 6: bonds with market",
        "θ 7: property with market",
    ]
    rule, fmt = Number(LEAST_THETA, GREATEST_THETA), decimals(3)
    table = sheet.table("The company", labels, source="Bølviken and Guillen, Appendix B")
    thetas = table.input("Theta", THETAS, name="thetas", unit="", rule=rule, fmt=fmt)
    theta = sheet.input(
        "θ of the non-life module alone",
        0.326,
        name="theta_non_life",
        unit="",
        source="Section 4.2",
        rule=rule,
        fmt=fmt,
    )
    paths = _paths(sheet, "Paths of each point of a chart", "chart_paths", CHART_PATHS, most_paths, "Fewer, for speed")
    return PaperInputs(thetas, theta, paths)
