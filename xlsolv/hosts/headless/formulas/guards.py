"""Passing on an argument that is an error, where the engine would drop it or make another error of it."""

from collections.abc import Callable
from dataclasses import replace

from .signatures import LOSE_ERROR_FOR_RANGE, LOSE_ERROR_FOR_VALUE, RETURN_REFERENCES, TAKE_HOLIDAYS
from .terms import Term, call


def guarded(name: str, kinds: str, terms: list[Term], apply: Callable[[list[Term]], Term]) -> Term:
    """`apply(terms)`, unless an argument is an error. The engine's TYPE gives back an error, and else 1 or more."""
    bindings, tests, passed = [], [], list(terms)
    for position, (kind, term) in enumerate(zip(kinds, terms, strict=True)):
        alias = f"_xlpm.argument_{position}"
        if name in TAKE_HOLIDAYS and kind == "R" and term.text:
            are_dates = f"{call('COUNT', term)}={call('COUNTA', term)}"
            bindings += [alias, call("IF", are_dates, term, f"{term.text}+0")]
            passed[position] = Term(alias, term.shape)
            tests.append(f"TYPE(SUM({alias}))")
        elif not _may_be_lost(name, kind, term):
            continue
        elif kind != "V" and term.is_reference:  # an error in a range's cell is the function's own business
            tests.append(call("IF", call("ISREF", term), "1", call("TYPE", term)))
        else:
            bindings += [alias, f"{term.text}+0" if kind == "V" else term.text]
            passed[position] = replace(term, text=alias, is_reference=False, target=None)
            tests.append(call("TYPE", alias))
    result = apply(passed)
    if not tests:
        return result
    text = call("IF", "*".join(tests), result)
    return replace(result, text=call("LET", *bindings, text) if bindings else text, typed="")


def _may_be_lost(name: str, kind: str, term: Term) -> bool:
    if not term.text or term.number is not None or term.is_union:
        return False
    if kind == "V":
        return name in LOSE_ERROR_FOR_VALUE and term.is_single
    if kind not in "RA" or term.target or (term.is_reference and name in RETURN_REFERENCES):
        return False
    return name in LOSE_ERROR_FOR_RANGE and (term.shape is None or term.is_single)
