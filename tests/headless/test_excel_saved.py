"""Workbooks that Excel calculated and saved: IronCalc's tests of functions, and lifelib's actuarial models."""

import re
from collections import Counter
from datetime import datetime
from pathlib import Path

import pytest

from tests.headless.books import parts_of
from tests.needs import SHARED_DATA, need
from xlsolv.hosts.headless import Workbook
from xlsolv.hosts.headless.addresses import Place
from xlsolv.hosts.headless.cell_index import CellIndex
from xlsolv.hosts.headless.formulas.signatures import NEWER_NAMES, SIGNATURES, UNCOMPARED, VOLATILE
from xlsolv.hosts.headless.parts.package import Package
from xlsolv.hosts.headless.parts.reading import read_model
from xlsolv.sheet import CellError

FOLDER = SHARED_DATA / "excel_saved"
# For each workbook, how many of its formula cells must equal Excel's values. Raise a count when calc improves.
LINES = Path(__file__).with_name("equal_to_excel.txt").read_text(encoding="utf-8").splitlines()
EQUAL = {name: int(count) for count, name in map(str.split, LINES)}
# The differences that docs/calc.md lists: the function, the number of cells, and how far off they may be.
KNOWN = {
    "BESSEL": ("BESSEL", 50, 1e-6),
    "BETADIST_BETAINV": ("BETA.INV", 1, 1e-6),
    "IRR": ("IRR", 2, 1e-6),
    "XIRR": ("XIRR", 9, 1e-6),
    "XNPV": ("XIRR", 2, 1e-6),
    "TAN": ("TAN", 4, 1e-3),
    "ATAN2_POWER": ("POWER", 2, None),
    "SERIESSUM": ("SERIESSUM", 2, None),
    "ERROR.TYPE": ("ERROR.TYPE", 2, None),
    "T_VALUE_VALUETOTEXT": ("VALUE", 1, None),
}


def saved_by_excel(content):
    """Without their formulas, the saved results are read as constants."""
    formula = re.compile(rb"<f(?: [^>]*)?/>|<f[ >].*?</f>", re.DOTALL)
    parts = {name: formula.sub(b"", p) if "worksheets/" in name else p for name, p in parts_of(content).items()}
    return read_model(Package(parts, "saved")).sheets


def formula_cells(engine):
    """Each cell that a formula filled in Excel, with the cell that holds the formula."""
    for origin in engine.places:
        area = engine.formula(origin).area
        yield from ((Place(origin.sheet, *at), origin) for at in (area.positions() if area else [origin[1:]]))


def with_readers(engine, found, origins):
    """These cells, and those among `origins` that read them, however indirectly."""
    found, new = set(found), found
    while new:
        index = CellIndex(new)
        new = [p for p, origin in origins.items() if p not in found and any(index.within(engine.inputs(origin)))]
        found.update(new)
    return found


def compare(path):
    """The number of equal cells, and each silent difference as (formula, Excel's value, ours)."""
    content = path.read_bytes()
    workbook, saved = Workbook.from_bytes(content, saved_links=True), saved_by_excel(content)
    engine = workbook._engine
    for time in re.findall(rb"modified[^>]*>(\d[^<]+Z)", parts_of(content).get("docProps/core.xml", b"")):
        engine._native.set_deterministic_clock(datetime.fromisoformat(time.decode()), "utc")  # for TODAY
    named = {problem.cell for problem in workbook.problems}
    origins = dict(formula_cells(engine))
    changing = {p for text, places in engine.caveats.items() if text.startswith(("RAND", "NOW")) for p in places}
    volatile = with_readers(engine, [p for p, origin in origins.items() if origin in changing], origins)
    equal, different = 0, {}
    for place in origins:
        excel, ours = saved[place.sheet.casefold()].constants.get(place[1:]), engine.value(*place)
        if excel is None or place in volatile:
            continue
        are_numbers = type(excel) is type(ours) is float
        if abs(excel - ours) <= 1e-9 * abs(excel) if are_numbers else (type(excel), excel) == (type(ours), ours):
            equal += 1
        elif not (are_numbers and abs(excel - ours) < 1e-9):  # such as 2E-16 for 0
            different[place] = excel, ours
    told = [p for p, (_, ours) in different.items() if str(origins[p]) in named or (named and type(ours) is CellError)]
    reported = with_readers(engine, told, {place: origins[place] for place in different})
    return equal, [(engine.formula(origins[p]).text, *different[p]) for p in different if p not in reported]


@pytest.mark.parametrize("name", EQUAL)
def test_each_cell_equals_what_excel_saved_or_is_reported(name):
    need(FOLDER.is_dir(), "the workbooks that Excel saved")
    equal, silent = compare(FOLDER / name)
    function, count, tolerance = KNOWN.get(Path(name).stem, ("", 0, None))
    assert len(silent) <= count, silent[:20]
    for formula, excel, ours in silent:
        assert function in formula
        assert tolerance is None or ours == pytest.approx(excel, rel=tolerance, abs=tolerance)
    assert equal >= EQUAL[name]


def test_no_fewer_cells_are_equal_than_in_the_first_release():
    assert sum(EQUAL.values()) >= 139_637


def test_a_function_that_these_workbooks_lack_is_warned_of():
    need(FOLDER.is_dir(), "the workbooks that Excel saved")
    assert {path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.xlsx")} >= set(EQUAL)
    used = Counter()
    for name in EQUAL:
        sheets = (part for key, part in parts_of((FOLDER / name).read_bytes()).items() if "worksheets/" in key)
        used.update(call.decode() for part in sheets for call in set(re.findall(rb"[A-Z][A-Z0-9.]*+(?=\()", part)))
    lacking = {name for name in SIGNATURES if not used[NEWER_NAMES.get(name, name)]}
    # FIXED is calculated by TEXT, and HYPERLINK only returns its argument.
    assert lacking - VOLATILE - {"FIXED", "HYPERLINK"} == UNCOMPARED
