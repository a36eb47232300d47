"""The ways in which a clean list or table stands on a real sheet, and how results are compared.

Each disguise takes rows of cells and a seeded `random.Random`. A list has a name and a figure in each row; a table
has a header and then its records.
"""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from xlsolv.inputs.cells import transposed
from xlsolv.inputs.one_cell import is_label, is_number


def padded(row, rows):
    return [*row, *[None] * (len(rows[0]) - len(row))]


def sums(rows):
    """The sum of each column of numbers."""
    columns = transposed(rows)
    return [sum(filter(is_number, column)) if any(map(is_number, column)) else None for column in columns]


def total_row(rows, rng):
    cells, label = sums(rows), rng.choice(["Total", "TOTAL", "Summe", "Totaal", "Grand total"])
    if None in cells:
        cells[cells.index(None)] = label
    return cells


def other_order(items, rng):
    shift = rng.randrange(1, len(items)) if len(items) > 1 else 0
    return [*items[shift:], *items[:shift]]


def shuffled(rows, rng):
    return other_order(rows, rng)


def total(rows, rng):
    return [*rows, total_row(rows, rng)]


def total_first(rows, rng):
    return [total_row(rows, rng), *rows]


def subtotal(rows, rng):
    label = rng.choice(["Subtotal", "Sub-total", "Total of the first two"])
    return [*rows[:2], [label, sums(rows[:2])[1]], *rows[2:]]


def diversified_total(rows, rng):
    whole = sums(rows)[1]
    return [*rows, ["Diversification", -0.2 * whole], [rng.choice(["BSCR", "SCR", "Total"]), 0.8 * whole]]


def row_codes(rows, rng):
    return [[row[0], f"R{1010 + 10 * i}", *row[1:]] for i, row in enumerate(rows)]


def remarks(rows, rng):
    return [[*row, rng.choice(["checked", "see note 3", None]) if i else "agreed"] for i, row in enumerate(rows)]


def caption(rows, rng):
    label = rng.choice(["Risk", "Module", "Name", "Line of business", None])
    return [padded([label, rng.choice(["SCR", "Amount", "Q4 2026", "EUR m"])], rows), *rows]


def year_heading(rows, rng):
    return [padded([rng.choice(["Risk", "Year", "EUR m", None]), rng.choice([2026, 2019, 46387])], rows), *rows]


def title(rows, rng):
    return [padded(["Example Life plc"], rows), padded([], rows), *rows]


def leading_blanks(rows, rng):
    return [padded([], rows), padded([], rows), *rows]


def trailing_blanks(rows, rng):
    return [*rows, *[padded([], rows)] * rng.randint(1, 3)]


def turned(rows, rng):
    return transposed(rows)


def shuffled_columns(rows, rng):
    return transposed(other_order(transposed(rows), rng))


def total_column(rows, rng):
    header, *records = rows
    if len(header) < 2:
        return rows
    return [[*header, "Total"], *([*row, sum(filter(is_number, row))] for row in records)]


def last_row_of_totals(rows, rng):
    cells = total_row(rows[1:], rng)
    # Without a label, only the figures of a longer table can show that a row is its total.
    can_be_seen = any(map(is_label, cells)) or (len(rows) > 9 and any(cells))
    return [*rows, cells] if can_be_seen else rows


def labelled_totals(rows, rng):
    header, *records = rows
    return [["Ref", *header], *([f"A-{i}", *row] for i, row in enumerate(records)), ["Total", *sums(records)]]


def year_column(rows, rng):
    header, *records = rows
    return [["Year", *header], *([2000 + 20 * i // len(records), *row] for i, row in enumerate(records))]


def remark_column(rows, rng):
    return [[*rows[0], rng.choice(["Remarks", "Comment", "Notes", "Bemerkung"])], *remarks(rows[1:], rng)]


# In the order in which they can be combined.
OF_A_LIST = [
    *(shuffled, subtotal, diversified_total, total, total_first, row_codes, remarks),
    *(caption, year_heading, leading_blanks, trailing_blanks, turned),
]
OF_A_TABLE = [
    *(shuffled_columns, total_column, last_row_of_totals, labelled_totals, year_column, remark_column),
    *(title, leading_blanks, trailing_blanks, turned),
]


def is_table(value):
    """True for rows under a header that starts with a name and is not itself a name beside a figure."""
    if not (isinstance(value, list) and len(value) > 1 and isinstance(value[0], list) and is_label(value[0][0])):
        return False
    return all(map(is_label, value[0])) or value[0][0] == "date"


def figures(result):
    """Every number in a result, in order."""
    if dataclasses.is_dataclass(result):
        result = [getattr(result, field.name) for field in dataclasses.fields(result)]
    elif isinstance(result, Mapping):
        result = list(result.values())
    elif hasattr(result, "__array__"):
        result = np.asarray(result).tolist()
    if isinstance(result, (list, tuple)):
        return [number for part in result for number in figures(part)]
    return [float(result)] if is_number(result) and math.isfinite(result) else []


def agree(first, second, *, in_any_order=False):
    """Whether two results hold the same numbers."""
    first, second = (sorted(figures(each)) if in_any_order else figures(each) for each in (first, second))
    return len(first) == len(second) and np.allclose(first, second, rtol=1e-5, atol=1e-7)
