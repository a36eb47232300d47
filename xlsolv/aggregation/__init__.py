"""The square-root rule and related methods: allocation, matrices, trees, interactions and the likely event."""

from ..inputs.correlation import Correlation, builtin_correlation
from .bridge import bridge
from .change import analyse_change
from .diagnosis import Diagnosis, check_correlation
from .lsle import LikelyEvent, least_solvent_event
from .lsle_simulation import SimulatedEvent, simulate_event
from .repair import nearest_correlation
from .response import Response, fit_response
from .sensitivity import correlation_sensitivities
from .square_root import aggregate, aggregate_scenarios, allocate
from .tree import Node, Tree

__all__ = [
    "Correlation",
    "Diagnosis",
    "LikelyEvent",
    "Node",
    "Response",
    "SimulatedEvent",
    "Tree",
    "aggregate",
    "aggregate_scenarios",
    "allocate",
    "analyse_change",
    "bridge",
    "builtin_correlation",
    "check_correlation",
    "correlation_sensitivities",
    "fit_response",
    "least_solvent_event",
    "nearest_correlation",
    "simulate_event",
]
