"""From an internal model to the adjusted standard formula (Devineau and Loisel)."""

from ..distributions.nig import NIG
from .accelerator import Settling, check_settled, factor_norms
from .adjusted_correlation import rstar
from .calibration import Calibration, calibrate_rstar
from .capital import NestedCapital, StandAlone, nested_capital, stand_alone_capital
from .engine import NestedRun, simulate_nested
from .factors import equity_factor, zero_coupon_factor
from .gap import ProxyCapitals, proxy_capitals
from .proxy import Proxy, fit_proxy
from .proxy_quality import ProxyQuality, check_proxy
from .savings import BalanceSheet, SavingsModel

__all__ = [
    "NIG",
    "BalanceSheet",
    "Calibration",
    "NestedCapital",
    "NestedRun",
    "Proxy",
    "ProxyCapitals",
    "ProxyQuality",
    "SavingsModel",
    "Settling",
    "StandAlone",
    "calibrate_rstar",
    "check_proxy",
    "check_settled",
    "equity_factor",
    "factor_norms",
    "fit_proxy",
    "nested_capital",
    "proxy_capitals",
    "rstar",
    "simulate_nested",
    "stand_alone_capital",
    "zero_coupon_factor",
]
