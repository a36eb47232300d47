"""The rules for vectors, labels, matrices and tables, seen through the functions that users type."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.inputs.cells import transposed
from xlsolv.sheet import CellError, all_functions, read
from xlsolv_udfs import LOGN_SKEW_UPDATE, MARGIN_FIT, SCR_AGG, SCR_ALLOC, SCR_CORR, XLSOLV_WHY

NAMES = ["interest", "equity", "property", "spread", "currency"]
CAPITALS = [18, 6, 2, 14, 13]
LABELLED = transposed([NAMES, CAPITALS])
HEADED = SCR_CORR("QIS3_MARKET")
BARE = [row[1:] for row in HEADED[1:]]
LOWER = [[cell if j <= i else None for j, cell in enumerate(row)] for i, row in enumerate(BARE)]


def changed(grid, row, column, cell):
    copy = [list(cells) for cells in grid]
    copy[row][column] = cell
    return copy


@pytest.mark.parametrize(
    "capitals",
    [
        CAPITALS,
        [CAPITALS],
        transposed([CAPITALS]),
        tuple((float(capital),) for capital in CAPITALS),
        np.array(CAPITALS),
        ["18", " 6 ", "200%", 14, "13,0"],
        LABELLED,
        LABELLED[::-1],
        [NAMES, CAPITALS],
        [["Risk", "Capital"], *LABELLED, [None, None]],
        [["Risk", *NAMES], ["Capital", *CAPITALS]],
        [["FX", 13], ["Interest-rate risk", 18], [" EQUITY ", 6], ["real_estate", 2], ["Spread Risk", 14]],
        dict(LABELLED[::-1]),
        pd.Series(dict(LABELLED[::-1])),
        pd.DataFrame([dict(LABELLED[::-1])]),
    ],
)
@pytest.mark.parametrize("corr", ["qis3 market", HEADED])
def test_every_form_of_a_vector(capitals, corr):
    assert SCR_AGG(capitals, corr) == 35


@pytest.mark.parametrize(
    "corr",
    [
        BARE,
        LOWER,
        transposed(LOWER),
        [[cell if cell is not None else "-" for cell in row] for row in LOWER],
        [[f"{cell:.0%}" for cell in row] for row in BARE],
        [NAMES, *BARE],
        HEADED[1:],
        changed(HEADED, 0, 0, "Correlation"),
        [HEADED[0], *HEADED[:0:-1]],
        pd.DataFrame(BARE, index=NAMES, columns=NAMES).iloc[::-1],
        changed(BARE, 0, 1, 1e-17),
    ],
)
def test_every_form_of_a_matrix(corr):
    assert SCR_AGG(LABELLED, corr) == pytest.approx(35, abs=1e-13)


def test_a_row_a_column_and_one_cell_agree():
    """xlwings issue #2085: a one-row table lost a dimension."""
    assert SCR_AGG(7, [[1]]) == SCR_AGG([[7]], 1) == SCR_AGG([["life", 7]], "BSCR") == 7
    assert SCR_AGG([3, 4], 0.25) == SCR_AGG([[3], [4]], [[1, 0.25], [0.25, 1]]) == math.sqrt(31)


def test_a_risk_left_out_and_a_blank_count_as_zero():
    expected = math.sqrt(3**2 + 4**2 + 2 * 0.5 * 3 * 4)
    assert SCR_AGG([["Non-life underwriting risk", 4], ["Counterparty default risk", 3]], "BSCR") == expected
    assert SCR_AGG([None, 3, "-", "", 4], "BSCR") == expected


def test_results_keep_the_order_and_direction_of_the_input():
    (row,) = SCR_ALLOC(CAPITALS, HEADED)
    assert SCR_ALLOC([NAMES, CAPITALS], HEADED) == [row]
    assert np.array(SCR_ALLOC(LABELLED[::-1], HEADED)) == pytest.approx(np.array(row)[::-1, None])


def test_two_labelled_vectors_are_matched_to_each_other_and_to_the_matrix():
    corr = [[None, "a", "b", "c"], ["a", 1, 0.5, 0.75], ["b", 0.5, 1, 0.5], ["c", 0.75, 0.5, 1]]
    sds, skews = {"c": 1.5, "a": 1, "b": 2}, {"B": 1, "C": 1.5, "A": 0.5}
    assert LOGN_SKEW_UPDATE(sds, skews, corr) == pytest.approx(0.8838718106)
    assert LOGN_SKEW_UPDATE([2, 1.5, 1], skews, corr) == pytest.approx(0.8838718106)


def test_five_thousand_scenarios_take_one_call():
    """xlwings issue #1981: thousands of tiny calls made a sheet unusable."""
    rows = [[f"s{scale}", *(scale * capital for capital in CAPITALS[::-1])] for scale in range(5000)]
    totals = SCR_AGG([["Scenario", *NAMES[::-1]], *rows], "QIS3_MARKET")
    assert np.array(totals) == pytest.approx(35 * np.arange(5000)[:, None])


