"""Every parameter of the sub-modules, typed again in per cent from Regulation (EU) 2015/35.

The text is the one that was adopted or, for the tables that have been amended since, a consolidation.
Figures marked "secondary" are from secondary sources; docs/methods/standard-formula.md gives the standing of each.
"""

import datetime

import numpy as np
import pytest

from xlsolv.rules import capital, catastrophe, default, editions, market, segments, spread
from xlsolv.standard_formula import spread_risk


def per_cent(figures):
    if isinstance(figures, dict):
        return {key: per_cent(each) for key, each in figures.items()}
    return np.round(100 * np.array(figures, dtype=float), 9).tolist()


# As the law prints them: one line per band of five years, with a and b for each group of steps.
BANDED = {
    # Article 176(3) and (4). The unrated band from 10 to 20 years is cut in two.
    "corporate": (
        [[0], [1], [2], [3], [4], [5, 6], ["unrated"]],
        """ 0  .9     0 1.1     0 1.4     0 2.5     0 4.5     0 7.5     0   3
          4.5  .5   5.5  .6     7  .7  12.5 1.5  22.5 2.5  37.5 4.2    15 1.7
            7  .5   8.5  .5  10.5  .5    20   1    35 1.8  58.5  .5  23.5 1.2
          9.5  .5    11  .5    13  .5    25   1    44  .5    61  .5  29.5 1.2
           12  .5  13.5  .5  15.5  .5    30  .5  46.6  .5  63.5  .5  35.5  .5""",
    ),
    # Article 180(3).
    "other government": (
        [[0, 1], [2], [3], [4], [5, 6]],
        """0 0     0 1.1     0 1.4     0 2.5     0 4.5
           0 0   5.5  .6     7  .7  12.5 1.5  22.5 2.5
           0 0   8.4  .5  10.5  .5    20   1    35 1.8
           0 0  10.9  .5    13  .5    25   1    44  .5
           0 0  13.4  .5  15.5  .5    30  .5  46.5  .5""",
    ),
    # Article 180(11) and (13).
    "infrastructure": (
        [[0], [1], [2], [3, "unrated"]],
        """ 0 .64     0 .78     0   1      0 1.67
          3.2 .36   3.9 .43     5  .5   8.35    1
            5 .36  6.05 .36   7.5 .36  13.35  .67
          6.8 .36  7.85 .36   9.3 .36   16.7  .67
          8.6 .36  9.65 .36  11.1 .36  20.05  .36""",
    ),
    # Article 180(14) and (16).
    "infrastructure corporate": (
        [[0], [1], [2], [3, "unrated"]],
        """  0 .68      0 .83      0 1.05      0 1.88
          3.38 .38   4.13 .45   5.25  .53   9.38 1.13
          5.25 .38   6.38 .38   7.88  .38     15  .75
          7.13 .38   8.25 .38   9.75  .38  18.75  .75
             9 .38  10.13 .38  11.63  .38   22.5  .38""",
    ),
    # Article 178(3) and (5).
    "senior STS": (
        [[0], [1], [2], [3], [4], [5, 6], ["unrated"]],
        """0  1     0 1.2   0 1.6     0 2.8     0 5.6     0 9.4     0 4.6
           5 .6     6  .7   8  .8    14 1.7    28 3.1    47 5.3    23 2.5
           8 .6   9.5  .5  12  .6  22.5 1.1  43.5 2.2  73.5  .6  35.5 1.8
          11 .6    12  .5  15  .6    28 1.1  54.5  .6  76.5  .6  44.5  .5
          14 .6  14.5  .5  18  .6  33.5  .6  57.5  .6  79.5  .6    47  .5""",
    ),
    # Article 178(4) and (6).
    "junior STS": (
        [[0], [1], [2], [3], [4], [5, 6], ["unrated"]],
        """0 2.8     0 3.4     0 4.6     0 7.9    0 15.8    0 26.7     0 9.4
          14 1.6    17 1.9    23 2.3  39.5 4.7   79  8.8  100    0    47 5.3
          22 1.6  26.5 1.5  34.5 1.6    63 3.2  100    0  100    0  73.5  .6
          30 1.6    34 1.5  42.5 1.6    79 3.2  100    0  100    0  76.5  .6
          38 1.6  41.5 1.5  50.5 1.6    95 1.6  100    0  100    0  79.5  .6""",
    ),
}
STEPS = [*range(7), "unrated"]


