"""The template balance_sheet: its formulas against the functions, and against changes of its inputs."""

import pytest
from pytest import approx

from tests.templates.helpers import built_on, column, shipped, shipped_copy
from xlsolv.errors import InputError
from xlsolv.layout import DataFile, find_template
from xlsolv.sheet import CellError
from xlsolv_udfs import IR_SCR, SCR_AGG
from xlsolv_workbooks.balance_sheet.classes import CLASSES
from xlsolv_workbooks.balance_sheet.example import HOLDINGS
from xlsolv_workbooks.balance_sheet.inputs import CATASTROPHES, MCR_LINES

SPARE = len(HOLDINGS)
HOLDING = "name issuer class value rating duration currency treatment rate_duration stress stress_2027"
TRADE = "issuer class value rating duration currency"


class Editor:
    """One copy of the template for all tests. `undo` restores it."""

    def __init__(self):
        self.built, self._before = shipped_copy("balance_sheet"), {}
        self.get = self.built.workbook.get

    def set(self, name, value, row=0):
        cell = self.built.book.names.refs[name][row, 0].address()
        self._before[cell] = shipped("balance_sheet").workbook.get(cell)
        self.built.workbook.set(cell, value)

    def enter(self, table, keys, first_row, *rows):
        for row, cells in enumerate(rows, first_row):
            for key, cell in zip(keys.split(), [*cells, *[None] * 11], strict=False):
                self.set(f"{table}_{key}", cell, row)

    def beside(self, sheet, label, column=2):
        rows = (row for row in range(5, 120) if self.built.workbook.value(sheet, row, 1) == label)
        return self.built.workbook.value(sheet, next(rows), column)

    def failures(self):
        return [] if self.get("checks_passed") is True else self.built.failed_checks()

    def undo(self):
        while self._before:
            self.built.workbook.set(*self._before.popitem())


@pytest.fixture(scope="module")
def editor():
    return Editor()


@pytest.fixture
def book(editor):
    yield editor
    editor.undo()


def test_each_side_is_what_choosing_those_rules_gives(book):
    sides = {year: (book.get(f"scr_{year}"), book.get(f"solvency_ratio_{year}")) for year in (2015, 2027)}
    assert sides[2027][0] > sides[2015][0] == approx(book.get("scr"))
    book.set("rules", 2027)
    assert (book.get("scr"), book.get("solvency_ratio")) == approx(sides[2027])
    assert (book.failures(), book.get("mcr")) == ([], "n/a")
    assert "Annex XIX" in book.get("missing_for_2027")
    gain = (book.beside("Risk margin", "Risk margin") - book.beside("Risk margin", "Risk margin", 3)) * 0.75
    assert book.get("own_funds") == approx(699_000 + gain)
    book.set("own_funds_rules", 2027)
    assert book.get("own_funds") == 699_000


