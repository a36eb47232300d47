"""Values on their way into and out of the engine."""

import datetime
import math
from itertools import chain
from typing import Any

import formualizer

from ...inputs.serials import day_zero
from ...sheet import CellError

_KINDS = {
    CellError.NULL: "Null",
    CellError.DIV0: "Div",
    CellError.VALUE: "Value",
    CellError.REF: "Ref",
    CellError.NAME: "Name",
    CellError.NUM: "Num",
    CellError.NA: "Na",
    CellError.SPILL: "Spill",
    CellError.CALC: "Calc",
}
# Excel has no error value for a circle, nor for what the engine lacks.
_ERRORS = {kind: error for error, kind in _KINDS.items()} | {"Circ": CellError.REF, "NImpl": CellError.NAME}
_UNCHANGED = frozenset([str, bool, type(None)])


def new_engine(date1904: bool = False) -> Any:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # callbacks would only queue for the interpreter
    settings.cycle_detection = "runtime"  # as in Excel, a circle through a branch that is not taken is none
    settings.date_system = "1904" if date1904 else "1900"
    engine = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False))
    engine.set_temporal_egress("serial")
    return engine


def to_engine(value: Any) -> Any:
    """A cell or rows of cells. NaN and infinity become #NUM!."""
    if type(value) is list:
        return [[cell if type(cell) is float and cell - cell == 0 else to_engine(cell) for cell in r] for r in value]
    if type(value) is float and not math.isfinite(value):
        value = CellError.NUM
    return {"type": "Error", "kind": _KINDS[value]} if type(value) is CellError else value


def from_engine(value: Any) -> Any:
    """A cell or rows of cells, with every number a finite float."""
    kind = type(value)
    if kind is float:
        return value if math.isfinite(value) else CellError.NUM
    if kind is list:
        if not value or not value[0]:
            return CellError.CALC
        cells = [*chain.from_iterable(value)]
        if set(map(type, cells)) == {float} and math.isfinite(sum(cells)):
            return value
        return [[cell if type(cell) is float and cell - cell == 0 else from_engine(cell) for cell in r] for r in value]
    if kind in _UNCHANGED:
        return value
    return _ERRORS.get(value.get("kind"), CellError.VALUE) if kind is dict else float(value)


def rows_of(value: Any) -> list[list[Any]]:
    return value if type(value) is list else [[value]]


def cells_of(value: Any) -> list[Any]:
    return [cell for row in rows_of(value) for cell in row]


def filled_part(value: Any, cuts_rows: float, cuts_columns: float) -> Any:
    """A range without the blank rows, or the blank columns, after its last filled cell."""
    if not (cuts_rows or cuts_columns):
        return value
    rows = rows_of(value)
    height, width = len(rows), len(rows[0])
    while cuts_rows and height > 1 and rows[height - 1].count(None) == width:
        height -= 1
    rows = rows[:height]
    while cuts_columns and width > 1 and all(row[width - 1] is None for row in rows):
        width -= 1
    return rows[0][0] if height == width == 1 else [row[:width] for row in rows]


def date_serial(moment: datetime.date, date1904: bool) -> float:
    if not isinstance(moment, datetime.datetime):
        moment = datetime.datetime.combine(moment, datetime.time())
    epoch = datetime.datetime.combine(day_zero(date1904), datetime.time())
    return (moment.replace(tzinfo=None) - epoch) / datetime.timedelta(days=1)
