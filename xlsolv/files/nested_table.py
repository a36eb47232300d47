"""The table of a nested simulation: what `xlsolv nested` writes, and what the rstar template takes.

A row is one run: an optional label and kind, a column per risk factor, and year-one equity or the loss.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import FileError, warn
from ..inputs import one_cell
from ..inputs.cells import Grid
from ..inputs.columns import DATES, EMPTY, counts_rows, leave_out, warn_of_totals, why_not_factor, without_total_row
from ..inputs.names import choice, index_by_name, listed, name_key, words_of
from ..inputs.risks import Risks
from ..inputs.tables import Table
from ..inputs.totals import total_row
from ..inputs.words import is_loss_heading, is_scenario_caption, is_time, is_total
from ..nested import NestedRun

KINDS = ("scenario", "base", "shock", "point")

# "equity" is not among these, as it is also the name of a risk: it counts only as the last column.
_OWN_FUNDS = ("own funds", "basic own funds", "BOF", "E1", "economic equity", "net asset value", "NAV", "value")
_NOT_EQUITY = frozenset(words_of("loss losses liability liabilities BEL provisions cost costs claims deficit SCR"))
_BASE_LABELS = ("base", "basecase", "central")


@dataclass(frozen=True)
class NestedTable:
    """`equity` is NaN for a scenario that was not run. `points` are calibration runs that are not scenarios.

    `capitals` holds the loss at each factor's worst shock, and None where a factor has no shock row.
    """

    labels: list[str | float]
    scenarios: Risks
    equity: Floats
    points: Floats
    point_equity: Floats
    base: float | None
    capitals: list[float | None]


def nested_rows(run: NestedRun) -> Grid:
    """The header, the base case, the shocks and every scenario."""
    sides = [f"{name} {side}" for name in run.names for side in ("down", "up")]
    shocks = zip(sides, run.shocks.tolist(), run.shocked.tolist(), strict=True)
    scenarios = enumerate(zip(run.factors.tolist(), run.equity.tolist(), strict=True), 1)
    return [
        ["scenario", "kind", *run.names, "own_funds"],
        ["base", "base", *[0.0] * len(run.names), run.base],
        *([label, "shock", *factors, equity] for label, factors, equity in shocks),
        *(
            [label, "scenario", *factors, equity if equity == equity else None]
            for label, (factors, equity) in scenarios
        ),
    ]


def nested_table(table: Table) -> NestedTable:
    """Sort a user's table into its scenarios, calibration points, base case and shocks."""
    label_column, kind_column, factor_columns, equity_column = _columns(table)
    if label_column is not None:
        table = without_total_row(table, [label_column])
    names = tuple(
        one_cell.text(table.header[j], f"The heading of {table.name}, column {j + 1},") for j in factor_columns
    )
    for name in names:
        if not one_cell.is_label(name):
            raise FileError(f'{table.name} has a factor headed "{name}"; name it in words, such as "rate 10Y".')
    index_by_name(names, f"The header of {table.name}")
    factors = np.array([table.column(j, one_cell.number) for j in factor_columns]).T
    equity = np.array(table.optional_column(equity_column, one_cell.number), dtype=float)
    is_loss = is_loss_heading(table.header[equity_column])
    if is_loss:
        equity = 0.0 - equity
        warn(f'"{table.header[equity_column]}" is read as a loss, so equity is shown as its change: minus the loss.')
    if (total := total_row(np.column_stack([factors, np.nan_to_num(equity)]))) is not None and factors[total].any():
        warn_of_totals(table, total)
        return nested_table(table.without_rows([total]))
    labels = table.optional_column(label_column, _label)
    stated = table.optional_column(kind_column, lambda cell, place: choice(cell, KINDS, place))
    kinds = np.array(
        [
            kind or ("base" if name_key(str(label)) in _BASE_LABELS else "scenario")
            for kind, label in zip(stated, labels, strict=True)
        ]
    )
    moved = np.count_nonzero(factors, axis=1)
    for is_wrong, rule in (
        ((kinds != "scenario") & np.isnan(equity), "is not a scenario, so it needs its equity"),
        ((kinds == "base") & (moved > 0), "is the base case, so all its factors must be zero"),
        ((kinds == "shock") & (moved > 1), "is a shock, so all its factors but one must be zero"),
    ):
        if is_wrong.any():
            raise FileError(f"{table.name}, row {table.row_numbers[int(is_wrong.argmax())]}, {rule}.")
    if np.isnan(equity).all():
        raise FileError(f'{table.name} has no values under "{table.header[equity_column]}"; give those of the model.')

    base = _base(equity[kinds == "base"] if "base" in kinds else equity[(moved == 0) & ~np.isnan(equity)], table.name)
    if base is None and is_loss:
        base = 0.0
    if base is None and "shock" in kinds:
        raise FileError(f'{table.name} has shocks but no base case; add a row of kind "base" with all factors at zero.')
    shocked = (equity[(kinds == "shock") & (column != 0)] for column in factors.T)
    is_scenario, is_point = kinds == "scenario", kinds == "point"
    own_labels = (label for label, kept in zip(labels, is_scenario, strict=True) if kept)
    return NestedTable(
        labels=[float(number) if label is None else label for number, label in enumerate(own_labels, 1)],
        scenarios=Risks(factors[is_scenario], names),
        equity=equity[is_scenario],
        points=factors[is_point],
        point_equity=equity[is_point],
        base=base,
        capitals=[max(0.0, base - float(some.min())) if base is not None and some.size else None for some in shocked],
    )


