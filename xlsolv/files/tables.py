"""The one table in a user's CSV file or workbook: its header, under any title rows, and its typed cells."""

import math
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import FileError, warn
from ..inputs.cells import Grid, is_blank
from ..inputs.names import listed, name_key
from ..inputs.one_cell import is_label, shown
from ..inputs.tables import Table
from .date_text import date_readings
from .options import ReadOptions
from .rows import MAX_TABLE_CELLS, NEVER_CALCULATED, RawSheet, read_sheets
from .typed_cells import type_cells, type_numeric_dates

_DATE_HEADING = re.compile(r"(?<![a-z])(dates?|datum)(?![a-z])", re.IGNORECASE)
_TOTAL_CAPTIONS = ("total", "totals", "grandtotal", "sum", "summe")
_MOST_TITLE_ROWS = 10

NumberedRows = dict[int, list[Any]]


def read_table_file(path: Path, options: ReadOptions | None = None) -> Table:
    """The table of a CSV or xlsx file. Its cells are floats, dates, text, booleans or None."""
    options = options or ReadOptions()
    return table_in(only_sheet(read_sheets(path, options), path), options)


def only_sheet(sheets: list[RawSheet], path: Path) -> RawSheet:
    """The sheet that holds the table. Empty sheets and those with a single column of notes are passed over."""
    filled = [sheet for sheet in sheets if any(sheet.rows)]
    tabular = [sheet for sheet in filled if not all(len(row) < 2 and all(map(_is_word, row)) for row in sheet.rows)]
    candidates = tabular or filled
    if not candidates:
        raise FileError(f"{path} is empty.")
    if len(candidates) > 1:
        raise FileError(f"{path} has several sheets; use --sheet with {listed(sheet.name for sheet in candidates)}.")
    return candidates[0]


def table_in(sheet: RawSheet, options: ReadOptions) -> Table:
    """The table on one sheet."""
    lines = {number: row for number, row in enumerate(sheet.rows, 1) if not all(map(is_blank, row))}
    header_number = options.header_row or _find_header(lines, sheet.place)
    if header_number not in lines:
        raise FileError(f"{sheet.place}, row {header_number}, is empty; correct --header-row.")
    header = lines[header_number]
    body = {number: row for number, row in lines.items() if number > header_number}
    _drop_repeated_headers_and_footnotes(body, header, sheet.place)
    if not body:
        raise FileError(f"{sheet.place} has no rows under its header in row {header_number}.")
    columns = _columns(header, body, sheet.place)
    if len(columns) * len(body) > MAX_TABLE_CELLS:
        raise FileError(f"{sheet.place} has over {MAX_TABLE_CELLS:,} cells, which is the limit.")

    # A first column without a heading is kept, and the blank ones around the table are not.
    headings, *rows = ([row[j] if j < len(row) else None for j in columns] for row in (header, *body.values()))
    numbers = list(body)
    type_cells([headings, *rows], [header_number, *numbers], sheet.place, sheet.delimiter, options)
    for j, heading in enumerate(headings):
        if isinstance(heading, str) and _DATE_HEADING.search(heading):
            type_numeric_dates(rows, j)
    if _ends_in_totals(rows):
        warn(f"{sheet.place}, row {numbers.pop()}, holds the totals of the rows above, and was left out.")
        rows.pop()
    if headings[0] is None and len(headings) > 1 and _counts_rows(rows):
        headings, rows = headings[1:], [row[1:] for row in rows]
    return Table(sheet.place, headings, rows, numbers)


def _is_word(cell: Any) -> bool:
    return is_label(cell) and not date_readings(cell)


def _all_words(row: list[Any]) -> bool:
    return all(cell is None or _is_word(cell) for cell in row)


def _filled(row: list[Any]) -> list[int]:
    return [j for j, cell in enumerate(row) if cell is not None]


def _find_header(lines: NumberedRows, place: str) -> int:
    """The first row that spans the table; titles above it are narrower."""
    if not lines:
        raise FileError(f"{place} is empty.")
    use = Counter(j for row in lines.values() for j in _filled(row))
    if len(use) == 1:
        first_value = next((number for number, row in lines.items() if not _is_word(row[-1])), None)
        number = max((n for n in lines if first_value and n < first_value), default=min(lines))
    else:
        spanned = set(sorted(j for j, count in use.items() if 2 * count > len(lines))[1:])
        spanning = (n for n, row in lines.items() if len(row) > min(use) + 1 and spanned <= set(_filled(row)))
        first = next(spanning, min(lines))
        # A title such as "Exported, 2024-01-01" can span a narrow table; a blank row then sets it apart.
        set_apart = (n for n in islice(spanning, _MOST_TITLE_ROWS) if n - 1 not in lines and _all_words(lines[n]))
        number = first if _all_words(lines[first]) else next(set_apart, first)
    header = lines[number]
    corner = header[min(use)] if min(use) < len(header) else None
    below = next((row for n, row in lines.items() if n > number), [None])
    # Numbers can be headings (maturities, over dates), but "market, 100" over "life, 50" is a row of data.
    has_numeric_headings = (corner is None or _is_word(corner)) and not _is_word(below[min(min(use), len(below) - 1)])
    if not (has_numeric_headings or _all_words(header)):
        raise FileError(
            f"{place} has no header: row {number} looks like data. Add a row of headings, or point to it "
            "with --header-row."
        )
    return number


def _drop_repeated_headers_and_footnotes(body: NumberedRows, header: list[Any], place: str) -> None:
    for number in [number for number, row in body.items() if row == header]:
        del body[number]
    notes = []
    for number in reversed(body):
        if len(_filled(body[number])) > 1 or not _is_word(body[number][-1]):
            break
        notes.append(number)
    # Only after a blank row: straight under the table, a lone name can be a record.
    first_note = next((n for n in reversed(notes) if n - 1 not in body and n > min(body)), None)
    if first_note:
        warn(f"{place}, from row {first_note} on, was taken for a note and left out: {shown(body[first_note][-1])}.")
        for number in notes:
            if number >= first_note:
                del body[number]


def _columns(header: list[Any], body: NumberedRows, place: str) -> list[int]:
    headed = set(_filled(header))
    corner = min(headed) - 1
    columns = set(headed)
    for number, row in body.items():
        if NEVER_CALCULATED in row:
            raise FileError(f"{place}, row {number}, has {NEVER_CALCULATED}; open the file in Excel and save it.")
        for j in _filled(row):
            if j not in headed and j != corner:
                raise FileError(
                    f"{place}, row {number}, has {shown(row[j])} in column {j + 1}, which has no heading. Give it "
                    "one, quote numbers that hold the delimiter, or use --delimiter or --header-row."
                )
            columns.add(j)
    return sorted(columns)


def _ends_in_totals(rows: Grid) -> bool:
    *above, last = rows
    if len(above) < 2 or not (isinstance(last[0], str) and name_key(last[0]) in _TOTAL_CAPTIONS):
        return False
    totals = {j: cell for j, cell in enumerate(last) if type(cell) is float}
    sums = {j: sum(row[j] for row in above if type(row[j]) is float) for j in totals}
    return bool(totals) and all(math.isclose(totals[j], sums[j], rel_tol=1e-3) for j in totals)


def _counts_rows(rows: Grid) -> bool:
    # The unheaded index that pandas and R write.
    return rows[0][0] in (0, 1) and all(row[0] == number for number, row in enumerate(rows, int(rows[0][0])))
