"""The Copulas and Simulations sheets: each family fitted, ranked and simulated."""

import itertools
import math
from dataclasses import dataclass

from xlsolv.layout import GENERAL, TEXT, WHOLE, Book, Ref, Sheet, decimals

from .formats import reformat
from .inputs import Inputs
from .margins import Margins

TITLES = {
    "independence": "Independence",
    "gaussian": "Gaussian",
    "t": "t",
    "clayton": "Clayton",
    "gumbel": "Gumbel",
    "frank": "Frank",
    "survival_clayton": "Survival Clayton",
    "survival_gumbel": "Survival Gumbel",
}
# Rows of COPULA_FIT, counting its header as 0. The copula's own parameters start at the last.
_LOG_LIKELIHOOD, _AIC, _CONVERGENCE, _PARAMETERS = 5, 6, 7, 8
# Rows of SIM_REPORT, counted the same way.
MEAN, VAR, TVAR, VAR_CAPITAL, TVAR_CAPITAL, VAR_STAND_ALONE, _TVAR_STAND_ALONE, VAR_FORMULA, TVAR_FORMULA = range(1, 10)
_SETTINGS, _REPORT_ROWS = 10, 14


@dataclass(frozen=True)
class Fit:
    """`estimates` are in the order of COPULA_FIT. `parameter` and `df` are as SIM_REPORT takes them."""

    log_likelihood: Ref
    aic: Ref
    estimates: Ref | None
    parameter: Ref | None
    df: Ref | None


def lay_out_fits(book: Book, inputs: Inputs) -> tuple[dict[str, Fit], Ref]:
    """The fit of each family, and the name of the best."""
    sheet = book.sheet(
        "Copulas",
        "Each family fitted by maximum likelihood.",
        columns=max(len(inputs.risks), 6),
        label_width=170,
        width=100,
    )
    data = inputs.losses.with_header
    sheet.heading("The families ranked")
    sheet.text(
        "The margins are fixed at their fits, and zeros are treated as censored. The "
        "log-likelihood includes the margins'; the AIC counts the copula's parameters alone, as the slides do. At "
        'its "boundary" a Clayton or Gumbel copula is independence, and a t copula is the Gaussian.'
    )
    listed = "{" + ",".join(f'"{family}"' for family in TITLES) + "}"
    ranking = sheet.array(
        f"COPULA_RANK({data},{inputs.families},{listed})",
        len(TITLES) + 1,
        6,
        fmt=[TEXT, WHOLE, *[decimals(2)] * 3, TEXT],
        name="copula_ranking",
    )
    fits = {family: _fit(sheet, inputs, family) for family in TITLES}
    lowest = sheet.formula(
        "Lowest AIC above", f"MIN({','.join(str(fit.aic) for fit in fits.values())})", fmt=decimals(2)
    )
    book.checks.agree("The lowest AIC: COPULA_FIT and COPULA_RANK", lowest, ranking[1, 3])
    return fits, ranking[1, 0]


def _fit(sheet: Sheet, inputs: Inputs, family: str) -> Fit:
    size, is_elliptical = len(inputs.risks), family in ("gaussian", "t")
    count = math.comb(size, 2) + (family == "t") if is_elliptical else int(family != "independence")
    sheet.heading(f"{TITLES[family]} copula")
    # The range ends with the copula's rows: those of the margins follow, and their number depends on the families.
    call = f'COPULA_FIT({inputs.losses.with_header},"{family}",{inputs.families})'
    table = sheet.array(call, _PARAMETERS + count, 5, fmt=[TEXT, TEXT, TEXT, decimals(4), decimals(4)])
    reformat(sheet, table[1:_LOG_LIKELIHOOD, 3], GENERAL)
    reformat(sheet, table[_LOG_LIKELIHOOD:_CONVERGENCE, 3], decimals(2))
    estimates = table[_PARAMETERS:, 3] if count else None
    parameter = estimates
    if is_elliptical and estimates:
        matrix = sheet.table("Correlation", inputs.risks)
        parameter = matrix.reserve(inputs.risks, fmt=decimals(4), name=f"{family}_correlations")
        for k, (i, j) in enumerate(itertools.combinations(range(size), 2)):
            matrix.fill(parameter[i, j], estimates[k, 0])
            matrix.fill(parameter[j, i], estimates[k, 0])
        for i in range(size):
            matrix.fill(parameter[i, i], "1")
    df = estimates[-1, 0] if family == "t" and estimates else None
    return Fit(table[_LOG_LIKELIHOOD, 3], table[_AIC, 3], estimates, parameter, df)


def lay_out_simulations(book: Book, inputs: Inputs, margins: Margins, fits: dict[str, Fit]) -> dict[str, Ref]:
    """The table of SIM_REPORT for each fitted family, and for perfect dependence."""
    size = len(inputs.risks)
    sheet = book.sheet(
        "Simulations", "The margins joined by each copula.", columns=max(size + 2, 6), label_width=190, width=100
    )
    sheet.text(
        "Capital is the VaR or TVaR minus the mean. In its row, the risks' columns hold their Euler contributions; "
        "in the rows VaR and TVaR they hold stand-alone figures, which do not add up to the total. The standard "
        "formula applies the square-root rule to the stand-alone capitals, with the copula's own correlations."
    )
    reports = {}
    for family, title in (TITLES | {"comonotonic": "Comonotonic"}).items():
        given = (fits[family].parameter, fits[family].df) if family in fits else (None, None)
        parameter, df = (ref or '""' for ref in given)
        sheet.heading(f"{title} copula")
        call = f'SIM_REPORT({margins.table},"{family}",{parameter},{df},{inputs.level},{inputs.paths},{inputs.seed})'
        reports[family] = sheet.array(call, _REPORT_ROWS, size + 3, fmt=[TEXT, *[inputs.fmt] * (size + 2)])
        reformat(sheet, reports[family][_SETTINGS:, 1], GENERAL)
    bound = reports["comonotonic"]
    simulated, error, exact = bound[TVAR_CAPITAL, 1], bound[TVAR_CAPITAL, 2], bound[_TVAR_STAND_ALONE, 1]
    book.checks.holds(
        "Comonotonic TVaR capital: simulated, and the sum of the exact stand-alone capitals",
        f"ABS({simulated}-{exact})<=5*{error}+0.0001*ABS({exact})",
        note="They must agree within the simulation error. If not, raise the paths.",
    )
    return reports
