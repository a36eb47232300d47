"""The Python functions that translated formulas call, and the notes that they leave on cells."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import partial
from typing import Any

from ...inputs.cells import ERROR_BY_TEXT
from ...sheet import CellError, all_functions
from . import overrides
from .addresses import LAST_COLUMN, Area, Place, Position, in_a1_style, sheet_prefix
from .elementwise import apply_to_each
from .formulas.scope import Scope
from .formulas.terms import Unsupported
from .overrides.criteria import matching
from .overrides.declaring import Declined
from .values import filled_part, from_engine, rows_of, to_engine


class NoteKind(Enum):
    FAILED = "an error that Excel would give too"
    UNSUPPORTED = "something that Excel could calculate and calc cannot"
    WARNING = "a result that stands"
    GAP = "NA(), written on purpose"


@dataclass(frozen=True, slots=True)
class Note:
    kind: NoteKind
    error: CellError | None = None
    message: str = ""

    @property
    def is_unsupported(self) -> bool:
        return self.kind is NoteKind.UNSUPPORTED


_AS_THEY_COME = frozenset([float, str, bool, type(None)])
_GAP = Note(NoteKind.GAP, CellError.NA)


class Callbacks:
    """Cells are known by their formula's number, and each call within a formula by a number of its own."""

    def __init__(self, scope: Scope, place_of: Callable[[int], Place], areas: Mapping[Place, Area]) -> None:
        self.notes: dict[int, dict[float, Note]] = {}
        self.arrays: dict[int, list[list[Any]]] = {}
        self.shapes: dict[int, tuple[int, int]] = {}
        self.matches: dict[int, dict[float, list[Position]]] = {}
        self.reached: dict[int, dict[float, tuple[str, Area]]] = {}  # by INDIRECT
        self.tables: dict[int, list[list[Any]] | CellError | str] = {}  # a data table's results, or why it has none
        self.lacks: dict[int, str] = {}  # of each cell that was ever unsupported, whatever it is now
        self.trials: dict[int, Any] = {}  # what a data table puts in place of a formula
        self._declined: str | None = None
        self.interruption: BaseException | None = None
        self._scope, self._place_of, self._areas = scope, place_of, areas

    def register(self, engine: Any) -> None:
        own: dict[str, Callable[..., Any]] = {
            "ADDRESS": self._address_or_nowhere,
            "BLOCKED": lambda _: CellError.SPILL,
            "CALL": self._call,
            "EACH": apply_to_each,
            "FILLED": filled_part,
            "GAP": self._gap,
            "INVALID": partial(self._fail, NoteKind.FAILED),
            "KEEP": self._keep,
            "MATCHES": self._match,
            "OMITTED": lambda: None,
            "PICK": self._pick,
            "START": self._start,
            "TABLE": self._table,
            "TRIAL": lambda cell: self.trials[int(cell)],
            "UNLESS_DECLINED": self._unless_declined,
            "UNSUPPORTED": partial(self._fail, NoteKind.UNSUPPORTED),
        }
        for name, function in (overrides.FUNCTIONS | own).items():
            engine.register_function(f"XLSOLV_{name}", self._bridged(function))

    def _bridged(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def callback(*args: Any) -> Any:
            if self.interruption:
                return None
            try:
                result = function(*[arg if type(arg) in _AS_THEY_COME else from_engine(arg) for arg in args])
                kind = type(result)
                is_plain = kind is str or kind is bool or (kind is float and result - result == 0)
                return result if is_plain else to_engine(result)
            except Declined as reason:
                self._declined = str(reason)
                return to_engine(CellError.NAME)
            except BaseException as error:  # the engine would turn even Ctrl+C into #VALUE! and carry on
                self.interruption = error
                return None

        return callback

    @contextlib.contextmanager
    def noting_interruptions(self) -> Iterator[None]:
        """Ctrl+C can strike a callback before its first line, and the engine would make that a #VALUE!."""

        def interrupt(*_: object) -> None:
            self.interruption = KeyboardInterrupt()
            raise self.interruption

        is_ours = threading.current_thread() is threading.main_thread()
        if not (is_ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
            yield
            return
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _note(self, cell: float, site: float, note: Note) -> None:
        self.notes.setdefault(int(cell), {})[site] = note
        if note.is_unsupported:
            self.lacks[int(cell)] = note.message

    def _start(self, cell: float) -> bool:
        """A branch that is no longer taken must leave no note behind."""
        self.notes.pop(int(cell), None)
        return True

    def _call(self, cell: float, site: float, name: str, *values: Any) -> Any:
        # Whole rows that IF or INDEX chose are recognised only here, by their size.
        args = [filled_part(v, False, True) if type(v) is list and len(v[0]) == LAST_COLUMN else v for v in values]
        outcome = all_functions()[name].evaluate(args, date1904=self._scope.model.date1904)
        if outcome.reason and isinstance(outcome.value, CellError):
            self._note(cell, site, Note(NoteKind.FAILED, outcome.value, f"{name}: {outcome.reason}"))
        elif outcome.warnings:
            self._note(cell, site, Note(NoteKind.WARNING, None, f"{name}: {outcome.explanation}"))
        elif cell in self.notes:
            self.notes[int(cell)].pop(site, None)
        return outcome.value

    def _unless_declined(self, cell: float, site: float, result: Any) -> Any:
        """It encloses a call that may be declined, and so runs straight after it."""
        reason, self._declined = self._declined, None
        self.notes.get(int(cell), {}).pop(site, None)
        return self._fail(NoteKind.UNSUPPORTED, cell, site, CellError.NAME.value, reason) if reason else result

    def _match(self, cell: float, site: float, *conditions: Any) -> bool:
        self.matches.setdefault(int(cell), {})[site] = matching(conditions)
        return True

    def _table(self, cell: float, site: float) -> Any:
        self.notes.pop(int(cell), None)
        results = self.tables.get(int(cell), CellError.NAME)
        if isinstance(results, str):
            return self._fail(NoteKind.UNSUPPORTED, cell, site, CellError.NAME.value, results)
        return results

    def _gap(self, cell: float, site: float) -> CellError:
        self._note(cell, site, _GAP)
        return CellError.NA

    def _fail(self, kind: NoteKind, cell: float, site: float, error: str, reason: str) -> CellError:
        self._note(cell, site, Note(kind, ERROR_BY_TEXT[error], reason))
        return ERROR_BY_TEXT[error]

    def _address_or_nowhere(self, *args: Any) -> Any:
        """The engine's INDIRECT makes #VALUE! of any error, and #REF! of text that is not an address."""
        address = self._address(*args)
        return "?" if address is CellError.REF else address

    def _address(self, cell: float, site: float, text: Any, is_a1: Any) -> Any:
        """What INDIRECT is given, as a plain address: the engine knows neither names nor the R1C1 style."""
        self.notes.get(int(cell), {}).pop(site, None)
        if not isinstance(text, str):
            return text if isinstance(text, CellError) else CellError.REF
        place = self._place_of(int(cell))
        try:
            if "[" in text.rpartition("!")[0]:
                raise Unsupported("It reads another workbook through INDIRECT, which only Excel can do.")
            found = self._scope.locate(text if is_a1 else in_a1_style(text, place), place)
        except Unsupported as failure:
            kind = NoteKind.UNSUPPORTED if "[" in text or failure.error is CellError.NUM else NoteKind.FAILED
            return self._fail(kind, cell, site, CellError.REF.value, str(failure))
        if not found or len(found) > 1:
            return self._fail(NoteKind.FAILED, cell, site, CellError.REF.value, f'INDIRECT finds no range "{text}".')
        self.reached.setdefault(int(cell), {})[site] = found[0]
        return sheet_prefix(found[0][0]) + found[0][1].absolute

    def _keep(self, cell: float, result: Any) -> Any:
        """An array formula's first cell stores the result, and its other cells pick theirs from it.

        The engine's own spills stop at 10,000 cells, and fail when over five arrays depend on one another.
        """
        rows, area = rows_of(result), self._areas.get(self._place_of(int(cell)))
        self.shapes[int(cell)] = len(rows), len(rows[0])
        self.arrays[int(cell)] = [row[: area.width] for row in rows[: area.height]] if area else rows
        return rows[0][0]

    def _pick(self, first: Any, cell: float, row: float, column: float) -> Any:
        rows = self.arrays.get(int(cell))
        if rows is None or (type(first) is CellError and first is not rows[0][0]):
            return first  # the first cell is in a circle, and was not calculated
        try:
            return rows[int(row) if len(rows) > 1 else 0][int(column) if len(rows[0]) > 1 else 0]
        except IndexError:
            return CellError.NA
