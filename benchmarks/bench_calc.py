"""`xlsolv calc` beside LibreOffice and at ten times the size, and `xlsolv whatif` beside separate runs."""

import csv
import math
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl
import xlsxwriter

from xlsolv.aggregation import builtin_correlation
from xlsolv.hosts.libreoffice.office import convert

from .timing import Measurement, best_time, duration, speed_ratio

ROWS, FORMULAS_PER_ROW = 5_000, 10
ROUNDS, WHATIF_ROUNDS = 8, 5
MEMORY_TARGET = 300
STANDARD_FORMULA = Path(__file__).parents[1] / "workbooks" / "standard_formula.xlsx"
# A child's own peak would start from that of this process, so a small one in between measures it.
MEASURING = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
"""


def write_model(path, rows, native):
    """One portfolio per row: five stressed capitals, their total, and four steps from that to a solvency ratio."""
    draws = np.random.default_rng(1).uniform(50, 150, (rows, 2)).tolist()
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        model, inputs = book.add_worksheet("Model"), book.add_worksheet("Inputs")
        inputs.write_row(0, 0, [0.18, 0.06, 0.02, 0.14, 0.13])
        for i, row in enumerate(builtin_correlation("QIS3_MARKET", "corr").values.tolist(), 1):
            inputs.write_row(i, 0, row)
        book.define_name("matrix", "=Inputs!$A$2:$E$6")
        for n, draw in enumerate(draws, 1):
            capitals = f"C{n}:G{n}"
            formulas = [
                *(f"$A{n}*Inputs!{column}$1" for column in "ABCDE"),
                f"SQRT(SUMPRODUCT(MMULT({capitals},matrix),{capitals}))" if native else f"SCR_AGG({capitals},matrix)",
                f"SUM({capitals})-H{n}",
                f"MIN(0.3*H{n},0.04*B{n})",
                f"B{n}/(H{n}+J{n})",
                f'IF(K{n}>1.5,"sound","watch")',
            ]
            model.write_row(n - 1, 0, draw)
            for column, formula in enumerate(formulas, 2):
                model.write_formula(n - 1, column, formula, None, "")  # with no value, LibreOffice calculates it
    return path


def xlsolv(*arguments, with_memory=True):
    """Run the command as a user does, and return its peak memory in MB (None on Windows).

    Measuring memory starts a second Python, so a time that is compared with a peer's is taken without.
    """
    command = [sys.executable, "-m", "xlsolv", *map(str, arguments)]
    if sys.platform == "win32" or not with_memory:
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return None
    return float(subprocess.run([sys.executable, "-c", MEASURING, *command], check=True, stdout=subprocess.PIPE).stdout)


def ratios(path):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    values = [row[10] for row in book["Model"].values]
    book.close()
    return values


def calc_rows(folder):
    model = write_model(folder / "model.xlsx", ROWS, native=False)
    native = write_model(folder / "native.xlsx", ROWS, native=True).read_bytes()
    calc = partial(xlsolv, "calc", model, "-o", folder / "ours.xlsx")
    memory, ours, peer = calc(), math.inf, math.inf
    # In turns, so that a busy moment hits both. The profile is kept, so LibreOffice's first start does not count.
    for _ in range(ROUNDS):
        our_time, _ = best_time(partial(calc, with_memory=False), repeats=1)
        peer_time, saved = best_time(partial(convert, native, "xlsx", folder / "profile"), repeats=1)
        ours, peer = min(ours, our_time), min(peer, peer_time)
    (folder / "peer.xlsx").write_bytes(saved)
    np.testing.assert_allclose(ratios(folder / "ours.xlsx"), ratios(folder / "peer.xlsx"), rtol=1e-12)
    job = f"calc, {ROWS * FORMULAS_PER_ROW:,} formulas with {ROWS:,} calls of SCR_AGG"
    yield speed_ratio(f"{job}: start, open, calculate, save", ours, "LibreOffice, native formulas", peer, 1.3)
    if memory:
        yield Measurement(
            f"{job}: peak memory", f"{memory:.0f} MB", target=f"{MEMORY_TARGET} MB", met=memory <= MEMORY_TARGET
        )

    large = write_model(folder / "large.xlsx", 10 * ROWS, native=False)
    time, large_memory = best_time(partial(xlsolv, "calc", large), repeats=1)
    job, growth = "calc at ten times that size", time / ours
    yield Measurement(f"{job}: time", duration(time), "", f"{growth:.1f} times", "at most 12", growth <= 12)
    if memory:
        growth = large_memory / memory
        yield Measurement(
            f"{job}: peak memory", f"{large_memory:,.0f} MB", "", f"{growth:.1f} times", "at most 10", growth <= 10
        )


def write_scenarios(path, count):
    names = ["market_equity", "market_spread", "market_interest_up", "life_lapse", "default_type_1", "own_funds"]
    draws = np.random.default_rng(2).uniform(10_000, 200_000, (count, len(names))).round()
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([["scenario", *names], *([f"s{i}", *row] for i, row in enumerate(draws))])
    return path


def whatif_rows(folder):
    one = ("calc", STANDARD_FORMULA, "--set", "market_equity=60000", "-o", folder / "one.xlsx")
    scenarios = write_scenarios(folder / "scenarios.csv", 1_000)
    whatif = partial(xlsolv, "whatif", STANDARD_FORMULA, scenarios)
    memory, ours, single = whatif(), math.inf, math.inf
    for _ in range(WHATIF_ROUNDS):
        ours = min(ours, best_time(partial(whatif, with_memory=False), repeats=1)[0])
        single = min(single, best_time(partial(xlsolv, *one, with_memory=False), repeats=2)[0])
    yield speed_ratio("whatif, 1,000 scenarios of standard_formula", ours, "ten runs of calc", 10 * single, 1)
    alone, _ = best_time(partial(whatif, "--jobs", 1, with_memory=False), repeats=2)
    yield Measurement("the same with --jobs 1", duration(alone), "", f"{10 * single / alone:.1f}x")
    many = write_scenarios(folder / "many.csv", 10_000)
    time, large_memory = best_time(partial(xlsolv, "whatif", STANDARD_FORMULA, many), repeats=1)
    cost = duration(time) + (f", {large_memory:.0f} MB (from {memory:.0f})" if memory else "")
    yield Measurement(
        "whatif at ten times that size", cost, "", f"{time / ours:.1f} times", "at most 12", time <= 12 * ours
    )


def run():
    # Compiled modules are kept, as in a real installation; compiling on every start would flatter whatif.
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PYTHONPYCACHEPREFIX=folder):
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        yield from calc_rows(Path(folder))
        yield from whatif_rows(Path(folder))
