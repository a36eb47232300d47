"""`xlsolv calc`: recalculate a workbook with no spreadsheet program."""

import gc
from pathlib import Path
from typing import Any

import click

from ...errors import FileError, InputError, warn
from ...files.output import default_output, write_whole
from ...hosts.headless import Workbook
from ...hosts.headless.addresses import Place
from ...hosts.headless.audit import audit_record, checks_of, file_entry, results_entry
from ...hosts.headless.overrides.declaring import text_of
from ...hosts.headless.typed import enter, read_typed
from ...hosts.headless.whatif.narrowing import NarrowedWorkbook
from ...hosts.headless.workbook import without_collecting
from ...sheet import CellError

_MOST_PRINTED = 50


@click.command()
@click.argument("book", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The workbook to write.")
@click.option("--set", "settings", metavar="NAME=VALUE", multiple=True, help="Change an input first. May be repeated.")
@click.option("--get", "wanted", metavar="NAME", multiple=True, help="Print a value. May be repeated.")
@click.option("--json", "as_json", is_flag=True, help="Print an audit record, and nothing else.")
@click.option("--saved-links", is_flag=True, help="Accept the values last saved from other workbooks.")
@click.option("--strip-prefixes", is_flag=True, help="Remove the add-in's path from its functions, for LibreOffice.")
def command(
    book: Path,
    output: Path | None,
    settings: tuple[str, ...],
    wanted: tuple[str, ...],
    as_json: bool,
    saved_links: bool,
    strip_prefixes: bool,
) -> None:
    """Recalculate a workbook with no spreadsheet program.

    NAME is a defined name or an address such as Inputs!B4; the values of a range are separated by semicolons.
    Without -o the result goes beside BOOK, as BOOK.calculated.xlsx, or is only printed if --get or --json is given.
    """
    if output is None and (strip_prefixes or not (wanted or as_json)):
        output = default_output(book, "calculated")
    with without_collecting():
        workbook = NarrowedWorkbook.open(book, saved_links=saved_links)
        gc.freeze()  # with the next line, this marks all that was loaded as old, so that it is not searched
        gc.unfreeze()
    if output and output.suffix.lower() != book.suffix.lower():
        raise FileError(f"{output} must end in {book.suffix}, as {book} does; calc does not convert files.")
    for name in wanted:
        workbook.cells(name)  # a misspelt name must not waste a long calculation
    changes = _apply(workbook, settings)
    results = results_entry(workbook, list(dict.fromkeys([*(workbook.outputs if as_json else ()), *wanted])))
    checks = checks_of(workbook)
    status = int(bool(workbook.problems or (checks and not checks.passed)))
    written = None
    if output:
        content = workbook.to_bytes(strip_prefixes=strip_prefixes)
        write_whole(output, content)
        written = file_entry(output, content)
    if as_json:
        click.echo(audit_record("calc", workbook, status, {"output": written, "set": changes, **results}))
    else:
        for name, value in results["outputs"].items():
            click.echo(f"{name} ={_printed(value)}")
        if output:
            count = workbook.formula_count
            click.echo(f"Calculated {count:,} formula{'s' * (count != 1)} and wrote {output}.", err=bool(wanted))
        if checks and not (checks.passed and wanted):
            click.echo(checks.summary, err=not checks.passed)
        echo_findings(workbook)
    raise click.exceptions.Exit(status)


def _apply(workbook: NarrowedWorkbook, settings: tuple[str, ...]) -> list[dict[str, Any]]:
    entries: dict[Place, tuple[str, Any]] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not (equals and name.strip()):
            raise InputError(f'--set takes NAME=VALUE, such as --set Inputs!B4=12.5, and not "{setting}".')
        places = workbook.input_cells(name)
        texts = text.split(";") if len(places) > 1 else [text]
        if len(texts) != len(places):
            raise InputError(f"{name} has {len(places):,} cells; give a value for each, separated by semicolons.")
        for place, part in zip(places, texts, strict=True):
            if place in entries:
                raise InputError(f"{place} is set twice, as {entries[place][0]} and as {name}.")
            entries[place] = name, _value(workbook, place, name, part)
    before = {place: workbook.constant(place) for place in entries}
    enter(workbook, entries, before)
    return [
        {"name": name, "cell": str(place), "was": before[place], "value": workbook.constant(place)}
        for place, (name, _) in entries.items()
    ]


def _value(workbook: NarrowedWorkbook, place: Place, name: str, text: str) -> Any:
    value = read_typed(text, name)
    if "%" in text and type(value) is float:
        from ...hosts.headless.whatif.percentages import set_value  # it loads the file readers, which take time

        return set_value(workbook, place, name, text, value)
    return value


def _printed(value: Any) -> str:
    if isinstance(value, list):
        return "".join("\n" + "\t".join(_printed(cell)[1:] for cell in row) for row in value)
    return f" {value if isinstance(value, CellError) else text_of(value)}"


def echo_findings(workbook: Workbook) -> None:
    echo_problems(workbook)
    pass_on_warnings(workbook)


def echo_problems(workbook: Workbook) -> None:
    problems = workbook.problems
    for problem in problems[:_MOST_PRINTED]:
        click.echo(str(problem), err=True)
    if len(problems) > _MOST_PRINTED:
        click.echo(f"...and {len(problems) - _MOST_PRINTED:,} more, which --json lists.", err=True)


def pass_on_warnings(workbook: Workbook) -> None:
    warnings = workbook.warnings
    for message in warnings[:_MOST_PRINTED]:
        warn(message)
    if len(warnings) > _MOST_PRINTED:
        warn(f"There are {len(warnings) - _MOST_PRINTED:,} more warnings, which --json lists.")
