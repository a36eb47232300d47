"""The columns that describe a counterparty's credit quality."""

import numpy as np

from ..checks import Floats
from ..errors import DomainError
from ..inputs.ratings import credit_step
from ..inputs.records import Mask, Records
from ..rules.spread import UNRATED

# A larger ratio was surely typed in per cent.
_LARGEST_SOLVENCY_RATIO = 20.0


def read_steps(table: Records, needed: Mask, *, fractions: bool = False, column: str = "step") -> Floats:
    """The column of steps. It may be blank only in the rows where it is not `needed`, and is then `UNRATED`."""
    steps = table.converted(column, credit_step)
    table.refuse(np.isnan(steps) & needed, column, '; give a credit quality step from 0 to 6, a rating or "unrated"')
    steps[np.isnan(steps)] = UNRATED
    if not fractions:
        table.refuse(steps % 1 != 0, column, "; give a whole credit quality step from 0 to 6", DomainError)
    return steps


def read_solvency_ratios(table: Records, applies: Mask) -> Floats:
    """The column "solvency_ratio", with NaN where it is blank or does not apply."""
    ratios = table.numbers("solvency_ratio", np.nan)
    advice = "; give a decimal, such as 1.5 for 150%"
    table.refuse((ratios < 0) | (ratios > _LARGEST_SOLVENCY_RATIO), "solvency_ratio", advice, DomainError)
    table.warn_unused((ratios > 0) & ~applies, "solvency_ratio", "it applies only to unrated insurers and banks")
    return np.where(applies, ratios, np.nan)
