"""The VaR and TVaR of a sum of risks by simulation, with standard errors.

A pilot run brackets the VaR. Of each chunk, only the totals inside the bracket are kept, with sums for those above.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, confidence_level, normal_quantile
from ..copulas.base import Copula
from ..cores import one_blas_thread
from ..errors import DomainError, for_caller, warn
from ..inputs.names import choice, listed
from ..lazy import special
from ..sampling.chunks import DEFAULT_PATHS, checked_paths, map_chunks
from ..sampling.plain import Estimate
from ..sampling.seeds import DEFAULT_SEED
from .measures import MEASURES
from .model import Margins, Model
from .samplers import plan
from .tail import Tail, refuse_overflow

_Z = 1.959963984540054
# The slope of the quantile function is measured over this many standard errors either way, to steady it.
_SPAN = 3.5
_FEWEST_TAIL_PATHS, _ENOUGH_TAIL_PATHS = 4, 100
_HEDGE_TAU = -0.5
# Up to this size (32 MB), a caller that needs the paths twice has them kept and not drawn again.
_MOST_KEPT_LOSSES = 2**22


@dataclass(frozen=True)
class _Kept:
    """What stays of a chunk. Ties at either end of the bracket are merged, as an atom could fill the memory."""

    totals: Floats
    weights: Floats
    weight_above: float
    excess_above: float
    capped_off: float


class Simulation:
    """One run. `tvar` is there only if it was asked for, and is infinite if a margin has no mean.

    A caller that needs the paths again, from `draw`, gives `band`: how much further into the body than the level,
    as a probability, it will look.
    """

    def __init__(
        self,
        model: Model,
        level: float,
        paths: int,
        seed: int,
        threads: int | None,
        *,
        reduce_variance: bool,
        with_tvar: bool,
        band: float | None = None,
    ) -> None:
        self.model, self.level, self.threads = model, confidence_level(level), threads
        self.tail, paths = 1 - self.level, checked_paths(paths, len(model.margins))
        self.means, self.sds = np.array([margin.moments() for margin in model.margins]).T
        with np.errstate(all="ignore"):
            self.sampler, self.pilot = plan(model, self.level, paths, seed, threads, reduce_variance=reduce_variance)
            self.chunks = -(-paths // self.sampler.size)
            self.paths = self.chunks * self.sampler.size
            self._check_tail_paths()
            self._band = band
            self.caps = self._caps() if with_tvar and np.isfinite(self.means).all() else None
            reach = self.pilot.rough_error(self.tail) * (4 + 5 * math.sqrt(self.pilot.paths / self.paths))
            while not self._run(self.pilot.quantile(self.tail + reach), self.pilot.quantile(self.tail - reach)):
                reach *= 4

    def _check_tail_paths(self) -> None:
        thinner = min(self.tail, self.level)
        if self.sampler.method == "importance" or self.paths * thinner >= _ENOUGH_TAIL_PATHS:
            return
        message = (
            f"Of {self.paths:,} paths only about {self.paths * thinner:.2g} lie beyond the level {self.level:.10g}; "
            f"use at least {_ENOUGH_TAIL_PATHS / thinner:,.0f} paths for a standard error that can be trusted."
        )
        if self.paths * thinner < _FEWEST_TAIL_PATHS:
            raise DomainError(message)
        warn(message)

    def _caps(self) -> Floats:
        """The loss at which each risk by itself takes the total above the VaR.

        What lies beyond a cap enters the TVaR at its exact mean and not at its simulated one. That changes no
        expectation, and leaves an estimate with a variance even where the margin has none.
        """
        margins = self.model.margins
        medians, own = np.array([margin.quantile([0.5, self.level]) for margin in margins]).T
        caps = np.maximum(self.pilot.quantile(self.tail) - (medians.sum() - medians), own)
        # A hedged risk's large losses do not reach the total, so its cap would only add noise.
        is_hedged = self.model.copula.kendall_tau().min(axis=1) < _HEDGE_TAU
        unbounded = [
            name
            for name, margin, sd in zip(self.model.names, margins, self.sds, strict=True)
            if math.isinf(sd) and margin.cdf(-1e-300) > 0
        ]
        if unbounded and len(margins) > 1:
            warn(
                f"The gains of {listed(unbounded, 'and')} have no variance, so the TVaR's standard error is too small."
            )
        return np.where(is_hedged & np.isfinite(self.sds), np.inf, caps)

    def exact_beyond_caps(self) -> Floats:
        """Each risk's mean loss beyond its cap."""
        pairs = zip(self.model.margins, np.asarray(self.caps), strict=True)
        return np.array([margin.stop_loss(cap) if math.isfinite(cap) else 0.0 for margin, cap in pairs])

    def simulated_beyond_caps(self, losses: Floats, weights: Floats) -> Floats:
        """Each risk's weighted sum of losses beyond its cap."""
        return np.asarray(np.maximum(losses - np.asarray(self.caps)[:, None], 0) @ weights)

    def _keep(self, chunk: int, low: float, high: float) -> _Kept:
        losses, weights = self.draw(chunk)
        totals = losses.sum(axis=0)
        refuse_overflow(totals)
        capped_off = 0.0 if self.caps is None else self.simulated_beyond_caps(losses, weights).sum()
        near = np.flatnonzero(totals >= low)
        totals, weights = totals[near], weights[near]
        above, inside = totals > high, (totals > low) & (totals < high)
        ends = [end for end in sorted({low, high}) if (totals == end).any()]
        return _Kept(
            np.append(totals[inside], ends),
            np.append(weights[inside], [weights[totals == end].sum() for end in ends]),
            weights[above].sum(),
            weights[above] @ (totals[above] - high),
            capped_off,
        )

    def _run(self, low: float, high: float) -> bool:
        """Simulate, keeping the totals from `low` to `high`. False if that bracket proves too narrow."""
        lowest = low if self._band is None else min(low, self.pilot.quantile(self.tail + self._band))
        # A loss beyond its cap is beyond its own VaR, and so has a score above the level's.
        score = min(self.model.least_score(lowest), normal_quantile(self.level) - 0.01)
        self.draw: Callable[[int], tuple[Floats, Floats]] = partial(self.sampler.draw_reaching, score=score)
        if self._band is not None and self.paths * len(self.model.margins) <= _MOST_KEPT_LOSSES:
            self.draw = cache(self.draw)
        kept = map_chunks(lambda chunk: self._keep(chunk, low, high), self.chunks, self.threads)
        above = np.array([part.weight_above for part in kept])
        totals, weights = (np.concatenate([getattr(part, name) for part in kept]) for name in ("totals", "weights"))
        tail = Tail(totals, weights, self.paths, above.sum())
        is_whole = math.isinf(low) and math.isinf(high) and low < high
        var = tail.quantile(self.tail)
        if math.isinf(var) and not is_whole:
            return False

        # Woodruff's interval: the error of the probability at the VaR, carried through the quantile function.
        error = self._error(above + [part.weights[part.totals > var].sum() for part in kept])
        self.interval = tail.quantile(self.tail + _SPAN * error), tail.quantile(max(self.tail - _SPAN * error, 0))
        if is_whole:
            self.interval = max(self.interval[0], float(tail.totals[-1])), self.interval[1]
        elif not np.isfinite(self.interval).all():
            return False
        self.var = Estimate(var, (self.interval[1] - self.interval[0]) / (2 * _SPAN))

        self.tvar = Estimate(math.inf, math.inf)
        if self.caps is not None:
            sums = np.array([p.weights @ np.maximum(p.totals - var, 0) + p.excess_above - p.capped_off for p in kept])
            sums += above * (high - var) if above.any() else 0
            excess = sums.sum() / self.paths + self.exact_beyond_caps().sum()
            self.tvar = Estimate(var + float(excess) / self.tail, self._error(sums) / self.tail)
        return True

    def _error(self, sums: Floats) -> float:
        """The standard error of a mean per path from each chunk's sum, widened by Student's factor for few chunks."""
        scale = np.abs(sums).max() or 1.0
        spread = scale * np.std(sums / scale, ddof=1) / self.sampler.size / math.sqrt(self.chunks)
        return float(spread * special.stdtrit(self.chunks - 1, 0.975) / _Z)


