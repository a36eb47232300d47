"""Print set-up: A4, one page wide, with breaks between blocks rather than through them."""

from itertools import pairwise
from typing import Any

from .sheet import Sheet

# A4 less the margins, in pixels.
_PORTRAIT, _LANDSCAPE = (697, 997), (1026, 668)
_WIDEST_PORTRAIT = 1130
_A4 = 9
_SMALL = '&8&"Calibri,Regular"'
# Programs differ a little in how wide a column prints, and so in the scale.
_SAFETY = 0.95


def set_up_pages(worksheet: Any, sheet: Sheet, title: str) -> None:
    grid = sheet.grid
    columns = max(sheet.columns, 1 + max(column for _, column in grid.cells))
    pixels = sum(map(grid.width, range(columns)))
    page_width, page_height = _LANDSCAPE if pixels > _WIDEST_PORTRAIT else _PORTRAIT
    if pixels > _WIDEST_PORTRAIT:
        worksheet.set_landscape()
    worksheet.set_paper(_A4)
    worksheet.set_margins(left=0.5, right=0.5, top=0.55, bottom=0.75)
    worksheet.fit_to_pages(1, 0)
    worksheet.set_footer(f"&L{_SMALL}{title[:80].replace('&', '&&')}&R{_SMALL}&A, page &P")
    worksheet.set_h_pagebreaks(_breaks(sheet, page_height * max(pixels / page_width, 1) * _SAFETY))
    if sheet.is_report:
        worksheet.print_area(0, 0, (sheet.printed_rows or sheet.next_row) - 1, columns - 1)
    # A header is repeated on all later pages, which in a report must hold nothing else.
    if len(sheet.long_headers) == 1 and (not sheet.is_report or sheet.long_headers[0] >= sheet.break_rows[-1]):
        worksheet.repeat_rows(sheet.long_headers[0])


def _breaks(sheet: Sheet, page: float) -> list[int]:
    breaks, used, last = [], 0.0, sheet.printed_rows or sheet.next_row
    for top, end in pairwise([*(row for row in sheet.break_rows if row < last), last]):
        height = sum(map(sheet.grid.height, range(top, end)))
        if top in sheet.forced_breaks or (height <= page < used + height):
            breaks.append(top)
            used = 0
        used = (used + height) % page
    return breaks
