"""Market and counterparty default risk, against the articles worked out term by term."""

import math

import numpy as np
import pytest
from pytest import approx

from xlsolv.errors import DomainError, InputError, NotFoundError
from xlsolv.standard_formula.default import loss_variance
from xlsolv_udfs import SF_CONCENTRATION, SF_CURRENCY, SF_DEFAULT, SF_EQUITY, SF_EQUITY_ADJUSTMENT, SF_SPREAD

from .tables import table, why


def test_strategic_equity_stays_in_its_type_and_takes_no_adjustment():
    holdings = table(
        "value type treatment",
        (100, "type 1"),
        (50, "type 1", "strategic"),
        (40, "type 2"),
        (30, "infrastructure"),
        (20, "infrastructure corporate"),
        (10, "infrastructure", "long-term"),
    )
    a, b = 100 * 0.44 + 50 * 0.22, 40 * 0.54 + 30 * (0.3 + 0.77 * 0.05) + 20 * (0.36 + 0.92 * 0.05) + 10 * 0.22
    assert SF_EQUITY(holdings, "2015", 0.05) == approx(math.sqrt(a * a + 1.5 * a * b + b * b))
    assert SF_EQUITY(holdings, "2015", 0.05, "Type 1") == approx(a)


def test_the_corridor_of_the_adjustment_widens_in_2027():
    assert [SF_EQUITY_ADJUSTMENT(level, 100, rules) for rules in (2015, 2027) for level in (50, 150)] == approx(
        [-0.1, 0.1, -0.13, 0.13]
    )
    holdings = table("value type", (100, 1))
    assert SF_EQUITY(holdings, "2027", 0.12) == approx(51)
    with pytest.raises(DomainError, match="within ±10%"):
        SF_EQUITY(holdings, "2015", 0.12)


def test_currencies_are_netted_then_added_and_pegs_work_both_ways():
    positions = table(
        "currency assets liabilities", ("usd", 100, 0), ("USD", 0, 140), ("DKK", 1000, 0), ("EUR", 200, 0)
    )
    assert SF_CURRENCY(positions, "2015") == approx(10 + 3.9)
    assert SF_CURRENCY(positions, "2015", "dkk", True) == [
        ["USD", 10],
        ["DKK", 0],
        ["EUR", approx(0.78)],
        ["total", approx(10.78)],
    ]
    with pytest.raises(InputError, match="three-letter"):
        SF_CURRENCY(table("currency assets liabilities", ("euro", 1, 0)), "2015")


def stress(*bond, rules="2015"):
    return SF_SPREAD(table("value duration step kind collateral solvency_ratio factor", (100, *bond)), rules)


def test_the_spread_table_is_the_amended_one_except_for_other_governments():
    assert [stress(years, 1) for years in (12, 17, 22)] == approx([9.5, 12, 14.5])
    assert [stress(years, 2, "other government") for years in (12, 17, 22)] == approx([9.4, 11.9, 14.4])


def test_the_spread_table_jumps_and_is_floored_and_capped():
    assert (stress(20, 4), stress(20 + 1e-9, 4)) == approx((46.5, 46.6))
    assert (stress(0, 3), stress(0.4, 3), stress(200, 6), stress(17, "unrated")) == approx((2.5, 2.5, 100, 31.9))


@pytest.mark.parametrize(("collateral", "expected"), [(120, 7.5), (100, 7.5), (95, 10), (85, 15), (30, 15)])
def test_collateral_of_an_unrated_loan(collateral, expected):
    assert stress(5, "unrated", None, collateral) == approx(expected)


def test_collateral_of_a_rated_bond_is_ignored_aloud():
    bonds = table("value duration step collateral", (100, 5, 3, 100))
    assert SF_SPREAD(bonds, "2015") == approx(12.5)
    assert "only to unrated" in why(SF_SPREAD, bonds, "2015")


@pytest.mark.parametrize(("ratio", "expected"), [(3, 5.5), (1.96, 5.5), (1, 22.5 - 10 * 5 / 27), (0.5, 37.5)])
def test_an_unrated_insurer_interpolates_the_stress(ratio, expected):
    assert stress(5, "unrated", None, None, ratio) == approx(expected)


def test_2027_refuses_securitisations_without_a_factor_and_says_what_it_assumes():
    with pytest.raises(NotFoundError, match=r"row 2, column 4 \(kind\).*Article 178"):
        stress(5, 1, "senior STS", rules="2027")
    assert stress(None, None, "senior STS", None, None, 0.04, rules="2027") == approx(4)
    assert "assumed" in why(SF_SPREAD, table("value duration step kind", (1, 5, 0, "covered")), "2027")
    assert "178(6)" in why(SF_SPREAD, table("value duration step kind", (1, 5, "unrated", "junior STS")), "2015")


def exposures(*rows):
    return table("name value step kind", *rows)


def test_the_average_step_is_rounded_up_but_not_its_rounding_error():
    assert SF_CONCENTRATION(exposures(("A", 99, 2), ("A", 1, 3)), "2015", 1000) == approx(0.27 * 85)
    values = (0.1, 0.2, 0.3, 0.7)
    assert np.bincount([0] * 4, np.array(values) * 3)[0] / sum(values) != 3
    assert SF_CONCENTRATION(exposures(*(("A", v, 3) for v in values)), "2015", 10) == approx(0.27 * 1.15)
    assert SF_CONCENTRATION(exposures(("A", 0.1, 1), ("A", 0.1, 3), ("A", 0.1, 2)), "2015", 1) == approx(0.21 * 0.27)


