"""Readers for the arguments of worksheet functions. Each takes a cell-shaped value and the argument's name."""

import datetime
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..inputs import one_cell
from ..inputs.cells import as_grid, line_of
from ..inputs.correlation import Correlation, as_correlation
from ..inputs.curves import decimal_rates
from ..inputs.days import Dates
from ..inputs.history import CurveHistory, as_history
from ..inputs.names import choice, name_key
from ..inputs.numbers import numbers_in
from ..inputs.ranges import Vector, after_heading, read_curves, read_vector
from ..inputs.risks import Risks
from ..inputs.rows import read_rows
from ..inputs.squares import read_correlation
from ..inputs.tables import Table, read_table

__all__ = [
    "boolean",
    "capital_scenarios",
    "capitals",
    "cell",
    "corr",
    "data",
    "date",
    "dates",
    "history",
    "integer",
    "level",
    "maturities",
    "number",
    "numbers",
    "option",
    "rates",
    "raw",
    "skews",
    "table",
    "text",
    "unbounded_corr",
    "vector",
]

Reader = Callable[[Any, str], Any]


def raw(value: Any, name: str) -> Any:
    """The value as the host gave it, error values included."""
    return value


def cell(value: Any, name: str) -> Any:
    """The content of exactly one cell."""
    grid = as_grid(value, name)
    if len(grid) > 1 or len(grid[0]) > 1:
        raise InputError(f"{name} is {len(grid)} by {len(grid[0])} cells; give one value.")
    return grid[0][0]


def number(value: Any, name: str) -> float:
    """One number."""
    return one_cell.number(cell(value, name), name)


def integer(lowest: int, highest: int) -> Reader:
    """A reader of one whole number within stated limits."""

    def read(value: Any, name: str) -> int:
        return checks.whole_number(number(value, name), name, lowest, highest)

    return read


def level(value: Any, name: str) -> float:
    """A confidence level, as a decimal."""
    return checks.confidence_level(number(value, name), name)


def text(value: Any, name: str) -> str:
    """One name or word."""
    return one_cell.text(cell(value, name), name)


def boolean(value: Any, name: str) -> bool:
    """TRUE or FALSE."""
    return one_cell.boolean(cell(value, name), name)


def option(*words: str) -> Reader:
    """A reader of one of `words`, in any letter case."""
    return partial(_option, words=words)


def _option(value: Any, name: str, words: tuple[str, ...]) -> str:
    return choice(text(value, name), words, name)


def date(value: Any, name: str) -> datetime.date:
    """One date."""
    return one_cell.date(cell(value, name), name)


def dates(value: Any, name: str) -> Dates:
    """A row or a column of dates, with or without a heading."""
    grid = as_grid(value, name)
    days = line_of(grid, name, "dates")[max(after_heading(grid, _heads_dates)) :]
    return np.array([one_cell.date(*day) for day in days], dtype="datetime64[D]")


def _heads_dates(cell: Any) -> bool:
    return isinstance(cell, str) and name_key(cell) in ("date", "dates", "valuationdate", "valuationdates")


def numbers(value: Any, name: str) -> checks.Floats:
    """A rectangle of numbers, for a function that works cell by cell. One row or column may have a heading."""
    grid = as_grid(value, name)
    return numbers_in(grid, name, *after_heading(grid))


def vector(value: Any, name: str) -> Vector:
    """A row or a column of numbers, bare or labelled. A blank is an error."""
    return read_vector(value, name)


def skews(value: Any, name: str) -> Vector:
    """As `vector`, for values that do not add up: a row labelled "Total" is left out whatever it holds."""
    return read_vector(value, name, additive=False)


def capitals(value: Any, name: str) -> Vector:
    """A row or a column of capitals, bare or labelled. A blank or a dash is zero."""
    return read_vector(value, name, blank=0.0)


def capital_scenarios(value: Any, name: str) -> Vector:
    """As `capitals`, or a table of scenarios."""
    return read_vector(value, name, blank=0.0, scenarios=True)


def maturities(value: Any, name: str) -> Vector:
    """A row or a column of years, or of tenors such as "3M", with or without a heading."""
    grid = as_grid(value, name)
    terms = line_of(grid, name, "maturities")[max(after_heading(grid)) :]
    return Vector(np.array([one_cell.maturity(*term) for term in terms]), None, len(grid) > 1)


def rates(value: Any, name: str) -> Vector:
    """A row or a column of rates, as decimals."""
    curve = read_curves(value, name)
    decimal_rates(curve.values, name)
    return curve


def corr(value: Any, name: str) -> Correlation:
    """A correlation matrix in any of its forms."""
    return as_correlation(read_correlation(value, name), name)


def unbounded_corr(value: Any, name: str) -> Correlation:
    """As `corr`, for a function that decides itself whether entries beyond ±1 are admitted."""
    return read_correlation(value, name)


def table(value: Any, name: str) -> Table:
    """A table with a header."""
    return read_table(value, name)


def data(value: Any, name: str) -> Risks:
    """Observations, one per row, with or without a header of names. Labels and remarks are left out."""
    return read_rows(value, name)


def history(value: Any, name: str) -> CurveHistory:
    """A header of maturities, then a date and its rates in each row."""
    return as_history(value, name)
