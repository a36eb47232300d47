"""The Summary sheet: what the losses say before any model, and the normal approximation. All of it is native."""

from dataclasses import dataclass

from xlsolv.layout import WHOLE, Book, Ref, Sheet, decimals

from .formats import reformat
from .inputs import Inputs

_LOSSES = "IF(ISNUMBER({x})*({x}<>0),{x})"
STATISTICS = {
    "Zeros": "COUNTIF({x},0)",
    "Other losses": "COUNT({x})-COUNTIF({x},0)",
    "Mean": f"AVERAGE({_LOSSES})",
    "Median": f"MEDIAN({_LOSSES})",
    "Standard deviation": f"STDEV({_LOSSES})",
    "Minimum": f"MIN({_LOSSES})",
    "Maximum": f"MAX({_LOSSES})",
    "Lower quartile": f"QUARTILE({_LOSSES},1)",
    "Upper quartile": f"QUARTILE({_LOSSES},3)",
}


@dataclass(frozen=True)
class Summary:
    """`statistics` has a row for each of STATISTICS, and a column for each risk and then the total."""

    statistics: Ref
    count: Ref
    mean: Ref
    var: Ref
    tvar: Ref
    var_capital: Ref
    standard_var: Ref
    standard_tvar: Ref

    @property
    def zeros(self) -> Ref:
        return self.statistics[0, :-1]


def lay_out_summary(book: Book, inputs: Inputs) -> Summary:
    fmt, totals, level = inputs.fmt, inputs.totals, inputs.level
    sheet = book.sheet(
        "Summary", "Statistics of the losses, and the normal approximation.", columns=max(len(inputs.risks) + 1, 7)
    )
    sheet.heading("Summary statistics")
    sheet.text('As on the slide "Some summary statistics", all but the first row leave out the zeros.')
    table = sheet.table("Statistic", list(STATISTICS))
    columns = inputs.losses.through(totals)
    statistics = table.formula(
        [*(inputs.risks[k] for k in range(len(inputs.risks))), "Total"],
        [formula.format(x=columns.column_j) for formula in STATISTICS.values()],
        fmt=inputs.loss_fmt,
        array=True,
        name="summary_statistics",
    )
    reformat(sheet, statistics[:2], WHOLE)

    sheet.heading("The data's own VaR and TVaR")
    count = sheet.formula("Observations", f"COUNT({totals})", fmt=WHOLE, name="observations")
    mean = sheet.formula("Mean of the total", f"AVERAGE({totals})", fmt=fmt, name="data_mean")
    rank = sheet.formula("Rank of the VaR", f"ROUNDUP(ROUND({level}*{count},8),0)", fmt=WHOLE)
    var = sheet.formula("VaR", f"SMALL({totals},{rank})", fmt=fmt, name="data_var", note='"Popular risk measures"')
    tvar = sheet.formula(
        "TVaR",
        f"{var}+SUM(IF(ISNUMBER({totals})*({totals}>{var}),{totals}-{var},0))/{count}/(1-{level})",
        array=True,
        fmt=fmt,
        name="data_tvar",
        note="VaR + E[max(S − VaR, 0)]/(1 − q), which allows for ties.",
    )
    for word, native in (("VaR", var), ("TVaR", tvar)):
        function = f"RISK_{word.upper()}"
        by_function = sheet.formula(f"{word} by {function}", f"{function}({totals},{level})", fmt=fmt)
        book.checks.agree(f"The data's {word}: formulas and {function}", native, by_function)
    capital = sheet.formula("VaR minus the mean", f"{var}-{mean}", fmt=fmt, name="data_var_capital", total=True)
    return Summary(statistics, count, mean, var, tvar, capital, *_normal_approximation(book, sheet, inputs))


def _normal_approximation(book: Book, sheet: Sheet, inputs: Inputs) -> tuple[Ref, Ref]:
    fmt, level, losses, risks = inputs.fmt, inputs.level, inputs.losses, range(len(inputs.risks))
    sheet.heading("The normal approximation")
    sheet.text(
        "It assumes that the risks are jointly normal, with the data's standard deviations and correlations. The "
        'slides call it "the standard methodology". It is not the standard formula of Solvency II.'
    )
    z = sheet.formula("VaR of a standard normal", f"NORM.S.INV({level})", fmt=decimals(4))
    tail = sheet.formula("TVaR of a standard normal", f"NORM.S.DIST({z},FALSE)/(1-{level})", fmt=decimals(4))
    table = sheet.table("Risk", inputs.risks)
    sds = table.formula("Standard deviation", [f"STDEV({losses[:, k]})" for k in risks], fmt=fmt, note="with zeros")
    own = {
        word: table.formula(f"{word} capital", f"{factor}*{sds.i}", fmt=fmt)
        for word, factor in (("VaR", z), ("TVaR", tail))
    }
    matrix = sheet.table("Correlation, R", inputs.risks).formula(
        inputs.risks, [f"CORREL({losses[:, k]},{losses.column_j})" for k in risks], fmt=decimals(3)
    )
    capitals = []
    for word, column in own.items():
        native = sheet.formula(
            f"{word} capital",
            f"SQRT(SUMPRODUCT({column},MMULT({matrix},{column})))",
            fmt=fmt,
            name=f"standard_{word.lower()}_capital",
            note="√(SCR′ R SCR). The slides print Σ for R" + (", and add the mean." if word == "TVaR" else "."),
            total=True,
        )
        call = f'RISK_CAPITAL({sds},{matrix},"normal","","{word}",{level})'
        by_function = sheet.formula("By RISK_CAPITAL", call, fmt=fmt)
        book.checks.agree(f"Normal {word} capital: formulas and RISK_CAPITAL", native, by_function)
        capitals.append(native)
    direct = sheet.formula("VaR capital from the totals", f"{z}*STDEV({inputs.totals})", fmt=fmt, note="Φ⁻¹(q) σ of S")
    book.checks.agree("Normal VaR capital: the square-root rule and the totals", capitals[0], direct)
    return capitals[0], capitals[1]