def stress(kind, step, duration):
    return spread_risk([["value", "duration", "step", "kind"], [100, duration, step, kind]], "2015").total


@pytest.mark.parametrize("kind", BANDED)
def test_each_banded_spread_stress(kind):
    groups, text = BANDED[kind]
    for band, line in enumerate(text.splitlines()):
        for steps, (a, b) in zip(groups, np.array(line.split(), dtype=float).reshape(-1, 2), strict=True):
            for step in steps:
                # Two points fix a and b, and the second is the end of the band.
                assert [stress(kind, step, 5 * band + years) for years in (1, 5)] == pytest.approx(
                    [min(a + b * years, 100) for years in (1, 5)], abs=1e-9
                )


def test_the_other_spread_stresses():
    # Article 180(1) and (2).
    assert [stress("covered", 0, years) for years in (1, 5, 6, 25)] == pytest.approx([0.7, 3.5, 4, 13.5])
    assert [stress("covered", 1, years) for years in (1, 5, 6, 25)] == pytest.approx([0.9, 4.5, 5, 14.5])
    assert [stress("EEA government", step, 30) for step in STEPS] == [0] * 8
    # Article 178(7) to (9).
    for kind, slopes in (
        ("resecuritisation", (33, 40, 51, 91, 100, 100, 100, 100)),
        ("other securitisation", (12.5, 13.4, 16.6, 19.7, 82, 100, 100, 100)),
    ):
        for years in (1, 1.05):
            assert [stress(kind, step, years) for step in STEPS] == pytest.approx(
                np.minimum(np.array(slopes) * years, 100)
            )
    # Articles 176(2) and 180(4).
    assert spread.LEAST_DURATION == 1
    assert spread.STEP_BY_SOLVENCY_RATIO == {1.96: 1, 1.75: 2, 1.22: 3, 0.95: 4, 0.75: 5}
    assert set(spread.SPREAD_TABLES) == {
        *BANDED,
        "covered",
        "EEA government",
        "resecuritisation",
        "other securitisation",
    }


@pytest.mark.parametrize(
    ("kind", "steps"),
    [
        ("covered", [2, 3, 4, 5, 6, "unrated"]),
        ("other government", ["unrated"]),
        ("infrastructure", [4, 5, 6]),
        ("infrastructure corporate", [4, 5, 6]),
    ],
)
def test_a_step_without_its_own_stress_is_corporate(kind, steps):
    assert [stress(kind, step, 12) for step in steps] == [stress("corporate", step, 12) for step in steps]


def test_equity_property_and_currency():
    assert per_cent(market.EQUITY_SHOCKS) == {
        "type 1": [39, 100],
        "type 2": [49, 100],
        "infrastructure": [30, 77],
        "infrastructure corporate": [36, 92],
    }
    assert per_cent([market.REDUCED_EQUITY_SHOCK, market.EQUITY_CORRELATION]) == [22, 75]
    assert per_cent([market.ADJUSTMENT_SHARE, market.ADJUSTMENT_EXPECTED_RETURN]) == [50, 8]
    assert per_cent(market.ADJUSTMENT_CORRIDOR) == {"2015": 10, "2027": 13}
    assert per_cent([market.PROPERTY_SHOCK, market.CURRENCY_SHOCK]) == [25, 25]
    # Implementing Regulation (EU) 2015/2017, Articles 1 and 2, in their order.
    currencies = ["EUR", "DKK", "BGN", "XOF", "XAF", "KMF"]
    pairs = [(first, second) for k, first in enumerate(currencies) for second in currencies[k + 1 :]]
    shocks = [0.39, 1.81, 2.18, 1.96, 2.00, 2.24, 2.62, 2.40, 2.44, 4.06, 3.85, 3.89, 4.23, 4.27, 4.04]
    assert per_cent(market.PEGGED_SHOCKS) == dict(zip(pairs, shocks, strict=True))


