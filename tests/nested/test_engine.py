"""The nested engine and its command: serially, on threads, in processes and on a local Dask cluster."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner

from tests.needs import need
from xlsolv import DomainError, InputError
from xlsolv.cli.main import cli
from xlsolv.files.nested_table import nested_table
from xlsolv.files.tables import read_table_file
from xlsolv.hosts import cluster
from xlsolv.nested import SavingsModel, simulate_nested

MODEL = SavingsModel(inner_paths=20)
FACTORS = MODEL.draw_factors(1000)
SMALL = ["--outer", "1000", "--inner", "20"]


@pytest.fixture(scope="module")
def serial():
    return simulate_nested(MODEL, FACTORS, vectorized=True)


def local_cluster(folder, workers):
    try:
        import distributed
    except ImportError:
        need(False, "Dask")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
    )


@pytest.fixture(scope="module")
def dask_cluster(tmp_path_factory):
    with local_cluster(tmp_path_factory.mktemp("dask"), 2) as running:
        yield running


def run_command(path, *arguments):
    return CliRunner().invoke(cli, ["nested", "-o", str(path), *arguments])


def test_any_function_of_one_scenario():
    run = simulate_nested(lambda row: 10 + 3 * row[0] - row[1], FACTORS)
    stock, bonds = FACTORS.values.T
    assert run.base == 10
    assert run.equity.tolist() == (10 + 3 * stock - bonds).tolist()
    assert run.stand_alone == pytest.approx([-3 * np.sort(stock)[4], np.sort(bonds)[-5]])
    (one, other), rho = run.stand_alone, np.corrcoef(stock, bonds)[0, 1]
    assert run.standard_formula == pytest.approx(np.sqrt(one**2 + other**2 - 2 * rho * one * other))


def test_threads_and_other_chunks_give_the_same_bits(serial):
    with ThreadPoolExecutor(3) as pool:
        run = simulate_nested(MODEL, FACTORS, executor=pool, vectorized=True, chunk=7)
    assert run.equity.tolist() == serial.equity.tolist()


def test_dask_gives_the_same_bits(serial, dask_cluster):
    with dask_cluster.get_client() as client:
        run = simulate_nested(MODEL, FACTORS, executor=client.get_executor(pure=False), vectorized=True)
    assert (run.equity.tolist(), run.base) == (serial.equity.tolist(), serial.base)


def test_the_accelerator_finds_the_full_runs_capital_and_reports_progress(serial):
    seen = []
    run = simulate_nested(MODEL, FACTORS, vectorized=True, accelerate=True, progress=lambda *step: seen.append(step))
    assert run.capital == serial.capital
    assert run.runs == 200
    assert (seen[0], seen[-1]) == ((0, 100), (200, 200))


def test_the_accelerator_can_miss_a_loss_at_the_centre():
    def pit(row):
        return row.sum() - 100 * (0 < np.abs(row).max() < 0.2)

    assert simulate_nested(pit, FACTORS, accelerate=True).capital.capital < 10
    assert simulate_nested(pit, FACTORS).capital.capital > 90


def test_the_progress_bar_goes_to_standard_error(capsys):
    simulate_nested(sum, FACTORS, progress=True)
    printed = capsys.readouterr()
    assert ("1000/1000" in printed.err, printed.out) == (True, "")


def test_a_failed_valuation_is_named_and_cancels_the_rest():
    calls, released = [], threading.Event()

    def fails(row):
        calls.append(row)
        if len(calls) > 6:
            released.wait(60)
        return np.nan if len(calls) == 6 else 1.0

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(DomainError, match=r"gave nan at the factors \(0.862224, 0.345584\)"):
            simulate_nested(fails, FACTORS, executor=pool, chunk=1)
        released.set()
    assert len(calls) <= 7


def test_a_valuation_gives_one_number_and_cannot_spoil_the_factors():
    with pytest.raises(InputError, match="one number for each scenario"):
        simulate_nested(lambda row: row, FACTORS)
    run = simulate_nested(lambda row: row.fill(0) or 1, FACTORS)
    assert run.factors.tolist() == MODEL.draw_factors(1000).values.tolist()


@pytest.mark.parametrize("name", ["run.csv", "run.xlsx"])
def test_the_command_writes_the_table_that_the_template_takes(serial, tmp_path, name):
    result = run_command(tmp_path / name, *SMALL)
    table = nested_table(read_table_file(tmp_path / name))
    assert f"{serial.capital.capital:.4f}" in result.stdout
    assert table.equity == pytest.approx(serial.equity, rel=1e-14)
    assert [table.base, *table.capitals] == pytest.approx([serial.base, *serial.stand_alone])


def test_the_command_writes_the_same_bytes_wherever_it_runs(dask_cluster, tmp_path):
    places = [], ["--workers", "2"], ["--scheduler", dask_cluster.scheduler_address]
    for number, place in enumerate(places):
        assert run_command(tmp_path / f"{number}.csv", *SMALL, "--accelerate", *place).exit_code == 0
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_the_command_sets_parameters(tmp_path):
    result = run_command(tmp_path / "run.csv", *SMALL, "--set", "Guaranteed rate=2%", "--seed", "5")
    assert f"{SavingsModel(inner_paths=20, guaranteed_rate=0.02, seed=5)([0, 0]):.4f}" in result.stdout


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("run.txt", [], "must end in .csv or .xlsx"),
        ("missing/run.csv", [], "does not exist"),
        ("run.csv", ["--outer", "199"], "from 200 to 1,000,000"),
        ("run.csv", ["--set", "speed=1"], "--help lists them"),
        ("run.csv", ["--set", "fee"], "NAME=VALUE"),
        ("run.csv", ["--set", "fee=high"], "enter a number"),
        ("run.csv", ["--scheduler", ""], "address is empty"),
    ],
)
def test_the_command_refuses_before_it_runs(tmp_path, name, arguments, message):
    result = run_command(tmp_path / name, *arguments)
    assert (result.exit_code, message in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, so that nobody else is on this port, and never listening
        result = run_command(tmp_path / "run.csv", "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert (result.exit_code, "Dask" in result.stderr) == (2, True)


def test_a_cluster_without_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.3)
    with local_cluster(tmp_path, 0) as empty:
        result = run_command(tmp_path / "run.csv", "--scheduler", empty.scheduler_address)
    assert (result.exit_code, "has no workers" in result.stderr) == (2, True)


def test_workers_with_another_version(dask_cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "99")
    result = run_command(tmp_path / "run.csv", "--scheduler", dask_cluster.scheduler_address)
    assert (result.exit_code, "install xlsolv 99 on each" in result.stderr) == (2, True)
