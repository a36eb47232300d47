"""Observed or simulated losses, with one column per risk, from a range, a file or a pandas object."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import Floats, finite
from ..errors import InputError, warn
from .cells import as_grid, is_blank, transposed
from .columns import (
    EMPTY,
    LABELS,
    counts_rows,
    described,
    leave_out,
    non_amount_columns,
    without_summary_rows,
    without_total_row,
)
from .risks import Risks, text_labels
from .tables import Table, read_table
from .totals import is_sum_of_some, total_column, total_lines, total_row
from .words import is_total, is_year

_SUM = "a sum of other columns"


@dataclass(frozen=True)
class Observations(Risks):
    """One row per observation. `notes` lists the columns that were left out, each with the reason."""

    notes: tuple[str, ...] = ()


def as_observations(data: Any, name: str, *, keep_totals: bool = False) -> Observations:
    """Observations from a range, an array, a dict of columns, a Series or a DataFrame. One row is one risk."""
    if isinstance(data, Observations):
        return data if keep_totals else _without_total_column(data, name)
    if isinstance(data, Risks) or (isinstance(data, np.ndarray) and data.dtype.kind in "fiu" and data.ndim < 3):
        values = data.values if isinstance(data, Risks) else finite(data, name)
        if values.size:
            names = getattr(data, "names", None)
            return _of_numbers(values.reshape(len(values) if values.ndim else 1, -1), names, name, keep_totals)
    if isinstance(data, Mapping) and data and all(np.ndim(column) == 1 for column in data.values()):
        if len(set(map(len, data.values()))) > 1:
            raise InputError(f"The columns of {name} differ in length; give each risk one value per observation.")
        data = transposed([[str(heading), *column] for heading, column in data.items()])
    if hasattr(data, "axes"):
        return observations_in(_pandas_table(data, name), keep_totals=keep_totals)
    grid = as_grid(data, name)
    table = read_table(transposed(grid) if len(grid) == 1 else grid, name, has_header=None)
    return observations_in(table, keep_totals=keep_totals)


def _pandas_table(data: Any, name: str) -> Table:
    frame = data if hasattr(data, "columns") else data.to_frame(0)
    header = list(text_labels(frame.columns) or ())
    rows = frame.astype(object).where(frame.notna(), None).reset_index(allow_duplicates=True).to_numpy().tolist()
    levels = frame.index.nlevels
    table = Table(name, header and [None] * levels + header, rows, list(range(1, len(rows) + 1)))
    table = table.without_rows({i for i, row in enumerate(rows) if all(map(is_blank, row[levels:]))})
    if not table.rows:
        raise InputError(f"{name} has no rows of data.")
    return replace(without_total_row(table, range(levels)).without_columns(range(levels)), column_numbers=None)


def observations_in(table: Table, *, keep_totals: bool = False, from_file: bool = False) -> Observations:
    """The columns of amounts. Years, labels, remarks and totals are left out, with a warning.

    `keep_totals` keeps a column of totals, for a result per column. A file's warnings are seen, so `from_file` also
    leaves out what in a range is an error or only a warning: a total that does not add up, or a running number.
    """
    width = len(table.rows[0])
    reasons = non_amount_columns(table) if width > 1 else {}
    if not from_file:
        # A named column that is empty is a risk without its data.
        reasons = {j: reason for j, reason in reasons.items() if reason != EMPTY or not table.has_heading(j)}
    # Names beside long rows of figures are those of risks, not of observations.
    if len(reasons) == width or (not table.header and len(table.rows) < width):
        reasons = {j: reason for j, reason in reasons.items() if reason == EMPTY and len(reasons) < width}
    table = without_summary_rows(table, reasons)
    for j in range(width):
        if j not in reasons and len(reasons) < width - 1:
            is_unheaded = bool(table.header) and not table.has_heading(j)
            if (from_file or is_unheaded) and _runs_in_steps(table.cells(j)):
                reasons[j] = LABELS
            elif from_file and not keep_totals and is_total(table.header[j]):
                reasons[j] = "a total"
    notes, table = described(table, reasons), leave_out(table, reasons)
    names = table.names() if table.header else None
    found = _of_numbers(table.numbers(), names, table.name, keep_totals)
    return Observations(found.values, found.names, notes=notes + found.notes)


def _runs_in_steps(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return counts_rows(filled) and filled in (sorted(filled), sorted(filled, reverse=True))


def _of_numbers(values: Floats, names: tuple[str, ...] | None, name: str, keep_totals: bool) -> Observations:
    if values.shape[1] > 1 and len(values) > 9:
        if values[0, 0] in (0, 1) and (np.diff(values[:, 0]) == 1).all():
            warn(f"The first column of {name} numbers the rows, but was read as a risk; leave it out if it is not one.")
        if names is None and all(map(is_year, values[0])) and (np.abs(np.diff(values[0])) == 1).all():
            raise InputError(f"The first row of {name} holds years; head each column with a name, or leave it out.")
    found = Observations(_without_unlabelled_totals(values, name), names)
    return found if keep_totals else _without_total_column(found, name)


def _without_total_column(data: Observations, name: str) -> Observations:
    while (total := _column_of_totals(data.values, data.names or ())) is not None:
        names = data.names and data.names[:total] + data.names[total + 1 :]
        title = f'"{data.names[total]}"' if data.names else f"column {total + 1}"
        warn(f"Left out of {name}: {title} ({_SUM}).")
        data = Observations(np.delete(data.values, total, axis=1), names, (*data.notes, f"{title} ({_SUM})"))
    headings = data.names or ()
    for heading in (headings[j] for j in total_lines(headings)):
        if is_total(heading):
            raise InputError(
                f'{name} has a column headed "{heading}", which is neither a risk nor the sum of the other columns; '
                "select the risks only."
            )
        warn(f'"{heading}" in {name} was read as a risk; leave it out if it includes another column.')
    return data


def _column_of_totals(values: Floats, names: tuple[str, ...]) -> int | None:
    labelled = sorted(total_lines(names), key=lambda j: -np.abs(values[:, j]).sum())
    unlabelled = total_column(values) if len(values) > 4 else None
    return next((j for j in labelled if is_sum_of_some(values, j, labelled)), unlabelled)


def _without_unlabelled_totals(values: Floats, name: str) -> Floats:
    row = total_row(values)
    if row is None:
        return values
    if np.count_nonzero(values[row]) == 1:
        warn_of_own_sum(values, name)
        return values
    warn(f"The {'last' if row else 'first'} row of {name} holds the totals of the other rows, and was left out.")
    return np.delete(values, row, axis=0)


def warn_of_own_sum(values: Floats, name: str) -> None:
    """Say so when figures end or begin with their own sum. In one column, that can be a coincidence."""
    row = total_row(values.reshape(len(values), -1))
    if row is not None:
        warn(
            f"The {'last' if row else 'first'} value of {name} is the sum of the others, but was counted with them; "
            "leave it out if it is a total."
        )
