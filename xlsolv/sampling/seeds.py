"""Random generators. A released result depends on which one it uses, so neither may change."""

from typing import Any

import numpy as np

from ..errors import InputError

DEFAULT_SEED = 1


def random_stream(seed: int, *key: int) -> np.random.Generator:
    """The generator for one part of a job. Parts with different keys are independent."""
    if not isinstance(seed, (int, np.integer)) or seed < 0:
        raise InputError(f"seed is {seed}; give a whole number, zero or more.")
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def scenario_stream(seed: Any) -> np.random.Generator:
    """The generator of the savings model's scenarios, from a seed or a list of them."""
    return np.random.default_rng(seed)
