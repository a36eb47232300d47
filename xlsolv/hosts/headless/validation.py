"""Whether Excel would let a user type a value into a cell."""

from typing import Any

from ...inputs.one_cell import shown
from ...sheet import CellError
from . import overrides
from .addresses import Place
from .engine import Engine
from .formulas.syntax import moved
from .model import Validation, Value
from .overrides.declaring import text_of
from .values import cells_of

_TESTS = {
    "equal": ("EQ",),
    "notEqual": ("NE",),
    "greaterThan": ("GT",),
    "greaterThanOrEqual": ("GE",),
    "lessThan": ("LT",),
    "lessThanOrEqual": ("LE",),
    "between": ("GE", "LE"),
    "notBetween": ("GE", "LE"),
}


def objection(engine: Engine, place: Place, replaced: Value) -> str | None:
    """A rule that calc cannot work out refuses nothing."""
    rule, value = _rule_for(engine, place), engine.value(*place)
    if rule is None:
        # SUM would pass over the text without a word.
        is_mistyped = type(replaced) is float and isinstance(value, (str, bool))
        return f"{shown(value)} is not a number, but the cell held one." if is_mistyped else None
    if value is None or _allows(engine, rule, place, value):
        return None
    return f"The cell's validation refuses {shown(value)}. {rule.message}".strip()


def rule_formulas(engine: Engine, place: Place) -> list[str]:
    """What `objection` may calculate for this cell."""
    rule = _rule_for(engine, place)
    return [_as_seen_from(place, rule, formula) for formula in rule.formulas] if rule else []


def _rule_for(engine: Engine, place: Place) -> Validation | None:
    for rule in engine.scope.sheet(place.sheet).validations:
        for area in rule.areas:
            if area.holds(place.row, place.column) and rule.formulas:
                return rule
    return None


def _allows(engine: Engine, rule: Validation, place: Place, value: Value) -> bool:
    if isinstance(value, CellError):
        return False
    if rule.kind == "list" and rule.formulas[0].startswith('"'):
        items = rule.formulas[0][1:-1].replace('""', '"').split(",")
        return any(_is_same(value, item.strip()) for item in items)
    results = [_result(engine, rule, formula, place) for formula in rule.formulas]
    if not all(results):
        return True
    if rule.kind == "list":
        return any(_is_same(value, text_of(item)) for item in results[0] if not isinstance(item, CellError))
    if rule.kind == "custom":
        return results[0][0] is True or (type(results[0][0]) is float and results[0][0] != 0)
    if rule.kind not in ("whole", "decimal", "date", "time", "textLength"):
        return True
    size = float(len(text_of(value))) if rule.kind == "textLength" else value
    if type(size) is not float or (rule.kind == "whole" and not size.is_integer()):
        return False
    tests = zip(_TESTS.get(rule.operator, ()), results, strict=False)
    holds = all(overrides.FUNCTIONS[test](size, bound[0]) is True for test, bound in tests)
    return holds != (rule.operator == "notBetween")


def _result(engine: Engine, rule: Validation, formula: str, place: Place) -> list[Any]:
    try:
        return [float(formula)]
    except ValueError:
        return cells_of(engine.evaluate(_as_seen_from(place, rule, formula), place) or [[]])


def _as_seen_from(place: Place, rule: Validation, formula: str) -> str:
    top, left = min(area.top for area in rule.areas), min(area.left for area in rule.areas)
    return moved(formula, place.row - top, place.column - left)


def _is_same(value: Value, item: str) -> bool:
    is_same_number = type(value) is float and overrides.FUNCTIONS["VALUE"](item) == value
    return is_same_number or text_of(value).casefold() == item.casefold()
