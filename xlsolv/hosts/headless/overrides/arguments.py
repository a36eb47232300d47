"""Excel's ways to convert or refuse one argument. formulas/arguments.py says where each applies."""

import math
from collections.abc import Callable
from typing import Any

from ....sheet import CellError
from .declaring import Declined, checked, flag, number, override, require, strict, text_of


def _within(holds: Callable[[float], bool]) -> Callable[[Any], float]:
    def convert(value: Any) -> float:
        require(holds(number(value)))
        return number(value)

    return convert


def _rank_from_top(value: Any) -> float:
    """LARGE rounds up, but not what rounding leaves of 1000*(1-0.995)."""
    rank = round(number(value), 9)
    require(rank >= 1)
    return float(math.ceil(rank))


def _day_count(value: Any) -> float:
    if int(strict(value)) in (2, 3):
        raise Declined("calc cannot price a bond on the bases actual/360 and actual/365 as Excel does.")
    return strict(value)


def _delimiter(value: Any) -> Any:
    require(type(value) is list or text_of(value) != "", CellError.VALUE)
    return value


_CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    "NUMBER": number,
    "STRICT": strict,
    "WHOLE": lambda value: float(int(number(value))),
    "FLAG": flag,
    "PROBABILITY": _within(lambda value: 0 < value < 1),
    "SIZE": _within(lambda value: value >= 0),
    "RATE": _within(lambda value: value > -1),
    "RANK": _rank_from_top,
    "BASIS": _day_count,
    "DELIMITER": _delimiter,
    "GIVEN": lambda value: 0.0 if value is None else value,  # an empty cell is not an argument that was left out
    "TYPED": lambda value: number(value) if type(value) is str else checked(value),
}
for _name, _convert in _CONVERSIONS.items():
    override(f"AS_{_name}")(_convert)
