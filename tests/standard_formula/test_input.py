"""Tables as people select and type them."""

import datetime

import pandas
import pytest
from pytest import approx

from xlsolv.errors import DomainError, InputError, NotFoundError
from xlsolv.inputs.ratings import credit_step
from xlsolv.sheet import CellError
from xlsolv.standard_formula import property_risk, solvency_capital, spread_risk
from xlsolv_udfs import (
    SF_CONCENTRATION,
    SF_CURRENCY,
    SF_DEFAULT,
    SF_OWN_FUNDS,
    SF_PROPERTY,
    SF_RISK_MARGIN,
    SF_SPREAD,
    SF_STRESSES,
)

from .tables import table, why

RATINGS = {
    0: ["AAA", "Aaa", "aaa", "AAA (sf)", "0", "CQS 0"],
    1: ["AA+", "AA-", "Aa3", "AA (low)"],
    2: ["A", "A−", "A1", "a+"],
    3: ["BBB+", "Baa1", "BBB-", " Baa3 "],
    4: ["BB", "Ba2"],
    5: ["B+", "B3"],
    6: ["CCC+", "Caa1", "CC", "Ca", "C", "D"],
    7: ["unrated", "NR", "Not rated"],
}


@pytest.mark.parametrize("step", RATINGS)
def test_ratings_are_read_as_steps(step):
    assert {credit_step(rating, "step") for rating in RATINGS[step]} == {step}


@pytest.mark.parametrize(
    ("column", "cell", "error"),
    [
        *(("step", cell, InputError) for cell in (None, "-", "A-1", "F1", "AAAA", "n/a", True)),
        *(("step", cell, DomainError) for cell in (7, 9, -1, 2.5)),
        *(("value", cell, InputError) for cell in (None, "1,234", "tbc", True, float("nan"))),
        ("value", -5, DomainError),
        ("duration", None, InputError),
        ("duration", 2031, DomainError),
        ("kind", "government", InputError),
        ("solvency_ratio", 150, DomainError),
        ("factor", 8, DomainError),
    ],
)
def test_an_error_names_the_row_and_the_column(column, cell, error):
    header = ["value", "duration", "step", "kind", "solvency_ratio", "factor"]
    good = [1, 1, 1, None, None, None]
    bad = [cell if name == column else own for name, own in zip(header, good, strict=True)]
    with pytest.raises(error, match=rf"bonds, row 4, column {header.index(column) + 1} \({column}\),"):
        SF_SPREAD([header, good, [None] * 6, bad], "2015")


def test_numbers_as_text_and_error_values():
    assert SF_SPREAD(table("Value Duration STEP Factor", (" 100 ", "4,5", "3"), (10, 1, 1, "5%")), 2015) == approx(
        11.75
    )
    for row in ((CellError.DIV0, 1, 1), (1, 1, CellError.DIV0), (1, 1, 1, CellError.DIV0)):
        assert SF_SPREAD.evaluate([table("value duration step kind", row), "2015"]).value is CellError.DIV0


@pytest.mark.parametrize(
    "heading",
    [
        "colateral",
        "collat",
        "collateral value",
        "knid",
        "kinds",
        "solvency",
        "solvancy ratio",
        "facter",
        "stress factor",
    ],
)
def test_a_misspelt_optional_column_is_an_error(heading):
    with pytest.raises(InputError, match="column 4, is headed"):
        SF_SPREAD([["value", "duration", "step", heading], [100, 5, 3, None]], "2015")


def test_the_words_of_an_optional_column_under_another_heading_are_an_error():
    with pytest.raises(InputError, match='head it "kind"'):
        SF_SPREAD(table("value duration step type", (9, 5, 1, "corporate"), (5, 5, 1, "EEA government")), "2015")


@pytest.mark.parametrize("words", [("corporate", "Government bond"), ("floater", "covered")])
def test_a_column_of_classes_is_an_error_although_some_of_its_words_are_unknown(words):
    bonds = [["value", "duration", "step", "Asset class"], *([9, 5, 1, word] for word in words)]
    with pytest.raises(InputError, match='head it "kind"'):
        SF_SPREAD(bonds, "2015")
    bonds[1][3], bonds[2][3] = "fixed", "floater"
    assert SF_SPREAD(bonds, "2015") == approx(18 * 0.055)


def test_a_name_that_begins_with_all_is_still_an_exposure():
    assert SF_PROPERTY(table("name value", ("A", 10), ("B", 20), ("All Saints Road", 50)), "2015") == 20


def test_tier_1_beside_its_two_parts_is_an_error():
    parts = [("Tier 1 - unrestricted", 100), ("Tier 1 - restricted", 20)]
    with pytest.raises(InputError, match=r"row 2.*subtotal"):
        SF_OWN_FUNDS(table("tier amount", ("Tier 1", 120), *parts), "2015", 100)
    assert SF_OWN_FUNDS(table("tier amount", ("Tier 1", 30), *parts), "2015", 100) == 150


