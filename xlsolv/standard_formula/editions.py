"""Which edition of the rules applies, and what to do where the 2027 edition has no source."""

import datetime
import re
from typing import Any

import numpy as np

from ..errors import InputError, NotFoundError, warn
from ..inputs import one_cell
from ..inputs.names import listed
from ..inputs.records import Mask, Records
from ..rules.editions import ASSUMED_2027, FIRST_DAYS, UNSOURCED_2027

# A smaller number is a year rather than the serial number of a date.
_SMALLEST_SERIAL = 10_000
_DATE = re.compile(r"\s*\d+[-/.]\d+[-/.]\d")


def edition_of(rules: Any) -> str:
    """The edition named by `rules`, or the one in force on a valuation date."""
    is_date = isinstance(rules, (datetime.date, np.datetime64)) or (isinstance(rules, str) and _DATE.match(rules))
    if not is_date and not (one_cell.is_number(rules) and rules >= _SMALLEST_SERIAL):
        if (edition := one_cell.text(rules, "rules")) not in FIRST_DAYS:
            raise InputError(f'rules is "{edition}"; use {listed(FIRST_DAYS)}, or give a valuation date.')
        return edition
    day = one_cell.date(rules, "rules")
    in_force = [edition for edition, first_day in FIRST_DAYS.items() if first_day <= day]
    if not in_force:
        raise NotFoundError(
            f"rules is the date {day}, but the parameters are known only from {FIRST_DAYS['2015']}; "
            'give a later date, or "2015" to apply the rules of that day.'
        )
    return in_force[-1]


def refuse_unsourced(edition: str, figure: str, table: Records, rows: Mask, column: str, remedy: str) -> None:
    """Under "2027", refuse the first of `rows` that needs a figure which has no source."""
    if edition == "2027":
        reason = f"The 2027 rules change {UNSOURCED_2027[figure]}, and xlsolv has no source for the new figures"
        table.refuse(rows, column, f". {reason}; {remedy}", NotFoundError)


def warn_of_assumed(edition: str, figure: str) -> None:
    """Under "2027", say that a figure is carried over without confirmation."""
    if edition == "2027":
        warn(f"The 2027 rules are assumed to keep {ASSUMED_2027[figure]}; confirm this in the Official Journal.")
