"""One value per risk, with the risks' names where they are known."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import Floats, finite
from ..errors import InputError, NotFoundError, warn
from .matching import order_by_synonyms
from .names import index_by_name, listed
from .totals import total_lines, totals_to_leave_out
from .words import is_identifier, is_total, is_year


@dataclass(frozen=True)
class Risks:
    """`values` has a risk on its last axis: it is a vector, or a table with one scenario per row.

    `left_out` has the positions in the user's list that are not risks, such as that of a total. `index` is the
    pandas index of a table's rows.
    """

    values: Floats
    names: tuple[str, ...] | None = None
    left_out: tuple[int, ...] = field(default=(), kw_only=True)
    index: Any = field(default=None, kw_only=True, compare=False, repr=False)

    @property
    def count(self) -> int:
        return int(self.values.shape[-1])


def as_risks(values: Any, name: str, *, scenarios: bool = False, additive: bool = True) -> Risks:
    """Risks from an array, a dict, a pandas Series or, with `scenarios`, a table or a DataFrame.

    A total is left out. It must be the sum of the others, unless the values are not `additive`.
    """
    if isinstance(values, Risks):
        risks = values
    elif isinstance(values, Mapping):
        risks = Risks(finite(list(values.values()), name), tuple(map(str, values)))
    else:
        array = finite(values, name)
        axes = getattr(values, "axes", None)
        names, index = text_labels(axes[-1]) if axes else None, axes[0] if axes and len(axes) > 1 else None
        risks = Risks(array if array.ndim else array.reshape(1), names, index=index)
    if risks.values.ndim > (2 if scenarios else 1) or not risks.values.size:
        raise InputError(f"{name} must hold one value per risk, in one row or one column.")
    if risks is values or risks.names is None or len(risks.names) != risks.count:
        return risks
    return without_totals(_without_years(risks, risks.names, name), name, additive=additive)


def _without_years(risks: Risks, names: tuple[str, ...], name: str) -> Risks:
    years = [
        i for i, label in enumerate(names) if is_identifier(label) and all(map(is_year, risks.values[..., i].flat))
    ]
    if not years or len(years) == len(names):
        return risks
    warn(f'"{names[years[0]]}" in {name} is not a risk, and was left out.')
    return _without(risks, names, years)


def without_totals(risks: Risks, name: str, *, additive: bool = True) -> Risks:
    """The risks without a line that is labelled as their total."""
    if risks.names is None or not (lines := total_lines(risks.names)):
        return risks
    if additive or len(lines) == risks.count:
        return _without(risks, risks.names, totals_to_leave_out(risks.names, risks.values, name))
    totals = [line for line in lines if is_total(risks.names[line])]
    for line in totals:
        warn(f'"{risks.names[line]}" in {name} is not a risk, and was left out.')
    return _without(risks, risks.names, totals)


def _without(risks: Risks, names: tuple[str, ...], lines: list[int]) -> Risks:
    places = [place for place in range(risks.count + len(risks.left_out)) if place not in risks.left_out]
    return Risks(
        np.delete(risks.values, lines, axis=-1),
        tuple(label for i, label in enumerate(names) if i not in lines),
        left_out=tuple(sorted([*risks.left_out, *(places[line] for line in lines)])),
        index=risks.index,
    )


def text_labels(axis: Any) -> tuple[str, ...] | None:
    """The labels of a pandas axis, unless they are mere positions."""
    return None if list(axis) == list(range(len(axis))) else tuple(map(str, axis))


def paired(first: Risks, second: Risks, first_name: str, second_name: str) -> tuple[Risks, Floats]:
    """`first`, with names from either, and the values of `second` in its order. Both cover the same risks."""
    if first.left_out or second.left_out:
        first, second = _beside(first, second, first_name), _beside(second, first, second_name)
    if first.count != second.count:
        raise InputError(
            f"{first_name} has {first.count} values but {second_name} has {second.count}; give one of each per risk."
        )
    if first.names is None or second.names is None:
        return Risks(first.values, first.names or second.names, index=first.index), second.values
    index = index_by_name(second.names, second_name)
    order = []
    for key, position in index_by_name(first.names, first_name).items():
        if key not in index:
            if (by_synonym := order_by_synonyms(first.names, second.names)) is not None:
                return first, second.values[..., by_synonym]
            raise NotFoundError(
                f'{first_name} names "{first.names[position]}" at position {position + 1}, which is not in '
                f"{second_name}; use {listed(second.names)}."
            )
        order.append(index[key])
    return first, second.values[..., order]


def _beside(risks: Risks, other: Risks, name: str) -> Risks:
    """Values that stand beside a labelled list, without those beside its total."""
    gaps = [line for line in other.left_out if line < risks.count]
    if risks.names is not None:
        totals = total_lines(risks.names) if risks.count > other.count else ()
        return _without(risks, risks.names, [line for line in totals if line in gaps])
    if not gaps or risks.count - len(gaps) != other.count:
        return risks
    warn(f"{name}, position {gaps[0] + 1}, is beside a total or a blank line, and was left out.")
    return Risks(np.delete(risks.values, gaps, axis=-1))


def side_by_side(first: Any, second: Any, first_name: str, second_name: str) -> tuple[Floats, Floats]:
    """Two arrays in the first's shape and order, for a result per entry. Either may be a single number.

    Two dicts, Series or DataFrames are matched by their labels. A row and a column do not make a table.
    """
    (values, axes), (others, other_axes) = _with_labels(first, first_name), _with_labels(second, second_name)
    if values.shape != others.shape and values.size != 1 and others.size != 1:
        shapes = [" by ".join(map(str, array.shape)) for array in (values, others)]
        raise InputError(
            f"{first_name} is {shapes[0]} but {second_name} is {shapes[1]}; give both the same shape, or make one a "
            "single value."
        )
    for axis, (names, other_names) in enumerate(zip(axes, other_axes, strict=False)):
        if values.shape == others.shape and names != other_names:
            places = np.arange(values.shape[axis], dtype=float)
            order = paired(Risks(places, names), Risks(places, other_names), first_name, second_name)[1]
            others = others.take(order.astype(int), axis)
    values, others = np.broadcast_arrays(values, others)
    return values, others


def _with_labels(values: Any, name: str) -> tuple[Floats, list[tuple[str, ...] | None]]:
    if isinstance(values, Mapping):
        return finite(list(values.values()), name), [tuple(map(str, values))]
    return finite(values, name), list(map(text_labels, getattr(values, "axes", ())))
