"""Between cells and the mathematics: declare a worksheet function here, and every host can run it."""

from ..inputs.cells import CellError
from ..inputs.ranges import Vector
from ..inputs.tables import Table
from . import labels, read
from .function import Arg, Example, Outcome, SheetFunction, sheet_function
from .registry import all_functions, find_function

__all__ = [
    "Arg",
    "CellError",
    "Example",
    "Outcome",
    "SheetFunction",
    "Table",
    "Vector",
    "all_functions",
    "find_function",
    "labels",
    "read",
    "sheet_function",
]
