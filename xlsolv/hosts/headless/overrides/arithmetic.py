"""Sums and rounding to a multiple, where binary fractions must not show: FLOOR(0.3, 0.1) is 0.3."""

import math
import operator
from collections.abc import Callable
from typing import Any

from ....sheet import CellError
from ..values import cells_of
from .declaring import checked, number, override, require, significant, strict

_CANCELLING_BITS = 8


@override("LAST_SUM")
def last_sum(left: Any, right: Any) -> float:
    """Excel makes a formula's last sum exactly zero if no more than rounding is left of it."""
    total: float = checked(left) + checked(right)
    return 0.0 if abs(total) < _CANCELLING_BITS * math.ulp(left) else total


def _binary(apply: Callable[[float, float], float]) -> Callable[[Any, Any], float]:
    return lambda left, right: apply(number(left), number(right))


override("ADD")(_binary(operator.add))
override("SUBTRACT")(_binary(operator.sub))
override("MULTIPLY")(_binary(operator.mul))
override("DIVIDE")(_binary(operator.truediv))
override("RAISE")(_binary(math.pow))


def _multiple(rounded: Callable[[float], int], value: float, step: float) -> float:
    return significant(rounded(significant(value / step)) * step) if step else 0.0


@override("CEILING")
def ceiling(value: Any, step: Any) -> float:
    value, step = number(value), number(step)
    require(not step < 0 < value)
    return _multiple(math.ceil, value, step)


@override("FLOOR")
def floor(value: Any, step: Any) -> float:
    value, step = number(value), number(step)
    require(not step < 0 < value)
    require(bool(step) or not value, CellError.DIV0)
    return _multiple(math.floor, value, step)


def _directed(rounded: Callable[[float], int]) -> Callable[..., float]:
    def to_multiple(value: Any, step: Any = None, mirrors_negatives: Any = None) -> float:
        value, size = number(value), 1.0 if step is None else abs(number(step))
        return _multiple(rounded, value, -size if number(mirrors_negatives) and value < 0 else size)

    return to_multiple


override("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING")(_directed(math.ceil))
override("FLOOR.MATH", "FLOOR.PRECISE")(_directed(math.floor))


def _of_whole_numbers(combine: Callable[..., int]) -> Callable[..., float]:
    def combined(*args: Any) -> float:
        """The engine takes only two single values. A blank is 0 in a range, and is skipped on its own."""
        values = [strict(cell) for arg in args if arg is not None for cell in cells_of(arg)]
        require(bool(values), CellError.VALUE)
        require(min(values) >= 0 and max(values) < 2**53)
        result = combine(*map(int, values))
        require(result < 2**53)
        return float(result)

    return combined


override("GCD")(_of_whole_numbers(math.gcd))
override("LCM")(_of_whole_numbers(math.lcm))
override("DELTA")(lambda first, second=None: float(number(first) == number(second)))  # the engine has a tolerance
