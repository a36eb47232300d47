"""Reading the cells of a sheet's XML. What makes no sense raises ValueError or LookupError."""

import datetime
import math
import string
from collections.abc import Iterator

from ....inputs.cells import ERROR_BY_TEXT
from ....sheet import CellError
from ..addresses import LAST_COLUMN, LAST_ROW, Area, Place, Position, column_number, parse_area
from ..formulas.syntax import moved
from ..limits import MAX_CELLS, MAX_CHARACTERS, MAX_FORMULAS, refuse_above
from ..model import Formula, Kind, Sheet, Value
from ..values import date_serial
from .package import MAIN, Element, LongList, Package, is_true, unescaped
from .usual_form import Item, usual_items, without_entities

ROW, CELL, FORMULA, VALUE, INLINE = (MAIN + tag for tag in ("row", "c", "f", "v", "is"))


def numbered_pieces(rows: LongList) -> Iterator[tuple[Element, dict[int, Element]]]:
    """Each piece of a sheet, with its rows by number."""
    previous = 0
    for piece in rows.pieces():
        numbered = _numbered_rows(piece, previous)
        previous = max(numbered, default=previous)
        yield piece, numbered


def _numbered_rows(piece: Element, previous: int) -> dict[int, Element]:
    """A row or a cell that has no number follows the one before."""
    numbered = {}
    for element in piece.iterchildren(ROW):
        stated = element.get("r") or (len(element) and element[0].get("r", "").lstrip(string.ascii_uppercase))
        previous = _next_row(int(stated or previous + 1), previous)
        numbered[previous] = element
    return numbered


def _next_row(row: int, previous: int) -> int:
    if not previous < row <= LAST_ROW:
        raise ValueError(f"row {row} after row {previous}")
    return row


def numbered_cells(row: Element) -> Iterator[tuple[int, Element]]:
    previous = 0
    for cell in row.iterchildren(CELL):
        address = cell.get("r")
        column = column_number(address.rstrip(string.digits)[:4]) if address else previous + 1
        if not previous < column <= LAST_COLUMN:
            raise ValueError(f"the cell {address}")
        previous = column
        yield column, cell


