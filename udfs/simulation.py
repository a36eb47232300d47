"""Capital by simulation, and risk measures."""

from dataclasses import replace
from typing import Any

from xlsolv.aggregation import Correlation
from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.errors import InputError
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.names import name_key
from xlsolv.inputs.risks import Risks
from xlsolv.sampling.chunks import DEFAULT_PATHS, MAX_PATHS, MIN_PATHS
from xlsolv.sampling.seeds import DEFAULT_SEED
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.copulas import Family, Margins, Parameter, model_of, read_losses
from xlsolv.simulation import elliptical_capital, simulate_capital, simulate_report, tail_value_at_risk, value_at_risk
from xlsolv.simulation.measures import ELLIPTICAL_FAMILIES, MEASURES

from . import topics
from .arguments import CORR, LEVEL, SEED
from .copula_arguments import COPULA, DF, MARGINS, MEASURE, PARAMETER

PATHS = Arg(
    "paths",
    read.integer(MIN_PATHS, MAX_PATHS),
    f"The number of simulated paths, from {MIN_PATHS:,} to {MAX_PATHS:,}. Default {DEFAULT_PATHS:,}.",
)


def _read_report_level(value: Any, name: str) -> float:
    if isinstance(cell := read.cell(value, name), str) and name_key(cell) in map(name_key, MEASURES):
        raise InputError(
            f'{name} is "{cell}"; SIM_REPORT gives both VaR and TVaR, so unlike SIM_CAPITAL it has no measure '
            "argument. Remove it."
        )
    return read.level(value, name)


SAMPLE = Arg(
    "losses", read_losses, "A column or a row of losses, or several columns. Blanks are skipped; a zero is a loss."
)

# The sum is normal with standard deviation 7.
_NORMALS = [["name", "family", "mu", "sigma"], ["market", "normal", 10, 3], ["life", "normal", 20, 5]]


@sheet_function(
    MARGINS,
    COPULA,
    PARAMETER,
    DF,
    MEASURE,
    LEVEL,
    PATHS,
    SEED,
    topic=topics.SIMULATION,
    example=Example([_NORMALS, "gaussian", 0.5, None, "VaR", 0.995, 65536], 18.031, 1e-3),
    costly=True,
)
def SIM_CAPITAL(
    margins: Margins,
    copula: Family | None = None,
    parameter: Parameter = None,
    df: float | None = None,
    measure: str = "VaR",
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> float:
    """The simulated VaR or TVaR of the sum of the risks, minus its mean.

    A table from COPULA_FIT is a whole model: SIM_CAPITAL(fit). A parameter or df given with it replaces the
    fitted one. Named risks are matched to a named matrix or tree. SIM_REPORT gives the standard error.
    It can take over ten seconds: the time grows with paths times the number of risks.
    """
    return simulate_capital(*model_of(margins, copula, parameter, df), measure, level, paths, seed).value


@sheet_function(
    MARGINS,
    COPULA,
    PARAMETER,
    DF,
    replace(LEVEL, reader=_read_report_level),
    PATHS,
    SEED,
    Arg(
        "sampling",
        read.option("auto", "plain"),
        '"auto" (default) uses Sobol points and importance sampling where the copula allows; "plain" never does.',
    ),
    topic=topics.SIMULATION,
    labels=labels.table,
    example=Example(
        [_NORMALS, "gaussian", 0.5, None, 0.995, 65536],
        [
            ["item", "total", "standard_error", "market", "life"],
            ["mean", 30, 0, 10, 20],
            ["VaR", 48.031, None, 17.727, 32.879],
            ["TVaR", 50.244, None, 18.676, 34.460],
            ["VaR capital", 18.031, None, 6.072, 11.959],
        ],
        1e-3,
    ),
    costly=True,
)
def SIM_REPORT(
    margins: Margins,
    copula: Family | None = None,
    parameter: Parameter = None,
    df: float | None = None,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
    sampling: str = "auto",
) -> Grid:
    """The simulation of SIM_CAPITAL in full, with standard errors, contributions and the standard formula's answer.

    The columns are item, total, standard_error and one for each risk. The rows are mean, VaR and TVaR (each risk's
    own); VaR capital and TVaR capital (each risk's contribution); VaR stand-alone and TVaR stand-alone (each risk's
    own capital, and their sum); VaR standard formula and TVaR standard formula; level, paths, seed and sampling.
    It can take over ten seconds: the time grows with paths times the number of risks.
    """
    report = simulate_report(
        *model_of(margins, copula, parameter, df), level, paths, seed, reduce_variance=sampling == "auto"
    )
    measures = {"VaR": report.var, "TVaR": report.tvar}.items()
    return [
        ["item", "total", "standard_error", *report.names],
        ["mean", report.means.sum(), 0, *report.means],
        *([word, own.total.value, own.total.standard_error, *own.by_risk] for word, own in measures),
        *([f"{word} capital", own.capital, own.total.standard_error, *own.contributions] for word, own in measures),
        *([f"{word} stand-alone", own.stand_alone.sum(), 0, *own.stand_alone] for word, own in measures),
        *([f"{word} standard formula", own.standard_formula, 0] for word, own in measures),
        ["level", report.level],
        ["paths", report.paths],
        ["seed", report.seed],
        ["sampling", report.method],
    ]


@sheet_function(
    SAMPLE,
    LEVEL,
    topic=topics.SIMULATION,
    labels=labels.per_risk("losses"),
    example=Example([[[0], [0], [0], [2], [10]], 0.7], 2),
)
def RISK_VAR(losses: Risks, level: float = DEFAULT_LEVEL) -> list[float]:
    """The value at risk of a sample: the smallest loss x for which the share of losses at or below x reaches the level.

    It is always one of the losses, whereas PERCENTILE interpolates. The mean is not subtracted. Several columns give
    a row of results.
    """
    return [value_at_risk(column, level) for column in losses.values.T]


@sheet_function(
    SAMPLE,
    LEVEL,
    topic=topics.SIMULATION,
    labels=labels.per_risk("losses"),
    example=Example([[[0], [0], [0], [2], [10]], 0.5], 4.8),
)
def RISK_TVAR(losses: Risks, level: float = DEFAULT_LEVEL) -> list[float]:
    """The tail value at risk of a sample: the mean of the worst (1 - level) share of the losses.

    It is VaR + mean(max(loss - VaR, 0))/(1 - level), which is also correct when several losses equal the VaR. The
    mean is not subtracted. Several columns give a row of results.
    """
    return [tail_value_at_risk(column, level) for column in losses.values.T]


@sheet_function(
    Arg("sds", read.vector, "The risks' standard deviations in a row or a column, with or without names."),
    replace(CORR, help="Their correlations, in any form that SCR_AGG takes. Blank for one risk."),
    Arg("family", read.option(*ELLIPTICAL_FAMILIES), 'The joint distribution: "normal" (default), "t" or "laplace".'),
    replace(DF, help="The degrees of freedom of the t, above 2. Blank for the others."),
    MEASURE,
    LEVEL,
    topic=topics.SIMULATION,
    example=Example([[[3, 5]], 0.5], 18.0308051248),
)
def RISK_CAPITAL(
    sds: Vector,
    corr: Correlation | None = None,
    family: str = "normal",
    df: float | None = None,
    measure: str = "VaR",
    level: float = DEFAULT_LEVEL,
) -> float:
    """The VaR or TVaR, minus the mean, of a sum of jointly normal, t or Laplace risks, in closed form.

    For these distributions the square-root rule is exact: it equals SCR_AGG of the risks' own capitals.
    """
    return elliptical_capital(sds, corr, family, measure, level, df)
