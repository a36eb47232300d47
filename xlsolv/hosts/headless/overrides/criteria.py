"""SUMIF and similar functions. The engine is quicker, so it keeps the criteria that it reads as Excel does."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from ....inputs.cells import ERROR_BY_TEXT
from ....sheet import CellError
from ..scratch import engine_calls
from ..values import cells_of, rows_of
from .comparing import sort_key
from .declaring import number_in, numbers_among, override, require
from .wildcards import compiled, is_pattern

WIDEST_FOR_ENGINE = 30  # its time grows with the square of a range's width
TINY = 1e-6  # it takes numbers within 1E-12 for the same

_CRITERION = re.compile("(<>|<=|>=|<|>|=|)(.*)", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SPELT = {"TRUE": True, "FALSE": False, **ERROR_BY_TEXT}


def _parsed(criterion: Any) -> tuple[str, Any]:
    """The sign, which may be "", and the value that cells are compared with. A blank criterion is 0."""
    if type(criterion) is not str:
        return "=", 0.0 if criterion is None else criterion
    sign, text = _CRITERION.findall(criterion)[0]
    value = number_in(text)
    return sign, value if type(value) is float else _SPELT.get(text.upper(), text)


@override("CRITERION")
def for_engine(criterion: Any) -> Any:
    """The criterion in a spelling that the engine reads as Excel does, or #N/A if there is none."""
    sign, value = _parsed(criterion)
    if type(value) is float:
        if sign in _ORDERS:
            return f"{sign}{value!r}"
        return CellError.NA if sign == "<>" or 0 < abs(value) < TINY else value
    is_safe = sign not in _ORDERS and (type(value) is bool or (type(value) is str and {"?", "~"}.isdisjoint(value)))
    return criterion if is_safe else CellError.NA


def _test(criterion: Any) -> Callable[[Any], bool]:
    sign, value = _parsed(criterion)
    kind, key = type(value), sort_key(value)
    if sign in _ORDERS:
        return lambda cell: type(cell) is kind and value != "" and _ORDERS[sign](sort_key(cell), key)
    is_wanted = sign != "<>"
    if value == "":
        return lambda cell: (cell is None or (cell == "" and not sign)) is is_wanted
    if kind is str and is_pattern(value):
        return lambda cell: (type(cell) is str and bool(compiled(value).fullmatch(cell))) is is_wanted
    if kind is str:
        lower = value.lower()
        return lambda cell: (type(cell) is str and cell.lower() == lower) is is_wanted
    if kind is float and is_wanted:  # the text "5" equals 5, although it also meets "<>5"
        return lambda cell: number_in(cell) == value if type(cell) is str else type(cell) is float and cell == value
    return lambda cell: (type(cell) is kind and cell == value) is is_wanted


@override("MEET_BLANKS")
def meet_blanks(*criteria: Any) -> bool:
    return all(_test(criterion)(None) for criterion in criteria)


def matching(conditions: Sequence[Any]) -> list[tuple[int, int]]:
    """The row and column, from 0, of each cell that meets all the conditions, which are ranges and criteria in turn."""
    height, width = _extent(conditions[::2])
    return [divmod(index, width) for index in _matching(conditions, height, width)]


def _extent(ranges: Sequence[Any]) -> tuple[int, int]:
    """Whole columns and rows come only as far as each is used."""
    return max(len(rows_of(cells)) for cells in ranges), max(len(rows_of(cells)[0]) for cells in ranges)


def _padded(value: Any, height: int, width: int) -> list[Any]:
    rows = rows_of(value)
    padding = [None] * (width - len(rows[0]))
    cells = [cell for row in ([row + padding for row in rows] if padding else rows) for cell in row]
    return cells + [None] * (height * width - len(cells))


def _matching(conditions: Sequence[Any], height: int, width: int) -> Sequence[int]:
    require(len(conditions) % 2 == 0, CellError.VALUE)
    found: Sequence[int] = range(height * width)
    for tested, criterion in zip(conditions[::2], conditions[1::2], strict=True):
        cells, test = _padded(tested, height, width), _test(criterion)
        found = [index for index in found if test(cells[index])]
    return found


@override("COUNTIFS")
def count(size: float, *conditions: Any) -> float:
    """`size` is the number of cells in each range, with the blanks that were not passed."""
    height, width = _extent(conditions[::2])
    counts_blanks = meet_blanks(*conditions[1::2])
    return float(len(_matching(conditions, height, width)) + counts_blanks * (size - height * width))


def _conditional(summary: Callable[[list[float]], float]) -> Callable[..., float]:
    def summarise(values: Any, *conditions: Any) -> float:
        height, width = _extent([values, *conditions[::2]])
        cells = _padded(values, height, width)
        return summary(numbers_among([[cells[index] for index in _matching(conditions, height, width)]]))

    return summarise


override("SUMIFS")(_conditional(math.fsum))
override("AVERAGEIFS")(_conditional(lambda numbers: math.fsum(numbers) / len(numbers)))
override("MAXIFS")(_conditional(lambda numbers: max(numbers, default=0.0)))
override("MINIFS")(_conditional(lambda numbers: min(numbers, default=0.0)))


def each_by_engine(name: str, columns: list[list[Any]]) -> list[Any] | None:
    """The results for arrays of criteria, with a column of values per argument; None if the engine would be wrong."""
    first, ranges = columns[0][0], [column[0] for column in columns[1::2]]
    criteria = [[*map(for_engine, column)] for column in columns[2::2]]
    height, width = _extent(ranges if name == "COUNTIFS" else [first, *ranges])
    if width > WIDEST_FOR_ENGINE or any(type(c) is CellError for c in chain(cells_of(first), *criteria)):
        return None
    if name == "COUNTIFS" and (first > height * width or len(ranges) > 1) and any(map(meet_blanks, *criteria)):
        return None

    def whole(value: Any) -> list[Any]:
        cells = _padded(value, height, width)
        return [[cells[start : start + width] for start in range(0, len(cells), width)]] * len(columns[0])

    pairs = [column for cells, values in zip(ranges, criteria, strict=True) for column in (whole(cells), values)]
    if name == "COUNTIFS":
        return engine_calls("COUNTIF" if len(ranges) == 1 else name, "RV" * len(ranges), pairs)
    return engine_calls(name, "R" + "RV" * len(ranges), [whole(first), *pairs])
