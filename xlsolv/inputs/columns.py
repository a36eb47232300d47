"""The columns and rows of a table that do not hold its figures: remarks, labels, years and totals."""

import datetime
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError, warn
from . import one_cell
from .cells import Grid, is_blank
from .names import name_key
from .tables import Table
from .totals import is_sum, is_summary
from .words import (
    is_almost_a_number,
    is_caption,
    is_identifier,
    is_identifier_heading,
    is_period,
    is_placeholder,
    is_remark_heading,
    is_sum_label,
    is_total,
    is_year,
)

EMPTY, REMARKS, TEXT, DATES, LABELS = "empty", "remarks", "text", "dates", "labels, not amounts"


def holds_text(cells: Sequence[Any]) -> bool:
    """True where the filled cells are words. "n/a" and "300m" are faulty figures, which must stay an error."""
    filled = [cell for cell in cells if not is_blank(cell)]
    if not all(one_cell.is_label(cell) and not is_almost_a_number(cell) for cell in filled):
        return False
    return not all(map(is_placeholder, filled))


def counts_rows(cells: Sequence[Any]) -> bool:
    """True for three or more consecutive whole numbers, in any order."""
    if len(cells) < 3 or not all(map(one_cell.is_number, cells)) or cells[0] % 1:
        return False
    return bool((np.diff(np.sort(np.array(cells, dtype=float))) == 1).all())


def why_not_amounts(heading: Any, cells: Sequence[Any]) -> str | None:
    """EMPTY, REMARKS, TEXT, DATES or LABELS (years, codes, running numbers); None for a column of amounts."""
    # "Notes" over a full column of varied figures may be a class of assets.
    if is_remark_heading(heading) and not (all(map(one_cell.is_number, cells)) and 2 * len(set(cells)) > len(cells)):
        return REMARKS
    if any(type(cell) is float and cell % 1 for cell in cells[:20]):
        return None
    filled = [cell for cell in cells if not is_blank(cell)]
    if not filled:
        return EMPTY
    if 2 * sum(isinstance(cell, (datetime.date, np.datetime64)) for cell in filled) > len(filled):
        return DATES
    numbers = [cell for cell in filled if one_cell.is_number(cell)]
    if not numbers and holds_text(filled):
        return TEXT
    if not all(number % 1 == 0 for number in numbers):
        return None
    if is_identifier(heading):
        return LABELS
    distinct = sorted(set(numbers))
    is_sorted = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    is_dense = len(distinct) > 1 and distinct[-1] - distinct[0] < 2 * len(distinct)
    if is_identifier_heading(heading) and (is_dense or (is_sorted and len(numbers) > 9)):
        return LABELS
    are_years = is_dense and len(distinct) > 2 and all(map(is_year, distinct))
    return LABELS if are_years and (is_sorted or len(numbers) > 9) else None


def why_not_factor(table: Table, column: int) -> str | None:
    """As `why_not_amounts`, for risk factors, which can be called "index" or "year" and have whole values."""
    cells = table.cells(column)
    reason = why_not_amounts(table.header[column] if table.header else None, cells)
    if reason != LABELS:
        return reason
    numbers = [cell for cell in cells if one_cell.is_number(cell)]
    is_running = counts_rows(numbers) or (len(numbers) > 9 and all(a < b for a, b in pairwise(numbers)))
    return reason if all(map(is_year, numbers)) or (is_running and min(numbers) >= 0) else None


def non_amount_columns(table: Table) -> dict[int, str]:
    """Each column that holds no amounts, with the reason of `why_not_amounts`."""
    headings = table.header or [None] * len(table.rows[0])
    reasons = (why_not_amounts(heading, table.cells(j)) for j, heading in enumerate(headings))
    return {j: reason for j, reason in enumerate(reasons) if reason}


