"""Every workbook that xlsolv writes: each template, also with data, and each command's output.

The blank templates are validated where they are built, in tests/templates.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from click.testing import CliRunner

from tests.validity import assert_valid_for_excel
from xlsolv.cli.commands import demo
from xlsolv.cli.main import cli
from xlsolv.files.output import write_table
from xlsolv.hosts.templates import template_bytes
from xlsolv.layout import all_templates

_DRAWS = np.random.default_rng(1).standard_normal((400, 3))
_MONTH_ENDS = np.arange("2001-02", "2008-02", dtype="datetime64[M]").astype("datetime64[D]") - 1
_RATES = 0.03 + np.array([0, 0.005, 0.01]) + 0.001 * (_DRAWS[:84] * 0.3 + _DRAWS[:84, :1])
CURVES = [
    ["date", "1Y", "5Y", "20Y"],
    *([day, *row] for day, row in zip(_MONTH_ENDS.tolist(), _RATES.tolist(), strict=True)),
]

# Small data, with names that a careless writer would turn into formulas or markup.
DATA = {
    "copulas": [["=fire", "<b>&'"], *np.exp(_DRAWS[:60, :2] + _DRAWS[:60, 2:]).tolist()],
    "dampener": CURVES,
    "lognormal": [
        ["name", "parent", "sd", "skew", "corr"],
        ["top", None, None, None, 0.1],
        ["=a", "top", 3, 1, None],
        ['<b>&"', "top", 4, 2, None],
    ],
    "qis3": [["risk", "stress", "=a", '<b>&"'], ["=a", 3, 1, 0], ['<b>&"', 4, 0, 1]],
    "rstar": [["stock", "<b>&'", "own_funds"], *np.column_stack([_DRAWS[:, :2], 100 + _DRAWS @ [3, 4, 0.01]]).tolist()],
    "standard_formula": [["item", "amount"], ["market", 300], ["life", 400]],
}

# The ways in which each command writes a workbook. book.xlsx is the standard formula's template.
RUNS = {
    "calc": ["book.xlsx -o out.xlsx --set rules=2027", "errors.xlsx -o out.xlsx"],
    "curves": ["curves.csv -o out.xlsx --units decimal"],
    "demo": ["out"],
    "freeze": ["book.xlsx -o out.xlsx"],
    "install": ["--host excel --to out"],
    "nested": ["--outer 200 --inner 10 --workers 1 -o out.xlsx"],
    "new": ["qis3 --blank -o out.xlsx", "standard_formula --data book.xlsx -o out.xlsx"],
    "whatif": ["book.xlsx scenarios.csv --jobs 1 -o out.xlsx", "book.xlsx --vary 10% --get scr --jobs 1 -o out.xlsx"],
}
# A bundle holds the templates as they are shipped.
WRITE_NO_WORKBOOK = {"bundle", "doctor", "functions", "report", "uninstall"}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "book.xlsx"
    path.write_bytes(all_templates()["standard_formula"].build().workbook.to_bytes())
    return path


def assert_writes_valid_workbooks(command):
    result = CliRunner().invoke(cli, command.split(), catch_exceptions=False)
    written = [*Path().glob("out.xlsx"), *Path().glob("out/*")]
    assert written, result.output
    for path in written:
        assert_valid_for_excel(path)


@pytest.mark.parametrize("name", all_templates())
def test_a_template_as_it_is_shipped(name):
    assert_valid_for_excel(template_bytes(all_templates()[name]))


@pytest.mark.parametrize("name", all_templates())
def test_a_template_with_data(name):
    if name in DATA:
        write_table(Path("data.xlsx"), DATA[name])
    else:
        Path("data.xlsx").write_bytes(template_bytes(all_templates()[name]))
    assert_writes_valid_workbooks(f"new {name} --data data.xlsx -o out.xlsx")


def test_every_command_is_covered():
    assert set(cli.list_commands(None)) == RUNS.keys() | WRITE_NO_WORKBOOK


@pytest.mark.parametrize("command", [f"{name} {arguments}" for name, ways in RUNS.items() for arguments in ways])
def test_the_output_of_a_command(command, book, monkeypatch):
    monkeypatch.setattr(demo, "all_templates", lambda: {"qis3": all_templates()["qis3"]})
    shutil.copy(book, "book.xlsx")
    with xlsxwriter.Workbook("errors.xlsx") as errors:
        sheet = errors.add_worksheet()
        sheet.write_row("A1", ["=SCR_AGG(1,2)", "=1/0", "=1E308*10", '="<&"&CHAR(1)', "=1=1"])
        sheet.write_dynamic_array_formula("A3", "=SCR_ALLOC({3;4},0)")
        sheet.write_dynamic_array_formula("B3", '=SCR_CORR("BSCR")')
        sheet.write("C4", "in the way")
    write_table(Path("curves.csv"), CURVES)
    write_table(Path("scenarios.csv"), [["scenario", "market_equity *"], ["<b>&", 1.2], ["down", 0.5]])
    assert_writes_valid_workbooks(command)
