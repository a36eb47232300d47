"""Counterparty default risk, under each edition of the rules."""

from xlsolv.layout import TEXT, WHOLE, Ref, percent
from xlsolv.rules import default as law
from xlsolv.rules.spread import UNRATED

from .lookups import Lookups
from .model import EDITION_HEADINGS, EDITIONS, MISSING, RATE, Figure, Model, root_of_two, row_number

_PROBABILITY = '0.000%;-0.000%;"–"'


def lay_out_default(model: Model, lookups: Lookups) -> dict[str, Figure]:
    given, fmt = model.given, model.fmt
    formulas = law.LOSS_GIVEN_DEFAULT
    kinds = model.law_table("Loss given default", "Kind", list(formulas))
    loss = kinds.fixed("Loss rate", [own.loss for own in formulas.values()], fmt=RATE)
    of_mitigation = kinds.fixed("Mitigation", [own.mitigation for own in formulas.values()], fmt=RATE)
    shares = [
        [own.collateral * (own.factor[key] if own.factor else 1) for key in EDITIONS] for own in formulas.values()
    ]
    of_collateral = kinds.fixed([f"Collateral, {edition}" for edition in EDITIONS], shares, fmt=RATE)
    type_2_shock = kinds.fixed("Type 2 shock", [law.TYPE_2_SHOCKS.get(kind, 0) for kind in formulas], fmt=RATE)
    articles = kinds.fixed("Article", [own.article for own in formulas.values()], fmt=TEXT)
    steps = model.law_table("Probability of default (Article 199)", "Step", [*map(str, range(UNRATED)), "unrated"])
    by_step = steps.fixed("Probability", law.PROBABILITIES, fmt=_PROBABILITY)
    (low, low_multiple), (high, high_multiple) = law.TYPE_1_MULTIPLES.items()
    cleared, low_bound, below, high_bound, between, correlation = model.parameters(
        "Counterparty default risk",
        ("Probability for a cleared derivative", law.CLEARED_PROBABILITY, "199(12)"),
        ("First bound on the standard deviation, as a share of the loss", low, "200(1)"),
        ("Multiple of the standard deviation up to that bound", low_multiple, "200(1)"),
        ("Second bound", high, "200(2)"),
        ("Multiple up to the second bound", high_multiple, "200(2)"),
        ("Correlation of the two types", law.TYPE_CORRELATION, "189(1)"),
    )

    sheet = model.book.sheet("Default", "Counterparty default risk, by article.", columns=7, label_width=250, width=100)
    name, kind, value, rating, mitigation, collateral, own_pd = (
        given[f"counterparties_{key}"] for key in ("name", "kind", "value", "step", "mitigation", "collateral", "pd")
    )
    sheet.heading("Each exposure")
    table = sheet.table("", len(name))
    label = table.formula("Name", f"TRIM({name.i})", fmt=TEXT)
    k = table.formula(
        "Kind number", f'IF({model.lists["counterparties"].used},MATCH({kind.i},{kinds.labels},0),"")', fmt=WHOLE
    )
    table.formula("Article", f'IF({k.i}="","",INDEX({articles},{k.i}))', fmt=TEXT)
    shock = table.formula("Type 2 shock", f'IF({k.i}="",0,INDEX({type_2_shock},{k.i}))', fmt=RATE, note="Art. 202")
    by_rating = f'IF({kind.i}="cleared derivative",{cleared},INDEX({by_step},{lookups.step_of(rating.i, "TRUE")}+1))'
    probability = table.formula(
        "Probability",
        f'IF(OR({k.i}="",{shock.i}>0),0,IF(ISNUMBER({own_pd.i}),{own_pd.i},{by_rating}))',
        fmt=_PROBABILITY,
        note="Art. 199",
    )
    exposed = f"INDEX({loss},{k.i})*({value.i}+INDEX({of_mitigation},{k.i})*{mitigation.i})"
    losses = table.formula(
        EDITION_HEADINGS,
        f'IF({k.i}="",0,MAX({exposed}-INDEX({of_collateral.column_j},{k.i})*{collateral.i},0))',
        fmt=fmt,
        note="Loss given default",
    )
    first = table.formula("First row of the name", f'IF({k.i}="",0,MATCH({label.i},{label},0))', fmt='0;0;"–"')

    types: list[tuple[Ref, Ref]] = []
    for j, heading in enumerate(EDITION_HEADINGS):
        sheet.heading(f"Type 1 exposures by name, {heading}")
        own, names = losses[:, j], sheet.table("", len(name))
        names.formula("Name", f'IF({first.i}={row_number(first)},{label.i},"")', fmt=TEXT)
        of_name = f"({first}={row_number(first)})*({shock}=0)*{own}"
        lgd = names.formula("Loss given default", f"SUMPRODUCT({of_name})", fmt=fmt, note="Art. 192(1)")
        p = names.formula(
            "Probability",
            f"IF({lgd.i}=0,0,SUMPRODUCT({of_name}*{probability})/{lgd.i})",
            fmt=_PROBABILITY,
            note="Art. 199(1)",
        )
        names.reserve("")
        pairs = f"SUMPRODUCT({p}*(1-{p})*{lgd}/(1.25*({p.i}+{p})-{p.i}*{p}))"
        squares = '#,##0;-#,##0;"–"'
        inter = names.formula(
            "Variance between", f"IF({p.i}=0,0,{p.i}*(1-{p.i})*{lgd.i}*{pairs})", fmt=squares, note="Art. 201(2)"
        )
        intra = names.formula(
            "Variance within", f"1.5*{p.i}*(1-{p.i})/(2.5-{p.i})*{lgd.i}^2", fmt=squares, note="Art. 201(3)"
        )
        sd = sheet.formula("Standard deviation", f"SQRT(SUM({inter},{intra}))", fmt=fmt)
        share = sheet.formula("As a share of the total loss", f"IF({sd}=0,0,{sd}/SUM({lgd}))", fmt=percent(1))
        capital = f"IF({share}<={low_bound},{below}*{sd},IF({share}<={high_bound},{between}*{sd},SUM({lgd})))"
        type_2 = f"SUMPRODUCT({shock},{own})"
        if j:
            type_2 = f'IF(SUMIF({kind},"mortgage",{value})>0,{MISSING},{type_2})'
        types.append(
            (
                sheet.formula("Type 1", capital, fmt=fmt, note="Article 200"),
                sheet.formula("Type 2", type_2, fmt=fmt, note="Article 202"),
            )
        )

    sheet.heading("The module")
    total = model.chosen(*(root_of_two(*each, correlation) for each in types))
    model.verify(
        sheet, "Counterparty default risk", total, f"SF_DEFAULT({model.lists['counterparties'].whole},{model.rules})"
    )
    return {f"default_type_{n + 1}": Figure(types[0][n], types[1][n]) for n in (0, 1)}
