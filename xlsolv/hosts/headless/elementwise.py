"""A function of single values, applied to each element of arrays. The engine silently takes only the first."""

from typing import Any

import numpy as np

from ...sheet import CellError
from . import overrides
from .formulas.signatures import LOSE_ERROR_FOR_VALUE
from .limits import MAX_ARRAY_CELLS
from .overrides.criteria import each_by_engine
from .scratch import engine_calls
from .values import rows_of

_QUICK = {"ABS": np.abs, "EXP": np.exp, "LN": np.log, "SQRT": np.sqrt, "SIGN": np.sign, "ISNUMBER": np.isfinite}


def stretched(value: Any, height: int, width: int) -> list[list[Any]]:
    """Excel's way to fit an array to a size: crop it, repeat a single row or column, and pad with #N/A."""
    rows = rows_of(value)
    if len(rows[0]) != width:
        padding = [CellError.NA] * (width - len(rows[0]))
        rows = [row * width if len(row) == 1 else row[:width] + padding for row in rows[:height]]
    return rows * height if len(rows) == 1 else rows[:height] + [[CellError.NA] * width] * (height - len(rows))


def apply_to_each(name: str, kinds: str, *args: Any) -> Any:
    """`kinds` has a letter per argument: V goes element by element, R stays whole, and - is empty."""
    grids = [rows_of(arg) for arg, kind in zip(args, kinds, strict=True) if kind == "V"]
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    count = height * width
    if count > MAX_ARRAY_CELLS:
        return CellError.NUM
    columns = [
        [cell for row in stretched(arg, height, width) for cell in row]
        if kind == "V"
        else [None if kind == "-" else arg] * count
        for arg, kind in zip(args, kinds, strict=True)
    ]
    if name in _QUICK and all(type(cell) is float for cell in columns[0]) and len(columns) == 1:
        results = _QUICK[name](np.array(columns[0])).tolist()
    elif name in overrides.FUNCTIONS:
        by_engine = each_by_engine(name, columns) if name.endswith("IFS") else None
        results = by_engine or list(map(overrides.FUNCTIONS[name], *columns))
    else:
        results = engine_calls(name, kinds, columns)
    results = [result[0][0] if type(result) is list else result for result in results]
    if name in LOSE_ERROR_FOR_VALUE:
        by_element = zip(*columns, results, strict=True)
        results = [next((cell for cell in cells if type(cell) is CellError), cells[-1]) for cells in by_element]
    return [results[start : start + width] for start in range(0, count, width)] if count > 1 else results[0]
