"""Copulas by name: the checks on their parameters, and Kendall's tau back to a parameter."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..checks import Floats, finite, number, within_limit
from ..errors import DomainError, InputError
from ..inputs.correlation import MAX_RISKS, Correlation, as_correlation
from ..inputs.names import choice, name_key
from ..inputs.risks import Risks
from .archimedean import Archimedean
from .base import Copula, Reflected
from .elliptical import Comonotonic, Countermonotonic, Elliptical, Independence
from .generators import GENERATORS
from .tree import Group, Nested, RiskTree

_FIXED = {"independence": Independence, "comonotonic": Comonotonic, "countermonotonic": Countermonotonic}
ELLIPTICAL = ("gaussian", "t")
FAMILIES = (*_FIXED, *ELLIPTICAL, *GENERATORS, "survival_clayton", "survival_gumbel", "survival_frank")
_SYNONYMS = {"gumbelhougaard": "gumbel", "frechetupper": "comonotonic", "frechetlower": "countermonotonic"}

MAX_THETA = 10_000
MIN_DF, MAX_DF = 1, 1_000_000
# Closer to independence than this, no sample could tell the difference.
_INDEPENDENT_WITHIN = 1e-12


def copula_family(word: Any, name: str = "copula") -> str:
    """The family that `word` spells. Those that are symmetric are their own survival forms."""
    if isinstance(word, str):
        key = name_key(word)
        base = _SYNONYMS.get(key.removeprefix("survival"), key.removeprefix("survival"))
        with suppress(InputError):  # the message below quotes the word as it was typed
            base = choice(base, FAMILIES, name)
            return f"survival_{base}" if key.startswith("survival") and base in GENERATORS else base
    return choice(word, FAMILIES, name)


def make_copula(
    family: str, parameter: Any = None, risks: int | Sequence[str] | None = None, df: float | None = None
) -> Copula:
    """A copula of one of `FAMILIES`.

    `parameter` is theta, a correlation in any of its forms, or a RiskTree. `risks` is their number, or their names,
    which are matched to those of a matrix or a tree. By default it is the size of the matrix or tree, or else 2.

    >>> float(make_copula("clayton", 2, risks=3).kendall_tau()[0, 1])
    0.5
    """
    family = copula_family(family)
    names = None if risks is None or isinstance(risks, (int, np.integer)) else tuple(risks)
    count = len(names) if names is not None else None if risks is None else int(risks)  # type: ignore[arg-type]
    if count is not None and within_limit(count, MAX_RISKS, "The copula", "risks") < 1:
        raise DomainError(f"The copula has {count} risks; it needs at least one.")
    copula = _build(family, parameter, count, names, _degrees_of_freedom(family, df))
    if names is None and isinstance(parameter, RiskTree):
        names = parameter.names
    elif names is None and family in ELLIPTICAL:
        names = as_correlation(parameter).names
    copula.names = names
    return copula


def _build(family: str, parameter: Any, count: int | None, names: tuple[str, ...] | None, df: float) -> Copula:
    if family in _FIXED:
        if parameter is not None:
            raise InputError(f'The "{family}" copula has no parameter; leave parameter blank.')
        return _FIXED[family](count or 2)
    if parameter is None:
        wanted = "a correlation or a matrix of them" if family in ELLIPTICAL else "theta"
        raise InputError(f'parameter is missing; the "{family}" copula needs {wanted}.')
    if family in ELLIPTICAL:
        return Elliptical(_matrix(parameter, count, names), df)

    base = family.removeprefix("survival_")
    if isinstance(parameter, RiskTree):
        copula = _nested(base, _in_order(parameter, count, names))
    else:
        copula = _archimedean(base, parameter, count or 2)
    is_symmetric = isinstance(copula, Independence) or (base == "frank" and copula.dimension == 2)
    return copula if base == family or is_symmetric else Reflected(copula, np.ones(copula.dimension, dtype=bool))


def _degrees_of_freedom(family: str, df: float | None) -> float:
    if family != "t":
        if df is not None:
            raise InputError(f'df is given, but only the "t" copula has it; leave it blank for "{family}".')
        return math.inf
    if df is None:
        raise InputError('df is missing; the "t" copula needs its degrees of freedom, such as 4.')
    if not MIN_DF <= number(df, "df") <= MAX_DF:
        raise DomainError(f"df is {df:g}; it must be from {MIN_DF} to {MAX_DF:,}.")
    return float(df)


def _matrix(parameter: Any, count: int | None, names: tuple[str, ...] | None) -> Floats:
    if isinstance(parameter, RiskTree):
        parameter = Correlation(parameter.matrix(), parameter.names)
    correlation = as_correlation(parameter, "parameter", bounded=False)
    if np.abs(correlation.values).max() > 1 + 1e-9:
        worst = correlation.values.flat[np.abs(correlation.values).argmax()]
        raise DomainError(f"parameter holds {worst:g}; a correlation must be from -1 to 1.")
    count = count or (2 if correlation.is_common else len(correlation.values))
    if correlation.is_common and correlation.values * (count - 1) < -1 - 1e-9:
        raise DomainError(
            f"parameter is {correlation.values:g}; a correlation common to {count} risks must be from "
            f"{-1 / (count - 1):.4g} to 1."
        )
    return correlation.matrix_for(Risks(np.zeros(count), names), "The model", "parameter")


def theta_range(family: str, dimension: int) -> tuple[float, float]:
    """The parameters that make a copula of an Archimedean family."""
    base = family.removeprefix("survival_")
    return -MAX_THETA if base == "frank" and dimension == 2 else GENERATORS[base].independent_at, MAX_THETA


def _checked_theta(family: str, theta: float, dimension: int, name: str = "parameter") -> float:
    lowest, highest = theta_range(family, dimension)
    if not lowest <= theta <= highest:
        remedy = (
            ' For risks that move against each other use "gaussian" or "t"; for two of them, "frank" with a '
            "negative theta, or rotate the copula by taking 1 - U for one."
        )
        raise DomainError(
            f'{name} is {theta:g}; theta of the "{family}" copula of {dimension} risks must be from {lowest:,g} '
            f"to {highest:,}.{remedy if theta < lowest else ''}"
        )
    return theta


def _archimedean(family: str, parameter: Any, dimension: int) -> Copula:
    values = parameter.values if isinstance(parameter, Correlation) else parameter
    if isinstance(values, str) or np.size(values) != 1:
        raise InputError(f'parameter of the "{family}" copula must be one number, theta, or a tree of risks.')
    theta = _checked_theta(family, number(values, "parameter"), dimension)
    generator = GENERATORS[family](abs(theta))
    if generator.theta - generator.independent_at < _INDEPENDENT_WITHIN:
        return Independence(dimension)
    copula = Archimedean(generator, dimension)
    return copula if theta > 0 else Reflected(copula, np.array([False, True]))


def _nested(family: str, tree: RiskTree) -> Copula:
    if family == "frank":
        raise InputError('A tree of risks takes "clayton", "gumbel", their survival forms, "gaussian" or "t".')
    for group in tree.top.all_groups():
        _checked_theta(family, group.parameter, len(tree.names), f'The parameter of "{group.name}"')
    return Nested(GENERATORS[family], tree)


def _in_order(tree: RiskTree, count: int | None, names: tuple[str, ...] | None) -> RiskTree:
    if count not in (None, len(tree.names)):
        raise InputError(f"The model has {count} risks but the tree in parameter has {len(tree.names)}.")
    if names is None:
        return tree
    places = np.argsort(Correlation(tree.matrix(), tree.names).positions(names, "The model", "parameter"))

    def moved(group: Group) -> Group:
        risks = tuple(int(places[risk]) for risk in group.risks)
        return replace(group, risks=risks, groups=tuple(map(moved, group.groups)))

    return RiskTree(moved(tree.top), names)


def parameter_from_tau(family: str, tau: Any) -> Floats:
    """The theta or the correlation that gives each Kendall's tau.

    >>> float(parameter_from_tau("gumbel", 0.5))
    2.0
    """
    family, taus = copula_family(family).removeprefix("survival_"), finite(tau, "tau")
    if family in _FIXED:
        raise InputError(f'The "{family}" copula has no parameter; choose another family.')
    highest = 1.0 if family in ELLIPTICAL else GENERATORS[family](MAX_THETA).tau()
    lowest = 0.0 if family in ("clayton", "gumbel") else -highest
    outside = (taus < lowest) | (taus > highest)
    if outside.any():
        raise DomainError(
            f'tau is {taus[outside].flat[0]:g}; for the "{family}" copula it must be from {lowest:g} to {highest:g}.'
        )
    if family in ELLIPTICAL:
        return np.sin(np.pi / 2 * taus)
    thetas = np.vectorize(GENERATORS[family].theta_from_tau, otypes=[float])(np.abs(taus))
    return np.asarray(np.where(taus < 0, -thetas, thetas))