def test_formulas_and_functions_agree_on_every_kind_of_input(book):
    ratings = ["Baa1", 0, "unrated", "B-", "aa", 6, "BB"]
    rows = [
        (name, f"{name} issuer", name, 90_000 + 700 * k, ratings[k % 7], 0.4 + 2.5 * k, "DKK" if k % 4 else None)
        for k, name in enumerate(CLASSES)
    ]
    book.enter(
        "holdings",
        HOLDING,
        SPARE,
        *((*row, None, None, None, 0.05 if 6 <= k < 10 else None) for k, row in enumerate(rows)),
    )
    book.enter(
        "holdings", HOLDING, SPARE + 20, ("Floater", "alder bank ", "covered bond", 9_000, 2, 20, None, None, 0.3, 0.07)
    )
    book.enter("currencies", "code assets liabilities", 3, ("DKK", 50, 2e6))
    book.enter(
        "counterparties",
        "name kind value step mitigation collateral pd",
        8,
        ("Oak Re", "encumbered reinsurance", 9_000, 3, 4_000, 3_000),
        ("Clearer", "cleared derivative", -200, None, 9_000, 100),
        ("Alder Bank", "margined derivative", 700, "BB", 900, 300),
        ("Small bank", "cash", 400_000, None, None, None, 0.03),
    )
    volumes = "segment region premium_next premium_last reserve future_existing np_cover future_short future_long"
    book.enter(
        "non_life",
        f"{volumes} sigma_premium",
        7,
        ("credit", 1, 900, 0, -50, 0, None, 70, 800),
        ("credit", 3, 0, 700, 90),
    )
    book.enter(
        "nslt",
        f"{volumes} sigma_premium",
        3,
        *(("workers compensation", n, 900, 800, 70, *[None] * 4, 0.2) for n in (1, 2)),
    )
    results = "group stress base stressed stressed_net"
    book.enter("life", results, 10, ("Pensions", "lapse down", 0, 30_000, 29_000), ("Pensions", "expense", 900, 100))
    book.enter("slt", results, 4, ("Medical", "medical up", 100, 900, 700), ("Medical", "medical down", 100, 50))
    for row, item in enumerate(CATASTROPHES):
        book.enter("catastrophe", "amount recovery", row, (40_000 - 1_000 * row, 100 if "vehicles" in item else 900))
    for row in range(len(MCR_LINES) - 5):
        book.enter("mcr", "alpha_2027 beta_2027", row, (0.05, 0.04))
    book.enter("funds", "amount", 1, (200_000,), (10_000,), (90_000,), (30_000,))
    for name, value in {
        "motor_loss_2027": 900,
        "equity_adjustment": -0.12,
        "intangible_assets": 50,
        "add_on": 70,
    }.items():
        book.set(name, value)
    assert book.failures() == []
    book.set("rules", 2027)
    assert (book.failures(), book.get("missing_for_2027")) == ([], "")
    assert book.get("mcr") > 0


@pytest.mark.parametrize(("rules", "shock"), [(2015, "larger"), (2027, "up")])
def test_a_trade_gives_what_changing_the_holdings_gives(book, rules, shock):
    book.set("rules", rules)
    book.set("interest_shock", shock)
    book.enter(
        "trade",
        TRADE,
        0,
        ("Cedar Power", "corporate bond", -60_000, "BBB+", 8.8),
        ("Alder Bank", "corporate bond", 90_000, "B", 2.5, "USD"),
        ("New name", "equity type 2", 70_000),
        ("New name", "corporate bond", 20_000, "A", 12),
    )
    expected = book.get("scr_after_trade"), book.get("ratio_after_trade")
    assert book.failures() == []
    book.set("holdings_value", 25_000, [row[0] for row in HOLDINGS].index("Cedar Power 2037"))
    bought = list(zip(*(column(book.built.workbook, f"trade_{key}")[1:4] for key in TRADE.split()), strict=True))
    book.enter("holdings", HOLDING, SPARE, *(("Bought", *row) for row in bought))
    assert (book.get("scr"), book.get("solvency_ratio")) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("holding", ["Cedar Power 2037", "US equity fund", "German government 2046"])
def test_a_contribution_is_the_value_times_the_slope_of_the_bscr(book, holding):
    row = [own[0] for own in HOLDINGS].index(holding)
    contribution, bscr = book.beside("Contributions", holding, 6), book.get("bscr")
    book.set("holdings_value", HOLDINGS[row][3] * (1 + 1e-6), row)
    assert (book.get("bscr") - bscr) * 1e6 == approx(contribution, rel=1e-4)


def test_equal_holdings_are_both_among_the_largest(book):
    book.enter("holdings", HOLDING, SPARE, *((name, "various", "equity type 2", 4e5) for name in ("One", "Two")))
    assert book.beside("Results by holding", "One", 4) == book.beside("Results by holding", "Two", 4) > 0


def test_the_loss_on_the_liabilities_is_that_of_ir_scr():
    workbook = shipped("balance_sheet").workbook
    rates, flows = (column(workbook, f"yearly_{key}")[:60] for key in ("rate", "liabilities"))
    years = list(range(1, 61))
    lines = dict(IR_SCR([[0, 1]], list(zip(years, flows, strict=True)), rates, years, "2015"))
    row = next(row for row in range(1, 120) if workbook.value("Market", row, 1) == "Rise in the liabilities")
    assert [workbook.value("Market", row, j) for j in (2, 3)] == approx([lines["up_loss"], lines["down_loss"]])


