"""Interest rate and spread capital, solvency ratios through time, and backtests of a stress."""

import datetime
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from xlsolv.checks import Floats
from xlsolv.inputs import one_cell
from xlsolv.inputs.cells import Grid, as_grid
from xlsolv.inputs.days import as_dates, date_order
from xlsolv.rates import (
    Backtest,
    CashFlows,
    CurveHistory,
    Extrapolation,
    backtest_stress,
    interest_capital,
    ratio_statistics,
    solvency_path,
)
from xlsolv.rates.backtest import HORIZONS, SideResult
from xlsolv.rates.cash_flows import as_cash_flows
from xlsolv.rates.stresses import Stress
from xlsolv.sheet import Arg, CellError, Example, Vector, labels, read, sheet_function
from xlsolv.sheet.models.rate_settings import read_spreads

from . import topics
from .rate_arguments import END_DATE, HISTORY_WITH_BLANKS, MATURITIES, RATES, START_DATE, STRESS, UFR, offers_robust
from .rate_examples import THREE_YEAR_ENDS

_ASSETS = Arg(
    "assets",
    as_cash_flows,
    'One cash flow per row: time in years, amount, and optionally spread and rating ("AAA" to "B", "unrated", "none", '
    "or the loss per year of maturity). With a header of those names, in any order.",
)
_LIABILITIES = Arg("liabilities", as_cash_flows, "One payment per row: time in years, amount, and optionally spread.")
_UFR = replace(
    UFR, help="As in IR_SHOCK: for the 2027 rules beyond 20 years, and for times beyond the end of the curve."
)
_CAPITAL_ROWS = ("assets", "liabilities", "down_loss", "up_loss", "interest_scr", "spread_scr", "correlation", "scr")
_PATH_COLUMNS = ("assets", "liabilities", "interest_scr", "spread_scr", "scr")


@sheet_function(
    _ASSETS,
    _LIABILITIES,
    RATES,
    MATURITIES,
    replace(STRESS, help='Rules as in IR_SHOCK ("2015", "2027", "paper", a date), or a table or name as in NS_MODEL.'),
    _UFR,
    # 4% falls by three quarters, and the liability of 104 is then worth 104/1.01.
    topic=topics.RATES,
    labels=labels.named_rows,
    example=Example(
        [[[0, 100]], [[1, 104]], 0.04, 1, "2015"], [["assets", 100], ["liabilities", 100], ["down_loss", 3 / 1.01]]
    ),
)
def IR_SCR(
    assets: CashFlows,
    liabilities: CashFlows,
    rates: Vector,
    maturities: Vector,
    stress: Stress,
    ufr: Extrapolation | None = None,
) -> Grid:
    """The SCR of fixed cash flows as in the dampener's paper: interest rate risk, and the paper's own spread charge,
    which is not the standard formula's. It gives 8 named rows, of which "scr" is the last.

    The stress's change of rate is added to the curve, and the larger loss counts. The spread charge is value times
    maturity times the rating's shock, whatever the stress. For bonds over five years Article 176 charges less.
    """
    capital = interest_capital(assets, liabilities, rates, maturities, stress, ufr)
    return [[name, float(getattr(capital, name))] for name in _CAPITAL_ROWS]


@sheet_function(
    _ASSETS,
    _LIABILITIES,
    STRESS,
    HISTORY_WITH_BLANKS,
    START_DATE,
    END_DATE,
    Arg("opening_funds", read.number, 'Own funds on the first date. Default: three times the SCR under "paper".'),
    Arg("spreads", read_spreads, "Dates beside spreads, as decimals, which are added to those of the rated assets."),
    _UFR,
    topic=topics.RATES,
    labels=labels.table,
    example=Example(
        [[[0, 100]], [[1, 104]], "2015", THREE_YEAR_ENDS, None, None, 6 / 1.01],
        [["date"], [44196, 100, 100, 3 / 1.01, 0, 3 / 1.01, 6 / 1.01, 2]],
    ),
    costly=True,
)
@offers_robust
def IR_SOLVENCY(
    assets: CashFlows,
    liabilities: CashFlows,
    stress: Stress,
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    opening_funds: float | None = None,
    spreads: tuple[Any, Any] | None = None,
    ufr: Extrapolation | None = None,
) -> Grid:
    """One row per date: assets, liabilities, interest rate SCR, spread SCR, SCR, own funds and solvency ratio.

    The cash flows keep their times from date to date, and own funds move with the net assets. The default opening
    funds are the same for every stress, so that ratios can be compared. Where the SCR is zero the ratio is #NUM!.
    The spread charge is the paper's, as in IR_SCR. "robust" starts in the history's 36th month, so give every stress
    the same start_date when you compare them.
    """
    path = solvency_path(
        assets,
        liabilities,
        stress,
        history,
        start_date=start_date,
        end_date=end_date,
        opening_funds=opening_funds,
        spreads=spreads,
        ufr=ufr,
    )
    figures = np.column_stack([*(getattr(path.capital, name) for name in _PATH_COLUMNS), path.own_funds, path.ratios])
    rows = ([day, *row] for day, row in zip(path.dates.tolist(), figures.tolist(), strict=True))
    return [["date", *_PATH_COLUMNS, "own_funds", "ratio"], *rows]


def _read_ratios(value: Any, name: str) -> Floats | Vector:
    grid = as_grid(value, name)
    if len(grid) > 1 and one_cell.is_label(grid[0][-1]):
        table = read.table(grid, name)
        ratios = np.array(table.column(table.require("ratio"), one_cell.number))
        if (dates := table.find("date")) is None:
            return ratios
        # The drawdown depends on the order, and a pasted table may have been sorted.
        return ratios[date_order(as_dates(table.column(dates, one_cell.date), name), name)]
    return read.vector(grid, name)


