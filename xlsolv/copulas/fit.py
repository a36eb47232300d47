"""Fitting a copula to losses, by inference for margins or on ranks, and ranking the families."""

import copy
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations
from typing import Any, TypeVar

import numpy as np

from ..checks import Floats
from ..distributions.fit import MarginFit
from ..errors import DomainError, FitError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.correlation import Correlation
from .archimedean_fit import fit_theta
from .base import Copula
from .elliptical_fit import fit_elliptical
from .elliptical_likelihood import integrated_values
from .families import ELLIPTICAL, FAMILIES, copula_family, make_copula
from .observations import Observations, observe

FITTED_FAMILIES = tuple(family for family in FAMILIES if not family.endswith("monotonic"))
# The normal tail beyond this score is too small for floating point. Only the Gaussian copula does without it.
_FURTHEST_SCORE = 37.0
# With more values to integrate than this, the standard errors take several times as long as the search.
_MANY_INTEGRALS = 1000

T = TypeVar("T")


@dataclass(frozen=True)
class CopulaFit(Tabular):
    """Standard errors hold the margins at their fits, and are None for a parameter at an end of its range.

    The log-likelihood includes that of any parametric margins. The AIC counts the copula's parameters alone.
    """

    family: str
    names: tuple[str, ...]
    margins: tuple[MarginFit, ...] | None
    observations: int
    log_likelihood: float
    parameter: float | Correlation | None = None
    parameter_error: float | Floats | None = None
    df: float | None = None
    df_error: float | None = None

    @property
    def copula(self) -> Copula:
        if self.at_boundary:
            warn_of_boundary(self.family, self.df)
        return make_copula(self.family, self.parameter, self.names, self.df)

    @property
    def parameter_count(self) -> int:
        if isinstance(self.parameter, Correlation):
            return math.comb(len(self.names), 2) + (self.df is not None)
        return int(self.parameter is not None)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        pairs = ((self.parameter, self.parameter_error), (self.df, self.df_error))
        return any(value is not None and error is None for value, error in pairs)

    def to_frame(self) -> Any:
        """The parameters of the copula and then of each margin, with their standard errors."""
        rows: list[tuple[Any, ...]] = []
        if isinstance(self.parameter, Correlation):
            values, errors = self.parameter.values, np.asarray(self.parameter_error)
            for (i, first), (j, second) in combinations(enumerate(self.names), 2):
                rows.append((f"{first} with {second}", self.family, "correlation", values[i, j], errors[i, j]))
        elif self.parameter is not None:
            rows.append(("copula", self.family, "theta", self.parameter, self.parameter_error))
        if self.df is not None:
            rows.append(("copula", self.family, "df", self.df, self.df_error))
        for name, fit in zip(self.names, self.margins or (), strict=False):
            rows += [(name, fit.margin.family, *row) for row in fit.to_frame().itertuples()]
        summary = ("family", "observations", "log_likelihood", "aic", "at_boundary")
        columns = ["part", "family", "parameter", "value", "standard_error"]
        table = frame(rows, None, columns, **{name: getattr(self, name) for name in summary})
        return table.astype({"value": float, "standard_error": float}).set_index(["part", "parameter"])


def warn_of_boundary(family: str, df: float | None) -> None:
    """Say what it means that a fit is at an end of its range, both when it is made and when it is used."""
    if df is None:
        warn(
            f'The best "{family}" copula is independence, at the end of its range, so theta has no standard error. '
            'The family cannot express negative dependence; "gaussian" and "t" can.'
        )
    else:
        hint = (
            "Check the margins, and look for ties or too few rows"
            if _is_low(df)
            else 'The "gaussian" copula fits equally well'
        )
        warn(f'The fitted df of the "t" copula is at the end of its range, {df:g}, and has no standard error. {hint}.')


def _is_low(df: float | None) -> bool:
    return df is not None and df < 100


