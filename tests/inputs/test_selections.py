"""Ranges as people select them: with headings, totals, codes and remarks."""

import math

import numpy as np
import pandas as pd
import pytest

from xlsolv import InputError, NotFoundError, XlsolvWarning
from xlsolv.aggregation import aggregate, aggregate_scenarios
from xlsolv.inputs.cells import SHEET_COLUMNS, SHEET_ROWS, transposed
from xlsolv.inputs.observations import as_observations
from xlsolv.nested import fit_proxy
from xlsolv.sheet import find_function
from xlsolv.skewness import lognormal_capital, lognormal_sd
from xlsolv_udfs import (
    LOGN_AGG,
    LOGN_SCR,
    NESTED_RANK,
    RISK_TVAR,
    RSTAR,
    SCR_AGG,
    SCR_ALLOC,
    SCR_CORR,
    SCR_TREE,
    SKEW_AGG,
    XLSOLV_WHY,
)

RISKS = [["Motor", 300], ["Fire", 400]]
MODULES = [["Market risk", 300], ["Life underwriting risk", 400]]
TOTAL = math.sqrt(300**2 + 400**2 + 2 * 0.25 * 300 * 400)
QUARTERS = [["Motor", 300, 600], ["Fire", 400, 800]]


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize(
    ("capitals", "said"),
    [
        ([*RISKS, ["Total", 700]], '"Total" in capitals is the sum'),
        ([["Summe", 701], *RISKS], '"Summe" in capitals is the sum'),
        ([*RISKS, [None, None], ["Total non-life", 700]], '"Total non-life" in capitals is the sum'),
        ([["Risk", 2026], *RISKS], "OK"),
        ([[None, 46387], *RISKS], "OK"),
        ([["Example plc", None], [None, None], ["Line of business", "SCR"], [None, "EUR m"], *RISKS], "OK"),
        ([["Business risk", 300], ["Total return swaps", 400]], "OK"),
        ([["Risk", "SCR", "Remarks"], ["Motor", 300, "agreed"], ["Fire", 400, 2]], "remarks"),
        ([["USD", 300], ["Notes", 400]], "OK"),
        ([[1, "Motor", 300], [2, "Fire", 400]], "OK"),
        ([[300, "Motor"], [400, "Fire"]], "OK"),
        ([["SCR"], [300], [400]], "OK"),
    ],
)
def test_what_is_not_a_risk_is_left_out(capitals, said, turn):
    outcome = SCR_AGG.evaluate([turn(capitals), 0.25])
    assert outcome.value == pytest.approx(TOTAL)
    assert said in outcome.explanation or (turn is transposed and "Remarks" in outcome.explanation)


