"""xlsolv report"""

import os
from pathlib import Path

import click

from ...errors import FileError
from ...files.output import write_whole
from ...hosts.headless import Workbook
from ...hosts.headless.audit import checks_of
from ...hosts.libreoffice.office import find_soffice
from ...hosts.libreoffice.printing import Printable
from .calc import echo_findings


@click.command("report")
@click.argument("book", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The PDF to write. Default: beside BOOK.")
@click.option("--sheet", "sheets", metavar="NAME", multiple=True, help="Print this sheet instead. May be repeated.")
def command(book: Path, output: Path | None, sheets: tuple[str, ...]) -> None:
    """Recalculate a workbook, and print its report sheets to PDF.

    The report sheets are those that have a print area or, if none has, all visible sheets. LibreOffice draws
    the pages; it needs no add-in for that. BOOK is not changed, and a PDF is replaced only when -o names it.
    """
    path = output or book.parent / f"{book.stem}.pdf"
    if path.suffix.lower() != ".pdf":
        raise FileError(f"{path} must end in .pdf.")
    workbook = Workbook.open(book)
    if output is None and os.path.lexists(path):
        raise FileError(f"{path} exists already; choose another name with -o, or replace it with -o {path}.")
    find_soffice()  # before a long calculation
    printable = Printable(workbook.to_bytes(), str(book))
    printable.leave_out_unused(workbook)
    chosen = printable.find_sheets(sheets) if sheets else printable.report_sheets()
    write_whole(path, printable.pdf(chosen))
    click.echo(f"{path}: {', '.join(chosen)}")
    if checks := checks_of(workbook):
        click.echo(checks.summary, err=not checks.passed)
    echo_findings(workbook)
    if workbook.problems or (checks and not checks.passed):
        raise click.exceptions.Exit(1)
