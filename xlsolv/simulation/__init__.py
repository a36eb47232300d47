"""Capital by Monte Carlo simulation, and risk measures."""

from ..sampling.plain import Estimate
from .engine import simulate_capital
from .measures import elliptical_capital, tail_value_at_risk, value_at_risk
from .model import simulate_losses
from .report import SimulationReport, simulate_report

__all__ = [
    "Estimate",
    "SimulationReport",
    "elliptical_capital",
    "simulate_capital",
    "simulate_losses",
    "simulate_report",
    "tail_value_at_risk",
    "value_at_risk",
]
