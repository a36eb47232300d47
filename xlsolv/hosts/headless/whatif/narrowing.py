"""Leaving out of the scenarios the formulas that only present results, such as a chart's data."""

from collections.abc import Iterable

from ..addresses import Area, Place
from ..audit import CHECK_NAMES
from ..cell_index import CellIndex
from ..engine import Engine
from ..formulas.rewriting import ranges_in
from ..model import Validation
from ..validation import rule_formulas
from ..workbook import Workbook


class NarrowedWorkbook(Workbook):
    def named_cells(self, places: Iterable[Place]) -> dict[str, list[Place]]:
        """All the cells of each defined name that holds any of `places`."""
        wanted = set(places)
        sheets = {place.sheet for place in wanted}
        named = {name: self.cells(name) for name, (sheet, _) in self._named_ranges.items() if sheet in sheets}
        return {name: cells for name, cells in named.items() if not wanted.isdisjoint(cells)}

    def validation(self, place: Place) -> Validation | None:
        rules = self._engine.scope.sheet(place.sheet).validations
        return next((rule for rule in rules if rule.formulas and any(a.holds(*place[1:]) for a in rule.areas)), None)

    def narrow(self, outputs: Iterable[str], inputs: Iterable[Place]) -> set[Place]:
        """Stop calculating the formulas that cannot bear on `outputs` or on their standing, and return them.

        They then hold #N/A, never a stale figure, so the workbook is not fit to be saved.
        """
        self.calculate()
        engine = self._engine
        names = [*outputs, *filter(self.__contains__, CHECK_NAMES)]
        wanted = [engine.rewritten_aside(self._spelt_out(name)) for name in names]
        wanted += [engine.rewritten_aside(text, place) for place in inputs for text in rule_formulas(engine, place)]
        if any(translation.is_dynamic for _, translation in wanted):
            return set()
        # Our functions may warn, and arrays may change their size.
        kept = self._named_cells.union(engine.callers, engine.arrays.areas, engine.spill_readers)
        spare = set(engine.places).difference(kept, engine.errors(), engine.notes())
        dropped = _unread(engine, spare, [found for text, _ in wanted for found in ranges_in(text, "")], self._plotted)
        engine.drop(dropped)
        self._is_fresh, self._diagnosis = False, None
        return dropped


def _unread(
    engine: Engine, spare: set[Place], wanted: list[tuple[str, Area]], plotted: list[tuple[str, Area]]
) -> set[Place]:
    """Those of `spare` on which neither `wanted` nor any other formula depends; none, if that cannot be known."""
    index = CellIndex(spare)
    needed = [*(place for place in engine.places if place not in spare), *index.take(wanted)]
    seen: set[tuple[str, Area]] = set()
    for place in needed:  # it grows as we go
        text, translation = engine.rewritten(place)
        if translation.is_dynamic:
            return set()
        ranges = [found for found in ranges_in(text, place.sheet) if found not in seen]
        seen.update(ranges)
        needed += index.take(ranges)
        if "XLSOLV_GAP(" in text:  # an #N/A is harmless if it reaches a chart
            needed += index.take(plotted)
            plotted = []
    return spare.difference(needed)
