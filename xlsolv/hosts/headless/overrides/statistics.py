"""Counts, and statistics of pairs."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from itertools import starmap
from typing import Any

from ....sheet import CellError
from ..scratch import engine_call
from ..values import cells_of, rows_of
from .declaring import checked, number, numbers_among, override, require, whole


@override("MODE.MULT")
def modes(*values: Any) -> list[list[float]]:
    """Equally frequent numbers come in the order of their first appearance, which the engine does not keep."""
    counts = Counter(numbers_among(*values))
    highest = max(counts.values(), default=0)
    require(highest > 1, CellError.NA)
    return [[value] for value, count in counts.items() if count == highest]


@override("MODE.SNGL")
def mode(*values: Any) -> float:
    return modes(*values)[0][0]


@override("FREQUENCY")
def frequency(data: Any, bins: Any) -> list[list[float]]:
    """The engine gives the counts in the order of the sorted bins."""
    limits = numbers_among(bins) or [0.0]
    order = sorted(range(len(limits)), key=limits.__getitem__)
    ascending, slots = sorted(limits), [*order, len(limits)]
    counts = Counter(slots[bisect_left(ascending, value)] for value in numbers_among(data))
    return [[float(counts[slot])] for slot in range(len(slots))]


def _pairs(first: Any, second: Any) -> list[tuple[float, float]]:
    """Excel leaves out the whole pair where one side is text or blank."""
    xs, ys = ([*map(checked, cells_of(array))] for array in (first, second))
    require(len(xs) == len(ys), CellError.NA)
    pairs = [(x, y) for x, y in zip(xs, ys, strict=True) if type(x) is type(y) is float]
    require(bool(pairs), CellError.DIV0)
    return pairs


@override("T.TEST")
def t_test(first: Any, second: Any, tails: Any, kind: Any) -> Any:
    if whole(kind) == 1:
        first, second = ([[*side]] for side in zip(*_pairs(first, second), strict=True))
    return engine_call("T.TEST", first, second, number(tails), number(kind))


def _sum_over_pairs(term: Callable[[float, float], float]) -> Callable[[Any, Any], float]:
    return lambda first, second: math.fsum(starmap(term, _pairs(first, second)))


override("SUMXMY2")(_sum_over_pairs(lambda x, y: (x - y) ** 2))
override("SUMX2MY2")(_sum_over_pairs(lambda x, y: x * x - y * y))
override("SUMX2PY2")(_sum_over_pairs(lambda x, y: x * x + y * y))


@override("WITHOUT")
def without(values: Any, rows: str, cells: str, errors: float) -> list[list[Any]]:
    """A range's cells as a column, less the listed rows and cells, and less its errors if asked."""
    skipped_rows, skipped_cells = set(map(int, rows.split())), set(map(int, cells.split()))
    width = len(rows_of(values)[0])
    return [
        [cell]
        for index, cell in enumerate(cells_of(values))
        if not (index in skipped_cells or index // width in skipped_rows or (errors and type(cell) is CellError))
    ] or [[None]]


@override("UNION")
def union(*ranges: Any) -> list[list[Any]]:
    """One column. It ends in two blanks, because the engine takes a single cell for a value typed in."""
    return [[cell] for part in ranges for cell in cells_of(part) if cell is not None] + [[None], [None]]


@override("TYPE")
def type_code(value: Any) -> float:
    """The engine passes an error on."""
    return {str: 2.0, bool: 4.0, CellError: 16.0, list: 64.0}.get(type(value), 1.0)
