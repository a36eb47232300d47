"""The proxy: its terms, fit and checks, its capitals, and the calibration built on them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlsolv import DomainError, FitError, InputError, NotFoundError, XlsolvWarning
from xlsolv.aggregation import aggregate
from xlsolv.errors import CollectWarnings
from xlsolv.nested import Proxy, calibrate_rstar, check_proxy, factor_norms, fit_proxy, proxy_capitals
from xlsolv.nested.proxy_quality import kolmogorov_smirnov
from xlsolv.nested.terms import parse_term

RANDOM = np.random.default_rng(3)
CLOUD = pd.DataFrame(RANDOM.multivariate_normal([0, 0], [[1, 0.22], [0.22, 1]], 5000), columns=["S", "ZC"])
S, ZC, NOISE = CLOUD.S.to_numpy(), CLOUD.ZC.to_numpy(), RANDOM.standard_normal(5000)
RIM = np.argsort(-factor_norms(CLOUD))[:300]
TRUTH = {"intercept": 7700, "S": 180, "S^2": 2, "ZC": 160, "S*ZC": -25, "S*ZC^2": 6, "ZC^2": -35, "ZC^3": 4}
DESIGN = np.column_stack([S**0, S, S**2, ZC, S * ZC, S * ZC**2, ZC**2, ZC**3])
EQUITY = DESIGN @ list(TRUTH.values())


def worst_25th(values):
    return np.sort(values)[24]


@pytest.mark.parametrize("text", ["S*ZC^2", " zc ^ 2 * s", "ZC*S*ZC", "S·ZC²", "S*ZC**2"])
def test_spellings_of_a_term(text):
    assert parse_term(text, ("S", "ZC"), "terms") == (1, 2)


def test_least_squares_against_the_normal_equations():
    noisy = EQUITY + 20 * NOISE
    proxy, inverse = fit_proxy(CLOUD, noisy, "paper"), np.linalg.inv(DESIGN.T @ DESIGN)
    expected = inverse @ DESIGN.T @ noisy
    variance = np.sum((noisy - DESIGN @ expected) ** 2) / (5000 - 8)
    assert list(proxy.coefficients) == list(TRUTH)
    assert list(proxy.coefficients.values()) == pytest.approx(expected)
    assert list(proxy.standard_errors.values()) == pytest.approx(np.sqrt(variance * inverse.diagonal()))
    assert proxy(CLOUD[["ZC", "S"]]) == pytest.approx(DESIGN @ expected)
    assert check_proxy(proxy, CLOUD, noisy).r_squared == pytest.approx(stats.pearsonr(noisy, DESIGN @ expected)[0] ** 2)


@given(st.floats(-6, 6), st.floats(-6, 9))
def test_the_fit_does_not_depend_on_units(log_factor_unit, log_money_unit):
    factors, equity = CLOUD[:200] * [10**log_factor_unit, 1], (EQUITY + NOISE)[:200]
    expected = fit_proxy(CLOUD[:200], equity)(CLOUD[:200])
    assert fit_proxy(factors, equity * 10**log_money_unit)(factors) == pytest.approx(expected * 10**log_money_unit)


def test_cross_validation_finds_the_true_terms():
    assert set(fit_proxy(CLOUD, EQUITY + 5 * NOISE).coefficients) == set(TRUTH)
    assert fit_proxy(CLOUD.iloc[RIM], EQUITY[RIM])(CLOUD) == pytest.approx(EQUITY)
    assert list(fit_proxy(CLOUD, S + ZC + NOISE).coefficients) == ["intercept", "S", "ZC"]


def test_cross_validation_among_thirty_risks():
    x = np.random.default_rng(1).standard_normal((1000, 30))
    equity = x.sum(axis=1) - x[:, 3] * x[:, 17] + 0.3 * x[:, 8] ** 3 + 0.1 * NOISE[:1000]
    chosen = list(fit_proxy(x, equity).coefficients)[31:]
    assert {"X4*X18", "X9^3"} <= set(chosen)
    assert len(chosen) <= 3


def test_a_grid_of_three_levels_never_gets_a_cube():
    grid = np.array([(s, z) for s in (-3, 0, 3) for z in (-3, 0, 3)] * 5, dtype=float)
    proxy = fit_proxy(grid, grid[:, 0] ** 3 + grid[:, 1] ** 2 + NOISE[:45] / 100)
    assert "X2^2" in proxy.coefficients
    assert "X1^3" not in proxy.coefficients


@pytest.mark.parametrize(
    ("points", "terms", "error", "message"),
    [
        (CLOUD[:8], "paper", FitError, "8 points for 8 coefficients"),
        (CLOUD[:3], "auto", FitError, "at least 4 points"),
        (CLOUD.assign(I=2 * S - ZC), "auto", FitError, '"I" is collinear with "S" and "ZC"'),
        (np.sign(CLOUD), "S, S^2", FitError, '"S\\^2" is collinear with "intercept"'),
        (CLOUD * np.column_stack([NOISE > 0, NOISE < 0]), "S; S*ZC", FitError, "zero at every point"),
        (CLOUD, "S*ZC, ZC*S", InputError, "the same term"),
        (CLOUD, "S, rates", NotFoundError, '"rates" is not a factor; use "S" or "ZC"'),
        (CLOUD, "S^0.5", InputError, "whole powers"),
        (CLOUD, "S^-1", InputError, "whole powers"),
        (CLOUD, "S*", InputError, "whole powers"),
        (CLOUD, "S^10", DomainError, "from 1 to 9"),
        (CLOUD.assign(I=NOISE), "paper", InputError, "for two factors"),
        (CLOUD.rename(columns={"S": "S*"}), "auto", InputError, "looks like a term"),
        (CLOUD.assign(Scenario=range(5000)), "auto", InputError, "not a risk factor"),
    ],
)
def test_refusals(points, terms, error, message):
    with pytest.raises(error, match=message):
        fit_proxy(points, EQUITY[: len(points)], terms)


@pytest.mark.parametrize(("size", "shift"), [(12, 0.0), (300, 0.1), (300, 0.6), (2500, 0.05)])
def test_kolmogorov_smirnov_against_scipy(size, shift):
    first, second = NOISE[:size].round(2), (NOISE[-size:] + shift).round(2)
    expected = stats.ks_2samp(first, second, method="exact")
    assert kolmogorov_smirnov(first, second) == pytest.approx((expected.statistic, expected.pvalue), rel=1e-9)


def test_the_tail_error_on_the_rim_is_that_of_the_full_run():
    equity = EQUITY - 4 * np.maximum(-ZC, 0) ** 2.5
    proxy = fit_proxy(CLOUD.iloc[RIM], equity[RIM], "paper")
    found = check_proxy(proxy, CLOUD.iloc[RIM], equity[RIM], CLOUD, 7700)
    assert (found.tail_points, found.tail_fit) == (25, "good")
    assert found.tail_error == pytest.approx((7700 - worst_25th(proxy(CLOUD))) / (7700 - worst_25th(equity)) - 1)


def test_a_high_r_squared_does_not_hide_a_poor_tail():
    equity = 7700 + 180 * S + 160 * ZC - 250 * np.maximum(-S - ZC - 3.3, 0)  # a guarantee that bites late
    with pytest.warns(XlsolvWarning, match="fits the tail poorly: it understates"):
        found = check_proxy(fit_proxy(CLOUD, equity, "S, ZC"), CLOUD, equity, base=7700)
    assert found.r_squared > 0.98
    assert found.tail_fit == "poor"


@pytest.mark.parametrize(("nested", "by_proxy", "verdict"), [(1209.7, 1219.6, "good"), (627.2, 578.7, "poor")])
def test_the_papers_two_portfolios_get_its_verdicts(nested, by_proxy, verdict):
    unit = -worst_25th(S)
    found = check_proxy(Proxy({"S": by_proxy / unit}), CLOUD, nested / unit * S, base=0)
    assert (found.tail_fit, found.tail_error) == (verdict, pytest.approx(by_proxy / nested - 1))


def test_points_near_the_centre_leave_the_tail_untested():
    near = np.hypot(S, ZC) < 1
    with pytest.warns(XlsolvWarning, match="extrapolated"):
        assert check_proxy(Proxy(TRUTH), CLOUD[near], EQUITY[near], CLOUD, 7700).tail_fit == "untested"


def test_capitals_by_the_papers_formulas():
    alone = 7700 + 180 * S + 2 * S**2, 7700 + 160 * ZC - 35 * ZC**2 + 4 * ZC**3
    cross = -25 * S * ZC + 6 * S * ZC**2
    capitals = [7710 - worst_25th(alone[0]), 7710 - worst_25th(alone[1]), -worst_25th(cross)]
    corr, found = np.corrcoef([*alone, cross]), proxy_capitals(Proxy(TRUTH), CLOUD, 7710)
    assert [*found.marginal, found.cross] == pytest.approx(capitals)
    assert found.total == pytest.approx(7710 - worst_25th(EQUITY))
    assert found.standard_formula == pytest.approx(aggregate(capitals[:2], corr[0, 1]))
    assert found.with_cross == pytest.approx(np.sqrt(capitals @ corr @ capitals))
    assert found.standard_formula + found.cross_effects + found.non_ellipticity == pytest.approx(found.total)


def test_linear_normal_equity_needs_no_adjustment():
    """The paper's theorem, with one factor that hurts as it rises."""
    corr = np.array([[1, 0.3, 0.5], [0.3, 1, -0.2], [0.5, -0.2, 1]])
    cloud, slopes = np.random.default_rng(2).multivariate_normal([0, 0, 0], corr, 200_000), np.array([3, 2, -1])
    found = calibrate_rstar(
        cloud[:50], cloud[:50] @ slopes, cloud, base=0, prior=corr * np.outer([1, 1, -1], [1, 1, -1])
    )
    exact = 2.5758 * np.sqrt(slopes @ corr @ slopes)
    assert (found.standard_formula, found.adjusted) == pytest.approx((exact, exact), rel=0.015)
    assert found.rstar[np.triu_indices(3, 1)] == pytest.approx([0.3, -0.5, 0.2], abs=0.03)
    assert found.proxy_capitals.cross_effects == 0


