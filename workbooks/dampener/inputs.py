"""The Inputs sheet, and the sheets of curves."""

from dataclasses import dataclass, replace
from typing import Any

from xlsolv.inputs.curves import HIGHEST_RATE, LOWEST_RATE, tenor
from xlsolv.layout import (
    DATE,
    GENERAL,
    TEXT,
    WHOLE,
    Book,
    Choice,
    Day,
    Number,
    Ref,
    Sheet,
    Table,
    Text,
    decimals,
    percent,
    quoted,
)
from xlsolv.layout.rules import Rule
from xlsolv.rates import DampenerModel
from xlsolv.rates.dampener import MODELS
from xlsolv.rules.interest import SPREAD_SHOCKS

from .flows import Flows, lay_out_flows
from .market import DAILY_MATURITIES, EDITED, MATURITIES, Market
from .monthly import RATE, month_text
from .printed import CALIBRATION_END, PERIOD

COMPANIES = ("Non-life", "Life")
KEYS = ("non_life", "life")
PERIODS = ("paper", "all years", "own dates")
PARAMETERS = (
    "Tau",
    *(f"{factor} {name}" for factor in ("Level", "Slope", "Curvature") for name in ("speed", "mean", "volatility")),
    "Level-slope correlation",
    "Level-curvature correlation",
    "Slope-curvature correlation",
)
PARAMETER_FORMATS = (decimals(1), *[decimals(4), percent(3), percent(3)] * 3, *[percent(2)] * 3)
_RATE_RULE = Number(LOWEST_RATE, HIGHEST_RATE)
_SPARE_MONTHS = 12


@dataclass(frozen=True)
class Inputs:
    """`assets` and `liabilities` have a row for each of the paper's companies, laid out as IR_SOLVENCY takes them.

    `count` is the number of curves, and `curves_line` a sentence that names them.
    """

    dates: Ref
    rates: Ref
    extra_spreads: Ref
    daily: Ref | None
    count: Ref
    latest_date: Ref
    curves_line: str
    first_row: Ref
    last_row: Ref
    model: Ref
    fitted_until: Ref
    rules: Ref
    backtest_maturity: Ref
    sample_end: Ref
    assets: Ref
    liabilities: Ref
    opening_ratio: Ref
    own_assets: Ref
    own_liabilities: Ref
    amount_format: str
    company_name: Ref
    company_unit: Ref
    other_net_assets: Ref
    ufr: Ref
    own_model: Ref

    @property
    def history(self) -> Ref:
        return self.dates.through(self.rates).with_header


def parameters_of(model: DampenerModel) -> list[float]:
    """In the order of PARAMETERS."""
    processes = zip(model.speeds, model.means, model.volatilities, strict=True)
    return [model.tau, *(value for process in processes for value in process), *model.correlations]


def lay_out_inputs(book: Book, market: Market, flows: Flows) -> Inputs:
    sheet = book.sheet("Inputs", "The period, the models and the companies.", label_width=190, width=112, columns=6)
    dates, rates, extra_spreads = _lay_out_curves(book, market)
    daily = _lay_out_days(book, market)
    own_assets, own_liabilities, amount_format = lay_out_flows(book, flows)
    count, latest, curves_line = _describe_curves(book, market, dates, rates)
    first_row, last_row = _period(book, sheet, market, dates, latest)

    def choice(label: str, name: str, options: tuple[str | float, ...], value: str | float, source: str) -> Ref:
        return sheet.input(label, value, name=name, unit="choice", source=source, rule=Choice(*options), fmt=GENERAL)

    sheet.heading("Stresses")
    model = choice(
        "Paper's dampener",
        "model",
        (*MODELS, "fitted", "own"),
        "historical",
        "historical: the paper's section 2.3. adjusted: section 2.4. published: with the mixed signs behind Tables 9 "
        "and 10. fitted: calibrated on the Curves sheet. own: as typed below. The robust dampener has no settings.",
    )
    source = 'The last date of the curves for the model "fitted". Leave it empty to use them all.'
    fitted_until = sheet.input(
        "Calibrate until", None, name="fitted_until", unit="date", source=source, rule=Day(blank=True), fmt=DATE
    )
    source = "Eq. 36 and 43, or a regulation's interest rate shocks. The spread charge is always the paper's."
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

    sheet.heading("The paper's companies")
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
        "The paper's companies do not use the 2027 shocks beyond 20 years",
        f"OR({rules}<>2027,MAX({assets[:, 0]},{liabilities[:, 0]})<=20)",
        note="Those shocks need extrapolation, which these formulas lack; enter such cash flows as the own company.",
    )

    sheet.heading("Own company")
    sheet.text("Its cash flows are on the sheets Assets and Liabilities. Clear those to leave the company out.")
    name, unit = (
        sheet.input(
            label,
            value if flows.is_example else None,
            name=f"company_{label.lower()}",
            unit="",
            source="For its page of results.",
            rule=Text(),
            fmt=TEXT,
            example=flows.is_example,
        )
        for label, value in (("Name", "Example Annuities"), ("Unit", "EUR million"))
    )
    other_net_assets = sheet.input(
        "Other net assets",
        40 if flows.is_example else None,
        name="other_net_assets",
        unit="amount",
        source="Own funds are these plus the value of the cash flows. They bear no risk here.",
        rule=Number(blank=True),
        fmt=amount_format,
        example=flows.is_example,
    )
    source = "EIOPA's euro rate for 2025. It is used beyond 30 years, and beyond 20 under the 2027 rules."
    ufr = sheet.input(
        "Ultimate forward rate",
        0.033,
        name="ultimate_forward_rate",
        unit="",
        source=source,
        rule=Number(0, 0.2),
        fmt=RATE,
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
        *(dates, rates, extra_spreads, daily, count, latest, curves_line, first_row, last_row),
        *(model, fitted_until, rules, maturity, sample_end, assets, liabilities, opening_ratio),
        *(own_assets, own_liabilities, amount_format, name, unit, other_net_assets, ufr, own_model),
    )


