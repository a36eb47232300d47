"""A user's figures: a row per item, or a column per item and a row per undertaking."""

import re
from difflib import get_close_matches
from typing import Any

from xlsolv.checks import within_limit
from xlsolv.errors import DomainError, InputError, NotFoundError, warn
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import is_blank
from xlsolv.inputs.names import choice, listed, name_key
from xlsolv.layout import DataFile
from xlsolv.sheet import Table

from .figures import Figures
from .structure import INTEREST, INTEREST_SHOCKS, ITEMS, MODULES, NEW_RULES_FROM, RESULTS
from .vocabulary import SETTINGS, all_spellings, meanings

MAX_ROWS = 5_000

_ROW_CODE = re.compile(r"R\d{4}", re.IGNORECASE)
_LONGEST_CAPTION = 255
_PARTS = {key for module in MODULES for key in module.parts | module.typed_parts}

Entries = dict[str, tuple[Any, str]]
"""Each item's cell and its place, by key."""


def read_figures(data: DataFile) -> list[Figures]:
    table = data.table()
    within_limit(len(table.rows), MAX_ROWS, table.name, "rows")
    headed = {key for heading in table.header if isinstance(heading, str) for key in meanings(heading)}
    records = (
        _by_column(table) if headed - SETTINGS.keys() - RESULTS.keys() - {"other_requirements"} else [_by_row(table)]
    )
    rows = [_figures(entries, table.name, data.path.name) for entries in records]
    if len(rows) > 1:
        first = f"{table.name} has {len(rows)} rows; Inputs and Results show the first"
        if any(key in row.amounts for row in rows for module in MODULES for key in module.typed_parts):
            warn(f"{first}. To run them all, use xlsolv whatif.")
            return rows[:1]
        warn(f'{first}, and the sheet "All rows" has the SCR of each.')
    return rows


def _by_column(table: Table) -> list[Entries]:
    columns: Entries = {}
    unused = []
    for j, heading in enumerate(table.names()):
        place = f"{table.name}, column {j + 1},"
        # A misspelt risk must not pass for a column of remarks.
        if meanings(heading) or get_close_matches(name_key(heading), all_spellings(), 1, 0.8):
            _enter(columns, heading, j, place)
        else:
            unused.append(heading)
    if unused:
        warn(f"{table.name}: the columns {listed(unused, 'and')} are no items of S.25.01, and were left out.")
    return [{key: (row[j], table.place(i, j)) for key, (j, _) in columns.items()} for i, row in enumerate(table.rows)]


def _by_row(table: Table) -> Entries:
    amount = table.find("amount", "capital", "value", "gross", "gross solvency capital requirement", "C0110", "C0040")
    others = [j for j in range(len(table.header)) if j != amount]
    numeric = [j for j in others if any(one_cell.is_number(row[j]) for row in table.rows)]
    if amount is None and len(numeric) != 1:
        raise InputError(f'{table.name} needs a column of items and a column headed "amount".')
    amount = numeric[0] if amount is None else amount
    naming = [j for j in range(amount) if j not in numeric]
    entries: Entries = {}
    for i, row in enumerate(table.rows):
        if not is_blank(row[amount]):
            words = [one_cell.text(row[j], table.place(i, j)) for j in naming if not is_blank(row[j])]
            _enter(entries, _item_named(words), row[amount], table.place(i, amount))
    return entries


def _item_named(words: list[str]) -> str:
    """From a row's code, or its module and sub-module. A heading such as "Adjustments" before it adds nothing."""
    codes = [word for word in words if _ROW_CODE.fullmatch(word)]
    if codes:
        return codes[-1]
    # A sub-module is never read without its heading: under "Health SLT", "mortality" is not the life one.
    stands_alone = bool(words) and any(key not in _PARTS for key in meanings(words[-1]))
    return words[-1] if stands_alone else " ".join(words[-2:])


def _enter(entries: Entries, words: str, cell: Any, place: str) -> None:
    keys = meanings(words)
    if not keys:
        close = [meanings(each)[0] for each in get_close_matches(name_key(words), all_spellings(), 1)]
        hint = f"did you mean {listed(close)}?" if close else "name it as on the Inputs sheet, or remove it."
        raise NotFoundError(f'{place} is for "{words}", which is no item of the standard formula; {hint}')
    if len(keys) > 1:
        raise InputError(f'{place} is for "{words}", which several modules have; name it {listed(keys)}.')
    if keys[0] in entries:
        raise InputError(f'{place} gives "{keys[0]}" a second time; give each item once.')
    entries[keys[0]] = (cell, place)


def _figures(entries: Entries, table_name: str, source: str) -> Figures:
    given = {key: entry for key, entry in entries.items() if not is_blank(entry[0])}
    words = {key: one_cell.text(*given[key]) for key in SETTINGS if key in given and key != "reporting_date"}
    amounts = {key: _amount(key, *entry) for key, entry in given.items() if key not in SETTINGS}
    shock = choice(words.get("interest_shock", "larger"), ("larger", "up", "down"), f"{table_name}: interest_shock")
    if INTEREST in amounts:
        _settle_interest(amounts, shock, given[INTEREST][1])
    reported = {key: amounts.pop(key) for key in RESULTS if key in amounts}
    for module in MODULES:
        if module.total_key in amounts and any(amounts.get(key) for key in module.typed_parts):
            reported[module.total_key] = amounts.pop(module.total_key)
    if not any(key in amounts for module in MODULES for key in (module.total_key, *module.typed_parts)):
        place = next(iter(entries.values()))[1] if entries else table_name
        raise InputError(f"{place} comes with no module or sub-module; give at least one.")
    date = one_cell.date(*given["reporting_date"]) if "reporting_date" in given else None
    by_date = "2027" if date and date >= NEW_RULES_FROM else "2015"
    rules = int(choice(words.get("rules", by_date), ("2015", "2027"), f"{table_name}: rules"))
    undertaking, unit = (words.get(key, "")[:_LONGEST_CAPTION] for key in ("undertaking", "unit"))
    return Figures(source, amounts, reported, undertaking, date, unit, rules, shock)


def _settle_interest(amounts: dict[str, float], shock: str, place: str) -> None:
    """Interest rate risk, given without its direction, is that of the shock that binds."""
    charge = amounts.pop(INTEREST)
    if shock != "larger":
        amounts.setdefault(f"{INTEREST}_{shock}", charge)
    if charge != max(amounts.get(key, 0) for key in INTEREST_SHOCKS if shock == "larger" or key.endswith(shock)):
        raise InputError(
            f"{place} is interest rate risk, whose correlations depend on the shock that binds; give it as "
            '"interest up" or "interest down", or name the one that binds in an item "interest shock".'
        )


def _amount(key: str, cell: Any, place: str) -> float:
    value = one_cell.number(cell, place)
    if key in ITEMS and ITEMS[key].is_deduction:
        if value > 0:
            raise DomainError(f'{place} is {value:g}, but "{key}" is a deduction; make it negative, as in S.25.01.')
    elif value < 0 and key not in ("diversification", "own_funds"):
        raise DomainError(f'{place} is {value:g}, but "{key}" is a capital requirement; enter 0 or more.')
    return value
