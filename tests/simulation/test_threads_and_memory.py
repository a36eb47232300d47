"""What makes a simulation fast must change neither its result nor the host program's settings."""

import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from xlsolv.copulas import make_copula
from xlsolv.cores import one_blas_thread
from xlsolv.sampling import remembered
from xlsolv.sampling.chunks import map_chunks
from xlsolv.skewness.simulated import aggregate_under_copula, clayton_company, simulate_sum


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


@pytest.fixture
def two_blas_threads():
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("numpy's BLAS here cannot be set to two threads")
        yield


def test_chunks_run_on_one_blas_thread_and_the_hosts_setting_returns_even_after_an_error(two_blas_threads):
    assert map_chunks(lambda chunk: blas_threads(), 2) == [{1}, {1}]
    with pytest.raises(ZeroDivisionError):
        map_chunks(lambda chunk: 1 / chunk, 2)
    assert blas_threads() == {2}


def test_overlapping_calls_from_two_threads_leave_the_setting_as_it_was(two_blas_threads):
    entered, may_leave = threading.Event(), threading.Event()

    @one_blas_thread()
    def other():
        entered.set()
        may_leave.wait(10)

    thread = threading.Thread(target=other)
    with one_blas_thread():
        thread.start()
        entered.wait(10)
    may_leave.set()
    thread.join()
    assert blas_threads() == {2}


def test_remembered_draws_give_the_results_of_fresh_ones(monkeypatch):
    copulas = [
        ("clayton", 2),
        ("clayton", 3),
        ("survival clayton", 2),
        ("gumbel", 2),
        ("gaussian", 0.5),
        ("t", 0.5, 2, 4),
    ]

    def results():
        return [
            (
                [aggregate_under_copula([1, sd], [1, 2], make_copula(*copula), **run) for copula in copulas],
                [clayton_company(np.full(7, sd), np.ones(7), tail=tail, **run) for tail in ("upper", "lower")],
                simulate_sum([1, sd], [1, 2], 0.25, **run),
            )
            for sd in (1, 2)
            for run in ({"paths": 5000, "seed": 1}, {"paths": 5000, "seed": 2}, {"paths": 4500, "seed": 1})
        ]

    with_memory = results()
    monkeypatch.setattr(remembered, "MAX_REMEMBERED_VALUES", 0)
    assert results() == with_memory


def test_the_oldest_draws_make_room():
    half = remembered.MAX_REMEMBERED_VALUES // 2
    for key in "abc":
        remembered.chunks_of(key, half)[0] = key
    assert [remembered.chunks_of(key, half) for key in "cba"] == [{0: "c"}, {0: "b"}, {}]
