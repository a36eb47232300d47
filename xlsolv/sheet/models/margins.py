"""The table of margins: a row per risk, headed name, family and then parameters by name. Users store these."""

from collections.abc import Mapping
from typing import Any

from ...checks import within_limit
from ...distributions.families import PARAMETRIC, make_margin, margin_family
from ...distributions.fit import MarginFit
from ...distributions.margin import Empirical, Margin
from ...errors import DomainError, InputError
from ...inputs import one_cell
from ...inputs.cells import Grid, is_blank
from ...inputs.correlation import MAX_RISKS
from ...inputs.names import name_key
from ...inputs.tables import Table

PARAMETERS = tuple(dict.fromkeys(["p_zero", *(name for family in PARAMETRIC.values() for name in family.names())]))
# An empirical margin has a row for each observation, under this heading.
VALUE = "value"
_NOT_READ = (*(f"se_{name}" for name in PARAMETERS), "log_likelihood", "aic", "note")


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
            quality = {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
            records.append({**own, "p_zero": 0.0, **fit.margin.parameters, **errors, **quality})
    if any(VALUE in record for record in records):
        header = [*header[:2], VALUE, *header[2:] * (len(used) > 1)]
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
    return margins


def placed_margin(family: str, parameters: Mapping[str, Any], place: str, name: str) -> Margin:
    """`make_margin`, with the row and the risk in any message."""
    try:
        return make_margin(family, **parameters)
    except (InputError, DomainError) as error:
        raise type(error)(f'{place} ("{name}"): {error}') from None
