"""SF_SPREAD beside solvency2sf, the growth of two functions with their rows, and a large balance_sheet."""

import csv
import io
import math
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas
from solvency2sf import mkt

from xlsolv.hosts.libreoffice.office import convert
from xlsolv.layout import DataFile, find_template
from xlsolv.layout.writer import write_book
from xlsolv_udfs import SF_CONCENTRATION, SF_DEFAULT, SF_SPREAD

from .bench_calc import xlsolv
from .timing import Measurement, best_time, duration, speed_ratio

BONDS, HOLDINGS = 100_000, 5_000
ROWS_PER_NAME = 4


def spread_rows():
    random = np.random.default_rng(1)
    # Steps and durations for which the peer's table is still the law's, so that the results can be compared.
    bonds = pandas.DataFrame(
        {
            "mv": random.lognormal(7, 1, BONDS),
            "duration": random.uniform(1, 20, BONDS),
            "cc_step": random.choice([0, 2, 3, 4, 5], BONDS),
            "exposure_type": "bonds",
        }
    )
    ratings = {0: "AAA", 2: "A-", 3: "Baa1", 4: "BB+", 5: "B"}
    rows = ([value, years, ratings[step], "corporate"] for value, years, step, _ in bonds.itertuples(index=False))
    cells = [["value", "duration", "step", "kind"], *rows]
    ours, capital = best_time(lambda: SF_SPREAD(cells, "2015"), repeats=3)
    peer, peer_capital = best_time(lambda: mkt.spread(bonds.copy()), repeats=1)
    if not math.isclose(capital, peer_capital, rel_tol=1e-9):
        raise AssertionError(f"SF_SPREAD: {capital} against {peer_capital}")
    yield speed_ratio(f"SF_SPREAD, {BONDS:,} bonds from cells", ours, "solvency2sf", peer, 8)


def exposures(count, kind, prefix):
    """Each name has several steps, so nearly every name has a probability of default of its own."""
    random = np.random.default_rng(2)
    names, steps = random.integers(count // ROWS_PER_NAME, size=count), random.integers(7, size=count)
    rows = zip(names.tolist(), random.lognormal(7, 1, count).tolist(), steps.tolist(), strict=True)
    return [
        ["name", "value", "step", "kind"],
        *([f"{prefix} {n}", value, float(step), kind] for n, value, step in rows),
    ]


def growth_rows():
    for function, kind in ((SF_CONCENTRATION, "standard"), (SF_DEFAULT, "cash")):
        # New names each time: xlsolv remembers a few thousand, which would favour the small table.
        rounds = [
            [best_time(partial(function, exposures(n, kind, f"{kind} {k}"), "2015"), 1)[0] for n in (10_000, 100_000)]
            for k in range(5)
        ]
        small, large = np.min(rounds, axis=0)
        job, growth = f"{function.name}, from 10,000 to 100,000 rows", large / small
        yield Measurement(job, duration(large), "", f"{growth:.1f} times", "at most 12", bool(growth <= 12))


def write_holdings(path):
    random = np.random.default_rng(3)
    classes = ["corporate bond", "covered bond", "EEA government", "equity type 1", "property"]
    columns = (
        (f"Issuer {n}" for n in random.integers(HOLDINGS // ROWS_PER_NAME, size=HOLDINGS)),
        random.choice(classes, HOLDINGS, p=[0.55, 0.1, 0.2, 0.13, 0.02]),
        random.lognormal(5.5, 1.3, HOLDINGS).round(),
        random.choice(["AAA", "AA", "A+", "BBB", "BB-", "unrated"], HOLDINGS),
        random.uniform(0.5, 20, HOLDINGS).round(1),
        random.choice(["EUR", "USD", "GBP"], HOLDINGS, p=[0.9, 0.07, 0.03]),
    )
    with path.open("w", newline="") as file:
        header = ["issuer", "asset class", "value", "rating", "duration", "currency"]
        csv.writer(file).writerows([header, *zip(*columns, strict=True)])
    return path


def without_values(content):
    """With no stored values, LibreOffice has to calculate."""
    bare = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(bare, "w", zipfile.ZIP_DEFLATED) as package:
        for part in source.namelist():
            package.writestr(part, source.read(part).replace(b"</f><v>0</v>", b"</f><v></v>"))
    return bare.getvalue()


def scr_in(content, ref):
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return book[ref.sheet].cell(ref.top + 1, ref.left + 1).value


def template_rows(folder):
    book = find_template("balance_sheet").book(DataFile(write_holdings(folder / "holdings.csv")))
    model, result = folder / "model.xlsx", folder / "ours.xlsx"
    model.write_bytes(without_values(write_book(book)))
    ours = peer = math.inf
    # In turns. The profile is kept, so LibreOffice's first start does not count.
    for _ in range(2):
        our_time, _ = best_time(partial(xlsolv, "calc", model, "-o", result, with_memory=False), repeats=1)
        peer_time, saved = best_time(partial(convert, model.read_bytes(), "xlsx", folder / "profile"), repeats=1)
        ours, peer = min(ours, our_time), min(peer, peer_time)
    scr = book.names.refs["scr"]
    np.testing.assert_allclose(scr_in(result.read_bytes(), scr), scr_in(saved, scr), rtol=1e-9)
    job = f"calc, balance_sheet with {HOLDINGS:,} holdings: start, open, calculate, save"
    yield speed_ratio(job, ours, "LibreOffice, without the calls of xlsolv", peer, 1)


def run():
    yield from spread_rows()
    yield from growth_rows()
    with tempfile.TemporaryDirectory() as folder:
        yield from template_rows(Path(folder))