def fit_copula(data: Any, family: str, margins: str | Sequence[str] = "lognormal") -> CopulaFit:
    """The maximum-likelihood copula of a table with one column per risk.

    `margins` is a family for all columns, one for each, or "ranks". A zero only shows that the risk's uniform is at
    most the probability of no loss, so it is treated as censored. The fit is a model for `simulate_capital`:

    >>> from xlsolv.simulation import simulate_capital
    >>> fit = fit_copula({"fire": [2, 1, *range(3, 13)], "motor": [3, 1, 4, 2, 9, 5, 8, 6, 12, 7, 10, 11]}, "gaussian")
    >>> round(simulate_capital(fit.margins, fit.copula).value)
    52
    """
    fit = _fit(_fitted_family(family), observe(data, margins), with_errors=True)
    if fit.at_boundary:
        warn_of_boundary(fit.family, fit.df)
    return fit


def rank_copulas(
    data: Any,
    margins: str | Sequence[str] = "lognormal",
    families: Sequence[str] = FITTED_FAMILIES,
    *,
    with_errors: bool = True,
) -> tuple[list[CopulaFit], dict[str, str]]:
    """The fits in order of AIC, best first, and the reason for each family that could not be fitted.

    A t copula whose df reached the lower end of its range comes last. Without `with_errors`, standard errors that
    would take longer than the fit are NaN.
    """
    chosen = dict.fromkeys(map(_fitted_family, families))
    observations, fits, failures = observe(data, margins), [], {}
    for family in chosen:
        try:
            fits.append(_fit(family, observations, with_errors=with_errors))
        except DomainError as error:
            failures[family] = str(error)
            warn(f'The "{family}" copula is not ranked. {error}')
    # Rounded, so that families that coincide come in the same order on every machine.
    fits.sort(key=lambda fit: (fit.at_boundary and _is_low(fit.df), round(fit.aic, 4)))
    for fit in fits:
        if fit.at_boundary and fit.aic <= fits[0].aic:
            warn_of_boundary(fit.family, fit.df)
    return fits, failures


def _fitted_family(word: str) -> str:
    family = copula_family(word)
    if family not in FITTED_FAMILIES:
        raise InputError(f'The "{family}" copula has no density, so it cannot be fitted; choose another.')
    return family


def _fit(family: str, observations: Observations, *, with_errors: bool) -> CopulaFit:
    common = family, observations.names, observations.margins, len(observations.scores)
    if family == "independence":
        return CopulaFit(*common, observations.margins_log_likelihood)
    if family != "gaussian" and np.abs(observations.scores).max() > _FURTHEST_SCORE:
        name = observations.names[np.abs(observations.scores).max(axis=0).argmax()]
        raise FitError(
            f'data, column "{name}", has a value too far in the tail of its margin for a "{family}" copula. Choose a '
            'family of margin with a heavier tail, or "ranks".'
        )
    # The chance of each zero is in its margin's likelihood already.
    offset = observations.margins_log_likelihood - observations.log_chance_of_censored
    if family not in ELLIPTICAL:
        theta, error, log_likelihood = _once(lambda: fit_theta(family, observations), family, observations.digest)
        return CopulaFit(*common, log_likelihood + offset, theta, error)
    is_quick = not with_errors and integrated_values(observations.censored | observations.capped) > _MANY_INTEGRALS
    search = partial(fit_elliptical, observations, with_df=family == "t", is_quick=is_quick)
    best = _once(search, family, observations.digest, is_quick)
    df = best.df if family == "t" else None
    correlation = Correlation(best.matrix, observations.names)
    return CopulaFit(*common, best.log_likelihood + offset, correlation, best.matrix_errors, df, best.df_error)


def _once(search: Callable[[], T], *key: Hashable) -> T:
    """A copy of the result of a search. A ranking is usually followed by fits of the same data, which reuse it."""
    found: list[T] = _results(key)
    if not found:
        found.append(search())
    return copy.deepcopy(found[0])


@lru_cache(maxsize=32)
def _results(key: Hashable) -> list[Any]:
    return []
