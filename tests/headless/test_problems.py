"""Each first cause is reported with its cell, and no stale value passes as fresh."""

import pytest

from tests.headless.books import STALE, book, book_bytes, edited, parts_of, saved_values
from xlsolv.hosts.headless import Workbook
from xlsolv.sheet import CellError


def causes(workbook):
    return [(problem.cell, problem.error) for problem in workbook.problems]


def plot(area):
    def add_chart(book, sheet):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": f"=S!{area}"})
        sheet.insert_chart("M1", chart)

    return add_chart


def test_only_first_causes_are_listed_in_the_order_of_the_sheets():
    cells = {"A1": "=SUM(T!A1:A9)+total", "A2": "=A1*2", "C1:C9": "{=A2*2}", "T!A3": "=1/T!B1", "A5": '="x"+1'}
    workbook = book(cells, {"total": "=T!$A$3"})
    assert causes(workbook) == [("S!A5", "#VALUE!"), ("T!A3", "#DIV/0!")]
    assert workbook.problems[1].reason == "=1/T!B1 divides by zero or by an empty cell."
    workbook.set("T!B1", 4)
    assert causes(workbook) == [("S!A5", "#VALUE!")]


def test_our_own_function_gives_its_reason():
    workbook = book({"A1": [100, "abc", 50], "C1:C3": "{=SCR_ALLOC(A1:A3,0.25)}", "D1": "=SCR_AGG(C1:C3,0)"})
    assert [*map(str, workbook.problems)] == [
        'S!C1: #VALUE! SCR_ALLOC: capitals, position 2, is "abc"; enter a number.'
    ]


def test_a_failed_matrix_product_keeps_its_error_inside_a_sum():
    workbook = book({"A1": [[1, "=1/0"], [1, 2]], "D1": "=SUMPRODUCT(MMULT(A2:B2,A1:B2),A2:B2)"})
    assert (workbook.get("S!D1"), causes(workbook)) == (CellError.DIV0, [("S!B1", "#DIV/0!")])


def test_an_error_typed_as_an_input_is_the_cause_only_if_it_is_read():
    workbook = book({"B1": "=SCR_AGG(A1:A2,0)", "B2": "=A1+1"})
    workbook.set("S!A1", CellError.DIV0)
    workbook.set("S!F1", CellError.NUM)
    assert causes(workbook) == [("S!A1", "#DIV/0!")]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=MY_MACRO(1)", "does not know the function MY_MACRO"),
        ('=IFERROR(CELL("filename"),0)', "does not know the function CELL"),
        ("=IF(ISERROR(other.xlam!F(1)),0,1)", "another add-in"),
        ("=IFERROR(Gone!A1,0)", 'no sheet "Gone"'),
        ('=IFERROR(INDIRECT("[b.xlsx]S!A1"),0)', "through INDIRECT"),
        ("=IFERROR(INDEX((B1:B2,C1:C2),1,1,2),0)", "several ranges"),
        ("=1+*2", "cannot be read from *2 on"),
        ("=SUM(1", "ends too early"),
        ("=" + "+".join(["B1"] * 1000), "too long or too deep"),
        ("=" + "(" * 500 + "1" + ")" * 500, "nested over"),
        ("=loop", "refers to itself"),
    ],
)
def test_what_calc_cannot_calculate_is_reported_even_under_iferror(formula, reason):
    workbook = book({"A1": formula, "A2": "=A1"}, {"loop": "=loop+1"})
    [problem] = workbook.problems
    assert problem.cell == "S!A1"
    assert reason in problem.reason
    assert saved_values(workbook.to_bytes())["A2"].value != STALE


def test_excel_is_told_to_recalculate_what_calc_could_not():
    def asks_excel(formula):
        content = edited(book_bytes({"A1": formula}), "xl/workbook.xml", ' fullCalcOnLoad="1"', "")
        return b"fullCalcOnLoad" in parts_of(Workbook.from_bytes(content).to_bytes())["xl/workbook.xml"]

    assert asks_excel("=MY_MACRO()")
    assert not asks_excel("=1/0")


def test_a_data_table_is_not_passed_on_as_fresh():
    content = book_bytes({"A1:A2": "{=1}", "B1": "=A2"})
    table = '<f t="dataTable" ref="A1:A2" dt2D="0" dtr="0" r1="C1"/>'
    workbook = Workbook.from_bytes(edited(content, "xl/worksheets/sheet1.xml", '<f t="array" ref="A1:A2">1</f>', table))
    assert workbook.get("S!B1") is CellError.NAME
    assert "data table" in workbook.problems[0].reason


def test_a_branch_counts_only_while_it_is_taken():
    workbook = book({"A1": True, "B1": "=IF(A1,MY_MACRO(),1)", "B2": '=IF(A1,IFERROR(SCR_CORR("x"),0),1)'})
    assert (len(workbook.problems), len(workbook.warnings)) == (1, 1)
    workbook.set("S!A1", False)
    assert (workbook.problems, workbook.warnings) == ([], [])


