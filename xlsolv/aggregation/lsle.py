"""The least solvent likely event of Smith and Tsanakas: the lowest net assets over the likely locus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, finite, normal_quantile, within_limit
from ..errors import InputError, warn
from ..frames import Tabular
from ..inputs.correlation import as_correlation, matrix_root
from ..inputs.risks import Risks, as_risks, paired
from .locus import Locus
from .response import Response, as_response, require_one_order
from .unit_ball import quadratic_minimum, searched_minimum

MAX_SEARCHED_DRIVERS = 50

_DIFFERENCE_STEP = 1e-5


@dataclass(frozen=True)
class LikelyEvent(Tabular):
    """The least solvent likely event. `capital` is the net assets in the base case minus those at `drivers`.

    The tangent there is intercept + slopes·x, as a change from the base case.
    """

    drivers: Floats
    capital: float
    intercept: float
    slopes: Floats
    names: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Firm:
    """A firm's change in net assets at one point per row, its gradient at one point, and where its drivers may go."""

    change: Callable[[Floats], Floats]
    gradient: Callable[[Floats], Floats]
    locus: Locus
    names: tuple[str, ...] | None


def least_solvent_event(net_assets: Any, corr: Any, curvature: Any = None, skews: Any = None) -> LikelyEvent:
    """The point of the likely locus with the lowest net assets.

    `net_assets` is the slopes, a Response, or any function of a vector of drivers in the order of `corr`. For a
    quadratic on a symmetric locus the minimum is exact and global. With `skews`, or for a function, it is the
    best of many local searches.

    >>> round(least_solvent_event([-18, 6, 2, -14, 13], "QIS3_MARKET").capital, 9)
    25.0
    """
    return event_of(as_firm(net_assets, corr, curvature, skews))


def as_firm(net_assets: Any, corr: Any, curvature: Any, skews: Any) -> Firm:
    """The checked arguments of `least_solvent_event`, all in one order."""
    correlation = as_correlation(corr)
    change: Callable[[Floats], Floats]
    if callable(net_assets) and not isinstance(net_assets, Response):
        if curvature is not None:
            raise InputError("curvature is used with slopes only; a function of the drivers already includes it.")
        if correlation.is_common and skews is None:
            raise InputError("corr is one number, which does not say how many drivers there are; give the matrix.")
        count = as_risks(skews, "skews", additive=False).count if correlation.is_common else len(correlation.values)
        drivers, owner = Risks(np.zeros(count), correlation.names), "corr"
        change, gradient = _revaluation(net_assets, count)
    else:
        change = response = as_response(net_assets, curvature)
        require_one_order(net_assets, response, correlation.names, "corr")
        if skews is not None:
            require_one_order(net_assets, response, as_risks(skews, "skews", additive=False).names, "skews")
        drivers, owner, gradient = response.drivers, "slopes", response.gradient
    skew_values = np.zeros(drivers.count)
    if skews is not None:
        drivers, skew_values = paired(drivers, as_risks(skews, "skews", additive=False), owner, "skews")
    locus = Locus(matrix_root(correlation.matrix_for(drivers, "slopes")), skew_values, normal_quantile())
    return Firm(change, gradient, locus, drivers.names)


def event_of(firm: Firm) -> LikelyEvent:
    """The least solvent likely event of a checked firm."""
    locus = firm.locus
    if isinstance(firm.change, Response):
        root, response = locus.root, firm.change
        point, is_tied = quadratic_minimum(root @ response.slopes, root @ response.curvature @ root)
        if locus.is_skewed:
            point = _search(firm, np.array([point, -point]))
        elif is_tied:
            warn("More than one likely event has this loss; the capital is unique, but the event is one of several.")
    else:
        point = _search(firm, np.zeros((1, len(locus.root))))
    drivers = locus.drivers(point) + 0.0  # adding zero turns -0.0 into 0.0
    change, slopes = float(firm.change(drivers[None])[0]), firm.gradient(drivers)
    return LikelyEvent(drivers, 0.0 - change, change - float(slopes @ drivers), slopes, firm.names)


def _search(firm: Firm, guesses: Floats) -> Floats:
    locus = firm.locus
    within_limit(len(locus.root), MAX_SEARCHED_DRIVERS, "With skews or a function, the model", "drivers")
    return searched_minimum(
        lambda points: firm.change(locus.drivers(points)),
        lambda point: locus.pull_back(point, firm.gradient(locus.drivers(point))),
        guesses,
    )


def _revaluation(
    net_assets: Callable[[Floats], float], count: int
) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
    def values(points: Floats) -> Floats:
        # Each call gets a copy, in case the function writes into its argument.
        results = finite([net_assets(point.copy()) for point in points], "The value of net_assets")
        if results.size != len(points):
            raise InputError("net_assets must return one number for a vector of drivers.")
        return results.ravel()

    def gradient(point: Floats) -> Floats:
        steps = _DIFFERENCE_STEP * np.eye(count)
        return (values(point + steps) - values(point - steps)) / (2 * _DIFFERENCE_STEP)

    base = values(np.zeros((1, count)))[0]
    return lambda points: values(points) - base, gradient
