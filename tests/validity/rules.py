"""What Excel demands beyond the schemas: its published limits, and agreement between the parts."""

import math
import re
from collections import Counter
from functools import cache
from importlib.resources import files
from itertools import pairwise

from lxml import etree
from openpyxl.utils import column_index_from_string, range_boundaries, rows_from_range
from openpyxl.utils.formulas import FORMULAE

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OFFICE = "http://schemas.microsoft.com/office"
# [MS-OI29500] pairs each relationship with one namespace.
_RIBBON_NAMESPACES = {
    f"{_OFFICE}/2006/relationships/ui/extensibility": f"{_OFFICE}/2006/01/customui",
    f"{_OFFICE}/2007/relationships/ui/extensibility": f"{_OFFICE}/2009/07/customui",
}
_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA"}
_VALIDATION_TEXTS = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
_TEXT = re.compile(r'"(?:[^"]|"")*"')
_NOT_CODE = re.compile(rf"{_TEXT.pattern}|'(?:[^']|'')*'|\[(?:\[[^\]]*\]|[^\]])*\]")
_NAME = re.compile(r"(?!\d)[\w\\][\w.\\?]{0,254}")
_LIKE_A_CELL = re.compile(r"(?i)(?:[a-z]{1,2}|[a-w][a-z]{2}|x[a-e][a-z]|xf[a-d])\d{1,6}|r\d*(?:c\d*)?|c\d*")
# Functions since Excel 2010 show #NAME? unless they are stored with _xlfn. Most have a dot in their name.
_NEWER = {"CONCAT", "FILTER", "IFNA", "IFS", "ISFORMULA", "LET", "MAXIFS", "MINIFS", "MUNIT", "SEQUENCE", "SORT"}
_NEWER |= {"DAYS", "FORMULATEXT", "GAMMA", "PHI", "SWITCH", "TEXTJOIN", "UNIQUE", "XLOOKUP", "XMATCH", "XOR"}
_OLDER_WITH_A_DOT = {*FORMULAE, "ECMA.CEILING", "ISO.CEILING", "NETWORKDAYS.INTL", "WORKDAY.INTL"}


def repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


def faults(trees):
    """`trees` has the root element of each XML part, by name."""
    found = [*_ribbon(trees), *(f"xl/workbook.xml: {fault}" for fault in _workbook(trees["xl/workbook.xml"]))]
    counts = {
        kind: len(trees[part].findall(path)) if part in trees else 0
        for kind, part, path in [
            ("texts", "xl/sharedStrings.xml", "{*}si"),
            ("styles", "xl/styles.xml", "{*}cellXfs/{*}xf"),
            ("conditional styles", "xl/styles.xml", "{*}dxfs/{*}dxf"),
            ("metadata", "xl/metadata.xml", "{*}cellMetadata/{*}bk"),
        ]
    }
    for name, tree in trees.items():
        if tree.tag == f"{_MAIN}worksheet":
            found += [f"{name}: {fault}" for check in (_cells, _around_the_cells) for fault in check(tree, counts)]
        elif tree.tag == f"{_MAIN}sst":
            found += [f"{name}: a text has over 32,767 characters" for t in tree if len("".join(t.itertext())) > 32767]
    return found + list(_calculation_chain(trees))


def _ribbon(trees):
    linked = {link.get("Target").lstrip("/"): link.get("Type") for link in trees["_rels/.rels"]}
    for name, tree in trees.items():
        if etree.QName(tree).localname == "customUI":
            if _RIBBON_NAMESPACES.get(linked.get(name)) != etree.QName(tree).namespace:
                yield f"{name}: the relationship {linked.get(name)} does not go with the ribbon's namespace"
            yield from (f"{name}: the id {each} is used twice" for each in repeated(tree.xpath("//@id")))
            # openxml-audit lets an unknown attribute pass here, and Excel would drop the whole tab for it.
            schema = re.sub(r"\W", "_", etree.QName(tree).namespace.removeprefix("http://"))
            known = (files("openxml_audit") / "data" / "openxml" / "schemas" / f"{schema}.json").read_text("utf-8")
            for key in {key for element in tree.iter("{*}*") for key in element.attrib if f'":{key}"' not in known}:
                yield f"{name}: there is no attribute {key}"
            for text in tree.xpath("//@label | //@supertip | //@screentip | //@tag"):
                if not 0 < len(text) <= 1024:
                    yield f"{name}: a {text.attrname} has {len(text)} characters"


def _workbook(book):
    sheets = [sheet.get("name") for sheet in book.iterfind("{*}sheets/{*}sheet")]
    yield from (f"two sheets are named {name}" for name in repeated(name.lower() for name in sheets))
    for name in sheets:
        if not 0 < len(name) <= 31 or re.search(r"[\\/?*:\[\]]|^'|'$", name):
            yield f"{name!r} cannot name a sheet"
    names = book.findall(f"{_MAIN}definedNames/{_MAIN}definedName")
    for name, _ in repeated((each.get("name").lower(), each.get("localSheetId")) for each in names):
        yield f"the name {name} is defined twice"
    for each in names:
        name = each.get("name")
        if not _NAME.fullmatch(name) or _LIKE_A_CELL.fullmatch(name):
            yield f"{name!r} cannot be a defined name"
        if int(each.get("localSheetId", 0)) >= len(sheets):
            yield f"the name {name} belongs to a sheet that is not there"
        yield from (f"{name}: {fault}" for fault in _formula(each.text or ""))


