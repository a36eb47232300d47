"""The files of the ECB, the Bundesbank and EIOPA."""

import math
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.curve_files.running import BUNDESBANK_KEY, ECB_KEY


@pytest.fixture
def raw(shared_data):
    return shared_data / "raw"


def test_the_bundesbanks_six_files_give_its_zero_rates(curves, raw, shared_data):
    ours = curves.table(*sorted(raw.glob("BBSIS*")))
    derived = pd.read_csv(shared_data / "bund_zero_rates_daily_derived.csv", index_col="date")
    assert ours.index.equals(derived.index)
    assert np.abs(ours[derived.columns] * 100 - derived).max(axis=None) < 0.51e-4
    assert "per cent, annual compounding" in curves.said


def test_the_ecbs_old_form_and_its_api(curves, raw, shared_data):
    ours = curves.table(raw / "ecb_sdw_yc_sr_30y.csv")["30Y"]
    published = pd.read_csv(shared_data / "ecb_aaa_spot_daily.csv", index_col="date")["30Y"][ours.index]
    assert (len(ours), (np.abs(np.log1p(ours) * 100 - published) > 1e-6).sum()) == (3185, 1)  # one was revised
    ours = curves.table(raw / "ecb_api_csvdata_yc_2026-08-12.csv")
    assert list(ours) == ["3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y"]
    assert ours.loc["2026-08-12", "10Y"] == pytest.approx(math.expm1(0.031654173208))


def test_files_that_hold_no_rates(curves, raw, shared_data):
    assert "holds no zero rates" in curves.refusal(raw / "ECB Data Portal_20251125213045.csv")
    assert "calibration vectors" in curves.refusal(raw / "EIOPA_RFR_20251231_Qb_SW.xlsx")
    assert "holds no rates" in curves.refusal(shared_data / "danish_fire_losses.csv")


def test_eiopas_workbooks(curves, raw, shared_data):
    books = sorted(raw.glob("*Term_Structures.xlsx"))
    for options, name in (([], "no_va"), (["--sheet", "RFR_spot_with_VA"], "with_va")):
        published = pd.read_csv(shared_data / f"eiopa_eur_spot_{name}_monthly.csv", index_col="date")
        pd.testing.assert_frame_equal(curves.table(*books, *options), published.loc[["2022-12-31", "2025-12-31"]])
    assert curves.table(books[0], "--curve", "bg").iloc[0, 0] == 0.03126


def test_a_shocked_sheet_is_read_only_if_it_was_recalculated(curves, raw):
    fresh, stale = sorted(raw.glob("*Term_Structures.xlsx"))
    assert curves.table(fresh, "--sheet", "Spot_NO_VA_shock_UP").iloc[0, 0] == 0.05399
    for sheet in ("Spot_NO_VA_shock_UP", "Spot_WITH_VA_shock_DOWN"):
        assert "not recalculated" in curves.refusal(stale, "--sheet", sheet)


def test_us_par_yields_are_bootstrapped_once_they_are_explained(curves, raw):
    path = raw / "us_treasury_daily-treasury-rates_2000.csv"
    assert "--compounding" in curves.refusal(path)
    last = curves.table(path, "--compounding", "semiannual", "--par").loc["2000-12-29"]
    half_year = 1 / (1 + 0.0570 / 2)
    assert last[["6M", "1Y"]].tolist() == pytest.approx([half_year**-2 - 1, 1.0266 / (1 - 0.0266 * half_year) - 1])


def eiopa_book(path, label, shocked):
    book = openpyxl.Workbook()
    for name, rates in (("RFR_spot_no_VA", [0.02, 0.021, 0.022, 0.023, 0.024]), ("Spot_NO_VA_shock_UP", shocked)):
        sheet = book.create_sheet(name)
        for row in (
            [],
            [None, "Main menu", "Euro"],
            [None, None, label],
            [None, "Coupon_freq", 1],
            [None, "alpha", 0.1],
        ):
            sheet.append(row)
        for years, rate in enumerate(rates, 1):
            sheet.append([None, years, rate])
    book.save(path)
    return path


@pytest.mark.parametrize("shocked", [[0.01] * 5, ["=C6*2"] * 5, [0.031, 0.032, 0.033, 0.034, 0.035]])
def test_shocked_rates_of_no_month_or_of_another(curves, tmp_path, shocked):
    path = eiopa_book(tmp_path / "rates.xlsx", "EUR_31_5_2023_SWP_LLP_20", shocked)
    assert curves.table(path).loc["2023-05-31", "5Y"] == 0.024
    assert "not recalculated" in curves.refusal(path, "--sheet", "Spot_NO_VA_shock_UP")


def test_an_undated_label_takes_the_date_of_the_files_name(curves, tmp_path):
    path = eiopa_book(tmp_path / "rates.xlsx", "EUR_SWP_LLP_20", [])
    assert "put the date in its name" in curves.refusal(path)
    assert list(curves.table(shutil.copy(path, tmp_path / "EIOPA_RFR_20230531.xlsx")).index) == ["2023-05-31"]
    assert 'use --curve with "Euro"' in curves.refusal(path, "--curve", "Mars")


