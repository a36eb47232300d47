"""A bounded memory of costly calls."""

import hashlib
import pickle
import threading
from collections import OrderedDict
from typing import Any

from ..inputs.cells import Result

MAX_CALLS = 256
MAX_CELLS = 2_000_000

Remembered = tuple[Result, tuple[str, ...]]


def call_key(*parts: Any) -> bytes | None:
    """A digest that tells TRUE from 1, as equality would not; None for values that no cell could hold."""
    try:
        return hashlib.blake2b(pickle.dumps(parts)).digest()
    except (pickle.PicklingError, TypeError, AttributeError):
        return None


class Memo:
    """The results and warnings of the latest calls. Callers get copies, so none can alter another's."""

    def __init__(self) -> None:
        self._calls: OrderedDict[bytes, Remembered] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: bytes) -> Remembered | None:
        with self._lock:
            if key not in self._calls:
                return None
            self._calls.move_to_end(key)
            result, warnings = self._calls[key]
        return _copy(result), warnings

    def keep(self, key: bytes, result: Result, warnings: tuple[str, ...]) -> None:
        with self._lock:
            self._calls[key] = _copy(result), warnings
            while len(self._calls) > MAX_CALLS or sum(_size(r) for r, _ in self._calls.values()) > MAX_CELLS:
                self._calls.popitem(last=False)


def _copy(result: Result) -> Result:
    return [row[:] for row in result] if isinstance(result, list) else result


def _size(result: Result) -> int:
    return len(result) * len(result[0]) if isinstance(result, list) else 1
