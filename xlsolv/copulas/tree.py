"""A tree of risks, and the nested Clayton and Gumbel copulas over it.

Two risks have the parameter of the lowest group that holds them both.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, number, within_limit
from ..distributions.numerics import log_expm1, log_sum
from ..errors import DomainError, InputError, NotFoundError
from ..inputs.correlation import MAX_RISKS
from ..inputs.names import index_by_name, listed, name_key
from .archimedean import Archimedean, scores_given_frailty
from .base import Copula
from .frailties import log_stable, log_tilted_stable
from .generators import Clayton, Generator, log_power_coefficients

MAX_DEPTH = 50


@dataclass(frozen=True)
class Group:
    """A node. `risks` are the positions of the leaves directly under it."""

    name: str
    parameter: float
    risks: tuple[int, ...]
    groups: tuple["Group", ...]

    def all_risks(self) -> list[int]:
        return [*self.risks, *(risk for group in self.groups for risk in group.all_risks())]

    def all_groups(self) -> list["Group"]:
        """This group and those under it, each before its own."""
        return [self, *(inner for group in self.groups for inner in group.all_groups())]


@dataclass(frozen=True)
class RiskTree:
    """Risks in groups, and groups in groups. `names` are those of the leaves, in the order of the risks."""

    top: Group
    names: tuple[str, ...]

    @classmethod
    def of(cls, rows: Sequence[tuple[str, str | None, Any]], name: str = "parameter") -> "RiskTree":
        """A tree from rows of name, parent (None for the top) and parameter (None for a risk)."""
        within_limit(len(rows), 2 * MAX_RISKS, name, "rows")
        index = index_by_name([row[0] for row in rows], name)
        children: dict[int | None, list[int]] = {}
        for position, (node, parent, _) in enumerate(rows):
            if parent is not None and name_key(parent) not in index:
                raise NotFoundError(f'{name} gives "{node}" the parent "{parent}", which has no row; add one.')
            children.setdefault(None if parent is None else index[name_key(parent)], []).append(position)
        tops = children.get(None, [])
        if len(tops) != 1 or tops[0] not in children:
            raise InputError(f"{name} must have exactly one group with a blank parent: the top of the tree.")
        for position, (node, _, parameter) in enumerate(rows):
            if (parameter is None) == (position in children):
                raise InputError(f'{name} is wrong at "{node}": each group needs a parameter, and a risk takes none.')
        leaves = {row: risk for risk, row in enumerate(row for row in range(len(rows)) if row not in children)}

        def group(row: int, depth: int) -> Group:
            within_limit(depth, MAX_DEPTH, name, "levels")
            risks = tuple(leaves[child] for child in children[row] if child in leaves)
            groups = tuple(group(child, depth + 1) for child in children[row] if child not in leaves)
            return Group(rows[row][0], number(rows[row][2], f'The parameter of "{rows[row][0]}"'), risks, groups)

        top = group(tops[0], 1)
        reached = {inner.name for inner in top.all_groups()}
        if loose := [rows[row][0] for row in children if row is not None and rows[row][0] not in reached]:
            raise InputError(f"{name} has a cycle: {listed(loose, 'and')} never lead to the top; correct a parent.")
        return cls(top, tuple(rows[row][0] for row in leaves))

    def matrix(self) -> Floats:
        """The parameter of each pair of risks, with 1 on the diagonal."""
        matrix = np.empty((len(self.names),) * 2)
        for group in self.top.all_groups():
            matrix[np.ix_(group.all_risks(), group.all_risks())] = group.parameter
        np.fill_diagonal(matrix, 1.0)
        return matrix


class Nested(Copula):
    """A nested Archimedean copula, sampled as in McNeil, "Sampling nested Archimedean copulas" (2008)."""

    def __init__(self, family: type[Generator], tree: RiskTree) -> None:
        self.family, self.tree, self.dimension = family, tree, len(tree.names)
        for outer in tree.top.all_groups():
            for inner in outer.groups:
                if inner.parameter < outer.parameter:
                    raise DomainError(
                        f'parameter is {inner.parameter:g} for "{inner.name}" but {outer.parameter:g} for its parent '
                        f'"{outer.name}"; in a nested copula it must be at least that of the parent.'
                    )

    def described(self) -> list[str]:
        thetas = (f"theta {group.parameter:.4g} in {group.name}" for group in self.tree.top.all_groups())
        return [f"nested {self.family.__name__.lower()}", *thetas]

    def definition(self) -> Hashable:
        return self.family, self.tree

    def _generator(self, group: Group) -> Generator:
        # Clayton's generator has no form at independence; this near it, the difference is below rounding.
        return self.family(max(group.parameter, 1e-18))

    def _power(self, outer: Group, inner: Group) -> float:
        return self._generator(outer).theta / self._generator(inner).theta

    def draw_scores(self, rng: np.random.Generator, paths: int) -> Floats:
        scores = np.empty((self.dimension, paths))

        def fill(group: Group, log_frailty: Floats) -> None:
            scores[list(group.risks)] = scores_given_frailty(self._generator(group), log_frailty, len(group.risks), rng)
            for inner in group.groups:
                power = self._power(group, inner)
                if group.parameter < self.family.independent_at + 1e-12:
                    fill(inner, self._generator(inner).log_frailty(rng, paths))
                elif self.family is Clayton:
                    fill(inner, log_tilted_stable(rng, power, log_frailty))
                else:
                    fill(inner, log_frailty / power + log_stable(rng, power, paths))

        fill(self.tree.top, self._generator(self.tree.top).log_frailty(rng, paths))
        return scores

    def probability_below(self, scores: Floats) -> Floats:
        top = self.tree.top
        return np.exp(self._generator(top).log_derivative(self._log_sum(top, scores), 0))

    def _log_sum(self, group: Group, scores: Floats) -> Floats:
        """The log of the argument of a group's ψ."""
        parts = [self._generator(group).log_inverse(scores[:, list(group.risks)])]
        for inner in group.groups:
            raised = self._power(group, inner) * self._log_base(inner, scores)
            parts.append((log_expm1(raised) if self.family is Clayton else raised)[:, None])
        return log_sum(np.hstack(parts))

    def _log_base(self, group: Group, scores: Floats) -> Floats:
        """A parent's φ of this group's ψ(t) is a power of this base, 1 + t or t, less a constant."""
        log_t = self._log_sum(group, scores)
        return np.logaddexp(0, log_t) if self.family is Clayton else log_t

    def log_density(self, scores: Floats) -> Floats:
        top = self.tree.top
        log_t, weights = self._log_sum(top, scores), self._log_weights(top, scores)
        derivatives = [self._generator(top).log_derivative(log_t, order) for order in range(weights.shape[1])]
        return log_sum(weights + np.transpose(derivatives))

    def _log_weights(self, group: Group, scores: Floats) -> Floats:
        """The weight of each order of derivative of a group's ψ in its density, by Faà di Bruno's formula."""
        weights = np.full((len(scores), len(group.all_risks()) + 1), -np.inf)
        weights[:, len(group.risks)] = self._generator(group).log_slope(scores[:, list(group.risks)]).sum(axis=1)
        for inner in group.groups:
            power, log_base = self._power(group, inner), self._log_base(inner, scores)[:, None]
            own = self._log_weights(inner, scores)
            lifted = np.full_like(own, -np.inf)
            for n in range(1, own.shape[1]):
                terms = own[:, [n]] + log_power_coefficients(power, n) + (power * np.arange(n + 1) - n) * log_base
                lifted[:, : n + 1] = np.logaddexp(lifted[:, : n + 1], terms)
            product = np.full_like(weights, -np.inf)
            for n in range(1, lifted.shape[1]):
                product[:, n:] = np.logaddexp(product[:, n:], weights[:, :-n] + lifted[:, [n]])
            weights = product
        return weights

    def _by_pair(self) -> Floats:
        """Kendall's tau and the two tail dependences of each pair."""
        values = np.empty((3, self.dimension, self.dimension))
        for group in self.tree.top.all_groups():
            risks = group.all_risks()
            flat = Archimedean(self._generator(group), len(risks))
            values[np.ix_(range(3), risks, risks)] = flat.kendall_tau(), *flat.tail_dependence()
        return values

    def kendall_tau(self) -> Floats:
        return np.asarray(np.round(self._by_pair()[0], 17))

    def tail_dependence(self) -> tuple[Floats, Floats]:
        _, lower, upper = self._by_pair()
        return lower, upper
