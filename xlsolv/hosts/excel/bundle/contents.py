"""What `xlsolv bundle` and Setup share: the list of the bundle's files, and its scripts."""

import csv
import hashlib
import io
from collections.abc import Iterable
from importlib.resources import files
from typing import NamedTuple

LIST_NAME = "FILES.csv"
PYTHON_FOLDER = "python"


class Entry(NamedTuple):
    """One file. Its path has forward slashes."""

    path: str
    package: str
    version: str
    sha256: str


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def list_bytes(entries: Iterable[Entry]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([Entry._fields, *sorted(entries)])
    return text.getvalue().encode("utf-8-sig")


def read_list(content: bytes) -> list[Entry]:
    _, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return [Entry(*row) for row in rows]


def text_file(name: str, **fields: str) -> bytes:
    """A file of texts/, with each @FIELD@ filled in. It is ASCII, which cmd.exe reads in any code page."""
    text = (files(__package__) / "texts" / name).read_text("ascii")
    for field, value in fields.items():
        text = text.replace(f"@{field}@", value)
    return text.replace("\n", "\r\n").encode("ascii")
