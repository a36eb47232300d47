"""Lookups. The engine gives up on an unsorted or mixed range, and takes numbers within 1E-12 for the same."""

from bisect import bisect_left
from string import ascii_uppercase, digits
from typing import Any

from ....inputs.cells import transposed
from ....sheet import CellError
from ..addresses import column_number
from ..values import cells_of, rows_of
from .comparing import sort_key
from .criteria import TINY
from .declaring import Declined, Failed, checked, flag, number, override, require, whole
from .wildcards import compiled, is_pattern


@override("NEEDS_CARE")
def needs_care(sought: Any) -> bool:
    """Whether the engine might match the wrong cell, or take an error for a value that is not there."""
    if type(sought) is CellError:
        return True
    return 0 < abs(sought) < TINY if type(sought) is float else type(sought) is str and not sought.isascii()


def _vector(value: Any) -> list[Any]:
    rows = rows_of(value)
    require(len(rows) == 1 or len(rows[0]) == 1, CellError.NA)
    return cells_of(rows)


def _exact(sought: Any, cells: list[Any], wildcards: bool = True) -> int:
    key = sort_key(checked(sought))
    pattern = compiled(sought) if wildcards and type(sought) is str and is_pattern(sought) else None
    for index, cell in enumerate(cells):
        if type(cell) is type(sought) and (pattern.fullmatch(cell) if pattern else sort_key(cell) == key):
            return index
    raise Failed(CellError.NA)


def _descending(sought: Any, cells: list[Any]) -> int:
    """With -1, MATCH reads on until a value is too small."""
    sought = 0.0 if checked(sought) is None else sought
    key, found = sort_key(sought), -1
    for index, cell in enumerate(cells):
        if type(cell) is type(sought):
            if sort_key(cell) == key:
                return index
            if sort_key(cell) < key:
                break
            found = index
    require(found >= 0, CellError.NA)
    return found


def _halving(sought: Any, cells: list[Any]) -> int:
    """Excel's binary search, which passes over cells of another kind and never checks the order."""
    sought = 0.0 if checked(sought) is None else sought
    key, low, high, found = sort_key(sought), 0, len(cells) - 1, None
    while low <= high:
        middle = probe = (low + high) // 2
        while probe <= high and type(cells[probe]) is not type(sought):
            probe += 1
        if probe > high or sort_key(cells[probe]) > key:
            high = middle - 1
        elif sort_key(cells[probe]) == key:
            while probe + 1 < len(cells) and sort_key(cells[probe + 1]) == key:
                probe += 1
            return probe
        else:
            found, low = probe, probe + 1
    if found is None:
        raise Failed(CellError.NA)
    return found


@override("MATCH")
def match(sought: Any, cells: Any, kind: Any = 1.0) -> float:
    if not number(kind):
        require(sought is not None, CellError.NA)
        return _exact(sought, _vector(cells)) + 1.0
    return (_descending if number(kind) < 0 else _halving)(sought, _vector(cells)) + 1.0


@override("VLOOKUP")
def vertical_lookup(sought: Any, table: Any, column: Any, approximate: Any = True) -> Any:
    rows = rows_of(table)
    row = rows[int(match(sought, [row[:1] for row in rows], float(flag(approximate)))) - 1]
    require(whole(column) >= 1, CellError.VALUE)
    require(whole(column) <= len(row), CellError.REF)
    return row[whole(column) - 1]


@override("HLOOKUP")
def horizontal_lookup(sought: Any, table: Any, row: Any, approximate: Any = True) -> Any:
    return vertical_lookup(sought, transposed(rows_of(table)), row, approximate)


@override("LOOKUP")
def lookup(sought: Any, keys: Any, results: Any = None) -> Any:
    rows = rows_of(keys)
    lines = rows if len(rows[0]) > len(rows) else transposed(rows)
    found, answers = _halving(sought, lines[0]), lines[-1] if results is None else _vector(results)
    return answers[found] if found < len(answers) else CellError.NA


@override("ROWS_TO_INDEX")
def rows_to_index(array: Any) -> Any:
    """What INDEX counts through when it has one number: the rows of an array, or the cells of its only row."""
    return transposed(array) if type(array) is list and len(array) == 1 else array


@override("XMATCH")
def extended_match(sought: Any, cells: Any, kind: Any = None, direction: Any = None) -> float:
    keys, kind, direction = _vector(cells), whole(kind, 0), whole(direction, 1)
    if kind == 3:
        raise Declined("calc does not match regular expressions.")
    require(kind in (-1, 0, 1, 2) and direction in ((-1, 1) if kind == 2 else (-2, -1, 1, 2)), CellError.VALUE)
    order = range(len(keys))[:: -1 if direction < 0 else 1]
    if abs(direction) == 2:
        return order[_in_sorted(checked(sought), [keys[index] for index in order], kind)] + 1.0
    if kind in (0, 2):
        return order[_exact(sought, [keys[index] for index in order], wildcards=kind == 2)] + 1.0
    key = sort_key(checked(sought))
    ranked = {index: sort_key(keys[index]) for index in order if type(keys[index]) in (float, str, bool)}
    allowed = [index for index, rank in ranked.items() if (rank >= key if kind == 1 else rank <= key)]
    require(bool(allowed), CellError.NA)
    return (min if kind == 1 else max)(allowed, key=ranked.__getitem__) + 1.0


def _in_sorted(sought: Any, cells: list[Any], kind: int) -> int:
    keys, key = [*map(sort_key, cells)], sort_key(sought)
    if keys != sorted(keys):
        raise Declined("It uses a binary search, but the keys are not in that order; sort them, or use search mode 1.")
    index = bisect_left(keys, key)
    if keys[index : index + 1] != [key]:
        index -= kind == -1
        require(bool(kind) and 0 <= index < len(cells) and cells[index] is not None, CellError.NA)
    return index


@override("XLOOKUP")
def extended_lookup(sought: Any, keys: Any, results: Any, otherwise: Any = None, *modes: Any) -> Any:
    is_vertical = len(rows_of(keys)[0]) == 1
    lines = rows_of(results) if is_vertical else transposed(rows_of(results))
    checked(sought)
    try:
        index = int(extended_match(sought, keys, *modes)) - 1
    except Failed as failure:
        return otherwise if failure.error is CellError.NA and otherwise is not None else failure.error
    line = lines[index : index + 1] or [[None] * len(lines[0])]  # a whole column comes only as far as it is used
    return line if is_vertical else transposed(line)


override("ROW_OF")(lambda address: float(address.partition(":")[0].lstrip(ascii_uppercase + "$")))
override("COLUMN_OF")(lambda address: float(column_number(address.partition(":")[0].strip(digits + "$"))))
