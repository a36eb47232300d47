"""Timing and reporting. Each `bench_*` module has a `run()` that yields Measurements."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from threadpoolctl import threadpool_limits

T = TypeVar("T")


@dataclass(frozen=True)
class Measurement:
    """One row of the report. `met` is None for a figure that has no target."""

    job: str
    ours: str
    peer: str = ""
    result: str = ""
    target: str = ""
    met: bool | None = None


def best_time(job: Callable[[], T], repeats: int = 5, calls: int = 1) -> tuple[float, T]:
    """The least seconds per call over several repeats, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        for _ in range(calls):
            result = job()
        times.append((time.perf_counter() - start) / calls)
    return min(times), result


def best_peer_time(
    job: Callable[[], T], repeats: int = 5, trial: Callable[[], object] | None = None
) -> tuple[float, T]:
    """As `best_time`, with one BLAS thread or with the default, whichever suits the peer. xlsolv gets no such help.

    For a long job, a short `trial` of the same kind chooses the setting.
    """

    def timed(threads: int | None, job: Callable, repeats: int) -> tuple:
        with threadpool_limits(threads, "blas"):
            return best_time(job, repeats)

    settings = [min((1, None), key=lambda threads: timed(threads, trial, 2)[0])] if trial else (1, None)
    return min((timed(threads, job, repeats) for threads in settings), key=lambda found: found[0])


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.9995e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def speed_ratio(job: str, ours: float, peer_name: str, peer: float, target: float) -> Measurement:
    """Our time beside a peer's from the same run, against a target of being that many times as fast."""
    ratio = peer / ours
    return Measurement(
        job,
        duration(ours),
        f"{peer_name} {duration(peer)}",
        f"{ratio:,.{2 if ratio < 2 else 1}f}x",
        f"{target:,g}x",
        ratio >= target,
    )
