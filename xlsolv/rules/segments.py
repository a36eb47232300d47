"""The segments of non-life and NSLT health business, and the parameters of premium and reserve risk."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Segment:
    """The standard deviations are from Annexes II and XIV. The MCR factors are from Annex XIX, for "2015" only."""

    module: str
    sigma_premium: float
    sigma_reserve: float
    alpha: float
    beta: float
    np_factor: float = 1.0
    """The adjustment for non-proportional reinsurance, Article 117(3)."""
    diversifies: bool = True
    """Whether Annex III allows geographical diversification."""


# In the order of the annexes.
SEGMENTS = {
    "motor liability": Segment("non-life", 0.10, 0.09, 0.085, 0.094, np_factor=0.8),
    "other motor": Segment("non-life", 0.08, 0.08, 0.075, 0.075),
    "marine": Segment("non-life", 0.15, 0.11, 0.103, 0.14),
    "fire": Segment("non-life", 0.08, 0.10, 0.094, 0.075, np_factor=0.8),
    "general liability": Segment("non-life", 0.14, 0.11, 0.103, 0.131, np_factor=0.8),
    "credit": Segment("non-life", 0.19, 0.172, 0.177, 0.113, diversifies=False),
    "legal expenses": Segment("non-life", 0.083, 0.055, 0.113, 0.066),
    "assistance": Segment("non-life", 0.064, 0.22, 0.186, 0.085),
    "miscellaneous": Segment("non-life", 0.13, 0.20, 0.186, 0.122),
    "non-proportional casualty": Segment("non-life", 0.17, 0.20, 0.186, 0.159, diversifies=False),
    "non-proportional marine": Segment("non-life", 0.17, 0.20, 0.186, 0.159, diversifies=False),
    "non-proportional property": Segment("non-life", 0.17, 0.20, 0.186, 0.159, diversifies=False),
    "medical expense": Segment("NSLT", 0.05, 0.057, 0.047, 0.047),
    "income protection": Segment("NSLT", 0.085, 0.14, 0.131, 0.085),
    "workers compensation": Segment("NSLT", 0.096, 0.11, 0.107, 0.075),
    "non-proportional health": Segment("NSLT", 0.17, 0.17, 0.186, 0.159, diversifies=False),
}

# Articles 115 and 146.
SIGMA_MULTIPLE = 3.0
# Articles 116 and 147: the weight of future premiums on new contracts of over a year, and the share of the volume
# that geographical diversification can remove.
FUTURE_LONG_WEIGHT = 0.3
DIVERSIFIABLE_SHARE = 0.25
# Annex III.
REGIONS = 18
# Annex XV.
NSLT_CORRELATION = 0.5
