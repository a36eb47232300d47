"""A frozen copy needs no add-in, and no change leaves a figure out of date."""

import io
from importlib.resources import files

import openpyxl
import pytest

from tests.headless.books import book_bytes, parts_of
from tests.headless.commands import run
from tests.templates.helpers import need_libreoffice
from xlsolv.errors import CollectWarnings, InputError
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.headless.freeze.freezing import FreezableWorkbook
from xlsolv.hosts.libreoffice.office import convert
from xlsolv.layout import all_templates
from xlsolv.sheet import CellError

NA = CellError.NA
CAPITALS = {"A1": [["market", 3], ["life", 4]], "C1": 0}


def frozen_bytes(cells, names=None, more=None):
    return FreezableWorkbook.from_bytes(book_bytes(cells, names, more), "book.xlsx").frozen().workbook.to_bytes()


def frozen(cells, names=None, more=None):
    copy = Workbook.from_bytes(frozen_bytes(cells, names, more))
    assert copy._engine.callers == []
    return copy


@pytest.mark.parametrize(
    ("cell", "value"), [("B1", 3.0001), ("B1", None), ("B1", "3 "), ("A1", "Market"), ("C1", None), ("B2", NA)]
)
def test_any_change_to_what_a_call_reads_gives_na_until_it_is_undone(cell, value):
    copy = frozen({**CAPITALS, "D1": "=SCR_AGG(A1:B2,C1)", "D2": "=D1*E1", "E1": 2})
    before = copy.get(f"S!{cell}")
    copy.set(f"S!{cell}", value)
    assert (copy.get("S!D1:D2"), copy.get("Frozen!B2")) == ([[NA], [NA]], "CHANGED")
    copy.set(f"S!{cell}", before)
    copy.set("S!E1", 3)
    assert (copy.get("S!D1:D2"), copy.get("Frozen!B2")) == ([[5], [15]], "unchanged")


@pytest.mark.parametrize(
    ("formula", "changed"),
    [
        ("=SCR_AGG(capitals,rho)", "B2"),
        ("=SCR_AGG(A:B,0)", "B50"),
        ("=SCR_AGG(A1:INDEX(B1:B9,2),0)", "A2"),
        ("=IFERROR(SCR_AGG(A1:B2,0),0)", "B1"),
        ("=SCR_AGG(B1:B2,half*C1)", "C1"),
        ("=LET(_xlpm.c,B1:B2,SCR_AGG(_xlpm.c,0))", "B1"),
    ],
)
def test_every_way_to_read_a_cell_is_watched(formula, changed):
    copy = frozen({**CAPITALS, "E1": formula}, {"capitals": "=S!$A$1:$B$2", "rho": "=0", "half": "=1/2"})
    assert copy.get("S!E1") == 5
    copy.set(f"S!{changed}", 0.5)
    assert copy.get("S!E1") is NA


def test_a_name_that_is_given_another_value_is_seen():
    copy = openpyxl.load_workbook(io.BytesIO(frozen_bytes({**CAPITALS, "D1": "=SCR_AGG(B1:B2,rho)"}, {"rho": "=0"})))
    copy.defined_names["rho"].value = "0.5"
    copy.save(edited := io.BytesIO())
    assert Workbook.from_bytes(edited.getvalue()).get("S!D1") is NA


@pytest.mark.parametrize("array", [{"D1:D2": "{=SCR_ALLOC(A1:B2,0)}"}, {"D1": "~=SCR_ALLOC(A1:B2,0)"}])
def test_every_cell_of_an_array_turns_to_na_and_so_do_the_calls_that_read_it(array):
    copy = frozen({**CAPITALS, **array, "E1": "=SCR_AGG(D1:D2,1)", "E2": "=D2+1"})
    assert copy.get("S!D1:E2") == [pytest.approx([1.8, 5]), pytest.approx([3.2, 4.2])]
    copy.set("S!B1", 1)
    assert copy.get("S!D1:E2") == [[NA, NA], [NA, NA]]


def test_the_columns_of_a_table_are_watched_and_its_formula_is_not_left_behind():
    def table(_, sheet):
        columns = [{"header": "c"}, {"header": "total", "formula": "=SCR_AGG(risks[@[c]],0)"}]
        sheet.add_table("A1:B3", {"name": "risks", "columns": columns, "data": [[3], [4]]})

    content = frozen_bytes({"D1": "=SCR_AGG(risks[c],0)"}, more=table)
    assert b"SCR_AGG" not in parts_of(content)["xl/tables/table1.xml"]
    copy = Workbook.from_bytes(content)
    copy.set("S!A3", 5)
    assert (copy.get("S!B2:B3"), copy.get("S!D1")) == ([[3], [NA]], NA)


def _highlight(_, sheet):
    sheet.conditional_format("B1:B2", {"type": "formula", "criteria": "=SCR_AGG(B1,0)>1"})


