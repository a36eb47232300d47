"""The names of the non-life and NSLT health segments, as reports spell them."""

from collections.abc import Mapping

from ..inputs.records import Vocabulary
from ..rules.correlations import MATRICES
from ..rules.segments import SEGMENTS

_SYNONYMS = {
    **{synonym: risk for risk, synonyms in MATRICES["NONLIFE_SEGMENTS"].risks.items() for synonym in synonyms},
    "medical expenses": "medical expense",
    "np health": "non-proportional health",
    "non-proportional health reinsurance": "non-proportional health",
}
_ENDINGS = (" insurance", " and proportional reinsurance", " insurance and proportional reinsurance")


def segment_vocabulary(further: Mapping[str, tuple[str, ...]]) -> Vocabulary:
    """The segments, followed by `further` words with their synonyms."""
    synonyms = {synonym: word for word, own in further.items() for synonym in own}
    return Vocabulary([*SEGMENTS, *further], _SYNONYMS | synonyms, _ENDINGS, "NONLIFE_SEGMENTS")
