"""The five sheets of inputs, and the lines of the trade."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, TEXT, WHOLE, Book, Choice, Number, Sheet, Text, decimals, percent
from xlsolv.layout.rules import Rule
from xlsolv.rules.capital import MCR_LIFE_FACTORS
from xlsolv.rules.interest import CONVERGENCE_SPEED_2027, EURO_FIRST_SMOOTHING_POINT
from xlsolv.rules.segments import REGIONS, SEGMENTS
from xlsolv.standard_formula import default, equity, nonlife_catastrophe, operational, own_funds, stresses

from ..standard_formula.figures import ILLUSTRATION, Figures
from ..standard_formula.inputs import lay_out_settings
from . import example
from .classes import CLASSES, VARIOUS
from .lists import Column, InputTables, Rows

YEARS = 150
CATASTROPHES = [item for item in nonlife_catastrophe.ITEMS.words if item != "credit exposure"]
CATASTROPHES += ["credit exposure, largest", "credit exposure, second"]
MCR_LINES = [*SEGMENTS, *MCR_LIFE_FACTORS]

_AMOUNT, _SIGNED, _SHARE = Number(0, blank=True), Number(blank=True), Number(0, 1, blank=True)
_ISSUER = Column("issuer", "Issuer", Text(blank=False), f'group, or "{VARIOUS}"')
_CLASS = Column("class", "Asset class", Choice(*CLASSES))
_TERMS = (
    Column("rating", "Rating", Text(), "or step"),
    Column("duration", "Duration", Number(0, 100, blank=True), "modified", decimals(1)),
    Column("currency", "Currency", Text()),
)
HOLDING_COLUMNS = (
    Column("name", "Holding", Text(blank=False)),
    _ISSUER,
    _CLASS,
    Column("value", "Value", Number(0)),
    *_TERMS,
    Column("treatment", "Treatment", Choice(*equity.TREATMENTS.words, blank=True), "of equity"),
    Column("rate_duration", "Rate duration", Number(0, 100, blank=True), "if it floats", decimals(1)),
    Column("stress", "Own spread stress", _SHARE, "optional", percent(2)),
    Column("stress_2027", "Stress in 2027", _SHARE, "optional", percent(2)),
)


@dataclass(frozen=True)
class Portfolio:
    """Holdings in the order of `HOLDING_COLUMNS`, with their foreign currencies."""

    source: str
    holdings: Rows
    currencies: Rows


def lay_out_inputs(book: Book, portfolio: Portfolio, places: int) -> tuple[InputTables, Sheet]:
    """The inputs, and the sheet of the trade, which is to be finished and moved after Results."""
    sheet = book.sheet("Inputs", "The rules, single figures and own funds.", columns=5, label_width=300, width=108)
    is_example = portfolio.source == example.SOURCE and not book.is_blank
    settings = lay_out_settings(book, sheet, ILLUSTRATION if is_example else Figures(portfolio.source, {}))
    tables = InputTables(book, settings, decimals(places))
    _lay_out_single_figures(sheet, tables, decimals(places))
    _lay_out_holdings(book, tables, portfolio)
    _lay_out_cash_flows(book, tables)
    _lay_out_counterparties(book, tables, portfolio)
    _lay_out_underwriting(book, tables)

    trade = book.sheet(
        "Results of a trade", "Try a trade, and see the ratio move.", columns=5, label_width=290, width=108
    )
    trade.grid.widths[1] = 150
    trade.heading("The trade")
    trade.text(f'A sale is a negative amount. With the issuer "{VARIOUS}", concentrations stay as they are.')
    columns = (_ISSUER, _CLASS, Column("value", "Amount", Number()), *_TERMS)
    tables.listed(
        trade,
        "trade",
        columns,
        example.TRADE if is_example else [],
        4,
        example.SOURCE if is_example else "Your own figures",
    )
    return tables, trade


def _lay_out_single_figures(sheet: Sheet, tables: InputTables, fmt: str) -> None:
    def enter(
        name: str, label: str, source: str, rule: Rule = _AMOUNT, own: str = "", setting: float | str | None = None
    ) -> None:
        value, unit = example.SCALARS.get(name, setting), "" if own else "amount"
        tables.given[name] = sheet.input(
            label,
            value,
            name=name,
            unit=unit,
            source=source,
            rule=rule,
            fmt=own or fmt,
            example=name in example.SCALARS,
        )

    enter("local_currency", "Local currency", "A code, such as EUR.", Text(blank=False), TEXT, "EUR")
    enter(
        "euros_per_unit",
        "Euros per unit of the amounts",
        "For the motor catastrophe scenario.",
        Number(1e-6),
        GENERAL,
        1000,
    )
    sheet.heading("Market risk")
    enter(
        "equity_adjustment",
        "Symmetric adjustment, before its limits",
        "EIOPA publishes it monthly.",
        Number(-0.5, 0.5),
        percent(2),
    )
    enter(
        "ultimate_forward_rate",
        "Ultimate forward rate",
        "For the shocks of the 2027 rules.",
        Number(0, 0.1),
        percent(2),
    )
    enter(
        "first_smoothing_point",
        "First smoothing point",
        "In years; 20 for the euro.",
        Number(2, 100, whole=True),
        WHOLE,
        EURO_FIRST_SMOOTHING_POINT,
    )
    enter(
        "convergence_speed",
        "Speed of convergence",
        "11%, or 40% for the Swedish krona.",
        Number(0.01, 1),
        percent(0),
        CONVERGENCE_SPEED_2027,
    )
    sheet.heading("Underwriting risks that you calculate, net of reinsurance")
    enter("natural_catastrophe", "Natural catastrophe", "Articles 120 to 126.")
    enter("motor_loss_2027", "Motor catastrophe under the 2027 rules", "Article 129. Needed only with vehicles.")
    enter("non_life_lapse_loss", "Non-life lapse", "Article 118.")
    enter("nslt_lapse_loss", "NSLT health lapse", "Article 150.")
    enter("mass_accident", "Health: mass accident", "Article 161; see SF_HEALTH_CAT.")
    enter("accident_concentration", "Health: accident concentration", "Article 162.")
    enter("pandemic", "Health: pandemic", "Article 163.")
    sheet.heading("From the modules to the SCR and the MCR")
    enter(
        "market_absorption",
        "Share of market losses that policyholders bear",
        "Through discretionary benefits; from your model.",
        _SHARE,
        percent(0),
    )
    enter("discretionary_benefits", "Future discretionary benefits", "Article 206.")
    enter("tax_rate", "Tax rate", "Article 207.", Number(0, 0.99, blank=True), percent(1))
    enter("tax_limit", "Most that deferred taxes can absorb", "Net liabilities, and tax on justified future profits.")
    enter("intangible_assets", "Intangible assets", "Their value; Article 203.")
    enter("add_on", "Capital add-on", "If the supervisor has set one.")
    enter("mcr_floor", "Absolute floor of the MCR", "Directive, Article 129.", Number(0))

    sheet.heading("Own funds")
    enter(
        "own_funds_rules",
        "Rules under which they are valued",
        "Under the other rules the risk margin differs.",
        Choice(2015, 2027),
        GENERAL,
        2015,
    )
    enter(
        "other_change_2027",
        "Other change from the 2015 to the 2027 rules",
        "After tax, such as from extrapolation.",
        _SIGNED,
    )
    tables.labelled(
        sheet, "funds", "Tier", own_funds.TIERS.words, [Column("amount", "Amount", _SIGNED)], example.OWN_FUNDS
    )
    sheet.heading("Operational risk, gross of reinsurance", new_page=True)
    columns = [
        Column("earned", "Earned premiums", _SIGNED),
        Column("earned_prior", "The year before", _SIGNED),
        Column("provisions", "Provisions", _SIGNED, "no risk margin"),
        Column("expenses", "Expenses", _AMOUNT, "unit-linked only"),
    ]
    tables.labelled(sheet, "operational", "Business", operational.BUSINESS.words, columns, example.OPERATIONAL)
    sheet.heading("Minimum Capital Requirement, net of reinsurance")
    sheet.text("The 2027 rules change the factors of Annex XIX. For an MCR under those rules, type the new factors.")
    columns = [
        Column("provisions", "Provisions", _SIGNED, "no risk margin"),
        Column("premiums", "Written premiums", _SIGNED),
        Column("alpha_2027", "Alpha in 2027", _SHARE, fmt=percent(1)),
        Column("beta_2027", "Beta in 2027", _SHARE, fmt=percent(1)),
    ]
    tables.labelled(sheet, "mcr", "Line", MCR_LINES, columns, example.MCR)


def _lay_out_holdings(book: Book, tables: InputTables, portfolio: Portfolio) -> None:
    sheet = book.sheet(
        "Holdings",
        "Investments, with funds looked through; not cash or unit-linked assets.",
        columns=10,
        label_width=220,
    )
    sheet.grid.widths[1:3] = [150, 150]
    tables.listed(sheet, "holdings", HOLDING_COLUMNS, portfolio.holdings, 30, portfolio.source)


def _lay_out_cash_flows(book: Book, tables: InputTables) -> None:
    sheet = book.sheet(
        "Cash flows", "The risk-free curve and the liabilities, by year.", columns=4, label_width=90, width=150
    )
    columns = [
        Column("rate", "Basic spot rate", Number(-0.1, 0.2), "no volatility adjustment", percent(3)),
        Column("liabilities", "Liability cash flow", _SIGNED, "net, at the end of the year"),
        Column("reference_scr", "SCR for the risk margin", _AMOUNT, "at the start of the year"),
    ]
    saved = book.saved.height("yearly_rate") if book.saved else len(example.YEARS)
    table = tables.start_list(sheet, "yearly", columns, example.YEARS, max(YEARS - saved, 0))
    tables.given["year"] = table.fixed("Year", range(1, len(table.labels) + 1), fmt=WHOLE)
    tables.enter(table, "yearly", columns, example.YEARS)


def _lay_out_counterparties(book: Book, tables: InputTables, portfolio: Portfolio) -> None:
    sheet = book.sheet(
        "Counterparties", "Counterparties, and positions in foreign currencies.", columns=6, label_width=220, width=104
    )
    sheet.grid.widths[1] = 160
    sheet.heading("Counterparties")
    columns = [
        Column("name", "Name", Text(blank=False), "of the group"),
        Column("kind", "Kind", Choice(*default.KINDS.words)),
        Column("value", "Value", Number()),
        Column("step", "Step", Text(), "or rating"),
        Column("mitigation", "Mitigation", _AMOUNT, "Article 196"),
        Column("collateral", "Collateral", _AMOUNT, "risk-adjusted"),
        Column("pd", "PD", Number(0, 0.042, blank=True), "if not by step", percent(3)),
    ]
    tables.listed(sheet, "counterparties", columns, example.COUNTERPARTIES, 13)
    sheet.heading("Foreign currencies")
    sheet.text("List each foreign currency once, with its amounts other than the holdings.")
    columns = [
        Column("code", "Currency", Text(blank=False)),
        Column("assets", "Other assets", _AMOUNT),
        Column("liabilities", "Liabilities", _SIGNED, "and hedges"),
    ]
    tables.listed(sheet, "currencies", columns, portfolio.currencies, 6, portfolio.source)


def _lay_out_underwriting(book: Book, tables: InputTables) -> None:
    sheet = book.sheet(
        "Underwriting", "Volumes, stress results and catastrophe exposures.", columns=10, label_width=200, width=92
    )
    for name, module, rows, spare in (
        ("non_life", "non-life", example.NON_LIFE, 10),
        ("nslt", "NSLT", example.NSLT, 4),
    ):
        sheet.heading(f"Premium and reserve volumes, {module}: net of reinsurance, one row per segment and region")
        columns = [
            Column("segment", "Segment", Choice(*(key for key, own in SEGMENTS.items() if own.module == module))),
            Column("region", "Region", Number(1, REGIONS, whole=True, blank=True), "of Annex III", GENERAL),
            Column("premium_next", "Premium next", Number(0), "12 months"),
            Column("premium_last", "Premium last", Number(0), "12 months"),
            Column("reserve", "Reserve", Number(), "for claims"),
            Column("future_existing", "Future existing", _AMOUNT),
            Column("np_cover", "NP cover", Choice("yes", "no", blank=True), "for 2027"),
            Column("future_short", "Future short", _AMOUNT, "up to a year"),
            Column("future_long", "Future long", _AMOUNT, "over a year"),
            Column("sigma_premium", "Sigma premium", _SHARE, "if your own", percent(1)),
            Column("sigma_reserve", "Sigma reserve", _SHARE, "if your own", percent(1)),
        ]
        tables.listed(sheet, name, columns, rows, spare)
    for name, module, results, spare in (("life", "life", example.LIFE, 15), ("slt", "SLT", example.SLT, 7)):
        sheet.heading(f"Best estimates before and after each stress, {module}: net of reinsurance")
        columns = [
            Column("group", "Group", Text(blank=False)),
            Column("stress", "Stress", Choice(*stresses.STRESSES[module])),
            Column("base", "Base", Number()),
            Column("stressed", "Stressed", Number()),
            Column("stressed_net", "Stressed net", _SIGNED, "benefits react"),
        ]
        tables.listed(sheet, name, columns, results, spare)
    sheet.heading("Man-made and other non-life catastrophes, as in SF_NONLIFE_CAT")
    columns = [Column("amount", "Amount", _AMOUNT, "gross"), Column("recovery", "Recovery", _AMOUNT)]
    tables.labelled(sheet, "catastrophe", "Item", CATASTROPHES, columns, example.CATASTROPHES)
