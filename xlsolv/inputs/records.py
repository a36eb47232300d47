"""Tables of records with named columns, such as a list of holdings. They are read by column, so long ones are fast."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats
from ..errors import DomainError, InputError, XlsolvError, warn
from . import one_cell
from .cells import is_blank
from .matching import builtin_risk
from .names import listed, name_key, words_of
from .record_layout import as_record_table, find_columns
from .record_totals import without_totals
from .words import mentions_total

Mask = NDArray[np.bool_]
Codes = NDArray[np.intp]
T = TypeVar("T")

_PLAIN_NUMBERS = frozenset([float, int, np.float64])
_CLASS_WORDS = frozenset(["type", "class", "category"])


class Vocabulary:
    """The words that a column may hold. Each word and each synonym may also be followed by one of `endings`.

    Words that are risks of the built-in `matrix` have its synonyms too.
    """

    def __init__(
        self, words: Iterable[str], synonyms: Mapping[str, str] = {}, endings: Sequence[str] = (), matrix: str = ""
    ) -> None:
        self.words, self._matrix = tuple(words), matrix
        spellings = {**synonyms, **{word: word for word in self.words}}
        self._codes = {
            name_key(spelling + ending): self.words.index(word)
            for ending in (*endings, "")
            for spelling, word in spellings.items()
        }

    def find(self, cell: Any) -> int | None:
        """The position of the word that a cell spells, if any."""
        text = f"{cell:g}" if isinstance(cell, float) else str(cell)
        code = self._codes.get(name_key(text))
        if code is None and self._matrix and not mentions_total(text):
            risk = builtin_risk(text, self._matrix)
            return self.words.index(risk) if risk in self.words else None
        return code

    def is_shortened(self, cell: Any) -> bool:
        """Whether a cell begins with a word that several words end in: "Government bond" for "EEA government"."""
        first = words_of(str(cell))[:1]
        return sum(" " in word and words_of(word)[-1:] == first for word in self.words) > 1

    def code(self, cell: Any, place: str) -> int:
        one_cell.refuse_error(cell, place)
        if (code := self.find(cell)) is None:
            raise InputError(f"{place} is {one_cell.shown(cell)}; use {listed(self.words)}.")
        return code


@dataclass(frozen=True)
class Groups:
    """Row i belongs to the group `names[codes[i]]`."""

    codes: Codes
    names: tuple[str, ...]

    def are(self, *names: str) -> Mask:
        """The rows that belong to any of these groups."""
        return np.array([name in names for name in self.names], dtype=bool)[self.codes]

    def sums(self, values: Floats | Mask) -> Floats:
        """The sum of `values` in each group."""
        return np.bincount(self.codes, values, len(self.names)).astype(float)


@dataclass(frozen=True)
class Records:
    """`cells` holds every column of the range, and `positions` says where the known ones stand."""

    name: str
    header: list[Any]
    cells: list[Sequence[Any]]
    row_numbers: list[int]
    positions: dict[str, int]
    required: Sequence[str]

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has(self, column: str) -> bool:
        return column in self.positions

    def place(self, row: int, column: str) -> str:
        """A cell, for a message."""
        number = f"{self.positions[column] + 1} " if self.has(column) else ""
        return f"{self.name}, row {self.row_numbers[row]}, column {number}({column}),"

    def refuse(self, rows: Mask, column: str, problem: str, error: type[XlsolvError] = InputError) -> None:
        """Raise an error for the first of `rows`. `problem` follows the cell's place and content."""
        if rows.any():
            raise error(f"{self._described(rows, column)}{problem}.")

    def warn_unused(self, rows: Mask, column: str, reason: str) -> None:
        """Say that the cells of `rows` do not count."""
        if rows.any():
            others = f", like {rows.sum() - 1} more in that column," if rows.sum() > 1 else ""
            warn(f"{self._described(rows, column)}. It is ignored{others} because {reason}.")

    def numbers(self, column: str, blank: float | None = None, *, needed: Mask | bool = True) -> Floats:
        """A column of numbers. A blank is `blank`, or else zero; in a required column it is an error where `needed`."""
        values = self.converted(column, one_cell.number, keeps_numbers=True)
        is_blank_cell = np.isnan(values)
        if blank is None and column in self.required:
            self.refuse(is_blank_cell & needed, column, "; enter a number")
        values[is_blank_cell] = 0.0 if blank is None else blank
        return values

    def amounts(self, column: str, blank: float | None = None, *, needed: Mask | bool = True) -> Floats:
        """As `numbers`, none of them negative."""
        values = self.numbers(column, blank, needed=needed)
        self.refuse(values < 0, column, "; it must be zero or more", DomainError)
        return values

    def shares(self, column: str, blank: float) -> Floats:
        """As `numbers`, from 0 to 1."""
        values = self.numbers(column, blank)
        advice = "; give a decimal from 0 to 1, such as 0.08 for 8%"
        self.refuse((values < 0) | (values > 1), column, advice, DomainError)
        return values

    def converted(self, column: str, read_cell: Callable[[Any, str], float], *, keeps_numbers: bool = False) -> Floats:
        """Each cell as `read_cell` reads it, with NaN for a blank."""
        if not self.has(column):
            return np.full(len(self), np.nan)
        cells = self.cells[self.positions[column]]
        if keeps_numbers and (plain := _plain_numbers(cells)) is not None:
            return plain
        readings, codes = self._read_distinct(column, read_cell)
        return np.array(readings, dtype=float)[codes]

    def words(self, column: str, vocabulary: Vocabulary) -> Groups:
        """The rows by word. In an optional column, a blank is the vocabulary's first word."""
        if not self.has(column):
            self._refuse_under_other_heading(column, vocabulary)
        codes = self.converted(column, vocabulary.code)
        if column in self.required:
            self.refuse(np.isnan(codes), column, f"; use {listed(vocabulary.words)}")
        return Groups(np.nan_to_num(codes).astype(np.intp), vocabulary.words)

    def names(
        self, column: str, read_cell: Callable[[Any, str], str] = one_cell.text, *, needed: Mask | bool = True
    ) -> Groups:
        """The rows by name, whatever the case, spacing or punctuation. A group keeps its first spelling."""
        readings, codes = self._read_distinct(column, read_cell)
        self.refuse(np.array([name is None for name in readings], dtype=bool)[codes] & needed, column, "; enter a name")
        groups: dict[str, int] = {}
        merged = np.array([groups.setdefault(name_key(name or ""), len(groups)) for name in readings], dtype=np.intp)
        first_spellings = np.unique(merged, return_index=True)[1].tolist()
        return Groups(merged[codes], tuple(readings[k] or "" for k in first_spellings))

    def common(self, column: str, values: Floats, groups: Groups) -> Floats:
        """The value that all rows of each group must share; NaN for a group without rows."""
        shared = np.full(len(groups.names), np.nan)
        present, first_rows = np.unique(groups.codes, return_index=True)
        shared[present] = values[first_rows]
        differs = ~np.isclose(values, shared[groups.codes], rtol=1e-12, atol=0, equal_nan=True)
        if differs.any():
            group = groups.names[groups.codes[differs.argmax()]]
            self.refuse(differs, column, f', unlike an earlier row for "{group}"; give all its rows the same entry')
        return shared

    def _described(self, rows: Mask, column: str) -> str:
        row = int(rows.argmax())
        cell = self.cells[self.positions[column]][row] if self.has(column) else None
        return f"{self.place(row, column)} is {one_cell.shown(cell)}"

    def _read_distinct(self, column: str, read_cell: Callable[[Any, str], T]) -> tuple[list[T | None], Codes]:
        """The reading of each distinct cell, or None for a blank, and which of them each row holds."""
        cells = self.cells[self.positions[column]]
        # TRUE equals 1 in a dict, but is not a number in a cell.
        has_booleans = not {bool, np.bool_}.isdisjoint(map(type, cells))
        keys = list(zip(map(type, cells), cells, strict=True)) if has_booleans else cells
        index = {key: code for code, key in enumerate(dict.fromkeys(keys))}
        codes = np.fromiter(map(index.__getitem__, keys), np.intp, len(keys))
        readings: list[T | None] = []
        for code, key in enumerate(index):
            cell = key[1] if has_booleans else key
            try:
                readings.append(None if is_blank(cell) else read_cell(cell, column))
            except XlsolvError:
                # Only now is it worth finding the row.
                read_cell(cell, self.place(int((codes == code).argmax()), column))
                raise
        return readings, codes

    def _refuse_under_other_heading(self, column: str, vocabulary: Vocabulary) -> None:
        for position, cells in enumerate(self.cells):
            if position not in self.positions.values():
                found = {vocabulary.find(cell) if one_cell.is_label(cell) else None for cell in _first_filled(cells)}
                # Under a heading such as "Asset class", one known word is enough, although the others are not known.
                is_class = not _CLASS_WORDS.isdisjoint(words_of(str(self.header[position])))
                has_words = found - {0, None} and (is_class or None not in found)
                has_words = has_words or (is_class and any(map(vocabulary.is_shortened, _first_filled(cells))))
                if has_words or vocabulary.find(self.header[position]):
                    raise InputError(
                        f"{self.name}, column {position + 1}, is headed {one_cell.shown(self.header[position])} but "
                        f'seems to mean "{column}"; head it "{column}" and use {listed(vocabulary.words)}, '
                        "or leave it out."
                    )


