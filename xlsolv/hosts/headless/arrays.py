"""Which cells each array formula fills, and whether a dynamic one has room to spill."""

from collections.abc import Iterator

from .addresses import LAST_COLUMN, LAST_ROW, Area, Place
from .limits import MAX_FORMULAS, MAX_SPANNED_CELLS
from .model import Model


class Arrays:
    """An array is known by its first cell, the anchor. `blocked` says why one cannot spill."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.areas: dict[Place, Area] = {}
        self.anchors: dict[Place, Place] = {}  # of every other cell of an array
        self.blocked: dict[Place, str] = {}
        self._formula_count = sum(len(sheet.formulas) for sheet in model.sheets.values())
        for sheet in model.sheets.values():
            for position, formula in sheet.formulas.items():
                if formula.area:
                    self._fill(Place(sheet.name, *position), formula.area)

    def _fill(self, anchor: Place, area: Area) -> None:
        self.areas[anchor] = area
        self.anchors.update(dict.fromkeys(self.followers(anchor), anchor))
        for column in range(area.left, area.right + 1):
            self._model.sheets[anchor.sheet.casefold()].extend_to(area.bottom, column)

    def followers(self, anchor: Place) -> Iterator[Place]:
        cells = self.areas[anchor].positions()
        return (Place(anchor.sheet, row, column) for row, column in cells if (row, column) != anchor[1:])

    def spill_of(self, anchor: Place) -> Area | None:
        return None if anchor in self.blocked else self.areas.get(anchor)

    def resize(self, anchor: Place, height: int, width: int) -> list[Place] | None:
        """Give a dynamic array the size of its result. The cells that it leaves, or None if nothing changes."""
        old, new = self.areas[anchor], Area(*anchor[1:], anchor.row + height - 1, anchor.column + width - 1)
        lack = None if new == old or new.size == 1 else self._lack_of_room(anchor, new)
        reason = lack and f"Its result of {height:,} × {width:,} cells cannot spill: {lack}."
        if reason:
            new = Area(*anchor[1:], *anchor[1:])
        if new == old and reason == self.blocked.get(anchor):
            return None
        self.blocked.pop(anchor, None)
        if reason:
            self.blocked[anchor] = reason
        left = [place for place in self.followers(anchor) if not new.holds(place.row, place.column)]
        for place in left:
            del self.anchors[place]
        self._fill(anchor, new)
        return left

    def _lack_of_room(self, anchor: Place, area: Area) -> str | None:
        sheet = self._model.sheets[anchor.sheet.casefold()]
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            return "it runs off the sheet"
        if self._formula_count + len(self.anchors) + area.size - self.areas[anchor].size > MAX_FORMULAS:
            return f"the workbook would exceed the limit of {MAX_FORMULAS:,} calculated cells"
        if max(sheet.last_row, area.bottom) * max(sheet.last_column, area.right) > MAX_SPANNED_CELLS:
            return f"the sheet would span over {MAX_SPANNED_CELLS:,} cells, the limit"
        tables = [table.area for table in self._model.tables.values() if table.sheet == sheet.name]
        for what, taken_areas in (("is merged", sheet.merged), ("is a table", tables)):
            for taken in taken_areas:
                if taken.overlap(area):
                    return f"{taken} {what}"
        for position in area.positions():
            place = Place(sheet.name, *position)
            is_filled = position in sheet.constants or position in sheet.formulas
            if place != anchor and (is_filled or self.anchors.get(place, anchor) != anchor):
                return f"{place} is not empty"
        return None
