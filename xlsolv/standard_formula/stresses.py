"""Life, SLT health and lapse risk from a model's stressed provisions: Articles 118, 136 to 143 and 150 to 159."""

from typing import Any

import numpy as np

from ..aggregation.square_root import aggregate
from ..errors import warn
from ..inputs.names import choice
from ..inputs.records import Vocabulary, read_records
from ..rules.correlations import MATRICES
from .breakdown import Breakdown
from .editions import edition_of

LAPSES = ("lapse up", "lapse down", "mass lapse")
MEDICAL = ("medical up", "medical down")
_COMMON = ("mortality", "longevity", "disability", "expense", "revision", *LAPSES)
STRESSES = {"life": (*_COMMON, "catastrophe"), "SLT": (*_COMMON, *MEDICAL), "lapse": ("mass lapse",)}
MATRIX_NAMES = {"life": "LIFE", "SLT": "HEALTH_SLT"}
# The law applies these stresses only to the policies whose provisions they raise.
ONLY_WHERE_THEY_LOSE = ("mortality", "longevity", "catastrophe", *LAPSES)

_VOCABULARIES = {
    module: Vocabulary(words, {"lapse mass": "mass lapse"}, matrix=MATRIX_NAMES.get(module, ""))
    for module, words in STRESSES.items()
}
# Losses are differences of large provisions, so two that are meant to be equal may differ in their last digits.
_TIE = 1e-12


def stress_risk(results: Any, rules: Any, module: str) -> Breakdown:
    """The capital of the life or SLT health module, or for non-life lapse risk, with each sub-module and the net one.

    Columns: group, stress, base, stressed, [stressed_net].
    """
    edition_of(rules)
    module = choice(module, STRESSES, "module")
    table = read_records(results, "results", ("group", "stress", "base", "stressed"), ("stressed_net",), amount="base")
    table.names("group")
    stresses = table.words("stress", _VOCABULARIES[module])
    base, stressed = table.numbers("base"), table.numbers("stressed")
    stressed_net = table.numbers("stressed_net", np.nan)
    if (stressed < base).any() and not (stressed > base).any():
        warn(
            "No stress in results raises the provisions, so the capital is zero. "
            '"base" and "stressed" are best estimates of liabilities, not own funds or losses.'
        )
    counts = (stressed > base) | ~stresses.are(*ONLY_WHERE_THEY_LOSE)
    gross, net = (
        dict(zip(stresses.names, np.maximum(stresses.sums((after - base) * counts), 0).tolist(), strict=True))
        for after in (stressed, np.where(np.isnan(stressed_net), stressed, stressed_net))
    )

    # Article 142(7): the lapse scenario is chosen by its net loss.
    lapses = [stress for stress in LAPSES if stress in gross]
    worst_net = max(net[stress] for stress in lapses) - _TIE * np.abs(base).max(initial=0)
    lapse = max((stress for stress in lapses if net[stress] >= worst_net), key=gross.__getitem__)
    medical = max(MEDICAL, key=lambda stress: (gross[stress], net[stress])) if module == "SLT" else None
    for losses in (gross, net):
        losses["lapse"] = losses[lapse]
        if medical:
            losses["disability"] += losses[medical]
    if module == "lapse":
        return Breakdown.of(("lapse", "net"), (gross["lapse"], net["lapse"]), gross["lapse"])
    matrix = MATRIX_NAMES[module]
    risks = list(MATRICES[matrix].risks)
    gross_total, net_total = (aggregate({risk: losses[risk] for risk in risks}, matrix) for losses in (gross, net))
    return Breakdown.of([*risks, "net"], [*(gross[risk] for risk in risks), net_total], gross_total)
