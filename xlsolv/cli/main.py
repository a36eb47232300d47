"""The `xlsolv` command. Exit status: 0 all is well; 1 done, but with errors or a failed check; 2 unusable input."""

import gc
import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from .. import __version__
from ..errors import CollectWarnings, XlsolvError
from . import commands

_INTERRUPTED = 130
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


class _UnusableInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Loads only the command that is run, and turns a user's mistake into one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with CollectWarnings(for_sheet=True) as warnings:
            try:
                return super().invoke(ctx)
            except XlsolvError as error:
                raise _UnusableInput(str(error)) from None
            except KeyboardInterrupt:
                # click's own status would be 1, which says that the work was done.
                click.echo("Aborted.", err=True)
                raise click.exceptions.Exit(_INTERRUPTED) from None
            except BrokenPipeError:
                raise
            except OSError as error:
                where = f"{error.filename}: " if error.filename else ""
                raise _UnusableInput(f"{where}{error.strerror or error}") from None
            except MemoryError:
                raise _UnusableInput("There is not enough memory for this job; make it smaller.") from None
            finally:
                for message in warnings:
                    click.echo(f"Warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlsolv")
def cli() -> None:
    """Solvency II capital functions and templates for spreadsheets."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks Greek letters
    # Imports and workbooks make many lasting objects and little garbage, which is not worth seeking at the end.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        cli(prog_name="xlsolv")
    finally:
        gc.freeze()
