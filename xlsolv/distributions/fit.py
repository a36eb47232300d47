"""Maximum likelihood for one margin, with standard errors; and the comparison of the families."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import Floats, within_limit
from ..errors import DomainError, FitError, warn
from ..frames import Tabular, frame
from ..inputs.names import listed
from ..lazy import optimize, special
from .charts import CHARTS, SOLVED_BY_FIRST_GUESS, Chart
from .families import PARAMETRIC, margin_family
from .margin import Empirical, Margin, WithZeros
from .parametric import Positive
from .samples import one_risk
from .soundness import flag_unsound

MIN_OBSERVATIONS = 10
MAX_OBSERVATIONS = 1_000_000

Cost = Callable[[Floats], float]
_REACH = 12.0
_DIFFERENCE = 2e-4
# With less curvature than this, some step could be out by a factor of twenty.
_LEAST_INFORMATION = 0.1
# The data contradict a fitted tail if it gives their largest loss a smaller chance than this, on either side.
_IMPLAUSIBLE = 1e-3


@dataclass(frozen=True)
class MarginFit(Tabular):
    """A fit at the edge of its family has no standard errors but that of p_zero. An empirical margin has none."""

    margin: Margin
    standard_errors: dict[str, float]
    log_likelihood: float | None

    @property
    def aic(self) -> float | None:
        return None if self.log_likelihood is None else 2 * len(self.margin.parameters) - 2 * self.log_likelihood

    @property
    def at_boundary(self) -> bool:
        """Whether the fit is at or near a limit of its family."""
        return self.log_likelihood is not None and not self.standard_errors.keys() - {"p_zero"}

    def to_frame(self) -> Any:
        """Each parameter with its standard error."""
        parameters = self.margin.parameters
        rows = [(value, self.standard_errors.get(name, np.nan)) for name, value in parameters.items()]
        summary = {"family": self.margin.family, "log_likelihood": self.log_likelihood, "aic": self.aic}
        return frame(rows, list(parameters), ["value", "standard_error"], **summary, at_boundary=self.at_boundary)


def fit_margin(losses: Any, family: str = "lognormal", name: str = "data") -> MarginFit:
    """The maximum-likelihood margin of a family, with a mass at zero if `losses` has zeros.

    A degenerate fit is a FitError. A fit at the edge of its family gives a warning, and is `at_boundary`.

    >>> fit_margin([1, 3] * 5, "normal").margin
    Normal(mu=2, sigma=1)
    """
    return fit_column(one_risk(losses, name), family, name)


def fit_column(values: Floats, family: str, name: str) -> MarginFit:
    """`fit_margin` for losses that have been read already."""
    family = margin_family(family)
    within_limit(values.size, MAX_OBSERVATIONS, name, "observations")
    if family == "empirical":
        return MarginFit(Empirical(values), {}, None)
    fit = _best_fit(values, family, name)
    doubt = _tail_doubt(fit.margin, values)
    if fit.at_boundary:
        flag_unsound(fit.margin, f"The fit to {name}")
        if math.isinf(fit.margin.moments()[1]) and _none_larger(fit.margin, values) < _IMPLAUSIBLE:
            raise FitError(f'The "{family}" fit to {name} is at the edge of its family, and {doubt} Choose another.')
    if doubt:
        warn(f'The "{family}" fit to {name} {doubt}')
    return fit


def aic_by_family(losses: Floats, name: str = "data") -> dict[str, float | None]:
    """The AIC of each parametric family. It is None for one that cannot be fitted, or has no sound fit."""
    _checked_body(losses, "normal", name)
    fits = {}
    for family in PARAMETRIC:
        try:
            fits[family] = _best_fit(losses, family, name)
        except DomainError:  # as the gamma cannot be fitted to gains
            continue
    aics = {family: fit.aic for family, fit in fits.items() if fit.aic is not None and not fit.at_boundary}
    best = min(aics, key=aics.__getitem__, default=None)
    if best is not None:
        # A poor family is expected in a comparison, so only those that would have won are named.
        if left_out := [family for family, fit in fits.items() if fit.aic is not None and fit.aic < aics[best]]:
            warn(
                f"For {name} the ranking leaves out {listed(left_out, 'and')}: the fit is degenerate or at the edge "
                "of the family. Tied or rounded amounts, a minimum claim or too few losses cause this."
            )
        if doubt := _tail_doubt(fits[best].margin, losses):
            warn(f'Even the best fit to {name} "{best}", {doubt}')
    return {family: aics.get(family) for family in PARAMETRIC}


def _none_larger(margin: Margin, values: Floats) -> float:
    """The probability that a sample of this size has no loss above the largest observed."""
    return math.exp(values.size * float(special.log_ndtr(margin.score(np.array(values.max())))))


def _tail_doubt(margin: Margin, values: Floats) -> str | None:
    """The end of a sentence, if the largest loss is implausible under the margin. AIC mostly judges the centre."""
    largest, none_larger = values.max(), _none_larger(margin, values)
    if _IMPLAUSIBLE < none_larger < 1 - _IMPLAUSIBLE:
        return None
    return (
        f"has too {'heavy' if none_larger < 0.5 else 'light'} a tail for the data: its 99.5% VaR is "
        f"{float(margin.quantile(0.995)):,.6g}, and the largest of {values.size:,} losses is {largest:,.6g}."
    )


def _best_fit(values: Floats, family: str, name: str) -> MarginFit:
    body = _checked_body(values, family, name)
    chart, steps = CHARTS[family](body), np.zeros(len(PARAMETRIC[family].names()))
    distinct, counts = np.unique(body, return_counts=True)

    def cost(steps: Floats) -> float:
        try:
            total = -float((chart(steps).log_density(distinct) * counts).sum())
        except (ValueError, OverflowError):  # a step beyond what floating point can hold
            return math.inf
        return total if math.isfinite(total) else math.inf

    with np.errstate(all="ignore"):
        if math.isinf(cost(steps)):
            raise FitError(
                f'{name} cannot be fitted by a "{family}" margin; check its units, or choose another family.'
            )
        if family not in SOLVED_BY_FIRST_GUESS:
            steps = _minimum(cost, steps)
        margin, errors = chart(steps), _standard_errors(cost, chart, steps)
    if len(body) < values.size:
        p_zero = 1 - len(body) / values.size
        margin = WithZeros(margin, p_zero)
        errors["p_zero"] = math.sqrt(p_zero * (1 - p_zero) / values.size)
    return MarginFit(margin, errors, float(margin.log_density(values).sum()))


def _checked_body(values: Floats, family: str, name: str) -> Floats:
    if issubclass(PARAMETRIC[family], Positive) and (values < 0).any():
        row = int((values < 0).argmax())
        raise DomainError(
            f'{name} is {values[row]:g} at observation {row + 1}, but a "{family}" loss cannot be negative; '
            'use "normal", "t", "shifted_lognormal", "nig" or "empirical".'
        )
    body = values[values != 0]
    if len(body) < MIN_OBSERVATIONS:
        raise DomainError(f"{name} has {len(body)} non-zero values; a fit needs at least {MIN_OBSERVATIONS}.")
    if np.ptp(body) <= 1e-9 * np.abs(body).max():
        raise DomainError(f"{name} is {body[0]:g} wherever it is not zero; a fit needs values that vary.")
    return np.asarray(body)


def _minimum(cost: Cost, steps: Floats) -> Floats:
    """A simplex finds the valley, and Newton's method its lowest point. At an edge the simplex has to finish."""
    for size, tolerance in ((0.5, 0.05), (0.05, 1e-3), (0.05, 1e-5)):
        inward = np.where(steps > 0, -size, size)
        options = {"initial_simplex": [steps, *(steps + np.diag(inward))], "xatol": tolerance, "fatol": np.inf}
        bounds = [(-_REACH, _REACH)] * len(steps)
        steps = optimize.minimize(cost, steps, method="Nelder-Mead", bounds=bounds, options=options).x
        if (polished := _newton(cost, steps)) is not None:
            return polished
    return steps


