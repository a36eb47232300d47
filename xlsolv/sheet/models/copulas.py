"""Readers for losses, margins and copulas in all their forms, and how those arguments combine into one model."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from ...copulas.base import Copula
from ...copulas.families import copula_family, make_copula
from ...copulas.fit import warn_of_boundary
from ...copulas.tree import RiskTree
from ...distributions.margin import Margin
from ...errors import InputError
from ...inputs import one_cell
from ...inputs.cells import as_grid, is_blank, is_omitted, line_of
from ...inputs.correlation import Correlation
from ...inputs.names import name_key
from ...inputs.observations import as_observations
from ...inputs.risks import Risks
from ...inputs.squares import read_correlation
from ...inputs.tables import read_table
from .. import read
from .copula_fits import StoredFit, fit_from, is_fit_table
from .margins import is_nig_table, margins_from, nig_from

Family: TypeAlias = str | StoredFit
Parameter: TypeAlias = Correlation | RiskTree | StoredFit | None
Margins: TypeAlias = dict[str, Margin] | StoredFit

_TREE_PARAMETER = ("parameter", "theta", "corr", "correlation")


def read_losses(value: Any, name: str) -> Risks:
    """Observations with one risk per column, or one risk's in a row. The core decides about a column of totals."""
    return as_observations(value, name, keep_totals=True)


def read_words(value: Any, name: str) -> list[str]:
    """One word, or a row or a column of them."""
    return [one_cell.text(*word) for word in line_of(value, name, "words")]


def read_margins(value: Any, name: str) -> Margins:
    """A table of margins, of a copula fit or of a NIG."""
    if is_nig_table(grid := as_grid(value, name)):
        return {"risk 1": nig_from(grid, name)}
    table = read_table(value, name)
    return fit_from(table) if is_fit_table(table) else margins_from(table)


def read_family(value: Any, name: str) -> Family:
    """A family's name, or the table of a copula fit."""
    grid = as_grid(value, name)
    if is_nig_table(grid) or any(isinstance(cell, str) and name_key(cell) == "family" for cell in grid[0]):
        raise InputError(f'{name} is a table of margins; name a copula, such as "gaussian", or use COPULA_FIT.')
    return copula_family(read.text(grid, name), name) if len(grid) == 1 else fit_from(read_table(grid, name))


def read_parameter(value: Any, name: str) -> Parameter:
    """Nothing, correlations, a tree of risks or the table of a copula fit. Theta comes as a common correlation."""
    if is_omitted(value):
        return None
    grid = as_grid(value, name)
    first_row = next((row for row in grid if not all(map(is_blank, row))), [])
    headings = {name_key(cell) for cell in first_row if isinstance(cell, str)}
    if headings >= {"item", "value"}:
        return fit_from(read_table(grid, name))
    if headings >= {"name", "parent"}:
        table = read_table(grid, name)
        columns = (
            table.column(table.require("name"), one_cell.text),
            table.optional_column(table.require("parent"), one_cell.text),
            table.optional_column(table.require(*_TREE_PARAMETER), one_cell.number),
        )
        return RiskTree.of(list(zip(*columns, strict=True)), name)
    return read_correlation(grid, name)


def margins_of(margins: Margins) -> dict[str, Margin]:
    """The margins by name."""
    if not isinstance(margins, StoredFit):
        return margins
    if margins.margins is None:
        raise InputError(
            'margins is a fit on "ranks", which has no margins. Give it as copula beside a table of margins, or fit '
            'with margins "empirical".'
        )
    return margins.margins


def settle(
    family: Family, parameter: Parameter, df: float | None
) -> tuple[str, Any, float | None, tuple[str, ...] | None]:
    """The family, parameter, df and any names of risks. A parameter or df beside a fit replaces the fit's own."""
    fit = parameter if isinstance(parameter, StoredFit) else family if isinstance(family, StoredFit) else None
    word = family.family if isinstance(family, StoredFit) else family
    if fit is None:
        return word, parameter, df, getattr(parameter, "names", None)
    if word != fit.family:
        raise InputError(f'copula is "{word}" but parameter is the fit of a "{fit.family}" copula; make them agree.')
    is_replaced = df is not None if word == "t" else parameter is not None and parameter is not fit
    if fit.at_boundary and not is_replaced:
        warn_of_boundary(word, fit.df)
    return (
        word,
        fit.parameter if parameter is None or parameter is fit else parameter,
        fit.df if df is None else df,
        fit.names,
    )


def copula_of(family: Family, parameter: Parameter, df: float | None, risks: int | Sequence[str] | None) -> Copula:
    """The copula of the arguments copula, parameter and df."""
    word, own, df, names = settle(family, parameter, df)
    return make_copula(word, own, names if risks is None else risks, df)


def model_of(
    margins: Margins, family: Family | None, parameter: Parameter, df: float | None
) -> tuple[dict[str, Margin], Copula]:
    """The margins and the copula. A fit given as the margins is the copula too, unless another is named."""
    if isinstance(margins, StoredFit) and family in (None, margins.family):
        family = margins
    if family is None and isinstance(margins, dict) and len(margins) == 1:
        family = "independence"
    if family is None:
        raise InputError('copula is missing; name a family, such as "gaussian", or give a table from COPULA_FIT.')
    named = margins_of(margins)
    return named, copula_of(family, parameter, df, list(named))
