"""Packages import in one direction, wherever in a file the import stands."""

import ast
from importlib.util import resolve_name

import pytest

from tests.needs import PROJECT

# Each may import those before it, and none after it.
ORDER = [
    *("_version", "errors", "lazy", "frames", "cores", "checks"),
    *("rules", "inputs", "sampling", "distributions"),
    *("aggregation", "copulas", "simulation", "skewness", "nested", "rates", "standard_formula"),
    *("sheet", "files", "hosts", "layout", "cli", "__main__"),
]
SOURCES = sorted(path for path in (PROJECT / "xlsolv").rglob("*.py") if path != PROJECT / "xlsolv" / "__init__.py")


def imported_modules(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def against_the_order(source, package, own):
    later = [f"xlsolv.{name}." for name in ORDER[ORDER.index(own) + 1 :]]
    forbidden = (*later, "xlsolv_udfs.", "xlsolv_workbooks.")
    return [module for module in imported_modules(source, package) if f"{module}.".startswith(forbidden)]


def test_no_package_imports_a_later_one():
    found = {}
    for path in SOURCES:
        parts = path.relative_to(PROJECT).with_suffix("").parts
        if wrong := against_the_order(path.read_text(encoding="utf-8"), ".".join(parts[:-1]), parts[1]):
            found["/".join(parts)] = wrong
    assert found == {}


@pytest.mark.parametrize(
    "source", ["def late():\n    from ..skewness import lognormal", "from .. import sheet", "import xlsolv_udfs"]
)
def test_an_import_against_the_order_is_seen_in_any_form(source):
    assert against_the_order(source, "xlsolv.aggregation", "aggregation")
