"""The button Check workbook."""

import pytest

from tests.excel.loaded_addin import press
from tests.excel.simulated_excel import to_cells
from xlsolv.hosts.checking import HEADINGS
from xlsolv.sheet import all_functions


@pytest.fixture(autouse=True)
def capitals(excel):
    excel.enter("C1:C2", [[3.0], [4.0]])


def checked(excel):
    """The summary, the rows of the list, and the link of each."""
    assert press(excel, "XlsolvCheckWorkbook") == ""
    report = excel.application.vba_get("ActiveWorkbook")
    assert report is not excel.book
    (sheet,) = report.sheets_
    summary, _, headings, *rows = to_cells(sheet.vba_get("UsedRange").vba_get("Value2"))
    assert tuple(headings) == HEADINGS
    links = [sheet.vba_get("Hyperlinks").vba_get("Item", [n + 1]) for n in range(len(rows))]
    return summary[0], rows, [(link.vba_get("Address"), link.vba_get("SubAddress")) for link in links]


def test_errors_come_first_then_warnings_each_with_its_reason(excel):
    excel.enter("A1", '=NS_STRESS("2020-12-31",10,"up")')
    excel.enter("A2", "=IFERROR(SCR_AGG(C1:C2,1.2),0)+SCR_AGG(C1:C2,0)")
    excel.enter("A3", '=SCR_AGG(C1:C2,SCR_CORR("QIS9"))')
    excel.enter("A4", "=IF(C1>0,1,SCR_AGG(C1:C2,7))")
    excel.enter("A5", "=SCR_ALLOC(C1:C2,0)")
    excel.enter("A8:A9", "=SCR_ALLOC(C1:C2,-3)", "FormulaArray")
    summary, rows, _ = checked(excel)
    assert summary.endswith("4 error(s) and 1 warning(s) in 5 formula(s) that call xlsolv.")
    assert [row[1:4] for row in rows] == [
        ["A2", "SCR_AGG", "Error"],
        ["A3", "SCR_CORR", "Error"],
        ["A3", "SCR_AGG", "Error"],
        ["A8", "SCR_ALLOC", "Error"],
        ["A1", "NS_STRESS", "Warning"],
    ]
    assert rows[0][4] == all_functions()["SCR_AGG"].evaluate([[[3], [4]], 1.2]).reason
    assert rows[-1][4] == all_functions()["NS_STRESS"].evaluate(["2020-12-31", 10, "up"]).explanation


def test_a_sound_workbook_gets_a_message_and_no_list(excel):
    excel.enter("A1", "=SCR_AGG(C1:C2,0)")
    assert "0 error(s) and 0 warning(s) in 1 formula(s)" in press(excel, "XlsolvCheckWorkbook")
    assert excel.application.vba_get("ActiveWorkbook") is excel.book
    excel.application.vba_set("Calculation", -4135)
    assert "press F9" in press(excel, "XlsolvCheckWorkbook")


def test_a_call_behind_defined_names_is_listed_at_the_cell_that_uses_it(excel):
    excel.app.add_named_range("Net", "=SCR_AGG(3,2)")
    excel.app.add_named_range("Doubled", "=2*Net")
    excel.enter("A1", "=IFERROR(doubled,0)")
    assert [row[1:4] for row in checked(excel)[1]] == [["A1", "SCR_AGG", "Error"]]


def test_a_call_that_excel_did_not_find_is_listed_even_behind_iferror(excel):
    excel.enter("A1", "=IFERROR(_xludf.SCR_AGG(C1:C2,0),0)", "Formula")
    ((*_, reason),) = checked(excel)[1]
    assert "Relink" in reason


@pytest.mark.parametrize(
    ("folder", "link"), [("C:\\Q4", ("C:\\Q4\\q4.xlsx", "'=O''Neil'!B2")), ("", ("", "'[q4.xlsx]=O''Neil'!B2"))]
)
def test_the_link_leads_to_the_cell_and_the_sheet_s_name_stays_text(excel, folder, link):
    excel.book.name, excel.book.path = "q4.xlsx", folder
    excel.book.sheets_[0].vba_set("Name", "=O'Neil")
    excel.enter("B2", "=SCR_AGG(C1:C2,2)")
    excel.book.sheets_[0].vba_get("Protect")
    _, rows, links = checked(excel)
    assert (rows[0][:2], [(file.replace("/", "\\"), cell) for file, cell in links]) == (["=O'Neil", "B2"], [link])
