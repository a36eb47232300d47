"""Implicit intersection, Ctrl+Shift+Enter and spills."""

import pytest

from tests.headless.books import book, book_bytes, edited, parts_of, saved_values
from xlsolv.hosts.headless import Workbook
from xlsolv.sheet import CellError

COLUMN = {"A1": [1, 2, 3]}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=A1:A3*10", 20),
        ("=column", 2),
        ("=A:A+1", 3),
        ("=SQRT(A1:A3*8)", 4),
        ("=SUM(A1:A3*10)", 20),
        ("=SUM(A1:A3)", 6),
        ("=SUMPRODUCT(A1:A3*10)", 60),
        ("=IF(A1:A3=2,A1:A3,0)", 2),
        ("=INDEX(A1:A3,0)", 2),
        ("=SUM(tenfold)", 60),
        ("={7,8,9}", 7),
        ("=MMULT(A1:A3,{5,6})", 5),
        ("=SCR_ALLOC(A1:A3,1)", 1),
        ("=SUM(SCR_ALLOC(A1:A3,1))", 6),
        ("=A3:A5", CellError.VALUE),
        ("~=_xlfn.SINGLE(A1:A3)+SUM(A1:A3*10)", 62),
        ("{=SUM(A1:A3*10)}", 60),
        ("=ROWS(C$1:C2)+ROW(C2)*COLUMN()", 8),
    ],
)
def test_a_plain_formula_intersects_a_range_where_it_wants_a_value(formula, expected):
    workbook = book({**COLUMN, "C2": formula}, {"column": "=S!$A$1:$A$3", "tenfold": "=S!$A$1:$A$3*10"})
    assert workbook.get("S!C2:D3") == [[expected, None], [None, None]]


def test_if_within_sumproduct_warns_that_excel_needs_an_array_formula():
    workbook = book({**COLUMN, "C9": "=SUMPRODUCT(IF(A1:A3>1,A1:A3))", "C10": "{=SUMPRODUCT(IF(A1:A3>1,A1:A3))}"})
    assert workbook.get("S!C9:C10") == [[5], [5]]
    assert [warning[:12] for warning in workbook.warnings] == ["S!C9: IF of "]


def test_a_fixed_array_is_cropped_repeated_and_padded():
    workbook = book({**COLUMN, "C1:C2": "{=A1:A3}", "D1:E2": "{=A1:A3*2}", "F1:F4": "{=A1:A3}", "G1:G2": "{=ROW()}"})
    assert workbook.get("S!C1:G4") == [
        [1, 2, 2, 1, 1],
        [2, 4, 4, 2, 2],
        [None, None, None, 3, None],
        [None, None, None, CellError.NA, None],
    ]
    assert [str(problem) for problem in workbook.problems] == [
        "S!F4: #N/A The array formula covers F1:F4, but its result has only 3 × 1 cells."
    ]


def test_a_long_chain_of_arrays_is_calculated_in_order():
    cells = {f"A{row}:B{row}": f"{{=B{row + 1}+{{1,1}}}}" for row in range(1, 31)}
    assert book(cells).get("S!B1") == 30


def test_other_cells_of_an_array_follow_when_its_first_stays_the_same():
    workbook = book({**COLUMN, "C1:C3": "{=A1:A3*2}", "E1": "=C3"})
    assert workbook.get("S!E1") == 6
    workbook.set("S!A3", 5)
    assert workbook.get("S!E1") == 10


def test_an_array_may_be_larger_than_the_engine_spills():
    assert book({"A1": "~=SEQUENCE(6000,2)", "D1": "=SUM(A:B)"}).get("S!D1") == 12_000 * 12_001 / 2


@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_a_spill_is_saved_at_its_new_size(size):
    cells = {
        "A1": 3,
        "C1:D3": "~=SEQUENCE(A1,2)",
        "F1": "~=SUM(_xlfn.ANCHORARRAY(C1))",
        "G1": "=COUNT(C1:D9)",
        "A5": "x",
    }
    workbook = book(cells)
    workbook.set("S!A1", size)
    content = workbook.to_bytes()
    saved = saved_values(content)
    expected = [[2 * row + 1, 2 * row + 2] if row < size else [None, None] for row in range(7)]
    assert [[cell.value for cell in row] for row in saved["C1:D7"]] == expected
    assert (saved["F1"].value, saved["G1"].value, saved["A5"].value) == (size * (2 * size + 1), 2 * size, "x")
    sheet = parts_of(content)["xl/worksheets/sheet1.xml"].decode()
    assert f'ref="C1:D{size}"' in sheet
    assert f'<dimension ref="A1:G{max(size, 5)}"' in sheet
    assert Workbook.from_bytes(content).get("S!C1:D7") == expected


