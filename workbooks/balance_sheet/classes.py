"""The asset classes and the ratings that a holding may have."""

from dataclasses import dataclass

from xlsolv.inputs.ratings import credit_step
from xlsolv.rules import market
from xlsolv.rules.spread import SPREAD_TABLES

VARIOUS = "various"
"""In place of an issuer: many small names, which bear no concentration risk."""
REDUCED = " at 22%"


@dataclass(frozen=True)
class AssetClass:
    """`kind` is the word for it in SF_SPREAD or SF_EQUITY, and `concentration` that in SF_CONCENTRATION."""

    risk: str
    kind: str
    article: str
    concentration: str = "standard"
    shock: float = 0.0
    adjustment_share: float = 0.0


_DEBT_NAMES = {
    "corporate": "corporate bond",
    "covered": "covered bond",
    "infrastructure": "infra debt",
    "infrastructure corporate": "infra corporate debt",
}
_EQUITY_NAMES = {
    "type 1": "equity type 1",
    "type 2": "equity type 2",
    "infrastructure": "infra equity",
    "infrastructure corporate": "infra corporate equity",
}
CLASSES = {
    **{
        _DEBT_NAMES.get(kind, kind): AssetClass(
            "spread", kind, table.article, kind if kind in market.CONCENTRATION else "standard"
        )
        for kind, table in SPREAD_TABLES.items()
    },
    "property": AssetClass("property", "property", "174", "property", market.PROPERTY_SHOCK),
    **{
        _EQUITY_NAMES[kind]: AssetClass("equity", kind, "169", "standard", *shocks)
        for kind, shocks in market.EQUITY_SHOCKS.items()
    },
}
WITH_TREATMENTS = CLASSES | {
    name + REDUCED: AssetClass("equity", kind, "169 to 171a", shock=market.REDUCED_EQUITY_SHOCK)
    for kind, name in _EQUITY_NAMES.items()
}

_RATINGS = [
    *map(str, range(7)),
    *("unrated", "NR", "AAA"),
    *(grade + notch for grade in ("AA", "A", "BBB", "BB", "B", "CCC") for notch in ("+", "", "-")),
    *(grade + notch for grade in ("Aa", "A", "Baa", "Ba", "B", "Caa") for notch in "123"),
    *("CC", "Ca", "C", "D"),
]
STEP_BY_RATING = {rating: int(credit_step(rating, "rating")) for rating in _RATINGS}
