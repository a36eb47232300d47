from dataclasses import astuple

import numpy as np
import pytest
from scipy import special, stats

from tests.skewness.paper import LEAVES, MARKET, SDS, SKEWS, Z, by_name
from xlsolv import DomainError, InputError, NotFoundError
from xlsolv.copulas import make_copula
from xlsolv.copulas.families import FAMILIES
from xlsolv.distributions import shifted_lognormal
from xlsolv.skewness import lognormal
from xlsolv.skewness.simulated import aggregate_under_copula, clayton, clayton_company
from xlsolv.skewness.simulated.vehicles import VEHICLES, standardised
from xlsolv_udfs import LOGN_CLAYTON, SKEW_AGG, XLSOLV_WHY

OPERATIONAL = 0.256577


def agrees(figure, expected):
    return abs(figure.value - expected) <= 4 * figure.standard_error + 1e-6


@pytest.mark.parametrize("vehicle", VEHICLES)
@pytest.mark.parametrize("skew", [0, 1e-9, 0.9e-3, 1.1e-3, 0.15, 2, 6, -0.6])
def test_each_vehicle_has_the_moments_asked_of_it(vehicle, skew):
    scores = np.linspace(-9, 16, 2001)
    losses = standardised(vehicle, skew)(scores)
    mass = stats.norm.pdf(scores) * (scores[1] - scores[0])
    assert [mass @ losses**k for k in (1, 2, 3)] == pytest.approx([0, 1, skew], abs=1e-6)


@pytest.mark.parametrize(
    ("vehicle", "risk"),
    [("gamma", stats.gamma(0.7)), ("inverse_gaussian", stats.invgauss(0.8)), ("burr", stats.burr12(1.3, 6.158))],
)
def test_one_risk_against_scipy(vehicle, risk):
    result = aggregate_under_copula(
        [risk.std()], [risk.stats("s")], make_copula("independence", risks=1), vehicle, paths=100_000
    )
    assert result.capital.value == pytest.approx(risk.ppf(0.995) - risk.mean(), rel=1e-7)
    assert agrees(result.simulated, result.capital.value)


def test_the_burr_without_skewness_is_nearly_normal():
    assert standardised("burr", 0)(np.array([Z]))[0] == pytest.approx(Z, rel=0.015)


@pytest.mark.parametrize("skews", [(0.5, 1, 1.5), (-1, 0, 1.5)])
def test_the_gaussian_copula_gives_proposition_2(skews):
    scores = shifted_lognormal.score_matrix(MARKET, np.array(skews, dtype=float))
    result = aggregate_under_copula([1, 2, 1.5], skews, make_copula("gaussian", scores))
    assert agrees(result.sd, 3.8078865529) and result.sd.standard_error < 0.005
    assert agrees(result.skew, lognormal.skew_update([1, 2, 1.5], skews, MARKET)) and result.skew.standard_error < 0.01
    assert agrees(result.capital, lognormal.lognormal_aggregate([1, 2, 1.5], skews, MARKET))


def test_standard_errors_are_the_spread_over_seeds():
    runs = [
        aggregate_under_copula([1, 2], [1, 0.5], make_copula("gumbel", 1.5), paths=8_000, seed=seed)
        for seed in range(60)
    ]
    for figure in ("sd", "skew", "capital"):
        estimates, errors = np.array([astuple(getattr(run, figure)) for run in runs]).T
        assert errors.mean() == pytest.approx(estimates.std(), rel=0.3)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_copula_lies_between_the_extremes_whatever_the_scale(family):
    parameter = 0.5 if family in ("gaussian", "t") else None if family.endswith(("ic", "ence")) else 2
    small, large = (
        by_name(
            SKEW_AGG(
                [3 * unit, 4 * unit], [1, 1], family, parameter, "gamma", 4 if family == "t" else None, None, 20_000
            )
        )
        for unit in (1, 1e200)
    )
    assert 1 < small["sd"]["estimate"] < 7.1
    assert large["capital"]["estimate"] / 1e200 == pytest.approx(small["capital"]["estimate"])
    assert large["skew"] == pytest.approx(small["skew"])


def test_a_perfect_hedge_and_no_risk_at_all():
    for sds in ([2, 2], [0, 0]):
        result = aggregate_under_copula(sds, [1, -1], make_copula("countermonotonic"), paths=10_000)
        assert np.ravel(astuple(result)) == pytest.approx([0] * 8, abs=1e-12)


