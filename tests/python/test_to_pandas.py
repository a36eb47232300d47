"""A worksheet function gives the same figures as a labelled pandas object, and never under a wrong label."""

import inspect
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import xlsolv
import xlsolv_udfs as udfs
from tests.inputs.labelled_calls import labelled_call
from tests.python.test_results import LOSSES
from xlsolv import DomainError, XlsolvWarning
from xlsolv.inputs.cells import as_grid
from xlsolv.inputs.serials import serial_from_date
from xlsolv.sheet import all_functions, labels

FUNCTIONS = pytest.mark.parametrize("function", all_functions().values(), ids=all_functions())
MARGINS = [["name", "family", "mu", "sigma"], ["fire", "normal", 10, 1], ["motor", "normal", 20, 1]]
SCENARIOS = pd.DataFrame({"life": [3, 6, 5], "non-life": [4, 8, 12]}, ["base", "up", "down"])


def numbers(cells):
    cells = (serial_from_date(cell) if isinstance(cell, pd.Timestamp) else cell for cell in cells)
    return Counter(float(cell) for cell in cells if isinstance(cell, (int, float)) and math.isfinite(cell))


@FUNCTIONS
def test_a_function_that_can_give_several_cells_says_how_to_label_them(function):
    is_one_figure = inspect.signature(function.body).return_annotation in (float, str)
    assert (function.labels is labels.plain) == is_one_figure


@FUNCTIONS
def test_every_function_gives_the_figures_of_its_ordinary_call(function):
    args = labelled_call(function)
    if function.args[-1].name == "detail":
        args = [*args, *[None] * (len(function.args) - len(args) - 1), True]
    cells, result = function(*args), function.to_pandas(*args)
    if not isinstance(result, (pd.Series, pd.DataFrame)):
        assert result == cells and not isinstance(cells, list)
        return
    table = pd.DataFrame(result)
    expected = numbers(cell for row in as_grid(cells, "") for cell in row)
    values = [cell for cell in table.astype(object).to_numpy().flat if not isinstance(cell, pd.Timestamp)]
    assert numbers(values) and numbers(values) <= expected
    assert expected <= numbers([*table.astype(object).to_numpy().flat, *table.index, *table.columns])


@pytest.mark.parametrize(
    "capitals",
    [
        {"non-life": 300, "life": 400},
        pd.Series({"non-life": 300, "Total": 700, "life": 400}).iloc[[0, 2, 1]],
        [["Risk", "Capital"], ["non-life", 300], [None, None], ["life", 400], ["Total", 700]],
        [["non-life", "life"], [300, 400]],
    ],
)
def test_risks_keep_their_names_and_their_order(capitals):
    parts = udfs.SCR_ALLOC.to_pandas(capitals, corr="BSCR")
    assert list(parts.items()) == [("non-life", pytest.approx(180)), ("life", pytest.approx(320))]
    assert list(udfs.SCR_CORR_SENS.to_pandas(capitals, "BSCR").columns) == ["non-life", "life"]


def test_bare_figures_take_names_only_where_the_order_is_certain():
    corr = pd.DataFrame(np.eye(2), ["a", "b"], ["a", "b"])
    assert udfs.SCR_ALLOC.to_pandas([3, 4], corr).to_dict() == pytest.approx({"a": 1.8, "b": 3.2})
    assert list(udfs.SCR_ALLOC.to_pandas([3, 4], 0).index) == [0, 1]
    assert list(udfs.SCR_BRIDGE.to_pandas([3, 4], {"b": 6, "a": 8}, 0).index) == ["b", "a"]
    assert list(udfs.SCR_BRIDGE.to_pandas([3, 4], {"b": 6, "a": 8}, corr).index) == [0, 1]


def test_a_pair_of_figures_does_not_take_the_names_of_two_risks():
    result = udfs.LOGN_SIM.to_pandas({"fire": 1, "motor": 2}, {"fire": 1, "motor": 1}, 0, paths=10_000)
    assert list(result.index) == ["capital", "standard_error"]


@pytest.mark.parametrize(
    "table",
    [
        SCENARIOS,
        SCENARIOS.T,
        as_grid(SCENARIOS.rename_axis("Scenario"), ""),
        as_grid(SCENARIOS.T.rename_axis("Risk"), ""),
    ],
)
def test_scenarios_keep_their_labels_whichever_way_they_run(table):
    assert udfs.SCR_AGG.to_pandas(table, "BSCR").to_dict() == {"base": 5, "up": 10, "down": 13}


def test_the_first_risk_of_a_table_is_not_taken_for_its_labels():
    assert list(udfs.SCR_AGG.to_pandas([["life", "non-life"], [3, 4], [6, 8]], "BSCR").index) == [0, 1]


def test_cell_by_cell_results_keep_an_index_unless_two_disagree():
    sds, skews = pd.Series([1.0, 2.0], [7, 8]), pd.Series([0.0, 1.0], [8, 7])
    assert list(udfs.LOGN_SCR.to_pandas(sds, 0).index) == [7, 8]
    assert list(udfs.LOGN_SCR.to_pandas(sds, skews).index) == [0, 1]
    quantiles = udfs.MARGIN_INV.to_pandas([[0.5], [0.9]], MARGINS)
    assert quantiles.loc[0.5].to_dict() == {"fire": 10, "motor": 20}