@pytest.mark.parametrize(
    ("cells", "names", "more", "message"),
    [
        ({"D1": "=SCR_AGG(OFFSET(B1,0,0,2),0)"}, None, None, "S!D1: The formula uses OFFSET"),
        ({"D1": "=SCR_AGG(moving,0)"}, {"moving": '=INDIRECT("S!B1:B2")'}, None, "S!D1: The formula uses INDIRECT"),
        ({"D1": "=SCR_AGG(B1:B2,0)*(TODAY()>0)"}, None, None, "S!D1: The formula uses TODAY"),
        ({"D1": "~=B1:B2", "E1": "~=SCR_AGG(ANCHORARRAY(D1),0)"}, None, None, "S!E1: .* spilled array at S!D1"),
        ({"D1": "=SCR_AGG(B1:B2,7)"}, None, None, "S!D1: #NUM!"),
        ({"D1": "=total"}, {"total": "=SCR_AGG(S!$B$1:$B$2,0)"}, None, 'The name "total" calls'),
        ({"D1": "=SCR_AGG(B1:B2,0)"}, None, _highlight, "S!B1:B2: The conditional format calls"),
        ({"D1": "=B1"}, None, None, "calls no xlsolv function"),
    ],
)
def test_what_cannot_be_frozen_safely_is_refused_by_cell(cells, names, more, message):
    with pytest.raises(InputError, match=message):
        frozen({**CAPITALS, **cells}, names, more)


def test_a_formula_that_would_hide_the_na_is_named():
    cells = {"D1": "=SCR_AGG(B1:B2,0)", "D2": "=D1*2", "D3": "=IFERROR(D2,0)", "D4": "=IFERROR(1/B1,0)"}
    with CollectWarnings() as warnings:
        frozen({**CAPITALS, **cells})
    assert [message.split(" can hide")[0] for message in warnings] == ["S!D3"]


def test_users_text_stays_text_and_a_sheet_named_frozen_is_left_alone():
    def label(_, sheet):
        sheet.write_string("A1", "=market")

    copy = frozen({**CAPITALS, "D1": "=SCR_AGG(A1:B2,0)", "Frozen!A1": "mine"}, more=label)
    assert (copy.get("S!D1"), copy.get("Frozen!A1"), copy.get("'Frozen 2'!B2")) == (5, "mine", "unchanged")


def test_the_command_never_replaces_the_original(tmp_path):
    (book := tmp_path / "book.xlsx").write_bytes(content := book_bytes({**CAPITALS, "D1": "=SCR_AGG(A1:B2,0)"}))
    assert run("freeze", book, "-o", book).exit_code == 2
    assert run("freeze", book).exit_code == 0
    assert (book.read_bytes(), Workbook.open(tmp_path / "book.frozen.xlsx").get("S!D1")) == (content, 5)


def in_libreoffice(content):
    """Every value as LibreOffice calculates it with no extension: openpyxl drops the stored ones."""
    openpyxl.load_workbook(io.BytesIO(content)).save(bare := io.BytesIO())
    return openpyxl.load_workbook(io.BytesIO(convert(bare.getvalue(), "xlsx")), data_only=True)


def test_in_libreoffice_a_small_change_gives_na_only_where_it_is_read():
    need_libreoffice()
    cells = {**CAPITALS, "D1:D2": "{=SCR_ALLOC(A1:B2,0)}", "E1": "=SCR_AGG(B1,0)", "F1": "=SCR_AGG(H:H,0)", "H1": 2}
    copy = openpyxl.load_workbook(io.BytesIO(frozen_bytes(cells)))
    copy["S"]["B2"], copy["S"]["H30"] = 4.0001, 1
    copy.save(edited := io.BytesIO())
    shown = in_libreoffice(edited.getvalue())["S"]
    assert [shown[cell].value for cell in ("D1", "D2", "E1", "F1")] == ["#N/A", "#N/A", 3, "#N/A"]


def test_a_frozen_backtest_gives_no_count_of_zero_when_a_curve_changes():
    copy = FreezableWorkbook.from_bytes((files("xlsolv_workbooks") / "dampener.xlsx").read_bytes()).frozen().workbook
    assert copy.get("dampener_down_breaches_common") == 86
    copy.set(str(copy.cells("curve_rates")[0]), 0.02)
    assert copy.get("dampener_down_breaches_common") is NA


def numbers_of(workbook):
    places = [*workbook._engine.places, *workbook._engine.arrays.anchors]
    return {place: value for place in places if type(value := workbook.value(*place)) is float}


@pytest.mark.parametrize("name", all_templates())
def test_a_frozen_template_works_without_the_extension_and_is_never_out_of_date(name):
    live = FreezableWorkbook.from_bytes((files("xlsolv_workbooks") / f"{name}.xlsx").read_bytes())
    copy = live.frozen().workbook
    content, expected = copy.to_bytes(), numbers_of(live)
    assert copy.get("checks_passed") is True
    assert "frozen copy" in copy.get("checks_summary")

    for cell in (cell for each in live.inputs for cell in live.cells(each)[:1] if type(live.constant(cell)) is float):
        for workbook in (copy, live):
            workbook.set(str(cell), live.constant(cell) * 0.98)
        if copy.get("Frozen!B2") == "CHANGED":
            break
    figures = {place: value for place, value in numbers_of(copy).items() if place.sheet not in ("Checks", "Frozen")}
    assert figures == pytest.approx({place: live.value(*place) for place in figures})
    assert copy.get("checks_summary").startswith("FROZEN COPY: an input has changed")

    need_libreoffice()
    shown = in_libreoffice(content)
    assert [cell for sheet in shown for row in sheet.iter_rows() for cell in row if cell.data_type == "e"] == []
    assert shown["Frozen"]["B2"].value == "unchanged"
    values = {place: shown[place.sheet].cell(*place[1:]).value for place in expected}
    values = {place: value for place, value in values.items() if type(value) in (int, float)}
    assert len(values) > len(expected) / 2
    assert values == pytest.approx({place: expected[place] for place in values}, rel=1e-7, abs=1e-7)
