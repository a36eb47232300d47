import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad_vec

from xlsolv import DomainError, InputError
from xlsolv.aggregation import aggregate, allocate, bridge, builtin_correlation
from xlsolv_udfs import SCR_BRIDGE

BSCR = builtin_correlation("BSCR").values
CAPITALS = st.lists(st.integers(-1000, 1000).map(float), min_size=5, max_size=5).map(np.array)


def by_quadrature(before, after, matrix):
    before, move = np.array(before, dtype=float), np.subtract(after, before)

    def marginals(t):
        capitals = before + t * move
        return matrix @ capitals / math.sqrt(capitals @ matrix @ capitals)

    return move * quad_vec(marginals, 0, 1, epsabs=1e-13, epsrel=1e-13)[0]


@pytest.mark.parametrize(
    ("before", "after", "matrix", "mode"),
    [
        ([300, 40, 400, 0, 120], [380, 35, 310, 25, 120], BSCR, "absolute"),
        ([300, 40, 400, 0, 120], [300.001, 40, 399.998, 0, 120], BSCR, "absolute"),
        ([300, -40, 400, 0, 120], [-280, 35, -390, 25, -100], BSCR, "signed"),
        ([100, 10], [20, 70], np.array([[1, 1.4], [1.4, 1]]), "adjusted"),
        ([100, 10], [20, 90], np.ones((2, 2)), "absolute"),
    ],
)
def test_against_quadrature(before, after, matrix, mode):
    assert bridge(before, after, matrix, mode) == pytest.approx(by_quadrature(before, after, matrix), rel=1e-10)


def test_from_nothing_the_parts_are_the_euler_contributions_of_smith_and_tsanakas():
    capitals = [-18, 6, 2, -14, 13]
    assert bridge([0] * 5, capitals, "QIS3_MARKET", "signed") == pytest.approx([12.42, 1.74, -0.22, 7.42, 3.64])


def test_a_line_through_a_total_of_zero():
    assert bridge([3, 4], [-6, -8], 0, "signed") == pytest.approx(allocate([3, 4], 0))


@given(CAPITALS, CAPITALS, st.sampled_from(["absolute", "signed"]), st.permutations(range(5)))
def test_parts_add_up_reverse_and_ignore_the_order(before, after, mode, order):
    parts = bridge(before, after, BSCR, mode)
    assert parts.sum() == pytest.approx(aggregate(after, BSCR, mode) - aggregate(before, BSCR, mode), abs=1e-9)
    assert bridge(after, before, BSCR, mode) == pytest.approx(-parts, abs=1e-9)
    assert bridge(before[order], after[order], BSCR[np.ix_(order, order)], mode) == pytest.approx(
        parts[order], abs=1e-9
    )


def test_labels_are_matched_and_the_result_follows_before():
    parts = SCR_BRIDGE([["life", 400], ["market", 300]], [["Market", "Life"], [350, 400]], "BSCR")
    assert parts == [[0], [pytest.approx(aggregate([400, 350], 0.25) - aggregate([400, 300], 0.25))]]


def test_refusals():
    with pytest.raises(InputError, match="before has 2 values but after has 3"):
        SCR_BRIDGE([[1, 2]], [[1, 2, 3]], 0)
    with pytest.raises(DomainError, match="negative variance between"):
        bridge([10, 1], [1, 10], [[1, -1.5], [-1.5, 1]], "adjusted")
