"""A call of one of Excel's functions: left to the engine where that is right, else sent to an override."""

from dataclasses import replace

from ....sheet import CellError
from .. import overrides
from .signatures import RETURN_ARRAYS, TAKE_NOTHING, TAKE_UNIONS
from .terms import (
    ONE_CELL,
    Invalid,
    Mode,
    Shape,
    Term,
    Unsupported,
    as_far_as_used,
    broadcast_shape,
    call,
    each,
    literal,
    refuse_copies,
    refuse_unions,
    within_limit,
)

# Where each finds the range that it adds up.
_CONDITIONAL_SUMS = {"SUMIF": 2, "AVERAGEIF": 2, "SUMIFS": 0, "AVERAGEIFS": 0}
# Where each is told whether to match exactly.
_MATCH_MODES = {"MATCH": 2, "VLOOKUP": 3, "HLOOKUP": 3}
# Where each finds the range or array that it returns a part of.
_PICKED_FROM = {"INDEX": 0, "XLOOKUP": 2}
_SEARCHES = ("LOOKUP", "XLOOKUP", "XMATCH")
_NUMERIC = ("ABS", "EXP", "LN", "MINVERSE", "MMULT", "SIGN", "SQRT")
_SAME_SIZED = ("AVERAGEIFS", "COUNTIFS", "MAXIFS", "MINIFS", "SUMIFS", "SUMPRODUCT")


def function_term(name: str, kinds: str, terms: list[Term]) -> Term:
    if not terms and name not in TAKE_NOTHING:
        raise Unsupported(f"{name} needs arguments.", CellError.VALUE)
    if name not in TAKE_UNIONS:
        refuse_unions(name, terms)
    if name == "OFFSET":
        refuse_copies(terms[:1])
    if name in _SAME_SIZED and len({t.shape for t, kind in zip(terms, kinds, strict=True) if kind != "V"} - {None}) > 1:
        raise Invalid(f"The ranges of {name} differ in size.", CellError.VALUE)
    terms = [_prepared(name, kind, term) for term, kind in zip(terms, kinds, strict=True)]
    values = [term for term, kind in zip(terms, kinds, strict=True) if kind in "VTD"]
    passed = [term for term, kind in zip(terms, kinds, strict=True) if kind == "P"]
    # A part of an array is no reference, so arithmetic on it takes all of it.
    sources = [*terms[_PICKED_FROM[name] :][:1], *passed] if name in _PICKED_FROM else passed
    is_copy = name == "XLOOKUP" or any(term.is_copy for term in sources)
    is_once = broadcast_shape(values) == ONE_CELL
    if name in ("IF", "IFERROR", "IFNA"):  # the engine applies these to arrays itself
        shapes = {term.shape for term in terms} - {ONE_CELL}
        is_reference = is_once and any(term.is_reference and not term.is_single for term in passed)
        if len(shapes) > 1 and not is_once:
            within_limit(Term("", broadcast_shape([term for term in terms if term.shape])))
        is_known = not shapes or (name == "IF" and shapes == {terms[0].shape})
        return Term(call(name, *terms), terms[0].shape if is_known else None, is_reference, is_copy=is_copy)
    if not is_once:
        if name in ("OFFSET", "INDIRECT"):
            raise Unsupported(f"calc cannot give {name} an array where it takes one value.", CellError.VALUE)
        term = each(name, "".join("V" if kind in "VTDP" else "R" for kind in kinds), terms)
        return replace(term, is_numeric=name in _NUMERIC)
    is_single = name not in RETURN_ARRAYS and all(term.is_single for term in passed)
    if name == "INDEX" and len(terms) == 3 and all(term.number and term.number >= 1 for term in values):
        is_single = True
    shape = ONE_CELL if is_single else _array_shape(name, [term.shape for term in terms])
    is_reference = name in ("INDIRECT", "OFFSET") or any(term.is_reference for term in sources)
    term = within_limit(Term(_text(name, terms), shape, is_reference, is_numeric=name in _NUMERIC, is_copy=is_copy))
    return replace(term, transposes=terms[0], is_numeric=terms[0].is_numeric) if name == "TRANSPOSE" else term


def _array_shape(name: str, shapes: list[Shape | None]) -> Shape | None:
    match name, shapes:
        case "TRANSPOSE", [(height, width)]:
            return width, height
        case "MMULT", [(height, _), (_, width)]:
            return height, width
    return None


