"""From an Excel formula to one that the engine calculates as Excel would.

The engine treats every formula as a dynamic array, applies few functions to each element of an array, and knows
nothing of this workbook's names, tables and links. So those are spelt out here, and the rest goes to callbacks.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from ....sheet import CellError, all_functions
from ..addresses import Area, Place, Position, sheet_prefix
from ..model import Formula, Kind
from .blank_tails import without_blank_tail
from .conditional import CONDITIONAL, for_python, in_plural_order, over_matches, resized
from .functions import function_term, geometry_term
from .guards import guarded
from .inspecting import counted_for_formulas, formula_term
from .operators import chain_term
from .prefixes import function_name
from .ranges import copied_position, intersected, joined_ranges, within_the_sheets
from .scope import Scope, area_of
from .signatures import (
    ADDED_ARGUMENTS,
    LAZY,
    LEFT_TO_EXCEL,
    MAY_DECLINE,
    NEED_ARRAY_ENTRY,
    NEWER_NAMES,
    RETURN_ARRAYS,
    SIGNATURES,
    UNCOMPARED,
    VOLATILE,
    parameter_kinds,
)
from .subtotals import subtotal_term
from .syntax import (
    AREA,
    ArrayLiteral,
    Call,
    Chain,
    Literal,
    Name,
    Node,
    Reference,
    TableReference,
    Unary,
    UnreadableFormula,
    parse,
)
from .terms import (
    ONE_CELL,
    Invalid,
    Mode,
    Term,
    Unsupported,
    call,
    filled_part,
    fixed,
    literal,
    quoted,
    refuse_unions,
    union,
    verbatim,
    within_limit,
)

# Names that each use the one before twice would double the work at every step.
_MAX_PARTS, _MAX_DEPTH, _MAX_LENGTH = 20_000, 100, 500_000
_TOO_LARGE = "is too long or too deep for calc; split it over several cells"
_MAY_NEED_ARRAY_ENTRY = "may need Ctrl+Shift+Enter in Excel; it was calculated as an array formula."
_EMPTY = Literal("")

# For each SUMIF of a formula, by the number of the call, the cells that meet its conditions.
Matches: TypeAlias = Mapping[float, list[Position]]


@dataclass(frozen=True)
class Translation:
    """`is_general` says that it holds for every formula that differs only in where its references point.

    `is_dynamic` says that it may read cells outside the ranges that it names, as OFFSET does. `reads_extents` says
    that it holds only while spills keep their size and columns their last row.
    """

    template: str
    is_general: bool
    caveats: frozenset[str] = frozenset()
    reads_extents: bool = False
    is_dynamic: bool = False
    calls_xlsolv: bool = False


class Translator:
    """Translates one formula. `slots` numbers its references by where they start and how they are written.

    With `matches`, a SUMIF reads only the cells that it adds, so that no other can close a circle.
    """

    def __init__(
        self,
        scope: Scope,
        place: Place,
        slots: Mapping[tuple[int, str], int],
        spill_of: Callable[[Place], Area | None],
        matches: Matches | None = None,
    ) -> None:
        self._matches = matches
        self._scope, self._place, self._slots, self._spill_of = scope, place, dict(slots), spill_of
        self._own_area = Area(place.row, place.column, place.row, place.column)
        self._unused_slots = set(slots)
        self._is_general, self._reads_extents = True, False
        self._caveats: set[str] = set()
        self._variables: dict[str, Term | Call] = {}
        self._open_names: list[str] = []
        self._parts = self._depth = self._notes = 0
        self._names_sheets = False
        self._is_lazy = self._is_plain = self._is_dynamic = self._calls_xlsolv = False

    def translate(self, formula: Formula) -> Translation:
        # The engine joins A1:INDEX(...) only if both ends name their sheet, or neither does.
        self._names_sheets = ":" in re.sub(AREA, "", formula.text)
        try:
            term = self._whole(formula)
        except UnreadableFormula as error:
            term = self._failure(Unsupported(f"The formula {error}."))
        except Unsupported as failure:
            term = self._failure(failure)
        text = term.text
        if self._notes and self._is_lazy:
            text = call("IF", "XLSOLV_START({cell})", text)
        if formula.kind is not Kind.PLAIN and not (formula.is_one_cell and term.is_single):
            text = call("XLSOLV_KEEP", "{cell}", text)
        is_general = self._is_general and not self._unused_slots
        return Translation(
            f"={text}", is_general, frozenset(self._caveats), self._reads_extents, self._is_dynamic, self._calls_xlsolv
        )

    def _whole(self, formula: Formula) -> Term:
        if formula.kind is Kind.DATA_TABLE:
            self._is_general, self._is_dynamic = False, True
            return self._noted("XLSOLV_TABLE", single=False)
        if formula.kind is Kind.FIXED and formula.area:
            self._own_area = formula.area
        self._is_plain = formula.kind is Kind.PLAIN
        return within_limit(self._value(parse(formula.text), Mode.ONE if self._is_plain else Mode.ARRAY, is_last=True))

    def _value(self, node: Node, mode: Mode, *, is_last: bool = False) -> Term:
        """The node where Excel wants a value: this is implicit intersection."""
        term = self._term(node, mode, is_last=is_last)
        if term.is_union:
            return self._failure(Unsupported("Several ranges are given where one value is expected.", CellError.VALUE))
        if term.is_single or mode is Mode.ARRAY:
            return term
        if mode is Mode.ONE or term.is_reference:
            return intersected(term)
        if _takes_a_whole_line(node):
            self._caveats.add(f"A whole row or column from INDEX {_MAY_NEED_ARRAY_ENTRY}")
        return term

    def _term(self, node: Node, mode: Mode, *, is_last: bool = False) -> Term:
        self._parts += 1
        self._depth += 1
        try:
            if self._parts > _MAX_PARTS or self._depth > _MAX_DEPTH:
                raise UnreadableFormula(_TOO_LARGE)
            term = self._translated(node, mode, is_last)
        except Unsupported as failure:
            return self._failure(failure)
        finally:
            self._depth -= 1
        if len(term.text) > _MAX_LENGTH:
            raise UnreadableFormula(_TOO_LARGE)
        return term

    def _translated(self, node: Node, mode: Mode, is_last: bool) -> Term:
        match node:
            case Literal("#N/A"):
                return self._noted("XLSOLV_GAP")
            case Literal(text):
                return literal(text)
            case ArrayLiteral(rows):
                return Term(verbatim("{" + ";".join(map(",".join, rows)) + "}"), (len(rows), len(rows[0])))
            case Reference():
                return self._reference(node)
            case Name():
                return self._name(node)
            case TableReference():
                was_general, self._is_general = self._is_general, False  # a failure holds for this cell alone
                sheet, area, is_local = self._scope.table_area(node, self._place)
                self._is_general = was_general and not is_local
                return fixed(sheet, area)
            case Unary():
                return self._unary(node, mode)
            case Chain() if node.operators[0] in ":, ":
                return self._combined_ranges(node, mode)
            case Chain():
                return chain_term(node.operators, [self._value(part, mode) for part in node.operands], is_last)
            case Call():
                return self._call(node, mode)

    def _noted(self, callback: str, *args: Term | str, single: bool = True) -> Term:
        """A call whose callback leaves a note on the cell."""
        self._notes += 1
        return Term(call(callback, "{cell}", str(self._notes), *args), ONE_CELL if single else None)

    def _failure(self, failure: Unsupported) -> Term:
        """It counts only if it is reached, as a branch of an IF may not be."""
        callback = "XLSOLV_INVALID" if isinstance(failure, Invalid) else "XLSOLV_UNSUPPORTED"
        return self._noted(callback, quoted(failure.error.value), quoted(str(failure)))

    def _reference(self, node: Reference) -> Term:
        area, sheets = area_of(node), self._scope.sheets(node.qualifier, self._place.sheet)
        slot = None if self._open_names else self._slots.get((node.start, node.area))
        terms = [fixed(sheet, self._scope.within_reach(sheet, area)) for sheet in sheets]
        if slot is not None:
            self._unused_slots.discard((node.start, node.area))
            is_named = node.qualifier or self._names_sheets
            prefixes = [verbatim(sheet_prefix(sheet)) if is_named else "" for sheet in sheets]
            terms = [replace(term, text=f"{prefix}{{{slot}}}") for term, prefix in zip(terms, prefixes, strict=True)]
        return terms[0] if len(terms) == 1 else union(terms)

    def _target(self, term: Term) -> tuple[str, Area] | None:
        self._is_general &= term.target is None
        return term.target

    def _name(self, node: Name) -> Term:
        bound = None if node.qualifier else self._variables.get(_variable(node.name))
        if isinstance(bound, Term):
            return bound
        definition, is_relative = self._scope.definition(node, self._place)
        self._is_general &= not is_relative
        return self._inside(node.name, lambda: self._term(definition, Mode.ARRAY))  # a name is an array formula

    def _inside(self, name: str, translate: Callable[[], Term]) -> Term:
        if name.casefold() in self._open_names:
            raise Unsupported(f'The name "{name}" refers to itself.', CellError.REF)
        outer, self._variables = self._variables, {}
        self._open_names.append(name.casefold())
        try:
            return translate()
        finally:
            self._open_names.pop()
            self._variables = outer

    def _unary(self, node: Unary, mode: Mode) -> Term:
        if node.operator == "@":
            return self._value(node.operand, Mode.ONE)
        if node.operator == "#":
            return self._spill(self._term(node.operand, Mode.PLAIN))
        term = self._value(node.operand, mode)
        if node.operator == "+":
            return term
        if node.operator == "%":
            return within_limit(Term(f"({term.text}%)", term.shape, is_numeric=True))
        number = None if term.number is None else -term.number
        return within_limit(Term(f"(-{term.text})", term.shape, is_numeric=True, number=number))

    def _spill(self, anchor: Term) -> Term:
        target = self._target(anchor)
        if target is None or not anchor.is_single:
            raise Unsupported("Only a plain cell can come before # here.", CellError.REF)
        self._reads_extents = True
        place = Place(target[0], target[1].top, target[1].left)
        area = self._spill_of(place)
        if area is None:
            raise Invalid(f"{place} has no spilled array.", CellError.REF)
        return fixed(place.sheet, area)

    def _combined_ranges(self, node: Chain, mode: Mode) -> Term:
        terms = [self._term(part, Mode.ARRAY if mode is Mode.ARRAY else Mode.PLAIN) for part in node.operands]
        if node.operators[0] == ",":
            return union(terms)
        targets = [target for term in terms if (target := self._target(term))]
        self._is_dynamic |= len(targets) < len(terms)
        return joined_ranges(node.operators[0], terms, self._scope)

    def _call(self, node: Call, mode: Mode) -> Term:
        name = function_name(node.name)
        self._is_lazy |= name in LAZY
        if name not in SIGNATURES and name in all_functions():  # loading them all takes a tenth of a second
            return self._own_function(name, node.args, mode)
        if node.qualifier:
            raise Unsupported(f"{node.name} belongs to a macro or another add-in, which only Excel can run.")
        if name in ("SINGLE", "ANCHORARRAY") and len(node.args) == 1:
            return self._unary(Unary("@" if name == "SINGLE" else "#", node.args[0]), mode)
        if name == "NA" and not node.args:
            return self._noted("XLSOLV_GAP")
        if name in ("ISFORMULA", "FORMULATEXT") and len(node.args) == 1:
            return self._about_formula(name, node.args[0], mode)
        if (counted := counted_for_formulas(node)) and (target := self._target(self._term(counted, Mode.PLAIN))):
            return literal(str(self._scope.count_formulas(*target)))
        if name == "LET" and len(node.args) % 2:
            return self._let(node.args[:-1:2], node.args[1::2], node.args[-1])
        if name in ("ROW", "COLUMN", "ROWS", "COLUMNS") and len(node.args) <= 1:
            return self._geometry(name, node.args, mode)
        if name in ADDED_ARGUMENTS:
            position, text = ADDED_ARGUMENTS[name]
            node = replace(node, args=(*node.args[:position], Literal(text), *node.args[position:]))
        if not self._variables and (
            cut := without_blank_tail(name, node, mode is Mode.ARRAY, self._scope, self._place)
        ):
            self._is_general, self._reads_extents = False, True
            return self._term(cut, mode)
        if name in SIGNATURES:
            return self._excel_function(NEWER_NAMES.get(name, name), node.args, mode)
        return self._named_lambda(node, name)

    def _argument(self, node: Node, kind: str, mode: Mode) -> Term:
        if kind in "VTD" or (kind == "P" and mode is Mode.ONE):
            return self._value(node, mode)
        return self._term(node, Mode.ARRAY if kind == "A" or mode is Mode.ARRAY else Mode.PLAIN)

    def _own_function(self, name: str, args: tuple[Node, ...], mode: Mode) -> Term:
        terms = [Term("XLSOLV_OMITTED()") if arg == _EMPTY else self._argument(arg, "R", mode) for arg in args]
        refuse_unions(name, terms)
        self._calls_xlsolv = True
        cuts = [within_the_sheets(term, self._scope) for term in terms]
        if any(cuts):
            self._is_general, self._reads_extents = False, True
        passed = [cut or filled_part(term) for cut, term in zip(cuts, terms, strict=True)]
        return self._noted("XLSOLV_CALL", quoted(name), *passed, single=False)

    def _excel_function(self, name: str, args: tuple[Node, ...], mode: Mode) -> Term:
        kinds = parameter_kinds(name, len(args))
        # One value of an array function needs all of its arguments.
        inner = Mode.PLAIN if mode is Mode.ONE and name in RETURN_ARRAYS else mode
        terms = [self._argument(arg, kind, inner) for arg, kind in zip(args, kinds, strict=True)]
        if name in VOLATILE:
            self._caveats.add(f"{name} gives a different value on each run, so this run cannot be repeated.")
        if name in UNCOMPARED:
            self._caveats.add(f"{name} has not been compared with values that Excel saved; check its result in Excel.")
        is_forced = mode is Mode.ARRAY and self._is_plain and not (self._open_names or self._variables)
        if name in NEED_ARRAY_ENTRY and is_forced and terms and terms[0].shape not in (None, ONE_CELL):
            self._caveats.add(f"{name} of a range {_MAY_NEED_ARRAY_ENTRY}")
        if name in ("SUBTOTAL", "AGGREGATE"):
            self._is_general = False
            return subtotal_term(name, terms, self._scope)
        self._is_dynamic |= name in ("INDIRECT", "OFFSET")
        if name in ("SUMIF", "AVERAGEIF") and len(terms) == 3:
            self._is_dynamic |= not (terms[0].target and terms[2].target)
            if terms[0].shape and terms[0].shape != terms[2].shape and (target := self._target(terms[2])):
                terms[2] = resized(target, *terms[0].shape)
        if name in CONDITIONAL and self._matches is not None and (term := self._over_matches(name, terms)):
            return term
        if name == "INDIRECT" and terms and all(term.is_single for term in terms):
            style = terms[1].text or "FALSE" if len(terms) > 1 else "TRUE"
            terms, kinds = [self._noted("XLSOLV_ADDRESS", terms[0], style)], "V"
        term = guarded(name, kinds, terms, partial(function_term, name, kinds))
        is_plain_format = name == "TEXT" and terms[-1].is_string and "/" not in terms[-1].text
        if len(terms) >= MAY_DECLINE.get(name, math.inf) and not is_plain_format:
            return replace(term, text=self._noted("XLSOLV_UNLESS_DECLINED", term).text, typed="")
        return term

    def _over_matches(self, name: str, terms: list[Term]) -> Term | None:
        values, conditions = in_plural_order(name, terms)
        if not (values and values.target and all(term.is_single for term in conditions[1::2])):
            return None
        if any(term.shape != values.shape for term in conditions[::2]):
            return None
        noting = self._noted("XLSOLV_MATCHES", *for_python(conditions))
        found = (self._matches or {}).get(self._notes, [])
        return Term(call("IF", noting, over_matches(name, values.target, found)), is_numeric=True)

    def _about_formula(self, name: str, reference: Node, mode: Mode) -> Term:
        term = self._term(reference, Mode.PLAIN)
        if not (target := self._target(term)) or not (term.is_single or mode is Mode.ARRAY):
            raise Unsupported(f"calc takes only one plain cell in {name}, or a plain range in an array formula.")
        return formula_term(name, self._scope, *target)

    def _geometry(self, name: str, args: tuple[Node, ...], mode: Mode) -> Term:
        if name in ("ROW", "COLUMN") and not args and self._is_plain and mode is not Mode.ARRAY:
            return Term(f"{name}()", is_numeric=True)
        term = self._argument(args[0], SIGNATURES[name], mode) if args else fixed(self._place.sheet, self._own_area)
        refuse_unions(name, [term])
        if name in ("ROW", "COLUMN") and term.target and term.is_single and (first := copied_position(name, term)):
            return Term(first, is_numeric=True)
        self._is_general &= (name.endswith("S") and bool(args)) or term.target is None
        return guarded(name, "R", [term], lambda terms: geometry_term(name, terms[0], mode))

    def _let(self, names: tuple[Node, ...], values: tuple[Node, ...], body: Node) -> Term:
        outer, bindings = dict(self._variables), []
        try:
            for name, value in zip(names, values, strict=True):
                bindings += self._bind(name, value if _is_lambda(value) else self._term(value, Mode.ARRAY))
            return _with_bindings(bindings, self._term(body, Mode.ARRAY))
        finally:
            self._variables = outer

    def _bind(self, name: Node, value: Term | Node) -> list[str]:
        if not isinstance(name, Name) or not isinstance(value, Term):
            raise Unsupported("calc takes only names and values in LET, and LAMBDA only as a defined name.")
        if value.target:
            self._variables[_variable(name.name)] = value
            return []
        self._parts += 1
        alias = f"_xlpm.variable_{self._parts}"
        self._variables[_variable(name.name)] = replace(value, text=alias, number=None, typed="")
        return [alias, value.text]

    def _named_lambda(self, node: Call, name: str) -> Term:
        if not self._scope.model.find_name(node.name, self._place.sheet):
            if name in LEFT_TO_EXCEL:
                raise Unsupported(f"calc does not calculate {name}; {LEFT_TO_EXCEL[name]}, or use Excel.")
            raise Unsupported(
                f"calc does not know the function {name}. If it is spelt correctly, only Excel can run it."
            )
        definition, is_relative = self._scope.definition(Name("", node.name), self._place)
        self._is_general &= not is_relative
        if not (isinstance(definition, Call) and _is_lambda(definition) and len(definition.args) == len(node.args) + 1):
            raise Unsupported(f"{node.name} is not a LAMBDA with {len(node.args)} arguments.")
        values = [self._term(arg, Mode.ARRAY) for arg in node.args]

        def applied() -> Term:
            pairs = zip(definition.args[:-1], values, strict=True)
            bindings = [text for parameter, value in pairs for text in self._bind(parameter, value)]
            return _with_bindings(bindings, self._term(definition.args[-1], Mode.ARRAY))

        return self._inside(node.name, applied)


def _variable(name: str) -> str:
    return name.casefold().removeprefix("_xlpm.")


def _takes_a_whole_line(node: Node) -> bool:
    if not (isinstance(node, Call) and function_name(node.name) == "INDEX"):
        return False
    return any(arg in (_EMPTY, Literal("0")) for arg in node.args[1:])


def _is_lambda(node: Node) -> bool:
    return isinstance(node, Call) and function_name(node.name) == "LAMBDA"


def _with_bindings(bindings: list[str], body: Term) -> Term:
    return Term(call("LET", *bindings, body), body.shape, body.is_reference, is_copy=body.is_copy) if bindings else body
