"""Hierarchies of risks."""

import math

from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.inputs.cells import Grid
from xlsolv.sheet import Arg, Example, Table, labels, read, sheet_function
from xlsolv.sheet.models.trees import read_pairs, tree_from
from xlsolv.skewness import aggregate_tree
from xlsolv.skewness.recursion import METHODS

from . import topics
from .arguments import LEVEL

NODES = Arg(
    "nodes",
    read.table,
    "A table headed name, parent (blank for the top), and for leaves sd or capital, with skew. Under corr a parent "
    'may give a built-in matrix such as "BSCR", or one common correlation, for its children.',
)
PAIRS = Arg(
    "pairs",
    read_pairs,
    'Three columns: two siblings and their correlation, or "max" for the highest attainable. Other siblings take '
    "their parent's corr, or zero. Default: no pairs.",
)

_EXAMPLE_NODES = [["name", "parent", "capital"], ["SCR", None, None], ["market", "SCR", 3], ["life", "SCR", 5]]
_EXAMPLE_PAIRS = [["market", "life", 0.5]]


@sheet_function(
    NODES,
    PAIRS,
    Arg("method", read.option(*METHODS), '"standard" (default), "gaussian", "cornish-fisher" or "lognormal".'),
    LEVEL,
    topic=topics.AGGREGATION,
    labels=labels.table,
    example=Example(
        [_EXAMPLE_NODES, _EXAMPLE_PAIRS],
        [
            ["name", "sd", "skew", "capital", "diversification", "share"],
            ["SCR", None, None, 7, 1, 1],
            ["market", None, 0, 3, 0, 16.5 / 49],
        ],
    ),
    costly=True,
)
def SCR_TREE(nodes: Table, pairs: Table | None = None, method: str = "standard", level: float = DEFAULT_LEVEL) -> Grid:
    """The capital of every node of a hierarchy of risks, by one of four methods.

    The result has a header and one row per node, in the order given: name, sd, skew, capital, diversification (the
    children's capitals minus the node's own) and share (its Euler contribution as a fraction of the total). The
    standard method does not aggregate skewness, and leaves that cell empty for parents.
    """
    result = aggregate_tree(tree_from(nodes, pairs), method, level)
    skews = [None if method == "standard" and math.isnan(skew) else skew for skew in result.skew]
    rows = zip(result.names, result.sd, skews, result.capital, result.diversification, result.share, strict=True)
    return [["name", "sd", "skew", "capital", "diversification", "share"], *map(list, rows)]
