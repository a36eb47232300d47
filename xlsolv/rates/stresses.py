"""Any stress, by rules or by model, as shifts of an observed curve."""

import datetime
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..checks import Floats, within_limit
from ..errors import DomainError, InputError, NotFoundError, for_caller, warn
from ..inputs.curves import MAX_RATES
from ..inputs.days import Rows
from ..inputs.history import CurveHistory, complete_parts, refuse_blanks
from ..inputs.names import choice
from ..rules.interest import RULES
from .builtin import given_or_builtin
from .calibration import LEAST_YEARS_TO_REFIT, yearly_models
from .dampener import MODELS, DampenerModel, as_model, stress_factors
from .extrapolation import Extrapolation
from .nelson_siegel import curve_factors, rates_between
from .robust import MONTHS, ROBUST, robust_steps, rows_with_stress
from .shocks import extrapolated_part, is_date, rules_named, shock_by_extrapolation, shock_by_table

REFITTED = "refitted"
STRESSES = (*RULES, *MODELS, REFITTED, ROBUST)

Stress: TypeAlias = str | datetime.date | DampenerModel


@dataclass(frozen=True)
class Shifts:
    """Observed rates, and what each side of a stress adds to them."""

    rates: Floats
    down: Floats
    up: Floats


def named_stress(stress: Stress) -> str | DampenerModel:
    """A model, or one of `STRESSES`. A date stands for the rules in force on it."""
    if isinstance(stress, DampenerModel):
        return stress
    if is_date(stress):
        return rules_named(stress, "stress")
    return choice(str(stress), STRESSES, "stress")


def history_for(stress: Stress, history: Any) -> CurveHistory:
    """The history, with the blanks that the stress can work with.

    The robust model is defined on the maturities that each date has. For the rules and a fixed model, a maturity
    may start later than the others. A refit needs every rate.
    """
    name = named_stress(stress)
    curves = given_or_builtin(history, blanks=name != REFITTED)
    if name != ROBUST:
        refuse_blanks(curves, late_starts=True)
    return curves


def down_correlation(stress: Stress) -> float:
    """The correlation of interest rate and spread risk when the down stress binds."""
    name = named_stress(stress)
    return RULES[name if isinstance(name, str) and name in RULES else "paper"].down_correlation


def observed_rates(rates: Floats, maturities: Floats, targets: Floats, ufr: Extrapolation | None = None) -> Floats:
    """A curve's rates at `targets`. Beyond its last maturity it converges to `ufr` by the formula of the 2027 rules."""
    within_limit(rates[..., 0].size * len(targets), MAX_RATES, "The job", "rates (dates times maturities)")
    observed, beyond = rates_between(rates, maturities, targets), targets > maturities[-1]
    if maturities[0] > 1 and ((targets > 0) & (targets < maturities[0])).any():
        warn(f"The curve starts at {maturities[0]:g} years, and that rate is used for the shorter ones.")
    if beyond.any():
        if ufr is None or maturities[-1] < 1:
            raise DomainError(
                f"A rate at {targets.max():g} years is needed, but the curve ends at {maturities[-1]:g}; "
                "give a longer curve, or ufr where the function takes it."
            )
        onwards = Extrapolation(ufr.ufr, float(maturities[-1]), ufr.alpha)
        observed[..., beyond] = onwards.rates(rates, maturities, targets[beyond])
    return observed


def observed_history(history: CurveHistory, rows: Rows, targets: Floats, ufr: Extrapolation | None) -> Floats:
    """As `observed_rates`, for the curves in some rows, each on the maturities that it quotes."""
    within_limit(len(rows) * len(targets), MAX_RATES, "The job", "rates (dates times maturities)")
    observed = np.empty((len(rows), len(targets)))
    for places, part in complete_parts(history, rows):
        if ufr is None and part.maturities[-1] < targets.max() <= history.maturities[-1]:
            raise DomainError(
                f"A rate at {targets.max():g} years is needed, but {history.name} ends at {part.maturities[-1]:g} "
                f"years on {part.dates[-1]}; give a later start_date, or ufr."
            )
        observed[places] = observed_rates(part.rates, part.maturities, targets, ufr)
    return observed


def refuse_shorter_than(history: CurveHistory, years: Floats) -> None:
    """A statistic of a rate below the history's first maturity would be that of the first."""
    if years.min() < history.maturities[0]:
        raise DomainError(
            f"{history.name} starts at {history.maturities[0]:g} years, so it has no rate at {years.min():g}."
        )


