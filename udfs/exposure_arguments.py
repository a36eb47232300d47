"""The arguments that the SF_ functions share, and how `detail` shapes their result."""

from typing import Any

from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import Grid
from xlsolv.sheet import Arg, read
from xlsolv.standard_formula import Breakdown

Detail = bool | str


def _read_detail(value: Any, name: str) -> Detail:
    cell = read.cell(value, name)
    word = "" if isinstance(cell, bool) else one_cell.text(cell, name)
    # LibreOffice passes TRUE as 1.
    is_boolean = not word or word.upper() in ("TRUE", "FALSE") or cell in (0, 1)
    return one_cell.boolean(cell, name) if is_boolean else word


def table(name: str, columns: str) -> Arg:
    """A table argument, which the core reads."""
    return Arg(name, read.raw, f"A table with the header {columns}")


def detail(lines: str) -> Arg:
    return Arg("detail", _read_detail, f"TRUE for a labelled breakdown, or the name of one of its lines: {lines}.")


def shown(result: Breakdown, wanted: Detail) -> float | Grid:
    """The result, all its lines, or one of them."""
    if isinstance(wanted, str):
        return result[wanted]
    return [list(line) for line in result.lines.items()] if wanted else result.total


RULES = Arg("rules", read.cell, '"2015" (in force from 2020 to 29 January 2027), "2027", or a valuation date.')