def _cells(sheet, counts):
    last, arrays, formulas = (0, 0), [], set()
    for cell in sheet.iter(f"{_MAIN}c"):
        address, kind = cell.get("r"), cell.get("t", "n")
        letters = address.rstrip("0123456789")
        place = int(address[len(letters) :]), column_index_from_string(letters)
        if place <= last or str(place[0]) != cell.getparent().get("r"):
            yield f"{address} is out of order"
        last = place
        if int(cell.get("s", -1)) >= counts["styles"] or int(cell.get("cm", 0)) > counts["metadata"]:
            yield f"{address} has a style or metadata that is not there"
        for child in cell:
            if child.tag == f"{_MAIN}f" and child.text:
                formulas.add(place)
                yield from (f"{address}: {fault}" for fault in _formula(child.text))
                if child.get("t") == "array":
                    arrays.append((address, child.get("ref")))
            elif child.tag == f"{_MAIN}v" and child.text and not _is_value(kind, child.text, counts["texts"]):
                yield f"{address} holds {child.text[:40]!r}, which is not a value of the type {kind}"
    for address, area in arrays:
        left, top, right, bottom = range_boundaries(area)
        inside = ((i, j) for i in range(top, bottom + 1) for j in range(left, right + 1))
        if area.partition(":")[0] != address or sum(place in formulas for place in inside) > 1:
            yield f"the array formula in {address} does not have {area} to itself"


def _is_value(kind, text, shared_texts):
    if kind == "n":
        try:
            return math.isfinite(float(text))
        except ValueError:
            return False
    if kind == "s":
        return text.isdigit() and int(text) < shared_texts
    return text in _ERRORS if kind == "e" else text in ("0", "1") if kind == "b" else len(text) <= 32767


def _formula(formula):
    if len(formula) > 8192:
        yield "the formula has over 8,192 characters"
    if '"' in formula and any(len(text[1:-1].replace('""', '"')) > 255 for text in _TEXT.findall(formula)):
        yield "a text in the formula has over 255 characters"
    yield from _code(re.sub(r"(?<=[A-Z$])\d+\b(?!\()", "", _NOT_CODE.sub("_", formula)))


@cache
def _code(code):
    """A formula without its texts and row numbers, so that the copies down a column are read once."""
    found, depth = [], 0
    for bracket in re.findall(r"[()]", code):
        depth += 1 if bracket == "(" else -1
        if not 0 <= depth <= 65:
            break
    if depth or code.startswith("=") or '"' in code:
        found.append("the formula has a stray equals sign, quote or bracket, or is nested too deeply")
    for function in set(re.findall(r"(?<![\w.])[A-Z][A-Z0-9.]*(?=\()", code)):
        if function in _NEWER or ("." in function and function not in _OLDER_WITH_A_DOT):
            found.append(f"{function} lacks the prefix _xlfn.")
    return found


def _around_the_cells(sheet, counts):
    spans = sorted((int(each.get("min")), int(each.get("max"))) for each in sheet.iterfind("{*}cols/{*}col"))
    if any(before[1] >= after[0] for before, after in pairwise(spans)):
        yield "two settings of columns overlap"
    for rule in sheet.iterfind("{*}dataValidations/{*}dataValidation"):
        for key, limit in _VALIDATION_TEXTS.items():
            if len(rule.get(key, "")) > limit:
                yield f"the validation of {rule.get('sqref')} has a {key} of over {limit} characters"
        yield from (f"the validation of {rule.get('sqref')}: {f}" for text in rule for f in _formula(text.text or ""))
    for rule in sheet.iterfind("{*}conditionalFormatting/{*}cfRule"):
        if int(rule.get("dxfId", -1)) >= counts["conditional styles"]:
            yield "a conditional format has a style that is not there"
        yield from (f"a conditional format: {f}" for text in rule.iterfind("{*}formula") for f in _formula(text.text))
    if any(len(text.text or "") > 255 for text in sheet.iterfind("{*}headerFooter/*")):
        yield "a header or footer has over 255 characters"


def _calculation_chain(trees):
    if "xl/calcChain.xml" not in trees:
        return
    targets = {link.get("Id"): link.get("Target") for link in trees["xl/_rels/workbook.xml.rels"]}
    calculated = set()
    for sheet in trees["xl/workbook.xml"].iterfind("{*}sheets/{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        formulas = trees[target[1:] if target.startswith("/") else f"xl/{target}"].iter(f"{_MAIN}f")
        for formula in formulas:
            rows = rows_from_range(formula.get("ref") if formula.get("t") == "array" else formula.getparent().get("r"))
            calculated.update((sheet.get("sheetId"), address) for row in rows for address in row)
    sheet_id = None
    for link in trees["xl/calcChain.xml"]:
        sheet_id = link.get("i", sheet_id)
        if (sheet_id, link.get("r")) not in calculated:
            yield f"xl/calcChain.xml: {link.get('r')} of sheet {sheet_id} has no formula"
