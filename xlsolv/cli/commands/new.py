"""xlsolv new"""

import os
import textwrap
from pathlib import Path

import click

from ...errors import FileError, InputError
from ...files.options import ReadOptions
from ...files.output import default_output, write_whole
from ...layout import DataFile, all_templates, find_template
from ..built import echo_outcome
from ..options import table_options
from .calc import pass_on_warnings


@click.command("new")
@click.argument("template_name", metavar="[TEMPLATE]", required=False)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The workbook to write. Default: TEMPLATE.xlsx.")
@click.option("--data", type=click.Path(path_type=Path), help="Your figures: a table, or an edited or older workbook.")
@click.option("--blank", is_flag=True, help="Leave out the example figures.")
@table_options
def command(
    template_name: str | None, output: Path | None, data: Path | None, blank: bool, options: ReadOptions
) -> None:
    """Write a template, filled with your data.

    --data takes a table in a CSV or xlsx file. It also takes a workbook that was made from the template, and
    builds it again at the size that its inputs now need.

    Without TEMPLATE, it lists the templates and the data that each takes. An existing file is replaced only
    when -o names it.
    """
    if template_name is None:
        if output or data or blank:
            raise InputError(f"Name the template: {', '.join(all_templates())}.")
        _list_templates()
        return
    template = find_template(template_name)
    if data is None and options != ReadOptions():
        raise InputError("The options for reading a table need --data FILE.")
    source = DataFile(data, options) if data else None
    path = output or Path(f"{template.name}.xlsx")
    if source and not blank and source.is_from_template() and path.exists() and path.samefile(source.path):
        if output:
            raise FileError(f"{path} may hold comments and sheets that are not carried over; give -o another name.")
        path = default_output(path, "rebuilt")
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path} must end in .xlsx.")
    if output is None and os.path.lexists(path):
        raise FileError(f"{path} exists already; choose another name with -o, or replace it with -o {path}.")
    built = template.build(source, blank=blank)
    write_whole(path, built.workbook.to_bytes())
    click.echo(f"{path}: {template.title}")
    if blank:
        click.echo("  It has no example figures. Fill in the yellow cells; until then, checks may fail.")
        return
    if not built.book.explains_function_warnings:
        pass_on_warnings(built.workbook)
    if not echo_outcome(built):
        raise click.exceptions.Exit(1)


def _list_templates() -> None:
    for template in all_templates().values():
        click.echo(f"{template.name}: {template.title}")
        for text in (template.subtitle, f"--data: {template.data_help}"):
            click.echo(textwrap.indent(textwrap.fill(text, 76), "  "))
