"""Dates as people write them in files. The order of day and month is settled for a column as a whole."""

import datetime
import re
from collections.abc import Mapping

from ..errors import FileError, warn
from ..inputs.names import name_key
from ..inputs.serials import date_from_serial
from .options import DATE_ORDERS

_MONTH_NAMES = (
    "january januar janvier janv",
    "february februar fevrier fevr",
    "march marz mrz mars",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet juil",
    "august aout",
    "september septembre sept",
    "october oktober octobre",
    "november novembre",
    "december dezember decembre",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
    if spelling != "jui"
}
_FIELD = r"([0-9]{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?"
_DATE = re.compile(
    rf"(?:[A-Za-z]{{3,9}}, )?{_FIELD}([-/. ]|\. ){_FIELD}(?:\2|, |\. | )([0-9]{{1,4}})"
    r"(?:(?:T|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[AaPp][Mm]|Z|UTC|[+-][0-9]{2}:?[0-9]{2})?)?"
)
# Excel's own rule for a two-digit year.
_FIRST_SHORT_YEAR = 1930


def date_readings(text: str) -> dict[str, datetime.date]:
    """The day that `text` means under each order in which it is a date. "any" stands for all three."""
    match = _DATE.fullmatch(text)
    if match is None:
        return {}
    first, mark, second, third = match.groups()
    if len(first) == 4 and first.isdecimal():
        settled = "ymd"
    elif not first.isdecimal():
        settled = "mdy"
    else:
        # Nobody writes the month first with full stops, or a named month between a year and a day.
        settled = "dmy" if not second.isdecimal() or (mark.startswith(".") and len(third) == 4) else ""
    days = {order: _day(dict(zip(order, (first, second, third), strict=True))) for order in DATE_ORDERS}
    if settled and (day := days[settled]):
        return {"any": day}
    return {order: day for order, day in days.items() if day}


def _day(fields: dict[str, str]) -> datetime.date | None:
    year, month, day = fields["y"], fields["m"], fields["d"]
    if not (year.isdecimal() and day.isdecimal() and len(year) in (2, 4) and len(day) <= 2):
        return None
    full_year = int(year) if len(year) == 4 else _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
    try:
        return datetime.date(full_year, int(month) if month.isdecimal() else _MONTHS[name_key(month)], int(day))
    except (KeyError, ValueError):
        return None


def read_dates(texts: Mapping[int, str], place: str, order: str | None = None) -> dict[int, datetime.date]:
    """The dates among one column's texts, each under its row number."""
    found = {row: days for row, text in texts.items() if (days := date_readings(text))}
    orders = [order] if order else list(DATE_ORDERS)
    for row, days in found.items():
        if "any" not in days:
            orders = [candidate for candidate in orders if candidate in days]
            if not orders:
                cause = f"--date-order {order}" if order else "the order of day and month in the rows above"
                raise FileError(f'{place}, row {row}: the date "{texts[row]}" does not fit {cause}; correct it.')
    for row, days in found.items():
        if "any" not in days and len({days[candidate] for candidate in orders}) > 1:
            meanings = " or ".join(f"{days[each]} (--date-order {each})" for each in orders)
            raise FileError(f'{place}, row {row}: the date "{texts[row]}" could be {meanings}; say which.')
    if any(not re.search("[0-9]{4}", texts[row]) for row in found):
        warn(f"{place} has two-digit years, which were read as {_FIRST_SHORT_YEAR} to {_FIRST_SHORT_YEAR + 99}.")
    return {row: days.get("any") or days[orders[0]] for row, days in found.items()}


def numeric_date(number: float) -> datetime.date | None:
    """The day that a number stands for, if any: 20081231, or a serial number from 1927 to 2173."""
    if 10_000 <= number < 100_000:
        return date_from_serial(number, "A date")
    if not (number.is_integer() and 19000101 <= number <= 22001231):
        return None
    digits = str(int(number))
    return _day({"y": digits[:4], "m": digits[4:6], "d": digits[6:]})
