"""IR_SHOCK under the paper's, the 2015 and the 2027 rules."""

import datetime
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.rates.made_up import outcome
from xlsolv.rates import shock_rates
from xlsolv_udfs import IR_SHOCK

YEARS = np.arange(1.0, 151)
WEIGHTED = [["UFR", 0.033], ["alpha", 0.2], [20, 0.5], ["30Y", 0.5]]


def test_eiopas_shocked_curves_in_all_108_months(shared_data):
    months = pd.read_csv(shared_data / "eiopa_eur_shocked_no_va_monthly.csv").groupby("date")
    assert len(months) == 108
    for date, curve in months:
        for side in ("down", "up"):
            ours = IR_SHOCK(curve.base.to_numpy(), curve.maturity_years.to_numpy(), side, date)[0]
            assert np.abs(ours - curve[f"shock_{side}"].to_numpy()).max() <= 0.5e-5 + 1e-12


@pytest.mark.parametrize(
    ("date", "years", "base", "up", "down"),
    [
        ("2020-12-31", 1, -0.00623, 0.00377, -0.00623),
        ("2020-12-31", 55, 0.01987, 0.02987, 0.01500),
        ("2022-12-31", 1, 0.03176, 0.05399, 0.00794),
        ("2022-12-31", 12, 0.03085, 0.04226, 0.02190),
        ("2022-12-31", 20, 0.02765, 0.03765, 0.01963),
        ("2022-12-31", 100, 0.03201, 0.04201, 0.02561),
    ],
)
def test_points_of_eiopas_shocked_euro_curves(date, years, base, up, down):
    assert [IR_SHOCK(base, years, side, date) for side in ("up", "down")] == pytest.approx([up, down], abs=0.51e-5)


@pytest.mark.parametrize(
    ("rate", "years", "rules", "down", "up"),
    [
        (0.02076, 1, "2027", -0.0028808, 0.0548236),
        (-0.007, 0.5, "2027", -0.0125, -0.007 * 1.61 + 0.0214),
        (-0.008, 13.5, "2027", -0.008 * 0.565 - 0.00585, -0.008 * 1.295 + 0.01035),
        (-0.0088, 20, "2027", -0.00893, -0.0088 * 1.25 + 0.0088),
        (-0.005, 10, "2015", -0.005, 0.005),
        (0.02, 10, "2015", 0.0138, 0.03),
        (0.05, 55, "2015", 0.05 * 0.755, 0.05 * 1.23),
        (-0.005, 10, "paper", -0.005, 0.005),
        (0.008, 10, "paper", 0, 0.018),
        (0.02, 10, "paper", 0.01, 0.03),
        (0.05, 60, "paper", 0.035, 0.063),
    ],
)
def test_floors_minimum_moves_and_interpolation(rate, years, rules, down, up):
    assert [IR_SHOCK(rate, years, side, rules) for side in ("down", "up")] == pytest.approx([down, up])


@given(st.floats(-0.008, 0.15), st.floats(0.01, 20), st.sampled_from(["paper", "2015", "2027"]))
def test_the_rate_lies_between_its_shocks(rate, years, rules):
    assert shock_rates(rate, years, "down", rules) <= rate < shock_rates(rate, years, "up", rules)


def test_a_valuation_date_picks_the_rules_in_force():
    for last_day, first_day in (("2027-01-29", "2027-01-30"), (46416, 46417), (43000, datetime.date(2030, 1, 1))):
        assert IR_SHOCK(0.03, 5, "up", last_day) == IR_SHOCK(0.03, 5, "up", 2015) == pytest.approx(0.0465)
        assert IR_SHOCK(0.03, 5, "up", first_day) == IR_SHOCK(0.03, 5, "up", "2027") == pytest.approx(0.0593)


def by_hand(z19, z20, z30, ufr, years):
    z19, z20, z30, ultimate, beyond = *map(math.log1p, (z19, z20, z30, ufr)), years - 20
    last_liquid = 0.5 * (20 * z20 - 19 * z19) + 0.5 * (30 * z30 - 20 * z20) / 10
    forward = ultimate + (last_liquid - ultimate) * (1 - math.exp(-0.2 * beyond)) / (0.2 * beyond)
    return math.expm1((20 * z20 + beyond * forward) / years)


def test_the_2027_extrapolation_by_hand_in_any_order():
    rates, years = [[0.9e-2], [0.031], [0.03], [0.029]], [[60], [20], [19], [30]]
    expected = {
        "base": by_hand(0.03, 0.031, 0.029, 0.033, 60),
        "up": by_hand(0.03 * 1.26 + 0.0091, 0.031 * 1.25 + 0.0088, 0.029 * 1.2 + 0.0069, 0.0345, 60),
        "down": by_hand(0.03 * 0.51 - 0.0052, 0.031 * 0.5 - 0.005, 0.029 * 0.47 - 0.0041, 0.0315, 60),
    }
    assert {side: IR_SHOCK(rates, years, side, 2027, WEIGHTED)[0][0] for side in expected} == pytest.approx(expected)


@pytest.mark.parametrize(("side", "ultimate"), [("down", 0.0315), ("base", 0.033), ("up", 0.0345)])
def test_far_forwards_reach_the_moved_ultimate_rate(side, ultimate):
    growth = (1 + shock_rates(np.full(150, 0.02), YEARS, side, "2027", 0.033)) ** YEARS
    assert growth[-1] / growth[-2] - 1 == pytest.approx(ultimate, abs=1e-7)


def test_the_floor_acts_on_the_extrapolated_curve():
    assert shock_rates([-0.006, -0.008, 0], [19, 20, 21], "down", "2027", 0.033)[2] == pytest.approx(-0.00893)


def test_warnings():
    assert "below the floor" in outcome("IR_SHOCK", -0.01, 20, "down", 2027).explanation
    said = outcome("IR_SHOCK", [0.02] * 150, YEARS, "up", 2027, 0.033).explanation
    assert "no weights" in said
    assert 'against the side "base"' in said


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0.03, 30, "up", 2027), "ufr is missing"),
        ((0.03, 30, "up", 2027, 0.033), "lacks 20 years"),
        (([0.03] * 2, [20, 25], "up", 2027, WEIGHTED), "lacks 30 years"),
        ((0.03, 30, "up", 2027, WEIGHTED[:3]), "add up to 0.5"),
        ((0.03, 30, "up", 2027, WEIGHTED[1:]), 'no row named "ufr"'),
        ((0.03, 30, "up", 2027, [["ufr", 0.033], ["alfa", 0.1]]), '"alfa"'),
        ((0.03, 30, "up", 2027, [["ufr", 0.033], [15, 1]]), "weights start at"),
        ((0.03, 30, "up", 2027, 3.3), "per cent"),
        ((0.03, 5, "up", 2016), '"paper", "2015" or "2027"'),
        ((0.03, 5, "sideways", 2015), '"down", "up" or "base"'),
        ((3, 5, "up", 2015), "per cent"),
        ((0.03, 0, "up", 2015), "above zero"),
    ],
)
def test_bad_input(arguments, words):
    assert words in outcome("IR_SHOCK", *arguments).reason
