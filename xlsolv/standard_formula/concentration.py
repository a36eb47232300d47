"""Market risk concentrations, Articles 182 to 187."""

from typing import Any

import numpy as np

from ..checks import number
from ..errors import DomainError
from ..inputs.records import Groups, Vocabulary, read_records
from ..rules.market import CONCENTRATION, LAST_COVERED_STEP, UNRATED_CONCENTRATION_STEP
from ..rules.spread import UNRATED
from .breakdown import Breakdown
from .credit_quality import read_steps
from .editions import edition_of, warn_of_assumed

KINDS = Vocabulary(CONCENTRATION, {"corporate": "standard", "equity": "standard"}, endings=(" bond", " bonds"))
# Without it, an average step of 2.0000000000000004 would be rounded up to 3.
STEP_TOLERANCE = 1e-9

_STANDARD, _EXEMPT = KINDS.words.index("standard"), KINDS.words.index("EEA government")
_PARAMETERS = np.array(list(CONCENTRATION.values()))


def concentration_risk(exposures: Any, rules: Any, assets: float | None = None) -> Breakdown:
    """The capital for concentration risk, with each name's own. Columns: name, value, step, [kind].

    Where a name also has other exposures, its covered bonds are the line "NAME (covered)".
    """
    edition = edition_of(rules)
    table = read_records(exposures, "exposures", ("name", "value", "step"), ("kind",))
    names, values, kinds = table.names("name"), table.amounts("value"), table.words("kind", KINDS)
    steps = read_steps(table, ~kinds.are("property", "EEA government"), fractions=True)
    steps[steps == UNRATED] = UNRATED_CONCENTRATION_STEP
    codes = np.where(kinds.are("covered") & (steps > LAST_COVERED_STEP), _STANDARD, kinds.codes)
    kinds = Groups(codes, kinds.names)
    if (kinds.are("covered") & (values > 0)).any():
        warn_of_assumed(edition, "covered")
    has_standard = names.sums(kinds.are("standard")) > 0
    table.refuse(
        kinds.are("other government") & has_standard[names.codes],
        "kind",
        ', but the same name also has "standard" rows, and the two have different factors; give them separate names',
    )

    # One row per name, and one column per kind: each entry is a single name exposure.
    shape = (len(names.names), len(CONCENTRATION))
    cells = np.ravel_multi_index((names.codes, kinds.codes), shape)
    present, singles = np.unique(cells, return_inverse=True)
    owners, single_kinds = np.unravel_index(present, shape)
    exposure = np.bincount(singles, values, len(present))
    average = np.bincount(singles, values * steps, len(present)) / np.where(exposure > 0, exposure, 1)
    thresholds, factors = _PARAMETERS[single_kinds, :, np.ceil(average - STEP_TOLERANCE).astype(np.intp)].T
    capitals = factors * np.maximum(exposure - thresholds * _base(float(values.sum()), assets), 0)

    lines: dict[str, float] = {}
    for owner, kind, capital in zip(owners.tolist(), single_kinds.tolist(), capitals.tolist(), strict=True):
        name = names.names[owner]
        if name not in lines:
            lines[name] = capital
        elif kind != _EXEMPT:
            lines[f"{name} ({kinds.names[kind]})"] = capital
    return Breakdown.of(lines, lines.values(), np.linalg.norm(capitals))


def _base(listed: float, assets: float | None) -> float:
    if assets is None:
        return listed
    assets = number(assets, "assets")
    if assets < 0.999 * listed or assets < 0:
        raise DomainError(
            f"assets is {assets:,.10g}, but the exposures alone add up to {listed:,.10g}; "
            "give the whole calculation base of Article 184(2), in the unit of the table."
        )
    return assets
