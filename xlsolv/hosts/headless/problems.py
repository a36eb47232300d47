"""Which cells are the first causes of a workbook's errors, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...sheet import CellError
from .addresses import Area, Place
from .callbacks import Note, NoteKind
from .cell_index import CellIndex
from .engine import Engine
from .formulas.prefixes import as_displayed
from .model import Kind
from .values import from_engine

_USUAL_CAUSES = {
    CellError.DIV0: "divides by zero or by an empty cell",
    CellError.VALUE: "has text where a number is expected, or ranges of different sizes",
    CellError.REF: "refers to a cell that does not exist",
    CellError.NAME: "has a name that is not known",
    CellError.NUM: "has a number that is out of range, or a result that is",
    CellError.NA: "looks for a value that is not found",
    CellError.NULL: "has ranges that do not intersect",
    CellError.SPILL: "reads an array that could not spill",
    CellError.CALC: "gives an empty array",
}
# The engine's own kinds of error, which are none of Excel's.
_BEYOND_THE_ENGINE = {
    "Error": "is too long or too deep for calc; split it over several cells",
    "NImpl": "uses a function in a way that only Excel can calculate",
}
_ROLLING_ARRAY = (
    " calc takes the array formula in {} as a whole. If each of its cells needs only earlier ones,"
    " replace it with an ordinary formula in each cell, or calculate the workbook in Excel."
)
_ONE = Area(1, 1, 1, 1)
_SHOWN_LENGTH = 80
_SHOWN_OF_A_CIRCLE = 6


@dataclass(frozen=True)
class Problem:
    """A first cause: `cell` is like Results!B4, and `error` like #DIV/0!."""

    cell: str
    error: str
    reason: str

    def __str__(self) -> str:
        return f"{self.cell}: {self.error} {self.reason}"


