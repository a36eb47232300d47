"""The firm whose capital is worked out: the paper's, or one from a user's file."""

from dataclasses import dataclass

import numpy as np

from xlsolv.aggregation import builtin_correlation
from xlsolv.checks import Floats
from xlsolv.errors import InputError, NotFoundError
from xlsolv.inputs import one_cell
from xlsolv.inputs.correlation import as_correlation
from xlsolv.inputs.names import index_by_name, name_key
from xlsolv.layout import DataFile
from xlsolv.sheet import Table, read

PAPER = 'Andrew Smith and Andreas Tsanakas, "The Model Underlying Solvency II"'
MAX_RISKS = 30

_QIS3 = builtin_correlation("QIS3_MARKET")
_QIS3_SOURCE = 'Smith and Tsanakas, slide "QIS3 Risk Correlation Matrix"'


@dataclass(frozen=True)
class Firm:
    risks: list[str]
    stresses: Floats
    correlations: Floats
    net_assets: float | None
    source: str
    correlation_source: str
    interactions: tuple[tuple[int, int, float], ...] = ()
    """Two risks' positions, and the coefficient of the product of their drivers in net assets."""


PAPERS_FIRM = Firm(
    ["Interest", "Equity", "Property", "Spread", "Currency"],
    np.array([-18.0, 6, 2, -14, 13]),
    _QIS3.values,
    28,
    'Smith and Tsanakas, slides "Stress Test Result Summary" and "Two Linear Approximations"',
    _QIS3_SOURCE,
    ((0, 0, -4), (1, 0, -3), (2, 0, 2), (3, 0, 11), (3, 1, 4)),
)


def read_firm(data: DataFile) -> Firm:
    table = data.table()
    name_column = table.find("risk", "name", "stress test", "risk factor") or 0
    stress_column = table.find("stress", "stress result", "capital", "amount", "value")
    if stress_column is None and len(table.header) != 2:
        raise InputError(f'{table.name} has no column headed "stress"; give the signed stress results that heading.')
    stress_column = 1 - name_column if stress_column is None else stress_column
    names, values = table.column(name_column, one_cell.text), table.column(stress_column, one_cell.number)
    index = index_by_name(names, table.name)
    net_assets_row = index.get(name_key("net assets"))
    rows = [k for k in range(len(names)) if k != net_assets_row]
    if not 2 <= len(rows) <= MAX_RISKS:
        raise InputError(f"{table.name} must have from 2 to {MAX_RISKS} risks, and has {len(rows)}.")
    risks = [names[k] for k in rows]
    others = [j for j in range(len(table.header)) if j not in (name_column, stress_column)]
    return Firm(
        risks,
        np.array(values)[rows],
        _own_correlations(table, risks, rows, others) if others else _qis3_correlations(risks, table.name),
        None if net_assets_row is None else values[net_assets_row],
        data.path.name,
        data.path.name if others else _QIS3_SOURCE,
    )


def _qis3_correlations(risks: list[str], place: str) -> Floats:
    try:
        order = _QIS3.positions(risks, place, "the QIS3 matrix")
    except NotFoundError as error:
        raise NotFoundError(f"{error} For other risks, add a column of correlations for each.") from None
    return _QIS3.values[np.ix_(order, order)]


def _own_correlations(table: Table, risks: list[str], rows: list[int], others: list[int]) -> Floats:
    columns = [table.find(risk) for risk in risks]
    for j in others:
        if j not in columns:
            raise InputError(
                f"{table.name}, column {j + 1}, is headed {one_cell.shown(table.header[j])}, which is none of the "
                "risks; besides risk and stress, give a column of correlations for each risk, or none."
            )
    if None in columns:
        raise InputError(f'{table.name} has no column of correlations for "{risks[columns.index(None)]}"; add one.')
    # In the rows' order, so that a triangle is a triangle.
    grid = [[None, *risks]]
    grid += [[risk, *(table.rows[k][j or 0] for j in columns)] for risk, k in zip(risks, rows, strict=True)]
    name = f"The matrix of {table.name}"
    return as_correlation(read.corr(grid, name), name).values