def test_a_result_per_column_has_the_names_of_the_columns():
    assert udfs.RISK_VAR.to_pandas(pd.DataFrame(LOSSES) * [1, 2], 0.99).to_dict() == {"fire": 12, "motor": 24}
    assert udfs.RISK_VAR.to_pandas(pd.DataFrame(LOSSES)["fire"], 0.99).to_dict() == {"fire": 12}
    fit = udfs.COPULA_FIT(LOSSES, "gaussian")
    assert list(udfs.COPULA_SAMPLE.to_pandas(fit, None, 3).columns) == ["fire", "motor"]


def test_rates_are_labelled_with_their_own_tenors():
    shocked = udfs.IR_SHOCK.to_pandas({"10Y": 0.03, "1Y": 0.02}, [1, 10], "up", "2015")
    assert shocked.to_dict() == pytest.approx({"10Y": 0.0426, "1Y": 0.034})


def test_an_index_of_whole_years_is_matched_to_the_maturities():
    shocked = udfs.IR_SHOCK.to_pandas(pd.Series([0.03, 0.02], [10, 1]), [1, 10], "up", "2015")
    assert shocked.to_dict() == pytest.approx({"10Y": 0.0426, "1Y": 0.034})
    curves = pd.DataFrame([[0.024, 0.002, 0.016], [0.03, 0.01, 0.025]], columns=[30, 1, 10])
    expected = udfs.NS_FIT(curves.to_numpy(), [30, 1, 10])
    assert udfs.NS_FIT(curves, [1, 10, 30]) == expected
    assert udfs.NS_FIT(curves.set_axis(pd.to_datetime(["2020-01-31", "2020-02-29"])), [1, 10, 30]) == expected


def test_curves_keep_their_dates():
    curves = xlsolv.rates.builtin_history().to_frame()
    for table in (curves.tail(3), curves.tail(1)):
        for given in (table, table.T):
            assert udfs.NS_FIT.to_pandas(given, curves.columns).index.equals(table.index)
        assert udfs.NS_FACTORS.to_pandas(table.index).index.equals(table.index)


def test_ranked_scenarios_can_be_looked_up_in_the_table_that_they_came_from():
    factors = pd.DataFrame({"S": [1.0, 3.0, 0.0], "ZC": [0.0, -4.0, 2.0]})
    ranked = udfs.NESTED_RANK.to_pandas(factors)
    pd.testing.assert_frame_equal(ranked[["S", "ZC"]], factors.loc[ranked.index])
    assert list(ranked["scenario"]) == [2, 3, 1]


def test_dates_are_real_dates():
    days = ["2008-06-30", "2007-03-15"]
    across = udfs.NS_STRESS.to_pandas(days, [[10], [1]], "up")
    down = udfs.NS_STRESS.to_pandas([[day] for day in days], [10, 1], "up")
    pd.testing.assert_frame_equal(across, down)
    assert down.loc["2007-03-15", "10Y"] == udfs.NS_STRESS("2007-03-15", 10, "up")
    assert udfs.NS_STRESS.to_pandas(days, 10).loc[(pd.Timestamp(days[1]), "10Y"), "up"] == down.iloc[1, 0]
    factors = udfs.NS_FACTORS.to_pandas(days)
    assert factors.loc["2007-03-15", "curve_date"] == pd.Timestamp("2007-02-28")
    assert udfs.NS_RATE.to_pandas(factors, [1, 10]).index.equals(factors.index)
    for report in ("forecasts", "breaches"):
        assert udfs.IR_BACKTEST.to_pandas("historical", 10, report=report).reset_index()["date"].dtype.kind == "M"
    assert isinstance(udfs.NS_CALIBRATE.to_pandas().loc["last_date", "value"], pd.Timestamp)


@pytest.mark.parametrize(
    ("fit", "args", "use"),
    [
        (udfs.COPULA_FIT, [LOSSES, "gaussian"], lambda model: udfs.SIM_CAPITAL(model, paths=10_000)),
        (udfs.MARGIN_FIT, [LOSSES], lambda model: udfs.MARGIN_INV(0.9, model)),
        (udfs.NIG_FIT, None, lambda model: udfs.NIG_INV(0.9, model)),
        (udfs.PROXY_FIT, None, lambda model: udfs.PROXY_VALUE(model, [["S", "ZC"], [1, 2]])),
        (udfs.SCR_STRESS_FIT, None, lambda model: udfs.SCR_LSLE_CAPITAL(model, 0)),
        (udfs.SCR_CORR, ["BSCR"], lambda model: udfs.SCR_AGG({"life": 3, "market": 4}, model)),
        (udfs.NS_CALIBRATE, [], lambda model: udfs.NS_STRESS("2008-06-30", 10, None, model)),
        (udfs.NS_FIT, None, lambda model: udfs.NS_RATE(model, 7)),
        (udfs.OU_FIT, None, lambda model: udfs.OU_STRESS(0.03, model)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_labelled_model_can_be_passed_on(fit, args, use):
    args = fit.example.args if args is None else args
    assert use(fit.to_pandas(*args)) == use(fit(*args))


def test_errors_and_warnings_are_those_of_the_ordinary_call():
    with pytest.raises(DomainError, match="overflows"):
        udfs.LOGN_SKEW.to_pandas(100)
    with pytest.warns(XlsolvWarning, match="Total") as caught:
        udfs.SCR_ALLOC.to_pandas({"a": 3, "b": 4, "Total": 7}, 0)
    assert [each.filename for each in caught] == [__file__]
