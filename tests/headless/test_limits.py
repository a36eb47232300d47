"""Files that are not workbooks, sizes above the limits, and runs that are interrupted."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.headless.books import book_bytes, edited, packed, parts_of
from tests.headless.commands import run
from xlsolv.files.package import OLE_SIGNATURE
from xlsolv.hosts.headless import limits

SHEET = "xl/worksheets/sheet1.xml"
GOOD = book_bytes({"A1": [1, "=A1+1"]})
MEMORY_CAP = 1_000_000_000
CAPPED_RUNS = f"""
import json, resource, sys, time
resource.setrlimit(resource.RLIMIT_DATA, ({MEMORY_CAP}, {MEMORY_CAP}))
from click.testing import CliRunner
from xlsolv.cli.main import cli
for path in sys.argv[1:]:
    result = CliRunner().invoke(cli, ["calc", path], catch_exceptions=False)
    print(json.dumps([result.exit_code, result.stderr]), flush=True)
"""


def with_rows(rows, content=GOOD):
    parts = parts_of(content)
    before, after = parts[SHEET].split(b"<sheetData>")[0], parts[SHEET].split(b"</sheetData>")[1]
    return packed({**parts, SHEET: before + f"<sheetData>{rows}</sheetData>".encode() + after})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"risk,capital\n", "not an Excel workbook"),
        (GOOD[: len(GOOD) // 2], "corrupt or incomplete"),
        (OLE_SIGNATURE + bytes(600), "old .xls format"),
        (OLE_SIGNATURE + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (packed({name: part for name, part in parts_of(GOOD).items() if name != SHEET}), "sheet1.xml is missing"),
        (edited(GOOD, SHEET, "</row></sheetData>", "</sheetData>"), "sheet1.xml is not XML"),
        (edited(GOOD, SHEET, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "document type"),
        (edited(GOOD, SHEET, "<v>1</v>", "<v>one</v>"), "makes no sense"),
        (edited(GOOD, SHEET, '<row r="2"', '<row r="1"'), "row 1 after row 1"),
        (edited(GOOD, SHEET, "<f>A1+1</f>", '<f t="shared" si="7"/>'), "makes no sense"),
        (
            edited(GOOD, "xl/workbook.xml", "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml"),
            "Strict",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_sound_workbook_gets_one_line(tmp_path, content, message):
    (tmp_path / "book.xlsx").write_bytes(content)
    result = run("calc", tmp_path / "book.xlsx")
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1)
    assert message in result.stderr


def oversized():
    """Small files that would take many gigabytes, with the exit status and the message for each."""
    long_text = book_bytes({"A1": "x" * 30_000})
    sharers = "<row>" + '<c><f t="shared" si="0"/></c>' * 10_000 + "</row>"
    doubling = {f"n_{level}": f"=n_{level + 1}+n_{level + 1}" for level in range(40)} | {"n_40": "=1"}
    yield with_rows(("<row>" + "<c><v>1</v></c>" * 1000 + "</row>") * 2001), 2, f"{limits.MAX_CELLS:,} filled cells"
    yield with_rows(("<row>" + "<c><f>1</f></c>" * 1000 + "</row>") * 1001), 2, f"{limits.MAX_FORMULAS:,} formulas"
    yield with_rows('<row><c><f t="array" ref="A1:XFD1048576">1</f></c></row>'), 2, f"{limits.MAX_FORMULAS:,} formulas"
    yield with_rows("<row>" + "<a/>" * 6_000_000 + "</row>"), 2, "20 MB in one piece"
    yield with_rows('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), 2, "cells from A1"
    yield with_rows(("<row>" + '<c t="s"><v>0</v></c>' * 1000 + "</row>") * 500, long_text), 2, "characters"
    yield with_rows(f'<row><c><f t="shared" si="0">"{"x" * 8000}"</f></c></row>{sharers * 5}'), 2, "characters"
    yield book_bytes({"A1": "=n_0"}, doubling), 1, "too long or too deep"
    yield book_bytes({"A1": ["xx", *(f"=A{row}&A{row}" for row in range(1, 60))]}), 1, "S!A15: #VALUE!"
    for formula, message in {
        "=SUM(B2:XFD1048576)": "the limit",
        '=SUM(INDIRECT("B2:XFD1048576"))': "the limit",
        "=SUMPRODUCT(ROW(B2:B1000000)*C1:XFD1)": "the limit",
        "=SCR_AGG(B2:Z1000000,0)": "the limit",
        "~=B2:Z1000000": "the limit",
        "~=SEQUENCE(60000,20)": "the limit",
        "~=SUM(SEQUENCE(100000)*SEQUENCE(1,16000))": "#NUM!",
        "~=SUM(IF(SEQUENCE(100000),SEQUENCE(1,16000)))": "#NUM!",
        "~=SUM(MMULT(SEQUENCE(100000),SEQUENCE(1,16000)))": "#NUM!",
        "~=SUM(SEQUENCE(1000000,16000))": "#NUM!",
    }.items():
        yield book_bytes({"A1": formula}), 1, message


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_what_is_past_a_limit_is_refused_under_a_cap_on_memory(tmp_path):
    cases = list(oversized())
    paths = [tmp_path / f"{number}.xlsx" for number in range(len(cases))]
    for path, (content, _, _) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", CAPPED_RUNS, *paths], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, (done.stdout, done.stderr[:500])
    for (_, status, message), line in zip(cases, done.stdout.splitlines(), strict=True):
        code, printed = json.loads(line)
        assert (code, message in printed) == (status, True), (message, printed)


@pytest.mark.parametrize("during", ["xlsolv.sheet.function.as_result", "os.fsync"])
def test_ctrl_c_leaves_the_old_output_whole(tmp_path, monkeypatch, during):
    (tmp_path / "book.xlsx").write_bytes(book_bytes({"A1": ["=SCR_AGG(1,0)"] * 3}))
    (tmp_path / "out.xlsx").write_bytes(b"last quarter")
    monkeypatch.setattr(during, lambda *_: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        result = run("calc", tmp_path / "book.xlsx", "-o", tmp_path / "out.xlsx")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert "Aborted" in result.stderr
    assert {path.name: path.read_bytes()[:4] for path in Path(tmp_path).iterdir()} == {
        "book.xlsx": b"PK\x03\x04",
        "out.xlsx": b"last",
    }
