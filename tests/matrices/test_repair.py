import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.aggregation import check_correlation, nearest_correlation
from xlsolv.rules.correlations import MATRICES
from xlsolv_udfs import CORR_CHECK, CORR_NEAREST, SCR_CORR, SCR_LSLE_CAPITAL, XLSOLV_WHY

IMPOSSIBLE = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
NAMED = [[None, "a", "b", "c"], ["a", 1, None, None], ["b", 0.9, 1, None], ["c", -0.9, 0.9, 1]]


def symmetric(upper):
    return np.triu(upper, 1) + np.triu(upper, 1).T + np.eye(len(upper))


def by_alternating_projections(matrix, locked):
    """Higham's method, with Dykstra's correction."""
    fixed = locked | locked.T | np.eye(len(matrix), dtype=bool)
    current, correction = matrix, 0
    for _ in range(20_000):
        values, vectors = np.linalg.eigh(current - correction)
        definite = (vectors * np.maximum(values, 0)) @ vectors.T
        correction, current = definite - (current - correction), np.where(fixed, matrix, definite)
        if np.abs(current - definite).max() < 1e-11:
            return current
    raise AssertionError("the oracle did not settle")


def assert_is_true_correlation(matrix):
    assert (matrix == matrix.T).all() and (matrix.diagonal() == 1).all() and np.abs(matrix).max() <= 1
    assert np.linalg.eigvalsh(matrix)[0] > -2e-10


def test_the_repair_that_r_and_statsmodels_give_and_what_changed():
    expected = [[1, 0.76069, 0.15730], [0.76069, 1, 0.76069], [0.15730, 0.76069, 1]]
    assert np.array(CORR_NEAREST(IMPOSSIBLE)) == pytest.approx(np.array(expected), abs=5e-6)
    assert "for risks 1 and 2: from 1 to 0.76069" in XLSOLV_WHY("CORR_NEAREST", IMPOSSIBLE)
    found = dict(CORR_CHECK(IMPOSSIBLE))
    assert found["valid"] is False and "CORR_NEAREST" in found["verdict"]
    assert found["smallest eigenvalue"] == pytest.approx(1 - 2**0.5)
    assert found["distance to nearest"] == pytest.approx(np.linalg.norm(np.subtract(expected, IMPOSSIBLE)), abs=1e-5)
    assert (found["largest change"], found["largest change at"]) == (pytest.approx(-0.23931, abs=5e-6), "risks 1 and 2")


@given(st.integers(0, 10**6), st.integers(3, 9), st.sampled_from([0, 0.2, 0.5]))
def test_against_alternating_projections(seed, size, share_locked):
    random = np.random.default_rng(seed)
    locked = np.triu(random.random((size, size)) < share_locked, 1)
    # Locked entries come from a true matrix, so that they can all be met.
    true = np.corrcoef(random.standard_normal((size, 3 * size)))
    matrix = symmetric(np.where(locked, true, random.uniform(-1, 1, (size, size))))
    nearest = nearest_correlation(matrix, locked)
    assert_is_true_correlation(nearest)
    assert (nearest[locked] == matrix[locked]).all()
    assert nearest == pytest.approx(by_alternating_projections(matrix, locked), abs=1e-7)
    order = np.ix_(*[random.permutation(size)] * 2)
    assert nearest_correlation(matrix[order], locked[order]) == pytest.approx(nearest[order], abs=1e-8)
    assert (nearest_correlation(nearest) == nearest).all()


def test_a_hundred_risks_at_the_distance_that_r_and_statsmodels_find():
    matrix = symmetric(np.random.default_rng(1).choice([0, 0.25, 0.5, 0.75], (100, 100)))
    nearest = nearest_correlation(matrix)
    assert_is_true_correlation(nearest)
    assert np.linalg.norm(nearest - matrix) == pytest.approx(19.978277, abs=1e-6)
    locked = np.zeros((100, 100), dtype=bool)
    locked[:12, :12] = True
    matrix[:12, :12] = np.array(SCR_CORR("NONLIFE_SEGMENTS"), dtype=object)[1:, 1:]
    kept = nearest_correlation(matrix, locked)
    assert_is_true_correlation(kept)
    assert (kept[locked] == matrix[locked]).all()


