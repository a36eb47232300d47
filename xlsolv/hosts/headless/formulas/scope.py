"""What the references, names and table columns of a formula stand for."""

import re
from dataclasses import dataclass, field
from itertools import starmap

from ....sheet import CellError
from ..addresses import LAST_ROW, Area, Place, Position, parse_area
from ..limits import MAX_SPANNED_CELLS
from ..model import ExcelTable, Formula, Link, Model, Sheet
from .syntax import Chain, Name, Node, Reference, TableReference, UnreadableFormula, moved, parse
from .terms import Invalid, Unsupported

_LINKED = re.compile(r"(?:.*[/\\])?\[([^\]]+)\](.*)", re.DOTALL)
_MAX_ALIASES = 20
_SELECTOR_PART = re.compile(r"\[((?:[^\[\]']|'.)*)\]")


@dataclass
class Scope:
    """With `saved_links`, a reference to another workbook reads the values that were last saved from it."""

    model: Model
    saved_links: bool = False
    links_used: dict[str, Sheet] = field(default_factory=dict)
    files_used: set[str] = field(default_factory=set)
    subtotal_cells: dict[str, list[Position]] = field(default_factory=dict)
    _formula_cells: dict[str, dict[Position, Formula]] = field(default_factory=dict)

    def sheets(self, qualifier: str, home: str) -> list[str]:
        """The engine's names of the sheets that stand before a "!"; several for Jan:Dec."""
        qualifier = qualifier or home
        if linked := _LINKED.fullmatch(qualifier):
            return self.sheets(linked[2], home) if linked[1] == "0" else [self._linked_sheet(linked[1], linked[2])]
        if qualifier.casefold() in self.model.sheets:
            return [self.model.sheets[qualifier.casefold()].name]
        order, ends = list(self.model.sheets), qualifier.casefold().split(":")
        if not set(ends) <= set(order):
            raise Unsupported(f'There is no sheet "{qualifier}".', CellError.REF)
        first, last = sorted([order.index(ends[0]), order.index(ends[-1])])
        return [self.model.sheets[key].name for key in order[first : last + 1]]

    def _link(self, number: str) -> Link:
        known = number.isdecimal() and len(number) < 9 and 0 < int(number) <= len(self.model.links)
        link = self.model.links[int(number) - 1] if known else Link("another workbook" if number.isdigit() else number)
        if not self.saved_links:
            raise Unsupported(
                f"It reads {link.file}, which calc does not open. Paste the values in, "
                "or accept those last saved with the link by --saved-links.",
                CellError.REF,
            )
        return link

    def _linked_sheet(self, number: str, name: str) -> str:
        link = self._link(number)
        if name.casefold() not in link.sheets:
            raise Unsupported(f'No values of sheet "{name}" of {link.file} were saved with the link.', CellError.REF)
        alias = f"?{number}?{name.casefold()}"  # no real sheet has a question mark
        self.links_used[alias] = link.sheets[name.casefold()]
        self.files_used.add(link.file)
        return alias

    def formula_at(self, sheet: str, row: int, column: int) -> Formula | None:
        """The formula that a cell holds, or that of the array which it was saved as a part of."""
        return self._calculated(sheet).get((row, column))

    def count_formulas(self, sheet: str, area: Area) -> int:
        calculated = self._calculated(sheet)
        if area.size < len(calculated):
            return sum(map(calculated.__contains__, area.positions()))
        return sum(starmap(area.holds, calculated))

    def _calculated(self, sheet: str) -> dict[Position, Formula]:
        if sheet not in self._formula_cells:
            formulas = self.sheet(sheet).formulas
            in_arrays = {at: array for array in formulas.values() if array.area for at in array.area.positions()}
            self._formula_cells[sheet] = formulas | in_arrays
        return self._formula_cells[sheet]

    def within_reach(self, sheet: str, area: Area) -> Area:
        """Whole columns are read only as far down as the sheet is used."""
        height = self.sheet(sheet).last_row if area.height == LAST_ROW else area.height
        if height * area.width > MAX_SPANNED_CELLS:
            raise Unsupported(f"It reads a range of over {MAX_SPANNED_CELLS:,} cells, the limit.", CellError.NUM)
        return area

    def sheet(self, name: str) -> Sheet:
        return self.links_used.get(name) or self.model.sheets[name.casefold()]

    def locate(self, text: str, place: Place) -> list[tuple[str, Area]] | None:
        """The ranges behind a name or an address; None for a text that is neither, or a name for a formula."""
        try:
            return self.ranges(parse(text), place)
        except (UnreadableFormula, Invalid):
            return None

    def ranges(self, node: Node, place: Place, depth: int = 0) -> list[tuple[str, Area]]:
        if isinstance(node, Name) and depth < _MAX_ALIASES:
            return self.ranges(self.definition(node, place)[0], place, depth + 1)
        if isinstance(node, Chain) and node.operators[0] == "," and depth < 2:
            return [found for part in node.operands for found in self.ranges(part, place, _MAX_ALIASES)]
        if isinstance(node, TableReference):
            return [self.table_area(node, place)[:2]]
        if isinstance(node, Reference) and (node.qualifier or place.sheet):
            return [(name, self.within_reach(name, area_of(node))) for name in self.sheets(node.qualifier, place.sheet)]
        raise Invalid("It is not a range.")

    def definition(self, node: Name, place: Place) -> tuple[Node, bool]:
        """The formula behind a name as seen from `place`, and whether it differs from cell to cell."""
        linked = _LINKED.fullmatch(node.qualifier)
        if linked and linked[1] != "0":
            return self._linked_name(linked[1], node.name), False
        sheet = linked[2] if linked else node.qualifier or place.sheet
        defined = self.model.find_name(node.name, sheet)
        if defined is None:
            if node.name.casefold() in self.model.tables:
                return TableReference("", node.name, "[]"), False
            raise Invalid(f'There is no name "{node.name}"; define it, or put text in quotes.')
        try:
            # A file stores relative references in a name as they are seen from A1.
            tree = parse(moved(defined.text, place.row - 1, place.column - 1))
        except UnreadableFormula as error:
            raise Unsupported(f'The formula of the name "{defined.name}" {error}.') from None
        return tree, moved(defined.text, 1, 1) != defined.text

    def _linked_name(self, number: str, name: str) -> Reference:
        link = self._link(number)
        try:
            target = parse(link.names.get(name.casefold(), ""))
        except UnreadableFormula:
            target = None
        if not isinstance(target, Reference):
            raise Unsupported(f'No values of "{name}" in {link.file} were saved with the link.', CellError.REF)
        return Reference(f"[{number}]{target.qualifier}", target.area)

    def table_area(self, node: TableReference, place: Place) -> tuple[str, Area, bool]:
        """The sheet and range of Table[...], and whether that depends on the formula's own cell."""
        if _LINKED.fullmatch(node.qualifier):
            raise Unsupported("It reads a table of another workbook; paste the values in.", CellError.REF)
        table = self._table(node.table, place)
        inner = node.selector[1:-1]
        parts = _SELECTOR_PART.findall(inner) if inner.lstrip("@ ").startswith("[") else [inner.removeprefix("@")]
        items = {part.casefold() for part in parts if part.startswith("#")}
        if inner.startswith("@"):
            items.add("#this row")
        columns = [_column(table, part) for part in parts if part and not part.startswith("#")]
        left, right = (min(columns), max(columns)) if columns else (table.area.left, table.area.right)
        rows = [_rows(table, item, place.row) for item in items or ["#data"]]
        if not any(rows):
            raise Invalid(f"The table {table.name} has no such row.", CellError.REF)
        top, bottom = min(span[0] for span in rows if span), max(span[-1] for span in rows if span)
        return table.sheet, Area(top, left, bottom, right), "#this row" in items or not node.table

    def _table(self, name: str, place: Place) -> ExcelTable:
        for key, table in self.model.tables.items():
            if key == name.casefold() if name else table.sheet == place.sheet and table.area.holds(*place[1:]):
                return table
        raise Unsupported(f'There is no table "{name}".' if name else "It names a column but lies in no table.")


def _column(table: ExcelTable, written: str) -> int:
    name = re.sub(r"'(.)", r"\1", written)
    for offset, column in enumerate(table.columns):
        if column.casefold() == name.casefold():
            return table.area.left + offset
    raise Unsupported(f'The table {table.name} has no column "{name}".', CellError.REF)


def _rows(table: ExcelTable, item: str, own_row: int) -> range:
    top, end = table.area.top, table.area.bottom + 1
    data = range(top + table.header_rows, end - table.totals_rows)
    if item == "#this row":
        if own_row not in data:
            raise Invalid(f"It asks for this row of the table {table.name}, which has none here.", CellError.VALUE)
        return range(own_row, own_row + 1)
    spans = {
        "#all": range(top, end),
        "#data": data,
        "#headers": range(top, data.start),
        "#totals": range(data.stop, end),
    }
    if item not in spans:
        raise Unsupported(f"[{item}] is not a part of a table.")
    return spans[item]


def area_of(reference: Reference) -> Area:
    area = parse_area(reference.area)
    assert area is not None  # the parser makes a Reference of nothing else
    return area
