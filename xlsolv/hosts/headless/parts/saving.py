"""The original package with fresh values."""

from collections.abc import Collection
from functools import partial
from itertools import chain

from lxml import etree

from ..addresses import LAST_ROW, Area, Place, Position
from ..engine import Engine
from ..formulas.terms import Unsupported
from ..limits import MAX_ARRAY_CELLS
from ..model import Sheet, Value
from .charts import chart_parts, refreshed_chart
from .package import CONTENT_TYPES, MAIN, LongList, Package, xml_bytes, zipped
from .writing import SheetChanges, patched_sheet, strip_prefixes, with_fresh_results

_BEFORE_CALCULATION_SETTINGS = ("sheets", "functionGroups", "externalReferences", "definedNames")
_NOWHERE = Place("", 1, 1)


def saved(package: Package, engine: Engine, inputs: Collection[Place], needs_excel: bool, strips: bool) -> bytes:
    """`inputs` are the cells that were set, and `strips` says whether to take off the add-in's prefixes."""
    parts, has_resized = dict(package.parts), False
    for sheet in engine.model.sheets.values():
        has_set_inputs = any(place.sheet == sheet.name for place in inputs)
        if sheet.formulas and not (strips or has_set_inputs or _has_arrays(engine, sheet)):
            rows = LongList(package, sheet.part, "sheetData", "row")
            if content := with_fresh_results(rows, engine.results(sheet)):
                parts[sheet.part] = content
                continue
        changes = _changes(engine, sheet, inputs)
        changes.strips_prefixes = strips
        has_resized |= bool(changes.arrays)
        if changes.columns or strips:
            parts[sheet.part] = patched_sheet(LongList(package, sheet.part, "sheetData", "row"), changes)
    for part in chart_parts(package):
        parts[part] = refreshed_chart(package, part, partial(_series, engine))
    if needs_excel:
        parts[engine.model.part] = _recalculating_on_load(package, engine.model.part)
    if has_resized:
        _drop_calculation_chain(package, parts, engine.model.part)
    for part in [engine.model.part, *package.parts_of_type("spreadsheetml.table+xml")] if strips else ():
        root = Package(parts, package.name).tree(part)
        strip_prefixes(root)
        parts[part] = xml_bytes(root)
    return zipped(parts)


def _has_arrays(engine: Engine, sheet: Sheet) -> bool:
    """Whether a formula fills other cells, or did when the file was saved."""
    now = ((anchor, area) for anchor, area in engine.arrays.areas.items() if anchor.sheet == sheet.name)
    return any(area.size > 1 or area != engine.formula(anchor).area for anchor, area in now)


def _changes(engine: Engine, sheet: Sheet, inputs: Collection[Place]) -> SheetChanges:
    resized: dict[Position, Area] = {}
    cells = {place[1:] for place in inputs if place.sheet == sheet.name}
    changes = SheetChanges(partial(engine.value, sheet.name), arrays=resized)
    changes.inputs = {cell for cell in cells if not engine.is_calculated(Place(sheet.name, *cell))}
    for position, formula in sheet.formulas.items():
        if formula.area:
            area = engine.arrays.areas[Place(sheet.name, *position)]
            cells.update(formula.area.positions(), area.positions())
            if area != formula.area:
                resized[position] = area
    for row, column in chain(sheet.formulas, cells.difference(sheet.formulas)):
        changes.columns.setdefault(row, []).append(column)
    return changes


def plotted_ranges(engine: Engine, formula: str) -> list[tuple[str, Area]]:
    """Whole columns are cut to the rows in use."""
    try:
        found = engine.scope.locate(formula, _NOWHERE) or []
    except Unsupported:
        return []
    return [
        (sheet, area._replace(bottom=engine.scope.sheet(sheet).last_row or 1) if area.height == LAST_ROW else area)
        for sheet, area in found
    ]


def _series(engine: Engine, formula: str) -> list[list[Value]] | None:
    ranges = plotted_ranges(engine, formula)
    if sum(area.size for _, area in ranges) > MAX_ARRAY_CELLS:
        return None
    if len(ranges) == 1:
        return engine.values(*ranges[0])
    return [[cell] for part in ranges for row in engine.values(*part) for cell in row] or engine.evaluate(formula)


def _recalculating_on_load(package: Package, part: str) -> bytes:
    """Excel can calculate what calc cannot, but would go on showing calc's error until something changed."""
    root = package.tree(part)
    if root.find(f"{MAIN}calcPr") is None:
        for last in list(root.iterchildren(*(MAIN + tag for tag in _BEFORE_CALCULATION_SETTINGS)))[-1:]:
            last.addnext(etree.SubElement(root, f"{MAIN}calcPr"))
    for settings in root.iterchildren(f"{MAIN}calcPr"):
        settings.set("fullCalcOnLoad", "1")
    return xml_bytes(root)


def _drop_calculation_chain(package: Package, parts: dict[str, bytes], workbook_part: str) -> None:
    """Excel offers to repair a chain that lists a cell which a spill has left, and rebuilds one that is missing."""
    for part in package.related(workbook_part, "calcChain"):
        parts.pop(part, None)
        for listing in filter(None, (CONTENT_TYPES, package.listing(workbook_part))):
            root = package.tree(listing)
            root[:] = [entry for entry in root if "calcChain" not in entry.get("Type", entry.get("ContentType", ""))]
            parts[listing] = xml_bytes(root)
