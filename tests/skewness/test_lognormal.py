import itertools
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.skewness.paper import MARKET, NON_LIFE, Z
from xlsolv import DomainError, InputError
from xlsolv.distributions import shifted_lognormal
from xlsolv.skewness import attainable_correlation, shape_from_skew, skew_from_shape
from xlsolv_udfs import (
    LOGN_AGG,
    LOGN_CORR_RANGE,
    LOGN_SCR,
    LOGN_SD,
    LOGN_SHAPE,
    LOGN_SKEW,
    LOGN_SKEW_UPDATE,
    XLSOLV_WHY,
)

SIZES = [1e-300, 1e-101, 1e-99, 1e-12, 2.9e-8, 3.1e-8, 1e-6, 1e-4, 0.15, 1.1, 5, 100, 1e4, 1e8, 1e100, 1e300]
HARD_SKEWS = SIZES + [-size for size in SIZES]


@pytest.fixture(autouse=True)
def enough_digits_for_the_printed_formulas():
    with mp.workdps(1400):
        yield


def shape_by_equation_7(skew):
    g = mp.mpf(skew)
    a = mp.cbrt(1 + g**2 / 2 - mp.sqrt(g**4 / 4 + g**2))
    return mp.sign(g) * mp.sqrt(mp.log(a + 1 / a - 1))


def variation(shape):
    return mp.sign(shape) * mp.sqrt(mp.expm1(shape**2))


def skew_by_equations_9_and_10(sds, skews, corr):
    """With the last sum's beta_i read as beta_ij."""
    n, rho = len(sds), mp.matrix(corr.tolist())
    c = [variation(shape_by_equation_7(skew)) for skew in skews]
    total = mp.sqrt(sum(rho[i, j] * sds[i] * sds[j] for i in range(n) for j in range(n)))
    a = [sds[i] / total / c[i] for i in range(n)]
    b = mp.matrix([[1 + rho[i, j] * c[i] * c[j] for j in range(n)] for i in range(n)])
    return (
        sum(a[i] ** 3 * (c[i] ** 2 + 3) * c[i] ** 4 for i in range(n))
        + 3
        * sum(
            a[i] ** 2 * a[j] * ((1 + c[i] ** 2) * (b[i, j] ** 2 - 1) - 2 * (b[i, j] - 1))
            for i, j in itertools.permutations(range(n), 2)
        )
        + 6
        * sum(
            a[i] * a[j] * a[k] * (b[i, j] * b[i, k] * b[j, k] - b[i, j] - b[i, k] - b[j, k] + 2)
            for i, j, k in itertools.combinations(range(n), 3)
        )
    )


def exactly(value, rel=1e-12):
    return pytest.approx(float(value), rel=rel, abs=0)


@pytest.mark.parametrize("skew", HARD_SKEWS)
def test_shape_and_percentile_against_mpmath(skew):
    shape = shape_by_equation_7(skew)
    assert LOGN_SHAPE(skew) == exactly(shape, 1e-15)
    assert LOGN_SKEW(float(shape)) == exactly(skew)
    assert LOGN_SCR(2, skew) == exactly(2 * mp.expm1(shape * Z - shape**2 / 2) / variation(shape))


@pytest.mark.parametrize("skew", [1e-9, 2.9e-5, 3.1e-5, 0.15, 5, 100, -1e-9, -3.1e-5, -2])
def test_slope_in_skew_against_mpmath(skew):
    def percentile(g):
        shape = shape_by_equation_7(g)
        return mp.expm1(shape * Z - shape**2 / 2) / variation(shape)

    step = mp.mpf("1e-40")
    assert shifted_lognormal.slope_in_skew(Z, skew) == exactly(
        (percentile(skew + step) - percentile(skew)) / step, 1e-9
    )


@pytest.mark.parametrize(
    "skews",
    [(0.5, 1, 1.5), (1e-4,) * 3, (1e-6,) * 3, (1e-200, 5, -1e-9), (1e8, 0.15, 1e4), (-1e100, 1, 1e200), (-1, -2, 3)],
)
def test_skew_update_against_proposition_2_in_mpmath(skews):
    assert LOGN_SKEW_UPDATE([1, 2, 1.5], skews, MARKET) == exactly(
        skew_by_equations_9_and_10([1, 2, 1.5], skews, MARKET)
    )


