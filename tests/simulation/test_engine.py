"""The engine against exact answers, and its standard errors against their claim."""

import math
import time
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from xlsolv import DomainError, InputError, XlsolvWarning
from xlsolv.copulas import RiskTree, make_copula, make_margin
from xlsolv.sampling.chunks import map_chunks
from xlsolv.simulation import elliptical_capital, simulate_capital, simulate_losses, simulate_report
from xlsolv.simulation.engine import Simulation
from xlsolv.simulation.model import Model
from xlsolv.simulation.tail import Tail

SDS = np.array([1.0, 2, 3])
MATRIX = np.array([[1, 0.5, -0.2], [0.5, 1, 0.3], [-0.2, 0.3, 1]])
NORMALS = [make_margin("normal", mu=5, sigma=sd) for sd in SDS]
STUDENTS = [make_margin("t", mu=5, sigma=sd * math.sqrt(0.5), df=4) for sd in SDS]
LOGNORMALS = [make_margin("lognormal", mu=0, sigma=sigma, p_zero=0.2) for sigma in (0.4, 0.8, 1.2)]
TREE = RiskTree.of([("all", None, 0.5), ("g", "all", 2), ("a", "g", None), ("b", "g", None), ("c", "all", None)])


def exact_pair(margin, conditional):
    """The 99.5% VaR and TVaR of two like risks above zero, by integration. `conditional` is P(V <= v | U = u)."""

    def chance_above(total):
        # By symmetry: both are above half the total, or one is below it and the other makes up the rest.
        half = float(margin.cdf(total / 2))
        u, weights = (nodes * half for nodes in _RULE)
        rest = weights @ (1 - conditional(margin.cdf(total - margin.quantile(u)), u))
        return 2 * rest + 1 - 2 * half + weights @ conditional(half, u)

    var = optimize.brentq(lambda total: chance_above(total) - 0.005, 1, 1e3)
    logs = np.linspace(math.log(var), math.log(1e5), 401)
    beyond = 2 * margin.stop_loss(1e5)
    return var, var + (integrate.simpson([chance_above(x) * x for x in np.exp(logs)], x=logs) + beyond) / 0.005


_NODES, _WEIGHTS = special.roots_legendre(400)
_RULE = (_NODES + 1) / 2, _WEIGHTS / 2


def _elliptical(family, df=None):
    return [15 + elliptical_capital(SDS, MATRIX, family, measure, df=df) for measure in ("VaR", "TVaR")]


def _cases():
    lognormal, pareto = make_margin("lognormal", mu=0, sigma=1.2), make_margin("pareto", alpha=1.7, scale=1)
    return {
        "normal": (NORMALS, make_copula("gaussian", MATRIX), lambda: _elliptical("normal")),
        "t": (STUDENTS, make_copula("t", MATRIX, df=4), lambda: _elliptical("t", 4)),
        "two bad regions and no variance": (
            [pareto] * 2,
            make_copula("independence"),
            lambda: exact_pair(pareto, lambda v, u: v + 0 * u),
        ),
        "clayton": (
            [lognormal] * 2,
            make_copula("clayton", 2),
            lambda: exact_pair(lognormal, lambda v, u: (1 + u**2 * (v**-2.0 - 1)) ** -1.5),
        ),
    }


CASES = _cases()


@pytest.mark.parametrize(
    ("case", "reduce_variance"), [(case, flag) for case in CASES for flag in (True, False) if case != "clayton" or flag]
)
def test_standard_errors_cover_the_truth_95_times_in_100(case, reduce_variance):
    margins, copula, exact = CASES[case]
    model = Model.of(margins, copula)
    runs = [
        Simulation(model, 0.995, 2**15, seed, 1, reduce_variance=reduce_variance, with_tvar=True) for seed in range(200)
    ]
    assert (runs[0].sampler.method == "importance") == (reduce_variance and case != "clayton")
    for estimates, truth in zip(([run.var for run in runs], [run.tvar for run in runs]), exact(), strict=True):
        covered = sum(abs(each.value - truth) <= 1.96 * each.standard_error for each in estimates)
        assert 181 <= covered <= 198  # the central 99.7% of the binomial


