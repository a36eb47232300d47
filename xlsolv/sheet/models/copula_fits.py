"""The table of a copula fit, which is also a model. Users store these, so the layout and the words are fixed.

Rows are found by their item, in any order. A table that has lost a row of the model is refused.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...checks import within_limit
from ...copulas.families import ELLIPTICAL, copula_family
from ...copulas.fit import CopulaFit
from ...distributions.families import margin_family
from ...distributions.margin import Empirical, Margin
from ...distributions.soundness import flag_stored
from ...errors import InputError, NotFoundError
from ...inputs import one_cell
from ...inputs.cells import Grid, is_blank
from ...inputs.correlation import MAX_RISKS, Correlation
from ...inputs.names import choice, name_key
from ...inputs.tables import Table
from .margins import PARAMETERS, VALUE, placed_margin

HEADER = ("item", "risk", "other_risk", "value", "standard_error")
_SUMMARY = ("copula", "risks", "observations", "parameters", "log_likelihood", "aic", "convergence")
_ITEMS = tuple(dict.fromkeys([*_SUMMARY, "theta", "df", "correlation", "family", *PARAMETERS, VALUE]))


@dataclass(frozen=True)
class StoredFit:
    """`margins` is None for a fit on ranks."""

    family: str
    names: tuple[str, ...]
    parameter: float | Correlation | None
    df: float | None
    margins: dict[str, Margin] | None
    at_boundary: bool


def convergence(fit: CopulaFit) -> str:
    """The word is "boundary" if the copula is at an end of its range, or one of the margins that it was fitted on."""
    is_at_edge = fit.at_boundary or any(margin.at_boundary for margin in fit.margins or ())
    return "boundary" if is_at_edge else "converged"


def fit_table(fit: CopulaFit) -> Grid:
    """The summary, then the copula's parameters, then each risk's margin."""
    summary = fit.family, len(fit.names), fit.observations, fit.parameter_count, fit.log_likelihood, fit.aic
    rows: Grid = [list(HEADER)]
    rows += [[item, None, None, value] for item, value in zip(_SUMMARY, (*summary, convergence(fit)), strict=True)]
    if isinstance(fit.parameter, Correlation):
        errors = np.asarray(fit.parameter_error)
        for (i, first), (j, second) in itertools.combinations(enumerate(fit.names), 2):
            rows.append(["correlation", first, second, fit.parameter.values[i, j], errors[i, j]])
    elif fit.parameter is not None:
        rows.append(["theta", None, None, fit.parameter, fit.parameter_error])
    if fit.df is not None:
        rows.append(["df", None, None, fit.df, fit.df_error])
    if fit.margins is None:
        return rows + [["family", name, None, "ranks"] for name in fit.names]
    for name, own in zip(fit.names, fit.margins, strict=True):
        rows.append(["family", name, None, own.margin.family])
        if isinstance(own.margin, Empirical):
            rows += [[VALUE, name, None, value] for value in own.margin.values]
        else:
            parameters = {"p_zero": 0.0} | own.margin.parameters
            rows += [[item, name, None, value, own.standard_errors.get(item)] for item, value in parameters.items()]
    return rows


def is_fit_table(table: Table) -> bool:
    return table.find("item") is not None


def fit_from(table: Table) -> StoredFit:
    """The model in a table that `fit_table` wrote."""
    return _Reader(table).read()


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table, self.column = table, table.require("value")
        items = table.column(
            table.require("item"), lambda cell, place: choice(one_cell.text(cell, place), _ITEMS, place)
        )
        self.risks, others = (table.optional_column(table.require(name), one_cell.text) for name in HEADER[1:3])
        # The rows still to be read, under their item and their risks in either order.
        self.rows: dict[tuple[str, ...], list[int]] = {}
        for row, (item, *names) in enumerate(zip(items, self.risks, others, strict=True)):
            self.rows.setdefault(self._key(item, *filter(None, names)), []).append(row)
        errors, likelihoods = table.find("standard_error"), self.rows.get(("log_likelihood",), [])
        is_fitted = any(not is_blank(table.rows[row][self.column]) for row in likelihoods)
        self.without_error = {
            key for key, rows in self.rows.items() if is_fitted and errors and is_blank(table.rows[rows[0]][errors])
        }

    def read(self) -> StoredFit:
        family = copula_family(self._take(one_cell.text, "copula"), f"The copula of {self.table.name}")
        names = tuple(self.risks[rows[0]] or "" for key, rows in self.rows.items() if key[0] == "family")
        if len(names) != self._take(one_cell.number, "risks"):
            raise self._cut_short('"family" row for each of its risks')
        within_limit(len(names), MAX_RISKS, self.table.name, "risks")
        parameter: float | Correlation | None = None
        if family in ELLIPTICAL:
            parameter = Correlation(np.eye(len(names)), names)
            for (i, first), (j, second) in itertools.combinations(enumerate(names), 2):
                parameter.values[[i, j], [j, i]] = self._take(one_cell.number, "correlation", first, second)
        elif family != "independence":
            parameter = self._take(one_cell.number, "theta")
        df = self._take(one_cell.number, "df") if family == "t" else None
        observations = self._take(one_cell.number, "observations")
        margins = {name: margin for name in names if (margin := self._margin(name, observations))}
        for (item, *_), (row, *_) in self.rows.items():
            if item not in _SUMMARY:
                raise NotFoundError(
                    f'{self.table.name}, row {self.table.row_numbers[row]}, has a "{item}" that belongs to neither its '
                    f'"{family}" copula nor one of its margins; correct or remove the row.'
                )
        states = [self.table.rows[row][self.column] for row in self.rows.get(("convergence",), [])]
        at_boundary = "boundary" in states and bool(self.without_error & {("theta",), ("df",)})
        return StoredFit(family, names, parameter, df, margins if len(margins) == len(names) else None, at_boundary)

    def _margin(self, name: str, observations: float) -> Margin | None:
        place = f"{self.table.name}, row {self.table.row_numbers[self.rows[self._key('family', name)][0]]}"
        family = margin_family(self._take(one_cell.text, "family", name), f"{place},", ("ranks",))
        if family == "ranks":
            return None
        if family == "empirical":
            rows = self.rows.pop(self._key(VALUE, name), [])
            if len(rows) != observations:
                raise self._cut_short(f'"{VALUE}" row for each observation of "{name}"')
            return placed_margin(family, {"values": [self._cell(one_cell.number, row) for row in rows]}, place, name)
        given = [item for item in PARAMETERS if item == "p_zero" or self._key(item, name) in self.rows]
        margin = placed_margin(family, {item: self._take(one_cell.number, item, name) for item in given}, place, name)
        if all(self._key(item, name) in self.without_error for item in given if item != "p_zero"):
            flag_stored(margin, f'The fit in {place} ("{name}"),')
        return margin

    @staticmethod
    def _key(item: str, *names: str) -> tuple[str, ...]:
        return item, *sorted(map(name_key, names))

    def _cell(self, read_cell: Any, row: int) -> Any:
        return read_cell(self.table.rows[row][self.column], self.table.place(row, self.column))

    def _take(self, read_cell: Any, item: str, *names: str) -> Any:
        rows = self.rows.pop(self._key(item, *names), [])
        whose = f" for {' and '.join(names)}" if names else ""
        if not rows:
            raise self._cut_short(f'"{item}" row{whose}')
        if len(rows) > 1:
            raise InputError(f'{self.table.name} has "{item}"{whose} again in row {self.table.row_numbers[rows[1]]}.')
        return self._cell(read_cell, rows[0])

    def _cut_short(self, what: str) -> InputError:
        return InputError(f"{self.table.name} has no {what}; select the whole table of COPULA_FIT.")
