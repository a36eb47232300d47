"""With Series and DataFrames in any order, every public core function gives the same figures or an error.

The calls are those that the worksheet functions' examples make, so a new function is covered by its example.
"""

import importlib
import inspect
import random
import sys
from typing import Any

import numpy as np
import pandas as pd
import pytest

from xlsolv import XlsolvError
from xlsolv.inputs.correlation import Correlation
from xlsolv.inputs.curves import tenor
from xlsolv.inputs.history import CurveHistory
from xlsolv.inputs.risks import Risks
from xlsolv.sheet import all_functions

from .disguises import agree, is_table, other_order
from .labelled_calls import labelled_call

PACKAGES = [
    "aggregation",
    "copulas",
    "nested",
    "rates",
    "simulation",
    "skewness",
    "skewness.simulated",
    "standard_formula",
]
MODULES = [importlib.import_module(f"xlsolv.{package}") for package in PACKAGES]
PUBLIC = {inspect.unwrap(getattr(module, name)) for module in MODULES for name in module.__all__}
BY_CODE = {function.__code__: function for function in PUBLIC if inspect.isfunction(function)}


def core_calls(sheet_function):
    """The public functions that a worksheet function's body calls directly, each with its arguments."""
    calls, arguments = {}, sheet_function._read(labelled_call(sheet_function))

    def note(frame, event, _):
        if event == "call" and frame.f_code in BY_CODE and frame.f_back.f_globals["__name__"].startswith("xlsolv_udfs"):
            function = BY_CODE[frame.f_code]
            calls.setdefault(function, {name: frame.f_locals[name] for name in inspect.signature(function).parameters})

    sys.setprofile(note)
    try:
        sheet_function.body(**arguments)
    finally:
        sys.setprofile(None)
    return calls


def as_pandas(name, value, given):
    """An argument as a notebook would hold it, or None if it has no such form."""
    if isinstance(value, CurveHistory):
        return pd.DataFrame(value.rates, pd.DatetimeIndex(value.dates), list(map(tenor, value.maturities)))
    if isinstance(value, Correlation):
        return pd.DataFrame(value.values, value.names, value.names) if value.names else None
    if is_table(value):
        return pd.DataFrame(value[1:], columns=value[0])
    if isinstance(value, Risks) and value.names:
        if value.values.ndim == 1:
            return pd.Series(value.values, value.names)
        return pd.DataFrame(value.values, row_labels(len(value.values)), value.names)
    if name in ("rates", "par_rates") and np.size(value) == np.size(given["maturities"]) > 1:
        return pd.Series(np.ravel(value), list(map(tenor, np.ravel(given["maturities"]))))
    if name in ("equity", "factor", "results", "losses") and np.size(value) > 1:
        return pd.Series(np.ravel(value), row_labels(np.size(value)))
    return None


def row_labels(count):
    return [f"run {number}" for number in range(count)]


def with_pandas(function, given):
    found = {name: form for name, value in given.items() if (form := as_pandas(name, value, given)) is not None}
    # A function that works entry by entry has single numbers in its example.
    parameters = inspect.signature(function).parameters
    entries = [name for name in given if parameters[name].annotation is Any and np.size(given[name]) == 1]
    if not found and len(entries) == 2 and all(np.asarray(given[name]).dtype.kind == "f" for name in entries):
        return {name: pd.Series(np.ravel(given[name]) * [1, 0.8, 0.3], ["a", "b", "c"]) for name in entries}
    return found


def disguised(value, rng, *, is_paired):
    """Each changed form of a pandas object, with what was done."""
    if is_paired:
        yield "rows shuffled", value.iloc[other_order(list(range(len(value))), rng)]
    if isinstance(value, pd.Series):
        yield "total", pd.concat([value, pd.Series({"Total": value.sum()})])
        yield "total first", pd.concat([pd.Series({"Summe": value.sum()}), value])
        yield "diversification", pd.concat([value, pd.Series({"Diversification": -0.2 * value.sum()})])
        if value.index[0] != "run 0":
            yield "year", pd.concat([pd.Series({"Year": 2026}), value])
        return
    yield "columns shuffled", value[other_order(list(value.columns), rng)]
    yield "remarks", value.assign(Remarks="checked")
    yield "total column", value.assign(Total=value.sum(axis=1, numeric_only=True))
    yield "total row", pd.concat([value, value.sum(numeric_only=True).to_frame("Total").T])


def faults(function, given):
    rng, labelled = random.Random(function.__name__), with_pandas(function, given)
    if not labelled:
        return
    clean = function(**given | labelled)
    if not any(isinstance(given[name], (float, np.ndarray)) for name in labelled) and not agree(
        clean, function(**given)
    ):
        yield "as pandas"
    for position, (name, value) in enumerate(labelled.items()):
        is_paired = len(labelled) > 1 or name in ("rates", "par_rates", "history")
        for done, dressed in disguised(value, rng, is_paired=is_paired):
            if "shuffled" in done and (name == "moves" or ("seed" in given and position == 0)):
                continue  # the order is part of the meaning, or of the draws
            try:
                result = function(**given | labelled | {name: dressed})
            except XlsolvError:
                continue
            if not agree(result, clean, in_any_order="shuffled" in done):
                yield f"{name}: {done}"


@pytest.mark.parametrize("sheet_function", all_functions().values(), ids=lambda function: function.name)
def test_pandas_objects_give_the_same_figures_or_an_error(sheet_function):
    calls = core_calls(sheet_function).items()
    assert [(function.__name__, fault) for function, given in calls for fault in faults(function, given)] == []


@pytest.mark.parametrize("name", ["SCR_AGG", "LOGN_SCR", "LOGN_SKEW_UPDATE", "NS_STRESS", "RSTAR", "SF_SPREAD"])
def test_the_examples_lead_to_core_functions_with_labelled_arguments(name):
    assert any(with_pandas(*call) for call in core_calls(all_functions()[name]).items())
