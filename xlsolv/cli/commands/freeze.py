"""`xlsolv freeze`: a copy of a workbook for colleagues who have no add-in."""

from pathlib import Path

import click

from ...errors import FileError
from ...files.output import default_output, require_writable, write_whole
from ...hosts.headless.audit import checks_of
from ...hosts.headless.freeze.freezing import FreezableWorkbook
from .calc import pass_on_warnings


@click.command()
@click.argument("book", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The copy. Default: BOOK.frozen.xlsx.")
def command(book: Path, output: Path | None) -> None:
    """Make a copy of a workbook that needs no add-in.

    Calls of xlsolv functions become their values, while other formulas and charts stay live. A frozen figure shows
    #N/A when a value that it was calculated from changes.
    """
    output = output or default_output(book, "frozen")
    workbook = FreezableWorkbook.open(book)
    if output.suffix.lower() != book.suffix.lower():
        raise FileError(f"{output} must end in {book.suffix}, as {book} does; freeze does not convert files.")
    if output.exists() and output.samefile(book):
        raise FileError(f"{output} is the original, which you need for new figures; give the copy another name.")
    require_writable(output)
    frozen = workbook.frozen()
    write_whole(output, frozen.workbook.to_bytes())
    click.echo(f"Froze {frozen.formula_count:,} formula{'s' * (frozen.formula_count != 1)} and wrote {output}.")
    checks = checks_of(workbook)
    if checks:
        click.echo(checks.summary, err=not checks.passed)
    pass_on_warnings(workbook)
    raise click.exceptions.Exit(int(bool(checks and not checks.passed)))
