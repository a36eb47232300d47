"""The analysis of change: a move in net assets split among the drivers, in one order or averaged over all."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..checks import Floats, number, within_limit
from ..errors import InputError
from ..inputs.matching import positions
from ..inputs.names import choice
from ..inputs.risks import Risks, as_risks, paired
from .response import Response, as_response, require_one_order

ORDERS = ("given", "reverse", "average")

# The average for a function other than a quadratic takes 2 ** drivers calls.
MAX_AVERAGED_DRIVERS = 16


def analyse_change(net_assets: Any, moves: Any, curvature: Any = None, order: Any = "given") -> Floats:
    """Each driver's part of the change from the base case to `moves`, in the order of `moves`. They add up to it.

    `net_assets` is the slopes, a Response, or any function of a vector of drivers. `order` is "given", "reverse",
    "average" (over all orders: the Shapley value), or the drivers' names or positions from 1, in the order in which
    they move.

    >>> analyse_change([-14, -14], [1, 1], [[0, 11], [11, 0]], "average").tolist()
    [-8.5, -8.5]
    """
    drivers = as_risks(moves, "moves")
    if callable(net_assets) and not isinstance(net_assets, Response):
        if curvature is not None:
            raise InputError("curvature is used with slopes only; a function of the drivers already includes it.")
        return _by_revaluation(net_assets, drivers.values, _sequence(order, drivers))
    response = as_response(net_assets, curvature)
    require_one_order(net_assets, response, drivers.names, "moves")
    ranks = Risks(np.arange(len(response.slopes), dtype=float), response.names)
    drivers, found = paired(drivers, ranks, "moves", "slopes")
    places, sequence = found.astype(int), _sequence(order, drivers)
    slopes, matrix = response.slopes[places], response.curvature[np.ix_(places, places)]
    # An interaction goes to whichever of its two drivers moves later; on average, half to each.
    if sequence is None:
        weights = np.full(matrix.shape, 0.5)
    else:
        turns = np.argsort(sequence)
        weights = (1 + np.sign(np.subtract.outer(turns, turns))) / 2
    parts: Floats = drivers.values * (slopes + (weights * matrix) @ drivers.values) + 0.0  # no -0.0
    return parts


def _sequence(order: Any, drivers: Risks) -> list[int] | None:
    """The drivers' positions in the order in which they move; None for the average."""
    everyone = list(range(drivers.count))
    if isinstance(order, str):
        return {"given": everyone, "reverse": everyone[::-1], "average": None}[choice(order, ORDERS, "order")]
    entries = list(order) if np.iterable(order) else [order]
    if all(isinstance(entry, str) for entry in entries):
        if drivers.names is None:
            raise InputError("order holds names, but neither moves nor slopes has any; label them, or give positions.")
        sequence: list[Any] = positions(entries, drivers.names, "order", "moves")
    else:
        sequence = [number(entry, "order") - 1 for entry in entries]
    if sorted(sequence) != everyone:
        raise InputError(f"order must list each of the {drivers.count} drivers once, by name or by position from 1.")
    return list(map(int, sequence))


def _by_revaluation(net_assets: Callable[[Floats], float], moves: Floats, sequence: list[int] | None) -> Floats:
    count = len(moves)

    def values(moved: np.ndarray) -> Floats:
        return np.array([number(net_assets(moves * row), "The value of net_assets") for row in moved])

    if sequence is not None:
        turns = np.argsort(sequence)
        return np.diff(values(turns < np.arange(count + 1)[:, None]))[turns]
    within_limit(count, MAX_AVERAGED_DRIVERS, "To average a function over all orders, moves", "drivers")
    subsets = np.arange(2**count)
    moved = (subsets[:, None] >> np.arange(count)) & 1
    worth, sizes = values(moved), moved.sum(axis=1)
    chances = np.array([1 / (count * math.comb(count - 1, size)) for size in range(count)])
    parts = np.empty(count)
    for driver in range(count):
        before = subsets[moved[:, driver] == 0]
        parts[driver] = chances[sizes[before]] @ (worth[before + 2**driver] - worth[before])
    return parts
