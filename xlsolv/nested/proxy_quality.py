"""How well a proxy fits: overall, as a distribution, and in the tail that sets the capital."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats
from ..errors import DomainError, warn
from ..frames import Tabular
from ..sampling.quantiles import smallest
from .capital import tail_rank
from .factors import as_factors, as_values, in_order_of
from .gap import base_or_intercept
from .proxy import Proxy

# The paper accepts 0.7% on its first portfolio, and calls 7.7% on its second a bad match.
MAX_TAIL_ERROR = 0.05
# Errors of both signs can leave the quantile right by luck.
MAX_TAIL_RMSE = 0.15


@dataclass(frozen=True)
class ProxyQuality(Tabular):
    """`tail_points` of the points lie at or below the proxy's quantile over the scenarios.

    `tail_error` compares the loss at that rank by the proxy and by the model: below zero, the proxy understates
    capital. `tail_rmse` is the root mean square error at that many worst points, as a share of the same loss.
    `tail_fit` is "good", "poor", or "untested" where no point reaches the tail and the two errors are None.
    """

    r_squared: float
    ks_statistic: float
    ks_p_value: float
    tail_points: int
    tail_error: float | None
    tail_rmse: float | None
    tail_fit: str


def check_proxy(
    proxy: Proxy,
    points: Any,
    equity: Any,
    scenarios: Any = None,
    base: float | None = None,
    level: float = DEFAULT_LEVEL,
) -> ProxyQuality:
    """Compare a proxy with the model's `equity` at `points`, and warn of a poor fit in the tail.

    `scenarios` is the whole real-world sample; without it the points are used as that sample.
    """
    factors = proxy.named(as_factors(points, "points"), "points")
    actual, fitted = as_values(equity, "equity", factors, "points"), proxy(factors)
    if np.ptp(actual) == 0:
        raise DomainError(f"equity is {actual[0]:g} at every point; a check needs values that vary.")
    if scenarios is None:
        quantile = smallest(fitted, tail_rank(len(fitted), level, "points"))
    else:
        sample = proxy(in_order_of(factors, as_factors(scenarios, "scenarios"), "points", "scenarios")[1])
        quantile = smallest(sample, tail_rank(len(sample), level))
    base = base_or_intercept(base, proxy.intercept)
    r_squared = 1 - float(np.sum((actual - fitted) ** 2) / np.sum((actual - actual.mean()) ** 2))
    overall = r_squared, *kolmogorov_smirnov(actual, fitted)

    rank = int(np.count_nonzero(fitted <= quantile + 1e-12 * np.abs(fitted).max()))
    if rank == 0:
        warn("No point is as bad as the proxy's quantile, so the capital is extrapolated; add points in the tail.")
        return ProxyQuality(*overall, 0, None, None, "untested")
    loss = base - smallest(actual, rank)
    if loss <= 0:
        raise DomainError(f"equity in the tail is not below base ({base:g}); give both as levels, in one unit.")
    error = (base - smallest(fitted, rank)) / loss - 1
    worst = np.argsort(actual, kind="stable")[:rank]
    rmse = math.sqrt(np.mean((fitted - actual)[worst] ** 2)) / loss
    is_good = abs(error) <= MAX_TAIL_ERROR and rmse <= MAX_TAIL_RMSE
    if not is_good:
        warn(
            f"The proxy fits the tail poorly: it {'understates' if error < 0 else 'overstates'} the capital by "
            f"{abs(error):.1%}, and misses the worst points by {rmse:.1%} of it on average. R* inherits "
            "that error; add terms or points."
        )
    return ProxyQuality(*overall, rank, error, rmse, "good" if is_good else "poor")


def kolmogorov_smirnov(first: Floats, second: Floats) -> tuple[float, float]:
    """The statistic and the exact two-sided p-value (Gnedenko and Korolyuk) for two samples of equal size."""
    size, pooled = len(first), np.concatenate([first, second])
    counts = [np.searchsorted(np.sort(sample), pooled, side="right") for sample in (first, second)]
    gap = int(np.abs(counts[0] - counts[1]).max())
    if gap <= 1:
        return gap / size, 1.0
    steps = np.arange(size)
    # ratios[j - 1] is C(2n, n - j) / C(2n, n).
    ratios = np.cumprod((size - steps) / (size + steps + 1))[gap - 1 :: gap]
    return gap / size, min(1.0, 2 * float(ratios[::2].sum() - ratios[1::2].sum()))
