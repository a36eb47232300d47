"""Making the frozen copy, and proving that it gives the figures of the original."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from .... import __version__
from ....errors import InputError, warn
from ..addresses import Area, Place, Position, sheet_prefix
from ..audit import CHECK_NAMES
from ..cell_index import CellIndex
from ..formulas.prefixes import as_displayed
from ..model import Value
from ..parts.package import LongList, zipped
from ..workbook import Workbook
from .editing import frozen_parts
from .readings import CannotFreeze, Readings, calls_xlsolv, functions_in
from .store import Store

_MOST_LISTED = 20
_HIDING_ERRORS = frozenset(["IFERROR", "IFNA", "ISERROR", "ISNA", "ISNUMBER", "COUNT", "COUNTIF", "AGGREGATE"])
_IS_FROZEN = " This is a frozen copy: see the sheet"
_EXPLANATION = [
    "This copy needs no add-in. Each formula that called an xlsolv function now shows the result that is kept below.",
    "If a value that it was calculated from changes, it shows #N/A. Undo the change to get the figure back.",
    "All other formulas and the charts are live. For new figures, change the original workbook and freeze it again.",
]


@dataclass(frozen=True)
class Frozen:
    workbook: Workbook
    formula_count: int


class FreezableWorkbook(Workbook):
    def frozen(self) -> Frozen:
        """The copy, calculated. Anything that cannot be frozen safely is an error that lists the cells."""
        self._refuse([*map(str, self.problems), *self._calls_outside_cells()])
        if not self._engine.callers:
            raise InputError(f"{self.name} calls no xlsolv function, so it opens anywhere as it is.")
        store = Store(self._free_sheet_name(), self._introduction())
        formulas = self._frozen_formulas(store)
        store.finish()
        banner = self._banner(store)
        by_sheet: defaultdict[str, dict[Position, str]] = defaultdict(dict)
        for place, text in (formulas | banner).items():
            by_sheet[place.sheet][place[1:]] = text
        parts = frozen_parts(self._package, self._model, by_sheet, store, opens_on_store=not banner)
        copy = Workbook.from_bytes(zipped(parts), self.name)
        self._refuse(list(self._differences(copy)))
        if not banner:
            self._warn_of_hidden_errors(store.name)
        return Frozen(copy, len(formulas))

    def _refuse(self, reasons: list[str]) -> None:
        if reasons:
            more = [f"...and {len(reasons) - _MOST_LISTED:,} more."] * (len(reasons) > _MOST_LISTED)
            raise InputError("\n  ".join([f"{self.name} cannot be frozen:", *reasons[:_MOST_LISTED], *more]))

    def _calls_outside_cells(self) -> Iterator[str]:
        remedy = "calls an xlsolv function; move the call to a cell, and refer to that cell."
        yield from (
            f'The name "{name.name}" {remedy}' for name in self._model.names.values() if calls_xlsolv(name.text)
        )
        for sheet in self._model.sheets.values():
            frame = LongList(self._package, sheet.part, "sheetData", "row").frame
            for tag, kind in (("conditionalFormatting", "conditional format"), ("dataValidation", "validation rule")):
                for rule in frame.iter(f"{{*}}{tag}"):
                    if any(map(calls_xlsolv, rule.itertext())):
                        cells = rule.get("sqref") or rule.findtext("{*}sqref")
                        yield f"{sheet_prefix(sheet.name)}{cells}: The {kind} {remedy}"

    def _free_sheet_name(self) -> str:
        names = ("Frozen" if number == 1 else f"Frozen {number}" for number in count(1))
        taken = {tab.get("name").casefold() for tab in self._package.tree(self._model.part).iter("{*}sheet")}
        return next(name for name in names if name.casefold() not in taken)

    def _introduction(self) -> list[str]:
        time = datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC")
        source = f"Frozen from {Path(self.name).name} on {time} by xlsolv {__version__}."
        warnings = [f"Warning: {message}" for message in self.warnings]
        return [*_EXPLANATION, source, f"SHA-256 of that file: {self.sha256}", *warnings]

    def _frozen_formulas(self, store: Store) -> dict[Place, str]:
        engine, readings, formulas, refused = self._engine, Readings(self._engine), {}, []
        for place in engine.callers:
            area = engine.arrays.areas.get(place) or Area(*place[1:], *place[1:])
            cells, written = f"{sheet_prefix(place.sheet)}{area}", as_displayed(engine.formula(place).text)
            try:
                result = engine.values(place.sheet, area)
                formulas[place] = store.frozen_formula(cells, written, result, readings.of(place))
            except CannotFreeze as reason:
                refused.append(f"{place}: The formula {reason}.")
        self._refuse(refused)
        return formulas

    def _banner(self, store: Store) -> dict[Place, str]:
        """A template's check line says that the copy is frozen, and when an input has changed since."""
        places = [place for name in CHECK_NAMES if name in self for place in self.cells(name)]
        if len(places) != len(CHECK_NAMES) or not set(places) <= set(self._engine.places) - set(self._engine.callers):
            return {}
        passed, summary = (self._engine.formula(place).text for place in places)
        frozen = f"{_IS_FROZEN} {store.name}."
        changed = "FROZEN COPY: an input has changed, so the frozen figures show #N/A. Undo it, or ask for a new copy."
        texts = [f"AND({store.is_intact},{passed})", f'IF({store.is_intact},({summary})&"{frozen}","{changed}")']
        return dict(zip(places, texts, strict=True))

    def _differences(self, copy: Workbook) -> Iterator[str]:
        yield from (f"{problem} (in the frozen copy)" for problem in copy.problems)
        for place in [*self._engine.places, *self._engine.arrays.anchors]:
            if not _is_same(self.value(*place), copy.value(*place)):
                yield f"{place}: The frozen copy would show another value. Simplify the formulas that lead to it."

    def _warn_of_hidden_errors(self, store_name: str) -> None:
        engine, frozen = self._engine, set(self._engine.callers)
        live = [place for place in engine.places if place not in frozen]
        hiding = [place for place in live if not _HIDING_ERRORS.isdisjoint(functions_in(engine.formula(place).text))]
        resting = self._resting_on_frozen() if hiding else set()
        if affected := [str(place) for place in hiding if place in resting]:
            more = f" and {len(affected) - 5:,} more" if len(affected) > 5 else ""
            warn(
                f"{', '.join(affected[:5])}{more} can hide the #N/A of a frozen figure, through IFERROR or a similar "
                f"function. After any change, look at the status on the sheet {store_name}."
            )

    def _resting_on_frozen(self) -> set[Place]:
        """The formulas that read a frozen figure, directly or through others."""
        engine = self._engine
        index = CellIndex([*engine.places, *engine.arrays.anchors])
        readers_of_range: defaultdict[tuple[str, Area], list[Place]] = defaultdict(list)
        for place in engine.places:
            for found in engine.inputs(place):
                readers_of_range[found].append(place)
        ranges_holding: defaultdict[Place, list[tuple[str, Area]]] = defaultdict(list)
        for found in readers_of_range:
            for cell in index.within([found]):
                ranges_holding[engine.arrays.anchors.get(cell, cell)].append(found)
        resting = list(engine.callers)
        for place in resting:  # it grows as we go
            for found in ranges_holding.pop(place, ()):
                resting += readers_of_range.pop(found, ())
        return set(resting)


def _is_same(original: Value, frozen: Value) -> bool:
    if isinstance(original, float) and isinstance(frozen, float):
        return math.isclose(original, frozen, rel_tol=1e-12)
    # The check line, and each cell that repeats it, now goes on to say that the copy is frozen.
    return original == frozen or (isinstance(frozen, str) and frozen.startswith(f"{original}{_IS_FROZEN}"))
