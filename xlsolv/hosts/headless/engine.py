"""A workbook's model, loaded into formualizer and kept calculated."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import chain, repeat, starmap
from typing import Any

import formualizer
import numpy as np

from ...errors import FileError
from ...inputs.serials import uses_1904
from ...sheet import CellError
from .addresses import Area, Place, Position
from .arrays import Arrays
from .blocks import blocks
from .callbacks import Callbacks, Note
from .data_tables import DataTable, calculate_tables
from .formulas.rewriting import Rewriter, ranges_in
from .formulas.scope import Scope
from .formulas.translation import Matches, Translation
from .limits import MAX_CHARACTERS, refuse_above
from .model import Formula, Kind, Model, Sheet, Value
from .values import from_engine, new_engine, to_engine

_MAX_PASSES, _LONG_RUN = 100, 20
_CONDITIONAL_SUM = re.compile(r"(?:SUM|AVERAGE|MAX|MIN)IFS?\(")
# Formulas that are in no cell, such as those of names, are calculated here. No real sheet has a question mark.
_ASIDE, _ASIDE_NUMBER = Place("?aside", 1, 1), -1


class Engine:
    """Each formula has a number, its position in `places`, by which callbacks know it."""

    def __init__(self, model: Model, name: str, saved_links: bool) -> None:
        self.model, self.scope, self.arrays = model, Scope(model, saved_links), Arrays(model)
        self.places: list[Place] = []
        self._inspected = self.places
        self.callers: list[Place] = []  # of xlsolv's functions
        self.caveats: dict[str, list[Place]] = {}
        self._name, self._characters = name, 0
        self._errors: dict[Place, dict[str, str]] = {}
        self._numbers: dict[Place, int] = {}  # of arrays at first, and of all formulas once another is asked for
        self._spills: list[Place] = []
        self.spill_readers: list[Place] = []  # and the formulas that were cut to the rows in use
        self._runs: dict[str, list[Area]] = {}  # of formulas, down the columns of each sheet
        self._tables: list[DataTable] = []
        self._matches: dict[Place, Matches] = {}  # of the conditional sums that seemed to be circular
        self._tried: set[Place] = set()
        self._is_outgrown = False
        self._inputs: dict[Place, list[tuple[str, Area]]] = {}
        self._native = new_engine(model.date1904)
        self._callbacks = Callbacks(self.scope, self._place_of, self.arrays.areas)
        self._callbacks.register(self._native)
        self._rewriter = Rewriter(self.scope, self.arrays.spill_of)
        self._native.add_sheet(_ASIDE.sheet)
        for sheet in model.sheets.values():
            self._load_constants(sheet.name, sheet)
        for sheet in model.sheets.values():
            self._load_formulas(sheet)
        self._load_links()

    def _place_of(self, number: int) -> Place:
        return _ASIDE if number == _ASIDE_NUMBER else self.places[number]

    def _load_constants(self, name: str, sheet: Sheet) -> None:
        self._native.add_sheet(name)

        def is_free(row: int, column: int) -> bool:
            return (row, column) not in sheet.formulas and (name, row, column) not in self.arrays.anchors

        for row, column, block in blocks(sheet.constants, is_free):
            self._native.set_values_batch(name, row, column, to_engine(block))

    def _load_links(self) -> None:
        for alias in self.scope.links_used.keys() - self._native.sheet_names:
            self._load_constants(alias, self.scope.links_used[alias])

    def _load_formulas(self, sheet: Sheet) -> None:
        texts = {}
        for number, (position, formula) in enumerate(sheet.formulas.items(), len(self.places)):
            self.places.append(place := tuple.__new__(Place, (sheet.name, *position)))  # Place() takes twice as long
            text, translation = self._rewriter.rewrite(formula, place, number)
            texts[position] = text
            self._characters += len(text)
            if self._characters > MAX_CHARACTERS:
                refuse_above(self._characters, MAX_CHARACTERS, self._name, "characters of formulas, names written out")
            for caveat in translation.caveats:
                self.caveats.setdefault(caveat, []).append(place)
            if translation.calls_xlsolv:
                self.callers.append(place)
            if translation.reads_extents:
                self.spill_readers.append(place)
            if formula.area:
                self._numbers[place] = number
                texts.update(self._followers(place))
                if formula.kind is Kind.SPILL:
                    self._spills.append(place)
                elif formula.kind is Kind.DATA_TABLE:
                    self._tables.append(DataTable.of(place, formula))
        self._runs[sheet.name] = self._set_formulas(sheet.name, texts)

    def _followers(self, anchor: Place) -> dict[Position, str]:
        first = Area(*anchor[1:], *anchor[1:]).absolute
        text = f"=XLSOLV_PICK({first},{self._numbers[anchor]},ROW()-{anchor.row},COLUMN()-{anchor.column})"
        return {place[1:]: text for place in self.arrays.followers(anchor)}

    def _set_formulas(self, sheet: str, texts: Mapping[Position, str]) -> list[Area]:
        """Only for cells that were never given a value, not even a blank: on a long sheet it would hide the result."""
        runs = []
        for row, column, block in blocks(texts):
            self._native.set_formulas_batch(sheet, row, column, block)
            runs.append(Area(row, column, row + len(block) - 1, column))
        return runs

    def formula(self, place: Place) -> Formula:
        return self.scope.sheet(place.sheet).formulas[place.row, place.column]

    def is_calculated(self, place: Place) -> bool:
        return place[1:] in self.scope.sheet(place.sheet).formulas or place in self.arrays.anchors

    def set_constant(self, place: Place, value: Value) -> None:
        sheet = self.scope.sheet(place.sheet)
        if self.spill_readers:
            last_row = sheet.last_row_of(place.column, place.column)
            self._is_outgrown |= place.row > last_row or place.column > sheet.last_column
        if value is None:
            sheet.constants.pop(place[1:], None)
        else:
            sheet.constants[place[1:]] = value
        sheet.extend_to(*place[1:])
        self._native.set_value(*place, to_engine(value))

    def value(self, sheet: str, row: int, column: int) -> Value:
        value: Value = self._native.get_value(sheet, row, column)
        return value if type(value) is float and value - value == 0 else from_engine(value)

    def values(self, sheet: str, area: Area) -> list[list[Value]]:
        if area.size == 1:
            return [[self.value(sheet, area.top, area.left)]]
        block = formualizer.RangeAddress(sheet, *area)
        rows: list[list[Value]] = from_engine(self._native.sheet(sheet).get_values(block))
        return rows

    def results(self, sheet: Sheet) -> dict[Position, Value]:
        """Of all the formulas of a sheet. Reading them in runs takes a fraction of the time."""
        results: dict[Position, Value] = {}
        for run in self._runs[sheet.name]:
            cells = self._down(sheet.name, run)
            if set(map(type, cells)) != {float} or not math.isfinite(sum(cells)):
                cells = [*map(from_engine, cells)]
            results.update(zip(zip(range(run.top, run.bottom + 1), repeat(run.left)), cells, strict=True))
        return results

    def _down(self, sheet: str, run: Area) -> list[Any]:
        return [*chain.from_iterable(self._native.sheet(sheet).get_values(formualizer.RangeAddress(sheet, *run)))]

    def evaluate(self, text: str, place: Place = _ASIDE) -> list[list[Value]] | None:
        """The result of a formula that is in no cell, as seen from `place`; None if calc cannot tell."""
        self._callbacks.notes.pop(_ASIDE_NUMBER, None)
        self._callbacks.arrays.pop(_ASIDE_NUMBER, None)
        self._native.set_formula(*_ASIDE, self.rewritten_aside(text, place)[0])
        self._load_links()
        self._evaluate()
        self._native.set_value(*_ASIDE, None)
        notes = self._callbacks.notes.pop(_ASIDE_NUMBER, {}).values()
        return None if any(note.is_unsupported for note in notes) else self._callbacks.arrays.pop(_ASIDE_NUMBER, None)

    def notes(self) -> dict[Place, list[Note]]:
        return {self.places[cell]: list(notes.values()) for cell, notes in self._callbacks.notes.items() if notes}

    def errors(self) -> dict[Place, dict[str, str]]:
        """Every cell that the last calculation left in error, with the engine's own description."""
        return self._errors

    def rewritten(self, place: Place) -> tuple[str, Translation]:
        """A cell's formula as the engine has it, except for its number."""
        return self._rewriter.rewrite(self.formula(place), place, 0)

    def rewritten_aside(self, text: str, place: Place = _ASIDE) -> tuple[str, Translation]:
        return self._rewriter.rewrite_aside(text, place, _ASIDE_NUMBER)

    def drop(self, places: Collection[Place]) -> None:
        """Stop calculating these plain formulas, for good. Their #N/A is not among the `errors`."""
        texts: defaultdict[str, dict[Position, str]] = defaultdict(dict)
        for place in places:
            texts[place.sheet][place[1:]] = "=NA()"
        for sheet, by_position in texts.items():
            self._set_formulas(sheet, by_position)
        self._inspected = [place for place in self._inspected if place not in places]

    def inputs(self, place: Place) -> list[tuple[str, Area]]:
        """The ranges that a formula names, directly or through names and tables, or last reached by INDIRECT."""
        if place not in self._inputs:
            edges = [(place.sheet, edge) for table in self._tables if table.anchor == place for edge in table.edges]
            self._inputs[place] = ranges_in(self.rewritten(place)[0], place.sheet) + edges
        reached = self._callbacks.reached
        return (
            self._inputs[place] + [*reached.get(self._number(place), {}).values()] if reached else self._inputs[place]
        )

    def _number(self, place: Place) -> int:
        if place not in self._numbers:
            self._numbers = {place: number for number, place in enumerate(self.places)}
        return self._numbers[place]

    def result_shape(self, anchor: Place) -> tuple[int, int]:
        return self._callbacks.shapes.get(self._numbers[anchor], (1, 1))

    def calculate(self) -> None:
        for table in self._tables:
            self.show_table(table.anchor, None)
        self.settle()
        self._inspect_results()
        while self._spare_unadded_cells():
            self.settle()
            self._inspect_results()
        if self._tables:
            calculate_tables(self, self._tables)
            self._inspect_results()

    def settle(self) -> None:
        """Calculate until every spill has its size, and every conditional sum its cells."""
        for _ in range(_MAX_PASSES):
            if self._is_outgrown:
                self._inputs.clear()
                for place in self.spill_readers:
                    self._reload(place)
            self._evaluate()
            self._is_outgrown = bool(sum(map(self._resize, self._spills)))
            if not (sum(map(self._rematch, self._matches)) or self._is_outgrown):
                return
        raise FileError(f"{self._name} has arrays or conditional sums that depend on one another and do not converge.")

    def _spare_unadded_cells(self) -> bool:
        """In Excel, SUMIF does not depend on a cell that it does not add. The engine reads them all."""
        circular = [place for place, error in self._errors.items() if error["kind"] == "Circ"]
        formulas = [place for place in circular if place not in self.arrays.anchors and place not in self._matches]
        found = [place for place in formulas if _CONDITIONAL_SUM.search(self.rewritten(place)[0])]
        for place in found:
            self._matches[place] = {}
            self._reload(place)
        return bool(found)

    def _rematch(self, place: Place) -> bool:
        matches = self._callbacks.matches.get(self._number(place), {})
        if matches == self._matches[place]:
            return False
        self._matches[place] = dict(matches)
        self._reload(place)
        return True

    def show_table(self, anchor: Place, results: list[list[Value]] | str | None) -> None:
        """Give a data table its results, or the reason why it has none, or with None an error for the time being."""
        self._callbacks.tables[self._number(anchor)] = CellError.NAME if results is None else results
        self._reload(anchor)

    def try_value(self, place: Place, value: Value) -> None:
        """Put a value in place of what a cell holds, until `end_trials`."""
        self._tried.add(place)
        if self.is_calculated(place):
            self._callbacks.trials[self._number(place)] = value
            self._native.set_formula(*place, f"=XLSOLV_TRIAL({self._number(place)})")
        else:
            self._native.set_value(*place, to_engine(value))

    def end_trials(self) -> dict[Place, str]:
        """Put the cells back. Returns what calc could not calculate in a trial, although it now can."""
        while self._tried:
            place = self._tried.pop()
            if self.is_calculated(place):
                self._reload(place)
            else:
                self._native.set_value(*place, to_engine(self.scope.sheet(place.sheet).constants.get(place[1:])))
        self.settle()
        lacks, self._callbacks.lacks = self._callbacks.lacks, {}
        notes = self._callbacks.notes
        passed = (n for n in lacks if n >= 0 and not any(note.is_unsupported for note in notes.get(n, {}).values()))
        return {self.places[number]: lacks[number] for number in passed}

    def _inspect_results(self) -> None:
        """Note the errors. No formula gives a blank: one that did would drop out of every sum, unseen."""
        places = [*([] if self._has_sound_runs() else self._inspected), *self.arrays.anchors]
        values = list(starmap(self._native.get_value, places))
        kinds = set(map(type, values))
        if type(None) in kinds:
            blank = places[values.index(None)]
            raise FileError(f"{self._name}: the engine gave no value for {blank}, so no result can be trusted.")
        found = zip(places, values, strict=True) if dict in kinds else ()
        self._errors = {place: value for place, value in found if type(value) is dict}

    def _has_sound_runs(self) -> bool:
        """A quicker way to see that no formula is in error, where most have been copied down."""
        if self._inspected is not self.places or len(self.places) < _LONG_RUN * sum(map(len, self._runs.values())):
            return False
        runs = (self._down(sheet, run) for sheet, runs in self._runs.items() for run in runs)
        return all({dict, type(None)}.isdisjoint(map(type, cells)) for cells in runs)

    def _evaluate(self) -> None:
        token = uses_1904.set(self.model.date1904)
        try:
            with np.errstate(all="ignore"), self._callbacks.noting_interruptions():
                self._native.evaluate_all()
        except formualizer.ExcelEvaluationError as error:
            raise FileError(f"{self._name} cannot be calculated without Excel: {error}") from None
        finally:
            uses_1904.reset(token)
        if self._callbacks.interruption:
            raise self._callbacks.interruption

    def _resize(self, anchor: Place) -> bool:
        left = self.arrays.resize(anchor, *self.result_shape(anchor))
        if left is None:
            return False
        for place in left:
            self._native.set_value(*place, None)
        for position, text in reversed(self._followers(anchor).items()):  # so that the sheet grows once
            self._native.set_formula(anchor.sheet, *position, text)
        self._reload(anchor)
        return True

    def _reload(self, place: Place) -> None:
        if place in self._tried:
            return
        text, _ = self._rewriter.rewrite(self.formula(place), place, self._number(place), self._matches.get(place))
        self._native.set_formula(*place, f"=XLSOLV_BLOCKED({text[1:]})" if place in self.arrays.blocked else text)
