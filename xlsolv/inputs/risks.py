"""One value per risk, with the risks' names where they are known."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..checks import Floats, finite
from ..errors import InputError, NotFoundError
from .names import index_by_name, listed


@dataclass(frozen=True)
class Risks:
    """`values` has a risk on its last axis: it is a vector, or a table with a scenario a row."""

    values: Floats
    names: tuple[str, ...] | None = None

    @property
    def count(self) -> int:
        return int(self.values.shape[-1])


def as_risks(values: Any, name: str, *, scenarios: bool = False) -> Risks:
    """Risks from an array, a dict, a pandas Series or, with `scenarios`, a table or a DataFrame."""
    if isinstance(values, Risks):
        risks = values
    elif isinstance(values, Mapping):
        risks = Risks(finite(list(values.values()), name), tuple(map(str, values)))
    else:
        array = finite(values, name)
        axes = getattr(values, "axes", None)
        risks = Risks(array if array.ndim else array.reshape(1), text_labels(axes[-1]) if axes else None)
    if risks.values.ndim > (2 if scenarios else 1) or not risks.values.size:
        raise InputError(f"{name} must hold one value per risk, in one row or one column.")
    return risks


def text_labels(axis: Any) -> tuple[str, ...] | None:
    """The labels of a pandas axis, unless they are mere positions."""
    return None if list(axis) == list(range(len(axis))) else tuple(map(str, axis))


def paired(first: Risks, second: Risks, first_name: str, second_name: str) -> tuple[Risks, Floats]:
    """`first`, with names from either, and the values of `second` in its order. Both cover the same risks."""
    if first.count != second.count:
        raise InputError(
            f"{first_name} has {first.count} values but {second_name} has {second.count}; give one of each per risk."
        )
    if first.names is None or second.names is None:
        return Risks(first.values, first.names or second.names), second.values
    index = index_by_name(second.names, second_name)
    order = []
    for key, position in index_by_name(first.names, first_name).items():
        if key not in index:
            raise NotFoundError(
                f'{first_name} names "{first.names[position]}" at position {position + 1}, which is not in '
                f"{second_name}; use {listed(second.names)}."
            )
        order.append(index[key])
    return first, second.values[..., order]
