"""The robust dampener: its constants, and its steps month by month at each maturity in use."""

from dataclasses import dataclass

from xlsolv.layout import DATE, GENERAL, WHOLE, Book, Ref, decimals, percent
from xlsolv.rates import robust

from .inputs import Inputs
from .monthly import RATE, Monthly
from .shocks import LEGS, Shocks

_CONSTANTS = {
    "Base scale": (robust.BASE_SCALE, RATE),
    "Normal quantile": (robust.QUANTILE, decimals(4)),
    "Lean": (robust.LEAN, percent(0)),
    "Largest lean, as a share of the width": (robust.LARGEST_LEAN, percent(0)),
    "Least rise": (robust.LEAST_RISE, RATE),
}
_STEPS = (
    "1. The average is the mean of the last 36 month-end rates, this one included.",
    "2. The scale is the base scale plus the average, if that is above zero.",
    "3. Each month's change is divided by the scale of the month before, and squared.",
    "4. The volatility is the square root of 12 times the mean of those squares, over all months so far.",
    "5. The width is the quantile times the scale times the volatility, or the minimum volatility if that is higher.",
    "6. The lean is a share of the rate's distance above its average, within a limit either way.",
    "7. The down rate is the rate minus the width and the lean. It stops at the floor of the 2027 rules.",
    "8. The up rate is the rate plus the width, or plus the minimum rise if that is more.",
)


@dataclass(frozen=True)
class Robust:
    """`down` and `up` have a column of stressed rates for each of LEGS. `applies` is TRUE in the months that have them.

    `is_available` is TRUE if the curves are 36 or more consecutive month-ends.
    """

    is_available: Ref
    first_row: Ref
    first_date: Ref
    applies: Ref
    down: list[Ref]
    up: list[Ref]


def lay_out_robust(book: Book, inputs: Inputs, shocks: Shocks) -> Robust:
    sheet = book.sheet("Robust model", "The steps and the constants of the robust dampener.", label_width=200, width=96)
    sheet.heading("The steps, for each maturity alone")
    for line in _STEPS:
        sheet.text(line)
    sheet.heading("Constants")
    values, formats = zip(*_CONSTANTS.values(), strict=True)
    constants = sheet.table("Constant", list(_CONSTANTS)).fixed("Value", list(values), fmt=formats)
    table = sheet.table("Least volatility", ["Up to", "From"])
    ends = table.fixed("Years", [years for years, _ in robust.LEAST_VOLATILITY], fmt=GENERAL)
    lows = table.fixed("Volatility", [low / 100 for _, low in robust.LEAST_VOLATILITY], fmt=RATE)

    sheet.heading("The maturities in use")
    table = sheet.table("Rate", LEGS)
    years = table.formula("Years", shocks.years.i, fmt=GENERAL)
    share = table.formula(
        "Interpolation weight", f"MEDIAN(0,({years.i}-{ends[0]})/({ends[1]}-{ends[0]}),1)", fmt=percent()
    )
    least = table.formula("Least volatility", f"{lows[0]}+{share.i}*({lows[1]}-{lows[0]})", fmt=RATE)
    floors = table.formula("Floor", f"INDEX({shocks.floor},{shocks.places.i})", fmt=percent(3))

    sheet.heading("The history that it needs")
    needed = sheet.table("Month-ends", ["Needed"]).fixed("Count", [robust.MONTHS], fmt=WHOLE)
    first, last = inputs.dates[0], inputs.latest_date
    span = f"12*(YEAR({last})-YEAR({first}))+MONTH({last})-MONTH({first})+1"
    months = sheet.formula("Months from first to last", span, fmt=WHOLE)
    enough = f"AND({inputs.count}>={needed},{inputs.count}={months})"
    is_available = sheet.formula("Enough, and without a gap", enough, fmt=GENERAL)
    first_date = sheet.formula("First stress", f'IF({is_available},INDEX({inputs.dates},{needed}),"")', fmt=DATE)

    purpose = "The robust dampener's stresses at each maturity in use. The first 35 months have no stress."
    monthly = Monthly(book, inputs.dates, "Robust", purpose, 1 + 9 * len(LEGS))
    applies = monthly.table.formula(
        "Has a stress",
        f"IF({is_available},AND(ISNUMBER({monthly.dates.i}),{monthly.dates.i}>={first_date}),FALSE)",
        fmt=GENERAL,
    )
    stresses = []
    for k, leg in enumerate(LEGS):
        rates = monthly.step(f"{leg}: rate", f"INDEX({inputs.rates.row_i},1,{shocks.places[k]})", RATE)
        stresses.append(_steps(monthly, applies, rates, constants, least[k], floors[k]))
    return Robust(is_available, needed, first_date, applies, [down for down, _ in stresses], [up for _, up in stresses])


def _steps(monthly: Monthly, applies: Ref, rates: Ref, constants: Ref, least: Ref, floor: Ref) -> tuple[Ref, Ref]:
    base, quantile, share, largest, least_rise = (constants[k] for k in range(len(_CONSTANTS)))
    table, rate, months = monthly.table, rates.i, robust.MONTHS

    def step(heading: str, formula: str, number: int) -> Ref:
        return table.formula(heading, f'IF({applies.i},{formula},"")', fmt=RATE, note=f"step {number}")

    average = table.reserve("Average", fmt=RATE, note="step 1")
    table.fill(average[:months], monthly.guarded(f"AVERAGE({rates.so_far})"))
    if len(rates) > months:
        window = f"AVERAGE({rates.shifted(1)}:{rates.shifted(months)})"
        table.fill(average[months:], f'IF({monthly.dates.shifted(months)}="","",{window})')
    scale = monthly.step("Scale", f"{base}+MAX({average.i},0)", RATE, "step 2")
    change = f'IF(COUNT({rate},{rates.previous})=2,(({rate}-{rates.previous})/{scale.previous})^2,"")'
    squares = table.formula("Squared change", change, first='""', fmt=decimals(6), note="step 3")
    volatility = step("Volatility", f"SQRT(12*AVERAGE({squares.so_far}))", 4)
    width = step("Width", f"{quantile}*{scale.i}*MAX({volatility.i},{least})", 5)
    lean = step("Lean", f"MEDIAN(-{largest}*{width.i},{share}*({rate}-{average.i}),{largest}*{width.i})", 6)
    down = step("Down rate", f"MIN({rate},MAX({rate}-{width.i}-{lean.i},{floor}))", 7)
    return down, step("Up rate", f"{rate}+MAX({width.i},{least_rise})", 8)
