"""The sheet of a frozen copy that keeps each result, with the values that it was calculated from."""

from dataclasses import dataclass

from ..addresses import LAST_COLUMN, LAST_ROW, Area, Position, sheet_prefix
from ..model import Value
from .readings import CannotFreeze, Reading

UNCHANGED, CHANGED = "unchanged", "CHANGED"
_STATUS_COLUMN, _FIRST_VALUE_COLUMN = 2, 4
_MOST_READINGS = 250  # AND takes 255 arguments

# Programs differ in their last digits, so numbers are compared with a tolerance. Text is compared exactly.
_DIFFERENCES = (
    "SUM(IF(ISERROR({live}),1-ISERROR({kept}),IF(ISNUMBER({live})*ISNUMBER({kept}),"
    "--(ABS({live}-{kept})>1E-9*ABS({kept})+1E-12),IFERROR(1-EXACT({live},{kept}),1))))"
)


@dataclass(frozen=True)
class Live:
    """A formula of the store, as opposed to text."""

    text: str


class Store:
    """`cells` and `bold` are what the sheet shows. Each block of values has its name, its status and a note."""

    def __init__(self, name: str, introduction: list[str]) -> None:
        self.name = name
        self.cells: dict[Position, Value | Live] = {(1, 1): "Frozen copy", (2, 1): "Inputs of the frozen figures"}
        self.cells |= {(row, 1): line for row, line in enumerate(introduction, 4)}
        self._header = len(introduction) + 5
        headings = ("Cells", "Status", "What is kept", "Values")
        self.cells |= {(self._header, column): heading for column, heading in enumerate(headings, 1)}
        self.bold = {(1, 1), (2, 1), (2, _STATUS_COLUMN), *((self._header, j + 1) for j in range(len(headings)))}
        self._next_row = self._header + 1
        self._statuses: dict[tuple[str, str | None], int] = {}
        self.is_intact = self._holds(2)

    def frozen_formula(self, cells: str, formula: str, result: list[list[Value]], readings: list[Reading]) -> str:
        """Keep a result. The formula that replaces `formula` gives it while the readings stand, and else #N/A."""
        if len(readings) > _MOST_READINGS:
            raise CannotFreeze(f"reads over {_MOST_READINGS} separate ranges; split it over several cells")
        conditions = ",".join(self._holds(self._watch(reading)) for reading in readings) or "TRUE"
        block = self._keep(cells, f"The result of ={formula}", result)
        self._set_status(block.top, f"AND({conditions})")
        kept, holds = sheet_prefix(self.name) + block.absolute, self._holds(block.top)
        # The outer test runs over the whole block, so that a spilled array keeps its size when it turns to #N/A.
        return f'IF({kept}="",IF({holds},"",NA()),IF({holds},{kept},NA()))'

    def finish(self) -> None:
        statuses = Area(self._header + 1, _STATUS_COLUMN, self._next_row, _STATUS_COLUMN).absolute
        self._set_status(2, f'COUNTIF({statuses},"{CHANGED}")=0')

    def _watch(self, reading: Reading) -> int:
        key = reading.text, reading.whole
        if key not in self._statuses:
            kept = self._keep(reading.text, "The values that were read", reading.values)
            live = reading.text
            tests = [f"{_DIFFERENCES.format(live=live, kept=kept.absolute)}=0"]
            # A row inserted into the range, or a value typed below the used part of a whole column.
            tests += [f"ROWS({live})={kept.height}", f"COLUMNS({live})={kept.width}"]
            tests += [f"COUNTA({reading.whole})=COUNTA({live})"] if reading.whole else []
            self._set_status(kept.top, f"AND({','.join(tests)})")
            self._statuses[key] = kept.top
        return self._statuses[key]

    def _keep(self, cells: str, note: str, rows: list[list[Value]]) -> Area:
        top, left = self._next_row, _FIRST_VALUE_COLUMN
        block = Area(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
        if block.bottom >= LAST_ROW or block.right > LAST_COLUMN:
            raise CannotFreeze("reads more cells than one sheet can keep; refer to smaller ranges")
        self._next_row = block.bottom + 1
        self.cells |= {(top, 1): cells, (top, 3): note}
        values = (value for row in rows for value in row)
        self.cells |= {at: value for at, value in zip(block.positions(), values, strict=True) if value is not None}
        return block

    def _set_status(self, row: int, condition: str) -> None:
        self.cells[row, _STATUS_COLUMN] = Live(f'IF(IFERROR({condition},FALSE),"{UNCHANGED}","{CHANGED}")')

    def _holds(self, row: int) -> str:
        return f'{sheet_prefix(self.name)}{Area(row, _STATUS_COLUMN, row, _STATUS_COLUMN).absolute}="{UNCHANGED}"'
