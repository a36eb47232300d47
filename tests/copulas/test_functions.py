"""The worksheet functions, and the tables that users store."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv import DomainError, InputError, NotFoundError, XlsolvError
from xlsolv.copulas import fit_copula, make_copula, make_margin
from xlsolv.copulas.fit import FITTED_FAMILIES
from xlsolv.distributions.families import MARGIN_FAMILIES
from xlsolv.sheet import CellError
from xlsolv.simulation import simulate_capital, simulate_losses
from xlsolv_udfs import (
    COPULA_DIST,
    COPULA_FIT,
    COPULA_RANK,
    COPULA_SAMPLE,
    COPULA_TAIL,
    COPULA_TAU,
    MARGIN_DIST,
    MARGIN_FIT,
    MARGIN_INV,
    MARGIN_RANK,
    MARGIN_SUMMARY,
    NIG_FIT,
    NIG_INV,
    RISK_CAPITAL,
    RISK_TVAR,
    RISK_VAR,
    SIM_CAPITAL,
    SIM_REPORT,
    XLSOLV_WHY,
)

VALUES = simulate_losses([make_margin("lognormal", mu=0, sigma=0.8, p_zero=0.2)] * 3, make_copula("t", 0.5, 3, 4), 300)
DATA = [["fire", "=1+1", "motor"], *VALUES.tolist()]
QUICK = {"paths": 2**15}

# As users have them in their workbooks. These layouts must be read, and give these figures, for ever.
STORED_FIT = [
    ["item", "risk", "other_risk", "value", "standard_error"],
    ["copula", "", "", "t", ""],
    ["risks", "", "", 2, ""],
    ["observations", "", "", 100, ""],
    ["parameters", "", "", 2, ""],
    ["log_likelihood", "", "", -500.0, ""],
    ["aic", "", "", 1004.0, ""],
    ["convergence", "", "", "converged", ""],
    ["correlation", "fire", "motor", 0.5, 0.08],
    ["df", "", "", 4, 1.5],
    ["family", "fire", "", "t", ""],
    ["p_zero", "fire", "", 0, ""],
    ["mu", "fire", "", 10, 0.3],
    ["sigma", "fire", "", 3, 0.3],
    ["df", "fire", "", 4, 1],
    ["family", "motor", "", "t", ""],
    ["p_zero", "motor", "", 0, ""],
    ["mu", "motor", "", 20, 0.5],
    ["sigma", "motor", "", 5, 0.5],
    ["df", "motor", "", 4, 1],
]
STORED_MARGINS = [
    [
        "name",
        "family",
        "p_zero",
        "mu",
        "sigma",
        "df",
        "se_p_zero",
        "se_mu",
        "se_sigma",
        "se_df",
        "log_likelihood",
        "aic",
    ],
    ["fire", "t", 0, 10, 3, 4, "", 0.3, 0.3, 1, -270.0, 546.0],
    ["motor", "t", 0, 20, 5, 4, "", 0.5, 0.5, 1, -320.0, 646.0],
]
STORED_CAPITAL = 7 * 4.6040949  # the sum is a t with 4 degrees of freedom and scale 7


@pytest.mark.parametrize(
    "model",
    [
        [STORED_FIT],
        [STORED_FIT, STORED_FIT],
        [STORED_FIT, "t", STORED_FIT],
        [STORED_FIT, "T"],
        [STORED_MARGINS, STORED_FIT],
        [STORED_MARGINS, "Student t", 0.5, 4],
        [[STORED_FIT[0], *reversed(STORED_FIT[1:])]],
    ],
)
def test_stored_tables_are_models(model):
    assert SIM_CAPITAL(*model, **QUICK) == pytest.approx(STORED_CAPITAL, rel=2e-3)


def test_todays_tables_have_the_stored_layout():
    data = [["fire", "motor"], *(VALUES[:, :2] + 1).tolist()]
    assert [row[:3] for row in COPULA_FIT(data, "t", "t")] == [row[:3] for row in STORED_FIT]
    assert MARGIN_FIT(data, "t")[0] == STORED_MARGINS[0]


@pytest.mark.parametrize(
    ("copula", "margins"),
    [(family, "lognormal") for family in FITTED_FAMILIES] + [("gumbel", family) for family in MARGIN_FAMILIES],
)
def test_every_fit_is_a_model_as_it_stands(copula, margins):
    table, fit = COPULA_FIT(DATA, copula, margins), fit_copula(VALUES, copula, margins)
    expected = simulate_capital([each.margin for each in fit.margins], fit.copula, **QUICK).value
    assert (
        SIM_CAPITAL(table, **QUICK) == SIM_CAPITAL(MARGIN_FIT(DATA, margins), table, **QUICK) == pytest.approx(expected)
    )
    assert COPULA_SAMPLE(table, None, 5) == COPULA_SAMPLE(copula, table, 5) == fit.copula.sample(5).tolist()


def test_each_column_can_have_its_own_family():
    families = [["gamma", "empirical", "burr"]]
    margins = MARGIN_FIT(DATA, families)
    assert len(margins) == 1 + 1 + 300 + 1
    assert MARGIN_SUMMARY(margins) == MARGIN_SUMMARY(COPULA_FIT(DATA, "frank", families))
    assert MARGIN_SUMMARY(margins)[2][:2] == ["=1+1", pytest.approx(VALUES[:, 1].mean())]


@pytest.mark.parametrize("margins", ["lognormal", "empirical"])
@pytest.mark.parametrize("copula", ["t", "gumbel"])
def test_a_fit_that_is_cut_short_is_refused(copula, margins):
    table = COPULA_FIT(DATA[:31], copula, margins)
    for end in range(1, len(table)):
        assert SIM_CAPITAL.evaluate([table[:end]]).value == CellError.VALUE


@given(st.integers(8, len(STORED_FIT) - 1))
def test_a_fit_that_has_lost_or_repeated_a_row_of_its_model_is_refused(row):
    for table in (STORED_FIT[:row] + STORED_FIT[row + 1 :], [*STORED_FIT, STORED_FIT[row]]):
        with pytest.raises(XlsolvError):
            SIM_CAPITAL(table)


def test_a_parameter_or_a_family_beside_a_fit_replaces_its_own():
    assert SIM_CAPITAL(STORED_FIT, None, 1, **QUICK) == pytest.approx(8 * 4.6040949, rel=2e-3)
    assert SIM_CAPITAL(STORED_FIT, df=30, **QUICK) == SIM_CAPITAL(STORED_MARGINS, "t", 0.5, 30, **QUICK)
    assert SIM_CAPITAL(STORED_FIT, "gumbel", 2, **QUICK) == SIM_CAPITAL(STORED_MARGINS, "gumbel", 2, **QUICK)


def test_a_fit_on_ranks_is_a_copula_without_margins():
    table = COPULA_FIT(DATA, "gaussian", "ranks")
    assert COPULA_TAU(table)[0] == ["", *DATA[0]]
    with pytest.raises(InputError, match='"empirical"'):
        SIM_CAPITAL(table)


def test_risks_are_matched_to_a_matrix_or_a_tree_by_name():
    margins = [["name", "family", "mean", "sd"], ["Life", "normal", 0, 3], ["non-life", "normal", 0, 4]]
    assert SIM_CAPITAL(margins, "gaussian", "BSCR", **QUICK) == pytest.approx(5 * 2.5758293, rel=1e-3)
    tree = [
        ["name", "parent", "theta"],
        ["top", None, 1],
        ["c", "top", None],
        ["g", "top", 2],
        ["a", "g", ""],
        ["b", "g", ""],
    ]
    assert COPULA_DIST([["a", "b", "c"], [0.5, 0.5, 0.3]], "gumbel", tree) == pytest.approx(0.3 * 0.5 ** (2**0.5))
    assert COPULA_TAIL("survival gumbel", tree, None, "lower")[2] == ["a", 0, 1, pytest.approx(2 - 2**0.5)]
    with pytest.raises(NotFoundError, match='"fire"'):
        SIM_CAPITAL(STORED_MARGINS, "gaussian", "BSCR")


@pytest.mark.parametrize(
    ("margins", "error", "message"),
    [
        ([["name", "family", "mu", "sigma", "p0"], ["a", "normal", 0, 1, 0.5]], InputError, 'headed "p0"'),
        ([["name", "family", "mu", "sigma", "df"], ["a", "normal", 0, 1, 4]], InputError, r'row 2 \("a"\).*takes "mu"'),
        ([["name", "family", "mu", "sigma"], ["a", "normal", 0, -1]], DomainError, "row 2.*sigma is -1"),
        ([["name", "family", "mu", "sigma"], ["a", "normal", None, 1]], InputError, 'given "sigma"'),
        (
            [["name", "family", "mu", "sigma"], ["a", "normal", 0, 1], ["A", "normal", 0, 1]],
            InputError,
            "again in row 3",
        ),
        ([["name", "family", "mu", "sigma"], ["a", "normal", CellError.NA, 1]], InputError, "column 3, is the error"),
        ([["a", "normal", 0, 1], ["b", "normal", 0, 1]], InputError, "include its header"),
    ],
)
def test_a_bad_table_of_margins_is_named(margins, error, message):
    with pytest.raises(error, match=message):
        SIM_CAPITAL(margins, "independence")


@pytest.mark.parametrize(
    "losses", [[[1], [None], [""], [0], [5]], [[1, None, "", 0, 5]], [["loss"], [1], [None], [0], [5]]]
)
def test_gaps_are_skipped_and_a_zero_is_an_observation(losses):
    assert RISK_VAR(losses, 0.3) == 0
    assert RISK_TVAR(losses, 1 / 3) == pytest.approx(3)


def test_a_partly_blank_row_of_data_is_an_error():
    assert "row 3, column 2, is blank" in XLSOLV_WHY("COPULA_FIT", [*DATA[:2], [1, None, 2], *DATA[2:]], "t")


def test_a_sample_has_all_its_rows_or_is_refused():
    assert len(COPULA_SAMPLE("clayton", 2, 65_535)) == 65_535
    for arguments, reason in (
        (["clayton", 2, 70_000], "to 65,535"),
        (["clayton", 2, 60_000, 1000], "limit is 5,000,000"),
    ):
        outcome = COPULA_SAMPLE.evaluate(arguments)
        assert outcome.value == CellError.NUM
        assert reason in outcome.reason


def test_draws_with_a_common_correlation_use_the_unique_root():
    # Nine eigenvalues are equal, so any root by eigenvectors could differ between machines. This one has a formula.
    normals = np.array(
        MARGIN_INV(
            COPULA_SAMPLE("independence", None, 3, 10), [["name", "family", "mu", "sigma"], ["z", "normal", 0, 1]]
        )
    )
    scores = 0.75**0.5 * normals + (3.25**0.5 - 0.75**0.5) * normals.mean(axis=1, keepdims=True)
    draws = COPULA_SAMPLE("gaussian", 0.25, 3, 10)
    assert draws == pytest.approx(make_margin("normal", mu=0, sigma=1).cdf(scores), abs=1e-12)
    assert draws[0][:3] == pytest.approx([0.8431289194, 0.5754563778, 0.5079614263], abs=1e-10)


def test_margins_work_cell_by_cell_or_a_risk_a_column():
    assert MARGIN_DIST([[10, 20]], STORED_MARGINS) == [[0.5, 0.5]]
    assert MARGIN_INV([[0.5], [0.5]], STORED_FIT) == [[10, 20], [10, 20]]
    assert MARGIN_INV([[0.5] * 3], STORED_MARGINS[:2]) == [[10] * 3]
    with pytest.raises(InputError, match="3 columns but margins has 2"):
        MARGIN_INV([[0.5] * 3], STORED_MARGINS)


def test_figures_that_do_not_exist_are_errors_with_a_reason():
    margins = [["name", "family", "alpha", "scale"], ["quake", "pareto", 0.8, 1]]
    assert SIM_CAPITAL.evaluate([margins, "independence"]).value == CellError.NUM
    report = SIM_REPORT.evaluate([margins, "independence", None, None, None, 2**15])
    assert [row[1] for row in report.value[1:5]] == [
        CellError.NUM,
        pytest.approx(200**1.25 - 1, rel=0.01),
        *[CellError.NUM] * 2,
    ]
    assert '"quake" has no mean' in report.explanation


def test_margins_are_ranked_by_the_aic_of_their_fits_without_a_warning_for_the_poor_ones():
    outcome = MARGIN_RANK.evaluate([DATA])
    header, fire, *_ = outcome.value
    fits = [dict(zip(*MARGIN_FIT([row[:1] for row in DATA], family), strict=True)) for family in header[2:]]
    assert fire[2:] == ["" if "note" in fit else fit["aic"] for fit in fits]
    assert fire[header.index(fire[1])] == min(aic for aic in fire[2:] if aic)
    assert outcome.explanation == "OK"


def test_the_ranking_is_that_of_the_single_fits():
    ranking = COPULA_RANK(DATA)
    assert [row[3] for row in ranking[1:]] == sorted(COPULA_FIT(DATA, family)[6][3] for family in FITTED_FAMILIES)


def test_the_table_of_a_nig_is_a_model_wherever_one_is_wanted():
    table = NIG_FIT([row[:1] for row in DATA if row[0]])
    quantile = NIG_INV(0.995, *(value for _, value in table[:4]))
    for model in (table, table[:4], MARGIN_FIT([row[:1] for row in DATA if row[0]], "nig")):
        assert (NIG_INV(0.995, model), MARGIN_INV(0.995, model)) == pytest.approx((quantile, quantile))
        assert SIM_CAPITAL(model, **QUICK) == pytest.approx(quantile - table[4][1], rel=1e-3)
    for changed, message in ((table[:3], 'no "mu" row'), ([*table[:4], ["mean", 50]], "its parameters give")):
        with pytest.raises(InputError, match=message):
            NIG_INV(0.995, changed)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (["COPULA_SAMPLE", "t", 0.5, 100, 4], "df comes after rows and columns"),
        (["SIM_REPORT", STORED_MARGINS, "gaussian", 0.5, None, "TVaR"], "no measure argument"),
        (["SIM_CAPITAL", STORED_MARGINS, "gaussian", 0.5, None, 0.99], "level is the next argument"),
        (["SIM_CAPITAL", STORED_FIT, STORED_MARGINS], "copula is a table of margins"),
        (["NIG_INV", 0.5, 2, 0, 1], "mu is missing"),
    ],
)
def test_arguments_in_another_functions_order_are_recognised(call, message):
    assert message in XLSOLV_WHY(*call)


def test_normal_and_gaussian_are_one_word():
    assert RISK_CAPITAL([[3, 5]], 0.5, "Gaussian") == RISK_CAPITAL([[3, 5]], 0.5, "normal")
    assert COPULA_FIT(DATA, "normal", "gaussian") == COPULA_FIT(DATA, "gaussian", "normal")


@pytest.mark.parametrize(
    ("model", "text"),
    [
        (make_copula("t", 0.5, ["fire", "motor"], 4), "<t copula of fire, motor; df 4; correlation 0.5>"),
        (make_copula("survival clayton", 2, 3), "<survival clayton copula of 3 risks; theta 2>"),
        (make_copula("frank", -5), "<frank copula of 2 risks; theta -5>"),
        (make_copula("comonotonic"), "<comonotonic copula of 2 risks>"),
        (
            make_margin("gamma", shape=1 / 3, scale=2, p_zero=0.1),
            "WithZeros(Gamma(shape=0.333333, scale=2), p_zero=0.1)",
        ),
        (make_margin("empirical", values=[5, 0, 1]), "Empirical(3 values from 0 to 5)"),
    ],
)
def test_copulas_and_margins_describe_themselves(model, text):
    assert repr(model) == text
