"""The latest random draws, kept so that calls which differ only in their risks' sizes or shapes share them."""

import threading
from collections import OrderedDict
from collections.abc import Hashable

from ..checks import Floats

# 64 MB: the default number of paths, for up to eight risks.
MAX_REMEMBERED_VALUES = 2**23

_runs: OrderedDict[Hashable, tuple[int, dict[int, Floats]]] = OrderedDict()
_lock = threading.Lock()


def chunks_of(key: Hashable, values: int) -> dict[int, Floats] | None:
    """The store for a run's draws, by chunk; None if the run is too large. The oldest runs make room for it."""
    if values > MAX_REMEMBERED_VALUES:
        return None
    with _lock:
        chunks = _runs.setdefault(key, (values, {}))[1]
        _runs.move_to_end(key)
        while sum(size for size, _ in _runs.values()) > MAX_REMEMBERED_VALUES:
            _runs.popitem(last=False)
    return chunks