def test_calibration_fits_on_the_proxy_and_applies_to_the_standard_formula():
    found = calibrate_rstar(CLOUD.iloc[RIM, ::-1], EQUITY[RIM], CLOUD, {"zc": 743.1, "s": 467.0}, 7700, "paper")
    total, (stock, bonds) = found.proxy_capitals.total, found.proxy_capitals.marginal
    factor = (total**2 - stock**2 - bonds**2) / (2 * stock * bonds)
    assert found.rstar[0, 1] == pytest.approx(factor)
    assert found.adjusted == pytest.approx(np.sqrt(467.0**2 + 743.1**2 + 2 * factor * 467.0 * 743.1))


def test_without_capitals_a_monotone_proxy_gives_its_own_total():
    found = calibrate_rstar(CLOUD.iloc[RIM], EQUITY[RIM], CLOUD, base=7700)
    assert found.adjusted == pytest.approx(7700 - worst_25th(EQUITY))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"base": None}, "intercept (7700) is used"),
        ({"base": 9000}, "every capital includes the difference"),
        ({"capitals": [0.5, 0.7]}, "check the unit and the order"),
        ({"scenarios": CLOUD + 1}, "centre this factor"),
    ],
)
def test_what_a_signer_should_know(changes, message):
    arguments = {"points": CLOUD.iloc[RIM], "equity": EQUITY[RIM], "scenarios": CLOUD, "base": 7700}
    with CollectWarnings() as quiet:
        calibrate_rstar(**arguments)
    with CollectWarnings() as warnings:
        calibrate_rstar(**arguments | changes)
    assert not quiet
    assert message in " ".join(warnings)


def test_calibration_needs_200_scenarios_and_two_risks():
    with pytest.raises(DomainError, match="199 scenarios in scenarios"):
        calibrate_rstar(CLOUD, EQUITY, CLOUD[:199])
    with pytest.raises(DomainError, match="fewer than two risks"):
        calibrate_rstar(CLOUD, EQUITY, CLOUD, terms="S, S*ZC")
