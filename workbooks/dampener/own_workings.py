"""The own company's SCR on the latest curve, cash flow by cash flow, under the two dampeners."""

from dataclasses import dataclass

from xlsolv.layout import GENERAL, WHOLE, Book, Ref, Sheet, Table, decimals, percent
from xlsolv.rates.nelson_siegel import PAPER_TAU
from xlsolv.rules.interest import CONVERGENCE_SPEED_2027

from .inputs import Inputs
from .model import Model, add_loadings
from .monthly import RATE, or_else
from .own_company import LATEST, OwnCompany
from .period import close

_RATE = percent(3)
_MODELS = ("Dampener", "Robust")


@dataclass(frozen=True)
class _Curve:
    """The latest curve as a Nelson-Siegel fit and its errors, and the terms of its extrapolation."""

    years: Ref
    tau: Ref
    factors: Ref
    errors: Ref
    last_forward: Ref
    ultimate: Ref
    speed: Ref


@dataclass(frozen=True)
class _Side:
    """Present values: unstressed, and down and up under each of the models."""

    values: Ref
    stressed: list[list[Ref]]
    spread_charges: Ref | None


def lay_out_own_workings(book: Book, inputs: Inputs, model: Model, own: OwnCompany) -> None:
    purpose = "The own company's SCR on the latest curve, from the values of its single cash flows."
    sheet = book.sheet("Own SCR", purpose, columns=6, label_width=220, width=100)
    curve = _curve(sheet, inputs, model)
    assets = _side(book, inputs, model, curve, "Asset values", inputs.own_assets)
    liabilities = _side(book, inputs, model, curve, "Liability values", inputs.own_liabilities)

    sheet.heading("The SCR")
    steps = ("Net assets", "Loss, down", "Loss, up", "Interest rate SCR", "Spread SCR", "Correlation", "SCR")
    table = sheet.table("Step", steps)
    for m, label in enumerate(_MODELS):
        column = table.reserve(label, fmt=[*[inputs.amount_format] * 5, decimals(2), inputs.amount_format])
        net, down, up, interest, spread, rho, scr = (column[k] for k in range(len(steps)))
        pairs = zip(assets.stressed[m], liabilities.stressed[m], strict=True)
        formulas = [
            f"SUM({assets.values})-SUM({liabilities.values})",
            *(f"{net}-(SUM({held})-SUM({owed}))" for held, owed in pairs),
            f"MAX({down},{up},0)",
            f"MAX(SUM({assets.spread_charges}),0)",
            f"IF({down}>MAX({up},0),{model.shocks.correlations[1]},0)",
            f"SQRT({interest}^2+{spread}^2+2*{rho}*{interest}*{spread})",
        ]
        called = own.latest[m + 1][LATEST.index("SCR")]
        table.fill(column, [f'IF({called}="","",{formula})' for formula in formulas])
        title = f"Own company, {label.lower()}: latest SCR, formulas and IR_SOLVENCY"
        book.checks.holds(title, f'IF({called}="",TRUE,{close(scr, called)})')


def _curve(sheet: Sheet, inputs: Inputs, model: Model) -> _Curve:
    sheet.heading("The latest curve")
    sheet.text(
        "Between two maturities a rate follows the curve's Nelson-Siegel fit, plus the linearly interpolated error. "
        "Beyond 30 years the forward rate converges to the ultimate forward rate, by the formula of the 2027 rules."
    )
    constants = sheet.table("Constant", ["Tau", "Speed of convergence"])
    given = constants.fixed("Value", [PAPER_TAU, CONVERGENCE_SPEED_2027], fmt=[decimals(1), percent(0)])
    table = sheet.table("", len(model.shocks.maturities))
    years = table.formula("Years", model.shocks.maturities.i, fmt=GENERAL)
    rates = table.formula("Rate", f"INDEX({inputs.rates},{inputs.count},MATCH({years.i},{years},0))", fmt=_RATE)
    loadings = add_loadings(table, years, given[0])
    errors = table.reserve("Error of the fit", fmt=_RATE)
    fitted = f"MMULT(MINVERSE(MMULT(TRANSPOSE({loadings}),{loadings})),MMULT(TRANSPOSE({loadings}),{rates}))"
    factors = sheet.table("Factor", ["Level", "Slope", "Curvature"]).array("Least squares", fitted, fmt=_RATE)
    fit = f"{factors[0]}+{factors[1]}*{loadings[:, 1].i}+{factors[2]}*{loadings[:, 2].i}"
    table.fill(errors, f"{rates.i}-({fit})")
    growth = f"{years[-1]}*LN(1+{rates[-1]})-{years[-2]}*LN(1+{rates[-2]})"
    forward = sheet.formula("Last forward rate", f"({growth})/({years[-1]}-{years[-2]})", fmt=_RATE, unit="continuous")
    ultimate = sheet.formula("Ultimate forward rate", f"LN(1+{inputs.ufr})", fmt=_RATE, unit="continuous")
    return _Curve(years, given[0], factors, errors, forward, ultimate, given[1])


