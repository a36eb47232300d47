"""Risk factors, the order statistic, stand-alone capitals and the accelerator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial import distance

from xlsolv import DomainError, InputError, XlsolvWarning
from xlsolv.nested import (
    NIG,
    check_settled,
    equity_factor,
    factor_norms,
    nested_capital,
    stand_alone_capital,
    zero_coupon_factor,
)
from xlsolv.nested.capital import tail_rank

NORMALS = np.random.default_rng(7).standard_normal((5000, 3))
FACTOR = NORMALS[:, 0]


def test_the_equity_factor_is_standardised_by_scipys_fit():
    returns = 0.06 + 0.18 * NIG.from_moments(0, 1, -0.5, 0.7).from_normal(FACTOR[:1000])
    mean, variance = stats.norminvgauss.stats(*stats.norminvgauss.fit(returns))
    factor = equity_factor(3200 * np.exp(returns))
    assert factor == pytest.approx((returns - mean) / variance**0.5, abs=5e-3)  # scipy's simplex stops early
    assert factor.mean() == pytest.approx(0, abs=1e-7)  # at the true optimum the NIG has the sample's mean


def test_one_factor_rates_give_their_own_shock_back_with_low_for_a_rise():
    maturities = np.arange(1, 20)
    prices = np.exp(-(0.03 + 0.01 * FACTOR[:, None]) * maturities)
    assert zero_coupon_factor(prices) == pytest.approx(-stats.zscore(FACTOR, ddof=1))


def test_the_bond_factor_is_the_papers_average_rescaled():
    prices, opening = np.exp(NORMALS * [0.01, 0.05, 0.1] - [0.03, 0.2, 0.5]), np.array([0.94, 0.8, 0.6])
    average = stats.zscore(np.log(prices / opening), ddof=1).mean(axis=1)
    assert average.std() < 0.6
    assert zero_coupon_factor(prices) == pytest.approx(stats.zscore(average, ddof=1))


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ([[0.9], [-0.01], [0.8]], "-0.01 in scenario 2"),
        ([[1, 0.9], [1, 0.8], [1, 0.7]], "same value in every row of column 1"),
        (np.vstack([[2, 3], np.exp(NORMALS[:, :2] / 100)]), "holds the maturities"),
        (np.exp(np.outer(FACTOR, [1, -1])), "cancel"),
    ],
)
def test_unusable_prices(prices, message):
    with pytest.raises((DomainError, InputError), match=message):
        zero_coupon_factor(prices)


@pytest.mark.parametrize(
    ("count", "level", "rank"),
    [(5000, 0.995, 25), (200, 0.995, 1), (399, 0.995, 1), (1000, 0.9, 100), (1000, 0.1 * 3 + 0.6, 100)],
)
def test_the_rank_is_exact(count, level, rank):
    assert tail_rank(count, level) == rank  # in floats, 1000 (1 - 0.9) is below 100


def test_the_25th_of_5000_lies_between_ranks_16_and_36():
    found, ordered = nested_capital(FACTOR, 1), np.sort(FACTOR)
    assert (found.capital, found.lower, found.upper) == tuple(1 - ordered[[24, 35, 15]])
    assert found.coverage == pytest.approx(0.956, abs=5e-4)
    assert found.coverage == pytest.approx(stats.beta.cdf(0.005, 16, 4985) - stats.beta.cdf(0.005, 36, 4965))


def test_the_interval_covers_the_true_capital_as_often_as_it_says():
    runs = [nested_capital(sample, 1, 0.98) for sample in np.random.default_rng(1).random((1500, 600))]
    assert np.mean([run.lower <= 0.98 <= run.upper for run in runs]) == pytest.approx(runs[0].coverage, abs=0.015)


def test_the_worst_runs_alone_give_the_same_capital():
    assert nested_capital(np.sort(FACTOR)[:40], 0, scenarios=5000) == nested_capital(FACTOR, 0)


def test_few_scenarios_give_no_upper_bound():
    with pytest.warns(XlsolvWarning, match="too few to put an upper bound"):
        assert nested_capital(FACTOR[:200], 0).upper is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nested_capital(FACTOR[:199], 0), "199 scenarios in equity; a quantile at 99.5% needs at least 200"),
        (lambda: nested_capital(FACTOR[:500], 0, 0.999), "needs at least 1,000"),
        (lambda: nested_capital(FACTOR, 0, 0.005), "such as 0.995"),
        (lambda: nested_capital(FACTOR[:24], 0, scenarios=5000), "rank 25; run more"),
        (lambda: nested_capital(FACTOR, 0, scenarios=300), "count all the scenarios"),
        (lambda: stand_alone_capital(FACTOR[:199], FACTOR[:199], 0), "at least 200"),
        (lambda: factor_norms(np.column_stack([FACTOR, np.ones(5000)])), 'every row of "X2"'),
        (lambda: factor_norms(NORMALS, -0.9), "not a valid correlation matrix"),
        (lambda: factor_norms(NORMALS[:, :2], 1), 'makes "X1" and "X2" perfectly dependent'),
    ],
)
def test_refusals(call, message):
    with pytest.raises(DomainError, match=message):
        call()


@given(st.floats(0.1, 10), st.floats(0, 3), st.sampled_from([1, -1]))
def test_a_monotone_function_gives_the_marginal_capital(slope, cubic, sign):
    found = stand_alone_capital(FACTOR, 50 + sign * (slope * FACTOR + cubic * FACTOR**3), 50)
    assert found.standard_formula == found.nested > 0
    assert (found.shape, found.side) == ("monotone", "down" if sign > 0 else "up")
    assert found.shock == np.sort(FACTOR)[24 if sign > 0 else -25]


def test_a_mild_loss_on_the_other_side_is_predominance():
    found = stand_alone_capital(FACTOR, np.minimum(FACTOR, -0.2 * FACTOR), 0)
    assert (found.shape, found.standard_formula) == ("predominant", found.nested)


def test_losses_on_both_sides_defeat_the_standard_formula():
    with pytest.warns(XlsolvWarning, match="not monotone"):
        found = stand_alone_capital(FACTOR, -np.abs(FACTOR), 0)
    assert found.shape == "neither"
    assert found.nested == np.sort(np.abs(FACTOR))[-25] > found.standard_formula


def test_two_factors_give_the_papers_footnote_up_to_a_constant():
    stock, bonds, rho = NORMALS[:, 0], NORMALS[:, 1], 0.219
    printed = np.sqrt(stock**2 + bonds**2 - 2 * rho * stock * bonds)
    assert factor_norms(NORMALS[:, :2], rho) * np.sqrt(1 - rho**2) == pytest.approx(printed)


def test_the_norm_is_scipys_mahalanobis_distance_in_any_units():
    cloud = NORMALS @ [[1, 0.5, 0.2], [0, 1, -0.4], [0, 0, 1]]
    expected = distance.cdist(cloud, [cloud.mean(axis=0)], "mahalanobis", VI=np.linalg.inv(np.cov(cloud.T)))[:, 0]
    assert factor_norms(cloud * [1e-6, 1, 1e6] + 0.03) == pytest.approx(expected)


def test_a_repeated_factor_adds_nothing_to_the_norm():
    assert factor_norms(NORMALS[:, [0, 1, 1]]) == pytest.approx(factor_norms(NORMALS[:, :2]))


@given(st.lists(st.integers(0, 30), min_size=1, max_size=60), st.integers(1, 8))
def test_settling_against_sorting_after_each_batch(values, batch):
    ends = range(batch, len(values) + 1, batch)
    quiet = [end for end in ends if end - batch >= 3 and sorted(values[:end])[:3] == sorted(values[: end - batch])[:3]]
    found = check_settled(values, 600, batch=batch)
    assert found.stop == (quiet[0] if quiet else None)
    assert found.settled == (bool(quiet) and sorted(values[: quiet[-1] - batch])[:3] == sorted(values)[:3])


def test_a_complete_run_is_settled():
    assert check_settled(np.arange(250, 0, -1), 250).settled
