"""The settings of a rate stress: the rules, the model, the extrapolation, the decay and the spreads."""

import datetime
from typing import Any

from ...errors import InputError
from ...inputs import one_cell
from ...inputs.names import choice, name_key
from ...inputs.tables import read_table
from ...rates import Extrapolation
from ...rates.shocks import is_date, rules_named
from ...rates.stresses import STRESSES, Stress
from ...rules.interest import RULES
from .. import read
from .rates import is_one_cell, named_rows, read_model

_SETTINGS = ("ufr", "first_smoothing_point", "alpha")


def _word_or_rules_on_date(value: Any, name: str, words: tuple[str, ...]) -> str:
    cell = read.cell(value, name)
    # A smaller number is a year: 2015, or one that names no rules.
    if is_date(cell) or (one_cell.is_number(cell) and one_cell.number(cell, name) >= 10_000):
        return rules_named(one_cell.date(cell, name), name)
    return choice(one_cell.text(cell, name), words, name)


def read_rules(value: Any, name: str) -> str:
    """A rule set, by name or by valuation date."""
    return _word_or_rules_on_date(value, name, tuple(RULES))


def read_stress(value: Any, name: str) -> Stress:
    """Rules, a named model or a model table."""
    return _word_or_rules_on_date(value, name, STRESSES) if is_one_cell(value, name) else read_model(value, name)


def read_extrapolation(value: Any, name: str) -> Extrapolation:
    """The ultimate forward rate alone, or a table of named settings and of weights by maturity."""
    if is_one_cell(value, name):
        return Extrapolation(read.number(value, name))
    given: dict[Any, float] = {}
    for label, cell, place in named_rows(value, name):
        is_setting = isinstance(label, str) and label.strip()[:1].isalpha()
        key = choice(label, _SETTINGS, place) if is_setting else one_cell.maturity(label, place)
        if key in given:
            raise InputError(f"{name} has {one_cell.shown(label)} twice; keep one.")
        given[key] = one_cell.number(cell, f"The value of {place}")
    if "ufr" not in given:
        raise InputError(f'{name} has no row named "ufr"; add the ultimate forward rate.')
    settings = {key: given.pop(key) for key in _SETTINGS if key in given}
    return Extrapolation(**settings, weights=given)


def read_tau(value: Any, name: str) -> float | None:
    """A number, or None for the word "fit"."""
    cell = read.cell(value, name)
    if not one_cell.is_label(cell):
        return one_cell.number(cell, name)
    if name_key(cell) != "fit":
        raise InputError(f'{name} is {one_cell.shown(cell)}; give a number of years, or "fit".')
    return None


def read_spreads(value: Any, name: str) -> tuple[list[datetime.date], list[float]]:
    """Two columns: dates and spreads."""
    table = read_table(value, name, has_header=None)
    if len(table.rows[0]) != 2:
        raise InputError(f"{name} must have two columns: dates, and spreads as decimals.")
    return table.column(0, one_cell.date), table.column(1, one_cell.number)
