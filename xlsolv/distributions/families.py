"""Margins by name."""

import math
from collections.abc import Callable
from typing import Any

from ..checks import number, positive
from ..errors import InputError
from ..inputs.names import choice, listed, name_key
from .margin import Empirical, Margin, WithZeros
from .parametric import (
    Burr,
    Gamma,
    InverseGaussian,
    LogNormal,
    Normal,
    NormalInverseGaussian,
    Parametric,
    Pareto,
    ShiftedLogNormal,
    StudentT,
)

PARAMETRIC: dict[str, type[Parametric]] = {
    "normal": Normal,
    "t": StudentT,
    "lognormal": LogNormal,
    "shifted_lognormal": ShiftedLogNormal,
    "gamma": Gamma,
    "inverse_gaussian": InverseGaussian,
    "burr": Burr,
    "pareto": Pareto,
    "nig": NormalInverseGaussian,
}
MARGIN_FAMILIES = (*PARAMETRIC, "empirical")
_SYNONYMS = {"lomax": "pareto", "normalinversegaussian": "nig"}


def _lognormal_of_moments(mean: float, sd: float) -> Margin:
    variance = math.log1p((sd / mean) * (sd / mean))
    return LogNormal(math.log(mean) - variance / 2, math.sqrt(variance))


# The families that a mean and a standard deviation determine.
OF_MOMENTS: dict[str, Callable[[float, float], Margin]] = {
    "normal": Normal,
    "lognormal": _lognormal_of_moments,
    "gamma": lambda mean, sd: Gamma((mean / sd) * (mean / sd), sd * (sd / mean)),
    "inverse_gaussian": lambda mean, sd: InverseGaussian(mean, mean * (mean / sd) * (mean / sd)),
}


def margin_family(word: Any, name: str = "family", also: tuple[str, ...] = ()) -> str:
    """The one of `MARGIN_FAMILIES`, or of `also`, that `word` spells."""
    known = _SYNONYMS.get(name_key(word), word) if isinstance(word, str) else word
    return choice(known, (*MARGIN_FAMILIES, *also), name)


def parameter_names(family: str) -> tuple[str, ...]:
    """What a family takes besides `p_zero`."""
    return ("values",) if family == "empirical" else PARAMETRIC[family].names()


def make_margin(family: str, *, p_zero: float = 0.0, **parameters: Any) -> Margin:
    """A margin of one of `MARGIN_FAMILIES`. With `p_zero`, the parameters are those of a loss that is not zero.

    The normal, log-normal, gamma and inverse Gaussian also take `mean` and `sd` in place of their own parameters.

    >>> make_margin("gamma", mean=10, sd=5).parameters
    {'shape': 4.0, 'scale': 2.5}
    """
    family = margin_family(family)
    if family == "shifted_lognormal":
        parameters.setdefault("mean", 0.0)
    body: Margin
    if set(parameters) == set(parameter_names(family)):
        body = Empirical(**parameters) if family == "empirical" else PARAMETRIC[family](**parameters)
    elif set(parameters) == {"mean", "sd"} and family in OF_MOMENTS:
        mean, sd = number(parameters["mean"], "mean"), number(parameters["sd"], "sd")
        positive(sd, "sd")
        if family != "normal":
            positive(mean, "mean")
        body = OF_MOMENTS[family](mean, sd)
    else:
        other = ', or else "mean" and "sd"' if family in OF_MOMENTS else ""
        raise InputError(
            f'A "{family}" margin takes {listed(parameter_names(family), "and")}{other}; '
            f"it was given {listed(parameters, 'and') or 'none'}."
        )
    return WithZeros(body, p_zero) if number(p_zero, "p_zero") else body
