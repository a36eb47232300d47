"""Fits to small samples, rounded amounts, a minimum claim, ties and outliers."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from xlsolv import FitError, InputError, XlsolvWarning
from xlsolv.copulas import fit_copula, fit_margin, make_copula, make_margin, rank_copulas
from xlsolv.copulas.fit import FITTED_FAMILIES
from xlsolv.nested import NIG
from xlsolv.sheet import CellError
from xlsolv.simulation import simulate_capital, simulate_losses, simulate_report, tail_value_at_risk
from xlsolv_udfs import (
    COPULA_DIST,
    COPULA_FIT,
    COPULA_RANK,
    COPULA_SAMPLE,
    MARGIN_FIT,
    MARGIN_INV,
    MARGIN_RANK,
    NIG_FIT,
    RISK_TVAR,
    SIM_CAPITAL,
)

TRUE_VAR = 39_425  # of the log-normal with median 3,000 and sigma 1
QUANTILES = 3000 * np.exp(special.ndtri((np.arange(200) + 0.5) / 200))
DRAWS = 3000 * np.exp(np.random.default_rng(3).standard_normal(100))
AWKWARD = {
    "ten losses": DRAWS[30:40],
    "fifteen losses": DRAWS[10:25],
    "rounded to thousands": QUANTILES.round(-3),
    "in bands of 5,000": np.ceil(DRAWS / 5000) * 5000,
    "a minimum claim": np.maximum(QUANTILES, 2500),
    "a deductible": QUANTILES[QUANTILES > 2000],
    "a standard reserve": np.append(DRAWS[:60], [3000] * 40),
    "a large outlier": np.append(DRAWS, 500_000),
    "a tiny outlier": np.append(DRAWS, 0.01),
}
QUICK = {"paths": 2**12}


def column(values):
    return [["fire"], *([value] for value in values.tolist())]


def normal_pairs(rows, correlation, seed=1):
    return special.ndtri(make_copula("gaussian", correlation).sample(rows, seed))


@pytest.mark.parametrize("losses", AWKWARD.values(), ids=AWKWARD)
def test_only_sound_margins_are_ranked_and_the_others_are_refused_or_flagged_wherever_they_are_used(losses):
    header, (_, best, *aics) = MARGIN_RANK(column(losses))
    for family, aic in zip(header[2:], aics, strict=True):
        table = MARGIN_FIT.evaluate([column(losses), family]).value
        if table == CellError.NUM:
            assert aic == ""
            continue
        var = MARGIN_INV.evaluate([0.995, table])
        assert (aic == "") == ("limit of the family" in var.explanation) == (table[0][-1] == "note")
        if family == best:
            assert TRUE_VAR / 5 < var.value < TRUE_VAR * 5


def test_rounded_amounts_give_a_var_near_the_truth_and_the_ranking_says_what_it_left_out():
    data = column(QUANTILES.round(-3))
    ranking = MARGIN_RANK.evaluate([data])
    assert MARGIN_INV(0.995, MARGIN_FIT(data, ranking.value[1][1])) == pytest.approx(TRUE_VAR, rel=0.2)
    assert 'leaves out "shifted_lognormal"' in ranking.explanation
    with pytest.raises(FitError, match="degenerate"):
        fit_copula(np.column_stack([QUANTILES.round(-3), np.roll(QUANTILES, 9)]), "frank", "shifted lognormal")


def test_a_degenerate_fit_that_was_stored_is_refused_unless_the_user_takes_it_over():
    items = ["p_zero", "mean", "sd", "skew"]
    values = [0, 2.8e6, 8.5e9, 2.8e10]
    header = ["name", "family", *items, *(f"se_{item}" for item in items), "log_likelihood"]
    margins = [header, ["fire", "shifted_lognormal", *values, "", "", "", "", -1700]]
    summary = {"copula": "independence", "risks": 1, "observations": 200, "log_likelihood": -1700}
    fit = [
        ["item", "risk", "other_risk", "value", "standard_error"],
        *([item, "", "", value, ""] for item, value in summary.items()),
        ["family", "fire", "", "shifted_lognormal", ""],
        *([item, "fire", "", value, ""] for item, value in zip(items, values, strict=True)),
    ]
    for table in (margins, fit):
        with pytest.raises(FitError, match=r'"fire".* is degenerate'):
            SIM_CAPITAL(table, "independence")
    assert MARGIN_INV(0.5, [row[:-1] for row in margins]) == MARGIN_INV(0.5, fit[:4] + fit[5:])


def test_a_margin_at_the_edge_is_flagged_again_in_a_copula_fit_and_in_a_simulation():
    data = make_copula("gaussian", 0.5).sample(60) + 1
    table, fit = COPULA_FIT(data.tolist(), "gaussian", "t"), fit_copula(data, "gaussian", "t")
    assert table[7][3] == "boundary"
    with pytest.warns(XlsolvWarning, match="close to a normal"):
        SIM_CAPITAL(table, **QUICK)
    with pytest.warns(XlsolvWarning, match="close to a normal"):
        simulate_capital(fit.margins, fit.copula, **QUICK)


def test_a_tail_that_the_data_contradict_is_named():
    with pytest.warns(XlsolvWarning, match="too light a tail"):
        fit_margin(AWKWARD["a large outlier"], "gamma")
    with pytest.warns(XlsolvWarning, match="too heavy a tail"):
        fit_margin(np.append(QUANTILES, [1e-4] * 5), "lognormal")
    with pytest.raises(FitError, match="edge of its family, and has too heavy a tail"):
        fit_margin(np.maximum(3000 * np.exp(special.ndtri((np.arange(1000) + 0.5) / 1000)), 1000), "burr")


def test_a_nig_that_piles_up_on_a_minimum_claim_is_refused_and_one_at_the_edge_is_flagged_when_used():
    with pytest.raises(FitError):
        NIG.fit(np.maximum(QUANTILES, 2500))
    assert "limit of the family" in MARGIN_INV.evaluate([0.995, NIG_FIT(column(np.linspace(1, 2, 50)))]).explanation


@pytest.mark.parametrize(("rows", "distance"), [(300, 25), (3000, 200)])
def test_an_outlier_is_not_moved_in_so_normal_margins_give_pearsons_correlation(rows, distance):
    data = normal_pairs(rows, 0.5)
    data[0, 0] = distance
    with pytest.warns(XlsolvWarning, match="almost impossible"):
        fit = fit_copula(data, "gaussian", "normal")
    assert fit.parameter.values[0, 1] == pytest.approx(np.corrcoef(data.T)[0, 1], abs=1e-6)


def test_every_family_takes_an_outlier_at_its_true_place_or_fails():
    data = normal_pairs(300, 0.5)
    data[0, 0] = 25
    fits, failures = rank_copulas(data, "normal")
    scores = stats.zscore(data)
    assert not failures
    for fit in fits:
        margins = sum(margin.log_likelihood for margin in fit.margins)
        assert fit.log_likelihood - margins == pytest.approx(fit.copula.log_density(scores).sum(), abs=1e-6)
    data = normal_pairs(3000, 0.5)
    data[0, 0] = 200
    assert set(rank_copulas(data, "normal")[1]) == set(FITTED_FAMILIES) - {"independence", "gaussian"}


PAIRS = normal_pairs(1000, 0.6)
ZEROS = np.maximum(PAIRS - special.ndtri(0.7), 0)
TIED = {
    "zeros and a refund": np.vstack([ZEROS, [-0.01, -0.01]]),
    "zeros among gains and losses": np.where((PAIRS > -1) & (PAIRS < 0), 0, PAIRS),
    "a minimum claim": ZEROS + 1000,
    "a minimum claim and a smaller one": np.vstack([ZEROS + 1000, [5, 5]]),
    "a policy limit": np.minimum(PAIRS, 0.2) + 10,
    "both": np.clip(PAIRS, -0.5, 0.8) + 10,
}


@pytest.mark.parametrize("data", TIED.values(), ids=TIED)
def test_ties_do_not_mislead_the_ranking(data):
    best = rank_copulas(data, "ranks")[0][0]
    assert best.family == "gaussian"
    assert best.parameter.values[0, 1] == pytest.approx(0.6, abs=0.05)


@pytest.mark.parametrize(
    ("family", "mirrored"),
    [("gaussian", "gaussian"), ("t", "t"), ("gumbel", "survival gumbel"), ("frank", "survival frank")],
)
def test_a_policy_limit_is_the_mirror_image_of_zeros(family, mirrored):
    margins = [make_margin("lognormal", mu=0, sigma=1, p_zero=0.4)] * 3
    losses = simulate_losses(margins, make_copula("t", 0.5, 3, 4), 200)
    fit, other = fit_copula(losses, family, "ranks"), fit_copula(1000 - losses, mirrored, "ranks")
    assert other.log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-6)


@pytest.mark.parametrize("family", ["gaussian", "t", "frank"])
def test_risks_that_never_have_a_loss_together_have_no_fit(family):
    data = np.zeros((200, 2))
    data[:20, 0], data[20:40, 1] = DRAWS[:20], DRAWS[20:40]
    with pytest.raises(FitError, match=r"a loss"):
        fit_copula(data, family)


def test_a_t_copula_at_its_lowest_df_is_ranked_last_and_flagged_when_used():
    signs = np.where(np.arange(60) % 3, 1, -1)
    data = np.column_stack([PAIRS[:60, 0], signs * PAIRS[:60, 0] + 0.05 * PAIRS[60:120, 0]]).tolist()
    *_, last = COPULA_RANK(data, "ranks")
    assert (last[0], last[4] < 0, last[5]) == ("t", True, "boundary")
    table = COPULA_FIT(data, "t", "ranks")
    assert "end of its range, 1," in COPULA_SAMPLE.evaluate([table, None, 5]).explanation
    assert COPULA_SAMPLE.evaluate([table, None, 5, None, 4]).explanation == "OK"


@pytest.mark.parametrize("seed", range(4))
def test_a_small_rounded_sample_gives_every_copula_a_fit_with_errors_or_a_mark(seed):
    fits, failures = rank_copulas((2 * normal_pairs(12, 0.7, seed)).round() + 20, "ranks")
    assert len(fits) + len(failures) == len(FITTED_FAMILIES)
    assert not fits[0].at_boundary
    for fit in fits:
        assert fit.at_boundary or fit.parameter is None or 0 < np.max(fit.parameter_error) < 20


def test_too_many_points_are_refused_before_any_is_computed(monkeypatch):
    monkeypatch.setattr("xlsolv.copulas.elliptical.t_from_score", None)
    for columns in (2, 3):
        assert "the limit is" in COPULA_DIST.evaluate([[[0.5] * columns] * 70_000, "t", 0.5, 4]).reason


LOSSES = pd.DataFrame(np.exp(normal_pairs(50, 0.5)), columns=["fire", "motor"])


@pytest.mark.parametrize(
    "frame",
    [LOSSES.assign(Total=LOSSES.sum(axis=1)), pd.concat([LOSSES, LOSSES.sum().to_frame("Total").T])],
    ids=["column", "row"],
)
def test_totals_are_left_out_of_a_fit(frame):
    def cells(frame):
        return [list(frame.columns), *frame.to_numpy().tolist()]

    assert MARGIN_FIT(cells(frame)) == MARGIN_FIT(cells(LOSSES))
    assert COPULA_FIT(cells(frame), "frank") == COPULA_FIT(cells(LOSSES), "frank")
    assert MARGIN_RANK(cells(frame)) == MARGIN_RANK(cells(LOSSES))
    assert fit_copula(frame, "frank") == fit_copula(LOSSES, "frank")


@pytest.mark.parametrize("function", [tail_value_at_risk, fit_margin, NIG.fit, RISK_TVAR, NIG_FIT])
def test_a_column_that_ends_in_its_own_sum_gives_a_warning(function):
    with pytest.warns(XlsolvWarning, match="sum of the others"):
        function([[value] for value in (*DRAWS.tolist(), DRAWS.sum())])


def test_a_fit_is_a_model_in_python():
    fit = fit_copula(LOSSES, "gumbel")
    margins = [each.margin for each in fit.margins]
    assert simulate_capital(fit.margins, fit.copula, **QUICK) == simulate_capital(margins, fit.copula, **QUICK)
    assert simulate_report(fit.margins, fit.copula, **QUICK).names == ("fire", "motor")
    assert (simulate_losses(fit.margins, fit.copula, 5) == simulate_losses(margins, fit.copula, 5)).all()
    on_ranks = fit_copula(LOSSES, "gumbel", "ranks")
    with pytest.raises(InputError, match="empirical"):
        simulate_capital(on_ranks.margins, on_ranks.copula)