def test_signs_that_suggest_another_convention_give_a_warning():
    assert "negative liabilities" in why(SF_CURRENCY, table("currency assets liabilities", ("USD", 100, -80)), "2015")
    own_funds = table("group stress base stressed", ("A", "mortality", 500, 480), ("A", "expense", 500, 470))
    assert "not own funds" in why(SF_STRESSES, own_funds, "2015", "life")


def test_a_column_that_flags_a_kind_is_an_error():
    with pytest.raises(InputError, match='head it "kind"'):
        SF_SPREAD(table("value duration step covered", (9, 5, 1, "yes")), "2015")


def test_other_columns_are_ignored_with_a_warning():
    bonds = table(
        "ISIN sector value duration step Remarks",
        ("XS1", "Media", 100, 4, 3, "total of two lots"),
        ("XS2", "Food", 60, 4, 3),
    )
    assert SF_SPREAD(bonds, "2015") == approx(16)
    assert '"ISIN", "sector", "Remarks"' in why(SF_SPREAD, bonds, "2015")
    assert SF_DEFAULT(table("id name kind value step", (1, "A", "receivable", 100)), "2015") == 15


def test_a_table_needs_its_header_but_may_have_only_blank_rows():
    with pytest.raises(InputError, match="first row must name"):
        SF_SPREAD([[100, 5, 3], [50, 2, 1]], "2015")
    with pytest.raises(InputError, match="no rows"):
        SF_PROPERTY([["value"]], "2015")
    assert SF_CONCENTRATION(table("name value step", (), ("", "", "")), "2015") == 0
    assert SF_DEFAULT(table("name kind value step", ()), "2015") == 0


@pytest.mark.parametrize(
    "rows",
    [
        [("A", 10), ("B", 20), ("Subtotal", 30), ("C", 5), ("Total", 35)],
        [("A", 10), ("B", 20), ("Total offices", 30), ("C", 5)],
        [("A", 10), ("B", 20), (None, 30), ("C", 5)],
        [("A", 10), ("B", 20), ("Total", 29)],
        [("A", 10), ("B", 20), ("Average", 15)],
        [("A", 10), ("B", 20), ("Portfolio", 30)],
        [("All properties", 30), ("A", 10), ("B", 20)],
        [(None, 10), (None, 20), (None, 5), (None, 35)],
    ],
)
def test_subtotals_stale_totals_and_totals_without_a_label_are_errors(rows):
    with pytest.raises(InputError, match=r"holdings, row \d"):
        SF_PROPERTY(table("name value", *rows), "2015")


@pytest.mark.parametrize("others", [0, 300])
def test_a_name_that_mentions_a_total_is_still_an_exposure(others):
    rows = table(
        "name value step",
        ("TotalEnergies", 50, "A"),
        *((f"Issuer {k}", 0, "A") for k in range(others)),
        ("Shell", 50, "A"),
    )
    assert SF_CONCENTRATION(rows, "2015", 1000, "totalenergies") == approx(0.21 * 20)
    assert SF_CONCENTRATION([*rows, ["TOTAL", 100, 2]], "2015") == SF_CONCENTRATION(rows, "2015")
    assert SF_CURRENCY(table("currency assets liabilities", ("USD", 8, 0), ("ALL", 8, 0)), "2015") == 4


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        (2015, 6),
        ("2027", 4.75),
        ("2027-01-29", 6),
        (datetime.date(2027, 1, 30), 4.75),
        (46417, 4.75),
        ("2020-01-01", 6),
    ],
)
def test_rules_by_name_or_by_date(rules, cost):
    assert SF_RISK_MARGIN(table("year scr rate", (0, 100, 0)), rules) == approx(cost)


@pytest.mark.parametrize(
    ("rules", "error"), [("2019-12-31", NotFoundError), (2026, InputError), ("paper", InputError), (None, InputError)]
)
def test_other_rules_are_refused(rules, error):
    with pytest.raises(error, match="rules is"):
        SF_PROPERTY(table("value", (100,)), rules)


def test_an_unknown_line_lists_the_known_ones():
    with pytest.raises(NotFoundError, match='"value" or "capital"'):
        SF_PROPERTY(table("value", (100,)), "2015", "offices")


def test_the_short_forms_of_the_core():
    assert float(spread_risk({"value": 100, "duration": 4, "step": "BBB"}, 2015)) == approx(10)
    assert property_risk({"Mill": 60, "Tower": 40, "Total": 100}, 2015).total == 25
    assert solvency_capital(pandas.Series({"Non-life": 4, "Life underwriting risk": 3}), 2015)["bscr"] == 5
    named = pandas.DataFrame({"value": [60, 40, 100]}, index=["Mill", "Tower", "Total"])
    assert property_risk(named, 2015).total == 25
