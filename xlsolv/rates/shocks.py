"""The standard formula's interest rate shocks: the paper's, the 2015 rules and the 2027 rules."""

import datetime
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError, InputError, warn
from ..inputs import one_cell
from ..inputs.curves import rates_and_years, sorted_curve
from ..inputs.names import choice
from ..rules.interest import (
    EURO_FIRST_SMOOTHING_POINT,
    FIRST_DAY_OF_2027_RULES,
    FLOOR_2027,
    LEAST_MOVE,
    RULES,
    UFR_MOVE_2027,
    Points,
)
from .extrapolation import Extrapolation, as_extrapolation

SIDES = ("down", "up", "base")
# An earlier date is more likely a year, such as 2016, read as a serial number.
_EARLIEST_VALUATION = datetime.date(1990, 1, 1)


def is_date(value: Any) -> bool:
    """True for a date in any form that a Python caller may give, rather than the name of a stress."""
    return isinstance(value, (datetime.date, np.datetime64)) or (isinstance(value, str) and value.count("-") > 1)


def rules_named(rules: Any, name: str = "rules") -> str:
    """The name of a rule set, or that of the one in force on a valuation date."""
    if not is_date(rules):
        return choice(str(rules), RULES, name)
    day = one_cell.date(rules, name)
    if day < _EARLIEST_VALUATION:
        raise InputError(f'{name} is the date {day}; use "paper", "2015", "2027" or a valuation date.')
    return "2027" if day >= FIRST_DAY_OF_2027_RULES else "2015"


def table_at(points: Points, years: Any) -> Floats:
    """A regulatory table at some maturities, as decimals."""
    knots, percentages = zip(*points, strict=True)
    return np.asarray(np.interp(years, knots, percentages) / 100)


def shock_rates(
    rates: Any, maturities: Any, side: str, rules: str | datetime.date, ufr: Extrapolation | float | None = None
) -> Floats:
    """The shocked zero rates of one curve, or of one curve per row, in the order of `rates`.

    Rates that are labelled with tenors are matched to `maturities` by label. `rules` may be a valuation date.
    Beyond the first smoothing point the 2027 rules extrapolate from the shocked liquid rates, and so need `ufr`.
    The side "base" is the curve that those shocks belong to: extrapolated in the same way, but not shocked.

    >>> shock_rates({"1Y": 0.02, "10Y": 0.03}, [1, 10], "up", "2015").round(6).tolist()
    [0.034, 0.0426]
    """
    values, years = rates_and_years(rates, maturities)
    side, rules, extrapolation = choice(side, SIDES, "side"), rules_named(rules), as_extrapolation(ufr)
    shocked = shock_by_table(values, years, side, rules)
    beyond = extrapolated_part(years, rules, extrapolation)
    if extrapolation and beyond.any():
        curve = sorted_curve(values, years)
        for needed in extrapolation.liquid_maturities:
            if not np.isclose(years, needed).any():
                raise DomainError(f"maturities lacks {needed:g} years, from which the 2027 rules extrapolate; add it.")
        shocked[..., beyond] = shock_by_extrapolation(*curve, years[beyond], side, extrapolation)
        gap = np.abs(extrapolation.rates(*curve, years[beyond]) - values[..., beyond]).max()
        if side != "base" and gap > 1e-4:
            warn(
                f"Beyond the first smoothing point, rates is up to {gap * 1e4:.0f} bp from the 2027 extrapolation; "
                'measure the shock against the side "base".'
            )
    return shocked


def extrapolated_part(years: Floats, rules: str, extrapolation: Extrapolation | None) -> Any:
    """Which maturities the rules extrapolate instead of shocking by the table."""
    point = extrapolation.first_smoothing_point if extrapolation else EURO_FIRST_SMOOTHING_POINT
    beyond = (years > point) & (rules == "2027")
    if beyond.any():
        if extrapolation is None:
            raise InputError(
                f"ufr is missing. The 2027 rules extrapolate beyond {point:g} years, and a maturity here is "
                f"{years.max():g}; give the ultimate forward rate, such as 0.033."
            )
        if not extrapolation.weights:
            warn(
                f"ufr has no weights, so the extrapolation starts from the forward rate into {point:g} years alone; "
                "EIOPA also gives weight to longer liquid swaps."
            )
    return beyond


def shock_by_table(rates: Floats, years: Floats, side: str, rules: str) -> Floats:
    """Each rate shocked on its own."""
    if side == "base":
        return rates.copy()
    if rules == "2027":
        moved = _move_2027(rates, years, side)
        return moved if side == "up" else _floored(moved, rates, years)
    if side == "up":
        return rates + np.maximum(table_at(RULES[rules].relative_up, years) * rates, LEAST_MOVE)
    fall = table_at(RULES[rules].relative_down, years) * rates
    # The paper's equation 43 would lift a negative rate to zero; like the 2015 rules, we leave it alone.
    fall = np.maximum(fall, LEAST_MOVE) if rules == "paper" else fall
    return np.minimum(rates, np.maximum(rates - fall, 0))


def shock_by_extrapolation(
    rates: Floats, maturities: Floats, targets: Floats, side: str, extrapolation: Extrapolation
) -> Floats:
    """The 2027 rates beyond the first smoothing point. The floor acts last, not on the liquid forwards."""
    base = extrapolation.rates(rates, maturities, targets)
    if side == "base":
        return base
    ufr_move = UFR_MOVE_2027 if side == "up" else -UFR_MOVE_2027
    moved = extrapolation.rates(_move_2027(rates, maturities, side), maturities, targets, ufr_move)
    return moved if side == "up" else _floored(moved, base, targets)


def _move_2027(rates: Floats, years: Floats, side: str) -> Floats:
    table = RULES["2027"]
    if side == "up":
        return rates * (1 + table_at(table.relative_up, years)) + table_at(table.absolute_up, years)
    return rates * (1 - table_at(table.relative_down, years)) - table_at(table.absolute_down, years)


def _floored(moved: Floats, rates: Floats, years: Floats) -> Floats:
    floor = table_at(FLOOR_2027, years)
    if (rates < floor).any():
        warn("A rate is already below the floor of the 2027 rules, so its down shock raises it.")
    return np.maximum(moved, floor)
