"""A checked correlation matrix, and how risks are matched to it by name."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from ..checks import Floats, finite, within_limit
from ..errors import DomainError, InputError, NotFoundError, for_caller, warn
from ..frames import Tabular, figures_frame, frame
from ..rules.correlations import MATRICES
from .matching import builtin_risk, interest_direction, matrix_named, positions
from .names import index_by_name, listed, name_key
from .risks import Risks, text_labels
from .strays import refuse_stray_labels, warn_of_stray_figures
from .words import is_total

MAX_RISKS = 1000

# Far above the rounding of a computed matrix, far below any typing slip.
TOLERANCE = 1e-9

# Reports and tools list the risks of these matrices in several orders.
_SEVERAL_ORDERS = frozenset(["MARKET_UP", "MARKET_DOWN_2015", "MARKET_DOWN_2027", "LIFE", "HEALTH_SLT", "NONLIFE"])


@dataclass(frozen=True)
class Correlation(Tabular):
    """A symmetric matrix with a unit diagonal or, where `values` has no axes, one common correlation.

    Make one with `as_correlation`, which checks it.
    """

    values: Floats
    names: tuple[str, ...] | None = None
    builtin: str | None = field(default=None, compare=False, kw_only=True)

    @property
    def is_common(self) -> bool:
        return self.values.ndim == 0

    @cached_property
    def is_bounded(self) -> bool:
        """Whether every entry lies between -1 and 1."""
        return self.is_true or bool(np.abs(self.values).max() <= 1 + TOLERANCE)

    @cached_property
    def is_true(self) -> bool:
        """Whether it is a valid correlation matrix at any size, and so is every part of it."""
        return bool(0 <= self.values <= 1) if self.is_common else smallest_eigenvalue(self.values) >= -TOLERANCE

    @cached_property
    def is_regulatory(self) -> bool:
        """Whether its risks are those of a matrix of the standard formula."""
        return self.names is not None and matrix_named(self.names) not in (None, "QIS3_MARKET")

    def of_size(self, count: int, risks_name: str = "the input", name: str = "corr") -> Floats:
        """The matrix for `count` risks that come in its own order."""
        if self.is_common:
            within_limit(count, MAX_RISKS, risks_name, "risks")
            matrix = np.full((count, count), self.values)
            np.fill_diagonal(matrix, 1.0)
            return matrix
        if count != len(self.values):
            order = f" in the order {', '.join(self.names)}, or label them" if self.names else ""
            raise InputError(
                f"{risks_name} has {count} risks but {name} has {len(self.values)}; give one value per risk{order}."
            )
        return self.values

    def matrix_for(self, risks: Risks, risks_name: str = "capitals", name: str = "corr") -> Floats:
        """The matrix in the order of `risks`: by name where both have names, else by position."""
        if risks.names is not None and self.names is not None:
            order = self.positions(risks.names, risks_name, name)
            return self.values.take(order, 0).take(order, 1)
        if risks.names is not None:
            refuse_stray_labels(risks.names, risks.values, risks_name)
        elif self.builtin is None and (totals := [*filter(is_total, self.names or ())]) and risks.count > 1:
            raise InputError(f'{name} has a row for "{totals[0]}", which is not a risk; select the risks only.')
        matrix = self.of_size(risks.count, risks_name, name)
        if self.builtin in _SEVERAL_ORDERS:
            warn(
                f"{risks_name} has no names, so its order is assumed to be {', '.join(self.names or ())}. Reports use "
                "several orders: select the names too."
            )
        if self.is_common or risks.names is None:
            warn_of_stray_figures(risks.values, risks.names, risks_name, float(self.values) if self.is_common else None)
        return matrix

    def positions(self, names: Sequence[str], risks_name: str, name: str = "corr") -> list[int]:
        """Where each of `names` is in this matrix."""
        order, directed = _matched(tuple(names), self.names or (), risks_name, name)
        if directed:
            self._require_direction(directed, risks_name, name)
        if order is None:
            return positions(names, self.names or (), risks_name, name)
        return list(order)

    def _require_direction(self, directed: Sequence[str], risks_name: str, name: str) -> None:
        """Interest and equity are uncorrelated in the matrix of the up shock, and correlated in the other."""
        risks = [builtin_risk(label, "MARKET_UP") for label in self.names or ()]
        side = "down" if self.values[risks.index("interest"), risks.index("equity")] else "up"
        for label in directed:
            if interest_direction(label) != side:
                other = '"MARKET_UP"' if side == "down" else '"MARKET_DOWN_2015" or "MARKET_DOWN_2027"'
                raise InputError(
                    f'{risks_name} names "{label}", but {name} is the matrix for the {side} shock. Give only the shock '
                    f"with the larger capital, and use {other} if it is this one."
                )

    def to_frame(self) -> Any:
        """The matrix with its risks' names, or the one common correlation."""
        if self.is_common:
            return figures_frame({"common_correlation": self.values})
        return frame(self.values, self.names, self.names)


