"""The Import Functions route: xlwings' own generator writes the VBA, and its own pipeline answers it."""

import datetime
from decimal import Decimal
from types import SimpleNamespace
from unittest import mock

import pytest
import xlwings
from pyopenvba.exceptions import VBARuntimeError
from pyvbaanalysis import analyze_module

from tests.excel import pipeline
from tests.excel.simulated_excel import Bridge, SimulatedExcel, to_com, to_vba
from xlsolv.hosts.excel import wire
from xlsolv.sheet import CellError, all_functions

_XLWINGS_ADDIN = """
Private server As Object
Public Sub Attach(given)
    Set server = given
End Sub
Public Function XLPy()
    If server Is Nothing Then Err.Raise 1000, , "Could not activate Python COM server"
    Set XLPy = server
End Function
"""


class ComRange:
    """A Range as pywin32 shows it to xlwings. It has no Value, which would round currency."""

    def __init__(self, cells):
        self._cells = cells
        self._oleobj_ = mock.Mock()
        self._oleobj_.GetTypeInfo().GetTypeAttr().iid = "{00020846-0000-0000-C000-000000000046}"
        self.Areas = SimpleNamespace(Count=len(cells.areas))
        self.CountLarge = int(cells.vba_get("CountLarge"))

    @property
    def Value2(self):
        return to_com(self._cells.vba_get("Value2"))

    def Cells(self, row, column):
        return ComRange(self._cells.vba_get("Cells", [row, column]))

    def Range(self, first, last):
        return ComRange(self._cells.vba_get("Worksheet").vba_get("Range", [first._cells, last._cells]))

    def CountA(self, cells):
        return cells._cells.vba_get("Application").vba_get("WorksheetFunction").vba_get("CountA", [cells._cells])

    def __getattr__(self, name):
        if name in ("Rows", "Columns"):
            return SimpleNamespace(Count=int(self._cells.vba_get(name).vba_get("Count")))
        if name == "Worksheet":
            return ComRange(self._cells.vba_get(name).vba_get("Cells"))
        if name in ("Application", "WorksheetFunction"):
            return self
        if name not in ("Row", "Column", "Count", "Parent"):
            raise AttributeError(name)
        return mock.MagicMock()


class Server:
    def CallUDF(self, module, name, arguments):
        sent = [ComRange(each) if hasattr(each, "areas") else to_com(each) for each in arguments.items]
        return to_vba(pipeline.call_udf(module, name, sent))


@pytest.fixture
def unconnected():
    return SimulatedExcel({"xlwings_udfs": pipeline.imported_vba(), "xlwings": _XLWINGS_ADDIN})


@pytest.fixture
def workbook(unconnected):
    unconnected.run("Attach", Bridge(Server()))
    unconnected.enter("A1:A5", [[18.0], [6.0], [2.0], [14.0], [13.0]])
    return unconnected


def test_import_functions_writes_every_function_and_registers_its_help():
    book = mock.MagicMock()
    book.Name, book.Application.Version = "Book1.xlsm", "16.0"
    pipeline.call_through_xlwings("SCR_CORR", ["BSCR"])
    with mock.patch.object(xlwings.udfs, "__pro__", False):
        xlwings.udfs.import_udfs(wire.UDF_MODULE, book)
    registered = {call.args[0].partition("!")[2]: call.kwargs for call in book.Application.MacroOptions.call_args_list}
    assert registered.keys() == all_functions().keys()
    for name, function in all_functions().items():
        assert registered[name]["Category"] == wire.category(function)
        assert registered[name]["Description"] == function.help
        assert (registered[name]["ArgumentDescriptions"] or []) == [arg.help for arg in function.args]


def test_the_generated_vba_passes_the_linter_and_is_never_split():
    source = pipeline.imported_vba()
    assert [problem.message for problem in analyze_module(source) if problem.severity.value == "error"] == []
    assert " _\n" not in source


def test_a_range_gives_the_published_total(workbook):
    assert workbook.result_of('=SCR_AGG(A1:A5,"QIS3_MARKET")') == pytest.approx(35)


def test_whole_columns_and_rows_are_cut_after_their_last_filled_cell(workbook):
    workbook.enter("A9:B9", [[None, 2.0]])
    assert workbook.result_of('=SCR_AGG(A:A,"QIS3_MARKET")') == pytest.approx(35)
    assert workbook.result_of("=SCR_ALLOC(9:9,0)") == [[0, 2]]


def test_a_row_spills_and_an_omitted_argument_is_the_default(workbook):
    ((down, up),) = workbook.result_of('=NS_STRESS(DATE(2008,12,31),10,,"historical")')
    assert [[down, up]] == all_functions()["NS_STRESS"]("2008-12-31", 10)


def test_a_failure_is_an_error_that_sum_cannot_skip(workbook):
    """https://github.com/xlwings/xlwings/issues/776"""
    workbook.enter("B1", "=SCR_AGG(A1:A5,1.2)")
    assert workbook.result_of("=SUM(B1:B2)") is CellError.NUM
    assert workbook.result_of("=ISERROR(B1)") is True
    assert workbook.result_of('=XLSOLV_WHY("SCR_AGG",A1:A5,1.2)').startswith("corr is 1.2;")


def test_an_error_inside_an_array_is_real(unconnected):
    unconnected.run("Attach", Bridge(SimpleNamespace(CallUDF=lambda *call: to_vba([[2036.0, 2036, "#N/A"]]))))
    assert unconnected.result_of('=SCR_CORR("BSCR")') == [[2036.0, CellError.NUM, "#N/A"]]


def test_without_python_a_cell_is_an_error_and_why_has_the_message(unconnected):
    assert unconnected.result_of("=SCR_AGG(1,0)") is CellError.VALUE
    assert unconnected.result_of('=XLSOLV_WHY("SCR_AGG",1,0)') == "Could not activate Python COM server"


def test_a_macro_without_python_gets_xlwings_error(unconnected):
    with pytest.raises(VBARuntimeError, match="Could not activate"):
        unconnected.run("SCR_AGG", 1.0, 0.0)


@pytest.mark.parametrize(
    ("reference", "error", "reason"),
    [
        ("(A1:A2,A4:A5)", CellError.VALUE, "several separate ranges"),
        ("A1:F1000000", CellError.NUM, "over 5,000,000 cells"),
    ],
)
def test_a_reference_that_cannot_be_read_whole_is_refused(workbook, reference, error, reason):
    assert workbook.result_of(f"=SCR_AGG({reference},0)") is error
    assert reason in workbook.result_of(f'=XLSOLV_WHY("SCR_AGG",{reference},0)')


def test_dates_follow_a_1904_workbook(workbook):
    workbook.book.uses_1904 = True
    serial = (datetime.date(2008, 12, 31) - datetime.date(1904, 1, 1)).days
    assert workbook.result_of(f'=NS_STRESS({serial},10,"up")') == all_functions()["NS_STRESS"]("2008-12-31", 10, "up")


def test_currency_keeps_all_its_digits(workbook):
    workbook.enter("C1", 1.23456789)
    workbook.range("C1").vba_set("NumberFormat", "$0.00")
    assert workbook.range("C1").vba_get("Value") != Decimal("1.23456789")
    assert workbook.result_of("=SCR_AGG(C1,0)") == 1.23456789
