"""The Inputs and Curves sheets."""

from dataclasses import dataclass
from typing import Any

from xlsolv.inputs.curves import tenor
from xlsolv.layout import DATE, GENERAL, WHOLE, Book, Choice, Day, Number, Ref, Sheet, Table, decimals, percent
from xlsolv.layout.rules import Rule
from xlsolv.rates import DampenerModel
from xlsolv.rates.dampener import MODELS
from xlsolv.rules.interest import SPREAD_SHOCKS

from .market import MATURITIES, Market
from .printed import CALIBRATION_END, PERIOD

COMPANIES = ("Non-life", "Life")
KEYS = ("non_life", "life")
PERIODS = ("paper", "all years", "own dates")
RATE = percent(2)
PARAMETERS = (
    "Tau",
    *(f"{factor} {name}" for factor in ("Level", "Slope", "Curvature") for name in ("speed", "mean", "volatility")),
    "Level-slope correlation",
    "Level-curvature correlation",
    "Slope-curvature correlation",
)
PARAMETER_FORMATS = (decimals(1), *[decimals(4), percent(3), percent(3)] * 3, *[percent(2)] * 3)
RATE_RULE = Number(-0.1, 0.5)


@dataclass(frozen=True)
class Inputs:
    """`assets` and `liabilities` have a company a row, laid out as the cash flows of IR_SOLVENCY."""

    model: Ref
    rules: Ref
    opening_ratio: Ref
    assets: Ref
    liabilities: Ref
    own_model: Ref
    backtest_maturity: Ref
    sample_end: Ref
    dates: Ref
    rates: Ref
    extra_spreads: Ref
    first_row: Ref
    last_row: Ref

    @property
    def history(self) -> Ref:
        return self.dates.through(self.rates).with_header


def parameters_of(model: DampenerModel) -> list[float]:
    """In the order of PARAMETERS."""
    processes = zip(model.speeds, model.means, model.volatilities, strict=True)
    return [model.tau, *(value for process in processes for value in process), *model.correlations]


def lay_out_inputs(book: Book, market: Market) -> Inputs:
    sheet = book.sheet("Inputs", "The period, the model and the two companies.", label_width=190, width=112, columns=6)
    dates, rates, extra_spreads = _lay_out_curves(book, market)
    first_row, last_row = _period(book, sheet, market, dates)

    def choice(label: str, name: str, options: tuple[str | float, ...], value: str | float, source: str) -> Ref:
        return sheet.input(label, value, name=name, unit="choice", source=source, rule=Choice(*options), fmt=GENERAL)

    sheet.heading("Stresses")
    model = choice(
        "Dampener model",
        "model",
        (*MODELS, "own"),
        "historical",
        "historical: section 2.3. adjusted: section 2.4. published: with the mixed signs behind Tables 9 and 10.",
    )
    source = "Eq. 36 and 43, or a regulation's interest rate shocks. The spread charge stays the paper's under all."
    rules = choice("Standard shock", "rules", ("paper", 2015, 2027), "paper", source)
    maturity = choice("Maturity to backtest", "backtest_maturity", MATURITIES[1:-2], 10, "In years.")
    sample_end = sheet.input(
        "In sample until",
        CALIBRATION_END,
        name="sample_end",
        unit="date",
        source="The end of the paper's calibration.",
        rule=Day(),
        fmt=DATE,
    )

    sheet.heading("Companies")
    sheet.text("Each holds one zero-coupon bond and owes one payment. Both keep their maturity through time.")
    assets, liabilities = _companies(sheet)
    opening_ratio = sheet.input(
        "Opening solvency ratio",
        3,
        name="opening_ratio",
        unit="of standard SCR",
        source="Tables 5 and 7. Eq. 40 misprints it as 2.",
        rule=Number(0, 100),
        fmt=percent(0),
    )
    book.checks.holds(
        "The 2027 shocks are not used past 20 years",
        f"OR({rules}<>2027,MAX({assets[:, 0]},{liabilities[:, 0]})<=20)",
        note="There they extrapolate, which this workbook does not; use IR_SOLVENCY with its ufr.",
    )

    sheet.heading("Own model")
    source = "NS_CALIBRATE on all your month-ends" if market.fitted else "the paper's section 2.3, to start from"
    table = sheet.table("Parameter", PARAMETERS, source=f'{source}. In use when the model is "own".')
    own_model = table.input(
        "Value",
        parameters_of(market.fitted or MODELS["historical"]),
        name="own_model",
        unit="time in years",
        fmt=PARAMETER_FORMATS,
        each=[f"own_{name.lower().replace(' ', '_').replace('-', '_')}" for name in PARAMETERS],
    )
    return Inputs(
        model,
        rules,
        opening_ratio,
        assets,
        liabilities,
        own_model,
        maturity,
        sample_end,
        dates,
        rates,
        extra_spreads,
        first_row,
        last_row,
    )


