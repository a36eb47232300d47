"""`xlsolv calc` and its audit record."""

import hashlib
import json
from pathlib import Path

import pytest

import xlsolv
from tests.headless.books import book_bytes, parts_of, saved_values
from tests.headless.commands import run

CELLS = {
    "A1": [18, 6, 2, 14, 13],
    "B1": ['=_xll.SCR_AGG(capitals,"QIS3_MARKET",mode)', "=B1/A2", "=B1<100", '=IF(B3,"All pass","Too high")'],
    "C1": ["absolute", "2015", 0.5, 3],
}
NAMES = {
    "capitals": "=S!$A$1:$A$5",
    "mode": "=S!$C$1",
    "total": "=S!$B$1",
    "ratio": "=S!$B$2",
    "checks_passed": "=S!$B$3",
    "checks_summary": "=S!$B$4",
}


def validate(_, sheet):
    sheet.data_validation("C1", {"validate": "list", "source": ["absolute", "signed"], "error_message": "Pick one."})
    sheet.data_validation("C3", {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": "=A3/2"})
    sheet.data_validation("C4", {"validate": "list", "source": "=$A$1:$A$5"})
    sheet.data_validation("C5:C6", {"validate": "custom", "value": "=C5<A1"})
    sheet.data_validation("C7", {"validate": "integer", "criteria": ">", "value": 0})
    sheet.data_validation("C8", {"validate": "integer", "criteria": ">", "value": 0, "error_type": "warning"})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(book_bytes(CELLS, NAMES, validate))
    return tmp_path


def files():
    return sorted(path.name for path in Path().iterdir())


def test_the_input_is_overwritten_only_when_the_output_names_it():
    before = Path("book.xlsx").read_bytes()
    result = run("calc", "book.xlsx")
    assert (result.exit_code, result.stdout) == (0, "Calculated 4 formulas and wrote book.calculated.xlsx.\nAll pass\n")
    assert Path("book.xlsx").read_bytes() == before
    assert run("calc", "book.xlsx", "-o", "book.xlsx").exit_code == 0
    assert saved_values(Path("book.xlsx").read_bytes())["B1"].value == 35


def test_get_prints_and_writes_nothing():
    signed = ["--set", "capitals=-18;6;2;-14;13", "--set", "mode=Signed"]
    result = run("calc", "book.xlsx", *signed, "--get", "total", "--get", "S!A1:B2")
    assert result.stdout == "total = 25\nS!A1:B2 =\n-18\t25\n6\t4.16666666666667\n"
    assert (result.exit_code, files()) == (0, ["book.xlsx"])


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("S!F1=1.234", 1.234),
        ("S!F1=0,25", 0.25),
        ("S!F1=1,234.5", 1234.5),
        ("S!F1=2.5%", 0.025),
        ("S!F1=2020-01-01", 43831),
        ("S!F1=true", True),
        ("S!F1==1+1", "=1+1"),
        ("S!F1='12", "12"),
        ("S!F1=a;b", "a;b"),
        ("S!A1=", None),
        ("S!C2=2027", "2027"),
        ("S!C3=1", 1),
        ("S!C4=14", 14),
        ("S!C6=5", 5),
        ("S!C8=-1", -1),
    ],
)
def test_how_a_value_is_read(setting, value):
    [change] = json.loads(run("calc", "book.xlsx", "--set", setting, "--json").stdout)["set"]
    assert change["value"] == value


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "S!A1"], "takes NAME=VALUE"),
        (["--set", "S!A1=1,234"], "could mean 1.234 or 1234"),
        (["--set", "S!A1=1O"], '"1O" is not a number'),
        (["--set", "S!F1=2020-02-30"], "not a day of the calendar"),
        (["--set", "capitals=1;2"], "5 cells"),
        (["--set", "total=1"], "holds a formula"),
        (["--set", "mode=signed", "--set", "S!C1=signed"], "set twice"),
        (["--set", "mode=sined"], 'refuses "sined". Pick one.'),
        (["--set", "S!C3=1.5"], "refuses 1.5"),
        (["--set", "S!C4=5"], "refuses 5"),
        (["--set", "S!C6=7"], "refuses 7"),
        (["--set", "S!C7=1.5"], "refuses 1.5"),
        (["--get", "totl", "-o", "out.xlsx"], 'did you mean "total"'),
        (["-o", "out.xlsm"], "must end in .xlsx"),
        (["-o", "missing/out.xlsx"], "does not exist"),
    ],
)
def test_a_mistake_is_one_line_with_status_2_and_no_file(arguments, message):
    result = run("calc", "book.xlsx", *arguments)
    assert (result.exit_code, len(result.stderr.splitlines()), files()) == (2, 1, ["book.xlsx"])
    assert message in result.stderr