def without_mean(model: Model) -> str:
    """A sentence on the margins that have no mean, or nothing."""
    names = [name for name, margin in zip(model.names, model.margins, strict=True) if math.isinf(margin.moments()[0])]
    return f"The margin of {listed(names, 'and')} has no mean, so neither capital nor TVaR exists." if names else ""


@one_blas_thread()
def simulate_capital(
    margins: Margins | None,
    copula: Copula,
    measure: str = "VaR",
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
    *,
    reduce_variance: bool = True,
    threads: int | None = None,
) -> Estimate:
    """The VaR or TVaR of the sum of the risks, minus its exact mean. `margins` come in the copula's order.

    They may be fits: `simulate_capital(fit.margins, fit.copula)`.
    `paths` is rounded up to whole chunks. The result does not depend on `threads`, by default one for each core.

    >>> from xlsolv.copulas import make_copula, make_margin
    >>> margins = {"fire": make_margin("normal", mu=10, sigma=3), "motor": make_margin("normal", mu=20, sigma=4)}
    >>> round(simulate_capital(margins, make_copula("gaussian", 0, list(margins))).value, 1)
    12.9
    """
    model, is_tvar = Model.of(margins, copula), choice(measure, MEASURES, "measure") == "TVaR"
    if reason := without_mean(model):
        report = for_caller("SIM_REPORT", "simulate_report")
        raise DomainError(f"{reason} Give it a lighter tail; {report} still shows the VaR.")
    run = Simulation(model, level, paths, seed, threads, reduce_variance=reduce_variance, with_tvar=is_tvar)
    estimate = run.tvar if is_tvar else run.var
    return Estimate(estimate.value - float(run.means.sum()), estimate.standard_error)
