"""Every installed worksheet function, found through the entry point group `xlsolv.functions`."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from importlib.metadata import entry_points
from types import MappingProxyType

from ..errors import NotFoundError, XlsolvError
from ..inputs.names import listed
from .function import SheetFunction
from .guide import Guide


@cache
def all_functions() -> Mapping[str, SheetFunction]:
    """The functions that each entry point's module holds, by name and in alphabetical order."""
    found: dict[str, SheetFunction] = {}
    for entry_point in entry_points(group="xlsolv.functions"):
        for function in vars(entry_point.load()).values():
            if isinstance(function, SheetFunction) and found.setdefault(function.name, function) is not function:
                raise XlsolvError(f"{entry_point.value} declares {function.name} a second time; rename it.")
    return MappingProxyType(dict(sorted(found.items())))


def installed_guide() -> Guide:
    """The `GUIDE` of xlsolv's own functions."""
    own = entry_points(group="xlsolv.functions", name="xlsolv")
    return next((entry_point.load().GUIDE for entry_point in own), Guide())


def find_function(name: str) -> SheetFunction:
    """The function of that name, in any letter case."""
    functions, key = all_functions(), name.strip().upper()
    if key not in functions:
        close = get_close_matches(key, functions)
        hint = f"did you mean {listed(close)}?" if close else "the command xlsolv functions lists them."
        raise NotFoundError(f'There is no function "{name}"; {hint}')
    return functions[key]
