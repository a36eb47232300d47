"""Each family against textbook formulas and other libraries, and the checks on its parameters."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.copulas import RiskTree, make_copula, parameter_from_tau
from xlsolv.copulas.frailties import log_tilted_stable
from xlsolv.sampling.seeds import random_stream
from xlsolv.sampling.sobol import sobol_normals, sobol_points

MATRIX = np.array([[1, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1]])


def textbook(family, theta, u):
    """The slides' table of Archimedean copulas, in mpmath."""
    theta = mpmath.mpf(theta)
    if family == "clayton":
        return (sum(x**-theta for x in u) - len(u) + 1) ** (-1 / theta)
    if family == "gumbel":
        return mpmath.exp(-(sum((-mpmath.log(x)) ** theta for x in u) ** (1 / theta)))
    product = mpmath.fprod(mpmath.expm1(-theta * x) for x in u)
    return -mpmath.log(1 + product / mpmath.expm1(-theta) ** (len(u) - 1)) / theta


def survival(family, theta, u):
    corners = itertools.product([0, 1], repeat=len(u))
    return sum(
        (-1) ** sum(flips) * textbook(family, theta, [1 - x for x, f in zip(u, flips, strict=True) if f] or [1])
        for flips in corners
    )


CASES = [("clayton", 1e-6), ("clayton", 2), ("clayton", 60), ("gumbel", 1.000001), ("gumbel", 2), ("gumbel", 30)]
CASES += [("frank", 1e-6), ("frank", 5), ("frank", 100)]


@pytest.mark.parametrize(("family", "theta"), CASES)
@pytest.mark.parametrize("point", [(0.3, 0.32, 0.35), (1e-8, 2e-8, 1.5e-8), (1 - 1e-9, 1 - 2e-9, 1 - 1e-9)])
def test_distribution_and_density_agree_with_200_digit_arithmetic(family, theta, point):
    copula = make_copula(family, theta, 3)
    with mpmath.workdps(200):
        u = list(map(mpmath.mpf, point))
        value, density = textbook(family, theta, u), mpmath.diff(lambda *x: textbook(family, theta, x), u, (1, 1, 1))
    assert copula.cdf(point)[0] == pytest.approx(float(value), rel=1e-9, abs=0)
    assert copula.density(point)[0] == pytest.approx(float(density), rel=1e-7, abs=0)


@pytest.mark.parametrize(("family", "theta"), [*CASES[:2], ("clayton", 10), *CASES[3:5], *CASES[6:8], ("frank", 30)])
@pytest.mark.parametrize("is_survival", [False, True])
@pytest.mark.parametrize(
    ("point", "observed"),
    [
        ((0.5, 0.6, 0.2, 0.7), (1, 1, 0, 0)),
        ((1 - 1e-10, 0.1, 0.2, 0.7), (1, 0, 0, 0)),  # plain differences of the survival form cancel to nothing here
        ((0.9, 0.01, 0.02, 0.01), (1, 0, 0, 0)),
        ((0.1, 0.4, 0.2, 0.7), (0, 0, 0, 0)),
    ],
)
def test_censored_likelihood_is_a_partial_derivative(family, theta, is_survival, point, observed):
    formula = survival if is_survival else textbook
    with mpmath.workdps(450):
        expected = mpmath.log(mpmath.diff(lambda *x: formula(family, theta, x), list(map(mpmath.mpf, point)), observed))
    scores, censored = special.ndtri([point]), np.array([observed]) == 0
    arguments = (-scores, censored & False, censored) if is_survival else (scores, censored, censored & False)
    assert make_copula(family, theta, 4).log_likelihood(*arguments)[0] == pytest.approx(float(expected), abs=1e-6)


@pytest.mark.parametrize("df", [None, 1, 3.5])
def test_elliptical_copulas_agree_with_scipy(df):
    u = np.array([[0.2, 0.7, 0.5], [0.99, 0.95, 0.01]])
    one = stats.t(df) if df else stats.norm
    joint = stats.multivariate_t(shape=MATRIX, df=df) if df else stats.multivariate_normal(cov=MATRIX, seed=1)
    x, copula = one.ppf(u), make_copula("t" if df else "gaussian", MATRIX, df=df)
    assert copula.density(u) == pytest.approx(joint.pdf(x) / one.pdf(x).prod(axis=1), rel=1e-8)
    expected = joint.cdf(x, maxpts=100_000, random_state=1) if df else joint.cdf(x)
    assert copula.cdf(u) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("rho", [-0.999, -0.5, 0.3, 0.9999])
@pytest.mark.parametrize("u", [(0.3, 0.7001), (0.3, 0.3001), (1e-6, 0.4)])
def test_a_t_pair_agrees_with_the_integral_of_its_conditional_distribution(rho, u):
    df, limit = 3.5, stats.t(3.5).ppf(u[1])

    def conditional(v):
        x = special.stdtrit(df, v)
        return special.stdtr(df + 1, (limit - rho * x) * math.sqrt((df + 1) / (df + x * x) / (1 - rho * rho)))

    expected = integrate.quad(conditional, 0, u[0], epsabs=0, epsrel=1e-10, limit=300)[0]
    assert make_copula("t", rho, df=df).cdf(u)[0] == pytest.approx(expected, rel=1e-7)