@pytest.mark.parametrize(
    ("capitals", "corr", "error", "reason"),
    [
        ([100, CellError.NA, 50], 0.25, "#N/A", "capitals, position 2, is the error #N/A"),
        ([100, CellError.SPILL], 0.25, "#VALUE!", "position 2, is the error #SPILL!"),
        (changed(LABELLED, 2, 0, CellError.REF), HEADED, "#REF!", "row 3, column 1"),
        (CAPITALS, changed(BARE, 1, 2, CellError.DIV0), "#DIV/0!", "corr, row 2, column 3"),
        ([100, True], 0.25, "#VALUE!", "position 2, is TRUE"),
        (["n/a", 100], 0.25, "#VALUE!", 'position 1, is "n/a"'),
        ([[1, 2], ["abc", 4], [5, 6]], 0.25, "#VALUE!", 'row 2, column 1, is "abc"'),
        ([[1, "abc", 2], [3, 4, 5]], 0.25, "#VALUE!", 'row 1, column 2, is "abc"'),
        ([["market", "n/a"], ["life", 100]], "BSCR", "#VALUE!", 'row 1, column 2, is "n/a"'),
        ([[None, "life", "health"], [9, 1, 2]], "BSCR", "#VALUE!", "row 1, column 1, is blank"),
        ([["market", 1], [None, 2], ["life", 3]], "BSCR", "#VALUE!", "row 2, column 1, is blank"),
        ([[1, 2], [3]], 0.25, "#VALUE!", "rectangle"),
        ([1, 2, 3], "BSCR", "#VALUE!", "in the order market, default, life, health, non-life"),
        ([["market", 1], ["operational", 2]], "BSCR", "#N/A", '"operational" at position 2, which is not in corr'),
        ([["FX", 1], ["currency", 2]], "MARKET_UP", "#VALUE!", "the same risk"),
        ([["a", 1], ["A", 2]], 0.25, "#VALUE!", 'names "A" twice'),
        (CAPITALS, "BCSR", "#N/A", "not a built-in matrix"),
        (CAPITALS, None, "#VALUE!", "corr is blank"),
        (CAPITALS, BARE[:4], "#VALUE!", "must be square"),
        (CAPITALS, changed(BARE, 0, 1, 0.1), "#NUM!", "not symmetric: row 1, column 2"),
        (CAPITALS, changed(HEADED, 3, 3, 100), "#NUM!", 'diagonal at row "property"'),
        (CAPITALS, changed(BARE, 0, 1, None), "#VALUE!", "row 1, column 2, is blank"),
        (CAPITALS, changed(LOWER, 3, 1, None), "#VALUE!", "row 4, column 2, is blank"),
        (CAPITALS, changed(LOWER, 2, 2, None), "#VALUE!", "row 3, column 3, is blank"),
        (CAPITALS, changed(BARE, 0, 3, "x"), "#VALUE!", 'row 1, column 4, is "x"'),
        (CAPITALS, changed(HEADED, 2, 0, "shares"), "#N/A", "not in its left header"),
        ([3, 4], 1.2, "#NUM!", "between -1 and 1"),
        ([3, 4], [[1, 1.2], [1.2, 1]], "#NUM!", "1.2 at row 1, column 2"),
        ([1, 1, 1], -0.9, "#NUM!", "negative variance"),
        ([1.7e308, 1.7e308], 1, "#NUM!", "too large"),
        ([1.0] * 1001, 0.25, "#NUM!", "the limit is 1,000"),
    ],
)
def test_bad_input_is_a_real_error_with_a_reason(capitals, corr, error, reason):
    assert SCR_AGG.evaluate([capitals, corr]).value is CellError(error)
    assert reason in XLSOLV_WHY("scr_agg", capitals, corr)
    with pytest.raises((InputError, DomainError, NotFoundError)):
        SCR_AGG(capitals, corr)


def test_a_table_of_data_skips_blank_rows_and_keeps_zeros():
    """xlwings issue #1947: gaps came back as empty text."""
    losses = read.data([["loss"], [1], [None], [""], [0], [5]], "data")
    assert (losses.names, losses.values.ravel().tolist()) == (("loss",), [1, 0, 5])


def test_a_partly_blank_row_of_data_is_named_by_its_row_in_the_range():
    with pytest.raises(InputError, match="data, row 4, column 2, is blank"):
        read.data([["a", "b"], [1, 2], [None, None], [3, None]], "data")


@pytest.mark.parametrize("heading", ["Date", "year", "Scenario", "ID"])
def test_a_column_that_numbers_the_rows_is_never_fitted_as_a_risk(heading):
    rows = [[2000 + number, 1 + number % 3, 1 + number % 5] for number in range(30)]
    fit = MARGIN_FIT.evaluate([[[heading, "a", "b"], *rows], "normal"])
    assert [row[0] for row in fit.value[1:]] == ["a", "b"]
    assert f'Left out of data: "{heading}"' in fit.explanation


def test_a_range_past_the_limit_is_refused_before_it_is_read():
    with pytest.raises(DomainError, match="the limit is 5,000,000"):
        SCR_AGG([[None] * 10_000] * 10_000, 0.25)


CELLS = st.one_of(
    st.floats(), st.none(), st.booleans(), st.sampled_from([0, 1, 0.5, "a", "b", "name", "-", "BSCR", CellError.NA])
)
GRIDS = st.integers(1, 4).flatmap(lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n), min_size=1, max_size=4))


@pytest.mark.parametrize("function", all_functions().values(), ids=lambda function: function.name)
@given(data=st.data())
def test_no_input_gives_an_unexplained_failure_or_a_number_that_is_not_finite(function, data):
    values = [*function.example.args, *[None] * (len(function.args) - len(function.example.args))]
    values[data.draw(st.integers(0, len(values) - 1))] = data.draw(CELLS | GRIDS)
    outcome = function.evaluate(values)
    assert not outcome.explanation.startswith("Unexpected")
    rows = outcome.value if isinstance(outcome.value, list) else [[outcome.value]]
    assert all(math.isfinite(cell) for row in rows for cell in row if isinstance(cell, float))
