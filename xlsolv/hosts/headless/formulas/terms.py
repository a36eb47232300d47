"""A part of a formula in the engine's language, with what is known of it before it is calculated."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from ....sheet import CellError
from ..addresses import LAST_COLUMN, LAST_ROW, Area, column_letters, sheet_prefix
from ..limits import MAX_ARRAY_CELLS

Shape: TypeAlias = tuple[int, int]
ONE_CELL: Shape = (1, 1)


class Mode(Enum):
    """How Excel calculates at some point of a formula."""

    ONE = "one value is wanted"
    PLAIN = "ranges are intersected where a value is wanted, but arrays stay whole"
    ARRAY = "nothing is intersected"


@dataclass(frozen=True, slots=True)
class Term:
    """`text` is a format string, in which {cell} is the formula's number and {0}, {1}, ... are its references.

    `shape` is None where only calculating tells. `target` is there for a plain reference, and `number` for a
    literal one. `is_numeric` says that it holds nothing but numbers and errors. `is_copy` says that Excel has a
    reference here, and the engine only its values. `typed` is the text of an IF whose branches that are not
    references have been converted to numbers, as MAX and similar functions need.
    """

    text: str
    shape: Shape | None = ONE_CELL
    is_reference: bool = False
    target: tuple[str, Area] | None = None
    is_union: bool = False
    is_numeric: bool = False
    number: float | None = None
    transposes: "Term | None" = None
    is_copy: bool = False
    typed: str = ""

    @property
    def is_string(self) -> bool:
        return self.text.startswith('"')

    @property
    def is_single(self) -> bool:
        return self.shape == ONE_CELL


class Unsupported(Exception):
    """A part of a formula that cannot be calculated here; the message says why."""

    def __init__(self, reason: str, error: CellError = CellError.NAME) -> None:
        super().__init__(reason)
        self.error = error


class Invalid(Unsupported):
    """A part of a formula that is an error in Excel too, so that IFERROR may rightly catch it."""


def verbatim(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def quoted(text: str) -> str:
    return '"{}"'.format(verbatim(text).replace('"', '""'))


def call(function: str, *args: Term | str) -> str:
    return f"{function}({','.join(arg if isinstance(arg, str) else arg.text for arg in args)})"


def broadcast_shape(terms: list[Term]) -> Shape | None:
    shapes = [term.shape for term in terms if term.shape]
    if len(shapes) < len(terms):
        return None
    return max((shape[0] for shape in shapes), default=1), max((shape[1] for shape in shapes), default=1)


def fit_together(terms: list[Term]) -> bool:
    """Whether they are known to have one size, apart from single cells, rows and columns, which are repeated."""
    shapes = [term.shape for term in terms if not term.is_single]
    if len(shapes) < 2 or None in shapes:
        return len(shapes) < 2
    return all(len({shape[axis] for shape in shapes if shape} - {1}) < 2 for axis in (0, 1))


def literal(text: str) -> Term:
    if not text[:1].isdigit() and not text.startswith("."):
        return Term(verbatim(text))
    if math.isinf(float(text)):
        raise Unsupported(f"{text} is too large a number.", CellError.NUM)
    return Term(text, is_numeric=True, number=float(text))


def fixed(sheet: str, area: Area) -> Term:
    return Term(verbatim(sheet_prefix(sheet)) + area.absolute, (area.height, area.width), True, (sheet, area))


def as_far_as_used(term: Term) -> Term:
    """Whole columns or rows, written so that the engine stops at their last cell. Any other term is unchanged."""
    if term.target is None:
        return term
    sheet, area = term.target
    if area.height == LAST_ROW and area.width < LAST_COLUMN:
        lines = f"${column_letters(area.left)}:${column_letters(area.right)}"
    elif area.width == LAST_COLUMN:
        lines = f"${area.top}:${area.bottom}"
    else:
        return term
    return Term(verbatim(sheet_prefix(sheet)) + lines, None, is_reference=True)


def filled_part(term: Term) -> Term:
    """For a callback: whole columns or rows up to their last filled cell, and any other term as it is."""
    used = as_far_as_used(term)
    if term.shape is None or used is term:
        return within_limit(term)
    cut = call("XLSOLV_FILLED", used, str(int(term.shape[0] == LAST_ROW)), str(int(term.shape[1] == LAST_COLUMN)))
    return Term(call("IF", call("COUNTA", used), cut, "XLSOLV_OMITTED()"), None)  # an empty column would come whole


def union(terms: list[Term]) -> Term:
    return Term(call("XLSOLV_UNION", *map(within_limit, terms)), None, is_union=True)


def refuse_unions(name: str, terms: list[Term]) -> None:
    if any(term.is_union for term in terms):
        raise Unsupported(f"calc cannot give {name} several ranges or sheets as one argument.", CellError.VALUE)


def refuse_copies(terms: list[Term]) -> None:
    """For where it matters in which cells the values lie."""
    if any(term.is_copy for term in terms):
        raise Unsupported("calc takes only XLOOKUP's values, not its cells; use INDEX and MATCH.", CellError.REF)


def within_limit(term: Term) -> Term:
    if term.shape and term.shape[0] * term.shape[1] > MAX_ARRAY_CELLS:
        raise Unsupported(f"It works on an array of over {MAX_ARRAY_CELLS:,} cells, the limit.", CellError.NUM)
    return term


def each(name: str, kinds: str, terms: list[Term]) -> Term:
    """The function applied to each element of the arguments whose letter is V."""
    kinds = "".join(kind if term.text else "-" for term, kind in zip(terms, kinds, strict=True))
    shape = broadcast_shape([term for term, kind in zip(terms, kinds, strict=True) if kind == "V"])
    args = (within_limit(term).text or "0" for term in terms)
    return within_limit(Term(call("XLSOLV_EACH", quoted(name), quoted(kinds), *args), shape))