PORTAL = (
    f'"DATE","TIME PERIOD","AAA spot ({ECB_KEY}SR_1Y6M)","AAA forward ({ECB_KEY}IF_10Y)","AAA spot ({ECB_KEY}SR_3M)"\n'
    '"2020-04-02","02 Apr 2020"\n'
    '"2020-04-03","03 Apr 2020","-0.650","0.100","-0.010"\n'
)


def test_the_ecbs_portal_is_in_per_cent_however_small_its_rates(curves):
    table = curves.table(PORTAL, "--units", "decimal")
    assert table.to_dict("index") == {
        "2020-04-03": pytest.approx({"3M": math.expm1(-1e-4), "18M": math.expm1(-0.0065)}, abs=1e-10)
    }
    assert "1 other series left out" in curves.said
    assert "were not applied" in curves.said


def test_the_dates_may_stand_after_the_rates(curves):
    assert curves.table(f"{ECB_KEY}SR_1Y,\n[Percent],Period\n0,2020-04-03\n")["1Y"].to_dict() == {"2020-04-03": 0}


def test_an_empty_series_is_pointed_out(curves):
    assert list(curves.table(PORTAL.replace('"-0.010"', '""'))) == ["18M"]
    assert 'no figures for "3M"' in curves.said


def test_two_curves_of_the_ecb_need_a_choice(curves):
    both = (
        f"KEY,TIME_PERIOD,OBS_VALUE\n{ECB_KEY}SR_1Y,2020-04-03,1\n{ECB_KEY.replace('N_A', 'N_C')}SR_1Y,2020-04-03,2\n"
    )
    assert '--curve with "ECB AAA" or "ECB all bonds"' in curves.refusal(both)
    assert curves.table(both, "--curve", "all").iloc[0, 0] == pytest.approx(math.expm1(0.02))


def svensson(years):
    first, second = years / 2, years / 8
    humps = [(1 - math.exp(-x)) / x - math.exp(-x) for x in (first, second)]
    return (4 - 2 * (1 - math.exp(-first)) / first + 1.5 * humps[0] - 0.5 * humps[1]) / 100


PARAMETERS = {"B0": 4, "B1": -2, "B2": 1.5, "B3": -0.5, "T1": 2, "T2": 8}


def bundesbank_files(day="2020-04-03", **changed):
    return [
        f",{BUNDESBANK_KEY.format(name)},{BUNDESBANK_KEY.format(name)}_FLAGS\n,A title,\nDecimals,5,\n{day},{value},\n"
        "2020-04-04,.,No value available\n,A remark,\n"
        for name, value in (PARAMETERS | changed).items()
    ]


def test_svensson_parameters_in_each_form(curves):
    expected = [svensson(0.5), svensson(40)]
    wanted = "--maturities", "6M,40"
    assert curves.table(*bundesbank_files(), *wanted).iloc[0].tolist() == pytest.approx(expected)
    assert list(curves.table(*bundesbank_files("2020-02")).index) == ["2020-02-29"]
    plain = "date,beta0,beta1,beta2,beta3,tau1,tau2\n2020-04-03,4,-2,1.5,-0.5,2,8\n"
    assert curves.table(plain, "--compounding", "annual", *wanted).iloc[0].tolist() == pytest.approx(expected)
    names = ("BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2")
    rows = "".join(
        f"{ECB_KEY}{name},2020-04-03,{value}\n" for name, value in zip(names, PARAMETERS.values(), strict=True)
    )
    assert curves.table(f"KEY,TIME_PERIOD,OBS_VALUE\n{rows}", *wanted).iloc[0].tolist() == pytest.approx(
        np.expm1(expected)
    )


def test_damaged_files_of_a_central_bank(curves):
    assert 'lacks "tau2"; give all six' in curves.refusal(*bundesbank_files()[:5])
    assert "tau of zero or less" in curves.refusal(*bundesbank_files(T1=0))
    assert 'row 4, has "4x" for beta0' in curves.refusal(*bundesbank_files(B0="4x"))
    assert 'row 4, has "2020-13-45" for its date' in curves.refusal(*bundesbank_files("2020-13-45"))
    assert "are empty" in curves.refusal(*bundesbank_files(B0="."))


