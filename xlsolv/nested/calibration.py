"""Stages 1 to 3 of Devineau and Loisel: from calibration points and scenarios to the adjusted standard formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, positive
from ..errors import DomainError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.correlation import as_correlation
from ..inputs.names import name_key
from ..inputs.risks import Risks, as_risks, paired
from .adjusted_correlation import rstar
from .capital import factor_shocks, tail_rank
from .factors import as_factors, in_order_of, pearson, require_varying
from .gap import ProxyCapitals, base_or_intercept, proxy_capitals
from .proxy import Proxy, fit_proxy
from .proxy_quality import ProxyQuality, check_proxy

# As a share of the total: beyond this, a stand-alone capital is not the one that R* was fitted on.
MAX_STAND_ALONE_GAP = 0.15


@dataclass(frozen=True)
class Calibration(Tabular):
    """`adjusted` aggregates the standard formula's `capitals` with `rstar`, both in the order of `names`.

    `standard_formula` aggregates them with the factors' own correlations, with signs that follow the losses.
    """

    names: tuple[str, ...]
    adjusted: float
    standard_formula: float
    rstar: Floats
    capitals: Floats
    proxy: Proxy
    proxy_capitals: ProxyCapitals
    quality: ProxyQuality

    def to_frame(self) -> Any:
        """R*, and each risk's two capitals. The totals and the quality of the proxy are in `attrs`."""
        return frame(
            np.column_stack([self.rstar, self.capitals, self.proxy_capitals.marginal]),
            self.names,
            [*self.names, "capital", "proxy_capital"],
            adjusted=self.adjusted,
            standard_formula=self.standard_formula,
            proxy_capital=self.proxy_capitals.total,
            r_squared=self.quality.r_squared,
            tail_error=self.quality.tail_error,
            tail_fit=self.quality.tail_fit,
        )


def calibrate_rstar(
    points: Any,
    equity: Any,
    scenarios: Any,
    capitals: Any = None,
    base: float | None = None,
    terms: str | Sequence[str] = "auto",
    *,
    prior: Any = None,
    psd: bool = False,
    level: float = DEFAULT_LEVEL,
) -> Calibration:
    """Fit a proxy to `equity` at `points`, fit R* to its capitals over `scenarios`, and apply R* to `capitals`.

    `capitals` are the standard formula's stand-alone capitals; without them, the proxy is evaluated at each factor's
    shock. `base` is the model's equity with all factors at zero.
    """
    scenarios, points = as_factors(scenarios, "scenarios"), as_factors(points, "points")
    sample, fitted_on = in_order_of(scenarios, points, "scenarios", "points")
    if sample.count < 2:
        raise InputError("scenarios has one factor; R* needs at least two.")
    rank = tail_rank(len(sample.values), level)
    require_varying(sample, "scenarios")
    has_names = sample.names is not None
    given = None if capitals is None else as_risks(capitals, "capitals")
    _require_one_order(scenarios, points, given, prior)
    if given is not None:
        given = Risks(paired(sample, given, "scenarios", "capitals")[1])
        positive(given.values, "capitals", or_zero=True)

    proxy = fit_proxy(fitted_on, equity, terms)
    sample = proxy.named(sample, "scenarios")
    base = base_or_intercept(base, proxy.intercept)
    split = proxy_capitals(proxy, sample, base, level)
    if split.total <= 0 or np.count_nonzero(split.marginal) < 2:
        raise DomainError(
            "The proxy gives a capital to fewer than two risks, so there is no R*. Check that base and equity are "
            "levels in one unit, and that terms has each factor alone."
        )
    quality = check_proxy(proxy, fitted_on, equity, sample, base, level)
    matrix = rstar(Risks(split.marginal, split.names if has_names else None), split.total, prior, psd=psd)

    shocks = np.array([factor_shocks(column, rank) for column in sample.values.T]).T
    down, up = base - proxy.intercept - proxy.parts(Risks(shocks, sample.names), "scenarios")[0]
    stand_alone = np.maximum(down, up).clip(0) * (split.marginal > 0) if given is None else given.values
    _warn_of_strangers(stand_alone, split)
    signs = np.where(down >= up, 1.0, -1.0)
    if stand_alone @ matrix @ stand_alone < 0:
        raise DomainError(
            "R* gives these capitals a negative variance: they differ too much from the proxy's. Try psd."
        )
    return Calibration(
        names=split.names,
        adjusted=root_of_form(stand_alone, matrix),
        standard_formula=root_of_form(stand_alone * signs, pearson(sample.values)),
        rstar=matrix,
        capitals=stand_alone,
        proxy=proxy,
        proxy_capitals=split,
        quality=quality,
    )


def _require_one_order(scenarios: Risks, points: Risks, capitals: Risks | None, prior: Any) -> None:
    """An argument without names is read in the order of those that have them, so there must be only one."""
    given = {"scenarios": scenarios, "points": points, "capitals": capitals}
    orders = {tuple(map(name_key, risks.names)): name for name, risks in given.items() if risks and risks.names}
    if len({tuple(sorted(order)) for order in orders}) != 1 or len(orders) == 1:
        return  # names that differ are reported where they are matched
    bare = ["capitals"] if capitals and not capitals.names else []
    if prior is not None and scenarios.count > 2:
        correlation = as_correlation(prior, "prior")
        if not (correlation.is_common or correlation.names):
            bare.append("prior")
    if bare:
        first, second, *_ = orders.values()
        raise InputError(
            f"{bare[0]} has no names, and {first} and {second} list the factors in different orders; label it."
        )


def _warn_of_strangers(stand_alone: Floats, split: ProxyCapitals) -> None:
    for name, own, by_proxy in zip(split.names, stand_alone, split.marginal, strict=True):
        if abs(own - by_proxy) > MAX_STAND_ALONE_GAP * split.total:
            warn(
                f'For "{name}" the standard formula has {own:.6g} but the proxy {by_proxy:.6g}. R* corrects the '
                "aggregation only: check the unit and the order of capitals, and that equity is monotone in it."
            )
