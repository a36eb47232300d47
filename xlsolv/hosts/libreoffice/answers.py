"""One call from Calc, answered: its values as cells, and what to do where Calc leaves their meaning open."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...errors import NotFoundError
from ...inputs.cells import ERROR_BY_TEXT, Result
from ...sheet import Arg, CellError, Outcome, SheetFunction, find_function
from ..checking import verdict
from .extension.protocol import error_as_nan, nan_as_error

Gaps = Sequence[Sequence[int]]

_UNKNOWN_DATES = (
    "LibreOffice does not say which workbook is calling, and dates do not count from the same day in all that "
    "are open; close the others and recalculate. Dates must count from 1899-12-30 or 1904-01-01."
)


def answer(name: str, values: Sequence[Any], gaps: Gaps, date1904: bool | None, is_checked: bool = False) -> Any:
    """The result for Calc. For Check workbook, the kind of problem and its reason come with it.

    Calc passes an empty argument as 0. Each of `gaps` lists the empty positions of a written call that this
    one could be; there are none if no such call was found. `date1904` is None if it is not known.
    """
    outcome = _outcome_of_call(name, [_from_calc(value) for value in values], gaps, date1904)
    return (_for_calc(outcome.value), *verdict(outcome)) if is_checked else _for_calc(outcome.value)


def _outcome_of_call(name: str, cells: list[Any], gaps: Gaps, date1904: bool | None) -> Outcome:
    try:
        function = find_function(name)
    except NotFoundError as error:
        return Outcome(CellError.NAME, str(error))
    if name == "XLSOLV_WHY" and cells and isinstance(cells[0], str):
        try:
            shifted = [[position - 1 for position in gap] for gap in gaps]
            return Outcome(_outcome(find_function(cells[0]), cells[1:], shifted, date1904).explanation)
        except NotFoundError:
            pass  # XLSOLV_WHY refuses the name in its own way
    return _outcome(function, cells, gaps, date1904)


def _outcome(function: SheetFunction, cells: list[Any], gaps: Gaps, date1904: bool | None) -> Outcome:
    if date1904 is None:
        in_1900, in_1904 = (_outcome(function, cells, gaps, system) for system in (False, True))
        return in_1900 if in_1900.value == in_1904.value else Outcome(CellError.VALUE, _UNKNOWN_DATES)
    if not gaps:
        given = enumerate(zip(function.args, cells, strict=False))
        gaps = sorted({(), tuple(i for i, (arg, cell) in given if arg.optional and cell == 0)})
    readings = ([None if i in gap else cell for i, cell in enumerate(cells)] for gap in gaps)
    outcomes = [function.evaluate(reading, date1904=date1904) for reading in readings]
    if all(outcome == outcomes[0] for outcome in outcomes):
        return outcomes[0]
    in_doubt = [arg for i, arg in enumerate(function.args) if 0 < sum(i in gap for gap in gaps) < len(gaps)]
    return _settled(outcomes, in_doubt)


def _settled(outcomes: list[Outcome], in_doubt: list[Arg]) -> Outcome:
    """One outcome from the differing ones of a call that could be read in several ways."""
    names = " and ".join(arg.name for arg in in_doubt) or "an argument"
    doubt = f'LibreOffice does not say whether {names} is empty or 0; write "" for empty, or "0" for zero.'
    valid = [outcome for outcome in outcomes if outcome.reason is None]
    if not valid:
        return replace(outcomes[-1], reason=f"{outcomes[-1].reason} {doubt}")
    # Taking 0 for a required argument that was left empty would turn a slip into a figure.
    if not all(arg.optional for arg in in_doubt) or any(outcome.value != valid[0].value for outcome in valid):
        return Outcome(CellError.VALUE, doubt)
    return replace(valid[0], warnings=(*valid[0].warnings, f"{doubt} Only one result is valid, and it is shown."))


def _from_calc(value: Any) -> Any:
    if type(value) is tuple:
        return [[cell if type(cell) is float and cell == cell else _from_calc(cell) for cell in row] for row in value]
    if type(value) is int:  # Basic makes integers of whole numbers
        return float(value)
    return value if value == value else ERROR_BY_TEXT[nan_as_error(value)]


def _for_calc(result: Result) -> Any:
    if isinstance(result, list):
        return tuple(tuple(map(_for_calc, row)) for row in result)
    return error_as_nan(result.value) if isinstance(result, CellError) else result
