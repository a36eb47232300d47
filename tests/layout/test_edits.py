"""A small template, edited as a user would, and built again from the edited workbook."""

import datetime
import io

import numpy as np
import openpyxl
import pytest
from openpyxl.comments import Comment

from xlsolv.errors import XlsolvError, XlsolvWarning, warn
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.libreoffice.printing import Printable
from xlsolv.layout import DATE, TEXT, Choice, DataFile, Day, LayoutError, Number, Template, Text, find_template
from xlsolv.layout.templates import Built

CLAIMS = [[10, 1], [20, 2], [30, 3]]


def lay_out(book, data):
    if data:
        warn(f"{data.path} has a column that was left out.")
    sheet = book.sheet("Inputs", "x")
    sheet.heading("Lines")
    lines = sheet.table("Line", ["Motor", "Fire"], source="x")
    factors = lines.input("Factor", [2, 3], name="factors", unit="", example=True)
    sheet.heading("Settings")
    rate = sheet.input("Rate", 1, name="rate", unit="", source="x")
    sheet.input("Date", datetime.date(2026, 3, 31), name="day", unit="", source="x", rule=Day(), fmt=DATE)
    sheet.table("Risk", ["a", "b", "c"], source="x").correlations(np.eye(3), name="matrix")

    count = book.saved.height("claims") if book.saved else len(CLAIMS)
    table = book.sheet("Claims", "x").table("", count, spare=2, source="x")
    given = not book.saved or None
    table.input("Name", given and ["p", "q", "r"], name="who", unit="", rule=Text(False), fmt=TEXT, example=True)
    claims = table.input(["Paid", "Open"], given and CLAIMS, name="claims", unit="", rule=Number(0), example=True)
    table.input("Step", None, name="steps", unit="", rule=Choice(0, 1, blank=True))

    results = book.sheet("Results", "x")
    each = results.table("", count + 2).formula("Claim", f'IF({table.used},SUM({claims.row_i}),"")')
    results.formula("Total", f"SUM({each})*SUM({factors})*{rate}", name="total")
    results.formula("Claims", table.count, name="claim_count")


TEMPLATE = Template("small", "Small", "x", lay_out, "")


@pytest.fixture(scope="module")
def built():
    return TEMPLATE.build()


@pytest.fixture
def edited(built, tmp_path):
    """Each change is a defined name, the rows down and the columns across from its first cell, and a value."""

    def edit(*changes):
        book = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()))
        for name, down, across, value in changes:
            ref = built.book.names.refs[name]
            book[ref.sheet].cell(ref.top + 1 + down, ref.left + 1 + across).value = value
        book.save(tmp_path / "edited.xlsx")
        return Built(built.book, Workbook.open(tmp_path / "edited.xlsx"))

    return edit


@pytest.fixture
def rebuilt(edited, tmp_path):
    return lambda *changes: edited(*changes) and TEMPLATE.build(DataFile(tmp_path / "edited.xlsx"))


def claim(row, name, paid, unpaid):
    return ("who", row, 0, name), ("claims", row, 0, paid), ("claims", row, 1, unpaid)


def test_a_spare_row_counts_when_filled_even_after_an_empty_one(built, edited):
    assert (built.workbook.get("total"), built.workbook.get("claim_count")) == (330, 3)
    book = edited(*claim(4, "s", 30, 4)).workbook
    assert [book.get(name) for name in ("total", "claim_count", "checks_passed")] == [500, 4, True]


