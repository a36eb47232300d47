"""The quick way through text that holds only plain numbers. Where it is in any doubt, it gives None."""

import csv
import io
import math
import re
from collections.abc import Sequence

import numpy as np

from ..inputs.cells import Grid
from ..inputs.one_cell import is_label
from .date_text import date_readings

_DIGITS_AND_SIGNS = b"0123456789eE+-\r\n"
_LEADING_ZERO = re.compile(r"\n0[0-9]")
# A mark that cannot be a thousands separator: it has other than three digits after it, or a zero before it.
_SURE_POINT = re.compile(r"\.(?![0-9]{3}(?![0-9eE]))|(?<![0-9])0\.")


def _with_points(text: str, delimiter: str, decimal: str | None) -> tuple[str, str | None] | None:
    """The text with a point as its decimal mark, and the mark that it had, if any."""
    marks = set(text.encode().translate(None, _DIGITS_AND_SIGNS + delimiter.encode()))
    if not marks:
        return text, None
    mark = chr(marks.pop())
    if marks or mark not in ".," or decimal not in (None, mark):
        return None
    text = text.replace(",", ".") if mark == "," else text
    return (text, mark) if decimal or _SURE_POINT.search(text) else None


def plain_column(texts: Sequence[str], decimal: str | None) -> tuple[list[float], str | None] | None:
    """The numbers of a column, and their decimal mark."""
    joined = "\n" + "\n".join(texts)
    found = _with_points(joined, "\n", decimal)
    if found is None or _LEADING_ZERO.search(joined):
        return None
    try:
        numbers = list(map(float, found[0][1:].split("\n")))
    except ValueError:
        return None
    return (numbers, found[1]) if len(numbers) == len(texts) and math.isfinite(sum(numbers)) else None


def plain_table(text: str, delimiter: str, decimal: str | None) -> tuple[list[str], Grid] | None:
    """The header and the rows of a CSV file that is a line of names and then full lines of numbers."""
    first_line, _, body = text.partition("\n")
    body = body.rstrip("\r\n")
    found = _with_points(body, delimiter, decimal) if body and delimiter in ",;\t|" else None
    if found is None or _LEADING_ZERO.search("\n" + body.replace(delimiter, "\n")):
        return None
    try:
        [cells] = csv.reader([first_line], delimiter=delimiter, skipinitialspace=True, strict=True)
        values = np.loadtxt(io.StringIO(found[0]), delimiter=delimiter, ndmin=2, comments=None)
    except (csv.Error, ValueError):
        return None
    header = [cell.strip() for cell in cells]
    are_names = all(is_label(cell) and cell[0].isalpha() and not date_readings(cell) for cell in header)
    # Blank lines, which loadtxt skips, would shift the row numbers in messages.
    if not (are_names and values.shape == (body.count("\n") + 1, len(header)) and np.isfinite(values).all()):
        return None
    return header, values.tolist()
