"""xlsolv new and xlsolv demo."""

import dataclasses

import pytest
from click.testing import CliRunner

from xlsolv.cli.commands import demo
from xlsolv.cli.main import cli
from xlsolv.hosts.headless import Workbook
from xlsolv.layout import all_templates, find_template


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(cli, arguments, catch_exceptions=False)


@pytest.fixture
def only_qis3(monkeypatch):
    templates = {"qis3": find_template("qis3")}
    monkeypatch.setattr(demo, "all_templates", lambda: templates)
    return templates


def test_demo_writes_each_template_and_prints_35_and_25(run, tmp_path, only_qis3):
    only_qis3["standard_formula"] = find_template("standard_formula")
    done = run("demo", "a/b")
    assert done.exit_code == 0
    assert {path.stem for path in (tmp_path / "a/b").iterdir()} == set(only_qis3)
    assert "1 misprint" in done.output
    assert "35.00   published 35.00" in done.output
    assert "25.00   published 25.00" in done.output


def test_demo_keeps_a_workbook_that_was_changed(run, tmp_path, only_qis3):
    path = tmp_path / "xlsolv-demo" / "qis3.xlsx"
    run("demo")
    original = path.read_bytes()
    assert "kept" not in run("demo").output
    path.write_bytes(b"a day's work")
    assert "kept" in run("demo").output
    assert path.read_bytes() == b"a day's work"
    run("demo", "--overwrite")
    assert path.read_bytes() == original


def test_demo_ends_with_status_1_when_a_check_fails(run, only_qis3):
    def lay_out(book, data):
        find_template("qis3").lay_out(book, data)
        book.checks.holds("One is two", "1=2")

    only_qis3["qis3"] = dataclasses.replace(only_qis3["qis3"], lay_out=lay_out)
    done = run("demo")
    assert done.exit_code == 1
    assert "Failed: One is two" in done.output


def test_new_replaces_a_file_only_when_told_to(run, tmp_path):
    path = tmp_path / "standard_formula.xlsx"
    path.write_bytes(b"mine")
    done = run("new", "Standard-Formula")
    assert (done.exit_code, path.read_bytes()) == (2, b"mine")
    assert run("new", "standard_formula", "-o", path.name).exit_code == 0
    assert Workbook.open(path).get("checks_passed") is True


def test_new_passes_the_reading_options_on(run, tmp_path):
    (tmp_path / "d.csv").write_text('item\tamount\nequity\t"1,234"\n')
    assert "--decimal" in run("new", "standard_formula", "--data", "d.csv").output
    assert run("new", "standard_formula", "--data", "d.csv", "--decimal", "comma").exit_code == 0
    assert Workbook.open(tmp_path / "standard_formula.xlsx").get("scr") == pytest.approx(1.234)


def test_new_writes_a_workbook_whose_check_fails_and_ends_with_status_1(run, tmp_path):
    (tmp_path / "d.csv").write_text("item,amount\nequity,100\nscr,200\n")
    done = run("new", "standard_formula", "--data", "d.csv")
    assert done.exit_code == 1
    assert "Failed: Solvency Capital Requirement" in done.output
    assert (tmp_path / "standard_formula.xlsx").exists()


def test_new_takes_its_own_workbook_without_replacing_it_and_can_leave_out_the_examples(run, tmp_path):
    assert run("new", "qis3", "--blank").exit_code == 0
    book = Workbook.open(tmp_path / "qis3.xlsx")
    assert book.get("stress_equity") is None
    for name, value in (("stresses", [0, 7, 0, 0, 0]), ("net_assets", 9)):
        book.set(name, value)
    (tmp_path / "qis3.xlsx").write_bytes(book.to_bytes())
    assert "give -o another name" in run("new", "qis3", "--data", "qis3.xlsx", "-o", "qis3.xlsx").output
    assert run("new", "qis3", "--data", "qis3.xlsx").exit_code == 0
    assert Workbook.open(next(tmp_path.glob("qis3*rebuilt.xlsx"))).get("stressed_net_assets") == 2


def test_new_alone_lists_the_templates(run):
    assert all(f"{name}: " in run("new").output for name in all_templates())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "qis4"], '"qis3"'),
        (["new", "qis3", "-o", "x.xls"], "must end in .xlsx"),
        (["new", "qis3", "-o", "no/x.xlsx"], "does not exist"),
        (["new", "qis3", "--data", "none.csv"], "does not exist"),
        (["new", "qis3", "--sheet", "A"], "need --data"),
        (["new", "qis3", "--blank", "--data", "none.csv"], "leave out --blank or --data"),
        (["new", "-o", "x.xlsx"], "Name the template"),
        (["demo", __file__], "name a folder"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(run, tmp_path, arguments, message):
    done = run(*arguments)
    assert done.exit_code == 2
    assert message in done.output
    assert not list(tmp_path.iterdir())
