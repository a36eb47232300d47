"""A user's own table of curves: one date per row, one date per column, or one rate per row."""

import datetime
import re
from dataclasses import replace
from typing import Any

from ...errors import FileError, InputError, warn
from ...inputs import one_cell
from ...inputs.cells import transposed
from ...inputs.curves import tenor
from ...inputs.names import name_key
from ...inputs.tables import Table
from ..date_text import date_readings
from ..options import ReadOptions
from ..rows import RawSheet
from ..tables import table_in
from ..typed_cells import type_numeric_dates
from .quotes import COMPOUNDINGS, PLAIN_TABLE, SVENSSON, Column, CurveOptions, Quotes, day_in, is_missing

_MATURITY_HEADINGS = ("maturity", "maturity years", "maturity in years", "tenor", "term")
_UNIT_SUFFIX = re.compile(r"[ _]*[(\[]?(?:in )?(?:%|pct|per ?cent|bps?)[)\]]?$", re.IGNORECASE)
_UNIT_IN_WORDS = re.compile(r"%|(?<![a-z])(?:pct|per ?cent|bps?|basis points)(?![a-z])", re.IGNORECASE)
_LONGEST_HEADING = 40
_MOST_TITLE_ROWS = 10
# Outside these, rates cannot be decimals; within the inner pair they are decimals, as in a cell.
_PLAINLY_PER_CENT, _PLAINLY_DECIMAL, _MOST_PER_CENT = (-0.1, 0.5), (-0.02, 0.2), (-10, 50)


def read_plain_table(sheet: RawSheet, options: ReadOptions, wanted: CurveOptions) -> Quotes:
    """The table's rates, with their units and compounding stated or beyond doubt."""
    table = table_in(sheet, replace(options, header_row=options.header_row or _row_of_dates(sheet)))
    quotes = Quotes(sheet.place, PLAIN_TABLE, "decimal", "annual", wanted.par)
    if sum(isinstance(heading, datetime.date) for heading in table.header) * 2 >= len(table.header):
        _read_date_columns(table, quotes)
    else:
        dates = _date_column(table)
        maturities = table.find(*_MATURITY_HEADINGS)
        if maturities is None:
            _read_date_rows(table, dates, quotes, wanted)
        else:
            _read_rate_rows(table, dates, maturities, quotes)
    if not quotes.columns:
        raise FileError(f"{sheet.place} holds no rates.")
    has_signs, mentioned = _has_per_cent_signs(sheet, table), _unit_mentioned(sheet, table)
    quotes.units = _units(quotes, has_signs, wanted.units, mentioned, is_text=sheet.delimiter is not None)
    if wanted.compounding is None and (quotes.units != "decimal" or wanted.par or "beta0" in quotes.columns):
        raise FileError(
            f"{sheet.place} does not say how its rates are compounded. Give xlsolv curves --compounding "
            f"{'|'.join(COMPOUNDINGS)}: the ECB's are continuous, the Bundesbank's annual. Add --par for par rates."
        )
    quotes.compounding = wanted.compounding or "annual"
    if wanted.compounding is None:
        quotes.remarks.append("as in any xlsolv history; if that is wrong, use --units or --compounding")
    if wanted.par and (frequency := COMPOUNDINGS[quotes.compounding]):
        swaps = [years for years in quotes.columns if isinstance(years, float) and years > 1 / frequency - 1e-9]
        if swaps and min(swaps) > 1 / frequency + 1e-9:
            quotes.remarks.append(
                f"there is no {tenor(1 / frequency)} rate, so coupons before {tenor(min(swaps))} are discounted at the "
                f"{tenor(min(swaps))} par yield"
            )
    return quotes


def _row_of_dates(sheet: RawSheet) -> int | None:
    """The header of a table with one date per column, which the general search would take for data."""
    for number, row in enumerate(sheet.rows[:_MOST_TITLE_ROWS], 1):
        dated = [isinstance(cell, datetime.date) or (isinstance(cell, str) and date_readings(cell)) for cell in row]
        if len(row) > 2 and all(dated[1:]) and not dated[0]:
            return number
    return None


def _column_named(heading: Any) -> Column | None:
    if type(heading) is float:
        return heading
    if not isinstance(heading, str) or len(heading) > _LONGEST_HEADING:
        return None
    if name_key(heading) in SVENSSON:
        return name_key(heading)
    try:
        return one_cell.maturity(_UNIT_SUFFIX.sub("", heading), "A heading")
    except InputError:
        return None


def _date_column(table: Table) -> int:
    def count(column: int) -> int:
        return sum(isinstance(row[column], datetime.date) for row in table.rows)

    if _column_named(table.header[0]) is None:
        type_numeric_dates(table.rows, 0)
    dated = [j for j in range(len(table.header)) if count(j)]
    if not dated:
        raise FileError(
            f"{table.name} holds no dated rates. It needs a column of dates such as 2020-04-03, and a column for "
            'each maturity under a heading such as "10Y".'
        )
    headed = [j for j in dated if name_key(str(table.header[j])) == "date"]
    if len(dated) > 1 and len(headed) != 1:
        raise FileError(f'{table.name} has several columns of dates; give the heading "date" to the one to use.')
    return (headed or dated)[0]