@sheet_function(
    Arg("ratios", _read_ratios, "Solvency ratios, oldest first; or the table from IR_SOLVENCY."),
    topic=topics.RATES,
    labels=labels.named_rows,
    example=Example(
        [[[2, 3, 2.5, 1.5, 3.5]]],
        [["average", 2.5], ["minimum", 1.5], ["maximum", 3.5], ["range", 2], ["drawdown", 1.5]],
    ),
)
def IR_SOLVENCY_STATS(ratios: Floats | Vector) -> Grid:
    """The average, minimum, maximum, range, drawdown, volatility and coefficient of variation of solvency ratios, in
    7 named rows.

    The drawdown is the largest fall from a peak to a later trough, and the volatility is STDEV.S. A larger SCR lowers
    the volatility by itself, so compare methods by the coefficient of variation: the volatility divided by the average.
    It is #NUM! unless the average is above zero.
    """
    found = ratio_statistics(ratios)
    return [*map(list, asdict(found).items()), ["coefficient_of_variation", found.coefficient_of_variation]]


def _summary(result: Backtest) -> Grid:
    def figures(side: SideResult) -> dict[str, Any]:
        return {
            "forecasts": len(side.breached),
            "breaches": side.breached.sum(),
            "hit_ratio": side.breached.mean(),
            "wrong_side": side.wrong_side.sum(),
            "separate_periods": max(map(len, side.series)),
            "kupiec_p": side.kupiec_p,
            "independence_p": side.independence_p,
            "conditional_coverage_p": side.conditional_coverage_p,
            "mean_wait": side.waits.mean() if side.waits.size else CellError.NA,
            "mean_width": result.mean_width,
            "interval_score": result.interval_score,
        }

    down, up = figures(result.down), figures(result.up)
    return [["statistic", "down", "up"], *([name, down[name], up[name]] for name in down)]


def _buckets(result: Backtest) -> Grid:
    rows: Grid = [["side", "var_from", "var_to", "forecasts", "breaches", "hit_ratio"]]
    for name, side in (("down", result.down), ("up", result.up)):
        for bucket in side.buckets():
            hit_ratio = bucket.breaches / bucket.forecasts if bucket.forecasts else CellError.NA
            rows.append([name, *asdict(bucket).values(), hit_ratio])
    return rows


def _breaches(result: Backtest) -> Grid:
    rows: Grid = [["side", "date", "rate", "stressed", "outcome", "wait"]]
    for name, side in (("down", result.down), ("up", result.up)):
        for row, wait in zip(np.flatnonzero(side.breached), [None, *side.waits], strict=False):
            rate = result.rates[row]
            rows.append([name, result.dates[row], rate, rate + side.shift[row], result.outcomes[row], wait])
    return rows


def _forecasts(result: Backtest) -> Grid:
    rates, down, up = result.rates, result.down, result.up
    figures = [rates, rates + down.shift, rates + up.shift, result.outcomes, down.breached, up.breached]
    rows = ([day, *row] for day, row in zip(result.dates.tolist(), np.column_stack(figures).tolist(), strict=True))
    return [["date", "rate", "down", "up", "outcome", "down_breach", "up_breach"], *rows]


_REPORTS = {"summary": _summary, "buckets": _buckets, "breaches": _breaches, "forecasts": _forecasts}


@sheet_function(
    STRESS,
    Arg("maturity", lambda value, name: one_cell.maturity(read.cell(value, name), name), "The rate to test, in years."),
    HISTORY_WITH_BLANKS,
    replace(START_DATE, help="The date of the first forecast. Default: the history's first."),
    replace(END_DATE, help="The date of the last forecast. Default: the last whose outcome is known."),
    Arg("horizon", read.option(*HORIZONS), '"year" (default), or "day", which needs daily curves.'),
    Arg(
        "report",
        read.option(*_REPORTS),
        '"summary" (default); "buckets", the hit ratio by size of VaR; "breaches", each with the wait since the '
        'last; or "forecasts", a row per date.',
    ),
    _UFR,
    # 4% less 31% of it is 2.76%, which the 2% of a year later breaches.
    topic=topics.RATES,
    labels=labels.table,
    example=Example(
        ["2015", 10, THREE_YEAR_ENDS], [["statistic", "down", "up"], ["forecasts", 2, 2], ["breaches", 1, 0]]
    ),
    costly=True,
)
@offers_robust
def IR_BACKTEST(
    stress: Stress,
    maturity: float,
    history: CurveHistory | None = None,
    start_date: datetime.date | None = None,
    end_date: datetime.date | None = None,
    horizon: str = "year",
    report: str = "summary",
    ufr: Extrapolation | None = None,
) -> Grid:
    """How often the rate a year or a day later fell outside the 99.5% stress, with Kupiec's and Christoffersen's tests.

    The summary has 12 rows and 3 columns. One-year forecasts overlap, so the tests are made on series of
    non-overlapping years; with so few, a high p-value is weak evidence. The wait between breaches is counted in
    forecasts, and should average 200. A very wide stress is never breached, so the last two rows judge both sides
    together: the mean width from down to up, and the interval score, which adds 200 times the total size of breaches,
    divided by the number of forecasts. A lower score is better.
    """
    result = backtest_stress(
        stress, maturity, history, horizon=horizon, start_date=start_date, end_date=end_date, ufr=ufr
    )
    return _REPORTS[report](result)
