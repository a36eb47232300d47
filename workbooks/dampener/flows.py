"""The own company's cash flows: the example, a user's file, and the sheets on which they are typed."""

from dataclasses import dataclass, replace
from typing import Any

from xlsolv.checks import within_limit
from xlsolv.errors import CollectWarnings, FileError, XlsolvError
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import is_blank
from xlsolv.inputs.curves import MAX_MATURITY
from xlsolv.inputs.names import choice
from xlsolv.layout import GENERAL, Book, Choice, DataFile, Number, Ref, decimals, places_for
from xlsolv.layout.rules import Rule
from xlsolv.rates import CashFlows
from xlsolv.rates.cash_flows import NO_SPREAD_RISK, TIME_HEADINGS, as_cash_flows
from xlsolv.rules.interest import SPREAD_SHOCKS
from xlsolv.sheet import Table

from .monthly import RATE

MAX_FLOWS = 2_000
RATINGS = {**SPREAD_SHOCKS, NO_SPREAD_RISK: 0.0}
_LEAST_ROWS, _LEAST_SPARE = 80, 20
_MOST_PRINTED = 150
_LARGEST_FILE = 1_000_000  # bytes; a larger one holds curves
_Column = tuple[str, str, str, Rule, str]  # heading, name, unit, rule and format
_SIDES = {"asset": "assets", "assets": "assets", "liability": "liabilities", "liabilities": "liabilities"}


@dataclass(frozen=True)
class Flows:
    """Rows of time, amount, spread and rating for the assets, and of time and amount for the liabilities."""

    assets: list[list[Any]]
    liabilities: list[list[Any]]
    source: str
    is_example: bool = False


NO_FLOWS = Flows([], [], "your own figures")
EXAMPLE = Flows(
    [
        [2, 90, 0, NO_SPREAD_RISK],
        [4, 110, 0.009, "A"],
        [6, 110, 0.014, "BBB"],
        [8, 130, 0.005, "AA"],
        [10, 150, 0, NO_SPREAD_RISK],
        [15, 170, 0, NO_SPREAD_RISK],
        [20, 160, 0, NO_SPREAD_RISK],
    ],
    [[year, 68 - 2.5 * year] for year in range(1, 21)],
    "a made-up company with annuities in payment; replace its figures with your own",
    is_example=True,
)


def read_flows(data: DataFile) -> Flows | None:
    """None for a file that is not a table of cash flows, and so should hold curves."""
    try:
        with CollectWarnings():
            is_small = data.path.is_file() and data.path.stat().st_size <= _LARGEST_FILE
            if not is_small or not any(data.table().find(word) is not None for word in ("side", *_SIDES, "amount")):
                return None
    except XlsolvError:
        return None
    table = data.table()
    assets, liabilities = (
        as_cash_flows([part.header, *part.rows], f"The {side} of {data.path.name}")
        for side, part in zip(("assets", "liabilities"), _sides(table), strict=True)
    )
    if liabilities.spreads.any() or liabilities.spread_shocks.any():
        raise FileError(
            f"{table.name} gives a liability a spread or a rating; the template takes those on assets only."
        )
    for flows in (assets, liabilities):
        within_limit(len(flows.times), MAX_FLOWS, table.name, "cash flows on one side")
    owed = [list(row) for row in zip(liabilities.times, liabilities.amounts, strict=True)]
    return Flows(_asset_rows(assets, table.name), owed, data.path.name)


def _sides(table: Table) -> list[Table]:
    """The assets and the liabilities: from a column "side", or from a column of amounts for each."""
    if (side := table.find("side")) is not None:
        sides = table.column(side, lambda cell, place: _SIDES[choice(one_cell.text(cell, place), _SIDES, place)])
        rest = table.without_columns([side])
        parts = [
            rest.without_rows([i for i, own in enumerate(sides) if own != name]) for name in ("assets", "liabilities")
        ]
    else:
        held, owed = table.find("assets", "asset"), table.find("liabilities", "liability")
        if held is None or owed is None or table.find(*TIME_HEADINGS) is None:
            raise FileError(
                f'{table.name} needs the columns "time", "assets" and "liabilities"; or "side", "time" and "amount".'
            )
        of_assets = [j for word in ("spread", "rating") if (j := table.find(word)) is not None]
        parts = []
        for amount, others in ((held, [owed]), (owed, [held, *of_assets])):
            part = replace(table, header=["amount" if j == amount else cell for j, cell in enumerate(table.header)])
            empty = [i for i, row in enumerate(table.rows) if is_blank(row[amount])]
            parts.append(part.without_rows(empty).without_columns(others))
    # In a table of both sides, the liabilities leave the spread and the rating blank.
    width = len(parts[1].header)
    parts[1] = parts[1].without_columns([j for j in range(width) if all(map(is_blank, parts[1].cells(j)))])
    return parts


def _asset_rows(assets: CashFlows, place: str) -> list[list[Any]]:
    ratings = {shock: rating for rating, shock in RATINGS.items()}
    if not set(assets.spread_shocks) <= set(ratings):
        raise FileError(f'{place} has a number for a rating; the template takes "AAA" to "B", "unrated" or "none".')
    columns = assets.times, assets.amounts, assets.spreads, map(ratings.get, assets.spread_shocks)
    return [list(row) for row in zip(*columns, strict=True)]


def lay_out_flows(book: Book, flows: Flows) -> tuple[Ref, Ref, str]:
    """The assets and the liabilities as IR_SOLVENCY takes them, and a number format for their amounts."""
    amounts = [row[1] for row in flows.assets + flows.liabilities]
    if book.saved:
        amounts = [*book.saved.column("asset_amounts"), *book.saved.column("liability_amounts")]
    fmt = decimals(places_for([amount for amount in amounts if one_cell.is_number(amount)] or [100]))
    time: _Column = ("Time", "times", "years from now", Number(0, MAX_MATURITY), GENERAL)
    amount: _Column = ("Amount", "amounts", "due then", Number(), fmt)
    spread: _Column = ("Spread", "spreads", "over the curve", Number(-0.05, 0.2), RATE)
    rating: _Column = ("Rating", "ratings", '"none": no charge', Choice(*RATINGS), GENERAL)
    blocks = []
    for title, key, rows, columns in (
        ("Assets", "asset", flows.assets, (time, amount, spread, rating)),
        ("Liabilities", "liability", flows.liabilities, (time, amount)),
    ):
        purpose = f"The own company's {key} cash flows, one per row. Add more in the empty rows."
        count, source = len(rows), flows.source
        if book.saved:
            count, source = book.saved.height(f"{key}_times"), book.saved.path.name
        sheet = book.sheet(title, purpose, columns=6, label_width=110, width=110, report=count <= _MOST_PRINTED)
        table = sheet.table("", count, spare=max(_LEAST_ROWS - count, _LEAST_SPARE), source=source)
        refs = [
            table.input(
                heading,
                [row[j] for row in rows] if rows and not book.saved else None,
                name=f"{key}_{name}",
                unit=unit,
                rule=rule,
                fmt=own_format,
                example=flows.is_example,
            )
            for j, (heading, name, unit, rule, own_format) in enumerate(columns)
        ]
        blocks.append(refs[0].through(refs[-1]))
    return blocks[0], blocks[1], fmt
