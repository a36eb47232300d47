"""The table of margins: one row per risk, headed name, family and then parameters by name. Users store these."""

import math
from collections.abc import Mapping
from typing import Any

from ...checks import within_limit
from ...distributions.families import PARAMETRIC, make_margin, margin_family
from ...distributions.fit import MarginFit
from ...distributions.margin import Empirical, Margin
from ...distributions.nig import NIG
from ...distributions.nig_likelihood import is_at_edge
from ...distributions.parametric import NormalInverseGaussian
from ...distributions.soundness import flag_stored
from ...errors import DomainError, InputError
from ...inputs import one_cell
from ...inputs.cells import Grid, is_blank
from ...inputs.correlation import MAX_RISKS
from ...inputs.names import choice, name_key
from ...inputs.tables import Table

PARAMETERS = tuple(dict.fromkeys(["p_zero", *(name for family in PARAMETRIC.values() for name in family.names())]))
# An empirical margin has a row for each observation, under this heading.
VALUE = "value"
_NOT_READ = (*(f"se_{name}" for name in PARAMETERS), "log_likelihood", "aic", "note")
_AT_EDGE = "at the edge of its family"
_NIG_MOMENTS = ("mean", "variance", "skewness", "excess_kurtosis")
NIG_ITEMS = (*NormalInverseGaussian.names(), *_NIG_MOMENTS)


def margins_table(fits: Mapping[str, MarginFit]) -> Grid:
    """Fitted margins. p_zero comes first, so that a range cut short loses a parameter that is missed."""
    used = list(dict.fromkeys(["p_zero", *(name for fit in fits.values() for name in fit.margin.parameters)]))
    header = ["name", "family", *used, *(f"se_{name}" for name in used), "log_likelihood", "aic"]
    records: list[dict[str, Any]] = []
    for name, fit in fits.items():
        own = {"name": name, "family": fit.margin.family}
        if isinstance(fit.margin, Empirical):
            records += [own | {VALUE: value} for value in fit.margin.values]
        else:
            errors = {f"se_{parameter}": error for parameter, error in fit.standard_errors.items()}
            quality: dict[str, Any] = {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
            if fit.at_boundary:
                quality["note"] = _AT_EDGE
            records.append({**own, "p_zero": 0.0, **fit.margin.parameters, **errors, **quality})
    if any(VALUE in record for record in records):
        header = [*header[:2], VALUE, *header[2:] * (len(used) > 1)]
    header += ["note"] * any("note" in record for record in records)
    return [header, *([record.get(heading) for heading in header] for record in records)]


def margins_from(table: Table) -> dict[str, Margin]:
    """The margins by name, in the table's order."""
    names = table.column(table.require("name", "risk"), one_cell.text)
    families = table.column(
        table.require("family"), lambda cell, place: margin_family(one_cell.text(cell, place), place)
    )
    table.refuse_other_columns(["name", "family", *PARAMETERS, VALUE, *_NOT_READ, "risk"])
    columns = {heading: column for heading in (*PARAMETERS, VALUE) if (column := table.find(heading)) is not None}
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows_of.setdefault(name_key(name), []).append(row)
    within_limit(len(rows_of), MAX_RISKS, table.name, "risks")

    def numbers(row: int) -> dict[str, Any]:
        cells = table.rows[row]
        filled = {heading: column for heading, column in columns.items() if not is_blank(cells[column])}
        return {heading: one_cell.number(cells[column], table.place(row, column)) for heading, column in filled.items()}

    margins = {}
    for first, *others in rows_of.values():
        name, parameters = names[first], numbers(first)
        if families[first] == "empirical":
            parameters["values"] = [parameters.pop(VALUE)] if VALUE in parameters else []
        for row in others:
            if {families[first], families[row]} != {"empirical"} or set(more := numbers(row)) != {VALUE}:
                raise InputError(
                    f'{table.name} names "{name}" again in row {table.row_numbers[row]}; give each risk one row, '
                    f'or for an "empirical" risk one row for each {VALUE}.'
                )
            parameters["values"].append(more[VALUE])
        margins[name] = placed_margin(
            families[first], parameters, f"{table.name}, row {table.row_numbers[first]}", name
        )
        if _has_lost_its_errors(table, first, margins[name]):
            flag_stored(margins[name], f'The fit in {table.name}, row {table.row_numbers[first]} ("{name}"),')
    return margins


def _has_lost_its_errors(table: Table, row: int, margin: Margin) -> bool:
    """Whether a row comes from a fit without standard errors: every release marks an unsound fit in this way."""
    likelihood = table.find("log_likelihood")
    errors = [table.find(f"se_{name}") for name in margin.parameters if name != "p_zero"]
    if likelihood is None or is_blank(table.rows[row][likelihood]):
        return False
    return all(column is not None and is_blank(table.rows[row][column]) for column in errors)


def is_nig_table(grid: Grid) -> bool:
    """Whether these are the two columns of NIG_FIT or NIG_FROM_MOMENTS."""
    return len(grid[0]) == 2 and any(isinstance(item, str) and name_key(item) == "alpha" for item, _ in grid)


def nig_from(grid: Grid, name: str) -> Margin:
    """The margin in such a table. The moments follow from the parameters, and must agree with them."""
    given: dict[str, float] = {}
    for number, (item, value) in enumerate(grid, 1):
        if not (is_blank(item) and is_blank(value)):
            place = f"{name}, row {number},"
            word = choice(one_cell.text(item, place), (*NIG_ITEMS, "log_likelihood"), place)
            if word in given:
                raise InputError(f'{name} has "{word}" again in row {number}; select one table.')
            given[word] = one_cell.number(value, place)
    if missing := [item for item in NormalInverseGaussian.names() if item not in given]:
        raise InputError(f'{name} has no "{missing[0]}" row; select the whole table of NIG_FIT.')
    law = NIG(*(given[item] for item in NormalInverseGaussian.names()))
    margin = NormalInverseGaussian(law.alpha, law.beta, law.delta, law.mu)
    for item, unit in zip(_NIG_MOMENTS, (law.sd, law.variance, 1, 1), strict=True):
        if item in given and not math.isclose(given[item], getattr(law, item), rel_tol=0.01, abs_tol=0.01 * unit):
            raise InputError(
                f"{name} has the {item} {given[item]:g}, but its parameters give {getattr(law, item):g}. Select the "
                "four parameters only, or use NIG_FROM_MOMENTS."
            )
    if "log_likelihood" in given and is_at_edge(*margin.shape):
        flag_stored(margin, f"The fit in {name}")
    return margin


def placed_margin(family: str, parameters: Mapping[str, Any], place: str, name: str) -> Margin:
    """`make_margin`, with the row and the risk in any message."""
    try:
        return make_margin(family, **parameters)
    except (InputError, DomainError) as error:
        raise type(error)(f'{place} ("{name}"): {error}') from None