@pytest.mark.parametrize(
    ("capitals", "named"),
    [
        ([*RISKS, ["Total", 557]], '"Total" at position 3'),
        ([*RISKS, ["Diversification", -143], ["BSCR", 557]], '"Diversification" at position 3'),
        ([*RISKS, ["Non-life total", 700], ["Lapse", 50]], '"Non-life total" at position 3'),
        ([*RISKS, ["Own funds", 2000]], '"Own funds"'),
        ([*RISKS, ["of which flood", 120]], '"of which flood"'),
        ([*RISKS, ["Correlation", 0.25]], '"Correlation"'),
        ([*RISKS, [None, 700]], "row 3, column 1, is blank"),
        ([["Market", 650], ["Equity", 300], ["Spread", 400], ["Life", 50]], '"Market" and also its sub-module'),
        ([["Motor", "EUR k", 300], ["Fire", "EUR m", 400]], "2 different units"),
        ([["Risk", "Remarks"], ["Motor", "agreed"]], "select the figures too"),
        ([[2025, 2026], [300, 600], [400, 800]], "first row of capitals holds years"),
    ],
)
def test_any_other_total_is_an_error_that_names_it(capitals, named):
    with pytest.raises(InputError, match=named):
        SCR_AGG(capitals, 0.25)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (("SCR_AGG", [300, 400, 700], 0.25), "last value of capitals equals the sum"),
        (("SCR_AGG", [300, 50, 400, 20, 770], "BSCR"), "last value of capitals equals the sum"),
        (("SCR_AGG", [*RISKS, ["Non-life", 557]], 0.25), '"Non-life" in capitals equals the square-root total'),
        (("SCR_AGG", [*RISKS, ["Offset", -143]], 0.25), "equals the diversification"),
        (("SCR_AGG", [2026, 300, 400], 0.25), "2026, was counted as a risk"),
        (("SCR_AGG", [[None, "A", "B"], *QUARTERS[:1], ["X", 1, 2]], 0.25), 'each column (such as "A")'),
        (("SCR_AGG", [[300, 600], [400, 800]], 0.25), "each column was read as a risk"),
        (("SCR_AGG", [["Interest", -50], ["Equity", 100]], "MARKET_DOWN_2015"), "floors each capital at zero"),
        (("SCR_AGG", [1, 2, 3, 4, 5, 7], "MARKET_UP"), "assumed to be interest, equity, property"),
        (("SCR_AGG", [1, 2, 4], "NONLIFE"), "assumed to be premium and reserve"),
        (("RSTAR", [300, 400, 600], 600), "equals total"),
        (("LOGN_SKEW_UPDATE", [1, 2], [300, 400], 0.25), "swapped"),
        (("SCR_AGG", [["Test", "Fire"], [1, 9], [2, 8], [3, 5]], 0.25), "numbers the scenarios"),
        (("LOGN_SCR", 100, 1, 0.005), "give 0.995"),
        (("SCR_AGG", [100, 200, 300], 0.25), "OK"),
        (("SCR_AGG", [100, 20, 60, 10, 80], "BSCR"), "OK"),
        (("SCR_AGG", [["Market", 2026], ["Life", 400], ["Health", 9]], 0.25), "OK"),
    ],
)
def test_a_figure_that_may_be_meant_stands_with_a_warning(call, said):
    outcome = find_function(call[0]).evaluate(call[1:])
    assert outcome.reason is None
    assert said in outcome.explanation


def test_a_total_is_left_out_by_every_function_and_from_every_form():
    with_total = [*RISKS, ["Total", 700]]
    assert aggregate(dict(with_total), 0.25) == aggregate(pd.Series(dict(with_total)), 0.25) == pytest.approx(TOTAL)
    assert RSTAR(with_total, TOTAL) == pytest.approx(0.25)
    for skews in ([0, 0], [0, 0, 1.2], [["Total", 1.2], ["Fire", 0], ["Motor", 0]]):
        assert LOGN_AGG(with_total, skews, 0.25) == pytest.approx(2.5758293 * TOTAL)


@pytest.mark.parametrize("first", ["EUR", "Rates", "Motor"])
def test_amounts_that_look_like_years_are_kept(first):
    assert SCR_AGG([[first, 2000], ["USD", 0]], 0.25) == 2000
    assert SCR_AGG([[first, "USD"], [2000, 0], [2050, 0]], 0.25) == [[2000], [2050]]


def test_a_module_may_be_called_a_total():
    assert SCR_AGG([["Total market risk", 300], ["Life", 200], ["Default", 100]], "BSCR") == SCR_AGG(
        [300, 100, 200, 0, 0], "BSCR"
    )


def test_results_line_up_with_the_rows_that_were_selected():
    [motor], [fire] = SCR_ALLOC(RISKS, 0.25)
    assert SCR_ALLOC([["Risk", 2026], *RISKS, ["Total", 700]], 0.25) == [[motor], [fire]]
    assert SCR_ALLOC([["Total", 700], RISKS[0], [None, None], RISKS[1]], 0.25) == [[""], [motor], [""], [fire]]


