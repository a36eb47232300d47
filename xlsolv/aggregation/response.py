"""Net assets as a quadratic in the risk drivers, and that quadratic from a table of stress results.

A driver is 0 in the base case, and -1 and +1 at its 0.5% and 99.5% points, as in Smith and Tsanakas.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ..checks import Floats, finite, number, within_limit
from ..errors import DomainError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.correlation import MAX_RISKS, TOLERANCE
from ..inputs.matching import positions
from ..inputs.names import index_by_name, listed
from ..inputs.risks import Risks, as_risks, text_labels
from ..inputs.rows import in_row_order, row_index

MAX_FITTED_DRIVERS = 50
MAX_STRESSES = 10_000


@dataclass(frozen=True)
class Response(Tabular):
    """The change in net assets, slopes·x + x'·curvature·x / 2. Call it with a point, or with one point per row."""

    slopes: Floats
    curvature: Floats
    names: tuple[str, ...] | None = None

    def __call__(self, drivers: Floats) -> Floats:
        return np.asarray(np.sum(drivers * (self.slopes + drivers @ self.curvature / 2), axis=-1))

    def gradient(self, drivers: Floats) -> Floats:
        return self.slopes + drivers @ self.curvature

    @property
    def drivers(self) -> Risks:
        return Risks(self.slopes, self.names)

    def to_frame(self) -> Any:
        """One driver per row: its slope, then its row of the curvature."""
        columns = ["slope", *(self.names or range(len(self.slopes)))]
        return frame(np.column_stack([self.slopes, self.curvature]), self.names, columns)


@dataclass(frozen=True)
class Curvature:
    """Second derivatives as they were given, with the names beside and above them where there are any."""

    values: Floats
    row_names: tuple[str, ...] | None = None
    column_names: tuple[str, ...] | None = None


def as_response(slopes: Any, curvature: Any = None) -> Response:
    """A checked Response from slopes and a symmetric curvature, matched by name where both have names."""
    if isinstance(slopes, Response):
        if curvature is not None:
            raise InputError("slopes is a fitted table, which includes the curvature; leave curvature out.")
        return slopes
    risks = as_risks(slopes, "slopes")
    count = within_limit(risks.count, MAX_RISKS, "slopes", "risks")
    if curvature is None:
        return Response(risks.values, np.zeros((count, count)), risks.names)
    if not isinstance(curvature, Curvature):
        headers = map(text_labels, curvature.axes) if hasattr(curvature, "columns") else ()
        curvature = Curvature(np.atleast_2d(finite(curvature, "curvature")), *headers)
    matrix, own_names = curvature.values, curvature.column_names or curvature.row_names
    if matrix.shape != (count, count):
        shape = " by ".join(map(str, matrix.shape))
        raise InputError(f"curvature is {shape}, but slopes has {count} risks; give a matrix of {count} by {count}.")
    names = risks.names or own_names
    if names and own_names:
        rows, columns = (
            positions(names, header or own_names, "slopes", "curvature")
            for header in (curvature.row_names, curvature.column_names)
        )
        matrix = matrix[np.ix_(rows, columns)]
    gaps = np.abs(matrix - matrix.T)
    if gaps.max() > TOLERANCE * np.abs(matrix).max():
        i, j = divmod(int(gaps.argmax()), count)
        pair = f'"{names[i]}" and "{names[j]}"' if names else f"risks {i + 1} and {j + 1}"
        raise DomainError(
            f"curvature is not symmetric: for {pair} it is {matrix[i, j]:g} and {matrix[j, i]:g}; make them equal, "
            "or leave one triangle blank."
        )
    return Response(risks.values, matrix / 2 + matrix.T / 2, names)


def require_one_order(slopes: Any, response: Response, other_names: tuple[str, ...] | None, other: str) -> None:
    """Unlabelled slopes take the order of a named curvature, so another argument must not suggest a different one."""
    if isinstance(slopes, Response) or as_risks(slopes, "slopes").names or not (response.names and other_names):
        return
    if len(other_names) == len(response.names):
        places = positions(response.names, other_names, "curvature", other)
        if places != sorted(places):
            raise InputError(
                f"slopes has no names, and curvature and {other} list the drivers in different orders; label slopes."
            )