def curve_shifts(
    rates: Floats, maturities: Floats, targets: Floats, stress: Stress, ufr: Extrapolation | None, horizon: float = 1.0
) -> Shifts:
    """The shifts at `targets` over `horizon` years. The rules' one-year shocks scale by its square root."""
    stress = named_stress(stress)
    if stress == REFITTED:
        fitted = for_caller("a table from NS_CALIBRATE", "the model of calibrate_dampener")
        raise InputError(f'stress is "{REFITTED}", which needs a history; give {fitted} instead.')
    if stress == ROBUST:
        function = for_caller("IR_SOLVENCY", "solvency_path")
        raise InputError(f'stress is "{ROBUST}", which needs a history; use {function}, which takes one.')
    observed = observed_rates(rates, maturities, targets, ufr)
    if isinstance(stress, DampenerModel) or stress in MODELS:
        model = as_model(stress)
        factors = curve_factors(rates, maturities, model.tau)[..., None, :]
        stressed = stress_factors(factors, targets, model, horizon=horizon)
        return Shifts(observed, stressed.down_shift, stressed.up_shift)
    shifts = {side: shock_by_table(observed, targets, side, stress) - observed for side in ("down", "up")}
    beyond = extrapolated_part(targets, stress, ufr)
    if ufr and beyond.any():
        knots = np.union1d(maturities[maturities < ufr.first_smoothing_point], ufr.liquid_maturities)
        liquid = observed_rates(rates, maturities, knots, ufr)
        base = ufr.rates(liquid, knots, targets[beyond])
        for side, shift in shifts.items():
            shift[..., beyond] = shock_by_extrapolation(liquid, knots, targets[beyond], side, ufr) - base
    return Shifts(observed, shifts["down"] * horizon**0.5, shifts["up"] * horizon**0.5)


def history_shifts(
    history: CurveHistory, rows: Rows, targets: Floats, stress: Stress, ufr: Extrapolation | None, horizon: float = 1.0
) -> tuple[Rows, Shifts]:
    """The rows that the stress covers, and their shifts. "refitted" and "robust" leave out the first years."""
    within_limit(len(rows) * len(targets), MAX_RATES, "The job", "rates (dates times maturities)")
    stress = named_stress(stress)
    if stress == REFITTED:
        return _refitted_shifts(history, rows, targets, ufr, horizon)
    if stress == ROBUST:
        covered = rows_with_stress(history, rows)
        steps = robust_steps(history, covered, targets)
        if len(covered) < len(rows):
            warn(f"The robust model needs {MONTHS} months, so dates before {history.dates[covered[0]]} are left out.")
        observed = observed_history(history, covered, targets, ufr)
        return covered, Shifts(observed, steps.down - steps.rate, steps.up - steps.rate)
    observed = observed_history(history, rows, targets, ufr)
    down, up = np.empty_like(observed), np.empty_like(observed)
    for places, part in complete_parts(history, rows):
        shifts = curve_shifts(part.rates, part.maturities, targets, stress, ufr, horizon)
        down[places], up[places] = shifts.down, shifts.up
    return rows, Shifts(observed, down, up)


def _refitted_shifts(
    history: CurveHistory, rows: Rows, targets: Floats, ufr: Extrapolation | None, horizon: float
) -> tuple[Rows, Shifts]:
    years = history.dates[rows].astype("datetime64[Y]").astype(int) + 1970
    models = {year: model for year, model in yearly_models(history, years[-1]).items() if year in years}
    if not models:
        raise NotFoundError(
            f'stress is "{REFITTED}", which needs {LEAST_YEARS_TO_REFIT} years of mean-reverting curves before a '
            f"year begins; {history.name} starts on {history.dates[0]}."
        )
    parts = [
        curve_shifts(history.rates[rows[years == year]], history.maturities, targets, model, ufr, horizon)
        for year, model in models.items()
    ]
    joined = (np.concatenate([getattr(part, name) for part in parts]) for name in ("rates", "down", "up"))
    covered = rows[np.isin(years, list(models))]
    if len(covered) < len(rows):
        warn(f"The refitted model begins on {history.dates[covered[0]]}, so earlier dates are left out.")
    return covered, Shifts(*joined)
