import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.interactions.firm import CORR, CURVATURE, NAMES, SLOPES, STRESS_SLOPES, TANGENT_SLOPES, net_assets
from tests.skewness.paper import Z
from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.aggregation import least_solvent_event
from xlsolv.aggregation.unit_ball import quadratic_minimum
from xlsolv.distributions.shifted_lognormal import loss_at_score
from xlsolv.inputs.correlation import matrix_root
from xlsolv_udfs import LOGN_SCR, SCR_AGG, SCR_LSLE, SCR_LSLE_CAPITAL, SCR_LSLE_TANGENT, XLSOLV_WHY

EVENT = [0.5298, -0.4529, -0.0942, 0.3865, -0.4805]
seeds = st.integers(0, 10**6)


def test_the_table_of_two_linear_approximations():
    assert SCR_AGG(STRESS_SLOPES, "QIS3_MARKET") == pytest.approx(35, abs=1e-9)
    assert 28 - SCR_LSLE_CAPITAL(STRESS_SLOPES, "QIS3_MARKET") == pytest.approx(3, abs=1e-9)
    assert SCR_LSLE(STRESS_SLOPES, CORR)[0] == pytest.approx([0.69, -0.29, 0.11, 0.53, -0.28], abs=1e-9)
    [event] = SCR_LSLE(TANGENT_SLOPES, CORR)
    assert event == pytest.approx([0.5375, -0.45, -0.0875, 0.3875, -0.475], abs=1e-9)
    assert 28 + np.dot(STRESS_SLOPES, event) == pytest.approx(3.85, abs=1e-9)
    assert 27 + np.dot(TANGENT_SLOPES, event) == pytest.approx(7, abs=1e-9)
    assert 28 - (27 - SCR_LSLE_CAPITAL(TANGENT_SLOPES, CORR)) == pytest.approx(21, abs=1e-9)


def test_the_quadratic_firm_and_its_tangent():
    assert SCR_LSLE(SLOPES, CORR, CURVATURE)[0] == pytest.approx(EVENT, abs=5e-5)
    assert SCR_LSLE_CAPITAL(SLOPES, CORR, CURVATURE) == pytest.approx(20.931214, abs=5e-7)
    labels, (intercept, *slopes) = zip(*SCR_LSLE_TANGENT([NAMES, SLOPES], "QIS3_MARKET", CURVATURE), strict=True)
    assert labels == ("intercept", *NAMES)
    assert 28 + intercept == pytest.approx(26.9505, abs=5e-5)
    assert slopes == pytest.approx([-12.816, 5.957, 3.060, -9.9845, 13], abs=5e-4)


def test_the_same_firm_as_a_python_function():
    searched, exact = least_solvent_event(net_assets, "QIS3_MARKET"), least_solvent_event(SLOPES, CORR, CURVATURE)
    assert searched.capital == pytest.approx(exact.capital, abs=1e-9)
    assert searched.drivers == pytest.approx(exact.drivers, abs=1e-6)
    assert [searched.intercept, *searched.slopes] == pytest.approx([exact.intercept, *exact.slopes], abs=1e-4)
    assert searched.names == tuple(NAMES)


def test_functions_with_a_kink_a_second_basin_or_no_risk():
    hedged_below = least_solvent_event(lambda x: 10 * max(x[0], -0.3) + 5 * x[1], np.eye(2))
    assert hedged_below.capital == pytest.approx(3 + 5 * 0.91**0.5, abs=1e-5)
    short_a_call = least_solvent_event(lambda x: x[0] - 100 * max(x[0] - 0.9, 0), np.eye(5))
    assert short_a_call.capital == pytest.approx(9)
    assert least_solvent_event(lambda x: 5.0, np.eye(2)).capital == 0


@pytest.mark.parametrize(
    ("slopes", "corr", "curvature", "event", "capital"),
    [
        ([2, -1], 0, [[8, 0], [0, 4]], [-0.25, 0.25], 0.375),  # inside the locus
        ([2, 0], 0, [[8, 0], [0, 0]], [-0.25, 0], 0.25),  # inside, with a flat direction
        ([0, 0], 0.5, [[1, 0], [0, 1]], [0, 0], 0),
        ([0, 0], 0.5, None, [0, 0], 0),
        ([0, 1], 0, [[-4, 0], [0, 0]], [15**0.5 / 4, -0.25], 2.125),  # the hard case
        ([-1e-13, 1], 0, [[-4, 0], [0, 0]], [15**0.5 / 4, -0.25], 2.125),
        ([1e-13, 1], 0, [[-4, 0], [0, 0]], [-(15**0.5) / 4, -0.25], 2.125),
        ([3, 4], 1, None, [-1, -1], 7),  # singular matrices
        ([3, -3], 1, None, [0, 0], 0),
        ([3, 4], -1, [[0, 2], [2, 0]], [1, -1], 3),
    ],
)
def test_special_cases_by_hand(slopes, corr, curvature, event, capital):
    assert SCR_LSLE_CAPITAL(slopes, corr, curvature) == pytest.approx(capital, abs=1e-12)
    assert SCR_LSLE(slopes, corr, curvature)[0] == pytest.approx(event, abs=1e-9)


def test_a_tie_is_reported():
    assert "one of several" in XLSOLV_WHY("SCR_LSLE", [0, 1], 0, [[-4, 0], [0, 0]])
    assert XLSOLV_WHY("SCR_LSLE", SLOPES, CORR, CURVATURE) == "OK"


