import re

import pandas as pd
import pytest

from tests.skewness.paper import PAIRS, by_name, company
from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.aggregation import Node, Tree
from xlsolv.aggregation.tree import MAX_CHILDREN, MAX_DEPTH, MAX_NODES
from xlsolv.sheet import CellError
from xlsolv_udfs import SCR_AGG, SCR_TREE, XLSOLV_WHY

HEADER = ["name", "parent", "sd", "capital", "skew", "corr"]


def table(*rows):
    return [HEADER, *([*row, *[None] * (6 - len(row))] for row in rows)]


def edited(row, column, value):
    nodes = company()
    nodes[row - 1][nodes[0].index(column)] = value
    return nodes


TWO = table(["top"], ["a", "top", None, 3], ["b", "top", None, 4])


@pytest.mark.parametrize("pairs", [None, [[None] * 3] * 2, [["first", "second", "correlation"]], [["a", "b", "corr"]]])
def test_no_pairs(pairs):
    assert SCR_TREE(TWO, pairs)[1][3] == pytest.approx(5)
    assert "count as uncorrelated" in XLSOLV_WHY("SCR_TREE", TWO, pairs)


@pytest.mark.parametrize(
    "pairs",
    [
        [["a", "b", "MAX"]],
        [["risk 1", "risk 2", "value"], [None] * 3, ["B ", "a", "100%"]],
        [["a", "b", 1], ["b", "a", 1]],
        pd.DataFrame({"x": ["a"], "y": ["b"], "rho": [1]}),
    ],
)
def test_pairs_as_people_type_them(pairs):
    assert SCR_TREE(TWO, pairs)[1][3] == pytest.approx(7)


def test_a_standard_formula_with_built_in_matrices_and_dashes():
    nodes = table(
        ["SCR", None, None, "-"],
        ["BSCR", "SCR", None, None, None, "bscr"],
        ["operational", "SCR", None, 10],
        ["non-life", "BSCR", None, None, None, "NONLIFE"],
        ["non-life cat", "non-life", None, 30],
        ["premium and reserve", "non-life", None, 80],
        ["life", "BSCR", None, "-"],
        ["market", "BSCR", None, 100],
    )
    expected = SCR_AGG({"market": 100, "non-life": SCR_AGG([80, 30, 0], "NONLIFE")}, "BSCR") + 10
    assert SCR_TREE(nodes, [["BSCR", "operational", "max"]])[1][3] == pytest.approx(expected)
    overriding = [["BSCR", "operational", "max"], ["market", "non-life", 0]]
    assert by_name(SCR_TREE(nodes, overriding))["BSCR"]["capital"] == pytest.approx((100**2 + 8500) ** 0.5)
    assert 'replaces entries of the corr of "BSCR"' in XLSOLV_WHY("SCR_TREE", nodes, overriding)


def test_a_common_correlation():
    nodes = table(["top", None, None, None, None, "50%"], ["a", "top", None, 3], ["b", "top", None, 5])
    assert SCR_TREE(nodes, None)[1][3] == pytest.approx(7)


