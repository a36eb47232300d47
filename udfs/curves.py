"""Yield curves: building, fitting, extending and shocking them."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlsolv.checks import Floats, within_limit
from xlsolv.errors import InputError
from xlsolv.frames import frame
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import Grid
from xlsolv.inputs.columns import without_total_row
from xlsolv.inputs.curves import MAX_RATES, decimal_rates, maturities_of, tenor_index
from xlsolv.inputs.ranges import read_curves
from xlsolv.rates import CurveFit, Extrapolation, bootstrap, fit_nelson_siegel, shock_rates, smith_wilson
from xlsolv.rates import smith_wilson_alpha as search_alpha
from xlsolv.rates.nelson_siegel import FACTORS, PAPER_TAU
from xlsolv.rates.shocks import SIDES
from xlsolv.sheet import Arg, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.rate_settings import read_tau

from . import topics
from .rate_arguments import MATURITIES, RATES, RULES_ARGUMENT, UFR

_TARGETS = Arg("targets", read.maturities, "The maturities wanted, in a row or a column.")
_LIQUID_RATES = replace(RATES, help="Annually compounded zero rates up to the last liquid point, as decimals.")
_ULTIMATE_RATE = Arg("ufr", read.number, "The ultimate forward rate, as an annually compounded decimal.")
_CONVERGENCE = Arg(
    "convergence",
    lambda value, name: one_cell.maturity(read.cell(value, name), name),
    "The maturity in years at which the forward rate must be within 1 bp of ufr. Default: 40 years after the last "
    "maturity, and at least 60. For the Swedish krona give 20.",
)


def _read_curves(value: Any, name: str) -> Vector:
    return read_curves(value, name, several=True)


def _read_fit(value: Any, name: str) -> CurveFit:
    table = without_total_row(read.table(value, name))
    if table.find("level") is None:
        raise InputError(f"{name} must be a table from NS_FIT or NS_FACTORS, with its header.")
    columns = np.array([table.column(table.require(heading), one_cell.number) for heading in (*FACTORS, "tau")])
    return CurveFit(columns[:3].T, columns[3], np.zeros(len(table.rows)))


def _per_tenor(rates: str = "rates") -> labels.Labels:
    """One rate for each of targets or, without targets, for each of the given rates in their own order."""

    def label(call: labels.Call) -> Any:
        targets = call.read.get("targets")
        years = targets.values if targets else maturities_of(call.read[rates], call.read["maturities"])
        return labels.series((rate for rate in call.result.flat if rate is not None), tenor_index(years))

    return label


def _per_curve(call: labels.Call) -> Any:
    (header, *rows), curves = call.rows, call.read["rates"]
    across = curves.is_column == (curves.values.ndim == 1)
    return frame(rows, labels.row_labels(call, len(rows), "rates", across=across), header)


def _per_curve_and_tenor(call: labels.Call) -> Any:
    count = len(call.read["fit"].tau)
    if count == 1:
        return _per_tenor()(call)
    return frame(call.result, labels.row_labels(call, count, "fit"), tenor_index(call.read["targets"].values))


@sheet_function(
    Arg("par_rates", read.rates, "Par rates of swaps with annual fixed payments, as decimals."),
    replace(MATURITIES, help="Their maturities: whole years, including 1. A shorter one is a deposit."),
    replace(_TARGETS, help="The maturities wanted, up to the last swap. Default: those given."),
    # The two-year discount factor is (1 - 0.03/1.02)/1.03.
    topic=topics.RATES,
    labels=_per_tenor("par_rates"),
    example=Example([[[0.02, 0.03]], [[1, 2]]], [[0.02, (1.03 / (1 - 0.03 / 1.02)) ** 0.5 - 1]]),
)
def IR_BOOTSTRAP(par_rates: Vector, maturities: Vector, targets: Vector | None = None) -> Floats:
    """Annually compounded zero rates from par swap rates.

    Missing years are filled by a natural cubic spline through the par rates. Between whole years the forward
    rate is constant. A maturity under one year is a deposit at simple interest.
    """
    return (targets or par_rates).shaped(bootstrap(par_rates, maturities, targets))


@sheet_function(
    Arg("rates", _read_curves, "Zero rates as decimals: a row, a column, or a table with one curve per row."),
    MATURITIES,
    Arg("tau", read_tau, 'The decay parameter in years, or "fit" for the best one for each curve. Default 2.6.'),
    topic=topics.RATES,
    labels=_per_curve,
    example=Example(
        [[[0.002, 0.016, 0.024]], [[0.25, 10, 30]]],
        [["level", "slope", "curvature", "tau"], [0.028399, 0.026543, -0.024221, 2.6]],
        tolerance=1e-6,
    ),
)
def NS_FIT(rates: Vector, maturities: Vector, tau: float | None = PAPER_TAU) -> Grid:
    """The Nelson-Siegel level, slope, curvature, tau and root mean square error of each curve, by least squares.

    The rate is level - slope * phi + curvature * psi, so a rising curve has a positive slope. With three maturities the
    fit is exact. NS_RATE takes the table.
    """
    fit = fit_nelson_siegel(replace(rates, values=np.atleast_2d(rates.values)), maturities, tau)
    return [[*FACTORS, "tau", "rmse"], *np.column_stack([fit.factors, fit.tau, fit.rmse]).tolist()]


@sheet_function(
    Arg("fit", _read_fit, "A table from NS_FIT or NS_FACTORS, with its header."),
    _TARGETS,
    topic=topics.RATES,
    labels=_per_curve_and_tenor,
    example=Example([[[*FACTORS, "tau"], [0.028399, 0.026543, -0.024221, 2.6]], [[10, 30]]], [[0.016, 0.024]], 1e-6),
)
def NS_RATE(fit: CurveFit, targets: Vector) -> Floats:
    """The rates of fitted Nelson-Siegel curves. The result has one row per curve."""
    within_limit(len(fit.tau) * len(targets.values), MAX_RATES, "The result", "rates")
    # Not the factors, which can rightly be huge where they are nearly collinear.
    rates = decimal_rates(fit.rates(targets.values), "The curve of fit")
    return targets.shaped(rates) if len(rates) == 1 else rates


@sheet_function(
    _LIQUID_RATES,
    MATURITIES,
    _TARGETS,
    _ULTIMATE_RATE,
    Arg("alpha", read.number, "The speed of convergence. Default: found as by EIOPA; see IR_SMITH_WILSON_ALPHA."),
    _CONVERGENCE,
    # A curve that is flat at the ultimate rate stays there.
    topic=topics.RATES,
    labels=_per_tenor(),
    example=Example([[[0.033, 0.033]], [[1, 20]], [[10, 60]], 0.033], [[0.033, 0.033]]),
)
def IR_SMITH_WILSON(
    rates: Vector,
    maturities: Vector,
    targets: Vector,
    ufr: float,
    alpha: float | None = None,
    convergence: float | None = None,
) -> Floats:
    """Zero rates at any maturities from the Smith-Wilson curve through the given ones."""
    return targets.shaped(smith_wilson(rates, maturities, targets, ufr, alpha, convergence))


@sheet_function(
    _LIQUID_RATES,
    MATURITIES,
    _ULTIMATE_RATE,
    _CONVERGENCE,
    topic=topics.RATES,
    example=Example([[[0.033, 0.033]], [[1, 20]], 0.033], 0.05),
)
def IR_SMITH_WILSON_ALPHA(rates: Vector, maturities: Vector, ufr: float, convergence: float | None = None) -> float:
    """EIOPA's alpha: the lowest value, at least 0.05, that brings the forward rate within 1 bp of the ultimate rate.

    convergence is a maturity. In EIOPA's workbooks it is the sum of the rows "LLP" and "Convergence".
    """
    return search_alpha(rates, maturities, ufr, convergence)


@sheet_function(
    RATES,
    MATURITIES,
    Arg("side", read.option(*SIDES), '"down" or "up"; or "base", the unshocked curve as the rules extrapolate it.'),
    RULES_ARGUMENT,
    UFR,
    topic=topics.RATES,
    labels=_per_tenor(),
    example=Example([0.02076, 1, "up", "2027"], 0.0548236),
)
def IR_SHOCK(rates: Vector, maturities: Vector, side: str, rules: str, ufr: Extrapolation | None = None) -> Floats:
    """Zero rates after the standard formula's interest rate shock.

    The 2027 rules apply from 30 January 2027. Beyond the first smoothing point they extrapolate from the shocked
    liquid rates, so give the whole curve and ufr.
    """
    return rates.shaped(shock_rates(rates, maturities, side, rules, ufr))