def random_firm(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 6)
    loadings = random.standard_normal((count, random.integers(1, count + 2)))
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    curvature = random.standard_normal((count, count)) * 10.0 ** random.integers(-2, 2)
    curvature = curvature @ curvature.T if seed % 4 == 0 else curvature + curvature.T
    slopes = random.standard_normal(count) * random.integers(0, 2, count)
    ball = random.standard_normal((20_000, count))
    ball *= np.minimum(1, 2 * random.random((20_000, 1))) / np.linalg.norm(ball, axis=1, keepdims=True)
    return slopes, loadings @ loadings.T, curvature, random.uniform(-4, 4, count), ball


def losses(points, slopes, curvature):
    return -points @ slopes - np.einsum("ki,ij,kj->k", points, curvature, points) / 2


@settings(max_examples=150)
@given(seeds)
def test_the_conditions_for_a_global_minimum_hold(seed):
    slopes, _, curvature, _, _ = random_firm(seed)
    point, _ = quadratic_minimum(slopes, curvature)
    gradient = slopes + curvature @ point
    shift = -gradient @ point if np.linalg.norm(point) > 1 - 1e-9 else 0
    rounding = 1e-10 * (1 + np.abs(curvature).max())
    assert np.linalg.norm(point) <= 1 + 1e-15
    assert gradient + shift * point == pytest.approx(0, abs=rounding)
    assert min(shift, np.linalg.eigvalsh(curvature)[0] + shift) >= -rounding


@given(seeds, st.booleans())
def test_no_point_of_the_locus_is_worse_than_the_event(seed, is_skewed):
    slopes, corr, curvature, skews, ball = random_firm(seed)
    skews = skews * is_skewed
    event = least_solvent_event(slopes, corr, curvature, skews)
    locus = loss_at_score(Z * ball @ matrix_root(corr), 1 / Z, skews)
    assert losses(locus, slopes, curvature).max() <= event.capital + 1e-9
    assert losses(event.drivers[None], slopes, curvature)[0] == pytest.approx(event.capital)
    assert (event.drivers <= loss_at_score(Z, 1 / Z, skews) + 1e-9).all()
    assert (event.drivers >= loss_at_score(-Z, 1 / Z, skews) - 1e-9).all()


@given(seeds, st.sampled_from([1e-200, 7, 1e200]))
def test_order_and_scale_do_not_matter(seed, scale):
    slopes, corr, curvature, _, _ = random_firm(seed)
    turned = SCR_LSLE_CAPITAL(scale * slopes[::-1], corr[::-1, ::-1], scale * curvature[::-1, ::-1])
    assert turned / scale == pytest.approx(SCR_LSLE_CAPITAL(slopes, corr, curvature), abs=1e-9)


def test_one_skewed_driver_loses_its_own_percentile():
    assert SCR_LSLE_CAPITAL(-10, 0, None, 2) == pytest.approx(LOGN_SCR(10 / Z, 2))
    assert SCR_LSLE_CAPITAL(10, 0, None, 2) == pytest.approx(LOGN_SCR(10 / Z, -2))
    assert SCR_LSLE_CAPITAL(SLOPES, CORR, CURVATURE, [1e-9] * 5) == pytest.approx(20.931214, abs=5e-7)


def test_names_are_matched_in_every_argument():
    skews = [0.5, -1, 0, 2, 0]
    [expected] = SCR_LSLE(SLOPES, CORR, CURVATURE, skews)
    curvature = pd.DataFrame(CURVATURE, NAMES, NAMES).iloc[[2, 0, 1, 4, 3], [4, 3, 0, 1, 2]]
    slopes = dict(zip(NAMES[::-1], SLOPES[::-1], strict=True))
    event = SCR_LSLE(slopes, "QIS3_MARKET", curvature, [NAMES, skews])
    assert np.ravel(event) == pytest.approx(expected[::-1], abs=1e-6) and len(event) == 5
    assert least_solvent_event(slopes, "QIS3_MARKET", curvature).drivers == pytest.approx(EVENT[::-1], abs=5e-5)


@pytest.mark.parametrize(
    ("args", "error", "words"),
    [
        (([1, 1, 1], -0.9), DomainError, "CORR_NEAREST"),
        (([1, 1], 0, [[1, 2], [0, 1]]), DomainError, "not symmetric: for risks 1 and 2"),
        (([1, 1], 0, 3), InputError, "give a matrix of 2 by 2"),
        (([1, 1], 0, None, [1]), InputError, "one of each"),
        (({"a": 1, "b": 1}, 0, [["a", "c"], [1, 0], [0, 1]]), NotFoundError, '"b" at position 2'),
        (([1] * 51, 0, None, [1] * 51), DomainError, "the limit is 50"),
    ],
)
def test_refusals(args, error, words):
    with pytest.raises(error, match=words):
        SCR_LSLE(*args)


def test_faulty_functions():
    with pytest.raises(InputError, match="not a finite number"):
        least_solvent_event(lambda x: np.nan if x[0] < -0.5 else x[0], np.eye(2))
    with pytest.raises(InputError, match="must return one number"):
        least_solvent_event(lambda x: x, np.eye(2))
    with pytest.raises(InputError, match="how many drivers"):
        least_solvent_event(sum, 0.5)
