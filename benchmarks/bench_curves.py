"""Nelson-Siegel fits of 3,500 daily curves with 20 maturities, beside nelson-siegel-svensson."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
from nelson_siegel_svensson.calibrate import betas_ns_ols, calibrate_ns_ols

from xlsolv.errors import CollectWarnings
from xlsolv.rates import fit_nelson_siegel
from xlsolv.rates.nelson_siegel import loadings

from .timing import Measurement, best_peer_time, best_time, speed_ratio

PEER = "nelson-siegel-svensson"
DAYS, YEARS = 3500, np.arange(1.0, 21)


def made_up_curves() -> np.ndarray:
    """Factors and a decay that wander slowly, with 2 bp of noise on each rate."""
    turn = np.linspace(0, 2 * np.pi, DAYS)
    factors = np.column_stack([0.03 + 0.015 * np.sin(turn), 0.02 + 0.01 * np.cos(2 * turn), 0.02 * np.sin(3 * turn)])
    weights = loadings(YEARS / (2.6 + np.cos(turn))[:, None], 1.0)
    return np.sum(weights * factors[:, None], axis=-1) + np.random.default_rng(1).normal(0, 2e-4, (DAYS, len(YEARS)))


@contextmanager
def without_lapack_messages() -> Iterator[None]:
    """LAPACK writes straight to the process's output when the peer's search diverges."""
    kept, null = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(null)
        os.close(kept)


def peer_errors(curves: np.ndarray) -> np.ndarray:
    """Each curve's RMSE, or NaN where the peer fails. It gets per cent, as in decimals it never moves the decay."""
    errors = np.full(len(curves), np.nan)
    with without_lapack_messages(), np.errstate(all="ignore"):
        for day, rates in enumerate(100 * curves):
            with suppress(np.linalg.LinAlgError):
                fitted = calibrate_ns_ols(YEARS, rates)[0]
                errors[day] = np.sqrt(np.mean((fitted(YEARS) - rates) ** 2)) / 100
    return errors


def run() -> Iterator[Measurement]:
    curves = made_up_curves()
    with CollectWarnings():
        fixed, _ = best_time(lambda: fit_nelson_siegel(curves, YEARS), calls=20)
        free, fit = best_time(lambda: fit_nelson_siegel(curves, YEARS, None), repeats=10)
    peer_fixed, _ = best_peer_time(lambda: [betas_ns_ols(2.6, YEARS, rates) for rates in curves], repeats=3)
    peer_free, errors = best_peer_time(lambda: peer_errors(curves), 1, trial=lambda: peer_errors(curves[:20]))
    yield speed_ratio("3,500 curves, fixed decay", fixed, PEER, peer_fixed, 200)
    yield speed_ratio("3,500 curves, fitted decay", free, PEER, peer_free, 300)

    failed, fitted = int(np.isnan(fit.rmse).sum()), ~np.isnan(errors)
    yield Measurement("Fitted decay: failures", str(failed), f"{PEER} {(~fitted).sum()}", "", "0", not failed)
    ours, theirs = (np.sqrt(np.mean(each[fitted] ** 2)) * 1e4 for each in (fit.rmse, errors))
    worse = int((fit.rmse[fitted] > errors[fitted] + 1e-8).sum())
    yield Measurement(
        "Fitted decay: error on the curves that both fit",
        f"{ours:.3f} bp",
        f"{PEER} {theirs:.3f} bp",
        f"worse on {worse} curves",
        "no worse on any",
        not worse,
    )
