"""What makes a simulation fast must change neither its result nor the host program's settings."""

import threading
from dataclasses import astuple
from unittest.mock import Mock

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from xlsolv.copulas import make_copula, make_margin
from xlsolv.cores import one_blas_thread
from xlsolv.sampling import remembered, sobol
from xlsolv.sampling.chunks import map_chunks
from xlsolv.simulation import samplers, simulate_report
from xlsolv.simulation.model import Model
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


@pytest.mark.parametrize(("dimension", "bits"), [(1, 3), (11, 13), (1001, 9)])
def test_the_direction_numbers_are_scipys(dimension, bits, monkeypatch):
    from_the_file = sobol._directions(dimension, bits)
    monkeypatch.setattr(sobol, "_joe_and_kuo", Mock(side_effect=FileNotFoundError))
    assert (sobol._directions(dimension, bits) == from_the_file).all()


MARGINS = [
    make_margin("lognormal", mu=1, sigma=0.5),
    make_margin("pareto", alpha=1.8, scale=2, p_zero=0.6),
    make_margin("normal", mu=-3, sigma=2),
    make_margin("empirical", values=[0, 0, 1, 5, 20]),
]


def figures(report):
    return np.concatenate([[*astuple(own.total), *own.contributions] for own in (report.var, report.tvar)])


@pytest.mark.parametrize("level", [0.7, 0.995])
@pytest.mark.parametrize("family", ["clayton", "gumbel", "frank", "survival clayton"])
def test_leaving_out_the_paths_that_cannot_reach_the_var_changes_no_figure(family, level, monkeypatch):
    arguments = MARGINS, make_copula(family, 2, 4), level, 2**15
    screened = figures(simulate_report(*arguments))
    monkeypatch.setattr(Model, "least_score", lambda self, total: -np.inf)
    assert screened == pytest.approx(figures(simulate_report(*arguments)), rel=1e-10)


def test_the_short_product_for_a_common_correlation_changes_no_figure(monkeypatch):
    arguments = MARGINS * 25, make_copula("t", 0.25, 100, 4), 0.995, 2**15
    short = figures(simulate_report(*arguments))
    monkeypatch.setattr(samplers, "_MANY_RISKS", 101)
    assert short == pytest.approx(figures(simulate_report(*arguments)), rel=1e-8)
