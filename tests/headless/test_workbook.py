"""Setting and getting by name."""

import datetime
from itertools import count

import numpy as np
import pytest

from tests.headless.books import book, saved_values
from xlsolv.errors import DomainError, InputError, NotFoundError

QIS3 = {"A1": [18, 6, 2, 14, 13], "B1": '=SCR_AGG(capitals,"QIS3_MARKET")', "C1:C2": "{=A1:A2}", "My t!A1": 1}
NAMES = {
    "capitals": "=S!$A$1:$A$5",
    "total": "=S!$B$1",
    "second": "=S!$C$2",
    "level": "=0.995",
    "'My t'!own": "='My t'!$A$1",
}


@pytest.fixture
def workbook():
    return book(QIS3, NAMES, lambda _, sheet: sheet.print_area("A1:C5"))


def test_a_changed_input_reaches_the_result_and_the_file(workbook):
    assert workbook.get("total") == pytest.approx(35)
    workbook.set("S!A1", 30)
    assert workbook.value("s", 1, 2) == pytest.approx(44.5758, abs=1e-4)
    assert saved_values(workbook.to_bytes())["B1"].value == workbook.get("TOTAL")
    assert workbook.problems == []


@pytest.mark.parametrize(
    "values", [[1, 2, 3, 4, 5], [[1], [2], [3], [4], [5]], np.arange(1, 6), np.arange(1.0, 6)[None]]
)
def test_a_range_takes_rows_a_flat_list_or_an_array(workbook, values):
    workbook.set("capitals", values)
    assert workbook.get("capitals") == [[1], [2], [3], [4], [5]]


@pytest.mark.parametrize(
    ("value", "held"),
    [(np.int64(3), 3.0), (True, True), (None, None), ("=1+1", "=1+1"), (datetime.date(2020, 1, 1), 43831.0)],
)
def test_each_kind_of_value(workbook, value, held):
    workbook.set("own", value)
    assert repr(workbook.get("My t!A1")) == repr(held)


def test_names_are_outputs_if_they_hold_a_formula(workbook):
    assert (workbook.inputs, workbook.outputs) == (["capitals", "'My t'!own"], ["total", "second"])


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("total", 1, InputError, "S!B1 holds a formula"),
        ("second", 1, InputError, "S!C2 holds a formula"),
        ("level", 1, InputError, "does not refer to a cell"),
        ("capitals", [1, 2], InputError, "5 × 1 cells"),
        ("S!E1:G2", [[1, 2], [3, 4], [5, 6]], InputError, "2 × 3 cells"),
        ("S!A1", float("nan"), InputError, "give a number"),
        ("S!A1", "\udcff", InputError, "not characters"),
        ("S!A1", "x" * 40_000, DomainError, "the limit is 32,767"),
        ("S!XFD1048576", 1, DomainError, "the limit"),
        ("S!A1:Z1000000", 1, DomainError, "the limit"),
        ("capital", 1, NotFoundError, 'did you mean "capitals"'),
        ("A1", 1, NotFoundError, 'did you mean "S!A1"'),
        ("Input!A1", 1, NotFoundError, 'no sheet "Input"; it has "S" and "My t"'),
        ("", 1, NotFoundError, "no name"),
        ("1+1", 1, NotFoundError, "no name"),
    ],
    ids=count(),
)
def test_a_refused_change_leaves_the_workbook_as_it_was(workbook, name, value, error, message):
    with pytest.raises(error, match=message):
        workbook.set(name, value)
    assert workbook.get("total") == pytest.approx(35)


def test_only_what_depends_on_a_change_is_calculated_again(workbook, monkeypatch):
    workbook.calculate()
    monkeypatch.setattr("xlsolv.sheet.SheetFunction.evaluate", lambda *_, **__: pytest.fail("it was called again"))
    workbook.set("own", 2)
    assert workbook.get("total") == pytest.approx(35)
