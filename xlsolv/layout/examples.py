"""How many of a template's example figures are still in its inputs. A figure is a number other than zero."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .baseline import MOST_SPELT_OUT, array_constant
from .formulas import MAX_FORMULA, quoted
from .grid import Input, Value
from .refs import Ref, joined

_SAMPLED_ROWS = 50
_KEY_COLUMNS = 4


@dataclass(frozen=True)
class Examples:
    """`left` is an array formula. In a long table it is an estimate, from a sample of the rows."""

    left: str
    total: int
    is_estimate: bool


def examples_in(given: Input, all_shipped: Mapping[str, Input]) -> Examples | None:
    shipped = all_shipped.get(given.ref.name)
    if not (given.is_example and shipped):
        return None
    width = shipped.ref.width
    typed = {place for ref in shipped.typed for place in ref.cells()}
    figures = [
        value if _is_figure(value) and place in typed else None
        for place, value in zip(shipped.ref.cells(), shipped.values, strict=True)
    ]
    total = len(figures) - figures.count(None)
    if not total:
        return None
    height = max(k for k, figure in enumerate(figures) if figure is not None) // width + 1
    if height * width > MOST_SPELT_OUT:
        rows = [shipped.values[k * width : (k + 1) * width] for k in range(height)]
        return Examples(_sampled(given.ref, rows, total), total, True)
    ref = given.ref[:height, :width]
    constant = array_constant([figures[i * width + j] for i in range(ref.height) for j in range(ref.width)], ref.width)
    # Not equality: a spreadsheet saves 15 digits. Text, on either side, gives an error and so counts for nothing.
    in_place = f"SUM(IFERROR(--(ABS({ref}/{constant}-1)<1E-11),0))"
    moved = _by_first_column(given, figures, all_shipped) if width == given.ref.width else ""
    return Examples(f"MAX({in_place},{moved})" if moved else in_place, total, False)


def _by_first_column(given: Input, figures: Sequence[Value], all_shipped: Mapping[str, Input]) -> str:
    """In a list that may be sorted, or have rows deleted, a figure is also looked for beside its row's first entry."""
    key = given.table.inputs[0] if given.table and given.table.has_spare_rows else None
    if key is None or key == given.ref or key.width > 1 or key.name not in all_shipped:
        return ""
    keys, width, terms = all_shipped[key.name].values, given.ref.width, []
    for j in range(width):
        rows = [i for i, figure in enumerate(figures[j::width]) if figure is not None and keys[i] is not None]
        if rows:
            names, values = (
                array_constant([keys[i] for i in rows]),
                array_constant([figures[j::width][i] for i in rows]),
            )
            terms.append(f"SUMPRODUCT(--(COUNTIFS({key},{names},{given.ref[:, j]},{values})>0))")
    return "+".join(terms) if sum(map(len, terms)) < MAX_FORMULA / 2 else ""


def _sampled(ref: Ref, rows: Sequence[Sequence[Value]], total: int) -> str:
    """Rows are looked for anywhere in the table, as they may have been sorted, or others deleted."""
    keys = range(min(ref.width, len(rows[0]), _KEY_COLUMNS))
    whole = [row for row in rows if all(isinstance(row[j], (int, float)) for j in keys) and any(row[j] for j in keys)]
    count = min(len(whole), _SAMPLED_ROWS)
    sample = [whole[(len(whole) - 1) * k // max(count - 1, 1)] for k in range(count)]
    if not sample:
        return "0"
    criteria = ",".join(f"{ref[:, j]},{array_constant([row[j] for row in sample])}" for j in keys)
    return f"ROUND(SUMPRODUCT(--(COUNTIFS({criteria})>0))*{total}/{count},0)"


def notice(inputs: Sequence[Input], counted: Sequence[Examples], left: Ref) -> str:
    """The formula of the line that Results shows, given the cell that adds up what is left."""
    total = sum(each.total for each in counted)
    cells = ",".join(map(str, joined(ref for each in inputs if each.is_example for ref in each.typed)))
    about = "About " * any(each.is_estimate for each in counted)
    some = f" of the {total:,} example figures remain among your own. The Checks sheet shows in which inputs."
    untouched = f"All {total:,} example figures are still in the inputs. For your own results, replace or clear them."
    return (
        f"IF({left}>={total},{quoted(untouched)},IF({left}>0,{quoted(about)}&FIXED({left},0)&{quoted(some)},"
        f'IF(COUNTA({cells})=0,"The inputs are empty. Fill in the yellow cells.","")))'
    )


def _is_figure(value: Value) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and value != 0
