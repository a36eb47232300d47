"""What a curve file holds, before its figures become annually compounded zero rates."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...errors import FileError
from ...inputs.cells import is_blank
from ...inputs.curves import MAX_MATURITY, tenor
from ...inputs.one_cell import shown

UNITS = {"decimal": 1.0, "percent": 100.0, "bp": 10_000.0}
COMPOUNDINGS = {"annual": 1, "semiannual": 2, "quarterly": 4, "continuous": 0}
PLAIN_TABLE = "your table"
SVENSSON = ("beta0", "beta1", "beta2", "beta3", "tau1", "tau2")

_NO_VALUE = frozenset([".", "..", "na", "n/a", "#n/a", "n.a.", "nan", "nd", "null"])

# A maturity in years, or one of SVENSSON.
Column = float | str


@dataclass(frozen=True)
class CurveOptions:
    """What a user can state about curve files. `units`, `compounding` and `par` concern plain tables only."""

    units: str | None = None
    compounding: str | None = None
    par: bool = False
    curve: str | None = None
    maturities: tuple[float, ...] | None = None
    start_date: datetime.date | None = None
    end_date: datetime.date | None = None
    prefer: str | None = None
    drop_incomplete: bool = False


@dataclass
class Quotes:
    """One file's figures as they stand. Files that name the same `curve` are parts of one history.

    `named` holds the empty columns too, which `columns` leaves out. `longest_published` is the longest maturity
    for which the publisher of some parameters gives a rate on each date.
    """

    place: str
    curve: str
    units: str
    compounding: str
    par: bool = False
    columns: dict[Column, dict[datetime.date, float]] = field(default_factory=dict)
    named: set[Column] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)
    longest_published: dict[datetime.date, float] = field(default_factory=dict)

    def add(self, column: Column, cells: Iterable[tuple[int, datetime.date, Any]]) -> None:
        """Take a column's (row number, date, cell)s. A date may come twice only with the same value."""
        if not isinstance(column, str):
            if not 0 < column <= MAX_MATURITY:
                raise FileError(
                    f"{self.place} has a maturity of {column:g}; give years up to {MAX_MATURITY:g}, or tenors "
                    'such as "6M".'
                )
            column = rounded_years(column)
        self.named.add(column)
        for number, day, cell in cells:
            if is_missing(cell):
                continue
            if type(cell) is not float or not math.isfinite(cell):
                raise FileError(f"{self.place}, row {number}, has {shown(cell)} for {label(column)}; enter a number.")
            if self.columns.setdefault(column, {}).setdefault(day, cell) != cell:
                raise FileError(
                    f"{self.place}, row {number}, gives {label(column)} on {day} a second, different value; keep one."
                )


def rounded_years(years: float) -> float:
    """So that "1M" and a heading of 0.083333 are one maturity."""
    months = round(years * 12)
    return months / 12 if months and abs(years - months / 12) < 1e-4 else float(f"{years:.9g}")


def is_missing(cell: Any) -> bool:
    """True for a blank, and for the marks that publishers put on a day without a value."""
    return is_blank(cell) or (isinstance(cell, str) and cell.lower() in _NO_VALUE)


def label(column: Column) -> str:
    return column if isinstance(column, str) else tenor(column)


def day_in(cell: Any, place: str, row_number: int) -> datetime.date:
    """The date that a row of figures must have."""
    if not isinstance(cell, datetime.date):
        raise FileError(f"{place}, row {row_number}, has {shown(cell)} for its date; write it as 2020-04-03.")
    return cell
