"""A user's figures: one row per item or one column per item, for one or more periods or undertakings."""

import datetime
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from xlsolv.checks import within_limit
from xlsolv.errors import DomainError, InputError, NotFoundError, warn
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import is_blank
from xlsolv.inputs.columns import REMARKS, leave_out
from xlsolv.inputs.names import choice, listed, name_key
from xlsolv.inputs.words import heads_figures, is_code, is_period, is_remark_heading, is_total
from xlsolv.layout import DataFile
from xlsolv.sheet import Table

from .figures import Data, Figures
from .periods import latest_first, period_end
from .structure import INTEREST, INTEREST_SHOCKS, ITEMS, MODULES, NEW_RULES_FROM, OWN_FUNDS, RESULTS
from .vocabulary import SETTINGS, all_spellings, is_memorandum, meanings

MAX_ROWS = 5_000

_AMOUNT_HEADINGS = ("amount", "capital", "value", "gross", "gross solvency capital requirement", "C0110", "C0040")
_COMPARISONS = ("change", "difference", "movement", "delta", "variance", "contribution", "allocated")
_GROUPING = ("undertaking", "period", "reporting_date")
_LONGEST_CAPTION = 255
_PARTS = {key for module in MODULES for key in module.parts | module.typed_parts}

Entries = dict[str, tuple[Any, str]]
"""Each item's cell and its place, by key."""


def read_data(data: DataFile) -> Data:
    table = data.table()
    within_limit(len(table.rows), MAX_ROWS, table.name, "rows")
    has_item_columns = any(map(_names_an_amount, table.header))
    records = _by_column(table) if has_item_columns else _by_row(_without_remarks(table))
    rows = [_figures(entries, table.name, data.path.name) for entries in records]
    if len(rows) == 1:
        return Data(rows[0])
    own = [row for row in rows if row.undertaking == rows[0].undertaking]
    is_one_undertaking = len(own) == len(rows)
    order = latest_first([row.reporting_date or row.period for row in own]) or [0]
    # Among several undertakings the first row stands, with the period before it.
    current, *earlier = (own[k] for k in order[0 if is_one_undertaking else order.index(0) :])
    prior = earlier[0] if earlier else None
    if prior and len(rows) == 2 and not has_item_columns:
        return Data(current, prior)
    shown = "the latest" if prior and is_one_undertaking else "the first"
    warn(f'{table.name} has {len(rows)} sets of figures. Inputs and Results show {shown}, and "All rows" shows each.')
    return Data(current, prior, tuple(rows))


def _names_an_amount(cell: Any) -> bool:
    keys = meanings(cell) if isinstance(cell, str) else []
    return any(key not in SETTINGS and key not in RESULTS and key != "other_requirements" for key in keys)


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
        warn(f"Left out of {table.name}, as they are not items of S.25.01: {listed(unused, 'and')}.")
    return [{key: (row[j], table.place(i, j)) for key, (j, _) in columns.items()} for i, row in enumerate(table.rows)]


def _without_remarks(table: Table) -> Table:
    """A column without a heading, or one headed "Description", may name the items."""
    headings = {j: heading for j, heading in enumerate(table.header) if is_remark_heading(heading)}
    return leave_out(table, {j: REMARKS for j, heading in headings.items() if name_key(heading) != "description"})


def _by_row(table: Table) -> list[Entries]:
    """Several columns of amounts are periods or undertakings. So are the values of a column headed as such."""
    keyed = {j: meanings(heading) for j, heading in enumerate(table.header) if isinstance(heading, str)}
    # Beside an item, a year may be that of the underwriting.
    settings = {j: keys[0] for j, keys in keyed.items() if keys and keys[0] in _GROUPING and j != table.find("year")}
    rest = [j for j in range(len(table.header)) if j not in settings]
    numeric = [j for j in rest if any(map(one_cell.is_number, table.cells(j))) or is_period(table.header[j])]
    amounts = _amount_columns(table, numeric)
    texts = [j for j in rest if j not in numeric and j not in amounts and any(map(one_cell.is_label, table.cells(j)))]
    naming = [j for j in texts if j < min(amounts)] or texts
    records: dict[tuple[Any, ...], Entries] = {}
    for amount, caption in amounts.items():
        group: Entries = {}
        for i, row in enumerate(table.rows):
            # A name that is given once, as in a merged cell, holds for the rows below it.
            group = group | {key: (row[j], table.place(i, j)) for j, key in settings.items() if not is_blank(row[j])}
            words = [one_cell.text(row[j], table.place(i, j)) for j in naming if not is_blank(row[j])]
            item, cell = _item_named(words), row[amount]
            if is_blank(cell) or is_code(cell) or is_memorandum(item) or (heads_figures(cell) and not meanings(item)):
                continue
            entries = records.setdefault((amount, *(each for each, _ in group.values())), dict(group))
            _enter(entries, item, cell, table.place(i, amount))
        for entries in (entries for key, entries in records.items() if key[0] == amount and caption):
            entries.setdefault(caption, (table.header[amount], f"The heading {table.title(amount)} of {table.name}"))
    first = next(iter(records.values()), {})
    # Beside one another, periods need the name and the unit only once.
    shared = {key: first[key] for key in ("undertaking", "unit") if key in first and not settings}
    return [shared | entries for entries in records.values()] or [{}]


