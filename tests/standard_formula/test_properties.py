"""What must not change any result: the order of rows and columns, splitting a row, the unit and the table's form."""

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import xlsolv_udfs
from xlsolv_udfs import SF_NONLIFE_CAT, SF_RISK_MARGIN

from .tables import CALLS, table

each_function = pytest.mark.parametrize(
    "function", [getattr(xlsolv_udfs, name) for name in CALLS], ids=lambda function: function.name
)


def scaled(row, header, amounts, factor):
    return [cell * factor if cell and name in amounts.split() else cell for name, cell in zip(header, row, strict=True)]


@each_function
@settings(max_examples=10)
@given(data=st.data())
def test_splitting_reordering_and_changing_the_unit(function, data):
    (header, *rows), others, amounts, scalars = CALLS[function.name]
    expected = function([header, *rows], *others)
    assert expected > 0
    if function is not SF_RISK_MARGIN:  # each year comes once
        k, share = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.floats(0.01, 0.99))
        rows[k : k + 1] = [scaled(rows[k], header, amounts, part) for part in (share, 1 - share)]
    unit = data.draw(st.sampled_from([1e-6, 1e-3, 1, 7, 1e9]))
    rows = [scaled(row, header, amounts, unit) for row in data.draw(st.permutations(rows))]
    order = data.draw(st.permutations(range(len(header))))
    others = [other * unit if k in scalars else other for k, other in enumerate(others)]
    assert function([[row[j] for j in order] for row in (header, *rows)], *others) == approx(unit * expected, rel=1e-9)


def test_the_unit_of_the_motor_scenario():
    def capital(unit):
        return SF_NONLIFE_CAT(table("item amount", ("vehicles below", 9e4), ("fire", 5e6 / unit)), "2015", None, unit)

    assert capital(1) == approx(1000 * capital(1000))


@each_function
def test_a_data_frame_and_dicts_mean_the_same_as_cells(function):
    (header, *rows), others, _, _ = CALLS[function.name]
    frame = pandas.DataFrame(rows, columns=header)
    for form in (frame, frame.convert_dtypes(), frame.to_dict("list"), frame.to_dict("records")):
        assert function(form, *others) == approx(function([header, *rows], *others))


@each_function
@pytest.mark.parametrize("label", ["Total", "Grand total", "Total holdings", "Summe", None])
@pytest.mark.parametrize("copies_the_rest", [False, True])
def test_a_row_of_totals_never_counts(function, label, copies_the_rest):
    (header, *rows), others, amounts, _ = CALLS[function.name]
    total = [
        sum(row[j] or 0 for row in rows)
        if name in amounts.split()
        else rows[0][j]
        if copies_the_rest and label
        else None
        for j, name in enumerate(header)
    ]
    in_own_column = [["remark", *header], *([f"Row {row[0]}", *row] for row in rows), [label, *total]]
    first_text = next((j for j, cell in enumerate(rows[0]) if isinstance(cell, str)), 0)
    in_first_text = [header, *rows, [label if j == first_text else cell for j, cell in enumerate(total)]]
    for cells in (in_own_column, in_first_text):
        outcome = function.evaluate([cells, *others])
        if label in ("Total", "Grand total", "Summe") or not outcome.reason:
            assert outcome.value == function([header, *rows], *others)
        assert f"row {len(cells)}," in outcome.explanation


@each_function
def test_detail_lists_the_result_last_and_finds_each_line(function):
    cells, others, _, _ = CALLS[function.name]
    lines = function(cells, *others, detail=True)
    assert lines[-1][1] == function(cells, *others) == function(cells, *others, detail=False)
    assert [function(cells, *others, detail=name.upper()) for name, _ in lines] == [amount for _, amount in lines]
    assert function(cells, *others, detail=1.0) == lines


@each_function
def test_an_ordinary_call_gives_no_warning(function):
    cells, others, _, _ = CALLS[function.name]
    assert (
        function.evaluate(
            [cells if function.name != "SF_PROPERTY" else [row[1:] for row in cells], *others]
        ).explanation
        == "OK"
    )
