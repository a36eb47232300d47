"""One table of calls, good and bad, for every registered function. None is a blank cell."""

import datetime
from functools import cache

from xlsolv.inputs.cells import as_grid
from xlsolv.sheet import CellError, all_functions

_QIS3 = [[18], [6], [2], [14], [13]]
_LABELLED = [["Risk", "Capital"], ["FX", 13], ["Equity", 6], ["Interest", "18"], [None, None]]
_HISTORY = [["date", 0.25, "10Y", "30Y"], [None] * 4, [datetime.date(2012, 4, 30), 0.002, 0.016, 0.024]]

CELL_RULES = {
    "blank and dash as zero": ("SCR_AGG", [[[3], [None], ["-"], [""], [4]], 0]),
    "labelled, with a blank row": ("SCR_AGG", [_LABELLED, "qis3_market"]),
    "numbers as text": ("SCR_AGG", [[[" 18 ", "0,25", "1.234,5", "(18)"]], "25%"]),
    "ambiguous text": ("SCR_AGG", [[["1,234", 1]], 0.25]),
    "a blank correlation is not zero": ("SCR_AGG", [[[3, 4]], None]),
    "a zero correlation is not blank": ("SCR_AGG", [[[3, 4]], 0]),
    "a blank option is the default": ("SCR_AGG", [[[-3, 4]], 0.5, None]),
    "empty text is the default": ("SCR_AGG", [[[-3, 4]], 0.5, ""]),
    "a zero option is refused": ("SCR_AGG", [[[-3, 4]], 0.5, 0]),
    "a triangle": ("SCR_AGG", [[[1, 2, 3]], [[1, None, None], [0.5, 1, None], [0, 0.25, 1]]]),
    "a hole in a matrix": ("SCR_AGG", [[[1, 2, 3]], [[1, 0.5, 0], [None, 1, 0.25], [0, 0.25, 1]]]),
    "one scenario per row": ("SCR_AGG", [[[3, 4], [5, 12], [0, 0]], 0]),
    "a large whole number": ("SCR_AGG", [[[2**40, 2**31, 32768]], 1]),
    "a huge number": ("SCR_AGG", [[[1e100, 1e100]], 0.1]),
    "a tiny number": ("SCR_AGG", [[[1e-100, 1e-100]], 0.1]),
    "a correlation beyond 1": ("SCR_AGG", [[[3, 4]], 1.5]),
    "an unknown matrix": ("SCR_AGG", [_QIS3, "QIS9"]),
    "a column stays a column": ("SCR_ALLOC", [_QIS3, "QIS3_MARKET"]),
    "accents and quotes": ("XLSOLV_WHY", ["SCR_AGG", [[1, 'é"€😀', 2]], 0.25]),
    "text like a formula": ("XLSOLV_WHY", ["SCR_AGG", [[1, "=1+1", 2]], 0.25]),
    "a warning": ("XLSOLV_WHY", ["SCR_AGG", [[1, 1, 0]], [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]]),
    "an unknown function": ("XLSOLV_WHY", ["SCR_AGGG", 1, 1]),
    "TRUE": ("RSTAR", [[[3, 4, 5]], 11, None, True]),
    "FALSE": ("RSTAR", [[[3, 4, 5]], 11, None, False]),
    "a date cell": ("NS_STRESS", [datetime.date(2012, 5, 1), 10]),
    "a serial with a time": ("NS_STRESS", [41030.75, "10Y", "UP"]),
    "a column of dates": ("NS_STRESS", [[[datetime.date(2008, 12, 31)], ["2020-06-30"]], 5]),
    "a history with date cells": ("NS_STRESS", ["2012-05-01", 10, None, None, _HISTORY]),
    "a date without a curve": ("NS_STRESS", [datetime.date(1980, 1, 1), 10]),
    "an ambiguous date": ("NS_STRESS", ["03/04/2020", 10]),
    **{
        f"{error} in a range": ("SCR_AGG", [[[3], [error]], 0.25])
        for error in CellError
        if error not in (CellError.SPILL, CellError.CALC)  # no formula is just one of these
    },
}


@cache
def calls_by_group():
    """For each function and for the cell rules: each call's label, function and arguments."""
    derived = {
        name: {label: call for label, call in _derived(function) if call} for name, function in all_functions().items()
    }
    return {**derived, "cell rules": CELL_RULES}


def _derived(function):
    name, args = function.name, list(function.example.args)
    required = sum(not arg.optional for arg in function.args)
    yield "the example", (name, args)
    yield "one argument too few", (name, args[: required - 1])
    if name == "XLSOLV_WHY":  # what it is given is spoilt through the other functions
        return
    yield "one argument too many", (name, [*args, *[None] * (len(function.args) - len(args)), 1])
    yield "the example explained", ("XLSOLV_WHY", [name, *args])
    for position, (arg, value) in enumerate(zip(function.args, args, strict=False)):
        for label, spoilt in _spoilings(value):
            changed = [*args[:position], spoilt, *args[position + 1 :]]
            yield f"{arg.name}: {label}", (name, changed)
            if label == "a word":
                yield f"{arg.name}: {label}, explained", ("XLSOLV_WHY", [name, *changed])


def _spoilings(value):
    """Each changes the last cell of the argument that holds a number, or else its last cell."""
    grid = as_grid(value, "value")
    places = [(i, j) for i, row in enumerate(grid) for j in range(len(row))]
    numbers = [(i, j) for i, j in places if type(grid[i][j]) in (int, float)]
    i, j = (numbers or places)[-1]
    cells = {"blank": None, "a word": "nonsense", "an error": CellError.DIV0, "zero": 0}
    if numbers:
        cells |= {"negative": -1 - abs(grid[i][j]), "as text": f"{grid[i][j]:.10E}"}
    for label, cell in cells.items():
        spoilt = [row[:] for row in grid]
        spoilt[i][j] = cell
        yield label, spoilt if len(places) > 1 else cell
    if len(places) > 1:
        yield "transposed", [list(column) for column in zip(*grid, strict=True)]
