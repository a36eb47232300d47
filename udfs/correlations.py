"""Correlation matrices: the total's sensitivity to each entry, and how to find and repair a faulty one."""

from typing import Any

from xlsolv.aggregation import Correlation, Diagnosis, check_correlation, correlation_sensitivities, nearest_correlation
from xlsolv.aggregation.diagnosis import diagnose
from xlsolv.aggregation.repair import Locks
from xlsolv.checks import Floats
from xlsolv.inputs.cells import Grid, as_grid
from xlsolv.inputs.squares import Square, read_square
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.responses import read_locks
from xlsolv.sheet.results import with_headers

from . import topics
from .arguments import CAPITALS, MODE, UNBOUNDED_CORR

_MATRIX_HELP = "A square range or one triangle, with or without names; or a built-in name."
_IMPOSSIBLE = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]


def _any_square(value: Any, name: str) -> Square | Correlation:
    grid = as_grid(value, name)
    return read_square(grid, name) if len(grid) * len(grid[0]) > 1 else read.unbounded_corr(grid, name)


@sheet_function(
    CAPITALS,
    UNBOUNDED_CORR,
    MODE,
    topic=topics.CORRELATIONS,
    labels=labels.per_pair("capitals", "corr"),
    example=Example([[[-18, 6, 2, -14, 13]], "QIS3_MARKET", "signed"], [[0, -4.32, -1.44, 10.08, -9.36]]),
)
def SCR_CORR_SENS(capitals: Vector, corr: Correlation, mode: str = "absolute") -> Floats:
    """The change of the square-root total per unit of each correlation.

    The result is a matrix in the order of the capitals, with zeros on its diagonal. An entry of 7.2 means that raising
    the correlation of that pair by 0.01 adds about 0.072 to the total.
    """
    return correlation_sensitivities(capitals, corr, mode)


@sheet_function(
    Arg("corr", _any_square, _MATRIX_HELP),
    topic=topics.CORRELATIONS,
    labels=labels.named_rows,
    example=Example(
        [_IMPOSSIBLE],
        [["valid", False], ["verdict", None], ["risks", 3], ["rank", 3], ["smallest eigenvalue", 1 - 2**0.5]],
    ),
)
def CORR_CHECK(corr: Square | Correlation) -> Grid:
    """Whether a matrix is a valid (positive semi-definite) correlation matrix, and if not, why not and by how much.

    The result has eight labelled rows: valid, verdict, risks, rank, smallest eigenvalue, then the distance to the
    matrix of CORR_NEAREST, its largest change and where that is. Asymmetry, a wrong diagonal and an entry beyond ±1 are
    reported in the verdict instead of giving an error value.
    """
    if isinstance(corr, Square):
        return _diagnosis_table(diagnose(corr.values, corr.row_names, corr.column_names))
    return _diagnosis_table(check_correlation(corr))


def _diagnosis_table(found: Diagnosis) -> Grid:
    return [
        ["valid", found.valid],
        ["verdict", found.verdict[:255]],  # longer text would take a second row
        ["risks", found.risks],
        ["rank", found.rank],
        ["smallest eigenvalue", found.smallest_eigenvalue],
        ["distance to nearest", found.distance],
        ["largest change", found.largest_change],
        ["largest change at", found.largest_change_at],
    ]


@sheet_function(
    Arg("corr", read.corr, _MATRIX_HELP),
    Arg(
        "locked",
        read_locks,
        "A matrix like corr, with TRUE or 1 on either side of the diagonal for each entry to keep. Default: none.",
    ),
    topic=topics.CORRELATIONS,
    labels=labels.matrix,
    example=Example([_IMPOSSIBLE], [[1, 0.76069, 0.15730], [0.76069, 1, 0.76069]], tolerance=5e-6),
    costly=True,
)
def CORR_NEAREST(corr: Correlation, locked: Locks | None = None) -> Grid:
    """The nearest valid correlation matrix, keeping any locked entries.

    It minimises the sum of squared changes. It has headers if corr has names. A valid matrix is unchanged. A repaired
    one is singular, so rounding its entries can make it invalid again. XLSOLV_WHY says what changed. With locked
    entries it can take over ten seconds: the time grows with the cube of the number of risks.
    """
    return with_headers(nearest_correlation(corr, locked), corr.names)
