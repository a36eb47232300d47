"""Percentages in a table of scenarios: how each was written, and what it means for the input above it."""

import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....errors import InputError, warn
from ....files.options import ReadOptions
from ....files.package import read_file
from ....files.rows import RawSheet, read_sheets
from ....files.tables import only_sheet, table_in
from ....sheet import Table
from ..addresses import Place
from .narrowing import NarrowedWorkbook
from .quantities import Quantity, quantities, shows_per_cent

_SIGNS = ("+", "-", "\u2212", "–", "(")
_PLUS_NUMBER = re.compile(r"\s*\+\d")


@dataclass(frozen=True)
class Percentage:
    """`is_signed` is None for a positive number in a per cent format, since Excel drops a typed plus sign."""

    value: float
    is_signed: bool | None

    def __str__(self) -> str:
        return f"{100 * self.value:{'+' * bool(self.is_signed)}.10g}%"


def read_scenarios(path: Path, options: ReadOptions) -> Table:
    """The table of a file, with a `Percentage` for each cell that was written as one."""
    sheet = only_sheet(read_sheets(path, options), path)
    table = table_in(sheet, options)
    formats = {} if sheet.delimiter else _per_cent_formats(read_file(path), sheet.name)
    texts = (cell for row in sheet.rows for cell in row if isinstance(cell, str))
    if not formats and not any("%" in text or _PLUS_NUMBER.match(text) for text in texts):
        return table
    for j, column in _columns_in(sheet, table).items():
        with_plus = ""
        for row, number in zip(table.rows, table.row_numbers, strict=True):
            if type(row[j]) is float:
                written = sheet.rows[number - 1][column]
                if isinstance(written, str) and "%" in written:
                    row[j] = as_percentage(written, row[j])
                elif code := formats.get((number, column)):
                    row[j] = Percentage(row[j], row[j] <= 0 or "+" in code.partition(";")[0] or None)
                elif isinstance(written, str) and _PLUS_NUMBER.match(written):
                    with_plus = written.strip()
        heading = table.header[j].strip()
        if with_plus and not heading.endswith(("*", "×", "+")):
            warn(f'Under "{heading}", {with_plus} replaces the value. To add it, head the column "{heading} +".')
    return table


def as_percentage(text: str, value: float) -> Percentage:
    return Percentage(value, value <= 0 or text.strip().lstrip("'").startswith(_SIGNS))


def _columns_in(sheet: RawSheet, table: Table) -> dict[int, int]:
    """Where each column with a heading of text is in the sheet, which may have blank columns too."""
    headings = {j: heading for j, heading in enumerate(table.header) if isinstance(heading, str)}
    for row in reversed(sheet.rows[: table.row_numbers[0] - 1]):
        texts = [cell.lstrip("'") if isinstance(cell, str) else cell for cell in row]
        if all(heading.lstrip("'") in texts for heading in headings.values()):
            return {j: texts.index(heading.lstrip("'")) for j, heading in headings.items()}
    raise InputError(f"{table.name} needs its headings in one row; point to it with --header-row.")


def _per_cent_formats(content: bytes, title: str) -> dict[tuple[int, int], str]:
    """By row, from 1, and column, from 0."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        sheet: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)[title]
        sheet.reset_dimensions()
        codes = (((i, j), cell.number_format) for i, row in enumerate(sheet, 1) for j, cell in enumerate(row))
        return {position: code for position, code in codes if code and "%" in code and shows_per_cent(code)}


def is_relative(given: Percentage, quantity: Quantity, name: str, notes: list[str]) -> bool:
    """Whether a percentage under the plain heading `name` changes the base, rather than being the value."""
    if quantity is Quantity.RATE:
        return False
    advice = f'head a what-if column "{name} *" and give {1 + given.value:.10g}'
    if quantity in (Quantity.AMOUNT, Quantity.SETTING):
        if given.is_signed is False:
            raise InputError(
                f'{name} is {quantity.value}, so "{given}" needs a sign: write +{given} or -{given} for a relative '
                f'change. To take {given} of the base, head a what-if column "{name} *".'
            )
        if given.is_signed is None:
            notes.append(f"{name}: {given} was read as a rise of {given}, because Excel does not keep a plus sign.")
        return True
    if given.is_signed and given.value > 0:
        raise InputError(
            f'{name} could be an amount or a rate, so "{given}" is ambiguous. For a relative change, {advice}. '
            f"For the value itself, write {given.value:.10g}."
        )
    if given.value < 0 or given.is_signed is None:
        notes.append(f"{name} was set to {given.value:.10g}. If {given} is a relative change, {advice}.")
    return False


def as_factor(given: Percentage, name: str, notes: list[str]) -> float:
    """Under "name *", 110% and +10% both mean 1.1."""
    if given.is_signed and given.value:
        return 1 + given.value
    if given.is_signed is None and given.value <= 0.5:
        notes.append(
            f"{name} was multiplied by {given.value:.10g}. For a rise of {given}, give {1 + given.value:.10g}."
        )
    return given.value


def set_value(workbook: NarrowedWorkbook, place: Place, name: str, text: str, value: float) -> float:
    """What the percentage `text`, which reads as `value`, puts in a cell."""
    notes: list[str] = []
    base = workbook.constant(place)
    if is_relative(as_percentage(text, value), quantities(workbook, [place])[place], name, notes):
        if type(base) is not float:
            raise InputError(f"{name} holds no number for {text} to change; give the value itself.")
        value = scaled(base, 1 + value)
    for note in notes:
        warn(note)
    return value


def scaled(value: float, factor: float, term: float = 0) -> float:
    """To the 15 digits that a spreadsheet keeps, so that 112000 * 1.1 is 123200."""
    return float(f"{value * factor + term:.15g}")
