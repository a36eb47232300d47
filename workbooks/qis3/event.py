"""The least solvent likely event: by iteration, exactly, and against a simulation."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, NAVY, TEXT, Axis, Book, Chart, Ref, Series, decimals

from .inputs import Inputs

STEPS = 30
DRIVER = decimals(4)


@dataclass(frozen=True)
class Event:
    """`intercept` is the tangent's, as a change from the base case."""

    drivers: Ref
    capital: Ref
    tangent: Ref
    intercept: Ref
    simulated: Ref
    standard_error: Ref


def lay_out_event(book: Book, inputs: Inputs) -> Event:
    count, fmt = len(inputs.risks), inputs.fmt
    sheet = book.sheet("Event", "The least solvent likely event, allowing for interactions.", columns=max(count, 7))
    sheet.heading("1. Net assets as a function of the drivers")
    sheet.text(
        "Each driver x is 0 in the base case, and −1 and +1 at its 0.5% and 99.5% points. Net assets change by "
        "s·x + x'Hx / 2. The slopes s are set so that each adverse stress alone gives its stress result."
    )
    table = sheet.table("Curvature H", inputs.risks)
    curvature, terms = table.reserve(inputs.risks, fmt=fmt, name="curvature"), inputs.interactions
    for j in range(count):
        table.fill(curvature[:, j], [f"{terms[i, j]}+{terms[j, i]}" for i in range(count)])
    c = inputs.stresses
    slopes = sheet.table("Risk", inputs.risks).formula(
        "Slope s", [f"{c[i]}+SIGN({c[i]})*{curvature[i, i]}/2" for i in range(count)], fmt=fmt, name="slopes"
    )
    model = f"{slopes},{inputs.correlations},{curvature}"

    sheet.heading("2. The event")
    sheet.text(
        "The likely locus is the ellipsoid of the correlations that touches ±1 in each driver. SCR_LSLE finds its "
        "point of lowest net assets exactly; the sheet Iteration finds it with ordinary formulas."
    )
    table = sheet.table("Risk", inputs.risks, total="Total")
    drivers = table.array("Driver x", f"SCR_LSLE({model})", fmt=DRIVER, name="event")
    tangent = table.formula(
        "Slope there",
        f"{slopes.i}+SUMPRODUCT(MMULT({curvature.row_i},{drivers}))",
        fmt=fmt,
        note="s + Hx",
        name="tangent",
    )
    parts = table.formula("Change in net assets", f"{drivers.i}*({slopes.i}+{tangent.i})/2", fmt=fmt)
    shared = table.array("By SCR_AOC", f'SCR_AOC({slopes},{drivers},{curvature},"average")', fmt=fmt)
    change = table.total(parts)
    table.total(shared)
    sheet.text("In this analysis of change, each interaction is shared equally between its two drivers.", small=True)
    capital = sheet.formula("Capital: the loss at the event", f"-{change}", fmt=fmt, name="capital_event", total=True)
    by_function = sheet.formula("By SCR_LSLE_CAPITAL", f"SCR_LSLE_CAPITAL({model})", fmt=fmt)
    intercept = sheet.formula("Intercept of the tangent", f"{change}-SUMPRODUCT({tangent},{drivers})", fmt=fmt)
    its_intercept = sheet.formula("By SCR_LSLE_TANGENT", f"INDEX(SCR_LSLE_TANGENT({model}),1,2)", fmt=fmt)
    book.checks.agree("Capital at the event: formulas and SCR_LSLE_CAPITAL", capital, by_function)
    book.checks.agree("Analysis of change: formulas and SCR_AOC", parts, shared)
    book.checks.holds(
        "The tangent is that of SCR_LSLE_TANGENT", f"ABS({intercept}-{its_intercept})<=1E-9*ABS({capital})+1E-12"
    )

    sheet.heading("3. Against a simulation")
    sheet.text("With normal drivers. The event is exact only while net assets are linear, and can understate the loss.")
    formats = [
        TEXT,
        decimals(inputs.places + 2 * (inputs.places > 1)),
        decimals(inputs.places + 2 * (inputs.places > 1)),
    ]
    simulation = sheet.array(f'SCR_LSLE_SIM({model},"",{inputs.paths})', 3, 3, fmt=formats)
    simulated = book.name("capital_simulated", simulation[2, 1])
    _iteration(book, inputs, slopes, curvature, by_function)
    return Event(drivers, capital, tangent, intercept, simulated, simulation[2, 2])


def _iteration(book: Book, inputs: Inputs, slopes: Ref, curvature: Ref, exact: Ref) -> None:
    count, fmt, r = len(inputs.risks), inputs.fmt, inputs.correlations
    sheet = book.sheet(
        "Iteration",
        "Finding the event by repeated linear approximation.",
        columns=2 * count + 2,
        label_width=60,
        width=76,
    )
    sheet.heading("Iterating to find the event")
    sheet.text(
        "Start from the base case. Take the slopes g at the current point, and move to the event of a linear firm "
        "with those slopes. Repeat. This usually converges, but it can cycle, stop at a smaller loss, or miss an "
        "event that lies inside the locus."
    )
    table = sheet.table("", STEPS + 1)
    steps = table.fixed("Step", list(range(STEPS + 1)), fmt=GENERAL)
    x = table.reserve(inputs.risks, fmt=DRIVER, note="Drivers x = −r g / size, from the row above", name="iterates")
    g = table.formula(
        inputs.risks, f"{slopes.j}+SUMPRODUCT(MMULT({x.row_i},{curvature.column_j}))", fmt=fmt, note="Slopes g = s + Hx"
    )
    size = table.formula("Size", f"SQRT(MAX(SUMPRODUCT(MMULT({g.row_i},{r}),{g.row_i}),0))", fmt=fmt, note="√(g'rg)")
    loss = table.formula("Loss", f"-(SUMPRODUCT(MMULT({x.row_i},{slopes}))+SUMPRODUCT({x.row_i},{g.row_i}))/2", fmt=fmt)
    table.fill(x[0], "0")
    before = size[:-1].i
    table.fill(x[1:], f"IF({before}=0,{x[:-1].ij},-SUMPRODUCT(MMULT({g[:-1].row_i},{r.column_j}))/{before})")
    last = book.name("capital_iterated", loss[-1])
    sheet.sentence(
        f'IF(ABS({last}-{exact})<=0.000001*ABS({exact}),"The iteration has reached the event that SCR_LSLE finds.",'
        f'"The iteration has not reached the event. The other sheets use SCR_LSLE, whose loss is "&'
        f'FIXED({exact},{inputs.places})&".")',
        name="iteration_verdict",
    )
    book.checks.holds("No step of the iteration loses more than the event", f"MAX({loss})<={exact}*(1+1E-9)+1E-12")
    axis = Axis("Step", "0", 0, STEPS, 5)
    charts = [
        Chart("scatter", "Loss at each step", steps, [Series(loss, look="marked", colour=NAVY)], axis, legend=False)
    ]
    if count <= 8:
        lines = [Series(x[:, j], look="line") for j in range(count)]
        charts.append(Chart("scatter", "Drivers at each step", steps, lines, axis, Axis(fmt="0.0")))
    sheet.charts(*charts, rows=16)
