"""The Inputs sheet: the settings, the stand-alone capitals and the terms of the proxy."""

from dataclasses import dataclass

import numpy as np

from xlsolv.layout import GENERAL, TEXT, WHOLE, Book, Number, Ref, Text, decimals, percent, places_for
from xlsolv.nested.accelerator import BATCH
from xlsolv.nested.capital import MIN_SCENARIOS
from xlsolv.nested.terms import PAPER_TERMS

from .study import Study

MAX_POWER = 4

_SPARE_TERMS = 3


@dataclass(frozen=True)
class Inputs:
    """`powers` has a row per term and a column per factor; `terms` spells each, or is empty text for a spare row."""

    caption: Ref
    level: Ref
    batch: Ref
    base: Ref
    names: Ref
    capitals: Ref
    powers: Ref
    terms: Ref
    prior: Ref | None
    places: int
    is_example: bool

    @property
    def fmt(self) -> str:
        return decimals(self.places)


def lay_out_inputs(book: Book, study: Study, is_example: bool) -> Inputs:
    table, names = study.table, list(study.names)
    places = places_for([float(np.ptp(study.known_equity))]) if study.known_equity.size else 1
    fmt = decimals(places)
    sheet = book.sheet(
        "Inputs", "The settings of part two. Its runs are on the sheet Scenarios.", columns=max(7, len(names) + 1)
    )
    sheet.heading("Settings")
    caption = sheet.input(
        "Caption of Results",
        f"{study.source}; its assets are 100" if study.is_sample else f"Calibrated on {study.source}"[:255],
        name="caption",
        unit="",
        source=" ",
        rule=Text(),
        fmt=TEXT,
    )
    highest = 1 - 1 / max(len(table.equity), MIN_SCENARIOS)
    level = sheet.input(
        "Confidence level",
        0.995,
        name="level",
        unit="probability",
        source="Directive 2009/138/EC, Article 101.",
        rule=Number(0.75, max(0.995, int(highest * 1e5) / 1e5)),
        fmt=percent(2),
    )
    base = sheet.input(
        "Equity with all factors at zero",
        table.base,
        name="base_equity",
        unit="amount",
        source=f"{study.source}. If blank, the proxy's intercept is used, which is less accurate.",
        rule=Number(blank=True),
        fmt=fmt,
        example=is_example,
    )
    batch = sheet.input(
        "Runs in a batch of the accelerator",
        BATCH,
        name="batch",
        unit="runs",
        source="Our choice: the paper gives no rule for stopping.",
        rule=Number(1, whole=True),
        fmt=WHOLE,
    )

    sheet.heading("Stage 0: the standard formula's stand-alone capitals")
    sheet.text(
        f"Each is the loss at that factor's shock. Where one is blank, the proxy is evaluated at the shock. {study.key}"
    )
    risks = sheet.table("Risk", names, source=study.source)
    capitals = risks.input(
        "Capital",
        table.capitals,
        name="capitals",
        unit="amount",
        rule=Number(0, blank=True),
        fmt=fmt,
        example=is_example,
    )
    typed_level = sheet.input(
        "Confidence level of the typed capitals",
        0.995,
        name="capitals_level",
        unit="probability",
        source="Typed capitals cannot follow a change of level, so Checks compares the two.",
        rule=Number(0.75, 1),
        fmt=percent(2),
    )
    book.checks.holds(
        "The typed stand-alone capitals are at the confidence level",
        f"OR(COUNT({capitals})=0,ABS({level}-{typed_level})<1E-9)",
        note="Clear them on Inputs, or type the capitals at the new level and enter that level below them.",
    )

    sheet.heading("The terms of the proxy")
    sheet.text("Type the power of each factor in a term. Clear a row to drop its term, or use a spare row to add one.")
    powers = [[power or None for power in term] for term in study.terms] + [[None] * len(names)] * _SPARE_TERMS
    chosen = (
        "Devineau and Loisel, §4.3.3"
        if study.terms == list(PAPER_TERMS)
        else "chosen by cross-validation on the calibration points"
    )
    listing = sheet.table("", len(powers), source=chosen)
    terms = listing.reserve("Term", fmt=TEXT, name="terms")
    typed = listing.input(
        risks.labels,
        powers,
        name="powers",
        unit="power",
        rule=Number(0, MAX_POWER, whole=True, blank=True),
        fmt=GENERAL,
    )
    pieces = (
        f'IF({typed[:, j].i}>0,"*"&{risks.labels[j]}&IF({typed[:, j].i}>1,"^"&{typed[:, j].i},""),"")'
        for j in range(len(names))
    )
    listing.fill(terms, f"MID({'&'.join(pieces)},2,9999)")

    prior = None
    if len(names) > 2:
        sheet.heading("The correlations that R* stays nearest to")
        sheet.text("Many matrices give the same total. Zeros give the paper's, of least norm; or type your own.")
        matrix = sheet.table("Risk", risks.labels, source="Devineau and Loisel, §5.1")
        prior = matrix.correlations(np.eye(len(names)), name="prior")
    return Inputs(caption, level, batch, base, risks.labels, capitals, typed, terms, prior, places, is_example)
