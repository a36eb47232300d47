"""ISFORMULA and FORMULATEXT. Their results are known from the file, so they depend on no cell's value."""

from ....sheet import CellError
from ..addresses import Area
from ..model import Kind
from .prefixes import as_displayed, function_name
from .scope import Scope
from .syntax import Call, Node, Unary
from .terms import Invalid, Term, Unsupported, quoted, verbatim

_MOST_CELLS = 10_000


def formula_term(name: str, scope: Scope, sheet: str, area: Area) -> Term:
    if area.size > (_MOST_CELLS if name == "ISFORMULA" else 1):
        raise Unsupported(f"calc cannot give {name} so many cells.")
    if name == "ISFORMULA":
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        text = ";".join(",".join("TRUE" if scope.formula_at(sheet, r, c) else "FALSE" for c in columns) for r in rows)
        return Term(verbatim(f"{{{text}}}") if area.size > 1 else text, (area.height, area.width))
    formula = scope.formula_at(sheet, area.top, area.left)
    if formula is None:
        raise Invalid("FORMULATEXT is given a cell that holds no formula.", CellError.NA)
    text = f"={as_displayed(formula.text)}"
    return Term(quoted(f"{{{text}}}" if formula.kind is Kind.FIXED else text))


def counted_for_formulas(node: Call) -> Node | None:
    """The range of SUMPRODUCT(--ISFORMULA(range)), which needs no array however large it is."""
    match node.args:
        case [Unary("-", Unary("-", Call("", name, [reference])))]:
            if (function_name(node.name), function_name(name)) == ("SUMPRODUCT", "ISFORMULA"):
                return reference
    return None
