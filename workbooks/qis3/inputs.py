"""The Inputs sheet."""

import re
from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Book, Number, Ref, Sheet, Text, decimals, places_for

from .firm import Firm


@dataclass(frozen=True)
class Inputs:
    risks: Ref
    stresses: Ref
    correlations: Ref
    interactions: Ref
    paths: Ref
    net_assets: Ref | None
    unit: Ref
    places: int

    @property
    def fmt(self) -> str:
        return decimals(self.places)


def lay_out_inputs(book: Book, firm: Firm, *, is_example: bool) -> Inputs:
    places = places_for(firm.stresses)
    fmt = decimals(places)
    sheet = book.sheet("Inputs", "The stress results and their correlations.", columns=max(len(firm.risks), 7))
    sheet.heading("Stress results")
    sheet.text(
        "Each is the change in net assets when one risk driver rises to its 99.5% point: negative if a rise is a "
        "loss, positive if a fall is."
    )
    table = sheet.table("Risk", firm.risks, source=firm.source)
    stresses = table.input(
        "Stress result c", firm.stresses, name="stresses", unit="amount", fmt=fmt, each=_names(firm), example=is_example
    )
    net_assets = None
    if firm.net_assets is not None:
        net_assets = sheet.input(
            "Net assets before stress",
            firm.net_assets,
            name="net_assets",
            unit="amount",
            source="As above",
            fmt=fmt,
            example=is_example,
        )
    unit = sheet.input(
        "Unit of the amounts", None, name="unit", unit="", source="Optional, such as EUR million", rule=Text(), fmt=TEXT
    )

    sheet.heading("Correlations of the risk drivers, r")
    sheet.text("Type below the diagonal; the upper half follows.")
    matrix = sheet.table("Risk", table.labels, source=firm.correlation_source)
    correlations = matrix.correlations(firm.correlations, name="correlations")
    book.checks.holds(
        "The correlations are possible together",
        f'XLSOLV_WHY("SCR_AGG",{stresses},{correlations})="OK"',
        note="If not, no risks could have these correlations, and the capital has no meaning. Correct them.",
    )
    interactions = _interactions(sheet, firm, table.labels, fmt, is_example)
    paths = sheet.input(
        "Paths of the simulation",
        250_000,
        name="paths",
        unit="",
        source="More paths are slower, but more accurate",
        rule=Number(10_000, 10_000_000, whole=True),
        fmt=WHOLE,
    )
    return Inputs(table.labels, stresses, correlations, interactions, paths, net_assets, unit, places)


def _interactions(sheet: Sheet, firm: Firm, risks: Ref, fmt: str, is_example: bool) -> Ref:
    sheet.heading("Interactions")
    sheet.text(
        "The amount that the product of two drivers adds to net assets; on the diagonal, a driver's square. Type "
        "each product once, on either side. For two risks it is their combined stress result minus their separate "
        "ones, with both drivers at +1. Only the least solvent likely event uses these."
    )
    values: list[list[float | None]] = [[None] * len(firm.risks) for _ in firm.risks]
    for i, j, coefficient in firm.interactions:
        values[i][j] = coefficient
    table = sheet.table("Risk", risks, source=firm.interaction_source)
    return table.input(
        risks, values, name="interactions", unit="amount", rule=Number(blank=True), fmt=fmt, example=is_example
    )


def _names(firm: Firm) -> list[str]:
    """stress_interest and so on; or stress_1 and so on, where the risks' own names would not do."""
    words = ["_".join(re.findall("[a-z0-9]+", str(risk).lower()))[:40] for risk in firm.risks]
    is_usable = all(words) and len(set(words)) == len(words)
    return [f"stress_{word if is_usable else k}" for k, word in enumerate(words, 1)]
