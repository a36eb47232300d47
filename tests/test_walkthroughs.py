"""The walk-throughs of the manual run as they are printed.

To add a page, list it in PAGES. Its fenced blocks are taken in order, in an empty folder:

- A ```csv block is an input file. Its name is the last `NAME.csv` in backticks in the text before the block.
- Each line of a ```sh block is an xlsolv command, which must end with status 0. Every file that follows -o must then
  exist. `xlsolv report` needs LibreOffice.
- Each line of a ```text block must be among the lines that the ```sh block before it printed. Spacing is ignored.

Other blocks are not run. Each picture of the page must be a PNG file of under 80 kB.
"""

import re
import shlex
from pathlib import Path

import pytest

from tests.headless.commands import run
from tests.needs import PROJECT
from tests.templates.helpers import need_libreoffice

PAGES = ["quarter-end.md", "whatif.md", "losses-to-capital.md", "methods/standard-formula.md"]

BLOCK = re.compile(r"(.*?)^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def text_of(page):
    return (PROJECT / "docs" / page).read_text(encoding="utf-8")


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def printed_by(command):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "xlsolv"
    if arguments[0] == "report":
        need_libreoffice()
    result = run(*arguments)
    assert result.exit_code == 0, f"{command}\n{result.output}"
    if "-o" in arguments:
        assert Path(arguments[arguments.index("-o") + 1]).exists()
    return lines_of(result.output)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, printed = BLOCK.findall(text_of(page)), []
    assert "sh" in [kind for _, kind, _ in blocks]
    for before, kind, content in blocks:
        if kind == "csv":
            Path(re.findall(r"`([\w.-]+\.csv)`", before)[-1]).write_text(content, encoding="utf-8")
        elif kind == "sh":
            printed = [line for command in content.splitlines() if command.strip() for line in printed_by(command)]
        elif kind == "text":
            assert [line for line in lines_of(content) if line not in printed] == [], printed


@pytest.mark.parametrize("page", PAGES)
def test_the_pictures_are_small(page):
    pictures = re.findall(r"!\[[^\]]+\]\(([^)]+)\)", text_of(page))
    assert pictures
    for picture in pictures:
        content = ((PROJECT / "docs" / page).parent / picture).read_bytes()
        assert content.startswith(b"\x89PNG")
        assert len(content) < 80_000
