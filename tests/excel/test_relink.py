"""Relink, from the ribbon and when a workbook opens."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba.exceptions import VBARuntimeError

from tests.excel.loaded_addin import LAUNCH, press
from tests.excel.simulated_excel import SimulatedExcel
from xlsolv.hosts.excel.modules import vba_modules
from xlsolv.sheet import CellError, all_functions

OLD_PATH = "C:\\Users\\O'Neil\\AppData\\Roaming\\Microsoft\\Excel\\XLSTART\\xlsolv.xlam"
OLD = "'" + OLD_PATH.replace("'", "''") + "'!"
MANUAL, AUTOMATIC = -4135, -4105

_MODULES = vba_modules(all_functions(), LAUNCH)
_TEXT_ONLY = SimulatedExcel({name: _MODULES[name] for name in ("Settings", "FormulaText")})


def relinked(formula):
    return _TEXT_ONLY.run("RelinkedFormula", formula)


def formula_of(excel, address, kind="Formula"):
    return excel.range(address).vba_get(kind)


def opened(excel):
    excel.run("ThisWorkbook.host_WorkbookOpen", excel.book)
    excel.run_timers()


@pytest.fixture
def received(excel):
    """A workbook that another user saved."""
    excel.book.links = [OLD_PATH, "C:\\Data\\rates.xlsx"]
    excel.enter("A1:A2", [[3.0], [4.0]])
    excel.enter("B1", f"={OLD}SCR_AGG(A1:A2,0)", "Formula")
    excel.enter("B2", "=B1*2")
    assert excel.shown("B2") is CellError.NAME
    return excel


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"={OLD}SCR_AGG(A1:A2,{OLD}SCR_CORR(B1))", "=SCR_AGG(A1:A2,SCR_CORR(B1))"),
        ("=1+XLSOLV.XLAM!RSTAR(A1:A2,5)", "=1+RSTAR(A1:A2,5)"),
        ("=@'https://example.org/a b/xlsolv.xlam'!RSTAR(A1#,5)", "=@RSTAR(A1#,5)"),
        ("=_xludf.scr_agg(A1,0)", "=scr_agg(A1,0)"),
        ("=SCR_AGG('a \"b'!A1:A2,\n0)&xlsolv.xlam!RSTAR(1)", "=SCR_AGG('a \"b'!A1:A2,\n0)&RSTAR(1)"),
        ("=SUM(T[[a'[b]:[c'']])+xlsolv.xlam!RSTAR(1)", "=SUM(T[[a'[b]:[c'']])+RSTAR(1)"),
        ('=SCR_AGG(A1,0)&"say ""xlsolv.xlam!RSTAR("""', '=SCR_AGG(A1,0)&"say ""xlsolv.xlam!RSTAR("""'),
    ],
)
def test_paths_are_taken_off_our_calls_and_nothing_else_changes(formula, expected):
    assert relinked(formula) == expected


@pytest.mark.parametrize(
    "formula",
    [
        "=SUM(A1:A2)",
        '="SCR_AGG("',
        "=SCR_AGG+SCR_TOTAL(1)+MY_SCR_AGG(1)+éSCR_AGG(1)",
        "='SCR_AGG(old)'!A1+T[SCR_AGG(net)]",
        "='C:\\not-xlsolv.xlam'!SCR_AGG(1)+Other.xlam!SCR_AGG(1)",
        "SCR_AGG(1)",
        "",
    ],
)
def test_other_formulas_are_not_ours(formula):
    assert relinked(formula) == ""


@given(st.text("\"'[]!( a1_", max_size=25))
def test_any_text_after_a_call_comes_back_whole(rest):
    assert relinked(f"=RSTAR(1){rest}") == f"=RSTAR(1){rest}"


def test_a_received_workbook_is_mended_as_it_opens(received):
    opened(received)
    assert formula_of(received, "B1") == "=SCR_AGG(A1:A2,0)"
    assert received.shown("B2") == 10
    assert received.book.links == [received.home.vba_get("FullName"), "C:\\Data\\rates.xlsx"]
    assert received.messages == []


def test_so_is_one_that_was_open_before_the_add_in(received):
    received.run("ThisWorkbook.Workbook_Open")
    received.run_timers()
    assert received.shown("B2") == 10


def test_one_that_is_closed_at_once_is_no_trouble(received):
    received.run("ThisWorkbook.host_WorkbookOpen", received.book)
    received.book.vba_get("Close", [False])
    received.run_timers()
    assert received.messages == []


def test_without_python_the_workbook_is_left_as_it_was_saved(received, windows):
    windows.files.clear()
    opened(received)
    assert formula_of(received, "B1").startswith(f"={OLD}")
    assert received.book.links[0] == OLD_PATH
    assert len(received.messages) == 1


