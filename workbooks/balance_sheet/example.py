"""A made-up composite insurer, in EUR thousand. It has no motor liability, mortgages or securitisations."""

import math
from typing import Any

SOURCE = "Made up, as an illustration"

SCALARS = {
    "equity_adjustment": 0.035,
    "ultimate_forward_rate": 0.033,
    "market_absorption": 0.2,
    "discretionary_benefits": 140_000,
    "tax_rate": 0.25,
    "tax_limit": 70_000,
    "mcr_floor": 8_000,
    "natural_catastrophe": 38_000,
    "mass_accident": 2_100,
    "accident_concentration": 1_400,
    "pandemic": 3_300,
    "non_life_lapse_loss": 6_000,
    "nslt_lapse_loss": 1_200,
}

_EEA, _BOND, _COVERED, _LISTED = "EEA government", "corporate bond", "covered bond", "equity type 1"
# Holding, issuer, asset class, value, rating, duration, currency, treatment.
HOLDINGS: list[tuple[Any, ...]] = [
    ("German government 2031", "Germany", _EEA, 210_000, "AAA", 4.4),
    ("German government 2046", "Germany", _EEA, 260_000, "AAA", 15.2),
    ("French government 2036", "France", _EEA, 280_000, "A+", 8.3),
    ("French government 2055", "France", _EEA, 170_000, "A+", 18.9),
    ("Italian government 2033", "Italy", _EEA, 190_000, "BBB+", 5.8),
    ("Spanish government 2040", "Spain", _EEA, 140_000, "A", 10.6),
    ("US government 2035", "United States", "other government", 45_000, "AA+", 7.1, "USD"),
    ("Alder Bank covered 2032", "Alder Bank", _COVERED, 150_000, "AAA", 5.3),
    ("Birch Mortgage covered 2038", "Birch Mortgage", _COVERED, 110_000, "AA", 9.7),
    ("Alder Bank senior 2030", "Alder Bank", _BOND, 70_000, "A", 3.4),
    ("Alder Bank subordinated 2034", "Alder Bank", _BOND, 25_000, "BBB", 6.1),
    ("Cedar Power 2037", "Cedar Power", _BOND, 85_000, "BBB+", 8.8),
    ("Damson Telecom 2033", "Damson Telecom", _BOND, 48_000, "BBB", 5.9),
    ("Elm Pharma 2041", "Elm Pharma", _BOND, 80_000, "AA-", 11.4),
    ("Fir Motors 2029", "Fir Motors", _BOND, 62_000, "A-", 2.6),
    ("Gorse Foods 2035", "Gorse Foods", _BOND, 55_000, "A", 7.2, "GBP"),
    ("Hazel Retail 2031", "Hazel Retail", _BOND, 22_000, "BB+", 3.9),
    ("Investment grade fund, A", "various", _BOND, 240_000, "A", 6.5),
    ("Investment grade fund, BBB", "various", _BOND, 160_000, "BBB", 5.1),
    ("Private loans", "various", _BOND, 40_000, "unrated", 3.2),
    ("Juniper Toll Road loan", "Juniper Toll Road", "infra debt", 42_000, "BBB", 12.5),
    ("European equity fund", "various", _LISTED, 150_000),
    ("US equity fund", "various", _LISTED, 65_000, None, None, "USD"),
    ("Cedar Power shares", "Cedar Power", _LISTED, 14_000, "BBB+"),
    ("Larch Services participation", "Larch Services", "equity type 2", 30_000, None, None, None, "strategic"),
    ("Private equity fund", "various", "equity type 2", 35_000),
    ("Maple Wind Farm", "Maple Wind Farm", "infra equity", 26_000),
    ("Head office", "Head office", "property", 58_000),
    ("Residential property fund", "various", "property", 125_000),
]
# Issuer, asset class, amount, rating, duration.
TRADE = [("various", _LISTED, -50_000), ("various", _BOND, 50_000, "BBB", 7)]
CURRENCIES = [("USD", 0, 30_000), ("GBP", 0, 12_000)]