def test_concentration():
    thresholds, factors = [3, 3, 3, 1.5, 1.5, 1.5, 1.5], [12, 12, 21, 27, 73, 73, 73]
    assert per_cent(market.CONCENTRATION) == {
        "standard": [thresholds, factors],
        "other government": [thresholds, [0, 0, 12, 21, 27, 73, 73]],
        "covered": [[15, 15, 3, 1.5, 1.5, 1.5, 1.5], factors],
        "property": [[10] * 7, [12] * 7],
        "EEA government": [thresholds, [0] * 7],
    }
    assert (market.LAST_COVERED_STEP, market.UNRATED_CONCENTRATION_STEP) == (1, 5)


def test_counterparty_default():
    formulas = {
        kind: [own.loss, own.mitigation, own.collateral, *(own.factor or {}).values()]
        for kind, own in default.LOSS_GIVEN_DEFAULT.items()
    }
    # Secondary: the factors F but the first, and the cleared and margined derivatives.
    assert per_cent(formulas) == {
        "cash": [100, 0, 0],
        "reinsurance": [50, 50, 100, 50, 50],
        "encumbered reinsurance": [90, 50, 100, 18, 90],
        "cleared derivative": [18, 50, 50, 18, 18],
        "margined derivative": [90, 50, 50, 90, 90],
        "derivative": [90, 100, 100, 90, 90],
        "receivable": [100, 0, 0],
        "overdue": [100, 0, 0],
        "mortgage": [100, 0, 80],
    }
    assert per_cent(default.PROBABILITIES) == [0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 4.2]
    assert per_cent(list(default.PROBABILITY_BY_SOLVENCY_RATIO))[::-1] == [196, 175, 150, 125, 122, 100, 95, 75]
    by_ratio = per_cent(list(default.PROBABILITY_BY_SOLVENCY_RATIO.values()))
    assert by_ratio[::-1] == [0.01, 0.05, 0.1, 0.2, 0.24, 0.5, 1.2, 4.2]
    assert per_cent([default.CLEARED_PROBABILITY, default.TYPE_CORRELATION]) == [0.002, 75]
    assert list(default.TYPE_1_MULTIPLES.items()) == [(0.07, 3), (0.2, 5)]
    assert per_cent(default.TYPE_2_SHOCKS) == {"overdue": 90, "receivable": 15, "mortgage": 15}


def test_segments():
    own = segments.SEGMENTS.values()
    # Annex II, then Annex XIV.
    assert [each.module for each in own] == ["non-life"] * 12 + ["NSLT"] * 4
    assert per_cent([s.sigma_premium for s in own]) == [10, 8, 15, 8, 14, 19, 8.3, 6.4, 13, 17, 17, 17, 5, 8.5, 9.6, 17]
    assert per_cent([s.sigma_reserve for s in own]) == [
        9,
        8,
        11,
        10,
        11,
        17.2,
        5.5,
        22,
        20,
        20,
        20,
        20,
        5.7,
        14,
        11,
        17,
    ]
    # Article 117(3), and Annex III, paragraph 5.
    assert {k: s.np_factor for k, s in enumerate(own, 1) if s.np_factor != 1} == {1: 0.8, 4: 0.8, 5: 0.8}
    assert [k for k, s in enumerate(own, 1) if not s.diversifies] == [6, 10, 11, 12, 12 + 4]
    assert (segments.SIGMA_MULTIPLE, segments.REGIONS) == (3, 18)
    weights = [segments.FUTURE_LONG_WEIGHT, segments.DIVERSIFIABLE_SHARE, segments.NSLT_CORRELATION]
    assert per_cent(weights) == [30, 25, 50]
    # Annex XIX, in its order.
    assert per_cent({name: [s.alpha, s.beta] for name, s in segments.SEGMENTS.items()}) == {
        "medical expense": [4.7, 4.7],
        "income protection": [13.1, 8.5],
        "workers compensation": [10.7, 7.5],
        "motor liability": [8.5, 9.4],
        "other motor": [7.5, 7.5],
        "marine": [10.3, 14],
        "fire": [9.4, 7.5],
        "general liability": [10.3, 13.1],
        "credit": [17.7, 11.3],
        "legal expenses": [11.3, 6.6],
        "assistance": [18.6, 8.5],
        "miscellaneous": [18.6, 12.2],
        **{f"non-proportional {line}": [18.6, 15.9] for line in ("casualty", "marine", "property", "health")},
    }


