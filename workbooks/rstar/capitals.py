"""The proxy's distribution over the scenarios, its capitals, and the split of the gap."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, Book, Ref, Sheet

from .inputs import Inputs
from .points import Scenarios, correlations
from .regression import Regression, leave_gap, raised

_PROXY_CAPITAL_ROWS = (
    "Proxy capital",
    "Without the cross terms",
    "Cross effects",
    "Non-ellipticity",
    "With the cross terms",
    "Cross terms alone",
)


@dataclass(frozen=True)
class Capitals:
    """`equity` is the proxy in each scenario. `stand_alone` are the standard formula's, typed or from the proxy."""

    sheet: Sheet
    equity: Ref
    quantile: Ref
    total: Ref
    marginal: Ref
    without_cross: Ref
    cross_effects: Ref
    non_ellipticity: Ref
    shock: Ref
    at_shock: Ref
    stand_alone: Ref
    standard_formula: Ref


def square_root(capitals: object, matrix: object) -> str:
    return f"SQRT(SUMPRODUCT(MMULT({matrix},{capitals}),{capitals}))"


def lay_out_capitals(book: Book, inputs: Inputs, scenarios: Scenarios, regression: Regression) -> Capitals:
    count, fmt, rank, base = len(inputs.names), inputs.fmt, scenarios.rank, regression.base
    parts, equity = _lay_out_proxy_values(inputs, scenarios, regression)
    sheet = book.sheet(
        "Capitals", "The proxy's capitals, the gap, R* and the adjusted formula.", columns=max(7, count + 3)
    )
    sheet.heading("The proxy's capitals")
    quantile = sheet.formula("Quantile of the proxy", f"SMALL({equity},{rank})", fmt=fmt)
    total = sheet.formula("Proxy capital", f"{base}-{quantile}", fmt=fmt, note="§4.3.3", name="proxy_total", total=True)
    table = sheet.table("Part of equity", [*(inputs.names[k] for k in range(count)), "Cross terms"])
    worst = table.formula("Quantile of its effect", [f"SMALL({parts[:, k]},{rank})" for k in range(count + 1)], fmt=fmt)
    own = [f"IF(SUMSQ({parts[:, k]})=0,0,MAX(0,{base}-{regression.intercept}-{worst.i}))" for k in range(count)]
    c = table.formula("Capital", [*own, f"MAX(0,-{worst.i})"], fmt=fmt, note="§4.3.3")
    corr = correlations(table, table.labels, parts)
    marginal = book.name("proxy_capitals", c[:count])

    sheet.heading("Why the square-root rule misses the proxy capital")
    without = sheet.formula(
        "Without the cross terms", square_root(marginal, corr[:count, :count]), fmt=fmt, note="§4.3.3"
    )
    with_cross = sheet.formula("With the cross terms, C2", square_root(c, corr), fmt=fmt, note="§4.3.3")
    effects = sheet.formula("Cross effects", f"{with_cross}-{without}", fmt=fmt, name="cross_effects")
    shape = sheet.formula("Non-ellipticity", f"{total}-{with_cross}", fmt=fmt, name="non_ellipticity")
    call = f"PROXY_CAPITAL({regression.model},{scenarios.factors.with_header},{base},{inputs.level})"
    labels: list[str | Ref] = [*_PROXY_CAPITAL_ROWS, *(inputs.names[k] for k in range(count))]
    found = sheet.table("By PROXY_CAPITAL", labels).array("Capital", f"INDEX({call},0,2)", fmt=fmt)
    for label, ours, theirs in (
        ("Proxy capital", total, found[0]),
        ("Marginal capitals", marginal, found[6:]),
        ("Capital without the cross terms", without, found[1]),
        ("Capital with the cross terms", with_cross, found[4]),
    ):
        book.checks.agree(f"{label}: formulas and PROXY_CAPITAL", ours, theirs, relative=1e-6)

    sheet.heading("The standard formula")
    shocks = sheet.table("", ["Shock down", "Shock up"]).formula(
        inputs.names,
        [f"{side}({scenarios.factors.column_j},{rank})" for side in ("SMALL", "LARGE")],
        fmt=scenarios.formats,
        note="§3.4.1",
    )
    losses = sheet.table("", ["The proxy's loss, down", "The proxy's loss, up"]).formula(
        inputs.names, f"{base}-{regression.intercept}-({regression.effect(shocks.ij)})", fmt=fmt
    )
    risks = sheet.table("Risk", inputs.names)
    signs = risks.formula("Loss if it falls (1) or rises (-1)", f"IF({losses[0].i}>={losses[1].i},1,-1)", fmt=GENERAL)
    shock = risks.formula("Shock", f"IF({signs.i}=1,{shocks[0].i},{shocks[1].i})", fmt=scenarios.formats)
    at_shock = risks.formula(
        "The proxy's\nloss there", f"IF({marginal.i}=0,0,MAX(0,{losses[0].i},{losses[1].i}))", fmt=fmt
    )
    stand_alone = risks.formula(
        "Stand-alone capital",
        f"IF(ISNUMBER({inputs.capitals.i}),{inputs.capitals.i},{at_shock.i})",
        fmt=fmt,
        name="stand_alone",
    )
    signed = risks.formula("Signed", f"{signs.i}*{stand_alone.i}", fmt=fmt, note="§3.4.2")
    standard = sheet.formula(
        "Standard formula",
        square_root(signed, scenarios.corr),
        fmt=fmt,
        note="§4.3.2, with the factors' own correlations",
        name="standard_formula",
        total=True,
    )
    return Capitals(
        sheet, equity, quantile, total, marginal, without, effects, shape, shock, at_shock, stand_alone, standard
    )


def _lay_out_proxy_values(inputs: Inputs, scenarios: Scenarios, regression: Regression) -> tuple[Ref, Ref]:
    """On Scenarios: the effect of each factor alone and of the cross terms; and the proxy."""
    table, factors = scenarios.table, scenarios.factors
    leave_gap(table)
    alone = table.formula(
        inputs.names,
        f'IF({table.used},{regression.effect(factors.ij)},"")',
        fmt=inputs.fmt,
        note="Effect of each alone",
    )
    powers = (raised(factors[:, j].i, inputs.powers[:, j]) for j in range(factors.width))
    cross = table.formula(
        "Cross terms", f'IF({table.used},SUMPRODUCT({regression.cross},{",".join(powers)}),"")', fmt=inputs.fmt
    )
    parts = alone.through(cross)
    proxy = f'IF({table.used},{regression.intercept}+SUM({parts.row_i}),"")'
    return parts, table.formula("Proxy", proxy, fmt=inputs.fmt, note="§4.3.3", name="proxy_equity")
