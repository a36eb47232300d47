"""The observations of one risk."""

from typing import Any

import numpy as np

from ..checks import Floats, finite
from ..errors import InputError
from ..inputs.observations import as_observations


def one_risk(data: Any, name: str) -> Floats:
    """A row or a column of observations. A total among them is left out if it is labelled, and else warned of."""
    if not hasattr(data, "axes") and not hasattr(data, "names"):
        data = finite(data, name).squeeze()
    if np.size(getattr(data, "values", data)):
        values = as_observations(data, name, keep_totals=True).values
        if values.shape[1] == 1:
            return values[:, 0]
    raise InputError(f"{name} must be one row or one column of numbers.")