def test_iferror_may_catch_an_ordinary_error_but_ours_leaves_a_warning():
    workbook = book(
        {"A1": "=IFERROR(1/0,0)", "A2": '=IFERROR(SCR_AGG("abc",0),0)', "A3": '=IFERROR(SCR_AGG("abc",0),NA())'}
    )
    assert workbook.problems == []
    [warning] = workbook.warnings
    assert warning.startswith("S!A2 and 1 more: The formula hides a #VALUE! error. SCR_AGG: capitals")


def test_a_circle_is_reported_once_with_its_cells():
    workbook = book({"A1": "=C1+1", "B1": "=IFERROR(A1,0)", "C1": "=SUM(B1:B2)", "D1": "=A1", "F1": "=F1+1"})
    assert [*map(str, workbook.problems)] == [
        "S!A1: #REF! It is a circular reference: it depends on itself through S!C1, S!B1.",
        "S!F1: #REF! It is a circular reference: it depends on itself.",
    ]
    assert saved_values(workbook.to_bytes())["D1"].value == "#REF!"


def test_a_circle_through_an_array_leaves_no_earlier_value():
    workbook = book({"D1": False, "A1:A2": "{=IF(D1,B1,1)*{1;2}}", "B1": "=A2", "F1": "=A2"})
    assert workbook.get("S!F1") == 2
    workbook.set("S!D1", True)
    assert workbook.get("S!F1") is CellError.REF
    assert "circular" in workbook.problems[0].reason
    workbook.set("S!D1", False)
    assert (workbook.get("S!F1"), workbook.problems) == (2, [])


def test_a_circle_through_a_branch_that_is_not_taken_is_none():
    workbook = book({"A1": "=IF(C1,B1,1/D1)", "B1": "=IF(C1,2,A1)", "D1": 1})
    assert (workbook.get("S!B1"), workbook.problems) == (1, [])
    workbook.set("S!D1", 0)
    assert causes(workbook) == [("S!A1", "#DIV/0!")]


def test_na_on_purpose_is_a_gap_on_its_way_to_a_chart():
    cells = {"A1": [1, "=IF(A1>0,NA(),1)", "=#N/A"], "B1:B3": "{=A1:A3*2}", "C1": ["=B1", "=B2", "=B3"]}
    assert book(cells, more=plot("$C$1:$C$3")).problems == []
    [problem] = book({**cells, "E1": "=SUM(C1:C3)", "E2": "=E1"}, more=plot("$C$1:$C$3")).problems
    assert str(problem) == "S!E1: #N/A =SUM(C1:C3) reads S!C2, which is #N/A."


def test_a_failed_lookup_is_no_gap_even_in_a_chart_beside_na():
    workbook = book({"A1": "=IF(TRUE,MATCH(9,B1:B2,0),NA())", "A2": "=A1"}, more=plot("$A$1:$A$2"))
    assert causes(workbook) == [("S!A1", "#N/A")]


def test_a_named_result_is_never_a_gap():
    assert causes(book({"A1": "=NA()", "A2": "=NA()"}, {"scr": "=S!$A$1"})) == [("S!A1", "#N/A")]


def test_pivot_tables_are_said_to_be_unrefreshed():
    pivot = '<Override PartName="/xl/styles.xml" ContentType="application/vnd.spreadsheetml.pivotTable+xml"/></Types>'
    workbook = Workbook.from_bytes(edited(book_bytes({"A1": 1}), "[Content_Types].xml", "</Types>", pivot))
    assert "pivot tables are not refreshed" in workbook.warnings[0]


def test_an_error_that_is_read_through_indirect_is_listed_at_its_source_only():
    workbook = book({"My data!B2": "=1/0", "A1": ["My data", "B2", '=INDIRECT("\'"&A1&"\'!"&A2)']})
    assert [problem.cell for problem in workbook.problems] == ["'My data'!B2"]


def test_an_array_formula_that_rolls_forward_is_reported_with_the_remedy():
    (problem,) = book({"A1": [100, "=B1", "=B2"], "B1:B3": "{=A1:A3*0.9}"}).problems
    assert "array formula in B1:B3" in problem.reason
    assert "ordinary formula in each cell" in problem.reason


def test_one_error_in_a_long_column_of_copies_is_found_and_saved():
    workbook = book({"A1": [*range(-50, 50)], "B1": [f"=1/A{row}" for row in range(1, 101)]})
    assert [problem.cell for problem in workbook.problems] == ["S!B51"]
    assert saved_values(workbook.to_bytes())["B51"].value == "#DIV/0!"
    workbook.set("S!A51", 1)
    assert workbook.problems == []
