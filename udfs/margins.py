"""The distributions of single risks."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlsolv.checks import DEFAULT_LEVEL, Floats, within_limit
from xlsolv.copulas import Margin
from xlsolv.copulas.observations import fit_margins, named_columns
from xlsolv.distributions.families import PARAMETRIC
from xlsolv.distributions.fit import aic_by_family
from xlsolv.errors import InputError, warn
from xlsolv.frames import frame
from xlsolv.inputs.cells import MAX_ARGUMENT_CELLS, Grid
from xlsolv.inputs.risks import Risks
from xlsolv.sheet import Arg, Example, labels, read, sheet_function
from xlsolv.sheet.models.copulas import Margins, margins_of, read_words
from xlsolv.sheet.models.margins import margins_table
from xlsolv.sheet.results import MAX_RESULT_ROWS

from . import topics
from .arguments import LEVEL
from .copula_arguments import DATA, MARGINS

_SHAPES = "For one risk, any range. For several, a column for each, or one column for all."
LOSSES = Arg("x", read.numbers, f"Losses. {_SHAPES}")
_PARETO = [["name", "family", "alpha", "scale"], ["fire", "pareto", 3, 10]]


@sheet_function(
    DATA,
    Arg(
        "family",
        read_words,
        '"lognormal" (default), "normal", "t", "shifted lognormal", "gamma", "inverse gaussian", "burr", "pareto", '
        '"nig" or "empirical"; or a row of them, one for each column.',
    ),
    topic=topics.MARGINS,
    labels=labels.table,
    example=Example(
        [[["fire"], *[[0], [1], [3]] * 5], "normal"],
        [["name", "family", "p_zero", "mu", "sigma"], ["fire", "normal", 1 / 3, 2, 1]],
    ),
    costly=True,
)
def MARGIN_FIT(data: Risks, family: Sequence[str] = ("lognormal",)) -> Grid:
    """Fits a distribution to each column of losses by maximum likelihood, with a mass at zero where there are zeros.

    The result has one row per risk: name, family, p_zero, the parameters, their standard errors (se_mu and so on),
    log_likelihood and aic. Pass it unchanged to any function that takes margins. An empirical risk has one row per
    observation. A degenerate fit is #NUM!. A fit at the edge of its family has no standard errors, and says so in a
    last column, note. It can take over ten seconds: the time grows with the number of cells in data.
    """
    return margins_table(fit_margins(data, family))


@sheet_function(
    DATA,
    topic=topics.MARGINS,
    labels=labels.table,
    example=Example(
        [[["fire"], *[[-1], [1]] * 5]],
        [["name", "best", "normal", "t", "lognormal"], ["fire", "normal", 14 + 10 * math.log(2 * math.pi), "", ""]],
    ),
    costly=True,
)
def MARGIN_RANK(data: Risks) -> Grid:
    """Fits every parametric family to each column of losses, and names the best by AIC.

    The result has one row per risk: name, best, then the AIC of each family. It is blank where the family cannot be
    fitted, or where its fit is degenerate or at the edge of the family. It can take over ten seconds: the time grows
    with the number of cells in data.
    """
    rows: Grid = [["name", "best", *PARAMETRIC]]
    names, values = named_columns(data)
    for name, column in zip(names, values.T, strict=True):
        aics = aic_by_family(column, f'data, column "{name}",')
        fitted = {family: aic for family, aic in aics.items() if aic is not None}
        rows.append([name, min(fitted, key=fitted.__getitem__, default=None), *aics.values()])
    return rows


def _per_margin(argument: str) -> labels.Labels:
    def label(call: labels.Call) -> Any:
        names, given = list(margins_of(call.read["margins"])), call.given[argument]
        if len(names) == 1:
            return labels.per_cell(argument)(call)
        if hasattr(given, "axes") and len(given) == len(call.result):
            return frame(call.result, given.index, names)
        is_shared = call.read[argument].shape[1] == 1
        return frame(call.result, labels.by_values(call, argument) if is_shared else None, names)

    return label


def _for_each(values: Floats, name: str, margins: Margins, function: Callable[[Margin, Floats], Floats]) -> Floats:
    within_limit(len(values), MAX_RESULT_ROWS, name, "rows")
    each = list(margins_of(margins).values())
    if len(each) == 1:
        return function(each[0], values)
    if values.shape[1] not in (1, len(each)):
        raise InputError(f"{name} has {values.shape[1]} columns but margins has {len(each)} risks. {_SHAPES}")
    within_limit(len(values) * len(each), MAX_ARGUMENT_CELLS, "The result", "cells")
    return np.column_stack([function(margin, values[:, j % values.shape[1]]) for j, margin in enumerate(each)])


@sheet_function(LOSSES, MARGINS, topic=topics.MARGINS, labels=_per_margin("x"), example=Example([10, _PARETO], 0.875))
def MARGIN_DIST(x: Floats, margins: Margins) -> Floats:
    """The probability of a loss of x or less under each margin."""
    return _for_each(x, "x", margins, lambda margin, values: margin.cdf(values))


@sheet_function(LOSSES, MARGINS, topic=topics.MARGINS, labels=_per_margin("x"), example=Example([10, _PARETO], 0.01875))
def MARGIN_DENSITY(x: Floats, margins: Margins) -> Floats:
    """The density of each margin at x; or the probability of exactly x, at a mass at zero or an empirical value."""
    return _for_each(x, "x", margins, lambda margin, values: margin.density(values))


@sheet_function(
    Arg("p", read.numbers, f"Probabilities, strictly between 0 and 1. {_SHAPES}"),
    MARGINS,
    topic=topics.MARGINS,
    labels=_per_margin("p"),
    example=Example([0.875, _PARETO], 10),
)
def MARGIN_INV(p: Floats, margins: Margins) -> Floats:
    """The quantile of each margin at p.

    With COPULA_SAMPLE as p, it gives simulated losses. It can take over ten seconds: the time grows with the number
    of cells in p.
    """
    return _for_each(p, "p", margins, lambda margin, values: margin.quantile(values))


@sheet_function(
    MARGINS,
    LEVEL,
    topic=topics.MARGINS,
    labels=labels.table,
    example=Example([_PARETO, 0.875], [["name", "mean", "sd", "VaR", "TVaR"], ["fire", 5, math.sqrt(75), 10, 20]]),
)
def MARGIN_SUMMARY(margins: Margins, level: float = DEFAULT_LEVEL) -> Grid:
    """The exact mean, standard deviation, VaR and TVaR of each margin.

    A figure that does not exist, because the tail is too heavy, is #NUM!.
    """
    rows: Grid = [["name", "mean", "sd", "VaR", "TVaR"]]
    for name, margin in margins_of(margins).items():
        mean, sd = margin.moments()
        if math.isinf(sd):
            warn(f'The margin of "{name}" has no {"mean" if math.isinf(mean) else "variance"}: its tail is too heavy.')
        rows.append([name, mean, sd, float(margin.quantile(level)), margin.tail_value_at_risk(level)])
    return rows
