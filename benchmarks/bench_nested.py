"""The NIG distribution against scipy; the accelerator; and the time and memory of a nested run."""

import json
import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from scipy import stats

from xlsolv.nested import NIG, SavingsModel, simulate_nested

from .timing import Measurement, best_peer_time, best_time, duration, speed_ratio

# In a process of its own, so that the peak is this run's alone.
_FULL_RUN = """
import json, sys, time, psutil
from xlsolv.nested import SavingsModel, simulate_nested
model, process, peak = SavingsModel(), psutil.Process(), 0
factors = model.draw_factors(int(sys.argv[1]))
def watch(done, planned):
    global peak
    peak = max(peak, process.memory_info().rss)
start = time.process_time()
simulate_nested(model, factors, vectorized=True, progress=watch)
seconds = time.process_time() - start
if sys.platform == "linux":
    peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
print(json.dumps([seconds, peak / 1e6]))
"""


def run() -> Iterator[Measurement]:
    yield from _nig()
    yield from _accelerator()
    yield from _scaling()


def _nig() -> Iterator[Measurement]:
    peer = stats.norminvgauss(1.5, -0.5)
    data, p = peer.rvs(5000, random_state=1), np.linspace(0.0005, 0.9995, 1000)
    ours, law = best_time(lambda: NIG.fit(data))
    theirs, parameters = best_peer_time(lambda: stats.norminvgauss.fit(data), 2)
    assert law.logpdf(data).sum() >= stats.norminvgauss.logpdf(data, *parameters).sum() - 1e-6
    yield speed_ratio("NIG maximum likelihood, 5,000 points", ours, "scipy", theirs, 4)

    ours, quantiles = best_time(lambda: NIG(1.5, -0.5, 1, 0).ppf(p), 20)
    theirs, expected = best_peer_time(lambda: peer.ppf(p), 1, trial=lambda: peer.ppf(p[::100]))
    assert np.abs(quantiles - expected).max() < 1e-5
    yield speed_ratio("1,000 NIG quantiles, with set-up", ours, "scipy", theirs, 2000)


def _accelerator() -> Iterator[Measurement]:
    model = SavingsModel()
    factors = model.draw_factors(5000)
    full, expected = best_time(lambda: simulate_nested(model, factors, vectorized=True).capital, 2)
    ours, found = best_time(lambda: simulate_nested(model, factors, vectorized=True, accelerate=True).capital)
    assert found.capital == expected.capital
    yield speed_ratio("Nested capital by the accelerator, 5,000 x 1,000 paths", ours, "the full run", full, 10)


def _scaling() -> Iterator[Measurement]:
    (time, memory), (long_time, long_memory) = (
        json.loads(subprocess.run([sys.executable, "-c", _FULL_RUN, count], check=True, capture_output=True).stdout)
        for count in ("5000", "50000")
    )
    yield Measurement("Peak memory, 5,000 x 1,000 paths", f"{memory:.0f} MB", target="500 MB", met=memory <= 500)
    slower, larger = long_time / time, long_memory / memory
    yield Measurement(
        "Time, 50,000 x 1,000 paths",
        duration(long_time),
        f"5,000 scenarios {duration(time)}",
        f"{slower:.1f}x as long",
        "at most 11x",
        slower <= 11,
    )
    yield Measurement(
        "Peak memory, 50,000 x 1,000 paths",
        f"{long_memory:.0f} MB",
        f"5,000 scenarios {memory:.0f} MB",
        f"{larger:.2f}x as much",
        "at most 1.1x",
        larger <= 1.1,
    )
