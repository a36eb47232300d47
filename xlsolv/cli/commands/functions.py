"""`xlsolv functions`."""

import click

from ...errors import CollectWarnings
from ...sheet import SheetFunction, all_functions, find_function
from ...sheet.reference import example_formula, markdown_reference
from ...sheet.registry import installed_guide


@click.command("functions")
@click.argument("name", required=False)
@click.option("--markdown", is_flag=True, help="Print the whole reference as a Markdown page.")
def command(name: str | None, markdown: bool) -> None:
    """List the worksheet functions, or describe the one called NAME."""
    functions = [find_function(name)] if name else list(all_functions().values())
    page = click.HelpFormatter(max_width=110)
    with CollectWarnings():  # an example's warnings say nothing about the user's own figures
        if markdown:
            page.write(markdown_reference(functions, installed_guide()))
        elif name:
            _describe(functions[0], page)
        else:
            _list(functions, page)
    click.echo(page.getvalue(), nl=False)


def _list(functions: list[SheetFunction], page: click.HelpFormatter) -> None:
    guide = installed_guide()
    with page.section("To do this, use that"):
        page.write_dl(list(guide.tasks.items()), col_max=70)
    for topic, members in guide.by_topic(functions).items():
        with page.section(topic):
            page.write_dl([(function.name, function.help) for function in members])


def _describe(function: SheetFunction, page: click.HelpFormatter) -> None:
    page.write_text(f"{function.signature}\n\n{function.help}\n\n{function.notes}".strip())
    with page.section("Arguments"):
        page.write_dl([(arg.name, arg.help) for arg in function.args])
    if example := example_formula(function):
        with page.section("Example"):
            page.write(f"  {example}\n")