def _first_filled(cells: Sequence[Any], count: int = 100) -> list[Any]:
    return [cell for cell in list(dict.fromkeys(cells))[:count] if not is_blank(cell)]


def _plain_numbers(cells: Sequence[Any]) -> Floats | None:
    """The usual case, quickly: every cell a finite number or empty."""
    types = set(map(type, cells))
    if not _PLAIN_NUMBERS.issuperset(types - {type(None)}):
        return None
    try:
        values = np.array(cells, dtype=float)
    except OverflowError:
        return None
    empty = cells.count(None) if type(None) in types else 0
    return values if np.count_nonzero(~np.isfinite(values)) == empty else None


def read_records(
    value: Any, name: str, required: Sequence[str], optional: Sequence[str] = (), *, amount: str = "value"
) -> Records:
    """A table with these columns, in any order. A row of totals is recognised by its label and its `amount`.

    `value` is rows under a header, a DataFrame, a dict of columns, a list of dicts or, where just two columns are
    required, a dict or a Series of the second by the first.
    """
    table = as_record_table(value, name, required)
    positions = find_columns(table, required, optional)
    cells: list[Sequence[Any]] = [table.cells(j) for j in range(len(table.header))]
    kept = without_totals(table, cells, [positions[column] for column in required], positions[amount])
    if kept is not table:
        cells = [kept.cells(j) for j in range(len(kept.header))]
    return Records(kept.name, kept.header, cells, kept.row_numbers, positions, required)
