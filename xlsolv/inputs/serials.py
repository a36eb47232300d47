"""Serial day numbers, in the calling workbook's date system."""

import datetime
from contextvars import ContextVar

from ..errors import DomainError

uses_1904: ContextVar[bool] = ContextVar("uses_1904", default=False)

_EPOCH_1900 = datetime.date(1899, 12, 30)
_EPOCH_1904 = datetime.date(1904, 1, 1)
# Excel counts a 29 February 1900 that never was, so earlier serials mean different days in different hosts.
_FIRST_AGREED_SERIAL = 61


def day_zero(date1904: bool) -> datetime.date:
    """The day that serial numbers count from."""
    return _EPOCH_1904 if date1904 else _EPOCH_1900


def date_from_serial(serial: float, place: str) -> datetime.date:
    """The day of a serial number; the time of day is dropped."""
    epoch, first = day_zero(uses_1904.get()), 1 if uses_1904.get() else _FIRST_AGREED_SERIAL
    if not first <= serial < (datetime.date.max - epoch).days + 1:
        raise DomainError(f"{place} is {serial:.10g}, which is not a date; use DATE(year, month, day).")
    return epoch + datetime.timedelta(days=int(serial))


def serial_from_date(day: datetime.date) -> float:
    """The serial number of a day."""
    return float(day.toordinal() - day_zero(uses_1904.get()).toordinal())
