"""The Ornstein-Uhlenbeck process dX = speed (mean - X) dt + volatility dW, with time in years.

After t years X is normal, with mean + (X - mean) exp(-speed t) as its expectation. Vasicek's a and b are the
speed and the mean; the half-life is ln 2 / speed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import DEFAULT_LEVEL, Floats, finite, normal_quantile, number, positive
from ..errors import DomainError, FitError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.days import Dates, Rows, as_dates, date_order, series_and_dates
from ..lazy import optimize
from .days import steps_between
from .levels import two_sided_level

PROCESS = ("speed", "mean", "volatility")
LEAST_OBSERVATIONS = 10
# The 5% point of the Dickey-Fuller test with a constant.
_RANDOM_WALK_T = 2.86


@dataclass(frozen=True)
class OrnsteinUhlenbeck:
    speed: float
    mean: float
    volatility: float

    def __post_init__(self) -> None:
        positive(self.speed, "speed")
        number(self.mean, "mean")
        positive(self.volatility, "volatility", or_zero=True)

    @classmethod
    def from_regression(cls, intercept: float, slope: float, variance: float, step: float) -> "OrnsteinUhlenbeck":
        """The process behind X(t + step) = intercept + slope X(t) + noise: the paper's equations 30 to 32."""
        if not 0 < slope < 1:
            raise DomainError(f"slope is {slope:g}; a mean-reverting series has one between 0 and 1.")
        speed = -np.log(slope) / step
        return cls(float(speed), intercept / (1 - slope), float(np.sqrt(2 * speed * variance / (1 - slope**2))))

    def stress(self, start: Any, horizon: float = 1.0, level: float = DEFAULT_LEVEL) -> tuple[Floats, Floats]:
        """The lower and the upper quantile after `horizon` years."""
        years = positive(horizon, "horizon")
        expected = self.mean + (finite(start, "start") - self.mean) * np.exp(-self.speed * years)
        width = normal_quantile(two_sided_level(level)) * self.volatility * _deviations(self.speed, years)
        return expected - width, expected + width


@dataclass(frozen=True)
class ProcessFit(Tabular):
    """`standard_errors` are those of speed, mean and volatility. `noise` holds the residuals, scaled alike."""

    process: OrnsteinUhlenbeck
    standard_errors: tuple[float, float, float]
    steps: Floats
    noise: Floats

    def to_frame(self) -> Any:
        """Speed, mean and volatility, with their standard errors."""
        values = [getattr(self.process, name) for name in PROCESS]
        return frame({"value": values, "standard_error": self.standard_errors}, PROCESS)


def fit_ornstein_uhlenbeck(observations: Any, dates: Any = None, *, step: float | None = None) -> ProcessFit:
    """The exact fit to a series, from its `dates` in any order, or from a constant `step` in years.

    A Series that is indexed by date needs neither.
    """
    series, labelled = series_and_dates(observations, "observations")
    if dates is None and step is None:
        dates = labelled
    if (dates is None) == (step is None):
        raise InputError("Give either dates or step.")
    if step is not None:
        _require_order(labelled, np.arange(len(series)))
        return fit_steps(series, np.full(max(len(series) - 1, 0), positive(step, "step")), "the series")
    days = as_dates(dates, "dates").ravel()
    if len(days) != len(series):
        raise InputError(
            f"observations has {len(series)} values and dates has {len(days)}; give the same number of each."
        )
    order = date_order(days, "dates")
    _require_order(labelled, order)
    return fit_steps(series[order], steps_between(days[order]), "the series")


def _require_order(labelled: Dates | None, order: Rows) -> None:
    if labelled is not None and not np.array_equal(labelled.argsort(), order):
        raise InputError("observations is labelled with dates in another order; give those same dates as dates.")


def fit_steps(series: Floats, steps: Floats, name: str) -> ProcessFit:
    """The fit by likelihood, which for equal steps is the paper's regression."""
    if len(series) < LEAST_OBSERVATIONS:
        raise DomainError(
            f"{name.capitalize()} has {len(series)} observations; a fit needs at least {LEAST_OBSERVATIONS}."
        )
    if np.ptp(series[:-1]) <= 1e-12 * np.abs(series).max():
        raise FitError(f"{name.capitalize()} does not vary, so no process can be fitted.")
    slope = _regression_slope(series) if np.ptp(steps) < 1e-12 else _likeliest_slope(series, steps)
    if slope >= 1 - 1e-9:
        raise FitError(f"{name.capitalize()} shows no mean reversion over these dates; try a longer period.")
    if slope <= 0:
        raise FitError(f"{name.capitalize()} reverts within one step, so its speed is undefined; sample it more often.")
    speed = float(-np.log(slope) / np.median(steps))
    mean, noise = _mean_and_noise(series, steps, speed)
    volatility = float(np.sqrt(noise @ noise / (len(noise) - 2)))
    kept = np.exp(-speed * steps)
    gradient = np.stack([(mean - series[:-1]) * steps * kept, 1 - kept]) / _deviations(speed, steps)
    of_speed, of_mean = volatility * np.sqrt(np.diag(np.linalg.inv(gradient @ gradient.T)))
    # With coarse steps the volatility also inherits the speed's error.
    through_speed = of_speed * np.mean(0.5 / speed - steps * kept**2 / (1 - kept**2))
    of_volatility = volatility * np.hypot(np.sqrt(0.5 / len(noise)), through_speed)
    if speed < _RANDOM_WALK_T * of_speed:
        warn(
            f"{name.capitalize()} cannot be distinguished from a random walk at 5%: its speed and mean are unreliable."
        )
    errors = float(of_speed), float(of_mean), float(of_volatility)
    return ProcessFit(OrnsteinUhlenbeck(speed, mean, volatility), errors, steps, noise)


def _deviations(speed: float, steps: Floats) -> Floats:
    """The standard deviation after each step, per unit of volatility."""
    return np.sqrt(-np.expm1(-2 * speed * steps) / (2 * speed))


def _mean_and_noise(series: Floats, steps: Floats, speed: float) -> tuple[float, Floats]:
    pulled, scale = -np.expm1(-speed * steps), _deviations(speed, steps)
    moved, pull = (np.diff(series) + pulled * series[:-1]) / scale, pulled / scale
    mean = float(moved @ pull / (pull @ pull))
    return mean, moved - mean * pull


def _regression_slope(series: Floats) -> float:
    before = series[:-1] - series[:-1].mean()
    return float(before @ (series[1:] - series[1:].mean()) / (before @ before))


def _likeliest_slope(series: Floats, steps: Floats) -> float:
    """exp(-speed) over the median step; 1 or 0 when the likelihood peaks at either end."""
    typical = np.median(steps)

    def deviance(log_decay: float) -> float:
        speed = np.exp(log_decay) / typical
        noise = _mean_and_noise(series, steps, speed)[1]
        return float(np.log(noise @ noise + 1e-300) + 2 * np.log(_deviations(speed, steps)).mean())

    grid = np.linspace(np.log(1e-7), np.log(10), 38)
    best = int(np.argmin([deviance(point) for point in grid]))
    if best in (0, len(grid) - 1):
        return float(best == 0)
    bounds = grid[best - 1], grid[best + 1]
    found = optimize.minimize_scalar(deviance, bounds=bounds, method="bounded", options={"xatol": 1e-9})
    return float(np.exp(-np.exp(found.x)))
