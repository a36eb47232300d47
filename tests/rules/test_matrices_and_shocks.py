"""Every entry of the correlation matrices and the interest rate shocks, typed again from the source that is named."""

import datetime

import numpy as np
import pytest

from xlsolv.aggregation import builtin_correlation
from xlsolv.rules import interest
from xlsolv.rules.correlations import MATRICES


def numbers(text):
    return np.array([line.split() for line in text.strip().splitlines()], dtype=float)


def market(a, a_with_spread):
    return f"""
        100  {a}  {a}  {a_with_spread}  0  25
        {a}  100  75  75  0  25
        {a}  75  100  50  0  25
        {a_with_spread}  75  50  100  0  25
        0  0  0  0  100  0
        25  25  25  25  0  100"""


MARKET_RISKS = "interest, equity, property, spread, concentration, currency"
# In per cent and in full, from Regulation (EU) 2015/35 unless another source is named.
FULL_MATRICES = {
    # Directive 2009/138/EC, Annex IV.
    "BSCR": (
        "market, default, life, health, non-life",
        """100  25  25  25  25
            25 100  25  25  50
            25  25 100  25   0
            25  25  25 100   0
            25  50   0   0 100""",
    ),
    # Article 164(3), and recital 20 of Regulation (EU) 2026/269.
    "MARKET_UP": (MARKET_RISKS, market(0, 0)),
    "MARKET_DOWN_2015": (MARKET_RISKS, market(50, 50)),
    "MARKET_DOWN_2027": (MARKET_RISKS, market(50, 25)),
    # Article 136(3).
    "LIFE": (
        "mortality, longevity, disability, expense, revision, lapse, catastrophe",
        """100 -25  25  25   0   0  25
           -25 100   0  25  25  25   0
            25   0 100  50   0   0  25
            25  25  50 100  50  50  25
             0  25   0  50 100   0   0
             0  25   0  50   0 100  25
            25   0  25  25   0  25 100""",
    ),
    # Article 144(3).
    "HEALTH": ("NSLT, SLT, catastrophe", "100 50 25 \n 50 100 25 \n 25 25 100"),
    # Article 151(3).
    "HEALTH_SLT": (
        "mortality, longevity, disability, expense, revision, lapse",
        """100 -25  25  25   0   0
           -25 100   0  25  25  25
            25   0 100  50   0   0
            25  25  50 100  50  50
             0  25   0  50 100   0
             0  25   0  50   0 100""",
    ),
    # Article 114(3).
    "NONLIFE": ("premium and reserve, catastrophe, lapse", "100 25 0 \n 25 100 0 \n 0 0 100"),
    # Annex IV, in the order of Annex II.
    "NONLIFE_SEGMENTS": (
        "motor liability, other motor, marine, fire, general liability, credit, legal expenses, assistance, "
        "miscellaneous, non-proportional casualty, non-proportional marine, non-proportional property",
        """100  50  50  25  50  25  50  25  50  25  25  25
            50 100  25  25  25  25  50  50  50  25  25  25
            50  25 100  25  25  25  25  50  50  25  50  25
            25  25  25 100  25  25  25  50  50  25  50  50
            50  25  25  25 100  50  50  25  50  50  25  25
            25  25  25  25  50 100  50  25  50  50  25  25
            50  50  25  25  50  50 100  25  50  50  25  25
            25  50  50  50  25  25  25 100  50  25  25  50
            50  50  50  50  50  50  50  50 100  25  50  25
            25  25  25  25  50  50  50  25  25 100  25  25
            25  25  50  50  25  25  25  25  50  25 100  25
            25  25  25  50  25  25  25  50  25  25  25 100""",
    ),
    # Smith and Tsanakas, "The Model Underlying Solvency II".
    "QIS3_MARKET": (
        "interest, equity, property, spread, currency",
        """100   0  50  25  25
             0 100  75  25  25
            50  75 100  25  25
            25  25  25 100  25
            25  25  25  25 100""",
    ),
}


@pytest.mark.parametrize("name", MATRICES)
def test_each_correlation(name):
    risks, entries = FULL_MATRICES[name]
    matrix = builtin_correlation(name)
    assert list(matrix.names) == risks.split(", ")
    assert (100 * matrix.values).tolist() == numbers(entries).tolist()


