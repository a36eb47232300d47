"""A portfolio: named margins joined by a copula."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Floats, within_limit
from ..copulas.base import MAX_SAMPLE_CELLS, Copula
from ..distributions.margin import Margin
from ..errors import InputError
from ..inputs.names import listed, name_key
from ..sampling.seeds import DEFAULT_SEED, random_stream


@dataclass(frozen=True)
class Model:
    """The margins come in the copula's order of risks."""

    names: tuple[str, ...]
    margins: tuple[Margin, ...]
    copula: Copula

    @classmethod
    def of(cls, margins: Mapping[str, Margin] | Sequence[Margin], copula: Copula) -> "Model":
        if not isinstance(margins, Mapping):
            margins = {f"risk {position}": margin for position, margin in enumerate(margins, 1)}
        elif copula.names and list(map(name_key, margins)) != list(map(name_key, copula.names)):
            raise InputError(
                f"margins has {listed(margins, 'and')} but the copula has {listed(copula.names, 'and')}; "
                "give make_copula the names of the margins as risks."
            )
        if len(margins) != copula.dimension:
            raise InputError(f"margins has {len(margins)} risks but the copula has {copula.dimension}.")
        return cls(tuple(margins), tuple(margins.values()), copula)

    @cached_property
    def spreads(self) -> Floats:
        """A size for each risk that every margin has: from its median to far into its tail."""
        return np.array([np.ptp(margin.at_score(np.array([0.0, 3.5]))) for margin in self.margins])

    def losses(self, scores: Floats) -> Floats:
        """The losses at normal scores with a risk a row. They take the place of `scores`."""
        for row, margin in zip(scores, self.margins, strict=True):
            row[:] = margin.simulate(row)
        return scores


def simulate_losses(
    margins: Mapping[str, Margin] | Sequence[Margin], copula: Copula, rows: int, seed: int = DEFAULT_SEED
) -> Floats:
    """Independent draws of the losses, one a row: the margins' quantiles at `copula.sample(rows, seed)`."""
    model = Model.of(margins, copula)
    within_limit(rows * copula.dimension, MAX_SAMPLE_CELLS, "The sample", "values")
    return np.transpose(model.losses(copula.draw_scores(random_stream(seed), rows)))
