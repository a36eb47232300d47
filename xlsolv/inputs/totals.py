"""Totals among the figures that they add up."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..checks import Floats
from ..errors import InputError, warn
from .matching import matrices_with
from .words import is_statistic, is_total, mentions_total

# A line that is labelled as a total may be off by the rounding of a report. One without a label must be closer.
LABELLED, UNLABELLED = 5e-3, 2e-4


def is_sum(total: Floats, parts: Floats, tolerance: float = LABELLED) -> bool:
    """Whether `total` is the sum of `parts` along their first axis."""
    return bool((np.abs(parts.sum(axis=0) - total) <= tolerance * np.abs(total) + 1e-12 * np.abs(parts).max()).all())


def total_column(values: Floats) -> int | None:
    """The column, if any, that is the sum of two or more others, give or take rounding."""
    if values.shape[1] < 3:
        return None
    sizes = np.abs(values).mean(axis=0)
    gaps = np.abs(2 * values - values.sum(axis=1, keepdims=True)).mean(axis=0)
    best = int(gaps.argmin())
    # Two columns that are nearly equal, beside a small third, are not a total and its parts.
    is_close = np.count_nonzero(sizes) > 2 and gaps[best] < min(0.01 * sizes[best], 0.5 * np.sort(sizes)[-3])
    return best if is_close else None


def is_sum_of_some(values: Floats, column: int, other_totals: Sequence[int]) -> bool:
    """Whether a column is the sum of all or some of the columns that are not totals, give or take rounding."""
    total, others = values[:, column], np.delete(values, [column, *other_totals], axis=1)
    choices = [np.ones(others.shape[1], dtype=bool)]
    if len(values) > others.shape[1] > 0:
        choices.append(np.linalg.lstsq(others, total, rcond=None)[0] > 0.5)
    return any(np.abs(others[:, some].sum(axis=1) - total).sum() < 0.01 * np.abs(total).sum() for some in choices)


def total_row(values: Floats) -> int | None:
    """The last or the first row, if in every column it is the sum of three or more others."""
    if len(values) < 4:
        return None
    for row, others in ((len(values) - 1, values[:-1]), (0, values[1:])):
        if is_sum(values[row], others, UNLABELLED) and values[row].any() and others.any(axis=1).sum() > 2:
            return row
    return None


@lru_cache(maxsize=256)
def total_lines(labels: tuple[str, ...]) -> tuple[int, ...]:
    """The positions of the labels that mention a total. A line on its own is taken as it is."""
    return tuple(i for i, label in enumerate(labels) if mentions_total(label)) if len(labels) > 1 else ()


def totals_to_leave_out(labels: tuple[str, ...], values: Floats, name: str) -> list[int]:
    """The lines, along the last axis of `values`, that are labelled as the total and are the sum of the others.

    Any other total is an error. "Total market risk" may itself be a risk, and is left to the matrix or to `strays`.
    """
    lines = total_lines(labels)
    plain = [i for i in lines if is_total(labels[i])]
    if not plain and lines in ((0,), (len(labels) - 1,)) and len(labels) > 2 and not are_siblings(labels):
        left_out = [*lines] if _adds_up(values, lines[0], lines) else []
    else:
        left_out = plain
        for line in sorted(plain, key=lambda line: "diversif" not in labels[line].lower()):
            if len(plain) == len(labels) or not _adds_up(values, line, plain):
                raise InputError(
                    f'{name} has "{labels[line]}" at position {line + 1}, which is neither a risk nor the sum of the '
                    "other figures; select the risks only."
                )
    if len(lines) < len(labels) and not are_siblings(labels):
        for line in lines:
            if line not in left_out and _ends_a_group(values, line):
                raise InputError(
                    f'{name} has "{labels[line]}" at position {line + 1}, which is a subtotal; leave it out.'
                )
    for line in left_out:
        warn(f'"{labels[line]}" in {name} is the sum of the other figures, and was left out.')
    return left_out


def _adds_up(values: Floats, line: int, not_parts: Sequence[int]) -> bool:
    total, parts = values.T[line], np.delete(values.T, not_parts, axis=0)
    return is_sum(total, parts) or is_sum(total, np.abs(parts))


def _ends_a_group(values: Floats, line: int) -> bool:
    """Whether a line is the sum of two or more lines straight before it."""
    lines = values.T
    return bool(lines[line].any()) and any(is_sum(lines[line], lines[start:line]) for start in range(line - 1))


def are_siblings(labels: Sequence[str]) -> bool:
    """Whether one built-in matrix knows all these risks."""
    return bool(frozenset.intersection(*map(matrices_with, labels)))


def is_summary(label: object) -> bool:
    """True for the label of a row that summarises observations: a total, a subtotal or a statistic."""
    return mentions_total(label) or is_statistic(label)
