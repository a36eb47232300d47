"""Reading a user's table: plain numbers beside pandas, and how time and memory grow with the size."""

import datetime
import math
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from xlsolv.files.output import write_table
from xlsolv.files.tables import read_table_file

from .timing import Measurement, best_time, duration

USUAL_ROWS, COLUMNS = 5_000, 5
MOST_GROWTH = 12
MOST_TIMES_PANDAS = 15


def _cost(path: Path, rows: int) -> tuple[float, int]:
    first_day = datetime.date(1901, 1, 1)
    figures = np.random.default_rng(0).random((rows, COLUMNS)).tolist()
    body = ([first_day + datetime.timedelta(days), *row] for days, row in enumerate(figures))
    write_table(path, [["date", *(f"risk {number}" for number in range(COLUMNS))], *body])
    seconds, table = best_time(partial(read_table_file, path), 3)
    if len(table.rows) != rows:
        raise AssertionError(f"{len(table.rows)} of {rows} rows were read")
    tracemalloc.start()
    read_table_file(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def _beside_pandas(path: Path, decimals: int | None) -> Measurement:
    figures = np.random.default_rng(0).lognormal(3, 1, (10 * USUAL_ROWS, COLUMNS + 1))
    frame = pd.DataFrame(figures if decimals is None else figures.round(decimals)).add_prefix("risk ")
    frame.to_csv(path, index=False)
    ours = peer = math.inf
    for _ in range(5):  # in turns, so that a busy moment hits both alike
        our_time, table = best_time(partial(read_table_file, path), 1)
        ours, peer = min(ours, our_time), min(peer, best_time(partial(pd.read_csv, path), 1)[0])
    if table.rows != frame.to_numpy().tolist():
        raise AssertionError("The numbers that were read differ from those written")
    digits = "full precision" if decimals is None else f"{decimals} decimals"
    return Measurement(
        f"Reading {len(frame):,} x {COLUMNS + 1} plain numbers from csv, {digits}",
        duration(ours),
        f"pandas {duration(peer)}",
        f"{ours / peer:.1f}x the time",
        f"under {MOST_TIMES_PANDAS}x",
        ours / peer < MOST_TIMES_PANDAS,
    )


def run() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        for decimals in (2, None):
            yield _beside_pandas(Path(folder) / "plain.csv", decimals)
        for suffix in ("csv", "xlsx"):
            path = Path(folder) / f"table.{suffix}"
            (usual_time, usual_peak), (seconds, peak) = _cost(path, USUAL_ROWS), _cost(path, 10 * USUAL_ROWS)
            growth = seconds / usual_time, peak / usual_peak
            yield Measurement(
                f"Reading {10 * USUAL_ROWS:,} rows of {COLUMNS + 1} columns from {suffix}",
                f"{duration(seconds)}, {peak / 1e6:.0f} MB",
                f"{USUAL_ROWS:,} rows: {duration(usual_time)}, {usual_peak / 1e6:.0f} MB",
                f"{growth[0]:.1f}x the time, {growth[1]:.1f}x the memory",
                f"under {MOST_GROWTH}x",
                max(growth) < MOST_GROWTH,
            )
