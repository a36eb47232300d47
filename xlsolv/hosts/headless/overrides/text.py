"""Text. The engine writes numbers with 17 digits, changes the case of ASCII letters only, and has no longest text."""

from typing import Any

from ....sheet import CellError
from ..limits import MAX_TEXT
from ..values import cells_of
from .declaring import Failed, flag, override, require, strict, text_of, whole
from .wildcards import compiled


def _joined(texts: list[str], delimiter: str = "") -> str:
    require(sum(map(len, texts)) + len(delimiter) * (len(texts) - 1) <= MAX_TEXT, CellError.VALUE)
    return delimiter.join(texts)


@override("CONCATENATE")
def concatenate(*values: Any) -> str:
    texts = [value if type(value) is str else text_of(value) for value in values]
    return texts[0] if len(texts) == 1 else _joined(texts)


@override("CONCAT")
def concatenate_ranges(*values: Any) -> str:
    return _joined([text_of(cell) for value in values for cell in cells_of(value)])


@override("TEXTJOIN")
def join(delimiter: Any, skips_empty: Any, *values: Any) -> str:
    texts = [text_of(cell) for value in values for cell in cells_of(value)]
    return _joined([*filter(None, texts)] if flag(skips_empty, True) else texts, text_of(delimiter))


@override("SUBSTITUTE")
def substitute(text: Any, old: Any, new: Any, instance: Any = None) -> str:
    text, old, new = map(text_of, (text, old, new))
    parts = text.split(old) if old else [text]
    if instance is None:
        return _joined(parts, new)
    nth = whole(instance)
    require(nth >= 1, CellError.VALUE)
    return _joined([old.join(parts[:nth]), old.join(parts[nth:])], new) if nth < len(parts) else text


@override("REPLACE")
def replace(text: Any, start: Any, count: Any, new: Any) -> str:
    text, first = text_of(text), whole(start) - 1
    require(first >= 0 and whole(count) >= 0, CellError.VALUE)
    return _joined([text[:first], text_of(new), text[first + whole(count) :]])


@override("UPPER")
def upper(value: Any) -> str:
    return "".join(letter if len(letter.upper()) > 1 else letter.upper() for letter in text_of(value))


@override("LOWER")
def lower(value: Any) -> str:
    return text_of(value).lower()


@override("FIND")
def find(sought: Any, text: Any, start: Any = None) -> float:
    sought, text, first = text_of(sought), text_of(text), whole(start, 1) - 1
    require(first >= 0 and text.find(sought, first) >= 0, CellError.VALUE)
    return float(text.find(sought, first) + 1)


@override("SEARCH")
def search(pattern: Any, text: Any, start: Any = None) -> float:
    pattern, text, first = text_of(pattern), text_of(text), whole(start, 1) - 1
    require(0 <= first <= len(text), CellError.VALUE)
    found = compiled(pattern, is_whole=False).search(text, first)
    if found is None:
        raise Failed(CellError.VALUE)
    return found.start() + 1.0


@override("CHAR")
def character(code: Any) -> str:
    """Windows' Western code page, in which five codes stand for themselves."""
    require(1 <= whole(code) <= 255, CellError.VALUE)
    return bytes([whole(code)]).decode("cp1252", "ignore") or chr(whole(code))


override("VALUE")(strict)
