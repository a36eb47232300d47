"""A laid-out book as an .xlsx whose formulas have no values yet. The same book gives the same bytes."""

import datetime
import io
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname

from ..files.output import write_text
from ..files.palette import AMBER, GREY, NAVY, TEAL
from ..hosts.libreoffice.printing import PRINT_IF_FAILED, PRINT_WHILE, SPARE_ROWS
from .book import Book
from .chart_writer import draw
from .formulas import compiled
from .grid import Cell, Input
from .pages import set_up_pages
from .refs import Ref
from .saved import WARNINGS_NAME
from .sheet import Sheet
from .style import ROW_PIXELS, Style

_CREATED = datetime.datetime(2026, 1, 1)
_MOST_FROZEN_PIXELS = 330
_MAX_MESSAGE = 255


def write_book(book: Book) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": book.title, "author": "xlsolv", "created": _CREATED})
        workbook.set_size(2400, 1500)
        formats = cache(lambda style: workbook.add_format(style.properties()))
        grids = {sheet.grid.name: sheet.grid for sheet in book.sheets}
        for sheet in book.sheets:
            worksheet = workbook.add_worksheet(sheet.grid.name)
            inputs = sheet.inputs
            is_frame = sheet in (book.sheets[0], book.sheets[-1])
            worksheet.set_tab_color(GREY if is_frame else AMBER if inputs else NAVY if sheet.is_report else TEAL)
            _write_sheet(worksheet, sheet, formats)
            for each in inputs:
                _validate(worksheet, each)
            for ref, condition, look in sheet.flags:
                criteria = compiled(condition).text(ref.sheet, 0, 0)
                rule = {"type": "formula", "criteria": criteria, "format": workbook.add_format(look)}
                worksheet.conditional_format(*_corners(ref), rule)
            for placed in sheet.placed_charts:
                chart = draw(workbook, placed.chart, grids)
                width = sheet.pixels() // placed.places
                chart.set_size({"width": width - 4, "height": placed.height})
                title = placed.chart.title if isinstance(placed.chart.title, str) else "Chart"
                worksheet.insert_chart(
                    placed.row, 0, chart, {"x_offset": placed.place * width, "y_offset": 4, "description": title}
                )
            set_up_pages(worksheet, sheet, book.title)
        for name, ref in book.names.refs.items():
            workbook.define_name(name, f"={ref.address()}")
        for name, ref in _hidden_names(book):
            workbook.define_name(name, f"={ref.address()}")
            workbook.defined_names[-1][3] = True  # XlsxWriter has no option to hide a name
    return content.getvalue()


def _hidden_names(book: Book) -> Iterator[tuple[str, Ref]]:
    """Those that only xlsolv reads. Hidden, they are not among the workbook's inputs and outputs."""
    if book.kept_warnings:
        yield WARNINGS_NAME, book.kept_warnings
    if book.input_statuses:
        yield f"{quote_sheetname(book.input_statuses.sheet)}!{PRINT_IF_FAILED}", book.input_statuses
    for sheet in book.sheets:
        scope = f"{quote_sheetname(sheet.grid.name)}!"
        if sheet.print_condition:
            yield scope + PRINT_WHILE, sheet.print_condition
        for k, table in enumerate((table for table in sheet.input_tables if table.has_spare_rows), 1):
            yield f"{scope}{SPARE_ROWS}{k}", table.inputs[0].through(table.inputs[-1])


def _corners(ref: Ref) -> tuple[int, int, int, int]:
    return ref.top, ref.left, ref.top + ref.height - 1, ref.left + ref.width - 1


def _write_sheet(worksheet: Any, sheet: Sheet, formats: Callable[[Style], Any]) -> None:
    grid = sheet.grid
    worksheet.hide_gridlines(2)
    worksheet.set_default_row(ROW_PIXELS * 0.75)
    for column in range(max(sheet.columns, 1 + max(column for _, column in grid.cells))):
        worksheet.set_column_pixels(column, column, grid.width(column))
    for row, pixels in grid.heights.items():
        worksheet.set_row(row, pixels * 0.75)
    in_arrays: set[tuple[int, int]] = set()
    for (row, column), cell in sorted(grid.cells.items()):
        if (row, column) in sheet.links:
            target = f"internal:{quote_sheetname(sheet.links[row, column])}!A1"
            worksheet.write_url(row, column, target, formats(cell.style), cell.value)
        elif cell.array:
            worksheet.write_array_formula(*_corners(cell.array), cell.formula, formats(cell.style))
            in_arrays.update(cell.array.cells())
        elif (row, column) in in_arrays:
            worksheet.write_number(row, column, 0, formats(cell.style))
        else:
            _write_cell(worksheet, row, column, cell, formats(cell.style))
    if len(sheet.long_headers) == 1:
        first_row = sheet.long_headers[0] + 1
        if sum(map(grid.height, range(first_row))) <= _MOST_FROZEN_PIXELS:
            worksheet.freeze_panes(first_row, 1)


def _write_cell(worksheet: Any, row: int, column: int, cell: Cell, fmt: Any) -> None:
    value = cell.value
    if cell.formula:
        worksheet.write_formula(row, column, cell.formula, fmt)
    elif value is None or value == "":
        worksheet.write_blank(row, column, None, fmt)
    elif not isinstance(value, str):
        worksheet.write(row, column, value, fmt)
    else:
        write_text(worksheet, row, column, value, fmt)


def _validate(worksheet: Any, given: Input) -> None:
    message = {"error_title": "Not a valid input", "error_message": f"Enter {given.rule.wording()}."[:_MAX_MESSAGE]}
    for ref in given.typed:
        worksheet.data_validation(*_corners(ref), given.rule.validation() | message)
