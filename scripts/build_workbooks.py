"""Rebuild the committed workbooks/NAME.xlsx: python scripts/build_workbooks.py [NAME...]"""

import hashlib
import sys
from pathlib import Path

from xlsolv.files.output import write_whole
from xlsolv.layout import all_templates, find_template

FOLDER = Path(__file__).resolve().parents[1] / "workbooks"
RELEASES = FOLDER.parent / "tests" / "compatibility" / "releases"


def keep_if_released(path):
    """A release names its workbooks by hash, and gets its own copy when one is replaced."""
    line = f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}"
    for listing in sorted(RELEASES.glob("*/workbooks.sha256")):
        if line in listing.read_text(encoding="utf-8").splitlines():
            return path.rename(listing.with_name(path.name))


if __name__ == "__main__":
    for template in map(find_template, sys.argv[1:] or all_templates()):
        workbook = template.build().workbook
        path, content = FOLDER / f"{template.name}.xlsx", workbook.to_bytes()
        if path.exists() and path.read_bytes() != content:
            keep_if_released(path)
        write_whole(path, content)
        print(f"workbooks/{template.name}.xlsx: {workbook.get('checks_summary')}")
        for problem in workbook.problems:
            print(f"  {problem}")
