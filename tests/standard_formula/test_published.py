"""Insurers' published reports, and the values that Excel saved in Lloyd's standard formula template of 2020."""

import json

import pandas
import pytest

import xlsolv_udfs
from xlsolv.standard_formula import eligible_own_funds, minimum_capital, solvency_capital
from xlsolv_udfs import SF_DEFAULT, SF_EQUITY_ADJUSTMENT, SF_MCR, SF_NONLIFE_CAT, SF_PREMIUM_RESERVE, SF_SCR

from .tables import table

# The reports are Solvency and Financial Condition Reports in EUR thousand, so rounding allows a difference of 2.
NET_INSURANCE_2024 = table(
    "line provisions premiums",
    ("Medical expense insurance and proportional reinsurance", 1629, 3782),
    ("income protection", 18897, 12909),
    ("other motor", 2012, 5450),
    ("Fire and other damage to property insurance", 4446, 15670),
    ("general liability", 230, 3050),
    ("Credit and suretyship", 75919, 19847),
    ("legal expenses", 0, 71),
    ("assistance", 230, 517),
    ("miscellaneous", 6231, 2295),
)
CNP_VITA_2024 = table(
    "line provisions",
    ("guaranteed", 14430272),
    ("discretionary", 966394),
    ("unit-linked", 6490511),
    ("other life", 178070),
    ("capital at risk", 6313578),
)


@pytest.mark.parametrize(
    ("volumes", "scr", "floor", "linear", "mcr"),
    [(NET_INSURANCE_2024, 56983, 3700, 23614, 23614), (CNP_VITA_2024, 772198, 4000, 537260, 347489)],
)
def test_quoted_linear_and_final_mcr(volumes, scr, floor, linear, mcr):
    assert SF_MCR(volumes, "2015", scr, floor, "linear") == pytest.approx(linear, abs=2)
    assert SF_MCR(volumes, "2015", scr, floor) == pytest.approx(mcr, abs=2)


@pytest.mark.parametrize(
    ("tiers", "scr", "mcr", "for_scr", "for_mcr"),
    [
        pytest.param((786992, 0, 179475, 15334), 444007, 199803, 981801, 826953, id="Groupama Assicurazioni 2024"),
        pytest.param((291692, 0, 73388, 1001), 136129, 61258, 359756, 303943, id="Helvetia Vita 2025"),
        pytest.param((1378477, 225359, 457618, 0), 965615, 434527, 2061453, 1690741, id="Credit Agricole Vita 2025"),
    ],
)
def test_quoted_own_funds(tiers, scr, mcr, for_scr, for_mcr):
    funds = dict(zip(("tier 1", "restricted tier 1", "tier 2", "tier 3"), tiers, strict=True))
    assert eligible_own_funds(funds, "2015", scr).total == pytest.approx(for_scr, abs=2)
    assert eligible_own_funds(funds, "2015", mcr, "MCR").total == pytest.approx(for_mcr, abs=2)


def test_quoted_s2501_of_groupama_assicurazioni_2024():
    modules = {"market": 249791, "default": 46156, "life": 50376, "health": 48746, "non-life": 278151}
    lines = solvency_capital(modules, "2015")
    assert (lines["diversification"], lines["BSCR"]) == pytest.approx((-208413, 464808), abs=2)


def test_quoted_s2501_of_net_insurance_life_2024():
    """The report does not print its tax rate; 24% is Italy's."""
    items = table("item amount", ("market", 7319), ("default", 5308), ("life", 25116), ("health", 3181))
    assert SF_SCR([*items, ["operational", 3497]], "2015", 0.24, 8421) == pytest.approx(26214, abs=2)


def test_quoted_values_of_lloyds_template():
    exposures = table(
        "name kind value step mitigation",
        ("A", "encumbered reinsurance", 3000, 0, 636141.67771),
        *((name, "cash", 500, step) for name, step in zip("BCD", (0, 3, 6), strict=True)),
        ("E", "receivable", 500),
        ("F", "overdue", 200),
    )
    assert SF_DEFAULT(exposures, "2015") == pytest.approx(4097.9844, abs=1e-3)
    liabilities = table("item amount", ("liability 1", 200), ("liability 2", 400000), ("liability 4", 50000))
    assert SF_NONLIFE_CAT(liabilities, "2015") == pytest.approx(654297.36359, abs=1e-4)
    rows = (("medical expense", region, 4000, 4000, reserve) for region, reserve in ((2, 3000), (3, 3000), (4, 0)))
    volumes = table("segment region premium_next premium_last reserve", *rows)
    assert SF_PREMIUM_RESERVE(volumes, "2015", "NSLT") == pytest.approx(2076.30178, abs=1e-4)
    assert SF_EQUITY_ADJUSTMENT(586.82, 573.79703, "2015") == pytest.approx(-0.02865, abs=1e-5)


def test_every_published_mcr(shared_data):
    folder = shared_data / "standard_formula"
    inputs = pandas.read_csv(folder / "published_mcr_inputs.csv")
    reports = pandas.read_csv(folder / "published_mcr.csv")
    assert len(reports) == 8
    for report in reports.itertuples():
        lines = minimum_capital(inputs[inputs.company == report.company], report.date, report.scr, report.floor)
        assert (lines["linear"], lines.total) == pytest.approx((report.linear, report.mcr), abs=2)


def test_all_published_own_funds(shared_data):
    reports = pandas.read_csv(shared_data / "standard_formula" / "published_own_funds.csv")
    assert len(reports) == 6
    for _, report in reports.iterrows():
        funds = report[["tier_1", "restricted_tier_1", "tier_2", "tier_3"]]
        for requirement in ("scr", "mcr"):
            eligible = eligible_own_funds(funds, report.date, report[requirement], requirement)
            assert eligible.total == pytest.approx(report[f"eligible_{requirement}"], abs=2)


def test_every_worked_example(shared_data):
    cases = json.loads((shared_data / "standard_formula" / "worked_examples.json").read_text(encoding="utf-8"))
    assert len(cases) == 7
    for case in cases:
        assert getattr(xlsolv_udfs, case["function"])(*case["args"]) == pytest.approx(case["want"], abs=case["tol"])
