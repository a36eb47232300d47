"""Premium and reserve risk, the life and health stresses, and catastrophe risk."""

import math

import pytest
from pytest import approx

from xlsolv.errors import DomainError, InputError, NotFoundError
from xlsolv_udfs import SF_HEALTH_CAT, SF_NONLIFE_CAT, SF_PREMIUM_RESERVE, SF_STRESSES

from .tables import table, why


def volumes(further, *rows):
    return table(f"segment premium_next premium_last reserve {further}", *rows)


def test_the_volume_measure_and_the_combined_sigma():
    rows = volumes("future_existing future_short future_long", ("marine", 90, 100, 200, 5, 7, 10))
    a, b = 0.15 * 115, 0.11 * 200
    lines = dict(SF_PREMIUM_RESERVE(rows, "2015", None, True))
    assert (lines["total"], lines["volume"]) == approx((3 * math.sqrt(a * a + a * b + b * b), 315))
    assert lines["sigma"] == approx(lines["total"] / 945)


def test_the_larger_premium_is_taken_on_the_total_of_the_segment():
    rows = volumes("region", ("other motor", 100, 0, 0, 1), ("other motor", 0, 100, 0, 2))
    assert SF_PREMIUM_RESERVE(rows, "2015", None, "volume") == approx(100 * (0.75 + 0.25 * 0.5))


def test_the_sigmas_are_the_amended_ones_and_a_negative_reserve_counts_as_zero():
    rows = [volumes("", (segment, 100, 0, -30)) for segment in ("credit", "legal expenses", "assistance")]
    assert [SF_PREMIUM_RESERVE(each, "2015", None, "sigma") for each in rows] == approx([0.19, 0.083, 0.064])


@pytest.mark.parametrize(
    ("segment", "sigma", "volume"), [("fire", None, 175), ("credit", None, 200), ("fire", 0.1, 200)]
)
def test_credit_and_an_own_sigma_do_not_diversify_by_region(segment, sigma, volume):
    rows = volumes("region sigma_reserve", *((segment, 100, 0, 0, region, sigma) for region in (1, 2)))
    assert SF_PREMIUM_RESERVE(rows, "2015", None, "volume") == approx(volume)


@pytest.mark.parametrize(
    ("rules", "cover", "own", "sigma"),
    [("2015", "no", None, 0.064), ("2027", None, None, 0.08), ("2027", "Yes", None, 0.064), ("2027", True, 0.07, 0.07)],
)
def test_the_factor_for_non_proportional_cover(rules, cover, own, sigma):
    rows = volumes("np_cover sigma_premium", ("fire", 100, 0, 0, cover, own))
    assert SF_PREMIUM_RESERVE(rows, rules, None, "sigma") == approx(sigma)


def test_an_adverse_development_cover_and_the_other_module():
    rows = volumes("reserve_factor", ("fire", 0, 0, 100, 0.6), ("medical expense", 100, 0, 0), ("NP health", 0, 0, 100))
    assert SF_PREMIUM_RESERVE(rows, "2027") == approx(18)
    assert SF_PREMIUM_RESERVE(rows, "2027", "nslt") == approx(3 * math.sqrt(25 + 5 * 17 + 289))
    assert '"fire", which are skipped' in why(SF_PREMIUM_RESERVE, rows, "2027", "NSLT")


@pytest.mark.parametrize(("column", "first"), [("region", 2), ("sigma_premium", 0.1), ("np_cover", "yes")])
def test_the_rows_of_a_segment_must_agree(column, first):
    with pytest.raises(InputError, match=rf"row 3, column 5 \({column}\), is blank, unlike"):
        SF_PREMIUM_RESERVE(volumes(column, ("fire", 10, 0, 0, first), ("fire", 20, 0, 0)), "2027")


@pytest.mark.parametrize("sigma", [0, 8])
def test_an_own_sigma_of_zero_or_in_per_cent_is_refused(sigma):
    with pytest.raises(DomainError, match=r"row 2, column 5 \(sigma_reserve\)"):
        SF_PREMIUM_RESERVE(volumes("sigma_reserve", ("fire", 10, 0, 9, sigma)), "2015")


def test_2027_refuses_regions_for_non_proportional_property():
    rows = volumes("region", ("np property", 10, 0, 0, 1), ("np property", 20, 0, 0, 2))
    assert SF_PREMIUM_RESERVE(rows, "2015") == approx(3 * 0.17 * 30)
    with pytest.raises(NotFoundError, match="Annex III"):
        SF_PREMIUM_RESERVE(rows, "2027")


