"""The two promises: what was written against a release, or stored with it, keeps working."""

import datetime
import json
import math

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.utils.datetime import to_excel

from tests.compatibility.record import CURVES, RELEASES, WORKBOOKS, released_workbooks
from tests.compatibility.surface import breaks, current_surface
from xlsolv import __version__
from xlsolv.cli.main import cli
from xlsolv.files.curves import read_curves
from xlsolv.files.tables import read_table_file
from xlsolv.hosts.headless import Workbook
from xlsolv.sheet import Example, find_function
from xlsolv_udfs import NS_STRESS

# Fits and their standard errors differ a little between numerical libraries.
TOLERANCE = 1e-5

# Wrong results in a release's record, which is never edited: the right cells, and why.
CORRECTED = {
    # On five values of -1 and five of 1, the shifted log-normal was degenerate and ranked first, and the t was the
    # normal at the edge of its family. Only the normal has a maximum: its AIC is 4 + 10 (1 + log 2π).
    ("0.1.0", "MARGIN_RANK"): lambda recorded: [
        recorded[0],
        ["fire", "normal", 14 + 10 * math.log(2 * math.pi), *[""] * 8],
    ],
}


def stored(pattern):
    paths = sorted(RELEASES.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.name}")


def test_this_version_is_recorded_in_full():
    """After adding to the surface, raise the version and run: python -m tests.compatibility.record"""
    assert (RELEASES / __version__ / "surface.txt").read_text(encoding="utf-8").splitlines() == current_surface()


@stored("surface.txt")
def test_the_public_surface_is_kept(path):
    assert breaks(path.read_text(encoding="utf-8").splitlines(), current_surface()) == []


def test_a_removal_a_reordering_and_a_new_demand_are_breaks_and_an_addition_is_not():
    released = ["function F", "function F takes a as argument 1", "function F requires a", "function F takes b"]
    assert breaks(released, [*released, "function F takes c", "function G", "function G requires a"]) == []
    assert breaks(released, [line for line in released if "requires" not in line]) == []
    assert breaks(released, released[:-1]) == ["function F takes b"]
    assert breaks(released, [line.replace("1", "2") for line in released]) == [released[1]]
    assert breaks(released, [*released, "function F requires b"]) == ["function F requires b"]


@stored("calls.jsonl")
def test_calls_and_model_tables_give_the_same_cells_in_the_same_places(path):
    calls = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    for call in calls:
        if correct := CORRECTED.get((path.parent.name, call["function"])):
            call["result"] = correct(call["result"])
    changed = [
        call["function"]
        for call in calls
        if not Example(call["args"], call["result"], TOLERANCE).matches(
            find_function(call["function"]).evaluate(call["args"]).value
        )
    ]
    assert calls
    assert changed == []


@pytest.mark.parametrize("path", [pytest.param(path, id="/".join(key)) for key, path in released_workbooks().items()])
def test_a_released_workbook_recalculates_to_its_named_figures(path):
    assert path, "The released workbook was replaced; restore it from git into the folder of its release."
    if path.parent == WORKBOOKS:
        return  # still the current one, which tests/templates rebuilds and compares cell by cell
    saved, workbook = openpyxl.load_workbook(path, data_only=True), Workbook.open(path)
    changed = []
    for name, definition in saved.defined_names.items():
        for sheet, address in definition.destinations:
            cells = saved[sheet][address.replace("$", "")]
            rows = cells if isinstance(cells, tuple) else [[cells]]
            figures = [[to_excel(c.value) if isinstance(c.value, datetime.date) else c.value for c in r] for r in rows]
            if not Example([], figures, TOLERANCE).matches(workbook.get(name)):
                changed.append(name)
    assert (changed, workbook.problems, workbook.get("checks_passed")) == ([], [], True)


@stored("history.csv")
def test_a_stored_history_opens_whole(path):
    table = read_table_file(path)
    rates = [[math.expm1(rate / 100) for rate in row[1:]] for row in CURVES[1:]]
    assert NS_STRESS("2012-04-30", 10, "base", None, [table.header, *table.rows]) == pytest.approx(rates[1][1])
    assert read_curves([path])[0].rates.tolist() == [pytest.approx(row, abs=1e-10) for row in rates]


@stored("nested.csv")
def test_a_stored_nested_table_still_builds_its_template(path, tmp_path):
    result = CliRunner().invoke(cli, ["new", "rstar", "--data", str(path), "-o", str(tmp_path / "rstar.xlsx")])
    assert result.exit_code == 0, result.output
