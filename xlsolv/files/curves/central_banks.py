"""The exports of the ECB and the Bundesbank, whose series keys say what each figure is.

The ECB has three forms: one series per column with the key in its heading (Data Portal), the same under several
header lines (Statistical Data Warehouse, and the Bundesbank), and one observation per row (the API).
"""

import calendar
import datetime
import re
from collections import defaultdict
from typing import Any

from ...errors import FileError
from ...inputs.names import listed, name_key
from ..date_text import date_readings, numeric_date
from ..options import ReadOptions
from ..rows import RawSheet
from ..typed_cells import type_cells
from .quotes import Column, CurveOptions, Quotes, day_in, is_missing

_MOST_HEADER_ROWS = 40
_ANY_KEY = re.compile(r"(?<![\w.])[A-Z]{2,6}\.[A-Z](?:\.\w{1,20}){3,}")
_ECB_KEY = re.compile(
    r"YC\.B\.U2\.EUR\.4F\.G_N_([AC])\.SV_C_YM\.(?:SR_(?=\d)(?:(\d{1,2})Y)?(?:(\d{1,2})M)?|(BETA[0-3]|TAU[12]))"
)
_BUNDESBANK_KEY = re.compile(
    r"BBSIS\.[DM]\.I\.ZST\.(?=B[0-3]|T[12])(.)(.)\.EUR\.(\w+\.\w+\.\w+)\._Z\.R\.A\.A\._Z\._Z\.A"
)
_FEDERAL_SECURITIES = "S1311.B.A604"
_MONTH = re.compile(r"([12][0-9]{3})-(0[1-9]|1[0-2])")

# The key of a series, and the number, date and value of each of its rows.
Observations = dict[str, list[list[Any]]]


def read_central_bank(sheet: RawSheet, options: ReadOptions, wanted: CurveOptions) -> Quotes | None:
    """None for a sheet that has no series keys."""
    series = _observation_rows(sheet) or _series_columns(sheet)
    if not series:
        return None
    meanings = {key: meaning for key in series if (meaning := _meaning(key))}
    if not meanings:
        raise FileError(
            f"{sheet.place} holds no zero rates: its first series is {next(iter(series))}. Export the ECB's spot "
            "rates (keys that start with YC and end like SR_10Y), or the Bundesbank's six Svensson parameters."
        )
    curve = _chosen_curve(sorted({curve for curve, _ in meanings.values()}), wanted.curve, sheet.place)
    columns = {key: column for key, (name, column) in meanings.items() if name == curve}
    spot_rates = {key: column for key, column in columns.items() if not isinstance(column, str)}
    quotes = Quotes(sheet.place, curve, "percent", "continuous" if curve.startswith("ECB") else "annual")
    taken = [(column, row) for key, column in (spot_rates or columns).items() for row in series[key]]
    cells, numbers = [row[1:] for _, row in taken], [row[0] for _, row in taken]
    if cells:
        _type_observations(cells, numbers, sheet, options)
    for (column, _), number, (day, value) in zip(taken, numbers, cells, strict=True):
        if not is_missing(value):
            quotes.add(column, [(number, day_in(_day(day), sheet.place, number), value)])
    for column in (spot_rates or columns).values():
        quotes.add(column, [])
    if left_out := len(series) - len(spot_rates or columns):
        quotes.remarks.append(f"{left_out} other series left out")
    return quotes


def _type_observations(cells: list[list[Any]], numbers: list[int], sheet: RawSheet, options: ReadOptions) -> None:
    # Each date is typed once, although a file can repeat it for hundreds of series.
    first_rows = {day: number for (day, _), number in zip(reversed(cells), reversed(numbers), strict=True)}
    days, values = [[day] for day in first_rows], [[value] for _, value in cells]
    type_cells(days, list(first_rows.values()), sheet.place, sheet.delimiter, options)
    type_cells(values, numbers, sheet.place, sheet.delimiter, options)
    typed = dict(zip(first_rows, days, strict=True))
    cells[:] = [typed[day] + value for (day, _), value in zip(cells, values, strict=True)]


def _day(cell: Any) -> Any:
    if isinstance(cell, str) and (month := _MONTH.fullmatch(cell)):  # monthly parameters are those of its last day
        year, number = int(month[1]), int(month[2])
        return datetime.date(year, number, calendar.monthrange(year, number)[1])
    return (numeric_date(cell) or cell) if type(cell) is float else cell


