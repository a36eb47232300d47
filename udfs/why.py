"""The reason behind an error value, which itself carries no text."""

from typing import Any

from xlsolv.inputs.serials import uses_1904
from xlsolv.sheet import Arg, Example, find_function, read, sheet_function
from xlsolv.sheet.naming import MAX_ARGUMENTS

from . import topics

_NAMES = [f"argument_{position}" for position in range(1, MAX_ARGUMENTS + 1)]


# The arguments are spelt out because not every host can pass a list of any length.
@sheet_function(
    Arg("function_name", read.text, 'The function to explain, in quotes, such as "SCR_AGG".'),
    *(Arg(name, read.raw, f"That function's {name.replace('_', ' ')}.") for name in _NAMES),
    topic=topics.HELP,
    example=Example(["SCR_AGG", [[100, "abc", 50]], 0.25], 'capitals, position 2, is "abc"; enter a number.'),
)
def XLSOLV_WHY(
    function_name: str,
    argument_1: Any = None,
    argument_2: Any = None,
    argument_3: Any = None,
    argument_4: Any = None,
    argument_5: Any = None,
    argument_6: Any = None,
    argument_7: Any = None,
    argument_8: Any = None,
    argument_9: Any = None,
    argument_10: Any = None,
    argument_11: Any = None,
    argument_12: Any = None,
) -> str:
    """Makes the same call as a function, and says why it fails, or gives its warnings, or "OK".

    Turn =SCR_AGG(B2:B6, "BSCR") into =XLSOLV_WHY("SCR_AGG", B2:B6, "BSCR").
    """
    given = locals()
    values = [given[name] for name in _NAMES]
    return find_function(function_name).evaluate(values, date1904=uses_1904.get()).explanation
