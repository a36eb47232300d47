"""SUBTOTAL and AGGREGATE, which depend on hidden rows and on other cells' formulas. The engine knows of neither."""

import re

from ....sheet import CellError
from .arguments import converted
from .scope import Scope
from .terms import Invalid, Term, Unsupported, call, quoted, union, within_limit

_BY_CODE = """
    AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV.S STDEV.P SUM VAR.S VAR.P MEDIAN XLSOLV_MODE.SNGL LARGE SMALL
    PERCENTILE.INC QUARTILE.INC PERCENTILE.EXC QUARTILE.EXC
"""
_FUNCTIONS = _BY_CODE.split()
_LAST_SUBTOTAL, _FIRST_WITH_RANK = 11, 14
_TOTAL = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


def subtotal_term(name: str, terms: list[Term], scope: Scope) -> Term:
    count = 1 if name == "SUBTOTAL" else 2
    settings, ranges = [term.number if term.text else 0 for term in terms[:count]], terms[count:]
    if None in settings or not ranges:
        raise Unsupported(f"calc takes {name} only with its function and options typed in as numbers.")
    code, options = int(settings[0] or 0), int(settings[-1] or 0)
    if name == "SUBTOTAL":
        is_valid, options, code = code // 100 in (0, 1) and 0 < code % 100 <= _LAST_SUBTOTAL, code // 100, code % 100
    else:
        is_valid = 0 < code <= len(_FUNCTIONS) and 0 <= options < 8
    if not is_valid or (code >= _FIRST_WITH_RANK and len(ranges) != 2):
        raise Invalid(f"{name} has no such function or option.", CellError.VALUE)
    rank = [ranges.pop()] if code >= _FIRST_WITH_RANK else []
    if rank and not rank[0].is_single:
        raise Unsupported("calc takes only one number as the last argument of AGGREGATE.")
    rank = converted(_FUNCTIONS[code - 1], "RV", [ranges[0], *rank])[1:]
    # AGGREGATE's options are bits: 1 skips hidden rows, 2 skips errors, and 4 keeps other subtotals.
    kept = union([_kept_cells(name, term, options, scope) for term in ranges])
    return Term(call(_FUNCTIONS[code - 1], kept, *rank))


def _kept_cells(name: str, term: Term, options: int, scope: Scope) -> Term:
    skipped_rows: list[int] = []
    skipped_cells: list[int] = []
    if term.target:
        sheet, area = scope.sheet(term.target[0]), term.target[1]
        if options & 1 or (sheet.is_filtered and name == "SUBTOTAL"):
            skipped_rows = [row - area.top for row in sheet.hidden_rows if area.top <= row <= area.bottom]
        if not options & 4:
            if sheet.name not in scope.subtotal_cells:
                found = [position for position, formula in sheet.formulas.items() if _TOTAL.search(formula.text)]
                scope.subtotal_cells[sheet.name] = found
            totals = [position for position in scope.subtotal_cells[sheet.name] if area.holds(*position)]
            skipped_cells = [(row - area.top) * area.width + column - area.left for row, column in totals]
    elif term.is_reference or term.is_union:
        raise Unsupported(f"calc takes only plain ranges in {name}.")
    lists = (quoted(" ".join(map(str, skipped))) for skipped in (skipped_rows, skipped_cells))
    return Term(call("XLSOLV_WITHOUT", within_limit(term), *lists, str(options & 2)), None)