def _lay_out_curves(book: Book, market: Market) -> tuple[Ref, Ref, Ref]:
    months = market.months
    purpose = "Zero rates at each month-end, and an optional history of spreads."
    sheet = book.sheet("Curves", purpose, columns=len(MATURITIES) + 1, label_width=88, width=62)
    table = sheet.table("", len(months.dates), source=market.source)
    dates = table.input("Date", months.dates.tolist(), name="curve_dates", unit="", rule=Day(), fmt=DATE)
    headings = [tenor(years) for years in MATURITIES]
    unit = "annually compounded"
    rates = table.input(headings, months.rates, name="curve_rates", unit=unit, rule=RATE_RULE, fmt=RATE)
    zeros = [0] * len(months.dates)
    spreads = table.input("Extra spread", zeros, name="extra_spreads", unit="on assets", rule=RATE_RULE, fmt=RATE)
    book.checks.holds(
        "Each curve is in a later month than the one before",
        f"SUMPRODUCT(--(YEAR({dates[1:]})*12+MONTH({dates[1:]})<=YEAR({dates[:-1]})*12+MONTH({dates[:-1]})))=0",
        note="Sort the Curves sheet by date, oldest first, and keep one curve a month.",
    )
    return dates, rates, spreads


def _period(book: Book, sheet: Sheet, market: Market, dates: Ref) -> tuple[Ref, Ref]:
    sheet.heading("Period")
    period = sheet.input(
        "Period",
        PERIODS[0] if market.is_builtin else PERIODS[1],
        name="period",
        unit="choice",
        source='"paper" is 1999 to 2012. The dates typed below count only if you choose "own dates".',
        rule=Choice(*PERIODS),
        fmt=GENERAL,
    )
    ends = market.months.dates[[0, -1]].tolist()
    table = sheet.table("Date", ["From", "To"], source="the paper's section 3.3, and the Curves sheet")
    own = table.input("Own dates", ends, name="own_dates", unit="", rule=Day(), fmt=DATE, each=["own_from", "own_to"])
    papers = table.fixed("Paper", list(PERIOD), fmt=DATE)
    whole = table.formula("All years", [dates[0], dates[-1]], fmt=DATE)
    asked = f'IF({period}="{PERIODS[0]}",{papers.i},IF({period}="{PERIODS[1]}",{whole.i},{own.i}))'
    chosen = table.formula("Chosen", asked, fmt=DATE)
    rows = table.formula("Row of its curve", f'MAX(COUNTIF({dates},"<="&{chosen.i}),1)', fmt=WHOLE)
    table.formula("Date of its curve", f"INDEX({dates},{rows.i})", fmt=DATE, each=["first_date", "last_date"])
    book.checks.holds("The period holds two curves or more", f"{rows[1]}>{rows[0]}", note="Choose other dates.")
    return rows[0], rows[1]


def _companies(sheet: Sheet) -> tuple[Ref, Ref]:
    def column(table: Table, heading: str, name: str, values: list[Any], unit: str, rule: Rule, fmt: str) -> Ref:
        each = [f"{key}_{name}" for key in KEYS]
        return table.input(heading, values, name=f"{name}_by_company", unit=unit, rule=rule, fmt=fmt, each=each)

    maturity, amount = Choice(*MATURITIES), Number(0)
    source = "Tables 5 and 7. The paper does not print the spreads; these give its opening SCRs on its own rates"
    held = sheet.table("Assets", COMPANIES, source=source)
    first = column(held, "Maturity", "asset_maturity", [5, 8], "years", maturity, GENERAL)
    column(held, "Amount due", "asset_amount", [123.8, 145.3], "EUR million", amount, decimals(1))
    column(held, "Spread", "asset_spread", [0.0107, 0.0051], "over the curve", Number(-0.05, 0.2), RATE)
    last = column(held, "Rating", "asset_rating", ["A", "A"], "Table 2", Choice(*SPREAD_SHOCKS), GENERAL)
    owed = sheet.table("Liabilities", COMPANIES, source="Tables 5 and 7")
    due = column(owed, "Maturity", "liability_maturity", [1, 20], "years", maturity, GENERAL)
    amounts = column(owed, "Amount due", "liability_amount", [103.2, 251.3], "EUR million", amount, decimals(1))
    return first.through(last), due.through(amounts)
