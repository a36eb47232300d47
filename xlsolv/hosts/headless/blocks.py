"""Grouping cells into runs down a column, which the engine takes in one call."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from .addresses import Position

_BRIDGED_GAP = 16


def blocks(
    cells: Mapping[Position, Any], is_free: Callable[[int, int], bool] | None = None
) -> Iterator[tuple[int, int, list[list[Any]]]]:
    """Runs down each column, with the row and column where each starts.

    A call to the engine costs as much as many cells, so a short gap is filled with blanks if its cells are free.
    """

    def is_bridged(gap: range, column: int) -> bool:
        return is_free is not None and len(gap) <= _BRIDGED_GAP and all(is_free(row, column) for row in gap)

    columns: defaultdict[int, dict[int, Any]] = defaultdict(dict)
    for (row, column), cell in cells.items():
        columns[column][row] = cell
    for column, by_row in sorted(columns.items(), reverse=True):  # so that the sheet grows once
        rows = sorted(by_row)
        is_unbroken = rows[-1] - rows[0] + 1 == len(rows)
        starts = (
            []
            if is_unbroken
            else [
                index
                for index, (above, row) in enumerate(pairwise(rows), 1)
                if row > above + 1 and not is_bridged(range(above + 1, row), column)
            ]
        )
        for start, end in pairwise([0, *starts, len(rows)]):
            yield rows[start], column, [[by_row.get(row)] for row in range(rows[start], rows[end - 1] + 1)]
