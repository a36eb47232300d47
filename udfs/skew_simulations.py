"""Simulations that show the error of the closed forms, and that take over where there is none."""

from dataclasses import astuple
from functools import partial
from typing import Any

from xlsolv.aggregation import Correlation, Response, simulate_event
from xlsolv.aggregation.response import Curvature
from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.errors import InputError
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.names import choice
from xlsolv.sampling.chunks import DEFAULT_PATHS, MIN_PATHS
from xlsolv.sampling.plain import MAX_KEPT_VALUES
from xlsolv.sampling.seeds import DEFAULT_SEED
from xlsolv.sheet import Arg, Example, Table, Vector, labels, read, sheet_function
from xlsolv.sheet.models.copulas import Family, Parameter, copula_of
from xlsolv.sheet.models.trees import tree_from
from xlsolv.skewness.simulated import SimulatedSum, aggregate_under_copula, clayton_company, simulate_sum, simulate_tree
from xlsolv.skewness.simulated.clayton import TAILS, THETAS
from xlsolv.skewness.simulated.vehicles import VEHICLES

from . import topics
from .arguments import CORR, LEVEL, SEED
from .copula_arguments import COPULA, DF, PARAMETER
from .interactions import CURVATURE, DRIVER_SKEWS, SLOPES
from .skewness import SDS, SKEWS
from .trees import NODES, PAIRS

PATHS = Arg("paths", read.integer(MIN_PATHS, MAX_KEPT_VALUES), f"The number of draws. Default {DEFAULT_PATHS:,}.")

_HEADER = ["figure", "estimate", "standard_error"]


def _read_vehicle(value: Any, name: str, words: tuple[str, ...]) -> str:
    if one_cell.is_number(cell := read.cell(value, name)):
        raise InputError(
            f"{name} is {cell:g}. If that is df, it comes after {name}: "
            f"SKEW_AGG(sds, skews, copula, parameter, , {cell:g})."
        )
    return choice(read.text(value, name), words, name)


def _sum_table(result: SimulatedSum) -> Grid:
    return [
        _HEADER,
        ["sd", *astuple(result.sd)],
        ["skew", *astuple(result.skew)],
        ["capital", *astuple(result.capital)],
        ["simulated capital", *astuple(result.simulated)],
    ]


