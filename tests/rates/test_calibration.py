"""The Ornstein-Uhlenbeck fit, NS_CALIBRATE and the statistics of a history."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.rates.made_up import cells, month_ends, outcome, simulated, trading_days, warnings_of
from xlsolv.rates import (
    CurveHistory,
    builtin_history,
    calibrate_dampener,
    choose_tau,
    dampened_stress,
    fit_ornstein_uhlenbeck,
)
from xlsolv.rates.calibration import yearly_models
from xlsolv.rates.dampener import MODELS
from xlsolv.rates.days import steps_between
from xlsolv.sheet import CellError
from xlsolv_udfs import IR_HISTORICAL_VAR, IR_PCA, NS_ADJUST, NS_CALIBRATE, NS_STRESS, NS_TAU, OU_FIT, OU_STRESS

PAPER = MODELS["historical"]
MONTHS = month_ends(300)
SERIES = simulated(PAPER, MONTHS, 1 / 12).rates[:, 3]


def parameters(fit):
    return [fit.process.speed, fit.process.mean, fit.process.volatility]


def test_equal_steps_give_the_papers_regression():
    line = stats.linregress(SERIES[:-1], SERIES[1:])
    variance = np.sum((SERIES[1:] - line.intercept - line.slope * SERIES[:-1]) ** 2) / 297
    speed = -12 * np.log(line.slope)
    expected = [speed, line.intercept / (1 - line.slope), np.sqrt(2 * speed * variance / (1 - line.slope**2))]
    for table in (OU_FIT(SERIES, MONTHS), OU_FIT(SERIES, 1 / 12), OU_FIT(SERIES[::-1], MONTHS[::-1])):
        assert [row[1] for row in table[1:4]] == pytest.approx(expected)
        assert table[1][2] == pytest.approx(12 * line.stderr / line.slope)


def test_gaps_against_a_direct_maximum_of_the_likelihood():
    kept = np.flatnonzero(np.random.default_rng(2).random(300) < 0.6)
    series, steps = SERIES[kept], np.diff(kept) / 12

    def deviance(guess):
        speed, mean, volatility = guess[0], guess[1] / 100, guess[2] / 100
        scale = volatility * np.sqrt((1 - np.exp(-2 * speed * steps)) / (2 * speed))
        return -stats.norm.logpdf(series[1:], mean + (series[:-1] - mean) * np.exp(-speed * steps), scale).sum()

    best = optimize.minimize(deviance, [0.5, 4, 1], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x
    expected = best * [1, 0.01, 0.01 * np.sqrt(len(steps) / (len(steps) - 2))]
    assert parameters(fit_ornstein_uhlenbeck(series, MONTHS[kept])) == pytest.approx(expected, rel=1e-5)


@given(st.floats(-0.1, 0.1), st.floats(0.1, 100))
def test_the_fit_follows_a_change_of_origin_and_scale(shift, scale):
    speed, mean, volatility = parameters(fit_ornstein_uhlenbeck(SERIES, MONTHS))
    moved = fit_ornstein_uhlenbeck(scale * SERIES + shift, MONTHS)
    assert parameters(moved) == pytest.approx([speed, scale * mean + shift, scale * volatility], abs=1e-9)


def test_standard_errors_match_the_scatter_of_estimates():
    model, dates = replace(PAPER, speeds=(3, 3, 3)), month_ends(600)
    fits = [fit_ornstein_uhlenbeck(simulated(model, dates, 1 / 12, seed).rates[:, 0], dates) for seed in range(150)]
    scatter = np.std([parameters(fit) for fit in fits], axis=0)
    assert np.mean([fit.standard_errors for fit in fits], axis=0) == pytest.approx(scatter, rel=0.15)


def test_the_step_comes_from_the_dates():
    days = trading_days(40, "2020-12-01")
    christmas = np.delete(days, [17, 18, 23])
    assert set(steps_between(christmas)) == {1 / 250}
    assert steps_between(np.delete(days, range(10, 20)))[9] == 11 / 250
    assert set(steps_between(days[::5])) == {7 / 365.25}
    assert set(steps_between(np.arange("2020-01", "2020-03", dtype="datetime64[D]"))) == {1 / 365.25}
    assert set(steps_between(builtin_history().dates)) == {1 / 12}
    assert set(steps_between(MONTHS[::3])) == {0.25}


@pytest.mark.parametrize(
    ("series", "dates", "error", "words"),
    [
        (0.01 * 1.02 ** np.arange(30), MONTHS[:30], CellError.NUM, "no mean reversion"),
        (0.01 * 1.02 ** np.arange(30), np.delete(MONTHS[:31], 9), CellError.NUM, "no mean reversion"),
        (0.001 * np.arange(30), MONTHS[:30], CellError.NUM, "no mean reversion"),
        ([0.01, 0.02] * 15, MONTHS[:30], CellError.NUM, "reverts within one step"),
        ([0.01, 0.02] * 15, np.delete(MONTHS[:31], 9), CellError.NUM, "reverts within one step"),
        ([0.01] * 30, MONTHS[:30], CellError.NUM, "does not vary"),
        (SERIES[:5], MONTHS[:5], CellError.NUM, "at least 10"),
        (SERIES[:20], MONTHS[[0, *range(19)]], CellError.VALUE, "2000-01-31 twice"),
        (SERIES[:20], MONTHS[:19], CellError.VALUE, "the same number of each"),
        (SERIES[:20], 250, CellError.VALUE, "one step in years"),
    ],
)
def test_a_series_that_cannot_be_fitted(series, dates, error, words):
    result = outcome("OU_FIT", series, dates)
    assert result.value is error
    assert words in result.reason


def test_a_fit_is_the_model_of_its_stress():
    table = OU_FIT(SERIES, MONTHS)
    speed, mean, volatility = (row[1] for row in table[1:4])
    law = stats.norm(
        mean + (0.01 - mean) * np.exp(-2 * speed), volatility * np.sqrt(-np.expm1(-4 * speed) / (2 * speed))
    )
    assert OU_STRESS(0.01, table, 2, 0.99)[0] == pytest.approx(law.ppf([0.01, 0.99]))


@pytest.mark.parametrize(("dates", "step"), [(trading_days(30_000), 1 / 250), (month_ends(3000), 1 / 12)])
def test_calibration_recovers_a_simulated_model(dates, step):
    fitted = calibrate_dampener(simulated(PAPER, dates, step))
    truth = np.transpose([PAPER.speeds, PAPER.means, PAPER.volatilities])
    scores = (np.array([parameters(fit) for fit in fitted.fits]) - truth) / [fit.standard_errors for fit in fitted.fits]
    assert np.abs(scores).max() < 3
    assert fitted.model.correlations == pytest.approx(PAPER.correlations, abs=0.04)


def test_the_table_of_ns_calibrate_keeps_its_layout_and_drives_ns_stress():
    table = NS_CALIBRATE(None, "1999-01-01", "2009-05-01")
    assert [row[0] for row in table[:5]] == ["parameter", "tau", "level_speed", "level_mean", "level_volatility"]
    notes = [["first_date", "1999-01-29"], ["last_date", "2009-04-30"], ["observations", 124], ["step", 1 / 12]]
    assert [row[:2] for row in table[14:]] == notes
    model = calibrate_dampener(builtin_history().between("1999-01-01", "2009-05-01")).model
    assert NS_STRESS("2009-12-31", 10, "down", table) == pytest.approx(dampened_stress("2009-12-31", 10, model).down)
    assert NS_ADJUST(table, "2015")[5:14] == [[*row[:2], ""] for row in table[5:14]]
    assert "random walk" in outcome("NS_CALIBRATE").explanation


def test_a_factor_without_mean_reversion_is_named():
    result = outcome("NS_CALIBRATE", None, None, "2005-12-31")
    assert (result.value, result.reason[:33]) == (CellError.NUM, "The level shows no mean reversion")
    assert outcome("NS_CALIBRATE", None, "2010-01-01", "2009-01-01").value is CellError.NA


def test_tau_is_that_of_the_least_correlated_factors():
    history = simulated(replace(PAPER, tau=1.8, correlations=(0, 0, 0)), trading_days(20_000), 1 / 250)
    assert choose_tau(history).best == pytest.approx(1.8, abs=0.15)
    short = cells(history.between(None, "2003-12-31"))
    best = next(row for row in NS_TAU(short) if row[-1] == "best")
    assert NS_CALIBRATE(short, None, None, "fit")[1][1] == best[0]
    assert "end of those tried" in outcome("NS_TAU", short, None, None, [3, 4, 5]).explanation


def test_a_yearly_refit_never_sees_the_future():
    history = builtin_history()
    models = yearly_models(history)
    assert min(models) == 2004
    assert models[2012] == calibrate_dampener(history.between(None, "2011-12-31")).model
    future = history.dates[:, None] >= np.datetime64("2012-01-01")
    changed = yearly_models(CurveHistory.of(history.dates, history.maturities, history.rates + 0.02 * future))
    assert [changed[year] == models[year] for year in (2011, 2012, 2013)] == [True, True, False]
    assert models[2006] == models[2005]
    assert "failed for 2006" in warnings_of(lambda: yearly_models(history))


def test_principal_components_against_a_singular_value_decomposition(bund):
    window = bund.between("1999-01-04", "2000-12-31")
    changes = stats.zscore(np.diff(window.rates, axis=0))
    _, singular, vectors = np.linalg.svd(changes, full_matrices=False)
    table = np.array([row[1:] for row in IR_PCA(cells(window))])
    assert table[1] == pytest.approx(singular[:3] ** 2 / len(changes))
    assert np.abs(table[3:]) == pytest.approx(np.abs(vectors[:3].T))


def test_historical_var_against_pandas():
    history = builtin_history().between(None, "2009-05-01")
    rates = pd.Series(history.rates[:, history.maturities == 10][:, 0])
    for change, moves in (("relative", rates.pct_change(12)), ("absolute", rates.diff(12))):
        ours = IR_HISTORICAL_VAR(10, None, None, "2009-05-01", change)[0]
        assert ours == pytest.approx(moves.quantile([0.005, 0.995]).tolist())
    assert "overlap" in outcome("IR_HISTORICAL_VAR", 10, None, None, "2009-05-01").explanation


def test_relative_changes_of_negative_rates_are_refused():
    assert 'set change to "absolute"' in outcome("IR_HISTORICAL_VAR", 5).reason
    assert "a year apart" in outcome("IR_HISTORICAL_VAR", 5, None, "2001-01-01", "2001-12-31").reason
