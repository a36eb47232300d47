"""Non-life catastrophe risk."""

from xlsolv.layout import TEXT, Ref
from xlsolv.rules import catastrophe as law
from xlsolv.standard_formula.nonlife_catastrophe import LARGEST_RISKS, LIABILITIES, NP_PROPERTY, OTHERS, VEHICLES

from .inputs import CATASTROPHES
from .model import EDITION_HEADINGS, MISSING, RATE, Figure, Model, root

_CREDIT_EXPOSURES = tuple(CATASTROPHES[-2:])
_FACTORS = {
    **dict.fromkeys(VEHICLES, (0.0, "129")),
    **{item: (1.0, article) for item, article in zip(LARGEST_RISKS, ("130", "130", "131", "132"), strict=True)},
    **{item: (factor, "133") for item, factor in zip(LIABILITIES, law.LIABILITY_FACTORS, strict=True)},
    "credit premium": (law.CREDIT_RECESSION_LOSS, "134(4)"),
    NP_PROPERTY: (law.NP_PROPERTY_FACTOR, "127"),
    **{item: (factor, "135") for item, factor in zip(OTHERS, law.OTHER_FACTORS, strict=True)},
    **dict.fromkeys(_CREDIT_EXPOSURES, (law.CREDIT_LOSS_GIVEN_DEFAULT, "134(2)")),
}


def _rows(column: Ref, *items: str) -> Ref:
    return column[CATASTROPHES.index(items[0]) : CATASTROPHES.index(items[-1]) + 1]


def lacks_motor_loss(model: Model) -> str:
    """The formula that is TRUE if there are vehicles, but no motor loss for the 2027 rules."""
    return f'AND(SUM({_rows(model.given["catastrophe_amount"], *VEHICLES)})>0,{model.given["motor_loss_2027"]}="")'


def lay_out_catastrophe(model: Model) -> Figure:
    given, fmt = model.given, model.fmt
    amounts, recoveries = given["catastrophe_amount"], given["catastrophe_recovery"]
    least, per_root, in_full, weight = model.parameters(
        "Motor catastrophe, 2015 rules",
        ("Minimum loss, in euros", law.MOTOR_LEAST_LOSS, "129"),
        ("Loss per square root of the vehicle count, in euros", law.MOTOR_LOSS_PER_ROOT, "129"),
        ("Vehicles below the limit that count in full", law.MOTOR_VEHICLES_IN_FULL, "129"),
        ("Weight of further vehicles", law.MOTOR_WEIGHT_OF_FURTHER_VEHICLES, "129"),
    )
    matrix = model.matrix("Liability catastrophe (Annex XI)", LIABILITIES, law.LIABILITY_CORRELATIONS)

    sheet = model.book.sheet("Catastrophe", "Non-life catastrophe risk.", columns=6, label_width=250, width=100)
    sheet.heading("Each item")
    table = sheet.table("Item", [item.partition(",")[0] for item in CATASTROPHES])
    # The function refuses vehicles under the 2027 rules, so it is given none.
    typed = [f"{amounts.i}+0" if item not in VEHICLES else model.chosen(f"{amounts.i}+0", 0) for item in CATASTROPHES]
    table.formula("Amount", typed, fmt=fmt)
    recovery = table.formula("Recovery", f"{recoveries.i}+0", fmt=fmt)
    arguments = table.whole
    factor = table.fixed("Factor", [_FACTORS[item][0] for item in CATASTROPHES], fmt=RATE)
    gross = table.formula("Gross loss", f"{factor.i}*{amounts.i}", fmt=fmt)
    net = table.formula("Net loss", f"MAX({gross.i}-{recovery.i},0)", fmt=fmt)
    table.fixed("Article", [_FACTORS[item][1] for item in CATASTROPHES], fmt=TEXT)

    sheet.heading("The scenarios, net of reinsurance (Article 119)")
    above, below = amounts[0], amounts[1]
    vehicles = f"{above}+{weight}*{below}+(1-{weight})*MIN({below}+0,{in_full})"
    euros = f"IF({above}+{below}=0,0,MAX({least},{per_root}*SQRT({vehicles})))"
    motor = sheet.formula(
        "Motor, 2015 rules", f"MAX({euros}/{given['euros_per_unit']}-SUM({_rows(recovery, *VEHICLES)}),0)", fmt=fmt
    )
    liability = sheet.formula("Liability", root(matrix, _rows(net, *LIABILITIES)), fmt=fmt)
    credit = f"SUM({_rows(net, *_CREDIT_EXPOSURES)}),{_rows(net, 'credit premium')}"
    man_made = sheet.formula(
        "Man-made, other than motor", f"SQRT(SUMSQ({_rows(net, *LARGEST_RISKS)},{liability},{credit}))", fmt=fmt
    )
    others = _rows(gross, *OTHERS)
    other = sheet.formula(
        "Other", f"MAX(SQRT(SUMSQ(SUM({others[:2]}),{others[2:]}))-SUM({_rows(recovery, *OTHERS)}),0)", fmt=fmt
    )
    natural = sheet.formula(
        "Natural, with non-proportional property", f"{given['natural_catastrophe']}+{_rows(net, NP_PROPERTY)}", fmt=fmt
    )
    own_motor = f"{given['motor_loss_2027']}+0"
    totals = [f"SQRT(SUMSQ({natural},{man_made},{other},{loss}))" for loss in (motor, own_motor)]
    totals[1] = f"IF({lacks_motor_loss(model)},{MISSING},{totals[1]})"
    old, new = (sheet.formula(heading, total, fmt=fmt) for heading, total in zip(EDITION_HEADINGS, totals, strict=True))
    call = f"SF_NONLIFE_CAT({arguments},{model.rules},{given['natural_catastrophe']},{given['euros_per_unit']})"
    model.verify(
        sheet, "Non-life catastrophe risk", model.chosen(old, new), f"SQRT({call}^2+{model.chosen(0, own_motor)}^2)"
    )
    return Figure(old, new)