def _amount_columns(table: Table, numeric: Sequence[int]) -> dict[int, str]:
    """Each column of amounts, with the setting that its heading gives, if any."""
    amount = table.find(*_AMOUNT_HEADINGS)
    if amount is not None:
        if others := [table.title(j) for j in numeric if j != amount and is_period(table.header[j])]:
            warn(
                f"Left out of {table.name}: {', '.join(others)}. To compare periods, head each column with its period."
            )
        return {amount: ""}
    periods = [j for j in numeric if is_period(table.header[j])]
    if 1 < len(periods) < len(numeric):
        others = [table.title(j) for j in numeric if j not in periods]
        warn(f"Left out of {table.name}, beside the periods: {', '.join(others)}.")
        numeric = periods
    headings = [table.header[j] for j in numeric]
    if numeric and (latest_first(headings) or (len(numeric) == 1 and is_period(headings[0]))):
        return {j: "reporting_date" if isinstance(table.header[j], datetime.date) else "period" for j in numeric}
    if len(numeric) == 1:
        return {numeric[0]: ""}
    if numeric and all(map(_could_name_an_undertaking, headings)):
        return dict.fromkeys(numeric, "undertaking")
    raise InputError(
        f'{table.name} needs a column of items and a column headed "amount". Several columns of amounts need the '
        'names of undertakings as their headings, or periods with their years, such as "Q4 2026".'
    )


def _could_name_an_undertaking(heading: Any) -> bool:
    is_figure = heads_figures(heading) or is_total(heading) or name_key(str(heading)) in _COMPARISONS
    return one_cell.is_label(heading) and not is_figure


def _item_named(words: list[str]) -> str:
    """From a row's code, or its module and sub-module. A heading such as "Adjustments" before it adds nothing."""
    codes = [word for word in words if is_code(word) and word[0] in "rR"]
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
        raise NotFoundError(f'{place} is for "{words}", which is not an item of the standard formula; {hint}')
    if len(keys) > 1:
        raise InputError(f'{place} is for "{words}", which occurs in several modules; name it {listed(keys)}.')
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
        raise InputError(f"{place} has no module or sub-module; give at least one.")
    date = one_cell.date(*given["reporting_date"]) if "reporting_date" in given else None
    end = date or period_end(words.get("period"))
    by_date = "2027" if end and end >= NEW_RULES_FROM else "2015"
    rules = int(choice(words.get("rules", by_date), ("2015", "2027"), f"{table_name}: rules"))
    undertaking, unit, period = (words.get(key, "")[:_LONGEST_CAPTION] for key in ("undertaking", "unit", "period"))
    return Figures(source, amounts, reported, undertaking, date, unit, rules, shock, period)


def _settle_interest(amounts: dict[str, float], shock: str, place: str) -> None:
    """Interest rate risk, given without its direction, is that of the shock that binds."""
    charge = amounts.pop(INTEREST)
    if shock != "larger":
        amounts.setdefault(f"{INTEREST}_{shock}", charge)
    if charge != max(amounts.get(key, 0) for key in INTEREST_SHOCKS if shock == "larger" or key.endswith(shock)):
        raise InputError(
            f"{place} is interest rate risk, whose correlations depend on which shock applies; give it as "
            '"interest up" or "interest down", or name the one that applies in an item "interest shock".'
        )


def _amount(key: str, cell: Any, place: str) -> float:
    value = one_cell.number(cell, place)
    if key in ITEMS and ITEMS[key].is_deduction:
        if value > 0:
            raise DomainError(f'{place} is {value:g}, but "{key}" is a deduction; make it negative, as in S.25.01.')
    elif value < 0 and key not in ("diversification", OWN_FUNDS):
        raise DomainError(f'{place} is {value:g}, but "{key}" is a capital requirement; enter 0 or more.')
    return value
