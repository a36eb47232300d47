"""Least-squares Nelson-Siegel fits of many curves at once, with a fixed or a fitted decay."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import Floats, number, positive
from ..errors import DomainError, InputError, warn
from ..frames import Tabular, frame
from ..inputs.curves import in_years, sorted_curve
from ..inputs.rows import row_index
from .nelson_siegel import FACTORS, PAPER_TAU, loadings

_GRID_STEP = 0.05  # of log tau
_POLISHING_STEPS = (4e-3, 1e-4)
_CURVES_AT_ONCE = 512  # so that the working arrays stay in the processor's cache
_COLLINEAR = 1e-2
_SINGULAR = 1e-7


@dataclass(frozen=True)
class CurveFit(Tabular):
    """Level, slope and curvature on the last axis of `factors`; `rmse` is the root mean square error."""

    factors: Floats
    tau: Floats
    rmse: Floats
    _index: Any = field(default=None, compare=False)

    def rates(self, maturities: Any) -> Floats:
        """The fitted rates, with the maturities on the last axis."""
        years = in_years(maturities, or_zero=True).ravel()
        weights = loadings(years / positive(self.tau, "tau")[..., None], 1.0)
        fitted: Floats = np.sum(weights * self.factors[..., None, :], axis=-1)
        return fitted

    def to_frame(self) -> Any:
        """One curve per row: its factors, tau and root mean square error."""
        table = np.column_stack([self.factors.reshape(-1, 3), self.tau.ravel(), self.rmse.ravel()])
        return frame(table, self._index, [*FACTORS, "tau", "rmse"])


def fit_nelson_siegel(rates: Any, maturities: Any, tau: float | None = PAPER_TAU) -> CurveFit:
    """Fit one curve, or one curve per row. With three maturities the fit is exact.

    With `tau` None each curve gets the best decay between a quarter of the shortest maturity and five times
    the longest. The search is global, so it needs no starting value.

    >>> fit_nelson_siegel([0.002, 0.016, 0.024], ["3M", "10Y", "30Y"]).factors.round(4).tolist()
    [0.0284, 0.0265, -0.0242]
    """
    values, years = sorted_curve(rates, maturities)
    least = 3 + (tau is None)
    if len(years) < least:
        raise DomainError(f"maturities has {len(years)} values; {least} parameters need at least {least}.")
    if values.ndim > 2:
        raise InputError("rates must be one curve, or a table with one curve per row.")
    curves = np.atleast_2d(values)
    taus = _best_taus(curves, years) if tau is None else positive(number(tau, "tau"), "tau").reshape(1)
    factors, errors = _least_squares(curves, years, taus)
    shape = values.shape[:-1]
    return CurveFit(
        factors.reshape(*shape, 3),
        np.broadcast_to(taus, len(curves)).reshape(shape),
        np.sqrt(_dot(errors, errors) / len(years)).reshape(shape),
        row_index(rates, "rates") if shape else None,
    )


def _dot(left: Floats, right: Floats) -> Floats:
    products: Floats = np.einsum("i...,i...->...", left, right)
    return products


def _shapes(years: Floats, taus: Floats) -> tuple[Floats, Floats]:
    """phi and exp(-x), with one row per maturity and one column per tau. With a constant they span the model."""
    scaled = np.divide.outer(-years, taus)
    decay = np.exp(scaled)
    return (decay - 1) / scaled, decay


def _orthonormal(years: Floats, taus: Floats) -> tuple[Floats, Floats]:
    first, second = _shapes(years, taus)
    first -= first.mean(axis=0)
    first /= np.sqrt(_dot(first, first))
    second -= second.mean(axis=0)
    second -= _dot(first, second) * first
    second /= np.sqrt(_dot(second, second))
    return first, second


def _least_squares(curves: Floats, years: Floats, taus: Floats) -> tuple[Floats, Floats]:
    """The factors (a row per curve) and the errors (a column per curve), at one tau or one each."""
    phi, decay = _shapes(years, taus)
    first, second, rest = phi - phi.mean(axis=0), decay - decay.mean(axis=0), curves.T - curves.mean(axis=1)
    first_square, whole_second = _dot(first, first), _dot(second, second)
    with np.errstate(invalid="ignore", divide="ignore"):
        overlap = _dot(first, second) / first_square
        second -= overlap * first
        second_square = _dot(second, second)
        independence = np.sqrt(second_square / whole_second)
    if not (independence > _SINGULAR).all() or second_square.min() < _SINGULAR**4:
        raise DomainError(
            "At this tau the maturities cannot separate three factors; change tau, or use a wider range of maturities."
        )
    if (independence < _COLLINEAR).any():
        warn("Slope and curvature are nearly collinear at this tau: trust the fitted rates, but not the factors.")
    on_first, on_decay = _dot(first, rest) / first_square, _dot(second, rest) / second_square
    on_phi = on_first - overlap * on_decay
    level = curves.mean(axis=1) - on_phi * phi.mean(axis=0) - on_decay * decay.mean(axis=0)
    factors = np.column_stack([level, -on_decay - on_phi, -on_decay])
    return factors, rest - on_first * first - on_decay * second


def _best_taus(curves: Floats, years: Floats) -> Floats:
    # The second maturity matters too: a lone overnight rate would allow a decay that no other rate can feel.
    lowest, highest = np.log(max(years[0] / 4, years[1] / 10)), np.log(5 * years[-1])
    grid = np.linspace(lowest, highest, int((highest - lowest) / _GRID_STEP) + 2)
    basis = _orthonormal(years, np.exp(grid))
    centred = curves - curves.mean(axis=1, keepdims=True)
    blocks = np.split(centred, range(_CURVES_AT_ONCE, len(centred), _CURVES_AT_ONCE))
    found = np.concatenate([_search(block, years, grid, basis) for block in blocks])
    at_limit = (found < lowest + 1e-6) | (found > highest - 1e-6)
    if at_limit.any():
        which = f" for {at_limit.sum()} of {len(found)} curves, first in row {at_limit.argmax() + 1}"
        warn(
            f"tau stopped at a limit of its search ({np.exp(lowest):.3g} to {np.exp(highest):.3g} years)"
            f"{which if len(found) > 1 else ''}: the rates do not determine it, so consider fixing it."
        )
    taus: Floats = np.exp(found)
    return taus


def _search(centred: Floats, years: Floats, grid: Floats, basis: tuple[Floats, Floats]) -> Floats:
    """The log tau that explains most of each curve."""
    columns, rows = np.ascontiguousarray(centred.T), np.arange(len(centred))

    def explained(log_taus: Floats) -> Floats:
        first, second = _orthonormal(years, np.exp(log_taus))
        return _dot(first, columns) ** 2 + _dot(second, columns) ** 2

    on_grid = np.square(centred @ basis[0]) + np.square(centred @ basis[1])
    peaks = on_grid.copy()
    peaks[:, 1:] *= on_grid[:, 1:] >= on_grid[:, :-1]
    peaks[:, :-1] *= on_grid[:, :-1] >= on_grid[:, 1:]
    # Two peaks often come too close for the grid to rank them, so both are climbed.
    candidates = []
    for _ in range(2):
        peak = peaks.argmax(axis=1)
        peaks[rows, peak] = 0
        middle = peak.clip(1, len(grid) - 2)
        move = _vertex(on_grid[rows, middle - 1], on_grid[rows, middle], on_grid[rows, middle + 1], 1)
        candidates.append(grid[middle] + move * (grid[1] - grid[0]))
    heights = [explained(candidate) for candidate in candidates]
    best, height = np.where(heights[0] >= heights[1], *candidates), np.maximum(*heights)
    for step in _POLISHING_STEPS:
        move = _vertex(explained(best - step), height, explained(best + step), _GRID_STEP / step)
        trial = (best + move * step).clip(grid[0], grid[-1])
        reached = explained(trial)
        best, height = np.where(reached > height, trial, best), np.maximum(reached, height)
    return np.asarray(best)


def _vertex(left: Floats, middle: Floats, right: Floats, furthest: float) -> Floats:
    """The top of the parabola through three equally spaced heights, in steps from the middle one."""
    bend = np.maximum(2 * middle - left - right, 1e-100)
    move: Floats = (0.5 * (right - left) / bend).clip(-furthest, furthest)
    return move
