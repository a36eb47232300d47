"""Users' own tables, the joining of files, and the tidy history that comes out."""

import datetime
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.curve_files.running import BUNDESBANK_KEY, ECB_KEY, Curves
from xlsolv_udfs import NS_STRESS

TIDY = "\ufeffdate,3M,10Y,30Y\r\n2012-04-13,-0.001,0.0175,0.025\r\n2012-05-01,0.002,0.016,0.024\r\n"
ANNUAL = "--compounding", "annual"


def test_the_tidy_history_is_stable_and_comes_back_unchanged(curves):
    curves.table(TIDY)
    assert curves.output.read_bytes() == TIDY.encode()
    assert "decimals, annual compounding" in curves.said


def test_the_workbook_is_a_history_range(curves, tmp_path):
    assert curves.run(TIDY, "-o", tmp_path / "history.xlsx") == 0
    history = list(openpyxl.load_workbook(tmp_path / "history.xlsx").active.values)
    assert history[1][0] == datetime.datetime(2012, 4, 13)
    assert NS_STRESS("2012-05-01", 10, "down", None, history) == pytest.approx(0.012928, abs=1e-6)
    curves.table(tmp_path / "history.xlsx")
    assert curves.output.read_bytes() == TIDY.encode()


@pytest.mark.parametrize(
    "arguments",
    [
        ["Datum;30 years;0,25;120M\n01.05.2012;2,4;0,2;1,6\n13.04.2012;2,5;-0,1;1,75\n", *ANNUAL],
        ["Our curves\n\nDay,3 Mo,10 Yr,30 Yr\n04/13/2012,-0.1%,1.75%,2.5%\n\n05/01/2012,0.2%,1.6%,2.4%\n"],
        ["day,3M,10Y,30Y\n2012-04-13,-0.1%,1.75%,2.5%\n2012-05-01,0.2%,1.6%,2.4%\n", "--units", "percent"],
        [
            "date\t3m (%)\t10y in %\t30y_pct\n20120413\t-0.1\t1.75\t2.5\n20120501\t0.2\t1.6\t2.4\n".encode("utf-16"),
            *ANNUAL,
        ],
        ["day,3M,10Y,30Y\n41012,-10,175,250\n41030,20,160,240\n", "--units", "bp", *ANNUAL],
        ["tenor,2012-05-01,2012-04-13\n3M,0.002,-0.001\n10,0.016,0.0175\n30Y,0.024,0.025\n"],
        [
            "Tenor,Date,Yield,Currency\n3M,2012-04-13,-0.001,EUR\n10Y,2012-04-13,0.0175,EUR\n30,2012-04-13,0.025,EUR\n"
            "0.25,2012-05-01,0.002,EUR\n10Y,2012-05-01,0.016,EUR\n30Y,2012-05-01,0.024,EUR\n"
        ],
        [
            "note,date,3M,10Y,30Y\nok,2012-04-13,-0.001,0.0175,0.025\nshut,2012-04-30,NA,.,\n,2012-05-01,0.002,0.016,0.024\n"
        ],
        [TIDY + TIDY.splitlines()[1]],
        [
            "date,3M\n2012-04-13,-0.001\n2012-05-01,0.002\n",
            "date,10Y,30Y\n2012-04-13,0.0175,0.025\n2012-05-01,0.016,0.024\n",
        ],
        [TIDY.replace("0.016", "0.017"), TIDY, "--prefer", "last"],
        [TIDY, TIDY.replace("0.016", "0.017"), "--prefer", "first"],
        [TIDY + "2012-05-02,0.002,,0.024\n", "--drop-incomplete"],
        [TIDY + "2012-05-02,0.002,0.1,0.024\n2012-01-02,0,0,0\n", "--from", "2012-04-13", "--to", "2012-05-01"],
    ],
)
def test_the_same_history_however_it_is_written(curves, arguments):
    curves.table(*arguments)
    assert curves.output.read_bytes() == TIDY.encode()


@pytest.mark.parametrize(
    ("compounding", "annual"), [("continuous", math.expm1(0.04)), ("semiannual", 0.0404), ("quarterly", 1.01**4 - 1)]
)
def test_compounding_is_converted(curves, compounding, annual):
    assert curves.table("date,1Y\n2020-01-31,4\n", "--compounding", compounding).iloc[0, 0] == pytest.approx(annual)


def test_par_swaps_are_bootstrapped(curves):
    table = curves.table("date,1,2\n2020-01-31,2,3\n", "--par", *ANNUAL, "--maturities", "2")
    assert table.iloc[0, 0] == pytest.approx((1.03 / (1 - 0.03 / 1.02)) ** 0.5 - 1)


def test_month_ends(curves):
    days = "date,1Y\n2020-01-30,0.01\n2020-01-31,0.02\n2020-02-28,0.03\n2020-03-10,0.04\n"
    assert curves.table(days, "--month-ends")["1Y"].to_dict() == {"2020-01-31": 0.02, "2020-02-28": 0.03}


def test_two_publishers_are_spliced_by_whole_dates(curves):
    ecb = f"KEY,TIME_PERIOD,OBS_VALUE\n{ECB_KEY}SR_10Y,2012-05-01,0\n{ECB_KEY}SR_10Y,2012-05-02,0\n"
    assert "--prefer" in curves.refusal(TIDY, ecb)
    assert curves.table(TIDY, ecb, "--prefer", "last")["10Y"].tolist() == [0.0175, 0, 0]
    assert "spliced" in curves.said
    assert '"3M" and "30Y"' in curves.said


