"""The processor's cores: how many this process may use, and keeping the linear algebra library (BLAS) to one."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from .lazy import threadpoolctl

_blas_owner = threading.RLock()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Run a block, or a decorated function, with one BLAS thread.

    Our matrices are small, and BLAS's idle threads spin on the cores that our own threads need. The setting may
    belong to the whole process. So only one thread at a time changes it, and puts the host program's value back.
    """
    if not _blas_owner.acquire(blocking=False):
        yield
        return
    try:
        with _blas_libraries(len(sys.modules)).limit(limits=1):
            yield
    finally:
        _blas_owner.release()


@lru_cache(maxsize=1)
def _blas_libraries(imported_modules: int) -> Any:
    """The search takes milliseconds, so it is repeated only after an import: scipy brings a BLAS of its own."""
    return threadpoolctl.ThreadpoolController().select(user_api="blas")
