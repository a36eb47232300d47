"""The company whose capital is worked out: the paper's, or a tree from a user's file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from xlsolv.aggregation import Node, Tree
from xlsolv.checks import within_limit
from xlsolv.errors import FileError, InputError
from xlsolv.files.rows import read_sheets
from xlsolv.files.tables import only_sheet, table_in
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.names import name_key
from xlsolv.layout import DataFile
from xlsolv.sheet.models.trees import read_pairs, tree_from

PAPER = 'Erik Bølviken and Montserrat Guillen, "Risk aggregation in Solvency II through recursive log-normals"'
TABLE_1 = "Bølviken and Guillen, Table 1"
MAX_NODES = 150
MAX_CHILDREN = 15
STRATEGIES = (
    "In the paper, strategy A is the base case, B holds more equity and no property, and C writes twice the premium "
    "and no catastrophe cover."
)


@dataclass(frozen=True)
class Company:
    """`sizes` has the leaves' sds or capitals under each strategy. A user's company has one, without a name."""

    tree: Tree
    sizes: dict[str, list[float]]
    source: str
    matrix_names: Mapping[str, str] = field(default_factory=dict)
    """For a parent, the defined name that its correlations had in an old workbook."""

    @property
    def is_papers(self) -> bool:
        return "" not in self.sizes

    @property
    def by_capital(self) -> list[bool]:
        """For each leaf, whether its size is a capital and not a standard deviation."""
        return [self.tree.nodes[leaf].sd is None for leaf in self.tree.leaves]

    def outline(self) -> list[tuple[int, int]]:
        """Each node and its depth, with every parent just above its children."""
        lines, waiting = [], [(self.tree.top, 0)]
        while waiting:
            node, depth = waiting.pop()
            lines.append((node, depth))
            if node in self.tree.families:
                waiting += [(child, depth + 1) for child in reversed(self.tree.families[node].children)]
        return lines

    def steps(self) -> list[int]:
        """The parents in the outline's order, but each after those below it."""
        depths = dict(self.outline())
        return sorted((node for node in depths if node in self.tree.families), key=lambda node: -depths[node])

    def words(self) -> list[str]:
        """For each node a word for defined names: its name, or its number where the names would not do."""
        words = ["_".join(re.findall("[a-z0-9]+", name.lower()))[:40] for name in self.tree.names]
        is_usable = all(words) and len(set(words)) == len(words)
        return words if is_usable else [str(number) for number in range(1, len(words) + 1)]


def papers_company() -> Company:
    """Table 1. It prints 0.05 for the skewness of Bonds/Cash under A, but Table 2 needs 0.15."""
    sizes: dict[str, list[float]] = {
        "A": [1, 1, 0.05, 0.05, 0.5, 0.5, 0.25, 0.05],
        "B": [1, 1, 0.05, 0.05, 1.6, 0.25, 0, 0.05],
        "C": [2, 0, 0.05, 0.05, 0.5, 0.5, 0.25, 0.05],
    }
    rows = [
        ("SCR", None, None),
        ("BSCR", "SCR", None),
        ("Non-life", "BSCR", None),
        ("Premium", "Non-life", 0.15),
        ("Cat", "Non-life", 5),
        ("Lapse", "Non-life", 0.15),
        ("Credit", "BSCR", 1.1),
        ("Market", "BSCR", None),
        ("Equity", "Market", 0.15),
        ("Bonds", "Market", 0.15),
        ("Property", "Market", 0.15),
        ("Operational", "SCR", 4.5),
    ]
    sds = iter(sizes["A"])
    nodes = [Node(name, parent, None if skew is None else next(sds), skew=skew) for name, parent, skew in rows]
    pairs: list[tuple[str, str, float | str]] = [
        ("Premium", "Cat", 0.25),
        ("Equity", "Bonds", 0.5),
        ("Equity", "Property", 0.75),
        ("Bonds", "Property", 0.5),
        ("Non-life", "Credit", 0.5),
        ("Non-life", "Market", 0.25),
        ("Credit", "Market", 0.25),
        ("BSCR", "Operational", "max"),
    ]
    return Company(Tree(nodes, pairs), sizes, TABLE_1)


def read_company(data: DataFile) -> Company:
    """The tables of SCR_TREE: the nodes, and in a workbook also a sheet of pairs."""
    every_sheet = read_sheets(data.path, replace(data.options, sheet=None))
    pair_sheets = [sheet for sheet in every_sheet if name_key(sheet.name) == "pairs" and len(every_sheet) > 1]
    candidates = read_sheets(data.path, data.options) if data.options.sheet else every_sheet
    named = [sheet for sheet in candidates if name_key(sheet.name) == "nodes"]
    others = [sheet for sheet in candidates if name_key(sheet.name) != "pairs" or not pair_sheets]
    if not others:
        raise FileError(f"--sheet names the pairs of {data.path}; name the sheet of nodes, or leave it out.")
    nodes = table_in(only_sheet(named or others, data.path), data.options)
    within_limit(len(nodes.rows), MAX_NODES, f"For a workbook, {nodes.name}", "nodes")
    tree = tree_from(nodes, read_pairs(_rectangle(pair_sheets[0].rows) if pair_sheets else None, "pairs"))
    if all(len(family.children) < 2 for family in tree.families.values()):
        raise InputError(f"{nodes.name} has only one risk, so there is nothing to aggregate; add the others.")
    for parent, family in tree.families.items():
        within_limit(len(family.children), MAX_CHILDREN, f"For a workbook, {tree.place(parent)}", "children")
        # In a file, missing correlations more likely mean a missing sheet than independence.
        if len(family.children) > 1 and family.base is None and not family.stated:
            raise InputError(
                f'{tree.place(parent)} has no correlations for its children; give it a "corr" (0 if they are '
                'uncorrelated), or list them on a sheet "pairs".'
            )
    leaves = [tree.nodes[leaf] for leaf in tree.leaves]
    return Company(tree, {"": [leaf.sd or leaf.capital or 0.0 for leaf in leaves]}, data.path.name)


def _rectangle(rows: Grid) -> Grid | None:
    """The columns of a sheet that hold anything."""
    used = sorted({j for row in rows for j, cell in enumerate(row) if cell is not None})
    return [[row[j] if j < len(row) else None for j in used] for row in rows] if used else None
