"""Spread risk on bonds, loans and securitisations, Articles 175 to 180."""

from functools import cache
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import DomainError, warn
from ..inputs.records import Codes, Vocabulary, read_records
from ..rules.spread import LEAST_DURATION, SPREAD_TABLES, STEP_BY_SOLVENCY_RATIO, UNRATED, Bands
from .breakdown import Breakdown
from .credit_quality import read_solvency_ratios, read_steps
from .editions import edition_of, refuse_unsourced, warn_of_assumed

KINDS = Vocabulary(
    SPREAD_TABLES,
    {"loan": "corporate", "term deposit": "corporate", "other securitization": "other securitisation"},
    endings=(" bond", " bonds"),
)
SECURITISATIONS = tuple(kind for kind, table in SPREAD_TABLES.items() if table.is_securitisation)
BAND_STARTS = sorted({band[0] for table in SPREAD_TABLES.values() for bands in table.bands.values() for band in bands})

_CORPORATE = KINDS.words.index("corporate")
# A longer duration is surely a year or a date of maturity.
_LONGEST_DURATION = 1000.0


def spread_risk(bonds: Any, rules: Any) -> Breakdown:
    """The capital for spread risk, with each kind's part.

    Columns: value, duration, step, [kind], [collateral], [solvency_ratio], [factor].

    >>> round(spread_risk({"value": [100], "duration": [7], "step": ["BBB"]}, "2015").total, 6)
    15.5
    """
    edition = edition_of(rules)
    table = read_records(
        bonds, "bonds", ("value", "duration", "step"), ("kind", "collateral", "solvency_ratio", "factor")
    )
    values, kinds = table.amounts("value"), table.words("kind", KINDS)
    factors = table.shares("factor", np.nan)
    by_table = np.isnan(factors) & ~kinds.are("EEA government")
    steps = read_steps(table, by_table).astype(np.intp)
    durations = table.amounts("duration", needed=by_table)
    table.refuse(durations > _LONGEST_DURATION, "duration", "; give the modified duration in years", DomainError)
    durations = np.maximum(durations, LEAST_DURATION)

    held = by_table & (values > 0)
    refuse_unsourced(
        edition, "securitisation", table, held & kinds.are(*SECURITISATIONS), "kind", 'give the stress as "factor"'
    )
    if (held & kinds.are("covered") & np.isin(steps, list(SPREAD_TABLES["covered"].bands))).any():
        warn_of_assumed(edition, "covered")
    if (held & kinds.are("junior STS") & (steps == UNRATED)).any():
        warn(
            "Article 178(6) gives unrated junior STS positions the stress of senior positions of step 5, which is "
            'lower than that of rated junior positions. This is followed; use "factor" for another reading.'
        )

    stresses = _table_stresses(kinds.codes, steps, durations)
    as_corporate = [kind for kind, own in SPREAD_TABLES.items() if kind == "corporate" or UNRATED not in own.bands]
    unrated = by_table & (steps == UNRATED) & kinds.are(*as_corporate)
    ratios = read_solvency_ratios(table, unrated)
    insurers = ~np.isnan(ratios)
    stresses[insurers] = _insurer_stresses(ratios[insurers], durations[insurers])
    collateral = table.amounts("collateral")
    secured = unrated & ~insurers & (collateral > 0) & (values > 0)
    stresses[secured] = _secured_stresses(stresses[secured], collateral[secured] / values[secured])
    reason = "it applies only to unrated corporate bonds and loans without a solvency ratio or a factor"
    table.warn_unused((collateral > 0) & (values > 0) & ~secured, "collateral", reason)

    losses = kinds.sums(values * np.where(np.isnan(factors), stresses, factors))
    return Breakdown.of(kinds.names, losses, losses.sum())


def bands_of(kind: str, step: int) -> Bands:
    """The band that applies above each of `BAND_STARTS`, in per cent."""
    bands = SPREAD_TABLES[kind].bands.get(step) or SPREAD_TABLES["corporate"].bands[step]
    return tuple([band for band in bands if band[0] <= start][-1] for start in BAND_STARTS)


@cache
def _all_bands() -> Floats:
    return np.array([[bands_of(kind, step) for step in range(UNRATED + 1)] for kind in SPREAD_TABLES], dtype=float)


def _table_stresses(kinds: Codes | int, steps: Codes | int, durations: Floats) -> Floats:
    start, a, b = _all_bands()[kinds, steps, np.searchsorted(BAND_STARTS, durations) - 1].T
    return np.asarray(np.minimum((a + b * (durations - start)) / 100, 1))


def _insurer_stresses(ratios: Floats, durations: Floats) -> Floats:
    """Article 180(4) interpolates between the stresses of two steps, not between the steps."""
    knots, stresses = list(STEP_BY_SOLVENCY_RATIO), np.zeros(len(ratios))
    for weights, step in zip(np.eye(len(knots)), STEP_BY_SOLVENCY_RATIO.values(), strict=True):
        stresses += np.interp(ratios, knots, weights) * _table_stresses(_CORPORATE, step, durations)
    return stresses


def _secured_stresses(unsecured: Floats, cover: Floats) -> Floats:
    """The three cases of Article 176(5) in one: the average of the stress and the uncovered share, capped at it."""
    return (unsecured + np.clip(1 - cover, 0, unsecured)) / 2
