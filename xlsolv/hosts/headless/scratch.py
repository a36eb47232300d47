"""The engine's own functions, called from Python. A callback must not touch the workbook that called it."""

from typing import Any

import formualizer

from ...inputs.serials import uses_1904
from .addresses import Area, column_letters
from .values import from_engine, new_engine, rows_of, to_engine

_BATCH = 20_000


def engine_call(name: str, *args: Any) -> Any:
    """One value. Rows of cells are passed as a range."""
    return engine_calls(name, "".join("R" if type(arg) is list else "V" for arg in args), [[arg] for arg in args])[0]


def engine_calls(name: str, kinds: str, columns: list[list[Any]]) -> list[Any]:
    """A value per row of `columns`. An argument of kind V differs by row, R is the same range, and - is empty."""
    varying = [column for column, kind in zip(columns, kinds, strict=True) if kind == "V"]
    # A range is often mostly blanks or repeats. The types tell TRUE from 1.
    keys: list[Any] = [*zip(*varying, *(map(type, column) for column in varying), strict=True)] or [()]
    rows = [*{key: row for row, key in enumerate(keys)}.values()]
    results: dict[Any, Any] = {}
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        values = _calculated(name, kinds, [[column[row] for row in batch] for column in columns])
        results.update(zip((keys[row] for row in batch), values, strict=True))
    return [results[key] for key in keys]


def _calculated(name: str, kinds: str, columns: list[list[Any]]) -> list[Any]:
    engine, count, result_column = new_engine(uses_1904.get()), len(columns[0]), len(columns) + 1
    engine.add_sheet("Each")
    args = []
    for position, (kind, column) in enumerate(zip(kinds, columns, strict=True), 1):
        if kind == "V":
            engine.set_values_batch("Each", 1, position, to_engine([[cell] for cell in column]))
            args.append(column_letters(position) + "{0}")
        elif kind == "-":
            args.append("")
        else:
            rows = rows_of(column[0])
            engine.add_sheet(f"Whole_{position}")
            engine.set_values_batch(f"Whole_{position}", 1, 1, to_engine(rows))
            args.append(f"Whole_{position}!{Area(1, 1, len(rows), len(rows[0])).absolute}")
    formula = f"=@{name}({','.join(args)})"
    engine.set_formulas_batch("Each", 1, result_column, [[formula.format(row)] for row in range(1, count + 1)])
    engine.evaluate_all()
    block = formualizer.RangeAddress("Each", 1, result_column, count, result_column)
    return [from_engine(row[0]) for row in engine.sheet("Each").get_values(block)]
