"""Small inputs for the examples of the rate functions, made so that their results are known in advance."""

import math

from xlsolv.inputs.cells import Grid
from xlsolv.rates.nelson_siegel import PAPER_MATURITIES, loadings

_HEADER = ["date", "3M", "10Y", "30Y"]

ONE_CURVE: Grid = [_HEADER, ["2012-05-01", 0.002, 0.016, 0.024]]
THREE_YEAR_ENDS: Grid = [
    ["date", "1Y", "10Y"],
    ["2020-12-31", 0.04, 0.04],
    ["2021-12-31", 0.02, 0.02],
    ["2022-12-31", 0.025, 0.025],
]


def _cycle(year: int, turns: int) -> float:
    return 0.01 * math.cos(2 * math.pi * turns * year / 16)


# The factors go round one, two and three times in 16 years. So their changes are uncorrelated, and each
# regresses on its last value with a slope of the cosine of a year's angle.
CYCLING_HISTORY: Grid = [
    _HEADER,
    *(
        [
            f"{2000 + year}-12-31",
            *(loadings(PAPER_MATURITIES) @ [0.04 + _cycle(year, 1), _cycle(year, 2), _cycle(year, 3)])
            .round(12)
            .tolist(),
        ]
        for year in range(17)
    ),
]
CYCLING_LEVEL_SPEED = -math.log(math.cos(2 * math.pi / 16))
