"""The slowest calls and workbooks beside release 0.1.0, which is taken from the git history. Both run as installed."""

import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from .timing import Measurement, best_time, speed_ratio

RELEASE, COMMIT = "0.1.0", "18ca26c"
PROJECT = Path(__file__).resolve().parents[1]
# Each call's job in release_jobs.py, how closely the two releases must agree, and the target.
CALLS = {
    "COPULA_RANK, 5,000 x 10, half zeros": (["ranking", "5000", "10"], 1e-6, 8),
    "COPULA_RANK, 1,200 x 5, half zeros": (["ranking", "1200", "5"], 1e-6, 3),
    "COPULA_DIST, t, 1,000 x 5": (["distribution", "1000", "5"], 1e-5, 5),
    "SIM_CAPITAL, t, 200 risks": (["capital", "200"], 1e-11, 5),
}


def run() -> Iterator[Measurement]:
    archive = subprocess.run(["git", "archive", "--format=zip", COMMIT], cwd=PROJECT, capture_output=True, check=False)
    if archive.returncode:
        yield Measurement(f"Comparisons with {RELEASE}", f"not run: commit {COMMIT} is not in this checkout")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        old = folder / RELEASE
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(old)
        for package in ("udfs", "workbooks"):
            (old / package).rename(old / f"xlsolv_{package}")
        ours, theirs = partial(_python, folder, None), partial(_python, folder, old)

        for job, (arguments, tolerance, target) in CALLS.items():
            command = [PROJECT / "benchmarks" / "release_jobs.py", *arguments]
            (home, seconds, found), (old_home, old_seconds, expected) = (
                json.loads(python(*command)) for python in (ours, theirs)
            )
            assert Path(old_home).parent == old != Path(home).parent
            np.testing.assert_allclose(found, expected, rtol=tolerance)
            yield speed_ratio(job, seconds, RELEASE, old_seconds, target)

        for book in ("lognormal", "copulas"):
            command = ["-m", "xlsolv", "calc", old / "xlsolv_workbooks" / f"{book}.xlsx"]
            # In turns, so that a busy moment hits both. The first round also compiles the modules.
            rounds = [[best_time(partial(python, *command), 1)[0] for python in (ours, theirs)] for _ in range(2)]
            seconds, old_seconds = np.min(rounds, axis=0)
            yield speed_ratio(f"xlsolv calc of {RELEASE}'s {book}.xlsx", seconds, RELEASE, old_seconds, 2)


def _python(folder: Path, release: Path | None, *arguments: object) -> bytes:
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder / "compiled"), "PYTHONDONTWRITEBYTECODE": ""}
    if release:
        environment["PYTHONPATH"] = str(release)
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE).stdout
