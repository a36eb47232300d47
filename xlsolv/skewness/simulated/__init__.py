"""The parts of Bølviken and Guillen that need simulation."""

from .bottom_up import SimulatedTree, simulate_sum, simulate_tree
from .clayton import clayton_company
from .general import SimulatedSum, aggregate_under_copula

__all__ = [
    "SimulatedSum",
    "SimulatedTree",
    "aggregate_under_copula",
    "clayton_company",
    "simulate_sum",
    "simulate_tree",
]
