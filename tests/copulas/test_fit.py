"""Fits: to the Danish fire losses, and to draws whose parameters are known."""

import math

import numpy as np
import pytest
from scipy import special, stats

from xlsolv import DomainError, FitError, XlsolvWarning
from xlsolv.copulas import fit_copula, fit_margin, make_copula, make_margin, rank_copulas
from xlsolv.copulas.elliptical_fit import fit_elliptical
from xlsolv.copulas.elliptical_likelihood import EllipticalLikelihood
from xlsolv.copulas.observations import observe
from xlsolv.simulation import simulate_losses, simulate_report, tail_value_at_risk, value_at_risk

UPPER = np.triu_indices(3, 1)


@pytest.fixture(scope="module")
def danish(shared_data):
    return np.loadtxt(shared_data / "danish_fire_losses.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))


def losses(copula, rows, p_zero=0.0, seed=1):
    return simulate_losses(
        [make_margin("lognormal", mu=0, sigma=1, p_zero=p_zero)] * copula.dimension, copula, rows, seed
    )


@pytest.mark.parametrize(
    ("column", "estimates", "errors", "log_likelihood"),
    [
        (0, (0.338396, 0.743823, 0.081680), (0.016674, 0.011790, 0.005883), -3521.092),
        (1, (-0.426320, 1.269967, 0.225196), (0.030993, 0.021916, 0.008973), -3223.764),
        (2, (-1.280113, 1.415305, 0.715736), (0.057024, 0.040322, 0.009690), -1593.040),
    ],
)
def test_danish_margins(danish, column, estimates, errors, log_likelihood):
    fit = fit_margin(danish[:, column])
    assert tuple(fit.margin.parameters.values()) == pytest.approx(estimates, abs=1e-6)
    assert tuple(fit.standard_errors.values()) == pytest.approx(errors, abs=1e-6)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-3)


@pytest.mark.parametrize(
    ("family", "estimate", "error", "log_likelihood", "aic", "var", "tvar"),
    [
        ("independence", None, None, -8337.897, 16675.79, 19.0, 29.1),
        ("clayton", 0, None, -8337.897, 16677.79, 19.0, 29.1),
        ("frank", 0.1228, 0.0772, -8336.564, 16675.13, 19.2, 29.3),
        ("gumbel", 1.0507, 0.0074, -8239.608, 16481.22, 20.6, 32.7),
        ("gaussian", [-0.1045, -0.0684, 0.5175], [0.0216, 0.0250, 0.0197], -8130.284, 16266.57, 20.2, 31.8),
        ("t", [-0.2611, -0.1847, 0.4422], [0.0254, 0.0294, 0.0256], -7994.832, 15997.66, 20.9, 34.3),
    ],
)
def test_danish_copulas_and_their_capital(danish, family, estimate, error, log_likelihood, aic, var, tvar):
    fit = fit_copula(danish, family)
    found = (fit.parameter, fit.parameter_error)
    if isinstance(estimate, list):
        found = fit.parameter.values[UPPER], fit.parameter_error[UPPER]
    assert found[0] == pytest.approx(estimate, abs=1e-4)
    assert found[1] == pytest.approx(error, abs=1e-4)
    assert (fit.log_likelihood, fit.aic) == pytest.approx((log_likelihood, aic), abs=0.006)
    assert (fit.df, fit.df_error) == pytest.approx((3.527, 0.283) if family == "t" else (None, None), abs=1e-3)
    assert fit.at_boundary == (family == "clayton")
    # The reference figures are simulated too, with standard errors of 0.08 and 0.3.
    report = simulate_report([each.margin for each in fit.margins], fit.copula)
    assert report.var.total.value == pytest.approx(var, abs=0.3)
    assert report.tvar.total.value == pytest.approx(tvar, abs=0.8)


def test_the_slides_estimates_are_far_from_the_maximum(danish):
    seen = observe(danish, "lognormal")
    likelihood = EllipticalLikelihood(seen.scores, seen.censored)
    offset = seen.margins_log_likelihood - special.log_ndtr(seen.scores[seen.censored]).sum()
    for (a, b, c), df, expected in (
        ((0.3218, 0.2862, 0.2825), math.inf, -8453.9),
        ((0.3194, 0.3005, 0.2864), 2.9974, -8316.7),
    ):
        value = likelihood(np.array([[1, a, b], [a, 1, c], [b, c, 1]]), df)[0]
        assert value + offset == pytest.approx(expected, abs=0.05)