@sheet_function(
    SDS,
    SKEWS,
    CORR,
    LEVEL,
    PATHS,
    SEED,
    topic=topics.SKEWNESS,
    labels=labels.figures("capital", "standard_error"),
    example=Example([[[3, 4]], [[0, 0]], 0, None, 50_000], [[12.879, None]], tolerance=0.03),
    costly=True,
)
def LOGN_SIM(
    sds: Vector,
    skews: Vector,
    corr: Correlation,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> list[float]:
    """The simulated capital of a sum of log-normal risks and its standard error, side by side.

    This is the figure that LOGN_AGG and CF_AGG approximate.
    It can take over ten seconds: the time grows with paths times the number of risks.
    """
    return list(astuple(simulate_sum(sds, skews, corr, level, paths, seed)))


@sheet_function(
    NODES,
    PAIRS,
    LEVEL,
    PATHS,
    SEED,
    topic=topics.SKEWNESS,
    labels=labels.table,
    example=Example(
        [
            [["name", "parent", "capital"], ["SCR", None, None], ["market", "SCR", 3], ["life", "SCR", 5]],
            [["market", "life", 0.5]],
            None,
            50_000,
        ],
        [["name", "capital"], ["SCR", 7], ["market", 3]],
        tolerance=0.03,
    ),
    costly=True,
)
def SCR_TREE_SIM(
    nodes: Table,
    pairs: Table | None = None,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> Grid:
    """The capital of every node of a hierarchy by simulating its leaves, and the error of each method of SCR_TREE.

    The result has a header and one row per node: name, capital, its standard error, each method's relative error, and
    the correlation gap. The gap is zero unless log-normal leaves cannot have all the tree's correlations; it then shows
    how far those among the node's children had to move. It can take over ten seconds: the time grows with paths times
    the number of risks.
    """
    result = simulate_tree(tree_from(nodes, pairs), level, paths, seed)
    methods = result.method_errors
    columns = result.names, result.capital, result.standard_error, *methods.values(), result.correlation_gap
    header = ["name", "capital", "standard_error", *(f"{method} over simulated" for method in methods)]
    return [[*header, "correlation gap"], *map(list, zip(*columns, strict=True))]


@sheet_function(
    SDS,
    SKEWS,
    COPULA,
    PARAMETER,
    Arg(
        "vehicle",
        partial(_read_vehicle, words=tuple(VEHICLES)),
        '"lognormal" (default), "gamma", "inverse_gaussian" or "burr".',
    ),
    DF,
    LEVEL,
    PATHS,
    SEED,
    # Two independent exponential risks add up to a gamma of shape 2, whose 99.5% point is 7.430.
    topic=topics.SKEWNESS,
    labels=labels.table,
    example=Example(
        [[[1, 1]], [[2, 2]], "gaussian", 0, "gamma", None, None, 50_000],
        [_HEADER, ["sd", 2**0.5], ["skew", 2**0.5], ["capital", 5.430], ["simulated capital", 5.430]],
        tolerance=0.05,
    ),
    costly=True,
)
def SKEW_AGG(
    sds: Vector,
    skews: Vector,
    copula: Family,
    parameter: Parameter = None,
    vehicle: str = "lognormal",
    df: float | None = None,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> Grid:
    """One step of aggregation under any copula, with the sum's skewness simulated.

    The result has a header and four rows with standard errors: the sum's sd and skew, which can enter the next step;
    the capital of a distribution (the vehicle) with those moments; and the percentile of the simulated sums. For
    "gaussian" and "t", parameter is the copula's correlation, which is a little above that of skewed losses. It can
    take over ten seconds: the time grows with paths times the number of risks.
    """
    dependence = copula_of(copula, parameter, df, sds.names or skews.names or sds.count)
    return _sum_table(aggregate_under_copula(sds, skews, dependence, vehicle, level, paths, seed))


@sheet_function(
    Arg("sds", read.vector, "Standard deviations of premium, cat, lapse, credit, equity, bonds and property."),
    SKEWS,
    Arg(
        "thetas",
        read.vector,
        f"Theta nl, cr, ma, 1, 5, 6 and 7, in that order or so labelled. Default: {', '.join(map(str, THETAS))}.",
    ),
    LEVEL,
    PATHS,
    SEED,
    Arg("tail", read.option(*TAILS), 'The tail with dependence: "upper" (default), or "lower" as the paper prints.'),
    topic=topics.SKEWNESS,
    labels=labels.table,
    example=Example(
        [[[1, 1, 0.05, 0.05, 0.5, 0.5, 0.25]], [[0.15, 5, 0.15, 1.1, 0.15, 0.15, 0.15]], None, None, 50_000],
        [_HEADER, ["sd", 2.1388]],
        tolerance=0.02,
    ),
    costly=True,
)
def LOGN_CLAYTON(
    sds: Vector,
    skews: Vector,
    thetas: Vector | None = None,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
    tail: str = "upper",
) -> Grid:
    """The BSCR of Bølviken and Guillen's company under the hierarchical Clayton copula of their Appendix B.

    The result is the table of SKEW_AGG, then the seven correlations that the model gives in place of those in their
    Table 1. Operational risk is not included.
    """
    parameters = thetas or THETAS
    result, correlations = clayton_company(sds, skews, parameters, level, paths, seed, tail)
    return [*_sum_table(result), *([" with ".join(pair), value] for pair, value in correlations.items())]


@sheet_function(
    SLOPES,
    CORR,
    CURVATURE,
    DRIVER_SKEWS,
    PATHS,
    SEED,
    topic=topics.INTERACTIONS,
    labels=labels.table,
    example=Example(
        [[[-18, 6, 2, -14, 13]], "QIS3_MARKET", None, None, 50_000],
        [_HEADER, ["capital at the event", 25], ["simulated capital", 25]],
        tolerance=0.03,
    ),
    costly=True,
)
def SCR_LSLE_SIM(
    slopes: Vector | Response,
    corr: Correlation,
    curvature: Curvature | None = None,
    skews: Vector | None = None,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> Grid:
    """The simulated 99.5% loss of net assets, beside the loss at the least solvent likely event.

    The result has a header and three rows with standard errors: the capital at the event, the simulated capital, and
    the probability of a loss greater than that at the event, which is 0.5% where the event is exact. It can take over
    ten seconds: the time grows with paths times the number of risks.
    """
    result = simulate_event(slopes, corr, curvature, skews, paths=paths, seed=seed)
    return [
        _HEADER,
        ["capital at the event", result.capital, 0],
        ["simulated capital", *astuple(result.simulated)],
        ["chance of a greater loss", *astuple(result.chance_of_worse)],
    ]
