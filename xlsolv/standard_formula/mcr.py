"""The Minimum Capital Requirement, Articles 248 to 253."""

from typing import Any

import numpy as np

from ..checks import number, positive
from ..errors import warn
from ..inputs.records import read_records
from ..rules.capital import MCR_CORRIDOR, MCR_LIFE_FACTORS
from ..rules.segments import SEGMENTS
from .breakdown import Breakdown
from .editions import edition_of, refuse_unsourced
from .segments import segment_vocabulary

# With the captions of template S.28.01.
_LIFE_SYNONYMS = {
    "guaranteed": ("guaranteed benefits", "obligations with profit participation - guaranteed benefits"),
    "discretionary": (
        "discretionary benefits",
        "future discretionary benefits",
        "obligations with profit participation - future discretionary benefits",
    ),
    "unit-linked": ("index-linked and unit-linked insurance obligations",),
    "other life": ("other life (re)insurance and health (re)insurance obligations",),
    "capital at risk": ("total capital at risk for all life (re)insurance obligations",),
}
LINES = segment_vocabulary({line: _LIFE_SYNONYMS[line] for line in MCR_LIFE_FACTORS})


def minimum_capital(volumes: Any, rules: Any, scr: float, floor: float) -> Breakdown:
    """The MCR, with the lines of template S.28.01. Columns: line, provisions, [premiums], [alpha], [beta].

    >>> volumes = {"line": ["other motor"], "provisions": [300], "premiums": [100]}
    >>> round(minimum_capital(volumes, "2015", scr=100, floor=4).total, 6)
    30.0
    """
    edition = edition_of(rules)
    scr, floor = (number(positive(*given, or_zero=True), given[1]) for given in ((scr, "scr"), (floor, "floor")))
    table = read_records(volumes, "volumes", ("line", "provisions"), ("premiums", "alpha", "beta"), amount="provisions")
    lines = table.words("line", LINES)
    is_life = lines.are(*MCR_LIFE_FACTORS)
    usual = [(own.alpha, own.beta) for own in SEGMENTS.values()] + [(f, 0.0) for f in MCR_LIFE_FACTORS.values()]
    parts = np.zeros(len(usual))
    for column, factor, factors in zip(("provisions", "premiums"), ("alpha", "beta"), np.array(usual).T, strict=True):
        amounts, given = table.numbers(column), table.shares(factor, np.nan)
        table.warn_unused(is_life & (given > 0), factor, "Article 251 sets the factors of life lines")
        table.warn_unused(
            is_life & (amounts != 0) & (column == "premiums"), column, "life lines have no premium factor"
        )
        own, totals = table.common(factor, np.where(is_life, np.nan, given), lines), np.maximum(lines.sums(amounts), 0)
        lacks = ~is_life & (np.isnan(own) & (totals > 0))[lines.codes]
        refuse_unsourced(edition, "minimum capital", table, lacks, "line", 'give its "alpha" and "beta"')
        parts += np.where(np.isnan(own), factors, own) * totals
    if not is_life.all() and not table.has("premiums"):
        warn('volumes has non-life lines but no column "premiums", so only their provisions count.')
    if floor > scr:
        warn("floor is above the SCR; check that it is in the unit of the table.")
    non_life, life = float(parts[: len(SEGMENTS)].sum()), float(parts[len(SEGMENTS) :].sum())
    lowest, highest = (share * scr for share in MCR_CORRIDOR)
    combined = min(max(non_life + life, lowest), highest)
    return Breakdown(
        {
            "non-life": non_life,
            "life": life,
            "linear": non_life + life,
            "25% of the SCR": lowest,
            "45% of the SCR": highest,
            "combined": combined,
            "absolute floor": floor,
            "MCR": max(combined, floor),
        }
    )
