"""Losses as a copula sees them: normal scores, with zeros and other large ties at either end marked as censored."""

import hashlib
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..distributions.families import margin_family
from ..distributions.fit import MAX_OBSERVATIONS, MIN_OBSERVATIONS, MarginFit, fit_column
from ..errors import DomainError, FitError, InputError, warn
from ..inputs.names import index_by_name
from ..inputs.observations import as_observations
from ..inputs.risks import Risks
from ..lazy import special
from .base import Flags

MAX_COLUMNS = 100

# A loss further out than 1 in 10^15 says that the margin is wrong, not that the dependence is extreme.
_DOUBTFUL_SCORE = 8.0
# Shares of the rows. Smaller ties at an end, or among the other values, do little harm at their middle rank.
_TIES_AT_AN_END, _MANY_TIES, _MANY_ZEROS = 0.05, 0.1, 0.2


@dataclass(frozen=True)
class Observations:
    """A `censored` score is an upper limit, and a `capped` one a lower limit. `margins` is None for a fit on ranks."""

    names: tuple[str, ...]
    scores: Floats
    censored: Flags
    capped: Flags
    margins: tuple[MarginFit, ...] | None

    @property
    def margins_log_likelihood(self) -> float:
        return sum(fit.log_likelihood or 0.0 for fit in self.margins or ())

    @cached_property
    def digest(self) -> bytes:
        """Equal for observations that give the same copula."""
        return hashlib.blake2b(pickle.dumps((self.scores, self.censored, self.capped))).digest()

    @property
    def log_chance_of_censored(self) -> float:
        """The log probability of the censored and capped values, if the risks were independent."""
        return float(special.log_ndtr(np.append(self.scores[self.censored], -self.scores[self.capped])).sum())


def named_columns(data: Any) -> tuple[tuple[str, ...], Floats]:
    """The names and the values of a table with one column per risk. Unnamed risks are "risk 1", "risk 2" and so on."""
    # A range's reader keeps a column of totals, so the rule for it must be applied to those observations too.
    risks = as_observations(Risks(data.values, data.names) if isinstance(data, Risks) else data, "data")
    values = risks.values
    within_limit(values.shape[1], MAX_COLUMNS, "data", "columns")
    within_limit(len(values), MAX_OBSERVATIONS, "data", "rows")
    names = risks.names or tuple(f"risk {column + 1}" for column in range(values.shape[1]))
    index_by_name(names, "data")
    return names, values


def fit_margins(data: Any, families: str | Sequence[str] = "lognormal") -> dict[str, MarginFit]:
    """A fit for each column, of one family for all or of one each."""
    names, values = named_columns(data)
    return dict(zip(names, _fit_columns(names, values, families), strict=True))


def _fit_columns(names: Sequence[str], values: Floats, families: str | Sequence[str]) -> tuple[MarginFit, ...]:
    each = [families] if isinstance(families, str) else list(families)
    if len(each) not in (1, len(names)):
        raise InputError(
            f"There are {len(each)} families for {len(names)} columns of data; give one, or one per column."
        )
    return tuple(
        fit_column(values[:, column], each[column % len(each)], f'data, column "{name}",')
        for column, name in enumerate(names)
    )


def observe(data: Any, margins: str | Sequence[str]) -> Observations:
    """The first stage of a fit. `margins` is "ranks", or as for `fit_margins`."""
    names, values = named_columns(data)
    if len(names) < 2:
        raise InputError("data has one column; a copula needs a column for each of two risks or more.")
    if len(values) < max(MIN_OBSERVATIONS, len(names) + 2):
        raise DomainError(f"data has {len(values)} rows; a fit needs at least {max(MIN_OBSERVATIONS, len(names) + 2)}.")
    words = [
        margin_family(word, "margins", ("ranks",)) for word in ([margins] if isinstance(margins, str) else margins)
    ]
    if "ranks" in words and len(set(words)) > 1:
        raise InputError('margins mixes "ranks" with families; for one column on ranks use "empirical".')
    fits = None if "ranks" in words else _fit_columns(names, values, words)
    columns = [
        _column(values[:, column], fits[column] if fits else None, f'data, column "{name}",')
        for column, name in enumerate(names)
    ]
    scores, censored, capped = map(np.column_stack, zip(*columns, strict=True))
    return Observations(names, scores, censored, capped, fits)


def _column(values: Floats, fit: MarginFit | None, name: str) -> tuple[Floats, Flags, Flags]:
    """The scores of one risk, and which of them are censored and capped."""
    distinct, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(distinct) == 1:
        raise DomainError(f"{name} is {values[0]:g} throughout; a fit needs values that vary.")
    margin = None if fit is None or fit.log_likelihood is None else fit.margin
    floor, cap = _censored_ends(distinct, counts, on_ranks=margin is None)
    censored, capped = values <= floor, values >= cap
    ties = np.where(censored | capped, 0, counts[which])
    if ties.max() > max(_MANY_TIES * len(values), 2):
        remedy = "" if margin is None else ' With margins "ranks", a minimum claim or a policy limit is allowed for.'
        warn(f"{name} is {values[ties.argmax()]:g} in {ties.max():,} rows. Such ties distort the fit.{remedy}")

    if margin is None:
        ranks = counts.cumsum()[which] - (counts[which] - 1) / 2
        ranks[censored], ranks[capped] = censored.sum(), len(values) + 1 - capped.sum()
        return np.asarray(special.ndtri(ranks / (len(values) + 1))), censored, capped
    scores = margin.score(np.maximum(values, floor))
    if (inner_zeros := (values == 0) & ~censored).any():
        scores[inner_zeros] = special.ndtri(margin.cdf(0) - margin.parameters["p_zero"] / 2)
    if np.abs(scores).max() > _DOUBTFUL_SCORE:
        message = (
            f'{name} holds {values[np.abs(scores).argmax()]:g}, which its "{margin.family}" margin makes almost '
            'impossible. Choose a family with a heavier tail, or "ranks".'
        )
        if not np.isfinite(scores).all():
            raise FitError(message)
        warn(message)
    return scores, censored, capped


def _censored_ends(distinct: Floats, counts: Any, *, on_ranks: bool) -> tuple[float, float]:
    """The value at or below which the order of the losses is treated as unknown, and the value at or above which.

    That is always valid, and costs only the information in those rows. So a few refunds below many zeros, or a few
    losses beyond a policy limit, are censored with them. A parametric margin has a mass at zero and nowhere else.
    """
    rows, below = counts.sum(), counts.cumsum() - counts
    above = rows - counts.cumsum()
    is_large = on_ranks & (counts > max(_TIES_AT_AN_END * rows, 2))
    is_floor = (distinct == 0) & ((counts > below) | (counts >= _MANY_ZEROS * rows))
    is_floor |= is_large & (counts > 4 * below)
    floor = distinct[is_floor & (above > 0)].max(initial=-np.inf)
    cap = distinct[is_large & (counts > 4 * above) & (distinct > floor) & (below > 0)].min(initial=np.inf)
    return float(floor), float(cap)
