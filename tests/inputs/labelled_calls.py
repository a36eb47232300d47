"""Each function's own example, with names on everything that can carry them."""

from xlsolv import XlsolvError
from xlsolv.inputs.cells import as_grid
from xlsolv.inputs.correlation import builtin_correlation
from xlsolv.inputs.curves import tenor
from xlsolv.inputs.one_cell import is_label, is_number
from xlsolv.sheet import Vector

from .disguises import agree

NAMES = ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel", "india", "juliet"]


def is_list(value):
    return (
        isinstance(value, list)
        and all(isinstance(row, list) and len(row) == 2 for row in value)
        and all(is_label(name) and is_number(figure) for name, figure in value)
    )


def is_square(value):
    return isinstance(value, list) and isinstance(value[0], list) and value[0][0] is None and len(value) > 2


def labelled_call(function):
    """The example's arguments under the first names that leave its result unchanged."""
    args = list(function.example.args)
    for names in _candidate_names(function):
        call = [_with_names(arg, value, names) for arg, value in zip(function.args, args, strict=False)]
        if call != args and agree(function.evaluate(call).value, function.evaluate(args).value):
            return call
    return args


def _candidate_names(function):
    for arg, value in zip(function.args, function.example.args, strict=False):
        if arg.name == "maturities" and isinstance(value, list):
            yield [tenor(years) for years in arg.reader(value, "").values]
        if arg.name == "corr" and is_label(value):
            yield builtin_correlation(value).names
        if isinstance(value, list) and isinstance(value[0], list) and all(map(is_label, value[0])):
            yield value[0]
    yield NAMES


def _with_names(arg, value, names):
    if not isinstance(value, list):
        return value
    grid = as_grid(value, "")
    cells = [cell for row in grid for cell in row]
    if not all(map(is_number, cells)):
        return value
    if 1 < len(grid) == len(grid[0]) <= len(names) and grid == [list(row) for row in zip(*grid, strict=True)]:
        return [[None, *names[: len(grid)]], *([name, *row] for name, row in zip(names, grid, strict=False))]
    labelled = [list(pair) for pair in zip(names, cells, strict=False)]
    try:
        return labelled if len(cells) <= len(names) and isinstance(arg.reader(labelled, ""), Vector) else value
    except XlsolvError:
        return value