def results(*rows):
    return table("group stress base stressed stressed_net", *rows)


def test_gains_offset_losses_only_where_the_law_stresses_all_policies():
    rows = results(
        *(("A", stress, 100, 130, 120) for stress in ("mortality", "expense")),
        *(("B", stress, 100, 90, 95) for stress in ("mortality", "expense", "revision")),
    )
    lines = dict(SF_STRESSES(rows, "2015", "life", True))
    assert (lines["mortality"], lines["expense"], lines["revision"]) == (30, 20, 0)
    assert (lines["total"], lines["net"]) == approx((math.sqrt(900 + 400 + 300), math.sqrt(400 + 225 + 150)))


@pytest.mark.parametrize(("mass_net", "gross", "net"), [(110, 30, 25), (125, 60, 25), (140, 60, 40)])
def test_the_lapse_scenario_is_chosen_by_its_net_loss(mass_net, gross, net):
    rows = results(("All", "lapse down", 100, 130, 125), ("All", "mass lapse", 100, 160, mass_net))
    assert (SF_STRESSES(rows, "2015", "life"), SF_STRESSES(rows, "2015", "life", "net")) == approx((gross, net))


def test_slt_disability_adds_the_worse_medical_stress():
    rows = results(
        ("Income", "disability", 50, 57), ("Medical", "medical up", 80, 85), ("Medical", "medical down", 80, 91)
    )
    assert SF_STRESSES(rows, "2015", "SLT", "Disability") == 18
    for module in ("life", "lapse"):
        with pytest.raises(InputError, match=r"\(stress\)"):
            SF_STRESSES(rows, "2015", module)
    assert SF_STRESSES(results(("Motor", "mass lapse", -9, -5), ("Fire", "mass lapse", 4, 3)), "2015", "lapse") == 4


def items(*rows):
    return table("item amount recovery div", *rows)


@pytest.mark.parametrize(
    ("above", "below", "euros"), [(0, 0, 0), (0, 100, 6e6), (20_000, 20_000, 1e7), (61_000, 200_000, 1.5e7)]
)
def test_the_motor_scenario_is_in_euros(above, below, euros):
    rows = items(("vehicles above", above), ("vehicles below", below, 1000))
    assert SF_NONLIFE_CAT(rows, "2015", None, 1000) == approx(max(euros / 1000 - 1000, 0))


def test_2027_refuses_vehicles():
    with pytest.raises(NotFoundError, match="Article 129"):
        SF_NONLIFE_CAT(items(("vehicles below", 100)), "2027")


def test_the_non_life_scenarios_combine():
    rows = items(
        *(("credit exposure", amount, recovery) for amount, recovery in ((900, 85), (400, 0), (300, 10), (100, 0))),
        ("credit premium", 25),
        ("vessel", 50, 70),
        ("aviation", 30, 10),
        ("non-proportional property", 40, 5, 0.6),
        *((f"other {group}", 10 * group) for group in range(1, 6)),
    )
    man_made, other = math.hypot(40 + 20, 25, 20), math.hypot(10 + 50, 12, 100, 125)
    lines = dict(SF_NONLIFE_CAT(rows, "2015", 100, None, True))
    assert (lines["man-made"], lines["other"], lines["total"]) == approx(
        (man_made, other, math.hypot(175, man_made, other))
    )


def test_the_health_scenarios_combine_with_the_amended_accident_ratios():
    rows = table(
        "scenario country event amount recovery",
        ("mass accident", "France", "permanent disability", 1e6),
        ("mass accident", "MC", "temporary disability", 1e6, 10),
        ("mass accident", "mt", "death", 1e4),
        ("concentration", "US", "death", 100),
        ("concentration", "Germany", "death", 100),
        ("concentration", "DE", "medical treatment", 100),
        ("pandemic", "FR", "income", 1e6),
        ("pandemic", "all", "consultation", 100, 3),
    )
    parts = {"mass accident": math.hypot(17.5 + 82.5 - 10, 21.5), "concentration": math.hypot(10, 40), "pandemic": 80}
    assert dict(SF_HEALTH_CAT(rows, "2015", True)) == approx(parts | {"total": math.hypot(*parts.values())})
    assert "Annex XVI" in why(SF_HEALTH_CAT, rows, "2027")
    with pytest.raises(NotFoundError, match=r"row 10.*no mass accident ratio"):
        SF_HEALTH_CAT([*rows, ["mass accident", "US", "death", 1, None]], "2015")
    with pytest.raises(InputError, match="not in that scenario"):
        SF_HEALTH_CAT([*rows, ["pandemic", "FR", "death", 1, None]], "2015")
