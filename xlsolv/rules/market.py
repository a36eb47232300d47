"""The parameters of equity, property, currency and concentration risk."""

# Article 169: the fall in value, and the share of the symmetric adjustment that is added to it.
EQUITY_SHOCKS = {
    "type 1": (0.39, 1.0),
    "type 2": (0.49, 1.0),
    "infrastructure": (0.30, 0.77),
    "infrastructure corporate": (0.36, 0.92),
}
# Articles 169 to 171a: strategic, long-term and duration-based equity, without the symmetric adjustment.
REDUCED_EQUITY_SHOCK = 0.22
# Article 168(4): between type 1 and the sum of the other types.
EQUITY_CORRELATION = 0.75

# Article 172.
ADJUSTMENT_SHARE = 0.5
ADJUSTMENT_EXPECTED_RETURN = 0.08
ADJUSTMENT_CORRIDOR = {"2015": 0.10, "2027": 0.13}

# Article 174.
PROPERTY_SHOCK = 0.25

# Article 188. The pegged pairs apply in both directions, and are set by Implementing Regulation (EU) 2015/2017.
CURRENCY_SHOCK = 0.25
PEGGED_SHOCKS = {
    ("EUR", "DKK"): 0.0039,
    ("EUR", "BGN"): 0.0181,
    ("EUR", "XOF"): 0.0218,
    ("EUR", "XAF"): 0.0196,
    ("EUR", "KMF"): 0.0200,
    ("DKK", "BGN"): 0.0224,
    ("DKK", "XOF"): 0.0262,
    ("DKK", "XAF"): 0.0240,
    ("DKK", "KMF"): 0.0244,
    ("BGN", "XOF"): 0.0406,
    ("BGN", "XAF"): 0.0385,
    ("BGN", "KMF"): 0.0389,
    ("XOF", "XAF"): 0.0423,
    ("XOF", "KMF"): 0.0427,
    ("XAF", "KMF"): 0.0404,
}

# Articles 185 to 187: the threshold and the risk factor of each kind, for credit quality steps 0 to 6.
_THRESHOLDS = (0.03, 0.03, 0.03, 0.015, 0.015, 0.015, 0.015)
_FACTORS = (0.12, 0.12, 0.21, 0.27, 0.73, 0.73, 0.73)
CONCENTRATION = {
    "standard": (_THRESHOLDS, _FACTORS),
    "other government": (_THRESHOLDS, (0.0, 0.0, 0.12, 0.21, 0.27, 0.73, 0.73)),
    "covered": ((0.15, 0.15, *_THRESHOLDS[2:]), _FACTORS),
    "property": ((0.10,) * 7, (0.12,) * 7),
    "EEA government": (_THRESHOLDS, (0.0,) * 7),
}
# Article 187(1): covered bonds up to this step form a name of their own.
LAST_COVERED_STEP = 1
# Article 182.
UNRATED_CONCENTRATION_STEP = 5
