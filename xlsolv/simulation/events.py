"""The least solvent likely events of a portfolio under a Gaussian or t copula.

In the space of the independent normal drivers, the likely events lie on the sphere whose radius is the normal
quantile of the level. With heavy tails the loss has several peaks on it, up to one for each risk.
"""

import numpy as np

from ..checks import Floats
from ..copulas.elliptical import Elliptical
from .model import Model

MAX_EVENTS = 28

_ROUNDS = 16
# Wide enough to see a slope in the steps of an empirical margin.
_STEP = 0.1
_SAME_EVENT = 0.75


def worst_events(model: Model, copula: Elliptical, radius: float) -> Floats:
    """Distinct peaks of the loss on the sphere, one per row. They steer the sampling, so they need not be exact."""
    largest = np.sort(np.argsort(-model.spreads, kind="stable")[: MAX_EVENTS - 1])
    starts = copula.loadings[: len(model.margins)].T
    events = _on_sphere(np.column_stack([starts @ model.spreads, starts[:, largest]]), radius)
    for _ in range(_ROUNDS):
        # Half steps do not overshoot. Rounding stops noise from choosing a way off a symmetric ridge.
        events = _on_sphere(events + _on_sphere(_slopes(model, copula, events), radius), radius).round(5)
    distinct: list[Floats] = []
    for event in events.T.round(3):
        if all(np.linalg.norm(event - other) > _SAME_EVENT for other in distinct):
            distinct.append(event)
    return np.array(distinct)


def _slopes(model: Model, copula: Elliptical, events: Floats) -> Floats:
    """The gradient of the total loss at each column. A risk depends on its own row and the t's scale alone."""
    risks, loaded = len(model.margins), copula.loadings @ events
    own = _STEP * (np.arange(len(loaded)) < risks)[:, None]
    moved = np.hstack([loaded + own, loaded - own, loaded + (_STEP - own), loaded - (_STEP - own)])
    up, down, wider, narrower = np.hsplit(model.losses(copula.scores_from(moved)), 4)
    by_loaded = np.vstack([up - down, (wider - narrower).sum(axis=0)])[: len(loaded)]
    return np.asarray(copula.loadings.T @ by_loaded)


def _on_sphere(columns: Floats, radius: float) -> Floats:
    """Each column at this length. One with no direction is the origin."""
    scaled = columns / np.abs(columns).max(axis=0)
    return np.asarray(np.nan_to_num(radius * scaled / np.linalg.norm(scaled, axis=0)))
