"""The look of every template: colours, number formats and cell styles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..files.palette import AMBER, BLUE, FONT, GREY, INK, MUTED, NAVY, PALE, RED, RULE, TEAL

SERIES_COLOURS = (NAVY, TEAL, AMBER, RED, BLUE, "#7A5C99", GREY, "#7FA650")

FUNCTION_COLOUR = "#14756B"
TILE_SIZE = 20

ROW_PIXELS = 21
LINE_PIXELS = 17
# The mean width of a character of running text in 10-point Calibri, with a margin.
CHARACTER_PIXELS = 5.9

GENERAL = "General"
WHOLE = "#,##0"
DATE = "yyyy-mm-dd"
SCIENTIFIC = "0.0E+00"


def decimals(places: int) -> str:
    """A number format with thousands separators."""
    return f"{WHOLE}.{'0' * places}" if places else WHOLE


def percent(places: int = 1) -> str:
    return f"0.{'0' * places}%" if places else "0%"


def places_for(values: Iterable[float], digits: int = 4) -> int:
    """The decimal places that show the largest of `values` to `digits` digits, whatever the user's unit."""
    largest = max(map(abs, values), default=0)
    return min(max(digits - 1 - math.floor(math.log10(largest)), 0), 10) if largest else 2


NUMBER = decimals(2)

_RULED = {"bottom": 1, "bottom_color": RULE}
_INPUT = {"font_color": "#0B3FBF", "bg_color": "#FFF8DC", "border": 1, "border_color": "#E3D9AE", "locked": False}
_ROLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 18, "bold": True, "font_color": NAVY},
    "subtitle": {"font_size": 11, "font_color": MUTED},
    "heading": {"font_size": 12, "bold": True, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY},
    "text": {},
    "note": {"font_size": 9, "font_color": MUTED},
    "link": {"font_color": NAVY, "underline": 1},
    "header": {"bold": True, "font_color": NAVY, "bg_color": PALE, "bottom": 1, "bottom_color": GREY},
    "body": _RULED,
    "total": {"bold": True, "bg_color": PALE, **_RULED},
    "input": _INPUT,
    "fixed": {"font_color": MUTED, "italic": True, **_RULED},
    "function": {"font_color": FUNCTION_COLOUR, "bg_color": "#E9F5F3", **_RULED},
    "tile label": {"font_color": MUTED, "bg_color": PALE, "valign": "bottom"},
    "tile": {"font_size": TILE_SIZE, "bold": True, "font_color": NAVY, "bg_color": PALE},
}


@dataclass(frozen=True)
class Style:
    role: str = "body"
    fmt: str = GENERAL
    align: str = "left"
    indent: int = 0
    wrap: bool = False

    def properties(self) -> dict[str, Any]:
        """As XlsxWriter takes them."""
        common = {"font_name": FONT, "font_size": 10, "font_color": INK, "valign": "vcenter"}
        own = {"num_format": self.fmt, "align": self.align, "indent": self.indent, "text_wrap": self.wrap}
        return common | _ROLES[self.role] | own
