"""The "exact" capital of a tree: its leaves simulated together as log-normal risks, and added up."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ...aggregation.repair import repaired
from ...aggregation.tree import Tree
from ...checks import DEFAULT_LEVEL, Floats, normal_quantile, within_limit
from ...distributions.shifted_lognormal import pearson_correlation, score_matrix, standard_loss
from ...errors import CollectWarnings, DomainError, for_caller, warn
from ...frames import Tabular
from ...inputs.correlation import TOLERANCE, matrix_root, smallest_eigenvalue
from ...sampling.chunks import DEFAULT_PATHS, checked_paths
from ...sampling.plain import figures_of_paths, normals, percentile
from ...sampling.seeds import DEFAULT_SEED
from ...simulation import Estimate
from .. import lognormal
from ..recursion import METHODS, Climb

MAX_SIMULATED_LEAVES = 500
MAX_SIMULATED_NODES = 1_000


@dataclass(frozen=True)
class SimulatedTree(Tabular):
    """A value per node. A leaf's capital is exact.

    `method_errors` has each method's error relative to the simulated capital; it is NaN for a method that fails.
    `correlation_gap` is the most by which a correlation among a node's children had to differ from the tree's.
    """

    names: tuple[str, ...]
    capital: Floats
    standard_error: Floats
    method_errors: dict[str, Floats]
    correlation_gap: Floats


def simulate_tree(
    tree: Tree, level: float = DEFAULT_LEVEL, paths: int = DEFAULT_PATHS, seed: int = DEFAULT_SEED
) -> SimulatedTree:
    """The percentile of every node, in a joint model of the leaves that has all the tree's correlations.

    The tree says nothing of two leaves in different modules. Here their correlation is that of the modules, times
    that of each leaf with its own module. From the top down, children joined by "max" or 1 are comonotonic.
    """
    within_limit(len(tree.leaves), MAX_SIMULATED_LEAVES, "To be simulated, nodes", "leaves")
    within_limit(len(tree.nodes), MAX_SIMULATED_NODES, "To be simulated, nodes", "rows")
    checked_paths(paths, len(tree.leaves))
    score = normal_quantile(level)
    with CollectWarnings():  # those that matter here are errors or gaps below
        climb = Climb(tree, "lognormal", score)
    model = _JointModel(climb)

    capital, error = climb.capital.copy(), np.zeros(len(tree.nodes))
    if model.simulated:
        sums = figures_of_paths(normals(len(model.leaves)), model.sums, len(model.simulated), paths, seed, level)
        for parent, losses in zip(model.simulated, sums, strict=True):
            capital[parent], error[parent] = astuple(percentile(losses, level))
    for parent in reversed(model.comonotone):
        children = tree.families[parent].children
        capital[parent], error[parent] = capital[children].sum(), np.hypot.reduce(error[children])
    errors = {method: _method_error(tree, method, score, capital) for method in METHODS}
    return SimulatedTree(tree.names, capital, error, errors, model.gaps)


def simulate_sum(
    sds: Any, skews: Any, corr: Any, level: float = DEFAULT_LEVEL, paths: int = DEFAULT_PATHS, seed: int = DEFAULT_SEED
) -> Estimate:
    """The percentile of a sum of log-normal risks with Pearson correlations `corr`."""
    sd_values, skew_values, matrix = lognormal.skewed_risks(sds, skews, corr)
    within_limit(len(matrix), MAX_SIMULATED_LEAVES, "To be simulated, sds", "risks")
    live = np.flatnonzero(sd_values)
    if not len(live):
        return Estimate(0.0, 0.0)
    if fault := lognormal.unattainable_pair(sd_values, skew_values, matrix):
        i, j, reason = fault
        raise DomainError(f"corr is {matrix[i, j]:g} between risks {i + 1} and {j + 1}, but {reason}.")
    loss = standard_loss(skew_values[live, None])
    scores = score_matrix(matrix[np.ix_(live, live)], skew_values[live])
    if smallest_eigenvalue(scores) < -TOLERANCE:
        raise DomainError("Log-normals with these skews cannot have all of corr at once; weaken the strongest entries.")
    root = matrix_root(scores)
    totals = figures_of_paths(
        normals(len(live)), lambda draws: sd_values[live] @ loss(root @ draws), 1, paths, seed, level
    )
    return percentile(totals[0], level)


def _method_error(tree: Tree, method: str, score: float, simulated: Floats) -> Floats:
    try:
        with CollectWarnings():
            capital = Climb(tree, method, score).capital
    except DomainError as fault:
        warn(f'The method "{method}" fails: {fault}')
        return np.full(len(simulated), np.nan)
    errors = np.where(capital == 0, 0.0, np.nan)
    np.divide(capital - simulated, simulated, out=errors, where=simulated != 0)
    return errors


class _JointModel:
    """The leaves under the `simulated` parents. The `comonotone` ones, from the top down, just add percentiles."""

    def __init__(self, climb: Climb) -> None:
        self.climb, tree = climb, climb.tree
        self.comonotone: list[int] = []
        for parent in reversed(tree.parents_upwards()):
            family = tree.families[parent]
            live = np.flatnonzero(climb.sd[family.children])
            is_under_such = parent == tree.top or tree.parents[parent] in self.comonotone
            if is_under_such and (family.matrix()[np.ix_(live, live)] == 1).all():
                self.comonotone.append(parent)
        self.simulated = [parent for parent in tree.parents_upwards() if parent not in self.comonotone]
        self.leaves = [leaf for leaf in tree.leaves if tree.parents[leaf] in self.simulated]
        self.gaps = np.zeros(len(tree.nodes))
        if not self.simulated:
            return

        # A node a row: the standard deviation of each leaf that is part of it.
        self._exposures = np.zeros((len(tree.nodes), len(self.leaves)))
        self._exposures[self.leaves] = np.diag(climb.sd[self.leaves])
        for parent in self.simulated:
            self._exposures[parent] = self._exposures[tree.families[parent].children].sum(axis=0)
        self._sums = self._exposures[self.simulated]
        self._skews = np.where(climb.sd[self.leaves] > 0, climb.skew[self.leaves], 0.0)[:, None]
        scores = repaired(score_matrix(self._leaf_correlations(), self._skews[:, 0]))
        self._root, self._loss = matrix_root(scores), standard_loss(self._skews)
        self._measure_gaps(pearson_correlation(scores, self._skews, self._skews.T))

    def sums(self, draws: Floats) -> Floats:
        return self._sums @ self._loss(self._root @ draws)

    def _leaf_correlations(self) -> Floats:
        climb = self.climb
        correlations = np.eye(len(self.leaves))
        # A node a row: its correlation with each of its own leaves.
        loadings = (self._exposures > 0).astype(float)
        for parent in self.simulated:
            children = climb.tree.families[parent].children
            matrix = self._checked_matrix(parent)
            correlations += loadings[children].T @ (matrix - np.eye(len(matrix))) @ loadings[children]
            with_parent = matrix @ climb.sd[children] / (climb.sd[parent] or np.inf)
            loadings[parent] = with_parent @ loadings[children]
        return correlations

    def _checked_matrix(self, parent: int) -> Floats:
        climb, tree = self.climb, self.climb.tree
        children = tree.families[parent].children
        matrix = climb.matrix(tree.families[parent])
        live = np.flatnonzero(climb.sd[children])
        if len(live) and (smallest := smallest_eigenvalue(matrix[np.ix_(live, live)])) < -TOLERANCE:
            raise DomainError(
                f"No risks have the correlations under {tree.place(parent)} whose smallest eigenvalue is "
                f"{smallest:.4g}. Repair them with {for_caller('CORR_NEAREST', 'nearest_correlation')}."
            )
        leaf_sds = climb.sd[children] * [child not in tree.families for child in children]
        if fault := lognormal.unattainable_pair(leaf_sds, climb.skew[children], matrix):
            i, j, reason = fault
            raise DomainError(
                f'{tree.place(children[i])} has the correlation {matrix[i, j]:g} with "{tree.names[children[j]]}", '
                f'but {reason}; give one in that range, or "max".'
            )
        return matrix

    def _measure_gaps(self, attained: Floats) -> None:
        climb, tree = self.climb, self.climb.tree
        for parent in self.simulated:
            family = tree.families[parent]
            live = np.flatnonzero(climb.sd[family.children])
            members = np.array(family.children)[live]
            weights = self._exposures[members] / climb.sd[members, None]
            covariances = weights @ attained @ weights.T
            deviations = np.sqrt(covariances.diagonal())
            gaps = covariances / np.outer(deviations, deviations) - climb.matrix(family)[np.ix_(live, live)]
            self.gaps[parent] = np.abs(gaps).max(initial=0).round(9)
        if self.gaps.any():
            warn(
                "No log-normal leaves have all these correlations, so the nearest that exist are simulated; under "
                f'"{tree.names[self.gaps.argmax()]}" one differs by {self.gaps.max():.2g}.'
            )
