"""A checked hierarchy of risks: who is whose parent, and how siblings are correlated."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import Floats, number, within_limit
from ..errors import DomainError, InputError, NotFoundError, warn
from ..inputs.correlation import MAX_RISKS, Correlation, as_correlation
from ..inputs.names import listed, name_key
from ..inputs.totals import is_sum, total_lines
from ..inputs.words import is_total

MAX_NODES = 50_000
MAX_DEPTH = 10_000
MAX_CHILDREN = MAX_RISKS
MAX_PAIRS = 500_000


@dataclass(frozen=True)
class Node:
    """A leaf has `sd` or `capital`, and `skew`. A parent has neither, but may have `corr` for its children.

    `corr` is a built-in name, one common correlation or a labelled matrix. The top has no `parent`.
    """

    name: str
    parent: str | None = None
    sd: float | None = None
    capital: float | None = None
    skew: float | None = None
    corr: Any = None


@dataclass
class Family:
    """A parent's children and their correlations. `stated` and `maximal` count among the children."""

    children: list[int] = field(default_factory=list)
    base: Correlation | None = None
    stated: dict[tuple[int, int], float] = field(default_factory=dict)
    maximal: list[tuple[int, int]] = field(default_factory=list)

    def matrix(self) -> Floats:
        """A new matrix of the children's correlations, with 1 for each "max"."""
        count = len(self.children)
        matrix = np.eye(count) if self.base is None else self.base.of_size(count).copy()
        for (i, j), value in self.stated.items():
            matrix[i, j] = matrix[j, i] = value
        return matrix


