"""xlsolv report, and the validation page."""

import io
import re
import runpy

import openpyxl
import pypdf
import pytest
from click.testing import CliRunner

from tests.needs import PROJECT
from tests.templates.helpers import need_libreoffice, shipped_content
from xlsolv.cli.main import cli
from xlsolv.hosts.libreoffice import office
from xlsolv.hosts.libreoffice.printing import Printable


def report(*arguments):
    return CliRunner().invoke(cli, ["report", *map(str, arguments)], catch_exceptions=False)


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


@pytest.fixture
def plain_book(tmp_path):
    """A user's own workbook, with no stored values."""
    book = openpyxl.Workbook()
    book.active.title = "Data"
    book.active.append([30, 40, "from the ledger"])
    book.create_sheet("Summary").append(["Total", "=SCR_AGG(Data!A1:B1,0)"])
    book.create_sheet("Private").append(["salaries"])
    book["Private"].sheet_state = "hidden"
    return book, tmp_path / "mine.xlsx"


def test_the_report_sheets_of_a_template_with_fresh_values(tmp_path):
    need_libreoffice()
    book = openpyxl.load_workbook(io.BytesIO(shipped_content("qis3")))
    sheet, cell = next(book.defined_names["net_assets"].destinations)
    book[sheet][cell] = 134_000
    book.save(tmp_path / "firm.xlsx")
    before = (tmp_path / "firm.xlsx").read_bytes()
    assert report(tmp_path / "firm.xlsx").exit_code == 0
    text = text_of(tmp_path / "firm.pdf")
    assert set(re.findall(r"(\w+), page \d", text)) == {"About", "Inputs", "Results", "Checks"}
    assert "are 133,975.00" in text
    assert "10 of the 11 example figures remain" in text
    assert "add-in is not loaded" not in text
    assert "xlsolv install" not in text
    assert "(net_assets)" not in text
    assert (tmp_path / "firm.xlsx").read_bytes() == before

    book[sheet][cell] = "n/a"
    book.save(tmp_path / "wrong.xlsx")
    assert report(tmp_path / "wrong.xlsx").exit_code == 1
    assert "(net_assets) FALSE" in text_of(tmp_path / "wrong.pdf")


def test_a_long_table_of_checks_has_its_header_on_every_page():
    need_libreoffice()
    pdf = pypdf.PdfReader(io.BytesIO(Printable(shipped_content("lognormal"), "lognormal.xlsx").pdf(["Checks"])))
    pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
    with_comparisons = [page for page in pages if re.search("Table 2|Section 4", page)]
    assert len(with_comparisons) > 1
    assert all("Figure Ours Printed" in page for page in with_comparisons)


def test_without_print_areas_every_visible_sheet_is_printed_and_errors_are_reported(plain_book):
    need_libreoffice()
    book, path = plain_book
    book["Summary"]["A2"] = "=1/0"
    book.save(path)
    done = report(path)
    assert done.exit_code == 1
    assert "Summary!A2: #DIV/0!" in done.output
    text = text_of(path.with_suffix(".pdf"))
    assert all(words in text for words in ("ledger", "Total 50", "#DIV/0!"))
    assert "salaries" not in text


def test_a_chosen_sheet_alone_is_printed(plain_book):
    need_libreoffice()
    book, path = plain_book
    book["Data"].print_area = "A1:D2"
    book.save(path)
    assert report(path, "--sheet", "summary").exit_code == 0
    assert text_of(path.with_suffix(".pdf")) == "Total 50"


def test_without_libreoffice_it_says_how_to_get_it(plain_book, monkeypatch):
    book, path = plain_book
    book.save(path)
    monkeypatch.delenv(office.CHOICE_VARIABLE, raising=False)
    monkeypatch.setenv("PATH", str(path.parent))
    monkeypatch.setattr(office, "_usual_places", list)
    done = report(path)
    assert done.exit_code == 2
    assert "libreoffice.org" in done.output


def test_mistakes(plain_book):
    need_libreoffice()
    book, path = plain_book
    assert "does not exist" in report(path).output
    book.save(path)
    assert "must end in .pdf" in report(path, "-o", path).output
    assert '"Summary"' in report(path, "--sheet", "Sumary").output
    path.with_suffix(".pdf").write_bytes(b"signed")
    assert report(path).exit_code == 2
    assert path.with_suffix(".pdf").read_bytes() == b"signed"


def test_the_validation_page_is_current(shared_data):
    script = runpy.run_path(str(PROJECT / "scripts" / "validation_page.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](shared_data), (
        "run python scripts/validation_page.py DATA_FOLDER"
    )
