"""The terms of a proxy, such as "S*ZC^2": products of powers of the risk factors."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..checks import Floats, within_limit
from ..errors import DomainError, InputError, NotFoundError
from ..inputs.names import listed, name_key

MAX_TERMS = 500
MAX_POWER = 9
MAX_DESIGN_CELLS = 20_000_000

INTERCEPT = "intercept"
# S, S², ZC, S·ZC, S·ZC², ZC², ZC³: the coefficients A1 to A7 of Devineau and Loisel.
PAPER_TERMS = ((1, 0), (2, 0), (0, 1), (1, 1), (1, 2), (0, 2), (0, 3))

# A term is the power of each factor.
Term = tuple[int, ...]

_SPELLINGS = {"**": "^", "²": "^2", "³": "^3", "·": "*", "×": "*"}
_POWER = re.compile(r"([^^]+?)(?:\^\s*([0-9]{1,6})\s*)?")


def require_usable_names(names: Sequence[str]) -> None:
    """A term must have one reading."""
    for name in names:
        if is_intercept(name) or any(sign in name for sign in ("*", "^", *_SPELLINGS)):
            raise InputError(f'A factor is named "{name}", which looks like a term of the proxy; rename it.')


def is_intercept(text: str) -> bool:
    return text.strip() == "1" or name_key(text) == INTERCEPT


def term_text(term: Term, names: Sequence[str]) -> str:
    parts = (name + (f"^{power}" if power > 1 else "") for name, power in zip(names, term, strict=True) if power)
    return "*".join(parts) or INTERCEPT


def parse_term(text: str, names: Sequence[str], argument: str) -> Term:
    """The powers in one term. Names are matched whatever their case or spacing."""
    powers = [0] * len(names)
    if is_intercept(text):
        return tuple(powers)
    positions = {name_key(name): position for position, name in enumerate(names)}
    plain = text
    for spelling, sign in _SPELLINGS.items():
        plain = plain.replace(spelling, sign)
    for part in plain.split("*"):
        found = _POWER.fullmatch(part)
        if found is None or not found[1].strip():
            raise InputError(f'{argument} has "{text}"; write a term as factors and whole powers, such as "S*ZC^2".')
        position = positions.get(name_key(found[1]))
        if position is None:
            raise NotFoundError(
                f'{argument} has "{text}", but "{found[1].strip()}" is not a factor; use {listed(names)}.'
            )
        powers[position] += int(found[2] or 1)
        if not 1 <= powers[position] <= MAX_POWER:
            raise DomainError(f'{argument} has "{text}"; a power must be from 1 to {MAX_POWER}.')
    return tuple(powers)


def parse_terms(texts: Sequence[str], names: Sequence[str], argument: str) -> list[Term]:
    """Distinct terms, one per text."""
    require_usable_names(names)
    within_limit(len(texts), MAX_TERMS + 1, argument, "terms")
    terms: dict[Term, str] = {}
    for text in texts:
        term = parse_term(text, names, argument)
        if term in terms:
            raise InputError(f'{argument} has both "{terms[term]}" and "{text}", which are the same term; keep one.')
        terms[term] = text
    return list(terms)


def split_lists(texts: Iterable[str], names: Sequence[str]) -> list[str]:
    """A text may list several terms, between commas or semicolons, where no factor's name holds that mark."""
    pieces = list(texts)
    for mark in ",;":
        if not any(mark in name for name in names):
            pieces = [piece for text in pieces for piece in text.split(mark)]
    return [piece.strip() for piece in pieces if piece.strip()]


def term_values(term: Term, factors: Floats) -> Floats:
    """One term in each scenario."""
    values = np.ones(len(factors))
    with np.errstate(over="ignore", invalid="ignore"):
        for column, power in enumerate(term):
            for _ in range(power):
                values *= factors[:, column]
    if not np.abs(values).max() < 1e140:
        raise DomainError("A term of the proxy is too large to work with; standardise the factors.")
    return values
