"""Lines that are not risks, in a list that is paired with its matrix by position, so that no name exposes them."""

import math
from functools import lru_cache

import numpy as np

from ..checks import Floats
from ..errors import InputError, for_caller, warn
from ..rules.synonyms import MODULE_OF
from .matching import builtin_risk, matrices_with
from .names import index_by_name
from .totals import LABELLED, UNLABELLED, are_siblings, is_sum, total_lines
from .words import is_beside_risks, is_recent_year


def refuse_stray_labels(labels: tuple[str, ...], values: Floats, name: str) -> None:
    """Refuse a subtotal, a line such as "of which", and a module among its own sub-modules."""
    stray, families = _strays(labels, name)
    if stray is not None:
        raise InputError(
            f'{name} has "{labels[stray]}" at position {stray + 1}, which looks like a subtotal or another result; '
            "leave it out, or rename it if it is a risk."
        )
    for module, parts in families:
        sizes = np.abs(values.reshape(-1, len(labels))[0])
        if sizes[parts].max() <= sizes[module] <= sizes[parts].sum() * (1 + LABELLED) and sizes[module]:
            raise InputError(
                f'{name} has "{labels[module]}" and also its sub-module "{labels[parts[0]]}", which would count '
                f"twice; select one level, or use {for_caller('SCR_TREE', 'aggregate_tree')}."
            )


@lru_cache(maxsize=256)
def _strays(labels: tuple[str, ...], name: str) -> tuple[int | None, list[tuple[int, list[int]]]]:
    """The first line that is not a risk, and each module that stands beside two or more of its sub-modules."""
    index_by_name(labels, name)
    lines = [*total_lines(labels), *(i for i, label in enumerate(labels) if is_beside_risks(label))]
    stray = lines[0] if 0 < len(set(lines)) < len(labels) and not are_siblings(labels) else None
    owners = [{MODULE_OF.get(matrix) for matrix in matrices_with(label)} for label in labels]
    families = []
    for i, label in enumerate(labels):
        module = builtin_risk(label, "BSCR")
        parts = [j for j, owner in enumerate(owners) if module and module in owner]
        if len(parts) > 1 and {i - 1, i + 1} & {*parts}:
            families.append((i, parts))
    return stray, families


def warn_of_stray_figures(values: Floats, labels: tuple[str, ...] | None, name: str, common: float | None) -> None:
    """Say so when a list seems to include its total or its year. `common` is its one correlation, if it has one."""
    signed = (values if values.ndim == 1 else values[0]).tolist()
    first = list(map(abs, signed))
    if len(first) < 3:
        return
    for line, parts in ((-1, first[:-1]), (0, first[1:])):
        if what := _what_it_is(signed[line], parts, common):
            table = np.abs(np.atleast_2d(values))
            if len(table) == 1 or is_sum(table[:, line], np.delete(table, line, axis=1).T, UNLABELLED):
                which = f'"{labels[line]}" in' if labels else f"The {'last' if line else 'first'} value of"
                warn(f"{which} {name} equals {what}, but was counted as a risk; leave it out if it is not one.")
    if is_recent_year(first[0]) and not (labels and are_siblings(labels)):
        warn(f"The first value of {name}, {first[0]:g}, was counted as a risk; leave it out if it is a year.")


def _what_it_is(value: float, parts: list[float], common: float | None) -> str | None:
    figure, whole = abs(value), sum(parts)
    # In 100, 200, 300 and in 50, 50, 100 the sum is more likely a coincidence.
    is_simple = len(parts) == 2 and max(parts) in (min(parts), 2 * min(parts))
    if abs(whole - figure) <= UNLABELLED * figure:
        return "the sum of the others" if max(parts) < whole and not is_simple else None
    # Small or round numbers meet by chance, as 3, 4 and 5 do.
    if common is None or common < 0 or figure % (1 if figure < 100 else 50) == 0 or max(parts) == whole:
        return None
    diversified = math.hypot(math.sqrt(common) * whole, math.sqrt(max(1 - common, 0)) * math.hypot(*parts))
    rounding = 0.5 if figure % 1 == 0 else UNLABELLED * figure
    if abs(diversified - figure) <= rounding and figure not in parts:
        return "the square-root total of the others"
    return "the diversification of the others" if value < 0 and abs(whole - diversified - figure) <= rounding else None
