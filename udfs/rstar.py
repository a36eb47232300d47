"""The adjusted correlation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlsolv.aggregation import Correlation
from xlsolv.checks import DEFAULT_LEVEL, Floats
from xlsolv.frames import frame
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.rows import Rows, beside
from xlsolv.nested import calibrate_rstar, rstar
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.results import with_headers

from . import topics
from .arguments import CAPITALS
from .nested_arguments import (
    BASE_OR_INTERCEPT,
    EQUITY,
    EXAMPLE_EQUITY,
    EXAMPLE_POINTS,
    EXAMPLE_SCENARIOS,
    POINTS,
    QUANTILE_LEVEL,
    SCENARIOS,
    TERMS,
)

_PRIOR = Arg("prior", read.corr, "The correlations to stay nearest to, in any form that corr takes. Default: none.")
_PSD = Arg("psd", read.boolean, "TRUE asks for a valid (positive semi-definite) correlation matrix. Default FALSE.")


def _summary_above_matrix(call: labels.Call) -> Any:
    """The summary has a column of its own, so that its figures do not stand under the name of the first risk."""
    summary, (header, *rows) = call.rows[:6], call.rows[6:]
    cells = [*summary, *([row[0], math.nan, *row[1:]] for row in rows)]
    width = len(header)
    values = [[*row[1:], math.nan][:width] for row in cells]
    return frame(values, [row[0] for row in cells], ["value", *header[1:]])


@sheet_function(
    CAPITALS,
    Arg("total", read.number, "The capital that they must aggregate to, such as an internal model's."),
    _PRIOR,
    _PSD,
    topic=topics.INTERNAL_MODELS,
    labels=labels.per_pair("capitals", "prior"),
    example=Example([[[555.7, 729.5]], 1219.6], 0.7973, tolerance=5e-5),
)
def RSTAR(capitals: Vector, total: float, prior: Correlation | None = None, psd: bool = False) -> float | Floats:
    """The adjusted correlation that makes the capitals aggregate to a total.

    It is one number for two risks, and otherwise a matrix in the order of the capitals. Unless psd is TRUE its entries
    can lie beyond ±1; SCR_AGG takes those in mode "adjusted".
    """
    matrix = rstar(capitals, total, prior, psd=psd)
    return float(matrix[0, 1]) if len(matrix) == 2 else matrix


@sheet_function(
    POINTS,
    EQUITY,
    SCENARIOS,
    replace(CAPITALS, help="The standard formula's stand-alone capitals. Default: the proxy at each factor's shock."),
    BASE_OR_INTERCEPT,
    TERMS,
    _PRIOR,
    _PSD,
    QUANTILE_LEVEL,
    # The proxy's capitals are 6, 8 and 14 in all, so R* is 1 and the two given capitals add up.
    topic=topics.INTERNAL_MODELS,
    labels=_summary_above_matrix,
    example=Example(
        [EXAMPLE_POINTS, EXAMPLE_EQUITY, EXAMPLE_SCENARIOS, [[7, 9]], 100, "S, ZC"], [["adjusted_capital", 16]]
    ),
    costly=True,
)
def RSTAR_CALIBRATE(
    points: Rows,
    equity: Rows,
    scenarios: Rows,
    capitals: Vector | None = None,
    base: float | None = None,
    terms: Sequence[str] = "auto",
    prior: Correlation | None = None,
    psd: bool = False,
    level: float = DEFAULT_LEVEL,
) -> Grid:
    """From calibration points and scenarios to R* and the adjusted standard-formula capital, in one call.

    It fits the proxy, fits R* to the proxy's capitals and applies R* to the given capitals. The first six rows are
    the adjusted capital, the standard formula with the factors' own correlations, the proxy's capital, R squared,
    the tail error and the verdict on the tail. Below them are R*, with its headers, and each risk's two capitals.
    """
    values = beside(equity, points, "points")
    found = calibrate_rstar(points, values, scenarios, capitals, base, terms, prior=prior, psd=psd, level=level)
    extra = [("capital", "proxy_capital"), *zip(found.capitals, found.proxy_capitals.marginal, strict=True)]
    return [
        ["adjusted_capital", found.adjusted],
        ["standard_formula", found.standard_formula],
        ["proxy_capital", found.proxy_capitals.total],
        *([name, getattr(found.quality, name)] for name in ("r_squared", "tail_error", "tail_fit")),
        *([*row, *more] for row, more in zip(with_headers(found.rstar, found.names), extra, strict=True)),
    ]