def without_remarks(table: Table, known: Collection[str] = (), *, any_text: bool = False) -> Table:
    """The table without its columns of remarks, with a warning. Columns headed by a `known` word stay.

    Remarks are headed "Remarks", "Comment" or the like, or are text without a heading. With `any_text`, text under
    any other heading counts too: use it only where no column of words could be a misspelt input.
    """
    keys = set(map(name_key, known))
    reasons = {}
    for j, heading in enumerate(table.header):
        if isinstance(heading, str) and name_key(heading) in keys:
            continue
        cells = table.cells(j)
        if is_blank(heading) and all(map(is_blank, cells)):
            reasons[j] = EMPTY
        elif is_remark_heading(heading) or ((any_text or is_blank(heading)) and j and holds_text(cells)):
            reasons[j] = REMARKS
    return leave_out(table, reasons)


def described(table: Table, reasons: dict[int, str]) -> tuple[str, ...]:
    """Each column with its reason, for a message. Columns without any content need no mention."""
    titles = {j: table.title(j) for j in sorted(reasons) if reasons[j] != EMPTY or table.has_heading(j)}
    return tuple(f"{title} ({reasons[j]})" for j, title in titles.items())


def leave_out(table: Table, reasons: dict[int, str]) -> Table:
    """The table without these columns, with a warning that gives the reasons."""
    if mentioned := described(table, reasons):
        warn(f"Left out of {table.name}: {', '.join(mentioned)}.")
    return table.without_columns(reasons)


def without_total_row(table: Table, label_columns: Collection[int] = (0,), adding: Collection[int] = ()) -> Table:
    """The table without a row labelled "Total", with a warning. Any other total, subtotal or mean is an error.

    The row must be the sum of the others in the columns `adding` or, if none is named, in each that it fills.
    """
    found = {i: row[j] for j in label_columns for i, row in enumerate(table.rows) if _is_summary_cell(row[j])}
    if not found or len(table.rows) < 2:
        return table
    others = [row for i, row in enumerate(table.rows) if i not in found]
    for i, label in found.items():
        if not (_adds_up(table.rows[i], others, label_columns, adding) and (is_total(label) or len(found) == 1)):
            raise InputError(
                f'{table.name}, row {table.row_numbers[i]}, is labelled "{label}" but is not the sum of the other '
                "rows; leave out subtotals and other summary rows."
            )
        warn_of_totals(table, i)
    return table.without_rows(found)


def without_sum_row(table: Table) -> Table:
    """The table without a first or last row that is labelled "Total" and is the sum. All other rows stay."""
    for i in (len(table.rows) - 1, 0) if len(table.rows) > 2 else ():
        labelled = [j for j, cell in enumerate(table.rows[i]) if is_sum_label(cell)]
        if labelled and _adds_up(table.rows[i], (others := table.without_rows([i])).rows, labelled):
            warn_of_totals(table, i)
            return others
    return table


def _adds_up(row: list[Any], others: Grid, label_columns: Collection[int], adding: Collection[int] = ()) -> bool:
    columns = adding or [j for j, cell in enumerate(row) if j not in label_columns and one_cell.is_number(cell)]
    totals, *parts = ([_figure(each[j]) for j in columns] for each in (row, *others))
    return bool(others and columns) and is_sum(np.array(totals), np.array(parts))


def warn_of_totals(table: Table, row: int) -> None:
    warn(f"{table.name}, row {table.row_numbers[row]}, holds the totals of the other rows, and was left out.")


def without_summary_rows(table: Table, reasons: dict[int, str]) -> Table:
    """The rows of data, as shown by the columns of labels, before those columns are left out."""
    label_columns = [j for j, reason in reasons.items() if reason not in (EMPTY, REMARKS)]
    table = without_total_row(table, label_columns)
    for j in label_columns:
        cells = table.cells(j)
        words = [i for i, cell in enumerate(cells) if one_cell.is_label(cell) and not any(map(str.isdigit, cell))]
        is_heading = not table.header and is_caption(cells[0])
        if words and (
            is_heading or 2 * sum(one_cell.is_number(cell) or is_period(cell) for cell in cells) > len(cells)
        ):
            raise InputError(
                f"{table.place(words[0], j)} is {one_cell.shown(cells[words[0]])}, unlike the other labels. Leave out "
                "that row if it is not data, and head each column with a name in words."
            )
    return table


def _is_summary_cell(cell: Any) -> bool:
    return isinstance(cell, str) and is_summary(cell)


def _figure(cell: Any) -> float:
    with suppress(InputError):
        return one_cell.number(cell, "")
    return 0.0
