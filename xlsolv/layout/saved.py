"""The inputs of an edited or older workbook, for `xlsolv new --data`. What no new input takes is left over."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from ..hosts.headless import Workbook
from ..inputs.words import is_total
from ..sheet import CellError
from .old_cells import OldCell, read_old_cells
from .refs import Ref

WARNINGS_NAME = "build_warnings"

_COLOUR_KEY = ("About", "Input")
_DELETED = object()
_FIRST_ROW = 4
_SOURCE = "Source: "
_SOURCE_COLUMN = 3


class Saved:
    """Each method takes an input's defined name. A table includes the rows that were inserted or typed next to it."""

    def __init__(self, path: Path, shipped: Mapping[str, Sequence[Any]]) -> None:
        """`shipped` has the values of each input of the template as it ships, row by row."""
        self.path, self._shipped = path, shipped
        old = self._old = read_old_cells(path)
        self._sheets = old.sheets
        self._names = {name: ref for name, ref in old.names.items() if ref.sheet in old.sheets}
        self._taken: set[tuple[str, int, int]] = set()
        self._formulas: dict[str, str] = {}
        self._table_rows: dict[tuple[str, int, int], list[int]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    @cached_property
    def workbook(self) -> Workbook:
        return Workbook.open(self.path, saved_links=True)

    @property
    def title(self) -> str:
        return str(self._at("About", 0, 0) or "")

    def value(self, name: str) -> Any:
        """The first cell; None if it is blank, or there is no such name."""
        ref = self._names.get(name)
        return ref and self._at(ref.sheet, ref.top, ref.left)

    def height(self, name: str) -> int:
        """The rows down to the last that is in use."""
        return len(self._rows(name))

    def rows(self, name: str) -> list[list[Any]]:
        columns = self._columns(name)
        return [[self._at(self._names[name].sheet, i, j) for j in columns] for i in self._rows(name)]

    def column(self, name: str) -> list[Any]:
        return [row[0] for row in self.rows(name)]

    def labels(self, name: str) -> list[Any]:
        """Column A of the rows. These cells then count as carried over."""
        return [self._take_label(self._names[name].sheet, i, 0) for i in self._rows(name)]

    def beside(self, name: str, heading: str) -> list[Any]:
        """Another column of the same table, by its heading. These cells then count as carried over."""
        sheet, header = self._names[name].sheet, self._rows_top(name) - 1
        columns = [j for (i, j), cell in self._sheets[sheet].items() if i == header and cell.value == heading]
        return [self._take_label(sheet, i, columns[0]) if columns else None for i in self._rows(name)]

    def headings(self, name: str) -> list[Any]:
        """The headings of the columns. These cells then count as carried over."""
        return [self._take_label(self._names[name].sheet, self._rows_top(name) - 1, j) for j in self._columns(name)]

    def source(self, name: str) -> str:
        """What the workbook gives as the source of a table or of a single input; failing that, its own file name."""
        if name not in self:
            return self.path.name
        ref, lines = self._names[name], list[str]()
        above = self._rows_top(name) - 3  # past the header and the row of units
        while isinstance(line := self._at(ref.sheet, above - len(lines), 0), str) and len(ref) > 1:
            lines.insert(0, line)
            if line.startswith(_SOURCE):
                return " ".join(lines).removeprefix(_SOURCE)
        beside = self._at(ref.sheet, ref.top, _SOURCE_COLUMN) if len(ref) == 1 else None
        return beside if isinstance(beside, str) else self.path.name

    def is_example(self, name: str) -> bool:
        """Whether the input holds just what the template ships with."""
        held = [value for row in self.rows(name) for value in row]
        return name in self._shipped and _without_trailing_blanks(held) == _without_trailing_blanks(self._shipped[name])

    def take_value(self, name: str) -> Any:
        """For the kit: the value of a single input."""
        ref = self._names[name]
        return self._take_input(ref.sheet, ref.top, ref.left)

    def take_block(
        self, name: str, labels: Sequence[Any], headings: Sequence[Any], is_mirrored: bool = False
    ) -> list[Any]:
        """For the kit: the values of a new block with these labels (None for none) and headings, row by row."""
        sheet, rows, columns = self._names[name].sheet, self._rows(name), self._columns(name)
        header = self._rows_top(name) - 1
        rows_found = _matched(labels, rows, [self._label(sheet, i, 0) for i in rows])
        columns_found = _matched(headings, columns, [self._label(sheet, header, j) for j in columns])
        values = []
        for i, row in enumerate(rows_found):
            for j, column in enumerate(columns_found):
                is_typed = j < i or not is_mirrored
                read = self._take_input if is_typed else self._at
                values.append(None if row is None or column is None else read(sheet, row, column))
        if is_mirrored:
            for i, row in enumerate(rows_found):
                for j, column in enumerate(columns_found[i:], i):
                    lower = 1 if i == j else values[j * len(labels) + i]
                    if row is not None and column is not None and values[i * len(labels) + j] == lower:
                        self._taken.add((sheet, row, column))
                    values[i * len(labels) + j] = lower
        return values

    def earlier_warnings(self) -> list[str]:
        """Those that were given when the workbook was built from a file."""
        ref = self._names.get(WARNINGS_NAME)
        lines = [self._at(ref.sheet, *place) for place in ref.cells()] if ref else []
        return [" ".join(map(str, paragraph)) for is_text, paragraph in groupby(lines, bool) if is_text]

    def losses(self) -> Iterator[str]:
        """A warning for each thing that the new workbook cannot hold, once the inputs have been taken."""
        name = self.path.name
        for sheet, cells in self._sheets.items():
            if cells and not self._is_kits(sheet):
                yield f'The sheet "{sheet}" of {name} is not part of the template; copy it over if you need it.'
        if self._old.has_comments:
            yield f"The comments on the cells of {name} are not carried over."
        for deleted in (each for each in self._old.deleted_names if each in self._shipped):
            yield f'The cells of "{deleted}" were deleted in {name}; check what this input holds now.'
        if self._formulas:
            place, formula = next(iter(self._formulas.items()))
            cells_held = "An input cell" if len(self._formulas) == 1 else f"{len(self._formulas):,} input cells"
            yield f"{cells_held} of {name} held a formula, such as {formula} in {place}. Only the values are kept."

    def left_over(self) -> Iterator[tuple[str, Any]]:
        """Each entry of the user's that has not been taken: its place, and its value or its formula."""
        for sheet in filter(self._is_kits, self._sheets):
            for (row, column), cell in sorted(self._sheets[sheet].items()):
                if (sheet, cell.value) == _COLOUR_KEY:
                    continue
                if (sheet, row, column) not in self._taken and cell.is_users:
                    label = self._sheets[sheet].get((row, 0)) if column else None
                    place = _place(sheet, row, column)
                    has_label = label is not None and isinstance(label.value, str)
                    yield f"{place}, {label.value}" if label and has_label else place, cell.formula or cell.value

    def _is_kits(self, sheet: str) -> bool:
        top = [self._sheets[sheet].get((row, 0)) for row in range(_FIRST_ROW + 2)]
        has_inputs = any(ref.sheet == sheet and name in self._shipped for name, ref in self._names.items())
        return has_inputs or any(cell and "checks_summary" in cell.formula for cell in top)

    def _at(self, sheet: str, row: int, column: int, links: int = 3) -> Any:
        cell = self._sheets.get(sheet, {}).get((row, column))
        if cell is None or not cell.formula:
            return cell and cell.value
        if (link := cell.link(sheet)) and links and not cell.is_users:
            return self._at(link.sheet, link.top, link.left, links - 1)
        value = self._calculated(sheet, row, column) if cell.is_users else None
        return None if value == "" else value

    def _label(self, sheet: str, row: int, column: int) -> Any:
        cell = self._sheets[sheet].get((row, column))
        return _DELETED if cell and "#REF!" in cell.formula else self._at(sheet, row, column)

    def _calculated(self, sheet: str, row: int, column: int) -> Any:
        value = self.workbook.value(sheet, row + 1, column + 1)
        return None if isinstance(value, CellError) else value

    def _take_label(self, sheet: str, row: int, column: int) -> Any:
        if (value := self._at(sheet, row, column)) is not None:
            self._taken.add((sheet, row, column))
        return value

    def _take_input(self, sheet: str, row: int, column: int) -> Any:
        """A formula that gives an error is left over."""
        cell = self._sheets[sheet].get((row, column))
        if cell is None or not cell.formula or (cell.link(sheet) and not cell.is_users):
            return self._take_label(sheet, row, column)
        if (value := self._calculated(sheet, row, column)) is not None:
            self._taken.add((sheet, row, column))
            self._formulas[_place(sheet, row, column)] = cell.formula
        return None if value == "" else value

    def _rows_top(self, name: str) -> int:
        rows = self._rows(name)
        return rows[0] if rows else self._names[name].top

    def _rows(self, name: str) -> list[int]:
        if name not in self:
            return []
        ref = self._names[name]
        key = (ref.sheet, ref.top, ref.height)
        if key not in self._table_rows:
            self._table_rows[key] = self._rows_in_use(ref)
        return self._table_rows[key]

    def _rows_in_use(self, ref: Ref) -> list[int]:
        cells, on_sheet = self._sheets[ref.sheet], [each for each in self._names.values() if each.sheet == ref.sheet]
        right = max(each.left + each.width for each in on_sheet if (each.top, each.height) == (ref.top, ref.height))
        named_rows = {row for each in on_sheet for row in (each.top, each.top + each.height - 1)}

        def held(row: int) -> list[OldCell]:
            return [cells[row, column] for column in range(right) if (row, column) in cells]

        def is_added(row: int) -> bool:
            # A total is not data, whether its label says so or it adds up a range.
            is_sum = any(is_total(cell.value) or ":" in cell.formula for cell in held(row) if cell.is_users)
            is_sum |= is_total(self._at(ref.sheet, row, 0))
            has_figure = any(cell.is_users and not isinstance(cell.value, str) for cell in held(row))
            return has_figure and not is_sum and row not in named_rows

        top, end = ref.top, ref.top + ref.height
        while is_added(top - 1):
            top -= 1
        while is_added(end):
            end += 1
        while end > top and not any(cell.is_users for cell in held(end - 1)):
            if isinstance(self._at(ref.sheet, end - 1, 0), str):
                break
            end -= 1
        return list(range(top, end))

    def _columns(self, name: str) -> list[int]:
        if name not in self:
            return []
        ref, rows = self._names[name], self._rows(name)
        cells, header = self._sheets[ref.sheet], self._rows_top(name) - 1
        named = {each.left for each in self._names.values() if replace(each, left=ref.left, width=ref.width) == ref}

        def is_added(column: int) -> bool:
            figures = (cells[row, column] for row in rows if (row, column) in cells)
            has_figure = any(cell.is_users and not isinstance(cell.value, str) for cell in figures)
            return has_figure and column not in named and (header, column) in cells

        end = ref.left + ref.width
        while ref.width > 1 and is_added(end) and not is_total(self._at(ref.sheet, header, end)):
            end += 1
        return list(range(ref.left, end))


def _matched(wanted: Sequence[Any], places: list[int], labels: list[Any]) -> list[int | None]:
    """The old row or column for each new one. Where nothing was added or removed, a label may have been reworded."""
    if all(label is None for label in wanted):
        return [places[k] if k < len(places) else None for k in range(len(wanted))]
    free: defaultdict[Any, list[int]] = defaultdict(list)
    for label, place in zip(labels, places, strict=True):
        free[label].append(place)
    found = [free[label].pop(0) if free[label] else None for label in wanted]
    if len(wanted) != len(places):
        return found
    reworded = {place for label, left in free.items() if label is not _DELETED for place in left}
    return [own if new is None and own in reworded else new for new, own in zip(found, places, strict=True)]


def _place(sheet: str, row: int, column: int) -> str:
    return f"{sheet}!{xl_rowcol_to_cell(row, column)}"


def _without_trailing_blanks(values: Sequence[Any]) -> list[Any]:
    end = max((k + 1 for k, value in enumerate(values) if value is not None), default=0)
    return list(values[:end])