class Diagnosis:
    """Of one calculation. `plotted` are the ranges that charts show, and `named` the cells with a name of their own.

    The #N/A of NA() is a gap: meant, and no problem, unless it reaches a named cell or one that feeds no chart.
    """

    def __init__(self, engine: Engine, plotted: list[tuple[str, Area]], named: frozenset[Place]) -> None:
        self._engine, self._plotted, self._named = engine, plotted, named
        self._notes, described = engine.notes(), engine.errors()
        self._kinds = {place: error["kind"] for place, error in described.items()}
        self._errors: dict[Place, CellError] = {place: from_engine(error) for place, error in described.items()}
        for sheet in engine.model.sheets.values() if described else ():
            typed = {Place(sheet.name, *at): cell for at, cell in sheet.constants.items() if type(cell) is CellError}
            self._errors.update(typed)
        self._gaps = set(filter(self._is_gap, self._errors))
        self._indexes = {
            error: CellIndex(place for place, own in self._errors.items() if own is error and place not in self._gaps)
            for error in set(self._errors.values())
        }
        self._gap_index = CellIndex(self._gaps)

    def _origin(self, place: Place) -> Place:
        return self._engine.arrays.anchors.get(place, place)

    def _notes_on(self, place: Place, kind: NoteKind) -> list[Note]:
        return [note for note in self._notes.get(self._origin(place), ()) if note.kind is kind]

    def _is_gap(self, place: Place) -> bool:
        if self._errors[place] is not CellError.NA:
            return False
        has_failed = any(note.error is CellError.NA for note in self._notes_on(place, NoteKind.FAILED))
        return place not in self._kinds or (bool(self._notes_on(place, NoteKind.GAP)) and not has_failed)

    def _causes(self, place: Place) -> Iterator[Place]:
        """The cells that it reads and that have the same error; gaps last."""
        if place in self._kinds and place not in self._gaps and place not in self._engine.arrays.blocked:
            inputs = self._engine.inputs(self._origin(place))
            yield from self._indexes[self._errors[place]].within(inputs)
            if self._errors[place] is CellError.NA:
                yield from self._gap_index.within(inputs)

    @cached_property
    def problems(self) -> list[Problem]:
        found: dict[Place, tuple[Place, str, str]] = {}
        for place in self._notes:
            for note in self._notes_on(place, NoteKind.UNSUPPORTED)[:1]:
                found[place] = place, str(note.error), note.message
        for place, reason in self._first_causes():
            found.setdefault(self._origin(place), (place, str(self._errors[place]), reason))
        order = {sheet.name: position for position, sheet in enumerate(self._engine.model.sheets.values())}
        ordered = sorted(found.values(), key=lambda problem: (order[problem[0].sheet], *problem[0][1:]))
        return [Problem(str(place), error, reason) for place, error, reason in ordered]

    def _first_causes(self) -> Iterator[tuple[Place, str]]:
        """From each cell in error, walk back along its causes to one that has none, or round a circle."""
        comes_from_gap: dict[Place, bool] = {}
        for start in self._kinds:
            path: dict[Place, Place | None] = {}
            place: Place | None = start
            while place and place not in comes_from_gap and place not in path:
                path[place] = next(self._causes(place), None)
                place = path[place]
            if not path:
                continue
            last = next(reversed(path))
            is_from_gap = last in self._gaps if place is None else comes_from_gap.get(place, False)
            comes_from_gap.update(dict.fromkeys(path, is_from_gap))
            if is_from_gap:
                yield from self._stray_gaps(path)
            elif place is None:
                yield last, self._reason(last)
            elif place in path:
                yield self._circle(list(path)[list(path).index(place) :])

    def _stray_gaps(self, path: dict[Place, Place | None]) -> Iterator[tuple[Place, str]]:
        for place, cause in path.items():
            if cause is None and place in self._named and place in self._kinds:
                yield place, f"{self._formula(place)} gives NA(), so this result is missing."
            elif cause and not self._is_meant(place) and self._is_meant(cause):
                yield place, f"{self._formula(place)} reads {cause}, which is #N/A."

    def _is_meant(self, place: Place) -> bool:
        return place in self._gaps or (place in self._charted and place not in self._named)

    @cached_property
    def _charted(self) -> set[Place]:
        """The cells whose #N/A reaches a chart."""
        waiting = list(self._indexes[CellError.NA].within(self._plotted))
        charted = set(waiting)
        while waiting:
            causes = set(self._causes(waiting.pop())) - charted
            charted |= causes
            waiting += causes
        return charted

    def _circle(self, cells: list[Place]) -> tuple[Place, str]:
        start = cells.index(min(cells))
        cells = cells[start:] + cells[:start]
        if all(self._kinds[self._origin(cell)] != "Circ" for cell in cells if self._origin(cell) in self._kinds):
            return cells[0], self._reason(cells[0])  # they name one another, but in branches that are not taken
        others = [*map(str, cells[1:_SHOWN_OF_A_CIRCLE]), *["..."] * (len(cells) > _SHOWN_OF_A_CIRCLE)]
        through = f" through {', '.join(others)}" if others else ""
        iterating = " Excel is set to iterate this workbook, but calc does not." * self._engine.model.iterates
        arrays = self._engine.arrays
        rolling = next((origin for origin in map(self._origin, cells) if arrays.areas.get(origin, _ONE).size > 1), None)
        advice = _ROLLING_ARRAY.format(arrays.areas[rolling]) if rolling else ""
        return cells[0], f"It is a circular reference: it depends on itself{through}.{iterating}{advice}"

    def _reason(self, place: Place) -> str:
        origin, error = self._origin(place), self._errors[place]
        if place not in self._kinds:
            return "This input is an error value; replace it."
        if place in self._engine.arrays.blocked:
            return self._engine.arrays.blocked[place]
        if self._kinds[place] == "Circ":
            return self._circle([place])[1]
        if self._kinds[place] in _BEYOND_THE_ENGINE:
            return f"{self._formula(place)} {_BEYOND_THE_ENGINE[self._kinds[place]]}."
        for note in self._notes_on(place, NoteKind.FAILED):
            if note.error is error:
                return note.message
        if self._engine.formula(origin).kind is Kind.DATA_TABLE:
            return "The formula of this data table is in error for the input value of this cell."
        if place != origin and error is CellError.NA:
            height, width = self._engine.result_shape(origin)
            if 1 < height <= place.row - origin.row or 1 < width <= place.column - origin.column:
                area = self._engine.arrays.areas[origin]
                return f"The array formula covers {area}, but its result has only {height:,} × {width:,} cells."
        return f"{self._formula(place)} {_USUAL_CAUSES[error]}."

    def _formula(self, place: Place) -> str:
        text = " ".join(as_displayed(self._engine.formula(self._origin(place)).text).split())
        return f"={text}" if len(text) <= _SHOWN_LENGTH else f"={text[: _SHOWN_LENGTH - 3]}..."

    @property
    def needs_excel(self) -> bool:
        """Whether a cell holds an error that Excel itself might not give."""
        is_circular = self._engine.model.iterates and "Circ" in self._kinds.values()
        is_unsupported = any(note.is_unsupported for notes in self._notes.values() for note in notes)
        return is_circular or is_unsupported or not _BEYOND_THE_ENGINE.keys().isdisjoint(self._kinds.values())

    @cached_property
    def warnings(self) -> list[str]:
        cells_by_message = dict(self._engine.caveats)
        for place, notes in sorted(self._notes.items()):
            for message in dict.fromkeys(filter(None, (self._warning(place, note) for note in notes))):
                cells_by_message.setdefault(message, []).append(place)
        return [
            f"{first}{f' and {len(others):,} more' if others else ''}: {message}"
            for message, (first, *others) in cells_by_message.items()
        ]

    def _warning(self, place: Place, note: Note) -> str | None:
        if note.kind is NoteKind.FAILED and (place not in self._errors or place in self._gaps):
            return f"The formula hides a {note.error} error. {note.message}"
        return note.message if note.kind is NoteKind.WARNING else None
