"""The raw rows of a CSV file or of a workbook's sheets, before any search for a table in them."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from ..errors import FileError, XlsolvError
from ..inputs.cells import Grid
from ..inputs.names import listed, name_key
from .delimited import decode, split_rows
from .options import ReadOptions
from .package import OLE_SIGNATURE, ZIP_SIGNATURE, read_file, unpack_workbook

MAX_TABLE_CELLS = 5_000_000
MAX_TABLE_ROWS = 1_048_576
MAX_TABLE_COLUMNS = 16_384

NEVER_CALCULATED = "a formula that was never calculated"

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb")
_CELL_TAGS = (b"<c ", b"<c>", b"<c/>", b"<si>")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f\b[^<>]{0,200}/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")


@dataclass(frozen=True)
class RawSheet:
    """`rows` are read on first use. They can be ragged; a blank is None, and a CSV's other cells are text."""

    name: str
    place: str
    delimiter: str | None
    _read: Callable[[], Iterable[Iterable[Any]]]
    text: str | None = None

    @cached_property
    def rows(self) -> Grid:
        rows: Grid = []
        cells = 0
        for given in self._read():
            row = [_tidy(cell) for cell in given]
            cells += len(row)
            for size, limit, unit in (
                (cells, MAX_TABLE_CELLS, "cells"),
                (len(rows) + 1, MAX_TABLE_ROWS, "rows"),
                (len(row), MAX_TABLE_COLUMNS, "columns"),
            ):
                if size > limit:
                    raise FileError(f"{self.place} has over {limit:,} {unit}, which is the limit.")
            while row and row[-1] is None:
                row.pop()
            rows.append(row)
        return rows


def _tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip().strip("\ufeff\u200b") or None
    if isinstance(cell, datetime.datetime):
        return cell.date()
    if isinstance(cell, (datetime.time, datetime.timedelta)):
        return str(cell)
    return float(str(cell)) if type(cell) is int else cell  # by way of text, a huge one is infinite, not a crash


def read_sheets(path: Path, options: ReadOptions | None = None) -> list[RawSheet]:
    """A workbook's visible sheets, or the one that `options` names; a CSV file is one sheet."""
    options = options or ReadOptions()
    content = read_file(path)
    if content.startswith((ZIP_SIGNATURE, OLE_SIGNATURE)) or path.suffix.lower() in _WORKBOOK_SUFFIXES:
        return _workbook_sheets(content, str(path), options)
    text = decode(content, str(path), options.encoding)
    rows, delimiter = split_rows(text, str(path), options)
    # Counted before splitting, as one endless line would otherwise be split whole.
    if text.count(delimiter) > MAX_TABLE_CELLS:
        raise FileError(f"{path} has over {MAX_TABLE_CELLS:,} cells, which is the limit.")
    return [RawSheet(path.stem, str(path), delimiter, lambda: rows, text)]


def _workbook_sheets(content: bytes, name: str, options: ReadOptions) -> list[RawSheet]:
    import openpyxl

    parts = unpack_workbook(content, name)
    # Counted in the raw XML, since openpyxl holds a whole row, and all shared texts, in memory.
    if any(sum(map(xml.count, _CELL_TAGS)) > MAX_TABLE_CELLS for xml in parts.values()):
        raise FileError(f"{name} has a sheet of over {MAX_TABLE_CELLS:,} cells, which is the limit.")
    has_gaps = any(_FORMULA_WITHOUT_VALUE.search(xml) for part, xml in parts.items() if "worksheets/" in part)

    @cache
    def book(*, values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)

    def sheet(title: str, *, values: bool) -> Any:
        found = book(values=values)[title]
        found.reset_dimensions()  # some programs store a wrong size, which would cut the table short
        return found

    def rows(title: str) -> Iterator[Iterable[Any]]:
        with _reading_workbook(name):
            if not has_gaps:
                yield from sheet(title, values=True).values
                return
            for cells, formulas in zip(sheet(title, values=True), sheet(title, values=False), strict=True):
                yield map(_value_or_gap, cells, formulas)

    with _reading_workbook(name):
        visible = {each.title: each.sheet_state == "visible" for each in book(values=True).worksheets}
    titles = [title for title in visible if visible[title]]
    if options.sheet is not None:
        alike = [title for title in visible if name_key(title) == name_key(options.sheet)]
        titles = [options.sheet] if options.sheet in visible else alike
        if len(titles) != 1:
            raise FileError(f'{name} has no sheet "{options.sheet}"; use --sheet with {listed(visible)}.')
    return [RawSheet(title, f'{name}, sheet "{title}"', None, partial(rows, title)) for title in titles]


def _value_or_gap(cell: Any, formula: Any) -> Any:
    is_gap = cell.value is None and formula.data_type == "f" and cell.data_type not in ("s", "str")
    return NEVER_CALCULATED if is_gap else cell.value


@contextmanager
def _reading_workbook(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about features that hold no values
            yield
    except (XlsolvError, MemoryError):
        raise
    except Exception:  # openpyxl lets out whatever its parsers raise
        raise FileError(f"{name} is corrupt or incomplete; open it in Excel and save it again.") from None