def test_an_unrelated_workbook_starts_no_python(excel, windows):
    excel.enter("A1", "=SUM(B1:B2)")
    excel.enter("A2", "'=SCR_AGG(B1:B2,0)")
    excel.book.saved = True
    opened(excel)
    assert (windows.commands, excel.book.saved) == ([], True)


def test_bare_names_are_entered_again_unless_excel_has_bound_them(excel, windows):
    assert excel.result_of("=SCR_AGG({3,4},0)") == 5
    for links, calls in (([excel.home.vba_get("FullName")], 1), ([], 2)):
        excel.book.links = links
        opened(excel)
        assert (excel.shown("Z1"), len(windows.calls)) == (5, calls)


def test_on_opening_a_large_sheet_has_only_its_errors_looked_at(excel):
    excel.enter("A1", "=_xludf.SCR_AGG(3,0)", "Formula")
    excel.enter("A2", "=IFERROR(_xludf.SCR_AGG(4,0),0)", "Formula")
    excel.enter("Z10000", 1.0)
    opened(excel)
    assert excel.shown("A1:A2") == [[3], [0]]
    press(excel, "XlsolvRelink")
    assert excel.shown("A1:A2") == [[3], [4]]


def test_each_kind_of_formula_stays_that_kind(excel):
    excel.enter("A1:A2", [[3.0], [4.0]])
    excel.enter("B1:B2", "=_xludf.SCR_ALLOC(A1:A2,0)", "FormulaArray")
    excel.enter("C1", "=_xludf.SCR_ALLOC(A1:A2,0)", "Formula2")
    excel.enter("D1", "=_xludf.SCR_ALLOC(A1:A2,0)", "Formula")
    excel.enter("E1", "=_xludf.SCR_AGG(A1:A2,0)", "Formula")
    excel.range("E1").vba_set("NumberFormat", "@")
    excel.enter("F1", "'=xlsolv.xlam!SCR_AGG(A1:A2,0)")
    excel.app.add_named_range("Total", "=_xludf.SCR_AGG(3,0)")

    assert "5 xlsolv formula(s) linked" in press(excel, "XlsolvRelink")
    first, second = pytest.approx(1.8), pytest.approx(3.2)
    assert excel.shown("B1:F2") == [
        [first, first, first, 5, "=xlsolv.xlam!SCR_AGG(A1:A2,0)"],
        [second, second, None, None, None],
    ]
    assert [excel.range(cell).vba_get("HasArray") for cell in ("B2", "C2")] == [True, False]
    assert excel.range("E1").vba_get("NumberFormat") == "@"
    assert excel.result_of("=Total") == 3


def test_an_excel_without_formula2_is_served_too(received, monkeypatch):
    cells = type(received.range("B1"))
    monkeypatch.delitem(cells._vba_members, "formula2")
    monkeypatch.setattr(cells, "vba_no_member", lambda cell, name: VBARuntimeError(438, name), raising=False)
    press(received, "XlsolvRelink")
    assert received.shown("B2") == 10


@pytest.mark.parametrize("mode", [MANUAL, AUTOMATIC])
def test_the_user_s_settings_are_put_back(received, mode):
    received.application.vba_set("Calculation", mode)
    assert ("press F9" in press(received, "XlsolvRelink")) == (mode == MANUAL)
    assert received.application.vba_get("Calculation") == mode
    assert received.application.vba_get("EnableEvents") is True


def test_esc_cannot_interrupt_and_a_failure_still_puts_the_settings_back(received, monkeypatch):
    def fail(cell):
        modes.append((received.cancel_key, received.application.vba_get("Calculation")))
        if modes[-1][1] == MANUAL:
            raise VBARuntimeError(7, "Out of memory")
        return False

    modes, members = [], type(received.range("B1"))._vba_members
    monkeypatch.setitem(members, "hasarray", replace(members["hasarray"], getter=fail))
    assert "stopped before the end: Out of memory" in press(received, "XlsolvRelink")
    assert modes[-1] == (0, MANUAL)
    settings = [received.application.vba_get(name) for name in ("Calculation", "EnableEvents", "EnableCancelKey")]
    assert settings == [AUTOMATIC, True, 1]


def test_what_cannot_be_mended_is_named(received):
    received.book.sheets_[0].vba_get("Protect")
    opened(received)
    (message,) = received.messages
    assert f"Excel kept the link to {OLD_PATH}" in message
    assert "Sheet1!B1: unprotect the sheet" in message
    assert received.application.vba_get("Calculation") == AUTOMATIC
