"""Tables of numbers that stand side by side on a sheet, and are paired row by row."""

from dataclasses import dataclass
from typing import Any

from ..checks import Floats
from ..errors import InputError
from .cells import Grid
from .columns import EMPTY, REMARKS, leave_out, why_not_factor, without_total_row
from .observations import warn_of_own_sum
from .risks import Risks
from .tables import read_table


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
    reasons = {j: why for j in range(width) if (why := why_not_factor(table, j))}
    reasons = {j: why for j, why in reasons.items() if why != EMPTY or not table.has_heading(j)}
    if len(reasons) < width:
        table = leave_out(without_total_row(table, [j for j in reasons if reasons[j] not in (EMPTY, REMARKS)]), reasons)
    values = table.numbers()
    warn_of_own_sum(values, name)
    offsets = tuple(number - first_row for number in table.row_numbers)
    return Rows(values, table.names() if table.header else None, offsets)


def beside(equity: Rows, factors: Rows, factors_name: str) -> Floats:
    """The values of `equity`, once sure that they stand beside the rows of `factors`."""
    if equity.has_gaps and factors.has_gaps and equity.offsets != factors.offsets:
        raise InputError(f"equity and {factors_name} have blank cells in different rows; fill or delete those rows.")
    return equity.values
