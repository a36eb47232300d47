"""The changes to a workbook's parts: other formulas in some cells, one more sheet, and no link to the add-in."""

import copy
import posixpath
from collections.abc import Iterator, Mapping
from itertools import count, groupby

from lxml import etree

from ..addresses import Position, a1
from ..model import Model
from ..parts.cell_reading import CELL, FORMULA, INLINE, ROW, VALUE, numbered_cells, numbered_pieces
from ..parts.package import CONTENT_TYPES, MAIN, RELATIONSHIP_ID, Element, LongList, Package, escaped, xml_bytes
from ..parts.writing import stored
from .readings import calls_xlsolv
from .store import Live, Store

_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_WORKSHEET_RELATIONSHIP = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
_COLUMN_WIDTHS = (34, 13, 70, 22, 14)


def frozen_parts(
    package: Package, model: Model, formulas: Mapping[str, Mapping[Position, str]], store: Store, opens_on_store: bool
) -> dict[str, bytes]:
    """`formulas` holds the new formulas of each sheet."""
    edited = Package(dict(package.parts), package.name)
    for sheet in model.sheets.values():
        if sheet.name in formulas or opens_on_store:
            rows = LongList(package, sheet.part, "sheetData", "row")
            # Two selected sheets would be a group, in which an edit goes to both.
            for view in rows.frame.iter(f"{MAIN}sheetView") if opens_on_store else ():
                view.attrib.pop("tabSelected", None)
            edited.parts[sheet.part] = rows.assembled(_with_formulas(rows, formulas.get(sheet.name, {})))
    for part in package.parts_of_type("spreadsheetml.table+xml"):
        table = package.tree(part)
        for formula in list(table.iter(f"{MAIN}calculatedColumnFormula", f"{MAIN}totalsRowFormula")):
            if calls_xlsolv(formula.text or ""):
                formula.getparent().remove(formula)
        edited.parts[part] = xml_bytes(table)
    _add_store(edited, model.part, store, opens_on_store)
    if all(link.file.casefold().endswith((".xlam", ".xll")) for link in model.links):
        _drop_links(edited, model.part)
    return edited.parts


def _with_formulas(rows: LongList, formulas: Mapping[Position, str]) -> Iterator[Element]:
    changed_rows = {row for row, _ in formulas}
    for piece, numbered in numbered_pieces(rows):
        for row in changed_rows.intersection(numbered):
            for column, cell in numbered_cells(numbered[row]):
                if (row, column) in formulas:
                    formula = cell.find(FORMULA)
                    formula.text = escaped(formulas[row, column])
                    if formula.get("t") != "array":  # a shared formula becomes an ordinary one
                        formula.attrib.clear()
        yield piece


def _add_store(package: Package, workbook_part: str, store: Store, is_active: bool) -> None:
    listing = package.listing(workbook_part) or ""
    workbook, links, types = map(package.tree, (workbook_part, listing, CONTENT_TYPES))
    tabs, folder = workbook.find(f"{MAIN}sheets"), posixpath.dirname(workbook_part)
    taken = {*package.parts, *(link.get("Id") for link in links)}
    number = next(n for n in count(1) if taken.isdisjoint([f"rId{n}", posixpath.join(folder, _sheet_file(n))]))
    part = posixpath.join(folder, _sheet_file(number))
    sheet_id = 1 + max(int(tab.get("sheetId", 0)) for tab in tabs)
    _append(tabs, "sheet", {"name": store.name, "sheetId": str(sheet_id), RELATIONSHIP_ID: f"rId{number}"})
    _append(
        links, "Relationship", {"Id": f"rId{number}", "Type": _WORKSHEET_RELATIONSHIP, "Target": _sheet_file(number)}
    )
    _append(types, "Override", {"PartName": f"/{part}", "ContentType": _WORKSHEET_TYPE})
    for view in workbook.iter(f"{MAIN}workbookView") if is_active else ():
        view.set("activeTab", str(len(tabs) - 1))
    sheet = _store_sheet(store, _bold_style(package, workbook_part), is_active)
    for name, root in {workbook_part: workbook, listing: links, CONTENT_TYPES: types, part: sheet}.items():
        package.parts[name] = xml_bytes(root)


