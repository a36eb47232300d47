"""The NIG distribution and its fits."""

import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlsolv import DomainError, FitError, InputError, XlsolvWarning
from xlsolv.nested import NIG

EQUITY = NIG.from_moments(0, 1, -0.5, 0.7)
SHAPES = [EQUITY, NIG(1.5, -0.5, 1, 0), NIG(1e-4, 0, 1, 0), NIG(1, 0.9999, 0.3, 5), NIG(3e3, 1e3, 40, -2)]

laws = st.builds(
    lambda log_alpha, ratio, log_delta, shift: NIG(
        10**log_alpha, ratio * 10**log_alpha, 10**log_delta, shift * 10**log_delta
    ),
    st.floats(-3, 3),
    st.floats(-0.999, 0.999),
    st.floats(-3, 3),
    st.floats(-5, 5),
)


def in_scipy(law):
    return stats.norminvgauss(law.alpha * law.delta, law.beta * law.delta, law.mu, law.delta)


def tail_by_mpmath(law, x, side):
    """The normal variance-mean mixture over an inverse Gaussian: no Bessel function, and another variable."""
    alpha, beta, delta, mu, x = map(mpmath.mpf, (law.alpha, law.beta, law.delta, law.mu, float(x)))
    gamma = mpmath.sqrt(alpha**2 - beta**2)

    def mixed(log_variance):
        variance = mpmath.exp(log_variance)
        weight = delta / mpmath.sqrt(2 * mpmath.pi * variance)
        weight *= mpmath.exp(-((delta - gamma * variance) ** 2) / (2 * variance))
        return weight * mpmath.ncdf(-side * (x - mu - beta * variance) / mpmath.sqrt(variance))

    radius = mpmath.hypot(delta, x - mu)
    peak, width = mpmath.log(radius / alpha), min(1, 1 / mpmath.sqrt(alpha * radius))
    reaches = [width * 2**k for k in range(20) if width * 2**k < 33]
    breaks = sorted(peak + sign * reach for reach in reaches for sign in (-1, 1))
    top = mixed(peak)  # quad's tolerance is absolute
    return float(top * mpmath.quad(lambda at: mixed(at) / top, breaks, method="gauss-legendre", maxdegree=4))


def test_the_papers_equity_moments_give_the_known_parameters_and_quantile():
    parameters = EQUITY.alpha, EQUITY.beta, EQUITY.delta, EQUITY.mu
    assert parameters == pytest.approx((3.701678, -1.764706, 2.514421, 1.363636), abs=5e-7)
    assert EQUITY.ppf(0.005) == pytest.approx(-3.1244, abs=5e-5)


@pytest.mark.parametrize("law", SHAPES[:2])
def test_density_probabilities_and_moments_against_scipy(law):
    x, peer = np.linspace(-6, 4, 11), in_scipy(law)
    assert law.pdf(x) == pytest.approx(peer.pdf(x), rel=1e-13)
    assert law.cdf(x) == pytest.approx(peer.cdf(x), abs=1e-8)
    assert (law.mean, law.variance, law.skewness, law.excess_kurtosis) == pytest.approx(peer.stats("mvsk"), abs=1e-13)


@pytest.mark.parametrize("law", SHAPES)
@pytest.mark.parametrize("p", [1e-300, 1e-40, 1e-12, 0.005])
def test_both_tails_against_mpmath(law, p):
    with mpmath.workdps(20):
        for side, quantile, probability in ((-1, law.ppf, law.cdf), (1, law.isf, law.sf)):
            x = quantile(p)
            exact = tail_by_mpmath(law, x, side)
            assert exact == pytest.approx(p, rel=1e-9, abs=0)
            assert probability(x) == pytest.approx(exact, rel=1e-10, abs=0)


@given(laws)
def test_quantiles_invert_probabilities_and_rise(law):
    p = np.concatenate([np.logspace(-300, -2, 60), np.linspace(0.02, 0.98, 49)])
    assert law.cdf(law.ppf(p)) == pytest.approx(p, rel=1e-8, abs=0)
    assert law.sf(law.isf(p)) == pytest.approx(p, rel=1e-8, abs=0)
    assert (np.diff(law.ppf(p)) > 0).all()
    assert law.cdf(law.mean) + law.sf(law.mean) == pytest.approx(1, abs=1e-15)


