"""Excel's calendar, which has a day 0 and a 29 February 1900, and ends in 9999. The engine's has none of these."""

import datetime
import math
from functools import lru_cache
from typing import Any

from ....inputs.serials import day_zero, uses_1904
from .declaring import flag, number, override, require, strict, whole

_DAY = 86_400
_MARCH_1900 = 61


def _first_day(year: int, month: int) -> int:
    """The serial number of a month's first day. The month may lie outside 1 to 12."""
    year, month = divmod(12 * year + month - 1, 12)
    serial = (datetime.date(year, month + 1, 1) - day_zero(uses_1904.get())).days if year < 10_000 else _end()
    require(year < 10_000 or (year, month) == (10_000, 0))
    return serial - (serial < _MARCH_1900 and not uses_1904.get())


def _end() -> int:
    return (datetime.date.max - day_zero(uses_1904.get())).days + 1


def _valid(serial: int) -> float:
    require(0 <= serial < _end())
    return float(serial)


def _parts(value: float) -> tuple[int, int, int]:
    """The year, month and day, after rounding to a second."""
    return _parts_of_day(math.floor(value + 0.5 / _DAY), uses_1904.get())


@lru_cache(maxsize=65_536)
def _parts_of_day(serial: int, date1904: bool) -> tuple[int, int, int]:
    if _valid(serial) < _MARCH_1900 and not date1904:
        return (1900, 1, serial) if serial <= 31 else (1900, 2, serial - 31)
    date = day_zero(date1904) + datetime.timedelta(serial)
    return date.year, date.month, date.day


for _position, _name in enumerate(("YEAR", "MONTH", "DAY")):
    override(_name)(lambda value, *, part=_position: float(_parts(number(value))[part]))


@override("DATE")
def date(year: Any, month: Any, day: Any) -> float:
    year, month, day = (math.floor(number(value)) for value in (year, month, day))
    require(0 <= year < 10_000)
    year += 1900 * (year < 1900)
    require(12 * year + month <= 12 * 10_000)
    return _valid(_first_day(year, month) + day - 1)


@override("EOMONTH")
def month_end(start: Any, months: Any) -> float:
    year, month, _ = _parts(math.floor(strict(start)))
    serial = _valid(_first_day(year, month + int(strict(months)) + 1) - 1)
    return serial - (serial == _MARCH_1900 - 1 and not uses_1904.get())  # this function knows no 29 February 1900


@override("EDATE")
def months_later(start: Any, months: Any) -> float:
    year, month, day = _parts(math.floor(strict(start)))
    return min(_valid(_first_day(year, month + int(strict(months))) + day - 1), month_end(start, months))


@override("DAYS")
def days_between(end: Any, start: Any) -> float:
    return _valid(math.floor(number(end))) - _valid(math.floor(number(start)))


@override("DAYS360")
def days_360(start: Any, end: Any, european: Any = None) -> float:
    (year, month, day), (last_year, last_month, last_day) = _parts(number(start)), _parts(number(end))
    european = flag(european)
    is_end_of_february = month == 2 and day == _first_day(year, 3) - _first_day(year, 2)
    day = 30 if is_end_of_february and not european else min(day, 30)
    last_day = min(last_day, 30) if day == 30 or european else last_day
    return 360.0 * (last_year - year) + 30 * (last_month - month) + last_day - day


@override("TIME")
def time(hours: Any, minutes: Any, seconds: Any) -> float:
    parts = [*map(whole, (hours, minutes, seconds))]
    total = 3600 * parts[0] + 60 * parts[1] + parts[2]
    require(total >= 0 and max(parts) <= 32_767)
    return total % _DAY / _DAY
