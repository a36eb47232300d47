"""SUMIF, COUNTIFS and similar functions: by the engine, unless a criterion or a range needs Python."""

import re
from collections.abc import Iterable

from ....sheet import CellError
from ..addresses import LAST_COLUMN, LAST_ROW, Area, Position
from ..overrides.criteria import WIDEST_FOR_ENGINE, for_engine, meet_blanks
from .terms import (
    Invalid,
    Term,
    Unsupported,
    as_far_as_used,
    broadcast_shape,
    call,
    each,
    filled_part,
    fixed,
    quoted,
    refuse_unions,
    union,
)

CONDITIONAL = frozenset(["AVERAGEIF", "AVERAGEIFS", "COUNTIF", "COUNTIFS", "MAXIFS", "MINIFS", "SUMIF", "SUMIFS"])
_OTHER_THAN = re.compile(r'"<>(-?[0-9]+(?:\.[0-9]+)?)"')


def in_plural_order(name: str, terms: list[Term]) -> tuple[Term | None, list[Term]]:
    """The range to add up, if any, and the ranges and criteria in turn."""
    if name.startswith("COUNT") or not terms:
        values, conditions = None, terms
    elif name.endswith("S"):
        values, conditions = terms[0], terms[1:]
    else:
        values, conditions = terms[2] if len(terms) == 3 and terms[2].text else terms[0], terms[:2]
    if not conditions or len(conditions) % 2:
        raise Unsupported(f"{name} needs a criterion for each range.", CellError.VALUE)
    return values, [term if term.text else Term("0", number=0.0) for term in conditions]


def conditional_term(name: str, terms: list[Term]) -> Term:
    refuse_unions(name, terms)
    values, conditions = in_plural_order(name, terms)
    ranges, criteria = [*([values] if values else []), *conditions[::2]], conditions[1::2]
    if name.endswith("S") and len({term.shape for term in ranges} - {None}) > 1:
        raise Invalid(f"The ranges of {name} differ in size.", CellError.VALUE)
    plural, tested = f"{name.removesuffix('S')}S", conditions[0]
    first = _passed(values) if values else Term(f"({call('ROWS', tested)}*{call('COLUMNS', tested)})")
    if not values and tested.shape:
        first = Term(str(tested.shape[0] * tested.shape[1]))
    passed = [first, *for_python(conditions)]
    if not all(criterion.is_single for criterion in criteria):
        text = _if_of_one_size(ranges, each(plural, "R" + "RV" * len(criteria), passed).text)
        return Term(text, broadcast_shape(criteria), is_numeric=True)
    careful = call(f"XLSOLV_{plural}", *passed)
    is_wide = tested.shape and tested.shape[1] > WIDEST_FOR_ENGINE
    if name != plural:  # the engine fits the range to add to the one that is tested, as Excel does
        careful = _if_of_one_size(ranges, careful)
    text = careful if is_wide else _by_engine(name, values, conditions, careful)
    return Term(_if_of_one_size(ranges, text) if name == plural else text, is_numeric=True)


def _if_of_one_size(ranges: list[Term], text: str) -> str:
    """For ranges whose sizes show only on calculating."""
    first, *others = ranges
    unsure = [term for term in others if term.shape is None or term.shape != first.shape]
    tests = [f"{call(size, first)}={call(size, term)}" for term in unsure for size in ("ROWS", "COLUMNS")]
    return call("IF", call("AND", *tests), text, "#VALUE!") if tests else text


def _passed(term: Term) -> Term:
    """The engine can read a range that is too large for an array, and Python is seldom asked."""
    return term if term.is_reference and as_far_as_used(term) is term else filled_part(term)


def _by_engine(name: str, values: Term | None, conditions: list[Term], careful: str) -> str:
    name = "COUNTIF" if name == "COUNTIFS" and len(conditions) == 2 else name
    # These are slow on a million rows. The others would stop where the first of their whole columns ends.
    written = as_far_as_used if name in ("MAXIFS", "MINIFS") else lambda term: term
    added = [written(values).text] if values else []
    doubts = [f"ISERROR(SUM({text}))" for text in added]  # it skips errors among the numbers that it adds
    bindings: list[str] = []
    args: list[str] = []
    for tested, criterion in zip(map(written, conditions[::2]), conditions[1::2], strict=True):
        text = criterion.text
        if other := _OTHER_THAN.fullmatch(text):  # it is right unless the range has that number as text
            as_number = call("COUNTIFS", tested, f'">={other[1]}"', tested, f'"<={other[1]}"')
            doubts.append(f"{call('COUNTIF', tested, other[1])}<>{as_number}")
        elif criterion.is_string:
            spelt = for_engine(_string(criterion))
            if type(spelt) is CellError:
                return careful
            text = quoted(spelt) if type(spelt) is str else repr(spelt)
        else:
            text = f"_xlpm.criterion_{len(args)}"
            bindings += [text, call("XLSOLV_CRITERION", criterion)]
            doubts.append(f"ISERROR({text})")
        args += [tested.text, text]
    if name == "COUNTIFS" and all(meet_blanks(_string(term)) for term in conditions[1::2] if term.is_string):
        doubts.append(call("XLSOLV_MEET_BLANKS", *args[1::2]))  # it does not count the rows below the data
    text = call(name, *added, *args) if name.endswith("S") else call(name, *args, *added)
    text = call("IF", call("OR", *doubts), careful, text) if doubts else text
    return call("LET", *bindings, text) if bindings else text


def _string(term: Term) -> str:
    return term.text.format()[1:-1].replace('""', '"')


def resized(target: tuple[str, Area], height: int, width: int) -> Term:
    """SUMIF reads as many cells as it tests, whatever the size of the range to add."""
    top, left = target[1][:2]
    return fixed(target[0], Area(top, left, min(top + height - 1, LAST_ROW), min(left + width - 1, LAST_COLUMN)))


def for_python(conditions: list[Term]) -> list[Term]:
    return [term if position % 2 else _passed(term) for position, term in enumerate(conditions)]


def over_matches(name: str, target: tuple[str, Area], matches: Iterable[Position]) -> str:
    """The sum or the like of just these cells of the range, so that it depends on no other."""
    sheet, (top, left, _, _) = target
    cells = [fixed(sheet, Area(top + row, left + column, top + row, left + column)) for row, column in matches]
    return call(name.partition("IF")[0], union(cells))
