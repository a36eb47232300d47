"""Arguments that the copula, margin and simulation functions share."""

from xlsolv.sheet import Arg, read
from xlsolv.sheet.models.copulas import read_family, read_losses, read_margins, read_parameter
from xlsolv.sheet.results import MAX_RESULT_ROWS
from xlsolv.simulation.measures import MEASURES

DATA = Arg("data", read_losses, "Losses with a risk a column, best under a row of names. Blank rows are skipped.")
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
    "A table with a row per risk, headed name, family and then parameters by name: mu, sigma, p_zero and so on. Or "
    "the table of MARGIN_FIT or COPULA_FIT.",
)
MEASURE = Arg("measure", read.option(*MEASURES), '"VaR" (default) or "TVaR".')
ROWS = Arg("rows", read.integer(1, MAX_RESULT_ROWS), f"The number of draws, up to {MAX_RESULT_ROWS:,}.")
