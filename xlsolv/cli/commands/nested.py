"""xlsolv nested"""

import multiprocessing
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from ...errors import FileError, InputError
from ...files.nested_table import nested_rows
from ...files.output import require_writable, table_suffix, write_table
from ...hosts.cluster import dask_executor
from ...inputs import one_cell
from ...inputs.names import choice
from ...nested import NestedRun, SavingsModel, simulate_nested

_PARAMETERS = {field.name: field.default for field in fields(SavingsModel) if field.name not in ("inner_paths", "seed")}
# Enough paths in a task that sending it costs little beside running it.
_PATHS_PER_TASK = 100_000


@click.command(epilog="Parameters: " + ", ".join(f"{name}={value}" for name, value in _PARAMETERS.items()) + ".")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The table: .csv or .xlsx.")
@click.option("--outer", default=5000, show_default=True, help="Real-world scenarios.")
@click.option("--inner", default=1000, show_default=True, help="Risk-neutral paths per scenario; an even number.")
@click.option("--seed", default=1, show_default=True, help="The same seed gives the same table, wherever it runs.")
@click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="A parameter of the model. May be repeated."
)
@click.option("--accelerate", is_flag=True, help="Run the largest norms first, until the worst values stop changing.")
@click.option("--workers", type=click.IntRange(1, 61), help="Run in this many processes on this machine.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
def command(
    output: Path,
    outer: int,
    inner: int,
    seed: int,
    settings: tuple[str, ...],
    accelerate: bool,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Run a nested simulation of the savings model.

    The table has the base case, the standard formula's shocks and the scenarios, each with its factors and its
    year-one own funds. `xlsolv new rstar --data TABLE` builds the R* calibration on it.
    """
    table_suffix(output)
    require_writable(output)
    if workers and scheduler is not None:
        raise InputError("Give --workers or --scheduler, not both.")
    model = SavingsModel(inner_paths=inner, seed=seed, **_parameters(settings))
    factors = model.draw_factors(outer)
    chunk = max(1, min(_PATHS_PER_TASK // inner, 25 if accelerate else 500))
    with _executor(workers, scheduler) as executor:
        run = simulate_nested(
            model,
            factors,
            executor=executor,
            progress=sys.stderr.isatty(),
            accelerate=accelerate,
            vectorized=True,
            chunk=chunk,
        )
    write_table(output, nested_rows(run), "Scenarios")
    click.echo("\n".join(_summary(run, inner)))
    click.echo(f"Wrote {output}")


def _parameters(settings: tuple[str, ...]) -> dict[str, Any]:
    values = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f'--set is "{setting}"; write NAME=VALUE, such as profit_share=0.85.')
        name = choice(name, _PARAMETERS, "The name in --set (--help lists them all)")
        if name in values:
            raise InputError(f"--set gives {name} twice; keep one.")
        values[name] = one_cell.number(text, f"--set {name}")
    return values


@contextmanager
def _executor(workers: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is not None:
        with dask_executor(scheduler) as executor:
            yield executor
    elif workers and workers > 1:
        # Ctrl+C is left to this process, which cancels the tasks; else each worker would print a traceback.
        context, ignore_interrupt = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
        with ProcessPoolExecutor(workers, context, signal.signal, ignore_interrupt) as pool:
            try:
                yield pool
            except BrokenExecutor:
                raise FileError("A worker process was stopped, perhaps for lack of memory; use fewer.") from None
    else:
        yield None


def _summary(run: NestedRun, inner: int) -> Iterator[str]:
    capital = run.capital
    standard = run.standard_formula
    yield f"Valued {run.runs:,} of {len(run.equity):,} scenarios on {inner:,} paths each."
    yield f"{'Own funds in the base case':<28}{run.base:>14,.4f}"
    for name, alone in zip(run.names, run.stand_alone, strict=True):
        yield f"{f'Stand-alone capital, {name}':<28}{alone:>14,.4f}"
    gap = f"  {standard / capital.capital - 1:+.1%} against nested" if capital.capital > 0 else ""
    yield f"{'Standard formula':<28}{standard:>14,.4f}{gap}"
    interval = ""
    if capital.lower is not None and capital.upper is not None:
        interval = f"  {capital.lower:,.4f} to {capital.upper:,.4f} with {capital.coverage:.1%} confidence"
    yield f"{'Nested capital':<28}{capital.capital:>14,.4f}{interval}"