def test_variance_reduction_pays_and_is_unbiased():
    copula = make_copula("gaussian", MATRIX)
    plain, reduced = (simulate_capital(LOGNORMALS, copula, reduce_variance=flag) for flag in (False, True))
    assert reduced.standard_error < plain.standard_error / 7
    assert abs(plain.value - reduced.value) < 3 * plain.standard_error


@pytest.mark.parametrize("copula", [("gaussian", MATRIX), ("t", MATRIX, 3, 4), ("gumbel", 1.5, 3), ("clayton", TREE)])
def test_any_number_of_threads_gives_the_same_bits(copula):
    reports = [simulate_report(LOGNORMALS, make_copula(*copula), paths=20_000, threads=count) for count in (1, 7)]
    for other in reports[1:]:
        for measure in ("var", "tvar"):
            first, second = getattr(reports[0], measure), getattr(other, measure)
            assert first.total == second.total
            assert np.array_equal(first.contributions, second.contributions)


def test_the_report_of_normal_risks_is_the_square_root_rule():
    copula = make_copula("gaussian", MATRIX)
    report = simulate_report(NORMALS, copula, paths=2**18)
    shares = SDS * (MATRIX @ SDS) / (SDS @ MATRIX @ SDS)
    for word, own in (("VaR", report.var), ("TVaR", report.tvar)):
        exact = elliptical_capital(SDS, MATRIX, measure=word)
        assert own.capital == simulate_capital(NORMALS, copula, word, paths=2**18).value
        assert own.standard_formula == pytest.approx(exact)
        assert own.stand_alone == pytest.approx(SDS * elliptical_capital(1, measure=word))
        assert own.contributions == pytest.approx(shares * exact, abs=0.02)


@settings(max_examples=15)
@given(st.sampled_from(["gaussian", "survival clayton", "frank"]), st.floats(0, 0.95), st.floats(0.02, 0.998))
def test_contributions_add_up_and_tvar_lies_between_var_and_the_stand_alone_sum(family, parameter, level):
    report = simulate_report(LOGNORMALS, make_copula(family, parameter, 3), level, 2**15)
    for own in (report.var, report.tvar):
        assert own.contributions.sum() == pytest.approx(own.capital, abs=1e-8)
    assert report.var.capital <= report.tvar.capital
    assert report.tvar.capital <= report.tvar.stand_alone.sum() + 4 * report.tvar.total.standard_error


def test_comonotonic_risks_do_not_diversify_and_a_perfect_hedge_needs_no_capital():
    report = simulate_report(LOGNORMALS, make_copula("comonotonic", None, 3), paths=2**16)
    for own in (report.var, report.tvar):
        assert own.contributions == pytest.approx(own.stand_alone, rel=2e-3)
    hedged = simulate_report([NORMALS[0]] * 2, make_copula("countermonotonic"), paths=2**15)
    assert (hedged.var.capital, hedged.tvar.capital) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize("reduce_variance", [True, False])
def test_a_var_at_an_atom(reduce_variance):
    defaults = [make_margin("empirical", values=[0] * 49 + [10])] * 2
    report = simulate_report(defaults, make_copula("independence"), reduce_variance=reduce_variance)
    assert (report.var.total.value, report.var.total.standard_error) == (10, 0)
    assert report.tvar.total.value == pytest.approx(10 + 10 * 0.02**2 / 0.005, abs=3 * report.tvar.total.standard_error)
    assert report.var.contributions == pytest.approx([4.8, 4.8], abs=0.15)


def test_a_rare_catastrophe_beyond_the_var_is_in_the_tvar():
    rare = make_margin("lognormal", mu=10, sigma=0.1, p_zero=1 - 1e-7)
    capital = simulate_capital([NORMALS[0], rare], make_copula("independence"), "TVaR", paths=2**15)
    assert capital.value == pytest.approx(elliptical_capital(1, measure="TVaR") + 199 * rare.moments()[0], rel=1e-3)


