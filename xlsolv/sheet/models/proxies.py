"""The terms of a proxy, and the table of PROXY_FIT."""

from typing import Any

from ...errors import InputError
from ...inputs import one_cell
from ...inputs.cells import as_grid, is_blank, place
from ...inputs.tables import read_table
from ...nested import Proxy


def read_terms(value: Any, name: str) -> list[str]:
    grid = as_grid(value, name)
    cells = ((cell, place(name, grid, i, j)) for i, row in enumerate(grid) for j, cell in enumerate(row))
    return [one_cell.text(cell, where) for cell, where in cells if not is_blank(cell)]


def read_proxy(value: Any, name: str) -> Proxy:
    table = read_table(value, name)
    terms = table.column(table.require("term"), one_cell.text)
    coefficients = dict(zip(terms, table.column(table.require("coefficient"), one_cell.number), strict=True))
    if len(coefficients) < len(terms):
        raise InputError(f'{name} lists "{max(terms, key=terms.count)}" twice; keep one.')
    return Proxy(coefficients)
