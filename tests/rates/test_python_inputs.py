"""The core reads pandas objects as the worksheet functions read ranges."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tests.rates.made_up import LIFE, outcome
from xlsolv import rates
from xlsolv.errors import InputError, NotFoundError
from xlsolv.inputs.curves import tenor
from xlsolv_udfs import IR_SCR

HISTORY = rates.builtin_history().between(None, "2009-04-30")
FRAME = pd.DataFrame(HISTORY.rates, pd.DatetimeIndex(HISTORY.dates), list(map(tenor, HISTORY.maturities)))
YEARS, CURVE = [1, 2, 5, 10, 20], pd.Series([0.02, 0.022, 0.025, 0.028, 0.03], ["1Y", "2Y", "5Y", "10Y", "20Y"])
SHUFFLED = CURVE.iloc[[3, 0, 4, 1, 2]]


@pytest.mark.parametrize(
    "call",
    [
        lambda history: rates.dampened_stress("2008-12-31", 10, history=history).down,
        lambda history: rates.dampened_stress("2008-12-31", 10, "robust", history).down,
        lambda history: rates.backtest_stress("2015", "10Y", history).interval_score,
        lambda history: rates.solvency_path(*LIFE, "robust", history).ratios,
        lambda history: rates.calibrate_dampener(history).model.speeds,
        lambda history: rates.choose_tau(history, [2, 3]).correlations,
        lambda history: rates.principal_components(history).eigenvalues[:3],
        lambda history: rates.historical_var(history, [5, 10]),
    ],
)
def test_a_dataframe_is_a_history(call):
    upside_down = FRAME.iloc[::-1, ::-1]
    by_years = FRAME.set_axis(HISTORY.maturities, axis=1).reset_index(names="Date").assign(Remarks="checked")
    for frame in (upside_down, by_years, rates.CurveHistory.of(HISTORY.dates, HISTORY.maturities, upside_down)):
        assert np.ravel(call(frame)) == pytest.approx(np.ravel(call(HISTORY)))


@pytest.mark.parametrize(
    "call",
    [
        lambda *curve: np.sort(rates.shock_rates(*curve, "up", "2015")),
        lambda *curve: np.sort(rates.bootstrap(*curve)),
        lambda *curve: rates.smith_wilson(*curve, [3, "60Y"], 0.033),
        lambda *curve: rates.smith_wilson_alpha(*curve, 0.033),
        lambda *curve: rates.fit_nelson_siegel(*curve).factors,
        lambda *curve: rates.interest_capital(*LIFE, *curve, "2015").scr,
    ],
)
def test_labelled_rates_are_matched_by_tenor(call):
    by_years = SHUFFLED.rename(lambda label: int(label[:-1]))
    named = dict(zip(CURVE.index, "abcde", strict=True))
    for curve in (
        (SHUFFLED, YEARS),
        (SHUFFLED, CURVE.index),
        (SHUFFLED.to_dict(), YEARS),
        (by_years, YEARS),
        (by_years.rename(float), YEARS),
        (SHUFFLED.rename(named), pd.Series(YEARS, list("abcde"))),
        (CURVE.set_axis(range(7, 12)), YEARS),  # the row numbers of a filtered DataFrame
    ):
        assert call(*curve) == pytest.approx(call(CURVE.tolist(), YEARS))


def test_results_come_in_the_order_of_the_rates():
    curve = pd.Series({"10Y": 0.03, "1Y": 0.02})
    assert rates.shock_rates(curve, [1, 10], "up", "2015") == pytest.approx([0.0426, 0.034])
    assert rates.shock_rates(curve.to_frame().T, [1, 10], "up", "2015")[0] == pytest.approx([0.0426, 0.034])
    with pytest.raises(NotFoundError, match="10 years where maturities has 5"):
        rates.shock_rates(curve, [1, 5], "up", "2015")


@pytest.mark.parametrize("form", [str, np.datetime64, pd.Timestamp, datetime.date.fromisoformat])
def test_a_date_in_any_form_names_the_rules(form):
    for day, rules in (("2026-12-31", "2015"), ("2027-03-31", "2027")):
        assert rates.shock_rates(0.03, 5, "up", form(day)) == rates.shock_rates(0.03, 5, "up", rules)
        assert rates.backtest_stress(form(day), 5).mean_width == rates.backtest_stress(rules, 5).mean_width
        scrs = [rates.interest_capital(*LIFE, CURVE, YEARS, stress).scr for stress in (form(day), rules)]
        assert scrs[0] == scrs[1]


def test_a_series_by_date_is_read_in_date_order():
    series = FRAME["10Y"]
    assert (
        rates.fit_ornstein_uhlenbeck(series[::-1]).process == rates.fit_ornstein_uhlenbeck(series, step=1 / 12).process
    )
    with pytest.raises(InputError, match="another order"):
        rates.fit_ornstein_uhlenbeck(series[::-1], step=1 / 12)
    assert rates.ratio_statistics(series[::-1]) == rates.ratio_statistics(series.to_numpy())
    forms = series[::-1] / 10, (HISTORY.dates, series.to_numpy() / 10)
    first, second = (rates.solvency_path(*LIFE, "2015", FRAME, spreads=spreads).ratios for spreads in forms)
    assert first == pytest.approx(second)


def test_labelled_cash_flows_are_matched():
    assert rates.CashFlows.of([1, 10], pd.Series({"10Y": 5, "1Y": 7})).amounts.tolist() == [7, 5]
    assert rates.CashFlows.of(pd.Series({"a": 1, "b": 10}), pd.Series({"b": 5, "a": 7})).amounts.tolist() == [7, 5]
    with pytest.raises(NotFoundError, match="different labels"):
        rates.CashFlows.of(pd.Series({"a": 1, "b": 10}), pd.Series({"b": 5, "c": 7}))
    owed = pd.DataFrame({"Year": [20], "Cash flow": [251.3]})
    expected = rates.interest_capital(*LIFE, CURVE, YEARS, "2015").scr
    for frame in (owed, owed.set_index("Year")):
        assert rates.interest_capital(LIFE[0], frame, CURVE, YEARS, "2015").scr == expected


FLOWS = [[1, 30], [2, 70]]


@pytest.mark.parametrize(
    "table",
    [
        [["Year", "Amount"], *FLOWS],
        [["Year", "Amount"], *FLOWS, ["Total", 100]],
        [*FLOWS, ["Total", 100]],
        [["Name", "Term", "Cash flow", "Remarks"], ["Total SE", 1, 30, "sold"], ["B", 2, 70, None]],
        [["Name", "time", "amount"], ["A", 1, 30], ["B", 2, 70], ["Total", None, 100]],
        [["Name", "time", "amount"], ["A", 1, 30], ["B", 2, 70], ["Total", 1.7, 100]],
    ],
)
def test_cash_flows_as_people_head_and_total_them(table):
    assert IR_SCR([[5, 100]], table, CURVE, YEARS, "2015") == IR_SCR([[5, 100]], FLOWS, CURVE, YEARS, "2015")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([["Year", "Amount"], [2027, 30], [2028, 70]], "looks like a calendar year"),
        ([["Year", "Amount"], *FLOWS, ["Total", 90]], "is not the sum"),
        ([["Year", "Amount"], *FLOWS, [None, 100]], "row 4, column 1, is blank"),
        ([["Year", "time", "Amount"], [1, 1, 30]], "two columns"),
    ],
)
def test_cash_flows_that_are_unclear(table, words):
    assert words in outcome("IR_SCR", [[5, 100]], table, CURVE, YEARS, "2015").reason
