"""The Plots sheet, and the points behind it."""

import numpy as np

from xlsolv.layout import GREY, NAVY, TEAL, WHOLE, Axis, Book, Chart, Ref, Series, Sheet, decimals, percent

from .fits import TITLES, Fit
from .inputs import Inputs
from .margins import Margins
from .summary import Summary

_QQ_POINTS, _SCATTER_POINTS, _CHARTS_A_ROW = 41, 600, 3
_DRAWN = ("gaussian", "t", "clayton", "gumbel", "survival_clayton")


def lay_out_plots(book: Book, inputs: Inputs, summary: Summary, margins: Margins, fits: dict[str, Fit]) -> None:
    qq_charts, scatter_charts = _qq_plots(book, inputs, summary, margins), _scatter_plots(book, inputs, summary, fits)
    sheet = book.sheet(
        "Plots", "The margins and the copulas against the data.", columns=8, label_width=200, report=True
    )
    sheet.heading("QQ plots of the margins")
    sheet.text("A good fit follows the line. Points above it at the right mean that the fitted tail is too light.")
    _in_rows(sheet, qq_charts)
    sheet.heading("Scatter plots of the ranks", new_page=len(qq_charts) > _CHARTS_A_ROW)
    sheet.text(
        "Two risks, chosen on Inputs: a selection of the data, and as many draws from each fitted copula. Zeros "
        "share one rank, and so form the edges. Capital depends on how many points lie in the top right corner."
    )
    _in_rows(sheet, scatter_charts)


def _in_rows(sheet: Sheet, charts: list[Chart]) -> None:
    for row in np.array_split(np.arange(len(charts)), -(-len(charts) // _CHARTS_A_ROW)):
        sheet.charts(*(charts[k] for k in row), rows=14)


def _qq_plots(book: Book, inputs: Inputs, summary: Summary, margins: Margins) -> list[Chart]:
    size, count = len(inputs.risks), summary.count
    sheet = book.sheet("QQ points", "The points of the QQ plots.", columns=max(3 * size, 6), label_width=90)
    sheet.text("Ranks are evenly spaced in normal scores, from the smallest loss to the largest, to show the tails.")
    table = sheet.table("", _QQ_POINTS)
    steps = table.fixed("Step", np.linspace(-1, 1, _QQ_POINTS).round(2), fmt=decimals(2))
    skipped = "0" if inputs.has_gains else summary.zeros.j
    rest = f"({count}-{skipped})"
    share = f"NORM.S.DIST({steps.i}*NORM.S.INV(1-0.5/{rest}),TRUE)"
    ranks = table.formula(inputs.risks, f"{skipped}+ROUND({rest}*{share}+0.5,0)", fmt=WHOLE, note="Rank")
    fmt = inputs.loss_fmt
    seen = table.formula(inputs.risks, f"SMALL({inputs.losses.column_j},{ranks.ij})", fmt=fmt, note="Observed loss")
    fitted = table.array(
        inputs.risks, f"MARGIN_INV(({ranks}-0.5)/{count},{margins.table})", fmt=fmt, note="Fitted quantile"
    )
    axes = {
        name: Axis(title, "General" if inputs.places else WHOLE, log=not inputs.has_gains)
        for name, title in (("x_axis", "Fitted"), ("y_axis", "Observed"))
    }
    return [
        Chart(
            "scatter",
            inputs.risks[k],
            fitted[:, k],
            [
                Series(seen[:, k], "Data", look="points", colour=NAVY),
                Series(fitted[:, k], "Fit", look="line", colour=GREY),
            ],
            x_axis=axes["x_axis"],
            y_axis=axes["y_axis"],
            legend=False,
        )
        for k in range(size)
    ]


def _scatter_plots(book: Book, inputs: Inputs, summary: Summary, fits: dict[str, Fit]) -> list[Chart]:
    losses, count, pair = inputs.losses, summary.count, inputs.pair
    points = min(inputs.row_count, _SCATTER_POINTS)
    sheet = book.sheet(
        "Scatter points", "The points of the scatter plots.", columns=5 + 2 * len(_DRAWN), label_width=110, width=76
    )
    column = f"INDEX({losses},0,{pair.j})"
    axes = ["Across", "Up"]
    across, up = (
        sheet.formula(
            f"Zeros {axis.lower()}",
            f"IF(MIN(INDEX({losses},0,{pair[k]}))=0,INDEX({summary.zeros},{pair[k]})/{count},0)",
            fmt=decimals(3),
            note="The rank of a zero. Draws below it are raised to it.",
        )
        for k, axis in enumerate(axes)
    )
    floors = f"TRANSPOSE({across.through(up)})"
    names = f'"Data: "&INDEX({inputs.risks},{pair[1]})&" against "&INDEX({inputs.risks},{pair[0]})'
    title = sheet.sentence(names)
    table = sheet.table("", points)
    share = table.fixed("Share of the data", np.linspace(0, 1, points).round(9), fmt=percent(1))
    rows = table.formula("Row of Losses", f"MATCH(1+ROUND({share.i}*({count}-1),0),{inputs.numbers},0)", fmt=WHOLE)
    seen = table.formula(axes, f"INDEX({losses},{rows.i},{pair.j})", fmt=inputs.fmt, note="Loss")
    ranks = table.formula(axes, f"({count}+1-RANK({seen.ij},{column}))/{count}", fmt=decimals(3), note="Rank")
    charts = [_scatter(title, ranks, TEAL)]
    for family in _DRAWN:
        fit = fits[family]
        parameter = f"INDEX({fit.parameter},{pair[0]},{pair[1]})" if family in ("gaussian", "t") else fit.parameter
        df = fit.df or '""'
        draws = f'COPULA_SAMPLE("{family}",{parameter},{points},2,{df},{inputs.seed})'
        drawn = table.array(axes, f"IF({draws}<{floors},{floors},{draws})", fmt=decimals(3), note=TITLES[family])
        charts.append(_scatter(f"{TITLES[family]} copula", drawn, NAVY))
    return charts


def _scatter(title: str | Ref, points: Ref, colour: str) -> Chart:
    axis = Axis(fmt=decimals(1), low=0, high=1, step=0.2)
    series = [Series(points[:, 1], "Ranks", look="dots", colour=colour)]
    return Chart("scatter", title, points[:, 0], series, x_axis=axis, y_axis=axis, legend=False)