def _lay_out_curves(book: Book, market: Market) -> tuple[Ref, Ref, Ref]:
    months = market.months
    purpose = "Zero rates at each month-end, and an optional history of spreads. Add later months in the empty rows."
    sheet = book.sheet("Curves", purpose, columns=len(MATURITIES) + 1, label_width=88, width=62)
    table = sheet.table("", months.count, spare=_SPARE_MONTHS, source=market.source)
    dates = table.input("Date", months.dates, name="curve_dates", unit="", rule=Day(), fmt=DATE)
    headings = [tenor(years) for years in MATURITIES]
    rates = table.input(
        headings, months.rates, name="curve_rates", unit="annually compounded", rule=_RATE_RULE, fmt=RATE
    )
    rule, zeros = replace(_RATE_RULE, blank=True), [0] * months.count
    spreads = table.input("Extra spread", zeros, name="extra_spreads", unit="on assets", rule=rule, fmt=RATE)
    earlier, later = (f"YEAR({part})*12+MONTH({part})" for part in (dates[:-1], dates[1:]))
    book.checks.holds(
        "Each curve is in a later month than the one before, with no empty row between them",
        f'SUMPRODUCT(({dates[1:]}<>"")*(({later}<={earlier})+({dates[:-1]}="")))=0',
        note="Sort the Curves sheet by date, oldest first, and keep one curve per month.",
    )
    book.checks.holds(
        "Each curve is in the last week of its month",
        f'SUMPRODUCT(({dates}<>"")*(MONTH({dates}+8)=MONTH({dates})))=0',
        note="The workbook takes month-ends. Correct the date, or leave that curve out.",
    )
    return dates, rates, spreads


def _lay_out_days(book: Book, market: Market) -> Ref | None:
    if (days := market.days) is None:
        return None
    sheet = book.sheet("Daily curves", "The rates of the one-day backtest.", label_width=100)
    table = sheet.table("", days.count, source=market.source)
    dates = table.input("Date", days.dates, name="daily_dates", unit="", rule=Day(), fmt=DATE)
    headings = [tenor(years) for years in DAILY_MATURITIES]
    rates = table.input(headings, days.rates, name="daily_rates", unit="annually compounded", rule=_RATE_RULE, fmt=RATE)
    return dates.through(rates).with_header


def _describe_curves(book: Book, market: Market, dates: Ref, rates: Ref) -> tuple[Ref, Ref, str]:
    """The number of curves, the latest date, and a sentence for the reports that also owns up to edits."""
    sheet = book.sheet("Curve summary", "The curves that the reports name.", columns=6)
    count = sheet.formula("Month-ends", f"COUNT({dates})", fmt=WHOLE, name="curve_count")
    latest = sheet.formula("Latest date", f"MAX({dates})", fmt=DATE, name="latest_date")
    table = sheet.table("When the workbook was built", ["Curves"])
    total = table.fixed("Sum of rates", [round(market.total, 10)], fmt=decimals(6), name="built_curves_total")
    name = table.fixed("Name", [market.name], fmt=TEXT, name="built_curves_name")
    is_edited = sheet.formula("Edited since then", f"ABS(SUM({rates})-{total})>1E-9", fmt=GENERAL)
    edited = "" if market.name.endswith(EDITED) else f'&IF({is_edited},{quoted(EDITED)},"")'
    return count, latest, f'"Curves: "&{name}{edited}&", "&{month_text(dates[0])}&" to "&{month_text(latest)}&"."'


def _period(book: Book, sheet: Sheet, market: Market, dates: Ref, latest: Ref) -> tuple[Ref, Ref]:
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
    ends = market.months.dates and [market.months.dates[0], market.months.dates[-1]]
    table = sheet.table("Date", ["From", "To"], source="the paper's section 3.3, and the Curves sheet")
    own = table.input("Own dates", ends, name="own_dates", unit="", rule=Day(), fmt=DATE, each=["own_from", "own_to"])
    papers = table.fixed("Paper", list(PERIOD), fmt=DATE)
    whole = table.formula("All years", [dates[0], latest], fmt=DATE)
    asked = f'IF({period}="{PERIODS[0]}",{papers.i},IF({period}="{PERIODS[1]}",{whole.i},{own.i}))'
    chosen = table.formula("Chosen", asked, fmt=DATE)
    rows = table.formula("Row of its curve", f'MAX(COUNTIF({dates},"<="&{chosen.i}),1)', fmt=WHOLE)
    table.formula("Date of its curve", f"INDEX({dates},{rows.i})", fmt=DATE, each=["first_date", "last_date"])
    book.checks.holds("The period contains two curves or more", f"{rows[1]}>{rows[0]}", note="Choose other dates.")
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
