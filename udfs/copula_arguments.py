"""Arguments that the copula, margin and simulation functions share."""

from functools import partial
from typing import Any

from xlsolv.errors import InputError
from xlsolv.sheet import Arg, read
from xlsolv.sheet.models.copulas import read_family, read_losses, read_margins, read_parameter
from xlsolv.sheet.results import MAX_RESULT_ROWS
from xlsolv.simulation.measures import MEASURES


def _read_measure(value: Any, name: str, words: tuple[str, ...]) -> str:
    if isinstance(cell := read.cell(value, name), (int, float)):
        raise InputError(
            f'{name} is {cell:g}; use "VaR" or "TVaR". The level is the next argument: SIM_CAPITAL and RISK_CAPITAL '
            "have measure before it, unlike SIM_REPORT."
        )
    return str(read.option(*words)(value, name))


DATA = Arg(
    "data", read_losses, "Losses with one column per risk, preferably under a row of names. Blank rows are skipped."
)
COPULA = Arg(
    "copula",
    read_family,
    '"independence", "comonotonic", "countermonotonic", "gaussian", "t", "clayton", "gumbel" or "frank"; the last '
    'three also as "survival clayton" and so on. Or the table of COPULA_FIT.',
)
PARAMETER = Arg(
    "parameter",
    read_parameter,
    "Theta; or for gaussian and t, a correlation matrix, one common correlation or a built-in name; or a tree headed "
    "name, parent, parameter. Blank if the copula has none, or comes from COPULA_FIT.",
)
DF = Arg("df", read.number, "The degrees of freedom of the t copula, 1 or more. Blank for other copulas.")
MARGINS = Arg(
    "margins",
    read_margins,
    "A table with one row per risk, headed name, family and then parameters by name: mu, sigma, p_zero and so on. Or "
    "the table of MARGIN_FIT, COPULA_FIT or NIG_FIT.",
)
MEASURE = Arg("measure", partial(_read_measure, words=MEASURES), '"VaR" (default) or "TVaR".')
ROWS = Arg("rows", read.integer(1, MAX_RESULT_ROWS), f"The number of draws, up to {MAX_RESULT_ROWS:,}.")
