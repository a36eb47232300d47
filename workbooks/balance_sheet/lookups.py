"""The tables on Parameters that describe asset classes and ratings."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Ref, percent
from xlsolv.rules.spread import UNRATED

from .classes import STEP_BY_RATING, WITH_TREATMENTS
from .model import RATE, Model


@dataclass(frozen=True)
class Lookups:
    """The first seven have a row for each asset class, as in `AssetClass`."""

    classes: Ref
    risk: Ref
    kind: Ref
    concentration: Ref
    article: Ref
    shock: Ref
    adjustment_share: Ref
    ratings: Ref
    steps: Ref

    @property
    def unrated(self) -> Ref:
        return self.steps[list(STEP_BY_RATING.values()).index(UNRATED)]

    def step_of(self, rating: object, is_needed: str) -> str:
        """The formula for a rating's step. It is #N/A for an unknown rating, and for a blank that `is_needed`."""
        found = f"INDEX({self.steps},MATCH(TRIM({rating}),{self.ratings},0))"
        return f'IF({rating}="",IF({is_needed},NA(),{self.unrated}),{found})'


def lay_out_lookups(model: Model) -> Lookups:
    table = model.law_table("Asset classes", "Asset class", list(WITH_TREATMENTS))
    own = WITH_TREATMENTS.values()
    risk, kind, concentration, article = (
        table.fixed(field.capitalize(), [getattr(each, field) for each in own], fmt=TEXT)
        for field in ("risk", "kind", "concentration", "article")
    )
    shock = table.fixed("Fall in value", [each.shock for each in own], fmt=RATE)
    share = table.fixed("Share of the adjustment", [each.adjustment_share for each in own], fmt=percent(0))
    ratings = model.law_table(
        f"Ratings as credit quality steps; {UNRATED} stands for unrated", "Rating", list(STEP_BY_RATING)
    )
    steps = ratings.fixed("Step", list(STEP_BY_RATING.values()), fmt=WHOLE)
    return Lookups(table.labels, risk, kind, concentration, article, shock, share, ratings.labels, steps)
