"""Whole columns and rows, and ranges that reach far past the data."""

import pytest

from tests.headless.books import book
from xlsolv.sheet import SheetFunction

CAPITALS = {"Down!A1": [["market", 3], ["life", 4]], "Down!E40": 1, "Across!A1": [["market", "life"], [3, 4]]}


@pytest.fixture
def received(monkeypatch):
    """The first argument of each call of an xlsolv function."""
    arguments, evaluate = [], SheetFunction.evaluate

    def noting(function, values, **options):
        arguments.append(values[0])
        return evaluate(function, values, **options)

    monkeypatch.setattr(SheetFunction, "evaluate", noting)
    return arguments


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("Down!A:B", [["market", 3], ["life", 4]]),
        ("capitals", [["market", 3], ["life", 4]]),
        ('INDIRECT("Down!B:B")', [[3], [4]]),
        ("IF(TRUE,Across!2:2)", [[3, 4]]),
        ("Across!1:2", [["market", "life"], [3, 4]]),
        ("Across!1:1048576", [["market", "life"], [3, 4]]),
        ("Down!C:C", None),
        ("Down!B1:B3", [[3], [4], [None]]),
    ],
)
def test_only_whole_columns_and_rows_are_cut_after_their_last_filled_cell(received, reference, expected):
    book({**CAPITALS, "A1": f"=SCR_AGG({reference},0)"}, {"capitals": "=Down!$A:$B"}).calculate()
    assert received[-1] == expected


def test_a_whole_column_follows_the_cells_that_are_set_and_cleared(received):
    workbook = book({**CAPITALS, "A1": "=SCR_AGG(Down!B:B,0)"})
    assert workbook.get("S!A1") == 5
    workbook.set("Down!B3", 12)
    assert workbook.get("S!A1") == 13
    workbook.set("Down!B3", None)
    assert (workbook.get("S!A1"), received[-1]) == (5, [[3], [4]])


def test_formulas_are_counted_in_a_range_of_any_size():
    cells = {"D!A1": [1, "=1", None, '=""'], "D!B1:B2": "{={1;2}}"}
    counts = ["=SUMPRODUCT(--ISFORMULA(D!A1:Z100000))", "=SUMPRODUCT(--ISFORMULA(D!B2:B3))"]
    workbook = book({**cells, "A1": [*counts, "=SUMPRODUCT(ISFORMULA(D!A1:A4)*{1;2;4;8})"]})
    assert workbook.get("S!A1:A3") == [[4], [1], [10]]