def test_jumps_and_gaps_are_pointed_out(curves):
    curves.table("date,1Y\n2020-01-01,3.1\n2020-01-02,0.031\n2020-01-03,3.1\n2020-06-01,3\n", *ANNUAL)
    assert "moves by 3.1 points on 2020-01-02" in curves.said
    assert "no curve from 2020-01-03 until 2020-06-01" in curves.said


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["date,1Y\n2020-01-31,3.1\n"], "--compounding"),
        (["date,1Y,10Y\n2020-01-31,-0.05,0.3\n", *ANNUAL], "--units"),
        (["date,1Y\n2020-01-31,310\n", *ANNUAL], "--units"),
        (["date,1Y\n2020-01-31,3.1\n", "--units", "decimal"], "a rate of 310%"),
        (["date,1Y\n2020-01-31,3.1%\n2020-02-28,3.2\n"], "others without"),
        (["date,1Y\n03/04/2020,0.01\n"], "--date-order"),
        (["date,1Y\n2020-01-31,0.01\n2020-01-31,0.02\n"], "row 3, gives 1Y on 2020-01-31 a second, different value"),
        (["date,1Y\n2020-01-31,0.01\n2020-02-30,0.02\n"], 'row 3, has "2020-02-30" for its date'),
        (["date,1Y\n2020-01-31,0.01\n2020-02-28,O.02\n"], 'row 3, has "O.02" for 1Y'),
        (["date,1Y,12M\n2020-01-31,0.01,0.01\n"], "two columns"),
        (["date,1Y,10 Jahre\n2020-01-31,0.01,0.02\n"], '"10 Jahre", which is not a maturity'),
        (["date,3,120,360\n2020-01-31,0.01,0.02,0.03\n"], "maturity of 360"),
        (["name,1Y\nours,0.01\n"], "no dated rates"),
        ([TIDY + "2012-05-02,0.002,,0.024\n"], "1 of 3 dates lack a figure, first 2012-05-02, most often 10Y"),
        ([TIDY, TIDY.replace("0.016", "0.017")], "differ at 10Y on 2012-05-01"),
        ([TIDY, "--maturities", "5Y"], 'lacks "5Y"'),
        ([TIDY, "--maturities", "soon"], "--maturities"),
        ([TIDY, "--from", "2013-01-01"], "no curve in these dates"),
        ([TIDY, "--par", *ANNUAL], "cannot be bootstrapped"),
        ([TIDY, "--month-ends"], "leave out --month-ends"),
        (["missing.csv"], "does not exist"),
    ],
)
def test_what_is_unclear_or_wrong_is_refused_with_its_remedy(curves, arguments, words):
    assert words in curves.refusal(*arguments)


SAMPLES = [
    [line.split(",") for line in text.splitlines()]
    for text in (
        TIDY,
        "date,maturity,rate\n2020-01-31,1,0.01\n2020-01-31,2,0.02",
        "maturity,2020-01-31,2020-02-28\n1,0.01,0.02\n2,0.01,0.02",
        "date,beta0,beta1,beta2,beta3,tau1,tau2\n2020-04-03,4,-2,1.5,-0.5,2,8",
        f"KEY,TIME_PERIOD,OBS_VALUE\n{ECB_KEY}SR_1Y,2020-04-03,1\n{ECB_KEY}SR_2Y,2020-04-03,2",
        f",{ECB_KEY}SR_1Y,{BUNDESBANK_KEY.format('B0')}\nUnit,percent,percent\n2020-04-03,1,2\n2020-04-06,1,2",
        ",Main menu,Euro\n,,EUR_31_5_2023_SWP_LLP_20\n,Coupon_freq,1\n,alpha,0.1\n,1,0.02\n,2,0.03",
    )
]
CELLS = [cell for sample in SAMPLES for row in sample for cell in row]
ODD_CELLS = ["", "0", "-1", "1e308", "1e-320", "inf", "TRUE", "#REF!", "0001-01-01", "9999-12-31", "0M", "99%", "1,2"]
edits = st.tuples(st.integers(0, 6), st.integers(0, 7), st.sampled_from(CELLS + ODD_CELLS * 4) | st.text(max_size=4))
OPTIONS = [(), ANNUAL, ("--par", *ANNUAL), ("--curve", "AAA"), ("--maturities", "1", *ANNUAL), ("--month-ends",)]


@settings(max_examples=250)
@given(st.sampled_from(SAMPLES), st.lists(edits, max_size=3), st.sampled_from(OPTIONS))
def test_a_damaged_file_gives_a_sound_history_or_a_message(tmp_path_factory, sample, changes, options):
    rows = [row[:] for row in sample]
    for i, j, cell in changes:
        row = rows[i % len(rows)]
        row[j % (len(row) + 1) : j % (len(row) + 1) + 1] = [cell]
    folder = tmp_path_factory.getbasetemp() / "fuzzed_curves"
    folder.mkdir(exist_ok=True)
    curves = Curves(folder)
    status = curves.run("\n".join(map(",".join, rows)).encode(errors="replace"), *options)
    assert status in (0, 2)
    if status == 0:
        written = curves.output.read_bytes()
        curves.table(written, "--units", "decimal")
        assert curves.output.read_bytes() == written
