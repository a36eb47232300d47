"""Formulas with markers in them: checked for what Excel would refuse or misread, then given their addresses."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..sheet import all_functions
from .excel_functions import BUILT_IN, NEED_ARRAY_FORMULA, TAKE_ARRAYS, TAKE_ONE_VALUE, stored_name
from .refs import MARKER, LayoutError, Pick

MAX_FORMULA = 8192
MAX_LITERAL = 255

_TOKEN = re.compile(rf'{MARKER.pattern}|"(?:[^"]|"")*"|\{{(?:"[^"]*"|[^}}"])*\}}|[A-Za-z_][\w.]*\(|[\w.]+|\s+|.')
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_CELL_ADDRESS = re.compile(r"[A-Z]{1,3}\d+")


def quoted(text: str) -> str:
    """Any text, a user's included, as a literal for a formula."""
    text = _UNPRINTABLE.sub(" ", text)
    step = MAX_LITERAL // 2  # a quotation mark or an emoji takes two places
    pieces = [text[start : start + step].replace('"', '""') for start in range(0, len(text), step)]
    return '"' + '"&"'.join(pieces) + '"'


@dataclass(frozen=True)
class Formula:
    parts: tuple[str | Pick, ...]
    calls_addin: bool
    is_array: bool

    def text(self, sheet: str, i: int, j: int) -> str:
        """The formula of row i and column j of a block on `sheet`."""
        text = "=" + "".join(part if isinstance(part, str) else part.address(sheet, i, j) for part in self.parts)
        if len(text) > MAX_FORMULA:
            raise LayoutError(f"{text[:60]}... is longer than Excel's {MAX_FORMULA} characters; take more steps.")
        return text


@lru_cache(maxsize=1024)
def compiled(source: str, is_array: bool = False) -> Formula:
    """`source`, with or without its equals sign, ready for writing."""
    matches = list(_TOKEN.finditer(source.removeprefix("=")))
    parts = [match[0] if match[1] is None else Pick.from_marker(match[1]) for match in matches]
    tokens = [part for part in parts if not (isinstance(part, str) and part.isspace())]
    fault = _fault(tokens, is_array)
    if fault:
        shown = "".join(part if isinstance(part, str) else part.ref.address() for part in parts)
        raise LayoutError(f"={shown}: {fault}")
    return Formula(
        tuple(f"{stored_name(name)}(" if (name := _called(part)) else part for part in parts),
        any(_called(part) in all_functions() for part in parts),
        is_array,
    )


def _called(token: str | Pick) -> str:
    return token[:-1] if isinstance(token, str) and token.endswith("(") else ""


def _opens(token: str | Pick) -> bool:
    return isinstance(token, str) and token.endswith("(")


def _fault(tokens: list[str | Pick], is_array: bool) -> str | None:
    calls: list[str] = []
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if isinstance(token, Pick):
            is_whole_argument = (_opens(before) or before in (",", ":")) and after in (",", ")", ":")
            if token.is_range and not is_array and _is_intersected(calls, is_whole_argument):
                return "Excel would take one cell of the range. Use .i, or SUMPRODUCT, or an array formula."
        elif _opens(token):
            calls.append(_called(token))
            if calls[-1] and calls[-1] not in BUILT_IN and calls[-1] not in all_functions():
                return f"{calls[-1]} is not an xlsolv function, and not among those of excel_functions.py."
        elif token == ")":
            if not calls:
                return "a bracket closes that never opened."
            calls.pop()
        elif token == "," and (_opens(before) or after in (",", ")")):
            return 'hosts differ on an empty argument; give the default, or "".'
        elif token in ("#", "@", "$", "!", '"', ";") or _CELL_ADDRESS.fullmatch(token):
            return f"{token} is not allowed here; refer to cells through references, and quote text with quoted()."
        elif token.startswith('"') and len(token) - 2 > MAX_LITERAL:
            return f"Excel takes {MAX_LITERAL} characters in a literal; use quoted()."
    return "a bracket is not closed." if calls else None


def _is_intersected(calls: list[str], is_whole_argument: bool) -> bool:
    functions = [call for call in calls if call]
    if not functions:
        return True
    if is_whole_argument and calls[-1] and calls[-1] not in TAKE_ONE_VALUE:
        return False
    for function in reversed(functions):
        if function in NEED_ARRAY_FORMULA or function in all_functions():
            return True
        if function in TAKE_ARRAYS:
            return False
    return True
