"""The sheets Inputs and Prior period. They have the same rows, so that one can be pasted over the other."""

from dataclasses import dataclass

from xlsolv.layout import DATE, GENERAL, TEXT, Book, Choice, Day, Number, Ref, Sheet, Text, decimals, percent

from .figures import Figures
from .structure import ITEMS, MODULES, NEW_RULES_FROM, OWN_FUNDS, PRIOR, Module

POINTS = '+0.0;-0.0;"–"'


@dataclass(frozen=True)
class Inputs:
    """`cells` holds each input by its key. An amount that is not among them is zero."""

    cells: dict[str, Ref]
    places: int

    @property
    def fmt(self) -> str:
        return amount_format(self.places)

    def amount(self, key: str) -> str:
        return f"{self.cells[key]}+0" if key in self.cells else "0"

    def is_typed(self, module: Module) -> str:
        """The formula that is TRUE if a total replaces the module's sub-modules."""
        return f"ISNUMBER({self.cells[module.total_key]})" if module.total_key in self.cells else "FALSE"


def amount_format(places: int) -> str:
    """With a dash for zero, as in published reports."""
    return f'{decimals(places)};-{decimals(places)};"–"'


def change_format(places: int) -> str:
    return f'+{decimals(places)};-{decimals(places)};"–"'


def date_text(day: Ref) -> str:
    """Not TEXT(day, ...), whose letters for dates differ by language."""
    return f'YEAR({day})&"-"&TEXT(MONTH({day}),"00")&"-"&TEXT(DAY({day}),"00")'


def amount_rule(key: str) -> Number:
    if key == OWN_FUNDS:
        return Number(blank=True)
    return Number(high=0, blank=True) if key in ITEMS and ITEMS[key].is_deduction else Number(0, blank=True)


def lay_out_inputs(book: Book, figures: Figures, places: int) -> Inputs:
    sheet = _sheet(book, "Inputs", "The capital requirements, and the choice of rules.")
    cells = lay_out_settings(book, sheet, figures)
    sheet.text("Amounts are gross of loss-absorbing capacity, and a blank is zero.")
    cells |= _lay_out_amounts(sheet, figures, places, "")
    for name, label, value, unit, source, rule in (
        ("sensitivity_step", "Size of the sensitivities", 0.1, "of each amount", "Up and down.", Number(0, 1)),
        (
            "target_ratio",
            "Target solvency ratio",
            1.5,
            "of the SCR",
            "For Sensitivities. Replace it with your own.",
            Number(1, 10),
        ),
    ):
        cells[name] = sheet.input(label, value, name=name, unit=unit, source=source, rule=rule, fmt=percent(0))
    return Inputs(cells, places)


def lay_out_prior_inputs(book: Book, figures: Figures | None, places: int) -> tuple[Sheet, Inputs]:
    figures = figures or Figures("", {})
    sheet = _sheet(book, "Prior period", "Optional: the same inputs at the last reporting date.")
    cells = lay_out_settings(book, sheet, figures, PRIOR)
    sheet.text("To start a new period, copy column B of Inputs, from the name to own funds, and paste the values here.")
    return sheet, Inputs(cells | _lay_out_amounts(sheet, figures, places, PRIOR), places)


def _sheet(book: Book, name: str, purpose: str) -> Sheet:
    return book.sheet(name, purpose, columns=6, label_width=300, width=124)


def lay_out_settings(book: Book, sheet: Sheet, figures: Figures, prefix: str = "") -> dict[str, Ref]:
    """The undertaking, the unit, the period, the rules and the interest rate shock, by key."""
    sheet.heading("The undertaking")
    cells = {}
    for key, label, value, source in (
        ("undertaking", "Name", figures.undertaking, "For the titles."),
        ("unit", "Unit of the amounts", figures.unit, "For the titles."),
        ("period", "Name of the period", figures.period, "Optional, such as Q4 2026."),
    ):
        cells[key] = sheet.input(
            label,
            value or None,
            name=prefix + key,
            unit="",
            source=source,
            rule=Text(),
            fmt=TEXT,
            example=figures.is_example and bool(value),
        )
    cells["reporting_date"] = sheet.input(
        "Reporting date",
        figures.reporting_date,
        name=f"{prefix}reporting_date",
        unit="date",
        source="Optional.",
        rule=Day(blank=True),
        fmt=DATE,
    )
    cells["rules"] = sheet.input(
        "Rules",
        figures.rules,
        name=f"{prefix}rules",
        unit="2015 or 2027",
        source="The 2027 rules apply from 30 January 2027.",
        rule=Choice(2015, 2027),
        fmt=GENERAL,
    )
    cells["interest_shock"] = sheet.input(
        "Interest rate shock that binds",
        figures.interest_shock,
        name=f"{prefix}interest_shock",
        unit="larger, up or down",
        source="The larger one, net of the loss absorbency of technical provisions.",
        rule=Choice("larger", "up", "down"),
        fmt=GENERAL,
    )
    book.checks.holds(
        f"The 2015 rules are not used after they expire{' (prior period)' * bool(prefix)}",
        f"OR({cells['rules']}=2027,N({cells['reporting_date']})<DATE({NEW_RULES_FROM:%Y,%m,%d}))",
        note="From 30 January 2027, choose the 2027 rules.",
    )
    return cells


def _lay_out_amounts(sheet: Sheet, figures: Figures, places: int, prefix: str) -> dict[str, Ref]:
    cells = {}

    def enter(key: str, label: str, source: str) -> None:
        cells[key] = sheet.input(
            label,
            figures.amounts.get(key),
            name=prefix + key,
            unit="negative amount" if key in ITEMS and ITEMS[key].is_deduction else "amount",
            source=source,
            rule=amount_rule(key),
            fmt=decimals(places),
            example=figures.is_example,
        )

    for module in MODULES:
        sheet.heading(module.label)
        for key, label in module.typed_parts.items():
            enter(key, label, module.article)
        total = f"Or the {module.short_label.lower()} module's total"
        enter(module.total_key, total, f"{module.code}. If typed, it replaces the lines above.")
    sheet.heading("From the modules to the SCR")
    for key, item in ITEMS.items():
        enter(key, item.label, item.code or "Such as those of other financial sectors.")
    enter(OWN_FUNDS, "Eligible own funds", "Optional, for the solvency ratio.")
    return cells
