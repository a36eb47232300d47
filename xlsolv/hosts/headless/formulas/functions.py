"""A call of one of Excel's functions: left to the engine where that is right, else sent to an override."""

from dataclasses import replace

from ....sheet import CellError
from .. import overrides
from ..addresses import LAST_ROW
from .arguments import as_typed, converted
from .conditional import CONDITIONAL, conditional_term
from .signatures import NUMERIC, RETURN_ARRAYS, TAKE_NOTHING, TAKE_UNIONS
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
    filled_part,
    fit_together,
    literal,
    refuse_copies,
    refuse_unions,
    within_limit,
)

# Where each is told whether to match exactly.
_MATCH_MODES = {"MATCH": 2, "VLOOKUP": 3, "HLOOKUP": 3}
# Where each finds the range or array that it returns a part of.
_PICKED_FROM = {"INDEX": 0, "XLOOKUP": 2}
_SKIP_BLANKS = ("FREQUENCY", "IRR", "MIRR", "MODE.MULT", "MODE.SNGL")
_SEARCHES = ("LOOKUP", "XLOOKUP", "XMATCH")


def function_term(name: str, kinds: str, terms: list[Term]) -> Term:
    if not terms and name not in TAKE_NOTHING:
        raise Unsupported(f"{name} needs arguments.", CellError.VALUE)
    if name not in TAKE_UNIONS:
        refuse_unions(name, terms)
    if name == "OFFSET":
        refuse_copies(terms[:1])
        terms = _offset_arguments(terms)
    if name in CONDITIONAL:
        return conditional_term(name, terms)
    if name in ("N", "T") and not terms[0].is_single:  # the first cell of a range, but each element of an array
        return (
            Term(call(name, call("INDEX", terms[0], "1", "1"))) if terms[0].is_reference else each(name, "V", terms[:1])
        )
    _check_arguments(name, terms)
    if name == "INDEX":
        terms = _index_arguments(terms)
        kinds = "AVVV"[: len(terms)]
    terms = [_prepared(name, kind, term) for term, kind in zip(converted(name, kinds, terms), kinds, strict=True)]
    values = [term for term, kind in zip(terms, kinds, strict=True) if kind in "VTD"]
    passed = [term for term, kind in zip(terms, kinds, strict=True) if kind == "P"]
    # A part of an array is not a reference, so arithmetic on it takes all of it.
    sources = [*terms[_PICKED_FROM[name] :][:1], *passed] if name in _PICKED_FROM else passed
    is_copy = name == "XLOOKUP" or any(term.is_copy for term in sources)
    is_once = broadcast_shape(values) == ONE_CELL
    if name in ("IF", "IFERROR", "IFNA"):  # the engine applies these to arrays itself
        shapes = {term.shape for term in terms} - {ONE_CELL}
        if not (is_once or None in shapes or fit_together(terms)):
            return each(name, "V" * len(terms), terms)
        is_reference = is_once and any(term.is_reference and not term.is_single for term in passed)
        if len(shapes) > 1 and not is_once:
            within_limit(Term("", broadcast_shape([term for term in terms if term.shape])))
        is_known = not shapes or (name == "IF" and shapes == {terms[0].shape})
        results = terms[name == "IF" :]
        is_numeric = len(results) == 2 and all(term.is_numeric for term in results)
        shape, typed = terms[0].shape if is_known else None, _typed(name, terms) if is_once else ""
        return Term(call(name, *terms), shape, is_reference, is_numeric=is_numeric, is_copy=is_copy, typed=typed)
    if not is_once:
        if name in ("OFFSET", "INDIRECT"):
            raise Unsupported(f"calc cannot give {name} an array where it takes one value.", CellError.VALUE)
        term = each(name, "".join("V" if kind in "VTDP" else "R" for kind in kinds), terms)
        return replace(term, is_numeric=name in NUMERIC)
    is_single = name not in RETURN_ARRAYS and all(term.is_single for term in passed)
    if name == "INDEX" and len(terms) == 3 and all(term.number and term.number >= 1 for term in values):
        is_single = True
    shape = ONE_CELL if is_single else _array_shape(name, [term.shape for term in terms])
    is_reference = name in ("INDIRECT", "OFFSET") or any(term.is_reference for term in sources)
    term = within_limit(Term(_text(name, terms), shape, is_reference, is_numeric=name in NUMERIC, is_copy=is_copy))
    if name == "XLOOKUP" and len(terms) > 3 and as_typed(terms[3]) != terms[3].text:
        return replace(term, typed=_text(name, [*terms[:3], Term(as_typed(terms[3])), *terms[4:]]))
    if name == "CHOOSE":
        return replace(term, typed=_typed(name, terms))
    return replace(term, transposes=terms[0], is_numeric=terms[0].is_numeric) if name == "TRANSPOSE" else term


