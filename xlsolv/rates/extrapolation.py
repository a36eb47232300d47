"""The extrapolation of the 2027 rules: forwards that run from the last liquid one to the ultimate rate."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ..checks import Floats, number, positive
from ..errors import DomainError
from ..inputs.curves import decimal_rates, in_years
from ..rules.interest import CONVERGENCE_SPEED_2027, EURO_FIRST_SMOOTHING_POINT
from .curve import log_growth


@dataclass(frozen=True)
class Extrapolation:
    """`weights` are the shares of the liquid maturities in the last liquid forward rate.

    Without them the forward rate into the first smoothing point has all the weight.
    """

    ufr: float
    first_smoothing_point: float = EURO_FIRST_SMOOTHING_POINT
    alpha: float = CONVERGENCE_SPEED_2027
    weights: Mapping[float, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        decimal_rates(number(self.ufr, "ufr"), "ufr")
        if in_years(self.first_smoothing_point, "first_smoothing_point") < 1:
            raise DomainError("first_smoothing_point must be at least one year.")
        if positive(self.alpha, "alpha") > 1:
            raise DomainError(f"alpha is {self.alpha:g}; give a decimal, such as 0.11 for 11%.")
        if self.weights:
            total = positive(list(self.weights.values()), "A weight of ufr", or_zero=True).sum()
            if abs(total - 1) > 1e-6:
                raise DomainError(f"The weights of ufr add up to {total:.6g}; they must add up to 1.")
            if in_years(list(self.weights), "ufr").min() < self.first_smoothing_point:
                raise DomainError(
                    f"ufr has a weight at {min(self.weights):g} years; weights start at the first smoothing point, "
                    f"{self.first_smoothing_point:g} years."
                )

    @property
    def liquid_maturities(self) -> Floats:
        """The first smoothing point, and the maturities beyond it that have a weight."""
        return np.unique([self.first_smoothing_point, *self.weights])

    def rates(self, liquid_rates: Floats, maturities: Floats, targets: Floats, ufr_move: float = 0.0) -> Floats:
        """Zero rates at `targets` beyond the first smoothing point, from a curve with rising `maturities`."""
        point = self.first_smoothing_point
        weights = self.weights or {point: 1.0}
        ends = np.array([point - 1 if years == point else years for years in weights])
        at_point = log_growth(liquid_rates, maturities, np.array([point]))
        forwards = (log_growth(liquid_rates, maturities, ends) - at_point) / (ends - point)
        last_liquid = (forwards @ np.array(list(weights.values())))[..., None]
        ultimate, beyond = np.log1p(self.ufr + ufr_move), targets - point
        growth = ultimate * beyond - (last_liquid - ultimate) * np.expm1(-self.alpha * beyond) / self.alpha
        extrapolated: Floats = np.expm1((at_point + growth) / targets)
        return extrapolated


def as_extrapolation(ufr: "Extrapolation | float | None") -> Extrapolation | None:
    """An ultimate forward rate on its own implies the euro's settings."""
    return ufr if ufr is None or isinstance(ufr, Extrapolation) else Extrapolation(ufr)