def geometry_term(name: str, term: Term, mode: Mode) -> Term:
    """Where a range lies needs none of its values; the engine would call ROWS(A$1:A5) in A5 circular."""
    is_vertical = name.startswith("ROW")
    if name.endswith("S"):
        return literal(str(term.shape[not is_vertical])) if term.shape and term.target else Term(call(name, term))
    refuse_copies([term])
    if term.target:
        area = term.target[1]
        first, count = (area.top, area.height) if is_vertical else (area.left, area.width)
        if count == 1 or mode is not Mode.ARRAY:
            return literal(str(first))
        start, length = str(first), str(count)
    elif mode is Mode.ARRAY:
        start, length = call(name, term), call(f"{name}S", term)
    else:
        return Term(call(name, term))
    sizes = (length, "1") if is_vertical else ("1", length)
    shape = term.shape and ((term.shape[0], 1) if is_vertical else (1, term.shape[1]))
    return Term(call("SEQUENCE", *sizes, start), shape, is_numeric=True)


def _prepared(name: str, kind: str, term: Term) -> Term:
    if kind == "T" and term.text and not term.is_string:
        return Term(call("XLSOLV_CONCATENATE", term)) if term.is_single else each("CONCATENATE", "V", [term])
    if kind == "D" and term.text:
        return Term(f"({term.text}+0)", term.shape)
    if name == "COUNT" and term.text and not term.is_reference:
        return replace(term, text=call("IFERROR", term, '""'))
    return as_far_as_used(term) if kind == "R" or name in _SEARCHES else term


def _overridden(name: str, terms: list[Term]) -> str:
    return call(f"XLSOLV_{name}", *(within_limit(term).text or "XLSOLV_OMITTED()" for term in terms))


def _text(name: str, terms: list[Term]) -> str:
    """Functions that search large ranges go to Python only when they meet what the engine gets wrong."""
    native = call(name, *terms)
    if name not in overrides.FUNCTIONS:
        return native
    if name in _CONDITIONAL_SUMS and len(terms) > 1:  # it skips errors among the numbers that it adds
        added = terms[_CONDITIONAL_SUMS[name] if len(terms) > 2 else 0]
        return call("IF", f"ISERROR(SUM({added.text}))", _overridden(name, terms), native)
    if name == "SUMPRODUCT":
        return _sum_of_products(terms, native)
    if name in _MATCH_MODES and len(terms) >= _MATCH_MODES[name]:
        return _match(name, terms)
    if name in ("XLOOKUP", "XMATCH") and len(terms) > 1:
        modes = terms[4 if name == "XLOOKUP" else 2 :]
        if not modes or (len(modes) == 1 and modes[0].number == 0):
            return _unless_tiny(terms[0], native, _overridden(name, terms))
    return _overridden(name, terms)


def _sum_of_products(terms: list[Term], native: str) -> str:
    """The engine counts TRUE and "1" as numbers, and stretches arrays that do not match."""
    ranges = [term.transposes or term for term in terms if not term.is_numeric]
    if not all(term.target for term in ranges) or (len(terms) > 1 and not all(term.shape for term in terms)):
        return _overridden("SUMPRODUCT", terms)
    if not ranges:
        return native
    return call("IF", f"{call('COUNTA', *ranges)}={call('COUNT', *ranges)}", native, _overridden("SUMPRODUCT", terms))


def _match(name: str, terms: list[Term]) -> str:
    leading, mode = terms[: _MATCH_MODES[name]], terms[_MATCH_MODES[name] :]
    if mode and (mode[0].number == 0 or mode[0].text in ("", "FALSE")):
        exact = [*leading, Term("0"), *mode[1:]]
        return _unless_tiny(terms[0], call(name, *exact), _overridden(name, exact))
    careful = _overridden(name, terms)
    if mode and not (mode[0].number == 1 or mode[0].text == "TRUE"):
        return careful
    # The engine gives up on a range that is unsorted, and reads text among the numbers as numbers.
    keys = {"VLOOKUP": call("INDEX", terms[1], "0", "1"), "HLOOKUP": call("INDEX", terms[1], "1", "0")}
    is_numeric = "COUNT({0})=COUNTA({0})".format(keys.get(name, terms[1].text))
    quick = call("IF", is_numeric, call("IFNA", call(name, *leading), careful), careful)
    return _unless_tiny(terms[0], quick, careful) if terms[1].is_reference else careful


def _unless_tiny(sought: Term, native: str, careful: str) -> str:
    if sought.is_string and sought.text.isascii():
        return native
    return call("IF", call("XLSOLV_NEEDS_CARE", sought), careful, native)
