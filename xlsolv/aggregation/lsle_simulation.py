"""The simulated 99.5% loss, to compare with the least solvent likely event."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, within_limit
from ..frames import Tabular
from ..sampling.chunks import DEFAULT_PATHS
from ..sampling.plain import Estimate, kept_paths, percentile
from ..sampling.seeds import DEFAULT_SEED
from .lsle import as_firm, event_of

MAX_SIMULATED_DRIVERS = 200


@dataclass(frozen=True)
class SimulatedEvent(Tabular):
    """The loss at the event; then the simulated 99.5% loss, and the probability of exceeding the event's loss."""

    capital: float
    simulated: Estimate
    chance_of_worse: Estimate


def simulate_event(
    net_assets: Any,
    corr: Any,
    curvature: Any = None,
    skews: Any = None,
    *,
    paths: int | None = None,
    seed: int = DEFAULT_SEED,
) -> SimulatedEvent:
    """Simulate the firm of `least_solvent_event`, with normal drivers or, given `skews`, log-normal ones.

    A function of the drivers is called once for each path.
    """
    firm = as_firm(net_assets, corr, curvature, skews)
    count = within_limit(len(firm.locus.root), MAX_SIMULATED_DRIVERS, "To be simulated, the model", "drivers")
    capital = event_of(firm).capital

    def draw(random: np.random.Generator, size: int) -> Floats:
        return -firm.change(firm.locus.drivers(random.standard_normal((size, count)) / firm.locus.score))

    # One thread, since a user's function need not be safe on more.
    [losses] = kept_paths(draw, count, 1, DEFAULT_PATHS if paths is None else paths, seed, DEFAULT_LEVEL, threads=1)
    chance = float(np.mean(losses > capital))
    error = math.sqrt(chance * (1 - chance) / len(losses))
    return SimulatedEvent(capital, percentile(losses, DEFAULT_LEVEL), Estimate(chance, error))
