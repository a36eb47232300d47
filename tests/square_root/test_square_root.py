"""The square-root rule against Smith and Tsanakas, insurers' reports, a plain double sum and its properties."""

import csv
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlsolv import DomainError, NotFoundError
from xlsolv.aggregation import aggregate, aggregate_scenarios, allocate, builtin_correlation
from xlsolv.inputs.correlation import matrix_root
from xlsolv.rules.correlations import MATRICES
from xlsolv_udfs import SCR_AGG, SCR_ALLOC

STRESSES = [-18, 6, 2, -14, 13]


@st.composite
def portfolios(draw):
    count = draw(st.integers(2, 8))
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    return generator.normal(size=count) * 100, np.corrcoef(generator.normal(size=(count, count + 3)))


def test_smith_and_tsanakas_example():
    assert (aggregate(STRESSES, "QIS3_MARKET"), aggregate(STRESSES, "QIS3_MARKET", "signed")) == (35, 25)
    assert allocate(STRESSES, "QIS3_MARKET") == pytest.approx([13.2429, 2.4429, 1.2714, 9.5, 8.5429], abs=5e-5)


def test_published_diversification_of_fifteen_insurers(shared_data):
    with (shared_data / "sfcr_s2501_scr.csv").open(encoding="utf-8") as file:
        reports = list(csv.DictReader(file))
    assert len(reports) == 15
    for report in reports:
        modules = {name: report[name] for name in ("non_life", "life", "market", "health", "default")}
        assert SCR_AGG(modules, "BSCR") == pytest.approx(float(report["bscr"]), abs=2)


@given(portfolios())
def test_against_a_plain_double_sum(portfolio):
    capitals, corr = portfolio
    terms = [corr[i, j] * a * b for i, a in enumerate(capitals) for j, b in enumerate(capitals)]
    assert aggregate(capitals, corr, "signed") == pytest.approx(math.sqrt(math.fsum(terms)))
    assert aggregate_scenarios([capitals, -2 * capitals], corr) == pytest.approx(
        np.array([1, 2]) * aggregate(abs(capitals), corr, "signed")
    )


@given(portfolios(), st.sampled_from(["absolute", "signed"]))
def test_contributions_are_marginal_and_add_up(portfolio, mode):
    capitals, corr = portfolio
    shares, bumps = allocate(capitals, corr, mode), 1e-6 * np.diag(capitals)
    slopes = [
        (aggregate(capitals + bump, corr, mode) - aggregate(capitals - bump, corr, mode)) / 2e-6 for bump in bumps
    ]
    assert shares == pytest.approx(slopes, abs=1e-5)
    assert shares.sum() == pytest.approx(aggregate(capitals, corr, mode))


@given(portfolios(), st.sampled_from([1e-250, 1e-3, 1e250]))
def test_order_and_scale_do_not_matter(portfolio, scale):
    capitals, corr = portfolio
    total = aggregate(capitals, corr)
    assert aggregate(scale * capitals[::-1], corr[::-1, ::-1]) / scale == pytest.approx(total)
    assert total <= abs(capitals).sum()


def test_the_split_of_five_zeros_is_zeros():
    """xlwings issue #1116: NaN reached the sheet."""
    assert SCR_ALLOC([0] * 5, "BSCR") == [[0.0] * 5]


def test_a_singular_matrix_and_a_perfect_hedge():
    assert aggregate([0.1, 0.2, -0.3], 1, "signed") == pytest.approx(0, abs=1e-8)
    assert aggregate([1, 1, 1], -0.5) == 0


def test_only_the_adjusted_mode_admits_entries_beyond_one():
    assert aggregate([3, -4], 1.625, "adjusted") == 8
    with pytest.raises(DomainError, match="negative variance in scenario 2"):
        aggregate_scenarios([[1, 0], [1, 1]], -1.5, "adjusted")


def test_pandas_objects_are_matched_by_name():
    corr = pd.DataFrame([[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]], index=list("abc"), columns=list("abc"))
    assert aggregate(pd.Series({"c": 12, "b": 5, "a": 3}), corr) == math.sqrt(49 + 144)
    with pytest.raises(NotFoundError):
        aggregate(pd.Series({"a": 1, "z": 2}), corr)


@pytest.mark.parametrize("name", MATRICES)
def test_built_in_matrices_are_true_and_each_synonym_finds_its_own_risk(name):
    corr = builtin_correlation(name)
    assert np.linalg.eigvalsh(corr.values)[0] > 0
    for position, synonyms in enumerate(MATRICES[name].risks.values()):
        assert [corr.positions([synonym], "x") for synonym in synonyms] == [[position]] * len(synonyms)


def test_the_market_matrices_differ_where_the_rules_do():
    up, old, new = (builtin_correlation(f"MARKET_{side}").values for side in ("UP", "DOWN_2015", "DOWN_2027"))
    assert [matrix[0, 1:4].tolist() for matrix in (up, old, new)] == [[0, 0, 0], [0.5, 0.5, 0.5], [0.5, 0.5, 0.25]]
    assert (up[1:, 1:] == old[1:, 1:]).all()
    assert (up[1:, 1:] == new[1:, 1:]).all()


@pytest.mark.parametrize("common", [0.25, 1.0])
def test_the_matrix_root_is_the_closed_form_despite_repeated_eigenvalues(common):
    small, large = math.sqrt(1 - common), math.sqrt(1 + 9 * common)
    root = matrix_root(common + (1 - common) * np.eye(10))
    assert root == pytest.approx(small * np.eye(10) + (large - small) / 10, abs=1e-13)
