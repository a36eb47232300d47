"""A portfolio: named margins joined by a copula."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..checks import Floats, within_limit
from ..copulas.base import MAX_SAMPLE_CELLS, Copula
from ..distributions.fit import MarginFit
from ..distributions.margin import Margin
from ..distributions.parametric import LogNormal, Normal
from ..distributions.soundness import flag_unsound
from ..errors import InputError
from ..inputs.names import listed, name_key
from ..inputs.words import is_total
from ..sampling.seeds import DEFAULT_SEED, random_stream

# Far above the error of the tables that turn draws into scores, and scores into losses.
_SCORE_SLACK = 1e-3

Margins: TypeAlias = Mapping[str, Margin | MarginFit] | Sequence[Margin | MarginFit]


@dataclass(frozen=True)
class Model:
    """The margins come in the copula's order of risks."""

    names: tuple[str, ...]
    margins: tuple[Margin, ...]
    copula: Copula

    @classmethod
    def of(cls, margins: Margins | None, copula: Copula) -> "Model":
        if margins is None:
            raise InputError('margins is None, as in a fit on "ranks"; give margins, or fit with "empirical" ones.')
        if not isinstance(copula, Copula):
            raise InputError("copula must come from make_copula, or be the .copula of a fit.")
        if hasattr(margins, "items") and not isinstance(margins, Mapping):  # a pandas Series
            margins = {str(name): margin for name, margin in margins.items()}
        if not isinstance(margins, Mapping):
            are_fitted = copula.names and len(margins) == copula.dimension and isinstance(margins[0], MarginFit)
            names = copula.names if are_fitted else None
            margins = {names[i] if names else f"risk {i + 1}": margin for i, margin in enumerate(margins)}
        elif copula.names and list(map(name_key, margins)) != list(map(name_key, copula.names)):
            raise InputError(
                f"margins has {listed(margins, 'and')} but the copula has {listed(copula.names, 'and')}; "
                "give make_copula the names of the margins as risks."
            )
        if len(margins) > 1 and (total := next(filter(is_total, margins), None)):
            raise InputError(f'margins has "{total}" beside other risks, so they would count twice; leave it out.')
        if len(margins) != copula.dimension:
            raise InputError(f"margins has {len(margins)} risks but the copula has {copula.dimension}.")
        return cls(tuple(margins), tuple(_margin(name, margin) for name, margin in margins.items()), copula)

    @cached_property
    def spreads(self) -> Floats:
        """A size for each risk that every margin has: from its median to far into its tail."""
        return np.array([np.ptp(margin.at_score(np.array([0.0, 3.5]))) for margin in self.margins])

    def losses(self, scores: Floats) -> Floats:
        """The losses at normal scores, with one row per risk. They take the place of `scores`."""
        mus, sigmas, lognormal, others = self._by_kind
        if len(others) < len(scores):
            scores *= sigmas
            scores += mus
        for rows in lognormal:
            np.exp(scores[rows], out=scores[rows])
        for row in others:
            scores[row] = self.margins[row].simulate(scores[row])
        return scores

    def least_score(self, total: float) -> float:
        """A normal score that some risk must reach if the losses are to add up to `total`. It may be -inf."""
        grid = np.linspace(0, 5, 251)
        too_low = grid[self.losses(np.tile(grid, (len(self.margins), 1))).sum(axis=0) < total]
        return float(too_low.max(initial=-np.inf)) - _SCORE_SLACK

    @cached_property
    def _by_kind(self) -> tuple[Floats, Floats, list[slice], list[int]]:
        """Normal and log-normal risks are computed together: a call per risk would keep the threads waiting."""
        linear = [(m.mu, m.sigma) if isinstance(m, (Normal, LogNormal)) else (0.0, 1.0) for m in self.margins]
        ends = np.flatnonzero(np.diff([0, *(isinstance(margin, LogNormal) for margin in self.margins), 0]))
        others = [row for row, margin in enumerate(self.margins) if not isinstance(margin, (Normal, LogNormal))]
        mus, sigmas = np.array(linear).T[:, :, None]
        return mus, sigmas, [slice(*pair) for pair in ends.reshape(-1, 2)], others


def _margin(name: str, margin: Margin | MarginFit) -> Margin:
    if isinstance(margin, MarginFit):
        if margin.at_boundary:
            flag_unsound(margin.margin, f'The fit for "{name}"')
        return margin.margin
    if not isinstance(margin, Margin):
        raise InputError(f'margins has a {type(margin).__name__} for "{name}"; use make_margin or fit_margin.')
    return margin


def simulate_losses(margins: Margins | None, copula: Copula, rows: int, seed: int = DEFAULT_SEED) -> Floats:
    """Independent draws of the losses, one per row: the margins' quantiles at `copula.sample(rows, seed)`."""
    model = Model.of(margins, copula)
    within_limit(rows * copula.dimension, MAX_SAMPLE_CELLS, "The sample", "values")
    return np.transpose(model.losses(copula.draw_scores(random_stream(seed), rows)))
