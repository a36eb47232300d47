"""One job of `bench_release`, in a process of its own: prints the package's folder, the seconds and some figures."""

import json
import sys
import time
import warnings

import numpy as np

import xlsolv
import xlsolv_udfs as udfs
from xlsolv.copulas import make_copula, make_margin
from xlsolv.simulation import simulate_losses


def ranking(rows: int, risks: int):
    margins = [make_margin("lognormal", mu=0, sigma=1, p_zero=0.5)] * risks
    data = simulate_losses(margins, make_copula("t", 0.5, risks, 4), rows).tolist()
    return lambda: [row[3] for row in udfs.COPULA_RANK(data)[1:]]


def distribution(rows: int, risks: int):
    points = np.random.default_rng(1).uniform(0.05, 0.95, (rows, risks)).tolist()
    return lambda: udfs.COPULA_DIST(points, "t", 0.5, 4)


def capital(risks: int):
    sigmas = np.linspace(0.2, 0.8, risks).tolist()
    margins = [["name", "family", "mu", "sigma"], *([f"r{i}", "lognormal", 0, s] for i, s in enumerate(sigmas))]
    return lambda: udfs.SIM_CAPITAL(margins, "t", 0.25, 4)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    job = globals()[sys.argv[1]](*map(int, sys.argv[2:]))
    for function in (udfs.COPULA_RANK, udfs.SIM_CAPITAL):  # loads scipy, as the first call of a session does
        function(*function.example.args)
    start = time.perf_counter()
    figures = job()
    print(json.dumps([xlsolv.__path__[0], time.perf_counter() - start, figures]))
