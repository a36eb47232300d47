"""Running scenarios here and, when that would be slow, in further processes too."""

import time
from collections.abc import Callable, Generator

from ....cores import usable_cores
from ..limits import MAX_FORMULAS
from .processes import shared
from .scenarios import Result, WhatIf

_MOST_PROCESSES = 8
_TRIAL_SECONDS, _BATCH_SECONDS = 0.03, 0.05
# Another process must start, and then load the workbook, before it is of any use.
_LEAST_SECONDS_TO_SHARE = 1.0


def usual_processes(cells: int) -> int:
    """One per core, but never more copies of a workbook than would together pass the limit on one."""
    return max(min(usable_cores(), _MOST_PROCESSES, MAX_FORMULAS // max(cells, 1)), 1)


def results_of(
    what_if: WhatIf, load: Callable[[], WhatIf], load_seconds: float, processes: int
) -> Generator[Result, None, None]:
    """In the table's order. `load` gives another process its own `what_if`."""
    spent = 0.0
    for index in range(len(what_if)):
        each, rest = spent / max(index, 1), range(index, len(what_if))
        if processes > 1 and spent > _TRIAL_SECONDS and each * len(rest) > _LEAST_SECONDS_TO_SHARE + load_seconds:
            yield from shared(what_if, load, rest, processes - 1, max(int(_BATCH_SECONDS / each), 1))
            break
        start = time.perf_counter()
        result = what_if.run(index)
        spent += time.perf_counter() - start
        yield result
    what_if.restore()
