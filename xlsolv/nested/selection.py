"""Choosing a proxy's terms: forward selection on the leave-one-out cross-validation error."""

import numpy as np

from ..checks import Floats
from .terms import MAX_DESIGN_CELLS, MAX_TERMS, Term, term_values

MAX_DEGREE = 3
POINTS_PER_TERM = 4

# Only the candidates that would cut the in-sample error most are cross-validated.
_SHORTLIST = 12
# The share of a candidate's square that must be new, for it not to count as collinear.
_NEW = 1e-10


def choose_terms(factors: Floats, equity: Floats) -> list[Term]:
    """The linear terms, then the best next term up to degree three, for as long as one improves the fit enough.

    A candidate is a chosen term or a factor's square, times a factor. It must cut the leave-one-out error by more
    than the best of so many useless candidates would by chance. The linear terms must not be collinear.
    """
    points, count = factors.shape
    factors = factors / np.abs(factors).max(axis=0)
    most = max(count, min(points // POINTS_PER_TERM - 1, MAX_TERMS, MAX_DESIGN_CELLS // points - 1))
    linear = [_times((0,) * count, column) for column in range(count)]
    search = _Search(factors, equity, most + 1)
    for term in [(0,) * count, *linear]:
        search.add(term)
    for column, term in enumerate(linear):
        search.offer_multiples(_times(term, column))
    floor = 1e-22 * float(equity @ equity)
    while len(search.terms) <= most and (error := search.error(np.zeros(points))) > floor:
        trials = {term: search.error(search.direction(term)) for term in search.shortlist()}
        best = min(trials, key=trials.__getitem__, default=None)
        by_chance = 2 * np.log(len(search.parents) * count) / (points - len(search.terms))
        if best is None or trials[best] >= error * np.exp(-by_chance):
            break
        search.add(best)
    return sorted(search.terms[1:], key=lambda term: (sum(term), [-power for power in term]))


def _times(term: Term, column: int) -> Term:
    return (*term[:column], term[column] + 1, *term[column + 1 :])


class _Search:
    """An orthonormal basis of the chosen terms. Candidates are never stored, as many factors give thousands."""

    def __init__(self, factors: Floats, equity: Floats, room: int) -> None:
        self.terms: list[Term] = []
        self.parents: list[Term] = []
        self._factors = factors
        self._basis = np.zeros((room, len(factors)))
        self._residuals = equity.copy()
        self._leverages = np.zeros(len(factors))
        self._parent_values = np.empty((0, len(factors)))
        # For each parent times each factor: its square, and how much of that the basis explains.
        self._squares = np.empty((0, factors.shape[1]))
        self._explained = np.empty((0, factors.shape[1]))

    def add(self, term: Term) -> None:
        direction = self.direction(term)
        self._basis[len(self.terms)] = direction
        self.terms.append(term)
        self._residuals -= direction * (direction @ self._residuals)
        self._leverages += direction**2
        self._explained += self._products_with(direction) ** 2
        if 0 < sum(term) < MAX_DEGREE:
            self.offer_multiples(term)

    def offer_multiples(self, parent: Term) -> None:
        if parent not in self.parents:
            values = term_values(parent, self._factors)
            multiples = self._factors * values[:, None]
            explained = ((self._basis[: len(self.terms)] @ multiples) ** 2).sum(axis=0)
            self.parents.append(parent)
            self._parent_values = np.vstack([self._parent_values, values])
            self._squares = np.vstack([self._squares, (multiples**2).sum(axis=0)])
            self._explained = np.vstack([self._explained, explained])

    def shortlist(self) -> list[Term]:
        unexplained = self._squares - self._explained
        is_new = unexplained > _NEW * self._squares
        gains = np.where(is_new, self._products_with(self._residuals) ** 2 / np.where(is_new, unexplained, 1), 0)
        found: dict[Term, None] = {}
        for position in np.argsort(-gains, axis=None, kind="stable"):
            if gains.flat[position] <= 0 or len(found) == _SHORTLIST:
                break
            parent, column = divmod(int(position), gains.shape[1])
            found[_times(self.parents[parent], column)] = None
        return list(found)

    def direction(self, term: Term) -> Floats:
        """The part of a term that the chosen terms cannot give, at unit length."""
        values, basis = term_values(term, self._factors), self._basis[: len(self.terms)]
        for _ in range(2):  # a second pass removes the rounding of the first
            values = values - (basis @ values) @ basis
        return values / np.linalg.norm(values)

    def error(self, direction: Floats) -> float:
        """The sum of squared leave-one-out errors, with `direction` added to the basis."""
        free = 1 - self._leverages - direction**2
        residuals = self._residuals - direction * (direction @ self._residuals)
        # A point that alone fixes a coefficient cannot be predicted from the others; it must not look well fitted.
        if ((free < 1e-9) & (self._leverages < 1 - 1e-9)).any():
            return np.inf
        return float(np.sum((residuals / np.maximum(free, 1e-9))[free >= 1e-9] ** 2))

    def _products_with(self, vector: Floats) -> Floats:
        return self._parent_values @ (self._factors * vector[:, None])