@given(laws)
def test_moments_give_the_law_back(law):
    again = NIG.from_moments(law.mean, law.variance, law.skewness, law.excess_kurtosis)
    assert (again.alpha, again.delta) == pytest.approx((law.alpha, law.delta), rel=1e-9)
    assert again.mean == pytest.approx(law.mean, abs=1e-9 * law.sd)


def test_normal_scores_reach_the_upper_tail_that_probabilities_cannot():
    assert EQUITY.from_normal([-12, 12]) == pytest.approx([EQUITY.ppf(p := stats.norm.sf(12)), EQUITY.isf(p)])


def test_shapes_extremes_and_pickling():
    assert np.shape(EQUITY.cdf(0.0)) == np.shape(EQUITY.ppf(0.5)) == ()
    assert EQUITY.cdf(np.zeros((200, 100))).shape == EQUITY.ppf(np.full((200, 100), 0.5)).shape == (200, 100)
    assert EQUITY.cdf([-1e308, 1e308]).tolist() == [0, 1]
    assert EQUITY.pdf([-1e308, 1e308]).tolist() == [0, 0]
    assert pickle.loads(pickle.dumps(EQUITY)) == EQUITY


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: NIG(1, 1, 1, 0), "beta is 1; it must lie strictly between"),
        (lambda: NIG(-1, 0, 1, 0), "alpha is -1"),
        (lambda: NIG(1, 0, 0, 0), "delta is 0"),
        (lambda: NIG(1e10, 0, 1e10, 0), "almost normal"),
        (lambda: EQUITY.ppf([0.5, 99.5]), "p is 99.5 at position 2"),
        (lambda: EQUITY.isf(0), "p is 0;"),
        (lambda: NIG.from_moments(0, 1, 0, -0.1), "normal or an empirical margin"),  # the paper's bond factor
        (lambda: NIG.from_moments(0, 1, 1, 1.5), "above 5/3"),  # 3K > 4S² is not enough
        (lambda: NIG.from_moments(0, 0, 0, 1), "variance is 0"),
        (lambda: NIG.fit(range(9)), "needs at least 10"),
        (lambda: NIG.fit_moments([2] * 20), "2 throughout"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(DomainError, match=message):
        call()


def test_a_table_is_no_sample():
    with pytest.raises(InputError, match="one row or one column"):
        NIG.fit(np.eye(12))


def draws(law, count, seed=1):
    return law.from_normal(np.random.default_rng(seed).standard_normal(count))


def test_moment_fit_has_the_samples_moments():
    data = draws(EQUITY, 3000)
    law = NIG.fit_moments(data)
    moments = data.mean(), data.var(), stats.skew(data), stats.kurtosis(data)
    assert (law.mean, law.variance, law.skewness, law.excess_kurtosis) == pytest.approx(moments)


def test_maximum_likelihood_finds_scipys_optimum():
    data = draws(SHAPES[1], 1500)
    law, (a, b, loc, scale) = NIG.fit(data), stats.norminvgauss.fit(data)
    assert (law.alpha, law.beta, law.delta, law.mu) == pytest.approx((a / scale, b / scale, scale, loc), abs=1e-3)
    assert law.logpdf(data).sum() >= stats.norminvgauss.logpdf(data, a, b, loc, scale).sum() - 1e-9


@given(laws, st.integers(0, 1000))
def test_no_law_is_likelier_than_the_fit(law, seed):
    data = draws(law, 300, seed)
    assert NIG.fit(data).logpdf(data).sum() >= law.logpdf(data).sum() - 1e-6


def test_the_fit_follows_the_unit():
    data = draws(EQUITY, 1000)
    assert NIG.fit(1e9 * data + 3e9).ppf(0.005) == pytest.approx(1e9 * NIG.fit(data).ppf(0.005) + 3e9, rel=1e-6)


def test_light_tails_fit_as_the_normal_with_a_warning():
    data = np.linspace(-1, 1, 500)
    with pytest.warns(XlsolvWarning, match="edge of the family"):
        law = NIG.fit(data)
    assert law.ppf(0.995) == pytest.approx(data.std() * 2.5758, rel=1e-3)


def test_a_heap_of_ties_has_no_maximum():
    with pytest.raises(FitError, match="0 in half its observations"):
        NIG.fit([0] * 10 + list(range(1, 11)))
