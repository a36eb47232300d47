"""Which function does which common job, and the order of the reference."""

from xlsolv.sheet.guide import Guide

from . import topics

GUIDE = Guide(
    tasks={
        "Aggregate capitals with a correlation matrix": "SCR_AGG",
        "Find out why a cell shows an error, or whether it has a warning": "XLSOLV_WHY",
        "Allocate the total to the risks": "SCR_ALLOC",
        "Explain the change in the total since the last period": "SCR_BRIDGE",
        "Calculate the SCR from its modules": "SF_SCR",
        "Calculate the MCR": "SF_MCR",
        "Shock a yield curve by the 2015 or the 2027 rules": "IR_SHOCK",
        "Stress an interest rate with a dampener": "NS_STRESS",
        "Aggregate skewed risks": "LOGN_AGG",
        "Fit distributions and a copula to losses": "COPULA_FIT",
        "Simulate the capital of that fit": "SIM_CAPITAL",
        "Find the correlation that gives an internal model's total": "RSTAR",
    },
    topics=(
        topics.AGGREGATION,
        topics.HELP,
        topics.STANDARD_FORMULA,
        topics.CORRELATIONS,
        topics.RATES,
        topics.MARGINS,
        topics.COPULAS,
        topics.SIMULATION,
        topics.SKEWNESS,
        topics.INTERACTIONS,
        topics.INTERNAL_MODELS,
    ),
    for_papers=("CF_AGG", "CF_SKEW_UPDATE", "IR_SCR", "IR_SOLVENCY_STATS", "LOGN_CLAYTON", "NS_ADJUST", "NS_TAU"),
)
