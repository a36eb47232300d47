"""The extension in a running Calc: opening, typing, editing and saving."""

import openpyxl
import pytest
import xlsxwriter

import xlsolv_udfs
from tests.libreoffice.books import STALE, add_link_to_the_excel_add_in, write_book
from xlsolv.hosts.checking import HEADINGS
from xlsolv.sheet import CellError, all_functions

UP = xlsolv_udfs.NS_STRESS("2012-05-01", 10, "up")
UP_FORMULA = '=NS_STRESS(DATE(2012,5,1),10,"up")'


@pytest.fixture
def open_book(calc, tmp_path):
    return lambda formulas=None, name="book", **options: calc.open(
        write_book(tmp_path / f"{name}.xlsx", formulas, **options)
    )


def test_opening_replaces_stale_values_and_leaves_nothing_to_save(open_book):
    with open_book({"A1": "=SCR_AGG(C1:C2,0)", "A2": "=A1*2"}) as book:
        assert book.rows("A1:A2") == [[5], [10]]
        assert not book.ask("is_modified")


def test_a_call_in_a_defined_name_alone_is_recalculated_too(open_book):
    with open_book({"A1": "=total"}, names={"total": "=SCR_AGG(Sheet1!$C$1:$C$2,0,)"}) as book:
        assert book.value("A1") == 5


def test_other_workbooks_are_left_alone(open_book):
    with open_book({"A1": "=C1+C2"}) as book:
        assert book.value("A1") == STALE


def test_results_follow_an_edit(open_book):
    with open_book({"A1": "=SCR_AGG(C1:C2,0)", "B1:B2": "=SCR_ALLOC(C1:C2,0)"}) as book:
        book.enter("C1", "0")
        assert book.rows("A1:B2") == [[4, 0], ["", 4]]


def test_a_long_chain_of_calls_that_runs_against_the_order_of_calculation(open_book):
    chain = {f"A{row}": f"=SCR_AGG(A{row + 1},0.5)+1" for row in range(1, 1001)}
    with open_book({**chain, "A1001": "=C1"}) as book:
        book.enter("C1", "10")
        assert book.value("A1") == 1010


def test_errors_are_real_ones(open_book):
    formulas = {"A1": '=SCR_AGG(C1:C2,"QIS9")', "A2": "=SUM(A1,1)", "A3": '=IFERROR(A1,"caught")', "A4": "=ISNA(A1)"}
    with open_book(formulas) as book:
        assert book.rows("A1:A4") == [[CellError.NA], [CellError.NA], ["caught"], [1]]


