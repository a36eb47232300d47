"""A call of each worksheet function at a usual size, times `scale`."""

import datetime

import numpy as np

import xlsolv_udfs as udfs
from tests.standard_formula.tables import CALLS as SF_CALLS
from xlsolv.copulas import make_copula, make_margin
from xlsolv.nested import SavingsModel
from xlsolv.rates.nelson_siegel import loadings
from xlsolv.simulation import simulate_losses

from .bench_tree import tables

# A size and its unit, and the arguments of each function that has that size.
Calls = tuple[str, dict[str, list]]


def usual_calls(scale: int) -> list[Calls]:
    """A function that is in none of the groups has no argument that can grow."""
    groups = (_risks, _drivers, _paths, _trees, _losses, _points, _nested, _histories, _curves, _holdings, _records)
    return [group(scale, np.random.default_rng(scale)) for group in groups]


def _column(values) -> list[list[float]]:
    return np.reshape(values, (-1, 1)).tolist()


def _margins(count: int) -> list[list]:
    return [["name", "family", "mu", "sigma"], *([f"risk {i}", "lognormal", 0, 0.3 + i / count] for i in range(count))]


def _risks(scale: int, random) -> Calls:
    count = 10 * scale
    sds, skews = _column(random.uniform(1, 2, count)), _column(random.uniform(0, 2, count))
    corr = (0.25 + 0.75 * np.eye(count)).tolist()
    upper = np.triu(random.choice([0, 0.25, 0.5, 0.75], (count, count)), 1)
    invalid, bend = (upper + upper.T + np.eye(count)).tolist(), (-0.1 * np.eye(count)).tolist()
    return f"{count} risks", {
        **{name: [sds, skews, corr] for name in ("CF_AGG", "LOGN_AGG", "LOGN_SKEW_UPDATE")},
        **{name: [sds, corr] for name in ("SCR_AGG", "SCR_ALLOC", "SCR_CORR_SENS", "RISK_CAPITAL")},
        **{name: [sds, corr, bend] for name in ("SCR_LSLE", "SCR_LSLE_CAPITAL", "SCR_LSLE_TANGENT", "SCR_LSLE_SIM")},
        **{name: [sds, skews] for name in ("CF_SKEW_UPDATE", "LOGN_SCR", "LOGN_SD")},
        **{name: [skews] for name in ("LOGN_SHAPE", "LOGN_SKEW")},
        **{name: [invalid] for name in ("CORR_CHECK", "CORR_NEAREST")},
        **{name: [_margins(count), "t", corr, 4] for name in ("SIM_CAPITAL", "SIM_REPORT")},
        "COPULA_TAU": ["gaussian", corr],
        "COPULA_TAIL": ["t", corr, 4],
        "COPULA_PARAMETER": ["frank", _column(random.uniform(0, 0.9, count))],
        "LOGN_SIM": [sds, skews, corr],
        "SKEW_AGG": [sds, skews, "survival clayton", 1],
        "MARGIN_SUMMARY": [_margins(count)],
        "RSTAR": [sds, 0.7 * float(np.sum(sds)), corr, True],
        "SCR_AOC": [sds, skews, bend],
        "SCR_BRIDGE": [sds, skews, corr],
    }


def _drivers(scale: int, random) -> Calls:
    moves = np.vstack([np.eye(5 * scale), -np.eye(5 * scale)])
    header = [*(f"risk {i}" for i in range(5 * scale)), "change"]
    return f"{5 * scale} drivers", {
        "SCR_STRESS_FIT": [[header, *np.column_stack([moves, moves.sum(1) - 0.1]).tolist()]]
    }


def _paths(scale: int, random) -> Calls:
    sds, skews, *_ = udfs.LOGN_CLAYTON.example.args
    return f"{400_000 * scale:,} paths", {"LOGN_CLAYTON": [sds, skews, None, None, 400_000 * scale]}


def _trees(scale: int, random) -> Calls:
    return f"{15 * scale} leaves", {name: [*tables(15 * scale, 5)] for name in ("SCR_TREE", "SCR_TREE_SIM")}


def _losses(scale: int, random) -> Calls:
    rows, margins = 2000 * scale, [make_margin("lognormal", mu=0, sigma=1, p_zero=0.3)] * 3
    losses = simulate_losses(margins, make_copula("t", 0.5, 3, 4), rows).tolist()
    return f"{rows:,} rows of 3 risks", {
        **{name: [losses] for name in ("COPULA_RANK", "MARGIN_RANK", "RISK_VAR", "RISK_TVAR")},
        **{name: [losses, _margins(3)] for name in ("MARGIN_DIST", "MARGIN_DENSITY")},
        **{name: [losses, 2, 1, 1, 0] for name in ("NIG_DIST", "NIG_DENSITY")},
        "COPULA_FIT": [losses[::-1], "t"],  # in the same order, it would reuse the search of COPULA_RANK
        "COPULA_SAMPLE": ["t", 0.5, rows, 3, 4],
        "MARGIN_FIT": [losses, "burr"],
        "NIG_FIT": [_column(random.standard_t(5, rows))],
    }