def _key_in(cell: Any) -> str | None:
    found = _ANY_KEY.search(cell[:1000].upper()) if isinstance(cell, str) else None
    return found[0] if found else None


def _at(row: list[Any], column: int) -> Any:
    return row[column] if column < len(row) else None


def _observation_rows(sheet: RawSheet) -> Observations:
    series: Observations = defaultdict(list)
    for top, header in enumerate(sheet.rows[:_MOST_HEADER_ROWS], 1):
        headings = [name_key(cell) if isinstance(cell, str) else None for cell in header]
        if {"key", "timeperiod", "obsvalue"} <= set(headings):
            key, day, value = map(headings.index, ("key", "timeperiod", "obsvalue"))
            for number, row in enumerate(sheet.rows[top:], top + 1):
                if found := _key_in(_at(row, key)):
                    series[found].append([number, _at(row, day), _at(row, value)])
                elif row != header and _at(row, day) is not None and not is_missing(_at(row, value)):
                    raise FileError(f"{sheet.place}, row {number}, has a value but no series key; correct it.")
            break
    return series


def _keyed_columns(row: list[Any]) -> dict[int, str]:
    if any(isinstance(cell, str) and "://" in cell for cell in row):  # a link to the source
        return {}
    return {j: key for j, cell in enumerate(row) if (key := _key_in(cell)) and not key.endswith("_FLAGS")}


def _series_columns(sheet: RawSheet) -> Observations:
    top = next((number for number, row in enumerate(sheet.rows[:_MOST_HEADER_ROWS], 1) if _keyed_columns(row)), None)
    if top is None:
        return {}
    header, below = sheet.rows[top - 1], list(enumerate(sheet.rows[top:], top + 1))
    keys = _keyed_columns(header)
    dates = _date_column([row for _, row in below[: 2 * _MOST_HEADER_ROWS]], keys)
    first = next((i for i, (_, row) in enumerate(below) if _may_be_date(_at(row, dates))), len(below))
    series: Observations = {key: [] for key in keys.values()}
    for number, row in below[first:]:
        # The Bundesbank ends with remarks. Any other row without a date is refused once its value is read.
        if _may_be_date(_at(row, dates)) or any(_is_figure(_at(row, j)) for j in keys):
            if len(row) > max(len(header), dates + 1):
                raise FileError(f"{sheet.place}, row {number}, has more cells than the header; check --delimiter.")
            for j, key in keys.items():
                series[key].append([number, _at(row, dates), _at(row, j)])
    return series


def _date_column(rows: list[list[Any]], keys: dict[int, str]) -> int:
    dated = (j for row in rows for j, cell in enumerate(row) if j not in keys and _may_be_date(cell))
    return min(dated, default=0)


def _is_figure(cell: Any) -> bool:
    return type(cell) is float or (isinstance(cell, str) and cell.lstrip("-−+.,")[:1].isdigit())


def _may_be_date(cell: Any) -> bool:
    return isinstance(cell, datetime.date) or _is_figure(cell) or (isinstance(cell, str) and bool(date_readings(cell)))


def _meaning(key: str) -> tuple[str, Column] | None:
    if ecb := _ECB_KEY.fullmatch(key):
        issuers, years, months, parameter = ecb.groups()
        column = parameter.lower() if parameter else int(years or 0) + int(months or 0) / 12
        return "ECB AAA" if issuers == "A" else "ECB all bonds", column
    if bundesbank := _BUNDESBANK_KEY.fullmatch(key):
        kind, index, securities = bundesbank.groups()
        curve = "Bundesbank Federal securities" if securities == _FEDERAL_SECURITIES else f"Bundesbank {securities}"
        return curve, f"{'beta' if kind == 'B' else 'tau'}{index}"
    return None


def _chosen_curve(curves: list[str], asked: str | None, place: str) -> str:
    fitting = [curve for curve in curves if name_key(asked or "") in name_key(curve)]
    if len(fitting) != 1:
        cause = f'has no single curve "{asked}"' if asked else "holds several curves"
        raise FileError(f"{place} {cause}; use --curve with {listed(curves)}.")
    return fitting[0]
