"""Tables of numbers that are paired row by row: by their place on a sheet, or by their pandas index."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import InputError
from .cells import Grid
from .columns import EMPTY, leave_out, why_not_factor, without_summary_rows
from .observations import warn_of_own_sum
from .risks import Risks, text_labels
from .tables import read_table
from .totals import is_summary


@dataclass(frozen=True)
class Rows(Risks):
    """A table, with each row's distance from the first: blank rows are skipped, and must not shift a pairing."""

    offsets: tuple[int, ...] = ()

    @property
    def has_gaps(self) -> bool:
        return self.offsets[-1] - self.offsets[0] >= len(self.offsets)

    def in_place(self, values: Floats) -> Grid:
        """A column with a value beside each row, and an empty cell beside each blank one."""
        by_offset = dict(zip(self.offsets, values.tolist(), strict=True))
        return [[by_offset.get(offset)] for offset in range(self.offsets[-1] + 1)]


def read_rows(value: Any, name: str) -> Rows:
    """Every row counts. Under a header, columns of remarks, labels and row numbers are left out with a warning."""
    table = read_table(value, name, has_header=None)
    first_row, width = table.row_numbers[0], len(table.rows[0])
    # Rows of another "kind", such as the base case, must not pass for scenarios.
    reasons = {j: why for j in range(width) if (why := why_not_factor(table, j)) and j != table.find("kind")}
    reasons = {j: why for j, why in reasons.items() if (not table.has_heading(j) if why == EMPTY else table.header)}
    if len(reasons) < width:
        table = leave_out(without_summary_rows(table, reasons), reasons)
    values = table.numbers()
    warn_of_own_sum(values, name)
    offsets = tuple(number - first_row for number in table.row_numbers)
    return Rows(values, table.names() if table.header else None, offsets)


def beside(equity: Rows, factors: Rows, factors_name: str) -> Floats:
    """The values of `equity`, once sure that they stand beside the rows of `factors`."""
    if equity.has_gaps and factors.has_gaps and equity.offsets != factors.offsets:
        raise InputError(f"equity and {factors_name} have blank cells in different rows; fill or delete those rows.")
    return equity.values


def row_index(values: Any, name: str) -> Any:
    """The index of a pandas object or of a table made from one, else None. A row such as "Total" is an error."""
    index = values.index if isinstance(values, Risks) else getattr(values, "axes", [None])[0]
    if index is not None and index.dtype.kind == "O":
        for label in filter(is_summary, index):
            raise InputError(f'{name} has a row labelled "{label}", which is not a scenario; leave it out.')
    return index


def in_row_order(values: Floats, index: Any, table_index: Any, name: str, table_name: str) -> Floats:
    """As many `values` as a table has rows, in the order of those rows where both have a pandas index."""
    if index is None or table_index is None or len(index) != len(values) or index.equals(table_index):
        return values
    order = index.get_indexer(table_index) if index.is_unique and table_index.is_unique else np.array([-1])
    is_matched, are_labelled = order.min() >= 0, all(map(text_labels, (index, table_index)))
    if is_matched and are_labelled:
        return values.take(order)
    if is_matched or are_labelled:
        raise InputError(
            f"The index of {name} is not that of {table_name}. Give both the same index, or pass {name} as an array "
            "to pair the rows by position."
        )
    return values
