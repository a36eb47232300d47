"""Yield curves and their stresses. Rates are annually compounded decimals, and maturities are in years."""

from ..inputs.history import CurveHistory
from .backtest import Backtest, backtest_stress
from .builtin import builtin_history
from .calibration import Calibration, calibrate_dampener, choose_tau, match_level_volatility
from .cash_flows import CashFlows
from .changes import historical_var, principal_components
from .curve_fit import CurveFit, fit_nelson_siegel
from .dampener import DampenerModel, RateStress, dampened_stress
from .extrapolation import Extrapolation
from .ornstein_uhlenbeck import OrnsteinUhlenbeck, fit_ornstein_uhlenbeck
from .shocks import shock_rates
from .solvency import Capital, SolvencyPath, interest_capital, ratio_statistics, solvency_path
from .swaps import bootstrap
from .wilson import smith_wilson, smith_wilson_alpha

__all__ = [
    "Backtest",
    "Calibration",
    "Capital",
    "CashFlows",
    "CurveFit",
    "CurveHistory",
    "DampenerModel",
    "Extrapolation",
    "OrnsteinUhlenbeck",
    "RateStress",
    "SolvencyPath",
    "backtest_stress",
    "bootstrap",
    "builtin_history",
    "calibrate_dampener",
    "choose_tau",
    "dampened_stress",
    "fit_nelson_siegel",
    "fit_ornstein_uhlenbeck",
    "historical_var",
    "interest_capital",
    "match_level_volatility",
    "principal_components",
    "ratio_statistics",
    "shock_rates",
    "smith_wilson",
    "smith_wilson_alpha",
    "solvency_path",
]
