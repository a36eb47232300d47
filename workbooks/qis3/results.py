"""The Results sheet, and the comparison with the slides."""

from dataclasses import dataclass

from xlsolv.layout import GREY, NAVY, TEAL, Axis, Book, Chart, Ref, Series, Sheet, Step, decimals, percent, waterfall

from .event import DRIVER, Event
from .inputs import Inputs
from .workings import Workings


@dataclass(frozen=True)
class Results:
    hedge_effect: Ref
    stressed_net_assets: Ref | None


def lay_out_results(book: Book, inputs: Inputs, absolute: Workings, signed: Workings, event: Event) -> Results:
    fmt = inputs.fmt
    bridge = book.sheet("Bridge", "From the sum of the stresses to the signed capital.", columns=11, label_width=200)
    bridge.heading("Diversification and hedges")
    stand_alone = bridge.formula("Sum of the stresses", f"SUM({absolute.amounts})", fmt=fmt, name="stand_alone")
    diversification = bridge.formula(
        "Diversification", f"{absolute.capital}-{stand_alone}", fmt=fmt, name="diversification"
    )
    hedge_effect = bridge.formula(
        "Effect of the signs",
        f"{signed.capital}-{absolute.capital}",
        fmt=fmt,
        name="hedge_effect",
        note='"Internal Hedge Effect". It can be positive, where a correlation is negative.',
    )
    stressed = None
    if inputs.net_assets:
        stressed = bridge.formula(
            "Net assets at the 0.5% point",
            f"{inputs.net_assets}-{signed.capital}",
            fmt=fmt,
            name="stressed_net_assets",
            note="Net assets minus the signed capital.",
        )
    steps = [
        Step("Sum of the stresses", stand_alone, total=True),
        Step("Diversification", diversification),
        Step("QIS3 capital", absolute.capital, total=True),
        Step("Internal hedges", hedge_effect),
        Step("Signed capital", signed.capital, total=True),
    ]
    steps_chart = waterfall(bridge, "From the stresses to the capital", steps, places=max(inputs.places - 1, 0))

    sheet = book.sheet(
        "Results",
        "Capital at 99.5% with and without internal hedges, and each risk's contribution.",
        title="Capital and internal hedges",
        label_width=176,
    )
    sheet.tiles(
        ("QIS3 capital, signs dropped", absolute.capital, fmt),
        ("Signed capital", signed.capital, fmt),
        ("Effect of internal hedges", f"IF({absolute.capital}=0,0,{hedge_effect}/{absolute.capital})", percent()),
    )
    sheet.sentence(
        f'IF({inputs.unit}="","","Amounts in "&{inputs.unit}&". ")&"Keeping the signs "&IF({hedge_effect}=0,'
        f'"does not change the capital",IF({hedge_effect}<0,"lowers","raises")&" the capital by "&'
        f'FIXED(ABS({hedge_effect}),{inputs.places}))&"."'
        + (f'&" Net assets at the 0.5% point are "&FIXED({stressed},{inputs.places})&"."' if stressed else "")
    )
    sheet.charts(steps_chart, rows=13)

    sheet.heading("Capital by risk")
    table = sheet.table("Risk", inputs.risks, total="Total")
    table.formula("Stress result", inputs.stresses.i, fmt=fmt)
    alone = table.formula("Stand-alone capital", absolute.amounts.i, fmt=fmt)
    table.total(alone)
    columns = []
    for word, workings in (("QIS3", absolute), ("Signed", signed)):
        columns.append(table.formula(f"{word} contribution", workings.contributions.i, fmt=fmt))
        share = f"IF({workings.capital}=0,0,{columns[-1].i}/{workings.capital})"
        table.total(columns[-1])
        table.total(table.formula("Share", share, fmt=percent()))
    table.total(table.formula("Hedge effect", f"{columns[1].i}-{columns[0].i}", fmt=fmt))
    series = [Series(alone, colour=GREY), Series(columns[0], colour=NAVY), Series(columns[1], colour=TEAL)]
    short = decimals(max(inputs.places - 1, 0))
    sheet.charts(
        Chart(
            "column",
            "Each risk alone, and its contribution to the total",
            table.labels,
            series,
            y_axis=Axis(fmt=short),
            labels=short if len(inputs.risks) <= 6 and inputs.places else None,
        )
    )
    _with_interactions(sheet, inputs, signed, event)
    return Results(hedge_effect, stressed)


def _with_interactions(sheet: Sheet, inputs: Inputs, signed: Workings, event: Event) -> None:
    sheet.heading("With interactions")
    sheet.tiles(
        ("Signed capital, no interactions", signed.capital, inputs.fmt),
        ("Loss at the least solvent likely event", event.capital, inputs.fmt),
        ("Simulated 99.5% loss", event.simulated, inputs.fmt),
    )
    sheet.sentence(
        f'IF(SUMSQ({inputs.interactions})=0,"No interactions are entered on the Inputs sheet.",'
        '"These figures use the interactions on the Inputs sheet. The example ones are only an illustration.")'
    )
    sheet.sentence(f'"The simulation has a standard error of "&FIXED({event.standard_error},{inputs.places})&"."')
    table = sheet.table("Risk", inputs.risks)
    drivers = table.formula("Driver at the event", event.drivers.i, fmt=DRIVER)
    table.formula("Stress result", inputs.stresses.i, fmt=inputs.fmt)
    table.formula("Slope at the event", event.tangent.i, fmt=inputs.fmt)
    title = "The event: each driver as a fraction of its own 99.5% stress"
    axis = Axis(fmt="0.0", low=-1, high=1, step=0.5)
    sheet.charts(
        Chart("column", title, table.labels, [Series(drivers, colour=NAVY)], y_axis=axis, legend=False), rows=12
    )


def compare_with_paper(
    book: Book, inputs: Inputs, absolute: Workings, signed: Workings, results: Results, *, is_papers: bool
) -> None:
    book.headline("QIS3 capital (signs dropped)", absolute.capital, 35 if is_papers else None, places=inputs.places)
    book.headline("Signed capital (internal hedges)", signed.capital, 25 if is_papers else None, places=inputs.places)
    given = [inputs.stresses, inputs.correlations]
    book.checks.printed("QIS3 capital", absolute.capital, 35, where='"QIS 3 Capital Example"', depends_on=given)
    where = '"Two Linear Approximations", first column'
    book.checks.printed("Signed capital", signed.capital, 25, where=where, depends_on=given)
    if results.stressed_net_assets:
        book.checks.printed("Net assets at the 0.5% point", results.stressed_net_assets, 3, where=where)
    book.checks.printed(
        "QIS3 capital, with the expanded formula as printed",
        f"SQRT({absolute.capital}^2+2*SUMSQ({inputs.stresses}))",
        35,
        expected=51.80,
        tolerance=0.005,
        where='"QIS3 Aggregation Formula"',
        misprint="Its inner sum runs to j = i, and so counts each square three times. It must end at i − 1.",
        depends_on=given,
    )
