"""The simulation engine against Proteus Actuarial Library, and the t-copula fit against copulae."""

import itertools
import json
import subprocess
import sys
from collections.abc import Callable, Iterator

import copulae
import numpy as np
from pal import copulas, distributions
from scipy import stats

from tests.needs import SHARED_DATA
from xlsolv.copulas import CopulaFit, fit_copula, make_copula, make_margin
from xlsolv.errors import CollectWarnings
from xlsolv.simulation import simulate_capital

from .timing import Measurement, best_peer_time, best_time, duration, speed_ratio

DANISH = SHARED_DATA / "danish_fire_losses.csv"
SIGMAS = np.linspace(0.2, 0.8, 10)
MATRIX = 0.25 + 0.75 * np.eye(10)
MARGINS = [make_margin("lognormal", mu=0, sigma=sigma) for sigma in SIGMAS]
MEAN = np.exp(SIGMAS**2 / 2).sum()
# Each family's arguments, the peer's copula, and the target.
CASES = {
    "Gaussian": (("gaussian", 0.25, 10, None), lambda: copulas.GaussianCopula(MATRIX), 4),
    "t(4)": (("t", 0.25, 10, 4), lambda: copulas.StudentsTCopula(MATRIX, 4), 11),
    "Clayton": (("clayton", 2, 10, None), lambda: copulas.ClaytonCopula(2, 10), 4),
}

# In a process of its own, so that the peak is this job's alone. The first run loads scipy.
_TEN_TIMES = """
import json, resource, sys, time
import numpy as np
from xlsolv.copulas import make_copula, make_margin
from xlsolv.simulation import simulate_capital
margins = [make_margin("lognormal", mu=0, sigma=sigma) for sigma in np.linspace(0.2, 0.8, 10)]
copula, seconds = make_copula(*json.loads(sys.argv[1])), {10**6: [], 10**7: []}
simulate_capital(margins, copula, paths=10**6)
for paths in ([10**6] * 4 + [10**7] + [10**6] * 4) * 2:  # in turns, as the machine's speed drifts
    start = time.process_time()
    simulate_capital(margins, copula, paths=paths)
    seconds[paths].append(time.process_time() - start)
if sys.platform == "linux":  # there ru_maxrss starts from the parent's
    peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([np.mean(seconds[10**6]), np.mean(seconds[10**7]), peak / 1e6]))
"""


def run() -> Iterator[Measurement]:
    for name, (arguments, peer, target) in CASES.items():
        yield from _million_paths(name, arguments, peer, target)
    yield from _ten_million_paths("t(4)", CASES["t(4)"][0])
    yield _variance()
    yield from _fits()


def _million_paths(name: str, arguments: tuple, peer: Callable, target: float) -> Iterator[Measurement]:
    family, parameter, risks, df = arguments
    nudges = itertools.count(1)

    def ours(threads: int | None) -> float:
        nudge = 1 + 1e-12 * next(nudges)  # a new copula each time, so that its lookup tables are built and timed
        copula = make_copula(family, parameter * nudge, risks, df and df * nudge)
        return simulate_capital(MARGINS, copula, paths=10**6, threads=threads).value + MEAN

    def theirs() -> float:
        uniforms = peer().generate(10**6)
        losses = (distributions.LogNormal(0.0, sigma).invcdf(uniforms[i]).values for i, sigma in enumerate(SIGMAS))
        return np.quantile(sum(losses), 0.995)

    (all_cores, var), (one_core, _) = best_time(lambda: ours(None), 8), best_time(lambda: ours(1), 3)
    peer_time, peer_var = best_peer_time(theirs, 2)
    assert abs(var / peer_var - 1) < 0.015, (var, peer_var)
    job = f"99.5% VaR, {name} copula, 1,000,000 x 10"
    yield speed_ratio(job, all_cores, "PAL", peer_time, target)
    yield Measurement(
        f"{job}, one core", duration(one_core), f"PAL {duration(peer_time)}", f"{peer_time / one_core:.1f}x"
    )


def _ten_million_paths(name: str, arguments: tuple) -> Iterator[Measurement]:
    done = subprocess.run([sys.executable, "-c", _TEN_TIMES, json.dumps(arguments)], check=True, capture_output=True)
    short, long, memory = json.loads(done.stdout)
    job, ratio = f"{name} copula, 10,000,000 x 10", long / short
    peer = f"1,000,000 paths {duration(short)}"
    yield Measurement(
        f"Processor time, {job}", duration(long), peer, f"{ratio:.1f}x as long", "10x", round(ratio) <= 10
    )
    yield Measurement(f"Peak memory, {job}", f"{memory:.0f} MB", target="300 MB", met=memory < 300)


def _variance() -> Measurement:
    copula = make_copula("gaussian", MATRIX)
    plain, reduced = (
        MEAN
        + np.array(
            [
                simulate_capital(MARGINS, copula, paths=2**16, seed=seed, reduce_variance=flag).value
                for seed in range(500)
            ]
        )
        for flag in (False, True)
    )
    assert abs(plain.mean() - reduced.mean()) < 4 * plain.std() / len(plain) ** 0.5
    gain = plain.var() / reduced.var()
    return Measurement(
        "Spread of the Gaussian VaR at 65,536 paths (and a pilot of 8,192), over 500 seeds",
        f"{reduced.std() / reduced.mean():.3%}",
        f"plain draws {plain.std() / plain.mean():.3%}",
        f"{gain:.0f}x less variance",
        "50x",
        gain >= 50,
    )


def _fits() -> Iterator[Measurement]:
    random = np.random.default_rng(1)

    def afresh(data: np.ndarray, margins: str) -> CopulaFit:
        with CollectWarnings():  # the rows are shuffled, as a repeated search would be answered from memory
            return fit_copula(random.permutation(data), "t", margins)

    def theirs(data: np.ndarray) -> tuple[float, float]:
        ranks, model = stats.rankdata(data, axis=0) / (len(data) + 1), copulae.StudentCopula(3)
        model.fit(ranks, to_pobs=False, verbose=0)
        return model.params.df, model.log_lik(ranks, to_pobs=False)

    data = stats.multivariate_t(shape=[[1, 0.5, 0.3], [0.5, 1, 0.4], [0.3, 0.4, 1]], df=4, seed=1).rvs(2167)
    ours, fit = best_time(lambda: afresh(data, "ranks"), 10)
    peer_time, (df, log_likelihood) = best_peer_time(lambda: theirs(data), 1)
    assert abs(fit.df - df) < 0.01 and fit.log_likelihood > log_likelihood - 1e-4
    yield speed_ratio("t copula fit on ranks, 2,167 x 3, with standard errors", ours, "copulae", peer_time, 20)

    job = "Censored t copula fit with margins, Danish fire losses"
    if not DANISH.exists():
        yield Measurement(job, "not run: the data are missing")
        return
    losses = np.loadtxt(DANISH, delimiter=",", skiprows=1, usecols=(1, 2, 3))
    ours, fit = best_time(lambda: afresh(losses, "lognormal"))
    assert abs(fit.log_likelihood + 7994.832) < 0.01
    yield speed_ratio(job, ours, "copulae, uncensored", best_peer_time(lambda: theirs(losses), 1)[0], 1)
