"""R*: the paper's printed chain, the closed form and the positive semi-definite variant."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import optimize

from xlsolv import DomainError, XlsolvWarning
from xlsolv.aggregation import aggregate
from xlsolv.nested import rstar
from xlsolv_udfs import RSTAR, SCR_AGG

PARTS = [555.9, 723.6, 227.6]
PART_CORR = [[1, 0.215, 0.402], [0.215, 1, 0.325], [0.402, 0.325, 1]]

capitals = st.lists(st.floats(1, 1000), min_size=2, max_size=7).map(np.array)


def upper(matrix):
    return np.asarray(matrix)[np.triu_indices(len(matrix), 1)]


def reachable(values, share):
    lowest = max(0, 2 * values.max() - values.sum())
    return lowest + share * (values.sum() - lowest)


def test_the_papers_aggregations():
    assert SCR_AGG([567.0, 743.1], 0.219) == pytest.approx(1028.8, abs=0.3)
    assert SCR_AGG(PARTS[:2], 0.215) == pytest.approx(1002.9, abs=0.3)
    assert SCR_AGG(PARTS, PART_CORR) == pytest.approx(1125.4, abs=0.45)  # misprinted as 1225.4


def test_the_papers_adjustment_factors():
    adjusted = RSTAR([555.7, 729.5], 1219.6)
    assert adjusted == pytest.approx(0.798, abs=0.001)
    assert SCR_AGG([567.0, 743.1], adjusted) == pytest.approx(1243.3, abs=0.3)
    assert RSTAR([559.8, 149.9], 578.7) == pytest.approx(-0.005, abs=0.001)


def test_the_second_portfolios_inflation_gets_no_correlation():
    assert upper(rstar([559.8, 149.9, 0], 578.7)) == pytest.approx([-0.0057, 0, 0], abs=5e-5)


@pytest.mark.parametrize(
    ("values", "total", "prior", "psd", "expected"),
    [
        (PARTS, 1201.6, None, False, [0.5490, 0.1727, 0.2248]),
        (PARTS, 1201.6, PART_CORR, False, [0.3894, 0.4568, 0.3964]),
        (PARTS, 1201.6, PART_CORR, True, [0.3894, 0.4568, 0.3964]),
        ([100, 60, 30], 180, None, False, [1.1132, 0.5566, 0.3340]),
        ([100, 60, 30], 180, None, True, [0.9901, 0.6684, 0.5577]),
    ],
)
def test_three_risks(values, total, prior, psd, expected):
    assert upper(RSTAR(values, total, prior, psd)) == pytest.approx(expected, abs=5e-5)


def test_an_indefinite_result_is_reported_and_not_clipped():
    outcome = RSTAR.evaluate([[100, 60, 30], 180])
    assert "smallest eigenvalue is -0.1389" in outcome.explanation
    assert SCR_AGG([100, 60, 30], outcome.value, "adjusted") == pytest.approx(180)


@pytest.mark.parametrize("count", range(2, 7))
def test_closed_form_against_an_optimiser(count):
    values, pairs = np.random.default_rng(count).uniform(0.2, 1, count), np.triu_indices(count, 1)
    total, products = 0.8 * values.sum(), np.outer(values, values)[pairs]
    found = optimize.minimize(
        lambda entries: np.sum((entries - 0.25) ** 2),
        np.zeros(len(products)),
        constraints={"type": "eq", "fun": lambda entries: values @ values + 2 * products @ entries - total**2},
        tol=1e-14,
    )
    assert upper(rstar(values, total, 0.25)) == pytest.approx(found.x, abs=1e-6)


def by_dykstra(values, total, prior):
    gradient = np.outer(values, values) - np.diag(values**2)
    matrix, correction = prior, 0
    for _ in range(50_000):
        eigenvalues, vectors = np.linalg.eigh(matrix + correction)
        definite = (vectors * eigenvalues.clip(0)) @ vectors.T
        correction = matrix + correction - definite
        matrix = definite - np.diag(definite.diagonal() - 1)
        matrix = matrix + (total**2 - values @ matrix @ values) / np.sum(gradient**2) * gradient
        if np.abs(matrix - definite).max() < 1e-11:
            return matrix
    raise AssertionError("Dykstra's method did not settle")


@pytest.mark.parametrize(("count", "share", "prior"), [(3, 0.95, 0), (5, 0.9, 0.25), (8, 0.93, 0), (4, 0.1, 0.5)])
def test_true_matrix_against_dykstras_method(count, share, prior):
    values = np.geomspace(1, 0.1, count)
    total = reachable(values, share)
    with pytest.warns(XlsolvWarning):
        rstar(values, total, prior)
    expected = by_dykstra(values, total, prior + (1 - prior) * np.eye(count))
    assert rstar(values, total, prior, psd=True) == pytest.approx(expected, abs=1e-7)


@given(capitals, st.floats(0.01, 1.5), st.floats(-0.1, 0.9))
def test_the_total_is_met_whatever_the_unit_and_order(values, share, prior):
    total = share * values.sum()
    matrix = rstar(values, total, prior)
    assert aggregate(values, matrix, "adjusted") == pytest.approx(total, rel=1e-9)
    assert (matrix.diagonal() == 1).all()
    assert rstar(1e9 * values[::-1], 1e9 * total, prior) == pytest.approx(matrix[::-1, ::-1], rel=1e-9, abs=1e-9)


@given(capitals, st.floats(0, 1))
def test_a_true_matrix_exists_over_the_whole_range(values, share):
    total = reachable(values, share)
    assume(total > 1e-3 * values.sum())
    matrix = rstar(values, total, psd=True)
    assert np.linalg.eigvalsh(matrix)[0] > -1e-9
    assert aggregate(values, matrix) == pytest.approx(total, rel=1e-6)


def test_a_prior_that_already_gives_the_total_is_kept_and_matched_by_name():
    values = {"life": 50, "market": 100, "health": 20}
    matrix = rstar(values, aggregate(values, "BSCR"), "BSCR")
    assert upper(matrix) == pytest.approx([0.25, 0.25, 0.25])


def test_the_ends_of_the_range():
    assert rstar([100, 60, 30], 190, psd=True).tolist() == np.ones((3, 3)).tolist()
    assert upper(rstar([100, 60, 30], 10, psd=True)).tolist() == [-1, -1, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([100, 0], 100), "at least two non-zero values"),
        (([100, 60], 0), "total is 0"),
        (([100, 60, 30], 191, None, True), "can only give 10 to 190"),
        (([100, 60], 120, 1.2), "prior is 1.2"),
        (([1] * 100 + [50], 149, None, True), "the limit is 100"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(DomainError, match=message):
        RSTAR(*arguments)


def test_rstar_needs_numpy_alone():
    script = (
        "import sys, xlsolv_udfs; xlsolv_udfs.RSTAR([100, 60, 30], 180, None, True);"
        "assert not {'scipy', 'pandas', 'rich', 'distributed'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