def test_the_shock_that_binds_net_chooses_the_market_matrix(book):
    assert book.get("binding_shock") == "down"
    book.set("interest_shock", "up")
    risks = ("Interest rate", "Equity", "Property", "Spread", "Concentration", "Currency")
    capitals = {risk: book.beside("Cases", risk) for risk in risks}
    assert capitals["Interest rate"] == book.beside("Cases", "Market: Interest rate, up shock")
    assert book.get("scr_market") == approx(SCR_AGG(capitals, "MARKET_UP"))


@pytest.mark.parametrize(
    ("table", "keys", "row", "cells", "article"),
    [
        ("holdings", HOLDING, SPARE, [("Notes", "various", "senior STS", 900, "AA", 3)], "Article 178"),
        ("counterparties", "name kind value", 9, [("Homes", "mortgage", 900)], "Article 192"),
        ("catastrophe", "amount", 1, [(90_000,)], "Article 129"),
        (
            "non_life",
            "segment region premium_next premium_last reserve",
            8,
            [("non-proportional property", region, 9, 9, 9) for region in (1, 2)],
            "Annex III",
        ),
    ],
)
def test_a_2027_figure_without_a_source_is_not_shown(book, table, keys, row, cells, article):
    book.enter(table, keys, row, *cells)
    assert (book.get("scr_2027"), book.get("solvency_ratio_2027"), book.failures()) == ("n/a", "n/a", [])
    assert article in book.get("missing_for_2027")
    book.set("rules", 2027)
    assert isinstance(book.get("scr"), CellError)
    assert any("parameter that the SCR needs" in label for label in book.failures())


@pytest.mark.parametrize(
    ("table", "row", "cells", "check"),
    [
        ("holdings", SPARE, ("Bond", "X", "corporate bond", 900, "A-1", 3), "known asset class and rating"),
        ("holdings", SPARE, ("Bond", "X", "corporate bond", 900, None, 3), "known asset class and rating"),
        ("holdings", SPARE, ("Bond", "X", "corporate bond", 900, "A"), "each bond a duration"),
        ("holdings", SPARE, ("Shares", "X", "equity type 1", 900, None, None, "JPY"), "is listed once"),
        ("holdings", SPARE, ("Total", None, None, 2_987_000), "known asset class"),
        ("holdings", SPARE, ("Total", "various", "property", 2_987_000), "total of the others"),
        ("trade", 2, ("various", "property", -200_000), "no more of an asset class"),
        ("trade", 2, ("Cedar Powre", "corporate bond", -900, "A", 3), "no more of an issuer"),
    ],
)
def test_a_slip_fails_a_check_that_names_it(book, table, row, cells, check):
    book.enter(table, HOLDING if table == "holdings" else TRADE, row, cells)
    assert any(check in label for label in book.failures())


def test_holdings_from_a_file(tmp_path):
    built = built_on(
        "balance_sheet",
        tmp_path,
        "Name,Issuer,Kind,Market value,Rating,Duration,Currency,Sector\n"
        "Bond 1,Total Energies,corporate,500000,A (high),4,usd,Oil\n"
        "Bond 2,TOTAL-ENERGIES,Corporate bonds,300000,Baa1,9,,Oil\n"
        "Bund,Germany,EEA government,1500000,,12,EUR,State\n"
        "Shares,various,type 1,250000,,,,Mixed\n"
        "Total,,,2550000,,,,\n",
    )
    assert built.failed_checks() == []
    assert column(built.workbook, "holdings_value")[:5] == [500_000, 300_000, 1_500_000, 250_000, None]
    assert column(built.workbook, "holdings_issuer")[:2] == ["Total Energies"] * 2
    assert column(built.workbook, "currencies_code")[:2] == ["USD", "EUR"]
    assert built.workbook.get("scr_after_trade") == approx(built.workbook.get("scr"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("X,corporate,5,,3", r"row 3, column 4 \(rating\), is blank"),
        ("X,corporate,5,A,", r"row 3, column 5 \(duration\), is blank"),
        ("X,infrastructure,5,A,3", r"row 3, column 2 \(asset_class\)"),
        ("Total,,99,,", "row 3, is labelled"),
    ],
)
def test_a_bad_file_is_refused_by_row_and_column(tmp_path, line, message):
    path = tmp_path / "holdings.csv"
    path.write_text(f"issuer,class,value,rating,duration\nY,property,7,,\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        find_template("balance_sheet").book(DataFile(path))
