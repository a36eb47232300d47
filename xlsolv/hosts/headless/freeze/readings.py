"""What a formula reads, and so what must stay as it is for the formula's stored result to hold."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ....sheet import all_functions
from ..addresses import LAST_COLUMN, LAST_ROW, Area, Place, sheet_prefix
from ..engine import Engine
from ..formulas.prefixes import function_name
from ..formulas.scope import area_of
from ..formulas.syntax import STRING, WORD, Call, Chain, Name, Node, Reference, TableReference, Unary, parse
from ..formulas.terms import Invalid
from ..model import Value

_UNWATCHED = {
    **dict.fromkeys(["OFFSET", "INDIRECT"], "can read other cells at any time"),
    **dict.fromkeys(["RAND", "RANDBETWEEN", "RANDARRAY", "NOW", "TODAY"], "changes by itself"),
    **dict.fromkeys(["SUBTOTAL", "AGGREGATE"], "depends on which rows are hidden"),
    **dict.fromkeys(
        ["ROW", "COLUMN", "CELL", "INFO", "ISFORMULA", "FORMULATEXT", "SHEET", "SHEETS"],
        "depends on more than the values of cells",
    ),
}
_CALLED = re.compile(rf"{STRING}|({WORD})\(")


def functions_in(formula: str) -> set[str]:
    return {function_name(name) for name in _CALLED.findall(formula) if name}


def calls_xlsolv(formula: str) -> bool:
    return not functions_in(formula).isdisjoint(all_functions())


class CannotFreeze(Exception):
    """The message completes "The formula ..."."""


@dataclass(frozen=True)
class Reading:
    """`text` is a range or a name as a formula on another sheet writes it.

    Of whole columns or rows, `text` is the part in use and `whole` is all of it.
    """

    text: str
    values: list[list[Value]]
    whole: str | None = None


class Readings:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._scope, self._frozen = engine, engine.scope, frozenset(engine.callers)

    def of(self, place: Place) -> list[Reading]:
        """All that the formula at `place` reads, each once."""
        found = self._in(parse(self._engine.formula(place).text), place)
        return list({(reading.text, reading.whole): reading for reading in found}.values())

    def _in(self, node: Node, place: Place) -> Iterator[Reading]:
        if isinstance(node, Reference):
            yield from (self._range(*found) for found in self._ranges(node, place))
        elif isinstance(node, TableReference):
            sheet, area, is_relative = self._scope.table_area(node, place)
            reading = self._range(sheet, area)
            # Under the table's own name, a row added to the table is seen.
            yield reading if is_relative else Reading(node.table + node.selector, reading.values)
        elif isinstance(node, Name):
            yield from self._named(node, place)
        elif isinstance(node, Call):
            yield from self._called(node, place)
        elif isinstance(node, Unary):
            yield from self._spilled(node.operand, place) if node.operator == "#" else self._in(node.operand, place)
        elif isinstance(node, Chain):
            if node.operators[0] == ":":
                yield self._range(*self._span(node, place))
            for operand in node.operands:
                yield from self._in(operand, place)

    def _ranges(self, node: Reference, place: Place) -> list[tuple[str, Area]]:
        return [(sheet, area_of(node)) for sheet in self._scope.sheets(node.qualifier, place.sheet)]

    def _range(self, sheet: str, area: Area) -> Reading:
        used, part, whole = self._scope.sheet(sheet), area, None
        if area.height == LAST_ROW or area.width == LAST_COLUMN:
            part = area._replace(
                bottom=max(used.last_row, 1) if area.height == LAST_ROW else area.bottom,
                right=max(used.last_column, 1) if area.width == LAST_COLUMN else area.right,
            )
            whole = sheet_prefix(sheet) + area.absolute
        return Reading(sheet_prefix(sheet) + part.absolute, self._engine.values(sheet, part), whole)

    def _named(self, node: Name, place: Place) -> Iterator[Reading]:
        try:
            definition, is_relative = self._scope.definition(node, place)
        except Invalid:  # a variable of LET
            return
        inner = list(self._in(definition, place))
        defined = self._scope.model.find_name(node.name, node.qualifier or place.sheet)
        if is_relative or defined is None or any(reading.whole for reading in inner):
            yield from inner
            return
        # The name itself is watched, because a user can give it another range or value.
        text = (sheet_prefix(defined.sheet) if defined.sheet else "") + defined.name
        if isinstance(definition, (Reference, TableReference)) and len(inner) == 1:
            yield Reading(text, inner[0].values)
        elif inner:
            yield from inner
        elif values := self._engine.evaluate(text):
            yield Reading(text, values)

    def _called(self, node: Call, place: Place) -> Iterator[Reading]:
        name = function_name(node.name)
        if name in _UNWATCHED:
            raise CannotFreeze(f"uses {name}, which {_UNWATCHED[name]}; move that part to a cell of its own")
        if name == "ANCHORARRAY":
            yield from self._spilled(node.args[0], place)
            return
        if name in ("SUMIF", "AVERAGEIF") and len(node.args) == 3:
            shapes = {
                (len(each.values), len(each.values[0])) for arg in node.args[::2] for each in self._in(arg, place)
            }
            if len(shapes) > 1:
                raise CannotFreeze(f"gives {name} two ranges of different sizes; make them the same size")
        for arg in node.args:
            yield from self._in(arg, place)

    def _spilled(self, node: Node, place: Place) -> Iterator[Reading]:
        sheet, area = self._span(node, place)
        anchor = Place(sheet, area.top, area.left)
        spill = self._engine.arrays.spill_of(anchor)
        if anchor not in self._frozen or spill is None:
            raise CannotFreeze(f"reads the spilled array at {anchor}, whose size can change; refer to a fixed range")
        yield self._range(sheet, spill)

    def _span(self, node: Node, place: Place) -> tuple[str, Area]:
        """The rectangle that holds every cell which a range such as A1:INDEX(C:C, n) can cover."""
        if isinstance(node, Reference):
            return self._ranges(node, place)[0]
        if isinstance(node, TableReference):
            return self._scope.table_area(node, place)[:2]
        if isinstance(node, Name):
            return self._span(self._scope.definition(node, place)[0], place)
        if isinstance(node, Call) and function_name(node.name) == "INDEX":
            return self._span(node.args[0], place)
        if isinstance(node, Chain) and node.operators[0] == ":":
            ends = [self._span(operand, place) for operand in node.operands]
            tops, lefts, bottoms, rights = zip(*(area for _, area in ends), strict=True)
            sheet = next((sheet for sheet, _ in ends if sheet != place.sheet), place.sheet)
            return sheet, Area(min(tops), min(lefts), max(bottoms), max(rights))
        raise CannotFreeze("reads a range whose ends are calculated; refer to a fixed range")
