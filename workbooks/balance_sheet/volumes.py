"""What follows from volumes alone: the charges for operational risk, the linear MCR and the risk margin."""

from dataclasses import dataclass

from xlsolv.layout import WHOLE, Ref, Sheet, percent
from xlsolv.rules import capital as law
from xlsolv.rules.segments import SEGMENTS
from xlsolv.standard_formula.operational import BUSINESS

from .inputs import MCR_LINES
from .model import EDITION_HEADINGS, EDITIONS, MISSING, RATE, Figure, Model

_REPORT = "CNP Vita Assicura, Solvency and Financial Condition Report 2024, S.28.01"
_REPORTED_PROVISIONS, _REPORTED_LINEAR = (14_430_272, 966_394, 6_490_511, 178_070, 6_313_578), 537_260


@dataclass(frozen=True)
class Volumes:
    """The two tables are those that SF_OPERATIONAL and SF_MCR take."""

    operational_table: Ref
    operational_charge: Ref
    unit_linked_charge: Ref
    mcr_table: Ref
    linear_mcr: Figure
    risk_margin: Figure


def lay_out_volumes(model: Model, rate: Ref) -> Volumes:
    sheet = model.book.sheet("Volumes", "Operational risk and the linear MCR.", columns=8, label_width=250, width=96)
    return Volumes(*_operational(model, sheet), *_linear_mcr(model, sheet), _risk_margin(model, rate))


def _operational(model: Model, sheet: Sheet) -> tuple[Ref, Ref, Ref]:
    growth, on_expenses = model.parameters(
        "Operational risk",
        ("Growth that bears no further charge", law.OPERATIONAL_GROWTH, "204(3)"),
        ("Charge on unit-linked expenses", law.UNIT_LINKED_EXPENSE_RATE, "204(1)"),
    )
    rates = model.law.table("Business", list(law.OPERATIONAL_RATES)).fixed(
        ["On premiums", "On provisions"], list(law.OPERATIONAL_RATES.values()), fmt=RATE
    )
    sheet.heading("Operational risk (Article 204)")
    table = sheet.table("Business", list(BUSINESS.words))
    earned, prior, provisions, expenses = (
        table.formula(key.replace("_", " ").capitalize(), f"{model.given[f'operational_{key}'].i}+0", fmt=model.fmt)
        for key in ("earned", "earned_prior", "provisions", "expenses")
    )
    arguments = table.whole
    on_premiums, on_provisions = (
        table.formula(heading, [formula, formula, None], fmt=model.fmt)
        for heading, formula in (
            ("Charge on premiums", f"{rates[:, 0].i}*({earned.i}+MAX({earned.i}-{growth}*{prior.i},0))"),
            ("Charge on provisions", f"{rates[:, 1].i}*MAX({provisions.i},0)"),
        )
    )
    return (
        arguments,
        sheet.formula("The larger charge", f"MAX(SUM({on_premiums}),SUM({on_provisions}))", fmt=model.fmt),
        sheet.formula("Charge on unit-linked expenses", f"{on_expenses}*{expenses[-1]}", fmt=model.fmt),
    )


