"""`xlsolv whatif`."""

import csv
import json
import math
import tempfile
import time
from itertools import count
from pathlib import Path

import openpyxl
import pytest
from lxml import etree

from tests.headless.books import book_bytes, parts_of
from tests.headless.commands import run
from tests.needs import PROJECT
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.headless.parts.package import unescaped
from xlsolv.hosts.headless.whatif import running
from xlsolv.hosts.headless.whatif.scenarios import WhatIf

CELLS = {"A1": [30, 40], "B1": [0, 100], "C1": ["=SCR_AGG(capitals,rho)", "=funds/C1", '=IF(C2>1,"solvent","short")']}
NAMES = {
    "capitals": "=S!$A$1:$A$2",
    "rho": "=S!$B$1",
    "funds": "=S!$B$2",
    "scr": "=S!$C$1",
    "ratio": "=S!$C$2",
    "verdict": "=S!$C$3",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(book_bytes(CELLS, NAMES))


def whatif(table, *arguments, book="book.xlsx"):
    Path("in.csv").write_text(table, encoding="utf-8")
    return run("whatif", book, "in.csv", *arguments)


def written():
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_each_scenario_starts_from_the_base():
    result = whatif("scenario,rho,capitals[2],Funds\nfull,1,,\nalone,,0,15\nsame,,,\n", "-o", "out.csv")
    assert (result.exit_code, result.stdout) == (0, "Ran 3 scenarios and wrote out.csv.\n")
    header, *rows = written()
    assert ",".join(header) == "scenario,status,rho,capitals[2],Funds,scr,scr change,ratio,ratio change,verdict,notes"
    assert [",".join(row[:7]) for row in rows] == [
        "Base,OK,0.0,40.0,100.0,50.0,0.0",
        "full,OK,1.0,40.0,100.0,70.0,20.0",
        "alone,OK,0.0,0.0,15.0,30.0,-20.0",
        "same,OK,0.0,40.0,100.0,50.0,0.0",
    ]
    assert rows[2][7:] == ["0.5", "-1.5", "short", ""]


def test_a_bad_scenario_gets_its_reason_and_the_rest_still_run():
    result = whatif("name,rho,S!A1\nhigh,1.2,\ntypo,,3O\nerror,#N/A,\ngood,1,\n", "-o", "out.csv", "--get", "scr")
    assert result.exit_code == 1
    rows = [(row[1], row[4], row[-1]) for row in written()[2:]]
    assert [row[:2] for row in rows] == [("Error", "#NUM!"), ("Refused", ""), ("Refused", ""), ("OK", "70.0")]
    assert rows[0][2].startswith("S!C1: #NUM! SCR_AGG: corr")
    assert rows[1][2] == 'S!A1: "3O" is not a number, but the cell held one.'
    assert result.stderr.splitlines()[1] == f"typo: {rows[1][2]}"


def test_a_failed_check_fails_its_scenario():
    names = {**NAMES, "checks_passed": "=S!$C$2>1", "checks_summary": "=S!$C$3"}
    Path("book.xlsx").write_bytes(book_bytes(CELLS, names))
    assert whatif("funds,rho\n10,0\n200,0\n", "-o", "out.csv").exit_code == 1
    assert [(row[0], row[1], row[-1]) for row in written()[2:]] == [("Row 2", "Error", "short"), ("Row 3", "OK", "")]


def test_an_error_that_the_base_has_too_marks_every_scenario():
    Path("book.xlsx").write_bytes(book_bytes({**CELLS, "C1": "=IFERROR(MY_MACRO(),50)"}, NAMES))
    assert whatif("funds,rho\n10,0\n", "-o", "out.csv").exit_code == 1
    assert [(row[1], "MY_MACRO" in row[-1]) for row in written()[1:]] == [("Error", True), ("Warning", True)]


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        ("scenario,rh\na,1\n", [], 'column 2: book.xlsx has no name "rh"; did you mean "rho"?'),
        ("title,rho\na,1\n", [], 'head it "scenario"'),
        ("scenario,scr\na,1\n", [], "holds a formula"),
        ("scenario,capitals\na,1\n", [], "from capitals[1] to capitals[2]"),
        ("scenario,capitals[3]\na,1\n", [], "use capitals[1] to capitals[2]"),
        ("rho,S!B1\n1,1\n", [], "are the same cell"),
        ("scenario,rho\na,1\n", ["--get", "nope"], 'no name "nope"'),
        ("scenario,rho\na,1\n", ["-o", "book.xlsx"], "would replace the model"),
        ("scenario,rho\na,1\n", ["-o", "out.txt"], "must end in .csv or .xlsx"),
        ("scenario,rho\na,1\n", ["--get", "S!A1:A3000"], "the limit is 2,000"),
        ("rho,funds\n" + "1,1\n" * 100_001, [], "the limit is 100,000"),
    ],
    ids=count(),
)
def test_a_table_that_cannot_be_run_is_refused_before_any_work(table, arguments, message):
    result = whatif(table, *arguments)
    assert (result.exit_code, sorted(path.name for path in Path().iterdir())) == (2, ["book.xlsx", "in.csv"])
    assert message in result.stderr


