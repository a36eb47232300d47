"""Rules that label the result of a worksheet function for pandas. A function names its rule in its declaration.

No rule is chosen from the shape of a result: a capital and its standard error look just like two risks.
"""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..frames import frame
from ..inputs import one_cell
from ..inputs.cells import CellError, Grid, as_grid, is_blank, transposed
from ..inputs.names import name_key
from ..inputs.risks import text_labels
from ..lazy import pandas
from .results import as_result


@dataclass(frozen=True)
class Call:
    """A finished call: the arguments as they were `given` and as they were `read`, and what the function returned."""

    given: Mapping[str, Any]
    read: Mapping[str, Any]
    result: Any

    @property
    def is_one_figure(self) -> bool:
        return not isinstance(self.result, (list, tuple, np.ndarray))

    @property
    def rows(self) -> Grid:
        """The result as a rectangle, with real dates, and NaN for an empty cell or an error value."""
        rows = np.atleast_2d(self.result).tolist() if isinstance(self.result, np.ndarray) else self.result
        if self.is_one_figure:
            rows = [[rows]]
        elif not isinstance(rows[0], (list, tuple, np.ndarray)):
            rows = [rows]
        width = max(map(len, rows))
        return [[*map(_value, row), *[math.nan] * (width - len(row))] for row in rows]

    @property
    def values(self) -> list[Any]:
        """The cells of a result that is one row or one column."""
        return [cell for row in self.rows for cell in row]


Labels = Callable[[Call], Any]


def _value(cell: Any) -> Any:
    if isinstance(cell, (datetime.date, np.datetime64)):
        return pandas.Timestamp(cell)
    if cell is None or isinstance(cell, CellError) or (isinstance(cell, str) and not cell):
        return math.nan
    return cell.item() if isinstance(cell, (np.generic, np.ndarray)) else cell


def series(values: Iterable[Any], index: Any = None) -> Any:
    return pandas.Series(list(values), list(index) if type(index) is tuple else index)


def _index(cells: Iterable[Any], name: Any = None) -> Any:
    labels = [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells]
    return pandas.Index(labels, name=name if isinstance(name, str) else None)


def plain(call: Call) -> Any:
    """The default: one figure as it is, and anything larger with numbered rows and columns."""
    return as_result(call.result) if call.is_one_figure else frame(call.rows)


def table(call: Call) -> Any:
    """The first row holds the headings, and the first column the labels of the rows."""
    (corner, *headings), *rows = call.rows
    return frame([row[1:] for row in rows], _index((row[0] for row in rows), corner), _index(headings))


def named_rows(call: Call) -> Any:
    """Each row is a name and its figure. A function may give one figure instead."""
    if call.is_one_figure:
        return plain(call)
    names, figures = transposed(call.rows)
    return series(figures, names)


def matrix(call: Call) -> Any:
    """A square from `with_headers`, which has names or not. A function may give one figure instead."""
    return table(call) if not call.is_one_figure and isinstance(call.result[0][0], str) else plain(call)


def figures(*names: str) -> Labels:
    """One row of figures with these names."""
    return lambda call: series(call.values, names)


def per_risk(argument: str, *others: str) -> Labels:
    """One figure for each risk of `argument`, in its order. See `risk_names` for the `others`."""

    def label(call: Call) -> Any:
        # The empty cells stand beside lines that are not risks, such as a total.
        values = [cell for cell in np.ravel(call.result).tolist() if cell is not None]
        return series(values, risk_names(call, len(values), argument, *others))

    return label


def per_pair(argument: str, *others: str) -> Labels:
    """A square without headers, in the order of the risks of `argument`. A function may give one figure instead."""

    def label(call: Call) -> Any:
        if call.is_one_figure:
            return plain(call)
        names = risk_names(call, len(call.result), argument, *others)
        return frame(call.result, names, names)

    return label


def risk_names(call: Call, count: int, argument: str, *others: str) -> Any:
    """The names in `argument`. Without any, those in the `others` that it is paired with by position, if they agree."""
    own, *borrowed = (_names(call.read.get(name)) for name in (argument, *others))
    candidates = {own} if own else set(filter(None, borrowed))
    if len(candidates) == 1 and len(names := candidates.pop()) == count:
        return names
    given = call.given[argument]
    if count == 1 and getattr(given, "name", None) is not None and len(given) > 1:
        return [given.name]  # a Series of observations of one risk
    return given.axes[-1] if hasattr(given, "axes") and given.size == given.shape[-1] == count else None


def _names(value: Any) -> tuple[str, ...]:
    return getattr(value, "names", None) or getattr(value, "column_names", None) or getattr(value, "row_names", ())


def per_row(argument: str) -> Labels:
    """One figure for each row of the table `argument`."""

    def label(call: Call) -> Any:
        values = call.values
        return series(values, row_labels(call, len(values), argument))

    return label


def row_labels(call: Call, count: int, argument: str, *, across: bool = False) -> Any:
    """The labels of the `count` rows of a table, or of its columns if `across`. None unless each has exactly one."""
    given = call.given[argument]
    if hasattr(given, "axes"):
        axis = given.axes[-1 if across else 0]
        return axis if len(axis) == count else None
    names = _names(call.read[argument])
    grid = as_grid(given, argument)
    (corner, *headings), *rows = transposed(grid) if across else grid
    # A first row of words is not data, so as many results as rows below it means that no row was left out.
    has_header = any(map(one_cell.is_label, headings)) and not any(map(one_cell.is_number, headings))
    if not (names and has_header and len(rows) == count) or str(corner).strip() in names:
        return None
    cells = [row[0] for row in rows]
    if name_key(str(corner)) == "date" and all(map(one_cell.is_number, cells)):
        cells = [one_cell.date(cell, argument) for cell in cells]
    return _index(map(_value, cells), None if is_blank(corner) else corner)


def per_cell(*arguments: str) -> Labels:
    """One figure for each cell of the `arguments`, with their pandas labels. A bare line is labelled by its values."""

    def label(call: Call) -> Any:
        result, given = np.asarray(call.result), [call.given[name] for name in arguments]
        axes = [each.axes for each in given if hasattr(each, "axes") and each.size == result.size]
        # The function pairs cells by position, so labels that disagree describe no row.
        if axes and all(list(map(text_labels, each)) == list(map(text_labels, axes[0])) for each in axes):
            return series(result.flat, *axes[0]) if len(axes[0]) == 1 else frame(result, *axes[0])
        if result.size == 1:
            return as_result(result)
        if 1 not in result.shape:
            return frame(result)
        return series(result.flat, by_values(call, arguments[0]) if len(arguments) == 1 else None)

    return label


def by_values(call: Call, argument: str) -> Any:
    """The numbers in `argument`, as labels."""
    values = call.read[argument]
    return pandas.Index(np.ravel(getattr(values, "values", values)), name=argument)
