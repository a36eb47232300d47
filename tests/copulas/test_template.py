"""The copulas template on the Danish losses, and on other people's files."""

import collections
import io

import numpy as np
import openpyxl
import pytest
from scipy import special

from xlsolv import XlsolvError
from xlsolv.files.options import ReadOptions
from xlsolv.layout import DataFile, find_template
from xlsolv_workbooks.copulas.losses import read_losses, simulated_sample

VALUES = simulated_sample().values[:150]


def saved(tmp_path, columns):
    path = tmp_path / "losses.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in [columns, *zip(*columns.values(), strict=True)]))
    return DataFile(path, ReadOptions(header_row=1))


def test_the_danish_losses_rebuild_the_slides(shared_data):
    built = find_template("copulas").build(DataFile(shared_data / "danish_fire_losses.csv"))
    get = built.workbook.get
    assert built.workbook.problems == []
    statuses = collections.Counter(built.values(built.book.comparisons[:, -1]))
    assert statuses == {"match": 53, "not reproducible": 11, "misprint": 1}
    assert get("checks_passed") is True
    assert get("best_copula") == "t"
    assert (get("data_var"), get("data_tvar")) == pytest.approx((38.15, 88.34), abs=0.005)
    assert "its tail is too light" in get("tail_verdict")
    assert "better for 2 of the risks" in get("margin_verdict")
    (plots,) = (sheet for sheet in built.book.sheets if sheet.grid.name == "Plots")
    for placed in plots.placed_charts[3:]:  # the data and the draws alike have their zeros at one rank
        assert min(built.values(placed.chart.x)) == pytest.approx(177 / 2167)

    before = get("var_capital")
    built.workbook.set("margin_family_2", "burr")
    assert get("var_capital") > 1.5 * before
    assert collections.Counter(built.values(built.book.comparisons[:, -1]))["skipped"] == 11
    assert get("checks_passed") is True


def test_two_risks_with_gains_and_names_that_look_like_formulas(tmp_path):
    built = find_template("copulas").build(saved(tmp_path, {"=1+1": VALUES[:, 0] - 2, "@x": VALUES[:, 1]}))
    assert built.workbook.problems == []
    assert built.workbook.get("checks_passed") is True
    assert "too few observations" in built.workbook.get("tail_verdict")
    tails = {cell for row in built.workbook.get("Backtest!G1:G25") for cell in row}
    assert "untested" in tails
    assert "plausible" not in tails
    content = built.workbook.to_bytes()
    typed = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
    assert {cell.data_type for cell in typed if cell.value == "=1+1"} == {"s"}
    assert "=1+1" in [
        cell.value for cell in openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Results"]["A"]
    ]


def test_a_loss_in_a_spare_row_counts_as_if_it_were_in_the_file(tmp_path):
    losses = np.vstack([VALUES[:, :2], [90, 70]])
    whole, short = (
        find_template("copulas").build(saved(tmp_path, {"fire": rows[:, 0], "flood": rows[:, 1]})).workbook
        for rows in (losses, losses[:-1])
    )
    before, row = short.get("var_capital"), len(losses) + 1  # after an empty row
    for place, loss in zip(short.cells("losses")[2 * row :], losses[-1], strict=False):
        short.set(str(place), loss)
    figures = ("observations", "data_tvar", "standard_var_capital", "var_capital")
    assert [short.get(name) for name in figures] == pytest.approx([whole.get(name) for name in figures])
    assert short.get("var_capital") > 1.1 * before
    assert (short.problems, short.get("checks_passed")) == ([], True)


def test_rounded_losses_lead_to_no_advice_or_capital_from_a_degenerate_family(tmp_path):
    rounded = (3000 * np.exp(special.ndtri((np.arange(200) + 0.5) / 200))).round(-3)
    rows = {"fire": rounded, "flood": np.random.default_rng(1).permutation(rounded)}
    built = find_template("copulas").build(saved(tmp_path, rows))
    assert built.failed_checks() == []
    assert built.workbook.get("stand_alone_capital") < 2 * 50_000
    assert "shifted_lognormal" not in [row[0] for row in built.workbook.get("Margins!B1:B40")]
    built.workbook.set("margin_family_1", "shifted_lognormal")
    assert "Each margin in use has a sound fit" in built.failed_checks()


COUNT = len(VALUES)
RISKS = {"fire": VALUES[:, 0], "Total motor": VALUES[:, 1], "2020": (100 * VALUES[:, 2]).round()}


@pytest.mark.parametrize(
    "other",
    [
        {"when": ["2020-01-31"] * COUNT},
        {"region": ["north"] * COUNT},
        {"claim": [f"C-{k}" for k in range(COUNT)]},
        {"claim": range(1001, 1001 + COUNT)},
        {"ClaimID": np.arange(COUNT) * 37 % 151},
        {"Accident year": 2000 + np.arange(COUNT) // 20},
        {"TOTAL": 2 * VALUES[:, 0]},
        {"Gesamtschaden": sum(RISKS.values()).round(2)},
        {"notes": [""] * COUNT},
    ],
)
def test_only_the_risks_are_taken(tmp_path, other):
    losses = read_losses(saved(tmp_path, other | RISKS))
    assert losses.names == ("fire", "Total motor", "Risk 2020")
    assert losses.values == pytest.approx(np.column_stack(list(RISKS.values())))
    assert next(iter(other)) in losses.left_out[0]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (RISKS | {"flood": ["n/a", *VALUES[1:, 0]]}, 'row 2, column 4, is "n/a"'),
        (RISKS | {"flood": [*VALUES[1:, 0], ""]}, "row 151, column 4, is blank"),
        (RISKS | {"flood": [f"{value} m" for value in VALUES[:, 0]]}, "row 2, column 4"),
        (RISKS | {"flood": [0] * COUNT}, '"flood", needs at least 10'),
        (RISKS | {"FIRE": VALUES[::-1, 0]}, "twice"),
        ({"date": ["2020-01-31"] * COUNT, "fire": VALUES[:, 0]}, "two risks or more"),
        ({f"risk {k}": np.roll(VALUES[:, 0], k) for k in range(13)}, "limit is 12"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(tmp_path, columns, message):
    with pytest.raises(XlsolvError, match=message):
        read_losses(saved(tmp_path, columns))