def test_a_table_as_people_save_it_gives_the_same_results():
    whatif("scenario,rho,funds\nZürich,0.25,1200.5\n", "-o", "out.csv")
    expected = written()
    Path("in.csv").write_text("Q4 stresses\n\nScenario;rho;funds\nZürich;25 %;1.200,5\n", encoding="utf-16")
    Path("in.xlsx").write_bytes(book_bytes({"B3": [["scenario", "rho", "funds"], ["Zürich", 0.25, 1200.5]]}))
    for source in ("in.csv", "in.xlsx"):
        assert run("whatif", "book.xlsx", source, "-o", "out.csv").exit_code == 0
        assert written() == expected


def test_names_that_look_like_formulas_stay_text():
    table = "scenario,rho,S!F1\n=1+1,1,=2+2\n@x,0.5,{=3}\n"
    whatif(table, "-o", "out.csv")
    assert [(row[0], row[3]) for row in written()[2:]] == [("'=1+1", "'=2+2"), ("'@x", "{=3}")]
    whatif(table)
    sheet = openpyxl.load_workbook("in.results.xlsx")["Scenarios"]
    assert [(sheet[at].value, sheet[at].data_type) for at in ("A7", "A8", "D7", "D8")] == [
        (text, "s") for text in ("=1+1", "@x", "=2+2", "{=3}")
    ]
    assert Workbook.open("in.results.xlsx").get("Chart!A5") == "=1+1"


@pytest.mark.parametrize("name", ["<r>a & b</r>", "two\x0blines", "_x0041_", "a\ufffeb"])
def test_a_name_that_is_awkward_in_xml_comes_back_as_it_was(name):
    assert whatif(f"scenario,rho\n{name},1\n").exit_code == 0
    results = Workbook.open("in.results.xlsx")
    assert results.get("Scenarios!A7") == results.get("Chart!A5") == name
    chart = etree.fromstring(parts_of(Path("in.results.xlsx").read_bytes())["xl/charts/chart1.xml"])
    assert unescaped(chart.findtext(".//{*}cat//{*}v")) == name


def test_without_an_scr_the_chart_takes_what_moves_most_and_the_columns_stay():
    names = {name: NAMES[name] for name in ("capitals", "rho", "funds", "verdict")}
    names |= {"total": "=S!$C$1", "surplus": "=S!$C$4"}
    Path("book.xlsx").write_bytes(book_bytes(CELLS | {"C4": "=funds-C1"}, names))
    whatif("funds\n130\n")
    results = Workbook.open("in.results.xlsx")
    assert results.get("Scenarios!D5:H5") == [["total", "total\nchange", "verdict", "surplus", "surplus\nchange"]]
    assert results.get("Chart!A4:C5") == [["scenario", "surplus", "change"], ["Row 2", 80, 30]]


def test_an_output_that_is_open_is_refused_before_any_scenario_runs(monkeypatch):
    Path("in.results.xlsx").write_text("last quarter")
    Path("~$in.results.xlsx").touch()
    monkeypatch.setattr(WhatIf, "run", lambda *_: pytest.fail("a scenario ran"))
    result = whatif("rho\n1\n")
    assert (result.exit_code, "is open in Excel" in result.stderr) == (2, True)