def _cells(table: Table, dates: int, column: int) -> list[tuple[int, datetime.date, Any]]:
    rows = zip(table.row_numbers, table.rows, strict=True)
    return [(n, day_in(row[dates], table.name, n), row[column]) for n, row in rows if not is_missing(row[column])]


def _read_date_rows(table: Table, dates: int, quotes: Quotes, wanted: CurveOptions) -> None:
    named = {j: _column_named(heading) for j, heading in enumerate(table.header) if j != dates}
    if all(column is None for column in named.values()):
        raise FileError(f'{table.name} holds no rates: no column is headed by a maturity, such as 0.25 or "10Y".')
    seen = set()
    for j, column in named.items():
        heading = one_cell.shown(table.header[j])
        if column is not None:
            if column in seen:
                raise FileError(f"{table.name} has two columns for {heading}; keep one.")
            seen.add(column)
            quotes.add(column, _cells(table, dates, j))
        elif wanted.maturities is None and any(type(row[j]) is float for row in table.rows):
            raise FileError(
                f"{table.name} has numbers under {heading}, which is not a maturity. Head the column like "
                '"10Y", remove it, or pick the others with xlsolv curves --maturities.'
            )
        else:
            quotes.remarks.append(f"column {heading} left out")


def _maturity_in(cell: Any, place: str, row_number: int) -> Column:
    column = _column_named(cell)
    if column is None:
        raise FileError(f'{place}, row {row_number}, has the maturity {one_cell.shown(cell)}; write 0.25 or "10Y".')
    return column


def _read_rate_rows(table: Table, dates: int, maturities: int, quotes: Quotes) -> None:
    others = [
        j
        for j, cells in enumerate(transposed(table.rows))
        if j not in (dates, maturities) and float in map(type, cells)
    ]
    rates = others[0] if len(others) == 1 else table.find("rate")
    if rates is None:
        raise FileError(f'{table.name} has a column of maturities; give the heading "rate" to the column of rates.')
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if not is_missing(row[rates]):
            cell = number, day_in(row[dates], table.name, number), row[rates]
            quotes.add(_maturity_in(row[maturities], table.name, number), [cell])


def _read_date_columns(table: Table, quotes: Quotes) -> None:
    for heading in table.header[1:]:
        if not isinstance(heading, datetime.date):
            raise FileError(f"{table.name} has {one_cell.shown(heading)} among the dates of its header; correct it.")
    for number, (maturity, *cells) in zip(table.row_numbers, table.rows, strict=True):
        rates = [(number, day, cell) for day, cell in zip(table.header[1:], cells, strict=True)]
        quotes.add(_maturity_in(maturity, table.name, number), rates)


def _has_per_cent_signs(sheet: RawSheet, table: Table) -> bool:
    rows = (sheet.rows[number - 1] for number in table.row_numbers)
    return any(
        isinstance(cell, str) and cell.endswith("%") and not one_cell.is_label(cell) for row in rows for cell in row
    )


def _unit_mentioned(sheet: RawSheet, table: Table) -> str | None:
    """Such as the "%" of the heading "10Y (%)" or of the title "(Unit : %)"."""
    above = (cell for row in sheet.rows[: table.row_numbers[0] - 1] for cell in row if one_cell.is_label(cell))
    return next((found[0] for cell in above if (found := _UNIT_IN_WORDS.search(cell))), None)


def _units(quotes: Quotes, has_signs: bool, stated: str | None, mentioned: str | None, is_text: bool) -> str:
    rates = [rate for column, days in quotes.columns.items() if column not in SVENSSON[1:] for rate in days.values()]
    lowest, highest = min(rates, default=0), max(rates, default=0)

    def within(limits: tuple[float, float]) -> bool:
        return limits[0] <= lowest and highest <= limits[1]

    if has_signs:  # the reader of tables has divided those by 100 already
        if not within(_PLAINLY_PER_CENT):
            raise FileError(
                f"{quotes.place} has rates with a per cent sign and others without; write them all the same way."
            )
        return "decimal"
    if stated:
        if stated != "decimal" and within(_PLAINLY_DECIMAL):
            warn(f"{quotes.place} is read in {stated}, as asked, although its rates look like decimals.")
        return stated
    # In a workbook, cells that are formatted as percentages hold decimals, so "%" above them is not a contradiction.
    if mentioned and (mentioned[0] in "bB" or (is_text and within(_PLAINLY_DECIMAL))):
        raise FileError(
            f'{quotes.place} says "{mentioned}" above figures from {lowest:g} to {highest:g}. Confirm their unit with '
            "xlsolv curves --units decimal|percent|bp."
        )
    if within(_PLAINLY_DECIMAL):
        return "decimal"
    if within(_MOST_PER_CENT) and not within(_PLAINLY_PER_CENT):
        return "percent"
    raise FileError(
        f"{quotes.place} has figures from {lowest:g} to {highest:g}, so their unit is not clear. "
        "Give xlsolv curves --units decimal|percent|bp."
    )