class Tree:
    """A hierarchy of risks. Each of `pairs` is two siblings' names and their correlation, or "max".

    Siblings that neither `pairs` nor their parent's `corr` covers are uncorrelated. Messages count rows from 1,
    or as `node_rows` and `pair_rows` have them.
    """

    def __init__(
        self,
        nodes: Iterable[Node],
        pairs: Iterable[tuple[str, str, float | str]] = (),
        *,
        node_rows: Sequence[int] | None = None,
        pair_rows: Sequence[int] | None = None,
    ) -> None:
        self.nodes = tuple(nodes)
        all_pairs = list(pairs)
        within_limit(len(self.nodes), MAX_NODES, "nodes", "rows")
        within_limit(len(all_pairs), MAX_PAIRS, "pairs", "rows")
        if not self.nodes:
            raise InputError("nodes is empty; give a row for each risk and for each parent.")
        self._rows = node_rows or range(1, len(self.nodes) + 1)
        self._index = self._index_names()
        self.parents = [self._find_parent(position) for position in range(len(self.nodes))]
        self.families: dict[int, Family] = {}
        self._sibling_index = [self._add_child(child, parent) for child, parent in enumerate(self.parents)]
        self.top_down = self._order_from_top()
        self.leaves = [position for position in range(len(self.nodes)) if position not in self.families]
        self._check_figures()
        self._refuse_totals()
        self._read_bases()
        self._read_pairs(all_pairs, pair_rows or range(1, len(all_pairs) + 1))

    @property
    def top(self) -> int:
        return self.top_down[0]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(node.name for node in self.nodes)

    def parents_upwards(self) -> list[int]:
        """The parents, each after all those below it."""
        return [position for position in reversed(self.top_down) if position in self.families]

    def position(self, name: str) -> int:
        """The position of the node of this name, whatever its case or spacing."""
        if (position := self._index.get(name_key(name))) is None:
            raise NotFoundError(f'The tree has no node "{name}"; use {listed(self.names)}.')
        return position

    def place(self, position: int) -> str:
        """A node, for a message."""
        return f'nodes, row {self._rows[position]} ("{self.nodes[position].name}"),'

    def _index_names(self) -> dict[str, int]:
        index: dict[str, int] = {}
        for position, node in enumerate(self.nodes):
            if not isinstance(node, Node) or not isinstance(node.name, str) or not name_key(node.name):
                raise InputError(f"nodes, row {self._rows[position]}, is not a node with a name in letters or digits.")
            earlier = index.setdefault(name_key(node.name), position)
            if earlier != position:
                raise InputError(
                    f"{self.place(position)} repeats the name in row {self._rows[earlier]}; give each node its own "
                    'name, such as "life lapse" and "non-life lapse".'
                )
        return index

    def _find_parent(self, position: int) -> int | None:
        parent = self.nodes[position].parent
        if parent is None:
            return None
        if (found := self._index.get(name_key(str(parent)))) is None:
            raise NotFoundError(f'{self.place(position)} has the parent "{parent}", which has no row; add one for it.')
        return found

    def _add_child(self, child: int, parent: int | None) -> int:
        if parent is None:
            return 0
        siblings = self.families.setdefault(parent, Family()).children
        if len(siblings) == MAX_CHILDREN:
            raise DomainError(
                f"{self.place(parent)} has more children than the limit of {MAX_CHILDREN:,}; group them under "
                "further parents."
            )
        siblings.append(child)
        return len(siblings) - 1

    def _order_from_top(self) -> list[int]:
        tops = [position for position, parent in enumerate(self.parents) if parent is None]
        if len(tops) > 1:
            raise InputError(
                f'{self.place(tops[1])} and "{self.nodes[tops[0]].name}" both have no parent; a tree has only one top '
                "node."
            )
        order, generation, depth = list(tops), tops, 0
        while generation := [child for p in generation if p in self.families for child in self.families[p].children]:
            depth += 1
            if depth > MAX_DEPTH:
                raise DomainError(f"{self.place(generation[0])} is deeper than the limit of {MAX_DEPTH:,} levels.")
            order += generation
        if len(order) < len(self.nodes):
            raise self._cycle_above(min(set(range(len(self.nodes))) - set(order)))
        return order

    def _cycle_above(self, position: int) -> InputError:
        path: dict[int, None] = {}
        ancestor: int | None = position
        while ancestor is not None and ancestor not in path:
            path[ancestor] = None
            ancestor = self.parents[ancestor]
        cycle = list(path)[list(path).index(position if ancestor is None else ancestor) :]
        return InputError(
            f"{self.place(cycle[0])} is its own ancestor, in a cycle of "
            f"{listed((self.nodes[member].name for member in cycle), 'and')}; leave the parent of the top node blank."
        )

    def _check_figures(self) -> None:
        any_skew = any(self.nodes[leaf].skew is not None for leaf in self.leaves)
        for position, node in enumerate(self.nodes):
            place = self.place(position)
            sizes = {name: size for name, size in (("sd", node.sd), ("capital", node.capital)) if size is not None}
            if position in self.families:
                if sizes or node.skew is not None:
                    raise InputError(
                        f"{place} has children, so its figures are calculated; clear sd, capital and skew."
                    )
                continue
            if len(sizes) != 1:
                fault = "both sd and capital" if sizes else "no children, and no sd or capital"
                raise InputError(f"{place} has {fault}; give one of the two.")
            if node.corr is not None:
                raise InputError(f"{place} has a corr but no children; put it in the row of the parent.")
            [(name, given)] = sizes.items()
            size = number(given, f"The {name} of {place}")
            if size < 0:
                raise DomainError(f"{place} has the {name} {size:g}; it must be zero or more.")
            if node.skew is not None:
                number(node.skew, f"The skew of {place}")
            elif any_skew and size > 0:
                raise InputError(f"{place} has no skew, though other risks have; enter 0 for a symmetric risk.")

    def _refuse_totals(self) -> None:
        """A total among its own parts would count them twice."""
        for family in self.families.values():
            children = [self.nodes[child] for child in family.children]
            sizes = np.array([node.capital or node.sd or 0.0 for node in children], dtype=float)
            for i in total_lines(tuple(node.name for node in children)):
                is_own_sum = len(sizes) > 2 and is_sum(sizes[i], np.delete(sizes, i))
                if sizes[i] and (is_total(children[i].name) or is_own_sum):
                    raise InputError(
                        f"{self.place(family.children[i])} is a total, not a risk; delete the row, because the tree "
                        "adds up the risks itself."
                    )

    def _read_bases(self) -> None:
        for parent, family in self.families.items():
            if (corr := self.nodes[parent].corr) is None:
                continue
            name = f"The corr of {self.place(parent)}"
            base = as_correlation(corr, name)
            if base.names:
                order = self._places_in(base, parent)
                base = Correlation(base.values[np.ix_(order, order)])
            elif not base.is_common:
                base.of_size(len(family.children), self.place(parent), "its corr")
            family.base = base

    def _places_in(self, base: Correlation, parent: int) -> list[int]:
        matrix_name = f'the corr of its parent "{self.nodes[parent].name}"'
        found: dict[int, int] = {}
        for child in self.families[parent].children:
            try:
                [place] = base.positions([self.nodes[child].name], "nodes")
            except NotFoundError:
                raise NotFoundError(
                    f"{self.place(child)} is not a risk of {matrix_name}; use {listed(base.names or ())}."
                ) from None
            if found.setdefault(place, child) != child:
                raise InputError(
                    f'{self.place(child)} and "{self.nodes[found[place]].name}" are the same risk of {matrix_name}; '
                    "give it once."
                )
        return list(found)

    def _read_pairs(self, pairs: list[tuple[str, str, float | str]], rows: Sequence[int]) -> None:
        seen: dict[tuple[int, int], tuple[int, float | None]] = {}
        for row, pair in zip(rows, pairs, strict=True):
            place = f"pairs, row {row},"
            if len(pair) != 3:
                raise InputError(f"{place} must hold two names and a correlation.")
            first, second, parent = self._siblings(pair[0], pair[1], place)
            value = _pair_value(pair[2], place)
            earlier_row, earlier_value = seen.setdefault((first, second), (row, value))
            if earlier_value != value:
                raise InputError(
                    f"{place} repeats the pair of row {earlier_row} with a different correlation; keep one."
                )
            family, key = self.families[parent], (self._sibling_index[first], self._sibling_index[second])
            family.stated[key] = 1.0 if value is None else value
            if value is None and earlier_row == row:
                family.maximal.append(key)
        self._warn_of_defaults()

    def _siblings(self, first_name: str, second_name: str, place: str) -> tuple[int, int, int]:
        for name in (first_name, second_name):
            if name_key(str(name)) not in self._index:
                raise NotFoundError(f'{place} names "{name}", which is not in nodes; check its spelling.')
        first, second = sorted(self._index[name_key(str(name))] for name in (first_name, second_name))
        if first == second:
            raise InputError(f'{place} pairs "{first_name}" with itself; name two siblings.')
        parent = self.parents[first]
        if parent is None or parent != self.parents[second]:
            raise InputError(
                f'{place} pairs "{first_name}" with "{second_name}", which are not siblings; correlate only the '
                "children of one parent."
            )
        return first, second, parent

    def _warn_of_defaults(self) -> None:
        families = [(self.nodes[parent].name, family) for parent, family in self.families.items()]
        if bare := [name for name, f in families if len(f.children) > 1 and f.base is None and not f.stated]:
            warn(f"No correlation is given under {listed(bare, 'and')}, so the risks there count as uncorrelated.")
        if mixed := [name for name, f in families if f.stated and f.base is not None and not f.base.is_common]:
            warn(f"pairs replaces entries of the corr of {listed(mixed, 'and')}.")


def _pair_value(value: float | str, place: str) -> float | None:
    """A correlation, or None for "max"."""
    if isinstance(value, str):
        if name_key(value) != "max":
            raise InputError(f'{place} has the correlation "{value}"; give a number, or "max".')
        return None
    correlation = number(value, f"The correlation of {place}")
    if abs(correlation) > 1:
        raise DomainError(f"{place} has the correlation {correlation:g}; it must lie between -1 and 1.")
    return correlation
