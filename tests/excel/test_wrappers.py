"""The add-in's wrappers, called from cell formulas in the simulated Excel."""

import datetime
import re
from dataclasses import replace

import pytest
from pyopenvba.interpreter._values import MISSING, VBAArray

from tests.excel.loaded_addin import LAUNCH
from tests.excel.simulated_excel import to_cells, to_vba
from xlsolv.hosts.excel import wire
from xlsolv.hosts.excel.modules import vba_modules
from xlsolv.sheet import CellError, all_functions


@pytest.fixture(autouse=True)
def stresses(excel):
    excel.enter("A1:A5", [[-18.0], [6.0], [2.0], [-14.0], [13.0]])


def test_the_published_totals(excel):
    assert excel.result_of('=SCR_AGG(A1:A5,"QIS3_MARKET")') == pytest.approx(35)
    assert excel.result_of('=SCR_AGG(A1:A5,"QIS3_MARKET","signed")') == pytest.approx(25)


def test_plain_values_go_to_python_in_one_call_to_the_installed_module(excel, windows):
    excel.enter("B1:C1", [[True, "x"]])
    excel.result_of("=SCR_ALLOC(B1:D1,{1,0})")
    assert windows.calls == [("SCR_ALLOC", (((True, "x", None),), (1.0, 0.0), wire.OMITTED, wire.DATES_1900))]


def test_results_spill_in_their_own_direction(excel):
    assert excel.result_of("=SCR_ALLOC({3,4},0)") == [pytest.approx([1.8, 3.2])]
    assert excel.result_of("=SCR_ALLOC({3;4},0)") == [[pytest.approx(1.8)], [pytest.approx(3.2)]]


def test_one_function_takes_another_s_table(excel):
    assert excel.result_of('=SCR_AGG(A1:A5,SCR_CORR("QIS3_MARKET"))') == pytest.approx(35)


def test_an_edit_inside_a_matrix_is_followed(excel):
    """https://github.com/xlwings/xlwings/issues/1155"""
    excel.enter("C1:D2", [[1.0, None], [0.0, 1.0]])
    excel.enter("F1", "=SCR_AGG({3,4},C1:D2)")
    assert excel.shown("F1") == 5
    excel.enter("C2", 1.0)
    assert excel.shown("F1") == 7


@pytest.mark.parametrize(
    ("formula", "error"),
    [
        ("=SUM(1,SCR_AGG(A1:A5,1.2))", CellError.NUM),
        ('=SCR_AGG("abc",0)', CellError.VALUE),
        ("=NS_STRESS(DATE(1950,1,1),10)", CellError.NA),
        ("=SCR_AGG(1/0,0)", CellError.DIV0),
        ("=SCR_AGG((A1:A2,A4:A5),0)", CellError.VALUE),
        ("=SCR_AGG(A1:F1000000,0)", CellError.NUM),
    ],
)
def test_failures_are_real_errors_and_raise_no_dialog(excel, formula, error):
    assert excel.result_of(formula) is error
    assert excel.messages == []


def test_an_error_inside_an_array_is_real_and_its_text_stays_text(excel, windows):
    windows.call_udf = lambda *call: [[2036.0, 2036], ["#N/A", True]]
    assert excel.result_of('=SCR_CORR("BSCR")') == [[2036.0, CellError.NUM], ["#N/A", True]]


def test_currency_and_dates_go_as_plain_numbers(excel, windows):
    excel.enter("B1:B2", [[1.23456789], [39813.0]])
    excel.range("B1").vba_set("NumberFormat", "$0.00")
    excel.range("B2").vba_set("NumberFormat", "yyyy-mm-dd")
    excel.result_of("=SCR_AGG(B1:B2,0)")
    assert [(type(cell), cell) for (cell,) in windows.calls[0][1][0]] == [(float, 1.23456789), (float, 39813)]


