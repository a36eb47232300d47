"""The rules for one cell."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv import DomainError, InputError, XlsolvError
from xlsolv.inputs import one_cell
from xlsolv.sheet import CellError, read
from xlsolv_udfs import NS_STRESS

NEW_YEARS_EVE = datetime.date(2008, 12, 31)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("25%", 0.25), ("0,25", 0.25), (" 18 ", 18), ("1.1 %", 0.011), ("0.125", 0.125), ("0,125", 0.125),
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1,234,567", 1234567), ("1\xa0234", 1234), ("1'234.5", 1234.5),
        ("1234,567", 1234.567), ("(18)", -18), ("18-", -18), ("\u22123.5", -3.5), ("1,5E-3", 0.0015), (".5", 0.5),
        (Decimal("1.25"), 1.25), (np.int64(3), 3), (np.float32(0.5), 0.5),
    ],
)  # fmt: skip
def test_a_number_is_read_when_it_can_mean_one_thing(cell, value):
    assert read.number(cell, "x") == value


@pytest.mark.parametrize(
    "cell",
    [
        "1,234", "18.000", "1,23,4", "1 2", "1.2.3", "1_000", "--1", "-1-", "(-1)", "nan", "inf", "1e999", "0x10", "%",
        True, np.True_, None, "", "-", float("nan"), float("inf"), 10**400, NEW_YEARS_EVE, 1j,
    ],
)  # fmt: skip
def test_anything_else_is_no_number(cell):
    with pytest.raises(InputError, match=r"^x is "):
        read.number(cell, "x")


def test_an_ambiguous_number_is_shown_both_ways():
    with pytest.raises(InputError, match=r"1\.234 or 1234"):
        read.number("1,234", "x")


@given(st.floats(-1e12, 1e12))
def test_a_formatted_amount_reads_back_in_either_convention(value):
    english = f"{value:,.2f}"
    german = english.translate(str.maketrans(",.", ".,"))
    assert read.number(english, "x") == read.number(german, "x") == round(value, 2)


@given(st.text("0123456789.,' -+%eE()", max_size=10))
def test_text_is_refused_or_agrees_with_python(text):
    try:
        ours, pythons = one_cell.number(text, "x"), float(text)
    except XlsolvError as error:
        assert str(error).startswith("x is ")
    except ValueError:
        assert set(text) & set(",' %()-+.")
    else:
        assert ours == pythons


@pytest.mark.parametrize(
    "cell",
    [
        39813, 39813.75, NEW_YEARS_EVE, datetime.datetime(2008, 12, 31, 18), "2008-12-31", " 2008-12-31T10:00 ",
        np.datetime64("2008-12-31T10:00:00.000000000"), pd.Timestamp("2008-12-31"),
    ],
)  # fmt: skip
def test_dates(cell):
    assert read.date(cell, "x") == NEW_YEARS_EVE


@pytest.mark.parametrize("cell", ["03/04/2020", "31.12.2008", "2021-02-30", "39813", True, None, pd.NaT])
def test_what_is_no_date(cell):
    with pytest.raises(InputError):
        read.date(cell, "x")


@pytest.mark.parametrize("serial", [0, -1, 10, 20081231])
def test_a_serial_number_off_the_calendar(serial):
    with pytest.raises(DomainError, match="not a date"):
        read.date(serial, "x")


def test_a_1904_workbook_counts_its_days_from_1904():
    assert NS_STRESS.evaluate([39813 - 1462, 10], date1904=True).value == NS_STRESS(NEW_YEARS_EVE, 10)
    assert NS_STRESS(39813 - 1462, 10) != NS_STRESS(NEW_YEARS_EVE, 10)


@pytest.mark.parametrize(("cell", "years"), [("3M", 0.25), ("10y", 10), ("6 Mo", 0.5), ("1.5 years", 1.5), ("2", 2)])
def test_maturities(cell, years):
    assert one_cell.maturity(cell, "x") == years


def test_options_ignore_case_and_list_the_valid_words():
    side = read.option("down_shift", "2027")
    assert [side("Down Shift", "side"), side(2027.0, "side")] == ["down_shift", "2027"]
    with pytest.raises(InputError, match='use "down_shift" or "2027"'):
        side("sideways", "side")


def test_booleans():
    assert [read.boolean(cell, "x") for cell in (True, "false", 1.0, 0, np.True_)] == [True, False, True, False, True]
    with pytest.raises(InputError):
        read.boolean(2, "x")


def test_a_level_in_per_cent_is_refused():
    assert read.level("99.5%", "level") == 0.995
    with pytest.raises(DomainError, match=r"0\.995"):
        read.level(99.5, "level")


@pytest.mark.parametrize("curve", [[1.2, 2.5, 3.1], [0.05, 0.4, 0.9], [-0.6, -0.45, -0.1]])
def test_a_curve_in_per_cent_is_refused(curve):
    with pytest.raises(DomainError, match="per cent"):
        read.rates(curve, "rates")


@pytest.mark.parametrize("reader", [read.number, read.text, read.date, read.boolean, read.corr, read.capitals])
@pytest.mark.parametrize("cell", [CellError.NA, "#N/A"])
def test_an_error_value_is_never_read_as_anything_else(reader, cell):
    with pytest.raises(InputError, match="is the error #N/A"):
        reader(cell, "x")
