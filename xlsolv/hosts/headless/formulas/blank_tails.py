"""Array arithmetic over ranges that reach far below the data, such as SUMPRODUCT(--(MONTH(A:A)=3)).

Every row below the last filled cell gives the same result, so two such rows can stand for them all.
"""

from collections.abc import Callable
from dataclasses import replace

from ..addresses import Area, Place
from .prefixes import function_name
from .scope import Scope
from .signatures import RETURN_ARRAYS, SIGNATURES, VOLATILE, parameter_kinds
from .syntax import ArrayLiteral, Call, Chain, Literal, Name, Node, Reference, Unary
from .terms import Unsupported

_WORTH_CUTTING = 1_000  # blank rows
_ADD_UP, _PICK = ("COUNT", "SUM", "SUMPRODUCT"), ("MATCH", "MAX", "MIN")
_NOT_BY_ROW = RETURN_ARRAYS | VOLATILE | {"COLUMN", "N", "ROW", "T"}


class _NotByRow(Exception):
    """A row of the result may depend on other rows of the ranges, or on its position."""


def without_blank_tail(name: str, node: Call, is_array: bool, scope: Scope, place: Place) -> Node | None:
    """A formula with the same result that reads only the rows in use; None if there is no gain, or no such formula."""
    if name == "MATCH":
        positions = range(1, 2) if node.args[2:] in ((Literal("0"),), (Literal("FALSE"),)) else range(0)
    else:
        positions = range(len(node.args) if name == "SUMPRODUCT" or len(node.args) == 1 else 0)
    if name not in _ADD_UP + _PICK or not positions:
        return None
    if name != "SUMPRODUCT" and (not is_array or isinstance(node.args[positions[0]], (Reference, Name))):
        return None
    tall: list[tuple[str, Area]] = []

    def rows(first: int, count: int) -> Call:
        def cut(sheet: str, area: Area) -> Node:
            tall.append((sheet, area))
            return Reference(sheet, str(area._replace(top=area.top + first, bottom=area.top + first + count - 1)), -1)

        args = [_by_row(arg, cut, scope, place) if i in positions else arg for i, arg in enumerate(node.args)]
        return replace(node, args=tuple(args))

    try:
        rows(0, 2)
    except (_NotByRow, Unsupported):
        return None
    heights = {area.height for _, area in tall}
    used = max([2, *(scope.sheet(sheet).last_row_of(area.left, area.right) - area.top + 1 for sheet, area in tall)])
    blank = heights.pop() - used if len(heights) == 1 else 0
    if blank < _WORTH_CUTTING:
        return None
    if name in _PICK:
        return rows(0, used + 2)
    return Chain(("+",), (rows(0, used), Chain(("*",), (Literal(str(blank / 2)), rows(used, 2)))))


def _by_row(node: Node, cut: Callable[[str, Area], Node], scope: Scope, place: Place) -> Node:
    """The node with each range of several rows replaced."""
    match node:
        case Literal() | ArrayLiteral([_]):
            return node
        case Reference() | Name():
            ranges = scope.ranges(node, place)
            if len(ranges) == 1 and ranges[0][0].casefold() in scope.model.sheets:
                return cut(*ranges[0]) if ranges[0][1].height > 1 else node
        case Unary("-" | "+" | "%"):
            return replace(node, operand=_by_row(node.operand, cut, scope, place))
        case Chain() if node.operators[0] not in ":, ":
            return replace(node, operands=tuple(_by_row(part, cut, scope, place) for part in node.operands))
        case Call("") if (name := function_name(node.name)) in SIGNATURES and name not in _NOT_BY_ROW:
            kinds = parameter_kinds(name, len(node.args))
            pairs = zip(node.args, kinds, strict=True)
            args = tuple(arg if kind in "RA" else _by_row(arg, cut, scope, place) for arg, kind in pairs)
            # With one condition for all rows, IF may give a single value.
            if "P" not in kinds or args[0] != node.args[0] or args == node.args:
                return replace(node, args=args)
    raise _NotByRow
