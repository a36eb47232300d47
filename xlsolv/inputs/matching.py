"""Finding named risks in a list of risks, through the synonyms of the regulatory matrices."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

from ..errors import InputError, NotFoundError
from ..rules.correlations import MATRICES
from .names import index_by_name, listed, name_key

_ENDINGS = ("", " risk", " module", " risk module", " sub-module", " risk sub-module")


def spelling_keys(spellings: Iterable[str]) -> list[str]:
    """The keys of a risk's spellings, each also followed by "risk", "module" and the like."""
    return [name_key(spelling + ending) for spelling in spellings for ending in _ENDINGS]


def positions(
    names: Sequence[str],
    known: Sequence[str],
    names_name: str,
    known_name: str,
    synonyms: Mapping[str, str] | None = None,
) -> list[int]:
    """Where each of `names` stands in `known`. `synonyms` maps further spellings to entries of `known`."""
    index = _index(tuple(known), known_name)
    if synonyms:
        index = {name_key(spelling): known.index(risk) for spelling, risk in synonyms.items()} | index
    found: dict[int, str] = {}
    for place, risk in enumerate(names, 1):
        position = index.get(name_key(risk))
        if position is None:
            raise NotFoundError(
                f'{names_name} names "{risk}" at position {place}, which is not in {known_name}; use {listed(known)}.'
            )
        if position in found:
            raise InputError(
                f'{names_name} has both "{found[position]}" and, at position {place}, "{risk}", '
                "which are the same risk; give it once."
            )
        found[position] = risk
    return list(found)


@lru_cache(maxsize=64)
def _index(known: tuple[str, ...], known_name: str) -> dict[str, int]:
    own = index_by_name(known, known_name)
    # A copy of a built-in matrix on a sheet, edited or not, knows the same synonyms.
    synonyms = _synonyms_by_risk_set().get(frozenset(own), {})
    return {synonym: own[risk] for synonym, risk in synonyms.items()} | own


@cache
def _synonyms_by_risk_set() -> dict[frozenset[str], dict[str, str]]:
    return {
        frozenset(map(name_key, matrix.risks)): {
            key: name_key(risk) for risk, synonyms in matrix.risks.items() for key in spelling_keys((risk, *synonyms))
        }
        for matrix in MATRICES.values()
    }
