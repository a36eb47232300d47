"""A calculated workbook as a PDF. LibreOffice only draws it: every formula is replaced by its value first."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Sequence

from lxml import etree

from ...errors import NotFoundError
from ...files.package import unpack_workbook
from ...inputs.names import listed
from ..headless import Workbook
from ..headless.parts.package import RELATIONSHIP_ID, Package
from .office import convert

# Hidden names, local to a sheet of a template: a cell that says whether to print it, its tables with spare rows, and
# the statuses of a section of checks that is only of interest when one fails.
PRINT_WHILE, SPARE_ROWS, PRINT_IF_FAILED = "print_while", "spare_rows_", "print_if_failed"

_WORKBOOK = "xl/workbook.xml"


class Printable:
    """`content` is a workbook whose stored values are fresh; `name` is its file's, for messages."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name, self._parts = name, unpack_workbook(content, name)
        self._root = _parsed(self._parts[_WORKBOOK])
        self._sheets = {sheet.get("name", ""): sheet for sheet in self._root.iterfind("{*}sheets/{*}sheet")}
        self._unused_sheets: set[str] = set()
        self._empty_rows: defaultdict[str, set[int]] = defaultdict(set)

    def visible_sheets(self) -> list[str]:
        return [name for name, sheet in self._sheets.items() if sheet.get("state", "visible") == "visible"]

    def report_sheets(self) -> list[str]:
        """The visible sheets that have a print area; if none has, all visible sheets."""
        places = {each.get("localSheetId") for each in _print_areas(self._root)}
        marked = {name for place, name in enumerate(self._sheets) if str(place) in places} - self._unused_sheets
        return [name for name in self.visible_sheets() if name in marked] or self.visible_sheets() or [*self._sheets]

    def leave_out_unused(self, workbook: Workbook) -> None:
        """Of a template, print no empty spare row, no sheet that is not in use, and no list of inputs that all pass."""
        for defined in self._root.iter("{*}definedName"):
            name, place = defined.get("name", ""), defined.get("localSheetId")
            if place is None or "#REF!" in str(defined.text):
                continue
            sheet = list(self._sheets)[int(place)]
            if name == PRINT_WHILE and workbook.get(f"{sheet}!{name}") in (False, 0):
                self._unused_sheets.add(sheet)
            elif name.startswith(SPARE_ROWS):
                cells = workbook.cells(f"{sheet}!{name}")
                used = {cell.row for cell in cells if workbook.value(*cell) not in (None, "")}
                self._empty_rows[self._part_of(sheet)] |= {cell.row for cell in cells} - used
            elif name == PRINT_IF_FAILED:
                cells = workbook.cells(f"{sheet}!{name}")
                if all(workbook.value(*cell) in (None, "Status", "pass") for cell in cells):
                    self._empty_rows[self._part_of(sheet)] |= {cell.row for cell in cells}

    def _part_of(self, sheet: str) -> str:
        links = Package(self._parts, self._name).relationships(_WORKBOOK)
        return links[self._sheets[sheet].get(RELATIONSHIP_ID, "")].target

    def find_sheets(self, wanted: Sequence[str]) -> list[str]:
        """Those sheets, in any letter case, as the workbook spells and orders them."""
        known = {name.casefold() for name in self._sheets}
        for name in wanted:
            if name.casefold() not in known:
                raise NotFoundError(f'{self._name} has no sheet "{name}"; use {listed(self._sheets)}.')
        return [name for name in self._sheets if name.casefold() in map(str.casefold, wanted)]

    def values_only(self, sheets: Sequence[str]) -> bytes:
        """The workbook without formulas, and with all other sheets hidden: charts may still draw on them."""
        root = _parsed(self._parts[_WORKBOOK])
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            sheet.set("state", "visible" if sheet.get("name") in sheets else "hidden")
        # LibreOffice prints a hidden sheet if it has a print area, or is the active one.
        places = {str(place) for place, name in enumerate(self._sheets) if name in sheets}
        for names in root.iterfind("{*}definedNames"):
            for area in _print_areas(root):
                if area.get("localSheetId") not in places:
                    names.remove(area)
        for view in root.iter("{*}workbookView"):
            view.set("activeTab", str(list(self._sheets).index(sheets[0])))
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as package:
            for part, stored in self._parts.items():
                is_sheet = part.startswith("xl/worksheets/") and part.endswith(".xml")
                changed = _frozen(stored, self._empty_rows[part]) if is_sheet else stored
                package.writestr(part, _xml(root) if part == _WORKBOOK else changed)
        return content.getvalue()

    def pdf(self, sheets: Sequence[str]) -> bytes:
        return convert(self.values_only(sheets), "pdf")


def _print_areas(root: etree._Element) -> list[etree._Element]:
    return [each for each in root.iter("{*}definedName") if each.get("name") == "_xlnm.Print_Area"]


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False))


def _xml(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _frozen(sheet: bytes, hidden_rows: set[int]) -> bytes:
    root = _parsed(sheet)
    for row in root.iter("{*}row"):
        if int(row.get("r", 0)) in hidden_rows:
            row.set("hidden", "1")
    for page_break in list(root.iterfind("{*}rowBreaks/{*}brk")):
        if int(page_break.get("id", 0)) + 1 in hidden_rows:
            page_break.set("man", "0")
    for cell in root.iter("{*}c"):
        for formula in cell.findall("{*}f"):
            cell.remove(formula)
        if cell.get("t") == "b" and (value := cell.find("{*}v")) is not None:  # LibreOffice would show 1 or 0
            cell.set("t", "str")
            value.text = "TRUE" if value.text == "1" else "FALSE"
    return _xml(root)
