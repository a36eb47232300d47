"""Capital as an order statistic of year-one equity: global, marginal, and by the standard formula's shock."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, confidence_level, number, whole_number, within_limit
from ..errors import DomainError, warn
from ..frames import Tabular
from ..inputs.risks import Risks
from ..inputs.rows import row_index
from ..lazy import special
from ..sampling.quantiles import lower_tail_rank, smallest, tail_share
from .factors import MAX_SCENARIOS, as_values, require_varying

MIN_SCENARIOS = 200


@dataclass(frozen=True)
class NestedCapital(Tabular):
    """`capital` is the base minus `quantile`, the `rank`-th smallest equity.

    The true capital lies from `lower` to `upper` with probability `coverage`, whatever the distribution. They come
    from the equities at `lower_rank` and `upper_rank`, and are None where the scenarios are too few to give them.
    """

    capital: float
    quantile: float
    rank: int
    lower: float | None
    upper: float | None
    lower_rank: int | None
    upper_rank: int | None
    coverage: float


@dataclass(frozen=True)
class StandAlone(Tabular):
    """One risk's capital at its `shock`, beside its marginal nested capital.

    `side` is "down" or "up". `shape` is "monotone"; or "predominant", where the scenarios beyond the shock are
    exactly the worst; or "neither", and only then can the two capitals differ.
    """

    standard_formula: float
    nested: float
    shock: float
    side: str
    shape: str


def tail_rank(count: int, level: float = DEFAULT_LEVEL, name: str = "scenarios") -> int:
    """floor((1 - level) count) in exact arithmetic: 25 for 5,000 scenarios at 99.5%."""
    level = confidence_level(level)
    tail = tail_share(level)
    if not 0 < tail < 0.5:
        raise DomainError(f"level is {level:.15g}; give the confidence level, such as 0.995 for the worst 0.5%.")
    within_limit(count, MAX_SCENARIOS, name, "scenarios")
    needed = max(MIN_SCENARIOS, math.ceil(1 / tail))
    if count < needed:
        raise DomainError(
            f"There are {count:,} scenarios in {name}; a quantile at {100 * level:.10g}% needs at least {needed:,}."
        )
    return lower_tail_rank(level, count)


def factor_shocks(factor: Floats, rank: int) -> tuple[float, float]:
    """A factor's `rank`-th smallest and `rank`-th largest values: the standard formula's shocks, down and up."""
    return smallest(factor, rank), -smallest(-factor, rank)


def run_size(values: Floats, scenarios: int | None, level: float) -> tuple[int, int]:
    """The number of scenarios of which `values` were run, and the quantile's rank."""
    if scenarios is None:
        return len(values), tail_rank(len(values), level, "equity")
    count = whole_number(scenarios, "scenarios", 1, MAX_SCENARIOS)
    if count < len(values):
        raise DomainError(f"equity has {len(values):,} values but scenarios is {count:,}; count all the scenarios.")
    return count, tail_rank(count, level)


def nested_capital(
    equity: Any, base: float, level: float = DEFAULT_LEVEL, *, scenarios: int | None = None, confidence: float = 0.95
) -> NestedCapital:
    """`base`, the year-one equity with all factors at zero, minus the paper's order statistic of `equity`.

    Where only the scenarios of largest norm were run, `scenarios` is the number of all of them.

    >>> nested_capital(range(1, 5001), 1000).capital
    975.0
    """
    values, base = np.sort(as_values(equity, "equity")), number(base, "base")
    count, rank = run_size(values, scenarios, level)
    if len(values) < rank:
        raise DomainError(f"equity has {len(values):,} values, but the quantile has rank {rank:,}; run more.")
    upper_rank, lower_rank, coverage = _enclosing_ranks(count, level, confidence_level(confidence, "confidence"))
    if upper_rank < 1:
        warn(f"{count:,} scenarios are too few to put an upper bound on the capital; run more.")
    if lower_rank > len(values):
        warn(f"The lower bound on the capital needs the {lower_rank:,} worst values; run more scenarios.")
    if values[rank - 1] > base:
        warn("The capital is negative: the quantile of equity is above base. Give equity, not losses or changes.")
    has_lower, has_upper = lower_rank <= len(values), upper_rank >= 1
    return NestedCapital(
        capital=base - float(values[rank - 1]),
        quantile=float(values[rank - 1]),
        rank=rank,
        lower=base - float(values[lower_rank - 1]) if has_lower else None,
        upper=base - float(values[upper_rank - 1]) if has_upper else None,
        lower_rank=lower_rank if has_lower else None,
        upper_rank=upper_rank if has_upper else None,
        coverage=coverage,
    )


def _enclosing_ranks(count: int, level: float, confidence: float) -> tuple[int, int, float]:
    """The nearest ranks that each miss the true quantile with at most half of 1 - confidence."""
    expected = count * (1 - level)
    counts = np.arange(min(count, int(expected + 10 * math.sqrt(expected) + 30)) + 1)
    # at_most[j] is the probability that j scenarios or fewer fall below the true quantile.
    at_most = special.bdtr(counts, count, 1 - level)
    miss = (1 - confidence) / 2
    first = int(np.searchsorted(at_most, miss, side="right"))
    last = min(int(np.searchsorted(at_most, 1 - miss)) + 1, len(counts))
    return first, last, float(at_most[last - 1] - (at_most[first - 1] if first else 0))


def stand_alone_capital(factor: Any, equity: Any, base: float, level: float = DEFAULT_LEVEL) -> StandAlone:
    """From a marginal run (one factor moves, the others are zero), the capital at the worse of its two shocks."""
    factors = Risks(as_values(factor, "factor")[:, None], ("factor",), index=row_index(factor, "factor"))
    values, base = as_values(equity, "equity", factors, "factor"), number(base, "base")
    rank = tail_rank(len(values), level, "factor")
    require_varying(factors, "factor")
    # Among equal factors the worst equity comes first, from either end.
    down, up = (np.lexsort((values, sign * factors.values[:, 0])) for sign in (1, -1))
    side, order = ("down", down) if values[down[rank - 1]] <= values[up[rank - 1]] else ("up", up)
    ordered, rounding = values[order], 1e-12 * np.abs(values).max()
    shocked, quantile = float(ordered[rank - 1]), smallest(values, rank)
    if np.diff(ordered).min() >= -rounding:
        shape = "monotone"
    elif ordered[:rank].max() - rounding <= shocked <= ordered[rank:].min() + rounding:
        shape = "predominant"
    else:
        shape = "neither"
        warn(
            "Equity is not monotone in this factor, and its worst values are not just those beyond the shock: the "
            f"standard formula gives {base - shocked:.6g} and the marginal nested run {base - quantile:.6g}."
        )
    return StandAlone(base - shocked, base - quantile, float(factors.values[order[rank - 1], 0]), side, shape)
