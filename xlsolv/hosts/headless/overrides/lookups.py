"""Lookups. The engine gives up on an unsorted or mixed range, and takes numbers within 1E-12 for the same."""

import re
from typing import Any

from ....inputs.cells import transposed
from ....sheet import CellError
from ..values import cells_of, rows_of
from .comparing import sort_key
from .declaring import Failed, checked, flag, number, override, require, whole

_TINY = 1e-6


@override("NEEDS_CARE")
def needs_care(sought: Any) -> bool:
    """Whether the engine might match the wrong cell, or take an error for a value that is not there."""
    if type(sought) is CellError:
        return True
    return 0 < abs(sought) < _TINY if type(sought) is float else type(sought) is str and not sought.isascii()


def _vector(value: Any) -> list[Any]:
    rows = rows_of(value)
    require(len(rows) == 1 or len(rows[0]) == 1, CellError.NA)
    return cells_of(rows)


def _fits(pattern: str, text: str) -> bool:
    """Whether text fits a pattern of * and ?. The parts between stars are found in turn, so nothing backtracks."""
    parts = [""]
    for token in re.findall(r"~[*?~]|.", pattern.lower(), re.DOTALL):
        if token == "*":
            parts.append("")
        else:
            parts[-1] += "." if token == "?" else re.escape(token[-1])
    first, *others = parts
    inner = "".join(f"(?>.*?{part})" for part in others[:-1])
    return bool(re.fullmatch(first + inner + (f".*{others[-1]}" if others else ""), text.lower(), re.DOTALL))


def _exact(sought: Any, cells: list[Any], wildcards: bool = True) -> int:
    key = sort_key(checked(sought))
    is_pattern = wildcards and type(sought) is str and any(mark in sought for mark in "*?~")
    for index, cell in enumerate(cells):
        if type(cell) is type(sought) and (_fits(sought, cell) if is_pattern else sort_key(cell) == key):
            return index
    raise Failed(CellError.NA)


def _halving(sought: Any, cells: list[Any], descending: bool = False) -> int:
    """Excel's binary search, which passes over cells of another kind and never checks the order."""
    sought = 0.0 if checked(sought) is None else sought
    key, low, high, found = sort_key(sought), 0, len(cells) - 1, None
    while low <= high:
        middle = probe = (low + high) // 2
        while probe <= high and type(cells[probe]) is not type(sought):
            probe += 1
        if probe > high or (sort_key(cells[probe]) < key if descending else sort_key(cells[probe]) > key):
            high = middle - 1
        elif sort_key(cells[probe]) == key:
            while not descending and probe + 1 < len(cells) and sort_key(cells[probe + 1]) == key:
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
    return _halving(sought, _vector(cells), descending=number(kind) < 0) + 1.0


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


@override("XMATCH")
def extended_match(sought: Any, cells: Any, kind: Any = None, direction: Any = None) -> float:
    keys, kind, direction = _vector(cells), whole(kind, 0), whole(direction, 1)
    require(kind in (-1, 0, 1, 2) and direction in (-2, -1, 1, 2), CellError.VALUE)
    order = range(len(keys))[:: -1 if direction == -1 else 1]
    if kind in (0, 2):
        return order[_exact(sought, [keys[index] for index in order], wildcards=kind == 2)] + 1.0
    key = sort_key(checked(sought))
    ranked = {index: sort_key(keys[index]) for index in order if type(keys[index]) in (float, str, bool)}
    allowed = [index for index, rank in ranked.items() if (rank >= key if kind == 1 else rank <= key)]
    require(bool(allowed), CellError.NA)
    return (min if kind == 1 else max)(allowed, key=ranked.__getitem__) + 1.0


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
