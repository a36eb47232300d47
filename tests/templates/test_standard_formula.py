import csv
import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.templates.helpers import built_on, column, shipped_copy
from xlsolv.aggregation import aggregate
from xlsolv.errors import CollectWarnings, XlsolvError
from xlsolv.layout import DataFile, find_template
from xlsolv_workbooks.standard_formula.figures import ILLUSTRATION
from xlsolv_workbooks.standard_formula.reading import read_data
from xlsolv_workbooks.standard_formula.structure import ITEMS, MODULES

NAME = "standard_formula"
PARTS = [key for module in MODULES for key in module.typed_parts]


@pytest.fixture(scope="module")
def workbook():
    return shipped_copy(NAME).workbook


@pytest.fixture
def book(workbook):
    """One workbook for all tests, whose inputs are put back after each."""
    held = {name: workbook.get(name) for name in workbook.inputs}
    yield workbook
    for name, value in held.items():
        workbook.set(name, value)


def data_in(tmp_path, text):
    (tmp_path / "data.csv").write_text(text, encoding="utf-8")
    with CollectWarnings():
        return read_data(DataFile(tmp_path / "data.csv"))


def fill(book, figures):
    """As building on a file would, but faster."""
    settings = {"rules": figures.rules, "interest_shock": figures.interest_shock}
    for name, value in (dict.fromkeys(ILLUSTRATION.amounts) | figures.amounts | settings).items():
        book.set(name, value)


def bscr_by_the_library(amounts, rules=2015):
    def module(prefix):
        return {key.removeprefix(prefix): amounts[key] for key in PARTS if key.startswith(prefix)}

    market = module("market_")
    up, down = market.pop("interest_up"), market.pop("interest_down")
    first, second = module("default_").values()
    totals = [
        aggregate(market | {"interest": max(up, down)}, "MARKET_UP" if up > down else f"MARKET_DOWN_{rules}"),
        np.sqrt(first**2 + 1.5 * first * second + second**2),
        aggregate(module("life_"), "LIFE"),
        aggregate(module("health_"), "HEALTH"),
        aggregate(module("non_life_"), "NONLIFE"),
    ]
    return aggregate(totals, "BSCR")


def test_any_sub_modules_give_the_librarys_bscr(book):
    @given(st.fixed_dictionaries(dict.fromkeys(PARTS, st.integers(0, 10**9))), st.sampled_from([2015, 2027]))
    def check(amounts, rules):
        for name, value in (amounts | {"rules": rules, "lac_tp": 0, "lac_dt": 0}).items():
            book.set(name, value)
        assert book.get("bscr") == pytest.approx(bscr_by_the_library(amounts, rules))
        assert book.get("checks_passed") is True

    check()


@pytest.mark.parametrize("key", ["market_equity", "default_type_2", "life_longevity", "non_life_lapse"])
def test_a_contribution_is_the_capital_times_the_slope_of_the_bscr(book, key):
    amounts = ILLUSTRATION.amounts
    up, down = (bscr_by_the_library(amounts | {key: amounts[key] * (1 + step)}) for step in (1e-5, -1e-5))
    assert book.get(f"allocated_{key}") == pytest.approx((up - down) / 2e-5)


@pytest.mark.parametrize(
    ("settings", "variance"),
    [
        ("interest down,3", 25 + 12),
        ("interest down,3\nrules,2027", 25 + 6),
        ("interest down,3\ndate,2027-01-30", 25 + 6),
        ("interest down,3\ndate,2027-01-29", 25 + 12),
        ("interest down,2\ninterest up,3", 25),
        ("interest down,3\ninterest up,3", 25 + 12),
        ("interest down,9\ninterest up,3\ninterest shock,up", 25),
        ("interest rate risk,3\ninterest shock,Down", 25 + 12),
    ],
)
def test_the_market_matrix_follows_the_shock_and_the_rules(book, tmp_path, settings, variance):
    fill(book, data_in(tmp_path, f"item,amount\nspread,4\n{settings}\n").current)
    assert book.get("scr_market") ** 2 == pytest.approx(variance)
    assert book.get("checks_passed") is True


def test_a_typed_total_replaces_the_sub_modules_even_when_zero(book):
    for total in (0, 5000):
        book.set("life_total", total)
        assert book.get("scr_life") == total
        assert book.get("allocated_life_lapse") == 0
        assert book.get("checks_passed") is True


