"""EIOPA's monthly workbook of risk-free rates: a sheet per kind of curve, and a column per country."""

import datetime
import re
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import FileError, XlsolvError
from ...inputs.names import listed, name_key
from ...inputs.one_cell import is_label
from ...rates.shocks import rules_named, shock_by_table
from ..date_text import date_readings, numeric_date
from ..options import ReadOptions
from ..rows import NEVER_CALCULATED, RawSheet, read_sheets
from ..typed_cells import type_cells
from .currencies import curve_name
from .quotes import CurveOptions, Quotes

BASIC_SHEET, VA_SHEET = "RFR_spot_no_VA", "RFR_spot_with_VA"

_SHOCKED_SHEET = re.compile(r"spot(no|with)vashock(up|down)")
_LABEL = re.compile(r"([A-Z]{2,3})_(?:([0-9]{1,2})_([0-9]{1,2})_([0-9]{4})_)?.*LLP.*")
_DATED_NAME = re.compile(r"(?<![0-9])20[0-9]{6}(?![0-9])")
_MOST_HEADER_ROWS = 20
_YEARS_CHECKED = 5  # short of every currency's first smoothing point


def curve_sheet(sheets: list[RawSheet], path: Path) -> RawSheet | None:
    """The basic curve's sheet, in a workbook of EIOPA's."""
    if all(name_key(sheet.name).startswith("swqb") for sheet in sheets) and sheets:
        raise FileError(f"{path} holds EIOPA's calibration vectors, not rates; use that month's Term_Structures file.")
    return next((sheet for sheet in sheets if name_key(sheet.name) == name_key(BASIC_SHEET)), None)


def read_eiopa(sheet: RawSheet, path: Path, options: ReadOptions, wanted: CurveOptions) -> Quotes | None:
    """None for a sheet that is not laid out as EIOPA's."""
    captions = ((i, j, cell) for i, row in enumerate(sheet.rows[:_MOST_HEADER_ROWS]) for j, cell in enumerate(row[:5]))
    corner = next(((i, j) for i, j, cell in captions if isinstance(cell, str) and name_key(cell) == "couponfreq"), None)
    if corner is None:
        return None
    top, left = corner
    countries, labels = sheet.rows[top - 2][left + 1 :], sheet.rows[top - 1][left + 1 :]
    if top < 2 or not any(is_label(cell) and cell != NEVER_CALCULATED for cell in countries):
        raise _stale(sheet)
    offset = _country_column(countries, labels, wanted.curve or "Euro", sheet.place)
    day = _curve_date(labels[offset] if offset < len(labels) else None, path)
    rows = [(number, (row + [None] * (left + offset + 2))) for number, row in enumerate(sheet.rows[top:], top + 1)]
    cells, numbers = [[row[left], row[left + 1 + offset]] for _, row in rows], [number for number, _ in rows]
    type_cells(cells, numbers, sheet.place, sheet.delimiter, options)
    first = next((i for i, (years, _) in enumerate(cells) if years == 1), len(cells))
    curve = list(takewhile(lambda row: type(row[0]) is float, cells[first:]))
    if any(rate == NEVER_CALCULATED for _, rate in curve):
        raise _stale(sheet)
    stated = {name_key(str(name)) for name, value in cells[:first] if type(value) is float}
    shocked = _SHOCKED_SHEET.fullmatch(name_key(sheet.name))
    kind = f"{'with' if 'va' in stated else 'without'} volatility adjustment"
    if shocked or "alpha" not in stated:  # a shocked sheet that was saved as CSV has lost its name
        kind += f", shocked {shocked[2]}" if shocked else ", shocked"
    quotes = Quotes(sheet.place, f"EIOPA {curve_name(countries[offset])}, {kind}", "decimal", "annual")
    for number, (years, rate) in zip(numbers[first:], curve, strict=False):
        quotes.add(years, [(number, day, rate)])
    # Formulas that never ran give one rate throughout; old values fail against this month's own curve.
    if len({rate for _, rate in curve}) == 1 and len(curve) > 1:
        raise _stale(sheet)
    if shocked and sheet.delimiter is None:
        (base_sheet,) = read_sheets(path, replace(options, sheet=BASIC_SHEET if shocked[1] == "no" else VA_SHEET))
        if not _is_shock_of(read_eiopa(base_sheet, path, options, wanted), quotes, shocked[2], day):
            raise _stale(sheet)
    return quotes


def _stale(sheet: RawSheet) -> FileError:
    return FileError(
        f"{sheet.place} holds formulas that were not recalculated, so its figures are not this month's rates. "
        f"Open the workbook in Excel and save it, or read the sheet {BASIC_SHEET} and shock it with IR_SHOCK."
    )


def _is_shock_of(base: Quotes | None, shocked: Quotes, side: str, day: datetime.date) -> bool:
    years = range(1, _YEARS_CHECKED + 1)
    try:
        before, after = (np.array([quotes.columns[t][day] for t in years]) for quotes in (base or shocked, shocked))
        return bool(np.abs(shock_by_table(before, np.array(years), side, rules_named(day)) - after).max() < 2e-5)
    except (KeyError, XlsolvError):
        return False


def _country_column(countries: list[Any], labels: list[Any], asked: str, place: str) -> int:
    codes = [str(label).partition("_")[0] for label in labels]
    # By name first: Liechtenstein's label may carry the code of the Swiss franc.
    for spellings in (countries, codes):
        for j, (country, spelling) in enumerate(zip(countries, spellings, strict=False)):
            if is_label(country) and name_key(curve_name(spelling)) == name_key(curve_name(asked)):
                return j
    raise FileError(f'{place} has no curve "{asked}"; use --curve with {listed(filter(is_label, countries))}.')


def _curve_date(label: Any, path: Path) -> datetime.date:
    """From the curve's label, else the file's name. The menu's caption is not used: it has been years out."""
    parts = _LABEL.fullmatch(label) if isinstance(label, str) else None
    if parts and parts[4] and (day := date_readings(f"{parts[4]}-{parts[3]}-{parts[2]}").get("any")):
        return day
    named = _DATED_NAME.search(path.stem)
    if named and (day := numeric_date(float(named[0]))):
        return day
    raise FileError(
        f"{path} does not give the date of its curve; put the date in its name, as in EIOPA_RFR_20230531.xlsx."
    )
