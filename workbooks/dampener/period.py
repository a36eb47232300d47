"""The Period and Statistics sheets: the chosen months, gathered for the charts, and their statistics."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, WHOLE, Book, Ref, Table, decimals, percent

from .companies import METHODS, Company
from .inputs import COMPANIES, KEYS, Inputs
from .model import Model
from .monthly import ABOVE, decimal_year, or_else
from .robust import Robust

STATISTICS = ("Average", "Minimum", "Maximum", "Range", "Drawdown", "Volatility", "Coefficient of variation")
VOLATILITY = STATISTICS.index("Volatility")
NONE = "n/a"


@dataclass(frozen=True)
class Path:
    """One company under one method. `statistics` runs as STATISTICS, then the SCR's correlation with own funds."""

    years: Ref
    scrs: Ref
    ratios: Ref
    statistics: Ref


@dataclass(frozen=True)
class Paths:
    """`by_company[k]` has a path for each of METHODS."""

    by_company: list[list[Path]]
    months: Ref
    wrong_side: Ref


def rows_and_years(table: Table, inputs: Inputs, first: object, last: object, whose: str = "") -> tuple[Ref, Ref]:
    """Adds the rows of Curves from `first` to `last`, and their dates as years. A chart cannot leave a point out."""
    rows = table.reserve(f"Row{whose}", fmt=WHOLE)
    table.fill(rows, f"MIN({rows.previous}+1,{last})", first=f"MIN({first},{last})")
    return rows, table.formula(f"Year{whose}", decimal_year(f"INDEX({inputs.dates},{rows.i})"), fmt="0.00")


def lay_out_period(book: Book, inputs: Inputs, model: Model, robust: Robust, companies: list[Company]) -> Paths:
    purpose = "The chosen months, for the charts. Spare rows repeat the last month."
    table = book.sheet("Period", purpose, columns=21, label_width=60, width=92).table("", len(inputs.dates))
    sheet = book.sheet(
        "Statistics", "The solvency ratios over the chosen months.", columns=6, label_width=220, width=96
    )
    last = inputs.last_row
    months = sheet.formula("Months in the period", f"{last}-{inputs.first_row}+1", fmt=WHOLE, name="months")
    robust_first = sheet.formula(
        "First row of the robust model", f"MAX({inputs.first_row},{robust.first_row})", fmt=WHOLE
    )
    has_robust = sheet.formula(
        "It has two months or more", f"AND({robust.is_available},{robust_first}<{last})", fmt=GENERAL
    )
    all_months = rows_and_years(table, inputs, inputs.first_row, last)
    robust_months = rows_and_years(table, inputs, robust_first, last, ", robust")

    sheet.heading("By formula")
    native = sheet.table("Solvency ratio", [*STATISTICS, "Correlation of SCR with own funds"])
    sheet.heading("By IR_SOLVENCY and IR_SOLVENCY_STATS")
    called = sheet.table("Solvency ratio", STATISTICS)
    sheet.heading("The opening SCR by IR_SOLVENCY")
    openings = sheet.table("Method", ["SCR"])

    def lay_out_path(k: int, m: int, method: str, stress: object) -> Path:
        company, is_robust = companies[k], method == "robust"
        label = f"{COMPANIES[k]}, {METHODS[method].lower()}"
        first, (rows, years) = (robust_first, robust_months) if is_robust else (inputs.first_row, all_months)

        def chosen(column: Ref) -> str:
            return f"INDEX({column},{first}):INDEX({column},{last})"

        def if_any(formula: str) -> str:
            return f'IF({has_robust},{formula},"{NONE}")' if is_robust else formula

        scrs = table.formula(f"SCR: {label}", f"INDEX({company.scrs[m]},{rows.i})")
        ratios = table.formula(f"Ratio: {label}", f"INDEX({company.ratios[m]},{rows.i})", fmt=percent(0))
        falls = table.formula("Fall from the peak", if_any(f"MAX({ratios.so_far})-{ratios.i}"), fmt=percent(0))
        names = [f"{KEYS[k]}_{method}_{name.lower().replace(' ', '_')}" for name in (*STATISTICS, "correlation")]
        statistics = native.reserve(label, fmt=[*[percent()] * len(STATISTICS), decimals(2)], each=names)
        average, own = statistics[0], chosen(company.ratios[m])
        formulas = [f"AVERAGE({own})", f"MIN({ratios})", f"MAX({ratios})", f"{statistics[2]}-{statistics[1]}"]
        formulas += [f"MAX({falls})", f"STDEV({own})", f'IF({average}>0,{statistics[VOLATILITY]}/{average},"{NONE}")']
        formulas.append(f"CORREL({chosen(company.scrs[m])},{chosen(company.own_funds)})")
        native.fill(statistics, list(map(if_any, formulas)))

        path = (
            f"IR_SOLVENCY({inputs.assets[k, :]},{inputs.liabilities[k, :]},{stress},{inputs.history},"
            f"INDEX({inputs.dates},{first}),last_date,INDEX({company.own_funds},{first}),{company.spreads})"
        )
        second = called.array(label, or_else(f"INDEX(IR_SOLVENCY_STATS({path}),0,2)", NONE), fmt=percent())
        opening = openings.formula(label, if_any(f"INDEX({path},2,6)"))
        for what, ours, theirs in (
            ("statistics", statistics[: VOLATILITY + 1], second[: VOLATILITY + 1]),
            ("opening SCR", scrs[0], opening),
        ):
            title = f"{label}: {what}, formulas and IR_SOLVENCY"
            if is_robust:
                book.checks.holds(title, f"IF({has_robust},{close(ours, theirs)},TRUE)")
            else:
                book.checks.agree(title, ours, theirs)
        return Path(years, scrs, ratios, statistics)

    stresses = list(zip(METHODS, (inputs.rules, model.table, '"robust"'), strict=True))
    by_company = [[lay_out_path(k, m, *each) for m, each in enumerate(stresses)] for k in range(len(companies))]

    sheet.heading("Months in which a down stress of the paper's dampener lies above the current rate")
    flags = (f"INDEX({each.wrong_side},{inputs.first_row}):INDEX({each.wrong_side},{last})" for each in companies)
    wrong_side = sheet.table("Company", COMPANIES).formula(
        "Months",
        [f'COUNTIF({own},"{ABOVE}")' for own in flags],
        fmt=WHOLE,
        each=[f"{key}_months_above" for key in KEYS],
    )
    return Paths(by_company, months, wrong_side)


def close(first: object, second: object) -> str:
    """The condition that two cells or columns agree, for figures that do not exist on every history."""
    return f"SUMPRODUCT(--(ABS({first}-{second})>1E-9*(1+ABS({second}))))=0"