def _newton(cost: Cost, steps: Floats) -> Floats | None:
    for _ in range(6):
        if (derivatives := _derivatives(cost, steps)) is None:
            return None
        move = np.linalg.solve(derivatives[1], derivatives[0])
        if max(abs(move)) > 0.5:
            return None
        steps = steps - move
        if max(abs(move)) < 1e-5:
            return steps
    return None


def _derivatives(cost: Cost, steps: Floats) -> tuple[Floats, Floats] | None:
    """The gradient and the observed information; None at an edge, or where the cost is not clearly convex."""
    if max(abs(steps)) > _REACH - 0.1:
        return None
    moves, centre = _DIFFERENCE * np.eye(len(steps)), cost(steps)
    ahead, behind = (np.array([cost(steps + sign * 2 * move) for move in moves]) for sign in (1, -1))
    bends = np.diag(ahead - centre - centre + behind)
    for (i, a), (j, b) in itertools.combinations(enumerate(moves), 2):
        bend = cost(steps + a + b) - cost(steps + a - b) - cost(steps - a + b) + cost(steps - a - b)
        bends[i, j] = bends[j, i] = bend
    information = bends / (4 * _DIFFERENCE**2)
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < _LEAST_INFORMATION:
        return None
    return (ahead - behind) / (4 * _DIFFERENCE), information


def _standard_errors(cost: Cost, chart: Chart, steps: Floats) -> dict[str, float]:
    """From the observed information, carried to the parameters by the delta method. Empty if this is not a maximum."""
    if (derivatives := _derivatives(cost, steps)) is None:
        return {}
    root = np.linalg.cholesky(derivatives[1])
    if np.linalg.norm(np.linalg.solve(root, derivatives[0])) > 0.3:  # in standard errors, the way still to go
        return {}
    moves = _DIFFERENCE * np.eye(len(steps))
    ahead, behind = ([list(chart(steps + sign * move).parameters.values()) for move in moves] for sign in (1, -1))
    errors = np.linalg.norm(np.linalg.solve(root, np.subtract(ahead, behind) / (2 * _DIFFERENCE)), axis=0)
    return dict(zip(chart(steps).parameters, errors.tolist(), strict=True))