def fit_response(shocks: Any, results: Any, base: float = 0.0) -> Response:
    """The quadratic through stress results: `shocks` has one stress per row and one driver per column.

    `results` minus `base` is the change in net assets. A driver has curvature of its own only if it is stressed
    by two amounts, and two drivers interact only if they are stressed together. Extra stresses are fitted by least
    squares; the base case is matched exactly.

    >>> fit_response([[1], [-1]], [-18, 10]).curvature.round(6).tolist()
    [[-8.0]]
    """
    table = as_risks(shocks, "shocks", scenarios=True)
    points, changes = np.atleast_2d(table.values), finite(results, "results").ravel() - number(base, "base")
    within_limit(table.count, MAX_FITTED_DRIVERS, "The table of stresses", "drivers")
    within_limit(len(points), MAX_STRESSES, "The table of stresses", "rows")
    if len(changes) != len(points):
        raise InputError(f"shocks has {len(points)} rows but results has {len(changes)}; give one result per stress.")
    changes = in_row_order(changes, row_index(results, "results"), row_index(table, "shocks"), "results", "shocks")
    index_by_name(table.names or (), "shocks")
    names = table.names or tuple(f"driver {driver + 1}" for driver in range(table.count))
    scales = np.abs(points).max(axis=0)
    if not scales.all():
        raise DomainError(f'No stress moves "{names[scales.argmin()]}"; add one, or remove its column.')

    terms, design = _terms(points / scales, names)
    coefficients = np.linalg.lstsq(design, changes)[0]
    misses = np.abs(design @ coefficients - changes)
    if misses.max() > TOLERANCE * np.abs(changes).max():
        warn(f"No quadratic fits every stress: the best fit misses stress {misses.argmax() + 1} by {misses.max():.4g}.")
    coefficients[np.abs(coefficients) < 1e-13 * np.abs(changes).max()] = 0.0
    curvature = np.zeros((table.count, table.count))
    for (i, j), coefficient in zip(terms[table.count :], coefficients[table.count :], strict=True):
        curvature[i, j] = curvature[j, i] = coefficient * (2 if i == j else 1) / scales[i] / scales[j]
    if unseen := table.count * (table.count + 3) // 2 - len(terms):
        warn(f"The stresses do not determine {unseen} of the second derivatives, which are taken as zero.")
    return Response(coefficients[: table.count] / scales, curvature, table.names)


def _terms(points: Floats, names: tuple[str, ...]) -> tuple[list[tuple[int, ...]], Floats]:
    """The terms that the stresses determine, as the drivers that each multiplies, and their design matrix."""
    moved, drivers = points != 0, range(len(names))
    together = moved.T @ moved
    always: list[tuple[int, ...]] = [(i,) for i in drivers]
    always += [(i, j) for i, j in combinations(drivers, 2) if together[i, j]]
    # A second amount that occurs only in a combined stress may be needed for the interaction instead.
    for evidence in (points, points[moved.sum(axis=1) == 1]):
        terms = always + [(i, i) for i in drivers if len(set(evidence[:, i]) - {0}) > 1]
        design = np.column_stack([points[:, term].prod(axis=1) for term in terms])
        _, sizes, directions = np.linalg.svd(design, full_matrices=False)
        determined = directions[sizes > 1e-8 * sizes[0]]
        if len(determined) == len(terms):
            return terms, design
    loose = np.flatnonzero(np.sum(determined**2, axis=0) < 1 - 1e-8)
    labels = (" with ".join(names[driver] for driver in terms[term]) for term in loose)
    raise DomainError(
        f"The stresses cannot separate the effects of {listed(labels, 'and')}; stress each driver alone, and "
        "combine them two at a time."
    )
