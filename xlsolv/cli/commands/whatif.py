"""`xlsolv whatif`: a row of named outputs for each row of named inputs."""

import time
from contextlib import closing
from functools import partial
from itertools import tee
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress

from ...errors import CollectWarnings, FileError, warn
from ...files.options import ReadOptions
from ...files.output import csv_bytes, default_output, require_writable, table_suffix, write_whole
from ...files.package import read_file
from ...hosts.headless.audit import audit_record, file_entry, results_entry
from ...hosts.headless.whatif.pages import Report
from ...hosts.headless.whatif.percentages import read_scenarios
from ...hosts.headless.whatif.report import report_workbook
from ...hosts.headless.whatif.running import results_of, usual_processes
from ...hosts.headless.whatif.scenarios import Result, WhatIf, loaded
from ...hosts.headless.whatif.table import ResultsTable, status_of
from ...hosts.headless.whatif.variation import Variation
from ...inputs.names import listed
from ...inputs.number_text import readings
from ..options import table_options
from .calc import echo_findings

_MOST_PRINTED, _MOST_WARNED = 20, 5


def _step(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    values = set(readings(text.removeprefix("±")).values())
    if len(values) != 1 or not 0 < min(values) <= 1 or (min(values) == 1 and "%" not in text):
        raise click.BadParameter(f'"{text}" is not a percentage above 0% and up to 100%; write it like 10%.')
    return values.pop()


@click.command()
@click.argument("book", type=click.Path(path_type=Path))
@click.argument("scenarios", type=click.Path(path_type=Path), required=False)
@click.option(
    "--vary", "step", metavar="PERCENT", callback=_step, help="Move each named amount up and down, as in 10%."
)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The .xlsx or .csv to write.")
@click.option(
    "--get", "wanted", metavar="NAME", multiple=True, help="An output; the first is charted. May be repeated."
)
@click.option("--json", "as_json", is_flag=True, help="Print an audit record, and nothing else.")
@click.option("--saved-links", is_flag=True, help="Accept the values last saved from other workbooks.")
@click.option(
    "--jobs", metavar="N", type=click.IntRange(1, 60), help="The maximum number of processes. Default: one per core."
)
@table_options
def command(
    book: Path,
    scenarios: Path | None,
    step: float | None,
    output: Path | None,
    wanted: tuple[str, ...],
    as_json: bool,
    saved_links: bool,
    jobs: int | None,
    options: ReadOptions,
) -> None:
    """Run scenarios through a workbook.

    SCENARIOS is a CSV or xlsx file with one scenario per row and one column per input, headed by its defined name
    or address. A heading "NAME *" multiplies the input and "NAME +" adds to it. Under an amount, +10% and -25% are
    relative changes. A column headed "scenario" names the rows, and a blank cell keeps the workbook's value.

    With --vary no table is needed. Without --get the outputs are all named formula cells. Without -o the results go
    to SCENARIOS.results.xlsx, or to BOOK.sensitivities.xlsx.
    """
    if (scenarios is None) == (step is None):
        raise click.UsageError("Give either a table of SCENARIOS or --vary, as in --vary 10%.")
    output = output or default_output(scenarios or book, "results" if scenarios else "sensitivities", ".xlsx")
    is_csv = table_suffix(output) == ".csv"
    if output.resolve() == book.resolve():
        raise FileError(f"The results would replace the model, {book}; give -o another name.")
    require_writable(output)
    with CollectWarnings() as reading_notes:
        source = read_scenarios(scenarios, options) if scenarios else step or 0.0
    origin = {"table": file_entry(scenarios, read_file(scenarios))} if scenarios else {"vary": step}
    load = partial(loaded, read_file(book), str(book), saved_links, source, wanted)
    start = time.perf_counter()
    what_if = load()
    workbook, console = what_if.workbook, Console(stderr=True)
    running = results_of(what_if, load, time.perf_counter() - start, jobs or usual_processes(workbook.cell_count))
    layout = ResultsTable(what_if.inputs, what_if.outputs, what_if.base, bool(wanted))
    with closing(running), Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        coming, kept = tee(progress.track(running, len(what_if), description="Scenarios"))
        content = csv_bytes(layout.rows(coming)) if is_csv else report_workbook(_report(book, what_if, layout), coming)
    results = list(kept)
    write_whole(output, content)

    notes = [*reading_notes, *what_if.notes]
    if idle := what_if.idle_inputs(results):
        notes.append(f"Changing only {listed(idle)} moves no output.")
    failed = [result for result in results if result.errors]
    status = int(bool(failed or what_if.base.errors))
    if as_json:
        entries = results_entry(workbook, [])
        entries["outputs"] = _by_name(what_if, what_if.base)["outputs"]
        entries["warnings"] = [*notes, *entries["warnings"]]
        entries["scenarios"] = [_by_name(what_if, result) for result in results]
        click.echo(
            audit_record("whatif", workbook, status, {**origin, "output": file_entry(output, content), **entries})
        )
    else:
        click.echo(f"Ran {len(results):,} scenario{'s' * (len(results) != 1)} and wrote {output}.")
        _echo_failures(failed)
        if what_if.base.errors and not workbook.problems:
            click.echo(f"Base: {what_if.base.errors[0]}", err=True)
        echo_findings(workbook)
        for message in notes:
            warn(message)
        _warn_of([result for result in results if result.warnings])
    raise click.exceptions.Exit(status)


def _report(book: Path, what_if: WhatIf, layout: ResultsTable) -> Report:
    plan = what_if.plan
    varied, steps = (plan.labels, [*map(str, plan.steps)]) if isinstance(plan, Variation) else ([], [])
    return Report(book.name, len(what_if), layout, what_if.number_formats(), what_if.labels, varied, steps)


def _by_name(what_if: WhatIf, result: Result) -> dict[str, Any]:
    outputs = result.outputs and dict(zip((column.name for column in what_if.outputs), result.outputs, strict=True))
    return {
        "name": result.name,
        "status": status_of(result),
        "inputs": dict(zip((column.name for column in what_if.inputs), result.inputs, strict=True)),
        "outputs": outputs,
        "errors": result.errors,
        "warnings": result.warnings,
    }


def _echo_failures(failed: list[Result]) -> None:
    for result in failed[:_MOST_PRINTED]:
        click.echo(f"{result.name}: {result.errors[0]}", err=True)
    if len(failed) > _MOST_PRINTED:
        click.echo(f"...and {len(failed) - _MOST_PRINTED:,} more, each with its reason in the last column.", err=True)


def _warn_of(doubtful: list[Result]) -> None:
    for result in doubtful[:_MOST_WARNED]:
        warn(f"{result.name}: {result.warnings[0]}")
    if len(doubtful) > _MOST_WARNED:
        warn(f"{len(doubtful) - _MOST_WARNED:,} more scenarios have a warning, in the last column.")
