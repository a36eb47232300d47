"""Loans and cash flows. The engine skips errors among the flows, counts blanks as periods, and misses roots."""

import math
from typing import Any

import numpy as np

from ....checks import Floats
from ....sheet import CellError
from ..values import cells_of
from .declaring import Declined, checked, number, numbers_among, override, require, strict

_NEWTON_STEPS, _HALVINGS = 100, 60
_LOG_GROWTHS = np.sinh(np.linspace(-3.5, 3.5, 1_400))  # of one period, closest together near a rate of zero


def _instalment(
    rate: float, period: float, periods: float, present: float, future: float, is_early: bool
) -> tuple[float, float]:
    """The interest and the principal in one payment."""
    require(1 <= period < periods + 1 and rate > -1)
    if not rate:
        return 0.0, -(present + future) / periods
    first_principal = -(present + future) * rate / math.expm1(periods * math.log1p(rate))
    payment, principal = first_principal - present * rate, first_principal * (1 + rate) ** (period - 1)
    if is_early:
        payment /= 1 + rate
        principal = payment if period == 1 else principal / (1 + rate)
    return payment - principal, principal


def _declare_part(single: str, cumulative: str, part: int) -> None:
    @override(single)
    def of_one_period(rate: Any, period: Any, periods: Any, present: Any, future: Any = None, early: Any = None) -> Any:
        rate, period, periods, present, future = map(number, (rate, period, periods, present, future))
        return _instalment(rate, period, periods, present, future, bool(number(early)))[part]

    @override(cumulative)
    def of_several(*args: Any) -> float:
        rate, periods, present, first, last, early = map(strict, args)
        require(rate > 0 and present > 0 and 1 <= first <= last <= min(periods, 1e6) and early in (0, 1))
        paid = range(math.ceil(first), math.floor(last) + 1)
        return math.fsum(_instalment(rate, period, periods, present, 0, bool(early))[part] for period in paid)


_declare_part("IPMT", "CUMIPMT", 0)
_declare_part("PPMT", "CUMPRINC", 1)


@override("FVSCHEDULE")
def grown(principal: Any, rates: Any) -> float:
    return strict(principal) * math.prod(1 + strict(rate) for rate in cells_of(rates))


@override("MIRR")
def modified_return(values: Any, finance_rate: Any, reinvestment_rate: Any) -> float:
    flows, financing, reinvesting = numbers_among(values), 1 + number(finance_rate), 1 + number(reinvestment_rate)
    cost = -sum(flow / financing**time for time, flow in enumerate(flows) if flow < 0)
    proceeds = sum(flow * reinvesting**left for left, flow in enumerate(reversed(flows)) if flow > 0)
    return math.pow(proceeds / cost, 1 / (len(flows) - 1)) - 1


@override("IRR")
def internal_return(values: Any, guess: Any = None) -> float:
    flows, start = numbers_among(values), 0.1 if guess is None else number(guess)
    require(start > -1, CellError.VALUE)
    return _root(np.array(flows), np.arange(len(flows), dtype=float), start)


@override("XIRR")
def dated_return(values: Any, dates: Any, guess: Any = None) -> float:
    flows, start = [*map(strict, cells_of(values))], 0.1 if guess is None else strict(guess)
    years = _years(dates, len(flows))
    require(start > -1)
    if not flows[0] and min(flows) < 0 < max(flows):
        raise Declined("Excel's XIRR is unreliable if the first amount is zero; start at the first payment.")
    return _root(np.array(flows), years, start)


@override("XNPV")
def dated_present_value(rate: Any, values: Any, dates: Any) -> float:
    flows = [*map(checked, cells_of(values))]
    years = _years(dates, len(flows))
    require(strict(rate) > 0 and all(type(flow) is float for flow in flows))
    return float(np.array(flows) @ (1 + strict(rate)) ** -years)


def _years(dates: Any, count: int) -> Floats:
    days = np.floor([*map(strict, cells_of(dates))])
    require(len(days) == count and 0 <= days[0] <= days.min())
    return np.asarray((days - days[0]) / 365)


def _root(flows: Floats, times: Floats, rate: float) -> float:
    """The rate that Newton's method reaches from the guess, as in Excel, or else the only rate that there is."""
    require(bool((flows > 0).any() and (flows < 0).any()))
    for _ in range(_NEWTON_STEPS):
        values = flows * (1 + rate) ** -times
        total = values.sum()
        step = float(total * (1 + rate) / (values @ times)) if total else 0.0
        rate += step
        if not -1 < rate < math.inf:
            break
        if abs(step) <= 1e-13 * (1 + rate):
            return rate
    return _only_root(flows[flows != 0], times[flows != 0])


def _only_root(flows: Floats, times: Floats) -> float:
    def is_positive(log_growth: float) -> bool:
        exponents = -log_growth * times
        return bool(flows @ np.exp(exponents - exponents.max()) > 0)

    signs = [*map(is_positive, _LOG_GROWTHS)]
    crossings = np.flatnonzero(np.diff(signs))
    require(len(crossings) > 0)
    if len(crossings) > 1:
        raise Declined("These cash flows have several rates of return; give a guess close to the one that you want.")
    low, high = _LOG_GROWTHS[crossings[0] : crossings[0] + 2]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if is_positive(middle) == signs[0] else (low, middle)
    return math.expm1(low)