@pytest.mark.parametrize(
    ("change", "failed"),
    [
        (("steps", 3, 0, 0), ["Name (who)", "Claims (claims)"]),
        (("claims", 1, 1, None), ["Claims (claims)"]),
        (("claims", 1, 1, "n/a"), ["Claims (claims)"]),
        (("steps", 0, 0, 2), ["Step (steps)"]),
    ],
)
def test_a_row_in_use_must_be_complete_and_valid(edited, change, failed):
    book = edited(change)
    assert book.failed_checks() == failed
    assert f"{failed[0]} is incomplete or not valid" in book.workbook.get("Results!A3")


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (("claims", 5, 0, 99), "Claims, row 14: an entry under the table is not used"),
        (("claims", 300, 9, 99), "Claims, row 309: an entry under the table"),
        (("claims", 1, 4, "a note"), "Claims, row 10: an entry beside the table is not used"),
        (("factors", 2, 0, 5), "Inputs, row 12: an entry under the table"),
        (("factors", 0, -1, "Marine"), 'Inputs, "Lines": a label was changed'),
        (("rate", 0, 5, 1.1), 'Inputs, "Settings": a cell that is not an input was filled'),
        (("matrix", 0, 1, 0.5), "Inputs, rows 20 to 22: a formula was overwritten"),
        (("total", 0, 0, 330), "Results, rows 13 to 14: a formula was overwritten"),
    ],
)
def test_an_edit_that_no_formula_follows_fails_a_check_that_names_the_place(edited, change, finding):
    book = edited(change).workbook
    assert book.get("checks_passed") is False
    assert finding in book.get("Results!A3")


def test_a_formula_typed_in_an_input_is_no_fault_and_hides_none(edited):
    assert edited(("matrix", 1, 0, "=1/4")).failed_checks() == []
    assert edited(("matrix", 1, 0, "=1/4"), ("matrix", 0, 1, 0.5)).failed_checks() == [
        "Inputs to Results: no formula is overwritten"
    ]


def test_results_says_how_many_examples_remain(built, edited):
    assert built.workbook.get("Results!A4").startswith("All 8 example figures")
    some = edited(("factors", 0, 0, 7), *claim(0, "s", 11, None))
    assert some.workbook.get("Results!A4").startswith("5 of the 8 example figures remain")
    own = edited(("factors", 0, 0, 7), ("factors", 1, 0, 8), *(c for k in range(3) for c in claim(k, "s", 1, 9)))
    assert own.workbook.get("Results!A4") == ""


def test_examples_are_still_counted_after_sorting(edited):
    book = edited(*claim(0, "r", 30, 3), *claim(2, "p", 10, 1)).workbook
    assert book.get("Results!A4").startswith("All 8 example figures")


def test_the_examples_in_a_long_table_are_estimated_wherever_they_stand():
    rows = np.random.default_rng(1).lognormal(size=(1000, 2)).round(4)

    def long_table(book, data):
        table = book.sheet("Inputs", "x").table("", len(rows), source="x")
        table.input(["a", "b"], rows, name="rows", unit="", example=True)

    book = Template("t", "T", "x", long_table, "").build().workbook
    assert book.get("Inputs!A4").startswith("All 2,000 example")
    book.set("rows", np.vstack([rows[:400] + 1, rows[400:]])[::-1])
    assert book.get("Inputs!A4").startswith("About 1,200 of the 2,000 example")


def test_a_blank_workbook_keeps_the_settings_only():
    book = TEMPLATE.build(blank=True).workbook
    assert (book.get("factors"), book.get("claim_count"), book.get("rate")) == ([[None], [None]], 0, 1)
    assert "inputs are empty" in book.get("Results!A4")


def test_rows_typed_under_a_table_count_after_a_rebuild(rebuilt):
    new = rebuilt(*claim(5, "=s", 30, 4)[1:], ("who", 5, 0, "s"), ("matrix", 2, 1, 0.5), ("rate", 0, 0, 2))
    book = new.workbook
    assert [book.get(name) for name in ("total", "claim_count", "checks_passed")] == [1000, 4, True]
    assert (len(book.get("claims")), book.get("matrix")[1], book.get("day")) == (8, [0, 1, 0.5], 46112)


@pytest.mark.parametrize("total", [("Total", 60, 6), (None, "=SUM(B9:B13)", "=SUM(C9:C13)")])
def test_a_total_typed_under_a_table_is_not_taken_for_data(rebuilt, total):
    new = rebuilt(*claim(5, *total))
    assert (new.workbook.get("total"), new.workbook.get("checks_passed")) == (330, False)


