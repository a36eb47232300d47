"""Sharing numbered jobs between this process and others.

Starting a process waits until it has imported this module, so this imports nothing else of xlsolv.
"""

import gc
import multiprocessing
import pickle
import signal
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import Any, Protocol

_BATCHES_IN_HAND = 2  # so that a helper has its next batch while its last is being collected


class Jobs(Protocol):
    def run(self, index: int) -> Any: ...


_in_this_process: list[Jobs] = []


def shared(jobs: Jobs, load: Callable[[], Jobs], indices: range, helpers: int, batch_size: int) -> Iterator[Any]:
    """The results in order, each as soon as those before it are done. `load` gives a helper its own `jobs`."""
    waiting, done = deque(indices), dict[int, Any]()
    pool = ProcessPoolExecutor(helpers, multiprocessing.get_context("spawn"), _start, (pickle.dumps(load),))
    try:
        batches = _Batches(pool, helpers, waiting, batch_size)
        for index in indices:
            while index not in done:
                done.update(batches.collect())
                done.update({own: jobs.run(own) for own in batches.take()})
            yield done.pop(index)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class _Batches:
    """What the helpers have taken from `waiting`. Should one of them die, it goes back there."""

    def __init__(self, pool: ProcessPoolExecutor, helpers: int, waiting: deque[int], size: int) -> None:
        self._pool, self._waiting, self._size = pool, waiting, size
        self._given: dict[Future[list[Any]], list[int]] = {}
        # An empty batch comes back when a helper is ready, so that no job waits for one to start.
        for _ in range(helpers * _BATCHES_IN_HAND):
            self._give([])

    def take(self) -> list[int]:
        return [self._waiting.popleft() for _ in range(min(self._size, len(self._waiting)))]

    def _give(self, batch: list[int]) -> None:
        try:
            self._given[self._pool.submit(_run, batch)] = batch
        except (BrokenExecutor, OSError):
            self._waiting.extendleft(reversed(batch))

    def collect(self) -> dict[int, Any]:
        """The results that are ready, by index. It waits for one only if there is nothing else to do."""
        results: dict[int, Any] = {}
        for future in wait(self._given, 0 if self._waiting else None, FIRST_COMPLETED).done:
            batch = self._given.pop(future)
            if isinstance(future.exception(), BrokenExecutor):
                self._waiting.extendleft(reversed(batch))
                continue
            results.update(zip(batch, future.result(), strict=True))
            if self._waiting:
                self._give(self.take())
        return results


def _start(pickled_load: bytes) -> None:
    """Unpickling `load` imports all that it needs, so it is put off until the parent no longer waits."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it at once, without a traceback
    _in_this_process.append(pickle.loads(pickled_load)())
    gc.freeze()  # what was loaded lasts, and need not be searched for garbage


def _run(batch: list[int]) -> list[Any]:
    return [*map(_in_this_process[0].run, batch)]
