"""Ranges that are made of other ranges, or whose extent depends on what the sheets hold."""

import re

from ....sheet import CellError
from ..addresses import LAST_COLUMN, LAST_ROW, Area
from .scope import Scope
from .terms import Invalid, Term, Unsupported, call, fixed, refuse_copies, within_limit

_SLOT = re.compile(r"\{[0-9]+\}$")


def copied_position(name: str, term: Term) -> str | None:
    """The first ROW or COLUMN of a reference that differs between copies of the formula; None for any other.

    As text, the address makes no dependency, and the copies can share one translation.
    """
    slot = _SLOT.search(term.text)
    return slot and call(f"XLSOLV_{name}_OF", f'"{slot[0]}"')


def intersected(term: Term) -> Term:
    """The cell of a range in the formula's own row or column. On a plain range, the engine's @ makes 0 of a blank."""
    text = f"(@{term.text})"
    if term.target:
        area = term.target[1]
        indexes = [
            f"{name}()-{copied_position(name, term) or first}+1" if size > 1 else "1"
            for name, first, size in (("ROW", area.top, area.height), ("COLUMN", area.left, area.width))
        ]
        text = call("IF", call("ISBLANK", call("INDEX", term, *indexes)), "XLSOLV_OMITTED()", text)
    return Term(text, is_numeric=term.is_numeric)


def joined_ranges(operator: str, terms: list[Term], scope: Scope) -> Term:
    """What ranges span, with ":", or have in common, with " "."""
    targets = [term.target for term in terms if term.target]
    if len({sheet for sheet, _ in targets}) > 1 or not all(term.is_reference for term in terms):
        raise Unsupported("It joins things that are not ranges of one sheet; a comma may be missing.", CellError.VALUE)
    if len(targets) < len(terms):
        if operator == " " or any(term.is_union for term in terms):
            raise Unsupported("calc intersects fixed ranges of one sheet only.")
        refuse_copies(terms)
        # The engine takes A1:INDEX(...) as a value only through INDEX.
        return Term(call("INDEX", ":".join(term.text for term in terms), "0", "0"), None, is_reference=True)
    tops, lefts, bottoms, rights = zip(*(area for _, area in targets), strict=True)
    if operator == ":":
        spanned = Area(min(tops), min(lefts), max(bottoms), max(rights))
        return fixed(targets[0][0], scope.within_reach(targets[0][0], spanned))
    common = Area(max(tops), max(lefts), min(bottoms), min(rights))
    if common.height < 1 or common.width < 1:
        raise Invalid("Its ranges do not intersect; a comma may be missing.", CellError.NULL)
    return fixed(targets[0][0], common)


def within_the_sheets(term: Term, scope: Scope) -> Term | None:
    """The filled part of a whole sheet, or of the whole columns that IF, INDEX or INDIRECT may choose; else None."""
    if term.target and term.shape == (LAST_ROW, LAST_COLUMN):
        sheet = scope.sheet(term.target[0])
        used = fixed(term.target[0], Area(1, 1, sheet.last_row or 1, sheet.last_column or 1))
        return Term(call("XLSOLV_FILLED", within_limit(used), "1", "1"), None)
    if term.is_reference and not term.target and (f"${LAST_ROW}" in term.text or "INDIRECT(" in term.text):
        height = max(sheet.last_row for sheet in [*scope.model.sheets.values(), *scope.links_used.values()])
        top = call("XLSOLV_FILLED", call("OFFSET", term, "0", "0", str(height or 1)), "1", "0")
        return Term(call("IF", call("IFERROR", f"{call('ROWS', term)}={LAST_ROW}", "FALSE"), top, term), None)
    return None