def _side(book: Book, inputs: Inputs, model: Model, curve: _Curve, name: str, flows: Ref) -> _Side:
    has_spreads, fmt = flows.width > 2, inputs.amount_format
    purpose = f"The own company's {name.lower()} on the latest curve, before and after each dampener's stress."
    sheet = book.sheet(name, purpose, columns=21 if has_spreads else 18, label_width=70, width=84)
    table = sheet.table("", flows.height)
    times = table.formula("Time", f'IF(ISNUMBER({flows[:, 0].i}),{flows[:, 0].i},"")', fmt=GENERAL)

    def step(heading: str, formula: str, own_format: str = _RATE) -> Ref:
        return table.formula(heading, f'IF({times.i}="","",{formula})', fmt=own_format)

    years, time = curve.years, times.i
    inside = step("Within the curve", f"MEDIAN({years[0]},{time},{years[-1]})", GENERAL).i
    slope = step("Slope loading", f"-(1-EXP(-{inside}/{curve.tau}))*{curve.tau}/{inside}", decimals(4)).i
    hump = step("Curvature loading", f"-{slope}-EXP(-{inside}/{curve.tau})", decimals(4)).i
    fit = step("Fitted rate", f"{curve.factors[0]}+{curve.factors[1]}*{slope}+{curve.factors[2]}*{hump}").i
    place = step("Position in the curve", f"MATCH({inside},{years[:-1]},1)", WHOLE).i
    left, right = (f"INDEX({part},{place})" for part in (years[:-1], years[1:]))
    share = step("Interpolation weight", f"({inside}-{left})/({right}-{left})", percent()).i
    joined = f"(1-{share})*INDEX({curve.errors[:-1]},{place})+{share}*INDEX({curve.errors[1:]},{place})"
    on_curve = step("With the fit's error", f"{fit}+{joined}").i
    beyond = f"MAX({time}-{inside},0)"
    fading = f"({curve.last_forward}-{curve.ultimate})*(1-EXP(-{curve.speed}*{beyond}))/{curve.speed}"
    growth = step("Growth beyond the curve", f"{curve.ultimate}*{beyond}+{fading}", decimals(4)).i
    rate = step("Rate", f"EXP(({inside}*LN(1+{on_curve})+{growth})/MAX({time},{inside}))-1")
    amount, charges = flows[:, 1].i, None
    if has_spreads:
        loss = step("Loss per year", f"VLOOKUP({flows[:, 3].i},{model.shocks.ratings},2,FALSE)", RATE).i
        extra = f"IF({loss}>0,N(INDEX({inputs.extra_spreads},{inputs.count})),0)"
        rate = step("With spread", f"{rate.i}+{flows[:, 2].i}+{extra}")
    values = step("Value", f"{amount}/(1+{rate.i})^{time}", fmt)
    if has_spreads:
        charges = step("Spread charge", f"{values.i}*MIN({time}*{loss},1)", fmt)

    def stressed(label: str, stress: object, side: str) -> Ref:
        shifts = _shifts(table, inputs, times, f"{label}: {side} shift", stress, side)
        value = f'IF(OR({time}="",{shifts.i}=""),"",{amount}/(1+{rate.i}+{shifts.i})^{time})'
        return table.formula(f"Value, {side}", value, fmt=fmt)

    models = zip(_MODELS, (model.table, '"robust"'), strict=True)
    return _Side(values, [[stressed(*each, side) for side in ("down", "up")] for each in models], charges)


def _shifts(table: Table, inputs: Inputs, times: Ref, heading: str, stress: object, side: str) -> Ref:
    # NS_STRESS takes no blank and no zero. A payment that is due now keeps its value under any shift.
    years = f"IF(ISNUMBER({times}),IF({times}>0,{times},1),1)"
    call = f'NS_STRESS({inputs.latest_date},{years},"{side}_shift",{stress},{inputs.history})'
    return table.array(heading, f'IF(COUNT({times})=0,"",{or_else(f"{call}+0*{times}")})', fmt=_RATE)
