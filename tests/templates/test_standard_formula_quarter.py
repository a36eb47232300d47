"""The standard formula at a quarter-end: the prior period, sensitivities and several undertakings."""

import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.templates.helpers import built_on, column
from tests.templates.test_standard_formula import NAME, PARTS, book, bscr_by_the_library, data_in, workbook
from xlsolv.aggregation import aggregate, builtin_correlation
from xlsolv.errors import CollectWarnings, XlsolvError
from xlsolv.layout import DataFile, find_template
from xlsolv_workbooks.standard_formula.figures import EXAMPLE
from xlsolv_workbooks.standard_formula.periods import latest_first, period_end
from xlsolv_workbooks.standard_formula.structure import ITEMS, MODULES

__all__ = ["book", "workbook"]  # fixtures

NOW, PRIOR = EXAMPLE.current.amounts, EXAMPLE.prior.amounts


def by_label(book, name):
    """A named column, as pairs of the label and the value."""
    return [(book.value(at.sheet, at.row, 1), book.value(*at)) for at in book.cells(name)]


def effects_by_quadrature(start, end, matrix):
    nodes, weights = np.polynomial.legendre.leggauss(40)
    start, end = np.array(start, float), np.array(end, float)
    points = start + np.outer((nodes + 1) / 2, end - start)
    weighted = points @ builtin_correlation(matrix).values
    return (end - start) * (weights / 2 @ (weighted / np.sqrt((weighted * points).sum(axis=1, keepdims=True))))


def test_the_effects_are_the_integrals_of_marginal_capital(book):
    for key in ("life_lapse", "life_mortality"):  # a long line, so that the closed form is not its series
        book.set(f"prior_{key}", 3 * book.get(key))
    effects, life = by_label(book, "scr_effects"), MODULES[2]
    ends = [[book.get(prefix + key) for key in life.parts] for prefix in ("prior_", "")]
    first = [label for label, _ in effects].index(life.label)
    inner = effects_by_quadrature(*ends, "LIFE")
    shares = [value / effects[first][1] for _, value in effects[first + 1 : first + 8]]
    assert shares == pytest.approx(inner / inner.sum())

    rows = {book.value("Movement", at.row, 1): at.row for at in book.cells("scr_effects")}
    totals = [[book.value("Movement", rows[module.label], j) for module in MODULES] for j in (2, 3)]
    assert totals[0][2] == pytest.approx(aggregate(ends[0], "LIFE"))
    assert [dict(effects)[module.label] for module in MODULES] == pytest.approx(effects_by_quadrature(*totals, "BSCR"))


def test_any_two_periods_are_bridged_exactly(book):
    amounts = st.none() | st.integers(0, 10**7)
    names = [prefix + key for prefix in ("", "prior_") for key in (*PARTS, "life_total", "market_total", "add_on")]
    for name in ("lac_tp", "lac_dt", "prior_lac_tp", "prior_lac_dt"):
        book.set(name, -1)
    book.set("prior_health_total", 50)
    book.set("health_total", 60)

    @settings(max_examples=12, deadline=None)
    @given(st.fixed_dictionaries(dict.fromkeys(names, amounts)), st.sampled_from([2015, 2027]))
    def check(values, rules):
        for name, value in (values | {"rules": rules}).items():
            book.set(name, value)
        assert book.get("checks_passed") is True
        totals = [*(module.label for module in MODULES), *(item.label for item in ITEMS.values()), "Other items"]
        scr = sum(value for label, value in by_label(book, "scr_effects") if label in totals)
        points = sum(
            value for label, value in by_label(book, "ratio_effects") if label in [*totals, "Eligible own funds"]
        )
        assert scr == pytest.approx(book.get("scr") - book.get("prior_scr"), abs=1e-4)
        assert points == pytest.approx(100 * (book.get("solvency_ratio") - book.get("prior_solvency_ratio")), abs=1e-4)

    check()


def test_new_rules_alone_show_as_a_change_of_correlations(book):
    for key, amount in NOW.items():
        book.set(f"prior_{key}", amount)
    book.set("rules", 2027)
    change = bscr_by_the_library(NOW, 2027) - bscr_by_the_library(NOW)
    moved = {label: value for label, value in by_label(book, "scr_effects") if value}
    assert moved == pytest.approx(
        dict.fromkeys(["Market risk", "Change of correlations", "Solvency Capital Requirement"], change)
    )


def test_either_period_may_be_empty(book):
    for key in NOW:
        book.set(key, None)
    assert (book.get("checks_passed"), book.problems) == (True, [])
    book.set("market_equity", 5)
    for key in PRIOR:
        book.set(f"prior_{key}", None)
    assert not any(column(book, "scr_effects") + column(book, "ratio_effects"))
    assert (book.get("checks_passed"), book.problems) == (True, [])


