"""The forms in which a table of records may come, and where its columns stand."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

import numpy as np

from ..errors import InputError, warn
from ..lazy import pandas
from . import one_cell
from .cells import as_grid, is_blank
from .names import listed, name_key, words_of
from .tables import Table, read_table


def as_record_table(value: Any, name: str, required: Sequence[str]) -> Table:
    """A header and its rows. A header above nothing but blank rows is a table without records."""
    if isinstance(value, Table):
        return value
    if isinstance(value, (list, tuple)) and value and isinstance(value[0], Mapping):
        value = pandas.DataFrame(value)
    elif hasattr(value, "items") and not hasattr(value, "columns"):
        value = _from_mapping(value, name, required)
    if hasattr(value, "axes"):
        return read_table(value, name) if len(value) else Table(name, list(value.columns), [], [])
    grid = as_grid(value, name)
    if len(grid) > 1 and all(is_blank(cell) for row in grid[1:] for cell in row):
        return Table(name, grid[0], [], [])
    return read_table(grid, name)


def _from_mapping(given: Any, name: str, required: Sequence[str]) -> Any:
    if isinstance(given, Mapping) and any(np.ndim(cells) for cells in given.values()):
        try:
            return pandas.DataFrame(given)
        except ValueError:
            raise InputError(f"{name} must have columns of equal length.") from None
    pairs = [list(pair) for pair in given.items()]
    if any(name_key(str(key)) == name_key(required[0]) for key, _ in pairs):
        return [list(line) for line in zip(*pairs, strict=True)]
    # The keys are labels, and the values belong to the last required column.
    return [[*["name", *required][-2:]], *pairs]


def find_columns(table: Table, required: Sequence[str], optional: Sequence[str]) -> dict[str, int]:
    """The position of each known column that is there. Other columns are ignored, unless they look misspelt."""
    known = (*required, *optional)
    positions = {column: position for column in known if (position := table.find(column)) is not None}
    ignored = []
    for j, heading in enumerate(table.header):
        if j in positions.values() or (is_blank(heading) and all(map(is_blank, table.cells(j)))):
            continue
        ignored.append(table.title(j))
        for column in known if isinstance(heading, str) else ():
            if _is_misspelling(heading, column) or (column not in positions and _is_variant(heading, column)):
                raise InputError(
                    f'{table.name}, column {j + 1}, is headed {one_cell.shown(heading)}, which looks like "{column}"; '
                    "correct the heading, or rename the column if it holds something else."
                )
    if missing := [column for column in required if column not in positions]:
        raise InputError(
            f"{table.name} has no column headed {listed(missing)}; its first row must name the columns "
            f"{listed(required, 'and')}."
        )
    if ignored:
        warn(f"Left out of {table.name}: {', '.join(ignored)}. The columns that are used are {listed(known, 'and')}.")
    return positions


def _is_misspelling(heading: str, column: str) -> bool:
    """Whether a letter or two are wrong. "sector" is not "factor", "id" is not "pd", and "date" is not "rate"."""
    typed, meant = name_key(heading), name_key(column)
    if sorted(typed) == sorted(meant) and sum(map(str.__ne__, typed, meant)) == 2:
        return True
    if len(meant) < 5 and len(typed) == len(meant) and typed[:1] != meant[:1]:
        return False
    edits = SequenceMatcher(None, typed, meant).get_opcodes()
    wrong = sum(max(i_end - i, j_end - j) for tag, i, i_end, j, j_end in edits if tag != "equal")
    return len(typed) > 1 and wrong <= (1 if len(meant) < 7 else 2)


def _is_variant(heading: str, column: str) -> bool:
    """Whether a heading shortens, lengthens or reorders a column's name: "collat", "collateral value"."""
    typed, meant = name_key(heading), name_key(column)
    if len(typed) > 3 and meant.startswith(typed):
        return True
    own = words_of(heading)
    return all(
        any(word.startswith(part[:4]) if len(part) > 4 else word == part for word in own) for part in words_of(column)
    )
