"""The scenarios with their norms, and the calibration points picked from them."""

from dataclasses import dataclass

import numpy as np

from xlsolv.layout import GENERAL, WHOLE, Book, Number, Ref, Sheet, Table, decimals, places_for

from .inputs import Inputs
from .study import Study

_NORM = decimals(3)
_LISTED = 5
_SPARE_ROWS, _BLANK_ROWS = 200, 5000


@dataclass(frozen=True)
class Scenarios:
    """`run_norms` is -1 for a scenario that was not run, and so are both norms in an empty row.

    `sheet` is Factors, where the statistics stand."""

    table: Table
    sheet: Sheet
    factors: Ref
    equity: Ref
    norms: Ref
    run_norms: Ref
    rank: Ref
    corr: Ref
    formats: list[str]
    count: Ref


@dataclass(frozen=True)
class Points:
    table: Table
    factors: Ref
    equity: Ref


def lay_out_norms(book: Book, study: Study, inputs: Inputs) -> Scenarios:
    given, names, count = study.table, inputs.names, len(study.names)
    formats = [decimals(places_for(column) if column.size else 3) for column in given.scenarios.values.T]
    sheet = book.sheet(
        "Scenarios", "Each real-world scenario, its norm and its proxy.", label_width=90, columns=2 * count + 6
    )
    spare = _SPARE_ROWS if given.equity.size else _BLANK_ROWS
    table = sheet.table("", len(given.equity), spare=spare, source=study.source)
    table.fixed("Scenario", [*given.labels, *range(len(given.labels) + 1, len(given.labels) + spare + 1)], fmt=GENERAL)
    factors = table.input(
        names, given.scenarios.values, name="factors", unit="risk factors", fmt=formats, example=inputs.is_example
    )
    equity = table.input(
        "Equity at year one",
        np.where(np.isnan(given.equity), None, given.equity),  # type: ignore[call-overload]
        name="equity",
        unit="amount",
        rule=Number(blank=not study.is_complete),
        fmt=inputs.fmt,
        example=inputs.is_example,
    )

    statistics = book.sheet("Factors", "The factors' moments, and the nested capital.", columns=max(7, count + 1))
    statistics.heading("The risk factors")
    scenarios = statistics.formula("Scenarios", f"COUNT({factors[:, 0]})", fmt=WHOLE, name="scenario_count")
    rank = statistics.formula(
        "Rank of the quantile",
        f"INT(ROUND({scenarios}*(1-{inputs.level}),8))",
        fmt=WHOLE,
        name="quantile_rank",
        note="§2.3: an order statistic, not interpolated",
    )
    moments = statistics.table("", ["Mean", "Standard deviation", "Skewness", "Excess kurtosis"]).formula(
        names,
        [f"{name}({factors.column_j})" for name in ("AVERAGE", "STDEV", "SKEW", "KURT")],
        fmt=formats,
        note="§4.2.1",
    )
    mean, sd = moments[0], moments[1]
    corr = correlations(statistics.table("Correlations", names), names, factors)
    if count == 2:
        one, other = (f"({factors[:, j].i}-{mean[j]})/{sd[j]}" for j in range(2))
        square = f"(({one})^2+({other})^2-2*{corr[1, 0]}*{one}*{other})/(1-{corr[1, 0]}^2)"
    else:
        inverse = statistics.table("Their inverse", names).array(names, f"MINVERSE({corr})", fmt=_NORM)
        standard = f"({factors.row_i}-{mean})/{sd}"
        square = f"SUMPRODUCT(MMULT({standard},{inverse}),{standard})"
    norms = table.formula(
        "Norm", f"IF({table.used},ROUND(SQRT({square}),9),-1)", fmt=f"{_NORM};", note="§5.2", name="norms"
    )
    run_norms = norms
    if not study.is_complete:
        run_norms = table.formula("Norm if run, else -1", f"IF(ISNUMBER({equity.i}),{norms.i},-1)", fmt=_NORM)

    statistics.heading("The first scenarios to run")
    listing = f"NESTED_RANK({factors.with_header},{_LISTED})"
    listed = statistics.array(listing, _LISTED + 1, count + 2, fmt=[GENERAL, _NORM, *formats])
    last = statistics.formula("Fifth largest norm", f"LARGE({norms},{_LISTED})", fmt=_NORM)
    book.checks.agree("Fifth largest norm: formulas and NESTED_RANK", last, listed[-1, 1], absolute=1e-9)
    return Scenarios(table, statistics, factors, equity, norms, run_norms, rank, corr, formats, scenarios)


def correlations(table: Table, names: Ref, columns: Ref) -> Ref:
    """The Pearson correlations of the columns of a block; zero for a column that is constant."""
    rows = [columns[:, i] for i in range(columns.width)]
    matrix = table.reserve(names, fmt=_NORM)
    for i, column in enumerate(rows):
        for j, other in enumerate(rows):
            pearson = f"IF(DEVSQ({column})*DEVSQ({other})=0,0,CORREL({column},{other}))"
            table.fill(matrix[i, j], pearson if j < i else matrix[j, i] if j > i else "1")
    return matrix


def lay_out_points(book: Book, study: Study, inputs: Inputs, scenarios: Scenarios) -> Points:
    given, own = study.table, len(study.table.points)
    if own:
        sheet = book.sheet("Own points", "Calibration points that are not scenarios.", label_width=90)
        typed = sheet.table("", own, source=study.source)
        typed.fixed("Point", list(range(1, own + 1)), fmt=GENERAL)
        own_factors = typed.input(
            inputs.names, given.points, name="point_factors", unit="risk factors", fmt=scenarios.formats
        )
        own_equity = typed.input(
            "Equity at year one", given.point_equity, name="point_equity", unit="amount", fmt=inputs.fmt
        )

    sheet = book.sheet(
        "Points",
        "The calibration points: the runs of largest norm, with the terms of the regression.",
        label_width=60,
        width=76,
        columns=len(inputs.names) + len(inputs.terms) + 7,
    )
    table = sheet.table("", own + study.ranked)
    ranks = table.fixed("Rank", [*[None] * own, *range(1, study.ranked + 1)], fmt=GENERAL)
    norms, rows = table.reserve("Norm", fmt=_NORM, note="§5.2"), table.reserve("Row of Scenarios", fmt=GENERAL)
    factors = table.reserve(inputs.names, fmt=scenarios.formats)
    equity = table.reserve("Equity", fmt=inputs.fmt)
    if own:
        table.fill(factors[:own, :], own_factors.ij)
        table.fill(equity[:own, :], own_equity.ij)
    if study.ranked:
        ranks, norms, rows, pool = ranks[own:, :], norms[own:, :], rows[own:, :], scenarios.run_norms
        table.fill(norms, f"LARGE({pool},{ranks.i})")
        # Scenarios with equal norms are taken in their own order.
        place = f"{ranks.i}-MATCH({norms.i},{norms},0)+1"
        tied = f"SMALL(IF({pool}={norms.i},ROW({pool})-ROW({pool[0]})+1),{place})"
        table.fill(rows, f"IF({place}=1,MATCH({norms.i},{pool},0),{tied})", array=True)
        table.fill(factors[own:, :], f"INDEX({scenarios.factors.column_j},{rows.i})")
        table.fill(equity[own:, :], f"INDEX({scenarios.equity},{rows.i})")
        remedy = "Scenarios has fewer runs than Points has rows. Rebuild with: xlsolv new rstar --data THIS.xlsx"
        book.checks.holds("Every calibration point was run", f"MIN({norms})>=0", note=remedy)
    return Points(table, factors, equity)