def test_dates_follow_the_calling_workbook_and_not_the_active_one(excel):
    serial = (datetime.date(2008, 12, 31) - datetime.date(1904, 1, 1)).days
    mac_book = excel.book
    mac_book.uses_1904 = True
    excel.new_book()
    excel.book = mac_book
    assert excel.result_of(f'=NS_STRESS({serial},10,"up")') == all_functions()["NS_STRESS"]("2008-12-31", 10, "up")


def test_a_macro_can_call_a_function(excel):
    assert excel.run("SCR_AGG", to_vba([3, 4]), to_vba(0)) == 5


@pytest.mark.parametrize(
    ("reference", "shape"),
    [("A:A", (5, 1)), ("A:F", (7, 6)), ("C:D", (7, 2)), ("7:7", (1, 4)), ("2:9", (8, 4)), ("A1:B9", (9, 2))],
)
def test_whole_columns_and_rows_are_cut_after_their_last_filled_cell(excel, windows, reference, shape):
    excel.enter("D7", 1.0)
    excel.enter("H900", 1.0)
    excel.range("7:7").vba_set("Hidden", True)
    excel.result_of(f"=SCR_AGG({reference},0)")
    sent = windows.calls[0][1][0]
    assert (len(sent), len(sent[0])) == shape


def test_a_whole_column_follows_a_new_cell_and_may_be_empty(excel):
    excel.enter("F1", "=SCR_AGG(C:C,0)")
    assert excel.shown("F1") == excel.result_of("=SCR_AGG(C1,0)")
    excel.enter("C2:C4", [[3.0], [None], [4.0]])
    assert excel.shown("F1") == 5


class TestCostlyCalls:
    """The wrapper of any costly function, with a Python that counts its calls."""

    @pytest.fixture
    def call(self, excel, windows):
        def counted(module, name, arguments):
            windows.calls.append(name)
            return float(len(windows.calls))

        windows.call_udf = counted
        name = next(name for name, function in all_functions().items() if function.costly)
        return lambda *values: to_cells(excel.run("XlsolvCall", name, VBAArray([(0, 1)], items=list(values)), True))

    def test_the_wrappers_say_which_they_are(self):
        wrappers = vba_modules(all_functions(), LAUNCH)["Wrappers"]
        marked = re.findall(r"(\w+) = XlsolvCall.*, True\)", wrappers)
        assert marked == [name for name, function in all_functions().items() if function.costly]

    def test_none_is_made_for_a_keystroke_in_the_function_wizard(self, excel, call):
        excel.is_toolbar_enabled = False
        excel.range("C1").vba_get("Select")
        excel.caller = excel.range("C1")
        assert call(1.0, 2.0) is CellError.NA
        excel.caller = excel.range("C2")  # as when a CSV file opens
        assert call(1.0, 2.0) == 1

    @pytest.mark.parametrize("area", ["B2", "B1:B3", "B:B"])
    def test_none_is_made_before_an_argument_is_calculated(self, excel, call, monkeypatch, area):
        excel.enter("B2", "=A1")
        excel.caller = excel.range("C1")
        cells = type(excel.caller)
        value2 = cells._vba_members["value2"]

        def uncalculated(block):
            values = to_cells(value2.getter(block))
            return to_vba(None) if values == -18 else VBAArray([(1, len(values)), (1, 1)])

        with monkeypatch.context() as patch:
            patch.setitem(cells._vba_members, "value2", replace(value2, getter=uncalculated))
            assert call(excel.range(area), 2.0) is CellError.NA
        assert call(excel.range(area), excel.range("D1")) == 1

    @pytest.mark.parametrize(
        ("first", "second"),
        [
            (0.1 + 0.2, 0.3),
            (None, 0.0),
            (True, -1.0),
            ("up", "UP"),
            ([[1.0, 2.0]], [[1.0], [2.0]]),
            ([[1.0, 2.0]], [[1.0, 3.0]]),
            ([1.0, 2.0], [[1.0], [2.0]]),
        ],
    )
    def test_only_an_exact_repetition_is_answered_from_memory(self, call, first, second):
        assert [call(to_vba(value), MISSING) for value in (first, first, second, second, first)] == [1, 1, 2, 2, 3]