def test_danish_ranking_and_the_datas_own_tail(danish):
    fits, failures = rank_copulas(danish)
    assert [fit.family for fit in fits[:3]] == ["t", "gaussian", "survival_clayton"]
    assert (len(fits), failures) == (9, {})
    totals = danish.sum(axis=1)
    assert (value_at_risk(totals), tail_value_at_risk(totals)) == pytest.approx((38.15, 88.34), abs=0.005)


@pytest.mark.parametrize("margins", ["lognormal", "ranks"])
def test_seventy_per_cent_zeros_do_not_bias_the_correlation(margins):
    data = losses(make_copula("gaussian", 0.6), 40_000, p_zero=0.7)
    assert fit_copula(data, "gaussian", margins).parameter.values[0, 1] == pytest.approx(0.6, abs=0.012)
    middle_ranks = special.ndtri(stats.rankdata(data, axis=0) / 40_001)
    assert np.corrcoef(middle_ranks.T)[0, 1] < 0.5  # what ignoring the censoring gives


def test_degrees_of_freedom_are_found_from_any_start():
    matrix = np.array([[1, 0.2, 0.3], [0.2, 1, 0.4], [0.3, 0.4, 1]])
    seen = observe(stats.multivariate_t(shape=matrix, df=3.5, seed=1).rvs(100_000), "ranks")
    fits = [fit_elliptical(seen, with_df=True, start_df=start) for start in (1, 6, 1000)]
    assert [fit.df for fit in fits] == pytest.approx([fits[0].df] * 3, abs=1e-3)
    assert fits[0].df == pytest.approx(3.5, abs=0.1)
    assert fits[0].matrix == pytest.approx(matrix, abs=0.01)


@pytest.mark.parametrize(
    ("family", "parameter", "df"),
    [
        ("gaussian", 0.5, None),
        ("t", 0.5, 4),
        ("clayton", 2, None),
        ("gumbel", 2, None),
        ("frank", 6, None),
        ("survival_clayton", 2, None),
        ("survival_gumbel", 2, None),
        ("survival_frank", 6, None),
    ],
)
def test_five_columns_with_many_zeros_give_back_the_parameters(family, parameter, df):
    fit = fit_copula(losses(make_copula(family, parameter, 5, df), 1000, p_zero=0.4), family)
    found = fit.parameter.values[np.triu_indices(5, 1)].mean() if family in ("gaussian", "t") else fit.parameter
    assert found == pytest.approx(parameter, rel=0.12)
    assert fit.df == (df and pytest.approx(df, rel=0.3))


@pytest.mark.parametrize("df", [math.inf, 3.0])
def test_the_censored_likelihood_is_a_derivative_of_the_copula_and_has_its_own_gradient(df):
    matrix = 0.6 ** np.abs(np.subtract.outer(range(5), range(5)))
    point, censored = np.array([0.8, 0.3, 0.5, 0.4, 0.6]), np.array([False, True, True, True, True])
    copula = make_copula("t", matrix, df=df) if math.isfinite(df) else make_copula("gaussian", matrix)
    step = 0.01 * ~censored
    slope = (copula.cdf(point + step) - copula.cdf(point - step))[0] / 0.02
    same_rows = EllipticalLikelihood(np.tile(special.ndtri(point), (200, 1)), np.tile(censored, (200, 1)))
    assert same_rows(matrix, df)[0] / 200 == pytest.approx(math.log(slope), abs=0.01)

    scores = special.ndtri(copula.sample(200))
    likelihood = EllipticalLikelihood(np.maximum(scores, 0.1), scores < 0.1)
    move = np.random.default_rng(1).normal(size=(5, 5)) * 1e-6
    move += move.T
    change = (likelihood(matrix + move, df)[0] - likelihood(matrix - move, df)[0]) / 2
    assert (likelihood(matrix, df)[1] * move).sum() == pytest.approx(change, rel=1e-5)


def test_opposed_data():
    data = losses(make_copula("frank", -5), 2000, p_zero=0.2)
    assert fit_copula(data, "frank").parameter == pytest.approx(-5, abs=0.5)
    with pytest.warns(XlsolvWarning, match="cannot express negative dependence"):
        fit = fit_copula(data, "clayton")
    assert (fit.parameter, fit.parameter_error, fit.at_boundary) == (0, None, True)


def test_a_family_that_cannot_be_fitted_does_not_stop_the_ranking():
    data = losses(make_copula("clayton", 1, 13), 60, p_zero=0.4)
    data[0] = 0
    fits, failures = rank_copulas(data, "ranks", ["survival clayton", "clayton"])
    assert [fit.family for fit in fits] == ["clayton"]
    assert "limit is 12" in failures["survival_clayton"]


@pytest.mark.parametrize("family", ["gaussian", "t", "gumbel"])
def test_a_repeated_column_is_a_failed_fit(family):
    with pytest.raises(FitError, match="perfect"):
        fit_copula(losses(make_copula("comonotonic"), 100), family)


