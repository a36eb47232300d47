"""Which row of a sheet is the header of its table."""

from collections import Counter
from itertools import islice
from typing import Any

from ..errors import FileError
from ..inputs.one_cell import is_label
from ..inputs.tables import is_one_unit
from ..inputs.words import heads_figures, is_caption, is_code, is_period
from .date_text import date_readings

_MOST_TITLE_ROWS = 10

NumberedRows = dict[int, list[Any]]


def is_word(cell: Any) -> bool:
    return is_label(cell) and not date_readings(cell)


def _all_words(row: list[Any]) -> bool:
    return all(cell is None or is_word(cell) for cell in row)


def filled(row: list[Any]) -> list[int]:
    return [j for j, cell in enumerate(row) if cell is not None]


def find_header(lines: NumberedRows, place: str) -> int:
    """The first row that spans the table; titles above it are narrower."""
    if not lines:
        raise FileError(f"{place} is empty.")
    use = Counter(j for row in lines.values() for j in filled(row))
    if len(use) == 1:
        first_value = next((number for number, row in lines.items() if not is_word(row[-1])), None)
        number = max((n for n in lines if first_value and n < first_value), default=min(lines))
    else:
        spanned = set(sorted(j for j, count in use.items() if 2 * count > len(lines))[1:])
        spanning = (n for n, row in lines.items() if len(row) > min(use) + 1 and spanned <= set(filled(row)))
        first = next(spanning, min(lines))
        # A title such as "Exported, 2024-01-01" can span a narrow table; a blank row then sets it apart.
        set_apart = (n for n in islice(spanning, _MOST_TITLE_ROWS) if n - 1 not in lines and _all_words(lines[n]))
        number = first if _all_words(lines[first]) else next(set_apart, first)
    header = lines[number]
    corner = header[min(use)] if min(use) < len(header) else None
    below = next((row for n, row in lines.items() if n > number), [None])
    # Numbers can be headings (maturities, over dates), but "market, 100" over "life, 50" is a row of data.
    has_numeric_headings = (corner is None or is_word(corner)) and not is_word(below[min(min(use), len(below) - 1)])
    has_dated_headings = is_caption(corner) and all(is_word(header[j]) or is_period(header[j]) for j in filled(header))
    if has_numeric_headings or has_dated_headings or _all_words(header):
        return number
    # A published report heads only its columns of figures.
    above = [n for n in lines if n < number and lines[n][0] is None and any(map(heads_figures, lines[n]))]
    if not above:
        raise FileError(
            f"{place} has no header: row {number} looks like data. Add a row of headings, or point to it "
            "with --header-row."
        )
    return next((n for n in reversed(above) if not continues_header(lines[n])), above[-1])


def is_column_code(cell: Any) -> bool:
    return is_code(cell) and cell[0] in "cC"


def continues_header(row: list[Any]) -> bool:
    """True for a row of units, or of column codes such as "C0110"."""
    return is_one_unit(row) or all(cell is None or is_column_code(cell) for cell in row)
