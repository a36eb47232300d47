"""The scenarios of --vary: each named amount up, and then down."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ....errors import InputError
from ....inputs.one_cell import is_label
from ..addresses import Place
from ..model import Value
from .columns import Column, columns_named
from .narrowing import NarrowedWorkbook
from .percentages import Percentage, scaled
from .plan import Entries
from .quantities import Quantity, label_of, quantities

MOST_CELLS_ONE_BY_ONE = 50
_IN_A_MATRIX = re.compile(r"(.+)\[([0-9]+),[0-9]+\]")


@dataclass(frozen=True)
class _Amount:
    name: str
    places: list[Place]


class Variation:
    """Scenarios 2k and 2k + 1 move amount k. A long range, such as a history of losses, moves as a whole."""

    def __init__(self, workbook: NarrowedWorkbook, step: float) -> None:
        self._workbook, self.steps = workbook, (Percentage(step, True), Percentage(-step, True))
        self._amounts = _named_amounts(workbook)
        if not self._amounts:
            raise InputError(
                f"{workbook.name} has no named amount to vary. Give its input cells defined names, or give a table of "
                "scenarios."
            )
        self.labels = _labels(workbook, self._amounts)
        self.held: dict[Place, Value] = {at: workbook.constant(at) for each in self._amounts for at in each.places}
        self.columns = [Column(name, None) for name in ("input", "base value", "value")]

    def __len__(self) -> int:
        return 2 * len(self._amounts)

    def name(self, index: int) -> str:
        return f"{self.labels[index // 2]} {self.steps[index % 2]}"

    def entries(self, index: int, not_zero: Collection[Place]) -> Entries:
        amount, factor = self._amounts[index // 2], 1 + self.steps[index % 2].value
        bases: dict[Place, Any] = {place: self.held[place] for place in amount.places}
        return Entries({place: (amount.name, scaled(base, factor)) for place, base in bases.items()})

    def shown(self, index: int | None, *, is_refused: bool = False) -> list[Any]:
        if index is None:
            return [None] * len(self.columns)
        amount = self._amounts[index // 2]
        place, *others = amount.places
        values = [None, None] if others else [self.held[place], self.entries(index, ()).cells[place][1]]
        return [amount.name, *values]


def _named_amounts(workbook: NarrowedWorkbook) -> list[_Amount]:
    """In the workbook's order, each cell once, under a name of its own if it has one."""
    cells = {name: workbook.cells(name) for name in workbook.inputs}
    filled = {
        at for places in cells.values() for at in places if type(value := workbook.constant(at)) is float and value
    }
    kinds = quantities(workbook, filled)
    free = {place for place in filled if kinds[place] in (Quantity.AMOUNT, Quantity.UNKNOWN)}
    amounts = []
    for name in sorted(cells, key=lambda name: len(cells[name])):
        places = [place for place in cells[name] if place in free]
        if len(places) > MOST_CELLS_ONE_BY_ONE:
            amounts.append(_Amount(name, places))
        elif places:
            amounts += [
                _Amount(each.name, [each.place]) for each in columns_named(workbook, name) if each.place in free
            ]
        free.difference_update(places)
    sheets = list(dict.fromkeys(places[0].sheet for places in cells.values()))
    return sorted(amounts, key=lambda amount: (sheets.index(amount.places[0].sheet), amount.places[0]))


def _labels(workbook: NarrowedWorkbook, amounts: list[_Amount]) -> list[str]:
    """The words beside each cell. Where two are alike, the rest of the name or the sheet tells them apart."""
    labels = [_label(workbook, each) or _in_words(each.name).capitalize() for each in amounts]
    sheets = [amount.places[0].sheet for amount in amounts]
    anywhere, on_sheet = Counter(labels), Counter(zip(labels, sheets, strict=True))
    for k, (label, sheet) in enumerate(zip(list(labels), sheets, strict=True)):
        if on_sheet[label, sheet] > 1:
            words = _in_words(amounts[k].name.partition("[")[0]).split()
            rest = [word for word in words if word.lower() not in label.lower().split()]
            labels[k] = f"{label} ({' '.join(rest)})" if rest else label
        elif anywhere[label] > 1 and sheet != sheets[0]:
            labels[k] = f"{label} ({sheet})"
    counts = Counter(labels)
    return [label if counts[label] == 1 else each.name for label, each in zip(labels, amounts, strict=True)]


def _label(workbook: NarrowedWorkbook, amount: _Amount) -> str:
    """That of a cell in a matrix has its row and its column."""
    place, *others = amount.places
    label = "" if others else label_of(workbook, place)
    if label and (element := _IN_A_MATRIX.fullmatch(amount.name)) and place.row > int(element[2]):
        heading = workbook.value(place.sheet, place.row - int(element[2]), place.column)
        return f"{_in_words(element[1]).capitalize()}: {label}, {heading}" if is_label(heading) else ""
    return label


def _in_words(name: str) -> str:
    return name.rpartition("!")[2].replace("non_", "non-").replace("_", " ")
