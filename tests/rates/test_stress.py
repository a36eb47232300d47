"""NS_STRESS, its models and its histories."""

import datetime
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scripts import month_end_factors
from tests.rates.made_up import outcome
from xlsolv.errors import InputError
from xlsolv.rates import CurveHistory, builtin_history, dampened_stress
from xlsolv.rates.builtin import builtin_factors
from xlsolv.rates.dampener import MODELS, stress_factors
from xlsolv.rates.nelson_siegel import loadings
from xlsolv.sheet import CellError
from xlsolv_udfs import NS_FACTORS, NS_MODEL, NS_RATE, NS_STRESS

HEADER = ["date", "3M", "10Y", "30Y"]
HISTORY = [HEADER, ["2012-05-01", 0.002, 0.016, 0.024]]
DAY = "2012-05-01"


@pytest.mark.parametrize(
    ("side", "rate"),
    [("base", 1.6), ("mean", 2.9032), ("down", 1.2928), ("up", 4.5137), ("Down Shift", -0.3072), ("up_shift", 2.9137)],
)
def test_the_worked_example(side, rate):
    assert NS_STRESS(DAY, 10, side, None, HISTORY) == pytest.approx(rate / 100, abs=5e-7)


def test_the_factors_of_the_worked_example_give_its_rates_back():
    factors = NS_FACTORS("2012-05-20", HISTORY)
    assert factors[1] == pytest.approx([0.028399, 0.026543, -0.024221, 2.6, 41030], abs=5e-7)
    assert NS_RATE(factors, [["3M", 10, 30]])[0] == pytest.approx([0.002, 0.016, 0.024])


@pytest.mark.parametrize(
    ("name", "percentages"),
    [
        ("historical", [63.0, 44.0, 37.3, 34.0, 33.3]),
        ("adjusted", [55.5, 34.2, 26.0, 21.8, 21.0]),
        ("published", [91.4, 57.9, 45.2, 38.1, 36.0]),
        ("published_adjusted", [76.4, 45.3, 33.0, 25.7, 23.6]),
    ],
)
def test_each_named_model_on_its_stationary_curve(name, percentages):
    stationary = [HEADER, [DAY, *(loadings([0.25, 10, 30]) @ MODELS[name].means)]]
    down, up = np.array(NS_STRESS(DAY, [[1], [5], [10], [20], [30]], None, name, stationary)).T
    assert 100 * (up - down) / (up + down) == pytest.approx(percentages, abs=0.11)


def test_the_stress_against_an_euler_simulation():
    model, random = MODELS["historical"], np.random.default_rng(5)
    start = np.array([0.028399, 0.026543, -0.024221])
    root = np.linalg.cholesky([[1, 0.3681, -0.0334], [0.3681, 1, -0.0177], [-0.0334, -0.0177, 1]])
    factors = np.tile(start, (40_000, 1))
    for _ in range(100):
        noise = random.standard_normal(factors.shape) @ root.T * model.volatilities
        factors += (model.means - factors) * model.speeds * 0.01 + noise * 0.1
    simulated = np.quantile(factors @ loadings([1, 10]).T, [0.005, 0.995], axis=0)
    stress = stress_factors(start, [1, 10], model)
    assert simulated == pytest.approx(np.array([stress.down, stress.up]), abs=5e-4)


@given(st.lists(st.floats(-0.01, 0.08), min_size=3, max_size=3), st.floats(0.1, 50))
def test_a_higher_curve_gets_a_deeper_down_shift_and_the_same_width(rates, maturity):
    low, high = (
        dampened_stress(DAY, maturity, history=CurveHistory.of([DAY], [0.25, 10, 30], [np.add(rates, lift)]))
        for lift in (0, 0.01)
    )
    assert high.down_shift == pytest.approx(low.down_shift - 0.01 * (1 - np.exp(-0.5104)), abs=1e-12)
    assert high.up - high.down == pytest.approx(low.up - low.down)


