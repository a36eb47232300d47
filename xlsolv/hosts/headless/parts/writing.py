"""Writing fresh values into a sheet's own XML, leaving all else as it was."""

import html
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from lxml import etree

from ....sheet import CellError
from ..addresses import Area, Position, a1, column_number, parse_area
from ..formulas.prefixes import without_prefixes
from ..model import Value
from .cell_reading import CELL, FORMULA, INLINE, ROW, VALUE, numbered_cells, numbered_pieces
from .package import MAIN, Element, LongList, escaped
from .usual_form import split_at_formulas

# A file can hold neither; Excel itself saves both as #VALUE!.
_STORED_ERRORS = {CellError.SPILL: CellError.VALUE, CellError.CALC: CellError.VALUE}
_OTHER_TYPES = frozenset(["t", "vm"])  # the attributes of a cell whose value is not a plain number
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula", "totalsRowFormula")


@dataclass
class SheetChanges:
    """`columns` lists by row the cells to write. Of those, `inputs` were set, and `arrays` have a new size."""

    value_at: Callable[[int, int], Value]
    columns: dict[int, list[int]] = field(default_factory=dict)
    inputs: set[Position] = field(default_factory=set)
    arrays: Mapping[Position, Area] = field(default_factory=dict)
    strips_prefixes: bool = False


def patched_sheet(rows: LongList, changes: SheetChanges) -> bytes:
    if changes.columns:
        _widen_dimension(rows.frame, changes.columns)
    if changes.strips_prefixes:
        strip_prefixes(rows.frame)
    return rows.assembled(_patched_pieces(rows, changes))


def with_fresh_results(rows: LongList, results: Mapping[Position, Value]) -> bytes | None:
    """The quick way for a sheet in which only the results of single cells change; None if a cell is unusual."""
    texts, count = [], 0
    for text in rows.texts():
        parts = split_at_formulas(text)
        values = [*map(results.get, zip(map(int, parts[3::5]), map(column_number, parts[2::5]), strict=True))]
        if b"<!" in text or None in values:
            return None
        parts[3::5] = parts[4::5]
        parts[2::5] = ["" if type(value) is float else _type_and_content(value)[0] for value in values]
        parts[4::5] = [
            f"<v>{value!r}</v></c>" if type(value) is float and value % 1 else _type_and_content(value)[1]
            for value in values
        ]
        count += len(values)
        texts.append("".join(parts).encode())
    return rows.with_texts(texts) if count == len(results) else None


@lru_cache(maxsize=1024, typed=True)
def _type_and_content(value: float | str | bool | CellError) -> tuple[str, str]:
    kind, text = stored(value)
    space = ' xml:space="preserve"' * (text != text.strip())
    return f' t="{kind}"', f"<v{space}>{html.escape(text, quote=False)}</v></c>"


def _patched_pieces(rows: LongList, changes: SheetChanges) -> Iterator[Element]:
    waiting = sorted(changes.columns, reverse=True)
    for piece, numbered in numbered_pieces(rows):
        for row, element in numbered.items():
            while waiting and waiting[-1] < row:
                element.addprevious(_new_row(piece, waiting.pop(), changes))
                element.set("r", str(row))
            if waiting and waiting[-1] == row:
                _patch_row(element, waiting.pop(), changes)
        if changes.strips_prefixes:
            strip_prefixes(piece)
        yield piece
    while waiting:
        piece.clear()
        for _ in range(min(len(waiting), 1000)):
            _new_row(piece, waiting.pop(), changes)
        yield piece


def _new_row(piece: Element, row: int, changes: SheetChanges) -> Element:
    element = etree.SubElement(piece, ROW, r=str(row))
    _patch_row(element, row, changes)
    return element


def _patch_row(element: Element, row: int, changes: SheetChanges) -> None:
    cells, columns = dict(numbered_cells(element)), changes.columns[row]
    if missing := set(columns).difference(cells):
        cells.update({column: etree.SubElement(element, CELL) for column in missing})
        for column in sorted(cells, reverse=True):
            cells[column].set("r", a1(row, column))
            element.insert(0, cells[column])
        element.attrib.pop("spans", None)
    for column in columns:
        cell, value = cells[column], changes.value_at(row, column)
        # Most cells are a formula whose number only needs replacing; rebuilding one takes three times as long.
        if type(value) is float and len(cell) == 2 and _OTHER_TYPES.isdisjoint(cell.keys()) and cell[1].tag == VALUE:
            cell[1].text = _digits(value)
        else:
            _store(cell, value, (row, column) in changes.inputs)
        if changes.arrays and (row, column) in changes.arrays:
            cell[0].set("ref", str(changes.arrays[row, column]))


def _store(cell: Element, value: Value, is_input: bool) -> None:
    has_formula = len(cell) and cell[0].tag == FORMULA and not (is_input or value is None)
    del cell[1 if has_formula else 0 :]
    for attribute in _OTHER_TYPES.intersection(cell.keys()):
        del cell.attrib[attribute]
    if isinstance(value, str) and is_input:
        cell.set("t", "inlineStr")
        run = etree.SubElement(etree.SubElement(cell, INLINE), f"{MAIN}t")
        run.set(_SPACE, "preserve")
        run.text = escaped(value)
    elif value is not None:
        kind, text = stored(value)
        if kind != "n":
            cell.set("t", kind)
        content = etree.SubElement(cell, VALUE)
        content.text = text
        if kind == "str" and text != text.strip():
            content.set(_SPACE, "preserve")


def _digits(number: float) -> str:
    return repr(number + 0).removesuffix(".0")


def stored(value: float | str | bool | CellError) -> tuple[str, str]:
    """A value's type and text in a file."""
    if isinstance(value, float):
        return "n", _digits(value)
    if isinstance(value, bool):
        return "b", str(int(value))
    return ("str", escaped(value)) if isinstance(value, str) else ("e", _STORED_ERRORS.get(value, value).value)


def _widen_dimension(frame: Element, columns: dict[int, list[int]]) -> None:
    """Some readers look no further than the range that the sheet declares."""
    for dimension in frame.iterchildren(f"{MAIN}dimension"):
        written = Area(min(columns), min(map(min, columns.values())), max(columns), max(map(max, columns.values())))
        tops, lefts, bottoms, rights = zip(written, parse_area(dimension.get("ref", "")) or written, strict=True)
        dimension.set("ref", str(Area(min(tops), min(lefts), max(bottoms), max(rights))))


def strip_prefixes(root: Element) -> None:
    """In cells, names, table columns, conditional formats and validation."""
    for formula in root.iter(*(f"{{*}}{tag}" for tag in _FORMULA_TAGS)):
        if formula.text and "(" in formula.text:
            formula.text = without_prefixes(formula.text)
