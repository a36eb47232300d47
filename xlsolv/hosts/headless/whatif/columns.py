"""The cells that a heading or a --get names."""

import re
from dataclasses import dataclass

from ....errors import NotFoundError
from ....inputs.names import name_key
from ..addresses import Place
from ..workbook import Workbook

_ELEMENT = re.compile(r"(.+)\[\s*([0-9]{1,7})\s*(?:[,;]\s*([0-9]{1,7})\s*)?\]")


@dataclass(frozen=True)
class Column:
    """A cell of the workbook under the user's name for it. `place` is None if it is not a single cell."""

    name: str
    place: Place | None


def columns_named(workbook: Workbook, name: str) -> list[Column]:
    """Each cell of a name. Those of a range are name[1], name[2], ..., or name[1,2] for row 1, column 2."""
    element = None if name in workbook else _ELEMENT.fullmatch(name)
    places = workbook.cells(defined_name(workbook, element[1] if element else name))
    if not element and len(places) < 2:
        return [Column(name, places[0] if places else None)]
    top, left = places[0][1:] if places else (0, 0)
    is_vector = len({place.row for place in places}) == 1 or len({place.column for place in places}) == 1
    by_index = {
        f"{index}" if is_vector else f"{place.row - top + 1},{place.column - left + 1}": place
        for index, place in enumerate(places, 1)
    }
    if not element:
        return [Column(f"{name}[{index}]", place) for index, place in by_index.items()]
    index = ",".join(str(int(number)) for number in element.groups()[1:] if number)
    if index not in by_index:
        ends = [f"{element[1]}[{key}]" for key in by_index]
        raise NotFoundError(f"There is no {name}" + (f"; use {ends[0]} to {ends[-1]}." if ends else "."))
    return [Column(name, by_index[index])]


def defined_name(workbook: Workbook, words: str) -> str:
    """market_equity for "Market Equity", if only one name is spelt like that. Otherwise `words` itself."""
    if words in workbook:
        return words
    alike = [name for name in (*workbook.inputs, *workbook.outputs) if name_key(name) == name_key(words)]
    return alike[0] if len(alike) == 1 else words