@pytest.mark.parametrize(
    ("skews", "skew", "capital"),
    [
        ((0.5, 1, 1.5), 0.8838718106, 13.052710),
        ((-1, 0, 1.5), 0.2333848895, 10.660350),
        ((-0.5, -1, -1.5), -0.8838718106, 7.091230),
    ],
)
def test_one_step_against_quadrature(skews, skew, capital):
    sds, gammas = np.array([1, 2, 1.5]), np.array(skews)
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    grid = np.array(list(itertools.product(nodes, repeat=3)))
    mass = np.prod(list(itertools.product(weights / weights.sum(), repeat=3)), axis=1)
    scores = grid @ np.linalg.cholesky(shifted_lognormal.score_correlation(MARKET, gammas[:, None], gammas)).T
    total = shifted_lognormal.loss_at_score(scores, sds, gammas).sum(axis=1)
    assert mass @ total**2 == pytest.approx(3.8078865529**2)
    assert mass @ total**3 / (mass @ total**2) ** 1.5 == pytest.approx(skew, abs=1e-10)
    assert LOGN_SKEW_UPDATE(sds, skews, MARKET) == pytest.approx(skew, abs=1e-10)
    assert LOGN_AGG(sds, skews, MARKET) == pytest.approx(capital, abs=5e-7)


def test_percentile_against_scipy():
    risk = stats.lognorm(0.8)
    assert LOGN_SCR(risk.std(), float(risk.stats("s")), 0.99) == pytest.approx(risk.ppf(0.99) - risk.mean())
    assert LOGN_SCR(risk.std(), -float(risk.stats("s")), 0.99) == pytest.approx(risk.mean() - risk.ppf(0.01))


def test_figures_in_section_4_1():
    assert shape_from_skew(6) == pytest.approx(1, abs=0.02)
    assert LOGN_SCR(1, 0.15) == pytest.approx(2.7187, abs=5e-5)
    assert LOGN_AGG([1, 1, 0.05], [0.15, 6, 0.15], NON_LIFE) == pytest.approx(6.898, abs=5e-4)
    assert LOGN_SKEW_UPDATE([1, 1, 0.05], [0.15, 6, 0.15], NON_LIFE) == pytest.approx(2.128, abs=5e-4)
    assert LOGN_AGG([1, 1, 0.05], [6, 6, 6], NON_LIFE) == pytest.approx(8.072, abs=5e-4)


@pytest.mark.parametrize("pair", [(0.15, 5), (1e-9, 5), (1e-200, 1e-200), (-3, 3), (1e8, 1e8), (-1e4, 0.5)])
def test_attainable_range_against_mpmath(pair):
    a, b = map(shape_by_equation_7, pair)
    expected = [exactly(mp.expm1(sign * a * b) / (variation(a) * variation(b))) for sign in (-1, 1)]
    assert LOGN_CORR_RANGE(*pair) == [expected]


@given(st.floats(-50, 50), st.floats(-50, 50), st.floats(-1, 1))
def test_score_and_pearson_correlation_are_inverses(skew_a, skew_b, omega):
    rho = shifted_lognormal.pearson_correlation(omega, skew_a, skew_b)
    lowest, highest = attainable_correlation(skew_a, skew_b)
    assert -1 <= lowest <= rho <= highest <= 1
    assert shifted_lognormal.score_correlation(rho, skew_a, skew_b) == pytest.approx(omega, abs=1e-10)


def test_zero_skewness_is_gaussian():
    assert LOGN_SCR(2, 0) == pytest.approx(2 * Z, rel=1e-15)
    assert LOGN_SKEW_UPDATE([3, 4], [0, 0], 0.3) == 0
    assert LOGN_AGG([3, 4], [0, 0], 0) == pytest.approx(5 * Z, rel=1e-15)
    assert LOGN_CORR_RANGE(0, 0) == [[-1, 1]]


@given(st.floats(0, 1e12), st.floats(-1e6, 1e6))
def test_sd_inverts_capital(sd, skew):
    assert LOGN_SD(LOGN_SCR(sd, skew), skew) == pytest.approx(sd)


