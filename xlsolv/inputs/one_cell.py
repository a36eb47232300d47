"""The rules for a single cell. `place` names it in messages."""

import datetime
import math
import re
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import InputError, for_caller
from .cells import ERROR_BY_TEXT, CellError, ErrorInInput, is_blank
from .number_text import readings
from .serials import date_from_serial

_ISO_DATE = re.compile(r"(\d{4}-\d{2}-\d{2})(?:[T ]\d{2}:\d{2}(?::\d{2}(?:\.\d+)?)?)?")
_TENOR = re.compile(r"(.+?) ?(d|days?|w|weeks?|m|mos?|months?|y|yrs?|years?)", re.IGNORECASE)
_PER_YEAR = {"d": 365, "w": 365 / 7, "m": 12, "y": 1}
_LONGEST_SHOWN = 40


def refuse_error(cell: Any, place: str) -> None:
    """An error value, or its text, is never read as anything else."""
    error = ERROR_BY_TEXT.get(cell.strip()) if isinstance(cell, str) else cell
    if isinstance(error, CellError):
        raise ErrorInInput(error, place)


def is_label(cell: Any) -> bool:
    """True for text that is not a number, a blank or error."""
    if not isinstance(cell, str):
        return False
    return cell[:1].isalpha() or not (is_blank(cell) or cell.strip() in ERROR_BY_TEXT or readings(cell))


def is_number(cell: Any) -> bool:
    """True for a number proper: not text, and not TRUE or FALSE."""
    return isinstance(cell, (int, float, Decimal, np.integer, np.floating)) and not isinstance(cell, bool)


def shown(cell: Any) -> str:
    """A cell's content, for a message."""
    if is_blank(cell):
        return "blank"
    if isinstance(cell, (bool, np.bool_)):
        return str(cell).upper()
    text = f"{cell:.10g}" if isinstance(cell, float) else str(cell)
    text = text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."
    return f'"{text}"' if isinstance(cell, str) else text


def number(cell: Any, place: str) -> float:
    """A finite number, or text that can mean only one."""
    refuse_error(cell, place)
    if isinstance(cell, str):
        values = sorted(set(readings(cell).values()))
        if len(values) > 1:
            raise InputError(
                f"{place} is the text {shown(cell)}, which could mean {values[0]:g} or {values[1]:g}; "
                "enter it as a number."
            )
        if values:
            return values[0]
    elif is_number(cell) and math.isfinite(value := float(Decimal(cell) if type(cell) is int else cell)):
        return value
    raise InputError(f"{place} is {shown(cell)}; enter a number.")


def text(cell: Any, place: str) -> str:
    """Trimmed text. A number counts as its digits, so that 2027 and "2027" are the same word."""
    refuse_error(cell, place)
    if is_number(cell):
        return f"{number(cell, place):.15g}"
    if is_blank(cell) or not isinstance(cell, str):
        raise InputError(f"{place} is {shown(cell)}; enter a name.")
    return cell.strip()


def boolean(cell: Any, place: str) -> bool:
    """TRUE or FALSE; also 1 or 0, which is how LibreOffice passes them."""
    refuse_error(cell, place)
    word = shown(cell).strip('" ').upper() if not is_number(cell) else text(cell, place)
    if word not in ("TRUE", "FALSE", "1", "0"):
        raise InputError(f"{place} is {shown(cell)}; enter {for_caller('TRUE or FALSE', 'True or False')}.")
    return word in ("TRUE", "1")


def date(cell: Any, place: str) -> datetime.date:
    """A serial number, a date or ISO text."""
    refuse_error(cell, place)
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[D]").item()
    if isinstance(cell, datetime.date) and cell == cell:  # pandas' missing date is unequal to itself
        return datetime.date(cell.year, cell.month, cell.day)
    if is_number(cell):
        return date_from_serial(number(cell, place), place)
    if isinstance(cell, str) and (iso := _ISO_DATE.fullmatch(cell.strip())):
        try:
            return datetime.date.fromisoformat(iso[1])
        except ValueError:
            raise InputError(f"{place} is {shown(cell)}, which is not a day of the calendar.") from None
    raise InputError(f"{place} is {shown(cell)}; enter a real date, or text such as 2020-04-03 (year first).")


def maturity(cell: Any, place: str) -> float:
    """Years, from a number or a tenor such as "3M" or "10Y"."""
    if not is_label(cell):
        return number(cell, place)
    tenor = _TENOR.fullmatch(cell.strip())
    if tenor is None or not readings(tenor[1]):
        raise InputError(f'{place} is {shown(cell)}; enter a maturity in years, or a tenor such as "3M" or "10Y".')
    return number(tenor[1], place) / _PER_YEAR[tenor[2][0].lower()]