def test_spills_that_feed_one_another_all_grow():
    cells = {
        f"{column}1": f"~=VSTACK(_xlfn.ANCHORARRAY({left}1),1)"
        for left, column in zip("ABCDEFG", "BCDEFGH", strict=True)
    }
    workbook = book({"A1": "~=SEQUENCE(2)", **cells, "J1": "=SUM(H:H)"})
    assert (workbook.get("S!J1"), workbook.problems) == (10, [])


@pytest.mark.parametrize(
    ("obstacle", "reason"),
    [
        (lambda _, sheet: sheet.write("C3", "note"), "S!C3 is not empty"),
        (lambda _, sheet: sheet.write("C3", "=1"), "S!C3 is not empty"),
        (lambda _, sheet: sheet.write_array_formula("B3:C3", "=1"), "S!C3 is not empty"),
        (lambda book, sheet: sheet.merge_range("B3:C3", "", book.add_format()), "B3:C3 is merged"),
    ],
)
def test_a_spill_never_overwrites_a_neighbour(obstacle, reason):
    workbook = book({"A1": 3, "C1:C2": "~=SEQUENCE(A1)", "E1": "=C2"}, more=obstacle)
    assert workbook.get("S!C1:E2") == [[CellError.SPILL, None, 0], [None, None, None]]
    assert [str(p) for p in workbook.problems] == [f"S!C1: #SPILL! Its result of 3 × 1 cells cannot spill: {reason}."]
    workbook.set("S!A1", 2)
    assert (workbook.get("S!E1"), workbook.problems) == (2, [])


def test_clearing_the_neighbour_lets_it_spill():
    workbook = book({"C1": "~=SEQUENCE(3)", "C3": "note"})
    assert workbook.get("S!C1") is CellError.SPILL
    workbook.set("S!C3", None)
    assert saved_values(workbook.to_bytes())["C3"].value == 3


def test_a_cell_that_a_spill_has_left_can_be_set():
    workbook = book({"A1": 3, "C1:C3": "~=SEQUENCE(A1)"})
    workbook.set("S!A1", 1)
    workbook.calculate()
    workbook.set("S!C3", 7)
    assert [cell.value for (cell,) in saved_values(workbook.to_bytes())["C1:C3"]] == [1, None, 7]


def test_the_empty_formulas_that_excel_saves_in_a_spill_are_no_inputs():
    content = book_bytes({"C1:C2": "~=SEQUENCE(2)*5"})
    content = edited(content, "xl/worksheets/sheet1.xml", '<c r="C2"><v>0</v>', '<c r="C2"><f ca="1"/><v>999</v>')
    assert saved_values(Workbook.from_bytes(content).to_bytes())["C2"].value == 10


@pytest.mark.parametrize("own_row", ["opening", "INDEX(opening,ROW())", "INDEX(OFFSET(opening,0,0),ROW())"])
def test_columns_that_roll_forward_by_their_names_are_not_circular(own_row):
    cells = {"A1": [100, "=B1", "=B2"], "B1": [f"={own_row}*0.9"] * 3}
    assert book(cells, {"opening": "=S!$A$1:$A$3"}).get("S!B3") == pytest.approx(72.9)


def test_a_blank_that_is_intersected_stays_blank_in_every_copy():
    down, across = ['=$A$2:$A$4&"x"'] * 5, [['=$E$1:$F$1&"x"'] * 3]
    workbook = book({"A2": [1, None, 0], "B1": down, "E1": 7, "D2": across})
    assert workbook.get("S!B1:B5") == [[CellError.VALUE], ["1x"], ["x"], ["0x"], [CellError.VALUE]]
    assert workbook.get("S!D2:F2") == [[CellError.VALUE, "7x", "x"]]