def _check_arguments(name: str, terms: list[Term]) -> None:
    if name == "SUMPRODUCT" and len({term.shape for term in terms} - {None}) > 1:
        raise Invalid("The ranges of SUMPRODUCT differ in size.", CellError.VALUE)
    if name == "XLOOKUP" and len(terms) > 2 and (keys := terms[1].shape) and (results := terms[2].shape):
        column_or_row = (results[0], 1), (1, results[1])
        if keys not in column_or_row:
            raise Invalid("The ranges of XLOOKUP differ in size.", CellError.VALUE)
    if name == "TEXTSPLIT" and not any(term.text for term in terms[1:3]):
        raise Invalid("TEXTSPLIT has no delimiter.", CellError.VALUE)
    if name in ("GCD", "LCM") and not terms[0].text:
        raise Invalid(f"The first argument of {name} is empty.", CellError.NA)
    if name in ("TEXTAFTER", "TEXTBEFORE") and len(terms) > 3:
        raise Unsupported(f"calc takes only the first three arguments of {name}.")
    if name == "INDEX" and len(terms) > 3 and terms[3].number != 1:
        raise Unsupported("calc takes only one area in INDEX.")


def _index_arguments(terms: list[Term]) -> list[Term]:
    """Given a table and a row but no column, INDEX takes the whole row of an array, and refuses a range."""
    if len(terms) != 2 or (terms[0].shape and 1 in terms[0].shape):
        return terms[:3]
    table, row = terms
    if table.target:
        raise Invalid("INDEX is given a table and a row, but no column.", CellError.REF)
    if not row.is_single:
        return terms
    if table.is_reference:
        is_table = call("ISREF", call("INDEX", table, "2", "2"))  # ROWS would read the cells, and could close a circle
        return [table, Term(call("IF", is_table, "-1", row.text or "0"))]
    return [Term(call("XLSOLV_ROWS_TO_INDEX", table), None), row, Term("0")]


def _offset_arguments(terms: list[Term]) -> list[Term]:
    """A negative height reaches upwards in Excel, and a negative width to the left. The engine refuses both."""
    terms = [*terms]
    for position, size in enumerate(terms[3:5], 1):
        if size.text and size.is_single and terms[position].is_single and not (size.number and size.number > 0):
            terms[position] = Term(f"(TRUNC({terms[position].text or 0})+MIN(0,TRUNC({size.text})+1))")
            terms[position + 2] = Term(call("ABS", size))
    return terms


def _typed(name: str, terms: list[Term]) -> str:
    """IF and CHOOSE pass a reference on, but IFERROR and IFNA give its value."""
    if name in ("IF", "CHOOSE"):
        return call(name, terms[0], *map(as_typed, terms[1:]))
    return (
        call("XLSOLV_AS_TYPED", call(name, *terms))
        if all(t.is_single for t in terms) and not all(t.is_numeric for t in terms)
        else ""
    )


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
        return Term(call("IFERROR", term, '""'), term.shape)
    if name in _SKIP_BLANKS and kind == "A":
        return filled_part(term)
    # OFFSET would carry the used length of one column over to another.
    is_searched = (kind == "R" and name != "OFFSET") or name in _SEARCHES
    return as_far_as_used(term) if is_searched and term.shape and term.shape[0] == LAST_ROW else term


def _overridden(name: str, terms: list[Term]) -> str:
    return call(f"XLSOLV_{name}", *(within_limit(term).text or "XLSOLV_OMITTED()" for term in terms))


def _text(name: str, terms: list[Term]) -> str:
    """Functions that search large ranges go to Python only when they meet what the engine gets wrong."""
    native = call(name, *terms)
    if name not in overrides.FUNCTIONS:
        return native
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
