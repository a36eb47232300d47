"""Interactions between risks: the response to the drivers, the analysis of change, the least solvent likely event."""

from xlsolv.aggregation import Correlation, Response, analyse_change, fit_response, least_solvent_event
from xlsolv.aggregation.response import Curvature
from xlsolv.checks import Floats
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.risks import Risks
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.responses import (
    driver_names,
    read_curvature,
    read_order,
    read_slopes,
    read_stresses,
    response_table,
)

from . import topics
from .arguments import CORR

SLOPES = Arg(
    "slopes",
    read_slopes,
    "The signed change in net assets per unit of each driver, where -1 and +1 are its 0.5% and 99.5% points: a row "
    "or a column, with or without names. Or the whole table from SCR_STRESS_FIT.",
)
CURVATURE = Arg(
    "curvature",
    read_curvature,
    "Second derivatives of net assets in the drivers: a square matrix or one triangle. A term -4x² is -8 on the "
    "diagonal, and 11xy is 11 on both sides of it. Default: none.",
)
DRIVER_SKEWS = Arg(
    "skews",
    read.skews,
    "The skewness of each driver, not of its loss. It then keeps its mean and standard deviation, so its 0.5% and "
    "99.5% points are no longer -1 and +1. Default: none.",
)

_QIS3 = [[[-18, 6, 2, -14, 13]], "QIS3_MARKET"]


@sheet_function(
    Arg(
        "stresses",
        read_stresses,
        'A header, then one stress per row: a column of shocks for each driver, and one headed "change", "loss", or '
        '"net assets" (with a base row of zeros). A column "name" is ignored.',
    ),
    topic=topics.INTERACTIONS,
    labels=labels.table,
    example=Example(
        [[["rates", "spread", "change"], [1, 0, -18], [-1, 0, 10], [0, 1, -14], [1, 1, -21]]],
        [["risk", "slope", "rates", "spread"], ["rates", -14, -8, 11], ["spread", -14, 11, 0]],
    ),
)
def SCR_STRESS_FIT(stresses: tuple[Risks, Floats]) -> Grid:
    """Slopes and curvature of net assets, from the results of single and combined stresses.

    The result has one driver per row: its slope, then its row of the curvature. The SCR_LSLE functions and SCR_AOC take
    the whole table as slopes. A driver needs two different shocks for curvature of its own, and two drivers need a
    combined stress for their interaction. Untested effects are zero, and extra stresses are fitted by least squares.
    """
    return response_table(fit_response(*stresses))


@sheet_function(
    SLOPES,
    Arg("moves", read.vector, "How far each driver moved: a row or a column, with or without names."),
    CURVATURE,
    Arg(
        "order",
        read_order,
        '"given" (default: the order of moves), "reverse", "average" (over all orders); or a range of the drivers\' '
        "names or positions, in the order in which they move.",
    ),
    topic=topics.INTERACTIONS,
    labels=labels.per_risk("moves", "slopes", "curvature"),
    example=Example([[[-14, -14]], [[1, 1]], [[-8, 11], [11, 0]]], [[-18, -3]]),
)
def SCR_AOC(
    slopes: Vector | Response, moves: Vector, curvature: Curvature | None = None, order: object = "given"
) -> Floats:
    """The analysis of change: each driver's part of a change in net assets.

    The parts add up to the whole change, and come in the order and direction of moves. An interaction is allocated to
    the driver that moves later, so the order matters; the average over all orders gives half to each.
    """
    return moves.shaped(analyse_change(slopes, moves, curvature, order))


@sheet_function(
    SLOPES,
    CORR,
    CURVATURE,
    DRIVER_SKEWS,
    topic=topics.INTERACTIONS,
    labels=labels.per_risk("slopes", "curvature", "corr"),
    example=Example(_QIS3, [[0.69, -0.29, 0.11, 0.53, -0.28]]),
    costly=True,
)
def SCR_LSLE(
    slopes: Vector | Response, corr: Correlation, curvature: Curvature | None = None, skews: Vector | None = None
) -> Floats:
    """The least solvent likely event: the drivers at which net assets are lowest, among the likely ones.

    Net assets change by slopes·x + x'·curvature·x / 2. The event comes in the order and direction of the slopes.
    Without skews it is the exact global minimum, which may lie inside the locus; with them it is the best of many
    local searches.
    """
    drivers = least_solvent_event(slopes, corr, curvature, skews).drivers
    return slopes.shaped(drivers) if isinstance(slopes, Vector) else drivers[:, None]


@sheet_function(
    SLOPES, CORR, CURVATURE, DRIVER_SKEWS, topic=topics.INTERACTIONS, example=Example(_QIS3, 25), costly=True
)
def SCR_LSLE_CAPITAL(
    slopes: Vector | Response, corr: Correlation, curvature: Curvature | None = None, skews: Vector | None = None
) -> float:
    """The loss of net assets at the least solvent likely event.

    Without curvature or skews it is SCR_AGG in mode "signed". With them it approximates the 99.5% loss, and can be too
    low: compare it with SCR_LSLE_SIM.
    """
    return least_solvent_event(slopes, corr, curvature, skews).capital


@sheet_function(
    SLOPES,
    CORR,
    CURVATURE,
    DRIVER_SKEWS,
    topic=topics.INTERACTIONS,
    labels=labels.named_rows,
    example=Example([[["rates", -14]], 0, -8], [["intercept", 4], ["rates", -22]]),
    costly=True,
)
def SCR_LSLE_TANGENT(
    slopes: Vector | Response, corr: Correlation, curvature: Curvature | None = None, skews: Vector | None = None
) -> Grid:
    """The linear expansion of net assets about the least solvent likely event.

    The result has labelled rows: the intercept, as a change from the base case, then each driver's slope at the event.
    """
    event = least_solvent_event(slopes, corr, curvature, skews)
    names = driver_names(event.names, len(event.slopes))
    return [["intercept", event.intercept], *map(list, zip(names, event.slopes, strict=True))]
