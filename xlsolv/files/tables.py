"""The one table in a user's CSV file or workbook: its header, under any title rows, and its typed cells."""

import re
from pathlib import Path
from typing import Any

from ..errors import FileError, warn
from ..inputs.cells import Grid, is_blank
from ..inputs.columns import without_sum_row
from ..inputs.names import listed
from ..inputs.one_cell import shown
from ..inputs.tables import Table
from ..inputs.words import is_remark_heading
from .header import NumberedRows, continues_header, filled, find_header, is_column_code, is_word
from .options import ReadOptions
from .plain_numbers import plain_table
from .rows import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS, NEVER_CALCULATED, RawSheet, read_sheets
from .typed_cells import type_cells, type_numeric_dates

_DATE_HEADING = re.compile(r"(?<![a-z])(dates?|datum)(?![a-z])", re.IGNORECASE)


def read_table_file(path: Path, options: ReadOptions | None = None) -> Table:
    """The table of a CSV or xlsx file. Its cells are floats, dates, text, booleans or None."""
    options = options or ReadOptions()
    return table_in(only_sheet(read_sheets(path, options), path), options)


def only_sheet(sheets: list[RawSheet], path: Path) -> RawSheet:
    """The sheet that holds the table. Empty sheets and those with a single column of notes are passed over."""
    if len(sheets) == 1 and sheets[0].text is not None:
        return sheets[0]
    used = [sheet for sheet in sheets if any(sheet.rows)]
    tabular = [sheet for sheet in used if not all(len(row) < 2 and all(map(is_word, row)) for row in sheet.rows)]
    candidates = tabular or used
    if not candidates:
        raise FileError(f"{path} is empty.")
    if len(candidates) > 1:
        raise FileError(f"{path} has several sheets; use --sheet with {listed(sheet.name for sheet in candidates)}.")
    return candidates[0]


def table_in(sheet: RawSheet, options: ReadOptions) -> Table:
    """The table on one sheet."""
    table = _plain_table(sheet, options) or without_sum_row(_typed_table(sheet, options))
    for j, heading in enumerate(table.header):
        if isinstance(heading, str) and _DATE_HEADING.search(heading):
            type_numeric_dates(table.rows, j)
    if table.header[0] is None and len(table.header) > 1 and _counts_rows(table.rows):
        return Table(table.name, table.header[1:], [row[1:] for row in table.rows], table.row_numbers)
    return table


def _plain_table(sheet: RawSheet, options: ReadOptions) -> Table | None:
    if sheet.text is None or sheet.delimiter is None or options.header_row not in (None, 1):
        return None
    lines, marks = sheet.text.count("\n"), sheet.text.count(sheet.delimiter)
    if lines >= MAX_TABLE_ROWS or lines + marks >= MAX_TABLE_CELLS or marks >= (lines + 1) * MAX_TABLE_COLUMNS / 2:
        return None  # the long way says which limit is passed
    header, rows = plain_table(sheet.text, sheet.delimiter, options.decimal) or ([], [])
    if not rows or any(map(is_remark_heading, header)):
        return None
    return Table(sheet.place, header, rows, list(range(2, len(rows) + 2)))


def _typed_table(sheet: RawSheet, options: ReadOptions) -> Table:
    lines = {number: row for number, row in enumerate(sheet.rows, 1) if not all(map(is_blank, row))}
    header_number = options.header_row or find_header(lines, sheet.place)
    if header_number not in lines:
        raise FileError(f"{sheet.place}, row {header_number}, is empty; correct --header-row.")
    header = lines[header_number]
    body = {number: row for number, row in lines.items() if number > header_number}
    _drop_repeated_headers_and_footnotes(body, header, sheet.place)
    if sheet.delimiter == ",":
        _refuse_split_numbers(body, header, sheet.place)
    if not body:
        raise FileError(f"{sheet.place} has no rows under its header in row {header_number}.")
    columns = _columns(header, body, sheet.place)
    if len(columns) * len(body) > MAX_TABLE_CELLS:
        raise FileError(f"{sheet.place} has over {MAX_TABLE_CELLS:,} cells, which is the limit.")

    # Labels without a heading are kept, and the blank ones around the table are not.
    headings, *rows = ([row[j] if j < len(row) else None for j in columns] for row in (header, *body.values()))
    numbers = list(body)
    type_cells([headings, *rows], [header_number, *numbers], sheet.place, sheet.delimiter, options)
    return Table(sheet.place, headings, rows, numbers)


def _refuse_split_numbers(body: NumberedRows, header: list[Any], place: str) -> None:
    """Without quotation marks, the end of 1,234 would land among the remarks and be left out."""
    for j in (j for j, heading in enumerate(header) if j and is_remark_heading(heading)):
        for number, row in body.items():
            if re.fullmatch(r"-?[0-9]{1,3},[0-9]{3}(\.[0-9]+)?", ",".join(map(str, row[j - 1 : j + 1]))):
                raise FileError(
                    f'{place}, row {number}, has {row[j]} under "{header[j]}"; if {row[j - 1]},{row[j]} is one number, '
                    "put it in quotation marks."
                )


def _drop_repeated_headers_and_footnotes(body: NumberedRows, header: list[Any], place: str) -> None:
    for number in [number for number, row in body.items() if row == header]:
        del body[number]
    if len(body) > 1 and continues_header(body[min(body)]):
        del body[min(body)]
    # A reporting template starts each section with a title and a column code.
    for number in [number for number, row in body.items() if len(row) > 1 and is_column_code(row[-1])]:
        if len(filled(body[number])) <= 2 and not is_word(header[0]):
            del body[number]
    notes = []
    for number in reversed(body):
        if len(filled(body[number])) > 1 or not is_word(body[number][-1]):
            break
        notes.append(number)
    # Only after a blank row: straight under the table, a lone name can be a record.
    first_note = next((n for n in reversed(notes) if n - 1 not in body and n > min(body)), None)
    if first_note:
        warn(f"{place}, from row {first_note} on, was read as a note and left out: {shown(body[first_note][-1])}.")
        for number in notes:
            if number >= first_note:
                del body[number]


def _columns(header: list[Any], body: NumberedRows, place: str) -> list[int]:
    headed = set(filled(header))
    corner = min(headed) - 1
    columns = set(headed)
    for number, row in body.items():
        if NEVER_CALCULATED in row:
            raise FileError(f"{place}, row {number}, has {NEVER_CALCULATED}; open the file in Excel and save it.")
        for j in filled(row):
            if j not in headed and j != corner and not (j < corner and is_word(row[j])):
                raise FileError(
                    f"{place}, row {number}, has {shown(row[j])} in column {j + 1}, which has no heading. Give it "
                    "one, quote numbers that hold the delimiter, or use --delimiter or --header-row."
                )
            columns.add(j)
    return sorted(columns)


def _counts_rows(rows: Grid) -> bool:
    # The unheaded index that pandas and R write.
    return rows[0][0] in (0, 1) and all(row[0] == number for number, row in enumerate(rows, int(rows[0][0])))
