"""Small books, built and calculated."""

import datetime
import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.needs import PROJECT
from xlsolv.layout import DATE, TEXT, Chart, DataFile, Day, Number, Series, Step, Template, waterfall


def build(fill, data=None):
    return Template("t", "Title", "Subtitle", lambda book, data: fill(book, book.sheet("Inputs", "x"), data), "").build(
        data
    )


def status(built, label):
    return dict(built.check_rows())[label]


def test_the_example_of_the_manual():
    scope = {}
    exec(re.search(r"```python\n(.*?)```", (PROJECT / "docs/writing-templates.md").read_text("utf-8"), re.S)[1], scope)
    first, second = (scope["TEMPLATE"].build().workbook for _ in range(2))
    assert (first.get("total"), first.get("checks_passed")) == (5, True)
    assert first.to_bytes() == second.to_bytes()


@pytest.mark.parametrize(
    ("ours", "options", "expected"),
    [
        ("5.04", {}, "match"),
        ("5.06", {}, "FAIL"),
        ("1/0", {}, "FAIL"),
        ("4", {"misprint": "Why.", "expected": 4}, "misprint"),
        ("5", {"misprint": "Why.", "expected": 4}, "FAIL"),
        (None, {"not_reproducible": "Why."}, "not reproducible"),
        ("1/0", {"not_reproducible": "Why."}, "FAIL"),
        ("3", {"not_reproducible": "Why.", "expected": 2}, "FAIL"),
        ("3", {"when": "1=2"}, "skipped"),
    ],
)
def test_statuses(ours, options, expected):
    built = build(lambda book, *_: book.checks.printed("x", ours, 5, tolerance=0.05, where="Table 1", **options))
    assert status(built, "x") == expected
    assert built.workbook.get("checks_passed") is (expected != "FAIL")


def with_sample(rows):
    def fill(book, sheet, data):
        values = np.random.default_rng(2 if data and data.path.name == "other" else 1).normal(size=(rows, 2))
        sheet.table("", rows, source="x").input(["a", "b"], values, name="sample", unit="")
        book.checks.printed("x", "1", 1, where="Table 1")

    return fill


@pytest.mark.parametrize("rows", [3, 2000])
def test_a_small_change_or_a_swap_skips_a_comparison(rows):
    built = build(with_sample(rows))
    sample = np.array(built.workbook.get("sample"))
    nudged, swapped = sample.copy(), sample.copy()
    nudged[1, 1] += 1e-5
    swapped[[0, 1]] = sample[[1, 0]]
    saved = [[float(f"{value:.15g}") for value in row] for row in sample]
    for values, expected in ((nudged, "skipped"), (swapped, "skipped"), (saved, "match")):
        built.workbook.set("sample", values)
        assert status(built, "x") == expected


@pytest.mark.parametrize(("path", "expected"), [("same", "match"), ("other", "skipped")])
def test_a_users_data_is_compared_with_the_shipped_inputs(path, expected):
    assert status(build(with_sample(3), DataFile(Path(path))), "x") == expected


@pytest.mark.parametrize(
    ("rule", "good", "bad"),
    [
        (Number(0, 1), 1, 1.01),
        (Number(), 0, None),
        (Number(1, blank=True), None, 0),
        (Number(whole=True), 3, 2.5),
        (Day(), datetime.date(2020, 1, 31), "31/01/2020"),
    ],
)
def test_a_pasted_input_is_held_to_its_rule(rule, good, bad):
    fmt = DATE if isinstance(rule, Day) else "0"
    book = build(
        lambda _, sheet, __: sheet.input("x", good, name="given", unit="", source="x", rule=rule, fmt=fmt)
    ).workbook
    assert book.get("checks_passed") is True
    book.set("given", bad)
    assert book.get("checks_passed") is False


def test_a_row_is_compared_with_a_column_item_by_item():
    def fill(book, sheet, _):
        down = sheet.table("", 2).fixed("x", [1, 2])
        book.checks.agree("same", down, sheet.table("", 1).fixed(["a", "b"], [1, 2]))
        book.checks.agree("reversed", down, sheet.table("", 1).fixed(["a", "b"], [2, 1]))

    assert build(fill).failed_checks() == ["reversed"]


def test_a_recursion_and_a_functions_own_table():
    def fill(book, sheet, _):
        table = sheet.table("", 4)
        power = table.reserve("Power", name="powers")
        table.fill(power, f"2*{power.previous}", first="1")
        sheet.array('SCR_CORR("HEALTH")', 4, 4, name="matrix")

    book = build(fill).workbook
    assert book.get("powers") == [[1], [2], [4], [8]]
    assert book.get("matrix")[1] == ["NSLT", 1, 0.5, 0.25]


def test_a_functions_long_table_repeats_its_header_on_every_page():
    call = 'COPULA_SAMPLE("clayton",2,101)'
    built = build(lambda book, sheet, _: sheet.array(call, 101, 2, name="long"))
    header = built.workbook.cells("long")[0].row
    sheet = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()))["Inputs"]
    assert sheet.print_title_rows == f"${header}:${header}"


def test_users_text_stays_text_in_cells_and_charts():
    words = ["=1+1", "@x", "{=1}", "<r>b</r>", "Other!A1", "http://a.example"]

    def fill(book, sheet, _):
        table = sheet.table("", words)
        book.name("words", table.labels)
        table.fixed("Again", words, fmt=TEXT)
        values = table.fixed("=2+2", range(6))
        sheet.charts(Chart("column", "Other!A1", table.labels, [Series(values, "=Other!A1")]))

    built = build(fill)
    book = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()))
    cells = [cell for row in book["Inputs"].iter_rows(min_row=5) for cell in row]
    assert [cell.value for cell in cells if cell.column == 1 and cell.value] == words
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    chart = book["Inputs"]._charts[0]
    assert chart.series[0].tx.strRef is None
    assert chart.title.tx.strRef is None


def test_a_waterfall_draws_each_bar_between_its_levels_even_across_zero():
    charts = []
    steps = [Step("a", "5", total=True), Step("b", "-8"), Step("c", "-2"), Step("d", "9"), Step("e", "4", total=True)]
    built = build(lambda book, sheet, _: charts.append(waterfall(sheet, "W", steps)))
    gap, *bars = (np.array(built.values(series.values)) for series in charts[0].series)
    lows = np.minimum(gap, 0) + np.minimum(bars, 0).sum(axis=0) + np.maximum(gap, 0)
    highs = lows + np.abs(bars).sum(axis=0)
    assert (list(lows), list(highs)) == ([0, -3, -5, -5, 0], [5, 5, -3, 4, 4])


def test_a_column_is_widened_for_a_long_number():
    built = build(lambda book, sheet, _: sheet.formula("Large", "-1E+14"))
    widths = openpyxl.load_workbook(io.BytesIO(built.workbook.to_bytes()))["Inputs"].column_dimensions
    assert widths["B"].width > 20 > widths["C"].width
