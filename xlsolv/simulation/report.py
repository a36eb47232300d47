"""A simulation in full: the total, each risk alone, each risk's contribution, and the standard formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..aggregation.square_root import root_of_form
from ..checks import DEFAULT_LEVEL, Floats, confidence_level
from ..copulas.base import Copula
from ..cores import one_blas_thread
from ..errors import warn
from ..frames import Tabular
from ..sampling.chunks import DEFAULT_PATHS, map_chunks
from ..sampling.plain import Estimate
from ..sampling.seeds import DEFAULT_SEED
from .engine import Simulation, without_mean
from .model import Margins, Model

# A contribution to the VaR is estimated from the paths whose tail probability is within this factor of the level's.
_BAND = 1.3


@dataclass(frozen=True)
class MeasureReport(Tabular):
    """VaR or TVaR. A capital is the measure minus the mean; it is NaN where a margin has no mean.

    `contributions` are Euler's and add up to `capital`. `standard_formula` is the square-root total of the
    stand-alone capitals, with the correlations sin(πτ/2), which for a Gaussian or t copula are its own.
    """

    total: Estimate
    by_risk: Floats
    capital: float
    stand_alone: Floats
    contributions: Floats
    standard_formula: float


@dataclass(frozen=True)
class SimulationReport(Tabular):
    """The means and all that concerns one risk alone are exact, not simulated."""

    names: tuple[str, ...]
    means: Floats
    var: MeasureReport
    tvar: MeasureReport
    level: float
    paths: int
    seed: int
    method: str


@one_blas_thread()
def simulate_report(
    margins: Margins | None,
    copula: Copula,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
    *,
    reduce_variance: bool = True,
    threads: int | None = None,
) -> SimulationReport:
    """All the figures of the run that `simulate_capital` makes with the same arguments, in up to twice its time.

    >>> from xlsolv.copulas import make_copula, make_margin
    >>> margins = {"fire": make_margin("normal", mu=10, sigma=3), "motor": make_margin("normal", mu=20, sigma=4)}
    >>> report = simulate_report(margins, make_copula("gaussian", 0, list(margins)))
    >>> report.to_frame()["var_contributions"].round(1).to_dict()
    {'fire': 4.6, 'motor': 8.2}
    """
    model = Model.of(margins, copula)
    run = Simulation(
        model,
        level,
        paths,
        seed,
        threads,
        reduce_variance=reduce_variance,
        with_tvar=True,
        band=_band(confidence_level(level)),
    )
    means = np.where(np.isinf(run.means), np.nan, run.means)
    if reason := without_mean(model):
        warn(reason)
    at_var, in_tail = (np.full_like(means, np.nan),) * 2 if reason else _losses_by_risk(run)
    correlations = np.sin(np.pi / 2 * copula.kendall_tau())

    def report(total: Estimate, own: Sequence[float | Floats], shares: Floats) -> MeasureReport:
        stand_alone = np.array(own) - means
        formula = math.nan if reason else root_of_form(stand_alone, correlations)
        return MeasureReport(total, np.array(own), total.value - means.sum(), stand_alone, shares - means, formula)

    var = report(run.var, [margin.quantile(level) for margin in model.margins], at_var)
    tvar = report(run.tvar, [margin.tail_value_at_risk(level) for margin in model.margins], in_tail)
    return SimulationReport(model.names, means, var, tvar, run.level, run.paths, seed, run.sampler.method)


def _band(level: float) -> float:
    return min(1 - level, level) * (_BAND - 1)


def _losses_by_risk(run: Simulation) -> tuple[Floats, Floats]:
    """Each risk's mean loss where the total is at its VaR, and in the tail. It uses the same paths again."""
    var, (low, high) = run.var.value, run.interval
    if low < high:  # else the VaR is an atom, and the paths at it are the ones to use
        width = _band(run.level)
        low = min(low, run.pilot.quantile(run.tail + width))
        high = max(high, run.pilot.quantile(run.tail - width / _BAND))
    unit = high - var or 1.0

    def sums(chunk: int) -> Floats:
        losses, weights = run.draw(chunk)
        totals = losses.sum(axis=0)
        near, gaps = weights * ((totals >= low) & (totals <= high)), (totals - var) / unit
        factors = np.array([near, near * gaps, weights * (totals > var)])
        by_risk = factors @ losses.T
        by_risk[2] -= run.simulated_beyond_caps(losses, weights)
        return np.column_stack([factors.sum(axis=1), factors @ gaps, by_risk])

    total = np.sum(map_chunks(sums, run.chunks, run.threads), axis=0) / run.paths
    # A straight line of each loss on the total, fitted near the VaR. The lines add up to the total itself.
    at_var = np.linalg.lstsq(total[:2, :2], total[:2, 2:], rcond=1e-10)[0][0]
    in_tail = (total[2, 2:] + run.exact_beyond_caps() + (run.tail - total[2, 0]) * at_var) / run.tail
    return at_var, in_tail