def test_a_margin_with_no_mean_has_a_var_but_no_capital():
    cauchy, copula = [make_margin("t", mu=0, sigma=1, df=1)] * 2, make_copula("independence")
    with pytest.raises(DomainError, match='"risk 1" and "risk 2" has no mean'):
        simulate_capital(cauchy, copula)
    with pytest.warns(XlsolvWarning, match="no mean"):
        report = simulate_report(cauchy, copula, paths=2**16)
    assert report.var.total.value == pytest.approx(2 * stats.cauchy.ppf(0.995), rel=0.01)
    assert not np.isfinite([report.tvar.total.value, report.var.capital, report.var.standard_formula]).any()


def test_gains_with_no_variance_are_flagged():
    with pytest.warns(XlsolvWarning, match="no variance"):
        simulate_capital([make_margin("t", mu=0, sigma=1, df=1.5)] * 2, make_copula("t", 0, df=2), "TVaR", paths=2**14)


def test_a_pilot_that_misses_the_var_costs_time_only(monkeypatch):
    arguments = LOGNORMALS, make_copula("clayton", 2, 3), "TVaR", 0.995, 2**16
    expected = simulate_capital(*arguments)
    monkeypatch.setattr(Tail, "rough_error", lambda self, probability: 1e-7)
    assert simulate_capital(*arguments).value == pytest.approx(expected.value, rel=1e-12)


@pytest.mark.parametrize("margin", [LOGNORMALS[0], make_margin("lognormal", mu=0, sigma=1, p_zero=0.9999)])
def test_memory_is_far_below_one_number_a_path(margin):
    copula = make_copula("gaussian", 0.3)
    simulate_capital([margin] * 2, copula, paths=2**15)  # loads scipy
    tracemalloc.start()
    simulate_capital([margin] * 2, copula, paths=2**23, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * 2**23


def test_limits_are_refused_before_any_draw(monkeypatch):
    monkeypatch.setattr("xlsolv.simulation.engine.plan", None)
    with pytest.raises(DomainError, match="from 1,000 to 100,000,000"):
        simulate_capital(NORMALS, make_copula("independence", None, 3), paths=10**8 + 1)
    with pytest.raises(DomainError, match="paths times risks"):
        simulate_capital(NORMALS * 10, make_copula("independence", None, 30), paths=10**8)


def test_named_margins_in_another_order_than_the_copulas_are_refused():
    margins = dict(zip("cba", NORMALS, strict=True))
    with pytest.raises(InputError, match="give make_copula the names"):
        simulate_capital(margins, make_copula("clayton", TREE))


def test_too_few_paths_in_the_tail():
    copula = make_copula("clayton", 2, 3)
    with pytest.warns(XlsolvWarning, match="at least 20,000 paths"):
        simulate_capital(NORMALS, copula, paths=1000)
    with pytest.raises(DomainError, match="at least 1,000,000 paths"):
        simulate_capital(NORMALS, copula, level=0.9999, paths=1000)


def test_losses_that_overflow_are_an_error():
    with pytest.raises(DomainError, match="too large"):
        simulate_capital([make_margin("lognormal", mu=707, sigma=1)] * 2, make_copula("frank", 1), paths=10_000)


def test_a_failure_in_one_chunk_stops_the_others():
    started = []

    def job(chunk):
        started.append(chunk)
        time.sleep(0.001)
        return 1 / (chunk - 3)

    with pytest.raises(ZeroDivisionError):
        map_chunks(job, 100_000, threads=2)
    assert len(started) < 50_000


def test_simulated_losses_are_the_quantiles_of_the_copulas_sample():
    copula = make_copula("gumbel", 2, 3)
    expected = [margin.quantile(u) for margin, u in zip(LOGNORMALS, copula.sample(50, 4).T, strict=True)]
    assert pytest.approx(np.array(expected)) == simulate_losses(LOGNORMALS, copula, 50, 4).T
