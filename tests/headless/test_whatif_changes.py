"""Relative changes in `xlsolv whatif`: operators, percentages and --vary."""

import json
from pathlib import Path

import pytest
import xlsxwriter

from tests.headless.books import book_bytes, parts_of
from tests.headless.commands import run
from tests.needs import PROJECT
from tests.validity import assert_valid_for_excel
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.headless.whatif.narrowing import NarrowedWorkbook
from xlsolv.hosts.headless.whatif.quantities import Quantity, quantities

RELEASED = PROJECT / "tests" / "compatibility" / "releases" / "0.1.0"
ROWS = [
    ["Motor", 30],
    ["Fire", 40],
    ["Dependence", 0.5],
    ["Eligible own funds", 200],
    ["Discount rate", 0.03],
    ["Other", 0.8],
    ["Add-on", None],
    ["Override", None],
    ["Not used", 7],
    ["Seed", 42],
    ["Capital", "=IF(ISNUMBER(override),override,SCR_AGG(capitals,rho))+add_on"],
    ["Surplus", "=own_funds/(1+discount)+small-scr"],
]
NAMES = {"capitals": "=S!$B$1:$B$2"} | {
    name: f"=S!$B${row}"
    for row, name in enumerate(
        ["rho", "own_funds", "discount", "small", "add_on", "override", "unused", "seed", "scr", "surplus"], 3
    )
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book.xlsx").write_bytes(book_bytes({"A1": ROWS}, NAMES))


def record(*arguments, book="book.xlsx"):
    return json.loads(run("whatif", book, *arguments, "--json", "-o", "out.xlsx").stdout)


def scenarios(table, *arguments, book="book.xlsx"):
    Path("in.csv").write_text(table, encoding="utf-8")
    return record("in.csv", *arguments, book=book)["scenarios"]


@pytest.mark.parametrize(
    ("heading", "cell", "value", "status"),
    [
        ("own_funds *", "1.1", 220, "OK"),
        ("own_funds*", "80%", 160, "OK"),
        ("Own Funds ×", "+10%", 220, "OK"),
        ("own_funds *", "-25%", 150, "OK"),
        ("own_funds *", "0%", 0, "OK"),
        ("own_funds +", "-50", 150, "OK"),
        ("own_funds +", "10%", 220, "OK"),
        ("own_funds", "+10%", 220, "OK"),
        ("own_funds", "\u221225 %", 150, "OK"),
        ("own_funds", "(25%)", 150, "OK"),
        ("own_funds", "-50", -50, "OK"),
        ("S!B1", "+10%", 33, "OK"),
        ("rho", "25%", 0.25, "OK"),
        ("rho", "-25%", -0.25, "OK"),
        ("rho", "+25%", 0.25, "OK"),
        ("rho *", "1.5", 0.75, "OK"),
        ("discount", "4%", 0.04, "OK"),
        ("discount +", "+1%", 0.04, "OK"),
        ("small", "25%", 0.25, "OK"),
        ("small", "-25%", -0.25, "Warning"),
        ("add_on +", "5", 5, "OK"),
    ],
)
def test_what_a_cell_puts_in_its_input(heading, cell, value, status):
    (result,) = scenarios(f"scenario,{heading}\na,{cell}\n")
    assert ([*result["inputs"].values()], result["status"]) == ([value], status)


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("own_funds", "80%", "write +80% or -80% for a relative change"),
        ("small", "+10%", "could be an amount or a rate"),
        ("override +", "5", "a blank is not zero there"),
        ("override *", "2", "a blank is not zero there"),
        ("own_funds *", "twice", "own_funds *"),
        ("S!A1 *", "2", "is not a number"),
    ],
)
def test_a_change_that_could_mean_two_things_is_refused(heading, cell, message):
    (result,) = scenarios(f"scenario,{heading}\na,{cell}\n")
    assert result["status"] == "Refused"
    assert message in result["errors"][0]


def test_one_input_may_be_set_multiplied_and_shifted_and_a_range_scaled():
    table = "scenario,own_funds +,own_funds *,own_funds,capitals *\na,1,2,10,\nb,,,,2\nc,1,,,\n"
    first, second, third = scenarios(table)
    assert first["inputs"] == {"own_funds": 21, "capitals *": None}
    assert second["outputs"]["scr"] == pytest.approx(2 * 3700**0.5)
    assert (third["inputs"]["own_funds"], third["outputs"]["scr"]) == (201, pytest.approx(3700**0.5))


