"""One undertaking's figures, and the made-up ones that the template ships with."""

import datetime
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Figures:
    """`amounts` are inputs, by defined name. `reported` are results that came with them, to compare with."""

    source: str
    amounts: dict[str, float]
    reported: dict[str, float] = field(default_factory=dict)
    undertaking: str = ""
    reporting_date: datetime.date | None = None
    unit: str = ""
    rules: int = 2015
    interest_shock: str = "larger"
    period: str = ""
    is_example: bool = False


@dataclass(frozen=True)
class Data:
    """All that the template is filled with. `rows` holds each undertaking, if there are several."""

    current: Figures
    prior: Figures | None = None
    rows: tuple[Figures, ...] = ()


_THIS_AND_PRIOR = {
    "market_interest_up": (21_000, 23_000),
    "market_interest_down": (48_000, 41_000),
    "market_equity": (112_000, 96_000),
    "market_property": (36_000, 35_000),
    "market_spread": (94_000, 101_000),
    "market_concentration": (9_000, 9_000),
    "market_currency": (27_000, 24_000),
    "default_type_1": (19_000, 22_000),
    "default_type_2": (12_000, 12_000),
    "life_mortality": (14_000, 14_000),
    "life_longevity": (41_000, 39_000),
    "life_disability": (6_000, 6_000),
    "life_expense": (24_000, 23_000),
    "life_revision": (1_000, 1_000),
    "life_lapse": (68_000, 77_000),
    "life_catastrophe": (8_000, 8_000),
    "health_nslt": (17_000, 16_000),
    "health_slt": (11_000, 11_000),
    "health_catastrophe": (4_000, 4_000),
    "non_life_premium_reserve": (131_000, 122_000),
    "non_life_catastrophe": (46_000, 43_000),
    "non_life_lapse": (7_000, 7_000),
    "operational": (34_000, 32_000),
    "lac_tp": (-52_000, -50_000),
    "lac_dt": (-61_000, -60_000),
    "own_funds": (590_000, 578_000),
}
_MADE_UP = "Made up, as an illustration"
ILLUSTRATION = Figures(
    _MADE_UP,
    {key: amount for key, (amount, _) in _THIS_AND_PRIOR.items()},
    undertaking="An illustrative composite insurer",
    unit="EUR thousand",
    is_example=True,
)
EXAMPLE = Data(
    ILLUSTRATION, Figures(_MADE_UP, {key: amount for key, (_, amount) in _THIS_AND_PRIOR.items()}, is_example=True)
)