def test_every_item_reaches_the_scr(book):
    for key, item in ITEMS.items():
        before, step = book.get("scr"), -7 if item.is_deduction else 7
        book.set(key, (book.get(key) or 0) + step)
        assert book.get("scr") == pytest.approx(before + step)
    assert book.get("solvency_ratio") == pytest.approx(590_000 / book.get("scr"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("lac_dt", 61_000),
        ("lac_tp", -1e9),
        ("market_equity", -1),
        ("rules", 2026),
        ("reporting_date", datetime.date(2027, 3, 31)),
    ],
)
def test_a_wrong_entry_fails_the_checks(book, name, value):
    book.set(name, value)
    assert book.get("checks_passed") is False


@pytest.mark.parametrize(
    "text",
    [
        "item,amount\nEquity risk,3\nlife lapse,4\nOperational risk,2\nLAC DT,-1\n",
        "Module;Sub-module;Gross\nMarket;Equities;3\nLife underwriting;Lapse risk;4\nOther;Op;2\nOther;lac_dt;-1\n",
        "Item,Row,C0110\nMarché,R0010,3\nVie,R0030,4\nSanté,R0040,-\nOp.,R0130,2\nImpôts,R0150,-1\n",
        "company,market,life,operational,lac_dt\n=1+1,3,4,2,-1\n",
        "amount,item,Remarks\n3,Aktienrisiko,checked\n4,life lapse,\n2,Risque opérationnel,\n-1,lac_dt,\n",
        "item,amount\nR0010,3\nR0030,4\nR0130,2\nR0150,-1\nR0400,0\nR0410,9\n",
        "module,part,amount\nmarket,total,3\nmarket,equity,3\nlife,,4\n,operational,2\n,lac dt,-1\n",
    ],
)
def test_each_layout_of_the_data_gives_the_same_scr(book, tmp_path, text):
    fill(book, data_in(tmp_path, text).current)
    assert book.get("scr") == pytest.approx(31**0.5 + 1)
    assert book.get("checks_passed") is True


def test_a_reported_total_is_compared_until_an_input_changes(tmp_path):
    built = built_on(NAME, tmp_path, "item,amount\nmarket,300\nlife,400\nBSCR,700\n")
    assert built.failed_checks() == ["Basic Solvency Capital Requirement"]
    built.workbook.set("market_total", 301)
    assert built.workbook.get("checks_passed") is True


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,amount\nequty,3\n", 'did you mean "market_equity"'),
        ("module,part,amount\nmarket,equty,3\n", "not an item of the standard formula"),
        ("market,helth\n3,4\n", 'did you mean "health_total"'),
        ("item,amount\nlapse,3\n", '"life_lapse" or "non_life_lapse"'),
        ("item,amount\ninterest,3\n", '"interest up" or "interest down"'),
        ("item,amount\nequity,3\nequities,3\n", "a second time"),
        ("item,amount\nequity,-3\n", "0 or more"),
        ("item,amount\nequity,3\nlac_tp,1\n", "make it negative"),
        ("item,amount\noperational,3\n", "no module or sub-module"),
        ("item,base,stress\nequity,3,4\n", 'headed "amount"'),
        ("module,part,amount\nHealth SLT,mortality,3\n", '"Health SLT mortality", which is not an item'),
        ("item,amount\ninterest,2\ninterest up,2\ninterest down,3\n", "name the one that applies"),
        ("item,amount\nequity,3\nrules,2020\n", '"2015" or "2027"'),
    ],
)
def test_unusable_data(tmp_path, text, message):
    with pytest.raises(XlsolvError, match=message):
        data_in(tmp_path, text)


def test_every_published_bscr(shared_data):
    path = shared_data / "sfcr_s2501_scr.csv"
    with CollectWarnings() as warnings:
        book = find_template(NAME).build(DataFile(path)).workbook
    published = [float(row["bscr"]) for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())]
    assert column(book, "all_bscr")[: len(published)] == pytest.approx(published, abs=2)
    assert book.get("bscr") == pytest.approx(published[0], abs=2)
    assert book.get("checks_passed") is True
    assert any("All rows" in message for message in warnings)


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"operational": 114_000, "interest_shock": "down", "rules": 2027}, ""),
        ({"operational": 117_000}, "Note: operational risk is over 30%"),
        ({"life_total": 0}, "Note: a total replaces sub-modules"),
        ({"interest_shock": "up"}, "Note: the smaller rate shock is chosen"),
        ({"rules": 2027, "reporting_date": 46022}, "Note: the 2027 rules do not yet apply"),
    ],
)
def test_results_notes_doubtful_inputs_that_fail_no_check(book, changes, note):
    for name, value in changes.items():
        book.set(name, value)
    shown = book.get("cautions") or ""
    assert shown.startswith(note)
    assert bool(shown) == bool(note)
    assert book.get("checks_passed") is True
