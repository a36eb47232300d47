"""The declaration of a worksheet function, from which every host's wrapper and the reference are made."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..cores import one_blas_thread
from ..errors import CollectWarnings, InputError, XlsolvError, warn
from ..inputs.cells import CellError, Result, error_value, is_omitted
from ..inputs.serials import uses_1904
from .labels import Call, Labels, plain
from .memo import Memo, call_key
from .naming import check_declaration
from .read import Reader
from .results import as_result

OTHER_TOPIC = "Other"

_memo = Memo()


@dataclass(frozen=True)
class Arg:
    """An argument. It is optional when the function's parameter has a default, which `sheet_function` notes."""

    name: str
    reader: Reader
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Example:
    """A call with cell-shaped arguments and its known result, which every host's self-test repeats.

    For an array, `result` may be its top left part, with None for a cell that is not compared.
    """

    args: Sequence[Any]
    result: Any
    tolerance: float = 1e-9

    def matches(self, result: Any) -> bool:
        """Whether `result` is the known one, to `tolerance` (absolute up to 1, relative above)."""
        expected, got = (rows if isinstance(rows, list) else [[rows]] for rows in (self.result, result))
        if len(got) < len(expected) or len(got[0]) < len(expected[0]):
            return False
        return all(self._agrees(cell, got[i][j]) for i, row in enumerate(expected) for j, cell in enumerate(row))

    def _agrees(self, expected: Any, got: Any) -> bool:
        if isinstance(expected, (int, float)) and isinstance(got, (int, float)):
            return abs(got - expected) <= self.tolerance * max(1, abs(expected))
        return expected is None or bool(expected == got)


@dataclass(frozen=True)
class Outcome:
    """What a host shows for a call. `reason` is there exactly when the whole call failed."""

    value: Result
    reason: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def explanation(self) -> str:
        return self.reason or " ".join(self.warnings) or "OK"


@dataclass(frozen=True, repr=False)
class SheetFunction:
    """Call it from Python with cell-shaped values, and it raises on bad input. Hosts use `evaluate`."""

    name: str
    help: str
    notes: str
    args: tuple[Arg, ...]
    example: Example
    costly: bool
    body: Callable[..., Any]
    topic: str = OTHER_TOPIC
    labels: Labels = plain

    def __post_init__(self) -> None:
        arguments = "\n".join(f"{arg.name}\n    {arg.help}" for arg in self.args)
        text = "\n\n".join(filter(None, (self.signature, self.help, self.notes, arguments)))
        vars(self).update(__name__=self.name, __doc__=text)  # for help(); a frozen class refuses plain assignment

    @property
    def __signature__(self) -> inspect.Signature:
        # The annotations are left out: they describe the arguments after reading, not what a caller gives.
        parameters = inspect.signature(self.body).parameters.values()
        return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])

    @property
    def signature(self) -> str:
        names = (f"[{arg.name}]" if arg.optional else arg.name for arg in self.args)
        return f"{self.name}({', '.join(names)})"

    def __repr__(self) -> str:
        return f"<{self.signature}: {self.help}>"

    def __call__(self, *values: Any, **named: Any) -> Any:
        result, warnings = self._recall_or_run(self._in_order(values, named) if named else values)
        for message in warnings:
            warn(message)
        return result

    def to_pandas(self, *values: Any, **named: Any) -> Any:
        """The same call, with its result as a labelled Series or DataFrame. A single figure stays a number.

        Dates are real dates. An empty cell or an error value is NaN, and the lines that were left out of the input,
        such as a total, are left out of the result.

        >>> from xlsolv_udfs import SCR_ALLOC
        >>> SCR_ALLOC.to_pandas({"life": 400, "non-life": 300}, "BSCR").round().to_dict()
        {'life': 320.0, 'non-life': 180.0}
        """
        values = self._in_order(values, named) if named else values
        with CollectWarnings(for_sheet=True) as warnings, np.errstate(all="ignore"):
            read = self._read(values)
            given = {arg.name: value for arg, value in zip(self.args, values, strict=False)}
            result = self.labels(Call(given, read, self._run(read)))
        for message in warnings:
            warn(message)
        return result

    def _in_order(self, values: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
        bound = self.__signature__.bind_partial(*values, **named).arguments
        for arg in self.args:
            if not arg.optional and arg.name not in bound:
                raise self._missing(arg)
        return tuple(bound.get(arg.name) for arg in self.args)

    def _missing(self, arg: Arg) -> InputError:
        return InputError(f"{arg.name} is missing; the call is {self.signature}.")

    def evaluate(self, values: Sequence[Any], *, date1904: bool = False) -> Outcome:
        """The call as a cell makes it: it never raises. An omitted argument is None, or left off the end."""
        token = uses_1904.set(date1904)
        try:
            result, warnings = self._recall_or_run(values)
            return Outcome(result, None, warnings)
        except XlsolvError as error:
            return Outcome(error_value(error), str(error))
        except Exception as error:  # a fault of ours must still be an error value, never text or a crash
            return Outcome(CellError.VALUE, f"Unexpected {type(error).__name__} in {self.name}: {error}")
        finally:
            uses_1904.reset(token)

    def _recall_or_run(self, values: Sequence[Any]) -> tuple[Result, tuple[str, ...]]:
        key = call_key(self.name, id(self.body), uses_1904.get(), list(values)) if self.costly else None
        if key and (remembered := _memo.recall(key)):
            return remembered
        # Overflow needs no numpy warning: a result that is not finite becomes #NUM!.
        with CollectWarnings(for_sheet=True) as warnings, np.errstate(all="ignore"):
            result = as_result(self._run(self._read(values)))
        if key:
            _memo.keep(key, result, tuple(warnings))
        return result, tuple(warnings)

    def _run(self, arguments: dict[str, Any]) -> Any:
        return (one_blas_thread()(self.body) if self.costly else self.body)(**arguments)

    def _read(self, values: Sequence[Any]) -> dict[str, Any]:
        if not all(map(is_omitted, values[len(self.args) :])):
            raise InputError(f"There are too many arguments for {self.signature}.")
        read = {}
        for position, arg in enumerate(self.args):
            if position < len(values):
                if not (arg.optional and is_omitted(values[position])):
                    read[arg.name] = arg.reader(values[position], arg.name)
            elif not arg.optional:
                raise self._missing(arg)
        return read


def sheet_function(
    *args: Arg, example: Example, costly: bool = False, topic: str = OTHER_TOPIC, labels: Labels = plain
) -> Callable[[Callable[..., Any]], SheetFunction]:
    """Declare a worksheet function under the Python function's name.

    The docstring's first paragraph is its help, and the rest its notes in the reference. The function gets
    each argument as its reader returns it. `costly` calls are memoised. `topic` is the subject under which the
    reference and the function wizard list it. `labels` is the rule of `xlsolv.sheet.labels` by which `to_pandas`
    labels a result of several cells.
    """

    def declare(body: Callable[..., Any]) -> SheetFunction:
        parameters = inspect.signature(body).parameters
        if list(parameters) != [arg.name for arg in args]:
            raise TypeError(f"{body.__name__} must declare an Arg for each of its parameters, in order.")
        summary, _, notes = (inspect.getdoc(body) or "").partition("\n\n")
        summary = " ".join(summary.split())
        check_declaration(body.__name__, summary, {arg.name: arg.help for arg in args})
        declared = tuple(
            replace(arg, optional=parameters[arg.name].default is not inspect.Parameter.empty) for arg in args
        )
        return SheetFunction(body.__name__, summary, notes, declared, example, costly, body, topic, labels)

    return declare
