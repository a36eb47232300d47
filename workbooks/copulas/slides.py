"""The figures printed on the slides. Those from the Danish fire losses are compared when these are the data."""

import numpy as np

from xlsolv.layout import Book, Ref, decimals

from .fits import TITLES, Fit
from .inputs import Inputs
from .losses import Losses
from .summary import STATISTICS, Summary

SLIDES = 'Emiliano A. Valdez, "Models of Dependencies for Assessing Solvency"'

_RISKS = ("building", "contents", "profits", "total")
_KRONER = 1_000_000
_SUMMARY = (
    (177, 488, 1551),
    (1990, 1679, 616, 2167),
    (1_986_679, 1_701_778, 851_799, 3_385_088),
    (1_320_132, 575_699, 266_193, 1_778_154),
    (4_514_998, 5_347_536, 2_947_029, 8_507_451),
    (23_191, 825, 4084, 1_000_000),
    (152_413_209, 132_013_200, 61_932_650, 263_250_324),
    (966_175, 290_004, 100_111, 1_321_118),
    (1_978_604, 1_446_480, 679_293, 2_967_023),
)
# The printed values for the three risks, and the tolerance.
_MARGINS = {
    "p": ((0.0817, 0.2253, 0.7156), 2e-4),
    "μ": ((0.3384, -0.4257, -1.2802), 1e-3),
    "σ": ((0.7438, 1.2705, 1.4153), 1e-3),
    "s.e. of p": ((0.0059, 0.0090, 0.0097), 5e-5),
    "s.e. of μ": ((0.0167, 0.0310, 0.0570), 5e-5),
    "s.e. of σ": ((0.0118, 0.0219, 0.0403), 5e-5),
}
_PAIRS = ("building and contents", "building and profits", "contents and profits")
# For each estimate and then the log-likelihood: as printed, and the maximum of the censored likelihood.
_COPULAS: dict[str, tuple[dict[str, tuple[float, float]], tuple[float, float]]] = {
    "clayton": ({"α": (0.0162, 0)}, (-8291.897, -8337.897)),
    "gaussian": (
        dict(zip(_PAIRS, [(0.3218, -0.1045), (0.2862, -0.0684), (0.2825, 0.5175)], strict=True)),
        (-8188.390, -8130.284),
    ),
    "t": (
        dict(
            zip([*_PAIRS, "ν"], [(0.3194, -0.2611), (0.3005, -0.1847), (0.2864, 0.4422), (2.9974, 3.527)], strict=True)
        ),
        (-8235.523, -7994.832),
    ),
}
_WHY_NOT = {
    "clayton": "An α 1.3 standard errors from zero cannot gain 46 over independence.",
    "gaussian": "The printed estimates are not the maximum of the likelihood.",
    "t": "The t family includes the Gaussian, so its maximum cannot be 47 lower.",
}


def is_danish(losses: Losses) -> bool:
    """Whether these are the slides' losses, in millions and in the slides' order."""
    counts = tuple((losses.values > 0).sum(axis=0))
    return counts == _SUMMARY[1][:3] and np.allclose(losses.values.max(axis=0) * _KRONER, _SUMMARY[6][:3], rtol=1e-6)


def compare_formula(book: Book) -> None:
    book.checks.printed(
        "Capital of two independent normal risks with σ = 2",
        "RISK_CAPITAL({2,2},0)",
        None,
        expected=7.286,
        tolerance=5e-4,
        fmt=decimals(3),
        where='By the formula of "The standard methodology - continued"',
        misprint="It uses the covariance matrix Σ, not the correlation matrix, so it counts each σ twice: 14.571.",
        depends_on=[],
    )


def compare_danish(book: Book, inputs: Inputs, summary: Summary, lognormal: Ref, fits: dict[str, Fit]) -> None:
    checks, data = book.checks, [inputs.losses]
    checks.printed_with_data = True
    for i, (statistic, row) in enumerate(zip(STATISTICS, _SUMMARY, strict=True)):
        for j, printed in enumerate(row):
            ours, where = summary.statistics[i, j], '"Some summary statistics"'
            # The slide cuts amounts off at whole kroner.
            source, tolerance = (ours, 0.0) if i < 2 else (f"{_KRONER}*{ours}", 1.5)
            label = f"{statistic}, {_RISKS[j]}"
            checks.printed(label, source, printed, tolerance=tolerance, where=where, fmt=decimals(0), depends_on=data)
    for j, (parameter, (values, tolerance)) in enumerate(_MARGINS.items()):
        for i, value in enumerate(values):
            label, where = f"{parameter}, {_RISKS[i]}", '"Marginal parameter estimates"'
            checks.printed(
                label, lognormal[i, j], value, tolerance=tolerance, where=where, fmt=decimals(4), depends_on=data
            )
    for family, (estimates, log_likelihood) in _COPULAS.items():
        fit = fits[family]
        assert fit.estimates is not None
        rows = [(name, fit.estimates[k, 0], pair, 4) for k, (name, pair) in enumerate(estimates.items())]
        for name, ours, (as_printed, right), places in [
            *rows,
            ("log-likelihood", fit.log_likelihood, log_likelihood, 3),
        ]:
            checks.printed(
                f"{TITLES[family]} copula: {name}",
                ours,
                as_printed,
                expected=right,
                tolerance=0.001 if abs(right) < 1 else 0.01,
                where='"Copula dependence parameter estimates"',
                not_reproducible=_WHY_NOT[family],
                fmt=decimals(places),
                depends_on=[*data, inputs.families],
            )