class CellReader:
    def __init__(self, package: Package, workbook_part: str, date1904: bool) -> None:
        self._name, self._date1904 = package.name, date1904
        self._cells = self._formulas = self._characters = 0
        self._strings: list[str] = []
        for part in package.related(workbook_part, "sharedStrings")[:1]:
            for piece in LongList(package, part, "sst", "si").pieces():
                self._strings += map(_rich_text, piece.iterchildren(f"{MAIN}si"))
                refuse_above(len(self._strings), MAX_CELLS, self._name, "texts")
        self._shared: dict[str, tuple[Position, str]] = {}
        self._sharers: dict[Position, str] = {}

    def read_cells(self, rows: LongList, sheet: Sheet) -> None:
        self._shared, self._sharers = {}, {}
        last_row = 0
        for piece in rows.texts():
            if (items := usual_items(piece)) is not None:
                last_row = self._read_usual(items, last_row, sheet)
            else:
                for row, element in _numbered_rows(rows.parsed(piece), last_row).items():
                    self._read_row(element, last_row := row, sheet)
            self._check_size()
        self._characters += sum(len(self._shared[group][1]) for group in self._sharers.values())
        self._formulas += sum(formula.area.size - 1 for formula in sheet.formulas.values() if formula.area)
        self._check_size()
        for (row, column), group in self._sharers.items():
            (top, left), text = self._shared[group]
            sheet.formulas[row, column] = Formula(moved(text, row - top, column - left))
        _drop_saved_arrays(sheet)

    def _check_size(self) -> None:
        refuse_above(self._cells, MAX_CELLS, self._name, "filled cells")
        refuse_above(self._formulas, MAX_FORMULAS, self._name, "formulas")
        refuse_above(self._characters, MAX_CHARACTERS, self._name, "characters in its cells")

    def _read_usual(self, items: list[Item], row: int, sheet: Sheet) -> int:
        """Returns the number of the last row. This loop is the hot path of reading."""
        formulas, constants, new_tuple, plain = sheet.formulas, sheet.constants, tuple.__new__, Kind.PLAIN
        formulas_before, constants_before = len(formulas) + len(self._sharers), len(constants)
        column, last_row, last_column, characters = LAST_COLUMN, 0, 0, 0
        for letters, digits, kind, group, text, value, number, attributes, _ in items:
            if not letters:
                row, column = (_next_row(int(number), row), 0) if number else (row, LAST_COLUMN)
                if ' hidden="1"' in attributes or ' hidden="true"' in attributes:
                    sheet.hidden_rows.add(row)
                continue
            if not column < (column := column_number(letters)) <= LAST_COLUMN:
                raise ValueError(f"the cell {letters}{digits}")
            if text:
                if "&" in text or "_x" in text or text[0] == "=":
                    text = unescaped(without_entities(text)).removeprefix("=")
                formulas[row, column] = new_tuple(Formula, (text, plain, None))
                characters += len(text)
                if group:
                    self._shared[group] = (row, column), text
            elif group:
                self._sharers[row, column] = group
            elif kind == "s" and value:
                constants[row, column] = shared_text = self._strings[checked_index(value)]
                characters += len(shared_text)
            elif value or kind == "str":
                constants[row, column] = stored_value(kind or None, without_entities(value) if kind else value)
            else:
                continue
            last_row, last_column = row, column if column > last_column else last_column
        sheet.extend_to(last_row, last_column)
        new_formulas = len(formulas) + len(self._sharers) - formulas_before
        self._formulas += new_formulas
        self._cells += new_formulas + len(constants) - constants_before
        self._characters += characters
        return row

    def _read_row(self, element: Element, row: int, sheet: Sheet) -> None:
        if is_true(element.get("hidden")):
            sheet.hidden_rows.add(row)
        last_column = 0
        for column, cell in numbered_cells(element):
            if not len(cell):
                continue
            self._cells += 1
            last_column, first = column, cell[0]
            if first.tag == FORMULA:
                if self._read_formula(cell, first, row, column, sheet):
                    self._formulas += 1
                    continue
                first = cell[-1]
            if (value := self._constant(cell, first)) is not None:
                sheet.constants[row, column] = value
                if type(value) is str:
                    self._characters += len(value)
        if last_column:
            sheet.extend_to(row, last_column)

    def _read_formula(self, cell: Element, formula: Element, row: int, column: int, sheet: Sheet) -> bool:
        """False for the empty formula that Excel saves in the later cells of some arrays."""
        kind, text = formula.get("t"), unescaped(formula.text or "").removeprefix("=")
        self._characters += len(text)
        if kind in ("array", "dataTable"):
            area = checked_area(formula.attrib["ref"])
            if area[:2] != (row, column):
                raise ValueError(f"the array at {Place(sheet.name, row, column)} lies elsewhere")
            array_kind = Kind.DATA_TABLE if kind == "dataTable" else Kind.SPILL if cell.get("cm") else Kind.FIXED
            text = _table_formula(formula, sheet) if kind == "dataTable" else text
            sheet.formulas[row, column] = Formula(text, array_kind, area)
            sheet.extend_to(area.bottom, area.right)
        elif text:
            sheet.formulas[row, column] = Formula(text)
            if kind == "shared":
                self._shared[formula.get("si")] = (row, column), text
        elif kind == "shared":
            self._sharers[row, column] = formula.get("si")
        return bool(text) or kind in ("array", "dataTable", "shared")

    def _constant(self, cell: Element, content: Element) -> Value:
        kind, text = cell.get("t"), content.text
        if kind == "inlineStr" and (inline := cell.find(INLINE)) is not None:
            return _rich_text(inline)
        if content.tag != VALUE or (text is None and kind != "str"):
            return None
        if kind == "s":
            return self._strings[checked_index(text)]
        if kind == "d":
            return date_serial(datetime.datetime.fromisoformat(text), self._date1904)
        return stored_value(kind, text or "")


def _table_formula(formula: Element, sheet: Sheet) -> str:
    """A data table as Excel shows it: TABLE(row input cell, column input cell)."""

    def input_cell(number: int) -> str:
        cell = parse_area(formula.get(f"r{number}", ""))
        if cell is None or cell.size > 1 or is_true(formula.get(f"del{number}")):
            return "#REF!"
        sheet.extend_to(cell.top, cell.left)
        return str(cell)

    if is_true(formula.get("dt2D")):
        return f"TABLE({input_cell(1)},{input_cell(2)})"
    return f"TABLE({input_cell(1)},)" if is_true(formula.get("dtr")) else f"TABLE(,{input_cell(1)})"


def _drop_saved_arrays(sheet: Sheet) -> None:
    taken: set[Position] = set()
    for anchor, formula in sheet.formulas.items():
        for position in formula.area.positions() if formula.area else ():
            sheet.constants.pop(position, None)
            if position != anchor and (position in sheet.formulas or position in taken):
                raise ValueError(f"a formula inside the array at {Place(sheet.name, *anchor)}")
            taken.add(position)


def checked_index(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def checked_area(text: str) -> Area:
    area = parse_area(text)
    if area is None:
        raise ValueError(f'the range "{text[:40]}"')
    return area


def stored_value(kind: str | None, text: str) -> Value:
    if kind in (None, "n"):
        number = float(text)
        return number if math.isfinite(number) else CellError.NUM
    if kind == "b":
        return is_true(text)
    return ERROR_BY_TEXT.get(text, CellError.VALUE) if kind == "e" else unescaped(text)


def _rich_text(item: Element) -> str:
    """The runs of a string, without their phonetic guides."""
    runs = item.iter(f"{MAIN}t")
    return unescaped("".join(run.text or "" for run in runs if run.getparent().tag != f"{MAIN}rPh"))