@given(
    st.lists(st.tuples(st.floats(0.01, 10), st.floats(-5, 5)), min_size=3, max_size=3),
    st.permutations(range(3)),
    st.sampled_from([1e-200, 0.37, 1e200]),
)
def test_order_scale_and_mirroring(risks, order, scale):
    sds, skews = np.array(risks).T
    skew = LOGN_SKEW_UPDATE(sds, skews, MARKET)
    assert LOGN_SKEW_UPDATE(scale * sds[order], skews[order], MARKET[np.ix_(order, order)]) == pytest.approx(skew)
    assert LOGN_SKEW_UPDATE(sds, -skews, MARKET) == pytest.approx(-skew)


def test_independent_copies_lose_skewness_as_the_root_of_their_number():
    assert LOGN_SKEW_UPDATE([1] * 16, [2] * 16, 0) == pytest.approx(0.5)


def test_a_perfect_hedge_has_no_skewness_whatever_the_rounding():
    signs = np.array([1, 1, -1])
    for a, b in itertools.product(np.arange(1, 10) / 10, repeat=2):
        assert LOGN_SKEW_UPDATE([a, b, a + b], 2 * signs, np.outer(signs, signs)) == 0
    assert LOGN_AGG([0, 0], [1, 2], 0.5) == 0
    assert "cancel" in XLSOLV_WHY("LOGN_SKEW_UPDATE", [1, 1.00001], [2, -2], -1)


def test_names_are_matched():
    sds, skews = {"lapse": 0.05, "cat": 1, "premium reserve": 1}, {"cat": 6, "premium reserve": 0.15, "lapse": 0.15}
    assert LOGN_AGG(sds, skews, "NONLIFE") == pytest.approx(6.898, abs=5e-4)


def test_ranges_keep_their_shape():
    assert LOGN_SCR([[1], [2]], 0) == [[pytest.approx(Z)], [pytest.approx(2 * Z)]]
    with pytest.raises(InputError, match="sd is 2 by 1 but skew is 1 by 2"):
        LOGN_SCR([[1], [2]], [[0, 1]])


def test_warnings():
    assert XLSOLV_WHY("LOGN_SCR", 1, 9.8) == "OK"
    assert "more skewness gives less capital" in XLSOLV_WHY("LOGN_SCR", 1, 10)
    assert "only attain -0.7788 to 0.8154" in XLSOLV_WHY("LOGN_AGG", [1, 1], [0.15, 5], 0.9)
    assert "not all at once" in XLSOLV_WHY("LOGN_SKEW_UPDATE", [1, 1, 1], [3, 3, 3], -0.45)
    assert XLSOLV_WHY("LOGN_SKEW_UPDATE", [1, 2, 1.5], [0.5, 1, 1.5], MARKET) == "OK"


@pytest.mark.parametrize(
    ("function", "args", "error", "words"),
    [
        (LOGN_SCR, (-1, 1), DomainError, "sd is -1"),
        (LOGN_SCR, (1, 1, 99.5), DomainError, "level is 99.5"),
        (LOGN_SD, (1, 1e30), DomainError, "not above the mean"),
        (LOGN_SKEW_UPDATE, ([1, -2], [1, 1], 0), DomainError, "sds is -2 at position 2"),
        (LOGN_SKEW_UPDATE, ([1, 2], [1, 1, 1], 0), InputError, "one of each"),
        (LOGN_SKEW_UPDATE, ([1, 2], [1, None], 0), InputError, "skews, position 2, is blank"),
        (LOGN_AGG, ([1, 1, 1], [1, 1, 1], -0.9), DomainError, "negative variance"),
        (skew_from_shape, (22,), DomainError, "overflows"),
    ],
)
def test_refusals(function, args, error, words):
    with pytest.raises(error, match=words):
        function(*args)


def test_the_update_needs_numpy_alone():
    code = (
        "import sys; sys.modules.update(scipy=None, pandas=None); import xlsolv_udfs; "
        "print(xlsolv_udfs.LOGN_SKEW_UPDATE([1, 1, 1, 1], [2, 2, 2, 2], 0))"
    )
    assert float(subprocess.check_output([sys.executable, "-c", code])) == pytest.approx(1)
