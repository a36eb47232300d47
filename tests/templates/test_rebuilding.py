"""Every template is built again from its own workbooks without losing an input, and can be built blank."""

from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from tests.needs import PROJECT
from tests.templates.helpers import changed_inputs, shipped
from tests.validity import assert_valid_for_excel
from xlsolv.errors import XlsolvError
from xlsolv.hosts.headless import Workbook
from xlsolv.layout import DataFile, all_templates, find_template
from xlsolv.layout.writer import write_book

RELEASED = sorted((PROJECT / "tests" / "compatibility" / "releases").glob("*/*.xlsx"))
TEMPLATES = all_templates()


def typed_values(book):
    """The filled cells of each input, by their place in it."""
    found = {}
    for given in book.names.inputs:
        typed = {place for ref in given.typed for place in ref.cells()}
        for (row, column), value in zip(given.ref.cells(), given.values, strict=True):
            if value is not None and (row, column) in typed:
                found[given.ref.name, row - given.ref.top, column - given.ref.left] = value
    return found


def as_stored(value):
    """A file keeps 16 digits, and a date with a time."""
    return pytest.approx(value, rel=1e-14) if isinstance(value, float) else getattr(value, "date", lambda: value)()


@pytest.mark.parametrize("name", TEMPLATES)
def test_an_edited_workbook_keeps_every_input_and_every_name(name, tmp_path):
    old = TEMPLATES[name].book()
    expected = typed_values(old)
    for given, (row, column), value in changed_inputs(old):
        cells = old.names.grids[given.ref.sheet].cells
        cells[row, column] = replace(cells[row, column], value=value)
        expected[given.ref.name, row - given.ref.top, column - given.ref.left] = value
    (tmp_path / "edited.xlsx").write_bytes(write_book(old))
    new = TEMPLATES[name].book(DataFile(tmp_path / "edited.xlsx"))
    assert typed_values(new) == {place: as_stored(value) for place, value in expected.items()}
    assert list(new.saved.left_over()) == []
    assert set(old.names.refs) <= set(new.names.refs)


@pytest.mark.parametrize("path", [path for path in RELEASED if path.stem in TEMPLATES], ids=lambda path: path.stem)
def test_a_released_workbook_keeps_every_input(path):
    new = TEMPLATES[path.stem].book(DataFile(path))
    old, values = openpyxl.load_workbook(path, read_only=True), typed_values(new)
    yellow, rows_of = {}, cache(lambda sheet: list(old[sheet].iter_rows(min_row=1, min_col=1)))
    for name, defined in old.defined_names.items():
        if name in {given.ref.name for given in new.names.inputs}:
            sheet, address = next(defined.destinations)
            left, top, right, bottom = range_boundaries(address)
            for i, row in enumerate(rows_of(sheet)[top - 1 : bottom]):
                filled = [(j, cell) for j, cell in enumerate(row[left - 1 : right]) if cell.value is not None]
                yellow |= {(name, i, j): cell.value for j, cell in filled if cell.fill.fgColor.rgb == "FFFFF8DC"}
    old.close()
    assert yellow
    assert {place: values.get(place) for place in yellow} == {place: as_stored(v) for place, v in yellow.items()}
    assert list(new.saved.left_over()) == []


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_blank_workbook_has_no_examples(name):
    assert shipped(name).workbook.get("Results!A4").startswith("All ")
    blank = TEMPLATES[name].book(blank=True)
    examples = {given.ref.name for given in shipped(name).book.names.inputs if given.is_example}
    assert not examples & {input_name for input_name, _, _ in typed_values(blank)}
    calculated = Workbook.from_bytes(write_book(blank))
    assert "inputs are empty" in calculated.get("Results!A4")
    assert_valid_for_excel(calculated.to_bytes())


def test_the_workbook_of_another_template_is_refused_with_the_right_command():
    with pytest.raises(XlsolvError, match="run xlsolv new lognormal --data"):
        find_template("qis3").book(DataFile(next(path for path in RELEASED if path.stem == "lognormal")))
