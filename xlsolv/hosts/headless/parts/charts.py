"""The copies of cell values that charts keep, which are what a preview draws."""

from collections.abc import Callable, Iterator

from lxml import etree

from ....sheet import CellError
from ..model import Value
from ..overrides.declaring import text_of
from .package import Element, Package, escaped, xml_bytes
from .writing import stored

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_LABELS = "{http://schemas.microsoft.com/office/drawing/2012/chart}"
_EXTENDED = "{http://schemas.microsoft.com/office/drawing/2014/chartex}"
# Each element that holds a formula, and the tag of the copy beside that.
_CACHES = {
    **{f"{_CHART}{kind}Ref": f"{_CHART}{kind}Cache" for kind in ("num", "str", "multiLvlStr")},
    f"{_LABELS}datalabelsRange": f"{_LABELS}dlblRangeCache",
    f"{_LABELS}dlblFTEntry": f"{_LABELS}dlblFieldTableCache",
}
# Excel's waterfall and similar functions need no copy.
_OPTIONAL_CACHES = (f"{_EXTENDED}numDim", f"{_EXTENDED}strDim")


def chart_parts(package: Package) -> list[str]:
    return package.parts_of_type("drawingml.chart+xml") + package.parts_of_type("chartex+xml")


def series_formulas(package: Package) -> Iterator[str]:
    for part in chart_parts(package):
        for source in package.tree(part).iter(*_CACHES, *_OPTIONAL_CACHES):
            if formula := source.findtext("{*}f"):
                yield formula


def refreshed_chart(package: Package, part: str, values_of: Callable[[str], list[list[Value]] | None]) -> bytes:
    """A series whose values cannot be had loses its copy, unless that is all it has of another workbook."""
    root = package.tree(part)
    for source in list(root.iter(*_CACHES, *_OPTIONAL_CACHES)):
        formula = source.find("{*}f")
        if formula is None or not formula.text or is_linked(formula.text):
            continue
        copies = source.findall(_CACHES.get(source.tag, f"{_EXTENDED}lvl"))
        for copy in copies:
            source.remove(copy)
        if source.tag in _CACHES and (rows := values_of(formula.text)):
            cache = etree.SubElement(source, _CACHES[source.tag])
            formula.addnext(cache)
            cache.extend(code for copy in copies for code in copy.findall(f"{_CHART}formatCode"))
            _fill(cache, rows, sum(len(copy.findall(f"{_CHART}lvl")) for copy in copies))
    return xml_bytes(root)


def is_linked(formula: str) -> bool:
    return formula.lstrip("('").startswith("[") and not formula.lstrip("('").startswith("[0]")


def _fill(cache: Element, rows: list[list[Value]], old_levels: int) -> None:
    count = etree.SubElement(cache, f"{_CHART}ptCount")
    if cache.tag != f"{_CHART}multiLvlStrCache":
        cells = [cell for row in rows for cell in row]
        count.set("val", str(len(cells)))
        _add_points(cache, cells, as_numbers=cache.tag == f"{_CHART}numCache")
        return
    height, width = len(rows), len(rows[0])
    runs_across = old_levels != width and (old_levels == height or width > height)
    levels = rows if runs_across else [list(column) for column in zip(*rows, strict=True)]
    count.set("val", str(len(levels[0])))
    for level in reversed(levels):  # the innermost comes first
        _add_points(etree.SubElement(cache, f"{_CHART}lvl"), level, as_numbers=False)


def _add_points(parent: Element, cells: list[Value], as_numbers: bool) -> None:
    for index, cell in enumerate(cells):
        if cell is None or (as_numbers and not isinstance(cell, float)):
            continue
        point = etree.SubElement(parent, f"{_CHART}pt", idx=str(index))
        text = stored(cell)[1] if as_numbers or isinstance(cell, CellError) else escaped(text_of(cell))
        etree.SubElement(point, f"{_CHART}v").text = text
