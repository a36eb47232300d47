"""Losses as a copula sees them: normal scores, with zeros marked as censored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..distributions.families import margin_family
from ..distributions.fit import MAX_OBSERVATIONS, MIN_OBSERVATIONS, MarginFit, fit_margin
from ..errors import DomainError, InputError, warn
from ..inputs.names import index_by_name
from ..inputs.risks import as_risks
from ..inputs.totals import total_column
from ..lazy import special
from .base import Flags

MAX_COLUMNS = 100

# A loss further out than 1 in 10^15 says that the margin is wrong, not that the dependence is extreme.
_FURTHEST_SCORE = 8.0
_MANY_TIES = 0.1


@dataclass(frozen=True)
class Observations:
    """A censored score is an upper limit. `margins` is None for a fit on ranks."""

    names: tuple[str, ...]
    scores: Floats
    censored: Flags
    margins: tuple[MarginFit, ...] | None

    @property
    def margins_log_likelihood(self) -> float:
        return sum(fit.log_likelihood or 0.0 for fit in self.margins or ())


def named_columns(data: Any) -> tuple[tuple[str, ...], Floats]:
    """The names and the values of a table with a risk a column. Unnamed risks are "risk 1", "risk 2" and so on."""
    risks = as_risks(data, "data", scenarios=True)
    values = risks.values.reshape(len(risks.values), -1)
    within_limit(values.shape[1], MAX_COLUMNS, "data", "columns")
    within_limit(len(values), MAX_OBSERVATIONS, "data", "rows")
    given = risks.names if risks.values.ndim == 2 else None
    names = given or tuple(f"risk {column + 1}" for column in range(values.shape[1]))
    index_by_name(names, "data")
    return names, values


def fit_margins(data: Any, families: str | Sequence[str] = "lognormal") -> dict[str, MarginFit]:
    """A fit for each column, of one family for all or of one each."""
    names, values = named_columns(data)
    each = [families] if isinstance(families, str) else list(families)
    if len(each) not in (1, len(names)):
        raise InputError(f"There are {len(each)} families for {len(names)} columns of data; give one, or one each.")
    return {
        name: fit_margin(values[:, column], each[column % len(each)], f'data, column "{name}",')
        for column, name in enumerate(names)
    }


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
    fits = None if "ranks" in words else tuple(fit_margins(data, words).values())
    if (total := total_column(values)) is not None:
        warn(f'data, column "{names[total]}", is the sum of the others; leave it out, or capital counts it twice.')

    censored = (values == 0) & (values.min(axis=0) == 0)
    scores = [
        _scores(values[:, column], censored[:, column], fits[column] if fits else None, f'data, column "{name}",')
        for column, name in enumerate(names)
    ]
    return Observations(names, np.column_stack(scores), censored, fits)


def _scores(values: Floats, censored: Flags, fit: MarginFit | None, name: str) -> Floats:
    distinct, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(distinct) == 1:
        raise DomainError(f"{name} is {values[0]:g} throughout; a fit needs values that vary.")
    ties = np.where(censored, 0, counts[which])
    if ties.max() > max(_MANY_TIES * len(values), 2):
        warn(
            f"{name} is {values[ties.argmax()]:g} in {ties.max():,} rows. Only zeros below all other values are "
            "treated as censored; other ties distort the fit."
        )
    if fit is None or fit.log_likelihood is None:
        ranks = counts.cumsum()[which] - np.where(censored, 0, (counts[which] - 1) / 2)
        return np.asarray(special.ndtri(ranks / (len(values) + 1)))

    scores = fit.margin.score(values)
    if (inner_zeros := (values == 0) & ~censored).any():
        scores[inner_zeros] = special.ndtri(fit.margin.cdf(0) - fit.margin.parameters["p_zero"] / 2)
    if np.abs(scores).max() > _FURTHEST_SCORE:
        warn(
            f'{name} holds {values[np.abs(scores).argmax()]:g}, which its "{fit.margin.family}" margin makes all but '
            'impossible. Choose a family with a heavier tail, or "ranks".'
        )
    return np.clip(scores, -_FURTHEST_SCORE, _FURTHEST_SCORE)
