import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.interactions.firm import CURVATURE, NAMES, SLOPES, net_assets
from xlsolv import DomainError, InputError
from xlsolv.aggregation import Response, analyse_change, fit_response
from xlsolv_udfs import SCR_AOC, SCR_LSLE, SCR_LSLE_CAPITAL, SCR_STRESS_FIT, XLSOLV_WHY

ADVERSE = np.diag([1, -1, -1, 1, -1])
SHOCKS = [np.zeros(5), *ADVERSE, *-ADVERSE, *(a + b for a, b in itertools.combinations(ADVERSE, 2))]
STRESSES = [["name", *NAMES, "Net assets"], *([f"run {i}", *x, net_assets(x)] for i, x in enumerate(SHOCKS))]
MOVES = [0.5, -0.4, 0.2, 0.3, -1]


def test_single_and_combined_stresses_give_the_firm_back():
    assert [28 - net_assets(x) for x in ADVERSE] == [18, 6, 2, 14, 13]
    header, *rows = table = SCR_STRESS_FIT(STRESSES)
    assert header == ["risk", "slope", *NAMES] and [row[0] for row in rows] == NAMES
    assert np.array([row[1:] for row in rows]) == pytest.approx(np.column_stack([SLOPES, CURVATURE]))
    assert XLSOLV_WHY("SCR_STRESS_FIT", STRESSES) == "OK"
    assert SCR_LSLE_CAPITAL(table, "QIS3_MARKET") == pytest.approx(20.931214, abs=5e-7)
    assert SCR_LSLE(table, "QIS3_MARKET")[0] == [pytest.approx(0.5298, abs=5e-5)]
    with pytest.raises(InputError, match="leave curvature out"):
        SCR_LSLE(table, "QIS3_MARKET", CURVATURE)


def test_adverse_stresses_alone_give_the_slopes_of_qis3():
    stresses = [[*NAMES, "loss"], *([*x, 28 - net_assets(x)] for x in ADVERSE)]
    assert [row[1] for row in SCR_STRESS_FIT(stresses)[1:]] == pytest.approx([-18, 6, 2, -14, 13])
    assert "do not determine 15 of the second derivatives" in XLSOLV_WHY("SCR_STRESS_FIT", stresses)


def test_a_half_size_combined_stress_measures_the_interaction():
    fitted = fit_response([[1, 0], [0, 1], [0.5, 0.5]], [-10, -6, -7])
    assert (fitted.slopes, fitted.curvature) == (pytest.approx([-10, -6]), pytest.approx(np.array([[0, 4], [4, 0]])))


@given(st.integers(0, 10**6), st.sampled_from([1e-4, 1, 1e4]))
def test_any_quadratic_is_recovered_from_scattered_stresses(seed, unit):
    random = np.random.default_rng(seed)
    half = random.standard_normal((3, 3))
    truth, shocks = Response(random.standard_normal(3), half + half.T), random.uniform(-1, 1, (15, 3))
    fitted = fit_response(shocks * unit, 28 + truth(shocks), base=28)
    assert fitted.slopes * unit == pytest.approx(truth.slopes)
    assert fitted.curvature * unit**2 == pytest.approx(truth.curvature)


def test_spare_stresses_are_met_by_least_squares():
    stresses = [["rates", "change"], [1, -10], [1, -12]]
    assert SCR_STRESS_FIT(stresses)[1][1] == pytest.approx(-11)
    assert "by 1." in XLSOLV_WHY("SCR_STRESS_FIT", stresses)


@pytest.mark.parametrize(
    ("stresses", "error", "words"),
    [
        ([STRESSES[0], *STRESSES[2:]], InputError, "needs one base case"),
        ([["a", "change"], [0, 28], [1, 10]], InputError, "no shock"),
        ([["a", "result"], [1, 10]], InputError, "just one of"),
        ([["a", "b", "change"], [1, None, 10]], InputError, "row 2, column 2, is blank"),
        ([["a", "b", "change"], [1, 0, 10]], DomainError, 'No stress moves "b"'),
        ([["a", "b", "change"], [1, 0, 10], [1, 1, 5]], DomainError, 'effects of "b" and "a with b"'),
    ],
)
def test_stress_tables_that_are_refused(stresses, error, words):
    with pytest.raises(error, match=words):
        SCR_STRESS_FIT(stresses)


def step_by_step(order):
    point, parts = np.zeros(5), np.zeros(5)
    for driver in order:
        before = net_assets(point)
        point[driver] = MOVES[driver]
        parts[driver] = net_assets(point) - before
    return parts


@given(st.permutations(range(5)))
def test_any_order_against_revaluation(order):
    expected, positions = step_by_step(order), [driver + 1 for driver in order]
    assert SCR_AOC(SLOPES, MOVES, CURVATURE, positions)[0] == pytest.approx(expected)
    assert SCR_AOC([NAMES, SLOPES], MOVES, CURVATURE, [[NAMES[i]] for i in order])[0] == pytest.approx(expected)
    assert analyse_change(net_assets, MOVES, order=positions) == pytest.approx(expected)
    as_given = SCR_AOC(SCR_STRESS_FIT(STRESSES), {NAMES[i]: MOVES[i] for i in order})
    assert np.ravel(as_given) == pytest.approx(expected[order])


def test_the_average_against_all_120_orders():
    expected = np.mean([step_by_step(order) for order in itertools.permutations(range(5))], axis=0)
    assert expected.sum() == pytest.approx(net_assets(MOVES) - 28)
    assert SCR_AOC(SLOPES, MOVES, CURVATURE, "Average")[0] == pytest.approx(expected)
    assert analyse_change(net_assets, MOVES, order="average") == pytest.approx(expected)
    assert SCR_AOC(SLOPES, MOVES, CURVATURE, "reverse")[0] == pytest.approx(step_by_step([4, 3, 2, 1, 0]))
    assert analyse_change(np.prod, [1, 2, 3], order="average") == pytest.approx([2, 2, 2])


@pytest.mark.parametrize("order", [[1, 2, 3, 4], [0, 1, 2, 3, 4], [1, 1, 2, 3, 4], [1.5, 2, 3, 4, 5], NAMES, "mean"])
def test_orders_that_are_refused(order):
    with pytest.raises(InputError, match="order"):
        SCR_AOC(SLOPES, MOVES, CURVATURE, order)


def test_the_average_of_a_function_has_a_limit():
    with pytest.raises(DomainError, match="the limit is 16"):
        analyse_change(sum, [1] * 17, order="average")
