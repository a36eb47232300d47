"""Rows of totals in a table of records, where a name such as "TotalEnergies" or "All" may well be a record."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import InputError, warn
from . import one_cell
from .cells import is_blank
from .columns import without_total_row
from .tables import Table
from .totals import UNLABELLED, is_sum, is_summary, total_row
from .words import is_total, mentions_total

_WORD = re.compile(r"[^\W\d_]{2,}")
_FEW_LABELS = 200
_WHOLE_LIST = re.compile(r"\s*((all|whole|entire)\s.*|portfolio\s*)", re.IGNORECASE)


def without_totals(table: Table, columns: Sequence[Sequence[Any]], required: Sequence[int], amount: int) -> Table:
    """The table without its row of totals. A row that may be a subtotal, or a total without a label, is an error."""
    if len(table.rows) < 2:
        return table
    totals: dict[int, str] = {}
    doubtful: dict[int, str] = {}
    for row, label in _summary_labels(columns).items():
        is_complete = len(required) > 1 and not any(is_blank(table.rows[row][j]) for j in required)
        # "Total" is still a total when another word follows it, which "All" and "Combined" are not.
        is_plain = is_total(label) and mentions_total(f"{label} x")
        (doubtful if is_complete and not is_plain else totals)[row] = label
    doubtful |= {row: label for row, label in _whole_list_labels(columns).items() if row not in totals}
    if doubtful:
        amounts = _figures(table, amount)
        amounts[list(totals)] = 0
        for row, label in doubtful.items():
            if _adds_up_neighbours(amounts, row):
                raise _may_be_total(table, row, f'is labelled "{label}" and', "rename it")
    if totals:
        labelled = [[totals.get(i), row[amount]] for i, row in enumerate(table.rows)]
        without_total_row(Table(table.name, [], labelled, table.row_numbers), (0,), (1,))
        table = table.without_rows(totals)
    _refuse_unlabelled(table, required)
    return table


def _summary_labels(columns: Sequence[Sequence[Any]]) -> dict[int, str]:
    """The rows that have a label such as "Total" or "Mean" in any column, unless all rows share it."""
    found: dict[int, str] = {}
    for cells in columns:
        if str not in set(map(type, cells)) or len(distinct := set(cells)) == 1:
            continue
        labels = [cell for cell in distinct if isinstance(cell, str)]
        if len(labels) > _FEW_LABELS:
            # Many labels share few words, so look at the words first.
            telling = set(filter(is_summary, set(_WORD.findall(" ".join(labels)))))
            labels = [label for label in labels if not telling.isdisjoint(_WORD.findall(label))] if telling else []
        if summaries := set(filter(is_summary, labels)):
            found |= {i: cell for i, cell in enumerate(cells) if cell in summaries}
    return found


def _whole_list_labels(columns: Sequence[Sequence[Any]]) -> dict[int, str]:
    """The first and the last row, if they have a label such as "Portfolio" or "All bonds" that no other row has."""
    ends = ((cells, row) for cells in columns for row in (0, len(cells) - 1))
    return {
        row: cells[row]
        for cells, row in ends
        if isinstance(cells[row], str) and _WHOLE_LIST.fullmatch(cells[row]) and cells.count(cells[row]) == 1
    }


def _refuse_unlabelled(table: Table, required: Sequence[int]) -> None:
    """Elsewhere a total without a label leaves a required cell blank, which is an error in itself."""
    has_text = [any(map(one_cell.is_label, row)) for row in (table.rows if len(required) == 1 else _ends(table))]
    if all(has_text):
        return
    figures = np.column_stack([_figures(table, j) for j in required])
    row = total_row(figures)
    if row is not None and not has_text[-1 if row else 0]:
        raise _may_be_total(table, row, "has no name and", "add a column of names")
    if len(required) == 1 and any(has_text):
        for row in np.flatnonzero(~np.array(has_text)).tolist():
            if _adds_up_neighbours(figures[:, 0], row):
                raise _may_be_total(table, row, "has no name and", "give it a name")
    elif len(figures) == 3 and figures[2].all() and is_sum(figures[2], figures[:2], UNLABELLED):
        warn(f"{table.name}, row {table.row_numbers[2]}, is the sum of the rows above it, but counts as a record.")


def _ends(table: Table) -> list[list[Any]]:
    return [table.rows[0], table.rows[-1]]


def _figures(table: Table, column: int) -> Floats:
    cells = table.cells(column)
    if set(map(type, cells)) <= {float, int}:
        return np.array(cells, dtype=float)
    return np.array([float(cell) if one_cell.is_number(cell) else 0.0 for cell in cells])


def _adds_up_neighbours(amounts: Floats, row: int) -> bool:
    """Whether a row is the sum of two or more rows directly above it, or directly below it."""
    runs = (np.cumsum(side[side != 0])[1:] for side in (amounts[:row][::-1], amounts[row + 1 :]))
    return bool(amounts[row]) and any(np.isclose(run, amounts[row], rtol=1e-9, atol=0).any() for run in runs)


def _may_be_total(table: Table, row: int, clue: str, remedy: str) -> InputError:
    return InputError(
        f"{table.name}, row {table.row_numbers[row]}, {clue} equals the sum of other rows. Leave it out if it is a "
        f"total; otherwise {remedy}."
    )
