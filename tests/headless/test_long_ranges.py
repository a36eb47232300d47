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


DATES = {"D!A1": [[45000, 1], [45020, 2], [45001, 4]]}  # March, April and March; a blank is in January


@pytest.mark.parametrize(
    "formula",
    [
        "SUMPRODUCT(--(MONTH(D!A1:A#)=3))",
        "SUMPRODUCT(--(MONTH(D!A2:A#)=1))",
        "SUMPRODUCT(--(MONTH(D!A1:A#)=3),D!B1:B#)",
        "SUMPRODUCT((D!A1:B#+{1,2})*MAX(D!B1:B#))",
        'SUM(IF(D!B1:B#>1,D!B1:B#,""))',
        "SUM(IF(TRUE,5,D!B1:B#))",
        "SUM(D!B1:B#+1,5)",
        "SUM(ROW(D!B1:B#)*(D!B1:B#=0))",
        "MIN(D!B1:B#+1)",
        "COUNT(1/(D!B1:B#<2))",
        'MATCH(TRUE,D!B1:B#="",0)',
        "SUMPRODUCT(D!B1:B#,D!B1:B3)",
    ],
)
def test_the_blank_rows_below_the_data_count_as_if_each_were_calculated(formula):
    cells = {**DATES, "A1": f"{{={formula.replace('#', '1101')}}}"}
    assert book(cells).get("S!A1") == book({**cells, "D!A1102": [[1, 1]]}).get("S!A1")


def test_a_range_that_was_cut_to_the_data_grows_with_it():
    total = "=SUMPRODUCT((MONTH(D!A:A)=3)*D!B:B)"
    workbook = book({**DATES, "A1": total, "A2": 1, "A3": "=SUMPRODUCT(E!A:A*2)", "E!A1": "~=SEQUENCE(S!A2)"})
    assert (workbook.get("S!A1"), workbook.get("S!A3")) == (5, 2)
    assert "1048576" not in workbook._engine.rewritten(workbook.cells("S!A1")[0])[0]
    workbook.set("D!A90:B90", [45002, 8])
    workbook.set("S!A2", 10)
    assert (workbook.get("S!A1"), workbook.get("S!A3")) == (13, 110)


def test_conditions_on_whole_rows_count_the_blanks_too():
    formulas = ['=COUNTIFS(D!1:1,45000,D!1:1,">0")', '=COUNTIFS(D!1:1,"<>1",D!9:9,"")', "=SUMIF(D!1:1,1,D!3:3)"]
    assert book({**DATES, "A1": formulas}).get("S!A1:A3") == [[1], [16_383], [4]]


def test_a_whole_row_spills():
    workbook = book({**DATES, "A1": "~=D!1:1"})
    assert (workbook.get("S!A1:C1"), workbook.get("S!XFD1")) == ([[45000, 1, 0]], 0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('SUMIF(D!A:A,"<>a",D!B:B)', 14),
        ('AVERAGEIF(D!A:A,"",D!B:B)', 6),
        ('MAXIFS(D!B:B,D!A:A,"<>a")', 8),
        ('COUNTIFS(D!A:A,"",D!B:B,">0")', 2),
        ('COUNTIFS(D!A:A,"<>a",D!B:B,"<>"&"x")', 1_048_575),
        ('COUNTIFS(D!A1:A9,"",D!C1:C9,"")', 7),
        ('COUNTIFS(D!A1:A9,"<>a")', 8),
        ('SUM(COUNTIFS(D!A1:A9,{"","a"},D!C1:C9,""))', 8),
        ('SUM(COUNTIF(D!A1:A9,{"","a"}))', 8),
        ('SUM(SUMIF(D!A1:A9,{"","a"},D!B1:B9))', 13),
    ],
)
def test_blanks_meet_a_criterion_below_the_end_of_their_column(formula, expected):
    assert book({"D!A1": ["a", "b"], "D!B1": [1, 2, 4, 8], "A1": f"={formula}"}).get("S!A1") == expected