def _year(year: int) -> tuple[float, float, float]:
    rate = 0.031 - 0.011 * math.exp(-year / 7)
    life, non_life = 33_500 * year * math.exp(-year / 12.2) * (1 - year / 61), 273_000 * math.exp(-year / 2.6)
    return (
        round(rate, 5),
        round(life + non_life, -1),
        round(1.6e5 * 0.72 ** (year - 1) + 9e4 * 0.9**year, -1),
    )


# The spot rate, the liability cash flow and the reference undertaking's SCR.
YEARS = [_year(year) for year in range(1, 61)]

# Name, kind, value, step, mitigation, collateral.
COUNTERPARTIES = [
    ("Oak Re", "reinsurance", 64_000, "AA-", 48_000),
    ("Pine Re", "reinsurance", 31_000, "A+", 22_000, 8_000),
    ("Rowan Re", "reinsurance", 9_000, "A-", 7_000),
    ("Alder Bank", "cash", 58_000, "A"),
    ("Spruce Bank", "cash", 27_000, "BBB+"),
    ("Policyholders and brokers", "receivable", 46_000),
    ("Brokers, over three months", "overdue", 3_500),
]

# Segment, region, next and last year's premiums, reserve, future premiums, non-proportional cover.
NON_LIFE = [
    ("fire", 2, 190_000, 182_000, 96_000, 9_000, "yes"),
    ("fire", 4, 44_000, 41_000, 19_000, None, "yes"),
    ("other motor", None, 105_000, 108_000, 24_000),
    ("general liability", None, 72_000, 69_000, 215_000, 4_000, "no"),
    ("marine", None, 21_000, 20_000, 27_000),
    ("legal expenses", None, 16_000, 15_000, 22_000),
]
NSLT = [("medical expense", None, 58_000, 55_000, 14_000), ("income protection", None, 27_000, 26_000, 31_000)]

# Group, stress, base, stressed, stressed after discretionary benefits react.
LIFE = [
    ("Term assurance", "mortality", 62_000, 79_000),
    ("Term assurance", "catastrophe", 62_000, 71_000),
    ("Term assurance", "mass lapse", 62_000, 55_000),
    ("Term assurance", "disability", 62_000, 66_500),
    ("Annuities", "longevity", 690_000, 738_000, 729_000),
    ("Savings", "lapse up", 1_020_000, 1_041_000, 1_032_000),
    ("Savings", "lapse down", 1_020_000, 1_029_000, 1_026_000),
    ("Savings", "mass lapse", 1_020_000, 1_078_000, 1_051_000),
    ("All policies", "expense", 1_772_000, 1_797_000, 1_790_000),
]
SLT = [
    ("Long-term income protection", "disability", 74_000, 85_500),
    ("Long-term income protection", "expense", 74_000, 76_200),
    ("Long-term income protection", "mass lapse", 74_000, 77_000),
]

CATASTROPHES = {
    "vessel": (18_000, 13_000),
    "fire": (95_000, 80_000),
    "liability 1": (12_000, 4_000),
    "liability 4": (48_000, 30_000),
    "other 1": (7_000, None),
}
OPERATIONAL = {
    "life": (265_000, 250_000, 1_870_000),
    "non-life": (590_000, 555_000, 660_000),
    "unit-linked": (None, None, None, 3_600),
}
MCR = {
    "other motor": (41_000, 109_000),
    "marine": (31_000, 20_500),
    "fire": (150_000, 229_000),
    "general liability": (232_000, 71_000),
    "legal expenses": (26_000, 15_500),
    "medical expense": (21_000, 56_000),
    "income protection": (36_000, 26_500),
    "guaranteed": (880_000,),
    "discretionary": (140_000,),
    "unit-linked": (410_000,),
    "other life": (826_000,),
    "capital at risk": (6_100_000,),
}
OWN_FUNDS = {"tier 1": (520_000,), "restricted tier 1": (50_000,), "tier 2": (120_000,), "tier 3": (9_000,)}