# Articles 166 and 167: the maturity, the increase and the decrease.
SHOCKS_2015 = numbers("""
     1  2  3  4  5  6  7  8  9 10 11 12 13 14 15 16 17 18 19 20 90
    70 70 64 59 55 52 49 47 44 42 39 37 35 34 33 31 30 29 27 26 20
    75 65 56 50 46 42 39 36 33 31 30 29 28 28 27 28 28 28 29 29 20""")


def test_each_interest_rate_shock_of_2015():
    rules = interest.RULES["2015"]
    assert np.array(rules.relative_up).tolist() == SHOCKS_2015[[0, 1]].T.tolist()
    assert np.array(rules.relative_down).tolist() == SHOCKS_2015[[0, 2]].T.tolist()
    assert {shock for _, shock in (*rules.absolute_up, *rules.absolute_down)} == {0}
    assert (interest.LEAST_MOVE, rules.down_correlation) == (0.01, 0.5)


# EIOPA's workbook "RFR extrapolation and VA calculation" of 19 May 2026, sheet Parameters, as exported by
# open-source-modelling/EIOPA_constant_forward_methodology. Years 1 to 50, in per cent or in basis points.
SHOCKS_2027 = {
    "relative_up": """
        61 53 49 46 45 41 37 34 32 30  30 30 30 29 28 28 27 26 26 25  25 24 24 23 22
        22 21 21 20 20 20 20 20 20 20  20 21 21 21 21 21 21 21 21 21  21 21 21 21 21""",
    "absolute_up": """
        214 186 172 161 158 144 130 119 112 105  105 105 105 102 98 98 95 91 91 88  87 85 82 80 78
         76  74  72  70  69  70  71  71  71  71   72  72  72  73 73 74 74 75 75 75  75 75 74 74 73""",
    "relative_down": """
        58 51 44 40 40 38 37 38 39 40  41 42 43 44 45 47 48 49 49 50  49 50 51 51 52
        52 53 53 53 53 53 53 54 54 54  54 55 55 56 57 57 58 59 61 62  62 63 64 64 65""",
    "absolute_down": """
        116 99 83 74 71 67 63 62 61 61  60 60 59 58 57 56 55 54 52 50  49 49 48 48 47
         46 45 44 42 41 40 39 37 36 35  34 33 32 31 30 29 28 27 26 25  23 22 21 19 18""",
}


@pytest.mark.parametrize("shock", SHOCKS_2027)
def test_each_interest_rate_shock_of_2027(shock):
    scale, last = (1, (90, 20)) if shock.startswith("relative") else (100, (60, 0))
    expected = [*enumerate(numbers(SHOCKS_2027[shock]).ravel() / scale, 1), last]
    assert list(getattr(interest.RULES["2027"], shock)) == expected


def test_the_other_interest_rate_parameters_of_2027():
    assert interest.FLOOR_2027 == ((7, -1.25), (20, -0.893))
    assert interest.UFR_MOVE_2027 == 0.0015
    # Regulation (EU) 2026/269, Article 2 and the recitals.
    assert datetime.date(2027, 1, 30) == interest.FIRST_DAY_OF_2027_RULES
    assert interest.RULES["2027"].down_correlation == 0.25
    assert (interest.EURO_FIRST_SMOOTHING_POINT, interest.CONVERGENCE_SPEED_2027) == (20, 0.11)


def test_each_shock_of_the_dampener_paper():
    """Le Maistre and Planchet, Tables 2 and 9. Up to 20 years they are those of 2015."""
    rules = interest.RULES["paper"]
    assert rules.relative_up == (*map(tuple, SHOCKS_2015[[0, 1], :-1].T), (25, 26), (30, 26))
    assert rules.relative_down == (*map(tuple, SHOCKS_2015[[0, 2], :-1].T), (25, 30), (30, 30))
    per_mille = {rating: round(1000 * shock, 9) for rating, shock in interest.SPREAD_SHOCKS.items()}
    assert per_mille == {"AAA": 9, "AA": 11, "A": 14, "BBB": 25, "BB": 45, "B": 75, "unrated": 30}
