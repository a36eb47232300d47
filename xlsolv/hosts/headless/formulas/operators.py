"""Operators, where the engine's differ from Excel's: in joining, comparing and cancelling numbers."""

from ..overrides.comparing import highest_equal, lowest_equal
from .terms import ONE_CELL, Term, broadcast_shape, call, each, fit_together, within_limit

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
_COMPARISONS = {"<": "LT", "<=": "LE", ">": "GT", ">=": "GE", "=": "EQ", "<>": "NE"}
_ARITHMETIC = {"+": "ADD", "-": "SUBTRACT", "*": "MULTIPLY", "/": "DIVIDE", "^": "RAISE"}


def chain_term(operators: tuple[str, ...], operands: list[Term], is_last: bool) -> Term:
    """`is_last` says that the chain is the whole formula."""
    if operators[0] == "&":
        return _callback("CONCATENATE", operands)
    if operators[0] in _COMPARISONS:
        term = operands[0]
        for operator, right in zip(operators, operands[1:], strict=True):
            term = _comparison(operator, term, right)
        return term
    if is_last and operators[0] in "+-" and all(term.is_single for term in operands):
        before = _native(operators[:-1], operands[:-1])
        return Term(
            call("XLSOLV_LAST_SUM", f"{before.text}+0", f"0{operators[-1]}{operands[-1].text}"), is_numeric=True
        )
    if fit_together(operands):
        return _native(operators, operands)
    # Their sizes show only on calculating; a long column times a long row must not exhaust the memory.
    term = operands[0]
    for operator, right in zip(operators, operands[1:], strict=True):
        if fit_together([term, right]):
            term = _native((operator,), [term, right])
        else:
            term = _callback(_ARITHMETIC[operator], [term, right])
    return term


def _native(operators: tuple[str, ...], operands: list[Term]) -> Term:
    text = operands[0].text + "".join(op + term.text for op, term in zip(operators, operands[1:], strict=True))
    is_numeric = not operators or operators[0] in _ARITHMETIC
    return within_limit(Term(f"({text})", broadcast_shape(operands), is_numeric=is_numeric))


def _callback(name: str, operands: list[Term]) -> Term:
    if broadcast_shape(operands) == ONE_CELL:
        return Term(call(f"XLSOLV_{name}", *operands))
    return each(name, "V" * len(operands), operands)


def _comparison(operator: str, left: Term, right: Term) -> Term:
    """Excel compares 15 significant digits, so that 0.1 + 0.2 = 0.3. The engine compares every bit."""
    if _compares_exactly(operator, left) or _compares_exactly(operator, right):
        return _native((operator,), [left, right])
    if left.number is not None or (left.is_single and not right.is_single):
        operator, left, right = _MIRRORED[operator], right, left
    # One side is widened to all the numbers that equal it, so that a large array need not pass through Python.
    if right.number is not None:
        low, high = (Term(f"({bound(right.number):.17E})") for bound in (lowest_equal, highest_equal))
    elif right.is_single and not left.is_single and not right.is_string:
        low, high = (Term(call(f"XLSOLV_{bound}_EQUAL", right)) for bound in ("LOWEST", "HIGHEST"))
    else:
        return _callback(_COMPARISONS[operator], [left, right])
    if operator in ("<", ">=", ">", "<="):
        quick, doubt = _native((operator,), [left, low if operator in ("<", ">=") else high]), "ISTEXT"
    elif left.target is None or (right.target is None and right.number is None):
        return _callback(_COMPARISONS[operator], [left, right])
    else:
        between = _native(("*",), [_native((">=",), [left, low]), _native(("<=",), [left, high])])
        quick, doubt = _native((operator,), [between, Term("1")]), "XLSOLV_NEEDS_CARE"
    if right.is_numeric:
        return quick
    return Term(call("IF", call(doubt, right), _callback(_COMPARISONS[operator], [left, right]), quick), quick.shape)


def _compares_exactly(operator: str, term: Term) -> bool:
    # The engine ignores the case of ASCII letters only, and orders text by its codes.
    is_plain_text = term.is_string and term.text.isascii() and (operator in ("=", "<>") or term.text == '""')
    return term.number == 0 or term.text in ("TRUE", "FALSE") or is_plain_text
