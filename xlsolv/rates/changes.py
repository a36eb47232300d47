"""What a history's changes look like: their principal components, and the historical VaR of a year's change."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, within_limit
from ..errors import DomainError, warn
from ..frames import Tabular, frame
from ..inputs.curves import MAX_MATURITIES, in_years, tenor
from ..inputs.history import as_history
from ..inputs.names import choice
from ..sampling.quantiles import interpolated
from .calibration import scaled_changes
from .days import DAYS_A_YEAR, year_pairs
from .levels import two_sided_level
from .stresses import observed_rates, refuse_shorter_than

CHANGES = ("relative", "absolute")


@dataclass(frozen=True)
class Components(Tabular):
    """Eigenvalues in falling order, and a column of `vectors` for each, with its last entry positive."""

    eigenvalues: Floats
    vectors: Floats
    _maturities: Floats | None = None

    @classmethod
    def of(cls, matrix: Floats) -> "Components":
        """The components of a correlation or covariance matrix."""
        eigenvalues, vectors = np.linalg.eigh(matrix)
        return cls(np.maximum(eigenvalues[::-1], 0), (vectors * np.where(vectors[-1] < 0, -1, 1))[:, ::-1])

    @property
    def cumulative_shares(self) -> Floats:
        return np.asarray(self.eigenvalues.cumsum() / self.eigenvalues.sum())

    def to_frame(self) -> Any:
        """One component per row: its eigenvalue, the cumulative share, and its weight at each tenor."""
        count = len(self.eigenvalues)
        tenors = range(count) if self._maturities is None else map(tenor, self._maturities)
        table = np.column_stack([self.eigenvalues, self.cumulative_shares, self.vectors.T])
        return frame(table, range(1, count + 1), ["eigenvalue", "cumulative_share", *tenors]).rename_axis("component")


def principal_components(history: Any) -> Components:
    """The components of the correlations of the changes from one date to the next: Tables 11 to 13."""
    history = as_history(history)
    if len(history.dates) < 4:
        raise DomainError(f"{history.name} has {len(history.dates)} curves; give at least 4.")
    changes = scaled_changes(history)
    still = changes.std(axis=0) < 1e-12
    if still.any():
        raise DomainError(f"The changes at {tenor(history.maturities[still][0])} do not vary; leave that column out.")
    return replace(Components.of(np.atleast_2d(np.corrcoef(changes.T))), _maturities=history.maturities)


def historical_var(
    history: Any, maturities: Any = None, level: float = DEFAULT_LEVEL, change: str = "relative"
) -> tuple[Floats, Floats]:
    """The lower and upper quantiles of each rate's overlapping one-year changes: the paper's Table 1."""
    history = as_history(history)
    years = history.maturities if maturities is None else in_years(maturities).ravel()
    within_limit(len(years), MAX_MATURITIES, "maturities", "values")
    refuse_shorter_than(history, years)
    level, (starts, ends) = two_sided_level(level), year_pairs(history.dates)
    if len(starts) < 2:
        raise DomainError(f"{history.name} has fewer than two pairs of curves a year apart; give a longer period.")
    rates = observed_rates(history.rates, history.maturities, years)
    moves = rates[ends] - rates[starts]
    if choice(change, CHANGES, "change") == "relative":
        if (rates[starts] <= 0).any():
            row, column = np.argwhere(rates[starts] <= 0)[0]
            raise DomainError(
                f"The {tenor(years[column])} rate is not above zero on {history.dates[starts[row]]}, so its "
                'relative change is undefined; end the period earlier, or set change to "absolute".'
            )
        moves /= rates[starts]
    span = (history.dates[ends[-1]] - history.dates[starts[0]]).astype(int) / DAYS_A_YEAR
    if span * (1 - level) < 1:
        warn(
            f"The {len(starts):,} changes overlap: they cover about {span:.0f} separate years, too few for a "
            f"quantile at {level:.1%}."
        )
    down, up = interpolated(moves, [1 - level, level])
    return down, up
