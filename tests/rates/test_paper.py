"""The printed figures of Le Maistre and Planchet, to the tolerance that their rounding allows."""

from dataclasses import replace

import numpy as np
import pytest

from tests.rates.made_up import LIFE, NON_LIFE
from xlsolv.rates import OrnsteinUhlenbeck, fit_ornstein_uhlenbeck, interest_capital, ratio_statistics, shock_rates
from xlsolv.rates.calibration import TauChoice, distance_to_rules, match_level_volatility, stationary_stress
from xlsolv.rates.changes import Components
from xlsolv.rates.coverage import kupiec_test
from xlsolv.rates.dampener import MODELS
from xlsolv_workbooks.dampener.printed import TABLE_9, TABLE_10

PAPER = MODELS["historical"]
# Intercept, slope and residual variance. The curvature's variance is misprinted as 1.515e-7.
REGRESSIONS = [(1.009e-4, 0.9980, 2.527e-7), (2.700e-5, 0.9988, 3.393e-7), (-1.543e-5, 0.9926, 1.515e-6)]


@pytest.mark.parametrize(("factor", "mean_tolerance"), [(0, 0.0013), (1, 0.001), (2, 0.00002)])
def test_section_2_3_from_its_regressions(factor, mean_tolerance):
    process = OrnsteinUhlenbeck.from_regression(*REGRESSIONS[factor], 1 / 250)
    assert process.speed == pytest.approx(PAPER.speeds[factor], abs=0.013)
    assert process.mean == pytest.approx(PAPER.means[factor], abs=mean_tolerance)
    assert process.volatility == pytest.approx(PAPER.volatilities[factor], abs=0.00001)
    assert PAPER.expected_factors(np.zeros(3), 1 / 250)[factor] == pytest.approx(REGRESSIONS[factor][0], rel=0.003)


def test_the_printed_variance_of_the_curvature_is_a_misprint():
    assert OrnsteinUhlenbeck.from_regression(-1.543e-5, 0.9926, 1.515e-7, 1 / 250).volatility == pytest.approx(
        0.00618, abs=1e-5
    )


def test_table_9_needs_the_mixed_signs():
    printed = np.array(TABLE_9) / 100
    assert stationary_stress("published") == pytest.approx(printed, abs=0.006)
    assert (printed - stationary_stress("historical")).min() > 0.02


def test_table_10_needs_more_than_the_printed_volatility():
    without_misprint = np.arange(14) != 12
    printed = np.array(TABLE_10)[without_misprint] / 100
    shortfall = printed - stationary_stress("published_adjusted")[without_misprint]
    assert 0.011 < shortfall.min() < shortfall.max() < 0.024
    raised = replace(MODELS["published"], volatilities=(0.00545, 0.00921, 0.01953))
    assert stationary_stress(raised)[without_misprint] == pytest.approx(printed, abs=0.005)


def test_section_2_4_the_level_volatility_nearest_to_the_standard_shocks():
    assert distance_to_rules("adjusted") == pytest.approx(0.138, abs=5e-4)
    assert distance_to_rules("published_adjusted") == pytest.approx(0.041, abs=5e-4)
    best = match_level_volatility("historical")
    assert best.volatilities == pytest.approx((0.0085, 0.00921, 0.01953), abs=5e-5)
    assert distance_to_rules(best) == pytest.approx(0.063, abs=5e-4)


def test_section_2_4_the_two_estimators_on_simulated_paths():
    speed, mean, volatility, paths = 0.5104, 0.04947, 0.00796, 1500
    kept = np.exp(-speed / 250)
    series = np.random.default_rng(3).normal(0, volatility * np.sqrt((1 - kept**2) / (2 * speed)), (2501, paths))
    series[0] = 0.0487
    for day in range(1, 2501):
        series[day] += mean + (series[day - 1] - mean) * kept
    autoregression = []
    for path in series.T:
        if np.polyfit(path[:-1], path[1:], 1)[0] < 1:
            autoregression.append(2.5758 * fit_ornstein_uhlenbeck(path, step=1 / 250).process.volatility / mean)
    # The printed 41.37% leaves out the year's mean reversion, with which the true figure is 32.8%.
    assert (np.mean(autoregression), np.std(autoregression)) == pytest.approx((0.4137, 0.0059), abs=0.001)
    assert OrnsteinUhlenbeck(speed, mean, volatility).stress(mean)[1] / mean - 1 == pytest.approx(0.328, abs=5e-4)
    assert np.mean(2.5758 * (series[250:] - series[:-250]).std(axis=0) / mean) == pytest.approx(0.3531, abs=0.005)


