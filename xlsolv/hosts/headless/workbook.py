"""A workbook that can be changed, calculated and saved with no spreadsheet program."""

import contextlib
import datetime
import gc
import hashlib
import math
import numbers
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ...errors import DomainError, InputError, NotFoundError
from ...files.package import read_file, unpack_workbook
from ...inputs.names import listed
from ...sheet import CellError
from .addresses import LAST_COLUMN, LAST_ROW, Area, Place, parse_area, sheet_prefix
from .engine import Engine
from .formulas.syntax import unquoted
from .limits import MAX_ARRAY_CELLS, MAX_SPANNED_CELLS, MAX_TEXT
from .model import DefinedName, Value
from .parts.charts import is_linked, series_formulas
from .parts.formats import number_formats
from .parts.package import Package
from .parts.reading import read_model
from .parts.saving import plotted_ranges, saved
from .problems import Diagnosis, Problem
from .validation import objection
from .values import date_serial

_UNREFRESHED = {"pivotTable+xml": "pivot tables", "connections+xml": "queries and data connections"}
_LARGEST_OUTPUT = 100_000


class Workbook:
    """Reading anything from it calculates first if need be, so no value is ever stale.

    A `name` is a defined name, or an address such as Inputs!B4 or 'My inputs'!B4:C9. With `saved_links`, a formula
    that reads another workbook takes the values that were last saved from it; without, it is a problem.
    """

    def __init__(self, content: bytes, name: str, *, saved_links: bool = False) -> None:
        self.name, self.sha256 = name, hashlib.sha256(content).hexdigest()
        self._package = Package(unpack_workbook(content, name), name)
        with without_collecting():
            self._model = read_model(self._package)
            self._engine = Engine(self._model, name, saved_links)
        self._targets: dict[str, tuple[str, Area] | None] = {}
        self._changed: set[Place] = set()
        self._is_fresh = False
        self._diagnosis: Diagnosis | None = None

    @classmethod
    def open(cls, path: str | Path, *, saved_links: bool = False) -> Self:
        return cls(read_file(Path(path)), str(path), saved_links=saved_links)

    @classmethod
    def from_bytes(cls, content: bytes, name: str = "The workbook", *, saved_links: bool = False) -> Self:
        """`name` is the file's, for messages."""
        return cls(content, name, saved_links=saved_links)

    def _spelt_out(self, name: str) -> str:
        """The name as a formula needs it. Users may leave out quotes, and the sheet of a name that one sheet has."""
        sheet, _, rest = name.strip().rpartition("!")
        if sheet.casefold() in self._model.sheets:
            return sheet_prefix(sheet) + rest
        if not sheet and not self._model.find_name(rest, ""):
            local = [_qualified(defined) for (_, key), defined in self._model.names.items() if key == rest.casefold()]
            if len(local) > 1:
                raise InputError(f'Several sheets have a name "{rest}"; use {listed(local)}.')
            return local[0] if local else rest
        return name.strip()

    def __contains__(self, name: str) -> bool:
        if name not in self._targets:
            text = self._spelt_out(name)
            found = plotted_ranges(self._engine, text)
            sheet, _, last = text.rpartition("!")
            if len(found) == 1 and found[0][0].casefold() in self._model.sheets:
                self._targets[name] = found[0]
            elif self._model.find_name(last, unquoted(sheet)):
                self._targets[name] = None
        return name in self._targets

    def _target(self, name: str) -> tuple[str, Area] | None:
        """The one range of this workbook that `name` stands for; None for a defined name that is anything else."""
        if name not in self:
            raise self._unknown(name)
        return self._targets[name]

    def _unknown(self, name: str) -> NotFoundError:
        sheet, _, last = name.rpartition("!")
        sheets = [sheet.name for sheet in self._model.sheets.values()]
        if sheet and unquoted(sheet).casefold() not in self._model.sheets:
            return NotFoundError(f'{self.name} has no sheet "{sheet}"; it has {listed(sheets, "and")}.')
        close = get_close_matches(last.lower(), self._names)
        if sheets and not sheet and parse_area(name):
            close = [sheet_prefix(sheets[0]) + name]
        hint = f"did you mean {listed(close)}?" if close else "give a defined name, or an address such as Sheet1!B4."
        return NotFoundError(f'{self.name} has no name "{name}"; {hint}')

    def cells(self, name: str) -> list[Place]:
        """The cells behind a name, row by row; none for a name that stands for a formula or a constant."""
        target = self._sized_target(name)
        return [Place(target[0], *position) for position in target[1].positions()] if target else []

    def _sized_target(self, name: str) -> tuple[str, Area] | None:
        target = self._target(name)
        if target and target[1].size > MAX_ARRAY_CELLS:
            raise DomainError(f"{name} has {target[1].size:,} cells; the limit is {MAX_ARRAY_CELLS:,}.")
        return target

    def input_cells(self, name: str) -> list[Place]:
        """As `cells`, for a name that can be set."""
        places = self.cells(name)
        if not places:
            raise InputError(f"{name} does not refer to a cell, so it cannot be set; put its value in a cell.")
        for place in filter(self._engine.is_calculated, places):
            raise InputError(
                f"{name} cannot be set, because {place} holds a formula; set that formula's inputs instead."
            )
        sheet, last = self._engine.scope.sheet(places[0].sheet), places[-1]
        if max(sheet.last_row, last.row) * max(sheet.last_column, last.column) > MAX_SPANNED_CELLS:
            raise DomainError(f"With {name} the sheet would span over {MAX_SPANNED_CELLS:,} cells, the limit.")
        return places

    def set(self, name: str, value: Any) -> None:
        """Put a value in a cell, or rows or a flat list in a range. None clears a cell, and text is never a formula."""
        places = self.input_cells(name)
        value = value.tolist() if hasattr(value, "tolist") else value
        rows = value if isinstance(value, (list, tuple)) else [value]
        rows = [row if isinstance(row, (list, tuple)) else [row] for row in rows]
        height, width = places[-1].row - places[0].row + 1, places[-1].column - places[0].column + 1
        cells = [self._cell(cell, name) for row in rows for cell in row]
        is_flat = len(rows) in (1, len(cells))
        if len(cells) != len(places) or not (is_flat or all(len(row) == width for row in rows)):
            raise InputError(f"{name} has {height:,} × {width:,} cells; give it as many values, row by row.")
        for place, cell in zip(places, cells, strict=True):
            if type(held := self.constant(place)) is not type(cell) or held != cell:
                self._engine.set_constant(place, cell)
                self._changed.add(place)
                self._is_fresh, self._diagnosis = False, None

    def _cell(self, value: Any, name: str) -> Value:
        value = value.item() if hasattr(value, "item") else value
        if isinstance(value, datetime.date):
            return date_serial(value, self._model.date1904)
        if isinstance(value, str) and len(value) > MAX_TEXT:
            raise DomainError(f"The text for {name} has {len(value):,} characters; the limit is {MAX_TEXT:,}.")
        if isinstance(value, str) and value != value.encode(errors="replace").decode():
            raise InputError(f"The text for {name} holds bytes that are not characters; check its encoding.")
        if value is None or isinstance(value, (bool, str, CellError)):
            return value
        if isinstance(value, numbers.Real) and math.isfinite(value):
            return float(value)
        raise InputError(f"{name} cannot be set to {value!r}; give a number, a date, text, True, False or None.")

    def constant(self, place: Place) -> Value:
        """What an input cell holds. Unlike `value`, this needs no calculation."""
        return self._engine.scope.sheet(place.sheet).constants.get(place[1:])

    def objection(self, place: Place, replaced: Value = None) -> str | None:
        """Why what an input now holds cannot be meant: its Data Validation refuses it, or it is text for a number."""
        self.calculate()
        return objection(self._engine, place, replaced)

    def calculate(self) -> None:
        """Calculate what has changed since the last time: at first, every formula."""
        if not self._is_fresh:
            self._engine.calculate()
            self._is_fresh = True

    def get(self, name: str) -> Any:
        """One cell's value, or a range's rows. Numbers and dates are floats, a blank is None, an error a CellError."""
        target = self._sized_target(name)
        self.calculate()
        rows = self._engine.values(*target) if target else self._engine.evaluate(self._spelt_out(name))
        if rows is None:
            raise InputError(f"{name} refers to something that only Excel can calculate.")
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def value(self, sheet: str, row: int, column: int) -> Value:
        """A cell's value. Rows and columns count from 1."""
        if sheet.casefold() not in self._model.sheets:
            raise self._unknown(f"{sheet}!A1")
        if not (1 <= row <= LAST_ROW and 1 <= column <= LAST_COLUMN):
            raise InputError(f"There is no cell in row {row}, column {column}; both count from 1.")
        self.calculate()
        return self._engine.value(self._engine.scope.sheet(sheet).name, row, column)

    @cached_property
    def _names(self) -> list[str]:
        names = self._model.names.values()
        return [_qualified(each) for each in names if not (each.hidden or each.name.lower().startswith("_xl"))]

    @cached_property
    def _named_ranges(self) -> dict[str, tuple[str, Area]]:
        targets = {name: self._target(name) for name in self._names if name in self}
        ranges = {name: target for name, target in targets.items() if target and target[1].size <= _LARGEST_OUTPUT}
        order = [sheet.name for sheet in self._model.sheets.values()]
        return dict(sorted(ranges.items(), key=lambda item: (order.index(item[1][0]), item[1][1])))

    @property
    def outputs(self) -> list[str]:
        """The defined names of ranges that hold a formula, in the order of the sheets and rows."""
        self.calculate()
        return [name for name in self._named_ranges if any(map(self._engine.is_calculated, self.cells(name)))]

    @property
    def inputs(self) -> list[str]:
        """The defined names of ranges that hold none."""
        outputs = set(self.outputs)
        return [name for name in self._named_ranges if name not in outputs]

    @property
    def formula_count(self) -> int:
        return len(self._engine.places)

    @property
    def cell_count(self) -> int:
        constants = sum(len(sheet.constants) for sheet in self._model.sheets.values())
        return constants + self.formula_count + len(self._engine.arrays.anchors)

    def number_formats(self, places: list[Place]) -> list[str]:
        """Each cell's format, such as 0.0% or General."""
        return number_formats(self._package, self._model, places)

    @cached_property
    def _series(self) -> list[str]:
        return list(dict.fromkeys(series_formulas(self._package)))

    @cached_property
    def _plotted(self) -> list[tuple[str, Area]]:
        return [found for formula in self._series for found in plotted_ranges(self._engine, formula)]

    @cached_property
    def _named_cells(self) -> frozenset[Place]:
        return frozenset(Place(sheet, *area[:2]) for sheet, area in self._named_ranges.values() if area.size == 1)

    def _diagnosed(self) -> Diagnosis:
        self.calculate()
        if self._diagnosis is None:
            self._diagnosis = Diagnosis(self._engine, self._plotted, self._named_cells)
        return self._diagnosis

    @property
    def problems(self) -> list[Problem]:
        """The first cause of each error, and every formula that calc cannot calculate."""
        return list(self._diagnosed().problems)

    @cached_property
    def _unrefreshed(self) -> list[str]:
        kinds = [kind for ending, kind in _UNREFRESHED.items() if self._package.parts_of_type(ending)]
        kinds += ["charts of other workbooks"] * any(map(is_linked, self._series))
        return [f"The workbook's {kind} are not refreshed; they hold what Excel last saved." for kind in kinds]

    @property
    def warnings(self) -> list[str]:
        """What whoever signs the figures off should know, although they stand."""
        files = sorted(self._engine.scope.files_used)
        links = [
            f"The values from {file} are those last saved with the link, and may be out of date." for file in files
        ]
        return [*links, *self._unrefreshed, *self._diagnosed().warnings]

    def to_bytes(self, *, strip_prefixes: bool = False) -> bytes:
        """The original file with fresh values and chart caches; if asked, with our functions under plain names."""
        return saved(self._package, self._engine, self._changed, self._diagnosed().needs_excel, strip_prefixes)


@contextlib.contextmanager
def without_collecting() -> Iterator[None]:
    """Loading makes millions of objects and no garbage, so the collector would only slow it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _qualified(defined: DefinedName) -> str:
    return (sheet_prefix(defined.sheet) if defined.sheet else "") + defined.name