def test_warnings_about_the_data():
    data = losses(make_copula("gaussian", 0.3), 500)
    for changed, margins, message in (
        (np.column_stack([data, data.sum(axis=1)]), "lognormal", "Left out of data: column 3"),
        (np.minimum(data, 2), "lognormal", "ties distort the fit"),
        (np.where(abs(data - 1) < 0.3, 1, data), "ranks", "ties distort the fit"),
        (data**3, "normal", "almost impossible"),
    ):
        with pytest.warns(XlsolvWarning, match=message):
            fit_copula(changed, "frank", margins)


@pytest.mark.parametrize(
    ("data", "message"),
    [([1, -2, *range(1, 20)], "observation 2"), ([0] * 20 + [1, 2], "at least 10"), ([0, 3] * 20, "values that vary")],
)
def test_unusable_losses_are_named(data, message):
    with pytest.raises(DomainError, match=message):
        fit_margin(data)


MARGINS = {
    "normal": {"mu": 3, "sigma": 2},
    "t": {"mu": 1, "sigma": 2, "df": 4},
    "lognormal": {"mu": 1, "sigma": 0.7},
    "shifted_lognormal": {"mean": 1, "sd": 2, "skew": -1.5},
    "gamma": {"shape": 0.7, "scale": 3},
    "inverse_gaussian": {"mean": 2, "shape": 3},
    "burr": {"alpha": 1.5, "gamma": 2, "scale": 3},
    "pareto": {"alpha": 0.9, "scale": 5},
    "nig": {"alpha": 1.2, "beta": 0.4, "delta": 1, "mu": 2},
}


def sample(family, seed, rows=1500):
    margin = make_margin(family, p_zero=0.2, **MARGINS[family])
    return margin.simulate(np.random.default_rng(seed).standard_normal(rows))


@pytest.mark.parametrize("family", MARGINS)
def test_a_margins_standard_errors_are_the_spread_of_its_estimates(family):
    fits = [fit_margin(sample(family, seed), family) for seed in range(30)]
    for name, truth in (MARGINS[family] | {"p_zero": 0.2}).items():
        misses = np.array([(fit.margin.parameters[name] - truth) / fit.standard_errors[name] for fit in fits])
        assert abs(misses.mean()) < 0.7
        assert 0.65 < misses.std() < 1.4


@pytest.mark.parametrize("family", MARGINS)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_a_margins_fit_does_not_depend_on_the_unit(family, unit):
    data = sample(family, 1, 400)
    plain, scaled = fit_margin(data, family), fit_margin(data * unit, family)
    assert scaled.margin.quantile(0.995) == pytest.approx(unit * plain.margin.quantile(0.995), rel=1e-4)
    assert scaled.standard_errors.keys() == plain.standard_errors.keys()


@pytest.mark.parametrize(
    ("family", "peer", "fixed"),
    [
        ("t", stats.t, {}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("inverse_gaussian", stats.invgauss, {"floc": 0}),
        ("burr", stats.burr12, {"floc": 0}),
        ("pareto", stats.lomax, {"floc": 0}),
    ],
)
def test_margins_reach_scipys_maximum(family, peer, fixed):
    data = sample(family, 2)
    data = data[data != 0]
    assert fit_margin(data, family).log_likelihood == pytest.approx(
        peer.logpdf(data, *peer.fit(data, **fixed)).sum(), abs=1e-3
    )


def test_a_fit_that_runs_to_a_limit_of_its_family_says_so():
    with pytest.warns(XlsolvWarning, match="limit of the family"):
        fit = fit_margin(np.linspace(1, 2, 100), "pareto")
    assert fit.standard_errors == {}
    assert fit.margin.moments()[0] == pytest.approx(1.5, rel=1e-3)


def test_a_quick_ranking_finds_the_same_maxima_and_leaves_later_fits_their_errors():
    data = losses(make_copula("t", 0.5, 5, 4), 600, p_zero=0.5)
    for quick in rank_copulas(data, families=["gaussian", "t"], with_errors=False)[0]:
        fit = fit_copula(data, quick.family)
        assert np.isnan(quick.parameter_error[0, 1])
        assert quick.aic == pytest.approx(fit.aic, abs=1e-3)
        assert 0 < fit.parameter_error[0, 1] < 0.1


def test_changing_a_fit_does_not_change_the_next_one():
    data = losses(make_copula("gaussian", 0.5), 50)
    fit_copula(data, "gaussian").parameter.values[:] = 0
    assert fit_copula(data, "gaussian").parameter.values[0, 1] > 0.3
