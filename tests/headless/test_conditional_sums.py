"""SUMIF and similar functions: the engine's share of the work, and circles through cells that are not added."""

import pytest

from tests.headless.books import book
from xlsolv.hosts.headless.overrides import FUNCTIONS
from xlsolv.sheet import CellError

CELLS = [None, 0, 5, -2, 1e-13, 0.05, "", "5", "05", "abc", "ABC", " abc", "a*", "a-b", "é", "TRUE", True, CellError.NA]
OPERANDS = ["", "0", "5", "5.0", "5%", "-2", "1E-13", "abc", "a*", "a~*", "?", "*", "É", "ab", "TRUE", "#N/A"]
CRITERIA = [None, 0, 5, 1e-13, True, CellError.NA, *(s + o for s in ("", "=", "<>", "<", ">=") for o in OPERANDS)]


@pytest.mark.parametrize("is_typed", [False, True])
def test_the_engine_is_given_only_criteria_that_it_reads_as_python_does(is_typed):
    """Each cell has a power of two as its weight, so a sum tells which of them matched."""
    weights = [2.0**power for power in range(len(CELLS))]
    tested, added = f"A$1:A${len(CELLS)}", f"B$1:B${len(CELLS)}"
    typed = [f'"{c}"' if is_typed and type(c) is str else f"C{row}" for row, c in enumerate(CRITERIA, 1)]
    calls = [f"SUMIF({tested},#,{added})", f'COUNTIFS({tested},#,{added},">0")', f"MINIFS({added},{tested},#)"]
    workbook = book({"B1": weights, "D1": [[f"={call.replace('#', text)}" for call in calls] for text in typed]})
    workbook.set(f"S!{tested}", CELLS)
    workbook.set(f"S!C1:C{len(CRITERIA)}", CRITERIA)
    cells, values = workbook.get(f"S!{tested}"), [[weight] for weight in weights]
    for row, criterion in enumerate(workbook.get(f"S!C1:C{len(CRITERIA)}"), 1):
        firsts = {"SUMIFS": values, "COUNTIFS": len(CELLS), "MINIFS": values}
        expected = [FUNCTIONS[name](first, cells, *criterion) for name, first in firsts.items()]
        assert workbook.get(f"S!D{row}:F{row}") == [expected], criterion


@pytest.mark.parametrize("total", ['SUMIF(A1:A3,"x",B1:B3)', 'SUMIFS(B:B,A:A,"x")', '2*AVERAGEIF(A1:A3,"x",B1)'])
def test_a_cell_that_is_not_added_closes_no_circle(total):
    workbook = book({"A1": ["x", "y", "x"], "B1": [2, "=C1*2", 3], "C1": f"={total}"})
    assert (workbook.get("S!B2:C2")[0][0], workbook.get("S!C1"), workbook.problems) == (10, 5, [])
    workbook.set("S!A2", "x")
    assert "circular" in workbook.problems[0].reason
    workbook.set("S!A2", "y")
    workbook.set("S!B3", 4)
    assert (workbook.get("S!B2"), workbook.problems) == (12, [])


def test_layers_of_reinsurance_each_read_the_layers_before():
    rows = [[layer, f'=(100-SUMIF($A$1:$A$5,"<"&A{layer},$B$1:$B$5))/2'] for layer in range(1, 6)]
    assert book({"A1": rows}).get("S!B1:B5") == [[50], [25], [12.5], [6.25], [3.125]]
