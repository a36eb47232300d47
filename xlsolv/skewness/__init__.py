"""Capital for skewed risks: in one step, up a tree, and by simulation."""

from ..distributions.shifted_lognormal import attainable_correlation, shape_from_skew, skew_from_shape
from .cornish_fisher import cornish_fisher_aggregate, cornish_fisher_skew
from .lognormal import lognormal_aggregate, lognormal_capital, lognormal_sd, skew_update
from .recursion import TreeCapital, aggregate_tree

__all__ = [
    "TreeCapital",
    "aggregate_tree",
    "attainable_correlation",
    "cornish_fisher_aggregate",
    "cornish_fisher_skew",
    "lognormal_aggregate",
    "lognormal_capital",
    "lognormal_sd",
    "shape_from_skew",
    "skew_from_shape",
    "skew_update",
]
