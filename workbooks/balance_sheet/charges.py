"""The charge for equity, property or spread risk on each holding, and on each line of the trade."""

from dataclasses import dataclass

import numpy as np

from xlsolv.layout import GENERAL, TEXT, WHOLE, Ref, Sheet, decimals, percent
from xlsolv.rules.spread import LEAST_DURATION, SPREAD_TABLES, UNRATED
from xlsolv.standard_formula.spread import BAND_STARTS, bands_of

from .classes import REDUCED
from .lookups import Lookups
from .model import MISSING, RATE, Model, or_empty


@dataclass(frozen=True)
class SpreadTable:
    """A row for each step of each class of debt, in their order, and a column of `a` and of `b` for each band."""

    a: Ref
    b: Ref
    article: Ref
    least_duration: Ref
    band_width: Ref


@dataclass(frozen=True)
class Charges:
    """Columns with a row for each input row. `debt` is the value of bonds and loans, and `bonds` SF_SPREAD's table."""

    asset_class: Ref
    step: Ref
    debt: Ref
    bonds: Ref
    stresses: Ref
    charge: Ref
    year: Ref
    later_part: Ref

    def spread(self, edition: int) -> str:
        stresses = self.stresses[:, edition]
        return f"IF(COUNTIF({stresses},{MISSING})>0,{MISSING},SUMPRODUCT({self.debt},{stresses}))"


def lay_out_spread_table(model: Model) -> SpreadTable:
    least, width = model.parameters(
        "Spread risk",
        ("Minimum duration, in years", LEAST_DURATION, "176(2)"),
        ("Width of a band of durations, in years", BAND_STARTS[1], "176(3)"),
    )
    rows = [(kind, step) for kind in SPREAD_TABLES for step in range(UNRATED + 1)]
    start, a, b = np.moveaxis(np.array([bands_of(*row) for row in rows], dtype=float), -1, 0)
    purpose = f"a + b × (duration − start of the band), at most 100%. Step {UNRATED} is unrated."
    sheet = model.book.sheet("Spread table", f"The spread stress: {purpose}", columns=11, label_width=200, width=80)
    table = sheet.table("Kind and step", [f"{kind} {step}" for kind, step in rows])
    # Where the law has a band of over five years, each part of it starts from the stress so far.
    at_start = table.fixed(
        [f"a over {years}" for years in BAND_STARTS], np.minimum(a + b * (BAND_STARTS - start), 100) / 100, fmt=RATE
    )
    slopes = table.fixed([f"b over {years}" for years in BAND_STARTS], b / 100, fmt=RATE)
    articles = [
        SPREAD_TABLES[kind if step in SPREAD_TABLES[kind].bands else "corporate"].article for kind, step in rows
    ]
    return SpreadTable(at_start, slopes, table.fixed("Article", articles, fmt=TEXT), least, width)


def lay_out_charges(model: Model, sheet: Sheet, name: str, lookups: Lookups, law: SpreadTable, shocks: Ref) -> Charges:
    """For the list of inputs `name`. `shocks` is the fall in value of each asset class under the chosen rules."""
    keys = (
        "name",
        "issuer",
        "class",
        "value",
        "rating",
        "duration",
        "treatment",
        "rate_duration",
        "stress",
        "stress_2027",
    )
    # The trade has no columns for the last four.
    own = {key: str(ref.i) if (ref := model.given.get(f"{name}_{key}")) else '""' for key in keys}
    table = sheet.table("", len(model.given[f"{name}_value"]))
    table.formula("Holding", or_empty(own["name" if name == "holdings" else "issuer"]), fmt=TEXT)
    key = f'IF(OR({own["treatment"]}="",{own["treatment"]}="standard"),{own["class"]},{own["class"]}&"{REDUCED}")'
    k = table.formula("Class number", f'IF({model.lists[name].used},MATCH({key},{lookups.classes},0),"")', fmt=WHOLE)
    step = table.reserve("Step number", fmt=WHOLE)
    debt = table.formula(
        "Value",
        f'IF({k.i}="","",IF(INDEX({lookups.risk},{k.i})="spread",{own["value"]}+0,""))',
        fmt=model.fmt,
        note="of debt",
    )

    def of_debt(formula: str) -> str:
        return f'IF({debt.i}="","",{formula})'

    duration = table.formula(
        "Duration", of_debt(f"IF(ISNUMBER({own['duration']}),{own['duration']},NA())"), fmt=decimals(1)
    )
    table.formula("Step", of_debt(or_empty(own["rating"])), fmt=TEXT)
    kind = table.formula("Kind", of_debt(f"INDEX({lookups.kind},{k.i})"), fmt=TEXT)
    has_own, has_2027 = f"ISNUMBER({own['stress']})", f"ISNUMBER({own['stress_2027']})"
    overriding = f'IF(AND({model.rules}=2027,{has_2027}),{own["stress_2027"]},IF({has_own},{own["stress"]},""))'
    factor = table.formula("Factor", of_debt(overriding), fmt=percent(2))
    is_needed = f'AND({debt.i}<>"",{kind.i}<>"EEA government")'
    table.fill(step, f'IF({k.i}="","",{lookups.step_of(own["rating"], is_needed)})')

    row = table.formula("Row of the table", of_debt(f"({k.i}-1)*({lookups.unrated}+1)+{step.i}+1"), fmt=WHOLE)
    years = f"MAX({duration.i},{law.least_duration})"
    band = table.formula("Band", of_debt(f"MIN(ROUNDUP({years}/{law.band_width},0),COLUMNS({law.a}))"), fmt=WHOLE)
    by_table = (
        f"INDEX({law.a},{row.i},{band.i})+INDEX({law.b},{row.i},{band.i})*({years}-{law.band_width}*({band.i}-1))"
    )
    old = table.formula("Stress, 2015 rules", of_debt(f"IF({has_own},{own['stress']},MIN({by_table},1))"), fmt=RATE)
    is_unsourced = f'AND(LEFT(INDEX({lookups.article},{k.i}),3)="178",NOT({has_own}))'
    new = table.formula(
        "Stress, 2027 rules",
        of_debt(f"IF({has_2027},{own['stress_2027']},IF({is_unsourced},{MISSING},{old.i}))"),
        fmt=RATE,
    )
    fall = f'IF({debt.i}="",INDEX({shocks},{k.i}),{model.chosen(old.i, new.i)})'
    charge = table.formula("Charge", f'IF({k.i}="","",{own["value"]}*{fall})', fmt=model.fmt, note="chosen rules")
    table.formula(
        "Article",
        f'IF({k.i}="","",IF({debt.i}="",INDEX({lookups.article},{k.i}),INDEX({law.article},{row.i})))',
        fmt=TEXT,
    )

    term = f"IF(ISNUMBER({own['rate_duration']}),{own['rate_duration']},{duration.i})"
    year = table.formula("Whole years", of_debt(f"INT({term})"), fmt=GENERAL, note="for rate risk")
    later = table.formula("Part in the next year", of_debt(f"{debt.i}*({term}-{year.i})"), fmt=model.fmt)
    model.book.checks.holds(
        f"Each row of the {name} has a known asset class and rating, and each bond a duration",
        f"SUMPRODUCT(ISERROR({step})+ISERROR({duration}))=0",
        note=f"Look for #N/A on the sheet {sheet.grid.name}. Parameters lists the ratings.",
    )
    return Charges(k, step, debt, debt.header.through(factor), old.through(new), charge, year, later)
