"""The dampener template, as it ships and on a user's curves."""

import datetime
import io

import numpy as np
import openpyxl
import pytest

from tests.needs import PROJECT
from tests.rates.made_up import LIFE, NON_LIFE, cells, month_ends, simulated, trading_days
from tests.templates.helpers import shipped, shipped_content, shipped_copy
from xlsolv.errors import FileError
from xlsolv.files.output import write_table
from xlsolv.layout import DataFile, find_template
from xlsolv.rates import (
    CashFlows,
    backtest_stress,
    builtin_history,
    calibrate_dampener,
    ratio_statistics,
    solvency_path,
)
from xlsolv.rates.dampener import MODELS
from xlsolv_workbooks.dampener.flows import read_flows
from xlsolv_workbooks.dampener.market import MATURITIES, read_market

PAPER = MODELS["historical"]


def volatility(*arguments, **named):
    return pytest.approx(solvency_path(*arguments, **named).ratios.std(ddof=1), abs=1e-5)


def sentences(workbook):
    return " ".join(str(row[0]) for row in workbook.get("Results!A5:A16"))


def test_it_opens_on_the_papers_period_and_names_its_model_and_data():
    book = shipped("dampener").workbook
    assert (book.get("months"), book.get("life_months_above")) == (161, 0)
    assert book.get("non_life_standard_volatility") == volatility(*NON_LIFE, "paper", end_date="2012-05-01")
    assert book.get("life_dampened_volatility") == volatility(*LIFE, "historical", end_date="2012-05-01")
    names = ("dampener_forecasts", "dampener_down_breaches", "dampener_above", "refitted_down_breaches")
    assert [book.get(f"{name}_out") for name in names] == [194, 86, 87, 7]
    assert [book.get(f"{name}_down_breaches_out") for name in ("rules_2015", "rules_2027", "robust")] == [59, 12, 0]
    for words in ("built-in euro government curves", "not to these curves", "Out of sample, the 10-year rate fell"):
        assert words in sentences(book)


def test_the_table_of_coverage_against_steadiness():
    rows = {row[0]: row[1:] for row in shipped("dampener").workbook.get("Results!A17:L70")}
    start = "2004-01-30"
    for label, stress in (("Robust dampener", "robust"), ("The same, refitted", "refitted"), ("2027 rules", "2027")):
        test = backtest_stress(stress, 10, start_date=start)
        expected = [258, test.down.breached.sum(), test.up.breached.sum(), test.mean_width, test.interval_score]
        for company in (NON_LIFE, LIFE):
            found = ratio_statistics(solvency_path(*company, stress, start_date=start).ratios)
            expected += [found.volatility, found.coefficient_of_variation]
        assert rows[label][:9] == pytest.approx(expected, rel=1e-4)


def test_the_monthly_workings_take_one_short_step_per_column():
    book = openpyxl.load_workbook(io.BytesIO(shipped_content("dampener")), read_only=True)
    for name in ("Factors", "Robust", "Life", "Life dampened", "Life robust", "Forecasts"):
        (row,) = book[name].iter_rows(min_row=60, max_row=60, values_only=True)
        assert max(len(formula) for formula in row if isinstance(formula, str)) < 130, name


def set_cells(built, name, row, values):
    ref = next(each.ref for each in built.book.names.inputs if each.ref.name == name)
    for k, value in enumerate(values):
        built.workbook.set(type(ref)(ref.sheet, ref.top + row, ref.left + k).address(), value)


def test_formulas_and_functions_agree_on_other_inputs():
    built = shipped_copy("dampener")
    book = built.workbook
    changes = {
        "period": "own dates",
        "own_from": 40000,
        "model": "own",
        "own_tau": 1.9,
        "own_level_mean": 0.02,
        "rules": 2027,
        "life_asset_rating": "B",
        "life_asset_maturity": 15,
        "backtest_maturity": 5,
        "sample_end": 30000,
        "Curves!Q200": 0.03,
    }
    for name, value in changes.items():
        book.set(name, value)
    set_cells(built, "curve_dates", 331, [datetime.date(2026, 7, 31), *np.linspace(0.01, 0.04, 15) ** 1.1, 0.004])
    set_cells(built, "asset_times", 9, [0, 25, 0, "none"])
    set_cells(built, "liability_times", 20, [47.5, 30])
    assert (built.failed_checks(), book.problems) == ([], [])
    assert "since edited, 1998-12 to 2026-07" in sentences(book)
    assert "No test if your model was fitted to these months" in sentences(book)
    assert "Out of sample" not in sentences(book)


def built_on(history, folder):
    write_table(folder / "curves.csv", cells(history))
    return find_template("dampener").build(DataFile(folder / "curves.csv"))


def test_on_daily_curves(tmp_path):
    history = simulated(PAPER, trading_days(330, "2003-01-01"), 1 / 250, maturities=MATURITIES)
    built, months = built_on(history, tmp_path), history.month_ends()
    assert (built.failed_checks(), built.workbook.problems) == ([], [])
    assert built.workbook.get("life_standard_volatility") == volatility(*LIFE, "paper", months)
    assert (
        built.workbook.get("dampener_daily_breaches")
        == backtest_stress(PAPER, 5, history, horizon="day").up.breached.sum()
    )


