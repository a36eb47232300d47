"""Random formulas and damaged files."""

import contextlib
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.headless.books import book, book_bytes, packed, parts_of
from tests.headless.sample_data import DATA, NAMES
from tests.headless.test_saving import CELLS, decorate
from tests.headless.test_stored_forms import SAVED_FROM_RATES, add_table, with_link
from xlsolv.errors import FileError, InputError
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.headless.addresses import Area
from xlsolv.hosts.headless.formulas import rewriting
from xlsolv.hosts.headless.formulas.prefixes import without_prefixes
from xlsolv.hosts.headless.formulas.signatures import SIGNATURES, VOLATILE
from xlsolv.hosts.headless.formulas.syntax import moved
from xlsolv.sheet import CellError

WORDS = """A1 $B$2 a1 1:2 C3:A1 XFE1 A0 1 2.5 1E999 1e5 TRUE #N/A #REF! #SPILL! Data! 'Data'! [1] S:Data! xs é ² ٣
    SUM( IF( INDEX( ROW( LET( LAMBDA( SCR_AGG( _xll. _xlfn.SINGLE( INDIRECT( SUBTOTAL( {0} {cell} Risks[ #All"""
FRAGMENTS = [*"()(),,,;:!'\"{}[]#@%^&*+-/=<> $._\\\n", *WORDS.split()]
soups = st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=12).map("".join)
CONSTANTS = '0 1 2 -1 0.5 40 1E+300 "" "a" ">2" TRUE #N/A {1,2} {1;"a"}'
OPERANDS = [*NAMES, *CONSTANTS.split(), "Data!A2", "Data!B3:A1", "$K$1"]
FUNCTIONS = sorted(SIGNATURES.keys() - VOLATILE | {"SCR_AGG", "SCR_ALLOC", "LET"})


def _grown(parts):
    calls = st.tuples(st.sampled_from(FUNCTIONS), st.lists(parts | st.just(""), max_size=4))
    operations = st.tuples(parts, st.sampled_from([*"+-*/^&=<>: ", "<>", ">="]), parts)
    return calls.map(lambda call: f"{call[0]}({','.join(call[1])})") | operations.map(lambda o: f"({''.join(o)})")


formulas = st.recursive(st.sampled_from(OPERANDS), _grown, max_leaves=6)


def in_every_form(texts):
    cells = dict(DATA)
    for row, text in zip(range(11, 1000, 20), texts, strict=False):
        cells |= {f"M{row}": f"={text}", f"N{row}:O{row + 1}": f"{{={text}}}", f"Q{row}": f"~={text}"}
    return cells


@settings(max_examples=30)
@given(st.lists(soups | formulas, min_size=10, max_size=10))
def test_any_formula_gives_a_value_or_a_reported_error(texts):
    workbook = book(in_every_form(texts), NAMES, use_future_functions=False)
    values = [cell for row in workbook.get("S!M11:Q220") for cell in row]
    assert all(math.isfinite(value) for value in values if isinstance(value, float))
    if any(isinstance(value, CellError) and value is not CellError.NA for value in values):
        assert any(problem.cell != "Data!E3" for problem in workbook.problems) or "broken" in "".join(texts)
    assert Workbook.from_bytes(workbook.to_bytes()).get("S!M11:O220") == workbook.get("S!M11:O220")


def _arithmetic(parts):
    return st.tuples(parts, st.sampled_from("+-*"), parts) | st.tuples(st.just("-"), parts)


def _written(tree, weakest=0):
    """With as few brackets as Excel's precedence allows."""
    if isinstance(tree, int):
        return str(tree)
    if len(tree) == 2:
        return "-" + _written(tree[1], 3)
    level = 2 if tree[1] == "*" else 1
    text = f"{_written(tree[0], level)} {tree[1]} {_written(tree[2], level + 1)}"
    return f"({text})" if level < weakest else text


def _exact(tree):
    if isinstance(tree, int):
        return tree
    if len(tree) == 2:
        return -_exact(tree[1])
    left, right = _exact(tree[0]), _exact(tree[2])
    return {"+": left + right, "-": left - right, "*": left * right}[tree[1]]


@given(st.lists(st.recursive(st.integers(0, 9), _arithmetic, max_leaves=10), min_size=2, max_size=20))
def test_rewriting_keeps_the_order_of_operations(trees):
    workbook = book({"A1": [f"={_written(tree)}" for tree in trees]})
    assert workbook.get(f"S!A1:A{len(trees)}") == [[_exact(tree)] for tree in trees]


addresses = st.sampled_from(["A1", "$B$2", "A$3:B1", "B2:B4", "A1:A3", "a2:A3", "A1:$b4", '"A1"', "Data!A3", "xs"])
patterns = st.sampled_from(["{}+{}", "SUM({})*ROW({})", "ROWS({})&{}", "SUMIF({},1,{})", "SUM({}:{})", "IF({}=2,{})"])


