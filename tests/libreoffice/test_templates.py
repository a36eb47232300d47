"""Every template gives the same in LibreOffice as in `xlsolv calc`, cell by cell, and takes a user's edits.

The tests of a template share one open document. Each undoes its edit, but for the last two.
"""

import datetime
import io
import re
from itertools import count

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from tests.libreoffice.agreement import agree
from tests.templates.helpers import changed_inputs, shipped, shipped_content, shipped_copy
from xlsolv.errors import CollectWarnings
from xlsolv.layout import DataFile, Ref, all_templates
from xlsolv.layout.refs import joined
from xlsolv.sheet import CellError


def stored_values(workbook, sheets=None):
    """The value in the file of each cell, by sheet and address."""
    return {
        (sheet.title, cell.coordinate): _plain(cell)
        for sheet in openpyxl.load_workbook(io.BytesIO(workbook), data_only=True)
        if sheets is None or sheet.title in sheets
        for row in sheet.iter_rows(min_row=1, min_col=1)
        for cell in row
    }


def _plain(cell):
    if cell.data_type == "e":
        return CellError(cell.value)
    return to_excel(cell.value) if isinstance(cell.value, (datetime.date, datetime.time)) else cell.value


def assert_shows(book, expected):
    corners = dict(expected.keys())  # the last address of each sheet
    shown = {
        (sheet, f"{get_column_letter(j)}{i}"): value
        for sheet, corner in corners.items()
        for i, row in enumerate(book.rows(f"A1:{corner}", sheet), 1)
        for j, value in enumerate(row, 1)
    }
    # The hosts add in different orders, and a check's cell is a difference of nearly equal figures.
    wrong = [place for place, value in expected.items() if not agree(value, shown[place], relative=1e-9, absolute=1e-8)]
    assert not wrong, "\n".join(f"{at}: expected {expected[at]!r}, LibreOffice {shown[at]!r}" for at in wrong[:30])


def address(ref):
    return ref.address().rpartition("!")[2].replace("$", "")


def paste(book, ref, rows):
    cells = [[to_excel(v) if isinstance(v, datetime.date) else "" if v is None else v for v in row] for row in rows]
    book.ask("paste", ref.sheet, address(ref), cells)


def check_line(book):
    return book.value("A3", "Results")


def last_record(layout):
    """The last row in use of the longest input table, and its values. Without tables, the last example's line."""
    tables = [each.table for each in layout.names.inputs if each.table and any(v is not None for v in each.values)]
    if tables:
        table = max(tables, key=lambda table: table.labels.height)
        rows, inputs = table.labels.through(table.inputs[-1]), table.inputs
    else:
        inputs = [[each.ref for each in layout.names.inputs if each.is_example and each.values[0]][-1]]
        table, rows = None, inputs[0].with_labels
    cells = layout.names.grids[rows.sheet].cells
    last = max(row for ref in inputs for row, column in ref.cells() if cells[row, column].value is not None)
    return (
        table,
        inputs,
        last,
        {j: cells[last, j].value for ref in inputs for j in range(ref.left, ref.left + ref.width)},
    )


def type_record(book, sheet, row, record):
    for column, value in record.items():
        paste(book, Ref(sheet, row, column), [[value]])


@pytest.fixture(scope="module", params=all_templates())
def name(request):
    return request.param


@pytest.fixture(scope="module")
def opened(name, calc, tmp_path_factory):
    """One document for all the tests of a template, as opening it is the slow part."""
    path = tmp_path_factory.mktemp(name) / "book.xlsx"
    path.write_bytes(shipped_content(name))
    with calc.open(path) as book:
        book.ask("recalculate")
        yield book


def test_recalculates_to_its_stored_values(name, opened):
    assert_shows(opened, stored_values(shipped_content(name)))