def test_non_life_catastrophe():
    law = catastrophe
    motor = law.MOTOR_LEAST_LOSS, law.MOTOR_LOSS_PER_ROOT, law.MOTOR_VEHICLES_IN_FULL
    assert (*motor, law.MOTOR_WEIGHT_OF_FURTHER_VEHICLES) == (6e6, 5e4, 2e4, 0.05)
    assert per_cent([law.NP_PROPERTY_FACTOR, law.CREDIT_LOSS_GIVEN_DEFAULT, law.CREDIT_RECESSION_LOSS]) == [
        250,
        10,
        100,
    ]
    assert per_cent(law.LIABILITY_FACTORS) == [100, 160, 160, 100, 210]
    assert per_cent(law.LIABILITY_CORRELATIONS) == [
        [100, 0, 50, 25, 50],
        [0, 100, 0, 25, 50],
        [50, 0, 100, 25, 50],
        [25, 25, 25, 100, 50],
        [50, 50, 50, 50, 100],
    ]
    assert per_cent(law.OTHER_FACTORS) == [100, 250, 40, 250, 250]


def test_health_catastrophe():
    countries_by_ratio = {
        0.05: "FR DE IT GB",
        0.10: "CZ PL ES",
        0.15: "HU NL RO",
        0.20: "LV LT",
        0.25: "BE NO SE CH",
        0.30: "AT BG GR PT SK",
        0.35: "DK FI",
        0.40: "HR SI",
        0.45: "EE",
        0.95: "IE",
        1.05: "LU",
        1.30: "CY",
        2.15: "MT",
        2.45: "IS",
    }
    assert per_cent({code: ratio for code, (_, ratio) in catastrophe.MASS_ACCIDENT.items()}) == {
        code: ratio for ratio, codes in countries_by_ratio.items() for code in codes.split()
    }
    neighbours = dict(catastrophe.MASS_ACCIDENT_NEIGHBOURS.values())
    assert neighbours == {"Monaco": "FR", "Andorra": "FR", "San Marino": "IT", "Vatican City": "IT"}
    assert per_cent(catastrophe.ACCIDENT_RATIOS) == {
        "death": 10,
        "permanent disability": 3.5,
        "temporary disability": 16.5,
        "medical treatment": 30,
    }
    pandemic = {"income": 0.0075, "hospital": 0.4, "consultation": 8, "no care": 31.6}
    assert per_cent(catastrophe.PANDEMIC_RATIOS) == pandemic


def test_from_the_modules_to_the_ratio():
    assert per_cent(capital.OPERATIONAL_RATES) == {"life": [4, 0.45], "non-life": [3, 3]}
    shares = capital.OPERATIONAL_GROWTH, capital.OPERATIONAL_CAP, capital.UNIT_LINKED_EXPENSE_RATE
    assert per_cent([*shares, capital.INTANGIBLE_SHOCK]) == [120, 30, 25, 80]
    assert per_cent(capital.COST_OF_CAPITAL) == {"2015": 6, "2027": 4.75}
    # Secondary.
    assert (capital.RISK_MARGIN_DECAY, capital.RISK_MARGIN_LEAST_WEIGHT) == ({"2015": 1, "2027": 0.96}, 0.5)
    assert per_cent(list(capital.MCR_LIFE_FACTORS.values())) == [3.7, -5.2, 0.7, 2.1, 0.07]
    assert per_cent([*capital.MCR_CORRIDOR, capital.RESTRICTED_TIER_1_LIMIT]) == [25, 45, 20]
    assert per_cent(capital.LOWER_TIER_LIMITS) == {"SCR": [50, 15], "MCR": [20, 0]}
    assert list(editions.FIRST_DAYS.values()) == [datetime.date(2020, 1, 1), datetime.date(2027, 1, 30)]
