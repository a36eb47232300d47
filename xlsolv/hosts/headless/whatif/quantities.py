"""What an input stands for, as far as its format, validation, names and label show."""

import re
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum

from ....inputs.one_cell import is_label
from ..addresses import Place
from ..model import Validation
from .narrowing import NarrowedWorkbook

_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]$]*\]|[_*].')
_WHOLE_MONEY = re.compile(r"[$€£]|#,##0(?![.0])")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|%")
_CORRELATION_WORDS = {"corr", "correl", "correlation", "correlations", "rho", "probability", "confidence", "%", "pct"}
# Amounts have these words too, as in "interest rate risk", so they count only beside a small number.
_RATE_WORDS = {"rate", "rates", "yield", "level", "share", "weight", "weights", "vol", "volatility", "percent", "ufr"}
_FACTOR_WORDS = {"ratio", "factor", "multiplier", "skew", "skews", "skewness", "theta", "thetas", "speed", "tau"}
_SETTING_WORDS = {"seed", "paths", "year", "date", "maturity", "maturities", "rules", "version"}
_LARGEST_FACTOR, _LARGE_BOUND, _MOST_CELLS_TO_LABEL = 10, 1e6, 8


class Quantity(Enum):
    AMOUNT = "an amount"
    RATE = "a rate or a correlation"
    FACTOR = "a parameter without a unit"
    SETTING = "a count, a date or a choice"
    UNKNOWN = "unknown"  # small or blank, with nothing to tell an amount from a rate


def quantities(workbook: NarrowedWorkbook, places: Iterable[Place]) -> dict[Place, Quantity]:
    """That of each of `places`, from what they hold now."""
    places = list(places)
    words: defaultdict[Place, set[str]] = defaultdict(set)
    sizes = {place: _size(workbook, place) for place in places}
    for name, cells in workbook.named_cells(places).items():
        largest = max(_size(workbook, cell) for cell in cells)
        for cell in sizes.keys() & cells:
            words[cell] |= _words(name)
            sizes[cell] = sizes[cell] or largest
    return {
        place: _by_form(code, workbook.validation(place), words[place], sizes[place])
        or _by_words(words[place] | _words(label_of(workbook, place)), sizes[place])
        for place, code in zip(places, workbook.number_formats(places), strict=True)
    }


def label_of(workbook: NarrowedWorkbook, place: Place) -> str:
    """The nearest text to the left of a cell or, failing that, the text straight above it."""
    sheet, row, column = place
    left = [(row, other) for other in range(column - 1, max(column - _MOST_CELLS_TO_LABEL, 0), -1)]
    cells = (workbook.value(sheet, *position) for position in [*left, *[(row - 1, column)] * (row > 1)])
    return next((" ".join(str(cell).split()).rstrip(":") for cell in cells if is_label(cell)), "")


def shows_per_cent(code: str) -> bool:
    return "%" in _LITERALS.sub("", code)


def _size(workbook: NarrowedWorkbook, place: Place) -> float:
    value = workbook.constant(place)
    return abs(value) if type(value) is float else 0


def _words(text: str) -> set[str]:
    return {word.lower() for word in _WORD.findall(text)}


def _by_form(code: str, rule: Validation | None, words: set[str], size: float) -> Quantity | None:
    if shows_per_cent(code):
        return Quantity.RATE
    bare = _LITERALS.sub("", code)
    if rule and rule.kind == "list" and size < 1:
        return Quantity.RATE
    if re.search("yy|dd", bare, re.IGNORECASE) or (rule and rule.kind not in ("decimal", "custom", "none")):
        return Quantity.SETTING
    bound = _largest_bound(rule)
    if bound is not None and bound <= 1:
        return Quantity.RATE
    if words & _FACTOR_WORDS and 0 < size <= _LARGEST_FACTOR:
        return Quantity.FACTOR
    return Quantity.AMOUNT if (bound or 0) >= _LARGE_BOUND or _WHOLE_MONEY.search(bare) else None


def _largest_bound(rule: Validation | None) -> float | None:
    if not rule or (rule.kind, rule.operator) != ("decimal", "between"):
        return None
    try:
        return max(abs(float(formula)) for formula in rule.formulas)
    except ValueError:
        return None


def _by_words(words: set[str], size: float) -> Quantity:
    if size <= 1 and (words & _CORRELATION_WORDS or (size and words & _RATE_WORDS)):
        return Quantity.RATE
    if size <= _LARGEST_FACTOR and words & _FACTOR_WORDS:
        return Quantity.FACTOR
    if words & _SETTING_WORDS and size < 10_000:
        return Quantity.SETTING
    return Quantity.AMOUNT if size > 1 else Quantity.UNKNOWN
