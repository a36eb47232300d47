"""Numbers that people typed or pasted as text."""

import math
import re

_SHAPE = re.compile(r"([+-]?) ?([0-9.,' ]*[0-9][.,]?)([eE][+-]?[0-9]{1,3})? ?(%?)")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_GROUPED = r"[1-9][0-9]{{0,2}}(?P<mark>[{0}' ])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
_DIGITS = {
    point: re.compile(rf"(?P<whole>[0-9]*|{_GROUPED.format(group)})(?:[{point}](?P<fraction>[0-9]*))?")
    for point, group in (".,", ",.")
}
_LONGEST = 400


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark, "." or ",", with which it is a number.

    >>> readings("0,25"), readings("1,234")
    ({',': 0.25}, {'.': 1234.0, ',': 1.234})
    """
    text = text.translate(_TYPOGRAPHY).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):  # a ledger's
        text = "-" + text[:-1].strip()
    shape = _SHAPE.fullmatch(text) if len(text) <= _LONGEST else None
    if shape is None:
        return {}
    sign, body, exponent, percent = shape.groups()
    # Moving the exponent keeps "1.1%" equal to 0.011, which dividing by 100 would not.
    power = int(exponent[1:] if exponent else 0) - (2 if percent else 0)
    found = {}
    for point, pattern in _DIGITS.items():
        digits = pattern.fullmatch(body)
        if digits and not (exponent and digits["mark"]):
            whole = re.sub(r"\D", "", digits["whole"])
            value = float(f"{sign}{whole}.{digits['fraction'] or ''}e{power}")
            if math.isfinite(value):
                found[point] = value
    return found
