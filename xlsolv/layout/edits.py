"""Formulas that find the edits which no other formula follows: stray entries, inserted rows, overwritten formulas."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..files.palette import BAD
from .baseline import MOST_SPELT_OUT, array_constant
from .formulas import MAX_FORMULA, quoted
from .grid import Grid, InputTable
from .refs import Ref, joined
from .rules import is_required
from .sheet import BANNER_ROW, Sheet

# How far beyond a sheet's own cells a stray entry is looked for.
_ROWS_BELOW, _COLUMNS_BESIDE = 500, 20
# LibreOffice takes about 30 choices in CHOOSE.
_MOST_TESTS = 28

_ENTRY_REMEDY = (
    "Undo the change, or run xlsolv new {} --data on this file: it builds the workbook again with room for added rows."
)
_FORMULA_REMEDY = "Undo the change, or run xlsolv new {} --data on this file: it restores the formulas."


@dataclass(frozen=True)
class Watch:
    """`finding` is a formula: empty text while all is well, or else the place and what is wrong there."""

    label: str
    finding: str
    remedy: str


@dataclass(frozen=True)
class _Test:
    sheet: str
    is_wrong: str
    message: str


def watches(sheets: Sequence[Sheet], template: str) -> list[Watch]:
    links = {cell.link for sheet in sheets for cell in sheet.grid.cells.values() if cell.link}
    found = []
    for sheet in (sheet for sheet in sheets if sheet.inputs):
        found += _watches(
            "every entry is in an input cell", list(_entry_tests(sheet, links)), _ENTRY_REMEDY.format(template)
        )
    tests = [test for sheet in sheets for test in _formula_tests(sheet)]
    return found + _watches("no formula is overwritten", tests, _FORMULA_REMEDY.format(template))


def missing_entries(sheet: Sheet) -> Iterator[tuple[Ref, str, dict[str, object]]]:
    """Conditional formats that mark the required cells which are empty in a row that is in use."""
    for given in sheet.inputs:
        if given.table and given.table.has_spare_rows and is_required(given.rule):
            yield given.ref, f'AND({given.ref.ij}="",{given.table.used})', dict(BAD)


def _watches(label: str, tests: list[_Test], remedy: str) -> list[Watch]:
    groups: list[list[_Test]] = []
    length = MAX_FORMULA
    for test in tests:
        # A reference's marker is about as long as its address.
        size = len(test.is_wrong) + len(test.message) + 30
        if length + size > 0.8 * MAX_FORMULA or len(groups[-1]) == _MOST_TESTS:
            groups.append([])
            length = 0
        groups[-1].append(test)
        length += size
    spans = [" to ".join(dict.fromkeys([group[0].sheet, group[-1].sheet])) for group in groups]
    parts = [f", part {spans[: k + 1].count(span)}" * (spans.count(span) > 1) for k, span in enumerate(spans)]
    return [
        Watch(f"{span}{part}: {label}", _first_finding(group), remedy)
        for span, part, group in zip(spans, parts, groups, strict=True)
    ]


def _first_finding(tests: list[_Test]) -> str:
    # Deleted cells turn a reference into an error.
    ranks = (f"IFERROR({test.is_wrong},TRUE)*{rank}" for rank, test in enumerate(reversed(tests), 1))
    return f'CHOOSE(1+MAX({",".join(ranks)}),"",{",".join(test.message for test in reversed(tests))})'


def _entry_tests(sheet: Sheet, links: Collection[Ref]) -> Iterator[_Test]:
    grid, filled = sheet.grid, _filled(sheet.grid)
    width = max(column for _, column in grid.cells) + 1 + _COLUMNS_BESIDE
    for table in sheet.input_tables:
        yield from _table_tests(sheet, table, width, links)
    inputs = [each.ref for each in sheet.inputs]
    in_inputs = {place for ref in inputs for place in ref.cells()}
    starts = sorted({BANNER_ROW + 1, *(row for row, _ in sheet.sections)})
    # Each section runs into the next one's first row, so that no row can be inserted between them.
    for top, last in pairwise([*starts, sheet.next_row + _ROWS_BELOW]):
        # Not joined: one range over neighbouring inputs would take in a row that is inserted between them.
        own = [ref for ref in inputs if top <= ref.top <= last]
        count = sum(top <= row <= last for row, _ in filled - in_inputs)
        less = f"-COUNTA({','.join(map(str, own))})" if own else ""
        is_wrong = f"COUNTA({Ref(grid.name, top, 0, last - top + 1, width)}){less}<>{count}"
        yield _Test(
            grid.name, is_wrong, quoted(f"{_place(sheet, top)}: a cell that is not an input was filled or cleared")
        )


def _table_tests(sheet: Sheet, table: InputTable, width: int, links: Collection[Ref]) -> Iterator[_Test]:
    grid, rows = sheet.grid, table.labels
    place, inputs = _place(sheet, rows.top), table.inputs[0].through(table.inputs[-1])
    yield _Test(
        grid.name,
        f"OR(ROWS({inputs})<>{inputs.height},COLUMNS({inputs})<>{inputs.width})",
        quoted(f"{place}: a row or column was inserted or deleted"),
    )
    end = rows.top + rows.height + table.has_total
    following = min((row for row, _ in grid.cells if row >= end), default=end + _ROWS_BELOW)
    right = max(column for row, column in grid.cells if row == rows.top - 1) + 1
    zones = {"under": Ref(grid.name, end, 0, following - end, width)}
    zones["beside"] = Ref(grid.name, rows.top, right, rows.height, width - right)
    for word, zone in zones.items():
        if len(zone) and not any(_holds(zone, *cell) for cell in grid.cells):
            row = f'IFERROR(SUMPRODUCT(MAX(({zone}<>"")*ROW({zone}))),"?")'
            words = f"{quoted(f'{grid.name}, row ')}&{row}&{quoted(f': an entry {word} the table is not used')}"
            yield _Test(grid.name, _is_filled(zone), words)
    # A label that other cells repeat is the user's to change.
    is_renamable = any(link.sheet == grid.name and _holds(rows, link.top, link.left) for link in links)
    for ref in [*[rows] * (table.is_labelled and not is_renamable), *table.words]:
        words_held = [grid.cells[cell].value for cell in ref.cells()]
        if len(ref) <= MOST_SPELT_OUT and all(isinstance(word, str) and len(word) < 100 for word in words_held):
            constant = array_constant(words_held, ref.width)
            if len(constant) < MAX_FORMULA / 2:
                is_wrong = f"SUMPRODUCT(--({ref}<>{constant}))>0"
                yield _Test(grid.name, is_wrong, quoted(f"{place}: a label was changed, and no formula follows it"))


def _is_filled(zone: Ref) -> str:
    if not zone.left:
        return f"COUNTA({zone})>0"
    # Given only columns past the last that a sheet uses, LibreOffice 7.4 counts that last one instead.
    edge = Ref(zone.sheet, zone.top, zone.left - 1, zone.height)
    return f"COUNTA({edge.through(zone)})>COUNTA({edge})"


def _formula_tests(sheet: Sheet) -> Iterator[_Test]:
    grid = sheet.grid
    formulas = [
        cell.array or Ref(grid.name, row, column)
        for (row, column), cell in grid.cells.items()
        if cell.formula and row > BANNER_ROW
    ]
    for top, end in pairwise([*sheet.break_rows, sheet.next_row]):
        if not (own := [ref for ref in formulas if top <= ref.top < end]):
            continue
        first, last = min(ref.top for ref in own), max(ref.top + ref.height for ref in own)
        left, right = min(ref.left for ref in own), max(ref.left + ref.width for ref in own)
        # An input may hold a formula of the user's, which must not make up for one of ours.
        has_inputs = any(top <= each.ref.top < end for each in sheet.inputs)
        areas = joined(own) if has_inputs else [Ref(grid.name, first, left, last - first, right - left)]
        count = "+".join(f"SUMPRODUCT(--ISFORMULA({area}))" for area in areas)
        rows = f"row {last}" if last - first == 1 else f"rows {first + 1} to {last}"
        yield _Test(
            grid.name, f"{count}<{sum(map(len, own))}", quoted(f"{grid.name}, {rows}: a formula was overwritten")
        )


def _filled(grid: Grid) -> set[tuple[int, int]]:
    filled = {place for place, cell in grid.cells.items() if cell.formula or cell.value not in (None, "")}
    return filled.union(*(cell.array.cells() for cell in grid.cells.values() if cell.array))


def _holds(ref: Ref, row: int, column: int) -> bool:
    return ref.top <= row < ref.top + ref.height and ref.left <= column < ref.left + ref.width


def _place(sheet: Sheet, row: int) -> str:
    headings = [text for top, text in sheet.sections if top <= row]
    is_named = headings and isinstance(headings[-1], str)
    return f'{sheet.grid.name}, "{headings[-1]}"' if is_named else sheet.grid.name
