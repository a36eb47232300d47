"""The formula that tells whether an input is still as the template ships it."""

import datetime
import math
from collections.abc import Sequence

from ..inputs.serials import serial_from_date
from .formulas import quoted
from .grid import Input, Value

# Up to here the values are spelt out in the formula; beyond, a weighted sum stands for them.
MOST_SPELT_OUT = 150


def unchanged(given: Input, shipped: Input | None) -> str:
    """An array formula."""
    ref = given.ref
    if shipped is None or ref.width != shipped.ref.width:
        return "FALSE"
    values = list(map(_undated, shipped.values))
    if given.table and given.table.has_spare_rows:
        rows_in_use = max((k // ref.width + 1 for k, value in enumerate(values) if value is not None), default=1)
        ref, values = ref[:rows_in_use, :], values[: rows_in_use * ref.width]
    if len(ref) != len(values):
        return "FALSE"
    numbers = [float(value) if isinstance(value, (int, float)) else 0.0 for value in values]
    # A blank equals both 0 and "", and typing 0 into a blank may mean something.
    filled = f"COUNTA({given.ref})={sum(value is not None for value in values)}"
    if len(ref) <= MOST_SPELT_OUT or any(isinstance(value, str) for value in values):
        constant = array_constant(values, ref.width)
        if all(isinstance(value, (int, float)) and not isinstance(value, bool) for value in values):
            # Not equality: a spreadsheet saves 15 digits.
            same = f"MAX(ABS({ref}-{constant}))<={1e-11 * max(map(abs, numbers)):.3G}"
        else:
            same = f"SUM(--({ref}<>{constant}))=0"
        return f"IFERROR(AND({filled},{same}),FALSE)"
    terms = [number * math.sqrt(k + 1) for k, number in enumerate(numbers)]
    position = f"(ROW({ref})-ROW({ref[0, 0]}))*{ref.width}+COLUMN({ref})-COLUMN({ref[0, 0]})+1"
    gap = f"ABS(SUM({ref}*SQRT({position}))-({math.fsum(terms):.14G}))"
    return f"IFERROR(AND({filled},{gap}<={1e-12 * math.fsum(map(abs, terms)):.3G}),FALSE)"


def array_constant(values: Sequence[Value], width: int = 1) -> str:
    rows = (values[start : start + width] for start in range(0, len(values), width))
    constant = ";".join(",".join(map(_literal, row)) for row in rows)
    return constant if len(values) == 1 else f"{{{constant}}}"


def _undated(value: Value) -> Value:
    return serial_from_date(value) if isinstance(value, datetime.date) else value


def _literal(value: Value) -> str:
    value = _undated(value)
    if value is None or isinstance(value, str):
        return quoted(value or "")
    return str(value).upper() if isinstance(value, bool) else f"{value:.13G}"
