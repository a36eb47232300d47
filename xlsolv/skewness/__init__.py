"""Capital for skewed risks: in one step, up a tree, and by simulation."""

from typing import TYPE_CHECKING

from ..distributions.shifted_lognormal import attainable_correlation, shape_from_skew, skew_from_shape
from ..lazy import subpackages
from .cornish_fisher import cornish_fisher_aggregate, cornish_fisher_skew
from .lognormal import lognormal_aggregate, lognormal_capital, lognormal_sd, skew_update
from .recursion import TreeCapital, aggregate_tree

if TYPE_CHECKING:
    from . import simulated  # noqa: F401
else:
    __getattr__ = subpackages(__name__, "simulated")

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
