"""Validators of the core. Each takes the argument's name, puts it in the message and returns the value."""

from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import DomainError, InputError, warn

Floats = NDArray[np.float64]

DEFAULT_LEVEL = 0.995


def finite(values: Any, name: str) -> Floats:
    """`values` as an array of finite numbers."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from None
    if not np.isfinite(array).all():
        place = ", ".join(str(index + 1) for index in np.argwhere(~np.isfinite(array))[0])
        where = f" at position {place}" if place else ""
        raise InputError(f"{name} is not a finite number{where}; supply a number.")
    return array


def number(value: Any, name: str) -> float:
    """`value` as one finite number."""
    array = finite(value, name)
    if array.size != 1:
        raise InputError(f"{name} must be one number, not {array.size}.")
    return float(array.item())


def positive(values: Any, name: str, *, or_zero: bool = False) -> Floats:
    """`values` as an array of numbers above zero, or at it with `or_zero`."""
    array = finite(values, name)
    wrong = array < 0 if or_zero else array <= 0
    if wrong.any():
        first = int(wrong.argmax())
        where = f" at position {first + 1}" if array.size > 1 else ""
        bound = "zero or more" if or_zero else "above zero"
        raise DomainError(f"{name} is {array.flat[first]:g}{where}; it must be {bound}.")
    return array


def confidence_level(value: Any, name: str = "level") -> float:
    """A probability strictly between 0 and 1."""
    level = number(value, name)
    if not 0 < level < 1:
        raise DomainError(f"{name} is {level:g}; give a decimal between 0 and 1, such as 0.995 for 99.5%.")
    if level < 0.5:
        warn(f"{name} is {level:g}, which is below the median. For the worst {100 * level:g}%, give {1 - level:g}.")
    return level


def normal_quantile(level: float = DEFAULT_LEVEL) -> float:
    """The standard normal quantile at a confidence level: 2.5758 at 99.5%."""
    return NormalDist().inv_cdf(confidence_level(level))


def within_limit(size: int, limit: int, name: str, unit: str) -> int:
    """Refuse at once a job that exceeds a stated limit."""
    if size > limit:
        raise DomainError(f"{name} has {size:,} {unit}; the limit is {limit:,}.")
    return size


def whole_number(value: Any, name: str, lowest: int, highest: int) -> int:
    """A count within its limits."""
    count = number(value, name)
    if not (count.is_integer() and lowest <= count <= highest):
        raise DomainError(f"{name} is {count:.15g}; give a whole number from {lowest:,} to {highest:,}.")
    return int(count)
