"""Maximum likelihood for the NIG distribution, over its mean, log standard deviation, log zeta and tilt."""

import math

import numpy as np

from ..checks import Floats
from ..cores import one_blas_thread
from ..errors import FitError, warn
from ..lazy import optimize, special
from .nig_shape import Shape, bessel_elasticity

# Past these a NIG cannot be told from its limits: the Cauchy, the normal and the inverse Gaussian.
_LOG_ZETA = (math.log(1e-8), math.log(1e6))
_TILT = 6.0
_LOG_SD = 25.0
# Below this zeta the data do not determine the mean or the variance.
_CAUCHY_ZETA = 1e-3
# The mean score of one observation, in units of its own standard deviation, at which the search may stop.
_SETTLED = 1e-4


def maximise_likelihood(values: Floats, start: Shape | None) -> tuple[float, float, Shape]:
    """The mean, standard deviation and shape of the best fit, from the moment fit's shape if there is one."""
    distinct, counts = np.unique(values, return_counts=True)
    if 2 * counts.max() >= len(values):
        raise FitError(
            f"data is {distinct[counts.argmax()]:g} in half its observations or more, so the likelihood has no "
            "maximum. Fit the other observations, or use an empirical margin."
        )
    centre = float(np.median(values))
    spread = float(np.median(np.abs(values - centre)))
    standard = (values - centre) / spread
    starts = [np.array([0.0, 0.5, 0.0, 0.0])]
    if start is not None:
        log_zeta, tilt = np.clip(math.log(start.zeta), -5, 5), np.clip(start.tilt, -2, 2)
        starts.insert(0, np.array([standard.mean(), math.log(standard.std()), log_zeta, tilt]))
    for point in starts:
        best = _climb(standard, point)
        if best is not None:
            break
    else:
        raise FitError("The NIG likelihood of data has no clear maximum; use another family or an empirical margin.")
    mean, log_sd, log_zeta, tilt = map(float, best)
    if is_at_edge(math.exp(log_zeta), tilt):
        # At a true maximum the NIG has the sample's mean. A fit that misses it was stopped only by our bounds.
        misses_mean = abs(mean - standard.mean()) > 0.05 * np.abs(standard - standard.mean()).mean()
        if misses_mean and (counts.max() > 0.1 * len(values) + 1 or abs(tilt) > _TILT - 2):
            raise FitError(
                "The NIG fit to data is degenerate: the likelihood has no maximum, so the tail is arbitrary. Tied "
                "amounts, a minimum claim or very skewed losses cause this. Use another family or an empirical margin."
            )
        if log_zeta < math.log(_CAUCHY_ZETA):
            warn("data has tails about as heavy as a Cauchy distribution's, so the fitted moments mean little.")
        else:
            warn(
                "data has a lighter tail on one side or both than any NIG, so the fit is at the edge of the family, "
                "and its parameters mean little. Another family or an empirical margin may fit better."
            )
    return centre + spread * mean, spread * math.exp(log_sd), Shape(math.exp(log_zeta), tilt)


def is_at_edge(zeta: float, tilt: float) -> bool:
    """Whether a NIG can hardly be told from one of its limits."""
    return not (_CAUCHY_ZETA < zeta < 1e3 and abs(tilt) < _TILT - 2)


def is_degenerate(zeta: float, tilt: float) -> bool:
    """Whether a fit at the edge, judged by its parameters alone, is a sharp peak with an arbitrary tail."""
    return zeta < (0.05 if abs(tilt) > _TILT - 2 else _CAUCHY_ZETA)


@one_blas_thread()
def _climb(standard: Floats, point: Floats) -> Floats | None:
    lowest = np.array([-np.inf, -_LOG_SD, _LOG_ZETA[0], -_TILT])
    highest = np.array([np.inf, _LOG_SD, _LOG_ZETA[1], _TILT])
    point = np.clip(point, lowest, highest)
    for _ in range(6):
        # Measuring each parameter by the spread of its score makes the search several times shorter.
        units = 1 / np.maximum(_scores(standard, point)[1].std(axis=1), 0.02)

        def cost(scaled: Floats, units: Floats = units) -> tuple[float, Floats]:
            value, scores = _scores(standard, scaled * units)
            return -value, -scores.mean(axis=1) * units

        found = optimize.minimize(
            cost,
            point / units,
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(lowest / units, highest / units),
            options={"ftol": 1e-15, "gtol": 1e-8, "maxfun": 400, "maxcor": 20},
        )
        point = found.x * units
        is_held = ((point <= lowest + 1e-9) & (found.jac > 0)) | ((point >= highest - 1e-9) & (found.jac < 0))
        if np.abs(found.jac[~is_held]).max() < _SETTLED:
            return np.asarray(point)
    return None


def _scores(standard: Floats, point: Floats) -> tuple[float, Floats]:
    """The mean log-likelihood, and its derivative by each parameter (a row) at each observation."""
    mean, log_sd, log_zeta, tilt = point
    zeta, cosh, sinh = math.exp(log_zeta), math.cosh(tilt), math.sinh(tilt)
    delta = math.exp(log_sd + log_zeta / 2) / cosh
    offset = (standard - mean) / delta
    z = offset + sinh
    radius = np.sqrt(1 + z * z)
    half_sinh = np.sinh((np.arcsinh(z) - tilt) / 2)
    half_square = half_sinh * half_sinh
    exponent, pull = 2 * zeta * half_square, 2 * zeta * half_sinh * np.sqrt(1 + half_square)
    argument = zeta * cosh * radius
    bessel = special.k1e(argument)
    elasticity = bessel_elasticity(argument, bessel)
    value = math.log(zeta * cosh / math.pi / delta) + float(np.mean(np.log(bessel / radius) - exponent))

    by_z = ((elasticity - 1) * z / radius - pull) / radius
    by_log_delta = -1 - offset * by_z
    by_log_zeta = 1 + elasticity - exponent + by_log_delta / 2
    by_tilt = sinh / cosh * (1 + elasticity - by_log_delta) + pull + by_z * cosh
    return value, np.array([-by_z / delta, by_log_delta, by_log_zeta, by_tilt])
