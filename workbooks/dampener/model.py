"""The Model sheet: the parts of the dampener that do not change from month to month."""

from dataclasses import dataclass

import numpy as np

from xlsolv.checks import DEFAULT_LEVEL
from xlsolv.layout import DATE, GENERAL, TEXT, WHOLE, Book, Ref, Sheet, Table, decimals, percent
from xlsolv.layout.refs import Pick
from xlsolv.rates.dampener import MODELS
from xlsolv.rates.nelson_siegel import PAPER_MATURITIES

from .inputs import PARAMETER_FORMATS, PARAMETERS, Inputs, parameters_of
from .monthly import month_text, or_else
from .printed import REGRESSIONS
from .shocks import LEGS, Shocks, lay_out_shocks

FACTORS = ("Level", "Slope", "Curvature")
SMALL = "0.000E+00"
_PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


@dataclass(frozen=True)
class Model:
    """`parameters` and `covariances` have a column for the model in use, then one for each named model.

    `loadings` and `widths` have a row for each of LEGS. `line` is a sentence that names the model and its data.
    """

    parameters: Ref
    covariances: Ref
    quantile: Ref
    inverse: Ref
    means: Ref
    kept: Ref
    loadings: Ref
    widths: Ref
    regressions: Ref
    shocks: Shocks
    line: str
    may_be_in_sample: str
    table: Ref  # the model in use, as the functions take it


def add_loadings(table: Table, years: Ref, tau: Ref) -> Ref:
    """The three columns that turn factors into a rate."""
    one = table.fixed("Level loading", [1] * len(years), fmt=WHOLE, note="eq. 5")
    slope = table.formula("Slope loading", f"-(1-EXP(-{years.i}/{tau}))*{tau}/{years.i}", fmt=decimals(4), note="−φ")
    curvature = table.formula("Curvature loading", f"-{slope.i}-EXP(-{years.i}/{tau})", fmt=decimals(4), note="ψ")
    return one.through(curvature)


def variance(loadings: Ref, covariances: list[Ref | Pick]) -> str:
    """Equation 25, for the loadings in the row being written."""
    slope, curvature = loadings[:, 1].i, loadings[:, 2].i
    ll, ss, cc, ls, lc, sc = covariances
    return f"{ll}+{slope}^2*{ss}+{curvature}^2*{cc}+2*({slope}*{ls}+{curvature}*{lc}+{slope}*{curvature}*{sc})"