def _columns(table: Table) -> tuple[int | None, int | None, list[int], int]:
    """Where the labels, the kinds, the factors and equity (or the loss) stand."""
    kind, equity = table.find("kind"), table.find(*_OWN_FUNDS)
    columns = [j for j in range(len(table.header)) if j not in (kind, equity)]
    reasons = {j: why for j in columns if (why := why_not_factor(table, j)) and why != EMPTY}
    named = [j for j in columns if is_scenario_caption(table.header[j]) and reasons.get(j) != DATES]
    label = next((j for j in named if j in reasons or not is_time(table.header[j])), None)
    if label is None and 0 in columns and _holds_labels(table.cells(0)):
        label = 0
        warn(f'The first column of {table.name} is read as labels; head it "scenario" to confirm.')
    reasons = {j: why for j, why in reasons.items() if j != label}
    results = [j for j in columns if j not in reasons and _is_result(table.header[j])]
    if equity is None:
        equity = next((j for j in results if is_loss_heading(table.header[j])), None)
    if equity is not None:
        reasons |= {j: "a result, not a risk factor" for j in results if j != equity}
    leave_out(table, reasons)
    others = [j for j in columns if j not in (label, equity, *reasons)]
    if len(others) < 2 + (equity is None):
        raise FileError(
            f"{table.name} has the columns {listed(map(str, table.header), 'and')}; it needs at least two risk "
            'factors, and year-one equity under "own_funds".'
        )
    if equity is None:
        equity = others.pop()
        _check_last_column(str(table.header[equity]), table.name)
    return label, kind, others, equity


def _is_result(heading: Any) -> bool:
    return is_loss_heading(heading) or is_total(heading)


def _check_last_column(heading: str, name: str) -> None:
    if not _NOT_EQUITY.isdisjoint(words_of(heading)) and not {"profit", "gain"} & set(words_of(heading)):
        raise FileError(
            f'The last column of {name} is "{heading}", where a high value would be read as good. Head it "loss" if '
            'a high value is bad, or "own_funds" if it is good.'
        )
    if name_key(heading) != "equity":
        warn(f'The last column, "{heading}", is read as equity; head it "own_funds" or "loss" to say which it is.')


def _holds_labels(cells: list[Any]) -> bool:
    """Words, or the numbers of a count in any order. No risk factor is either."""
    numbers = [cell for cell in cells if type(cell) is float]
    return 2 * sum(map(one_cell.is_label, cells)) > len(cells) or (len(numbers) > 10 and counts_rows(numbers))


def _label(cell: Any, place: str) -> str | float:
    one_cell.refuse_error(cell, place)
    return float(cell) if one_cell.is_number(cell) else str(cell).strip()


def _base(values: Floats, name: str) -> float | None:
    if values.size and np.ptp(values) > 1e-9 * np.abs(values).max():
        raise FileError(
            f"{name} gives equity values from {values.min():.10g} to {values.max():.10g} with all factors at zero; "
            'mark one row as "base" in a column headed "kind".'
        )
    return float(values[0]) if values.size else None
