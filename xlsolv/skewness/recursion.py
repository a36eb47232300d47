"""The four recursions of Bølviken and Guillen up a tree, and the Euler allocation of the total back down it."""

from dataclasses import dataclass

import numpy as np

from ..aggregation.square_root import root_of_form
from ..aggregation.tree import Family, Tree
from ..checks import DEFAULT_LEVEL, Floats, normal_quantile
from ..distributions.shifted_lognormal import loss_at_score, pearson_correlation, slope_in_skew, variation_from_skew
from ..errors import DomainError, warn
from ..frames import Tabular
from ..inputs.correlation import TOLERANCE, smallest_eigenvalue
from ..inputs.names import choice
from . import cornish_fisher, lognormal

METHODS = ("standard", "gaussian", "cornish-fisher", "lognormal")


@dataclass(frozen=True)
class TreeCapital(Tabular):
    """A value per node, in the order of the tree's nodes.

    `diversification` is the children's capitals minus the node's own. `share` is the node's Euler contribution
    as a fraction of the total. The standard method does not aggregate skewness, so its parents' `skew` is NaN.
    """

    names: tuple[str, ...]
    sd: Floats
    skew: Floats
    capital: Floats
    diversification: Floats
    share: Floats
    total: float


def aggregate_tree(tree: Tree, method: str = "standard", level: float = DEFAULT_LEVEL) -> TreeCapital:
    """Aggregate a hierarchy by one of METHODS. A leaf that states its capital keeps it under every method.

    A "max" correlation is 1 under the standard method. Under the others it is the highest that two log-normals
    attain, with the skewnesses of the log-normal method.

    >>> from xlsolv.aggregation import Node, Tree
    >>> tree = Tree([Node("SCR"), Node("market", "SCR", capital=3), Node("life", "SCR", capital=4)])
    >>> aggregate_tree(tree, "standard").to_frame()["capital"].round(6).to_dict()
    {'SCR': 5.0, 'market': 3.0, 'life': 4.0}
    """
    climb = Climb(tree, choice(method, METHODS, "method"), normal_quantile(level))
    diversification = np.zeros(len(tree.nodes))
    for parent, family in tree.families.items():
        diversification[parent] = climb.capital[family.children].sum() - climb.capital[parent]
    total = float(climb.capital[tree.top])
    return TreeCapital(tree.names, climb.sd, climb.skew, climb.capital, diversification, climb.shares(), total)