@pytest.mark.parametrize(
    "changes", [{"prior_unit": "EUR million"}, {"reporting_date": 46_022, "prior_reporting_date": 46_112}]
)
def test_periods_that_do_not_go_together_fail_a_check(book, changes):
    for name, value in changes.items():
        book.set(name, value)
    assert book.get("checks_passed") is False


def test_each_sensitivity_equals_a_new_calculation(book):
    book.set("sensitivity_step", 0.3)
    book.set("life_total", 90_000)
    down, up, base = dict(by_label(book, "scr_changes_down")), dict(by_label(book, "scr_changes_up")), book.get("scr")
    for label, keys in {
        "Market: interest rate": ["market_interest_up", "market_interest_down"],
        "Default: type 2 exposures": ["default_type_2"],
        "Life: lapse": ["life_lapse"],
        "Life underwriting risk": ["life_total"],
        "Loss-absorbing capacity of deferred taxes": ["lac_dt"],
    }.items():
        held = {key: book.get(key) for key in keys}
        for factor, expected in ((0.7, down[label]), (1.3, up[label]), (1, 0)):
            for key, amount in held.items():
                book.set(key, amount * factor)
            assert book.get("scr") - base == pytest.approx(expected, abs=1e-6)


def test_the_tornado_follows_the_inputs(book):
    def shown():
        labels = [book.value("Sensitivities", row, 1) for row in range(1, 40)]
        return labels[labels.index("Amount") + 1 :][:3]

    assert shown() == ["Market: equity", "Non-life: premium and reserve", "Market: spread"]
    for key in NOW:
        book.set(key, None)
    book.set("life_lapse", 5)
    book.set("operational", 5)
    assert shown() == ["Life: lapse", "Operational risk", ""]
    assert book.problems == []


def test_own_funds_that_fall_by_the_headroom_give_the_target(book):
    book.set("target_ratio", 1.35)
    book.set("own_funds", book.get("own_funds") - book.get("own_funds_headroom"))
    assert book.get("solvency_ratio") == pytest.approx(1.35)


def test_each_undertaking_has_its_own_scr_and_ratio(tmp_path):
    text = (
        "undertaking,equity,spread,interest up,interest down,rules,life lapse,life,premium and reserve,op,own funds\n"
        "Life Co,300,200,,,,400,,,40,2000\nGeneral Co,100,50,,,,,,500,30,900\n"
        "Up,,4,3,2,,,,,,\nDown,,4,2,3,,,,,,\nNew,,4,2,3,2027,,,,,\nTotals typed,,,,,,,7,,1,16\n"
    )
    with CollectWarnings():
        book = built_on(NAME, tmp_path, text).workbook
    assert column(book, "all_scr")[:6] == pytest.approx([book.get("scr"), 582.6, 5, 37**0.5, 31**0.5, 8], rel=1e-4)
    assert column(book, "all_solvency_ratio")[1:6] == [pytest.approx(1.545, abs=1e-3), "n/a", "n/a", "n/a", 2]
    assert book.get("checks_passed") is True


@pytest.mark.parametrize(
    "text",
    [
        "item,Q4 2026,Q3 2026\nmarket,300,280\nlife,400,390\n",
        "item,Q4 2026,Q3 2026,Change\nundertaking,Alpha,,\nmarket,300,280,20\nlife,400,390,10\n",
        "year,market,life,Change\n2025,280,390,1\n2026,300,400,2\n",
        "item,2025,2026\nmarket,280,300\nlife,390,400\n",
        "item,30/09/2026,31/12/2026\nmarket,280,300\nlife,390,400\n",
        "Prior,Current,item,Remarks\n280,300,Marktrisiko,up\n390,400,Risque de souscription en vie,\n",
        "quarter,market,life\nQ3 2026,280,390\nQ4 2026,300,400\nQ2 2026,1,1\n",
        "date,item,amount\n2026-09-30,market,280\n,life,390\n2026-12-31,market,300\n2026-12-31,life,400\n",
    ],
)
def test_each_layout_of_two_periods(tmp_path, text):
    data = data_in(tmp_path, text)
    assert data.current.amounts == {"market_total": 300, "life_total": 400}
    assert data.prior.amounts == {"market_total": 280, "life_total": 390}


