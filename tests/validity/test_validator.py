"""The validator finds each kind of fault, and none in files that Excel saved."""

import io
import zipfile

import pytest
import xlsxwriter

from tests.validity import faults_for_excel
from xlsolv.hosts.excel.addin import addin_bytes
from xlsolv.hosts.excel.launch import Launch

SHEET, BOOK, CHART = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/charts/chart1.xml"


@pytest.fixture(scope="module")
def sound():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_column("A1", [1.5, 2.5, 3.5, "text"])
        sheet.write_formula("B1", '=_xlfn.NORM.S.INV(0.5)&"a"', None, "0a")
        sheet.write_array_formula("C1:C2", "=A1:A2", None, 1.5)
        sheet.write_formula("C3", "=A3", None, 3.5)
        sheet.data_validation("A1", {"validate": "decimal", "criteria": ">", "value": 0, "input_title": "Amount"})
        book.define_name("amount", "=Data!$A$1")
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Data!$A$1:$A$3"})
        sheet.insert_chart("E1", chart)
    return content.getvalue()


def changed(content, part, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(result, "w") as after:
        assert old.encode() in before.read(part)
        for name in before.namelist():
            xml = before.read(name)
            after.writestr(name, xml.replace(old.encode(), new.encode(), 1) if name == part else xml)
    return result.getvalue()


def test_a_sound_workbook_has_no_fault(sound):
    assert faults_for_excel(sound) == []


@pytest.mark.parametrize(
    ("part", "old", "new", "fault"),
    [
        (CHART, "<c:val>", '<c:marker><c:symbol val="none"/></c:marker><c:val>', "marker"),
        (SHEET, '<c r="A3">', '<c r="A3" t="x">', "'x'"),
        (SHEET, "<v>3.5</v>", "<v>nan</v>", "A3 holds 'nan'"),
        (SHEET, '<c r="A3"><v>3.5', '<c r="A3" t="e"><v>#SPILL!', "A3 holds '#SPILL!'"),
        (SHEET, 't="s"><v>0', 't="s"><v>1', "A4 holds '1'"),
        (SHEET, '<c r="A3">', '<c r="A3" s="9">', "a style or metadata that is not there"),
        (SHEET, '<c r="A3">', '<c r="D3">', "C3 is out of order"),
        (SHEET, "_xlfn.", "", "NORM.S.INV lacks the prefix"),
        (SHEET, '"a"', f'"{"a" * 256}"', "over 255 characters"),
        (SHEET, "<f>A3", "<f>SUM(A3", "stray"),
        (SHEET, 'ref="C1:C2"', 'ref="C1:C3"', "does not have C1:C3 to itself"),
        (SHEET, "Amount", "A" * 33, "promptTitle"),
        (SHEET, "</row>", "", "mismatch"),
        (BOOK, 'name="amount"', 'name="SCR1"', "cannot be a defined name"),
        (BOOK, 'name="Data"', 'name="a/b"', "cannot name a sheet"),
    ],
    ids=lambda text: text[:20],
)
def test_each_fault_is_found(sound, part, old, new, fault):
    assert fault in "\n".join(faults_for_excel(changed(sound, part, old, new)))


@pytest.mark.parametrize(
    ("part", "old", "new", "fault"),
    [
        ("_rels/.rels", "2006/relationships/ui", "2007/relationships/ui", "does not go with the ribbon's namespace"),
        ("customUI/customUI.xml", 'size="large"', 'size="huge"', "huge"),
        ("customUI/customUI.xml", "onAction=", "onClick=", "onClick"),
        ("customUI/customUI.xml", 'label="Relink"', 'label=""', "label has 0 characters"),
    ],
)
def test_each_fault_of_a_ribbon_is_found(tmp_path, part, old, new, fault):
    (tmp_path / "x.xlam").write_bytes(changed(addin_bytes(Launch()), part, old, new))
    assert fault in "\n".join(faults_for_excel(tmp_path / "x.xlam"))


def test_files_that_excel_saved_have_no_fault(shared_data):
    saved = sorted(path for path in (shared_data / "excel_saved").rglob("*.xlsx") if path.stat().st_size < 30_000)
    assert len(saved) > 100
    assert [(path.name, fault) for path in saved[::10] for fault in faults_for_excel(path)] == []
