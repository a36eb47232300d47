"""A worksheet function as xlwings wants it, both for the add-in and for its own Import Functions."""

import inspect
from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import xlwings
from xlwings.conversion import Accessor, Pipeline

from ...inputs.cells import MAX_ARGUMENT_CELLS
from ...sheet import SheetFunction
from . import wire

_MARKER_ARGUMENT = "xlsolv_marker"
_CELLS_IN_SHORTEST_ROW = 256  # that of an .xls file

# xlwings pastes a `vba=` argument into its wrapper as it stands. This one ends the call early, so that neither the
# workbook nor the caller is passed, adds the statements that make error values, and comments out the line's rest.
# The whole must stay under 1,024 characters, where xlwings would split it.
_WRAPPER_ENDING = """IIf(ThisWorkbook.Date1904, "{dates_1904}", "{dates_1900}")))
        Dim xl_out As Variant, xl_i As Long, xl_j As Long
        xl_out = {name}
        If VarType(xl_out) = vbLong Then xl_out = CVErr(xl_out)
        If IsArray(xl_out) Then
            For xl_i = 0 To UBound(xl_out, 1)
                For xl_j = 0 To UBound(xl_out, 2)
                    If VarType(xl_out(xl_i, xl_j)) = vbLong Then xl_out(xl_i, xl_j) = CVErr(xl_out(xl_i, xl_j))
                Next
            Next
        End If
        {name} = xl_out
        {on_failure}'"""
# When Python cannot be reached, xlwings' handler returns Err.Description, which SUM would skip. With Err hidden by
# an unset variable the handler fails itself, and Excel shows #VALUE!.
_NO_TEXT_ON_FAILURE = "Dim Err As Object 'a failure is #VALUE!, never text "


class Values(Accessor):  # type: ignore[misc]
    """Values as they are. xlwings' own converters turn errors into blanks and round currency to four places."""

    @classmethod
    def reader(cls, options: Any) -> Any:
        return Pipeline().append_stage(_read_range)

    @classmethod
    def writer(cls, options: Any) -> Any:
        return Pipeline().append_stage(_as_rows)


def _as_rows(context: Any) -> None:
    if not isinstance(context.value, list):
        context.value = [[context.value]]


def _read_range(context: Any) -> None:
    if context.range is None:
        return
    cells = context.range.api
    if cells.Areas.Count > 1:  # Value2 would give the first area alone
        context.value = wire.SCODE_BASE + wire.SEVERAL_AREAS
        return
    cells = _filled_part(cells)
    context.value = cells.Value2 if cells.CountLarge <= MAX_ARGUMENT_CELLS else wire.SCODE_BASE + wire.TOO_MANY_CELLS


def _filled_part(cells: Any) -> Any:
    """Whole columns or rows up to their last filled cell, as Arguments.bas cuts them; any other range as it is."""
    if cells.CountLarge < _CELLS_IN_SHORTEST_ROW:
        return cells
    sheet, height, width = cells.Worksheet, cells.Rows.Count, cells.Columns.Count

    def part(top: int, left: int) -> Any:
        return sheet.Range(cells.Cells(top, left), cells.Cells(height, width))

    def is_empty(top: int, left: int) -> bool:
        return not cells.Application.WorksheetFunction.CountA(part(top, left))

    if height == sheet.Rows.Count:
        height = 1 + bisect_left(range(2, height + 1), True, key=lambda top: is_empty(top, 1))
    if width == sheet.Columns.Count:
        width = 1 + bisect_left(range(2, width + 1), True, key=lambda left: is_empty(1, left))
    return part(1, 1)


def exposed(function: SheetFunction) -> Callable[..., Any]:
    """The xlwings UDF of a worksheet function."""

    def udf(*given: Any) -> Any:
        return wire.answer(function, given)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help
    udf.__annotations__ = {}  # xlwings would take them for converters
    udf.__signature__ = _signature(function)  # type: ignore[attr-defined]
    for arg in function.args:
        xlwings.arg(arg.name, Values, doc=arg.help)(udf)
    ending = _WRAPPER_ENDING.format(
        name=function.name,
        dates_1900=wire.DATES_1900,
        dates_1904=wire.DATES_1904,
        on_failure="" if function.name == wire.WHY else _NO_TEXT_ON_FAILURE,  # there the text is the answer
    )
    xlwings.arg(_MARKER_ARGUMENT, Values, vba=ending)(udf)
    xlwings.ret(Values)(udf)
    # Last, because each of the other decorators resets the category.
    xlwings.func(category=wire.category(function))(udf)
    return udf


def action(body: Callable[..., Any]) -> Callable[..., Any]:
    """Let the add-in's VBA call a function, with values as they are."""
    for name in inspect.signature(body).parameters:
        xlwings.arg(name, Values)(body)
    xlwings.ret(Values)(body)
    return body


def _signature(function: SheetFunction) -> inspect.Signature:
    optional = {arg.name: arg.optional for arg in function.args} | {_MARKER_ARGUMENT: True}
    kind, required = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    return inspect.Signature(
        [inspect.Parameter(name, kind, default=None if optional[name] else required) for name in optional]
    )
