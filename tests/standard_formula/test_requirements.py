"""Operational risk, the SCR, the risk margin, the MCR and own funds."""

import math

import pytest
from pytest import approx

from xlsolv.errors import DomainError, InputError, NotFoundError
from xlsolv_udfs import SF_MCR, SF_OPERATIONAL, SF_OWN_FUNDS, SF_RISK_MARGIN, SF_SCR

from .tables import table, why


def test_operational_risk_is_capped_before_unit_linked_expenses():
    rows = table(
        "business earned earned_prior provisions expenses",
        ("life", 700, 300, -50),
        ("non-life", 500, 500, 1000),
        ("unit-linked", None, None, None, 40),
    )
    lines = dict(SF_OPERATIONAL(rows, "2015", 1000, True))
    assert (lines["premiums"], lines["provisions"], lines["total"]) == approx((56.6, 30, 66.6))
    assert SF_OPERATIONAL(rows, "2015", 100) == approx(30 + 10)


@pytest.mark.parametrize(
    ("benefits", "limit", "lac_tp", "lac_dt"), [(90, 99, -40, -22.5), (10, 99, -10, -30), (0, 5, 0, -5)]
)
def test_both_loss_absorbing_capacities_have_limits(benefits, limit, lac_tp, lac_dt):
    rows = table(
        "item amount net",
        ("Market risk", 100, 60),
        ("intangible assets", 25),
        ("operational", 10, 0),
        ("discretionary benefits", benefits),
        ("add-on", 7),
    )
    lines = dict(SF_SCR(rows, "2015", 0.25, limit, True))
    assert [lines[key] for key in ("BSCR", "LAC TP", "LAC DT", "SCR")] == approx(
        [120, lac_tp, lac_dt, 137 + lac_tp + lac_dt]
    )


def test_the_scr_refuses_half_a_tax_basis_and_the_charge_for_intangibles():
    rows = table("item amount", ("life", 3), ("non-life", 4))
    assert SF_SCR(rows, "2015") == 5
    with pytest.raises(InputError, match="tax_limit is missing"):
        SF_SCR(rows, "2015", 0.25)
    with pytest.raises(DomainError, match="tax_rate is 25"):
        SF_SCR(rows, "2015", 25, 1)
    with pytest.raises(InputError, match="intangible assets"):
        SF_SCR([*rows, ["Intangible asset risk", 1]], "2015")


def test_the_risk_margin_of_both_editions():
    rows = table("year scr rate", *((year, 100 - 3 * year, 0.02 + year / 1000) for year in range(25)))
    discounted = [scr / (1 + rate) ** (year + 1) for year, scr, rate in rows[1:]]
    assert SF_RISK_MARGIN(rows, "2015") == approx(0.06 * sum(discounted))
    weighted = math.fsum(max(0.96**year, 0.5) * amount for year, amount in enumerate(discounted))
    assert SF_RISK_MARGIN(rows, "2027") == approx(0.0475 * weighted)


@pytest.mark.parametrize(("years", "row"), [((1, 2), 2), ((0, 2), 3), ((0, 1, 1), 4), ((2026, 2027), 2)])
def test_the_years_of_the_risk_margin_run_from_zero(years, row):
    with pytest.raises(InputError, match=rf"row {row}, column 1 \(year\)"):
        SF_RISK_MARGIN(table("year scr rate", *((year, 10, 0.02) for year in years)), "2015")


@pytest.mark.parametrize(("scr", "floor", "mcr"), [(100, 4, 37), (200, 4, 50), (60, 4, 27), (60, 30, 30)])
def test_the_mcr_corridor_and_floor(scr, floor, mcr):
    rows = table("line provisions premiums", ("guaranteed", 1000), ("fire", 50, -5), ("fire", -80, 0))
    assert (SF_MCR(rows, "2015", scr, floor), SF_MCR(rows, "2015", scr, floor, "linear")) == approx((mcr, 37))


def test_2027_needs_the_factors_of_non_life_lines():
    rows = table("line provisions premiums alpha beta", ("other life", 1000), ("fire", 100, 50, 0.1, 0.2))
    assert SF_MCR(rows, "2027", 100, 0) == approx(41)
    rows[2][4] = None
    assert SF_MCR(rows, "2015", 100, 0) == approx(31 + 3.75)
    with pytest.raises(NotFoundError, match=r"row 3.*Annex XIX"):
        SF_MCR(rows, "2027", 100, 0)


@pytest.mark.parametrize(
    ("funds", "for_scr", "for_mcr"),
    [
        ({"tier 1": 80, "restricted tier 1": 50}, (80, 20, 30, 0), 120),
        ({"tier 1": 80, "tier 2": 40, "tier 3": 30}, (80, 0, 40, 10), 100),
        ({"tier 1": 80, "tier 2": 5, "ancillary tier 2": 10, "ancillary tier 3": 30}, (80, 0, 15, 15), 85),
        ({"tier 1": -10, "restricted tier 1": 8}, (-10, 0, 8, 0), -2),
    ],
)
def test_the_limits_on_own_funds(funds, for_scr, for_mcr):
    rows = table("tier amount", *funds.items())
    lines = dict(SF_OWN_FUNDS(rows, "2015", 100, None, True))
    assert [lines[tier] for tier in ("tier 1", "restricted tier 1", "tier 2", "tier 3")] == approx(for_scr)
    assert lines["ratio"] == approx(sum(for_scr) / 100)
    assert SF_OWN_FUNDS(rows, "2015", 100, "MCR") == approx(for_mcr)


def test_too_little_tier_1_is_reported():
    rows = table("tier amount", ("tier 1", 60), ("tier 2", 50))
    assert why(SF_OWN_FUNDS, rows, "2015", 100) == "OK"
    assert "under 80% of the MCR" in why(SF_OWN_FUNDS, rows, "2015", 100, "MCR")
