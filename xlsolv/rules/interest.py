"""The interest rate shocks of the standard formula, in per cent, and the spread shocks of the dampener's paper.

Between its maturities each table is linear, and outside them it is flat.
"""

import datetime
from dataclasses import dataclass

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class InterestRules:
    """(years, per cent) points of each shock. `down_correlation` is that with spread risk when down binds."""

    source: str
    relative_up: Points
    relative_down: Points
    down_correlation: float
    absolute_up: Points = ((1, 0),)
    absolute_down: Points = ((1, 0),)


_UP_TO_20 = tuple(enumerate((70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26), 1))
_DOWN_TO_20 = tuple(enumerate((75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29), 1))

# Years; relative and absolute up; relative and absolute down.
_TABLE_2027 = (
    (1, 61, 2.14, 58, 1.16),
    (2, 53, 1.86, 51, 0.99),
    (3, 49, 1.72, 44, 0.83),
    (4, 46, 1.61, 40, 0.74),
    (5, 45, 1.58, 40, 0.71),
    (6, 41, 1.44, 38, 0.67),
    (7, 37, 1.30, 37, 0.63),
    (8, 34, 1.19, 38, 0.62),
    (9, 32, 1.12, 39, 0.61),
    (10, 30, 1.05, 40, 0.61),
    (11, 30, 1.05, 41, 0.60),
    (12, 30, 1.05, 42, 0.60),
    (13, 30, 1.05, 43, 0.59),
    (14, 29, 1.02, 44, 0.58),
    (15, 28, 0.98, 45, 0.57),
    (16, 28, 0.98, 47, 0.56),
    (17, 27, 0.95, 48, 0.55),
    (18, 26, 0.91, 49, 0.54),
    (19, 26, 0.91, 49, 0.52),
    (20, 25, 0.88, 50, 0.50),
    (21, 25, 0.87, 49, 0.49),
    (22, 24, 0.85, 50, 0.49),
    (23, 24, 0.82, 51, 0.48),
    (24, 23, 0.80, 51, 0.48),
    (25, 22, 0.78, 52, 0.47),
    (26, 22, 0.76, 52, 0.46),
    (27, 21, 0.74, 53, 0.45),
    (28, 21, 0.72, 53, 0.44),
    (29, 20, 0.70, 53, 0.42),
    (30, 20, 0.69, 53, 0.41),
    (31, 20, 0.70, 53, 0.40),
    (32, 20, 0.71, 53, 0.39),
    (33, 20, 0.71, 54, 0.37),
    (34, 20, 0.71, 54, 0.36),
    (35, 20, 0.71, 54, 0.35),
    (36, 20, 0.72, 54, 0.34),
    (37, 21, 0.72, 55, 0.33),
    (38, 21, 0.72, 55, 0.32),
    (39, 21, 0.73, 56, 0.31),
    (40, 21, 0.73, 57, 0.30),
    (41, 21, 0.74, 57, 0.29),
    (42, 21, 0.74, 58, 0.28),
    (43, 21, 0.75, 59, 0.27),
    (44, 21, 0.75, 61, 0.26),
    (45, 21, 0.75, 62, 0.25),
    (46, 21, 0.75, 62, 0.23),
    (47, 21, 0.75, 63, 0.22),
    (48, 21, 0.74, 64, 0.21),
    (49, 21, 0.74, 64, 0.19),
    (50, 21, 0.73, 65, 0.18),
)


def _column_2027(column: int, last: tuple[float, float]) -> Points:
    return (*((row[0], row[column]) for row in _TABLE_2027), last)


RULES = {
    "paper": InterestRules(
        "Le Maistre and Planchet, Table 9; 11 to 14 and 16 to 19 years as in Regulation (EU) 2015/35",
        (*_UP_TO_20, (25, 26), (30, 26)),
        (*_DOWN_TO_20, (25, 30), (30, 30)),
        down_correlation=0.5,
    ),
    "2015": InterestRules(
        "Regulation (EU) 2015/35, Articles 164, 166 and 167",
        (*_UP_TO_20, (90, 20)),
        (*_DOWN_TO_20, (90, 20)),
        down_correlation=0.5,
    ),
    "2027": InterestRules(
        "Regulation (EU) 2015/35 as amended by Regulation (EU) 2026/269",
        _column_2027(1, (90, 20)),
        _column_2027(3, (90, 20)),
        down_correlation=0.25,
        absolute_up=_column_2027(2, (60, 0)),
        absolute_down=_column_2027(4, (60, 0)),
    ),
}

FIRST_DAY_OF_2027_RULES = datetime.date(2027, 1, 30)
FLOOR_2027: Points = ((7, -1.25), (20, -0.893))

# Decimals from here on.
LEAST_MOVE = 0.01
UFR_MOVE_2027 = 0.0015
EURO_FIRST_SMOOTHING_POINT = 20.0
CONVERGENCE_SPEED_2027 = 0.11

# Le Maistre and Planchet, Table 2: the loss per year of maturity.
SPREAD_SHOCKS = {"AAA": 0.009, "AA": 0.011, "A": 0.014, "BBB": 0.025, "BB": 0.045, "B": 0.075, "unrated": 0.03}