def _points(scale: int, random) -> Calls:
    points = random.uniform(0.01, 0.99, (100 * scale, 5)).tolist()
    return f"{len(points):,} rows of 5 risks", {
        **{name: [points, "t", 0.5, 4] for name in ("COPULA_DIST", "COPULA_DENSITY")},
        "MARGIN_INV": [points, _margins(5)],
        "NIG_INV": [points, 2, 1, 1, 0],
    }


def _nested(scale: int, random) -> Calls:
    count = 5000 * scale
    factors = SavingsModel().draw_factors(count).values
    equity = 100 + factors @ [3, 4] - 0.3 * factors[:, 0] ** 2 + random.normal(0, 0.1, count)
    scenarios, valued = [["S", "ZC"], *factors.tolist()], count // 25
    points, values = scenarios[: valued + 1], _column(equity[:valued])
    proxy = udfs.PROXY_FIT(scenarios[:101], _column(equity[:100]))
    return f"{count:,} scenarios", {
        "NESTED_CAPITAL": [_column(equity), 100],
        "NESTED_FACTOR": [_column(np.exp(factors[:, 0] / 5)), "equity"],
        "NESTED_RANK": [scenarios],
        "NESTED_SETTLED": [values, count],
        "NESTED_STAND_ALONE": [_column(factors[:, 0]), _column(equity), 100],
        "PROXY_CAPITAL": [proxy, scenarios],
        "PROXY_CHECK": [proxy, points, values, scenarios],
        "PROXY_FIT": [points, values],
        "PROXY_VALUE": [proxy, scenarios],
        "RSTAR_CALIBRATE": [points, values, scenarios],
    }


def _histories(scale: int, random) -> Calls:
    count, years = 300 * scale, np.arange(1.0, 31)
    days = [str(datetime.date(2000, 1, 31) + datetime.timedelta(30 * i // scale)) for i in range(count)]
    factors = np.zeros((count, 3))
    for i in range(1, count):
        factors[i] = (1 - 0.05 / scale) * factors[i - 1] + random.normal(0, 0.002 / scale**0.5, 3)
    curves = (factors + np.array([0.04, 0.015, 0])) @ loadings(years, 2.6).T
    history = [["date", *years.tolist()], *([day, *rates] for day, rates in zip(days, curves.tolist(), strict=True))]
    assets, liabilities = [[year, 110] for year in range(1, 21)], [[year, 70] for year in range(1, 31)]
    return f"{count:,} dates of 30 maturities", {
        **{name: [history] for name in ("IR_PCA", "NS_CALIBRATE", "NS_TAU")},
        "IR_BACKTEST": ["2015", 10, history],
        "IR_HISTORICAL_VAR": [[years.tolist()], history],
        "IR_SOLVENCY": [assets, liabilities, "2015", history],
        "IR_SOLVENCY_STATS": [_column(random.uniform(1, 3, count))],
        "NS_FACTORS": [days[-1], history],
        "NS_FIT": [curves.tolist(), [years.tolist()], "fit"],
        "NS_STRESS": [days[-1], [years.tolist()], None, None, history],
        "OU_FIT": [_column(factors[:, 0]), _column(days)],
    }


def _curves(scale: int, random) -> Calls:
    years = np.arange(1.0, 21)
    rates, terms, targets = [(0.02 + years / 2000).tolist()], [years.tolist()], np.arange(1, 100 * scale + 1) / scale
    flows = [[[time, amount / scale] for time in targets.tolist()] for amount in (110, 100)]
    return f"{len(targets):,} maturities", {
        "IR_BOOTSTRAP": [rates, terms, _column(1 + targets * 0.19)],
        "IR_SCR": [*flows, rates, terms, "2015", 0.033],
        "IR_SHOCK": [_column(0.02 + targets / 1e4), _column(targets), "up", "2015"],
        "IR_SMITH_WILSON": [rates, terms, _column(targets), 0.033],
        "NS_RATE": [udfs.NS_RATE.example.args[0], _column(targets)],
    }


def _holdings(scale: int, random) -> Calls:
    count, calls = 5000 * scale, {}
    for name in ("SF_EQUITY", "SF_PROPERTY", "SF_CURRENCY", "SF_SPREAD", "SF_CONCENTRATION", "SF_DEFAULT"):
        (header, *rows), others, *_ = SF_CALLS[name]
        records = [list(rows[i % len(rows)]) for i in range(count)]
        if header[0] == "name":
            for i, record in enumerate(records):
                record[0] += f" {i // 25}"
        calls[name] = [[header, *records], *(others[:1] if name == "SF_CONCENTRATION" else others)]
    return f"{count:,} holdings", calls


def _records(scale: int, random) -> Calls:
    count = 100 * scale
    stresses = [[f"group {i // 2}", ("mortality", "longevity")[i % 2], 50, 60] for i in range(count)]
    volumes = [[("fire", "motor liability")[i % 2], 100, 90, 50, 1 + i % 18] for i in range(count)]
    return f"{count:,} rows", {
        "SF_STRESSES": [[["group", "stress", "base", "stressed"], *stresses], "2015", "life"],
        "SF_PREMIUM_RESERVE": [[["segment", "premium_next", "premium_last", "reserve", "region"], *volumes], "2015"],
    }