def _sheet_file(number: int) -> str:
    return f"worksheets/sheet{number}.xml"


def _append(parent: Element, tag: str, attributes: Mapping[str, str] | None = None) -> Element:
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", dict(attributes or {}))


def _bold_style(package: Package, workbook_part: str) -> int:
    """Add the workbook's own font in bold as a cell format, and give its number."""
    for part in package.related(workbook_part, "styles")[:1]:
        styles = package.tree(part)
        fonts, formats = styles.find(f"{MAIN}fonts"), styles.find(f"{MAIN}cellXfs")
        if fonts is None or formats is None or not len(fonts):
            break
        fonts.append(font := copy.deepcopy(fonts[0]))
        if font.find(f"{MAIN}b") is None:
            font.insert(0, _append(font, "b"))
        _append(formats, "xf", {"numFmtId": "0", "fontId": str(len(fonts) - 1), "applyFont": "1"})
        for grown in (fonts, formats):
            grown.set("count", str(len(grown)))
        package.parts[part] = xml_bytes(styles)
        return len(formats) - 1
    return 0


def _store_sheet(store: Store, bold_style: int, is_active: bool) -> Element:
    sheet = etree.Element(f"{MAIN}worksheet", nsmap={None: MAIN.strip("{}")})  # type: ignore[dict-item]
    view = {"showGridLines": "0", "tabSelected": str(int(is_active)), "workbookViewId": "0"}
    _append(_append(sheet, "sheetViews"), "sheetView", view)
    columns = _append(sheet, "cols")
    for column, width in enumerate(_COLUMN_WIDTHS, 1):
        _append(columns, "col", {"min": str(column), "max": str(column), "width": str(width), "customWidth": "1"})
    data = _append(sheet, "sheetData")
    for row, positions in groupby(sorted(store.cells), key=lambda position: position[0]):
        element = etree.SubElement(data, ROW, r=str(row))
        for position in positions:
            cell, value = etree.SubElement(element, CELL, r=a1(*position)), store.cells[position]
            if position in store.bold:
                cell.set("s", str(bold_style))
            if isinstance(value, Live):
                etree.SubElement(cell, FORMULA, t="array", ref=a1(*position)).text = escaped(value.text)
            elif isinstance(value, str):
                cell.set("t", "inlineStr")
                text = etree.SubElement(etree.SubElement(cell, INLINE), f"{MAIN}t")
                text.text = escaped(value)
                text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
            elif value is not None:
                kind, digits = stored(value)
                cell.set("t", kind)
                etree.SubElement(cell, VALUE).text = digits
    # With no password: it only keeps a stored figure from being typed over by accident.
    _append(sheet, "sheetProtection", {"sheet": "1", "formatColumns": "0"})
    return sheet


def _drop_links(package: Package, workbook_part: str) -> None:
    """Excel would ask the colleague to update a link to an add-in that they do not have."""
    linked = package.related(workbook_part, "externalLink")
    if not linked:
        return
    listing = package.listing(workbook_part) or ""
    workbook, links, types = map(package.tree, (workbook_part, listing, CONTENT_TYPES))
    workbook[:] = [child for child in workbook if child.tag != f"{MAIN}externalReferences"]
    links[:] = [link for link in links if not link.get("Type", "").endswith("/externalLink")]
    types[:] = [entry for entry in types if entry.get("PartName", "").lstrip("/") not in linked]
    for part in filter(None, [*linked, *map(package.listing, linked)]):
        del package.parts[part]
    for name, root in {workbook_part: workbook, listing: links, CONTENT_TYPES: types}.items():
        package.parts[name] = xml_bytes(root)
