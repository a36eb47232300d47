"""`xlsolv curves`: publishers' curve files as one tidy history."""

import datetime
import re
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import track

from ...errors import FileError
from ...files.curves import CurveOptions, history_table, read_curves
from ...files.curves.quotes import COMPOUNDINGS, UNITS
from ...files.options import ReadOptions
from ...files.output import table_suffix, write_table
from ...inputs import one_cell
from ...inputs.curves import in_years, tenor
from ..options import table_options


def _maturities(context: click.Context, option: click.Parameter, text: str | None) -> tuple[float, ...] | None:
    if text is None:
        return None
    years = [one_cell.maturity(part, "--maturities") for part in re.split("[,;]", text)]
    return tuple(in_years(years, "--maturities").tolist())


def _day(context: click.Context, option: click.Parameter, text: str | None) -> datetime.date | None:
    return None if text is None else one_cell.date(text, option.opts[0])


def _word(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The .csv or .xlsx to write.")
@click.option(
    "--maturities", metavar="LIST", callback=_maturities, help="The maturities to keep, such as 3M,5Y,10Y,30Y."
)
@click.option("--from", "start_date", metavar="DATE", callback=_day, help="The first date to keep, as 1999-01-04.")
@click.option("--to", "end_date", metavar="DATE", callback=_day, help="The last date to keep.")
@click.option("--month-ends", is_flag=True, help="Keep only the last curve of each month.")
@click.option("--curve", metavar="NAME", help="EIOPA's country or currency (default EUR), or the ECB's AAA or all.")
@click.option("--prefer", type=_word("first", "last"), help="Which file to use where two differ on a date.")
@click.option("--drop-incomplete", is_flag=True, help="Leave out the dates that lack a maturity, however many.")
@click.option("--units", type=_word(*UNITS), help="The unit of a plain table's rates.")
@click.option("--compounding", type=_word(*COMPOUNDINGS), help="The compounding of a plain table's rates.")
@click.option("--par", is_flag=True, help="A plain table holds par rates, with the coupon frequency of --compounding.")
@table_options
def command(files: tuple[Path, ...], output: Path, month_ends: bool, options: ReadOptions, **wanted: Any) -> None:
    """Turn curve files into one history for NS_STRESS and the dampener template.

    FILE is an export of the ECB, a Svensson parameter file of the Bundesbank or the Federal Reserve, a monthly
    workbook of EIOPA, or a plain table. The output has one row per date and one column per maturity, in
    annually compounded decimals.
    """
    table_suffix(output)
    console = Console(stderr=True)
    paths = track(files, "Reading", console=console, transient=True, disable=len(files) < 2 or not console.is_terminal)
    history, notes = read_curves(paths, options, CurveOptions(**wanted))
    if month_ends:
        history = history.month_ends()
        if not history.dates.size:
            raise FileError("No curve lies in the last week of a month; leave out --month-ends.")
    write_table(output, history_table(history), "Curves")
    click.echo("\n".join(notes))
    click.echo(
        f"Wrote {output}: {len(history.dates):,} × {len(history.maturities)} zero rates as annually compounded "
        f"decimals, {history.dates[0]} to {history.dates[-1]}, {tenor(history.maturities[0])} to "
        f"{tenor(history.maturities[-1])}, between {history.rates.min():.2%} and {history.rates.max():.2%}."
    )