def test_an_appended_row_counts_or_fails_a_check(name, opened):
    built = shipped_copy(name)
    table, inputs, last, record = last_record(built.book)
    sheet, is_spare = inputs[0].sheet, table and last + 1 < table.labels.top + table.labels.height
    if not is_spare:
        # Under a single input there may be the next one; then the row goes under all of them.
        filled = built.book.names.grids[sheet].cells
        last = next(row for row in count(last) if not any((row + 1, column) in filled for column in record))
    type_record(opened, sheet, last + 1, record)
    try:
        if is_spare:
            for column, value in record.items():
                built.workbook.set(Ref(sheet, last + 1, column).address(), value)
            assert_shows(opened, stored_values(built.workbook.to_bytes(), ["Results"]))
            figures = [(built.values(each.ref), shipped(name).values(each.ref)) for each in built.book.headlines]
            assert any(now != before for now, before in figures) or check_line(opened).startswith("CHECKS FAIL")
        else:
            assert check_line(opened).startswith("CHECKS FAIL")
            assert f". {sheet}, " in check_line(opened)
    finally:
        type_record(opened, sheet, last + 1, dict.fromkeys(record))
    assert check_line(opened).startswith("All ")


def test_an_inserted_row_fails_a_check_and_survives_a_rebuild(name, opened, tmp_path):
    layout = shipped(name).book
    _, inputs, last, record = last_record(layout)
    sheet = inputs[0].sheet
    marked = next(j for j, value in reversed(record.items()) if isinstance(value, (int, float)))
    record[marked] = round(record[marked] + 0.00012345, 10)
    opened.ask("insert_row", sheet, last)
    try:
        type_record(opened, sheet, last, record)
        assert check_line(opened).startswith("CHECKS FAIL")
        assert f". {sheet}" in check_line(opened)
        opened.ask("save", (tmp_path / "edited.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    finally:
        opened.ask("delete_row", sheet, last)
    assert check_line(opened).startswith("All ")

    with CollectWarnings():
        new = all_templates()[name].book(DataFile(tmp_path / "edited.xlsx"))
    left_over = list(new.saved.left_over())
    assert all(re.match(rf"{sheet}![A-Z]+{last + 1}\b", place) for place, _ in left_over)
    kept = [value for each in new.names.inputs for value in each.values] + [value for _, value in left_over]
    assert record[marked] in kept
    assert len(new.names.inputs) >= len(layout.names.inputs)


def test_values_pasted_over_formulas_fail_a_check(name, opened):
    grid = shipped(name).book.names.grids["Results"]
    (row, column), cell = next(item for item in grid.cells.items() if item[1].style.role == "tile" and item[1].formula)
    ref = Ref("Results", row, column)
    paste(opened, ref, opened.rows(address(ref), "Results"))
    try:
        assert f"Results, row {row + 1}: a formula was overwritten" in check_line(opened)
    finally:
        opened.enter(address(ref), cell.formula.replace("!", ".").replace(",", ";"), "Results")
    assert check_line(opened).startswith("All ")


def test_values_pasted_over_the_inputs_give_the_figures_of_calc(name, opened):
    headless = shipped_copy(name)
    changes = []
    for given, place, value in changed_inputs(headless.book):
        ref = Ref(given.ref.sheet, *place)
        headless.workbook.set(ref.address(), value)
        changes.append((ref.sheet, address(ref), to_excel(value) if isinstance(value, datetime.date) else value))
    assert any(headless.values(each.ref) != shipped(name).values(each.ref) for each in headless.book.headlines)
    opened.ask("write", changes)
    assert_shows(opened, stored_values(headless.workbook.to_bytes()))
    assert "example figures" in opened.value("A4", "Results")


def test_with_the_examples_cleared_no_figure_stands(name, opened):
    layout = shipped(name).book
    for ref in joined(ref for each in layout.names.inputs if each.is_example for ref in each.typed):
        paste(opened, ref, [[None] * ref.width] * ref.height)
    assert "inputs are empty" in opened.value("A4", "Results")
    figures = [opened.value(address(each.ref), each.ref.sheet) for each in layout.headlines]
    assert check_line(opened).startswith("CHECKS FAIL") or not any(isinstance(f, float) and f for f in figures)
