"""The accelerator: value the scenarios in descending order of norm, until the worst values stop changing."""

import heapq
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import DEFAULT_LEVEL, Floats, whole_number
from ..errors import DomainError, for_caller
from ..frames import Tabular
from ..inputs.correlation import TOLERANCE, as_correlation
from ..inputs.names import listed
from ..sampling.quantiles import smallest
from .capital import run_size
from .factors import MAX_SCENARIOS, as_factors, as_values, factor_names, require_varying

BATCH = 100


@dataclass(frozen=True)
class Settling(Tabular):
    """`stop` is the end of the first batch that changed none of the worst values, or None.

    `last_change` is the last run that entered the worst values, and `quantile` the best of them so far. `settled`
    asks for a whole batch since that change, so it is False again if a run after `stop` proved the stop too early.
    """

    settled: bool
    stop: int | None
    last_change: int
    quantile: float | None


def factor_norms(factors: Any, corr: Any = None) -> Floats:
    """Each scenario's sqrt(e' corr⁻¹ e).

    Without `corr` the factors are first standardised by their own means and deviations, and their own correlations
    are used, so their units do not matter. With it they are taken as standardised already.
    """
    table = as_factors(factors, "factors")
    if corr is None:
        if len(table.values) <= table.count:
            raise DomainError(
                "factors needs more rows than columns to estimate the correlations; add scenarios, or give corr."
            )
        require_varying(table, "factors")
        standard = (table.values - table.values.mean(axis=0)) / table.values.std(axis=0, ddof=1)
        matrix = standard.T @ standard / (len(standard) - 1)
    else:
        standard, matrix = table.values, as_correlation(corr).matrix_for(table, "factors")
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < -TOLERANCE:
        remedy = for_caller("CORR_NEAREST", "nearest_correlation")
        raise DomainError(f"corr is not a valid correlation matrix; repair it with {remedy}.")
    # In a singular matrix some factors repeat others, and the norm is taken in the space that they span.
    spanned, scores = eigenvalues > TOLERANCE, standard @ vectors
    if corr is not None and np.abs(scores[:, ~spanned]).max(initial=0) > 1e-4 * np.abs(standard).max():
        tied = [name for name, weight in zip(factor_names(table), vectors[:, 0], strict=True) if abs(weight) > 1e-6]
        raise DomainError(f"corr makes {listed(tied, 'and')} perfectly dependent, but the data are not; correct corr.")
    norms: Floats = np.sqrt(scores[:, spanned] ** 2 @ (1 / eigenvalues[spanned]))
    return norms


def running_order(norms: Floats) -> NDArray[np.intp]:
    """The scenarios' positions, largest norm first. Norms that differ by rounding alone keep their order."""
    return np.argsort(-norms.round(9), kind="stable")


def check_settled(equity: Any, scenarios: int, level: float = DEFAULT_LEVEL, batch: int = BATCH) -> Settling:
    """Whether the worst values have settled, given `equity` in the order of running and the count of all scenarios.

    This is a heuristic: it can miss a loss near the centre of the distribution.
    """
    values = as_values(equity, "equity")
    count, rank = run_size(values, scenarios, level)
    batch = whole_number(batch, "batch", 1, MAX_SCENARIOS)
    worst: list[float] = []  # negated, so that the heap's top is the best of the worst
    last_change, stop = 0, None
    for run, value in enumerate(values.tolist(), 1):
        if len(worst) < rank or value < -worst[0]:
            (heapq.heappush if len(worst) < rank else heapq.heapreplace)(worst, -value)
            last_change = run
        if stop is None and (run == count or (run % batch == 0 and run - last_change >= batch)):
            stop = run
    settled = len(values) == count or len(values) // batch * batch - last_change >= batch
    return Settling(settled, stop, last_change, smallest(values, rank) if len(values) >= rank else None)
