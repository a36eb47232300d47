"""Every template gives the same in LibreOffice as in `xlsolv calc`, cell by cell, and takes a user's edits.

The tests of a template share one open document, and the last three leave it changed: recalculating is slow.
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


def stored_values(workbook):
    """The value in the file of each cell, by sheet and address."""
    return {
        (sheet.title, cell.coordinate): _plain(cell)
        for sheet in openpyxl.load_workbook(io.BytesIO(workbook), data_only=True)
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


def write(book, cells):
    """As one paste, so that the simulations run once."""
    typed = {ref: to_excel(value) if isinstance(value, datetime.date) else value for ref, value in cells.items()}
    book.ask("write", [(ref.sheet, address(ref), "" if value is None else value) for ref, value in typed.items()])


def check_line(book):
    return book.value("A3", "Results")


class LastRecord:
    """The last row in use of the longest input table; without tables, the line of the last example."""

    def __init__(self, layout):
        filled = [each for each in layout.names.inputs if any(isinstance(value, (int, float)) for value in each.values)]
        table = max((each.table for each in filled if each.table), key=lambda table: len(table.labels), default=None)
        inputs = table.inputs if table else [each.ref for each in filled if each.is_example][-1:]
        self.sheet, cells = inputs[0].sheet, layout.names.grids[inputs[0].sheet].cells
        self.row = max(row for ref in inputs for row, column in ref.cells() if cells[row, column].value is not None)
        self.values = {j: cells[self.row, j].value for ref in inputs for j in range(ref.left, ref.left + ref.width)}
        self.has_spare_row = bool(table and table.has_spare_rows)
        self.first_free_row = next(row for row in count(self.row) if not any((row, j) in cells for j in self.values))

    def in_row(self, row):
        return {Ref(self.sheet, row, column): value for column, value in self.values.items()}


@pytest.fixture(scope="module", params=all_templates())
def name(request):
    return request.param


@pytest.fixture(scope="module")
def opened(name, calc, tmp_path_factory):
    path = tmp_path_factory.mktemp(name) / "book.xlsx"
    path.write_bytes(shipped_content(name))
    with calc.open(path) as book:
        book.ask("recalculate")
        yield book


def test_recalculates_to_its_stored_values(name, opened):
    assert_shows(opened, stored_values(shipped_content(name)))


def test_a_row_typed_under_the_inputs_fails_a_check(name, opened):
    record = LastRecord(shipped(name).book)
    cells = record.in_row(record.first_free_row)
    write(opened, cells)
    line = check_line(opened)
    write(opened, dict.fromkeys(cells))
    assert re.match(rf"CHECKS FAIL: 1 of \d+\. {record.sheet}\b", line)
    assert check_line(opened).startswith("All ")


def test_a_value_pasted_over_a_formula_fails_a_check(name, opened):
    grid = shipped(name).book.names.grids["Results"]
    (row, column), cell = next(item for item in grid.cells.items() if item[1].style.role == "tile" and item[1].formula)
    ref = Ref("Results", row, column)
    write(opened, {ref: opened.value(address(ref), "Results")})
    line = check_line(opened)
    opened.enter(address(ref), cell.formula.replace("!", ".").replace(",", ";"), "Results")
    assert f"Results, row {row + 1}: a formula was overwritten" in line
    assert check_line(opened).startswith("All ")


def test_an_appended_row_and_pasted_inputs_count_as_they_do_in_calc(name, opened):
    headless, record = shipped_copy(name), LastRecord(shipped(name).book)
    appended = record.in_row(record.row + 1) if record.has_spare_row else {}
    pasted = {Ref(given.ref.sheet, *place): value for given, place, value in changed_inputs(headless.book)}
    for cells in filter(None, [appended, pasted]):
        before = [headless.values(each.ref) for each in headless.book.headlines]
        for ref, value in cells.items():
            headless.workbook.set(ref.address(), value)
        has_moved = before != [headless.values(each.ref) for each in headless.book.headlines]
        assert has_moved or headless.workbook.get("checks_passed") is False
    write(opened, appended | pasted)
    assert_shows(opened, stored_values(headless.workbook.to_bytes()))


def test_an_inserted_row_fails_a_check_and_survives_a_rebuild(name, opened, tmp_path):
    record = LastRecord(shipped(name).book)
    cells = record.in_row(record.row)
    marked = next(ref for ref, value in reversed(cells.items()) if isinstance(value, (int, float)))
    cells[marked] = round(cells[marked] + 0.00012345, 10)
    opened.ask("insert_row", record.sheet, record.row)
    write(opened, cells)
    line = check_line(opened)
    opened.ask("save", (tmp_path / "edited.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    opened.ask("delete_row", record.sheet, record.row)
    assert re.match(rf"CHECKS FAIL: \d+ of \d+\. {record.sheet}\b", line)

    with CollectWarnings():
        new = all_templates()[name].book(DataFile(tmp_path / "edited.xlsx"))
    left_over = dict(new.saved.left_over())
    assert all(re.match(rf"{record.sheet}![A-Z]+{record.row + 1}\b", place) for place in left_over)
    assert cells[marked] in [*(value for each in new.names.inputs for value in each.values), *left_over.values()]


def test_with_the_examples_cleared_no_figure_stands(name, opened):
    layout = shipped(name).book
    for ref in joined(ref for each in layout.names.inputs if each.is_example for ref in each.typed):
        opened.ask("paste", ref.sheet, address(ref), [[""] * ref.width] * ref.height)
    assert "inputs are empty" in opened.value("A4", "Results")
    headline = layout.headlines[0].ref
    assert check_line(opened).startswith("CHECKS FAIL") or opened.value(address(headline), headline.sheet) == 0