class Climb:
    """One pass up a tree. For each node it keeps the derivatives of its parent's figures, for `shares`."""

    def __init__(self, tree: Tree, method: str, score: float) -> None:
        self.tree, self.method, self.score = tree, method, score
        self.sd, self.skew, self.capital = np.zeros((3, len(tree.nodes)))
        # d log(parent's size) / d log(size), d(parent's skew) / d log(size) and d(parent's skew) / d(skew).
        self._size_by_size, self._skew_by_size, self._skew_by_skew = np.zeros((3, len(tree.nodes)))
        self._warned: set[str] = set()
        self._lognormal_skew = self.skew
        if method in ("gaussian", "cornish-fisher") and any(family.maximal for family in tree.families.values()):
            self._lognormal_skew = Climb(tree, "lognormal", score).skew

        self._start_at_leaves()
        step = {"standard": self._standard, "gaussian": self._gaussian, "cornish-fisher": self._cornish_fisher}
        for parent in tree.parents_upwards():
            family = tree.families[parent]
            matrix = self.matrix(family)
            self._check_definite(parent, matrix)
            try:
                step.get(method, self._lognormal)(parent, np.array(family.children), matrix)
            except DomainError as error:
                raise DomainError(f"Under {tree.place(parent)} {error}") from None
        if method == "lognormal":
            parents = list(tree.families)
            self.capital[parents] = loss_at_score(score, self.sd[parents], self.skew[parents])
            lognormal.warn_of_gains(self.sd[tree.leaves], self.skew[tree.leaves])
        if method in ("lognormal", "standard"):
            lognormal.warn_past_peak(self.skew[(self.sd > 0) & ~np.isnan(self.skew)], score)

    def matrix(self, family: Family) -> Floats:
        """The correlations of a family whose members have their figures, with each "max" made a number."""
        matrix = family.matrix()
        if family.maximal and self.method != "standard":
            first, second = np.array(family.maximal).T
            skews = self._lognormal_skew[family.children]
            matrix[first, second] = matrix[second, first] = pearson_correlation(1, skews[first], skews[second])
        return matrix

    def shares(self) -> Floats:
        """Each node's share of the total: the total's elasticity to the node's size, correlations held fixed.

        The total is homogeneous in the sizes, so the shares of siblings add up to that of their parent.
        """
        top = self.tree.top
        shares, by_skew = np.zeros((2, len(self.sd)))
        if self.capital[top] == 0:
            return shares
        shares[top] = 1.0
        if self.method == "lognormal":
            by_skew[top] = self.sd[top] / self.capital[top] * slope_in_skew(self.score, self.skew[top])
        elif self.method == "cornish-fisher":
            by_skew[top] = self.sd[top] / self.capital[top] * (self.score**2 - 1) / 6
        for node in self.tree.top_down[1:]:
            parent = self.tree.parents[node]
            shares[node] = shares[parent] * self._size_by_size[node] + by_skew[parent] * self._skew_by_size[node]
            by_skew[node] = by_skew[parent] * self._skew_by_skew[node]
        return shares + 0.0  # adding zero turns -0.0 into 0.0

    def _start_at_leaves(self) -> None:
        tree, leaves = self.tree, self.tree.leaves
        nodes = [tree.nodes[leaf] for leaf in leaves]
        has_sd = np.array([node.sd is not None for node in nodes])
        sizes = np.array([node.sd or node.capital or 0.0 for node in nodes], dtype=float)
        skews = np.array([0.0 if self.method == "gaussian" else node.skew or 0.0 for node in nodes], dtype=float)
        if self.method == "cornish-fisher":
            cornish_fisher.checked_capitals(sizes, skews, self.score, lambda leaf: tree.place(leaves[leaf]))
            multiples = cornish_fisher.capital_multiple(self.score, skews)
        else:
            multiples = loss_at_score(self.score, 1.0, skews)
        if (is_negative := (sizes > 0) & (multiples <= 0)).any():
            raise DomainError(
                f"{tree.place(leaves[is_negative.argmax()])} has a percentile that is not above its mean; "
                "check its skew, and the level."
            )
        multiples = np.where(sizes > 0, multiples, 1.0)
        self.sd[leaves] = np.where(has_sd, sizes, sizes / multiples)
        self.capital[leaves] = np.where(has_sd, sizes * multiples, sizes)
        self.skew[leaves] = skews

    def _check_definite(self, parent: int, matrix: Floats) -> None:
        if len(matrix) > 2 and (smallest := smallest_eigenvalue(matrix)) < -TOLERANCE:
            self._warn_once(
                "indefinite",
                f"The correlations under {self.tree.place(parent)} are not a valid correlation matrix: its smallest "
                f"eigenvalue is {smallest:.4g}.",
            )

    def _warn_once(self, kind: str, message: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            warn(message)

    def _square_root(self, sizes: Floats, children: np.ndarray, matrix: Floats) -> float:
        total = root_of_form(sizes[children], matrix)
        if total > 0:
            weights = sizes[children] / total
            self._size_by_size[children] = weights * (matrix @ weights)
        return total

    def _standard(self, parent: int, children: np.ndarray, matrix: Floats) -> None:
        self.capital[parent] = self._square_root(self.capital, children, matrix)
        self.sd[parent], self.skew[parent] = root_of_form(self.sd[children], matrix), np.nan

    def _gaussian(self, parent: int, children: np.ndarray, matrix: Floats) -> None:
        self.sd[parent] = self._square_root(self.sd, children, matrix)
        self.capital[parent] = self.score * self.sd[parent]

    def _cornish_fisher(self, parent: int, children: np.ndarray, matrix: Floats) -> None:
        capitals, skews = self.capital[children], self.skew[children]
        self.sd[parent] = self._square_root(self.sd, children, matrix)
        if self.sd[parent] == 0:
            return
        self.skew[parent] = skew = cornish_fisher.weighted_skew(capitals, skews)
        self.capital[parent] = self.sd[parent] * cornish_fisher.capital_multiple(self.score, skew)
        pull = (skews - skew) / capitals.sum()
        self._skew_by_size[children] = capitals * pull
        self._skew_by_skew[children] = capitals / capitals.sum() + self.sd[children] * (self.score**2 - 1) / 6 * pull

    def _lognormal(self, parent: int, children: np.ndarray, matrix: Floats) -> None:
        sds, skews = self.sd[children], self.skew[children]
        if "unattainable" not in self._warned and (fault := lognormal.unattainable_pair(sds, skews, matrix)):
            i, j, reason = fault
            first, second = (self.tree.nodes[children[member]].name for member in (i, j))
            self._warn_once(
                "unattainable", f'"{first}" and "{second}" have the correlation {matrix[i, j]:g}, but {reason}.'
            )
        self.sd[parent], self.skew[parent] = sd, skew = lognormal.sum_moments(sds, skews, matrix)
        if sd == 0:
            return
        weights, variations = sds / sd, variation_from_skew(skews)
        loadings, tilts = matrix @ weights, weights * variations
        tilted = matrix * tilts
        by_tilt = 3 * (loadings**2 + np.sum((tilted @ matrix) * tilted, axis=1))
        self._size_by_size[children] = weights * loadings
        self._skew_by_size[children] = tilts * by_tilt + weights * (6 * tilted @ loadings - 3 * skew * loadings)
        self._skew_by_skew[children] = weights * by_tilt / (3 + 3 * variations**2)
