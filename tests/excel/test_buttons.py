"""Explain cell, Self-test and New from template."""

import re
import tempfile
import zipfile
from dataclasses import replace
from importlib.resources import files

import pytest
from lxml import etree

from tests.excel.loaded_addin import press
from tests.excel.simulated_excel import to_cells
from xlsolv.hosts import templates
from xlsolv.hosts.excel import self_test, wire
from xlsolv.layout import all_templates
from xlsolv.sheet import all_functions


@pytest.fixture(autouse=True)
def temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


@pytest.fixture
def few_functions(monkeypatch):
    functions = {name: all_functions()[name] for name in ("RSTAR", "SCR_AGG", "SCR_CORR")}
    monkeypatch.setattr(self_test, "all_functions", lambda: functions)
    return functions


def report_of(excel):
    """What Ctrl+C would copy."""
    return [line for (line,) in to_cells(excel.application.vba_get("Selection").vba_get("Value2"))]


def explained(excel, formula, kind="Formula2", entered="B1", selected="B1"):
    excel.enter(entered, formula, kind)
    excel.shown(entered)
    excel.range(selected).vba_get("Select")
    return press(excel, "XlsolvExplain")


def test_explain_names_the_argument_and_the_position(excel):
    excel.enter("A1:A3", [[100.0], ["abc"], [50.0]])
    assert explained(excel, "=1+SCR_AGG(A1:A3,0.25)") == 'SCR_AGG: capitals, position 2, is "abc"; enter a number.\n'


def test_explain_follows_nested_calls_from_the_first_cause(excel):
    inner, outer = explained(excel, '=IFERROR(SCR_AGG(1,SCR_CORR("nonsense")),0)').splitlines()
    assert inner.startswith("SCR_CORR: name")
    assert outer.startswith("SCR_AGG: corr")


@pytest.mark.parametrize(("kind", "entered"), [("Formula2", "B1"), ("FormulaArray", "B1:B2")])
def test_explain_works_from_any_cell_of_an_array(excel, kind, entered):
    assert explained(excel, "=SCR_ALLOC({3;4},0)", kind, entered, selected="B2") == "SCR_ALLOC: OK\n"


def test_explain_gives_warnings(excel):
    warning, *_ = all_functions()["NS_STRESS"].evaluate(["2020-12-31", 10]).warnings
    assert warning in explained(excel, '=NS_STRESS("2020-12-31",10)')


def test_explain_names_a_reference_that_cannot_be_read(excel):
    assert "capitals is several separate ranges" in explained(excel, "=SCR_AGG((A1,A3),0)")


@pytest.mark.parametrize(("formula", "advice"), [("=1/0", "calls no xlsolv"), ("=_xludf.SCR_AGG(1,0)", "Relink")])
def test_explain_says_when_python_was_not_asked(excel, formula, advice):
    assert advice in explained(excel, formula, "Formula")


def test_the_self_test_runs_every_function_through_its_wrapper(excel, windows, temporary_folder):
    count = len(all_functions()) + 2
    message = press(excel, "XlsolvSelfTest")
    assert message.startswith(f"All {count} tests passed"), excel.shown("A3:C9")
    assert {name for name, _ in windows.calls} >= all_functions().keys()
    report = report_of(excel)
    assert all(f" {name}," in " ".join(report) for name in all_functions())
    assert len(report) < 30
    assert list(temporary_folder.iterdir()) == []


def test_the_self_test_fails_on_a_wrong_figure(excel, few_functions):
    agg = few_functions["SCR_AGG"]
    few_functions["SCR_AGG"] = replace(agg, example=replace(agg.example, result=35.001))
    assert press(excel, "XlsolvSelfTest").startswith("FAIL: 1 of 5 tests failed")
    _, versions, host, failure, passes = report_of(excel)
    assert re.fullmatch(r"xlsolv [\d.]+; Python 3[\d.]+, 64-bit; xlwings [\d.]+, numpy .*, scipy .*", versions)
    assert re.match(r"Excel 16.0 build \d+, 64-bit, on Windows", host)
    assert failure == "FAIL SCR_AGG: Calls!A2 is 35, and should be 35.001."
    assert passes.startswith("Passed: RSTAR, SCR_CORR, an error as")


def test_without_python_there_is_still_a_report_and_it_names_no_user(excel, windows):
    windows.files.clear()
    assert "FAIL: the self-test could not be run" in press(excel, "XlsolvSelfTest")
    report = "\n".join(report_of(excel))
    assert "Python is missing" in report
    assert "64-bit" in report
    assert "Müller" not in report


def test_the_self_test_fails_if_errors_come_back_as_text(excel, windows, few_functions):
    sound = windows.call_udf
    windows.call_udf = lambda module, name, given: sound(
        module, name, given[:-1] if module == wire.UDF_MODULE else given
    )
    assert press(excel, "XlsolvSelfTest").startswith("FAIL: 2 of 5 tests failed")


def test_the_self_test_fails_if_nothing_was_calculated(few_functions):
    summary, *_ = self_test.report([[self_test.NOT_CALCULATED] * 4] * 6, "Excel")
    assert summary.startswith("FAIL: 5 of 5")


@pytest.mark.parametrize("is_shipped", [True, False])
def test_a_template_opens_as_a_new_live_workbook(excel, windows, temporary_folder, monkeypatch, is_shipped):
    all_templates()
    if not is_shipped:
        monkeypatch.setattr(templates, "entry_points", lambda group: [])
    assert press(excel, "XlsolvNewFromTemplate", "qis3") == ""
    assert excel.book.path == ""
    assert list(temporary_folder.iterdir()) == []
    excel.application.vba_get("Calculate")
    assert "SCR_AGG" in {name for name, _ in windows.calls}


def test_an_unknown_template_is_a_message(excel):
    assert 'There is no template "gone"' in press(excel, "XlsolvNewFromTemplate", "gone")


@pytest.mark.parametrize("name", all_templates())
def test_relink_can_enter_each_array_formula_of_a_template(name):
    """A macro cannot enter one of over 255 characters."""
    with zipfile.ZipFile(files("xlsolv_workbooks") / f"{name}.xlsx") as book:
        sheets = [etree.fromstring(book.read(part)) for part in book.namelist() if "worksheets/sheet" in part]
    arrays = [formula.text for sheet in sheets for formula in sheet.iterfind(".//{*}f[@t='array']")]
    ours = [formula for formula in arrays if any(f"{function}(" in formula for function in all_functions())]
    assert [formula for formula in ours if len(formula) >= 255] == []
