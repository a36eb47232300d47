"""A hierarchy of risks on a sheet: the tables `nodes` and `pairs`."""

from typing import Any

from ...aggregation.tree import MAX_NODES, MAX_PAIRS, Node, Tree
from ...checks import within_limit
from ...errors import InputError
from ...inputs import one_cell
from ...inputs.cells import as_grid, is_blank
from ...inputs.names import name_key
from ...inputs.tables import Table

NODE_COLUMNS = ("name", "parent", "sd", "capital", "skew", "corr")


def read_pairs(value: Any, name: str) -> Table:
    """Rows of two names and a correlation, with or without a header. Blank cells stand for no pairs."""
    numbered = [(number, row) for number, row in enumerate(as_grid(value, name), 1) if not all(map(is_blank, row))]
    # Anything after the third column may be a remark, but not a figure.
    if not any(one_cell.is_number(cell) for _, row in numbered for cell in row[3:]):
        numbered = [(number, row[:3]) for number, row in numbered]
    if numbered and len(numbered[0][1]) != 3:
        raise InputError(
            f'{name} must have 3 columns, not {len(numbered[0][1])}: two siblings, then their correlation or "max".'
        )
    return Table(name, [], [row for _, row in numbered], [number for number, _ in numbered])


def tree_from(nodes: Table, pairs: Table | None = None) -> Tree:
    """The checked tree. Its messages count rows as the user sees them."""
    within_limit(len(nodes.rows), MAX_NODES, nodes.name, "rows")
    names = nodes.column(nodes.require("name"), one_cell.text)
    pairs = _without_header(pairs or read_pairs(None, "pairs"), names)
    within_limit(len(pairs.rows), MAX_PAIRS, pairs.name, "rows")
    parents = nodes.optional_column(nodes.require("parent"), one_cell.text)
    nodes.refuse_other_columns(NODE_COLUMNS)
    sds, capitals, skews = (nodes.optional_column(nodes.find(column), one_cell.number) for column in NODE_COLUMNS[2:5])
    corrs = nodes.optional_column(nodes.find("corr"), _word_or_number)

    # Published reports show a risk that the firm does not run as a dash.
    parent_keys = {name_key(parent) for parent in parents if parent}
    size_columns = [column for column in map(nodes.find, ("sd", "capital")) if column is not None]
    for i, row in enumerate(nodes.rows):
        is_dashed = any(isinstance(row[column], str) and row[column].strip() for column in size_columns)
        if is_dashed and sds[i] is None and capitals[i] is None and name_key(names[i]) not in parent_keys:
            capitals[i] = 0.0

    triples = zip(
        pairs.column(0, one_cell.text), pairs.column(1, one_cell.text), pairs.column(2, _word_or_number), strict=True
    )
    return Tree(
        map(Node, names, parents, sds, capitals, skews, corrs),
        triples,
        node_rows=nodes.row_numbers,
        pair_rows=pairs.row_numbers,
    )


def _without_header(pairs: Table, names: list[str]) -> Table:
    """A first row is a header only if it cannot be a pair with a slip in it, which must not vanish unseen."""
    if not pairs.rows or not all(map(one_cell.is_label, pairs.rows[0])):
        return pairs
    first, second, third = map(name_key, pairs.rows[0])
    is_caption = third.startswith(("corr", "rho", "ρ"))
    if is_caption or (third != "max" and {first, second}.isdisjoint(map(name_key, names))):
        return Table(pairs.name, pairs.rows[0], pairs.rows[1:], pairs.row_numbers[1:])
    return pairs


def _word_or_number(cell: Any, place: str) -> str | float:
    return cell.strip() if one_cell.is_label(cell) else one_cell.number(cell, place)
