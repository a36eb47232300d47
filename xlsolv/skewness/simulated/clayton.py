"""The hierarchical Clayton model of the paper's Appendix B, which joins the seven risks of its company."""

from typing import Any

import numpy as np

from ...checks import DEFAULT_LEVEL, Floats
from ...cores import one_blas_thread
from ...errors import DomainError, InputError
from ...inputs.matching import positions
from ...inputs.names import choice, listed, name_key
from ...inputs.risks import Risks, as_risks, paired
from ...lazy import special
from ...sampling.chunks import DEFAULT_PATHS
from ...sampling.plain import Source, figures_of_paths
from ...sampling.seeds import DEFAULT_SEED
from .general import SimulatedSum, SumOfRisks, checked_risks

RISKS = ("premium", "cat", "lapse", "credit", "equity", "bonds", "property")
THETAS = (0.17, 1.87, 0.82, 0.328, 0.34, 1.65, 0.34)
"""The paper's theta nl, cr, ma, 1, 5, 6 and 7."""
THETA_NAMES = ("nl", "cr", "ma", "1", "5", "6", "7")
LEAST_THETA, GREATEST_THETA = 0.001, 20
TAILS = ("upper", "lower")

# The pairs that Table 1 gives a correlation other than zero, and the risks that make up each side.
_GROUPS = {name: [place] for place, name in enumerate(RISKS)} | {"non-life": [0, 1, 2], "market": [4, 5, 6]}
_PAIRS = (
    ("premium", "cat"),
    ("equity", "bonds"),
    ("equity", "property"),
    ("bonds", "property"),
    ("non-life", "credit"),
    ("non-life", "market"),
    ("credit", "market"),
)
_SYNONYMS = {
    "premium reserve": "premium",
    "premium and reserve": "premium",
    "catastrophe": "cat",
    "credit risk": "credit",
    "bonds cash": "bonds",
}


@one_blas_thread()
def clayton_company(
    sds: Any,
    skews: Any,
    thetas: Any = THETAS,
    level: float = DEFAULT_LEVEL,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
    tail: str = "upper",
) -> tuple[SimulatedSum, dict[tuple[str, str], float | None]]:
    """The BSCR of seven log-normal risks, and the correlations that the model gives in place of Table 1's.

    The risks are named as RISKS, or come in that order. As printed, the model has tail dependence in small losses: that
    is `tail` "lower". The paper's figures need "upper". A correlation with a risk of zero is None.
    """
    risks, skew_values = checked_risks(sds, skews)
    order = _papers_order(risks.names, risks.count)
    parameters = _checked_thetas(thetas)
    sign = -1.0 if choice(tail, TAILS, "tail") == "upper" else 1.0
    model = SumOfRisks(risks.values[order], skew_values[order], "lognormal")

    def scores(random: np.random.Generator, count: int) -> Floats:
        return np.asarray(sign * special.ndtri_exp(_log_uniforms(random, count, parameters)))

    def figures(scores: Floats) -> Floats:
        losses = model.losses(scores)
        return np.vstack([model.powers(losses), losses])

    source = Source(("company", sign, *parameters), len(RISKS), scores)
    kept = figures_of_paths(source, figures, 3 + len(RISKS), paths, seed, level)
    products = kept[3:] @ kept[3:].T

    def correlation(first: str, second: str) -> float | None:
        between, *own = (
            products[np.ix_(_GROUPS[a], _GROUPS[b])].sum()
            for a, b in ((first, second), (first, first), (second, second))
        )
        return float(between / np.sqrt(own).prod()) if all(own) else None

    return model.summary(kept[:3], level), {pair: correlation(*pair) for pair in _PAIRS}


def _papers_order(names: tuple[str, ...] | None, count: int) -> list[int]:
    if count != len(RISKS):
        raise InputError(f"sds has {count} risks, but the model has seven: {listed(RISKS, 'and')}.")
    if names is None:
        return list(range(count))
    places = positions(names, RISKS, "sds", "the model", _SYNONYMS)
    return [places.index(place) for place in range(count)]


def _checked_thetas(thetas: Any) -> Floats:
    given = as_risks(thetas, "thetas")
    values = given.values
    if len(values) != len(THETAS):
        raise InputError(f"thetas has {len(values)} values; give seven: nl, cr, ma, 1, 5, 6 and 7 of Appendix B.")
    for position, theta in enumerate(values, 1):
        if not LEAST_THETA <= theta <= GREATEST_THETA:
            raise DomainError(f"thetas is {theta:g} at position {position}; use {LEAST_THETA} to {GREATEST_THETA}.")
    if given.names is None:
        return values
    names = tuple(name_key(name).removeprefix("theta").removeprefix("θ") for name in given.names)
    return paired(Risks(values, THETA_NAMES), Risks(values, names), "The model", "thetas")[1]


def _log_uniforms(random: np.random.Generator, paths: int, thetas: Floats) -> Floats:
    """The logs of U1 to U7, which keep their digits at both ends."""
    theta_nl, theta_credit, theta_market, theta_premium = thetas[:4]
    credit_noise, market_noise, premium_noise, cat_noise, lapse = -random.standard_exponential((5, paths))

    def frailty(theta: float) -> Floats:
        return random.gamma(1 / theta, theta, paths)

    # The paper draws the uniform and inverts the gamma distribution; this way round is the same, and far quicker.
    shared = frailty(theta_premium)
    non_life = np.log(special.gammainc(1 / theta_premium, shared / theta_premium))
    credit = _given(non_life, credit_noise, theta_credit)
    # Without the 1 - V here, credit and market would be too closely tied through non-life.
    market = _given(non_life, _given(np.log(-np.expm1(credit_noise)), market_noise, theta_nl), theta_market)
    insurance = [_mixed(noise, shared, theta_premium) for noise in (premium_noise, cat_noise)]
    assets = [_mixed(market, frailty(theta), theta) for theta in thetas[4:]]
    return np.array([*insurance, lapse, credit, *assets])


def _given(log_first: Floats, log_noise: Floats, theta: float) -> Floats:
    """The second of a Clayton pair, from the first and an independent uniform."""
    return np.asarray(-np.log1p(np.exp(-theta * log_first) * np.expm1(-theta / (1 + theta) * log_noise)) / theta)


def _mixed(log_noise: Floats, frailty: Floats, theta: float) -> Floats:
    """Equation 16."""
    return -np.log1p(-theta * log_noise / frailty) / theta
