"""Write docs/validation.md from the templates' Checks sheets: python scripts/validation_page.py DATA_FOLDER

DATA_FOLDER holds the files of SOURCE_DATA, which are their publishers' and no part of the project.
"""

import io
import re
import sys
from collections import Counter
from itertools import dropwhile, takewhile
from pathlib import Path

import openpyxl

from xlsolv.layout import DataFile, all_templates
from xlsolv.layout.checks import MATCH, MISPRINT, NOT_REPRODUCIBLE, SKIPPED

PROJECT = Path(__file__).resolve().parents[1]
PAGE = PROJECT / "docs" / "validation.md"
# A template that cannot ship with its source's data is built on them here: the file, and what it holds.
SOURCE_DATA = {"copulas": ("danish_fire_losses.csv", "the Danish fire losses")}
STATUSES = (MATCH, MISPRINT, NOT_REPRODUCIBLE, SKIPPED)

INTRODUCTION = """\
# Validation

Each published figure that a template is compared with, as its Checks sheet shows it. The values are those of
`xlsolv calc`; none was calculated in Excel. `scripts/validation_page.py` writes this page.

| Status | Meaning |
|---|---|
| match | Ours is within the tolerance of the printed figure. |
| misprint | The source has an error, which the note names. Ours is compared with the figure that we expect instead. |
| not reproducible | The source does not give enough to arrive at its figure, or its method does not. |
| skipped | The figure belongs to inputs other than those that the template opens with. |
"""


def workbook_of(name, data_folder):
    if name not in SOURCE_DATA:
        return PROJECT / "workbooks" / f"{name}.xlsx"
    built = all_templates()[name].build(DataFile(data_folder / SOURCE_DATA[name][0]))
    return io.BytesIO(built.workbook.to_bytes())


def comparisons(workbook):
    """The cells of each row under "Against the published figures"."""
    book = openpyxl.load_workbook(workbook, data_only=True, read_only=True)
    rows = list(book["Checks"].iter_rows(max_col=7))
    book.close()
    from_header = list(dropwhile(lambda row: (row[0].value, row[1].value) != ("Figure", "Ours"), rows))
    return list(takewhile(lambda row: row[0].value, from_header[1:]))


def shown(cell):
    """A cell's value in its number format."""
    if not isinstance(cell.value, (int, float)):
        return " ".join(str(cell.value or "").replace("|", "\\|").replace("*", "\\*").split())
    fmt = cell.number_format.split(";")[0]
    if fmt.startswith(("General", "[")) or "E+" in fmt:
        return f"{cell.value:.6g}"
    if fmt.endswith("#%"):
        return f"{100 * cell.value:.3g}%"
    places = len(decimals[1]) if (decimals := re.search(r"\.(0+)", fmt)) else 0
    return f"{cell.value:z{',' * (',' in fmt)}.{places}{'%' if '%' in fmt else 'f'}}"


def line(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def page(data_folder):
    summary, sections = [line("Template", *STATUSES), "|---|" + "--:|" * len(STATUSES)], []
    for name, template in all_templates().items():
        rows = comparisons(workbook_of(name, data_folder))
        if not rows:
            continue
        counts = Counter(row[5].value for row in rows)
        summary.append(line(f"[`{name}`](#{name})", *(counts[status] for status in STATUSES)))
        sections += ["", f"## {name}", "", f"{template.title}.", ""]
        if name in SOURCE_DATA:
            sections += [f"As `xlsolv new {name} --data` builds it on {SOURCE_DATA[name][1]}.", ""]
        sections += [line("Figure", "Printed", "Ours", "Tolerance", "Status", "Note"), "|---|--:|--:|--:|---|---|"]
        for label, ours, printed, _, tolerance, status, note in rows:
            ours = "" if status.value == SKIPPED else shown(ours)
            sections.append(line(shown(label), shown(printed), ours, shown(tolerance), status.value, shown(note)))
    return "\n".join([INTRODUCTION, *summary, *sections, ""])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    PAGE.write_text(page(Path(sys.argv[1])), encoding="utf-8", newline="\n")
