"""Health catastrophe risk, Articles 160 to 163."""

import math
from typing import Any

import numpy as np

from ..errors import NotFoundError
from ..inputs import one_cell
from ..inputs.names import listed, name_key
from ..inputs.records import Groups, Vocabulary, read_records
from ..rules.catastrophe import ACCIDENT_RATIOS, MASS_ACCIDENT, MASS_ACCIDENT_NEIGHBOURS, PANDEMIC_RATIOS
from .breakdown import Breakdown
from .editions import edition_of, warn_of_assumed

SCENARIOS = Vocabulary(("mass accident", "concentration", "pandemic"), {"accident concentration": "concentration"})
EVENTS = Vocabulary([*ACCIDENT_RATIOS, *PANDEMIC_RATIOS], {"hospitalisation": "hospital"})

_CODE_BY_NAME = {
    **{name_key(own[0]): code for code, own in (*MASS_ACCIDENT.items(), *MASS_ACCIDENT_NEIGHBOURS.items())},
    "el": "GR",
    "uk": "GB",
    "czechia": "CZ",
    "thenetherlands": "NL",
    "slovakrepublic": "SK",
}


def health_catastrophe_risk(exposures: Any, rules: Any) -> Breakdown:
    """The capital for health catastrophe risk, with each scenario's own.

    Columns: scenario, country, event, amount, [recovery].
    """
    edition = edition_of(rules)
    table = read_records(
        exposures, "exposures", ("scenario", "country", "event", "amount"), ("recovery",), amount="amount"
    )
    scenarios, events = table.words("scenario", SCENARIOS), table.words("event", EVENTS)
    is_mass, is_concentration, is_pandemic = map(scenarios.are, SCENARIOS.words)
    for rows, ratios in ((is_pandemic, PANDEMIC_RATIOS), (~is_pandemic, ACCIDENT_RATIOS)):
        table.refuse(rows & ~events.are(*ratios), "event", f", which is not in that scenario; use {listed(ratios)}")
    losses = table.amounts("amount") * np.array([*ACCIDENT_RATIOS.values(), *PANDEMIC_RATIOS.values()])[events.codes]
    recoveries = table.amounts("recovery")
    if losses.any():
        warn_of_assumed(edition, "health catastrophe")

    countries = table.names("country", _country, needed=~is_pandemic)
    place = {code: k for k, code in enumerate(MASS_ACCIDENT)}
    place |= {code: place[neighbour] for code, (_, neighbour) in MASS_ACCIDENT_NEIGHBOURS.items()}
    places = np.array([place.get(country, -1) for country in countries.names], dtype=np.intp)[countries.codes]
    advice = ', which has no mass accident ratio in Annex XVI; give a code such as "DE", or leave the row out'
    table.refuse(is_mass & (places < 0), "country", advice, NotFoundError)
    shares = np.array([ratio for _, ratio in MASS_ACCIDENT.values()])[places]
    mass = Groups(np.maximum(places, 0), tuple(MASS_ACCIDENT)).sums((shares * losses - recoveries) * is_mass)
    net = losses - recoveries
    parts = (mass, countries.sums(net * is_concentration), [net[is_pandemic].sum()])
    capitals = [math.hypot(*np.maximum(part, 0)) for part in parts]
    return Breakdown.of(scenarios.names, capitals, math.hypot(*capitals))


def _country(cell: Any, place: str) -> str:
    name = one_cell.text(cell, place)
    return _CODE_BY_NAME.get(name_key(name), name.upper())
