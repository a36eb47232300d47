"""Text cells as numbers and dates. A cell that could mean two things is settled by the rest, or refused."""

import re
from collections.abc import Sequence

from ..errors import FileError, warn
from ..inputs.cells import Grid
from ..inputs.number_text import readings
from .date_text import numeric_date, read_dates
from .options import ReadOptions
from .output import FORMULA_STARTS
from .plain_numbers import plain_column

_CURRENCY = re.compile(r"\s?[€$£]\s?")
_CODE = re.compile(r"0[0-9]+")
_ENOUGH_THOUSANDS = 3

Position = tuple[int, int]


def type_cells(rows: Grid, row_numbers: Sequence[int], place: str, delimiter: str | None, options: ReadOptions) -> None:
    """Turn, in place, the text of a rectangle that is a number or a date into that."""
    doubtful: dict[Position, dict[str, float]] = {}
    marks_by_column: list[set[str]] = []
    for j in range(len(rows[0])):
        texts = {i: row[j] for i, row in enumerate(rows) if isinstance(row[j], str)}
        marks: set[str] = set()
        below = [i for i in texts if i]
        if below and (plain := plain_column([texts[i] for i in below], options.decimal)):
            marks.update(plain[1] or "")
            for i, value in zip(below, plain[0], strict=True):
                rows[i][j] = value
                del texts[i]
        in_one_currency = len({sign for sign in "€$£" for text in texts.values() if sign in text}) == 1
        words = {}
        for i, text in texts.items():
            values = readings(_CURRENCY.sub("", text, 1) if in_one_currency else text)
            if not values or _CODE.fullmatch(text):  # "007" may be a name, and is still read as 7 where it is not
                words[i] = text
            elif len(set(values.values())) > 1:
                doubtful[i, j] = values
            elif options.decimal and options.decimal not in values:
                raise FileError(f'{place}, row {row_numbers[i]}: "{text}" does not fit --decimal; correct one of them.')
            else:
                rows[i][j] = next(iter(values.values()))
                if len(values) == 1:
                    marks.update(values)
        marks_by_column.append(marks)
        days = read_dates({row_numbers[i]: text for i, text in words.items()}, place, options.date_order)
        for i, text in words.items():
            rows[i][j] = days.get(row_numbers[i]) or _unescaped(text)

    file_marks = set().union(*marks_by_column)
    if doubtful and not file_marks and not options.decimal and delimiter == ",":
        file_marks = _marks_by_custom([rows[i][j] for i, j in doubtful], place)
    for (i, j), values in doubtful.items():
        marks = {options.decimal} if options.decimal else marks_by_column[j] or file_marks
        if len(marks) != 1:
            raise FileError(
                f'{place}, row {row_numbers[i]}: "{rows[i][j]}" could be {values["."]:g} (--decimal point) '
                f"or {values[',']:g} (--decimal comma); say which."
            )
        rows[i][j] = values[next(iter(marks))]


def _marks_by_custom(texts: list[str], place: str) -> set[str]:
    """The decimal mark of a comma-separated file whose numbers do not show it.

    Where the decimal mark is a comma, spreadsheets separate columns by semicolons. So it is a point, with a warning.
    """
    with_commas = sum("," in text for text in texts)
    if 0 < with_commas < max(len(texts), _ENOUGH_THOUSANDS):
        return set()
    values = readings(_CURRENCY.sub("", texts[0], 1))
    warn(
        f'In {place}, every "{"," if with_commas else "."}" has three digits after it. "{texts[0]}" was read as '
        f"{values['.']:g}; if it means {values[',']:g}, use --decimal comma. --decimal point confirms this reading."
    )
    return {"."}


def type_numeric_dates(rows: Grid, column: int) -> None:
    """Turn a column of numbers such as 20081231, or of serial numbers, into dates, if all of them are."""
    days = [numeric_date(row[column]) if type(row[column]) is float else None for row in rows]
    if all(days):
        for row, day in zip(rows, days, strict=True):
            row[column] = day


def _unescaped(text: str) -> str:
    # The apostrophe with which our own CSV files keep a name from being run as a formula.
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text
