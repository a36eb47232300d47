"""The holdings of `xlsolv new balance_sheet --data`."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlsolv.errors import DomainError
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import is_blank
from xlsolv.inputs.ratings import credit_step
from xlsolv.inputs.records import Records, Vocabulary, read_records
from xlsolv.inputs.tables import Table
from xlsolv.layout import DataFile
from xlsolv.rules.spread import UNRATED
from xlsolv.standard_formula.credit_quality import read_steps
from xlsolv.standard_formula.currency import currency_code
from xlsolv.standard_formula.equity import TREATMENTS

from .classes import CLASSES, STEP_BY_RATING
from .inputs import Portfolio

_REQUIRED = ("issuer", "asset_class", "value")
_OPTIONAL = (
    "holding",
    "rating",
    "duration",
    "currency",
    "treatment",
    "rate_duration",
    "own_spread_stress",
    "stress_in_2027",
)
# Each is taken only where the column's own heading is not there.
_OTHER_HEADINGS = {
    "issuer": ("name", "counterparty"),
    "holding": ("name", "security", "ISIN"),
    "asset_class": ("class", "kind", "type"),
    "value": ("market value",),
    "rating": ("step", "CQS"),
    "duration": ("modified duration",),
    "own_spread_stress": ("factor",),
}
_CLASSES = Vocabulary(
    CLASSES,
    {
        # "infrastructure" alone could be debt or equity.
        **{own.kind: name for name, own in CLASSES.items() if "infra" not in name},
        **{name.replace("infra", "infrastructure"): name for name in CLASSES},
        "type 1 equity": "equity type 1",
        "type 2 equity": "equity type 2",
        "loan": "corporate bond",
    },
    endings=("s", " bond", " bonds"),
)
_LONGEST_DURATION = 100


def read_portfolio(data: DataFile) -> Portfolio:
    table = read_records(_with_own_headings(data.table()), data.path.name, _REQUIRED, _OPTIONAL)
    classes, issuers = table.words("asset_class", _CLASSES), table.names("issuer")
    is_debt = classes.are(*(name for name, own in CLASSES.items() if own.risk == "spread"))
    is_equity = classes.are(*(name for name, own in CLASSES.items() if own.risk == "equity"))
    read_steps(table, is_debt & ~classes.are("EEA government"), column="rating")
    durations = {column: table.amounts(column, np.nan) for column in ("duration", "rate_duration")}
    table.refuse(is_debt & np.isnan(durations["duration"]), "duration", "; give the modified duration in years")
    for column, years in durations.items():
        table.refuse(years > _LONGEST_DURATION, column, "; give a modified duration in years", DomainError)
    treatments = table.words("treatment", TREATMENTS)
    table.refuse(~treatments.are("standard") & ~is_equity, "treatment", ", which applies only to equity")
    currencies = _cells(table, "currency", currency_code)
    # One spelling for each issuer, because formulas compare names more strictly than the functions do.
    issuer_names = [issuers.names[code] for code in issuers.codes]
    columns = [
        [name or issuer for name, issuer in zip(_cells(table, "holding", one_cell.text), issuer_names, strict=True)],
        issuer_names,
        [classes.names[code] for code in classes.codes],
        table.amounts("value").tolist(),
        _cells(table, "rating", _rating),
        _or_blank(durations["duration"]),
        currencies,
        [treatments.names[code] if code else None for code in treatments.codes],
        _or_blank(durations["rate_duration"]),
        *(_or_blank(table.shares(column, np.nan)) for column in _OPTIONAL[-2:]),
    ]
    listed = [(code,) for code in dict.fromkeys(currencies) if code]
    return Portfolio(data.path.name, list(zip(*columns, strict=True)), listed)


def _with_own_headings(table: Table) -> Table:
    for column, others in _OTHER_HEADINGS.items():
        found = [j for heading in others if (j := table.find(heading)) is not None]
        if found and table.find(column) is None:
            table = replace(table, header=[column if j == found[0] else cell for j, cell in enumerate(table.header)])
    return table


def _cells(table: Records, column: str, read_cell: Any) -> list[Any]:
    cells = table.cells[table.positions[column]] if table.has(column) else [None] * len(table)
    return [None if is_blank(cell) else read_cell(cell, table.place(i, column)) for i, cell in enumerate(cells)]


def _rating(cell: Any, place: str) -> str | float:
    """A rating that the workbook knows, or else its step."""
    if isinstance(cell, str) and cell.strip() in STEP_BY_RATING:
        return cell.strip()
    step = credit_step(cell, place)
    return "unrated" if step == UNRATED else step


def _or_blank(values: Any) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]
