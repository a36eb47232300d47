"""The layout of the cells must not change a figure unseen."""

import numpy as np
import pytest

import xlsolv_udfs as udfs
from xlsolv.errors import DomainError, InputError, NotFoundError

TENORS, RATES = ["1Y", "2Y", "5Y", "10Y", "30Y"], [0.02, 0.022, 0.025, 0.028, 0.03]
SHUFFLE = [3, 0, 4, 1, 2]
LABELLED = [[TENORS[i], RATES[i]] for i in SHUFFLE]
HISTORY = [["date", "3M", "10Y", "30Y"], ["2012-04-01", 0.01, 0.02, 0.03], ["2012-05-01", 0.002, 0.016, 0.024]]
DATES = [["2012-04-01"], ["2012-05-01"]]


def test_labelled_rates_are_shocked_at_their_own_maturity():
    shocked = udfs.IR_SHOCK([["10Y", 0.028], ["1Y", 0.02]], [[1, 10]], "down", "2015")
    assert np.ravel(shocked) == pytest.approx([0.028 * (1 - 0.31), 0.02 * (1 - 0.75)])


@pytest.mark.parametrize(
    "call",
    [
        lambda *curve: udfs.IR_SMITH_WILSON(*curve, [[10, 60]], 0.033),
        lambda *curve: udfs.IR_SMITH_WILSON_ALPHA(*curve, 0.033),
        lambda *curve: udfs.IR_BOOTSTRAP(*curve, [[3, 10]]),
        lambda *curve: udfs.NS_FIT(*curve)[1],
        lambda *curve: [row[1] for row in udfs.IR_SCR([[5, 100]], [[10, 80]], *curve, "2015")],
    ],
)
def test_every_curve_is_matched_to_its_maturities_by_label(call):
    assert np.ravel(call(LABELLED, [TENORS])) == pytest.approx(np.ravel(call([RATES], [TENORS])))


def test_a_bootstrap_comes_in_the_order_of_labelled_par_rates():
    zeros = udfs.IR_BOOTSTRAP([["2Y", 0.03], ["1Y", 0.02]], [[1, 2]])
    assert np.ravel(zeros) == pytest.approx([(1.03 / (1 - 0.03 / 1.02)) ** 0.5 - 1, 0.02])


def test_a_table_of_curves_may_have_its_header():
    fit = udfs.NS_FIT([["30Y", "3M", "10Y"], [0.024, 0.002, 0.016], [0.03, 0.01, 0.02]], [[0.25, 10, 30]])
    assert np.ravel(udfs.NS_RATE(fit, [[0.25, 30]])) == pytest.approx([0.002, 0.024, 0.01, 0.03])


def test_labels_that_are_not_the_maturities_are_refused():
    with pytest.raises(NotFoundError, match="30 years where maturities has 20"):
        udfs.IR_SHOCK(LABELLED, [[1, 2, 5, 10, 20]], "up", "2015")


def test_labels_that_are_no_tenors_leave_the_order_alone():
    shocked = udfs.IR_SHOCK([["short", 0.02], ["long", 0.028]], [[1, 10]], "down", "2015")
    assert np.ravel(shocked) == pytest.approx([0.005, 0.01932])


def test_dates_across_maturities_give_a_table():
    table = np.array([[0.02, 0.03], [0.016, 0.024]])
    assert udfs.NS_STRESS(DATES, [[10, 30]], "base", None, HISTORY) == pytest.approx(table)
    assert udfs.NS_STRESS([[day for [day] in DATES]], [[10], [30]], "base", None, HISTORY) == pytest.approx(table.T)
    assert np.ravel(udfs.NS_STRESS(DATES, [[10], [30]], "base", None, HISTORY)) == pytest.approx([0.02, 0.024])
    with pytest.raises(InputError, match="give side"):
        udfs.NS_STRESS(DATES, [[10, 30]], None, None, HISTORY)


@pytest.mark.parametrize(
    "call",
    [
        lambda: udfs.NS_CALIBRATE(None, 2005),
        lambda: udfs.IR_BACKTEST("2015", 10, None, 2005),
        lambda: udfs.IR_SOLVENCY([[5, 100]], [[10, 80]], "2015", None, 2005),
        lambda: udfs.OU_FIT([[0.03 + 0.5**i for i in range(5, 15)]], [list(range(2000, 2010))]),
        lambda: udfs.IR_HISTORICAL_VAR(10, [["year", 10], [2001, 0.01], [2002, 0.02]]),
    ],
)
def test_a_year_is_not_taken_for_a_day_of_1905(call):
    with pytest.raises(InputError, match="probably a year"):
        call()


def test_a_series_labelled_newest_first_is_not_read_backwards():
    series = [[f"{2000 + i}-12-31", 0.03 + 0.5 ** (5 + i)] for i in range(10)][::-1]
    dates = [[day] for day, _ in series]
    assert udfs.OU_FIT(series, dates)[1][1] == pytest.approx(np.log(2))
    for other in (1, dates[::-1]):
        with pytest.raises(InputError, match="another order"):
            udfs.OU_FIT(series, other)


def test_the_drawdown_follows_the_dates_of_a_sorted_table():
    table = [["date", "ratio"], ["2022-12-31", 3], ["2021-12-31", 1.5], ["2020-12-31", 2]]
    assert dict(udfs.IR_SOLVENCY_STATS(table))["drawdown"] == 0.5


def test_a_tail_probability_for_a_level_does_not_swap_down_and_up():
    with pytest.raises(DomainError, match="give the confidence level"):
        udfs.OU_STRESS(0.01, [["speed", 0.5], ["mean", 0.04], ["volatility", 0.01]], 1, 0.005)
    with pytest.raises(DomainError, match="give the confidence level"):
        udfs.IR_HISTORICAL_VAR(10, None, None, None, "absolute", 0.005)


def test_factors_in_per_cent_are_refused():
    with pytest.raises(DomainError, match="per cent"):
        udfs.NS_RATE([["level", "slope", "curvature", "tau"], [3, 1, 1, 2.6]], 10)


def test_dates_may_have_their_heading():
    assert udfs.NS_STRESS([["Date"], *DATES], 10, "base", None, HISTORY) == udfs.NS_STRESS(
        DATES, 10, "base", None, HISTORY
    )


def test_rates_given_for_maturities_are_pointed_out():
    assert "Are these rates" in udfs.NS_STRESS.evaluate(["2008-12-31", [[0.01], [0.02]]]).explanation
