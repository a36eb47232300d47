"""The Federal Reserve's file of the US Treasury curve of Gürkaynak, Sack and Wright (feds200628.csv)."""

import re

from ...errors import FileError
from ...inputs.names import name_key
from ..options import ReadOptions
from ..rows import RawSheet
from ..typed_cells import type_cells
from .quotes import SVENSSON, Column, Quotes, day_in, is_missing

_MOST_HEADER_ROWS = 40
_MARK = re.compile(r"sven(y|py|f|1f)(\d\d|xx)|.*federalreserve.*")
_ZERO_YIELD = re.compile(r"sveny(\d\d)")


def read_federal_reserve(sheet: RawSheet, options: ReadOptions) -> Quotes | None:
    """The Svensson parameters, or without them the zero-coupon yields. None for any other sheet."""
    keys = [
        [name_key(cell[:300]) if isinstance(cell, str) else "" for cell in row]
        for row in sheet.rows[:_MOST_HEADER_ROWS]
    ]
    top = next((i for i, row in enumerate(keys) if "date" in row), None)
    if top is None or not any(_MARK.fullmatch(key) for row in keys[: top + 1] for key in row):
        return None
    header = keys[top]
    yields = {j: float(found[1]) for j, key in enumerate(header) if (found := _ZERO_YIELD.fullmatch(key))}
    parameters = {j: key for j, key in enumerate(header) if key in SVENSSON}
    columns: dict[int, Column] = dict(parameters) if len(parameters) == len(SVENSSON) or not yields else dict(yields)
    if not columns:
        return None

    body = {number: row for number, row in enumerate(sheet.rows[top + 1 :], top + 2) if any(row)}
    for number, row in body.items():
        if len(row) > len(header):
            raise FileError(f"{sheet.place}, row {number}, has more cells than the header; check --delimiter.")
    rows = [row + [None] * (len(header) - len(row)) for row in body.values()]
    cells = [[row[j] for j in (header.index("date"), *columns)] for row in rows]
    type_cells(cells, list(body), sheet.place, sheet.delimiter, options)
    days = [day_in(row[0], sheet.place, number) for number, row in zip(body, cells, strict=True)]
    quotes = Quotes(sheet.place, "Federal Reserve, US Treasuries", "percent", "continuous")
    for k, column in enumerate(columns.values(), 1):
        quotes.add(column, zip(body, days, (row[k] for row in cells), strict=True))
    for day, row in zip(days, rows, strict=True):
        if longest := max((years for j, years in yields.items() if not is_missing(row[j])), default=0):
            quotes.longest_published[day] = longest
    return quotes