def test_what_has_no_place_is_listed_until_it_is_cleared(rebuilt):
    new = rebuilt(
        ("factors", 2, -1, "Marine"),
        ("factors", 2, 0, 5),
        ("matrix", 0, 1, 0.5),
        ("claims", 0, 5, "see the ledger"),
        ("total", 0, 0, 999),
    )
    assert list(new.book.saved.left_over()) == [
        ("Inputs!A12", "Marine"),
        ("Inputs!B12, Marine", 5),
        ("Inputs!C21, a", 0.5),
        ("Claims!G9, p", "see the ledger"),
        ("Results!B13, Total", 999),
    ]
    assert new.workbook.get("total") == 330
    assert new.failed_checks() == ["Every entry of edited.xlsx is carried over"]
    entries = "'Not carried over'!B9:B13"
    assert new.workbook.get(entries)[1] == [5]
    new.workbook.set(entries, [None] * 5)
    assert new.workbook.get("checks_passed") is True


def test_sorted_rows_keep_their_figures(rebuilt):
    sorted_rows = [("factors", 0, -1, "Fire"), ("factors", 0, 0, 3), ("factors", 1, -1, "Motor"), ("factors", 1, 0, 2)]
    assert rebuilt(*sorted_rows).workbook.get("factors") == [[2], [3]]


def test_a_formula_in_an_input_is_carried_over_as_its_value_with_a_warning(rebuilt):
    with pytest.warns(XlsolvWarning, match=r"2 input cells .* such as =1\+1 in Inputs!B10") as given:
        assert rebuilt(("rate", 0, 0, "=1+2"), ("factors", 0, 0, "=1+1")).workbook.get("total") == 990
    assert len(given) == 1


def test_a_rebuild_warns_of_what_it_cannot_carry_over(built, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()))
    book.create_sheet("Mine")["A1"] = 1
    book["Inputs"]["B10"].comment = Comment("agreed with the board", "")
    book.defined_names["rate"].attr_text = "Inputs!#REF!"
    book.save(tmp_path / "edited.xlsx")
    with pytest.warns(XlsolvWarning):
        warnings = TEMPLATE.book(DataFile(tmp_path / "edited.xlsx")).warnings
    assert all(words in " ".join(warnings) for words in ('"Mine"', "comments", '"rate" were deleted'))


def test_a_warning_stays_in_the_workbook_through_a_rebuild(tmp_path):
    with pytest.warns(XlsolvWarning):
        first = TEMPLATE.build(DataFile(tmp_path / "claims.csv"))
    (tmp_path / "first.xlsx").write_bytes(first.workbook.to_bytes())
    for book in (first.workbook, TEMPLATE.build(DataFile(tmp_path / "first.xlsx")).workbook):
        assert "Read the warning" in book.get("Results!A3")
        assert ["claims.csv has a column that was left out."] in book.get("Checks!A1:A30")
    book.set("build_warnings", [None, None])
    assert book.get("Results!A3").endswith("checks pass.")


def test_the_workbook_of_another_template_is_refused(built, tmp_path):
    (tmp_path / "small.xlsx").write_bytes(built.workbook.to_bytes())
    with pytest.raises(XlsolvError, match="none of the inputs of qis3"):
        find_template("qis3").book(DataFile(tmp_path / "small.xlsx"))


def test_a_report_leaves_out_empty_spare_rows(built):
    printable = Printable(built.workbook.to_bytes(), "small.xlsx")
    printable.leave_out_unused(built.workbook)
    assert printable.report_sheets() == ["About", "Inputs", "Claims", "Results", "Checks"]
    sheet = openpyxl.load_workbook(io.BytesIO(printable.values_only(["Claims"])))["Claims"]
    assert [row for row, look in sheet.row_dimensions.items() if look.hidden] == [12, 13]


@pytest.mark.parametrize("is_wanted", [True, False])
def test_a_report_prints_a_sheet_only_while_its_condition_holds(is_wanted):
    def optional(book, data):
        sheet = book.sheet("Prior period", "x", report=True)
        sheet.print_while(sheet.formula("In use", f"1={int(is_wanted)}"))

    book = Template("t", "T", "x", optional, "").build().workbook
    printable = Printable(book.to_bytes(), "t.xlsx")
    printable.leave_out_unused(book)
    assert ("Prior period" in printable.report_sheets()) == is_wanted
    assert not any("print_while" in name for name in book.outputs)


def test_a_labelled_table_has_no_spare_rows():
    with pytest.raises(LayoutError, match="count of rows"):
        Template("t", "T", "x", lambda book, _: book.sheet("Inputs", "x").table("", ["a"], spare=1), "").book()
