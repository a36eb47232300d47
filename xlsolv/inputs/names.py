"""How names are compared and matched, and how they are listed in messages."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Any

from ..errors import InputError

_MOST_LISTED = 15
_MEANINGFUL_SIGNS = "+*^%<>="
_IGNORED_ASCII = bytes(code for code in range(128) if not (chr(code).isalnum() or chr(code) in _MEANINGFUL_SIGNS))
# Option words that mean the same. Each is accepted wherever another of its group is.
_SAME_OPTIONS = (
    ("gaussian", "normal", "gauss"),
    ("t", "student", "studentt", "studentst"),
    ("independent", "independence"),
    ("comonotonic", "comonotone"),
)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """`name` without case, accents, spacing or punctuation: "Non-Life " and "non_life" share a key."""
    if name.isascii():
        return name.replace("&", "and").lower().encode().translate(None, _IGNORED_ASCII).decode()
    letters = unicodedata.normalize("NFKD", name.replace("&", "and")).casefold()
    return "".join(letter for letter in letters if letter.isalnum() or letter in _MEANINGFUL_SIGNS)


@lru_cache(maxsize=4096)
def words_of(label: str) -> tuple[str, ...]:
    """The words of a label, without case or accents: "ClaimNo (Año)" has "claim", "no" and "ano"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label.replace("&", " and "))
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    return tuple(re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter))))


def listed(words: Iterable[str], last: str = "or") -> str:
    """Quoted words for a sentence: '"a", "b" or "c"'."""
    quoted = [f'"{word}"' for word in words]
    if len(quoted) > _MOST_LISTED:
        quoted[_MOST_LISTED - 1 :] = [f"{len(quoted) - _MOST_LISTED + 1} others"]
    return f" {last} ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def choice(word: Any, words: Collection[str], name: str) -> str:
    """The one of `words` that `word` spells, whatever its case, spacing or hyphens. "normal" is "gaussian"."""
    if isinstance(word, str):
        if word in words:
            return word
        key = name_key(word)
        by_key = {name_key(candidate): candidate for candidate in words}
        for spelling in (key, *(same for group in _SAME_OPTIONS if key in group for same in group)):
            if spelling in by_key:
                return by_key[spelling]
    raise InputError(f'{name} is "{word}"; use {listed(words)}.')


def index_by_name(names: Sequence[str], argument: str) -> dict[str, int]:
    """The position of each name, under its `name_key`. A repeated name is an error."""
    index: dict[str, int] = {}
    for position, name in enumerate(names):
        earlier = index.setdefault(name_key(name), position)
        if earlier != position:
            raise InputError(
                f'{argument} names "{name}" twice, at positions {earlier + 1} and {position + 1}; give each risk once.'
            )
    return index
