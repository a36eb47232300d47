"""The public surface as a set of promises, one a line. A release keeps every line of the earlier ones."""

import importlib
import inspect
import re
import zipfile
from dataclasses import fields, is_dataclass
from importlib.resources import files

import click

from xlsolv.cli.main import cli
from xlsolv.layout import all_templates
from xlsolv.rules.correlations import MATRICES
from xlsolv.sheet import all_functions

PUBLIC_MODULES = (
    "xlsolv",
    "xlsolv.aggregation",
    "xlsolv.copulas",
    "xlsolv.files.curves",
    "xlsolv.hosts.headless",
    "xlsolv.layout",
    "xlsolv.nested",
    "xlsolv.rates",
    "xlsolv.sheet",
    "xlsolv.sheet.read",
    "xlsolv.simulation",
    "xlsolv.skewness",
    "xlsolv.skewness.simulated",
    "xlsolv.standard_formula",
)
# Any other class is only handed out, so its constructor is free to change.
MADE_BY_CALLERS = (
    *("Arg", "Example"),
    *("Node", "Tree", "RiskTree", "NIG", "SavingsModel"),
    *("CashFlows", "CurveOptions", "DampenerModel", "Extrapolation", "OrnsteinUhlenbeck"),
    *("Axis", "Chart", "Choice", "DataFile", "Day", "Number", "Row", "Series", "Step", "Template", "Text"),
)
# Members that xlsolv's own packages share, and that are not promised to callers.
INTERNAL = {
    "Copula": ("definition", "described", "draw_reaching"),
    "Correlation": ("builtin", "is_regulatory"),
    "DataFile": ("is_from_template",),
    "Saved": ("earlier_warnings", "left_over", "losses", "take_block", "take_value", "title"),
    "Sheet": ("input_tables", "inputs", "is_report"),
    "Table": ("cells", "column_numbers", "has_heading", "title", "without_columns", "without_rows"),
    "Vector": ("index", "is_guessed", "left_out", "numbering", "other_names"),
}
_REQUIRES = " requires "


def current_surface():
    return sorted({*_functions(), *_matrices(), *_commands(), *_defined_names(), *_python()})


def breaks(released, current):
    """The promises that are gone, and what a released function or command newly requires."""
    released, current = set(released), set(current)
    gone = {line for line in released - current if _REQUIRES not in line}
    demanded = {line for line in current - released if _REQUIRES in line and line.split(_REQUIRES)[0] in released}
    return sorted(gone | demanded)


def _takes(owner, name, position, is_required):
    yield f"{owner} takes {name}" + (f" as argument {position}" if position else "")
    if is_required:
        yield f"{owner}{_REQUIRES}{name}"


def _functions():
    for function in all_functions().values():
        owner = f"function {function.name}"
        yield owner
        for position, arg in enumerate(function.args, 1):
            yield from _takes(owner, arg.name, position, not arg.optional)
            for word in getattr(arg.reader, "keywords", {}).get("words", ()):
                yield f"{owner} takes {arg.name} = {word}"


def _matrices():
    for name, matrix in MATRICES.items():
        yield f"matrix {name} has {', '.join(matrix.risks)}"
        yield from (f"matrix {name} knows {word} for {risk}" for risk in matrix.risks for word in matrix.risks[risk])


def _commands():
    context = click.Context(cli)
    for name in cli.list_commands(context):
        owner = f"command {name}"
        yield owner
        parameters = cli.get_command(context, name).params
        arguments = [parameter for parameter in parameters if isinstance(parameter, click.Argument)]
        for position, argument in enumerate(arguments, 1):
            yield from _takes(owner, argument.name, position, argument.required)
        for option in (parameter for parameter in parameters if parameter not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield from _takes(owner, flag, None, option.required)
                yield from (f"{owner} takes {flag} = {word}" for word in getattr(option.type, "choices", ()))


def _defined_names():
    for template in all_templates():
        with (files("xlsolv_workbooks") / f"{template}.xlsx").open("rb") as file, zipfile.ZipFile(file) as book:
            names = re.findall(r'<definedName name="([^"_][^"]*)"', book.read("xl/workbook.xml").decode())
        yield from (f"template {template} defines {name}" for name in names)


def _python():
    for module_name in PUBLIC_MODULES:
        module = importlib.import_module(module_name)
        for name in module.__all__:
            owner, thing = f"python {module_name}.{name}", getattr(module, name)
            is_result = inspect.isclass(thing) and name not in MADE_BY_CALLERS
            yield from [owner] if is_result else _callable(owner, thing)
            if inspect.isclass(thing):
                yield from _members(owner, thing)


def _members(owner, cls):
    def is_public(name):
        return not name.startswith("_") and name not in INTERNAL.get(cls.__name__, ())

    if is_dataclass(cls):
        yield from (f"{owner}.{field.name}" for field in fields(cls) if is_public(field.name))
    for base in (base for base in cls.__mro__ if base.__module__.startswith("xlsolv")):
        for name in filter(is_public, vars(base)):
            yield from _callable(f"{owner}.{name}", getattr(cls, name, None))


def _callable(owner, thing):
    yield owner
    function = thing.__init__ if inspect.isclass(thing) else thing
    if not (inspect.isfunction(function) or inspect.ismethod(function)) or function.__module__ == "enum":
        return
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(parameters, 1):
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        is_positional = parameter.kind is not parameter.KEYWORD_ONLY
        is_required = parameter.default is parameter.empty and not is_variadic
        yield from _takes(owner, parameter.name, is_positional and position, is_required)