@pytest.mark.parametrize(
    ("nodes", "error", "words"),
    [
        (edited(2, "parent", "market"), InputError, 'row 2 ("SCR"), is its own ancestor, in a cycle of "SCR", "mar'),
        (edited(5, "parent", "non-life"), InputError, 'row 5 ("non-life"), is its own ancestor'),
        (edited(7, "parent", "nonlive"), NotFoundError, 'row 7 ("premium"), has the parent "nonlive"'),
        (edited(9, "name", "Premium"), InputError, 'row 9 ("Premium"), repeats the name in row 7'),
        (edited(6, "parent", None), InputError, 'row 6 ("market"), and "SCR" both have no parent'),
        (edited(6, "sd", 1), InputError, 'row 6 ("market"), has children'),
        (edited(8, "sd", None), InputError, 'row 8 ("cat"), has no children, and no sd or capital'),
        (edited(8, "sd", -1), DomainError, 'row 8 ("cat"), has the sd -1'),
        (edited(8, "skew", None), InputError, 'row 8 ("cat"), has no skew'),
        (edited(8, "skew", "high"), InputError, 'row 8, column 4, is "high"'),
        (edited(8, "sd", CellError.NA), InputError, "row 8, column 3, is the error #N/A"),
        (edited(1, "skew", "skews"), InputError, 'column 4, is headed "skews"'),
        (company()[1:], InputError, 'no column headed "name"'),
    ],
)
def test_a_faulty_node_is_named_by_its_row(nodes, error, words):
    with pytest.raises(error, match=re.escape(words)):
        SCR_TREE(nodes, PAIRS)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["top"], ["a", "top", 1, 1]], 'row 3 ("a"), has both sd and capital'),
        ([["top"], ["a", "top", 1, None, None, "LIFE"]], 'row 3 ("a"), has a corr but no children'),
        ([["top", *[None] * 4, "LIVE"], ["a", "top", 1]], 'row 2 ("top"), is "LIVE"'),
        ([["top", *[None] * 4, 25], ["a", "top", 1]], 'row 2 ("top"), is 25'),
        ([["top", *[None] * 4, "LIFE"], [], ["a", "top", 1]], 'row 4 ("a"), is not a risk of the corr'),
        ([["top", *[None] * 4, "LIFE"], ["cat", "top", 1], ["life cat", "top", 1]], "are the same risk"),
        ([["top", *[None] * 4, -0.9], *([name, "top", 1] for name in "abc")], 'row 2 ("top"), corr gives a negative'),
    ],
)
def test_faulty_sizes_and_matrices(rows, words):
    assert isinstance(SCR_TREE.evaluate([table(*rows), None]).value, CellError)
    assert words in XLSOLV_WHY("SCR_TREE", table(*rows), None)


@pytest.mark.parametrize(
    ("pair", "error", "words"),
    [
        (["cat", "equity", 0.1], InputError, "not siblings"),
        (["SCR", "BSCR", 0.1], InputError, "not siblings"),
        (["cat", "cat", 1], InputError, "with itself"),
        (["cat", "lapses", 0.1], NotFoundError, '"lapses", which is not in nodes'),
        (["cat", "lapse", 25], DomainError, "between -1 and 1"),
        (["cat", "lapse", "maxx"], InputError, '"maxx"'),
        (["cat", "lapse", None], InputError, "is blank"),
        (["cat", "premium", 0.5], InputError, "a different correlation"),
    ],
)
def test_a_faulty_pair_is_named_by_its_row(pair, error, words):
    with pytest.raises(error, match=f"pairs, row 9,.*{words}"):
        SCR_TREE(company(), [*PAIRS, pair])
    with pytest.raises(error, match=words):  # in the first row it must not pass for a header
        SCR_TREE(company(), [pair, *PAIRS])


def test_warnings_name_the_nodes():
    pairs = [*PAIRS[:-1], ["BSCR", "operational", 1]]
    assert '"BSCR" and "operational" have the correlation 1' in XLSOLV_WHY("SCR_TREE", company(), pairs, "lognormal")
    pairs = [*PAIRS[:3], ["bonds", "property", -0.5], *PAIRS[4:]]
    assert '("market"), are not a valid correlation matrix' in XLSOLV_WHY("SCR_TREE", company(), pairs)


def chain(depth):
    return [Node("0"), *(Node(str(i), str(i - 1), 1 if i == depth else None) for i in range(1, depth + 1))]


def test_limits():
    assert len(Tree(chain(MAX_DEPTH)).leaves) == 1
    with pytest.raises(DomainError, match="limit of 10,000 levels"):
        Tree(chain(MAX_DEPTH + 1))
    with pytest.raises(DomainError, match="limit of 1,000"):
        Tree([Node("top"), *(Node(str(i), "top", 1) for i in range(MAX_CHILDREN + 1))])
    with pytest.raises(DomainError, match="the limit is 50,000"):
        SCR_TREE([["name", "parent"], *[["a", "b"]] * (MAX_NODES + 1)], None)
