"""Values as they cross COM between a VBA wrapper and Python.

Excel's numbers are always floats, which leaves the integers for error values. One arrives as its SCODE. pywin32
cannot send one back, so it leaves as the integer that the wrapper gives to CVErr.
"""

import datetime
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from ...inputs.cells import MAX_ARGUMENT_CELLS, Result
from ...sheet import CellError, Outcome, SheetFunction

UDF_MODULE = "xlsolv_udfs.excel"
ACTIONS_MODULE = "xlsolv.hosts.excel.actions"
WHY = "XLSOLV_WHY"
MAX_CATEGORY = 32  # characters, in the record that Excel keeps for a category

# A wrapper that turns integers into error values ends its arguments with one of these.
DATES_1900 = "xlsolv:1900"
DATES_1904 = "xlsolv:1904"

ERROR_NUMBERS = {
    CellError.NULL: 2000,
    CellError.DIV0: 2007,
    CellError.VALUE: 2015,
    CellError.REF: 2023,
    CellError.NAME: 2029,
    CellError.NUM: 2036,
    CellError.NA: 2042,
    CellError.SPILL: 2045,
    CellError.CALC: 2050,
}
SCODE_BASE = 0x800A0000 - 2**32
OMITTED = 0x80020004 - 2**32
_SCODES = range(SCODE_BASE, SCODE_BASE + 2**16)
_ERROR_BY_SCODE = {SCODE_BASE + number: error for error, number in ERROR_NUMBERS.items()}

# Error numbers of our own, sent in place of a reference that must not be read.
SEVERAL_AREAS = 9001
TOO_MANY_CELLS = 9002
_REFUSALS = {
    SCODE_BASE + SEVERAL_AREAS: (CellError.VALUE, "is several separate ranges; give one rectangle."),
    SCODE_BASE + TOO_MANY_CELLS: (CellError.NUM, f"has over {MAX_ARGUMENT_CELLS:,} cells; select only the data."),
}


def category(function: SheetFunction) -> str:
    """Its category in the Function Wizard. The prefix keeps ours together in the list."""
    name = f"xlsolv {function.topic}"
    return name if len(name) <= MAX_CATEGORY else name.partition(" and ")[0][:MAX_CATEGORY]


def answer(function: SheetFunction, given: Sequence[Any]) -> Any:
    """The reply to a wrapper's call."""
    called = outcome(function, given)
    result = called.explanation if function.name == WHY and _refusal(function, given) else called.value
    if _marker(given) is None:
        # Any other caller would take an error's number for a figure, so it gets the error's text.
        return _with_errors_as(str, result)
    cells = _with_errors_as(ERROR_NUMBERS.__getitem__, result)
    # Wrappers expect two dimensions. xlwings would flatten a lone row, but it passes on whatever a lone cell holds.
    return [[cells]] if isinstance(cells, list) and len(cells) == 1 else cells


def outcome(function: SheetFunction, given: Sequence[Any]) -> Outcome:
    """The outcome of a call whose arguments came over COM."""
    marker = _marker(given)
    values = given[:-1] if marker else given
    return _refusal(function, values) or function.evaluate(from_com(values), date1904=marker == DATES_1904)


def from_com(value: Any) -> Any:
    """An argument as cells."""
    if isinstance(value, (tuple, list)):
        return [part if type(part) is float else from_com(part) for part in value]
    if type(value) is int and value == OMITTED:
        return None
    if type(value) is int and value in _SCODES:
        # Excel keeps adding kinds of error (#FIELD!, #BLOCKED!); none may pass for a number.
        return _ERROR_BY_SCODE.get(value, CellError.VALUE)
    if type(value) is int or isinstance(value, Decimal):  # a Long or a Currency, from a user's macro
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value


def _with_errors_as(convert: Callable[[CellError], Any], result: Result) -> Any:
    if isinstance(result, list):
        return [[convert(cell) if type(cell) is CellError else cell for cell in row] for row in result]
    return convert(result) if type(result) is CellError else result


def _marker(given: Sequence[Any]) -> str | None:
    last = given[-1] if given else None
    return last if isinstance(last, str) and last in (DATES_1900, DATES_1904) else None


def _refusal(function: SheetFunction, values: Sequence[Any]) -> Outcome | None:
    for arg, value in zip(function.args, values, strict=False):
        if type(value) is int and value in _REFUSALS:
            error, complaint = _REFUSALS[value]
            return Outcome(error, f"{arg.name} {complaint}")
    return None