@pytest.mark.parametrize(
    "capitals",
    [
        [[None, "Q1", "Q2"], *QUARTERS],
        [["Module", 2025, 2026], *QUARTERS, ["Total", 700, 1400]],
        [["Risk", "Gross", "Net", "Change"], *([*row, 9] for row in QUARTERS)],
        [["Q1 2026", "Q2 2026"], [300, 600], [400, 800]],
        [["Market", 300, 600], ["Life", 400, 800]],
    ],
)
def test_risks_in_rows_give_a_total_per_column(capitals):
    assert np.array(SCR_AGG(capitals, 0.25)) == pytest.approx(np.array([[TOTAL, 2 * TOTAL]]))


def test_the_matrix_or_the_labels_show_which_way_a_table_runs():
    corr = [[None, "a", "b"], ["a", 1, 0.25], ["b", 0.25, 1]]
    table = [[None, "North", "South"], ["b", 400, 800], ["a", 300, 600]]
    assert SCR_AGG(table, corr) == transposed(SCR_AGG(transposed(table), corr)) == [[TOTAL, 2 * TOTAL]]
    assert SCR_AGG([["Year", "a", "b", "Total"], [2025, 300, 400, 700], [2026, 600, 800, 1400]], 0.25) == [
        [TOTAL],
        [2 * TOTAL],
    ]
    frame = pd.DataFrame({"Q1": [300, 400], "Q2": [600, 800]}, ["market", "life"])
    assert (
        aggregate_scenarios(frame, 0.25).tolist() == aggregate_scenarios(frame.T, 0.25).tolist() == [TOTAL, 2 * TOTAL]
    )


def test_whole_columns_and_rows_are_read_up_to_their_last_filled_cell():
    above = [[None, None], ["Risk", "SCR"], *MODULES]
    assert SCR_AGG([*above, *[[None, None]] * (SHEET_ROWS - len(above))], "BSCR") == pytest.approx(TOTAL)
    assert SCR_AGG([[*row, *[""] * (SHEET_COLUMNS - 2)] for row in transposed(MODULES)], "BSCR") == pytest.approx(TOTAL)
    assert LOGN_SCR([[None], ["sd"], [1], [2]], 0) == LOGN_SCR([[1], [2]], 0)


def test_the_reporting_template_is_read_as_it_is_printed():
    printed = [
        [None, None, "Gross solvency capital requirement", "USP"],
        [None, None, "C0110", "C0090"],
        ["Market risk", "R0010", 300, None],
        ["Counterparty default risk", "R0020", "-", None],
        ["Life underwriting risk", "R0030", 400, None],
    ]
    for capitals in (printed, [row[:3] for row in printed[2:]], [row[1:3] for row in printed[2:]]):
        assert SCR_AGG(capitals, "BSCR") == pytest.approx(TOTAL)


@pytest.mark.parametrize("form", [str, SCR_CORR])
def test_the_direction_of_interest_must_be_that_of_the_matrix(form):
    down, up = ([[f"Interest {side}", 50], ["Equity", 100]] for side in ("down", "up"))
    assert SCR_AGG(down, form("MARKET_DOWN_2015")) == pytest.approx(math.sqrt(17_500))
    assert SCR_AGG(up, form("MARKET_UP")) == pytest.approx(math.sqrt(12_500))
    assert "is the matrix for the up shock" in XLSOLV_WHY("SCR_AGG", down, form("MARKET_UP"))
    assert "is the matrix for the down shock" in XLSOLV_WHY("SCR_AGG", [up[0], *down], form("MARKET_DOWN_2027"))


LOSSES = np.random.default_rng(2).lognormal(5, 1, (12, 2)).round().tolist()
SUMS = np.sum(LOSSES, axis=0).tolist()


