"""xlsolv demo"""

import os
from pathlib import Path

import click

from ...errors import FileError
from ...files.output import write_whole
from ...layout import all_templates
from ..built import echo_outcome


@click.command("demo")
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default="xlsolv-demo")
@click.option("--overwrite", is_flag=True, help="Replace workbooks in DIR, even if you have changed them.")
def command(folder: Path, overwrite: bool) -> None:
    """Write every template, and compare with the published figures.

    Each is written as DIR/NAME.xlsx (by default in xlsolv-demo) and recalculated with no spreadsheet program.
    A file of that name which differs from the template is left as it is.
    """
    if folder.exists() and not folder.is_dir():
        raise FileError(f"{folder} is a file; name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    all_is_well = True
    for template in all_templates().values():
        path = folder / f"{template.name}.xlsx"
        click.echo(f"{path}: {template.title}")
        built = template.build()
        content = built.workbook.to_bytes()
        all_is_well &= echo_outcome(built)
        if (count := len(built.workbook.warnings)) and not built.book.explains_function_warnings:
            click.echo(f"  Its functions give {count} warning{'s' * (count != 1)}, which xlsolv calc lists.")
        if overwrite or not os.path.lexists(path):
            write_whole(path, content)
        elif not (path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content):
            click.echo("  Not written: the file there differs, and was kept. --overwrite replaces it.")
        click.echo()
    click.echo(f"Open the workbooks in {folder}. To use the functions in Excel or LibreOffice, run xlsolv install.")
    if not all_is_well:
        raise click.exceptions.Exit(1)
