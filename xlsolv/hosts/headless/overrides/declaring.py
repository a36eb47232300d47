"""Declaring an override, and reading its arguments as Excel does."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from ....inputs.serials import uses_1904
from ....sheet import CellError
from ..scratch import engine_call
from ..values import cells_of

Function = TypeVar("Function", bound=Callable[..., Any])

_LONGEST_PLAIN = 20
_PLAIN_NUMBER = re.compile(r" *[+-]?(?:[0-9]{1,3}(?:,[0-9]{3}){1,9}|[0-9]{1,30})(?:\.[0-9]*)? *")
_DIGIT = re.compile("[0-9]")
_INDENTED_DATE = re.compile(r" +[0-9]+[-/]")

FUNCTIONS: dict[str, Callable[..., Any]] = {}


class Failed(Exception):
    """The function's result is this error value."""

    def __init__(self, error: CellError) -> None:
        self.error = error


class Declined(Exception):
    """Excel has a result here that calc cannot be sure of. The function must be in `signatures.MAY_DECLINE`."""


def override(*names: str) -> Callable[[Function], Function]:
    """The function gets cells, or rows of cells, with None for a blank or an empty argument."""

    def declare(body: Function) -> Function:
        def guarded(*args: Any) -> Any:
            try:
                return body(*args)
            except Failed as failure:
                return failure.error
            except ZeroDivisionError:
                return CellError.DIV0
            except (ValueError, OverflowError):
                return CellError.NUM
            except (TypeError, IndexError):  # the wrong number of arguments, or an array for a value
                return CellError.VALUE

        FUNCTIONS.update(dict.fromkeys(names, guarded))
        return body

    return declare


def checked(value: Any) -> Any:
    if type(value) is CellError:
        raise Failed(value)
    return value


def number(value: Any) -> float:
    if type(value) is float:
        return value
    if isinstance(checked(value), str):
        return float(checked(number_in(value)))
    return float(value or 0)


def number_in(text: str) -> Any:
    """The number or the date that a text spells, or #VALUE!."""
    return _number_in(text, uses_1904.get())


@lru_cache(maxsize=65_536)
def _number_in(text: str, _date1904: bool) -> Any:
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text.replace(",", ""))
    if not _DIGIT.search(text) or _INDENTED_DATE.match(text):
        return CellError.VALUE
    return engine_call("VALUE", text.replace(",", "") if _PLAIN_NUMBER.fullmatch(text.rstrip("% ")) else text)


def strict(value: Any) -> float:
    """The functions that came from the Analysis ToolPak do not take TRUE for 1."""
    require(type(value) is not bool, CellError.VALUE)
    return number(value)


def whole(value: Any, default: int | None = None) -> int:
    return default if value is None and default is not None else int(number(value))


def flag(value: Any, default: bool = False) -> bool:
    if isinstance(value, str):
        require(value.upper() in ("TRUE", "FALSE"), CellError.VALUE)
        return value.upper() == "TRUE"
    return default if value is None else bool(number(value))


def require(condition: bool, error: CellError = CellError.NUM) -> None:
    if not condition:
        raise Failed(error)


def numbers_among(*values: Any) -> list[float]:
    """The numbers in ranges, without their text, blanks and TRUE."""
    return [cell for value in values for cell in cells_of(value) if type(checked(cell)) is float]


def significant(value: float) -> float:
    return float(f"{value:.15g}")


def text_of(value: Any) -> str:
    """A number has 15 significant digits, as in Excel."""
    if type(value) is str:
        return value
    if type(checked(value)) is not float:
        return "" if value is None else str(value).upper()
    plain = format(Decimal(f"{value + 0:.15g}"), "f")
    return plain if len(plain.lstrip("-")) <= _LONGEST_PLAIN else re.sub(r"\.?0*E", "E", f"{value:.14E}")