def test_textbook_coefficients():
    for df, rho, printed in ((4, 0.5, 0.25), (2, 0, 0.18), (10, 0.9, 0.46)):
        assert make_copula("t", rho, df=df).tail_dependence()[1][0, 1] == pytest.approx(printed, abs=0.005)
    assert parameter_from_tau("frank", [0.5, -0.5]) == pytest.approx([5.7363, -5.7363], abs=1e-4)


def test_a_singular_matrix_is_valid():
    copula = make_copula("gaussian", [[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    assert copula.cdf([0.3, 0.6, 0.5])[0] == pytest.approx(0.15, abs=1e-5)
    with pytest.raises(DomainError, match="no density"):
        copula.density([0.3, 0.6, 0.5])


@pytest.mark.parametrize("power", [0.01, 0.5, 0.97])
@pytest.mark.parametrize("size", [0.2, 1.7, 12, 1e4])
def test_tilted_stable_draws_have_their_laplace_transform(power, size):
    draws = np.exp(log_tilted_stable(random_stream(1), power, np.full(50_000, math.log(size))))
    for t in np.array([0.3, 2]) / (size * power):
        values = np.exp(-t * draws)
        assert abs(values.mean() - math.exp(-size * ((1 + t) ** power - 1))) < 4 * stats.sem(values)


def test_sobol_points_fill_every_box_once_and_their_normal_scores_are_close():
    points = sobol_points(random_stream(1), 6, 2**14)[0]
    assert (np.sort((points * 2**14).astype(int)) == np.arange(2**14)).all()
    assert len(set(zip(*(points[:2] * 2**7).astype(int), strict=True))) == 2**14
    assert sobol_normals(random_stream(1), 6, 2**14) == pytest.approx(special.ndtri(points), abs=1.1e-6)


def test_a_tree_is_matched_to_the_risks_by_name():
    tree = RiskTree.of(
        [("all", None, 1), ("a", "pair", None), ("c", "all", None), ("pair", "all", 4), ("b", "pair", None)]
    )
    taus = make_copula("gumbel", tree, ["C", "B", "A"]).kendall_tau()
    assert taus.tolist() == [[1, 0, 0], [0, 1, 0.75], [0, 0.75, 1]]


TOP = [("all", None, 2), ("a", "all", None)]


@pytest.mark.parametrize(
    ("rows", "error", "message"),
    [
        ([*TOP, ("g", "all", 1), ("b", "g", None), ("c", "g", None)], DomainError, "at least that of the parent"),
        ([*TOP, ("b", "nowhere", None)], NotFoundError, 'parent "nowhere"'),
        ([*TOP, ("g", "h", 3), ("h", "g", 3)], InputError, "cycle"),
        ([*TOP, ("b", None, None)], InputError, "exactly one group"),
        ([*TOP, ("b", "all", 3)], InputError, 'wrong at "b"'),
        ([*TOP, ("A", "all", None)], InputError, "twice"),
        (
            [*TOP, *((f"g{k}", f"g{k - 1}" if k else "all", 2) for k in range(60)), ("b", "g59", None)],
            DomainError,
            "levels",
        ),
    ],
)
def test_a_bad_tree_is_named(rows, error, message):
    with pytest.raises(error, match=message):
        make_copula("clayton", RiskTree.of(rows))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("clayton", -0.5), DomainError, "must be from 0 to 10,000.*rotate"),
        (("gumbel", 0.9), DomainError, "must be from 1 to 10,000"),
        (("frank", -1, 3), DomainError, "of 3 risks must be from 0"),
        (("gaussian", 1.2), DomainError, "from -1 to 1"),
        (("gaussian", -0.6, 3), DomainError, "from -0.5 to 1"),
        (("gaussian", [[1, 1, 0], [1, 1, 1], [0, 1, 1]]), DomainError, "nearest_correlation"),
        (("t", 0.5, 2, 0.5), DomainError, "from 1 to 1,000,000"),
        (("t", 0.5), InputError, "df is missing"),
        (("gaussian", 0.5, 2, 4), InputError, "only the"),
        (("clayton", MATRIX), InputError, "one number"),
        (("clayton",), InputError, "needs theta"),
        (("countermonotonic", None, 3), DomainError, "two risks only"),
        (("clayton", 2, 1001), DomainError, "limit is 1,000"),
        (("joe", 2), InputError, 'use "independence"'),
    ],
)
def test_a_bad_parameter_is_an_error_that_states_the_range(arguments, error, message):
    with pytest.raises(error, match=message):
        make_copula(*arguments)
