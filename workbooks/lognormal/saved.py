"""The tree of an edited or older workbook. The figures here are placeholders for those carried over."""

from dataclasses import replace

from xlsolv.aggregation import Node, Tree
from xlsolv.checks import within_limit
from xlsolv.errors import FileError, warn
from xlsolv.inputs.names import name_key
from xlsolv.inputs.one_cell import is_number
from xlsolv.layout import Saved

from .company import MAX_CHILDREN, MAX_NODES, Company, papers_company


def saved_company(saved: Saved) -> Company:
    if "sds_a" in saved:
        return _with_papers_tree(saved)
    if "sizes" not in saved or "nodes" not in saved:
        raise FileError(f'{saved.path} has lost the name "sizes" or "nodes", so its tree cannot be read.')
    parent_of = {name: parent for name, parent, *_ in saved.rows("nodes")[1:]}
    parents = {name_key(name): name for name in parent_of if name in parent_of.values()}
    leaves, sizes = [], []
    rows = zip(
        saved.labels("sizes"),
        saved.beside("sizes", "Part of"),
        saved.beside("sizes", "Size is"),
        saved.column("sizes"),
        strict=True,
    )
    for name, parent, kind, size in rows:
        kind = name_key(str(kind))
        if not isinstance(name, str) or name_key(str(parent)) not in parents or kind not in ("sd", "capital"):
            raise FileError(
                f'In {saved.path}, the risk "{name or ""}" needs a name, "sd" or "capital" under "Size is", and one of '
                f'these under "Part of": {", ".join(parents.values())}.'
            )
        sd, capital = (1, None) if kind == "sd" else (None, 1)
        leaves.append(Node(name, parents[name_key(parent)], sd, capital, skew=0))
        sizes.append(size if is_number(size) else 0)
    nodes = _in_order(leaves, [Node(name, parent_of[name], corr=0) for name in parents.values()])
    within_limit(len(nodes), MAX_NODES, f"For a workbook, {saved.path}", "nodes")
    tree = Tree(nodes)
    for position, family in tree.families.items():
        within_limit(len(family.children), MAX_CHILDREN, f"For a workbook, {tree.place(position)}", "children")
    matrices = (name for name in saved if name.startswith("corr_"))
    names = {parent_of.get(label, ""): name for name in matrices for label in saved.labels(name)}
    size_of = dict(zip((leaf.name for leaf in leaves), sizes, strict=True))
    return Company(tree, {"": [size_of[tree.names[leaf]] for leaf in tree.leaves]}, saved.source("sizes"), names)


def _in_order(leaves: list[Node], parents: list[Node]) -> list[Node]:
    """The leaves as on Inputs, with each parent before its first leaf. A parent that has none left is dropped."""
    by_name, nodes = {parent.name: parent for parent in parents}, list[Node]()
    for leaf in leaves:
        line = [leaf]
        while line[0].parent in by_name:
            line.insert(0, by_name.pop(line[0].parent))
        nodes += line
    return nodes


def _with_papers_tree(saved: Saved) -> Company:
    company = papers_company()
    risks = [company.tree.names[leaf] for leaf in company.tree.leaves]
    parents = [company.tree.nodes[leaf].parent for leaf in company.tree.leaves]
    if (saved.labels("skews"), saved.beside("skews", "Part of")) != (risks, parents):
        warn(
            "The risks were renamed, moved, added or removed, but this workbook keeps the paper's tree. For a tree of "
            "your own, give --data a table of nodes."
        )
    if all(map(saved.is_example, ("skews", "sds_a", "sds_b", "sds_c"))):
        return company
    return replace(company, source=saved.path.name)
