"""The firm whose capital is worked out: the paper's, or one from a user's file."""

from dataclasses import dataclass

import numpy as np

from xlsolv.aggregation import builtin_correlation
from xlsolv.checks import Floats
from xlsolv.errors import InputError, NotFoundError
from xlsolv.inputs import one_cell
from xlsolv.inputs.columns import without_remarks
from xlsolv.inputs.correlation import as_correlation
from xlsolv.inputs.names import index_by_name, name_key
from xlsolv.layout import DataFile, Saved
from xlsolv.sheet import Table, read

PAPER = 'Andrew Smith and Andreas Tsanakas, "The Model Underlying Solvency II"'
MAX_RISKS = 30
OWN_INTERACTIONS = "Optional; from your own combined stresses"

_QIS3 = builtin_correlation("QIS3_MARKET")
_QIS3_SOURCE = 'Smith and Tsanakas, slide "QIS3 Risk Correlation Matrix"'


@dataclass(frozen=True)
class Firm:
    risks: list[str]
    stresses: Floats
    correlations: Floats | None
    net_assets: float | None
    source: str
    correlation_source: str
    interactions: tuple[tuple[int, int, float], ...] = ()
    """Two risks' positions, and the coefficient of the product of their drivers in net assets."""
    interaction_source: str = OWN_INTERACTIONS
    has_slides: bool = False
    """Whether the workbook rebuilds the slides' table, which needs their five risks."""


PAPERS_FIRM = Firm(
    ["Interest", "Equity", "Property", "Spread", "Currency"],
    np.array([-18.0, 6, 2, -14, 13]),
    _QIS3.values,
    28,
    'Smith and Tsanakas, slides "Stress Test Result Summary" and "Two Linear Approximations"',
    _QIS3_SOURCE,
    ((0, 0, -4), (1, 0, -3), (2, 0, 2), (3, 0, 11), (3, 1, 4)),
    "An illustration, as the slides print none. For your own firm, replace or clear them",
    has_slides=True,
)


def saved_firm(saved: Saved) -> Firm:
    """The risks of an old workbook. The kit carries the figures over; the stresses here only set the decimals."""
    labels, stresses = saved.labels("stresses"), saved.column("stresses")
    rows = [k for k, label in enumerate(labels) if name_key(str(label)) != name_key("net assets")]
    _check_count(len(rows), saved.path.name)
    risks = [f"Risk {k + 1}" if labels[k] is None else labels[k] for k in rows]

    def source(name: str, papers: str) -> str:
        is_outdated = saved.source(name) == papers and not saved.is_example(name)
        return saved.path.name if is_outdated else saved.source(name)

    return Firm(
        risks,
        np.array([stresses[k] if one_cell.is_number(stresses[k]) else 0 for k in rows]),
        None,
        0 if "net_assets" in saved else None,
        source("stresses", PAPERS_FIRM.source),
        source("correlations", _QIS3_SOURCE),
        interaction_source=source("interactions", PAPERS_FIRM.interaction_source),
        has_slides="capital_printed_tangent" in saved and len(risks) == len(PAPERS_FIRM.risks),
    )


def _check_count(count: int, place: str) -> None:
    if not 2 <= count <= MAX_RISKS:
        raise InputError(f"{place} must have from 2 to {MAX_RISKS} risks, and has {count}.")


def read_firm(data: DataFile) -> Firm:
    table = data.table()
    # A risk may have the name of a column of remarks, such as "Notes".
    table = without_remarks(table, [str(cell) for row in table.rows for cell in row[:2]])
    name_column = table.find("risk", "name", "stress test", "risk factor") or 0
    stress_column = table.find("stress", "stress result", "capital", "amount", "value")
    if stress_column is None and len(table.header) != 2:
        raise InputError(f'{table.name} has no column headed "stress"; give the signed stress results that heading.')
    stress_column = 1 - name_column if stress_column is None else stress_column
    names, values = table.column(name_column, one_cell.text), table.column(stress_column, one_cell.number)
    index = index_by_name(names, table.name)
    net_assets_row = index.get(name_key("net assets"))
    rows = [k for k in range(len(names)) if k != net_assets_row]
    _check_count(len(rows), table.name)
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
                f"{table.name}, column {j + 1}, is headed {one_cell.shown(table.header[j])}, which is not one of the "
                "risks; besides risk and stress, give a column of correlations for each risk, or none."
            )
    if None in columns:
        raise InputError(f'{table.name} has no column of correlations for "{risks[columns.index(None)]}"; add one.')
    # In the rows' order, so that a triangle is a triangle.
    grid = [[None, *risks]]
    grid += [[risk, *(table.rows[k][j or 0] for j in columns)] for risk, k in zip(risks, rows, strict=True)]
    name = f"The matrix of {table.name}"
    return as_correlation(read.corr(grid, name), name).values
