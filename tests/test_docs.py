"""The README's formulas give what it says, and no link in the manual is dead."""

import re

import pytest
import xlsxwriter

from tests.headless.books import book
from tests.needs import PROJECT
from xlsolv.hosts.headless import Workbook

README = (PROJECT / "README.md").read_text(encoding="utf-8")
PAGES = [*sorted(PROJECT.glob("*.md")), *sorted((PROJECT / "docs").rglob("*.md"))]


def test_the_readmes_formulas_give_its_results(tmp_path):
    rows = re.findall(r"^\| `(=.+)` \| ([^,]+),", README, re.MULTILINE)
    with xlsxwriter.Workbook(tmp_path / "readme.xlsx") as book:
        sheet = book.add_worksheet("S")
        for row, (formula, _) in enumerate(rows):
            sheet.write_dynamic_array_formula(row, 0, row, 0, formula)
    workbook = Workbook.open(tmp_path / "readme.xlsx")
    assert len(rows) == 4
    for row, (_, results) in enumerate(rows, 1):
        for column, printed in enumerate(results.split(" and "), 1):
            places, kind = len(printed.rstrip("%").partition(".")[2]), "%" if "%" in printed else "f"
            assert f"{workbook.value('S', row, column):.{places}{kind}}" == printed


def test_the_readmes_warning_is_the_one_that_is_given():
    ((formula, warning),) = re.findall(r"^    (=XLSOLV_WHY.+)\n    (.+)", README, re.MULTILINE)
    assert book({"A1": formula}).get("S!A1") == warning


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*$", README, re.MULTILINE)
    assert command in (PROJECT / ".ci" / "run").read_text(encoding="utf-8").splitlines()


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    dead = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    assert dead == []
