"""The rows of a CSV file, whatever its encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ..errors import FileError, warn
from ..inputs.number_text import readings
from .options import ReadOptions

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 200


def decode(content: bytes, name: str, encoding: str | None) -> str:
    """Text by its byte-order mark, else the stated encoding, else UTF-16, UTF-8 or the Western code page."""
    marked = next((found for mark, found in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding) if encoding else _utf8_or_western(content, name)
    except LookupError:
        raise FileError(f'--encoding "{encoding}" is unknown; use one such as utf-8, cp1252 or cp1250.') from None
    except ValueError:
        raise FileError(f"{name} is not {encoding or 'UTF-8 or cp1252'} text; name it with --encoding.") from None
    if "\0" in text:
        raise FileError(f"{name} is not a text file; save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _utf8_or_western(content: bytes, name: str) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("cp1252")
        # Digits are the same in every code page, so a wrong guess can only misspell a name.
        warn(f"{name} is not UTF-8, and was read as cp1252. If its accents look wrong, use --encoding.")
        return text


def split_rows(text: str, name: str, options: ReadOptions) -> tuple[Iterator[list[str]], str]:
    """The fields of each line, and the delimiter."""
    declared = _DECLARED_DELIMITER.match(text)
    if declared:
        text = text[declared.end() :]  # its line stays, empty, so that row numbers are the file's
    delimiter = options.delimiter or (declared[1] if declared else _likeliest_delimiter(text[:_SAMPLE_CHARACTERS]))
    return _rows(text, delimiter, name), delimiter


def _rows(text: str, delimiter: str, name: str) -> Iterator[list[str]]:
    if delimiter in '" \r\n':
        raise FileError(f"{name} cannot be split at {delimiter!r}; name the delimiter with --delimiter.")
    # Strict, or a quotation mark left open would swallow the following rows unseen.
    text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield row
            line = reader.line_num + 1
    except csv.Error:
        raise FileError(f"{name}, row {line}, has a stray quotation mark or an overlong cell; correct it.") from None


def _likeliest_delimiter(sample: str) -> str:
    # A comma comes last: it also turns up inside numbers, in files that use one of the others.
    for delimiter in "\t;|":
        widths = _widths(sample, delimiter)
        if 2 * widths[1] < widths.total():
            return delimiter
    lines = [line for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    is_one_column = bool(lines) and "," not in lines[0] and all(readings(line) for line in lines[1:])
    if is_one_column:
        return ";"
    return max(",;\t|", key=lambda mark: sum(count for width, count in _widths(sample, mark).items() if width > 1))


def _widths(sample: str, delimiter: str) -> Counter[int]:
    rows = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
    try:
        return Counter(len(row) for row in islice(rows, _SAMPLE_ROWS) if row)
    except csv.Error:
        return Counter()
