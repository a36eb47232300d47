"""Writing files whole or not at all, with users' text kept as text."""

import csv
import datetime
import io
import os
import shutil
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..errors import FileError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def require_writable(path: Path) -> None:
    """Ask before a long job, so that an output that is open or has no folder does not waste it."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise FileError(f"{path} is not a file; give a file name.")
    if not target.parent.is_dir():
        raise FileError(f"{path} cannot be written: the folder {path.parent} does not exist.")
    if target.exists():
        _refuse_if_open(target)


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that a failed or interrupted run leaves the old file as it was."""
    require_writable(path)
    target = path.resolve()
    draft = target.with_name(f".xlsolv-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except PermissionError:
        raise FileError(
            f"{path} cannot be written. If it is open in Excel, close it; otherwise check that you may write there."
        ) from None
    except OSError as error:
        raise FileError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)


def _refuse_if_open(path: Path) -> None:
    # Off Windows nothing stops the write, and the user's next save would silently undo it.
    for program, marker in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.lexists(path.with_name(marker)):
            raise FileError(
                f"{path} is open in {program}; close it or choose another output. "
                f"If it is not open, delete the leftover {marker} beside it."
            )


def default_output(source: Path, label: str, suffix: str | None = None) -> Path:
    """A name beside `source` that is never `source` itself: book.xlsx gives book.LABEL.xlsx."""
    return source.with_name(f"{source.stem}.{label}{suffix or source.suffix}")


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """A CSV that Excel opens as UTF-8. Text that it would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS):
        return f"'{cell}"
    return str(cell).upper() if isinstance(cell, bool) else cell


def write_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> None:
    """Put text in an XlsxWriter sheet as it is."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter 3.2 would pass this on as markup
        looks = [look] if look else []  # it takes no fewer than three pieces
        sheet.write_rich_string(row, column, *looks, "<", *looks, "r", *looks, text[2:], *looks)
    else:
        sheet.write_string(row, column, text, look)


def xlsx_bytes(rows: Iterable[Sequence[Any]], sheet_name: str) -> bytes:
    """A plain workbook that holds one table, with its header in bold and frozen."""
    import xlsxwriter

    content = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(content, options) as book:
        sheet, bold = book.add_worksheet(sheet_name), book.add_format({"bold": True, "align": "right"})
        sheet.freeze_panes(1, 0)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if isinstance(cell, (int, float, datetime.date)):
                    sheet.write(i, j, cell, None if i else bold)
                elif cell is not None:
                    write_text(sheet, i, j, str(cell), None if i else bold)
                if i == 0:
                    sheet.set_column(j, j, max(12, len(str(cell)) + 2))
    return content.getvalue()


def table_suffix(path: Path) -> str:
    """ ".csv" or ".xlsx". Ask before a long job, so that a wrong name does not waste it."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise FileError(f"{path} must end in .csv or .xlsx.")
    return path.suffix.lower()


def write_table(path: Path, rows: Iterable[Sequence[Any]], sheet_name: str = "Data") -> None:
    """Write a header and its rows as CSV or xlsx, by the name's ending."""
    write_whole(path, csv_bytes(rows) if table_suffix(path) == ".csv" else xlsx_bytes(rows, sheet_name))
