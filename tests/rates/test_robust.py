"""The robust model: against its definition month by month, and on German, euro and US history."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rates.made_up import LIFE, cells, month_ends, outcome, trading_days
from xlsolv.inputs.history import as_history
from xlsolv.rates import CashFlows, CurveHistory, backtest_stress, dampened_stress, ratio_statistics, solvency_path
from xlsolv.rates.robust import RECORD, robust_steps
from xlsolv_udfs import IR_BACKTEST, IR_SOLVENCY, IR_SOLVENCY_STATS, NS_STRESS

YEARS = [1, 5, 10, 20]
FLAT = cells(CurveHistory.of(month_ends(48), YEARS, np.full((48, 4), 0.03)))


def wandering(dates, seed=1, start=0.02, step=0.003):
    moves = np.random.default_rng(seed).normal(0, step, (len(dates), len(YEARS)))
    return CurveHistory.of(dates, YEARS, (start + moves.cumsum(axis=0)).clip(-0.03, 0.19))


def by_definition(rates, years):
    averages = [np.mean(rates[max(t - 35, 0) : t + 1]) for t in range(len(rates))]
    scales = [0.10 + max(average, 0) for average in averages]
    volatility = math.sqrt(
        12 * np.mean([((rates[i] - rates[i - 1]) / scales[i - 1]) ** 2 for i in range(1, len(rates))])
    )
    width = 2.5758 * max(volatility, np.interp(years, [2, 10], [0.09, 0.065])) * scales[-1]
    rate, floor = rates[-1], np.interp(years, [7, 20], [-0.0125, -0.00893])
    lean = min(max(0.75 * (rate - averages[-1]), -width / 2), width / 2)
    return [min(rate, max(rate - width - lean, floor)), rate + max(width, 0.03)]


def test_three_years_at_three_per_cent():
    assert NS_STRESS("2002-12-31", 10, None, "Robust", FLAT)[0] == pytest.approx([0.008234, 0.06], abs=5e-7)
    assert outcome("NS_STRESS", "2002-12-31", 10, None, "robust", FLAT).explanation == "OK"


def test_the_ecbs_rate_at_the_end_of_2008_and_of_2022_in_the_builtin_history():
    stress = NS_STRESS([["2008-12-31"], ["2022-12-31"]], 10, None, "robust")
    assert np.ravel(stress) == pytest.approx([0.016939, 0.06757, 0.000266, 0.055882], abs=1e-6)


@given(st.integers(0, 999), st.floats(-0.02, 0.1), st.floats(0, 0.008), st.floats(0.25, 25), st.integers(36, 70))
def test_against_the_definition(seed, start, step, years, months):
    history = wandering(month_ends(70), seed, start, step)
    rates = [np.interp(years, YEARS, row) for row in history.rates[:months]]
    stress = dampened_stress(history.dates[months - 1], years, "robust", history)
    assert [stress.down, stress.up] == pytest.approx(by_definition(rates, years), abs=1e-12)
    assert stress.down <= stress.base <= stress.up - 0.03 + 1e-15


DAILY = wandering(trading_days(1000), step=0.001)


def test_daily_curves_give_their_month_ends_and_the_latest_stands_for_its_month():
    day = np.datetime64("2003-06-15")  # a Sunday
    rates = [*DAILY.between(None, "2003-05-31").month_ends().rates[:, 1], DAILY.rates[DAILY.rows_on(day), 1]]
    assert NS_STRESS(day, 5, None, "robust", cells(DAILY))[0] == pytest.approx(by_definition(rates, 5))


@given(st.integers(765, 998), st.integers(0, 999))
def test_changing_or_removing_later_curves_never_changes_an_earlier_stress(last, seed):
    chance = np.random.default_rng(seed)
    rates = DAILY.rates.copy()
    rates[last + 1 :] = chance.uniform(-0.01, 0.15, rates[last + 1 :].shape)
    kept = np.flatnonzero((np.arange(1000) <= last) | (chance.random(1000) < 0.03))
    changed = CurveHistory.of(DAILY.dates, YEARS, rates).select(kept)
    before = dampened_stress(DAILY.dates[765:], 7, "robust", DAILY)
    after = dampened_stress(DAILY.dates[765 : last + 1], 7, "robust", changed)
    assert np.array_equal([before.down[: last - 764], before.up[: last - 764]], [after.down, after.up])


def test_the_three_functions_give_one_stress():
    history = cells(wandering(month_ends(60)))
    forecasts = np.array(IR_BACKTEST("robust", 7, history, report="forecasts")[1:])
    assert len(forecasts) == 60 - 35 - 12
    assert forecasts[:, 2:4] == pytest.approx(np.array(NS_STRESS(forecasts[:, :1], 7, None, "robust", history)))
    path = np.array(IR_SOLVENCY([[0, 100]], [[10, 100]], "robust", history)[1:])
    base, down = (np.ravel(NS_STRESS(path[:, :1], 10, side, "robust", history)) for side in ("base", "down"))
    assert path[:, 3] == pytest.approx(100 / (1 + down) ** 10 - 100 / (1 + base) ** 10)
    assert len(path) == 25


def test_a_company_is_valued_alike_under_every_stress():
    robust, rules = (solvency_path(*LIFE, stress, start_date="2005-01-01") for stress in ("robust", "2015"))
    assert robust.own_funds == pytest.approx(rules.own_funds)


def without(rows, *dropped):
    return [row for k, row in enumerate(rows) if k not in dropped]


MID_MARCH = cells(DAILY.select(np.flatnonzero(np.abs(DAILY.dates - np.datetime64("2001-03-22")).astype(int) > 9)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("NS_STRESS", "2002-11-30", 10, None, "robust", FLAT), "only 35 up to 2002-11-30. Give curves from 1999-12"),
        (("NS_STRESS", "2003-12-31", 10, None, "robust", without(FLAT, 5)), "no month-end curve for 2000-05"),
        (("NS_STRESS", "2003-12-31", 10, None, "robust", without(FLAT, 46, 47)), "2 months, from 2003-10 to 2003-11"),
        (("NS_STRESS", "2003-06-30", 10, None, "robust", MID_MARCH), "no month-end curve for 2001-03,"),
        (("IR_BACKTEST", "robust", 10, FLAT[:1] + FLAT[1::2] + FLAT[-1:]), "no month-end curve for"),
        (("IR_BACKTEST", "robust", 10, FLAT[:40]), "needs 36 consecutive"),
        (("IR_BACKTEST", "robust", 30, FLAT), "no rate at 30"),
        (("IR_BACKTEST", "robust", 10, FLAT, None, None, "day"), "one-year stress only"),
        (
            ("IR_SOLVENCY", [[1, 1]], [[5, 1]], "robust", FLAT, "2001-01-01"),
            "first date with a robust model is 2002-12",
        ),
        (("IR_SCR", [[1, 1]], [[5, 1]], 0.03, 5, "robust"), "needs a history"),
        (("NS_MODEL", "robust"), "no factors"),
        (("NS_STRESS", "2008-12-31", 10, None, "robus"), 'or "robust"'),
    ],
)
def test_what_is_missing_is_named(call, words):
    assert words in outcome(*call).reason


def test_a_gap_after_the_valuation_date_does_not_matter():
    assert NS_STRESS("2002-12-31", 10, "up", "robust", without(FLAT, 40)) == pytest.approx(0.06)


def test_warnings():
    assert "untested beyond 20 years" in outcome("NS_STRESS", "2008-12-31", 25, None, "robust").explanation
    assert "nearest maturity" in outcome("NS_STRESS", "2002-12-31", 0.5, None, "robust", FLAT).explanation
    assert outcome("NS_STRESS", "2008-12-31", 10).explanation == "OK"
    for later in (("NS_STRESS", "2009-06-30", 10), ("IR_SOLVENCY", [[1, 1]], [[5, 1]], "historical")):
        assert 'in 44% of months, against a target of 0.5%. Consider the model "robust"' in outcome(*later).explanation


def test_a_blank_rate_is_interpolated_by_the_robust_model_alone():
    history = cells(wandering(month_ends(50)))
    filled, blank = ([row[:] for row in history] for _ in range(2))
    filled[30][3], blank[30][3] = history[30][2] * 2 / 3 + history[30][4] / 3, None
    call = outcome("NS_STRESS", "2003-06-30", 10, None, "robust", blank)
    assert call.value[0] == pytest.approx(NS_STRESS("2003-06-30", 10, None, "robust", filled)[0])
    assert "the last being 2002-06-30" in call.explanation
    for refused in (("NS_STRESS", "2003-06-30", 10, None, None, blank), ("IR_BACKTEST", "2015", 10, blank)):
        assert "row 31, column 4, is blank" in outcome(*refused).reason


def test_the_width_the_score_and_the_coefficient_of_variation():
    # The 2015 stresses of 4% are 2.76% and 5.68%, and those of 2% are 1.38% and 3%. The first is breached by 0.76%.
    history = [["date", 10], ["2020-12-31", 0.04], ["2021-12-31", 0.02], ["2022-12-31", 0.025]]
    width, score = IR_BACKTEST("2015", 10, history)[-2:]
    assert width == ["mean_width", *[pytest.approx(0.0227)] * 2]
    assert score == ["interval_score", *[pytest.approx(0.0227 + 200 * 0.0076 / 2)] * 2]
    assert IR_SOLVENCY_STATS([1, 2, 3])[-1] == IR_SOLVENCY_STATS([2, 4, 6])[-1] == ["coefficient_of_variation", 0.5]
    assert str(IR_SOLVENCY_STATS([-1, -2])[-1][1]) == "#NUM!"


@pytest.fixture(scope="module")
def markets(shared_data):
    tables = (pd.read_csv(shared_data / f"{name}_zero_monthly.csv") for name in ("de_euro", "us"))
    return [as_history(table, blanks=True) for table in tables]


def test_the_steps_on_german_and_euro_history(markets):
    steps = robust_steps(markets[0], markets[0].rows_on(["2008-12-31", "2022-12-31"]), np.array([10.0]))
    expected = [[3.7570, 4.1693, 5.0078, 1.6939, 6.7570], [2.5882, 0.1998, 5.4450, 0.0266, 5.5882]]
    assert 100 * np.hstack(list(vars(steps).values())) == pytest.approx(np.array(expected), abs=5e-5)


@pytest.mark.parametrize(
    ("stress", "down", "up", "width", "score"),
    [
        ("historical", [118, 148, 133, 108], [264, 260, 221, 82], 3.38, 56.52),
        ("2015", [101, 104, 93, 84], [55, 38, 36, 34], 4.89, 15.95),
        ("2027", [0, 7, 16, 4], [22, 21, 20, 23], 6.35, 9.61),
        ("robust", [0, 0, 3, 3], [16, 10, 7, 0], 6.23, 6.97),
    ],
)
def test_the_record_on_german_euro_and_us_history(markets, stress, down, up, width, score):
    tests = [[backtest_stress(stress, t, each, start_date=each.dates[59]) for each in markets] for t in (2, 5, 10, 20)]

    def table(figure):
        return np.array([[figure(test) for test in row] for row in tests])

    forecasts = table(lambda test: len(test.dates))
    assert forecasts.sum(axis=1).tolist() == [1243, 1243, 1180, 821]
    assert table(lambda test: test.down.breached.sum()).sum(axis=1).tolist() == down
    assert table(lambda test: test.up.breached.sum()).sum(axis=1).tolist() == up
    assert 100 * np.average(table(lambda test: test.mean_width), weights=forecasts) == pytest.approx(width, abs=0.005)
    assert 100 * np.average(table(lambda t: t.interval_score), weights=forecasts) == pytest.approx(score, abs=0.005)
    assert stress == "2015" or f" {sum(down + up):,} " in RECORD


@pytest.mark.parametrize(("stress", "breaches", "width"), [("robust", 4, 0.0464), ("2027", 70, 0.0291)])
def test_on_the_euro_since_2009_it_is_much_wider(markets, stress, breaches, width):
    tests = [backtest_stress(stress, years, markets[0], start_date="2009-05-01") for years in (2, 5, 10, 20)]
    assert sum(test.down.breached.sum() + test.up.breached.sum() for test in tests) == breaches
    assert np.mean([test.mean_width for test in tests]) == pytest.approx(width, abs=5e-5)


@pytest.mark.parametrize(
    ("held", "spread", "owed", "windows", "expected"),
    [(5, 0.0107, 1, 79, [0.33, 0.38, 1.05]), (8, 0.0051, 20, 44, [0.62, 1.07, 1.76])],
)
def test_it_halves_the_volatility_of_the_non_life_ratio_but_not_the_life(
    markets, held, spread, owed, windows, expected
):
    relative = []
    for market in markets:
        quoted = ~np.isnan(market.rates[:, list(market.maturities).index(owed)])
        decembers = np.flatnonzero(quoted & (market.dates.astype("datetime64[M]").astype(int) % 12 == 11))
        for row in decembers[(decembers >= 59) & (decembers + 160 < len(market.dates))]:
            start, end = market.dates[[row, row + 160]]
            rates = dampened_stress(start, [held, owed], "robust", market).base
            assets = CashFlows.of(held, 100 * (1 + rates[0] + spread) ** held, spread, "A")
            company = assets, CashFlows.of(owed, 100 * (1 + rates[1]) ** owed)
            figures = []
            for stress in ("robust", "2015"):
                path = solvency_path(*company, stress, market, start_date=start, end_date=end)
                found = ratio_statistics(path.ratios)
                figures.append([found.volatility, found.volatility / found.average, path.capital.scr.mean()])
            relative.append(np.divide(*figures))
    assert len(relative) == windows
    assert np.median(relative, axis=0) == pytest.approx(expected, abs=0.005)
