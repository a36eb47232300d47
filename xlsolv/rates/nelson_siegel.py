"""The Nelson-Siegel curve of Le Maistre and Planchet: R(u) = level - slope phi(u/tau) + curvature psi(u/tau).

phi(x) = (1 - exp(-x))/x and psi(x) = phi(x) - exp(-x). In Diebold and Li's terms the factors are beta1,
-beta2 and beta3, and tau is 1/lambda, in years.
"""

from typing import Any

import numpy as np

from ..checks import Floats, positive
from ..errors import DomainError, warn
from .curve import linear

PAPER_TAU = 2.6
PAPER_MATURITIES = (0.25, 10.0, 30.0)
FACTORS = ("level", "slope", "curvature")
_MOST_COLLINEAR = 1e8


def loadings(maturities: Any, tau: float = PAPER_TAU) -> Floats:
    """The row (1, -phi, psi) for each maturity."""
    scaled = positive(maturities, "maturity", or_zero=True) / positive(tau, "tau")
    phi = np.where(scaled == 0, 1.0, -np.expm1(-scaled) / np.where(scaled == 0, 1.0, scaled))
    return np.stack([np.ones_like(phi), -phi, phi - np.exp(-scaled)], axis=-1)


def curve_factors(rates: Floats, maturities: Floats, tau: float = PAPER_TAU) -> Floats:
    """Level, slope and curvature of each curve, through the paper's three maturities where all are there."""
    if len(maturities) < len(PAPER_MATURITIES):
        raise DomainError(f"Three factors need at least three maturities, but there are {len(maturities)}.")
    used = np.isclose(maturities[:, None], PAPER_MATURITIES).any(axis=1)
    if used.sum() != len(PAPER_MATURITIES):
        # Past 30 years a published curve is mostly extrapolation, which would swamp the market's rates.
        used = maturities <= max(PAPER_MATURITIES[-1], np.sort(maturities)[2])
        warn(
            "The curves lack one of 3M, 10Y and 30Y, so the factors are fitted by least squares to the maturities up "
            f"to {maturities[used].max():g} years."
        )
    design = loadings(maturities[used], tau)
    if np.linalg.cond(design) > _MOST_COLLINEAR:
        raise DomainError(f"At tau = {tau:g} these maturities cannot separate three factors; use a wider range.")
    factors: Floats = rates[..., used] @ np.linalg.pinv(design).T
    return factors


def rates_between(rates: Floats, maturities: Floats, targets: Floats) -> Floats:
    """Rates at `targets`: the Nelson-Siegel fit, plus its errors at the rising `maturities` joined by lines.

    So a given rate comes back as it is, and even three maturities give a sensible curve.
    """
    joined = linear(rates, maturities, targets)
    if len(maturities) < len(PAPER_MATURITIES):
        return joined
    design = loadings(maturities)
    inside = np.clip(targets, maturities[0], maturities[-1])
    bend = loadings(inside).T - linear(design.T, maturities, inside)
    shaped: Floats = joined + rates @ np.linalg.pinv(design).T @ bend
    return shaped


def svensson_rates(parameters: Floats, maturities: Floats) -> Floats:
    """A curve for each row of beta0 to beta3, tau1 and tau2, as central banks publish them, in the betas' units."""
    betas, taus = parameters[:, :4, None], parameters[:, 4:, None]
    first, second = (loadings(maturities / taus[:, which], 1.0) for which in (0, 1))
    rates: Floats = (
        betas[:, 0] - betas[:, 1] * first[..., 1] + betas[:, 2] * first[..., 2] + betas[:, 3] * second[..., 2]
    )
    return rates
