"""Finding named risks in a list of risks, through the synonyms of the regulatory matrices."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

from ..errors import InputError, NotFoundError
from ..rules.correlations import MATRICES
from ..rules.synonyms import INTEREST_DIRECTIONS, MODULE_OF, OTHER_NAMES, ROW_CODES
from .names import index_by_name, listed, name_key, words_of
from .words import is_code

_ENDINGS = ("", " risk", " module", " risk module", " sub-module", " risk sub-module")
_FILLERS = frozenset(
    words_of(
        "risk risks module sub submodule scr capital charge requirement underwriting uw total for of the and "
        "risiko modul versicherungstechnisches und risque souscription sur en et a d l de du des la le les "
        "rischio modulo sottoscrizione assicurazione di del della per e riesgo suscripcion seguro seguros y "
        "risico verzekeringstechnisch"
    )
)
# German and Dutch join "risk" to the word before it, often with an "s".
_JOINED_RISK = re.compile(r"s?(?:risiko|risico|risk)?(?:modul|module)?$")
_NUMBERING = re.compile(r"^\s*\(?(?:\d{1,2}|[a-z])[.)]\s|[\s*]*(?:\(\d\)|\*)\s*$")
_DIRECTIONS = {word: side for side, words in INTEREST_DIRECTIONS.items() for word in words}
_DIRECTED = re.compile(rf"(.+?)s?({'|'.join(_DIRECTIONS)})(?:shock|stress)?")


def spelling_keys(spellings: Iterable[str]) -> list[str]:
    """The keys of a risk's spellings, each also followed by "risk", "module" and the like."""
    return [name_key(spelling + ending) for spelling in spellings for ending in _ENDINGS]


@lru_cache(maxsize=4096)
def _stem(label: str) -> str:
    """What is left of a label without numbering, a row code beside it, and words such as "risk" and "SCR"."""
    words = [word for word in words_of(_NUMBERING.sub("", label)) if word not in _FILLERS]
    named = [word for word in words if not is_code(word)]
    return _JOINED_RISK.sub("", "".join(named or words), 1)


@cache
def _risks_by_stem(matrix_name: str) -> dict[str, str]:
    module = MODULE_OF.get(matrix_name)
    of_module = [stem for stem, risk in _risks_by_stem("BSCR").items() if risk == module] if module else []
    found: dict[str, str] = {}
    for risk, synonyms in MATRICES[matrix_name].risks.items():
        for stem in map(_stem, (risk, *synonyms, *OTHER_NAMES.get(risk, ()), ROW_CODES.get(risk, risk))):
            found[stem] = found["scr" + stem] = risk
            for beside in of_module:
                found.setdefault(beside + stem, risk)
                found.setdefault(stem + beside, risk)
    return found


def builtin_risk(label: str, matrix_name: str) -> str | None:
    """The risk of a built-in matrix that a label names, if any. "Interest down" is "interest".

    >>> builtin_risk("Risque de marché", "BSCR"), builtin_risk("Mkt_fx", "MARKET_UP")
    ('market', 'currency')
    """
    risks = _risks_by_stem(matrix_name)
    return risks.get(_stem(label)) or (risks.get("interest") if interest_direction(label) else None)


@lru_cache(maxsize=1024)
def interest_direction(label: str) -> str | None:
    """The word "up" or "down" for a label such as "Interest rate down shock"; otherwise None."""
    directed = _DIRECTED.fullmatch(_stem(label))
    if directed and _risks_by_stem("MARKET_UP").get(_stem(directed[1])) == "interest":
        return _DIRECTIONS[directed[2]]
    return None


@lru_cache(maxsize=1024)
def matrices_with(label: str) -> frozenset[str]:
    """The built-in matrices that know a risk of this name."""
    return frozenset(matrix_name for matrix_name in MATRICES if builtin_risk(label, matrix_name))


def positions(
    names: Sequence[str],
    known: Sequence[str],
    names_name: str,
    known_name: str,
    synonyms: Mapping[str, str] | None = None,
) -> list[int]:
    """Where each of `names` is in `known`. `synonyms` maps further spellings to entries of `known`."""
    index, matrix_name, by_risk = _index(tuple(known), known_name)
    if synonyms:
        index = {name_key(spelling): known.index(risk) for spelling, risk in synonyms.items()} | index
    found: dict[int, str] = {}
    for place, risk in enumerate(names, 1):
        position = index.get(name_key(risk))
        if position is None and matrix_name:
            position = by_risk.get(builtin_risk(risk, matrix_name))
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


def order_by_synonyms(names: Sequence[str], others: Sequence[str]) -> list[int] | None:
    """Where each of `names` is in `others`, if one built-in matrix knows both lists as the same risks.

    The up and the down shock of interest rates are not the same risk here.
    """
    for matrix_name in MATRICES:
        own, theirs = (
            [(builtin_risk(label, matrix_name), interest_direction(label)) for label in labels]
            for labels in (names, others)
        )
        if all(risk for risk, _ in own) and len(set(own)) == len(own) == len(theirs) and set(own) == set(theirs):
            return [theirs.index(risk) for risk in own]
    return None


def matrix_named(risks: tuple[str, ...]) -> str | None:
    """The first built-in matrix that has exactly these risks, under any of their names."""
    return _index(risks, "corr")[1]


@lru_cache(maxsize=64)
def _index(known: tuple[str, ...], known_name: str) -> tuple[dict[str, int], str | None, dict[str | None, int]]:
    own = index_by_name(known, known_name)
    # A copy of a built-in matrix on a sheet, edited or translated, knows the same synonyms.
    for matrix_name, matrix in MATRICES.items():
        if len(matrix.risks) == len(known):
            by_risk = {builtin_risk(risk, matrix_name): position for position, risk in enumerate(known)}
            if by_risk.keys() == matrix.risks.keys():
                return own, matrix_name, by_risk
    return own, None, {}
