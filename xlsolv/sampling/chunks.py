"""Paths in chunks. Each chunk has its own random stream, so a result does not depend on who computes what."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from ..checks import whole_number, within_limit
from ..cores import one_blas_thread, usable_cores
from ..errors import DomainError

T = TypeVar("T")

DEFAULT_PATHS = 2**20
MIN_PATHS = 1_000
MAX_PATHS = 100_000_000
MAX_DRAWS = 2_000_000_000

# A chunk's arrays should stay in the processor's cache, and outweigh the interpreter's share of the work.
_CHUNK_VALUES = 2**17


def checked_paths(paths: Any, risks: int) -> int:
    """Refuse at once a simulation that exceeds the limits."""
    count = whole_number(paths, "paths", MIN_PATHS, MAX_PATHS)
    within_limit(count * risks, MAX_DRAWS, "The simulation", "draws (paths times risks)")
    return count


def chunk_size(paths: int, risks: int, least_chunks: int) -> int:
    """The paths in each chunk: a power of two."""
    size = min(paths // least_chunks, max(_CHUNK_VALUES // risks, 512))
    return 1 << (size.bit_length() - 1)


def map_chunks(job: Callable[[int], T], chunks: int, threads: int | None = None) -> list[T]:
    """`job` of each chunk's number, in order. `threads` is by default the number of cores."""
    if threads is not None and threads < 1:
        raise DomainError(f"threads is {threads}; give 1 or more.")
    # glibc returns freed memory to the system, and faults it in again for every chunk, until it has once freed
    # a larger block. This one is never touched, so it costs nothing.
    np.empty(16 * _CHUNK_VALUES)
    results: dict[int, T] = {}
    waiting, stopped = iter(range(chunks)), threading.Event()
    turn = threading.Lock()

    def work() -> None:
        try:
            with np.errstate(all="ignore"):  # the caller checks its results for overflow
                while not stopped.is_set():
                    with turn:
                        chunk = next(waiting, None)
                    if chunk is None:
                        return
                    results[chunk] = job(chunk)
        except BaseException:  # Ctrl+C too must stop the other threads
            stopped.set()
            raise

    helpers = min(threads or usable_cores(), chunks) - 1
    with one_blas_thread(), ThreadPoolExecutor(max(helpers, 1)) as pool:
        others = [pool.submit(work) for _ in range(helpers)]
        work()
        for other in others:
            other.result()
    return [results[chunk] for chunk in range(chunks)]
