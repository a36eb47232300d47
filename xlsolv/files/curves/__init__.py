"""Publishers' and users' curve files, as one history of annually compounded zero rates."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...errors import FileError, warn
from ...inputs.cells import Grid
from ...inputs.curves import tenor
from ...inputs.names import listed
from ...rates import CurveHistory
from ..options import ReadOptions
from ..rows import read_sheets
from ..tables import only_sheet
from .central_banks import read_central_bank
from .eiopa import curve_sheet, read_eiopa
from .federal_reserve import read_federal_reserve
from .plain import read_plain_table
from .quotes import CurveOptions, Quotes, label
from .zero_rates import joined_history

__all__ = ["CurveOptions", "history_table", "read_curves"]

_UNIT_WORDS = {"decimal": "decimals", "percent": "per cent", "bp": "basis points"}


def read_curves(
    paths: Iterable[Path], options: ReadOptions | None = None, wanted: CurveOptions | None = None
) -> tuple[CurveHistory, list[str]]:
    """The history in some files, and sentences that say how each was read."""
    options, wanted = options or ReadOptions(), wanted or CurveOptions()
    files = [_read_quotes(path, options, wanted) for path in paths]
    notes = [_described(quotes) for quotes in files]
    return joined_history(files, wanted), notes


def history_table(history: CurveHistory) -> Grid:
    """The tidy form: "date" and a tenor per maturity, then a complete row per date, oldest first."""
    rows = ([day, *rates] for day, rates in zip(history.dates.tolist(), history.rates.tolist(), strict=True))
    return [["date", *map(tenor, history.maturities)], *rows]


def _read_quotes(path: Path, options: ReadOptions, wanted: CurveOptions) -> Quotes:
    sheets = read_sheets(path, _with_known_encoding(path, options))
    sheet = curve_sheet(sheets, path) or only_sheet(sheets, path)
    quotes = read_eiopa(sheet, path, options, wanted) or read_central_bank(sheet, options, wanted)
    quotes = quotes or read_federal_reserve(sheet, options)
    if quotes is None:
        return read_plain_table(sheet, options, wanted)
    if not quotes.columns:
        raise FileError(f"{sheet.place} holds no rates: the series of {quotes.curve} are empty.")
    if wanted.par or wanted.units not in (None, quotes.units) or wanted.compounding not in (None, quotes.compounding):
        quotes.remarks.append("--units, --compounding and --par are for plain tables, and were not applied")
    return quotes


def _with_known_encoding(path: Path, options: ReadOptions) -> ReadOptions:
    """The English files of Japan's Ministry of Finance end with a note in Shift JIS."""
    with suppress(OSError):  # the reader of sheets reports that
        if options.encoding is None and path.is_file():
            with path.open("rb") as file:
                title = file.readline(200).rstrip()
            if title.startswith(b"Interest Rate") and title.endswith(b"(Unit : %)"):
                return replace(options, encoding="cp932")
    return options


def _described(quotes: Quotes) -> str:
    days = set().union(*quotes.columns.values())
    span = f"{len(days):,} dates from {min(days)} to {max(days)}" if len(days) > 1 else f"{min(days)}"
    years = sorted(column for column in quotes.columns if not isinstance(column, str))
    if years:
        held = f"{'par' if quotes.par else 'zero'} rates at {' to '.join(map(label, sorted({years[0], years[-1]})))}"
    else:
        held = f"Svensson {', '.join(map(label, quotes.columns))}"
    if empty := sorted(map(label, quotes.named - set(quotes.columns))):
        warn(f"{quotes.place} has no figures for {listed(empty, 'and')}.")
    reading = f"{_UNIT_WORDS[quotes.units]}, {quotes.compounding} compounding"
    return "; ".join([f"{quotes.place}: {quotes.curve}", held, span, reading, *quotes.remarks]) + "."
