"""The table of results as a workbook, with a chart."""

import datetime
import io
import tempfile
from collections.abc import Iterable
from itertools import chain, tee
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ....errors import FileError
from ....files.output import write_text
from ....files.palette import BAD, FONT, INK, NAVY, PALE, RULE
from ....sheet import CellError
from ..parts.formats import GENERAL
from .chart import write_chart
from .pages import BASE_ROW, GROUP_ROW, HEADER_ROW, TABLE_SHEET, Report, change_code, heading_look, titled_sheet
from .scenarios import Result
from .table import NAMING_COLUMNS

_NOTES_WIDTH, _TALLEST_ROW = 60, 409
_AMOUNT = "[>=1000]#,##0;[<=-1000]-#,##0;General"
_NAMED = len(NAMING_COLUMNS)


def report_workbook(report: Report, results: Iterable[Result]) -> bytes:
    """Each row is written as its result comes, while other processes run the later scenarios."""
    content, (coming, kept) = io.BytesIO(), tee(results)
    defaults = {"font_name": FONT, "font_size": 10, "font_color": INK}
    with tempfile.TemporaryDirectory(prefix="xlsolv-", ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": True, "tmpdir": folder, "default_format_properties": defaults}
        try:
            with xlsxwriter.Workbook(content, options) as book:
                _write_table(book, report, coming)
                write_chart(book, report, list(kept))
        except FileCreateError as error:
            raise FileError(f"The results cannot be assembled in {tempfile.gettempdir()}: {error}") from None
    return content.getvalue()


def _write_table(book: Any, report: Report, results: Iterable[Result]) -> None:
    table, count = report.table, report.count
    sheet = titled_sheet(book, TABLE_SHEET, "What if", f"{count:,} scenario{'s' * (count != 1)} of {report.source}")
    looks, first_output = _looks(report), _NAMED + len(table.inputs)
    plain = [book.add_format(look) for look in looks]
    shaded = [book.add_format({**look, "bg_color": PALE, "bold": True}) for look in looks]
    changed = [book.add_format({**look, "font_color": "#0000FF"}) for look in looks[:first_output]]
    bad = book.add_format({**looks[1], **BAD})
    group = book.add_format({"bold": True, "font_color": NAVY, "align": "right"})
    for column, title in ((_NAMED, "Inputs"), (first_output, "Outputs")):
        sheet.write_string(GROUP_ROW, column, title, group)
    sheet.set_row(HEADER_ROW, 30)
    for column, heading in enumerate(table.header):
        look = heading_look(book, looks[column]["align"])
        write_text(sheet, HEADER_ROW, column, heading.replace(" change", "\nchange"), look)
    rows: list[list[Any]] = []
    for number, row in enumerate(map(table.row, chain([table.base], results)), BASE_ROW):
        rows.append(row)
        if row[-1]:
            sheet.set_row(number, min(2 + 13 * (len(row[-1]) // _NOTES_WIDTH + 1), _TALLEST_ROW))
        for column, value in enumerate(row):
            look = (shaded if number == BASE_ROW else plain)[column]
            if column == 1 and value in ("Error", "Refused"):
                look = bad
            elif _NAMED <= column < first_output and not report.varied and value != rows[0][column]:
                look = changed[column]
            _write(sheet, number, column, value, look)
    for column, (heading, *values) in enumerate(zip(table.header, *rows, strict=True)):
        texts = [heading.removesuffix(" change"), *(value for value in values if isinstance(value, str))]
        longest = max(max(map(len, texts)), _digits(values))
        sheet.set_column(column, column, min(longest + 4, _NOTES_WIDTH if column == len(looks) - 1 else 44))
    sheet.freeze_panes(BASE_ROW + 1, _NAMED)
    sheet.repeat_rows(HEADER_ROW)
    sheet.repeat_columns(0)
    if len(looks) <= 14:
        sheet.fit_to_pages(1, 0)


def _looks(report: Report) -> list[dict[str, Any]]:
    """The format of each column."""
    codes = report.formats[: len(report.table.inputs)]
    if report.varied:
        codes = [GENERAL, *[_AMOUNT] * (len(codes) - 1)]
    for index in report.table.order:
        codes.append(report.code(index))
        if index in report.table.numeric:
            codes.append(change_code(codes[-1]))
    ruled = {"bottom": 1, "bottom_color": RULE, "valign": "top"}
    text = {**ruled, "align": "left", "indent": 1}
    numbers = [{**ruled, "num_format": code, "align": "right"} for code in codes]
    return [*[text] * _NAMED, *numbers, {**text, "text_wrap": True}]


def _digits(values: list[Any]) -> int:
    """Room for the largest number with separators, a sign and a few decimals."""
    sizes = [abs(value) for value in values if type(value) is float]
    return max(len(f"{max(sizes):+,.4f}"), 9) if sizes else 0


def _write(sheet: Any, row: int, column: int, value: Any, look: Any) -> None:
    if type(value) is float:
        sheet.write_number(row, column, value, look)
    elif isinstance(value, str):
        write_text(sheet, row, column, value, look)
    elif isinstance(value, CellError):
        error = CellError.VALUE if value in (CellError.SPILL, CellError.CALC) else value
        sheet.write_formula(row, column, str(error), look, str(error))
    elif isinstance(value, datetime.date):
        sheet.write_string(row, column, value.isoformat(), look)
    else:
        sheet.write(row, column, value, look)
