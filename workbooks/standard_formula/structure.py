"""The modules and the other items of the standard formula. Keys are the defined names of the inputs."""

import datetime
from dataclasses import dataclass

NEW_RULES_FROM = datetime.date(2027, 1, 30)


@dataclass(frozen=True)
class Module:
    """`parts` maps each sub-module's key to its label, in the order of the module's matrix."""

    key: str
    label: str
    code: str
    article: str
    matrix: str
    parts: dict[str, str]

    @property
    def total_key(self) -> str:
        return f"{self.key}_total"

    @property
    def short_label(self) -> str:
        return self.key.replace("_", "-").capitalize()

    def full_label(self, key: str) -> str:
        """A sub-module's label where its module is not beside it."""
        label = self.parts[key]
        return f"{self.short_label}: {label if 'SLT' in label else label.lower()}"

    @property
    def typed_parts(self) -> dict[str, str]:
        """As `parts`, but interest rate risk is typed as its two shocks."""
        if self is not MARKET:
            return self.parts
        return INTEREST_SHOCKS | {key: label for key, label in self.parts.items() if key != INTEREST}


def _parts(module: str, **labels: str) -> dict[str, str]:
    return {f"{module}_{key}": label for key, label in labels.items()}


PRIOR, ALL = "prior_", "all_"
"""Before a key, these name the input of the prior period, and the column of all rows."""
OWN_FUNDS = "own_funds"
INTEREST = "market_interest"
INTEREST_SHOCKS = _parts(INTEREST, up="Interest rate, up shock", down="Interest rate, down shock")
# Article 189 gives the two types a cross term of 1.5, and no matrix.
DEFAULT_CORRELATION = 0.75

MARKET = Module(
    "market",
    "Market risk",
    "R0010",
    "Article 164",
    "MARKET_UP",
    _parts(
        "market",
        interest="Interest rate",
        equity="Equity",
        property="Property",
        spread="Spread",
        concentration="Concentration",
        currency="Currency",
    ),
)
MODULES = (
    MARKET,
    Module(
        "default",
        "Counterparty default risk",
        "R0020",
        "Article 189",
        "",
        _parts("default", type_1="Type 1 exposures", type_2="Type 2 exposures"),
    ),
    Module(
        "life",
        "Life underwriting risk",
        "R0030",
        "Article 136",
        "LIFE",
        _parts(
            "life",
            mortality="Mortality",
            longevity="Longevity",
            disability="Disability",
            expense="Expense",
            revision="Revision",
            lapse="Lapse",
            catastrophe="Catastrophe",
        ),
    ),
    Module(
        "health",
        "Health underwriting risk",
        "R0040",
        "Article 144",
        "HEALTH",
        _parts("health", nslt="NSLT health", slt="SLT health", catastrophe="Catastrophe"),
    ),
    Module(
        "non_life",
        "Non-life underwriting risk",
        "R0050",
        "Article 114",
        "NONLIFE",
        _parts("non_life", premium_reserve="Premium and reserve", catastrophe="Catastrophe", lapse="Lapse"),
    ),
)


@dataclass(frozen=True)
class Item:
    """A line of S.25.01 other than a module. A deduction is entered as a negative amount."""

    label: str
    code: str
    synonyms: tuple[str, ...] = ()
    is_deduction: bool = False


ITEMS = {
    "intangibles": Item("Intangible asset risk", "R0070", ("intangible", "intangible assets")),
    "ring_fenced": Item(
        "Adjustment for ring-fenced funds and portfolios",
        "R0120",
        ("Adjustment due to RFF/MAP nSCR aggregation", "RFF"),
    ),
    "operational": Item("Operational risk", "R0130", ("op", "op risk")),
    "lac_tp": Item("Loss-absorbing capacity of technical provisions", "R0140", is_deduction=True),
    "lac_dt": Item("Loss-absorbing capacity of deferred taxes", "R0150", is_deduction=True),
    "occupational_pensions": Item(
        "Business under Article 4 of Directive 2003/41/EC",
        "R0160",
        ("Capital requirement for business operated in accordance with Art. 4 of Directive 2003/41/EC",),
    ),
    "add_on": Item("Capital add-on already set", "R0210", ("capital add-on", "capital add-ons already set")),
    "other_requirements": Item("Other requirements of a group", "", ("other",)),
}
ADJUSTMENTS = ("ring_fenced", "operational", "lac_tp", "lac_dt", "occupational_pensions")
OTHERS = ("intangibles", "ring_fenced", "occupational_pensions", "add_on", "other_requirements")
"""The items that most undertakings do not have. Charts show them as one."""
RESULTS = {
    "diversification": Item("Diversification", "R0060"),
    "bscr": Item("Basic Solvency Capital Requirement", "R0100", ("basic SCR",)),
    "scr_before_add_on": Item(
        "SCR excluding capital add-on", "R0200", ("Solvency Capital Requirement excluding capital add-on",)
    ),
    "scr": Item("Solvency Capital Requirement", "R0220"),
}
