"""Copulas: fitting, sampling, and their functions and coefficients."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlsolv.checks import Floats, within_limit
from xlsolv.copulas import Copula, fit_copula, make_copula, parameter_from_tau, rank_copulas
from xlsolv.copulas.fit import FITTED_FAMILIES
from xlsolv.errors import InputError
from xlsolv.frames import frame
from xlsolv.inputs.cells import MAX_ARGUMENT_CELLS, Grid
from xlsolv.inputs.correlation import MAX_RISKS, Correlation
from xlsolv.inputs.risks import Risks
from xlsolv.sampling.seeds import DEFAULT_SEED
from xlsolv.sheet import Arg, Example, labels, read, sheet_function
from xlsolv.sheet.models.copula_fits import HEADER, StoredFit, convergence, fit_table
from xlsolv.sheet.models.copulas import Family, Parameter, copula_of, read_words, settle
from xlsolv.sheet.results import MAX_RESULT_ROWS, with_headers

from . import topics
from .arguments import SEED
from .copula_arguments import COPULA, DATA, DF, PARAMETER, ROWS

FAMILY = Arg(
    "copula", read.text, '"gaussian", "t", "clayton", "gumbel" or "frank"; the last three also as "survival clayton".'
)
FITTED_MARGINS = Arg(
    "margins",
    read_words,
    '"lognormal" (default), "ranks", or another family of MARGIN_FIT; or a row of families, one for each column. A '
    "column with zeros gets a mass at zero.",
)
POINTS = Arg(
    "u", read.data, "Probabilities with one column per risk and one row per point, under an optional row of names."
)

# The logs have mean 0, variance 1 and correlation 0.6, so the log-likelihood is known in closed form.
_LOGS = [(1, 1)] * 4 + [(-1, -1)] * 4 + [(1, -1), (-1, 1)]
_EXAMPLE_DATA = [["fire", "motor"], *([math.exp(x), math.exp(y)] for x, y in _LOGS)]
_INDEPENDENT = -10 * (1 + math.log(2 * math.pi))
_DEPENDENT = _INDEPENDENT - 5 * math.log(1 - 0.6**2)


def _per_draw(call: labels.Call) -> Any:
    parameter, df, columns = map(call.read.get, ("parameter", "df", "columns"))
    return frame(call.result, None, copula_of(call.read["copula"], parameter, df, columns).names)


@sheet_function(
    DATA,
    replace(FAMILY, help=f'{FAMILY.help} Or "independence".'),
    FITTED_MARGINS,
    topic=topics.COPULAS,
    labels=labels.table,
    example=Example(
        [_EXAMPLE_DATA, "gaussian"],
        [
            list(HEADER),
            ["copula", "", "", "gaussian"],
            ["risks", "", "", 2],
            ["observations", "", "", 10],
            ["parameters", "", "", 1],
            ["log_likelihood", "", "", round(_DEPENDENT, 5)],
            ["aic", "", "", round(2 - 2 * _DEPENDENT, 5)],
            ["convergence", "", "", "converged"],
            ["correlation", "fire", "motor", 0.6],
        ],
        1e-4,
    ),
    costly=True,
)
def COPULA_FIT(data: Risks, copula: str, margins: Sequence[str] = ("lognormal",)) -> Grid:
    """Fits margins and then a copula to losses, by maximum likelihood with zeros treated as censored.

    A table of item, risk, other_risk, value and standard_error: the log-likelihood, AIC and convergence, then the
    copula's parameters, then each margin's. Pass the whole table as the margins of SIM_CAPITAL, or as the copula of any
    function. Convergence is "boundary" where a parameter is at an end of its range; a fit that fails is #NUM!.
    It can take over ten seconds: the time grows with the rows of data, and faster with its columns and its zeros.
    """
    return fit_table(fit_copula(data, copula, margins))


@sheet_function(
    DATA,
    FITTED_MARGINS,
    Arg("copulas", read_words, "A row or a column of the families to compare. By default all nine."),
    topic=topics.COPULAS,
    labels=labels.table,
    example=Example(
        [_EXAMPLE_DATA, "lognormal", [["independence", "gaussian"]]],
        [
            ["copula", "parameters", "log_likelihood", "aic", "aic_gap", "convergence"],
            ["gaussian", 1, round(_DEPENDENT, 5), None, 0],
            ["independence", 0, round(_INDEPENDENT, 5), None, round(2 * (_DEPENDENT - _INDEPENDENT) - 2, 5)],
        ],
        1e-5,
    ),
    costly=True,
)
def COPULA_RANK(data: Risks, margins: Sequence[str] = ("lognormal",), copulas: Sequence[str] = FITTED_FAMILIES) -> Grid:
    """Fits each family of copula to losses, and ranks them by AIC with the best first.

    aic_gap is the AIC minus the best AIC. "boundary" marks a fit at an end of its range; a t copula whose df reached 1
    comes after the others. A family that cannot be fitted comes last, marked "failed", and XLSOLV_WHY gives the reason.
    It can take over ten seconds: the time grows with the rows of data, and faster with its columns and its zeros.
    """
    fits, failures = rank_copulas(data, margins, copulas, with_errors=False)
    return [
        ["copula", "parameters", "log_likelihood", "aic", "aic_gap", "convergence"],
        *([f.family, f.parameter_count, f.log_likelihood, f.aic, f.aic - fits[0].aic, convergence(f)] for f in fits),
        *([family, None, None, None, None, "failed"] for family in failures),
    ]


@sheet_function(
    COPULA,
    PARAMETER,
    ROWS,
    Arg(
        "columns", read.integer(1, MAX_RISKS), "The number of risks. By default that of the matrix, tree or fit, or 2."
    ),
    DF,
    SEED,
    # (1 + E/V)^(-1/2), worked from the first gamma and exponential draws of numpy's SFC64 with seed 1.
    topic=topics.COPULAS,
    labels=_per_draw,
    example=Example(["clayton", 2, 2], [[0.448319, 0.844256], [0.177565, 0.074543]], 1e-6),
    costly=True,
)
def COPULA_SAMPLE(
    copula: Family,
    parameter: Parameter,
    rows: int,
    columns: int | None = None,
    df: float | None = None,
    seed: int = DEFAULT_SEED,
) -> Floats:
    """Random uniforms joined by a copula: one row per draw and one column per risk.

    With a fit, write COPULA_SAMPLE(fit, , 1000). The same seed and size give the same draws on one installation;
    another version of numpy may give other draws.
    """
    if copula == "t" and df is None and columns is not None and not isinstance(parameter, StoredFit):
        raise InputError(
            f"df is missing, and columns is {columns}. In COPULA_SAMPLE df comes after rows and columns: "
            'COPULA_SAMPLE("t", parameter, rows, columns, df).'
        )
    model = copula_of(copula, parameter, df, columns)
    within_limit(rows * model.dimension, MAX_ARGUMENT_CELLS, "The sample", "cells")
    return model.sample(rows, seed)


def _copula_at(u: Risks, copula: Family, parameter: Parameter, df: float | None) -> Copula:
    within_limit(len(u.values), MAX_RESULT_ROWS, "u", "rows")
    if u.count < 2:
        raise InputError("u has one column; give a column for each of two risks or more, and one row per point.")
    return copula_of(copula, parameter, df, u.names or u.count)


@sheet_function(
    POINTS,
    COPULA,
    PARAMETER,
    DF,
    topic=topics.COPULAS,
    labels=labels.per_row("u"),
    example=Example([[[0.5, 0.5]], "gaussian", 0.5], 1 / 3),
    costly=True,
)
def COPULA_DIST(u: Risks, copula: Family, parameter: Parameter = None, df: float | None = None) -> Floats:
    """A copula's distribution function: the probability that each risk's uniform is at most its value in u.

    For the Gaussian and t copulas of three risks or more it is an integral, accurate to four decimals or more.
    That can take over ten seconds: the time grows with the number of cells in u.
    """
    return _copula_at(u, copula, parameter, df).cdf(u.values)[:, None]


@sheet_function(
    POINTS,
    COPULA,
    PARAMETER,
    DF,
    topic=topics.COPULAS,
    labels=labels.per_row("u"),
    example=Example([[[0.5, 0.5]], "clayton", 1], 32 / 27),
)
def COPULA_DENSITY(u: Risks, copula: Family, parameter: Parameter = None, df: float | None = None) -> Floats:
    """A copula's density at each row of u.

    It can take over ten seconds: the time grows with the number of cells in u.
    """
    return _copula_at(u, copula, parameter, df).density(u.values)[:, None]


def _by_pair(values: Floats, parameter: object, names: Sequence[str] | None) -> float | Grid:
    is_common = (
        parameter is None
        or isinstance(parameter, float)
        or (isinstance(parameter, Correlation) and parameter.is_common)
    )
    return float(values[0, -1]) if is_common else with_headers(values, names)


@sheet_function(COPULA, PARAMETER, topic=topics.COPULAS, labels=labels.matrix, example=Example(["clayton", 2], 0.5))
def COPULA_TAU(copula: Family, parameter: Parameter = None) -> float | Grid:
    """Kendall's tau of a copula: one number, or a matrix where the pairs of risks have their own parameters."""
    family, own, _, names = settle(copula, parameter, None)
    # The t copula has the Gaussian's tau, whatever its df.
    return _by_pair(make_copula("gaussian" if family == "t" else family, own, names).kendall_tau(), own, names)