def eiopa_csv(countries, codes, day, rates):
    labels = [f"{code}_{day}_SWP_LLP_10" for code in codes]
    rows = [
        ["Main menu", *countries],
        ["", *labels],
        ["Coupon_freq", *[1] * len(codes)],
        ["alpha", *[0.1] * len(codes)],
    ]
    rows += [[years, *(rate - years / 1000 for rate in rates)] for years in (1, 2)]
    return "".join("," + ",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("rate", [0.417, 0.62])
def test_a_publishers_high_rates_are_not_taken_for_per_cent(curves, rate):
    table = curves.table(eiopa_csv(["Turkey"], ["TR"], "31_12_2024", [rate + 0.001]), "--curve", "TRY")
    assert table.iloc[0, 0] == pytest.approx(rate)
    assert "Is it in per cent" not in curves.said
    assert ("refuse a rate above 50%" in curves.said) == (rate > 0.5)


def test_a_history_with_high_rates_is_read_again_once_its_unit_is_stated(curves):
    assert curves.table("date,1Y\n2024-12-31,0.417\n", "--units", "decimal").iloc[0, 0] == 0.417


@pytest.mark.parametrize(
    ("spellings", "rate"),
    [
        (("CHF", "ch", "Switzerland"), 0.019),
        (("GBP", "GB", "UK", "United Kingdom"), 0.029),
        (("usd", "US", "United States", "United States of America"), 0.039),
        (("CZK", "Czechia", "Czech Republic"), 0.049),
        (("Liechtenstein",), 0.009),
    ],
)
def test_one_currency_across_the_years_by_name_or_code(curves, spellings, rate):
    rates, same = [0.01, 0.02, 0.03, 0.04, 0.05], ["Liechtenstein", "Switzerland", "United Kingdom"]
    old = [*same, "United States of America", "Czech Republic"], ["CHF", "CHF", "GBP", "USD", "CZK"], "31_12_2014"
    new = [*same, "United States", "Czechia"], ["LI", "CH", "UK", "US", "CZ"], "31_01_2026"
    for spelling in spellings:
        table = curves.table(eiopa_csv(*old, rates), eiopa_csv(*new, rates), "--curve", spelling)
        assert table["1Y"].tolist() == pytest.approx([rate] * 2)
        assert "spliced" not in curves.said


FEDERAL_RESERVE = """"A staff product of the Federal Reserve."

Series,Compounding Convention,Mnemonic(s)
Parameters,N/A,BETA0 to TAU2

Date,BETA0,BETA1,BETA2,BETA3,SVENF01,SVENY01,SVENY07,SVENY30,TAU1,TAU2
1961-06-14,3.917606,-1.277955,-1.949397,0,3.5492,2.9825,3.7612,NA,0.339218,-999.99
1961-07-04,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA
"""


def test_the_federal_reserves_parameters_give_its_yields(curves):
    published = np.expm1([0.029825, 0.037612])
    assert curves.table(FEDERAL_RESERVE).loc["1961-06-14", ["1Y", "7Y"]].tolist() == pytest.approx(published, abs=1e-6)
    assert "publishes no 30Y rate on 1 dates up to 1961-06-14" in curves.said
    assert curves.table(FEDERAL_RESERVE, "--maturities", "1Y").iloc[0, 0] == pytest.approx(0.030274, abs=5e-7)
    assert "extrapolated" not in curves.said
    assert curves.table("Date,SVENY01,SVENPY01\n1961-06-14,2.9825,3.0025\n").iloc[0, 0] == pytest.approx(published[0])


@pytest.mark.parametrize("unused", ["-999.99", "0", "", "NA"])
def test_a_decay_whose_beta_is_zero_is_not_used(curves, unused):
    plain = "US curve\n\ndate,beta0,beta1,beta2,beta3,tau1,tau2\n"
    plain += f"1961-06-14,3.917606,-1.277955,-1.949397,0,0.339218,{unused}\n"
    assert curves.table(plain, "--compounding", "continuous")["1Y"].iloc[0] == pytest.approx(0.030274, abs=5e-7)
    assert "tau of zero or less" in curves.refusal(*bundesbank_files(T2=-999.99))


def test_japans_par_yields_start_at_one_year(curves):
    file = (
        "Interest Rate,,,(Unit : %)\nDate,1Y,2Y,40Y\n2024/9/4,0.6,0.8,-\n2024/9/5,1.5,2,-\n,,,\n"
        '"  ※A note on downloading.",,,\n'
    ).encode("cp932")
    last = curves.table(file, "--par", "--compounding", "semiannual", "--maturities", "6M,1,18M,2").loc["2024-09-05"]
    discounts = (1 + last.to_numpy()) ** -np.array([0.5, 1, 1.5, 2])
    assert last[["6M", "1Y"]].tolist() == pytest.approx([1.0075**2 - 1] * 2)
    assert 0.01 * discounts.sum() + discounts[-1] == pytest.approx(1)
    assert "coupons before 1Y are discounted at the 1Y par yield" in curves.said


@pytest.mark.parametrize("top", ["Interest Rate,,(Unit : %)\nDate,1Y,2Y", "Date,1Y (%),2Y (%)", "Date,1Y (bp),2Y (bp)"])
def test_low_rates_under_a_stated_unit_are_not_taken_for_decimals(curves, top):
    assert "Confirm their unit" in curves.refusal(f"{top}\n2015-09-04,0.01,0.12\n")