def test_it_needs_no_set_up_and_numpy_alone():
    code = (
        "import sys, xlsolv_udfs as u; u.NS_STRESS(39813, 10, None, u.NS_MODEL()); u.NS_STRESS(39813, 10);"
        "sys.exit(bool({'scipy', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_built_in_history_has_every_month_end():
    months = builtin_history().month_ends().dates.astype("datetime64[M]")
    assert months.tolist() == np.arange("1998-12", "2026-07", dtype="datetime64[M]").tolist()


def test_the_built_in_factors_are_not_stale(shared_data):
    sources = shared_data / "bund_zero_rates_daily_derived.csv", shared_data / "ecb_aaa_spot_daily.csv"
    assert month_end_factors.factor_table(*sources) == month_end_factors.TARGET.read_text(encoding="utf-8")


def test_the_built_in_factors_meet_the_publishers_rates(bund, ecb):
    dates, factors = builtin_factors()
    for source, rows in ((bund, dates < np.datetime64("2004-09")), (ecb, dates >= np.datetime64("2004-09"))):
        published = source.rates[np.isin(source.dates, dates[rows])][:, np.isin(source.maturities, [0.25, 10, 30])]
        assert factors[rows] @ loadings([0.25, 10, 30]).T == pytest.approx(published, abs=2e-8)


def test_a_history_in_any_order_of_dates_and_columns():
    rows = [["2012-04-02", 0.003, 0.02, 0.03], HISTORY[1], [None] * 4, ["2012-06-01", 0.001, 0.01, 0.02]]
    expected = NS_STRESS(DAY, 10, None, None, HISTORY)
    for history in ([HEADER, *rows], [HEADER, *rows[::-1]], [["", 30, "10 years", 0.25], [41030, 0.024, 0.016, 0.002]]):
        assert NS_STRESS("2012-05-31", 10, None, None, history) == expected


def test_a_curve_may_be_35_days_old_and_no_more():
    day = datetime.date(2012, 5, 1)
    found = [
        outcome("NS_STRESS", day + datetime.timedelta(n), 10, "base", None, HISTORY).value for n in (-1, 0, 35, 36)
    ]
    assert found == [CellError.NA, pytest.approx(0.016), pytest.approx(0.016), CellError.NA]
    assert "the built-in history (1998-12-30 to 2026-06-30)" in outcome("NS_STRESS", "2027-01-01", 10).reason


def test_a_column_of_dates_or_of_maturities_gives_a_row_each():
    first, second = NS_STRESS("2008-12-31", 10), NS_STRESS("2020-12-31", 10)
    assert np.allclose(NS_STRESS([["2008-12-31"], ["2020-12-31"]], 10), first + second)
    assert np.allclose(NS_STRESS("2008-12-31", [["6M"], [10]]), NS_STRESS("2008-12-31", 0.5) + first)
    assert "the same number of each" in outcome("NS_STRESS", [[DAY], [DAY]], [[1], [2], [3]]).reason


def test_why_tells_of_a_down_stress_above_the_rate():
    assert "down stress lies above the current rate" in outcome("NS_STRESS", "2020-12-31", 10).explanation
    assert outcome("NS_STRESS", "2008-12-31", 10).explanation == "OK"
    assert "extrapolated" in outcome("NS_STRESS", "2008-12-31", 40).explanation


def test_without_the_three_maturities_the_fit_ignores_the_extrapolated_end():
    years = np.arange(1, 151)
    rates = np.where(years <= 30, loadings(years) @ [0.03, 0.02, -0.01], 0.05)
    history = [["date", *years.tolist()], [DAY, *rates]]
    assert NS_FACTORS(DAY, history)[1][:3] == pytest.approx([0.03, 0.02, -0.01])
    assert "least squares" in outcome("NS_STRESS", DAY, 10, None, None, history).explanation


@pytest.mark.parametrize(
    ("history", "error", "words"),
    [
        ([*HISTORY, HISTORY[1]], CellError.VALUE, "date 2012-05-01 twice"),
        ([["date", "12M", "1Y", "30Y"], HISTORY[1]], CellError.VALUE, "maturity 1 twice"),
        ([HEADER, [DAY, 0.2, 1.6, 2.4]], CellError.NUM, "per cent"),
        ([HEADER, [DAY, 0.002, None, 0.024]], CellError.VALUE, "row 2, column 3, is blank"),
        ([["date", 3, 120, 360], HISTORY[1]], CellError.NUM, "give years"),
        ([["date", "10Y"], [DAY, 0.016]], CellError.NUM, "three maturities"),
        ([HISTORY[1], HISTORY[1]], CellError.VALUE, "header"),
    ],
)
def test_a_bad_history(history, error, words):
    result = outcome("NS_STRESS", DAY, 10, None, None, history)
    assert result.value is error
    assert words in result.reason


@pytest.mark.parametrize("date", [39813, "2008-12", "20081231", None, [datetime.date(2008, 12, 31), 5]])
def test_python_callers_cannot_pass_off_a_number_or_a_month_as_a_day(date):
    with pytest.raises(InputError, match="must hold dates"):
        dampened_stress(date, 10)


STORED_MODEL = [
    ["parameter", "value", "standard_error"],
    ["tau", 2.6, ""],
    ["level_speed", 0.5104, 0.3],
    ["level_mean", 0.04947, 0.005],
    ["level_volatility", 0.00796, 0.0001],
    ["slope_speed", 0.2976, 0.2],
    ["slope_mean", 0.02269, 0.01],
    ["slope_volatility", 0.00921, 0.0001],
    ["curvature_speed", 1.8596, 0.6],
    ["curvature_mean", -0.00208, 0.003],
    ["curvature_volatility", 0.01953, 0.0003],
    ["level_slope_correlation", 0.3681, ""],
    ["level_curvature_correlation", -0.0334, ""],
    ["slope_curvature_correlation", -0.0177, ""],
    ["first_date", "1999-01-04", ""],
    ["last_date", "2009-05-01", ""],
    ["observations", 2624, ""],
    ["step", 0.004, ""],
]


def test_a_stored_model_table_is_read_by_name():
    retyped = [[name.replace("_", " ").title(), value] for name, value, _ in STORED_MODEL[:0:-1]]
    for table in (STORED_MODEL, retyped, NS_MODEL()):
        assert NS_STRESS(DAY, 10, None, table, HISTORY) == NS_STRESS(DAY, 10, None, "historical", HISTORY)


@pytest.mark.parametrize(
    ("row", "replacement", "words"),
    [
        (2, ["level_sped", 0.5, ""], 'is "level_sped"'),
        (2, [None] * 3, 'lacks "level_speed"'),
        (2, ["tau", 2.6, ""], '"tau" twice'),
        (2, ["level_speed", 0, ""], "level_speed is 0"),
        (3, ["level_mean", 4.947, ""], "per cent"),
        (4, ["level_volatility", -0.01, ""], "zero or more"),
        (11, ["level_slope_correlation", 36.81, ""], "correlations"),
        (3, ["level_mean", CellError.REF, ""], "#REF!"),
    ],
)
def test_a_damaged_model_table(row, replacement, words):
    assert (
        words
        in outcome("NS_STRESS", DAY, 10, None, [*STORED_MODEL[:row], replacement, *STORED_MODEL[row + 1 :]]).reason
    )
