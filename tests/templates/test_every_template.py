"""What every template must pass."""

import datetime
import io
import math
import re
import zipfile

import openpyxl
import pytest

from tests.needs import PROJECT
from tests.templates.helpers import need_libreoffice, shipped, shipped_content
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.libreoffice.office import convert
from xlsolv.layout import Choice, Number, Text, all_templates
from xlsolv.layout.checks import FAIL, MATCH, MISPRINT, NO_ADDIN, NOT_REPRODUCIBLE, PASS, SKIPPED
from xlsolv.layout.templates import Built
from xlsolv.layout.writer import write_book
from xlsolv.sheet import CellError, all_functions

REBUILD = "is stale; run python scripts/build_workbooks.py {}"
NUMBER = re.compile(r"(?<![A-Za-z_$\d])(\d+\.?\d*(?:[Ee][-+]?\d+)?)")


@pytest.fixture(scope="module", params=all_templates())
def name(request):
    return request.param


@pytest.fixture(scope="module")
def built(name):
    return shipped(name)


@pytest.fixture(scope="module")
def content(name):
    return shipped_content(name)


@pytest.fixture(scope="module")
def formulas(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {part: package.read(part).decode() for part in package.namelist()}


def rewritten(built, content, change):
    """The template with `change` made to the XML of its sheets."""
    changed = io.BytesIO()
    with zipfile.ZipFile(changed, "w") as package:
        for part, xml in parts(content).items():
            package.writestr(part, change(part, xml) if part.startswith("xl/worksheets/sheet") else xml)
    return Built(built.book, Workbook.from_bytes(changed.getvalue()))


def test_the_committed_workbook_is_current(name, content):
    fresh, committed = parts(content), parts((PROJECT / "workbooks" / f"{name}.xlsx").read_bytes())
    assert fresh.keys() == committed.keys(), REBUILD.format(name)
    for part in (part for part in fresh if fresh[part] != committed[part]):
        ours, theirs = NUMBER.split(fresh[part]), NUMBER.split(committed[part])
        assert len(ours) == len(theirs), f"{part} {REBUILD.format(name)}"
        for k in range(1, len(ours), 2):
            # Fits and sums differ in their last digits from one machine to the next.
            a, b = (float(x[k]) * (-1 if x[k - 1].endswith("-") else 1) for x in (ours, theirs))
            is_same = ours[k - 1].rstrip("-") == theirs[k - 1].rstrip("-") and math.isclose(
                a, b, rel_tol=1e-5, abs_tol=1e-6
            )
            assert is_same, f"{part} {REBUILD.format(name)}: {ours[k - 1][-80:]}{ours[k]}"
        assert ours[-1] == theirs[-1], f"{part} {REBUILD.format(name)}"


def test_no_cell_is_in_error_and_the_checks_pass(built):
    assert built.workbook.problems == []
    for sheet in built.book.sheets:
        for (row, column), cell in sheet.grid.cells.items():
            value = built.workbook.value(sheet.grid.name, row + 1, column + 1)
            assert not isinstance(value, CellError), (sheet.grid.name, row + 1, column + 1)
            assert value is not None or not cell.formula, (sheet.grid.name, cell.formula)
    assert built.failed_checks() == []
    assert {status for _, status in built.check_rows()} <= {PASS, MATCH, MISPRINT, NOT_REPRODUCIBLE, SKIPPED}
    assert built.workbook.get("checks_passed") is True
    assert built.workbook.get("checks_summary").startswith("All ")


def test_the_stored_values_are_real(built, content):
    stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    assert built.book.headlines
    for headline in built.book.headlines:
        value = stored[headline.ref.sheet].cell(headline.ref.top + 1, headline.ref.left + 1).value
        assert [value] == pytest.approx(built.values(headline.ref))
    charts = [xml for part, xml in parts(content).items() if part.startswith("xl/charts/chart")]
    assert charts
    for xml in charts:
        points = re.findall(r"<c:v>([^<]*)</c:v>", "".join(re.findall(r"<c:(?:val|yVal)>.*?</c:(?:val|yVal)>", xml)))
        assert any(map(float, points))
        assert "<c:v>?</c:v>" not in xml


def test_the_sheets_run_from_about_to_checks(formulas):
    names = formulas.sheetnames
    assert names[:2] == ["About", "Inputs"]
    results = next(k for k, name in enumerate(names) if name.startswith("Results"))
    assert names[-1] == "Checks"
    for sheet in formulas:
        assert sheet.sheet_state == "visible"
        assert not sheet.merged_cells.ranges
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight == 0
        assert sheet["A3"].value.text == "=checks_summary"
    assert all(formulas[name].print_area for name in names[results:])


def test_inputs_are_the_only_constants_and_are_named_sourced_and_validated(built, formulas):
    for sheet in built.book.sheets:
        for cell in sheet.grid.cells.values():
            if isinstance(cell.value, (int, float, datetime.date)):
                assert cell.style.role in ("input", "fixed", "header")
    assert built.book.names.inputs
    for given in built.book.names.inputs:
        assert given.source
        assert given.ref.name in formulas.defined_names
        sheet = formulas[given.ref.sheet]
        last = sheet.cell(*(index + 1 for index in given.typed[-1].cells()[-1]))
        assert any(last.coordinate in rule.sqref for rule in sheet.data_validations.dataValidation)
        assert last.fill.fgColor.rgb == "FFFFF8DC"


def test_the_formulas_are_plain(content):
    for part, xml in parts(content).items():
        assert "vba" not in part.lower()
        assert "metadata" not in part  # the mark of a spilling formula
        for formula in re.findall(r"<f[ >].*?</f>", xml):
            assert not re.search(r"OFFSET\(|INDIRECT\(|ANCHORARRAY|_xll\.|_xludf\.|[\x02\x03]", formula)


def test_the_checks_fail_when_a_result_is_overtyped(built, content):
    assert built.book.checks.agreements
    sheets = [sheet.grid.name for sheet in built.book.sheets]
    agreement = next(row for row in built.book.checks.agreements if len(row.first) == 1)
    ref, (value,) = agreement.first, built.values(agreement.first)
    address = ref.address().split("!")[1].replace("$", "")

    def overtype(part, xml):
        if not part.endswith(f"sheet{sheets.index(ref.sheet) + 1}.xml"):
            return xml
        return re.sub(rf'(<c r="{address}"[^>]*>).*?</c>', rf"\1<v>{2 * abs(value) + 1}</v></c>", xml)

    broken = rewritten(built, content, overtype)
    assert agreement.label in broken.failed_checks()
    assert broken.workbook.get("checks_passed") is False
    assert broken.workbook.get("checks_summary").startswith("CHECKS FAIL")


def test_without_the_add_in_a_banner_shows_and_nothing_fails(built, content):
    calls = re.compile(rf"\b({'|'.join(all_functions())})\(")
    bare = rewritten(built, content, lambda _, xml: calls.sub(r"CHOOSE(#NAME?,", xml))
    statuses = [status for _, status in bare.check_rows()]
    assert NO_ADDIN in statuses
    assert FAIL not in statuses
    assert bare.workbook.get("checks_passed") is False
    assert "add-in is not loaded" in bare.workbook.get("Inputs!A4")


def test_text_pasted_over_a_number_fails_the_checks(built, content):
    given = next(each for each in built.book.names.inputs if isinstance(each.rule, Number))
    changed = Built(built.book, Workbook.from_bytes(content))
    changed.workbook.set(given.typed[0][0, 0].address(), "n/a")
    assert f"{given.label} ({given.ref.name})" in changed.failed_checks()
    assert changed.workbook.get("checks_passed") is False


def other_value(given, value):
    if isinstance(given.rule, Choice):
        return next(option for option in given.rule.options if option != value)
    step = 1 if not isinstance(given.rule, Number) or given.rule.whole else abs(value or 1) / 1000
    high = getattr(given.rule, "high", None)
    return (value or 0) + (-step if high is not None and (value or 0) + step > high else step)


def test_comparisons_are_skipped_when_an_input_changes(built, content):
    comparisons = built.book.checks.comparisons
    assert comparisons
    status = built.book.comparisons[:, -1]
    changed = Built(built.book, Workbook.from_bytes(content))
    # One input for each distinct set of dependencies, which keeps this quick on the large templates.
    watched = {(row.depends_on or [None])[0] for row in comparisons if row.depends_on is None or row.depends_on}
    inputs = [each for each in built.book.names.inputs if not isinstance(each.rule, Text)]
    for ref in sorted(watched, key=str)[:3]:
        given = next(each for each in inputs if ref in (None, each.ref))
        cell = given.typed[-1][-1, -1]
        (value,) = changed.values(cell)
        changed.workbook.set(cell.address(), other_value(given, value))
        for row, now in zip(comparisons, changed.values(status), strict=True):
            if row.depends_on is None or given.ref in row.depends_on:
                assert now == SKIPPED, (given.label, row.label)
        changed.workbook.set(cell.address(), value)
    assert changed.values(status) == built.values(status)


def test_opened_in_libreoffice_without_the_add_in_no_stored_pass_remains(content):
    need_libreoffice()
    opened = openpyxl.load_workbook(io.BytesIO(convert(content, "xlsx")), data_only=True, read_only=True)
    assert "add-in is not loaded" in opened["Results"]["A4"].value
    assert opened["Results"]["A3"].value.startswith("Checks incomplete")


def test_libreoffice_without_the_add_in_agrees_on_the_native_formulas(built):
    need_libreoffice()
    # With no stored values, LibreOffice has to calculate.
    blank = io.BytesIO()
    with zipfile.ZipFile(blank, "w") as package:
        for part, xml in parts(write_book(built.book)).items():
            package.writestr(part, xml.replace("</f><v>0</v>", "</f><v></v>"))
    theirs = openpyxl.load_workbook(io.BytesIO(convert(blank.getvalue(), "xlsx")), data_only=True)
    assert "add-in is not loaded" in theirs["Inputs"]["A4"].value
    assert theirs["Inputs"]["A3"].value.startswith("Checks incomplete")
    compared = 0
    for sheet in built.book.sheets[1:-1]:
        for (row, column), cell in sheet.grid.cells.items():
            ours = built.workbook.value(sheet.grid.name, row + 1, column + 1)
            value = theirs[sheet.grid.name].cell(row + 1, column + 1).value
            # A missing function gives #NAME?, which a template may turn into #N/A or a word.
            if cell.style.role != "function":
                assert value not in ("#VALUE!", "#DIV/0!", "#NUM!", "#REF!"), (sheet.grid.name, cell.formula)
            if cell.formula and isinstance(ours, float) and isinstance(value, (int, float)):
                assert value == pytest.approx(ours, rel=1e-7, abs=1e-9), (sheet.grid.name, cell.formula)
                compared += 1
    assert compared > 50