def _linear_mcr(model: Model, sheet: Sheet) -> tuple[Ref, Figure]:
    usual = [(own.alpha, own.beta) for own in SEGMENTS.values()] + [(own, 0) for own in law.MCR_LIFE_FACTORS.values()]
    factors = model.law_table("Linear MCR (Annex XIX for the 2015 rules, and Article 251)", "Line", MCR_LINES).fixed(
        ["On provisions", "On premiums"], usual, fmt=RATE
    )
    sheet.heading("Linear MCR (Articles 249 to 251)")
    table, count = sheet.table("Line", MCR_LINES), len(SEGMENTS)
    volumes = [
        table.formula(key.capitalize(), f"MAX({model.given[f'mcr_{key}'].i}+0,0)", fmt=model.fmt)
        for key in ("provisions", "premiums")
    ]
    typed = [model.given[f"mcr_{key}_2027"] for key in ("alpha", "beta")]
    for heading, own in zip(("Alpha", "Beta"), typed, strict=True):
        table.formula(
            heading, f'IF(AND({model.rules}=2027,ISNUMBER({own.i})),{own.i},"")', fmt=percent(1), note="if typed"
        )
    arguments = table.whole
    old = table.formula(
        EDITION_HEADINGS[0], "+".join(f"{factors[:, k].i}*{volumes[k].i}" for k in (0, 1)), fmt=model.fmt
    )
    pairs = list(zip(volumes, typed, strict=True))
    lacks = ",".join(f'AND({volume.i}>0,{own.i}="")' for volume, own in pairs)
    by_typed = f"IF(OR({lacks}),{MISSING},{'+'.join(f'{volume.i}*{own.i}' for volume, own in pairs)})"
    new = table.formula(EDITION_HEADINGS[1], [*[by_typed] * count, *[old.i] * len(law.MCR_LIFE_FACTORS)], fmt=model.fmt)

    sheet.heading("A test of the life factors on a published report")
    reported = sheet.table("Line", list(law.MCR_LIFE_FACTORS), source=_REPORT).fixed(
        "EUR thousand", _REPORTED_PROVISIONS, fmt=WHOLE
    )
    linear = sheet.formula("Linear MCR", f"SUMPRODUCT({reported},{factors[count:, 0]})", fmt=WHOLE)
    label = "Linear MCR of CNP Vita Assicura, 2024"
    model.book.checks.printed(label, linear, _REPORTED_LINEAR, tolerance=2, where=_REPORT, fmt=WHOLE, depends_on=[])
    model.book.headline(label, linear, _REPORTED_LINEAR, places=0)
    return arguments, Figure(f"SUM({old})", f"IF(COUNTIF({new},{MISSING})>0,{MISSING},SUM({new}))")


def _risk_margin(model: Model, curve: Ref) -> Figure:
    *costs, decay, least = model.parameters(
        "Risk margin",
        *((f"Cost of capital, {edition} rules", law.COST_OF_CAPITAL[edition], "39") for edition in EDITIONS),
        ("Yearly decay of the weight, 2027 rules", law.RISK_MARGIN_DECAY["2027"], "37"),
        ("Least weight, 2027 rules", law.RISK_MARGIN_LEAST_WEIGHT, "37"),
    )
    sheet = model.book.sheet(
        "Risk margin", "The risk margin (Articles 37 to 39).", columns=5, label_width=200, width=104
    )
    totals = sheet.table("", ["Risk margin"])
    table = sheet.table("", len(curve))
    year = table.formula("Year", f"{model.given['year'].i}-1", fmt=WHOLE)
    scr = table.formula("SCR", f"{model.given['yearly_reference_scr'].i}+0", fmt=model.fmt)
    rate = table.formula("Rate", curve.i, fmt=percent(3))
    arguments = table.whole
    discounted = table.formula("Discounted", f"{scr.i}/(1+{rate.i})^({year.i}+1)", fmt=model.fmt)
    weight = table.formula("Weight in 2027", f"MAX({decay}^{year.i},{least})", fmt=percent(1))
    old = totals.formula(EDITION_HEADINGS[0], f"{costs[0]}*SUM({discounted})", fmt=model.fmt)
    new = totals.formula(EDITION_HEADINGS[1], f"{costs[1]}*SUMPRODUCT({discounted},{weight})", fmt=model.fmt)
    chosen = totals.formula("Chosen rules", model.chosen(old, new), fmt=model.fmt)
    by_function = totals.formula("By the function", f"SF_RISK_MARGIN({arguments},{model.rules})", fmt=model.fmt)
    model.book.checks.agree("Risk margin: formulas and SF_RISK_MARGIN", chosen, by_function)
    return Figure(old, new)
