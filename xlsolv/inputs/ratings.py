"""Credit quality steps, from numbers and from the agencies' long-term ratings."""

import re
from typing import Any

from ..errors import DomainError, InputError
from ..rules.spread import UNRATED
from . import one_cell
from .names import name_key

_STEP_BY_GRADE = {
    "AAA": 0,
    "AA": 1,
    "A": 2,
    "BBB": 3,
    "BAA": 3,
    "BB": 4,
    "BA": 4,
    "B": 5,
    **dict.fromkeys(("CCC", "CAA", "CC", "CA", "C", "SD", "RD", "D"), 6),
}
# The notch is a sign, Moody's digit or DBRS's word. Short-term ratings such as "A-1" and "F1" do not match.
_RATING = re.compile(r"([A-Z]+?) ?(?:[-+–−]|[123]|\(?(?:HIGH|LOW)\)?)? ?(?:\(?SF\)?)?")
_NUMBERED = re.compile(r"(?:CQS|STEP) ?([0-6])")
_UNRATED_WORDS = frozenset(["unrated", "notrated", "nonrated", "nr"])


def credit_step(cell: Any, place: str) -> float:
    """A step from 0 to 6, which may be a fraction, or `UNRATED`.

    >>> [credit_step(cell, "step") for cell in (2, "BBB+", "Baa1", "unrated")]
    [2.0, 3.0, 3.0, 7.0]
    """
    if not one_cell.is_label(cell):
        step = one_cell.number(cell, place)
        if not 0 <= step <= 6:
            raise DomainError(f'{place} is {step:g}; give a credit quality step from 0 to 6, or "unrated".')
        return step
    text = cell.strip().upper()
    if name_key(text) in _UNRATED_WORDS:
        return float(UNRATED)
    if numbered := _NUMBERED.fullmatch(text):
        return float(numbered[1])
    if (rating := _RATING.fullmatch(text)) and rating[1] in _STEP_BY_GRADE:
        return float(_STEP_BY_GRADE[rating[1]])
    raise InputError(
        f"{place} is {one_cell.shown(cell)}; give a credit quality step from 0 to 6, "
        'a long-term rating such as "BBB+" or "Baa1", or "unrated".'
    )