def test_an_interrupted_run_leaves_the_old_output_and_no_rows_in_temporary_files(monkeypatch, tmp_path):
    Path("in.results.xlsx").write_text("last quarter")
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    run_here, seen = WhatIf.run, []

    def interrupted(self, index):
        if index < 2:
            return run_here(self, index)
        seen.extend(temporary.iterdir())
        raise KeyboardInterrupt

    monkeypatch.setattr(WhatIf, "run", interrupted)
    assert whatif("rho\n0\n0.5\n1\n").exit_code == 130
    assert Path("in.results.xlsx").read_text() == "last quarter"
    assert seen
    assert not list(temporary.iterdir())


def test_the_chart_ranks_the_largest_changes_and_its_formulas_hold():
    whatif("scenario,S!A1\n" + "".join(f"s{value},{value}\n" for value in range(40)))
    results, saved = Workbook.open("in.results.xlsx"), openpyxl.load_workbook("in.results.xlsx", data_only=True)
    assert results.get("Chart!A1:A2") == [["Change in scr from the base"], ["The 25 largest of 40 changes"]]
    ranked = results.get("Chart!A5:C29")
    assert (ranked[0][0], ranked[-1]) == ("s39", ["s0", 40, -10])
    assert ranked == [pytest.approx([cell.value for cell in row]) for row in saved["Chart"]["A5:C29"]]
    assert b"<c:v>s39</c:v>" in parts_of(Path("in.results.xlsx").read_bytes())["xl/charts/chart1.xml"]


def test_a_second_process_gives_the_same_results(monkeypatch):
    table = "scenario,rho,funds\n" + "".join(f"s{i},{i / 40},{'' if i % 3 else i}\n" for i in range(50))
    whatif(table, "-o", "out.csv", "--jobs", "1")
    alone, here, run_here = written(), [], WhatIf.run

    def slowly(self, index):
        here.append(index)
        time.sleep(0.05 + 0.04 * len(here))  # ever slower, so that a busy machine has time to start the other
        return run_here(self, index)

    monkeypatch.setattr(WhatIf, "run", slowly)
    monkeypatch.setattr(running, "_LEAST_SECONDS_TO_SHARE", -math.inf)
    monkeypatch.setattr(running, "_BATCH_SECONDS", 0.25)
    assert whatif(table, "-o", "out.csv", "--jobs", "2").exit_code == 1
    assert written() == alone
    assert len(here) < 50


def test_the_audit_record_has_every_scenario():
    record = json.loads(whatif("scenario,rho\nfull,1\nbad,x\n", "--json", "--get", "scr").stdout)
    assert (record["command"], record["status"], record["outputs"]) == ("whatif", 1, {"scr": 50})
    assert (record["table"]["file"], record["output"]["file"]) == ("in.csv", "in.results.xlsx")
    full, bad = record["scenarios"]
    assert full == {
        "name": "full",
        "status": "OK",
        "inputs": {"rho": 1},
        "outputs": {"scr": 70},
        "errors": [],
        "warnings": [],
    }
    assert (bad["status"], bad["outputs"]) == ("Refused", None)


def test_scenarios_of_the_standard_formula_equal_separate_runs():
    template = PROJECT / "workbooks" / "standard_formula.xlsx"
    scenarios = [{"market_equity": 60_000, "rules": 2027}, {"life_total": 1000}, {"market_interest_up": 9e5}]
    names = [name for scenario in scenarios for name in scenario]
    rows = [names, *([str(scenario.get(name, "")) for name in names] for scenario in scenarios)]
    record = json.loads(whatif("\n".join(map(",".join, rows)), "--json", book=template).stdout)
    for scenario, result in zip(scenarios, record["scenarios"], strict=True):
        settings = [word for name, value in scenario.items() for word in ("--set", f"{name}={value}")]
        alone = json.loads(run("calc", template, *settings, "--json").stdout)["outputs"]
        assert result["outputs"] == {name: alone[name] for name in result["outputs"]}
        assert result["outputs"]["scr"] != record["outputs"]["scr"]
