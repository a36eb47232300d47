"""Every worksheet function at a usual size and at ten times that. The rows are the calls that take over a second."""

from collections.abc import Iterator
from functools import partial

from xlsolv.errors import CollectWarnings
from xlsolv.sheet import all_functions

from .timing import Measurement, best_time, duration
from .usual_calls import usual_calls

SLOW, VERY_SLOW = 1, 10


def run() -> Iterator[Measurement]:
    functions = all_functions()
    times: dict[str, list[tuple[float, str]]] = {}
    with CollectWarnings():
        for function in functions.values():  # loads scipy and builds tables, as the first call of a session does
            function(*function.example.args)
        for size, calls in (*usual_calls(1), *usual_calls(10)):
            for name, args in calls.items():
                times.setdefault(name, []).append((best_time(partial(functions[name], *args), 1)[0], size))
        fixed = [name for name in functions if name not in times]
        for name in fixed:
            # The function's body, as a second call of the example would be answered from memory.
            call = partial(functions[name].body, **functions[name]._read(functions[name].example.args))
            times[name] = [(best_time(call, 1)[0], "its example")]

    slow = {name: found for name, found in sorted(times.items()) if max(found)[0] > SLOW}
    for name, found in slow.items():
        is_very_slow = max(found)[0] > VERY_SLOW
        yield Measurement(
            f"{name}, {found[-1][1]}",
            duration(found[-1][0]),
            f"{found[0][1]}: {duration(found[0][0])}",
            target="its help says so" * is_very_slow,
            met="ten seconds" in " ".join(functions[name].notes.split()) if is_very_slow else None,
        )
    rest = max(max(found)[0] for name, found in times.items() if name not in slow)
    job = f"The other {len(times) - len(slow)} functions, of which {len(fixed)} have inputs of one small size"
    yield Measurement(job, f"at most {duration(rest)}")