def test_each_kind_of_concentration():
    rows = exposures(
        ("Bank", 200, "AAA", "covered"),
        ("bank ", 40, "unrated"),
        ("Bank", 10, 2, "covered"),
        ("Bank", 50, 0, "EEA government"),
        ("Tower", 150, None, "property"),
        ("Brazil", 60, 3, "other government"),
        ("Small bank", 25, 3.82),
        ("Italy", 465, None, "EEA government"),
    )
    parts = {
        "Bank": 0.73 * (50 - 15),
        "Bank (covered)": 0.12 * (200 - 150),
        "Tower": 0.12 * (150 - 100),
        "Brazil": 0.21 * (60 - 15),
        "Small bank": 0.73 * (25 - 15),
        "Italy": 0,
    }
    assert dict(SF_CONCENTRATION(rows, "2015", None, True)) == approx(parts | {"total": math.hypot(*parts.values())})


def test_concentration_refuses_a_mixed_name_and_too_small_a_base():
    with pytest.raises(InputError, match=r"row 3.*separate names"):
        SF_CONCENTRATION(exposures(("US", 5, 1), ("US", 5, 1, "other government")), "2015")
    with pytest.raises(DomainError, match="exposures alone add up to 500"):
        SF_CONCENTRATION(exposures(("A", 500, 1)), "2015", 2)


def counterparties(*rows):
    return table("name kind value step mitigation collateral collateral_factor guarantee solvency_ratio pd", *rows)


@pytest.mark.parametrize(
    ("row", "rules", "expected"),
    [
        (("reinsurance", 100, 2, 40, 20), "2015", 60 - 10),
        (("reinsurance", 100, 2, 40, 20, 1), "2015", 60 - 20),
        (("reinsurance", 100, 2, 0, 900), "2015", 0),
        (("encumbered reinsurance", 100, 2, 40, 20), "2015", 108 - 3.6),
        (("encumbered reinsurance", 100, 2, 40, 20), "2027", 108 - 18),
        (("cleared derivative", 100, None, 40, 20), "2015", 21.6 - 1.8),
        (("margined derivative", -10, 2, 60, 20), "2015", 18 - 9),
        (("derivative", 100, 2, 40, 20), "2015", 126 - 18),
    ],
)
def test_loss_given_default(row, rules, expected):
    assert SF_DEFAULT(counterparties(("A", *row)), rules, "type 1 loss given default") == approx(expected)


def test_type_2_and_the_mortgages_of_2027():
    rows = counterparties(
        ("A", "receivable", 100), ("B", "overdue", 10), ("C", "mortgage", 100, None, None, 75, None, 10)
    )
    assert SF_DEFAULT(rows, "2015") == approx(15 + 9 + 0.15 * 30)
    with pytest.raises(NotFoundError, match=r"row 4.*Article 192\(4\)"):
        SF_DEFAULT(rows, "2027")


@pytest.mark.parametrize(
    ("step", "ratio", "given", "p"),
    [(3, None, None, 0.0024), ("unrated", 1.375, None, 0.0015), (0, None, 0.005, 0.005), (None, None, 0, 0)],
)
def test_one_name_has_the_variance_of_a_single_default(step, ratio, given, p):
    rows = counterparties(("A", "cash", 100, step, None, None, None, None, ratio, given))
    assert SF_DEFAULT(rows, "2015", "type 1 standard deviation") == approx(100 * math.sqrt(p * (1 - p)))


@pytest.mark.parametrize(("p", "multiple"), [(0.00492, 3), (0.00493, 5), (0.0417, 5), (0.0418, None)])
def test_the_default_bands_are_cliffs(p, multiple):
    capital = SF_DEFAULT(table("name kind value step pd", ("A", "cash", 100, None, p)), "2015")
    assert capital == approx(100 * multiple * math.sqrt(p * (1 - p)) if multiple else 100)


def test_the_rows_of_a_name_are_merged_before_the_variance():
    split = counterparties(("Bank", "cash", 75, 2), ("BANK", "cash", 25, 4))
    p = 0.75 * 0.0005 + 0.25 * 0.012
    assert SF_DEFAULT(split, "2015") == approx(300 * math.sqrt(p * (1 - p)))


@pytest.mark.parametrize("count", [5, 700])
def test_the_variance_is_the_double_sum_of_article_201_however_many_probabilities_differ(count):
    random = np.random.default_rng(1)
    losses, p = random.lognormal(0, 2, count), 0.042 * 10 ** random.uniform(-5, 0, count)
    pairs = np.outer(p * (1 - p), p * (1 - p)) / (1.25 * np.add.outer(p, p) - np.outer(p, p))
    expected = losses @ pairs @ losses + (1.5 * p * (1 - p) / (2.5 - p)) @ losses**2
    assert loss_variance(np.append(losses, [9, 9]), np.append(p, [0, 0])) == approx(expected, rel=1e-13)
