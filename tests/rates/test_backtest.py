"""Backtests, and their tests of coverage."""

import numpy as np
import pytest
from scipy import stats

from tests.rates.made_up import cells, month_ends, outcome, simulated, trading_days
from xlsolv.rates import CurveHistory, backtest_stress
from xlsolv.rates.coverage import conditional_coverage_test, independence_test, kupiec_test
from xlsolv.rates.dampener import MODELS
from xlsolv.sheet import CellError
from xlsolv_udfs import IR_BACKTEST, NS_STRESS

PAPER = MODELS["historical"]


def test_coverage_tests_against_scipys_g_tests():
    hits = np.zeros(1000, dtype=bool)
    hits[[10, 11, 12, 300, 500, 501, 800, 950]] = True
    frequency = stats.power_divergence([8, 992], [5, 995], lambda_="log-likelihood")
    clustering = stats.chi2_contingency([[986, 5], [5, 3]], correction=False, lambda_="log-likelihood")
    assert kupiec_test(8, 1000) == pytest.approx(frequency.pvalue)
    assert independence_test(hits) == pytest.approx(clustering.pvalue)
    assert conditional_coverage_test(hits) == pytest.approx(
        stats.chi2.sf(frequency.statistic + clustering.statistic, 2)
    )
    assert (independence_test([False] * 9), independence_test([True])) == (1, 1)


def test_a_true_model_passes_at_one_day():
    result = backtest_stress(PAPER, 5, simulated(PAPER, trading_days(40_000), 1 / 250), horizon="day")
    for side in (result.down, result.up):
        assert side.breached.mean() == pytest.approx(0.005, abs=0.001)
        assert side.waits.mean() == pytest.approx(200, rel=0.25)
        assert min(side.kupiec_p, side.independence_p) > 0.01
        assert len(side.series) == 1


def test_overlapping_years_do_not_reject_a_true_model_too_often():
    histories = (simulated(PAPER, month_ends(372), 1 / 12, seed) for seed in range(200))
    sides = [backtest_stress(PAPER, 10, history).down for history in histories]
    assert np.mean([side.kupiec_p < 0.05 for side in sides]) < 0.05
    assert np.mean([side.independence_p < 0.05 for side in sides]) < 0.05
    assert np.mean([kupiec_test(int(side.breached.sum()), 360) < 0.05 for side in sides]) > 0.08


@pytest.mark.parametrize(("dates", "step"), [(month_ends(100), 1 / 12), (trading_days(2000), 1 / 250)])
def test_no_two_forecasts_of_a_run_overlap(dates, step):
    side = backtest_stress("2015", 10, simulated(PAPER, dates, step)).up
    assert len(side.series) == 12
    assert min(np.diff(side.dates[run]).astype(int).min() for run in side.series) >= 363


def test_forecasts_are_those_of_ns_stress_and_the_reports_agree():
    arguments = ("historical", 10, None, "2009-05-01", "2025-06-30", None)
    forecasts = np.array(IR_BACKTEST(*arguments, "forecasts")[1:])
    assert np.allclose(forecasts[:, 2:4], NS_STRESS(forecasts[:, 0], 10))
    assert (forecasts[:-12, 4] == forecasts[12:, 1]).all()
    summary = {name: down for name, down, _ in IR_BACKTEST(*arguments)}
    assert [summary[name] for name in ("forecasts", "breaches", "wrong_side", "separate_periods")] == [194, 86, 87, 17]
    assert np.sum([row[3:5] for row in IR_BACKTEST(*arguments, "buckets")[1:4]], axis=0).tolist() == [194, 86]
    breaches = IR_BACKTEST(*arguments, "breaches")[1:]
    assert [row[1] for row in breaches] == forecasts[forecasts[:, 4] < forecasts[:, 2], 0].tolist()
    assert np.mean([row[5] for row in breaches[1:]]) == pytest.approx(summary["mean_wait"])


def test_a_gap_is_no_horizon():
    history = simulated(PAPER, trading_days(300), 1 / 250)
    assert len(backtest_stress("2015", 5, history.select(np.r_[:100, 150:300]), horizon="day").dates) == 248
    monthly = simulated(PAPER, month_ends(36), 1 / 12)
    assert len(backtest_stress("2015", 5, monthly.select(np.r_[:15, 16:36])).dates) == 22


def test_a_rate_that_stays_at_its_stress_is_no_breach():
    history = cells(CurveHistory.of(month_ends(30), [10], np.full((30, 1), -0.004)))
    assert IR_BACKTEST("2015", 10, history)[2] == ["breaches", 0, 0]
    assert IR_BACKTEST("2015", 10, history)[9] == ["mean_wait", CellError.NA, CellError.NA]


def test_what_cannot_be_tested():
    assert "give daily curves" in outcome("IR_BACKTEST", "2015", 10, None, None, None, "day").reason
    assert "a year later" in outcome("IR_BACKTEST", "2015", 10, None, "2026-01-01").reason
    assert "needs 5 years" in outcome("IR_BACKTEST", "refitted", 10, None, None, "2002-01-01").reason
    assert "starts at 0.25 years" in outcome("IR_BACKTEST", "2015", "1M").reason
    assert "ufr is missing" in outcome("IR_BACKTEST", "2027", 30).reason
