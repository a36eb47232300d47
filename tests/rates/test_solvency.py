"""The SCR of cash flows, and the solvency ratio through time."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rates.made_up import outcome
from xlsolv.sheet import CellError
from xlsolv_udfs import IR_SCR, IR_SHOCK, IR_SOLVENCY, IR_SOLVENCY_STATS, NS_STRESS

YEARS = np.arange(1.0, 61)
CURVE = 0.035 - 0.02 * np.exp(-YEARS / 4)
ASSETS = [["Rating", "time", "amount", "spread"], ["BBB", 3, 40, 0.01], ["none", 10, 90, 0], [0.02, "5Y", 20, 0.005]]
PAYMENTS = [[year, 4.0] for year in range(1, 51)]
LIFE = [[8, 145.3, 0.0051, "A"]], [[20, 251.3]]


def values(rates):
    held = np.array([40 / (1.01 + rates[2]) ** 3, 90 / (1 + rates[9]) ** 10, 20 / (1.005 + rates[4]) ** 5])
    return held, np.sum(4 / (1 + rates[:50]) ** YEARS[:50])


def by_hand(curve, down, up, correlation):
    (held, owed), stressed = values(curve), map(values, (down, up))
    down_loss, up_loss = (held.sum() - owed - (after.sum() - due) for after, due in stressed)
    spread = held @ [3 * 0.025, 0, 5 * 0.02]
    scr = np.sqrt(down_loss**2 + spread**2 + 2 * correlation * down_loss * spread)
    return pytest.approx([held.sum(), owed, down_loss, up_loss, down_loss, spread, correlation, scr])


@pytest.mark.parametrize(("rules", "correlation"), [("paper", 0.5), ("2015", 0.5), ("2027", 0.25)])
def test_the_scr_is_a_revaluation_on_the_curves_of_ir_shock(rules, correlation):
    curve = np.array(IR_SHOCK(CURVE, YEARS, "base", rules, 0.033)[0])
    down, up = (np.array(IR_SHOCK(curve, YEARS, side, rules, 0.033)[0]) for side in ("down", "up"))
    ours = IR_SCR(ASSETS, PAYMENTS, curve, YEARS, rules, 0.033)
    assert [row[1] for row in ours] == by_hand(curve, down, up, correlation)


def test_the_dampener_adds_its_shift_to_the_observed_curve():
    history = [["date", *YEARS], ["2020-01-31", *(CURVE + 0.01)]]
    down, up = (
        np.ravel(NS_STRESS("2020-01-31", YEARS, side, "adjusted", history)) for side in ("down_shift", "up_shift")
    )
    ours = IR_SCR(ASSETS, PAYMENTS, CURVE + 0.01, YEARS, "adjusted")
    assert [row[1] for row in ours] == by_hand(CURVE + 0.01, CURVE + 0.01 + down, CURVE + 0.01 + up, 0.5)


flows = st.lists(st.tuples(st.floats(0, 60), st.floats(0, 1000)).map(list), min_size=1, max_size=5)


@given(flows, flows, st.sampled_from(["paper", "2015", "2027", "historical"]))
def test_matched_cash_flows_add_no_capital(assets, liabilities, stress):
    def scr(held, owed):
        return IR_SCR(held, owed, CURVE, YEARS, stress, 0.033)[-1][1]

    assert scr(assets, assets) == 0
    assert scr([*assets, [7, 50]], [*liabilities, [7, 50]]) == pytest.approx(scr(assets, liabilities), abs=1e-9)


def test_the_up_side_is_uncorrelated_with_spread_risk():
    capital = dict(IR_SCR([[10, 100, 0, "aa-"]], [[0, 70]], CURVE, YEARS, "2015"))
    assert capital["correlation"] == 0
    assert capital["scr"] == pytest.approx(np.hypot(capital["up_loss"], capital["assets"] * 10 * 0.011))


def test_a_bond_loses_no_more_than_its_value_to_spread_risk():
    capital = dict(IR_SCR([[30, 100, 0.05, "B"]], [[0, 0]], CURVE, YEARS, "2015"))
    assert capital["spread_scr"] == pytest.approx(capital["assets"])


def test_past_the_curves_end_the_ultimate_rate_is_needed():
    assert "curve ends at 30" in outcome("IR_SCR", [[0, 0]], [[60, 100]], [0.033] * 2, [1, 30], "2015").reason
    assert IR_SCR([[0, 0]], [[60, 100]], [0.033] * 2, [1, 30], "2015", 0.033)[1][1] == pytest.approx(100 / 1.033**60)


def test_a_curve_without_a_short_end_is_flagged():
    assert "starts at 10 years" in outcome("IR_SCR", *LIFE, [0.03, 0.04], [10, 20], "2015").explanation


def test_the_path_agrees_with_each_dates_own_scr_and_opens_alike_for_all_stresses():
    standard, dampened = (
        IR_SOLVENCY(*LIFE, stress, None, "2008-12-01", "2012-05-01") for stress in ("paper", "historical")
    )
    assert standard[1][7] == pytest.approx(3)
    assert [row[6] for row in standard] == [row[6] for row in dampened]
    first, last, years = dampened[1], dampened[-1], [0.25, 8, 10, 20, 30]
    capital = dict(IR_SCR(*LIFE, NS_STRESS(last[0], years, "base"), years, "historical"))
    funds = first[6] + capital["assets"] - capital["liabilities"] - first[1] + first[2]
    assert last[5:] == pytest.approx([capital["scr"], funds, funds / capital["scr"]])
    assert IR_SOLVENCY_STATS(dampened) == IR_SOLVENCY_STATS([row[7] for row in dampened[1:]])


def test_a_spread_history_moves_the_rated_assets_alone():
    period, spreads = ("2008-11-01", "2008-12-31"), [["date", "spread"], ["2008-12-15", 0.039], ["2008-11-15", 0.02]]
    path = IR_SOLVENCY([[8, 100, 0.001, "A"], [5, 50, 0, "none"]], LIFE[1], "2015", None, *period, 60, spreads)
    rate_5, rate_8 = np.ravel(NS_STRESS("2008-12-31", [5, 8], "base"))
    assert path[2][1] == pytest.approx(100 / (1.04 + rate_8) ** 8 + 50 / (1 + rate_5) ** 5)
    assert outcome("IR_SOLVENCY", *LIFE, "2015", None, "2008-01-01", None, None, spreads).value is CellError.NA
    assert "there are none" in outcome("IR_SOLVENCY", [[8, 100]], LIFE[1], "2015", None, *period, None, spreads).reason


def test_no_capital_is_flagged_and_gives_no_ratio():
    result = outcome("IR_SOLVENCY", [[0, 100]], [[5, 100]], "2015", None, "2020-01-01", "2020-12-31", 10)
    assert result.value[1][5:] == [0, 10, CellError.NUM]
    assert "SCR is zero on 12 dates" in result.explanation
    assert "down stress lies above" in outcome("IR_SOLVENCY", *LIFE, "historical").explanation


def test_the_refitted_dampener_starts_once_it_has_five_years():
    assert IR_SOLVENCY(*LIFE, "refitted")[1][0] == 38016
    assert "2004-01-30; start then" in outcome("IR_SOLVENCY", *LIFE, "refitted", None, "2000-01-01").reason
    assert "needs a history" in outcome("IR_SCR", *LIFE, CURVE, YEARS, "refitted").reason


def test_the_drawdown_runs_from_a_peak_to_a_later_trough():
    assert dict(IR_SOLVENCY_STATS([1, 3, 2, 4])[:6]) == pytest.approx(
        {"average": 2.5, "minimum": 1, "maximum": 4, "range": 3, "drawdown": 1, "volatility": (5 / 3) ** 0.5}
    )


@pytest.mark.parametrize(
    ("assets", "liabilities", "words"),
    [
        ([["time", "amount", "sprad"], [1, 2, 0]], LIFE[1], '"sprad"'),
        ([[1, 100, 1.07]], LIFE[1], "per cent"),
        ([[1, 100, 0.01, "A1"]], LIFE[1], 'row 1, column 4, is "A1"'),
        ([[1, 100, 0.01, 3]], LIFE[1], "give a rating"),
        ([[1, 100, 0.01, None]], LIFE[1], "blank"),
        ([[-1, 100]], LIFE[1], "zero or more"),
        ([[45000, 100]], LIFE[1], "give years"),
        ([[100]], LIFE[1], "time and amount"),
        (LIFE[0], LIFE[0], "assets alone"),
        (LIFE[0], [[20, -250]], "payments due are positive"),
    ],
)
def test_bad_cash_flows(assets, liabilities, words):
    assert words in outcome("IR_SCR", assets, liabilities, CURVE, YEARS, "2015").explanation
