"""The general construction of section 3: any vehicle under any copula, with the sum's moments simulated."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...checks import DEFAULT_LEVEL, Floats, normal_quantile, positive
from ...copulas import Copula
from ...errors import InputError, warn
from ...frames import Tabular, frame
from ...inputs.names import choice
from ...inputs.risks import Risks, as_risks, paired
from ...sampling.chunks import DEFAULT_PATHS
from ...sampling.plain import Source, figures_of_paths, percentile
from ...sampling.seeds import DEFAULT_SEED
from ...simulation import Estimate
from .vehicles import VEHICLES, standardised

_BATCHES = 32
# Of the largest risk's variance.
_PERFECT_HEDGE = 1e-14


@dataclass(frozen=True)
class SimulatedSum(Tabular):
    """The figures of a sum of risks.

    `capital` is the method's: the percentile of the vehicle with the sum's `sd` and `skew`. `simulated` is the
    percentile of the simulated sums themselves.
    """

    sd: Estimate
    skew: Estimate
    capital: Estimate
    simulated: Estimate

    def to_frame(self) -> Any:
        """Each figure with its standard error."""
        rows = [(each.value, each.standard_error) for each in vars(self).values()]
        return frame(rows, list(vars(self)), ["value", "standard_error"])


def aggregate_under_copula(
    sds: Any,
    skews: Any,
    copula: Copula,
    vehicle: str = "lognormal",
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> SimulatedSum:
    """One step of the recursion, for risks of one of VEHICLES joined by a copula that has them in this order."""
    risks, skew_values = checked_risks(sds, skews)
    if copula.dimension != risks.count:
        raise InputError(f"sds has {risks.count} risks but the copula has {copula.dimension}; make them agree.")
    model = SumOfRisks(risks.values, skew_values, choice(vehicle, VEHICLES, "vehicle"))
    source = Source(copula.definition(), risks.count, copula.draw_scores)
    powers = figures_of_paths(source, lambda scores: model.powers(model.losses(scores)), 3, paths, seed, level)
    return model.summary(powers, level)


def checked_risks(sds: Any, skews: Any) -> tuple[Risks, Floats]:
    """The standard deviations with any names, and the skewnesses in their order."""
    risks, skew_values = paired(as_risks(sds, "sds"), as_risks(skews, "skews", additive=False), "sds", "skews")
    positive(risks.values, "sds", or_zero=True)
    return risks, skew_values


class SumOfRisks:
    """Losses are in units of the largest standard deviation, so that their cubes cannot overflow."""

    def __init__(self, sds: Floats, skews: Floats, vehicle: str) -> None:
        self.unit, self.vehicle = float(sds.max()) or 1.0, vehicle
        self.sds, self.skews = sds / self.unit, np.where(sds > 0, skews, 0.0)
        self._maps: list[Callable[[Floats], Floats]] = [standardised(vehicle, g, tabulated=True) for g in self.skews]

    def losses(self, scores: Floats) -> Floats:
        """One row per risk. The losses take the place of the normal scores."""
        for sd, loss, row in zip(self.sds, self._maps, scores, strict=True):
            np.multiply(loss(row), sd, out=row)
        return scores

    @staticmethod
    def powers(losses: Floats) -> Floats:
        """For each path the sum of the losses, of their squares and of their cubes."""
        squares = losses * losses
        return np.array([losses.sum(axis=0), squares.sum(axis=0), np.einsum("rp,rp->p", squares, losses)])

    def summary(self, powers: Floats, level: float) -> SimulatedSum:
        """Equation 14 and the step that follows it, with standard errors by the jackknife over batches of paths."""
        totals, squares, cubes = powers
        variances = _batch_means(totals * totals, squares, np.sum(self.sds**2))
        thirds = _batch_means(totals * totals * totals, cubes, float(self.skews @ self.sds**3))
        score = np.array([normal_quantile(level)])

        def figures(variance: float, third: float) -> tuple[float, float, float]:
            if variance < _PERFECT_HEDGE:
                return 0.0, 0.0, 0.0
            sd, skew = self.unit * variance**0.5, third / variance**1.5
            return sd, skew, sd * standardised(self.vehicle, skew)(score)[0]

        estimates = figures(variances.mean(), thirds.mean())
        without_one = (np.array([means.sum() - means for means in (variances, thirds)]) / (_BATCHES - 1)).T
        replicates = np.array([figures(*moments) for moments in without_one]) / [self.unit, 1, self.unit]
        errors = np.sqrt(_BATCHES - 1) * replicates.std(axis=0) * [self.unit, 1, self.unit]
        if errors[1] > 0.05 * max(1.0, abs(estimates[1])):
            warn(
                "The simulated skewness depends on a few extreme paths, and is more likely too low than too high; "
                "add paths."
            )
        sd, skew, capital = map(Estimate, map(float, estimates), errors.tolist())
        simulated = percentile(self.unit * totals, level)
        noise = 3 * (capital.standard_error + simulated.standard_error)
        if sd.value and abs(capital.value - simulated.value) > 0.1 * abs(simulated.value) + noise:
            warn(
                "The vehicle fits this sum badly: its capital is over 10% from the simulated capital; use the "
                "simulated one."
            )
        return SimulatedSum(sd, skew, capital, simulated)


def _batch_means(plain: Floats, own_terms: Floats, known: float) -> Floats:
    """A moment of the sum, by batch.

    The risks' own terms have a `known` mean and carry most of the noise, so only the cross terms are simulated;
    unless the plain mean is the steadier, as it is for a hedge.
    """
    starts = np.linspace(0, len(plain), _BATCHES + 1).astype(int)
    whole, own = (np.add.reduceat(values, starts[:-1]) / np.diff(starts) for values in (plain, own_terms))
    steadier: Floats = min(whole - own + known, whole, key=np.var)
    return steadier