def test_locks_that_leave_a_single_answer():
    assert np.array(CORR_NEAREST(IMPOSSIBLE, [[0, 1, 0], [0, 0, 1], [0, 0, 0]])) == pytest.approx(np.ones((3, 3)))
    one_pair = np.array(CORR_NEAREST(IMPOSSIBLE, [[None, True, None], [None] * 3, [None] * 3]))
    assert one_pair == pytest.approx(np.array([[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]]))
    singular_block = symmetric(np.array([[0, -0.5, -0.5, 0.3], [0, 0, -0.5, 0.3], [0, 0, 0, 0.6], [0] * 4]))
    nearest = nearest_correlation(singular_block, np.outer([1, 1, 1, 0], [1, 1, 1, 0]))
    assert nearest[3] == pytest.approx([-0.1, -0.1, 0.2, 1])


@pytest.mark.parametrize("excess", [0.2, 1e-2, 1e-4])
def test_a_ring_of_locks_on_either_side_of_the_possible(excess):
    def ring(edge):
        return symmetric(np.array([[0, edge, 0.9, -edge], [0, 0, edge, 0], [0, 0, 0, edge], [0] * 4]))

    locked = np.abs(ring(0.5)) == 0.5
    assert_is_true_correlation(nearest_correlation(ring(0.5**0.5 - excess), locked))
    with pytest.raises(DomainError, match="unlock some"):
        nearest_correlation(ring(0.5**0.5 + excess), locked)


def test_names_come_back_and_locks_are_matched_by_them():
    locked = [[None, "c", "a", "b"], ["c", False, "TRUE", None], ["a", 0, 0, 0], ["b", 0, 1, 0]]
    header, *rows = repaired = CORR_NEAREST(NAMED, locked)
    assert header == ["", "a", "b", "c"]
    assert rows[0] == ["a", 1, 0.9, -0.9] and rows[1][3] == pytest.approx(-0.81 + 0.19)
    assert dict(CORR_CHECK(repaired))["rank"] == 2
    assert SCR_LSLE_CAPITAL([1, 0, 0], repaired) == pytest.approx(1)
    frame = pd.DataFrame(symmetric(np.array([[0, 0.9, -0.9], [0, 0, 0.9], [0, 0, 0]])), list("abc"), list("abc"))
    assert nearest_correlation(frame, pd.DataFrame([[True, True]], ["a"], ["c", "b"]))[1, 2] == pytest.approx(-0.62)
    assert check_correlation(frame).largest_change_at == "a and b"


@pytest.mark.parametrize(
    ("args", "error", "words"),
    [
        ((NAMED, np.ones((3, 3))), DomainError, "among risks a, b, c are impossible"),
        ((NAMED, [[1, 0], [0, 1]]), InputError, "locked is 2 by 2, but corr is 3 by 3"),
        ((NAMED, IMPOSSIBLE[:2]), InputError, "must be square"),
        ((NAMED, np.full((3, 3), 0.9)), InputError, "for an entry to keep"),
        ((NAMED, [["a", "x"], [0, 1], [0, 0]]), NotFoundError, '"x"'),
        (([[1, 25], [25, 1]],), DomainError, "between -1 and 1"),
        ((0.5,), InputError, "whole matrix"),
        ((np.eye(301), np.ones((301, 301))), DomainError, "the limit is 300"),
    ],
)
def test_refusals(args, error, words):
    with pytest.raises(error, match=words):
        CORR_NEAREST(*args)


@pytest.mark.parametrize("name", MATRICES)
def test_built_in_matrices_are_true_and_come_back_unchanged(name):
    assert dict(CORR_CHECK(name))["valid"] is True
    assert CORR_NEAREST(name) == SCR_CORR(name) and XLSOLV_WHY("CORR_NEAREST", name) == "OK"


def test_the_thin_margin_of_qis3():
    assert dict(CORR_CHECK("QIS3_MARKET"))["smallest eigenvalue"] == pytest.approx(0.0888, abs=5e-5)
    matrix = SCR_CORR("QIS3_MARKET")
    for value, is_valid in [(-0.168, True), (-0.170, False), (0.946, True), (0.948, False)]:
        matrix[1][2] = matrix[2][1] = value
        assert dict(CORR_CHECK(matrix))["valid"] is is_valid


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([[1, 0.5], [0.25, 1]], "not symmetric: row 1, column 2"),
        ([[1, 0.5], [0.5, 100]], "100 on its diagonal"),
        ([["a", "b"], [1, 1.2], [1.2, 1]], '1.2 at row "a", column "b"'),
    ],
)
def test_slips_of_typing_are_diagnosed_and_not_raised(matrix, words):
    found = dict(CORR_CHECK(matrix))
    assert found["valid"] is False and words in found["verdict"]
    assert len(found) == 8 and found["distance to nearest"] == ""


def test_a_singular_matrix_is_valid():
    found = check_correlation(np.ones((3, 3)))
    assert (found.valid, found.rank, found.distance) == (True, 1, 0) and "singular" in found.verdict
