"""The Inputs and Losses sheets."""

from dataclasses import dataclass

import numpy as np

from xlsolv.distributions.families import PARAMETRIC
from xlsolv.layout import TEXT, WHOLE, Book, Choice, Number, Ref, Text, decimals, percent, places_for
from xlsolv.sampling.chunks import MAX_PATHS, MIN_PATHS

from .losses import Losses

_SPARE_ROWS, _BLANK_ROWS = 200, 1000


@dataclass(frozen=True)
class Inputs:
    """`losses` has one risk per column, then spare rows. `totals` is empty text beside an empty row."""

    risks: Ref
    families: Ref
    level: Ref
    paths: Ref
    seed: Ref
    unit: Ref
    pair: Ref
    losses: Ref
    totals: Ref
    numbers: Ref
    row_count: int
    places: int
    has_gains: bool
    source: str

    @property
    def fmt(self) -> str:
        return decimals(self.places)

    @property
    def loss_fmt(self) -> str:
        return _loss_format(self.places)


def _loss_format(places: int) -> str:
    """Single losses are far smaller than the capital, and need more decimals."""
    return decimals(places + 2 * bool(places))


def lay_out_inputs(book: Book, losses: Losses, default_paths: int, is_example: bool) -> Inputs:
    sheet = book.sheet("Inputs", "The choices of the model. The losses themselves are on the next sheet.")
    sheet.grid.widths[1] = 130  # for the longest family
    sheet.heading("Margins")
    sheet.text("The distribution of each risk where its loss is not zero. The Margins sheet compares the families.")
    table = sheet.table("Risk", losses.names, source="The slides use the log-normal")
    families = table.input(
        "Family",
        ["nig" if (column < 0).any() else "lognormal" for column in losses.values.T],
        name="margin_families",
        unit="",
        rule=Choice(*PARAMETRIC),
        fmt=TEXT,
        each=[f"margin_family_{k}" for k in range(1, len(losses.names) + 1)],
    )
    sheet.heading("Capital")
    level = sheet.input(
        "Confidence level", 0.995, name="level", unit="", source="Solvency II", rule=Number(0.5, 0.9999), fmt=percent(2)
    )
    paths = sheet.input(
        "Paths for each copula",
        default_paths,
        name="paths",
        unit="",
        source="Four times the paths halves the simulation error",
        rule=Number(MIN_PATHS, MAX_PATHS, whole=True),
        fmt=WHOLE,
    )
    seed = sheet.input(
        "Seed", 1, name="seed", unit="", source="Any whole number", rule=Number(0, 999_999, whole=True), fmt="0"
    )
    unit = sheet.input(
        "Unit of the amounts", None, name="unit", unit="", source="Optional, such as EUR million", rule=Text(), fmt=TEXT
    )
    sheet.heading("Scatter plots")
    position = Number(1, len(losses.names), whole=True)
    first, second = (
        sheet.input(label, k, name=name, unit="", source="Its place in the list above", rule=position, fmt=WHOLE)
        for label, k, name in (("Risk across", 1, "risk_across"), ("Risk up", 2, "risk_up"))
    )

    sizes = np.abs(losses.values).sum(axis=1)
    places = places_for([float(np.quantile(sizes, 0.995))]) if sizes.any() else 1
    data = book.sheet(
        "Losses",
        "One observation per row, such as a claim or a year.",
        columns=max(len(losses.names) + 2, 6),
        label_width=100,
    )
    spare = _SPARE_ROWS if len(sizes) else _BLANK_ROWS
    rows = data.table("", len(sizes), spare=spare, source=losses.source)
    rows.fixed("Row", np.arange(1, len(sizes) + spare + 1), fmt=WHOLE)
    rule, fmt = Number(None if losses.has_gains else 0), _loss_format(places)
    values = rows.input(
        table.labels, losses.values, name="losses", unit="amount", rule=rule, fmt=fmt, example=is_example
    )
    totals = rows.formula("Total", f'IF({rows.used},SUM({values.row_i}),"")', fmt=fmt, name="total_losses")
    numbers = rows.reserve("Count so far", fmt=WHOLE)
    rows.fill(numbers, f"{numbers.previous}+COUNT({totals.i})", first=f"COUNT({totals.i})")
    return Inputs(
        table.labels,
        families,
        level,
        paths,
        seed,
        unit,
        first.through(second),
        values,
        totals,
        numbers,
        len(sizes) or spare,
        places,
        losses.has_gains,
        losses.source,
    )
