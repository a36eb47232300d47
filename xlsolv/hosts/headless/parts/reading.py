"""From a workbook's parts to its model."""

import re

from ....errors import FileError
from ..limits import MAX_CELLS, MAX_FORMULAS, MAX_SPANNED_CELLS, refuse_above
from ..model import DefinedName, ExcelTable, Link, Model, Sheet, Validation
from .cell_reading import CellReader, checked_area, checked_index, stored_value
from .package import MAIN, RELATIONSHIP_ID, Element, LongList, Package, Relationship, is_true, unescaped

_FORBIDDEN_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\]")


def read_model(package: Package) -> Model:
    [part] = package.related("", "officeDocument")[:1] or ["xl/workbook.xml"]
    root = package.tree(part)
    if root.tag != f"{MAIN}workbook":
        if "purl.oclc.org" in root.tag:
            raise FileError(f"{package.name} is a Strict Open XML file; save it as an Excel Workbook (.xlsx).")
        raise package.corrupt(f"{part} is not a workbook")
    try:
        return _read_workbook(package, part, root)
    except (ValueError, LookupError, OverflowError) as error:
        raise package.corrupt(f"it holds an entry that makes no sense: {error}") from None


def _read_workbook(package: Package, part: str, root: Element) -> Model:
    settings = {**_attributes(root, "workbookPr"), **_attributes(root, "calcPr")}
    if settings.get("fullPrecision") in ("0", "false"):
        raise FileError(
            f'{package.name} has "Set precision as displayed" on, which calc does not follow; '
            "turn it off in Excel's advanced options, and round with ROUND."
        )
    model = Model(part, date1904=is_true(settings.get("date1904")), iterates=is_true(settings.get("iterate")))
    links = package.relationships(part)
    # A macro module of an old workbook is listed as a sheet that has no part.
    keys = [(unescaped(tab.attrib["name"]), tab.attrib[RELATIONSHIP_ID]) for tab in root.iter(f"{MAIN}sheet")]
    tabs = [(name, links[key] if key else Relationship("module", name)) for name, key in keys]
    if len({name.casefold() for name, _ in tabs}) < len(tabs) or len({link for _, link in tabs}) < len(tabs):
        raise package.corrupt("a sheet is there twice")
    for name, link in tabs:
        if not name or _FORBIDDEN_IN_SHEET_NAMES.search(name):
            raise package.corrupt(f'a sheet is named "{name}"')
        if link.kind == "worksheet":
            model.sheets[name.casefold()] = Sheet(name, link.target)
    _refuse_if_too_large(package, model)
    reader = CellReader(package, part, model.date1904)
    for sheet in model.sheets.values():
        rows = LongList(package, sheet.part, "sheetData", "row")
        reader.read_cells(rows, sheet)
        sheet.merged = [checked_area(merged.attrib["ref"]) for merged in rows.frame.iter(f"{MAIN}mergeCell")]
        sheet.is_filtered = rows.frame.find(f"{MAIN}autoFilter/{MAIN}filterColumn") is not None
        rules = rows.frame.iter("{*}dataValidation")
        sheet.validations = [_read_validation(rule) for rule in rules if _stops_entries(rule)]
        for table_part in package.related(sheet.part, "table"):
            table = _read_table(package.tree(table_part), sheet)
            model.tables[table.name.casefold()] = table
    for entry in root.iter(f"{MAIN}definedName"):
        scope = tabs[checked_index(entry.get("localSheetId"))][0] if entry.get("localSheetId") else ""
        name, text = entry.attrib["name"], unescaped(entry.text or "").removeprefix("=")
        model.names[scope.casefold(), name.casefold()] = DefinedName(name, scope, text, is_true(entry.get("hidden")))
    for entry in root.iter(f"{MAIN}externalReference"):
        model.links.append(_read_link(package, links[entry.get(RELATIONSHIP_ID)].target))
    refuse_above(model.spanned_cells, MAX_SPANNED_CELLS, package.name, "cells from A1 to its sheets' last cells")
    return model


def _attributes(root: Element, tag: str) -> dict[str, str]:
    element = root.find(MAIN + tag)
    return {} if element is None else dict(element.attrib)


def _refuse_if_too_large(package: Package, model: Model) -> None:
    """Counting tags is far quicker than reading them. Reading counts again, whatever their spelling."""
    contents = [package.content(sheet.part) for sheet in model.sheets.values()]
    refuse_above(sum(c.count(b"<f>") + c.count(b"<f ") for c in contents), MAX_FORMULAS, package.name, "formulas")
    refuse_above(sum(c.count(b"</c>") for c in contents), MAX_CELLS, package.name, "filled cells")


def _stops_entries(rule: Element) -> bool:
    return is_true(rule.get("showErrorMessage")) and rule.get("errorStyle", "stop") == "stop"


def _read_validation(rule: Element) -> Validation:
    """A rule that reads another sheet is stored in an extension, with its ranges in a child."""
    return Validation(
        tuple(map(checked_area, (rule.get("sqref") or rule.findtext("{*}sqref") or "").split())),
        rule.get("type", "none"),
        rule.get("operator", "between"),
        tuple("".join(formula.itertext()).strip() for formula in rule.iterchildren("{*}formula1", "{*}formula2")),
        unescaped(rule.get("error", "")),
    )


def _read_table(root: Element, sheet: Sheet) -> ExcelTable:
    sheet.is_filtered |= root.find(f".//{MAIN}filterColumn") is not None
    return ExcelTable(
        root.get("displayName") or root.attrib["name"],
        sheet.name,
        checked_area(root.attrib["ref"]),
        tuple(unescaped(column.attrib["name"]) for column in root.iter(f"{MAIN}tableColumn")),
        checked_index(root.get("headerRowCount", "1")),
        checked_index(root.get("totalsRowCount", "0")),
    )


def _read_link(package: Package, part: str) -> Link:
    paths = [link.target for link in package.relationships(part).values()]
    root, link = package.tree(part), Link(re.split(r"[/\\]", paths[0])[-1] if paths else "another file")
    names = [entry.get("val", "") for entry in root.iter(f"{MAIN}sheetName")]
    for saved in root.iter(f"{MAIN}sheetData"):
        if is_true(saved.get("refreshError")) and not len(saved):
            continue
        sheet = Sheet(names[checked_index(saved.attrib["sheetId"])])
        link.sheets[sheet.name.casefold()] = sheet
        for cell in saved.iter(f"{MAIN}cell"):
            if (text := cell.findtext(f"{MAIN}v")) is not None:
                position = checked_area(cell.attrib["r"])[:2]
                sheet.constants[position] = stored_value(cell.get("t"), text)
                sheet.extend_to(*position)
    for entry in root.iter(f"{MAIN}definedName"):
        if entry.get("refersTo") and entry.get("sheetId") is None:
            link.names[entry.attrib["name"].casefold()] = entry.get("refersTo").removeprefix("=")
    return link