@pytest.mark.parametrize("typed", ["=scr_agg(C1:C2;0)", "=SCR_AGG (C1:C2;0)"], ids=["by hand", "by the wizard"])
def test_a_typed_formula_is_saved_as_excel_spells_it(open_book, tmp_path, typed):
    with open_book() as book:
        assert book.enter("A1", typed) == 5
        book.ask("save", (tmp_path / "saved.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx").active["A1"].value == "=SCR_AGG(C1:C2,0)"


def test_a_workbook_saved_as_ods_stays_live(open_book, calc, tmp_path):
    with open_book({"A1": "=SCR_AGG(C1:C2,0,)"}) as book:
        book.ask("save", (tmp_path / "saved.ods").as_uri(), "calc8")
    with calc.open(tmp_path / "saved.ods") as book:
        book.enter("C1", "0")
        assert book.value("A1") == 4


def test_the_wizard_describes_every_function_and_argument(open_book, calc):
    with open_book():
        wizard = calc.ask("wizard")
    for name, function in all_functions().items():
        description, arguments = wizard[f"{name} "]
        assert arguments == [[arg.name, arg.optional] for arg in function.args]
        assert all(text in description for text in (function.help, *(arg.help for arg in function.args)))


@pytest.mark.parametrize("prefix", ["[1]!", "_xll.", "_xludf.", "xlsolv.xlam!", r"'C:\Ann Lee\xlsolv.xlam'!"])
def test_links_to_the_excel_add_in_are_removed_on_opening(calc, tmp_path, prefix):
    formulas = {
        "A1": f'=1+{prefix}SCR_AGG(Sheet1!C1:C2,0,"signed")',
        "A2": "=total",
        "B1:B2": f"={prefix}SCR_ALLOC(C1:C2,1)",
    }
    names = {"total": f"={prefix}SCR_AGG(Sheet1!$C$1:$C$2,0)"}
    path = write_book(tmp_path / "book.xlsx", formulas, names=names)
    with calc.open(add_link_to_the_excel_add_in(path) if prefix == "[1]!" else path) as book:
        assert book.rows("A1:B2") == [[6, 3], [5, 4]]


def test_text_that_looks_like_a_linked_call_stays_text(calc, tmp_path):
    texts = ["=_xll.SCR_AGG(3,0)", "{=_xll.SCR_AGG(3,0)}"]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_formula("A1", texts[0])
        sheet.write_string("B1", texts[0])
        sheet.write_string("C1", texts[1])
    with calc.open(tmp_path / "book.xlsx") as book:
        assert book.rows("A1:C1") == [[3, *texts]]


def test_a_workbook_opened_for_reading_only_is_recalculated(calc, tmp_path):
    path = write_book(tmp_path / "book.xlsx", {"A1": "=SCR_AGG(C1:C2,0)", "A2": "=_xll.SCR_AGG(C1:C2,1)"})
    with calc.open(path, ReadOnly=True) as book:
        assert book.rows("A1:A2") == [[5], [7]]


class TestEmptyOrZero:
    def test_each_is_read_as_written(self, open_book):
        with open_book() as book:
            assert book.enter("A1", '=SCR_AGG(C1:C2;;"signed")') is CellError.VALUE
            assert book.enter("A1", '=SCR_AGG(C1:C2;0;"signed")') == 5
            assert book.enter("A1", "=SCR_AGG(C1:C2;0;0)") is CellError.VALUE
            assert book.enter("A1", "=SCR_AGG(C1:C2;0;)") == 5

    def test_a_call_in_a_row_that_a_filter_hides_is_read_too(self, calc, tmp_path):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_column("A1", ["kind", "shown", "hidden"])
            sheet.write_column("B1", ["total", "=SCR_AGG({3,4},0)", "=SCR_AGG({3,4},)"])
            sheet.autofilter("A1:B3")
            sheet.filter_column_list("A", ["shown"])
            sheet.set_row(2, options={"hidden": True})
        with calc.open(tmp_path / "book.xlsx") as book:
            assert book.value("B3") is CellError.VALUE

    def test_calls_that_look_alike_fail_and_say_what_to_write(self, open_book):
        formulas = {"A1": "=SCR_AGG(C1:C2,)", "A2": "=SCR_AGG(C1:C2,0)", "A3": '=SCR_AGG(C1:C2,"0")'}
        with open_book(formulas) as book:
            assert book.rows("A1:A3") == [[CellError.VALUE], [CellError.VALUE], [5]]

    def test_one_call_may_leave_empty_what_another_gives(self, open_book):
        formulas = {"A1": '=NS_STRESS("2012-05-01",10,D1,)', "A2": '=NS_STRESS("2012-05-01",10,D1,D2)'}
        with open_book(formulas) as book:
            book.ask("write", [("Sheet1", "D1", "up"), ("Sheet1", "D2", "historical")])
            assert book.rows("A1:A2") == [[UP], [UP]]


class TestDateSystems:
    @pytest.mark.parametrize("date1904", [False, True])
    def test_either_alone(self, open_book, date1904):
        with open_book({"A1": UP_FORMULA}, date1904=date1904) as book:
            assert book.value("A1") == UP

    def test_both_at_once_give_an_error_for_dates_only(self, open_book):
        formulas = {
            "A1": UP_FORMULA,
            "A2": "=SCR_AGG(C1:C2,0)",
            "A3": UP_FORMULA.replace("NS_STRESS(", 'XLSOLV_WHY("NS_STRESS",'),
        }
        with open_book(name="other"), open_book(formulas, date1904=True) as book:
            assert book.rows("A1:A2") == [[CellError.VALUE], [5]]
            assert "close the others" in book.value("A3")


class TestDifferencesThatTheDocsList:
    def test_true_is_one(self, open_book):
        with open_book({"A1": "=SCR_AGG(C1:C3,1)", "C3": "=TRUE"}) as book:
            assert book.value("A1") == 8

    def test_an_error_in_an_argument_is_not_explained(self, open_book):
        with open_book({"A1": '=XLSOLV_WHY("SCR_AGG",C1:C3,1)', "C3": "=1/0"}) as book:
            assert book.value("A1") is CellError.DIV0

    def test_a_result_does_not_spill(self, open_book):
        with open_book() as book:
            book.enter("A1", "=SCR_ALLOC(C1:C2;1)")
            assert book.rows("A1:A2") == [[3], [""]]

    def test_arithmetic_on_a_range_needs_an_array_formula(self, open_book):
        with open_book({"A1": "=SCR_AGG(C1:C2*2,0)", "B1:B1": "=SCR_AGG(C1:C2*2,0)"}) as book:
            assert book.rows("A1:B1") == [[6, 10]]

    def test_a_linked_array_formula_on_a_protected_sheet_stays_an_error(self, open_book):
        with open_book({"A1": "=_xll.SCR_AGG(C1:C2,0)", "B1:B2": "=_xll.SCR_ALLOC(C1:C2,1)"}, protected=True) as book:
            assert book.rows("A1:B1") == [[5, CellError.NAME]]


class TestWholeColumnsAndRows:
    def test_they_give_what_their_filled_cells_give(self, open_book):
        with open_book({"H900": "=1"}) as book:
            book.ask("write", [("Sheet1", "B1", "Market"), ("Sheet1", "B2", "Life")])
            assert book.enter("A4", '=SCR_AGG(B:C;"BSCR")') == pytest.approx(xlsolv_udfs.SCR_AGG([[3, 4]], 0.25))
            book.ask("write", [("Sheet1", "A9", 5), ("Sheet1", "D9", 12)])
            assert book.enter("A4", "=SCR_AGG(9:9;0)") == 13
            assert book.enter("A4", "=COLUMNS(SCR_ALLOC(9:9;0))") == 4

    def test_only_they_are_cut_and_a_new_cell_counts(self, open_book):
        with open_book({"A1": "=ROWS(SCR_ALLOC(C:C,0))", "A2": "=ROWS(SCR_ALLOC(C1:C7,0))"}) as book:
            assert book.rows("A1:A2") == [[2], [7]]
            book.enter("C5", "12")
            assert book.rows("A1:A2") == [[5], [7]]


class TestCheckWorkbook:
    @pytest.fixture
    def open_book(self, calc, tmp_path):
        """In a window, so that it is the current workbook."""
        return lambda formulas, **options: calc.open(
            write_book(tmp_path / "book.xlsx", formulas, **options), Hidden=False
        )

    def test_it_lists_each_failure_and_warning_with_a_link(self, open_book, tmp_path):
        formulas = {
            "A1": '=NS_STRESS("2020-12-31",10,"up")',
            "A2": "=IFERROR(SCR_AGG(C1:C2,1.2),0)+SCR_AGG(C1:C2,0,)",
            "A3": '=SCR_AGG(C1:C2,SCR_CORR("QIS9"))',
            "A4": "=IF(C1>0,1,SCR_AGG(C1:C2,7))",
            "A5": "=SUM(SCR_ALLOC(C1:C2,0))+total",
            "A6": '=SCR_AGG(C1:C2,SCR_CORR("MARKET_UP"))&"SCR_AGG("',
            "E1:E2": "=SCR_ALLOC(C1:C2,-3)",
        }
        with open_book(formulas, names={"total": "=SCR_AGG(Sheet1!$C$1:$C$2,9)"}) as book:
            (summary, _, headings, *rows), links = book.ask("check")
            assert not book.ask("is_modified")
        assert summary[0] == "book.xlsx: 6 error(s) and 1 warning(s) in 7 formula(s) that call xlsolv."
        assert tuple(headings) == HEADINGS
        assert sorted(row[1:4] for row in rows[:-1]) == [
            ["A2", "SCR_AGG", "Error"],
            ["A3", "SCR_AGG", "Error"],
            ["A3", "SCR_CORR", "Error"],
            ["A6", "SCR_AGG", "Error"],
            ["E1", "SCR_ALLOC", "Error"],
            ["total", "SCR_AGG", "Error"],
        ]
        reasons = {(row[1], row[2]): row[4] for row in rows}
        assert reasons["A2", "SCR_AGG"] == all_functions()["SCR_AGG"].evaluate([[[3], [4]], 1.2]).reason
        assert "BSCR" in reasons["A3", "SCR_CORR"]
        warning = all_functions()["NS_STRESS"].evaluate(["2020-12-31", 10, "up"]).explanation
        assert rows[-1] == ["Sheet1", "A1", "NS_STRESS", "Warning", warning]
        assert (len(links), links[-1]) == (6, (tmp_path / "book.xlsx").as_uri() + "#$Sheet1.$A$1")

    def test_a_sound_workbook_gets_no_list(self, open_book):
        branch = "=IF(C1:C2>0,SCR_ALLOC(C1:C2,0),0)"
        with open_book({"A1": "=SCR_AGG(C1:C2,0,)", "B1:B2": "=SCR_ALLOC(C1:C2*2,0)", "D1:D2": branch}) as book:
            assert book.ask("check") == [[], []]

    def test_what_cannot_be_checked_is_listed(self, open_book):
        with open_book({"A1": "=SCR_AGG(C1:C2,2)", "B1:B2": "=SCR_ALLOC(C1:C2,0)"}, protected=True) as book:
            rows, _ = book.ask("check")
        assert [(row[1], row[4][:9]) for row in rows[3:]] == [("A1", "corr is 2"), ("B1", "This arra")]
