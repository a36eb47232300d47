from dataclasses import astuple

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from tests.skewness.paper import MARKET, NON_LIFE, PAIRS, Z, by_name, company
from xlsolv import DomainError
from xlsolv.aggregation import Node, Tree
from xlsolv.distributions import shifted_lognormal
from xlsolv.sampling.plain import kept_paths, percentile
from xlsolv.sheet import CellError
from xlsolv.skewness import aggregate_tree
from xlsolv.skewness.simulated import simulate_tree
from xlsolv_udfs import LOGN_AGG, LOGN_SCR, LOGN_SIM, SCR_TREE_SIM, XLSOLV_WHY


def near(estimate, error, expected, error_of_expected=0.0):
    return abs(estimate - expected) < 3.5 * np.hypot(error, error_of_expected)


@pytest.mark.parametrize(("strategy", "expected"), [("A", 7.735), ("B", 8.79), ("C", 7.033)])
def test_the_papers_company(strategy, expected):
    rows = by_name(SCR_TREE_SIM(company(strategy), PAIRS))
    top = rows["SCR"]
    assert near(top["capital"], top["standard_error"], expected, 0.01) and top["standard_error"] < 0.04
    assert top["capital"] - rows["BSCR"]["capital"] == pytest.approx(0.256577, abs=1e-6)
    standard = {"A": 8.0441, "B": 9.2443, "C": 7.1138}[strategy]
    assert top["standard over simulated"] == pytest.approx(standard / top["capital"] - 1, abs=1e-5)
    assert not any(row["correlation gap"] for row in rows.values())
    assert XLSOLV_WHY("SCR_TREE_SIM", company(strategy), PAIRS) == "OK"


@pytest.mark.parametrize(("sds", "printed"), [("B", 8.63), ("C", 6.96)])
def test_the_printed_exact_column_follows_from_other_cross_correlations(sds, printed):
    """One score correlation for each pair of modules, fitted to strategy A: a guess at what the paper leaves out."""
    leaves = company(sds)[6:]
    sd_values, skews = np.array([row[2:] for row in leaves]).T
    scores = np.eye(7)
    scores[:3, :3], scores[4:, 4:] = (
        shifted_lognormal.score_matrix(NON_LIFE, skews[:3]),
        shifted_lognormal.score_matrix(MARKET, skews[4:]),
    )
    scores[:2, 3], scores[:2, 4:], scores[3, 4:] = 0.4385, 0.1865, 0.2182
    corr = shifted_lognormal.pearson_correlation(np.maximum(scores, scores.T), skews[:, None], skews)
    [[bscr, _]] = LOGN_SIM(sd_values, skews, corr, None, 2_000_000)
    assert bscr + LOGN_SCR(0.05, 4.5) == pytest.approx(printed, abs=0.06)


@pytest.mark.parametrize(
    ("skews", "expected", "its_error"),
    [((0.5, 1, 1.5), 13.09, 0.02), ((-1, 0, 1.5), 11.03, 0.01), ((-0.5, -1, -1.5), 7.163, 0.004)],
)
def test_three_risks(skews, expected, its_error):
    assert near(*LOGN_SIM([1, 2, 1.5], skews, MARKET)[0], expected, its_error)


def test_section_4_1():
    for skews, excess, tolerance in [([0.15, 6, 0.15], 0.08, 0.01), ([6, 6, 6], 0, 0.015)]:
        [[exact, _]] = LOGN_SIM([1, 1, 0.05], skews, NON_LIFE, None, 8_000_000)
        assert LOGN_AGG([1, 1, 0.05], skews, NON_LIFE) / exact - 1 == pytest.approx(excess, abs=tolerance)


def test_two_risks_against_quadrature():
    omega = shifted_lognormal.score_correlation(0.25, 0, 5)

    def chance_above(total):
        def given(score):
            rest = total - shifted_lognormal.loss_at_score(score, 1.0, 5)
            return stats.norm.pdf(score) * stats.norm.sf(rest, 2 * omega * score, 2 * np.sqrt(1 - omega**2))

        return integrate.quad(given, -8, 8)[0]

    exact = optimize.brentq(lambda total: chance_above(total) - 0.005, 5, 12, xtol=1e-4)
    assert near(*LOGN_SIM([2, 1], [0, 5], 0.25)[0], exact)
    tree = Tree([Node("top", corr=0.25), Node("a", "top", 2, None, 0), Node("b", "top", 1, None, 5)])
    result = simulate_tree(tree)
    assert near(result.capital[0], result.standard_error[0], exact)