def test_section_4_2_needs_the_survival_copula():
    for family, expected, tolerance in (("survival_clayton", 0.25, 0.005), ("clayton", 0.1279, 0.005)):
        sd = aggregate_under_copula([1, 1], [0.15, 5], make_copula(family, 0.326)).sd.value
        assert sd**2 / 2 - 1 == pytest.approx(expected, abs=tolerance)


def test_warnings():
    assert XLSOLV_WHY("SKEW_AGG", [1, 1], [0.15, 2], "gumbel", 2, None, None, None, 100_000) == "OK"
    assert "fits this sum badly" in XLSOLV_WHY("SKEW_AGG", [1, 1], [0, 30], "gaussian", 0, None, None, None, 100_000)
    assert "few extreme paths" in XLSOLV_WHY("SKEW_AGG", [1, 1], [8, 8], "gumbel", 2, None, None, None, 10_000)


@pytest.mark.parametrize(
    ("args", "error", "words"),
    [
        (([1, 1], [1, 101], "gumbel", 2), DomainError, "the limit is 100"),
        (([1, 1], [1, -1], "gumbel", 2, "burr"), DomainError, "no skewness below"),
        (([1, 1], [1, 1], "gumbel", 2, "weibull"), InputError, "vehicle"),
        (([1, -1], [1, 1], "gumbel", 2), DomainError, "sds is -1"),
    ],
)
def test_refusals(args, error, words):
    with pytest.raises(error, match=words):
        SKEW_AGG(*args)


@pytest.mark.parametrize(
    ("strategy", "printed", "recomputed"), [("A", 8.56, 8.469), ("B", 9.72, 9.68), ("C", 7.31, 7.271)]
)
def test_the_clayton_exact_column_of_table_2(strategy, printed, recomputed):
    result, _ = clayton_company(SDS[strategy], SKEWS, paths=2_000_000)
    assert result.simulated.value + OPERATIONAL == pytest.approx(printed, rel=0.015)
    assert agrees(result.simulated, recomputed - OPERATIONAL)


@pytest.mark.parametrize(
    ("tail", "correlations", "capital"),
    [
        ("upper", [0.25, 0.5, 0.75, 0.5, 0.5, 0.25, 0.25], 8.47),
        ("lower", [0.129, 0.531, 0.770, 0.531, 0.299, 0.184, 0.154], 6.71),
    ],
)
def test_appendix_b_has_the_correlations_of_table_1_only_when_flipped(tail, correlations, capital):
    table = LOGN_CLAYTON(SDS["A"], SKEWS, None, None, None, None, tail)
    assert [row[1] for row in table[5:]] == pytest.approx(correlations, abs=0.008)
    assert table[4][1] + OPERATIONAL == pytest.approx(capital, abs=0.1)


@pytest.mark.parametrize("theta", [clayton.LEAST_THETA, 1, clayton.GREATEST_THETA])
def test_the_model_has_uniform_margins_and_clayton_pairs(theta):
    uniforms = np.exp(clayton._log_uniforms(np.random.default_rng(1), 20_000, np.full(7, theta)))
    assert np.isfinite(special.ndtri(uniforms)).all()
    assert min(stats.kstest(row, "uniform").pvalue for row in uniforms) > 0.001
    assert stats.kendalltau(uniforms[0], uniforms[1]).statistic == pytest.approx(theta / (theta + 2), abs=0.015)


def test_the_seven_risks_by_name_and_without_one():
    bare = LOGN_CLAYTON(SDS["C"], SKEWS, None, None, 10_000)
    names = ["Premium/Reserve", *LEAVES[1:5], "Bonds/Cash", "Property"]
    assert LOGN_CLAYTON([names[::-1], SDS["C"][::-1]], SKEWS[::-1], None, None, 10_000) == bare
    assert bare[5][:2] == ["premium with cat", ""]
    with pytest.raises(NotFoundError, match=r'names "motor" at position 1.*use "premium"'):
        LOGN_CLAYTON([["motor", *LEAVES[1:]], SDS["A"]], SKEWS)
    with pytest.raises(InputError, match="the model has seven"):
        LOGN_CLAYTON([1, 1], [1, 1])
    with pytest.raises(DomainError, match="thetas is 0 at position 7"):
        LOGN_CLAYTON(SDS["A"], SKEWS, [1] * 6 + [0])