def test_an_output_that_is_open_in_excel_is_refused():
    Path("~$book.xlsx").touch()
    result = run("calc", "book.xlsx", "-o", "book.xlsx")
    assert result.exit_code == 2
    assert "is open in Excel" in result.stderr


@pytest.mark.parametrize(
    ("setting", "printed"),
    [("S!A2=0", "S!B2: #DIV/0! =B1/A2 divides by zero or by an empty cell.\n"), ("S!A1=500", "Too high\n")],
)
def test_an_error_or_a_failed_check_is_status_1_and_still_written(setting, printed):
    result = run("calc", "book.xlsx", "--set", setting, "-o", "out.xlsx")
    assert (result.exit_code, result.stderr, files()) == (1, printed, ["book.xlsx", "out.xlsx"])


def test_prefixes_are_stripped_into_a_copy():
    run("calc", "book.xlsx", "--strip-prefixes", "--get", "total")
    assert b"<f>SCR_AGG(" in parts_of(Path("book.calculated.xlsx").read_bytes())["xl/worksheets/sheet1.xml"]


def test_the_audit_record():
    result = run("calc", "book.xlsx", "--set", "S!A2=0", "--get", "S!A1:A2", "-o", "out.xlsx", "--json")
    record = json.loads(result.stdout)
    versions, time = record.pop("versions"), record.pop("time")
    assert (versions["xlsolv"], versions["formualizer"], time[-6:]) == (xlsolv.__version__, "0.13.0", "+00:00")
    hashes = {name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in files()}
    assert record == {
        "format": 1,
        "command": "calc",
        "input": {"file": "book.xlsx", "sha256": hashes["book.xlsx"]},
        "output": {"file": "out.xlsx", "sha256": hashes["out.xlsx"]},
        "set": [{"name": "S!A2", "cell": "S!A2", "was": 6, "value": 0}],
        "outputs": {
            "total": saved_values(Path("out.xlsx").read_bytes())["B1"].value,
            "ratio": {"error": "#DIV/0!"},
            "checks_passed": True,
            "checks_summary": "All pass",
            "S!A1:A2": [[18], [0]],
        },
        "checks": {"passed": True, "summary": "All pass"},
        "warnings": [],
        "errors": [{"cell": "S!B2", "error": "#DIV/0!", "reason": "=B1/A2 divides by zero or by an empty cell."}],
        "status": 1,
    }
    assert (result.exit_code, result.stderr) == (1, "")


def test_a_signed_percentage_changes_an_amount_and_is_not_its_new_value():
    def as_amount(book, sheet):
        sheet.write("A1", 1800, book.add_format({"num_format": "#,##0"}))
        sheet.data_validation("A1", {"validate": "decimal", "criteria": ">=", "value": 0})

    Path("book.xlsx").write_bytes(book_bytes(CELLS, NAMES, as_amount))
    assert run("calc", "book.xlsx", "--set", "S!A1=+10%", "--get", "S!A1").stdout == "S!A1 = 1980\n"
    assert run("calc", "book.xlsx", "--set", "S!A1=10%").exit_code == 2
