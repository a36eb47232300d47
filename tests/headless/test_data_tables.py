"""Excel's what-if data tables."""

import pytest

from tests.headless.books import book_bytes, edited, parts_of, saved_values
from xlsolv.hosts.headless import Workbook
from xlsolv.sheet import CellError

MODEL = {"A1": [3, 4, "=A1*10+A2", "=A1-A2"]}
TWO_WAY = {"C1": [["=A3", 1, 2, 3], [5, 999, 999, 999], [6, 999, 999, 999]]}
DOWN = {"C5": [[None, "=A3", "=A4"], [1, 999, 999], [2, 999, 999], [7, 999, 999]]}
ACROSS = {"C10": [[None, 1, 2, 7], ["=A3", 999, 999, 999], ["=A4", 999, 999, 999]]}
TABLES = {
    "D2:F3": 'dt2D="1" dtr="1" r1="A1" r2="A2"',
    "D6:E8": 'dt2D="0" dtr="0" r1="A1"',
    "D11:F12": 'dtr="1" r1="A2"',
}
EXPECTED = {
    "D2:F3": [[15, 25, 35], [16, 26, 36]],
    "D6:E8": [[14, -3], [24, -2], [74, 3]],
    "D11:F12": [[31, 32, 37], [2, 1, -4]],
}


def content_with(cells=(), tables=TABLES):
    content = book_bytes({**MODEL, **TWO_WAY, **DOWN, **ACROSS, **dict(cells)})
    for area, attributes in tables.items():
        cell = f'<c r="{area.partition(":")[0]}">'
        content = edited(
            content, "xl/worksheets/sheet1.xml", cell, f'{cell}<f t="dataTable" ref="{area}" {attributes}/>'
        )
    return content


def opened(cells=(), tables=TABLES):
    return Workbook.from_bytes(content_with(cells, tables))


def values_in(content, area):
    return [[cell.value for cell in row] for row in saved_values(content)[area]]


def test_each_kind_of_table_is_calculated_and_saved_and_leaves_the_model_as_it_was():
    workbook = opened({"H1": "=SUM(D2:F3)"})
    saved = workbook.to_bytes()
    assert {area: values_in(saved, area) for area in TABLES} == EXPECTED
    assert values_in(saved, "A1:A4") == [[3], [4], [34], [-1]]
    assert (workbook.get("S!H1"), workbook.problems, workbook.warnings) == (153, [], [])
    assert parts_of(saved)["xl/worksheets/sheet1.xml"].count(b't="dataTable"') == 3


def test_a_table_follows_a_change_of_another_input():
    workbook = opened({"H1": "=E7"})
    assert workbook.get("S!H1") == -2
    workbook.set("S!A2", 0)
    assert (workbook.get("S!D6:E6"), workbook.get("S!H1")) == ([[10, 1]], 2)


def test_the_input_cell_may_hold_a_formula_or_nothing():
    workbook = opened({"A1": ["=1+2", None, "=A1*10+A2", "=A1-A2"]})
    assert (workbook.get("S!D2:F3"), workbook.get("S!A1:A3")) == (EXPECTED["D2:F3"], [[3], [None], [30]])


def test_the_model_may_call_our_functions_and_spill():
    cells = {"A3": "=SCR_AGG(A1:A2,0)", "A4": "=SUM(_xlfn.ANCHORARRAY(J1))", "J1": "~=SEQUENCE(A1)"}
    workbook = opened(cells)
    assert workbook.get("S!D8:E8") == [[pytest.approx(65**0.5), 28]]
    assert workbook.get("S!J1:J4") == [[1], [2], [3], [None]]


def test_an_error_for_one_input_value_is_reported_at_its_cell():
    workbook = opened({"A4": "=1/(A1-2)"})
    assert workbook.get("S!E6:E8") == [[-1], [CellError.DIV0], [0.2]]
    assert [(problem.cell, problem.error) for problem in workbook.problems] == [("S!E7", "#DIV/0!")]


@pytest.mark.parametrize(
    ("cells", "attributes", "reason"),
    [
        ({"C7": "=A1+1"}, 'r1="A1"', "depend on its own input cell"),
        ({"E5": "=IFERROR(D2,0)"}, 'r1="A1"', "reads the results of a data table"),
        ({"A4": '=IF(A1>6,IFERROR(INFO("system"),0),1)'}, 'r1="A1"', "needs S!A4"),
        ({}, 'r1="A1" del1="1"', "has lost its input cell"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_reported(cells, attributes, reason):
    workbook = opened(cells, {**TABLES, "D6:E8": attributes})
    (problem,) = workbook.problems
    assert (problem.cell, reason in problem.reason) == ("S!D6", True)
    assert (workbook.get("S!E8"), workbook.get("S!D2:F3")) == (CellError.NAME, EXPECTED["D2:F3"])


def test_a_simulation_by_data_table_is_left_to_excel():
    (problem,) = opened({"A4": "=RAND()"}, {"D6:E8": 'r1="A1"'}).problems
    assert "random numbers" in problem.reason
