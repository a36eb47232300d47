"""Calls through xlwings' real COM object and converters, with the faults that its users have reported."""

import datetime
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.excel.pipeline import as_com, call_through_xlwings, call_udf, udf_module
from xlsolv.hosts.excel import wire
from xlsolv.sheet import Arg, CellError, Example, all_functions, read, sheet_function

MATRIX = [[1, 0.25], [0.25, 1]]


def raw_call(name, *arguments):
    return call_udf(wire.UDF_MODULE, name, arguments)


def returning(result):
    """A function that returns `result`, as a wrapper receives it."""

    @sheet_function(Arg("x", read.raw, "Unused."), example=Example([0], 0))
    def PROBE(x):
        """Returns what the test wants."""
        return result() if callable(result) else result

    return wire.answer(PROBE, [0.0, wire.DATES_1900])


@pytest.mark.parametrize("name", all_functions())
def test_each_example(name):
    example = all_functions()[name].example
    assert example.matches(call_through_xlwings(name, example.args))


@pytest.mark.parametrize(
    ("scode", "number"),
    [(-2146826246, 2042), (-2146826281, 2007), (-2146826243, 2015), (-2146826241, 2015), (-2146826238, 2015)],
    ids=["#N/A", "#DIV/0!", "#SPILL!", "#BLOCKED!", "#CALC!"],
)
def test_an_error_cell_is_neither_a_blank_nor_a_huge_number(scode, number):
    """https://github.com/xlwings/xlwings/issues/61"""
    charges = ((100.0,), (scode,), (50.0,))
    assert raw_call("SCR_AGG", charges, 0.25, wire.DATES_1900) == number
    assert "position 2" in raw_call("XLSOLV_WHY", "SCR_AGG", charges, 0.25, wire.DATES_1900)


def test_a_number_that_equals_an_error_code_is_a_number():
    assert call_through_xlwings("SCR_AGG", [-2146826246.0, 0]) == 2146826246
    assert type(raw_call("SCR_AGG", 2036.0, 0.0, wire.DATES_1900)) is float


def test_a_caller_that_makes_no_error_values_never_gets_a_number_for_one():
    assert raw_call("SCR_AGG", ((3.0, 4.0),), 1.2) == "#NUM!"


def test_a_wrapper_from_before_an_argument_was_added_still_works():
    assert raw_call("SCR_AGG", ((3.0, 4.0),), 0.0, wire.DATES_1900) == 5


def test_five_zeros_split_into_zeros():
    """https://github.com/xlwings/xlwings/issues/1116"""
    assert call_through_xlwings("SCR_ALLOC", [[[0] * 5], "QIS3_MARKET"]) == [[0] * 5]


def test_nan_infinity_none_and_exceptions_never_leave():
    assert returning(np.nan) == 2036
    assert returning(lambda: 1 / 0) == 2015
    assert returning([[np.inf, None], [np.float32(1), np.True_]]) == [[2036, ""], [1.0, True]]


def test_blanks_and_empty_text_follow_one_rule():
    """https://github.com/xlwings/xlwings/issues/1947"""
    assert call_through_xlwings("SCR_ALLOC", [[[3, None, "", 0, 4]], 0]) == [pytest.approx([1.8, 0, 0, 0, 3.2])]
    assert call_through_xlwings("LOGN_SKEW_UPDATE", [[[1, None]], [[1, 1]], 0]) is CellError.VALUE


def test_a_row_a_column_and_one_cell_keep_their_shapes():
    """https://github.com/xlwings/xlwings/issues/2085"""
    totals = [call_through_xlwings("SCR_AGG", [charges, MATRIX]) for charges in ([[3, 4]], [[3], [4]], [3, 4])]
    assert totals == [pytest.approx(31**0.5)] * 3
    assert call_through_xlwings("SCR_AGG", [7, [[1]]]) == 7
    assert np.shape(call_through_xlwings("SCR_ALLOC", [[[3, 4]], MATRIX])) == (1, 2)
    assert np.shape(call_through_xlwings("SCR_ALLOC", [[[3], [4]], MATRIX])) == (2, 1)


def test_a_result_past_65535_rows_is_refused():
    """https://github.com/xlwings/xlwings/issues/395"""
    assert len(returning(np.zeros((65_535, 1)))) == 65_535
    assert returning(np.zeros((70_000, 1))) == 2036


def test_long_text_in_an_array_is_split_across_cells():
    """https://github.com/xlwings/xlwings/issues/456"""
    note = " ".join(["audit"] * 50)
    texts = [row[1] for row in returning([["note", note]])]
    assert " ".join(texts) == note
    assert max(map(len, texts)) <= 255


def test_5000_scenarios_are_one_call():
    """https://github.com/xlwings/xlwings/issues/1981"""
    scenarios = np.random.default_rng(1).uniform(0, 9, (5000, 3))
    totals = call_through_xlwings("SCR_AGG", [scenarios.tolist(), 0])
    assert np.ravel(totals) == pytest.approx(np.linalg.norm(scenarios, axis=1))


@pytest.mark.parametrize("name", all_functions())
def test_nothing_is_expanded_volatile_or_asynchronous(name):
    """xlwings issues #879 and #1155: those modes rewrite formulas and wipe their neighbours."""
    declared = getattr(udf_module(wire.UDF_MODULE), name).__xlfunc__
    assert all(part["options"].keys() == {"convert"} for part in [declared["ret"], *declared["args"]])
    assert not declared["volatile"]
    assert declared["async_mode"] is None


def test_a_macro_may_pass_its_own_types():
    assert raw_call("SCR_AGG", (3, Decimal(4)), 0, wire.OMITTED, wire.DATES_1900) == 5
    day = as_com(datetime.date(2008, 12, 31))
    assert raw_call("NS_STRESS", day, 10, "up", wire.DATES_1904) == all_functions()["NS_STRESS"](39813, 10, "up")


cells = st.one_of(st.floats(-1e6, 1e6), st.sampled_from([None, "", "-", "x", "25%", True, *CellError]))


@given(st.lists(cells, min_size=1, max_size=4), cells)
def test_the_pipeline_changes_nothing(charges, corr):
    for name in ("SCR_AGG", "SCR_ALLOC"):
        assert call_through_xlwings(name, [[charges], corr]) == all_functions()[name].evaluate([[charges], corr]).value