def lay_out_model(book: Book, inputs: Inputs) -> Model:
    sheet = book.sheet(
        "Model", "The parameters of the paper's dampener, and the width of its stress.", columns=8, label_width=190
    )
    shocks = lay_out_shocks(book, inputs)
    sheet.heading("Parameters")
    sheet.text(
        "The paper's equation 25 and its tables disagree with equation 5 on the sign of the slope. The first two "
        "models follow equation 5. The published ones reverse the signs of the slope's correlations, which gives the "
        "paper's tables."
    )
    table = sheet.table("Parameter", PARAMETERS)
    in_use = table.reserve("In use", fmt=PARAMETER_FORMATS, name="model_in_use")
    named = [
        table.fixed(name.replace("_", " "), parameters_of(model), fmt=PARAMETER_FORMATS)
        for name, model in MODELS.items()
    ]
    models = named[0].through(named[-1])
    until = f'IF({inputs.fitted_until}="",{inputs.latest_date},MIN({inputs.fitted_until},{inputs.latest_date}))'
    last = sheet.formula("Calibrated until", until, fmt=DATE, note="The last date that NS_CALIBRATE is given.")
    calibration = f"NS_CALIBRATE({inputs.history},{inputs.dates[0]},{last})"
    rows = [or_else(f"INDEX({calibration},{row},2)", "no fit") for row in range(2, len(PARAMETERS) + 2)]
    fitted = table.formula("fitted", rows, fmt=PARAMETER_FORMATS, name="fitted_model")
    why = f'XLSOLV_WHY("NS_CALIBRATE",{inputs.history},{inputs.dates[0]},{last})'
    remarks = sheet.formula("Remarks on the calibration", why, fmt=TEXT)
    book.checks.holds(
        'The model "fitted" can be calibrated on the curves, if it is chosen',
        f'IF({inputs.model}="fitted",{fitted[0]}<>"no fit",TRUE)',
        note="A factor shows no mean reversion. Calibrate until another date, or choose another model.",
    )
    choices = models.through(table.formula("own", inputs.own_model.i, fmt=PARAMETER_FORMATS))
    place = sheet.formula("Column in use", f'MATCH(SUBSTITUTE({inputs.model},"_"," "),{choices.header},0)', fmt=WHOLE)
    picks = ",".join(str(choices[:, j].i) for j in range(choices.width))
    table.fill(in_use, f"CHOOSE({place},{picks})")
    parameters = in_use.through(models)

    sheet.heading("The factors after one year")
    table = sheet.table("Factor", FACTORS)
    means = table.formula("Long-run mean", [in_use[2 + 3 * k] for k in range(3)], fmt=percent(3), note="θ")
    kept = table.formula(
        "Share of gap kept", [f"EXP(-{in_use[1 + 3 * k]})" for k in range(3)], fmt=percent(), note="eq. 16"
    )
    covariances = _covariances(sheet, parameters)
    level = sheet.table("Solvency II", ["Confidence level"]).fixed("Value", [DEFAULT_LEVEL], fmt=percent())
    quantile = sheet.formula("Normal quantile", f"NORM.S.INV({level})", fmt=decimals(4), note="eq. 26")

    sheet.heading("From three rates to three factors: each rate's weight, from eq. 6")
    table = sheet.table("Rate", ["3 months", "10 years", "30 years"])
    anchors = add_loadings(table, table.fixed("Years", list(PAPER_MATURITIES), fmt=GENERAL), in_use[0])
    weights = [f"In {factor.lower()}" for factor in FACTORS]
    inverse = table.array(weights, f"TRANSPOSE(MINVERSE({anchors}))", fmt=decimals(4))

    sheet.heading("The width of the stress at the maturities in use")
    table = sheet.table("Rate", LEGS)
    years = table.formula("Years", shocks.years.i, fmt=GENERAL)
    loadings = add_loadings(table, years, in_use[0])
    own = [covariances[k, 0] for k in range(len(_PAIRS))]
    variances = table.formula("Variance", variance(loadings, [*own]), fmt=SMALL, note="eq. 25")
    widths = table.formula("Width", f"{quantile}*SQRT({variances.i})", fmt=percent(3), note="eq. 26")
    doubt = f'IF({remarks}="OK","",", but unreliably: see Model")'
    data = (
        f'IF({inputs.model}="fitted","calibrated on these curves up to "&{month_text(last)}&{doubt},'
        f'IF({inputs.model}="own",'
        '"with the parameters typed on Inputs",'
        '"fitted by its authors to swap rates of 1999 to 2009, not to these curves"))'
    )
    line = f'"The paper\'s dampener is the """&{inputs.model}&""" model, "&{data}&"."'
    in_sample = f'OR({inputs.model}="own",AND({inputs.model}="fitted",{last}>{inputs.sample_end}))'
    regressions = _regressions(sheet)
    table_in_use = book.name("model_table", parameters[:, 0].with_labels)
    return Model(
        parameters,
        covariances,
        quantile,
        inverse,
        means,
        kept,
        loadings,
        widths,
        regressions,
        shocks,
        line,
        in_sample,
        table_in_use,
    )


def _covariances(sheet: Sheet, parameters: Ref) -> Ref:
    def covariance(k: int, first: int, second: int) -> str:
        speeds = f"({parameters[1 + 3 * first, :].j}+{parameters[1 + 3 * second, :].j})"
        correlation = "" if first == second else f"{parameters[7 + k, :].j}*"
        volatilities = f"{parameters[3 + 3 * first, :].j}*{parameters[3 + 3 * second, :].j}"
        return f"{correlation}{volatilities}*(1-EXP(-{speeds}))/{speeds}"

    labels = [FACTORS[i] if i == j else f"{FACTORS[i]} with {FACTORS[j].lower()}" for i, j in _PAIRS]
    return sheet.table("Covariance", labels).formula(
        parameters.header,
        [covariance(k, *pair) for k, pair in enumerate(_PAIRS)],
        fmt=SMALL,
        note="eq. 17, 19 and 21, squared. The cross terms are exact; those of eq. 25 need equal speeds.",
    )


def _regressions(sheet: Sheet) -> Ref:
    sheet.heading("The paper's calibration, from its printed regressions")
    table = sheet.table("Factor", FACTORS)
    columns = zip(
        ("Intercept", "Slope", "Residual variance"), np.transpose(REGRESSIONS), (SMALL, decimals(4), SMALL), strict=True
    )
    intercept, slope, noise = (table.fixed(heading, values, fmt=fmt, note="eq. 29") for heading, values, fmt in columns)
    days = table.fixed("Days a year", [250] * 3, fmt=WHOLE)
    speed = table.formula("Speed", f"-LN({slope.i})*{days.i}", fmt=decimals(4), note="eq. 30")
    table.formula("Mean", f"{intercept.i}/(1-{slope.i})", fmt=percent(3), note="eq. 31")
    volatility = f"SQRT(2*{speed.i}*{noise.i}/(1-{slope.i}^2))"
    return speed.through(table.formula("Volatility", volatility, fmt=percent(3), note="eq. 32"))