@pytest.mark.parametrize(
    "data",
    [
        [["a", "b", "Total"], *([*row, sum(row)] for row in LOSSES)],
        [["a", "b", "Subtotal ab", "Total"], *([*row, sum(row), sum(row)] for row in LOSSES)],
        [["a", "b"], *LOSSES, SUMS],
        [["a", "b"], SUMS, *LOSSES],
        [["UWY", "a", "b"], *([2000 + i // 3, *row] for i, row in enumerate(LOSSES)), ["Total", *SUMS]],
        [["Losses by line", None, None], ["a", "b", "Owner"], ["EUR", "EUR", None], *([*row, "JS"] for row in LOSSES)],
        pd.DataFrame([*LOSSES, SUMS], [*range(12), "Total"], ["a", "b"]).assign(Remarks="agreed"),
    ],
)
def test_losses_are_read_without_totals_years_and_remarks(data):
    with pytest.warns(XlsolvWarning, match=r"(?i)left out"):
        found = as_observations(data, "data")
    assert (found.names, found.values.tolist()) == (("a", "b"), LOSSES)


@pytest.mark.parametrize(
    ("data", "named"),
    [
        ([["a", "b", "Total"], *([*row, i] for i, row in enumerate(LOSSES))], 'headed "Total"'),
        ([["Year", "a", "b"], *([2000 + i, *row] for i, row in enumerate(LOSSES)), ["Mean", 1, 2]], '"Mean"'),
        ([["Year", "a", "b"], *([2000 + i, *row] for i, row in enumerate(LOSSES)), ["Largest", 1, 2]], '"Largest"'),
        ([["a", "b"], ["EUR k", "EUR m"], *LOSSES], '"EUR k"'),
        ([["a", "b"], *([row[0], "n/a"] for row in LOSSES)], '"n/a"'),
    ],
)
def test_other_summaries_among_losses_are_refused(data, named):
    with pytest.raises(InputError, match=named):
        as_observations(data, "data")


def test_one_column_that_ends_in_its_sum_gives_a_warning():
    outcome = RISK_TVAR.evaluate([[*([row[0]] for row in LOSSES), SUMS[:1]], 0.9])
    assert "The last value of losses is the sum of the others" in outcome.explanation


def test_the_numbers_of_scenarios_are_not_a_factor():
    factors = [[1, 0], [3, -4], [0, 2]]
    numbered = [["Sim", "S", "ZC"], *([number, *row] for number, row in enumerate(factors, 1))]
    assert NESTED_RANK(numbered, None, 0) == NESTED_RANK([["S", "ZC"], *factors], None, 0)


def test_two_series_are_paired_by_label():
    sizes, skews = pd.Series({"a": 1, "b": 10}), pd.Series({"b": 0, "a": 5})
    assert lognormal_capital(sizes, skews) == pytest.approx([5.20, 25.76], abs=0.005)
    assert lognormal_sd(sizes, skews).tolist() == lognormal_sd([1, 10], [5, 0]).tolist()
    with pytest.raises(NotFoundError, match='"b"'):
        lognormal_capital(sizes, {"a": 5, "c": 0})


def test_a_sorted_table_is_not_paired_with_an_unsorted_series():
    points = pd.DataFrame({"S": [3.0, 1, 2, -1], "ZC": [0.0, 1, -2, 1]})
    equity = 100 + 3 * points.S
    with pytest.raises(InputError, match="index of equity is not that of points"):
        fit_proxy(points.sort_values("S"), equity, "S")
    assert fit_proxy(points.sort_values("S"), equity[::-1], "S").coefficients["S"] == pytest.approx(3)


def test_a_tree_needs_no_pairs_and_refuses_a_total_among_its_risks():
    nodes = [["name", "parent", "capital", "corr"], ["SCR", None, None, 0.25], *([n, "SCR", c, None] for n, c in RISKS)]
    assert SCR_TREE(nodes)[1][3] == SCR_TREE(nodes, None, "normal")[1][3] == pytest.approx(TOTAL)
    with pytest.raises(InputError, match=r'row 5 \("Total"\), is a total'):
        SCR_TREE([*nodes, ["Total", "SCR", 700, None]])


def test_df_in_the_place_of_the_vehicle_is_pointed_out():
    with pytest.raises(InputError, match="If that is df"):
        SKEW_AGG([1, 1], [2, 2], "t", 0.5, 4)