def test_per_cent_cells_of_a_workbook():
    cells = [(0.1, "0%"), (-0.25, "0.0%"), (0.1, "+0%;-0%"), (0.1, "0.00"), (5, '0"%"')]
    with xlsxwriter.Workbook("in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["scenario", None, "own_funds", "rho"])
        for row, (value, code) in enumerate(cells, 3):
            sheet.write(row, 1, code)
            sheet.write(row, 3, value, book.add_format({"num_format": code}))
            sheet.write(row, 4, 0.25, book.add_format({"num_format": 9}))
    results = record("in.xlsx")["scenarios"]
    assert [each["inputs"] for each in results] == [{"own_funds": x, "rho": 0.25} for x in (220, 150, 220, 0.1, 5)]
    assert [each["status"] for each in results] == ["Warning", "OK", "OK", "OK", "OK"]
    assert "read as a rise of 10%" in results[0]["warnings"][0]


def test_the_released_standard_formula_takes_a_relative_change():
    table = "scenario,Market Equity,Remarks\nup,+10%,checked\ntyped,123200,\n"
    relative, typed = scenarios(table, "--get", "scr", book=RELEASED / "standard_formula.xlsx")
    assert relative["outputs"] == typed["outputs"] == {"scr": pytest.approx(316_576, abs=0.5)}


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("qis3", {"stress_equity": Quantity.AMOUNT, "paths": Quantity.SETTING, "correlations": Quantity.RATE}),
        ("lognormal", {"sd_lapse_a": Quantity.AMOUNT, "level": Quantity.RATE, "skew_cat": Quantity.FACTOR}),
    ],
)
def test_the_released_templates_show_what_their_inputs_are(template, expected):
    book = NarrowedWorkbook.open(RELEASED / f"{template}.xlsx")
    cells = {name: book.cells(name) for name in expected}
    places = [each[5 if len(each) > 5 else 0] for each in cells.values()]
    assert list(quantities(book, places).values()) == list(expected.values())


def test_remarks_are_left_out_but_a_misspelt_input_is_not():
    assert scenarios("scenario,rho,Who asked\na,1,the board\n")[0]["inputs"] == {"rho": 1}
    Path("in.csv").write_text("scenario,rho,overide\na,1,none\n")
    assert 'did you mean "override"' in run("whatif", "book.xlsx", "in.csv").stderr


def test_inputs_that_move_no_output_are_pointed_out():
    alone, same, together = scenarios("scenario,unused,rho\na,8,\nb,7,\nc,9,1\n")
    assert alone["warnings"] == ["The changed inputs move no output."]
    assert same["status"] == together["status"] == "OK"
    assert record("in.csv")["warnings"] == ['Changing only "unused" moves no output.']


def test_an_undertaking_does_not_inherit_an_amount_through_a_blank():
    cells = {"A1": ["Life Co", 300, 400, 20, "=A2+A3+A4"]}
    names = {name: f"=S!$A${row}" for row, name in enumerate(["undertaking", "equity", "lapse", "op", "scr"], 1)}
    Path("book.xlsx").write_bytes(book_bytes(cells, names))
    life, general = scenarios("undertaking,equity,lapse\nLife Co,300,400\nGeneral Co,100,\n")
    assert (life["status"], general["name"], general["outputs"]) == ("OK", "General Co", {"scr": 120})
    assert 'the base\'s "op"' in general["warnings"][0]
    assert scenarios("scenario,undertaking,equity,lapse\na,Life Co,100,\n")[0]["outputs"] == {"scr": 520}


def test_vary_moves_each_amount_and_draws_a_paired_tornado():
    result = run("whatif", "book.xlsx", "--vary", "10%", "--get", "surplus")
    assert result.stdout == "Ran 10 scenarios and wrote book.sensitivities.xlsx.\n"
    book = Workbook.open("book.sensitivities.xlsx")
    header, *rows = book.get("Chart!A4:C9")
    assert header == ["amount", "+10%", "-10%"]
    assert [row[0] for row in rows] == ["Eligible own funds", "Fire", "Motor", "Other", None]
    fire = [3700**0.5 - (900 + 30 * x + x * x) ** 0.5 for x in (44, 36)]
    assert rows[0][1:] + rows[1][1:] == pytest.approx([20 / 1.03, -20 / 1.03, *fire])
    assert "1 without effect" in book.get("Chart!A2")
    assert parts_of(Path("book.sensitivities.xlsx").read_bytes())["xl/charts/chart1.xml"].count(b"<c:ser>") == 2
    assert_valid_for_excel(Path("book.sensitivities.xlsx"))


def test_vary_tells_equal_labels_apart_and_leaves_settings_alone():
    names = [each["name"] for each in record("--vary", "5%", book=RELEASED / "standard_formula.xlsx")["scenarios"]]
    assert {"Lapse (life) +5%", "Lapse (non-life) -5%", "Operational risk +5%"} <= set(names)
    assert len(names) == len(set(names)) == 52


@pytest.mark.parametrize("arguments", [[], ["--vary", "10"], ["--vary", "0%"], ["in.csv", "--vary", "10%"]])
def test_vary_needs_a_percentage_and_no_table(arguments):
    assert run("whatif", "book.xlsx", *arguments).exit_code == 2


@pytest.mark.parametrize(("heading", "warns"), [("own_funds", True), ("own_funds +", False)])
def test_a_number_with_a_plus_sign_says_that_it_replaces_the_value(heading, warns):
    Path("in.csv").write_text(f"scenario,{heading}\nInjection,+50\n", encoding="utf-8")
    output = run("whatif", "book.xlsx", "in.csv", "-o", "out.csv").output
    assert ("+50 replaces the value" in output) == warns
