"""Small tables in the shape of cells, and one realistic call of each function that takes a table."""


def table(header, *rows):
    """Rows under a header. A short row ends in blank cells."""
    columns = header.split()
    return [columns, *([*row, *[None] * (len(columns) - len(row))] for row in rows)]


def why(function, *args):
    return function.evaluate(args).explanation


# The table, the other arguments, the columns that hold amounts, and the positions of the arguments that do.
CALLS = {
    "SF_EQUITY": (
        table(
            "value type treatment",
            (410, "type 1"),
            (95, "type 2", "standard"),
            (60, "type 1", "strategic"),
            (33, "infrastructure"),
        ),
        ["2015", 0.03],
        "value",
        [],
    ),
    "SF_PROPERTY": (table("name value", ("Mill", 71), ("Tower", 130), ("Yard", 18)), ["2015"], "value", []),
    "SF_CURRENCY": (
        table("currency assets liabilities", ("USD", 90, 21), ("EUR", 800, 700), ("DKK", 40, 0), ("USD", 5, 110)),
        ["2015"],
        "assets liabilities",
        [],
    ),
    "SF_SPREAD": (
        table(
            "value duration step kind collateral solvency_ratio",
            (310, 7.2, "A-"),
            (120, 3, 0, "covered"),
            (55, 12, "unrated", None, 48),
            (40, 6, "unrated", None, None, 1.4),
            (900, 9, None, "EEA government"),
        ),
        ["2015"],
        "value collateral",
        [],
    ),
    "SF_CONCENTRATION": (
        table(
            "name value step kind",
            ("Bank", 90, 2),
            ("Bank", 35, "BBB"),
            ("Bank", 260, 0, "covered"),
            ("State", 700, None, "EEA government"),
            ("Tower", 170, None, "property"),
        ),
        ["2015", 1400],
        "value",
        [1],
    ),
    "SF_DEFAULT": (
        table(
            "name kind value step mitigation collateral",
            ("Re", "reinsurance", 210, "AA", 90, 30),
            ("Bank", "cash", 75, "A"),
            ("Bank", "derivative", 12, "BBB", 20, 5),
            ("Brokers", "overdue", 9),
            ("Homes", "mortgage", 140, None, None, 120),
        ),
        ["2015"],
        "value mitigation collateral",
        [],
    ),
    "SF_PREMIUM_RESERVE": (
        table(
            "segment premium_next premium_last reserve future_long region",
            ("fire", 120, 100, 45, 10, 2),
            ("fire", 30, 60, 22, 0, 4),
            ("motor liability", 200, 190, 380),
            ("credit", 15, 11, 9),
        ),
        ["2015"],
        "premium_next premium_last reserve future_long",
        [],
    ),
    "SF_STRESSES": (
        table(
            "group stress base stressed stressed_net",
            ("Term", "mortality", 40, 57),
            ("Savings", "mass lapse", 900, 960, 935),
            ("Savings", "lapse down", 900, 945, 940),
            ("Annuities", "longevity", 300, 331),
        ),
        ["2015", "life"],
        "base stressed stressed_net",
        [],
    ),
    "SF_NONLIFE_CAT": (
        table("item amount recovery", ("fire", 90, 70), ("liability 2", 31, 5), ("other 3", 44), ("liability 4", 12)),
        ["2015", 60],
        "amount recovery",
        [1],
    ),
    "SF_HEALTH_CAT": (
        table(
            "scenario country event amount recovery",
            ("mass accident", "DE", "death", 910_000, 10),
            ("mass accident", "AT", "medical treatment", 23_000),
            ("concentration", "DE", "death", 700),
            ("pandemic", None, "hospital", 5200),
        ),
        ["2015"],
        "amount recovery",
        [],
    ),
    "SF_OPERATIONAL": (
        table(
            "business earned earned_prior provisions expenses",
            ("life", 700, 300, 1200),
            ("unit-linked", 310, 200, 400, 25),
            ("non-life", 520, 480, 630),
        ),
        ["2015", 900],
        "earned earned_prior provisions expenses",
        [1],
    ),
    "SF_SCR": (
        table(
            "item amount net",
            ("market", 300, 220),
            ("life", 170, 140),
            ("operational", 21),
            ("discretionary benefits", 80),
        ),
        ["2015", 0.25, 60],
        "amount net",
        [2],
    ),
    "SF_MCR": (
        table("line provisions premiums", ("fire", 200, 170), ("guaranteed", 1500), ("discretionary", 120)),
        ["2015", 230, 4],
        "provisions premiums",
        [1, 2],
    ),
    "SF_OWN_FUNDS": (
        table("tier amount", ("tier 1", 200), ("restricted tier 1", 70), ("tier 2", 45), ("tier 3", 31)),
        ["2015", 150],
        "amount",
        [1],
    ),
    "SF_RISK_MARGIN": (table("year scr rate", (0, 90, 0.02), (1, 55, 0.022), (2, 21, 0.025)), ["2027"], "scr", []),
}
