"""Market risk concentrations, by single name, before and after the trade."""

from dataclasses import dataclass

from xlsolv.layout import TEXT, WHOLE, Ref, Sheet, Table
from xlsolv.rules.market import CONCENTRATION, LAST_COVERED_STEP, UNRATED_CONCENTRATION_STEP
from xlsolv.standard_formula.concentration import STEP_TOLERANCE

from .charges import Charges
from .classes import VARIOUS
from .lookups import Lookups
from .model import RATE, Figure, Model, row_number


@dataclass(frozen=True)
class Names:
    """Each row's single name. `first` is the row at which that name first appears, which carries its figures."""

    table: Table
    name: Ref
    value: Ref
    kind: Ref
    weighted: Ref
    first: Ref

    def if_first(self, formula: str) -> str:
        return f"IF({self.first.i}={row_number(self.first)},{formula},0)"

    def sum_of(self, column: Ref) -> str:
        return f"SUMIF({self.first},{self.first.i},{column})"


@dataclass(frozen=True)
class Concentrations:
    names: Names
    threshold: Ref
    factor: Ref
    capital: Ref
    total: Figure


def lay_out_concentration(
    model: Model, sheets: tuple[Sheet, Sheet, Sheet], lookups: Lookups, held: Charges, traded: Charges
) -> Concentrations:
    """`sheets` are those of the holdings, of the trade and of the totals."""
    sheet, trade_sheet, summary = sheets
    covered, unrated = model.parameters(
        "Concentration risk",
        ("Last step at which covered bonds are a separate name", LAST_COVERED_STEP, "187(1)"),
        ("Step of an unrated exposure", UNRATED_CONCENTRATION_STEP, "182"),
    )
    steps = [f"Step {step}" for step in range(7)]
    thresholds, factors = (
        model.law_table(title, "Kind", list(CONCENTRATION)).fixed(
            steps, [own[k] for own in CONCENTRATION.values()], fmt=RATE
        )
        for k, title in enumerate(("Thresholds (Articles 185 and 187)", "Risk factors (Articles 186 and 187)"))
    )

    def names_of(own: Sheet, list_name: str, charges: Charges) -> Names:
        issuer, k = f"TRIM({model.given[f'{list_name}_issuer'].i})", charges.asset_class
        table = own.table("", len(k))
        name, value, step, kind = (
            table.reserve(heading, fmt=fmt)
            for heading, fmt in (("Name", TEXT), ("Value", model.fmt), ("Step", "0"), ("Kind", TEXT))
        )
        usual = f"INDEX({lookups.concentration},{k.i})"
        counted = f'IF(AND({usual}="covered",{charges.step.i}>{covered}),"standard",{usual})'
        table.fill(kind, f'IF({k.i}="","",IF(OR({issuer}="{VARIOUS}",{usual}="EEA government"),"",{counted}))')

        def if_counted(formula: str) -> str:
            return f'IF({kind.i}="","",{formula})'

        table.fill(
            name, if_counted(f'IF(OR({kind.i}="covered",{kind.i}="property"),{issuer}&" ("&{kind.i}&")",{issuer})')
        )
        table.fill(value, if_counted(f"{model.given[f'{list_name}_value'].i}+0"))
        table.fill(step, if_counted(f"IF({charges.step.i}={lookups.unrated},{unrated},{charges.step.i})"))
        weighted = table.formula("Value × step", if_counted(f"{value.i}*{step.i}"), fmt=model.fmt)
        first = table.formula("First row of the name", if_counted(f"MATCH({name.i},{name},0)"), fmt=WHOLE)
        return Names(table, name, value, kind, weighted, first)

    def parameters_of(names: Names, exposure: Ref, weighted: str) -> tuple[Ref, Ref]:
        average = f"MEDIAN(0,ROUNDUP({weighted}/{exposure.i}-{STEP_TOLERANCE:G},0),COLUMNS({factors})-1)"
        step = names.table.formula(
            "Average step", f'IF({exposure.i}>0,IF({weighted}>0,{average},0),"")', fmt="0", note="Art. 182(4)"
        )
        place = f"MATCH({names.kind.i},{thresholds.with_labels[:, 0]},0),{step.i}+1"
        return (
            names.table.formula(
                "Threshold", f'IF({step.i}="",0,INDEX({thresholds},{place}))', fmt=RATE, note="Art. 185, 187"
            ),
            names.table.formula(
                "Risk factor", f'IF({step.i}="",0,INDEX({factors},{place}))', fmt=RATE, note="Art. 186, 187"
            ),
        )

    summary.heading("Concentration risk (Articles 182 to 187)")
    assets = summary.formula("Assets", f"SUM({model.given['holdings_value']})", fmt=model.fmt, note="Article 184(2)")
    names = names_of(sheet, "holdings", held)
    exposure = names.table.formula(
        "Exposure", names.if_first(names.sum_of(names.value)), fmt=model.fmt, note="Art. 182"
    )
    threshold, factor = parameters_of(names, exposure, names.sum_of(names.weighted))
    capital = names.table.formula(
        "Capital", f"{factor.i}*MAX({exposure.i}-{threshold.i}*{assets},0)", fmt=model.fmt, note="Art. 183, 184"
    )
    total = summary.formula(
        "Square root of the sum of squares", f"SQRT(SUMSQ({capital}))", fmt=model.fmt, note="Article 183"
    )
    table = names.name.header.through(names.kind)
    model.verify(summary, "Concentration risk", total, f"SF_CONCENTRATION({table},{model.rules},{assets})")

    trade_sheet.heading("Concentration of the names in the trade")
    later_assets = trade_sheet.formula(
        "Assets after the trade", f"{assets}+SUM({model.given['trade_value']})", fmt=model.fmt
    )
    lines = names_of(trade_sheet, "trade", traded)
    row = lines.table.formula(
        "Row among the holdings", lines.if_first(f"IFERROR(MATCH({lines.name.i},{names.name},0),0)"), fmt=WHOLE
    )

    later, later_weighted = (
        lines.table.formula(
            heading, lines.if_first(f"SUMIF({names.first},{row.i},{old})+{lines.sum_of(new)}"), fmt=model.fmt
        )
        for heading, old, new in (
            ("Exposure after", names.value, lines.value),
            ("Value × step after", names.weighted, lines.weighted),
        )
    )
    later_threshold, later_factor = parameters_of(lines, later, str(later_weighted.i))
    new = lines.table.formula(
        "Capital after", f"{later_factor.i}*MAX({later.i}-{later_threshold.i}*{later_assets},0)", fmt=model.fmt
    )
    untraded = f"INDEX({factor},{row.i})*MAX(INDEX({exposure},{row.i})-INDEX({threshold},{row.i})*{later_assets},0)"
    old = lines.table.formula("Capital without these lines", f"IF({row.i}=0,0,{untraded})", fmt=model.fmt)
    excess = f"({exposure}-{threshold}*{later_assets})"
    squares = trade_sheet.formula(
        "Sum of squares without these lines",
        f"SUMPRODUCT(({excess}>0)*({factor}*{excess})^2)",
        fmt=WHOLE,
        note="With the new assets.",
    )
    after = trade_sheet.formula(
        "Concentration risk after the trade", f"SQRT(MAX({squares}-SUMSQ({old})+SUMSQ({new}),0))", fmt=model.fmt
    )
    model.book.checks.holds(
        "The trade sells no more of an issuer than is held",
        f"MIN({later})>=-1E-9*{assets}",
        note=f'Spell the issuer as in Holdings, or use "{VARIOUS}".',
    )
    return Concentrations(names, threshold, factor, capital, Figure(total, total, after))
