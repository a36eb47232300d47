"""Copulas and margins, and fitting them to losses."""

from ..distributions.families import make_margin
from ..distributions.fit import MarginFit, fit_margin
from ..distributions.margin import Margin
from .base import Copula
from .families import make_copula, parameter_from_tau
from .fit import CopulaFit, fit_copula, rank_copulas
from .tree import RiskTree

__all__ = [
    "Copula",
    "CopulaFit",
    "Margin",
    "MarginFit",
    "RiskTree",
    "fit_copula",
    "fit_margin",
    "make_copula",
    "make_margin",
    "parameter_from_tau",
    "rank_copulas",
]