@lru_cache(maxsize=256)
def _matched(
    names: tuple[str, ...], known: tuple[str, ...], risks_name: str, name: str
) -> tuple[tuple[int, ...] | None, tuple[str, ...]]:
    """The positions, and the names that state a direction of interest. Those are checked before they are matched."""
    is_market = matrix_named(known) == "MARKET_UP"
    directed = tuple(label for label in names if is_market and label not in known and interest_direction(label))
    return None if directed else tuple(positions(names, known, risks_name, name)), directed


def builtin_correlation(matrix_name: str, name: str = "corr") -> Correlation:
    """A regulatory matrix, such as "BSCR"."""
    correlation = _builtins().get(name_key(matrix_name))
    if correlation is None:
        raise NotFoundError(f'{name} is "{matrix_name}", which is not a built-in matrix; use {listed(MATRICES)}.')
    return correlation


@cache
def _builtins() -> dict[str, Correlation]:
    builtins = {}
    for matrix_name, matrix in MATRICES.items():
        values = np.eye(len(matrix.risks))
        for row, entries in enumerate(matrix.below_diagonal, 1):
            values[row, :row] = values[:row, row] = entries
        values.flags.writeable = False
        builtins[name_key(matrix_name)] = Correlation(values, tuple(matrix.risks), builtin=matrix_name)
    return builtins


def as_correlation(corr: Any, name: str = "corr", *, bounded: bool = True) -> Correlation:
    """A Correlation from a matrix, a DataFrame, one common number or a built-in name.

    Without `bounded`, entries beyond ±1 are admitted, as R* can have them.
    """
    if isinstance(corr, str):
        return builtin_correlation(corr, name)
    if not isinstance(corr, Correlation):
        rows, columns = map(text_labels, corr.axes) if hasattr(corr, "columns") else (None, None)
        corr = checked_correlation(finite(corr, name), name, rows, columns)
    if bounded and not corr.is_bounded:
        worst = int(np.abs(corr.values).argmax())
        where = "" if corr.is_common else f" at {_place(*divmod(worst, len(corr.values)), corr.names)}"
        raise DomainError(
            f"{name} is {corr.values.flat[worst]:g}{where}; a correlation lies between -1 and 1. "
            'To aggregate with an R* beyond that, use mode "adjusted".'
        )
    return corr  # type: ignore[no-any-return]


def checked_correlation(
    values: Floats, name: str, row_names: Sequence[str] | None, column_names: Sequence[str] | None
) -> Correlation:
    """Check the shape, symmetry and diagonal of finite `values`, and put its rows in the columns' order."""
    if values.ndim == 0:
        return Correlation(values)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(f"{name} is {' by '.join(map(str, values.shape))}; it must be square.")
    within_limit(len(values), MAX_RISKS, name, "risks")
    labels = column_names or row_names
    names = tuple(labels) if labels else None
    if names:
        index_by_name(names, name)
    if row_names and column_names:
        values = values[positions(column_names, row_names, f"The top header of {name}", "its left header")]
    for row, entry in enumerate(values.diagonal().tolist()):
        if abs(entry - 1) > TOLERANCE:
            raise DomainError(
                f"{name} has {entry:.10g} on its diagonal at {_place(row, row, names)}; "
                "it must be 1 (100%). Give correlations as decimals, not covariances."
            )
    if values.tobytes() != values.T.tobytes():
        gap = np.abs(values - values.T)
        if gap.max() > TOLERANCE:
            row, column = divmod(int(gap.argmax()), len(values))
            raise DomainError(
                f"{name} is not symmetric: {_place(row, column, names)} is {values[row, column]:.10g} but the "
                f"symmetric entry is {values[column, row]:.10g}; make them equal, or leave one triangle blank."
            )
        values = (values + values.T) / 2
    return Correlation(values, names)


def _place(row: int, column: int, names: Sequence[str] | None) -> str:
    if names:
        return f'row "{names[row]}", column "{names[column]}"'
    return f"row {row + 1}, column {column + 1}"


def smallest_eigenvalue(matrix: Floats) -> float:
    """Below -TOLERANCE, the matrix is indefinite."""
    return float(np.linalg.eigvalsh(matrix)[0])


def warn_if_indefinite(matrix: Floats, name: str = "corr") -> None:
    """Say so when no risks could have these correlations."""
    smallest = smallest_eigenvalue(matrix)
    if smallest < -TOLERANCE:
        warn(_indefinite(name, smallest))


def _indefinite(name: str, smallest: float) -> str:
    return f"{name} is not a valid correlation matrix: its smallest eigenvalue is {smallest:.4g}."


def matrix_root(matrix: Floats, name: str = "corr") -> Floats:
    """The symmetric square root. It is unique, so seeded draws do not depend on LAPACK, even when singular."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < -TOLERANCE:
        remedy = for_caller("CORR_NEAREST", "nearest_correlation")
        raise DomainError(f"{_indefinite(name, eigenvalues[0])} Repair it with {remedy}.")
    # The root of a rounding error is 1e-8, so eigenvalues that are zero to rounding are made exactly zero.
    eigenvalues[eigenvalues < 8 * len(matrix) * np.finfo(float).eps * eigenvalues[-1]] = 0.0
    root: Floats = (vectors * np.sqrt(eigenvalues)) @ vectors.T
    return root
