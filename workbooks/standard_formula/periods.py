"""The order in time of periods, as a file names them."""

import datetime
import re
from calendar import monthrange
from typing import Any

from xlsolv.inputs.names import words_of
from xlsolv.inputs.words import heads_figures, is_year

_EARLIER = frozenset(["prior", "previous", "last", "before", "opening"])
_LATER = frozenset(["current", "this", "now", "after", "closing"])
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = r"(?P<year>(?:19|20)\d\d|\d\d)"
_FULL_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PART = r"(?P<part>[qt][1-4]|[1-4]q|h[12]|[12]h|hy|fy|ye|cy)"
_FORMS = [
    re.compile(rf"(?<![a-z\d]){form}(?![a-z\d])")
    for form in (
        rf"{_PART} ?{_YEAR}",
        rf"{_YEAR} ?{_PART}",
        rf"(?P<part>{'|'.join(_MONTHS)})[a-z]* ?(?:\d\d? (?=\d{{4}}))?{_YEAR}",
        rf"{_FULL_YEAR} ?(?P<part>0[1-9]|1[0-2])",
        rf"(?P<part>0?[1-9]|1[0-2]) {_FULL_YEAR}",
        rf"(?P<part>){_FULL_YEAR}",
    )
]


def period_end(label: Any) -> datetime.date | None:
    """The last day of a period such as "Q4 2026", "2026H1", "YE25" or "Sep 2026", taking calendar years."""
    if isinstance(label, datetime.date):
        return label
    text = f"{label:.0f}" if is_year(label) else str(label)
    # "Marine 21" is a name.
    if not (heads_figures(text) or re.search(r"\d{4}|\b\d\d? [A-Za-z]{3} \d\d\b", text)):
        return None
    found = next(filter(None, (form.search(" ".join(words_of(text))) for form in _FORMS)), None)
    if not found:
        return None
    year, month = int(found["year"]) + 2000 * (len(found["year"]) < 4), _last_month(found["part"])
    return datetime.date(year, month, monthrange(year, month)[1])


def _last_month(part: str) -> int:
    if part in _MONTHS:
        return _MONTHS.index(part) + 1
    if part.isdigit():
        return int(part)
    number = part.strip("qthfyec")
    return int(number or 1) * (6 if "h" in part else 3) if number or part == "hy" else 12


def latest_first(labels: list[Any]) -> list[int] | None:
    """The positions of `labels` from the latest period to the earliest; None if they do not show an order."""
    ends = [end for end in map(period_end, labels) if end]
    if len(set(ends)) == len(labels):
        return sorted(range(len(labels)), key=ends.__getitem__, reverse=True)
    words = [set(words_of(str(label))) for label in labels]
    ranks = [bool(own & _LATER) - bool(own & _EARLIER) for own in words]
    if len(labels) == 2 and ranks[0] != ranks[1]:
        return [0, 1] if ranks[0] > ranks[1] else [1, 0]
    return None