def test_a_gaussian_tree_of_four_levels_has_every_capital_of_the_formula():
    random = np.random.default_rng(3)
    nodes = [Node("n1", corr=0.3)]
    for i in range(2, 32):
        figures = {"corr": random.uniform(-0.6, 0.9)} if i < 16 else {"sd": random.uniform(0, 3) * (i != 20)}
        nodes.append(Node(f"n{i}", f"n{i // 2}", **figures))
    result = simulate_tree(Tree(nodes), paths=200_000)
    exact = aggregate_tree(Tree(nodes), "gaussian").capital
    assert (np.abs(result.capital - exact) <= 3.5 * result.standard_error + 1e-12).all()
    assert not result.correlation_gap.any()


def test_the_standard_error_is_the_spread_over_seeds():
    def draw(random, paths):
        return random.standard_normal((1, paths))

    runs = (kept_paths(draw, 1, 1, 20_000, seed, 0.995)[0] for seed in range(200))
    estimates, errors = np.array([astuple(percentile(losses, 0.995)) for losses in runs]).T
    assert estimates.mean() == pytest.approx(Z, abs=0.01)
    assert errors.mean() == pytest.approx(estimates.std(), rel=0.15)
    assert (kept_paths(draw, 1, 1, 9_000, 1, 0.9, threads=1) == kept_paths(draw, 1, 1, 9_000, 1, 0.9, threads=3)).all()


def flat(corr, *skews):
    leaves = [[f"r{i}", "top", 1, skew, None] for i, skew in enumerate(skews)]
    return [["name", "parent", "sd", "skew", "corr"], ["top", None, None, None, corr], *leaves]


def test_risks_that_move_as_one_need_no_simulation():
    top = by_name(SCR_TREE_SIM(flat(1, 0.15, 5), None))["top"]
    assert (top["capital"], top["standard_error"]) == (pytest.approx(LOGN_SCR(1, 0.15) + LOGN_SCR(1, 5)), 0)


def test_max_between_leaves_below_the_top():
    nodes = [Node("top", corr=0), Node("c", "top", 1, None, 0), Node("pair", "top")]
    nodes += [Node("a", "pair", 1, None, 0.15), Node("b", "pair", 1, None, 5)]
    result = simulate_tree(Tree(nodes, [("a", "b", "max")]), paths=200_000)
    assert near(result.capital[2], result.standard_error[2], result.capital[3:].sum())
    assert not result.correlation_gap.any()


def test_correlations_that_log_normals_cannot_have_together_show_as_a_gap():
    args = flat(-0.45, 3, 3, 3), None, None, 20_000
    nearest = float(shifted_lognormal.pearson_correlation(-0.5, 3, 3))
    assert by_name(SCR_TREE_SIM(*args))["top"]["correlation gap"] == pytest.approx(nearest + 0.45)
    assert 'under "top" one differs' in XLSOLV_WHY("SCR_TREE_SIM", *args)
    with pytest.raises(DomainError, match="all of corr at once"):
        LOGN_SIM([1, 1, 1], [3, 3, 3], -0.45)


def test_a_method_that_fails_spoils_only_its_own_column():
    top = by_name(SCR_TREE_SIM(flat(0, -4, 1), None, None, 20_000))["top"]
    assert top["cornish-fisher over simulated"] is CellError.NUM
    assert top["lognormal over simulated"] == pytest.approx(-0.35, abs=0.03)
    assert "far too low" in XLSOLV_WHY("SCR_TREE", flat(0, -4, 1), None, "lognormal")
    assert "far too low" in XLSOLV_WHY("LOGN_AGG", [1, 1], [-4, 1], 0)


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ((flat(0.9, 0.15, 5), None), 'row 3 .* only attain -0.7788 to 0.8154; give one in that range, or "max"'),
        ((flat(0, 0, 0, 0), [["r0", "r1", 0.9], ["r0", "r2", 0.9]]), "CORR_NEAREST"),
        ((flat(0, 0, 0), None, 0.9999, 10_000), "too few for a level of 0.9999"),
        ((flat(0, *[0] * 501), None), "the limit is 500"),
        ((company(), PAIRS, None, 20_000_000), "the limit is 50,000,000"),
    ],
)
def test_refusals(args, words):
    with pytest.raises(DomainError, match=words):
        SCR_TREE_SIM(*args)
