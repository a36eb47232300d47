"""The Refit and Forecasts sheets: each month's stresses beside the rate of a year later."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, WHOLE, Book, Ref, decimals, percent
from xlsolv.rates.calibration import LEAST_YEARS_TO_REFIT

from .companies import Factors
from .inputs import Inputs
from .model import Model
from .monthly import RATE, Monthly, or_else
from .robust import Robust
from .shocks import LEGS, SHOCKS


@dataclass(frozen=True)
class Method:
    """`stress` is its argument for the functions. `shifts` and `breaches` are the columns for down and for up.

    A shift is empty where the method has no stress, and a breach where there is no test.
    """

    label: str
    key: str
    stress: str
    shifts: tuple[Ref, Ref]
    breaches: tuple[Ref, Ref]


@dataclass(frozen=True)
class Forecasts:
    dates: Ref
    changes: Ref
    methods: dict[str, Method]


def lay_out_forecasts(book: Book, inputs: Inputs, model: Model, factors: Factors, robust: Robust) -> Forecasts:
    _lay_out_refit(book, inputs)
    purpose = "Each month's stresses of the rate that is tested, and its change over the next year."
    monthly = Monthly(book, inputs.dates, "Forecasts", purpose, 34)
    table, dates, leg = monthly.table, monthly.dates, len(LEGS) - 1
    months = monthly.step("Month number", f"12*YEAR({dates.i})+MONTH({dates.i})", "0")
    rates = monthly.step("Rate", f"INDEX({inputs.rates.row_i},1,{model.shocks.places[leg]})", RATE)
    later = f'IFERROR(INDEX({rates},MATCH({months.i}+12,{months},0))-{rates.i},"")'
    changes = monthly.step("Change in a year", later, RATE)
    methods = {}

    def add(label: str, key: str, stress: object, down: Ref, up: Ref) -> None:
        # Rounded, or a rate that ends exactly at its stress would breach it or not by chance.
        down_breaches, up_breaches = (
            table.formula(
                f"{side} breach",
                f'IF(COUNT({changes.i},{shift.i})=2,IF(ROUND({changes.i}-{shift.i},12){beyond}0,1,0),"")',
                fmt=WHOLE,
            )
            for side, shift, beyond in (("Down", down, "<"), ("Up", up, ">"))
        )
        methods[key] = Method(label, key, str(stress), (down, up), (down_breaches, up_breaches))

    drift = monthly.step("Dampener: expected change", factors.drift(model.loadings[leg, :]), RATE, "eq. 25")
    down = monthly.step("Dampener: down shift", f"{drift.i}-{model.widths[leg]}", RATE, "eq. 27")
    up = monthly.step("Dampener: up shift", f"{drift.i}+{model.widths[leg]}", RATE, "eq. 26")
    add("Paper's dampener", "dampener", model.table, down, up)
    monthly.flag("Down above rate", f"{down.i}>0")

    call = f'IR_BACKTEST("refitted",{inputs.backtest_maturity},{inputs.history},"","","year","forecasts")'
    down, up = (
        table.array(f"Refitted: {side} shift", or_else(f"VLOOKUP({dates},{call},{column},FALSE)-{rates}"), fmt=RATE)
        for side, column in (("down", 3), ("up", 4))
    )
    add("The same, refitted", "refitted", '"refitted"', down, up)

    down, up = (
        table.formula(f"Robust: {side} shift", f'IF({robust.applies.i},{stressed.i}-{rates.i},"")', fmt=RATE)
        for side, stressed in (("down", robust.down[leg]), ("up", robust.up[leg]))
    )
    add("Robust dampener", "robust", '"robust"', down, up)

    terms = model.shocks.terms
    for k, (rules, label) in enumerate(SHOCKS.items(), leg):
        fall = monthly.step(f"{label}: fall", terms.fall(k, rates), RATE)
        down = monthly.step("Down shift", f"{terms.floored(k, rates, fall)}-{rates.i}", RATE)
        add(label, f"rules_{rules}", f'"{rules}"', down, monthly.step("Up shift", terms.rise(k, rates), RATE))
    return Forecasts(dates, changes, methods)


def _lay_out_refit(book: Book, inputs: Inputs) -> None:
    purpose = "The paper's model refitted each January, on all earlier month-ends and no later ones."
    sheet = book.sheet("Refit", purpose, columns=7, label_width=100)
    sheet.heading("The level's process in each year")
    sheet.text("Slope and curvature are refitted too. A year with no fit keeps the model of the year before.")
    table = sheet.table("", max(len(inputs.dates) // 12 - LEAST_YEARS_TO_REFIT + 1, 1))
    year = table.reserve("Year", fmt=GENERAL)
    table.fill(year, f"{year.previous}+1", first=f"YEAR({inputs.dates[0]}-32)+{LEAST_YEARS_TO_REFIT + 1}")
    fit = f"NS_CALIBRATE({inputs.history},{inputs.dates[0]},DATE({year.i}-1,12,31))"
    for row, (heading, fmt) in enumerate((("Speed", decimals(3)), ("Mean", RATE), ("Volatility", percent(3))), 3):
        found = or_else(f"INDEX({fit},{row},2)", "no fit")
        table.formula(heading, f'IF({year.i}>YEAR({inputs.latest_date}),"",{found})', fmt=fmt)
