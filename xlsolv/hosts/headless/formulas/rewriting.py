"""Translating many formulas quickly: those that were copied from one another share one translation."""

import re
from collections.abc import Callable, Hashable
from functools import lru_cache
from string import Formatter
from typing import NamedTuple

from ..addresses import Area, Place, column_number, parse_area
from ..model import Formula, Kind
from .scope import Scope
from .syntax import AREA, QUALIFIER, STRING, WORD_END, unquoted
from .terms import verbatim
from .translation import Matches, Translation, Translator

# Only what is certain to be a cell; the few beyond row 999,999 stay part of the pattern.
_CELL = r"\$?(?:[A-W]?[A-Z]{1,2}|X[A-E][A-Z]|XF[A-D])\$?[1-9][0-9]{0,5}"
_SLOT = re.compile(rf"(?=[$A-Z])(?<![\w.\\?$])({_CELL}(?::{_CELL})?){WORD_END}")
_CORNER = re.compile(r"([A-Z]+)\$?([0-9]+)")
_FREE_ROW = re.compile(r"(?<=[A-Z])[0-9]+")
_RANGE = re.compile(rf"{STRING}|(?<![\w.$])({QUALIFIER})?({AREA})")
_MAX_PATTERNS = 20_000


class _Run(NamedTuple):
    """A formula that was copied down a column, and its translation. Recognising the next copy needs no search.

    Both texts have a field for each of `offsets`, the rows that it reads as seen from its own. `target` has one more,
    for the formula's number.
    """

    sheet: str
    offsets: list[int]
    source: str
    target: str
    translation: Translation


class Rewriter:
    def __init__(self, scope: Scope, spill_of: Callable[[Place], Area | None]) -> None:
        self._scope, self._spill_of = scope, spill_of
        self._known: dict[Hashable, Translation] = {}
        self._runs: dict[int, _Run] = {}  # by column

    def rewrite(
        self, formula: Formula, place: Place, number: int, matches: Matches | None = None
    ) -> tuple[str, Translation]:
        """The formula for the engine. `number` tells callbacks which cell is calling."""
        if matches is not None:
            exact = Translator(self._scope, place, {}, self._spill_of, matches).translate(formula)
            return exact.template.format(cell=number), exact
        sheet, row, column = place
        run = self._runs.get(column)
        if run and run.sheet == sheet and formula.area is None:
            rows = (str(row),) if run.offsets == [0] else [str(row + offset) for offset in run.offsets]
            if run.source.format(*rows) == formula.text:
                return run.target.format(*rows, number), run.translation
        pieces = _SLOT.split(formula.text)
        references = pieces[1::2]
        pattern: list[Hashable] = pieces[::2]
        if ":" in formula.text:
            for slot, reference in enumerate(references):
                if ":" in reference:
                    references[slot], height, width = _ordered(reference)
                    pattern.append((slot, height, width))
        key = (place.sheet, formula.area and (formula.kind, formula.is_one_cell), *pattern)
        translation = self._known.get(key)
        if translation is None:
            translation = Translator(self._scope, place, _starts(pieces), self._spill_of).translate(formula)
            if translation.is_general:
                if len(self._known) == _MAX_PATTERNS:
                    self._known.clear()
                self._known[key] = translation
        elif formula.area is None and not (run and run.translation is translation):
            self._runs[column] = _run(place, pieces, translation)
        return translation.template.format(*references, cell=number), translation

    def rewrite_aside(self, text: str, place: Place, number: int) -> tuple[str, Translation]:
        """An array formula that can stand on any sheet, as every reference names its own."""
        translation = Translator(self._scope, place, {}, self._spill_of).translate(Formula(text, Kind.SPILL))
        return translation.template.format(cell=number), translation


def _run(place: Place, pieces: list[str], translation: Translation) -> _Run:
    offsets: dict[int, int] = {}

    def field(row: re.Match[str]) -> str:
        return f"{{{offsets.setdefault(int(row[0]) - place.row, len(offsets))}}}"

    # A range that changes its size from row to row, or has to be put in order, stays as it is and ends the run.
    references = [_FREE_ROW.sub(field, text) if _keeps_its_shape(text) else text for text in pieces[1::2]]
    source = [*map(verbatim, pieces)]
    source[1::2] = references
    ordered = [_ordered(text)[0] if ":" in text and "{" not in text else text for text in references]
    fields = {"cell": f"{{{len(offsets)}}}", **{str(slot): text for slot, text in enumerate(ordered)}}
    parts = Formatter().parse(translation.template)
    target = "".join(verbatim(text) + (fields[name] if name else "") for text, name, _, _ in parts)
    return _Run(place.sheet, [*offsets], "".join(source), target, translation)


def _keeps_its_shape(reference: str) -> bool:
    return ":" not in reference or (len(_FREE_ROW.findall(reference)) == 2 and _ordered(reference)[0] == reference)


@lru_cache(maxsize=4096)
def _ordered(reference: str) -> tuple[str, int, int]:
    """The range from its top left corner, as the engine insists, and its height and width."""
    (first_letters, first_digits), (last_letters, last_digits) = _CORNER.findall(reference)
    top, left, bottom, right = (
        int(first_digits),
        column_number(first_letters),
        int(last_digits),
        column_number(last_letters),
    )
    if top > bottom or left > right or (top, left) == (bottom, right):
        reference = Area(min(top, bottom), min(left, right), max(top, bottom), max(left, right)).absolute
    return reference, abs(bottom - top) + 1, abs(right - left) + 1


def _starts(pieces: list[str]) -> dict[tuple[int, str], int]:
    starts, start = {}, 0
    for index, piece in enumerate(pieces):
        if index % 2:
            starts[start, piece] = index // 2
        start += len(piece)
    return starts


def ranges_in(rewritten: str, home: str) -> list[tuple[str, Area]]:
    found = (_range(sheet, area, home) for sheet, area in dict.fromkeys(_RANGE.findall(rewritten)))
    return [*filter(None, found)]


@lru_cache(maxsize=4096)
def _range(qualifier: str, text: str, home: str) -> tuple[str, Area] | None:
    area = parse_area(text)
    return area and (unquoted(qualifier) or home, area)
