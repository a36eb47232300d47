"""Freeze this version as a release: python -m tests.compatibility.record"""

import hashlib
import json
import sys
from pathlib import Path

import xlsolv_udfs as udfs
from tests.compatibility.surface import current_surface
from tests.needs import PROJECT
from xlsolv import __version__
from xlsolv.cli.main import cli
from xlsolv.errors import CollectWarnings
from xlsolv.files.output import write_table
from xlsolv.sheet import all_functions

RELEASES = Path(__file__).parent / "releases"
WORKBOOKS = PROJECT / "workbooks"

# Made up, in per cent and continuously compounded, so that the stored history has been through a conversion.
CURVES = [["date", "3M", "10Y", "30Y"], ["2012-03-30", -0.1, 1.8, 2.5], ["2012-04-30", 0.2, 1.6, 2.4]]


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def released_workbooks():
    """The file of each release's workbooks, by release and name: in its own folder, or else the current one."""
    found = {(path.parent.name, path.name): path for path in RELEASES.glob("*/*.xlsx")}
    for listing in RELEASES.glob("*/workbooks.sha256"):
        for expected, name in map(str.split, listing.read_text(encoding="utf-8").splitlines()):
            copies = [*RELEASES.glob(f"*/{name}"), WORKBOOKS / name]
            found[listing.parent.name, name] = next((path for path in copies if digest(path) == expected), None)
    return dict(sorted(found.items()))


def stored_table_calls():
    """Each kind of table that a user may have pasted as values, in a call that takes it as a model."""

    def table(function):
        return function(*function.example.args)

    return [
        ("NS_STRESS", ["2008-12-31", 10, None, table(udfs.NS_CALIBRATE)]),
        ("NS_STRESS", ["2008-12-31", 10, None, udfs.NS_MODEL("published")]),
        ("NS_STRESS", ["2008-12-31", 10, None, table(udfs.NS_ADJUST)]),
        ("NS_RATE", [table(udfs.NS_FIT), 7]),
        ("OU_STRESS", [0.01, table(udfs.OU_FIT)]),
        ("MARGIN_INV", [0.9, table(udfs.MARGIN_FIT)]),
        ("MARGIN_INV", [0.9, table(udfs.NIG_FIT)]),
        ("SIM_CAPITAL", [table(udfs.COPULA_FIT), None, None, None, None, None, 65536]),
        ("PROXY_VALUE", [table(udfs.PROXY_FIT), [["S", "ZC"], [1, -2]]]),
        ("SCR_LSLE_CAPITAL", [table(udfs.SCR_STRESS_FIT), 0.25]),
        ("SCR_AGG", [[[1, 2, 3, 4, 5]], udfs.SCR_CORR("BSCR")]),
    ]


def record(folder):
    folder.mkdir(parents=True)
    (folder / "surface.txt").write_text("\n".join(current_surface()) + "\n", encoding="utf-8", newline="\n")
    calls = [*((name, function.example.args) for name, function in all_functions().items()), *stored_table_calls()]
    records = [{"function": name, "args": args, "result": getattr(udfs, name)(*args)} for name, args in calls]
    # An error value inside a table is no promise: it is stored as a cell that is not compared.
    lines = [json.dumps(each, default=lambda error_value: None) for each in records]
    (folder / "calls.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    # scripts/build_workbooks.py moves a workbook here before it replaces it, so that none is stored twice.
    digests = [f"{digest(path)}  {path.name}\n" for path in sorted(WORKBOOKS.glob("*.xlsx"))]
    (folder / "workbooks.sha256").write_text("".join(digests), encoding="utf-8", newline="\n")

    source = folder / "source.csv"
    write_table(source, CURVES)
    for command in (
        ["curves", source, "--compounding", "continuous", "-o", folder / "history.csv"],
        ["nested", "--outer", 200, "--inner", 20, "-o", folder / "nested.csv"],
    ):
        cli.main(list(map(str, command)), standalone_mode=False)
    source.unlink()


if __name__ == "__main__":
    if (RELEASES / __version__).exists():
        sys.exit(f"Release {__version__} is recorded already; raise the version in xlsolv/_version.py first.")
    with CollectWarnings():
        record(RELEASES / __version__)