@sheet_function(
    FAMILY,
    Arg("tau", read.numbers, "Kendall's tau: one number, or a range of them."),
    topic=topics.COPULAS,
    labels=labels.per_cell("tau"),
    example=Example(["gumbel", 0.5], 2),
)
def COPULA_PARAMETER(copula: str, tau: Floats) -> Floats:
    """The theta, or for the Gaussian and t the correlation, that gives a copula this Kendall's tau.

    For "frank" it can take over ten seconds: the time grows with the number of cells in tau.
    """
    return parameter_from_tau(copula, tau)


@sheet_function(
    COPULA,
    PARAMETER,
    DF,
    Arg("side", read.option("upper", "lower"), '"upper" (default), where large losses come together, or "lower".'),
    topic=topics.COPULAS,
    labels=labels.matrix,
    example=Example(["gumbel", 2], 2 - math.sqrt(2)),
)
def COPULA_TAIL(
    copula: Family, parameter: Parameter = None, df: float | None = None, side: str = "upper"
) -> float | Grid:
    """Tail dependence: the limiting probability that one risk is extreme, given that another is.

    One number, or a matrix where the pairs of risks have their own parameters. The Clayton copula has tail dependence
    in small losses; for large losses, use "survival clayton".
    """
    family, own, df, names = settle(copula, parameter, df)
    lower, upper = make_copula(family, own, names, df).tail_dependence()
    return _by_pair(upper if side == "upper" else lower, own, names)
