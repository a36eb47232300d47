"""The charts of Results, and the cells that they are drawn from."""

from dataclasses import dataclass

import numpy as np

from xlsolv.layout import (
    AMBER,
    BLUE,
    GENERAL,
    GREY,
    NAVY,
    RED,
    TEXT,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    Step,
    waterfall,
)

from .capitals import Capitals
from .inputs import Inputs
from .nested import Nested
from .points import Points, Scenarios
from .regression import Regression
from .study import Study

# More dots than this, over all the factors' charts, only make the file slow.
_MOST_DOTS = 10_000
_CURVE_STEPS = 30
_QUANTILES = 60


@dataclass(frozen=True)
class Charts:
    bridge: Chart
    cloud: Chart
    quantiles: Chart
    profiles: list[Chart]


def lay_out_charts(
    book: Book,
    study: Study,
    inputs: Inputs,
    scenarios: Scenarios,
    points: Points,
    regression: Regression,
    capitals: Capitals,
    nested: Nested,
) -> Charts:
    names, fmt = inputs.names, inputs.fmt
    sheet = book.sheet(
        "Chart data", "What the charts of Results are drawn from.", columns=11, label_width=160, width=96
    )
    steps = [
        Step("Standard formula", capitals.standard_formula, total=True),
        Step("Stand-alone capitals", f"{capitals.without_cross}-{capitals.standard_formula}"),
        Step("Cross effects", capitals.cross_effects),
        Step("Non-ellipticity", capitals.non_ellipticity),
        Step("Proxy capital", capitals.total, total=True),
    ]
    if study.has_nested_capital:
        steps.append(Step("Proxy error", f"IF({nested.is_known},{nested.capital}-{capitals.total},0)"))
        steps.append(Step("Nested capital", f"N({nested.capital})", total=True))
    end = "nested" if study.has_nested_capital else "proxy"
    bridge = waterfall(sheet, f"From the standard formula to the {end} capital", steps, places=inputs.places)

    equity_axis = Axis("Own funds at year one", GENERAL)
    across, up = sorted(study.by_size[:2])
    cloud = Chart(
        "scatter",
        "The scenarios and the calibration points",
        scenarios.factors[:_MOST_DOTS, across],
        _over(
            Series(scenarios.factors[:_MOST_DOTS, up], "Scenarios", look="dots", colour=BLUE),
            Series(points.factors[:, up], "Calibration points", points.factors[:, across], "dots", RED),
        ),
        Axis(study.title(across), GENERAL),
        Axis(study.title(up), GENERAL),
        legend=False,
    )

    sheet.heading("Chart data: each factor alone")
    table = sheet.table("", _CURVE_STEPS + 1)
    share = table.fixed("Share of the range", np.linspace(0, 1, _CURVE_STEPS + 1).round(12))
    column = scenarios.factors.column_j
    grid = table.formula(
        names, f"MIN({column})+{share.i}*(MAX({column})-MIN({column}))", fmt=scenarios.formats, note="Factor"
    )
    curves = table.formula(names, f"{regression.intercept}+{regression.effect(grid.ij)}", fmt=fmt, note="Proxy")
    marks = sheet.table("Risk", names)
    shocked = marks.formula("Equity at the shock", f"{regression.base}-{capitals.stand_alone.i}", fmt=fmt)
    titles = marks.formula("Title", f'"Own funds against "&{names.i}', fmt=TEXT)
    shown = max(500, _MOST_DOTS // len(names))
    x, y, label = scenarios.factors[:shown, :], scenarios.equity[:shown], "Scenarios"
    if not study.is_complete:
        x, y, label = points.factors, points.equity, "Calibration points"
    profiles = [
        Chart(
            "scatter",
            titles[k],
            x[:, k],
            _over(
                Series(y, label, look="dots", colour=BLUE),
                Series(curves[:, k], "Proxy, this factor alone", grid[:, k], "line", NAVY),
                Series(shocked[k], "Shock", capitals.shock[k], "points", AMBER),
            ),
            Axis(study.title(k), GENERAL),
            equity_axis,
            legend=False,
        )
        for k in study.by_size
    ]

    sheet.heading("Chart data: quantiles")
    actual, fitted = (scenarios.equity, capitals.equity) if study.is_complete else (points.equity, regression.fitted)
    model, proxy = _quantiles(sheet, actual, fitted, fmt)
    quantiles = Chart(
        "scatter",
        f"QQ plot over the {label.lower()}",
        proxy,
        [
            Series(model, "Quantiles", look="points", colour=NAVY),
            Series(proxy, "Perfect fit", look="dashed", colour=GREY),
        ],
        Axis("Proxy", GENERAL),
        Axis("Model", GENERAL),
        legend=False,
    )
    return Charts(bridge, cloud, quantiles, profiles)


def _over(cloud: Series, *marks: Series) -> list[Series]:
    """LibreOffice draws the first series on top and Excel the last, so the marks go on both sides of the cloud."""
    return [*reversed(marks), cloud, *marks]


def _quantiles(sheet: Sheet, actual: Ref, fitted: Ref, fmt: str) -> tuple[Ref, Ref]:
    """Order statistics of both, closer together towards either end."""
    steps = _QUANTILES // 2
    table = sheet.table("", 2 * steps)
    depth = table.fixed("Step", [*range(steps), *reversed(range(steps))], fmt=GENERAL)
    from_end = f"ROUND((COUNT({actual})/2)^({depth.i}/{steps - 1}),0)"
    rank = table.formula("Rank", [from_end] * steps + [f"COUNT({actual})+1-{from_end}"] * steps, fmt=GENERAL)
    return table.formula("Model", f"SMALL({actual},{rank.i})", fmt=fmt), table.formula(
        "Proxy", f"SMALL({fitted},{rank.i})", fmt=fmt
    )
