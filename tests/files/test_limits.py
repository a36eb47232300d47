"""A table above a limit is refused in little memory."""

import os
import subprocess
import sys
import zipfile

import pytest

from xlsolv.files.output import xlsx_bytes
from xlsolv.files.package import unpack_workbook

CAPPED_READ = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (600_000_000, 600_000_000))
from xlsolv import FileError
from xlsolv.files.tables import read_table_file
try:
    read_table_file(pathlib.Path(sys.argv[1]))
except FileError as error:
    print(error)
"""


def write_workbook(path, row, copies=1):
    parts = unpack_workbook(xlsx_bytes([["a"], [1]], "Data"), "sample")
    sheet = "xl/worksheets/sheet1.xml"
    start, end = parts.pop(sheet).split(b"</sheetData>")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
        with packed.open(sheet, "w") as stream:
            for piece in (start, *[row] * copies, b"</sheetData>", end):
                stream.write(piece)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize(
    ("name", "write", "message"),
    [
        ("wide.csv", lambda path: path.write_text("a,b\n" + "1," * 20_000_000), "5,000,000 cells"),
        ("long.csv", lambda path: path.write_text("a\n" + "1\n" * 20_000_000), "1,048,576 rows"),
        (
            "wide.xlsx",
            lambda path: write_workbook(path, b"<row>" + b"<c/>" * 20_000_000 + b"</row>"),
            "5,000,000 cells",
        ),
        ("far.xlsx", lambda path: write_workbook(path, b'<row r="900000000"><c><v>1</v></c></row>'), "1,048,576 rows"),
        ("packed.xlsx", lambda path: write_workbook(path, b" " * 10_000_000, 51), "the limit is 500 MB"),
    ],
    ids=lambda value: value if str(value).endswith((".csv", ".xlsx")) else "",
)
def test_an_oversized_table_is_refused_under_a_cap_on_memory(tmp_path, name, write, message):
    write(tmp_path / name)
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    assert message in subprocess.check_output(
        [sys.executable, "-c", CAPPED_READ, tmp_path / name], env=environment, text=True
    )
