"""The schemas of ISO 29500, through openxml-audit, and the rules of Excel that no schema states."""

import io
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from lxml import etree
from openxml_audit import FileFormat, OpenXmlValidator, ValidationSeverity

from tests.validity import rules

# Excel itself writes an attribute of this element that openxml-audit refuses.
_FALSE_ALARM = "dispNaAsBlank"
_PLACES = {"r", "ref", "idx", "si", "spans"}


def assert_valid_for_excel(workbook):
    """`workbook` is the path of an .xlsx, .xlsm or .xlam, or the bytes of an .xlsx."""
    faults = faults_for_excel(workbook)
    assert not faults, "Excel would refuse or repair this file:\n" + "\n".join(faults[:20])


def faults_for_excel(workbook):
    content = workbook if isinstance(workbook, bytes) else Path(workbook).read_bytes()
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        names = package.namelist()
        parts = {name: package.read(name) for name in names}
    faults = [f"{name}: the part is stored twice" for name in rules.repeated(name.lower() for name in names)]
    trees = {}
    for name, part in parts.items():
        if name.endswith((".xml", ".rels")):
            try:
                trees[name] = etree.fromstring(part)
            except etree.XMLSyntaxError as error:
                return [f"{name}: {error}"]
    faults += rules.faults(trees)
    for name, tree in trees.items():
        if _drop_repetitions(tree):
            parts[name] = etree.tostring(tree)
    return faults + _schema_faults(parts, ".xlsx" if isinstance(workbook, bytes) else Path(workbook).suffix)


def _drop_repetitions(tree):
    """openxml-audit is slow, so of the cells, rows and points of a chart that are alike it sees only the first."""
    seen, dropped = set(), False
    for kind in ("{*}sheetData/{*}row/{*}c", "{*}sheetData/{*}row", ".//{*}pt", "{*}c"):
        for element in tree.findall(kind):
            form = tuple((e.tag, *(item for item in e.items() if item[0] not in _PLACES)) for e in element.iter())
            if form in seen:
                element.getparent().remove(element)
                dropped = True
            seen.add(form)
    return dropped


def _schema_faults(parts, suffix):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"book{suffix}")
        with zipfile.ZipFile(path, "w") as package:
            for name, part in parts.items():
                package.writestr(name, part)
        errors = _validator().validate(path).errors
    return [
        f"{error.part_uri.lstrip('/')}: {error.path}: {error.description}"
        for error in errors
        if error.severity is ValidationSeverity.ERROR and _FALSE_ALARM not in error.path
    ]


@cache
def _validator():
    return OpenXmlValidator(file_format=FileFormat.MICROSOFT_365, max_errors=50)