def test_on_a_short_history_with_a_gap_and_few_maturities(tmp_path):
    history = simulated(PAPER, np.delete(month_ends(18, "2020-01"), 15), 1 / 12, maturities=(1, 5, 20))
    built = built_on(history, tmp_path)
    assert (built.failed_checks(), built.workbook.problems) == ([], [])
    assert built.workbook.get("dampener_forecasts_out") == 5
    assert "The robust dampener needs 36 consecutive month-ends" in sentences(built.workbook)


def test_missing_maturities_follow_the_curves_own_shape(tmp_path):
    history = builtin_history()
    kept = np.isin(history.maturities, [1, 5, 20])
    write_table(tmp_path / "few.csv", [[row[0], *np.array(row[1:])[kept]] for row in cells(history)])
    market = read_market(DataFile(tmp_path / "few.csv"))
    assert np.abs(market.months.rates - history.rates[:, np.isin(history.maturities, MATURITIES)]).max() < 1e-8
    assert '"3M", "25Y" and "30Y" are extrapolated' in market.remarks[-1]


@pytest.mark.parametrize(
    ("months", "maturities", "words"),
    [(13, (1, 5, 20), "14 consecutive month-ends"), (30, (1, 5, 10), "to 20 or more")],
)
def test_a_history_that_is_too_short(tmp_path, months, maturities, words):
    with pytest.raises(FileError, match=words):
        built_on(simulated(PAPER, month_ends(months), 1 / 12, maturities=maturities), tmp_path)


def test_it_calibrates_on_the_users_curves_and_values_the_users_cash_flows(tmp_path):
    history = simulated(PAPER, month_ends(62), 1 / 12, maturities=MATURITIES)
    built = built_on(history, tmp_path)
    book = built.workbook
    assert "Curves: curves.csv, 2000-01 to 2005-02" in sentences(book)
    assert book.get("company_robust_scr") == ""
    assert book.get("own_level_speed") == pytest.approx(calibrate_dampener(history).model.speeds[0], rel=1e-4)
    book.set("model", "fitted")
    book.set("rules", 2015)
    set_cells(built, "asset_times", 0, [6.5, 150, 0.01, "BBB"])
    set_cells(built, "liability_times", 3, [12.25, 140])
    assert (built.failed_checks(), book.problems) == ([], [])
    assert "calibrated on these curves up to 2005-02" in sentences(book)
    fitted, company = calibrate_dampener(history).model, (CashFlows.of(6.5, 150, 0.01, "BBB"), CashFlows.of(12.25, 140))
    assert book.get("life_dampened_volatility") == pytest.approx(
        solvency_path(*LIFE, fitted, history, opening_funds=book.get("life_own_funds")[0][0]).ratios.std(ddof=1),
        rel=1e-4,
    )
    for key, stress in (("standard", "2015"), ("dampened", fitted), ("robust", "robust")):
        capital = solvency_path(*company, stress, history).capital
        ratio = (capital.assets - capital.liabilities)[-1] / capital.scr[-1]
        assert book.get(f"company_{key}_ratio") == pytest.approx(ratio, rel=1e-4)

    (tmp_path / "edited.xlsx").write_bytes(book.to_bytes())
    again = find_template("dampener").build(DataFile(tmp_path / "edited.xlsx"))
    assert (again.failed_checks(), list(again.book.saved.left_over())) == ([], [])
    assert sentences(again.workbook) == sentences(book)
    assert again.workbook.get("company_dampened_ratio") == pytest.approx(book.get("company_dampened_ratio"))

    set_cells(built, "liability_times", 3, [None, None])
    book.set("rules", 2027)
    book.set("life_liability_maturity", 30)
    assert "The own company has an SCR in every month, or no cash flows" in built.failed_checks()
    assert "The paper's companies do not use the 2027 shocks beyond 20 years" in built.failed_checks()


@pytest.mark.parametrize(
    "text",
    [
        "Year,Assets,Liabilities,Spread,Rating\n1,,30,,\n5,100,70,1%,A\nTotal,100,100,,\n",
        "side,time,amount,spread,rating\nLiability,1,30,,\nasset,5,100,0.01,A\nliabilities,5,70,,\n",
    ],
)
def test_a_file_of_cash_flows(tmp_path, text):
    (tmp_path / "flows.csv").write_text(text)
    flows = read_flows(DataFile(tmp_path / "flows.csv"))
    assert (flows.assets, flows.liabilities) == ([[5, 100, 0.01, "A"]], [[1, 30], [5, 70]])


def test_the_released_workbook_moves_into_the_new_template_with_its_figures():
    path = PROJECT / "tests" / "compatibility" / "releases" / "0.1.0" / "dampener.xlsx"
    book = find_template("dampener").book(DataFile(path))
    new = {each.ref.name: each.values for each in book.names.inputs}
    for each in shipped("dampener").book.names.inputs:
        assert new[each.ref.name] == ([None] * len(each.values) if each.is_example else each.values), each.ref.name
    assert list(book.saved.left_over()) == []
