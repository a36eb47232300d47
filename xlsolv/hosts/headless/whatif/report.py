"""The table of results as a workbook, with a chart."""

import datetime
import io
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, tee
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_rowcol_to_cell

from ....errors import FileError
from ....files.output import write_text
from ....files.palette import BAD, FONT, INK, MUTED, NAVY, PALE, RULE, TEAL
from ....sheet import CellError
from ..parts.formats import GENERAL
from .scenarios import Result
from .table import NAMING_COLUMNS, ResultsTable

MOST_BARS = 25
_TABLE, _CHART = "Scenarios", "Chart"
_GROUP_ROW, _HEADER_ROW, _BASE_ROW = 3, 4, 5
_NOTES_WIDTH, _TALLEST_ROW = 60, 409
_NAMED = len(NAMING_COLUMNS)


@dataclass(frozen=True)
class Report:
    """Of `count` scenarios of the workbook `source`. `formats` are those of the inputs' cells and then the outputs'."""

    source: str
    count: int
    table: ResultsTable
    formats: list[str]

    def code(self, index: int) -> str:
        """An output's number format."""
        code = self.formats[len(self.table.inputs) + index]
        return "#,##0.00##" if code == GENERAL and type(self.table.base_outputs[index]) is float else code


def report_workbook(report: Report, results: Iterable[Result]) -> bytes:
    """Each row is written as its result comes, while other processes run the later scenarios."""
    content, (coming, kept) = io.BytesIO(), tee(results)
    defaults = {"font_name": FONT, "font_size": 10, "font_color": INK}
    with tempfile.TemporaryDirectory(prefix="xlsolv-", ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": True, "tmpdir": folder, "default_format_properties": defaults}
        try:
            with xlsxwriter.Workbook(content, options) as book:
                _write_table(book, report, coming)
                _write_chart(book, report, list(kept))
        except FileCreateError as error:
            raise FileError(f"The results cannot be put together in {tempfile.gettempdir()}: {error}") from None
    return content.getvalue()


def _titled_sheet(book: Any, name: str, title: str, subtitle: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.set_row(0, 24)
    write_text(sheet, 0, 0, title, book.add_format({"bold": True, "font_size": 15, "font_color": NAVY}))
    write_text(sheet, 1, 0, subtitle, book.add_format({"font_color": MUTED}))
    return sheet


def _heading(book: Any, align: str) -> Any:
    look = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True, "valign": "vcenter"}
    return book.add_format({**look, "align": align, "indent": int(align == "left")})


def _change_code(code: str) -> str:
    """The output's own format with a sign; a change of a date is a number of days."""
    number = code.partition(";")[0]
    number = number if "0" in number and "[" not in number else "#,##0"
    return f'+{number};-{number};"–"'


def _write_table(book: Any, report: Report, results: Iterable[Result]) -> None:
    table, count = report.table, report.count
    sheet = _titled_sheet(book, _TABLE, "What if", f"{count:,} scenario{'s' * (count != 1)} of {report.source}")
    looks, first_output = _looks(report), _NAMED + len(table.inputs)
    plain = [book.add_format(look) for look in looks]
    shaded = [book.add_format({**look, "bg_color": PALE, "bold": True}) for look in looks]
    changed = [book.add_format({**look, "font_color": "#0000FF"}) for look in looks[:first_output]]
    bad = book.add_format({**looks[1], **BAD})
    group = book.add_format({"bold": True, "font_color": NAVY, "align": "right"})
    for column, title in ((_NAMED, "Inputs"), (first_output, "Outputs")):
        sheet.write_string(_GROUP_ROW, column, title, group)
    sheet.set_row(_HEADER_ROW, 30)
    for column, heading in enumerate(table.header):
        look = _heading(book, looks[column]["align"])
        write_text(sheet, _HEADER_ROW, column, heading.replace(" change", "\nchange"), look)
    rows: list[list[Any]] = []
    for number, row in enumerate(map(table.row, chain([table.base], results)), _BASE_ROW):
        rows.append(row)
        if row[-1]:
            sheet.set_row(number, min(2 + 13 * (len(row[-1]) // _NOTES_WIDTH + 1), _TALLEST_ROW))
        for column, value in enumerate(row):
            look = (shaded if number == _BASE_ROW else plain)[column]
            if column == 1 and value in ("Error", "Refused"):
                look = bad
            elif _NAMED <= column < first_output and value != rows[0][column]:
                look = changed[column]
            _write(sheet, number, column, value, look)
    for column, (heading, *values) in enumerate(zip(table.header, *rows, strict=True)):
        texts = [heading.removesuffix(" change"), *(value for value in values if isinstance(value, str))]
        longest = max(max(map(len, texts)), _digits(values))
        sheet.set_column(column, column, min(longest + 4, _NOTES_WIDTH if column == len(looks) - 1 else 44))
    sheet.freeze_panes(_BASE_ROW + 1, _NAMED)
    sheet.repeat_rows(_HEADER_ROW)
    sheet.repeat_columns(0)
    if len(looks) <= 14:
        sheet.fit_to_pages(1, 0)


def _looks(report: Report) -> list[dict[str, Any]]:
    """The format of each column."""
    codes = report.formats[: len(report.table.inputs)]
    for index in report.table.order:
        codes.append(report.code(index))
        if index in report.table.numeric:
            codes.append(_change_code(codes[-1]))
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


def _write_chart(book: Any, report: Report, results: list[Result]) -> None:
    """Of the headline, or without one of the output that moves most."""
    table, index = report.table, report.table.headline
    if not table.numeric:
        return
    if index is None:
        index = max(table.numeric, key=lambda i: max((abs(table.change(row, i) or 0) for row in results), default=0))
    name, code = table.outputs[index].name, report.code(index)
    sound = {row: table.change(result, index) for row, result in enumerate(results) if not result.errors}
    changes = {row: change for row, change in sound.items() if change is not None}
    if not changes:
        return
    shown = sorted(sorted(changes, key=lambda row: -abs(changes[row]))[:MOST_BARS], key=lambda row: -changes[row])
    left_out = len(results) - len(changes)
    subtitle = f"The {len(shown)} largest of {len(changes):,} changes" if len(shown) < len(changes) else "By scenario"
    subtitle += f", leaving out {left_out:,} that failed" if left_out else ""
    title = f"Change in {name} from the base"
    sheet = _titled_sheet(book, _CHART, title, subtitle)
    for column, heading in enumerate(["scenario", name, "change"]):
        write_text(sheet, _GROUP_ROW, column, heading, _heading(book, "right" if column else "left"))
    ruled = {"bottom": 1, "bottom_color": RULE}
    looks = [
        book.add_format({**ruled, **look})
        for look in ({"indent": 1}, {"num_format": code}, {"num_format": _change_code(code)})
    ]
    for number, row in enumerate(shown, _HEADER_ROW):
        write_text(sheet, number, 0, results[row].name, looks[0])
        for offset, value in enumerate(((results[row].outputs or [])[index], changes[row])):
            source = xl_rowcol_to_cell(_BASE_ROW + 1 + row, table.position(index) + offset)
            sheet.write_formula(number, 1 + offset, f"{_TABLE}!{source}", looks[1 + offset], value)
    sheet.set_column(0, 0, min(max(len(results[row].name) for row in shown) + 6, 44))
    sheet.set_column(1, 2, max(len(name) + 4, 16))
    last, font = _HEADER_ROW + len(shown) - 1, {"name": FONT, "size": 9, "color": INK}
    chart = book.add_chart({"type": "bar"})
    chart.add_series(
        {
            "name": [_CHART, 0, 0],
            "categories": [_CHART, _HEADER_ROW, 0, last, 0],
            "values": [_CHART, _HEADER_ROW, 2, last, 2],
            # XlsxWriter cannot read back rows that it has written out.
            "name_data": [title],
            "categories_data": [results[row].name for row in shown],
            "values_data": [changes[row] for row in shown],
            "points": [{"fill": {"color": NAVY if changes[row] >= 0 else TEAL}} for row in shown],
            "data_labels": {"value": True, "num_format": _change_code(code), "font": font},
            "fill": {"color": NAVY},
            "gap": 50,
        }
    )
    chart.set_title({"none": True})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_y_axis(
        {
            "reverse": True,
            "label_position": "low",
            "major_tick_mark": "none",
            "num_font": font,
            "line": {"color": MUTED},
        }
    )
    low, high = min(0, changes[shown[-1]]), max(0, changes[shown[0]])
    room = (high - low) / 4 or 1  # for the labels at the bars' ends
    ends = {"min": low and low - room, "max": high + room * (high > 0 or not low)}
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, **ends})
    chart.set_size({"width": 640, "height": 60 + 24 * max(len(shown), 4)})
    sheet.insert_chart(_GROUP_ROW, 3, chart, {"x_offset": 20, "description": f"Change in {name} by scenario"})
    sheet.fit_to_pages(1, 1)