@pytest.mark.parametrize(
    "text", ["item,Alpha,Beta\nequity,3,\nlife lapse,4,5\n", "entity,item,amount\nAlpha,equity,3\nBeta,life lapse,5\n"]
)
def test_each_layout_of_two_undertakings(tmp_path, text):
    data = data_in(tmp_path, text)
    assert [row.undertaking for row in data.rows] == ["Alpha", "Beta"]
    assert (data.rows[1].amounts, data.prior) == ({"life_lapse": 5}, None)


@pytest.mark.parametrize("headings", ["Q4,Q1", "Base,Stress", "Q4 2026,2026", "Alpha,Total", "Alpha,Change"])
def test_columns_whose_meaning_is_not_clear_are_refused(tmp_path, headings):
    with pytest.raises(XlsolvError, match="periods with their years"):
        data_in(tmp_path, f"item,{headings}\nmarket,300,280\nlife,400,390\n")


def test_a_wrong_total_of_the_prior_period_fails_a_check(tmp_path):
    built = built_on(NAME, tmp_path, "item,Q4 2026,Q3 2026\nmarket,300,280\nSCR,300,290\n")
    assert built.failed_checks() == ["Solvency Capital Requirement (prior period)"]


def test_a_period_of_2027_takes_the_new_rules(tmp_path):
    data = data_in(tmp_path, "item,Q4 2026,Q1 2027\nequity,3,4\n")
    assert (data.prior.rules, data.current.rules, data.current.period) == (2015, 2027, "Q1 2027")


@pytest.mark.parametrize(
    ("label", "year", "month"),
    [
        *[
            (label, 2026, 9)
            for label in ("Q3 2026", "2026Q3", "3Q26", "Q3-26", "26Q3", "Q32026", "Sep 2026", "SCR 30 Sep 26")
        ],
        *[("2024 Q1", 2024, 3), ("2021Q4", 2021, 12), ("H1 2026", 2026, 6), ("HY26", 2026, 6), ("YE25", 2025, 12)],
        *[("2026-03", 2026, 3), ("09/2026", 2026, 9), (2026.0, 2026, 12), ("2026", 2026, 12)],
    ],
)
def test_the_end_of_a_period(label, year, month):
    end = period_end(label)
    assert (end.year, end.month, (end + datetime.timedelta(1)).day) == (year, month, 1)


def test_names_are_not_taken_for_periods():
    assert latest_first(["Marine 21", "Decennial 22"]) is latest_first(["New Life", "Old Mutual"]) is None


def test_the_published_template_with_its_memorandum_rows(tmp_path):
    text = (
        "S.25.01.21 Solvency Capital Requirement,,,\n,,Gross solvency capital requirement,USP\n,,C0110,C0090\n"
        'Market risk,R0010,"263,383",\nCounterparty default risk,R0020,"2,557",\n'
        'Life underwriting risk,R0030,"86,220",\n'
        "Health underwriting risk,R0040,588,\n,,,\nCalculation of Solvency Capital Requirement,,C0100,\n"
        'Operational risk,R0130,"67,008",\nOther information on SCR,,,\nDuration-based equity,R0400,12,\n'
    )
    amounts = data_in(tmp_path, text).current.amounts
    assert list(amounts.values()) == [263_383, 2_557, 86_220, 588, 67_008]


def test_a_spare_row_counts_and_a_rebuild_keeps_every_row(tmp_path):
    with CollectWarnings():
        book = built_on(NAME, tmp_path, "undertaking,equity,own funds,scr\nA,3,6,3\nB,4,6,\n").workbook
        book.set(str(book.cells("all_life_lapse")[2]), 5)
        assert book.get("checks_passed") is False  # the row has no name
        for name, value in {"undertaking": "C", "rules": 2015, "interest_shock": "larger"}.items():
            book.set(str(book.cells(f"all_{name}")[2]), value)
        (tmp_path / "old.xlsx").write_bytes(book.to_bytes())
        rebuilt = find_template(NAME).build(DataFile(tmp_path / "old.xlsx"))
    for each in (book, rebuilt.workbook):
        assert (column(each, "all_scr")[:4], each.get("checks_passed")) == ([3, 4, 5, 0], True)
    assert column(rebuilt.workbook, "all_reported_scr")[:2] == [3, None]
    assert not rebuilt.workbook.get("prior_scr")


def test_results_counts_the_examples_that_remain(book):
    book.set("undertaking", "Our company")
    book.set("market_equity", 5)
    assert "51 of the 52 example figures remain" in book.get("Results!A4")


def test_inputs_can_be_pasted_into_the_prior_period(book):
    for name in ("undertaking", "rules", *NOW):
        assert book.cells(name)[0][1:] == book.cells(f"prior_{name}")[0][1:]
