"""The Smith-Wilson curve, with which EIOPA extrapolates its risk-free rates under the 2015 rules.

P(t) = (1 + ufr)^-t (1 + sum_j H(t, u_j) q_j), where q makes the curve match the given zero rates.
"""

from typing import Any

import numpy as np

from ..checks import Floats, number, positive, within_limit
from ..errors import DomainError, FitError, InputError, warn
from ..inputs.curves import decimal_rates, in_years, sorted_curve

MAX_LIQUID_RATES = 500
MAX_TARGETS = 20_000
_MILLIONTH = 1e-6  # EIOPA states alpha to six decimals
_LOWEST_ALPHA, _HIGHEST_ALPHA, _SCAN = 50_000, 5_000_000, 10_000
_GAP_ALLOWED = 1e-4
_GAP_TO_REPORT = 1.1e-4  # a published alpha belongs to unrounded rates


def smith_wilson(
    rates: Any, maturities: Any, targets: Any, ufr: float, alpha: float | None = None, convergence: float | None = None
) -> Floats:
    """Annually compounded zero rates at `targets`. Without `alpha` it is found by `smith_wilson_alpha`.

    A curve that is flat at the ultimate forward rate stays flat:

    >>> smith_wilson([0.033, 0.033], [1, 20], [60], ufr=0.033).round(6).tolist()
    [0.033]
    """
    excess, years, intensity = _read(rates, maturities, ufr)
    asked = in_years(targets, "targets")
    within_limit(asked.size, MAX_TARGETS, "targets", "values")
    point = _convergence_point(years, convergence)
    speed = _search(excess, years, point) if alpha is None else float(positive(number(alpha, "alpha"), "alpha"))
    if not 0.001 <= speed <= 5:
        raise DomainError(f"alpha is {speed:g}; give a decimal from 0.001 to 5, such as 0.12.")
    if convergence is not None and _gap(excess, years, speed, point) > _GAP_TO_REPORT:
        warn(f"At the given alpha the forward rate is not within 1 bp of ufr at {point:g} years; leave alpha out.")
    relative = 1 + _heart(asked, years, speed) @ _weights(excess, years, speed)
    if (relative <= 0).any():
        raise DomainError(
            f"The discount factor turns negative at {asked[relative <= 0].min():g} years, as the last forward "
            "rate is far above ufr; raise alpha or leave it out."
        )
    zero_rates: Floats = np.expm1(intensity - np.log(relative) / asked)
    return zero_rates


def smith_wilson_alpha(rates: Any, maturities: Any, ufr: float, convergence: float | None = None) -> float:
    """The lowest alpha, at least 0.05, that brings the forward rate within 1 bp of `ufr` at `convergence` years.

    By default that is 40 years after the last maturity, and at least 60. For the Swedish krona EIOPA uses 20.
    """
    excess, years, _ = _read(rates, maturities, ufr)
    return _search(excess, years, _convergence_point(years, convergence))


def _read(rates: Any, maturities: Any, ufr: float) -> tuple[Floats, Floats, float]:
    values, years = sorted_curve(rates, maturities)
    if values.ndim != 1:
        raise InputError("rates must be one curve.")
    within_limit(len(years), MAX_LIQUID_RATES, "rates", "values")
    intensity = float(np.log1p(decimal_rates(number(ufr, "ufr"), "ufr")))
    return np.expm1(years * (intensity - np.log1p(values))), years, intensity


def _heart(targets: Floats, years: Floats, alpha: float) -> Floats:
    near, far = alpha * np.minimum.outer(targets, years), alpha * np.maximum.outer(targets, years)
    heart: Floats = near + 0.5 * np.exp(near - far) * np.expm1(-2 * near)
    return heart


def _weights(excess: Floats, years: Floats, alpha: float) -> Floats:
    try:
        return np.asarray(np.linalg.solve(_heart(years, years, alpha), excess), dtype=float)
    except np.linalg.LinAlgError:
        raise DomainError("maturities lie too close together to be fitted; keep fewer.") from None


def _convergence_point(years: Floats, convergence: float | None) -> float:
    last = float(years[-1])
    usual = max(last + 40, 60)
    if convergence is None:
        return usual
    point = float(in_years(number(convergence, "convergence"), "convergence"))
    # EIOPA's workbooks have a row headed "Convergence", which counts from the last liquid point.
    remedy = f"If it is EIOPA's convergence period, add the last liquid point and give {last + point:g}."
    if point <= last:
        raise DomainError(
            f"convergence is {point:g}, but it must be a maturity beyond the last one, {last:g}. {remedy}"
        )
    if last + point == usual:
        warn(f"convergence is read as the maturity of {point:g} years. {remedy}")
    return point


def _gap(excess: Floats, years: Floats, alpha: float, point: float) -> float:
    """The distance of the forward intensity from the ultimate one, at a point beyond the last maturity."""
    weights = _weights(excess, years, alpha)
    fading = 0.5 * (np.exp(alpha * (years - point)) - np.exp(-alpha * (years + point))) @ weights
    relative = 1 + alpha * years @ weights - fading
    return float(abs(alpha * fading) / relative) if relative > 0 else np.inf


def _search(excess: Floats, years: Floats, point: float) -> float:
    def converges(millionths: int) -> bool:
        return _gap(excess, years, millionths * _MILLIONTH, point) <= _GAP_ALLOWED

    enough = next(filter(converges, range(_LOWEST_ALPHA, _HIGHEST_ALPHA + 1, _SCAN)), None)
    if enough is None:
        raise FitError(f"No alpha up to 5 brings the forward rate to ufr by {point:g} years; check the last rates.")
    short = max(enough - _SCAN, _LOWEST_ALPHA - 1)
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if converges(middle) else (middle, enough)
    return round(enough * _MILLIONTH, 6)