@pytest.mark.parametrize(
    ("years", "down", "up"), [(1, -75, 70), (5, -46, 55), (10, -31, 42), (15, -27, 33), (25, -30, 26), (30, -30, 26)]
)
def test_the_regulatory_columns_of_table_9(years, down, up):
    shocked = [shock_rates(0.05, years, side, "paper")[0] for side in ("down", "up")]
    assert shocked == pytest.approx([0.05 * (1 + down / 100), 0.05 * (1 + up / 100)])


@pytest.mark.parametrize(
    ("breaches", "days", "hit_ratio", "p_value"),
    [
        (62, 3498, 1.77, 1.3e-16),
        (34, 921, 3.69, 9.7e-19),
        (21, 1398, 1.50, 1.9e-5),
        (7, 1178, 0.59, 0.66),
        (22, 3498, 0.63, 0.30),
        (7, 1013, 0.69, 0.42),
        (12, 1801, 0.67, 0.34),
        (3, 681, 0.44, 0.82),
    ],
)
def test_tables_3_and_4(breaches, days, hit_ratio, p_value):
    assert kupiec_test(breaches, days) == pytest.approx(p_value, rel=0.04, abs=0)
    assert kupiec_test(breaches, days, level=1 - hit_ratio / 100) > 0.97


@pytest.mark.parametrize(("company", "spread", "scr"), [(NON_LIFE, 0.0107, 9.3), (LIFE, 0.0051, 25.1)])
def test_tables_5_and_7_at_the_spreads_that_fit_them(company, spread, scr):
    (assets, liabilities) = company
    rates = [(flows.amounts[0] / 100) ** (1 / flows.times[0]) - 1 for flows in company]
    years = [assets.times[0], liabilities.times[0]]
    capital = interest_capital(assets, liabilities, [rates[0] - spread, rates[1]], years, "paper")
    assert (capital.assets, capital.liabilities, capital.scr) == pytest.approx((100, 100, scr), abs=0.05)
    assert capital.spread_scr == pytest.approx(100 * years[0] * 0.014)


@pytest.mark.parametrize(
    ("lowest", "highest", "drawdown"), [(159, 369, 211), (172, 357, 185), (6, 415, 408), (14, 397, 384)]
)
def test_the_drawdowns_of_tables_6_and_8_are_in_points(lowest, highest, drawdown):
    assert ratio_statistics([300, highest, lowest]).drawdown == pytest.approx(drawdown, abs=1)


def test_the_components_of_a_corner_of_table_11():
    # The paper's correlations of 3 months, 10 and 30 years, against the roots of their characteristic polynomial.
    a, b, c = 0.03, -0.03, 0.90
    matrix = np.array([[1, a, b], [a, 1, c], [b, c, 1]])
    found = Components.of(matrix)
    roots = 1 + np.roots([1, 0, -(a * a + b * b + c * c), -2 * a * b * c])
    assert found.eigenvalues == pytest.approx(sorted(roots, reverse=True))
    assert found.vectors * found.eigenvalues @ found.vectors.T == pytest.approx(matrix)


def test_three_rows_of_table_14():
    correlations = np.array([[36.73, -4.64, -1.76], [36.75, -3.40, 1.83], [36.75, -2.19, 5.37]]) / 100
    choice = TauChoice(np.array([2.5, 2.6, 2.7]), correlations)
    assert choice.sums_of_squares == pytest.approx([0.1374, 0.1365, 0.1384], abs=1e-4)
    assert choice.best == 2.6
