"""Excel's order of values: numbers to 15 significant digits, then text in any case, then FALSE and TRUE."""

import math
import operator
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ....sheet import CellError
from .declaring import checked, override, significant

_RANKS = {float: 0, str: 1, bool: 2}
_BLANK_AS = {float: 0.0, str: "", bool: False, type(None): 0.0}
_ERROR_ORDER = [CellError[name] for name in ("NULL", "DIV0", "VALUE", "REF", "NAME", "NUM", "NA", "SPILL", "CALC")]
_ACCENT = re.compile("[\u0300-\u036f]")
_PUNCTUATION = ' !"#$%&()*,./:;?@[\\]^_`{|}~+<=>'
_ORDER = str.maketrans({mark: chr(rank) for rank, mark in enumerate(_PUNCTUATION)} | {"-": "", "'": "", "ß": "ss"})


def sort_key(value: Any) -> tuple[int, Any]:
    """Errors come after all values, and blanks last."""
    if type(value) not in _RANKS:
        return (4, 0) if value is None else (3, _ERROR_ORDER.index(value))
    return _RANKS[type(value)], _collated(value) if type(value) is str else value


@lru_cache(maxsize=65_536)
def _collated(text: str) -> tuple[str, int, str]:
    """Punctuation comes before digits and letters. Hyphens, apostrophes and accents only break ties."""
    lower = text.lower()
    letters = lower if lower.isascii() else _ACCENT.sub("", unicodedata.normalize("NFD", lower))
    return letters.translate(_ORDER), lower.count("-") + lower.count("'"), lower


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def compare(left: Any, right: Any) -> bool:
        if type(left) is float and type(right) is float:
            if abs(left - right) <= 1e-14 * abs(left):
                return holds(significant(left), significant(right))
            return holds(left, right)
        checked(left), checked(right)
        left = _BLANK_AS[type(right)] if left is None else left
        return holds(sort_key(left), sort_key(_BLANK_AS[type(left)] if right is None else right))

    return compare


for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    override(_name.upper())(_comparison(getattr(operator, _name)))


@override("HIGHEST_EQUAL")
def highest_equal(value: Any) -> Any:
    """The largest number that has the same 15 significant digits; any other kind of value is its own bound."""
    if type(value) is not float or not 1e-300 < abs(value) < 1e300:
        return value
    rounded, digits = significant(value), Decimal(f"{value:.14e}")
    # Towards zero from a power of ten, the 15th digit is worth a tenth as much.
    step = Decimal(1).scaleb(digits.next_plus().adjusted() - 14)
    bound = float(digits + step / 2)
    while significant(bound) > rounded:
        bound = math.nextafter(bound, -math.inf)
    return bound


@override("LOWEST_EQUAL")
def lowest_equal(value: Any) -> Any:
    return -highest_equal(-value) if type(value) is float else value
