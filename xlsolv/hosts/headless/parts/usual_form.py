"""Cells in the form in which Excel and most libraries write them, read and patched without an XML parser.

That takes under half the time. Whatever is not wholly in this form goes to the parser instead.
"""

import re
from operator import itemgetter

_START = r'<c r="([A-Z]{1,3})([0-9]{1,7})"(?: s="[0-9]+")?'
_TYPE = "(n|s|b|e|str)"
_SHARED = r'(?: t="shared"(?: ref="[A-Z0-9:]+")? si="([0-9]+)"| aca="false")?'
_VALUE = "(?:<v>([^<]*+)</v>|<v/>)?"
_ITEM = re.compile(
    rf'{_START}(?: t="{_TYPE}")?(?:/>|>(?:<f{_SHARED}(?:>([^<]++)</f>|/>))?{_VALUE}</c>)'
    r'|</row>|<row r="([0-9]{1,7})"((?: [\w:]+="[^"<&]*")*+)/?>|(\S)'
)
_UNUSUAL = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)")
_FORMULA_CELL = re.compile(
    rf'({_START})(?: t="(?:n|b|e|str)")?(><f(?: [^<>]*)?(?:(?<!/)>[^<]*+</f>|/>))(?:<v>[^<]*+</v>|<v/>)?</c>'
)

Item = tuple[str, str, str, str, str, str, str, str, str]


def usual_items(rows: bytes) -> list[Item] | None:
    """Each cell as (column, row, type, shared formula's number, formula, value, "", "", ""), and each start of a row
    as ("", ..., row, attributes, ""). None if the XML holds anything else."""
    try:
        text = rows.decode()
    except UnicodeError:
        return None
    if "\r" in text or "xmlns" in text or ("&" in text and _UNUSUAL.search(text)):
        return None
    items = _ITEM.findall(text)
    is_closed = text.count("<row ") == text.count("</row>") + len(re.findall("<row [^>]*/>", text))
    return items if is_closed and not any(map(itemgetter(-1), items)) else None


def split_at_formulas(rows: bytes) -> list[str]:
    """Other XML, and then for each formula cell: its start up to its type, its column, its row, its formula, and the
    XML that follows."""
    return _FORMULA_CELL.split(rows.decode())


def without_entities(text: str) -> str:
    quotes = text.replace("&quot;", '"').replace("&apos;", "'")
    return quotes.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