@given(patterns, st.lists(st.tuples(addresses, addresses), min_size=8, max_size=8))
def test_sharing_a_translation_never_changes_a_result(pattern, pairs):
    cells = {**DATA, "A1": [[1, 2], [3, 4], [5, 6]], "F1": [f"={pattern.format(*pair)}" for pair in pairs]}
    shared = book(cells, NAMES).get("S!F1:F8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rewriting, "_SLOT", re.compile("((?!))"))
        assert book(cells, NAMES).get("S!F1:F8") == shared


@given(soups, st.integers(-50, 50), st.integers(-50, 50))
def test_moving_a_formula_and_back_changes_nothing(text, rows, columns):
    assert moved(moved(text, rows, columns), -rows, -columns).upper() == moved(text, 0, 0).upper()


@given(soups)
def test_stripping_prefixes_leaves_strings_and_other_functions(text):
    formula = '"{}"&_xll.OTHER(1)&'.format(text.replace('"', '""'))
    assert without_prefixes(formula + "[2]!scr_agg(1)") == formula + "SCR_AGG(1)"


def _rich_book(book, sheet):
    decorate(book, sheet)
    add_table(book, book.add_worksheet("T"))


_RICH_CELLS = {**CELLS, "E1:E2": "{=B1:B2}", "G1": "~=SEQUENCE(2)", "H1": "=[1]Curve!A1+total+SUM(Risks[Half])"}
PARTS = parts_of(with_link(book_bytes(_RICH_CELLS, {"total": "=S!$C$1"}, _rich_book), "r.xlsx", SAVED_FROM_RATES))
_PIECE = re.compile(rb'(?<=")[^"<>=]*(?="[ />])|(?<=>)[^<>]+|<[^<>]+/>| [\w:]+="[^"]*"')
JUNK = [b"", b"-1", b"0", b"99999999999", b"x", b"A1", b"B2:A1", b"1e999", b"nan", b"<", b"../..", b"array", b"s", b"d"]
_READ_PARTS = [name for name in PARTS if not re.search("theme|docProps|vml|comments|drawings", name)]
damage = st.tuples(st.sampled_from(_READ_PARTS), st.integers(0, 10_000), st.sampled_from(JUNK))


@settings(max_examples=300)
@given(st.lists(damage, min_size=1, max_size=3))
def test_a_damaged_workbook_is_calculated_or_refused(damages):
    parts = dict(PARTS)
    for name, index, junk in damages:
        pieces = list(_PIECE.finditer(parts[name]))
        start, end = pieces[index % len(pieces)].span()
        parts[name] = parts[name][:start] + junk + parts[name][end:]
    with contextlib.suppress(FileError):
        workbook = Workbook.from_bytes(packed(parts), saved_links=True)
        results = {name: workbook.get(name) for name in workbook.outputs}
        assert len(workbook.number_formats([place for name in results for place in workbook.cells(name)])) >= len(
            results
        )
        reopened = Workbook.from_bytes(workbook.to_bytes(strip_prefixes=True), saved_links=True)
        assert ({name: reopened.get(name) for name in results}, reopened.warnings) == (results, workbook.warnings)


# The engine stores a long sheet in another way than a short one, and once lost formulas that lay between constants.
LONG_COLUMN = [1.0] * 700
kinds_of_cell = st.lists(st.sampled_from([None, 3.0, "=$A$1+1", "{=$A$1+1}"]), min_size=8, max_size=20)


@given(kinds_of_cell, st.sampled_from([2, 690, 703]))
def test_formulas_among_the_constants_of_a_long_sheet_are_all_calculated(column, top):
    workbook = book({"A1": LONG_COLUMN, f"B{top}": column, "D1": "=SUM(B:B)"})
    expected = [2.0 if isinstance(cell, str) else cell for cell in column]
    assert workbook.get(f"S!B{top}:B{top + len(column) - 1}") == [[cell] for cell in expected]
    assert workbook.get("S!D1") == sum(filter(None, expected))


sizes = st.tuples(st.just("S!A1"), st.integers(1, 9))
entries = st.tuples(st.integers(4, 12).map("S!B{}".format), st.sampled_from([None, 5, "x"]))


@given(st.lists(sizes | entries, min_size=3, max_size=10))
def test_changes_one_by_one_give_what_a_fresh_calculation_gives(changes):
    cells = {
        "A1": LONG_COLUMN,
        "B1": 7,
        "B3": "~=SEQUENCE(A1)*10",
        "B14": 8,
        "D1": ["=SUM(B1:B14)", "=B6", "=COUNTA(B:B)"],
    }
    workbook = book(cells)
    for name, value in changes:
        with contextlib.suppress(InputError):  # the cell is part of the spill just now
            workbook.set(name, value)
        workbook.calculate()
    assert workbook.get("S!B1:D14") == Workbook.from_bytes(workbook.to_bytes()).get("S!B1:D14")
    if workbook.get("S!B3") is not CellError.SPILL:
        size = int(workbook.get("S!A1"))
        assert [workbook.value("S", 3 + row, 2) for row in range(size)] == [10 * (row + 1) for row in range(size)]


@pytest.mark.parametrize("count", [1, 40])  # a long run of formulas is inspected in one piece
def test_a_formula_that_the_engine_loses_stops_the_run(monkeypatch, count):
    def lose_them(engine, sheet, texts):
        return [Area(2, 1, 1 + count, 1)]

    monkeypatch.setattr("xlsolv.hosts.headless.engine.Engine._set_formulas", lose_them)
    with pytest.raises(FileError, match="no value for S!A2"):
        book({"A1": [1, *["=A1"] * count]}).calculate()
