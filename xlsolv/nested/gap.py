"""A proxy's capitals, and why the square-root rule on its stand-alone capitals misses its total."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, number
from ..errors import warn
from ..frames import Tabular
from ..sampling.quantiles import smallest
from .capital import tail_rank
from .factors import as_factors, factor_names, pearson, warn_unless_centred
from .proxy import Proxy


@dataclass(frozen=True)
class ProxyCapitals(Tabular):
    """`total` is `standard_formula` plus `cross_effects` plus `non_ellipticity`.

    `marginal` has a capital for each of `names`, and `cross` is the capital of the cross terms. `corr` holds the
    Pearson correlations of those parts of equity, the cross terms last. `standard_formula` aggregates the marginal
    capitals with it, and `with_cross` (the paper's C2) all the parts.
    """

    names: tuple[str, ...]
    total: float
    marginal: Floats
    cross: float
    corr: Floats
    standard_formula: float
    with_cross: float

    _shown = ("marginal", "total", "standard_formula", "cross_effects", "non_ellipticity", "with_cross", "cross")

    @property
    def cross_effects(self) -> float:
        return self.with_cross - self.standard_formula

    @property
    def non_ellipticity(self) -> float:
        return self.total - self.with_cross


def proxy_capitals(
    proxy: Proxy, scenarios: Any, base: float | None = None, level: float = DEFAULT_LEVEL
) -> ProxyCapitals:
    """The capitals over real-world `scenarios`, measured from `base`: the model's equity with all factors at zero."""
    factors = proxy.named(as_factors(scenarios, "scenarios"), "scenarios")
    rank, names = tail_rank(len(factors.values), level), factor_names(factors)
    warn_unless_centred(factors, "scenarios")
    alone, cross = proxy.parts(factors, "scenarios")
    offset = base_or_intercept(base, proxy.intercept) - proxy.intercept
    total = offset - smallest(alone.sum(axis=1) + cross, rank)
    if abs(offset) > 0.25 * abs(total):
        warn(
            f"base is {offset + proxy.intercept:.6g} but the proxy gives {proxy.intercept:.6g} with all factors at "
            "zero, and every capital includes the difference. Check base, or add points near the centre."
        )
    marginal = []
    for name, part in zip(names, alone.T, strict=True):
        if not part.any():
            warn(f'No term of the proxy is in "{name}" alone, so that risk gets no stand-alone capital.')
        marginal.append(_floored(offset - smallest(part, rank), f'"{name}"') if part.any() else 0.0)
    capitals = np.array([*marginal, _floored(-smallest(cross, rank), "the cross terms")])
    corr = pearson(np.column_stack([alone, cross]))
    return ProxyCapitals(
        names=names,
        total=total,
        marginal=capitals[:-1],
        cross=float(capitals[-1]),
        corr=corr,
        standard_formula=root_of_form(capitals[:-1], corr[:-1, :-1]),
        with_cross=root_of_form(capitals, corr),
    )


def base_or_intercept(base: float | None, intercept: float) -> float:
    """The equity that capital is measured from."""
    if base is not None:
        return number(base, "base")
    warn(
        f"base is not given, so the proxy's intercept ({intercept:.6g}) is used. A proxy fitted to extreme points can "
        "be inaccurate there: give the model's equity with all factors at zero."
    )
    return intercept


def _floored(capital: float, owner: str) -> float:
    if capital < 0:
        warn(f"The proxy's capital for {owner} is {capital:.4g}, a gain; it counts as zero.")
    return max(0.0, capital)
